//! Splits the octants into triangles that each have one nearest feature.
//!
//! A triangle is halved from its newest corner until few sites are left, whose distances are as good as linear in it.
//! From there it is split where two of them are equal. Every split runs from a corner to the opposite side.

use super::borders::{Borders, Side};
use super::candidates::{Candidate, FEW, Measure, Scale, prune};
use super::distances::{Distances, PARTS};
use super::outer_sites::OuterSites;
use super::sites::Sites;
use super::{ESTIMATING_SHARE, INTERPOLATION_SHARE};
use crate::geometry::doubles::{Doubles, unit};
use crate::shape::edge_search::distance_to_edges;
use crate::shape::{Shape, Surface};
use crate::spatial::arcs::along_chord;
use crate::word::sqrt;
use crate::{Error, cancellation};
use alloc::vec::Vec;

/// No larger angle is used as the tolerance, so that chords stand for angles. It is 64 km on Earth.
pub(super) const WIDEST_TOLERANCE: f64 = 0.01;

/// A proposal: geodesics are measured once a triangle is under this many times as wide as the sphere may err.
const SPHERICAL_ERRORS: f64 = 8.0;

/// The widest triangle for which the bend of an ellipsoid is bounded.
const WIDEST_GEODESIC: f64 = 0.1;

/// A proposal: a triangle is compared with the mask only while it is this many tolerances wide.
const LEAST_MASKED: f64 = 1000.0;

#[derive(Clone, Copy)]
struct Triangle {
    /// Counterclockwise, from the newest. They are inside the sphere once the measure is linear.
    corners: [Doubles; 3],
    measure: Measure,
    /// Whether it is known to be all in the mask, and all outside the polygons.
    is_in_mask: bool,
    is_off_polygons: bool,
}

struct Bisection<'a> {
    distances: Distances<'a>,
    outer: Option<OuterSites>,
    mask: &'a Shape,
    polygons: &'a Shape,
    /// As an angle.
    tolerance: f64,
    borders: Borders,
}

/// The borders between the cells of so many features. Well inside the polygons or outside the mask they are arbitrary.
pub(super) fn borders_of(
    Sites { all: sites, polygons }: &Sites,
    surface: &Surface,
    mask: &Shape,
    count: usize,
    tolerance: f64,
) -> Result<Borders, Error> {
    let distances = Distances::new(sites, surface, ESTIMATING_SHARE * tolerance);
    let outer = (surface.radii[0] < surface.radii[1]).then(|| OuterSites::of(&distances)).flatten();
    let mut own =
        Bisection { distances, outer, mask, polygons, tolerance, borders: Borders::new(count) };
    let (is_in_mask, is_off_polygons) = (mask.region.is_sphere(), polygons.is_empty());
    let (mut sides, measure) = (Vec::new(), Measure::Spherical);
    for octant in 0..if sites.is_empty() { 0 } else { 8 } {
        let mut corners = [[0.0; 3]; 3];
        (0..3).for_each(|axis| {
            corners[axis][axis] = if octant >> axis & 1 == 1 { -1.0 } else { 1.0 }
        });
        if u32::count_ones(octant) % 2 == 1 {
            corners.swap(1, 2);
        }
        let all = (0..sites.len() as u32)
            .map(|site| own.distances.candidate(PARTS * site, corners, measure));
        let found =
            own.divide(Triangle { corners, measure, is_in_mask, is_off_polygons }, all.collect())?;
        for (index, side) in found.into_iter().enumerate() {
            let ends = [corners[index], corners[(index + 1) % 3]];
            match sides.iter().position(|(other, _)| *other == [ends[1], ends[0]]) {
                Some(other) => own.borders.stitch(ends, side, sides.swap_remove(other).1),
                None => sides.push((ends, side)),
            }
        }
    }
    Ok(own.borders)
}

/// A corner whose opposite side has one of two candidates nearer at each end, and the share of it at which they are equal.
fn sign_change(first: &Candidate, second: &Candidate) -> Option<(usize, f64)> {
    (0..3).find_map(|apex| {
        let [from, to] =
            [1, 2].map(|end| first.squares[(apex + end) % 3] - second.squares[(apex + end) % 3]);
        (from.min(to) < 0.0 && from.max(to) > 0.0).then(|| (apex, from / (from - to)))
    })
}

impl Bisection<'_> {
    fn scale_of(&self, &Triangle { corners, measure, .. }: &Triangle) -> Scale {
        Scale::of(corners, measure, self.distances.surface)
    }

    /// Whether a triangle is deeper than the tolerance in the polygons or outside the mask, so that its owner is of no
    /// account. It notes where it is clear of their borders.
    fn is_hidden(&self, triangle: &mut Triangle, all: &[Candidate], width: f64) -> bool {
        let (corner, reach) = (triangle.corners[0], width + 2.0 * self.tolerance);
        // No geodesic is longer than its angle on the sphere, as it is measured here.
        if !triangle.is_off_polygons && all.iter().all(|own| own.squares[0] > reach * reach) {
            match self.polygons.index.holds(corner) {
                Some(true) => return true,
                found => triangle.is_off_polygons = found.is_some(),
            }
        }
        let is_clear = || distance_to_edges(&self.mask.index, corner) > reach;
        if !triangle.is_in_mask && width > LEAST_MASKED * self.tolerance && is_clear() {
            match self.mask.index.holds(corner) {
                Some(false) => return true,
                found => triangle.is_in_mask = found.is_some(),
            }
        }
        false
    }

    /// The error of a square that changes no distance in a triangle by more than interpolation may.
    /// A square has the slope 2 sin θ, and from 0 it rises by the square of the angle.
    fn allowance(&self, all: &[Candidate], width: f64) -> f64 {
        let sines =
            all.iter().flat_map(|own| own.squares).map(|square| square * (1.0 - square / 4.0));
        let (sine, angle) =
            (sqrt(sines.fold(1.0, f64::min).max(0.0)), INTERPOLATION_SHARE * self.tolerance);
        angle * (2.0 * (sine - width - angle)).max(0.99 * angle)
    }

    /// Moves a triangle on to the measure that it is small enough for, and drops the candidates that this rules out.
    fn advance(&self, triangle: &mut Triangle, all: &mut Vec<Candidate>, scale: &Scale) {
        let Scale { width, unevenness, .. } = *scale;
        self.distances.part_far_arcs(all, scale);
        if triangle.measure == Measure::Spherical && unevenness > 1.0 {
            let is_blurred =
                width < SPHERICAL_ERRORS * (unevenness - 1.0) * sqrt(all[0].squares[0]);
            if width < WIDEST_GEODESIC && (is_blurred || all.len() <= FEW || width < self.tolerance)
            {
                triangle.measure = Measure::Geodesic;
                for own in all.iter_mut() {
                    *own = self.distances.candidate(own.site, triangle.corners, triangle.measure);
                }
                prune(all, &self.scale_of(triangle));
            }
        } else if all.len() <= FEW {
            let allowance = self.allowance(all, width);
            if all.iter().all(|own| own.error_against(all, scale) <= allowance) {
                triangle.measure = Measure::Linear;
                prune(all, &self.scale_of(triangle));
            }
        }
    }

    /// The owners along a triangle's sides, once all borders inside it are added.
    fn divide(
        &mut self,
        mut triangle: Triangle,
        mut all: Vec<Candidate>,
    ) -> Result<[Side; 3], Error> {
        cancellation::check().and_then(|()| self.borders.check_size())?;
        let rival = |all: &[Candidate]| all.iter().position(|own| own.owner != all[0].owner);
        let scale = self.scale_of(&triangle);
        if rival(&all).is_some() {
            if let Some(outer) = self.outer.as_ref().filter(|_| triangle.measure != Measure::Linear)
            {
                outer.keep_only(&mut all, &scale);
            }
            prune(&mut all, &scale);
        }
        if rival(&all).is_some() && triangle.measure != Measure::Linear {
            match self.is_hidden(&mut triangle, &all, scale.width) {
                true => all.truncate(1),
                false => self.advance(&mut triangle, &mut all, &scale),
            }
        }
        let Some(rival) = rival(&all) else {
            return Ok(self.borders.fill(triangle.corners, all[0].owner));
        };
        if triangle.measure == Measure::Linear {
            // After at most two such splits one of the two is dropped, so each pair has a sign change.
            return match sign_change(&all[0], &all[rival]) {
                Some((apex, share)) => self.split(triangle, all, (apex, share), rival),
                None => Ok(self.borders.fill(triangle.corners, all[0].owner)),
            };
        }
        // No two distances differ anywhere in so small a triangle by more than at a corner and twice its width.
        let is_measured = triangle.measure == Measure::Geodesic || scale.unevenness == 1.0;
        if is_measured && 2.0 * scale.width <= INTERPOLATION_SHARE * self.tolerance {
            let best =
                all.iter().fold(
                    &all[0],
                    |best, own| if own.squares[0] < best.squares[0] { own } else { best },
                );
            return Ok(self.borders.fill(triangle.corners, best.owner));
        }
        self.split(triangle, all, (0, 0.5), 0)
    }

    /// Splits from a corner to a share of the opposite side. If the measure is linear, the first candidate and the
    /// `rival` are equal there.
    fn split(
        &mut self,
        triangle: Triangle,
        mut all: Vec<Candidate>,
        (apex, share): (usize, f64),
        rival: usize,
    ) -> Result<[Side; 3], Error> {
        let (from, to, corners) = ((apex + 1) % 3, (apex + 2) % 3, triangle.corners);
        let is_linear = triangle.measure == Measure::Linear;
        let on_chord = along_chord([corners[from], corners[to]], share);
        let new = if is_linear { on_chord } else { unit(on_chord) };
        let mut first = Vec::with_capacity(all.len());
        for own in &mut all {
            let Candidate { squares, feet, .. } = *own;
            let (foot, square) = match is_linear {
                true => (feet[from], squares[from] + share * (squares[to] - squares[from])),
                false => self.distances.to(own.site, new, triangle.measure),
            };
            first.push(Candidate {
                squares: [square, squares[apex], squares[from]],
                feet: [foot, feet[apex], feet[from]],
                ..*own
            });
            (own.squares, own.feet) =
                ([square, squares[to], squares[apex]], [foot, feet[to], feet[apex]]);
        }
        (first[rival].squares[0], all[rival].squares[0]) = (first[0].squares[0], all[0].squares[0]);
        let [inner, before, near_half] = self
            .divide(Triangle { corners: [new, corners[apex], corners[from]], ..triangle }, first)?;
        let [far_half, after, across] =
            self.divide(Triangle { corners: [new, corners[to], corners[apex]], ..triangle }, all)?;
        self.borders.stitch([new, corners[apex]], inner, across);
        let mut sides = [before, near_half.followed_by(new, far_half), after];
        sides.rotate_right(apex);
        Ok(sides)
    }
}
