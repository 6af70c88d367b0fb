//! Buffers of lines with flat ends, on both sides or on one.
//!
//! Such a buffer is the union of a strip beside each edge and a sector on the outside of each turn. The
//! [raw outline](super::offset_curve) is the sum of their outlines, so the buffer is all that it winds about. No line is
//! thinned, since the direction of a short edge decides where its strip lies.

use super::offset_curve::{Offset, side_of};
use super::{DRAWING_SHARE, FINEST, LEAST_WIDENING, STAGE, Stage, Widening, place_of};
use crate::geometry::area::fan_area;
use crate::geometry::doubles::{Doubles, length, minus};
use crate::limit::check_positions;
use crate::overlay::margins::step;
use crate::region::coordinates::BUFFER_TOLERANCE;
use crate::region::{Layer, Region, Rules};
use crate::shape::{Shape, Surface};
use crate::word::sqrt;
use crate::{Error, Precision, cancellation};
use alloc::vec::Vec;
use core::f64::consts::FRAC_PI_2;

/// In radians, just over 85°. At 90° the strip beside an edge ends in that edge's pole.
const WIDEST: f64 = 1.484;

/// A proposal: a line is taken in so many parts if it has over so many edges, each that many times shorter than the distance.
const PARTS: usize = 6;
const FEW_EDGES: usize = 24;
const SHORT_EDGES: f64 = 16.0;

/// How a buffer treats lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BufferStyle {
    /// It has all that is within the distance.
    #[default]
    Round,
    /// It stops at a right angle at the ends of each line, as a swath does.
    FlatEnds,
    /// It has flat ends, and is only on the left of each line, or on the right if the distance is negative.
    OneSide,
}

impl BufferStyle {
    /// The style that front ends mean by shapely's two options.
    #[doc(hidden)]
    pub fn chosen(has_flat_ends: bool, is_single_sided: bool) -> Self {
        match (has_flat_ends, is_single_sided) {
            (_, true) => Self::OneSide,
            (true, _) => Self::FlatEnds,
            _ => Self::Round,
        }
    }
}

/// A shape's lines, with those joined that go on where the last has ended, as at a cut along the antimeridian. One that
/// comes back to its start runs its first edge again, so that it has no ends.
fn joined_lines(shape: &Shape) -> Vec<Vec<Doubles>> {
    let (lines, mut joined) = (&shape.lines, Vec::<Vec<usize>>::new());
    let are_same = |a: usize, b: usize| lines.points[a] == lines.points[b];
    for path in lines.ranges().filter(|path| path.len() > 1) {
        match joined.last_mut() {
            Some(last) if are_same(last[last.len() - 1], path.start) => last.extend(path.skip(1)),
            _ => joined.push(path.collect()),
        }
    }
    let vectors = |line: Vec<usize>| {
        let again = (line.len() > 3 && are_same(line[0], line[line.len() - 1])).then(|| line[1]);
        line.into_iter().chain(again).map(|vertex| lines.places[vertex].to_vector()).collect()
    };
    joined.into_iter().map(vectors).collect()
}

fn united(layer: &Layer) -> Result<Region, Error> {
    if layer.len() == 1 { layer.repaired() } else { layer.union() }
}

impl Offset<'_> {
    /// Adds the points that part the geodesic from a point in a direction, outwards or inwards. It strays from the arc
    /// of its ends by under (unevenness − 1) L² / 8R, and on a sphere not at all.
    fn add_spoke(
        &self,
        at: Doubles,
        direction: Doubles,
        is_outward: bool,
        curve: &mut Vec<Doubles>,
    ) {
        let bend = (self.unevenness() - 1.0) / (8.0 * self.surface.radii[0]);
        let count = libm::ceil(self.distance * sqrt(bend / self.error)) as u32;
        let point = |step: u32| {
            let step = if is_outward { step } else { count - step };
            self.surface.reach(self.distance * f64::from(step) / f64::from(count))(at, direction)
        };
        curve.extend((1..count).map(point));
    }

    /// Adds the curve from the start of a line out to its right, along it, and in to its end. Returns the integral of
    /// the winding number of that curve and the way back along the line.
    fn add_right_side(&self, line: &[Doubles], curve: &mut Vec<Doubles>) -> Result<f64, Error> {
        let (surface, reach) = (self.surface, self.surface.reach(self.distance));
        // A sharper mitre would reach over the line, where nothing else may cover it.
        let pen = self.pen(if self.distance < STAGE * surface.radii[0] { FRAC_PI_2 } else { -1.0 });
        let sides = Vec::from_iter(line.windows(2).map(|ends| side_of([ends[0], ends[1]])));
        let mut enclosure = 0.0;
        curve.push(line[0]);
        for (index, &at) in line.iter().enumerate() {
            cancellation::check().and_then(|()| check_positions(curve.len()))?;
            let (start, before, after) = (curve.len() - 1, index.checked_sub(1), sides.get(index));
            match (before.map(|before| sides[before]), after) {
                (Some(before), Some(&after)) => {
                    pen.add_corner(at, [before, after], curve, |right, curve| {
                        self.add_spoke(at, right[0], false, curve);
                        curve.push(at);
                        self.add_spoke(at, right[1], true, curve);
                    })
                }
                (None, Some(after)) => {
                    self.add_spoke(at, surface.right_of(at, after.0), true, curve);
                    curve.push(reach(at, surface.right_of(at, after.0)));
                }
                (before, None) => {
                    let right = surface.right_of(at, before.unwrap_or_default().0);
                    curve.push(reach(at, right));
                    self.add_spoke(at, right, false, curve);
                }
            }
            after.into_iter().for_each(|&side| pen.add_side([at, line[index + 1]], side, curve));
            // All of these are within 176° of the vertex, so their fan from it measures what they wind about.
            let fan = [&line[before.unwrap_or(0)]].into_iter().chain(&curve[start..]);
            enclosure += fan_area(at, fan.map(|&point| minus(point, at)));
        }
        Ok(enclosure)
    }

    /// Adds the strips of a line as features. Where a ship lies at anchor, the outlines of all its edges cross each
    /// other, and few of those crossings last. So a line with short edges is taken in parts, which share an edge.
    fn add_in_parts(
        &self,
        line: &[Doubles],
        with_left: bool,
        layer: &mut Layer,
    ) -> Result<(), Error> {
        let (edges, radius) = (line.len() - 1, self.surface.radii[0]);
        let is_short = |ends: &&[Doubles]| {
            SHORT_EDGES * radius * length(minus(ends[1], ends[0])) < self.distance
        };
        if line.windows(2).filter(is_short).count() <= FEW_EDGES {
            return self.add_strips(line.to_vec(), with_left, layer);
        }
        let size = edges.div_ceil(PARTS);
        for start in (0..edges - 1).step_by(size) {
            let mut part = Layer::new(Rules::of_own_rings());
            self.add_in_parts(
                &line[start..line.len().min(start + size + 2)],
                with_left,
                &mut part,
            )?;
            layer.add_region(&united(&part)?)?;
        }
        Ok(())
    }

    /// Adds the strips of a line as a feature: those on its right, and `with_left` the others too.
    fn add_strips(
        &self,
        mut line: Vec<Doubles>,
        with_left: bool,
        layer: &mut Layer,
    ) -> Result<(), Error> {
        let mut curve = Vec::new();
        let mut enclosure = self.add_right_side(&line, &mut curve)?;
        line.reverse();
        if with_left {
            enclosure += self.add_right_side(&line, &mut curve)?;
        } else {
            curve.extend(line);
        }
        layer.add_ring_enclosing(&Vec::from_iter(curve.into_iter().map(place_of)), enclosure)
    }
}

impl Surface {
    /// A [`buffer`](Self::buffer) that treats lines in some style. Their joins are round in each.
    ///
    /// With flat ends or one side, a line's buffer is what is swept by a geodesic of that length at a right angle to it,
    /// within the same tolerance. Points vanish, since they have no direction, and polygons are buffered as usual.
    ///
    /// # Errors
    /// As there, and [`Error::StripTooWide`].
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::{BufferStyle, Shape, Surface}};
    ///
    /// let track = Shape::new(Coordinates::line([LatLon::new(0.0, 150.0), LatLon::new(0.0, -150.0)]), Rules::default())?;
    /// let north = Surface::UNIT.styled_buffer(&track, 0.5, None, BufferStyle::OneSide)?;
    /// assert!((north.area() / (60_f64.to_radians() * 0.5_f64.sin()) - 1.0).abs() < 1e-3);
    /// assert!(north.centroid().unwrap().lat > 0.0);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn styled_buffer(
        &self,
        shape: &Shape,
        distance: f64,
        tolerance: Option<f64>,
        style: BufferStyle,
    ) -> Result<Region, Error> {
        if style == BufferStyle::Round {
            return self.buffer_region(shape, distance, tolerance);
        }
        let of_polygons = self.buffer_region(&shape.region.clone().into(), distance, tolerance)?;
        let (size, radius) =
            (if style == BufferStyle::OneSide { distance.abs() } else { distance }, self.radii[0]);
        if size < FINEST * radius || !shape.has_dimension[1] {
            return Ok(of_polygons);
        }
        if size > WIDEST * self.radii[1] || size > FRAC_PI_2 * radius {
            return Err(Error::StripTooWide);
        }
        let size = size.max(LEAST_WIDENING * step(Precision::DEFAULT) * radius);
        let tolerance = tolerance.unwrap_or(BUFFER_TOLERANCE * size).min(size / 4.0);
        Widening::new(shape, self, Stage::new(size, tolerance)).check_size()?;
        let error = DRAWING_SHARE * tolerance.max(FINEST * radius);
        let (offset, mut layer) =
            (Offset { surface: self, distance: size, error }, Layer::new(Rules::of_own_rings()));
        for mut line in joined_lines(shape) {
            if style == BufferStyle::OneSide && distance > 0.0 {
                line.reverse();
            }
            offset.add_in_parts(&line, style == BufferStyle::FlatEnds, &mut layer)?;
        }
        if !of_polygons.is_empty() {
            layer.add_region(&of_polygons)?;
        }
        united(&layer)
    }
}
