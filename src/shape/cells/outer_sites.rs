//! The sites whose cells reach far from a small layer.
//!
//! On an ellipsoid the bounds rule out few sites near the layer's antipode, where geodesics are also slowest. But all of
//! a shortest way to a site is in that site's cell. So beyond a ring about the layer, only those can be nearest that are so
//! somewhere on the ring.

use super::candidates::{Candidate, Measure, Scale, prune};
use super::distances::{Distances, PARTS};
use crate::geometry::doubles::{Doubles, cross, plus, scaled, squared_distance, unit};
use crate::spatial::Bounds;
use crate::spatial::arcs::along_chord;
use crate::word::sqrt;
use alloc::{vec, vec::Vec};

/// A proposal: a layer is small within this chord of its centre.
const SMALL: f64 = 0.1;

/// A proposal: each side of the ring is halved so many times.
const HALVINGS: u32 = 7;

pub(super) struct OuterSites {
    centre: Doubles,
    /// The chord from the centre within which the ring lies.
    radius: f64,
    is_outer: Vec<bool>,
}

impl OuterSites {
    /// There are none unless the layer is small.
    pub(super) fn of(distances: &Distances<'_>) -> Option<Self> {
        let ends = || distances.sites.iter().flat_map(|site| site.arc);
        let centre = unit(Bounds::of_points(ends()).centre());
        let reach = sqrt(ends().map(|end| squared_distance(end, centre)).fold(0.0, f64::max));
        if !(reach > 0.0 && reach < SMALL) {
            return None;
        }
        // The ring is a square, whose sides keep more than twice as far as any site.
        let radius = 3.0 * reach;
        let east = unit(cross(
            centre,
            if centre[2].abs() < 0.5 { [0.0, 0.0, 1.0] } else { [1.0, 0.0, 0.0] },
        ));
        let axes = [east, cross(centre, east)];
        let corner = |index: usize| {
            unit(plus(
                centre,
                scaled(axes[index % 2], if index % 4 < 2 { radius } else { -radius }),
            ))
        };
        let mut own = Self { centre, radius, is_outer: vec![false; distances.sites.len()] };
        let all = Vec::from_iter((0..distances.sites.len() as u32).map(|site| PARTS * site));
        (0..4)
            .for_each(|side| own.mark([corner(side), corner(side + 1)], &all, HALVINGS, distances));
        Some(own)
    }

    /// Marks those of some sites that may be nearest on an arc, which is taken as a triangle without area.
    fn mark(
        &mut self,
        [from, to]: [Doubles; 2],
        sites: &[u32],
        halvings: u32,
        distances: &Distances<'_>,
    ) {
        let (middle, measure) = (unit(along_chord([from, to], 0.5)), Measure::Spherical);
        let corners = [middle, from, to];
        let mut all =
            Vec::from_iter(sites.iter().map(|&site| distances.candidate(site, corners, measure)));
        prune(&mut all, &Scale::of(corners, measure, distances.surface));
        let left = Vec::from_iter(all.into_iter().map(|own| own.site));
        match halvings.checked_sub(1) {
            Some(rest) => [[from, middle], [middle, to]]
                .into_iter()
                .for_each(|half| self.mark(half, &left, rest, distances)),
            None => left.into_iter().for_each(|site| self.is_outer[(site / PARTS) as usize] = true),
        }
    }

    /// Drops the other sites from the candidates of a triangle that is beyond the ring.
    pub(super) fn keep_only(&self, all: &mut Vec<Candidate>, scale: &Scale) {
        let is_outer = |own: &Candidate| self.is_outer[(own.site / PARTS) as usize];
        // A triangle that is of no account may have none of them, and still needs an owner.
        if sqrt(squared_distance(scale.corners[0], self.centre)) > self.radius + scale.width
            && all.iter().any(is_outer)
        {
            all.retain(is_outer);
        }
    }
}
