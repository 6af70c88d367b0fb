//! Making a layer of polygons a coverage, in which no features overlap and no narrow gaps are left.
//!
//! Which neighbour gets an overlap or a gap is a proposal. Whether a gap is narrow is asked of two filters, and
//! else of its inward buffer.

use super::{Shape, Surface};
use crate::delaunay::storage::topology::NONE;
use crate::geometry::doubles::{dot, length, minus, unit};
use crate::overlay::Overlay;
use crate::region::tiling::Tiling;
use crate::region::{Layer, Region};
use crate::sorting::{grouped, sort_stably};
use crate::spatial::arcs::{Arc, DISTANCE_ERROR, angle_between, normal_of};
use crate::{Error, cancellation, lists};
use alloc::{vec, vec::Vec};
use core::f64::consts::{PI, TAU};

/// A proposal: an overlap that borders only other overlaps waits for up to so many rounds.
const ROUNDS: usize = 4;

/// The share of the width to which a gap is measured.
const WIDTH_TOLERANCE: f64 = 0.01;

fn arc_of(overlay: &Overlay, edge: u32) -> Arc {
    overlay.ends_of(edge).map(|end| overlay.at(end))
}

/// Of the features that `may_take` some domains, the one that owns most of what is across their borders.
fn longest_neighbour(
    overlay: &Overlay,
    domains: &[u32],
    owners: &[u32],
    may_take: &dyn Fn(u32) -> bool,
) -> u32 {
    let mut borders = Vec::new();
    for &edge in domains.iter().flat_map(|&domain| overlay.domains.borders(domain)) {
        let (owner, [from, to]) =
            (owners[overlay.domain_across(edge) as usize], arc_of(overlay, edge));
        if owner != NONE && may_take(owner) {
            borders.push((owner, length(minus(to, from))));
        }
    }
    sort_stably(&mut borders, &|a, b| a.0.cmp(&b.0));
    let sums = borders
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|own| own.1).sum()));
    sums.fold((NONE, -1.0), |best, own: (u32, f64)| if own.1 > best.1 { own } else { best }).0
}

/// For each domain one of the features that hold it, or [`NONE`].
fn owners_of_held(overlay: &Overlay) -> Vec<u32> {
    let mut owners = vec![NONE; overlay.domains.count()];
    for round in 0..=ROUNDS {
        overlay.visit_holders(&mut |domain, [holders, _]| {
            if owners[domain as usize] != NONE || holders.members.is_empty() {
                return;
            }
            let mut owner = match (&holders.members[..], round) {
                (&[only], _) => only,
                (_, 0) => NONE,
                _ => longest_neighbour(overlay, &[domain], &owners, &|own| holders.contains(own)),
            };
            if owner == NONE && round == ROUNDS {
                owner = holders.least();
            }
            owners[domain as usize] = owner;
        });
    }
    owners
}

/// For each domain without an owner the number of its gap, and how many gaps there are. Only a spike or a
/// collapsed ring parts a gap into several domains.
fn gaps_among(overlay: &Overlay, owners: &[u32]) -> (Vec<u32>, usize) {
    let (mut gaps, mut count, mut waiting) = (vec![NONE; owners.len()], 0, Vec::new());
    for first in 0..owners.len() {
        let is_new = |gaps: &[u32], own: usize| owners[own] == NONE && gaps[own] == NONE;
        waiting.extend(is_new(&gaps, first).then_some(first));
        count += waiting.len();
        while let Some(domain) = waiting.pop() {
            if is_new(&gaps, domain) {
                gaps[domain] = count as u32 - 1;
                let borders = overlay.domains.borders(domain as u32);
                waiting.extend(borders.iter().map(|&edge| overlay.domain_across(edge) as usize));
            }
        }
    }
    (gaps, count)
}

impl Surface {
    /// Two filters: whether a gap with this area and these borders is narrower than a width, if either tells.
    fn is_plainly_narrow(&self, area: f64, borders: &[Arc], width: f64) -> Option<bool> {
        // The width is an angle between these two.
        let [least, most] = [1, 0].map(|radius| width / self.radii[radius]);
        let angles = borders.iter().map(|&arc| angle_between(arc));
        // Of all that is within r of an edge, a strip of r times its length and a disc may be in the gap.
        let near_borders: f64 =
            angles.clone().map(|angle| most / 2.0 * (angle + PI * most / 2.0)).sum();
        let (longest, _) = borders.iter().zip(angles).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let pole = unit(normal_of(*longest));
        let heights = borders.iter().map(|arc| dot(pole, minus(arc[0], longest[0])));
        let [low, high] =
            heights.fold([0.0; 2], |[low, high], own: f64| [own.min(low), own.max(high)]);
        // An edge of up to 91° rises by under 1.43 times its ends' height, and an angle of up to 90° is under 1.58 times
        // its sine. So all borders are in a band this wide. A gap outside that holds one of the two caps beside it,
        // which have over a steradian each.
        let band = 1.43 * 1.58 * (high - low + 2.0 * DISTANCE_ERROR);
        if band < least.min(0.5) && area < 1.0 {
            Some(true)
        } else {
            (area > 1.01 * near_borders).then_some(false)
        }
    }

    /// Gives each gap that is narrower than a width to a neighbour.
    fn close_gaps(&self, tiling: &Tiling<'_>, owners: &mut [u32], width: f64) -> Result<(), Error> {
        let overlay = &tiling.overlay;
        let (mut gaps, count) = gaps_among(overlay, owners);
        let (domains, ends) =
            grouped(count, gaps.iter().copied().zip(0..).filter(|&(gap, _)| gap != NONE));
        let (areas, domains_of) = (overlay.domain_areas(), |gap| &domains[lists::span(&ends, gap)]);
        let are_narrow = Vec::from_iter((0..count).map(|gap| {
            let borders = domains_of(gap).iter().flat_map(|&own| overlay.domains.borders(own));
            let arcs = Vec::from_iter(borders.map(|&edge| arc_of(overlay, edge)));
            let area = domains_of(gap).iter().map(|&own| areas[own as usize]).sum();
            self.is_plainly_narrow(area, &arcs, width)
        }));
        for gap in gaps.iter_mut().filter(|gap| **gap != NONE) {
            *gap = if are_narrow[*gap as usize].is_none() { *gap } else { NONE };
        }
        let radius = (width / 2.0).min(TAU * self.radii[1]);
        for (gap, region) in tiling.regions(count, &gaps)?.into_iter().enumerate() {
            cancellation::check()?;
            let core = || {
                self.buffer_region(&Shape::from(region), -radius, Some(WIDTH_TOLERANCE * radius))
            };
            if are_narrow[gap].map_or_else(|| core().map(|core| core.is_empty()), Ok)? {
                let owner = longest_neighbour(overlay, domains_of(gap), owners, &|_| true);
                domains_of(gap).iter().for_each(|&domain| owners[domain as usize] = owner);
            }
        }
        Ok(())
    }

    /// A region for each feature of a layer, such that none overlap, and neighbours have the same vertices along
    /// their border. [Write them together](Region::written_together) to keep that on a map.
    ///
    /// An overlap goes to that of its features which has the longest border with it, or else to the first. A gap is
    /// a connected part of what no feature holds. If no disc as wide as `gap_width` fits into it, it goes to the
    /// neighbour with the longest border. That width is measured to within 1% and the 48 mm of an overlay.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] unless the width is finite and not negative, or [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::{LatLon, region::Layer, shape::Surface};
    ///
    /// let mut parcels = Layer::default();
    /// for [west, middle] in [[0.0, 0.9999], [2.0, 1.0]] {
    ///     let corners = [(0.0, west), (-1.0, 1.0), (0.0, middle), (1.0, 1.0)];
    ///     parcels.add_polygons([[corners.map(|(lat, lon)| LatLon::new(lat, lon))]])?;
    /// }
    /// let area = |width| Surface::EARTH.coverage_clean(&parcels, width).map(|all| all[0].area() + all[1].area());
    /// assert!(area(10.0)? == area(0.0)? && area(12.0)? > area(0.0)?); // The gap is 11 m wide.
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn coverage_clean(&self, layer: &Layer, gap_width: f64) -> Result<Vec<Region>, Error> {
        if !(0.0..f64::INFINITY).contains(&gap_width) {
            return Err(Error::InvalidDistance);
        }
        Tiling::of(&[layer], &|tiling| {
            let mut owners = owners_of_held(&tiling.overlay);
            if gap_width > 0.0 {
                self.close_gaps(&tiling, &mut owners, gap_width)?;
            }
            tiling.regions(layer.len(), &owners)
        })
    }
}
