//! Raw outlines that run together, as about a cluster of fixes or at the centre of a disc.
//!
//! Curves that stay within the tolerance of each other are not deep, and cross at every edge. Thinning their
//! sources by a share of the tolerance leaves few of them. To take a [`Remedy`] is a proposal: each way keeps the
//! buffer's promise.

use super::Stage;
use super::deep_edges::is_plainly_near;
use crate::geometry::doubles::{Doubles, plus, squared_distance, unit};
use crate::lists::{edges, span};
use crate::overlay::margins::{MOST_SHIFT, step};
use crate::shape::{Shape, lines::Lines};
use crate::sorting::sort_numbers;
use crate::spatial::arcs::{Arc, cross_by};
use crate::{LatLon, Precision};
use alloc::{vec, vec::Vec};

/// The narrow stage's distance in tolerances of the whole, and the share of its own tolerance for thinning.
const NARROW_DISTANCE: f64 = 2.0;
const NARROW_THINNING: f64 = 0.6;

/// The share of the distance that is left for a last stage.
const LAST_SHARE: f64 = 1.0 / 16.0;

/// The share of the tolerance that the first of two stages takes, and the most that it takes to pay for its snapping.
const FIRST_SHARE: f64 = 0.25;
const MOST_FIRST_SHARE: f64 = 0.85;

/// No distance of fewer tolerances than this is parted. Its curves have few edges.
const LEAST_PARTED: f64 = 16.0;

/// Up to `SAMPLES` edges are sampled, one for every `EDGES_A_SAMPLE`. The curves are crowded if over a quarter of
/// those have `CROWD` others beside them, and if that would make `MANY_PAIRS` in all.
const SAMPLES: usize = 16;
const EDGES_A_SAMPLE: usize = 128;
const CROWD: usize = 8;
const MANY_PAIRS: usize = 16_000;

/// So many edges cost little even if they all cross.
const FEW_EDGES: usize = 512;

/// A curve of more edges is searched for repeats.
const LONG_CURVE: usize = 8192;

/// How a crowded buffer is taken in two stages.
#[derive(Clone, Copy)]
pub(super) enum Remedy {
    /// A buffer by a few tolerances has few edges, and merges its sources into one polygon, whose curve runs alone.
    MergeFirst,
    /// Curves that meet at a centre are still apart a little before it. They enclose a small ring there, which
    /// thinning leaves few vertices.
    StopShort,
}

impl Remedy {
    /// There are none unless the distance is long, and the first stage's tolerance can pay for its snapping.
    pub(super) fn stages(self, distance: f64, tolerance: f64, radius: f64) -> Option<[Stage; 2]> {
        let snapping = MOST_SHIFT * step(Precision::DEFAULT) * radius;
        let share =
            (FIRST_SHARE * tolerance).max((2.0 * snapping).min(MOST_FIRST_SHARE * tolerance));
        let first = match self {
            Self::MergeFirst => Stage {
                distance: (NARROW_DISTANCE * tolerance).copysign(distance),
                tolerance: share - snapping,
                thinning_share: NARROW_THINNING,
            },
            Self::StopShort => Stage::new((1.0 - LAST_SHARE) * distance, share - snapping),
        };
        (distance.abs() > LEAST_PARTED * tolerance && share > 1.25 * snapping)
            .then(|| [first, Stage::new(distance - first.distance, tolerance - share)])
    }
}

/// The shape with fewer of its points, if it has any to spare, so that all are within a chord of those. It keeps
/// the first in each cube of a grid.
pub(super) fn with_points_spread_out(shape: &Shape, chord: f64) -> Option<Shape> {
    let lines =
        Some(&shape.lines).filter(|lines| shape.has_dimension[0] && lines.ends.len() > CROWD)?;
    // A cube's diagonal is √3 times its side. The rest is for rounding.
    let cube_of =
        |place: LatLon| place.to_vector().map(|x| libm::floor(x * (1.75 / chord)).to_bits());
    let cubes =
        lines.ranges().map(|path| (path.len() == 1).then(|| cube_of(lines.places[path.start])));
    let (cubes, mut paths) = (Vec::from_iter(cubes), Vec::from_iter(0..lines.ends.len() as u32));
    sort_numbers(&mut paths, &|a, b| (cubes[a as usize], a).cmp(&(cubes[b as usize], b)));
    paths.dedup_by(|a, b| cubes[*a as usize].is_some() && cubes[*a as usize] == cubes[*b as usize]);
    (paths.len() < cubes.len()).then(|| {
        let mut fewer = Lines::default();
        paths.into_iter().for_each(|path| fewer.add_path(lines, span(&lines.ends, path as usize)));
        Shape::of_parts(shape.region.clone(), fewer, shape.precision)
    })
}

/// The edges of a closed curve. Of a long one it leaves out most that repeat an earlier edge, as those about a
/// route that is driven many times do.
pub(super) fn edges_once(curve: &[Doubles]) -> impl Iterator<Item = Arc> {
    let mut last_with_hash =
        vec![usize::MAX; if curve.len() > LONG_CURVE { curve.len() } else { 0 }];
    let is_new = move |&(index, [from, to]): &(usize, Arc)| {
        let hash = (from[0] + to[1]).to_bits().checked_rem(last_with_hash.len() as u64);
        let earlier =
            hash.map(|hash| core::mem::replace(&mut last_with_hash[hash as usize], index));
        earlier.and_then(|earlier| curve.get(earlier..)?.first_chunk()) != Some(&[from, to])
    };
    edges(curve).enumerate().filter(is_new).map(|(_, edge)| edge)
}

/// Whether over a quarter of some sampled edges have a crowd of others of which `meets` holds. It is asked only of
/// pairs that may have a point in common.
fn has_crowds(edges: &[Arc], least: usize, meets: &dyn Fn(Arc, Arc) -> bool) -> bool {
    let (count, crowd) = (edges.len(), least.max(MANY_PAIRS / edges.len().max(1)));
    let samples = (count / EDGES_A_SAMPLE).clamp(SAMPLES / 4, SAMPLES);
    let has_crowd = |sample: &usize| {
        let own @ [from, to] = edges[(2 * sample + 1) * (count / (2 * samples))];
        let square = squared_distance(from, to);
        let is_met = |&&other: &&Arc| {
            squared_distance(other[0], from) < 2.0 * (square + squared_distance(other[0], other[1]))
                && meets(own, other)
        };
        edges.iter().filter(is_met).nth(crowd).is_some()
    };
    count > crowd && (0..samples).filter(has_crowd).nth(samples / 4).is_some()
}

/// Whether many edges run within a chord of many others. Only those count that are long beside that
/// chord, since the short ones of a single curve can be as near.
pub(super) fn is_crowded(edges: &[Arc], chord: f64) -> bool {
    let square = chord * chord;
    has_crowds(edges, CROWD, &|[from, to], other| {
        squared_distance(other[0], other[1]) > 16.0 * square
            && is_plainly_near(other, unit(plus(from, to)), square)
    })
}

/// Whether many edges cross many others, as those about a track that stays in one place do.
pub(super) fn is_tangled(edges: &[Arc]) -> bool {
    edges.len() > FEW_EDGES && has_crowds(edges, 2 * CROWD, &|own, other| cross_by(own, other, 0.0))
}
