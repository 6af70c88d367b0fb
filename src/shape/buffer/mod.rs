//! Buffers.
//!
//! 1. Each ring and line is thinned, and gets its [raw outline](offset_curve).
//! 2. The [edges of that which are deep](deep_edges) inside the buffer are dropped. That leaves all of the
//!    buffer's outline, and few crossings, however large the distance.
//! 3. The rest goes to an overlay, as lines, and each of its domains is given to [one side](sides).
//!
//! Where many curves [run together](crowding), the distance is taken in stages. Many sources that
//! [lie apart](separate) are buffered one by one.
//!
//! A curve that is taken as the outline at once is a shortcut. It keeps the vertices that an overlay would
//! find straight, and starts elsewhere.

mod crowding;
mod deep_edges;
mod disc;
mod offset_curve;
mod separate;
mod sides;
mod strips;

pub(crate) use separate::SeparateSources;
pub use strips::BufferStyle;

use super::simplify::thinned;
use super::{Shape, Surface};
use crate::geometry::doubles::{Doubles, dot, minus, unit};
use crate::lists::edges;
use crate::overlay::margins::{EDGE_SHIFT, MOST_SHIFT, apart, step};
use crate::region::coordinates::BUFFER_TOLERANCE;
use crate::region::{Layer, Region, Rules};
use crate::shortcuts::Shortcut;
use crate::spatial::arcs::{Arc, angle_between};
use crate::{Error, LatLon, Precision};
use alloc::vec::Vec;
use core::f64::consts::{PI, TAU};
use crowding::{Remedy, edges_once, is_crowded, is_tangled, with_points_spread_out};
use deep_edges::Depth;
use offset_curve::Offset;
use sides::Sides;

/// The share of the tolerance that thinning and the outline may take. A map gets the remaining tenth.
const DRAWING_SHARE: f64 = 0.9;

/// The share of the tolerance that thinning usually takes of that.
const THINNING_SHARE: f64 = 0.15;

/// No tolerance over this share of the distance is used, so that the outline's is at most a quarter.
const MOST_TOLERANCE_SHARE: f64 = 1.0 / 3.0;

/// A proposal: where a curve goes in, it turns at this share of the deep distance, so that its way on is deep.
const TURNING_DEPTH: f64 = 0.99;

/// A proposal: a tangle's edges are halved down to this share of the deep distance.
const SHORTEST_TRIMMED: f64 = 0.25;

/// A proposal: a stage that leaves so many edges is tried with this share of its tolerance. They are counted by sampling.
const MANY_SHALLOW_EDGES: usize = 1000;
const FINER_SHARE: f64 = 0.125;
const EDGES_A_SAMPLE: usize = 37;

const MOST_VERTICES: f64 = 1e8;

/// The angle of the longest stage, just under 40°. A larger distance is taken in equal stages, each with its
/// share of the tolerance, since the bounds of the outline hold only so far.
const STAGE: f64 = 0.69;

/// In steps. A narrower outline would snap into the shape. Nothing is joined to an outline this near, so
/// it is still within [`MOST_SHIFT`] of the true one: 2.01 for its snap, 3.6 for its crossings, 3.5 as it is
/// straightened, and 2.01 for its digits.
const LEAST_WIDENING: f64 = 4.0;

/// New vertices have ten decimals, which is 6 µm. No tolerance below ten times that counts.
const DECIMALS: f64 = 1e10;
const FINEST: f64 = 1e-11;

/// What one stage of a buffer is to do.
#[derive(Clone, Copy)]
struct Stage {
    /// Negative to shrink.
    distance: f64,
    tolerance: f64,
    thinning_share: f64,
}

impl Stage {
    fn new(distance: f64, tolerance: f64) -> Self {
        Self { distance, tolerance, thinning_share: THINNING_SHARE }
    }
}

/// One stage of a buffer. To shrink a region is to widen the rest of the sphere.
struct Widening<'a> {
    shape: &'a Shape,
    offset: Offset<'a>,
    is_inward: bool,
    tolerance: f64,
    /// The distance within which a point is surely in the result, and that beyond which it is not.
    band: [f64; 2],
}

impl<'a> Widening<'a> {
    fn new(
        shape: &'a Shape,
        surface: &'a Surface,
        Stage { distance, tolerance, thinning_share }: Stage,
    ) -> Self {
        // The curves follow the shape's digits, and its index has their snaps.
        let shift = MOST_SHIFT * step(Precision::DEFAULT) + EDGE_SHIFT * step(shape.precision);
        let (size, snap) = (distance.abs(), surface.radii[1] * shift);
        let tolerance = tolerance.min(MOST_TOLERANCE_SHARE * size);
        let (offset, band) = (
            Offset { surface, distance: size, error: (DRAWING_SHARE - thinning_share) * tolerance },
            [-1.0, 1.0].map(|side| size + side * (tolerance + snap)),
        );
        Self { shape, offset, is_inward: distance < 0.0, tolerance, band }
    }

    /// How far thinning may move the shape.
    fn thinning_chord(&self) -> f64 {
        (DRAWING_SHARE * self.tolerance - self.offset.error) / self.offset.surface.radii[1]
    }

    /// Each path as a ring with the buffer's outside on its right. A line runs there and back.
    fn rings(&self) -> impl Iterator<Item = Vec<Doubles>> {
        let (region, chord) = (&self.shape.region, self.thinning_chord());
        let thin = move |places: &mut dyn Iterator<Item = &LatLon>| {
            thinned(places.map(|place| place.to_vector()).collect(), chord)
        };
        let rings = region.rings().map(move |ring| {
            let mut ring =
                thin(&mut region.places[ring.clone()].iter().chain([&region.places[ring.start]]));
            ring.truncate((ring.len() - 1).max(1));
            if self.is_inward {
                ring.reverse();
            }
            ring
        });
        let lines = self.shape.paths().filter(|_| !self.is_inward).map(move |line| {
            let line = thin(&mut line.iter());
            line.iter().chain(line.iter().skip(1).rev().skip(1)).copied().collect()
        });
        rings.chain(lines)
    }

    /// About how many vertices the raw outline has.
    fn vertex_estimate(&self) -> f64 {
        let (shape, angle_step) = (self.shape, self.offset.angle_step());
        let paths = shape.region.ring_ends.len() + shape.lines.ends.len();
        // No corner turns by more than half a turn, and no edge is longer.
        if (shape.vertex_count() + paths) as f64 * 3.0 * TAU
            < MOST_VERTICES * self.offset.length_step()
        {
            return 0.0;
        }
        let of_ring = |ring: Vec<Doubles>| {
            let sides = Vec::from_iter(
                edges(&ring).map(|[from, to]| minus(to, from)).filter(|_| ring.len() > 1),
            );
            let turn = |pair: [Doubles; 2]| angle_between(pair.map(unit));
            let (turns, length) = (
                edges(&sides).map(turn).sum::<f64>(),
                sides.iter().map(|&side| crate::word::sqrt(dot(side, side))).sum::<f64>(),
            );
            (PI + turns / 2.0).max(TAU) / angle_step + length / self.offset.length_step()
        };
        self.rings().map(of_ring).sum()
    }

    fn check_size(&self) -> Result<(), Error> {
        if self.vertex_estimate() > MOST_VERTICES { Err(Error::ToleranceTooFine) } else { Ok(()) }
    }

    /// About how many edges of the raw outline are not deep.
    fn shallow_edge_count(&self) -> usize {
        let surface = self.offset.surface;
        let deep_angle = self.band[0].max(0.0) / surface.radii[1];
        let (mut depth, mut curve) = (Depth::new(&self.shape.index, deep_angle), Vec::new());
        let of_ring = |ring: Vec<Doubles>| {
            curve.clear();
            self.offset.add_curve(&ring, TURNING_DEPTH * deep_angle * surface.radii[0], &mut curve);
            let sampled = edges_once(&curve).skip(EDGES_A_SAMPLE / 2).step_by(EDGES_A_SAMPLE);
            EDGES_A_SAMPLE * sampled.filter(|&arc| !depth.has_all_of(arc)).count()
        };
        self.rings().map(of_ring).sum()
    }

    /// The buffer. If its curves are crowded, it takes the first of these remedies that fits.
    fn run(self, remedies: &[Remedy]) -> Result<Region, Error> {
        match with_points_spread_out(self.shape, self.thinning_chord()) {
            Some(fewer) => Widening { shape: &fewer, ..self }.run_on_all(remedies, self.shape),
            None => self.run_on_all(remedies, self.shape),
        }
    }

    /// The buffer of all its points. Stages start from the `given` shape, since they have their own thinning.
    fn run_on_all(&self, remedies: &[Remedy], given: &Shape) -> Result<Region, Error> {
        let (mut kept, mut curve, shape, surface) =
            (Vec::new(), Vec::new(), self.shape, self.offset.surface);
        let is_one_path =
            shape.region.ring_ends.len() + shape.lines.ends.len() == 1 && !self.is_inward;
        let deep_angle = self.band[0].max(0.0) / surface.radii[1];
        let mut depth = Depth::new(&shape.index, deep_angle);
        for ring in self.rings() {
            curve.clear();
            let has_gone_in = self.offset.add_curve(
                &ring,
                TURNING_DEPTH * deep_angle * surface.radii[0],
                &mut curve,
            );
            // The only curve of a small shape stays in a hemisphere. If it does not meet itself, it is the outline.
            let simple = || {
                (is_one_path && !has_gone_in && shape.bounds.is_small()).then_some(())?;
                (shape.vertex_count() == 1)
                    .then(|| disc::plain_disc(&curve))
                    .flatten()
                    .or_else(|| plain_outline(&curve))
            };
            if let Some(outline) = Shortcut::SimpleOutline.attempt(simple) {
                return Ok(outline);
            }
            kept.extend(edges_once(&curve).filter(|&arc| !depth.has_all_of(arc)));
        }
        let distance = if self.is_inward { -self.offset.distance } else { self.offset.distance };
        let staged =
            remedies.iter().find_map(|own| own.stages(distance, self.tolerance, surface.radii[1]));
        if let Some([first, second]) = staged
            && is_crowded(&kept, self.tolerance / surface.radii[0])
        {
            drop(kept);
            let first = sharpened(first, given, surface);
            let partial = Widening::new(given, surface, first).run(&[])?;
            return then_widened(partial, surface, second, &[Remedy::StopShort]);
        }
        if Shortcut::DeepEdges.applies(|| deep_angle > 0.0 && is_tangled(&kept)) {
            let least = (SHORTEST_TRIMMED * deep_angle).max(apart(Precision::DEFAULT));
            for arc in core::mem::take(&mut kept) {
                crate::cancellation::check()?;
                depth.add_trimmed(arc, least * least, &mut kept);
            }
        }
        let least_distance = self.offset.distance - self.tolerance;
        let (band, is_inward, kept) = (self.band, self.is_inward, in_degrees(kept));
        Sides { shape, surface, least_distance, band, is_inward }.traced(&kept)
    }
}

/// A line whose noise is about the tolerance is neither thinned away nor deep in its own buffer. A finer tolerance then
/// leaves far fewer edges to cross. To take it is a proposal.
fn sharpened(stage: Stage, shape: &Shape, surface: &Surface) -> Stage {
    let finer = Stage { tolerance: FINER_SHARE * stage.tolerance, ..stage };
    let count = |own| Widening::new(shape, surface, own).shallow_edge_count();
    let may_help =
        shape.has_dimension == [false, true, false] && finer.tolerance > FINEST * surface.radii[0];
    let coarse_count = if may_help { count(stage) } else { 0 };
    if coarse_count > MANY_SHALLOW_EDGES && 2 * count(finer) < coarse_count { finer } else { stage }
}

/// The next stage from the result of the last.
fn then_widened(
    last: Region,
    surface: &Surface,
    stage: Stage,
    remedies: &[Remedy],
) -> Result<Region, Error> {
    if last.vertex_count() == 0 {
        Ok(last)
    } else {
        Widening::new(&last.into(), surface, stage).run(remedies)
    }
}

fn in_degrees(arcs: Vec<Arc>) -> Vec<[LatLon; 2]> {
    let mut last_end = None;
    let convert = |[from, to]: Arc| {
        let start = last_end.filter(|&(end, _)| end == from).map(|(_, place)| place);
        [start.unwrap_or_else(|| place_of(from)), last_end.insert((to, place_of(to))).1]
    };
    arcs.into_iter().map(convert).collect()
}

fn place_of([x, y, z]: Doubles) -> LatLon {
    let lat = libm::atan2(z, crate::word::sqrt(x * x + y * y));
    LatLon::new(lat.to_degrees(), libm::atan2(y, x).to_degrees()).rounded(DECIMALS)
}

/// The region on the left of a curve, if that is plainly valid.
fn plain_outline(curve: &[Doubles]) -> Option<Region> {
    let mut layer = Layer::new(Rules::of_own_rings());
    layer.add_polygons([[Vec::from_iter(curve.iter().map(|&point| place_of(point)))]]).ok()?;
    layer.plain_region().map(|(region, _)| region)
}

impl Surface {
    /// All that is within a distance of a shape, with round ends and joins. A negative distance
    /// shrinks its region, and 0 gives that region as it is.
    ///
    /// Every point nearer than the distance less the tolerance is inside, and every point farther than
    /// the distance plus the tolerance is outside. That is 0.1% of the distance unless it is given. As in
    /// any overlay, snapping can add 16 · 2^-31 to that where edges meet. On an ellipsoid, the distance
    /// is the geodesic's.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] unless the distance is finite, or [`Error::ToleranceTooFine`].
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::{Shape, Surface}};
    ///
    /// let pole = Shape::new(Coordinates::point(LatLon::new(90.0, 0.0)), Rules::default())?;
    /// let north = Surface::UNIT.buffer(&pole, std::f64::consts::FRAC_PI_2, None)?;
    /// assert!((north.region().area() - std::f64::consts::TAU).abs() < 0.01);
    /// assert!(Surface::UNIT.buffer(&north, -1.6, None)?.is_empty());
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn buffer(
        &self,
        shape: &Shape,
        distance: f64,
        tolerance: Option<f64>,
    ) -> Result<Shape, Error> {
        self.buffer_region(shape, distance, tolerance).map(Shape::from)
    }

    /// The region of a [`buffer`](Self::buffer), which spares its index.
    ///
    /// # Errors
    /// As there.
    #[doc(hidden)]
    pub fn buffer_region(
        &self,
        shape: &Shape,
        distance: f64,
        tolerance: Option<f64>,
    ) -> Result<Region, Error> {
        match SeparateSources::of(shape, self, distance, tolerance)? {
            Some(sources) => sources.buffer(0..sources.count()),
            None => self.buffer_at_once(shape, distance, tolerance),
        }
    }

    fn buffer_at_once(
        &self,
        shape: &Shape,
        distance: f64,
        tolerance: Option<f64>,
    ) -> Result<Region, Error> {
        if !distance.is_finite() {
            return Err(Error::InvalidDistance);
        }
        if tolerance.is_some_and(|tolerance| tolerance.is_nan() || tolerance <= 0.0) {
            return Err(Error::ToleranceTooFine);
        }
        let (angle, has_edges) = (distance.abs() / self.radii[0], shape.vertex_count() > 0);
        if angle < FINEST || !has_edges || distance < 0.0 && shape.region.vertex_count() == 0 {
            return Ok(shape.region.clone());
        }
        if distance.abs() > PI * self.radii[1] {
            return Ok(if distance > 0.0 { Region::sphere() } else { Region::empty() });
        }
        let least = LEAST_WIDENING * step(Precision::DEFAULT) * self.radii[0];
        let distance = if distance > 0.0 { distance.max(least) } else { distance };
        let stages = libm::ceil(angle / STAGE);
        let (stride, tolerance) =
            (distance / stages, tolerance.unwrap_or(BUFFER_TOLERANCE * distance.abs()) / stages);
        let only_region =
            (distance < 0.0 && !shape.lines.is_empty()).then(|| Shape::from(shape.region.clone()));
        let shape = only_region.as_ref().unwrap_or(shape);
        Widening::new(shape, self, Stage::new(stride, tolerance)).check_size()?;
        let stage = Stage::new(stride, tolerance.max(FINEST * self.radii[0]));
        let remedies = [Remedy::MergeFirst, Remedy::StopShort];
        let first = Widening::new(shape, self, stage).run(&remedies)?;
        (1..stages as u32).try_fold(first, |last, _| then_widened(last, self, stage, &remedies))
    }
}
