//! Leaving out features that a union or an intersection does not need.
//!
//! Ten thousand discs about one point cross 10^8 times, but few of them make their union. So when
//! crossings far outnumber the vertices, overlays of small groups find the features that others
//! make redundant, and then overlays of the groups' survivors do. No group's geometry is kept: the
//! result is still one overlay of original rings, and its error does not add up. It is within an
//! overlay's bound of the whole one, since a feature counts as covered where edges with snapped crossings cover it.

use super::rough_rings::Cover;
use crate::delaunay::bulk::hilbert_sort::key;
use crate::delaunay::storage::probe::Probe;
use crate::geometry::approximate;
use crate::hashing::mixed;
use crate::overlay::Operand;
use crate::overlay::domains::FeatureSet;
use crate::overlay::{Joining, Overlay};
use crate::sorting::sort_numbers;
use crate::spatial::Bounds;
use crate::{Error, SpherePoint};
use alloc::{vec, vec::Vec};

/// A layer of at most this many features is overlaid as it is, with no search for redundant ones.
pub(super) const GROUP: usize = 16;

/// The bits of a place on the curve that are within its chart.
const KEY_BITS: i32 = 60;

/// The groups whose survivors are merged.
const BRANCHES: usize = 2;

/// Calls `visit` at each domain with the features that cover it, and those that have just changed.
fn for_each_domain(overlay: &Overlay, cover: Cover, mut visit: impl FnMut(&[u32], &[(u32, bool)])) {
    let (mut covering, count) = (FeatureSet::new(overlay.feature_ends[1]), overlay.feature_ends[1]);
    let at_first = (0..count).filter(|_| cover == Cover::Outsides);
    let mut changes: Vec<_> = at_first.map(|feature| (feature, covering.toggle(feature))).collect();
    for domain in 0..overlay.domains.count() as u32 {
        changes.extend(
            overlay
                .domains
                .changes(domain)
                .iter()
                .map(|&feature| (feature, covering.toggle(feature))),
        );
        visit(&covering.members, &changes);
        changes.clear();
    }
}

/// An order in which features that overlap come together, but mixed. A group of the very nearest would need all its
/// members, and have the most edges side by side.
fn group_key(points: &[SpherePoint]) -> Option<[u64; 2]> {
    let place = key(Probe::new(points.first()?).coarse());
    let size = Bounds::of_points(points.iter().map(approximate)).radius_squared();
    // A key has two bits for each halving of a square, as the exponent of a squared size has.
    let finer_bits = (KEY_BITS + libm::ilogb(size) - 2).clamp(0, KEY_BITS);
    Some([place >> finer_bits << finer_bits, mixed(0, place)])
}

impl Operand {
    /// Some of these features that cover as much as all: those that alone cover a domain, and then
    /// any one for each domain that is still bare.
    fn needed_of(&self, features: &[u32], cover: Cover) -> Result<Vec<u32>, Error> {
        let overlay = Overlay::new(&[&self.subset(features)], Joining::Untraced.into())?;
        let (mut is_needed, mut needed_here) = (vec![false; features.len()], 0);
        for_each_domain(&overlay, cover, |covering, _| {
            if let &[only] = covering {
                is_needed[only as usize] = true;
            }
        });
        for_each_domain(&overlay, cover, |covering, changes| {
            for &(_, has_come) in changes.iter().filter(|change| is_needed[change.0 as usize]) {
                needed_here += if has_come { 1 } else { -1 };
            }
            if needed_here == 0
                && let Some(&least) = covering.iter().min()
            {
                (is_needed[least as usize], needed_here) = (true, 1);
            }
        });
        Ok(features.iter().zip(is_needed).filter(|entry| entry.1).map(|entry| *entry.0).collect())
    }

    fn survivors(&self, features: &[u32], cover: Cover) -> Result<Vec<u32>, Error> {
        if features.len() <= GROUP {
            return Ok(features.to_vec());
        }
        let group = |group| self.needed_of(&self.survivors(group, cover)?, cover);
        let groups = features.chunks(features.len().div_ceil(BRANCHES)).map(group);
        Ok(groups.collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// The features in an order for groups, which does not depend on their own.
    fn in_group_order(&self) -> Vec<u32> {
        let ranges =
            Vec::from_iter((0..self.len() as u32).map(|feature| self.parts_of(feature).points));
        let keys = Vec::from_iter(
            ranges
                .iter()
                .map(|own| (group_key(&self.points[own.clone()]), &self.points[own.clone()])),
        );
        // Features with the same points can differ in their digits.
        let digits = |feature: u32| {
            self.places[ranges[feature as usize].clone()]
                .iter()
                .map(|own| [own.lat, own.lon].map(f64::to_bits))
        };
        let mut features: Vec<u32> = (0..self.len() as u32).collect();
        sort_numbers(&mut features, &|a, b| {
            keys[a as usize].cmp(&keys[b as usize]).then_with(|| digits(a).cmp(digits(b)))
        });
        features
    }

    /// A proposal: whether a search is likely to leave few, since one double group needs only half of its features.
    pub(super) fn has_many_redundant(&self, cover: Cover) -> bool {
        let features = self.in_group_order();
        let sample = features.get(features.len() / 2..).and_then(|rest| rest.get(..2 * GROUP));
        sample
            .is_some_and(|sample| self.needed_of(sample, cover).is_ok_and(|own| own.len() <= GROUP))
    }

    /// A layer with the same union or intersection. It does not depend on this one's order.
    pub(super) fn without_redundant(&self, cover: Cover) -> Result<Self, Error> {
        Ok(self.subset(&self.survivors(&self.in_group_order(), cover)?))
    }
}
