//! The places of some rings from west to east, so that those over and under an edge follow each other.

use super::follow::Outline;
use super::is_on_frame;
use crate::LatLon;
use crate::sorting::sort_stably;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// If edges pass more places than this on average, a tree finds the near ones faster.
const MOST_PASSED: usize = 256;

const BLOCK: usize = 8;

/// Places are numbered through all rings. The antimeridian is at 180°.
pub(super) struct LongitudeOrder {
    /// Each place, and its number.
    sorted: Vec<(LatLon, u32)>,
    /// Where each number is in `sorted`.
    ranks: Vec<u32>,
    /// By rank, and a block beyond.
    latitudes: Vec<f32>,
    ring_starts: Vec<u32>,
}

impl LongitudeOrder {
    pub(super) fn new(outlines: &[Outline<'_>]) -> Self {
        let count = outlines.iter().map(|outline| outline.places.len()).sum();
        let (mut sorted, mut ranks, mut ring_starts) =
            (Vec::with_capacity(count), vec![0; count], Vec::new());
        for outline in outlines {
            let first = sorted.len() as u32;
            let eastern = |place: &LatLon| {
                LatLon::new(place.lat, if place.lon == -180.0 { 180.0 } else { place.lon + 0.0 })
            };
            sorted.extend(outline.places.iter().map(eastern).zip(first..));
            ring_starts.push(first);
        }
        // Rings have long runs eastwards and westwards, which this sort merges.
        sorted.sort_by(|a, b| a.0.lon.total_cmp(&b.0.lon));
        sorted.iter().zip(0..).for_each(|(entry, rank)| ranks[entry.1 as usize] = rank);
        let latitudes = sorted.iter().map(|entry| entry.0.lat as f32).chain([0.0; BLOCK]).collect();
        Self { sorted, ranks, latitudes, ring_starts }
    }

    /// Whether so many edges pass each meridian that looking at all places there would be slow.
    pub(super) fn is_slow(&self) -> bool {
        let rings = self
            .ring_starts
            .iter()
            .zip(self.ring_starts.iter().skip(1).copied().chain([self.ranks.len() as u32]));
        let passed = |(&start, end): (&u32, u32)| {
            let ring = start as usize..end as usize;
            (0..ring.len()).map(|edge| self.between(&ring, edge).len() as u64).sum::<u64>()
        };
        self.ranks.len() > MOST_PASSED
            && rings.map(passed).sum::<u64>() > MOST_PASSED as u64 * self.ranks.len() as u64
    }

    /// The ranks between those of an edge's ends, in the ring that has these numbers.
    #[inline]
    pub(super) fn between(&self, ring: &Range<usize>, edge: usize) -> Range<usize> {
        let end = if edge + 1 == ring.len() { ring.start } else { ring.start + edge + 1 };
        let (from, to) = (self.ranks[ring.start + edge] as usize, self.ranks[end] as usize);
        from.max(to).min(from.min(to) + 1)..from.max(to)
    }

    /// Whether any of some ranks has a latitude in a range, or within rounding of it.
    #[inline]
    pub(super) fn may_have(&self, ranks: Range<usize>, [south, north]: [f64; 2]) -> bool {
        // Rounding keeps the order, and blocks without a branch vectorise.
        let (south, north, count) = (south as f32, north as f32, ranks.len() as u32);
        let blocks = self.latitudes[ranks.start..].as_chunks::<BLOCK>().0.iter();
        blocks.zip((0..count).step_by(BLOCK)).any(|(block, first)| {
            let is_inside = |index: usize| {
                (south <= block[index]) & (block[index] <= north) & (first + (index as u32) < count)
            };
            (0..BLOCK).fold(false, |any, index| any | is_inside(index))
        })
    }

    /// Visits the places off the frame that are strictly between a south-west and a north-east
    /// corner. They are among the ranks that are `known`, if any are.
    pub(super) fn visit_inside(
        &self,
        known: Option<Range<usize>>,
        [low, high]: [LatLon; 2],
        visit: &mut dyn FnMut(LatLon),
    ) {
        let rank = |lon: f64| self.sorted.partition_point(|entry| entry.0.lon < lon);
        for &(place, _) in &self.sorted[known.unwrap_or_else(|| rank(low.lon)..rank(high.lon))] {
            if (low.lat < place.lat) & (place.lat < high.lat)
                && low.lon < place.lon
                && place.lon < high.lon
                && !is_on_frame(place)
            {
                visit(place);
            }
        }
    }

    /// The longitude, the latitude, the ring and the index of each place that has its longitude in
    /// common with another, in that order.
    pub(super) fn at_shared_longitudes(&self) -> Vec<(f64, f64, u32, u32)> {
        let mut all = Vec::new();
        for run in self.sorted.chunk_by(|a, b| a.0.lon == b.0.lon).filter(|run| run.len() > 1) {
            let first = all.len();
            all.extend(run.iter().map(|&(place, number)| {
                let ring = self.ring_starts.partition_point(|&start| start <= number) - 1;
                (place.lon, place.lat, ring as u32, number - self.ring_starts[ring])
            }));
            sort_stably(&mut all[first..], &|a, b| a.1.total_cmp(&b.1));
        }
        all
    }
}

#[cfg(test)]
#[test]
fn it_finds_what_a_look_at_each_place_does() {
    let (mut rng, mut found_any) = (fastrand::Rng::with_seed(1), [0; 2]);
    let ring = Vec::from_iter(
        (0..300).map(|_| LatLon::new(40.0 + 1e-5 * rng.f64(), f64::from(rng.u8(..40)) * 1e-4)),
    );
    let order = LongitudeOrder::new(&[Outline::of_ring(&ring, super::Spacing::within(1e3))]);
    for (edge, [from, to]) in crate::lists::edges(&ring).enumerate() {
        let [low, high] = [
            LatLon::new(from.lat, from.lon.min(to.lon)),
            LatLon::new(from.lat + 1e-7, from.lon.max(to.lon)),
        ];
        let is_inside = |place: &&LatLon| {
            low.lon < place.lon
                && place.lon < high.lon
                && low.lat < place.lat
                && place.lat < high.lat
        };
        let (ranks, expected) =
            (order.between(&(0..300), edge), ring.iter().filter(is_inside).count());
        for known in [Some(ranks.clone()), None] {
            let mut count = 0;
            order.visit_inside(known, [low, high], &mut |_| count += 1);
            assert_eq!(count, expected);
        }
        assert!(expected == 0 || order.may_have(ranks, [low.lat, high.lat]));
        found_any[usize::from(expected > 0)] += 1;
    }
    assert!(found_any.iter().all(|&count| count > 50), "{found_any:?}");
}
