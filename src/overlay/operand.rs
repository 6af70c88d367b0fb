//! What an overlay takes: numbered features, each some polygons whose rings are snapped but may be invalid.

use crate::delaunay::MAX_VERTICES;
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::vec::Vec;
use core::ops::Range;

/// Rings that count one winding number together: a ring as it was given, or all of a region's.
#[derive(Clone, Copy)]
pub(crate) struct Cycle {
    /// The integral of its winding number; it only has to be known to within 2π.
    pub(crate) enclosure: f64,
    pub(crate) polygon: u32,
    pub(crate) is_hole: bool,
    /// Whether its rings are those of a valid region, so that they need not be joined to each other.
    pub(crate) is_repaired: bool,
}

/// Where a feature is in each of an operand's lists.
pub(crate) struct Parts {
    polygons: Range<usize>,
    pub(crate) cycles: Range<usize>,
    pub(crate) rings: Range<usize>,
    pub(crate) points: Range<usize>,
}

/// The first item whose owner is at least this one. Mostly each owner has one item.
#[inline]
fn first_from<T>(items: &[T], owner: usize, owner_of: impl Fn(&T) -> u32) -> usize {
    let is_before = |item: &T| (owner_of(item) as usize) < owner;
    match items.get(owner.wrapping_sub(1)..=owner) {
        Some([before, own]) if is_before(before) && !is_before(own) => owner,
        _ => items.partition_point(is_before),
    }
}

#[derive(Clone)]
pub(crate) struct Operand {
    /// The finest precision of its features.
    pub(crate) precision: Precision,
    /// The coarsest precision of those features that have vertices.
    pub(crate) coarsest: Precision,
    pub(crate) points: Vec<SpherePoint>,
    pub(crate) places: Vec<LatLon>,
    pub(crate) ring_ends: Vec<u32>,
    pub(crate) cycle_of_ring: Vec<u32>,
    pub(crate) cycles: Vec<Cycle>,
    pub(crate) feature_of_polygon: Vec<u32>,
    feature_count: usize,
    pub(crate) threads: usize,
}

impl Default for Operand {
    fn default() -> Self {
        Self::empty(Precision::MIN)
    }
}

/// The lengths of an operand's lists before a feature was added.
pub(crate) struct Mark([usize; 4]);

impl Operand {
    /// No features, for an overlay that snaps crossings at least this finely.
    pub(crate) fn empty(precision: Precision) -> Self {
        let (points, places, ring_ends, cycle_of_ring, cycles, feature_of_polygon) =
            Default::default();
        Self {
            precision,
            coarsest: Precision::MAX,
            points,
            places,
            ring_ends,
            cycle_of_ring,
            cycles,
            feature_of_polygon,
            feature_count: 0,
            threads: 1,
        }
    }

    /// The number of features.
    pub(crate) fn len(&self) -> usize {
        self.feature_count
    }

    pub(crate) fn feature_of_cycle(&self, cycle: u32) -> u32 {
        self.feature_of_polygon[self.cycles[cycle as usize].polygon as usize]
    }

    pub(crate) fn parts_of(&self, feature: u32) -> Parts {
        let [start, end] = [feature, feature + 1].map(|feature| {
            let polygon = first_from(&self.feature_of_polygon, feature as usize, |&own| own);
            let cycle = first_from(&self.cycles, polygon, |cycle| cycle.polygon);
            let ring = first_from(&self.cycle_of_ring, cycle, |&own| own);
            [
                polygon,
                cycle,
                ring,
                ring.checked_sub(1).map_or(0, |last| self.ring_ends[last] as usize),
            ]
        });
        let [polygons, cycles, rings, points] = [0, 1, 2, 3].map(|list| start[list]..end[list]);
        Parts { polygons, cycles, rings, points }
    }

    /// An operand of just these features, in this order.
    pub(crate) fn subset(&self, features: &[u32]) -> Self {
        let mut own =
            Self { precision: self.precision, coarsest: self.coarsest, ..Self::default() };
        for Parts { polygons, cycles, rings, points } in
            features.iter().map(|&feature| self.parts_of(feature))
        {
            let moved =
                |index: u32, from: &Range<usize>, to: usize| index - from.start as u32 + to as u32;
            own.ring_ends.extend(
                self.ring_ends[rings.clone()]
                    .iter()
                    .map(|&end| moved(end, &points, own.points.len())),
            );
            own.cycle_of_ring.extend(
                self.cycle_of_ring[rings]
                    .iter()
                    .map(|&cycle| moved(cycle, &cycles, own.cycles.len())),
            );
            own.cycles.extend(self.cycles[cycles].iter().map(|&cycle| Cycle {
                polygon: moved(cycle.polygon, &polygons, own.feature_of_polygon.len()),
                ..cycle
            }));
            own.feature_of_polygon.extend(polygons.map(|_| own.feature_count as u32));
            own.points.extend_from_slice(&self.points[points.clone()]);
            own.places.extend_from_slice(&self.places[points]);
            own.feature_count += 1;
        }
        own
    }

    /// Starts a feature, for [`end_feature`](Self::end_feature).
    pub(crate) fn start_feature(&self) -> Mark {
        Mark([
            self.points.len(),
            self.ring_ends.len(),
            self.cycles.len(),
            self.feature_of_polygon.len(),
        ])
    }

    /// Returns the feature's number. If adding its rings has failed, or they are too many, it takes them back.
    pub(crate) fn end_feature(
        &mut self,
        Mark([points, rings, cycles, polygons]): Mark,
        precision: Precision,
        outcome: Result<(), Error>,
    ) -> Result<usize, Error> {
        let added = outcome.and_then(|()| {
            let counts =
                [self.points.len(), self.cycles.len(), self.feature_of_polygon.len(), self.len()];
            counts
                .iter()
                .all(|&count| count < MAX_VERTICES)
                .then_some(())
                .ok_or(Error::TooManyVertices)
        });
        if let Err(error) = added {
            self.points.truncate(points);
            self.places.truncate(points);
            self.ring_ends.truncate(rings);
            self.cycle_of_ring.truncate(rings);
            self.cycles.truncate(cycles);
            self.feature_of_polygon.truncate(polygons);
            return Err(error);
        }
        self.precision = self.precision.max(precision);
        if self.points.len() > points {
            self.coarsest = self.coarsest.min(precision);
        }
        self.feature_count += 1;
        Ok(self.feature_count - 1)
    }

    /// The number of points in the whole rings of the feature that is being added.
    pub(crate) fn points_of_open_feature(&self) -> usize {
        self.points.len() - self.parts_of(self.feature_count as u32).points.start
    }

    pub(crate) fn add_polygon(&mut self) -> u32 {
        self.feature_of_polygon.push(self.feature_count as u32);
        self.feature_of_polygon.len() as u32 - 1
    }

    /// The ring belongs to the cycle that comes next.
    pub(crate) fn end_ring(&mut self) {
        self.ring_ends.push(self.points.len() as u32);
        self.cycle_of_ring.push(self.cycles.len() as u32);
    }
}
