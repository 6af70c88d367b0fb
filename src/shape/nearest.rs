//! The shapes of an index that are nearest to another.

#[cfg(feature = "geodesic")]
use super::known_geodesic::KnownGeodesic;
use super::{Predicate, Shape, ShapeIndex, Surface};
use crate::Error;
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::overlay::margins::apart;
use crate::sorting::sort_stably;
use crate::spatial::Bounds;
use crate::spatial::edge_index::Probe;
use crate::word::sqrt;
use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec::Vec;
use core::cell::Cell;

/// Distances that differ by no more than this angle, a micrometre on Earth, are equal. Roundings make
/// equal ones differ by under a tenth of that.
const TIE: f64 = 1e-6 / EARTH_RADIUS_METRES;

/// A shape of a [`ShapeIndex`], and how far it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its number.
    pub feature: usize,
    /// In the surface's unit.
    pub distance: f64,
}

impl ShapeIndex {
    /// Up to `count` nearest shapes within `most`, the nearest first. Those that are within a micrometre on
    /// Earth of the least are equally near, and come in the order of their numbers.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] if `most` is negative or NaN.
    pub fn nearest(
        &self,
        shape: &Shape,
        count: usize,
        most: f64,
        surface: &Surface,
    ) -> Result<Vec<Neighbour>, Error> {
        let mut found = self.find_nearest(shape, (count, most), surface, None)?;
        found.truncate(count);
        Ok(found)
    }

    /// As [`nearest`](Self::nearest), and then all that are as near as the last. With `skips_equal`, a
    /// shape that equals the given one does not count.
    #[doc(hidden)]
    pub fn nearest_with_ties(
        &self,
        shape: &Shape,
        limits: (usize, f64),
        surface: &Surface,
        skips_equal: bool,
    ) -> Result<Vec<Neighbour>, Error> {
        self.find_nearest(shape, limits, surface, Some(skips_equal))
    }

    /// With `ties`, all that are as near as the last are wanted, and it says whether equal shapes are skipped.
    fn find_nearest(
        &self,
        shape: &Shape,
        (count, most): (usize, f64),
        surface: &Surface,
        ties: Option<bool>,
    ) -> Result<Vec<Neighbour>, Error> {
        surface.chords_of(most, shape.precision)?;
        let slack = apart(self.coarsest.min(shape.precision)) + shape.region.flat.margin();
        let tie = TIE * surface.radii[0];
        let (mut found, mut seen, mut outcome) = (Vec::new(), BTreeSet::new(), Ok(()));
        // The least distances so far, as bits, which sort as they do; and the distance that still matters.
        let (mut least, reach) = (BinaryHeap::new(), Cell::new(most));
        #[cfg(feature = "geodesic")]
        let known = Cell::new(None);
        let mut visit = |first: usize, limit: &mut f64| {
            let other = &self.shapes()[first];
            let distance = if shape.is(Predicate::Intersects, other)? {
                0.0
            } else {
                let Some(nearest) = surface.between_boundaries([shape, other], reach.get()) else {
                    return Ok(());
                };
                #[cfg(feature = "geodesic")]
                known.set(KnownGeodesic::new(surface, nearest));
                nearest.1
            };
            if ties == Some(true) && distance == 0.0 && shape.is(Predicate::Equals, other)? {
                return Ok(());
            }
            for feature in self.repeats.starting_at(first).take(ties.map_or(count, |_| usize::MAX))
            {
                found.push(Neighbour { feature, distance });
                least.push(distance.to_bits());
                if least.len() > count {
                    least.pop();
                }
            }
            if let Some(&last) = least.peek().filter(|_| least.len() == count) {
                reach.set(most.min(f64::from_bits(last) + tie));
                *limit = surface.square_within(reach.get(), slack);
            }
            Ok(())
        };
        let is_one_leaf_of_lines =
            shape.has_dimension[1..] == [true, false] && shape.index.tree.root().level == 0;
        let enters = |bounds: &Bounds, [_square, limit]: [f64; 2]| {
            #[cfg(feature = "geodesic")]
            if known.get().is_some_and(|own| {
                own.rules_out([&shape.bounds, bounds], [_square, slack], reach.get())
            }) {
                return false;
            }
            // A long slanting edge fills little of its box.
            !is_one_leaf_of_lines
                || shape.index.arcs().any(|arc| Probe::new(arc, sqrt(limit)).meets(bounds))
        };
        if count > 0 && !shape.is_empty() && !self.owners.is_empty() {
            self.tree.visit_nearest(
                self.tree.root(),
                &shape.bounds,
                &enters,
                &mut surface.square_within(most, slack),
                &mut |leaf, limit| {
                    if seen.insert(self.owners[leaf]) {
                        outcome = outcome.and(visit(self.owners[leaf] as usize, limit));
                    }
                },
            );
        }
        found.retain(|neighbour| neighbour.distance <= reach.get());
        sort_stably(&mut found, &|a, b| a.distance.total_cmp(&b.distance));
        let mut done = 0;
        while let Some(first) = found.get(done).filter(|_| done < count) {
            let end =
                found.partition_point(|other| other.distance <= first.distance + tie).max(done + 1);
            sort_stably(&mut found[done..end], &|a, b| a.feature.cmp(&b.feature));
            done = end;
        }
        found.truncate(done);
        outcome.map(|()| found)
    }
}
