//! The shape type, and what it keeps ready for questions.

use super::lines::Lines;
use crate::geometry::approximate;
use crate::geometry::doubles::Doubles;
use crate::lists::spans;
use crate::overlay::places::snap_vertex;
use crate::region::flat_edges::FlatEdges;
use crate::region::writing::flat_map::{follow::Spacing, line_on_map};
use crate::region::{Containment, Coordinates, Doubt, Doubts, Form, Layer, Region, Rules};
use crate::spatial::Bounds;
use crate::spatial::edge_index::{EdgeIndex, Path, Role};
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::vec::Vec;
use core::fmt;

/// A closed set of the sphere: a [`Region`], lines and points, any of them empty.
///
/// Lines keep their direction and their digits, and may cross or repeat each other. Whatever of them
/// is in the region is left out, as is a point in either. A line of one point is that point.
///
/// If a feature has only polygons that enclose nothing, it is related, measured and buffered as their
/// outline, with [`Doubt::Collapsed`]. In an overlay and as it is written, it is still empty.
///
/// `==` compares what is stored. To compare point sets, use [`Predicate::Equals`](super::Predicate::Equals).
#[derive(Clone)]
pub struct Shape {
    pub(super) region: Region,
    pub(super) lines: Lines,
    pub(super) index: EdgeIndex,
    /// The vertices of `lines` that are its boundary, in order.
    pub(super) line_boundary: Vec<u32>,
    /// It holds the region's inside too.
    pub(super) bounds: Bounds,
    pub(super) precision: Precision,
    /// Whether it has points, lines and a region.
    pub(super) has_dimension: [bool; 3],
    /// The dimension of the type to write if it is empty.
    pub(super) empty_dimension: u8,
    /// Whether its lines only stand for polygons that enclose nothing.
    pub(super) is_outline: bool,
    /// The boxes of the given edges that its repair has led through other vertices.
    pub(super) bent_edges: Vec<Bounds>,
    doubts: Doubts,
}

impl fmt::Debug for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Shape").field(&self.coordinates(Form::Sphere)).finish()
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.region == other.region && self.lines == other.lines
    }
}

/// The empty shape.
impl Default for Shape {
    fn default() -> Self {
        Region::empty().into()
    }
}

impl From<Region> for Shape {
    fn from(region: Region) -> Self {
        let precision = region.precision;
        Self::of_parts(region, Lines::default(), precision)
    }
}

impl Shape {
    /// Repairs a feature's polygons, and snaps its lines and points. A latitude up to 0.001° beyond a
    /// pole is that pole.
    ///
    /// # Errors
    /// If a coordinate is not finite or a latitude is further out, or [`Error::Antipodal`] if a line
    /// has an edge between opposite places other than the poles.
    pub fn new(mut feature: Coordinates, rules: Rules) -> Result<Self, Error> {
        let (mut doubts, empty_dimension) = (rules.review(&mut feature), feature.dimension());
        let lines = Lines::read(&feature, rules)?;
        let flat = lines.flat_edges(&feature, rules);
        let mut own = if feature.polygons.is_empty() {
            Self::of_parts(Region::empty(), lines, rules.precision).without_covered_parts()?
        } else if let Some(region) = Region::of_small_convex(&feature.polygons, rules) {
            Self::of_parts(region, lines, rules.precision).without_covered_parts()?
        } else {
            let mut layer = Layer::new(rules);
            layer.add_polygons(&feature.polygons)?;
            Self::of_layer(&layer, lines, rules.precision)?
        };
        own = own.with_lines_of(&flat);
        if own.is_empty()
            && let Some(outline) = Self::outline_of(&feature.polygons, rules)?
        {
            doubts.add_if(true, Doubt::Collapsed);
            own = Self { bent_edges: own.bent_edges, ..outline };
        }
        (own.doubts, own.empty_dimension) = (doubts, empty_dimension);
        Ok(own)
    }

    /// What the rings of some polygons pass through, if they have any vertex.
    pub(super) fn outline_of(
        polygons: &[Vec<Vec<LatLon>>],
        rules: Rules,
    ) -> Result<Option<Self>, Error> {
        let (mut layer, mut lines) = (Layer::new(rules), Lines::default());
        layer.add_polygons(polygons)?;
        let operand = &layer.operand;
        for (given, ring) in polygons.iter().flatten().zip(spans(&operand.ring_ends)) {
            let closed = ring.clone().chain(ring.clone().take(1));
            if ring.is_empty() {
                let first = Coordinates::line(&given[..given.len().min(1)]);
                lines.append(&Lines::read(&first, rules)?);
            } else {
                lines.add_vertices(
                    closed.map(|vertex| (operand.points[vertex], operand.places[vertex])),
                );
            }
        }
        if lines.is_empty() {
            return Ok(None);
        }
        let lines = Self::of_parts(Region::empty(), lines, rules.precision).dissolved_lines()?;
        let own =
            Self::of_parts(Region::empty(), lines, rules.precision).without_covered_parts()?;
        Ok(Some(Self { is_outline: true, ..own }))
    }

    /// Makes this shape the one point that [`new`](Self::new) would make. From one point to the next
    /// that allocates nothing, which is most of the cost of asking about many.
    ///
    /// # Errors
    /// If a coordinate is not finite or the latitude is beyond ±90°. The shape is then as it was.
    pub fn set_point(&mut self, place: LatLon, rules: Rules) -> Result<(), Error> {
        if self.only_place().is_none() || self.is_outline || place.lon.abs() > 180.0 {
            let point = snap_vertex(place, rules.precision)
                .and_then(|_| Self::new(Coordinates::point(place), rules));
            return point.map(|point| *self = point);
        }
        let point = snap_vertex(place, rules.precision)?;
        (self.lines.points[0], self.lines.places[0], self.index.slots[0].at) =
            (point, place, approximate(&point));
        self.bounds = Bounds::of_point(self.index.slots[0].at);
        (self.index.tree.bounds, self.precision, self.doubts) =
            (self.bounds, rules.precision, Doubts::default());
        Ok(())
    }

    /// The repair of a layer's one feature, with some lines.
    pub(super) fn of_layer(
        layer: &Layer,
        lines: Lines,
        precision: Precision,
    ) -> Result<Self, Error> {
        let (flat, layer) = (FlatEdges::of_layers(&[layer]), layer.joined_to(&[layer]));
        let (region, bent_edges) = match layer.plain_region() {
            Some((region, index)) if lines.is_empty() => {
                return Ok(Self::indexed(region.with_flat_edges(&flat), lines, precision, index));
            }
            Some((region, _)) => (region, Vec::new()),
            None => layer.traced()?,
        };
        let region = region.with_flat_edges(&flat);
        Ok(Self { bent_edges, ..Self::of_parts(region, lines, precision).without_covered_parts()? })
    }

    pub(super) fn of_parts(region: Region, lines: Lines, precision: Precision) -> Self {
        let paths: Vec<Path> =
            region.rings().map(|ring| (Role::Ring, ring)).chain(lines.paths()).collect();
        let index = EdgeIndex::new(&paths, |role, vertex| {
            if role == Role::Ring { &region.points[vertex] } else { &lines.points[vertex] }
        });
        Self::indexed(region, lines, precision, index)
    }

    fn indexed(region: Region, lines: Lines, precision: Precision, index: EdgeIndex) -> Self {
        let has_role = |role| lines.paths().any(|path| path.0 == role);
        let has_dimension = [has_role(Role::Point), has_role(Role::Line), !region.is_empty()];
        let (line_boundary, bounds, precision) =
            (lines.boundary(), index.tree.bounds, precision.max(region.precision));
        let mut own = Self {
            region,
            lines,
            index,
            line_boundary,
            bounds,
            precision,
            has_dimension,
            empty_dimension: 2,
            is_outline: false,
            bent_edges: Vec::new(),
            doubts: Doubts::default(),
        };
        own.bounds = own.with_inside(bounds);
        own
    }

    /// Extends the box of some of the rings to their inside. On a part of the sphere, a coordinate is
    /// extreme either on the boundary or at a point of an axis.
    pub(super) fn with_inside(&self, mut bounds: Bounds) -> Bounds {
        let (given, is_small) =
            (bounds, self.region.area() < core::f64::consts::TAU && bounds.is_small());
        let spans_zero = |axis: usize| given.low[axis] <= 0.0 && 0.0 <= given.high[axis];
        if self.region.is_empty() || is_small && (0..3).filter(|&axis| spans_zero(axis)).count() < 2
        {
            return bounds;
        }
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1), (axis, -1)]) {
            let surrounds = |other: usize| other == axis || spans_zero(other);
            let numerators = [0, 1, 2].map(|i| if i == axis { sign } else { 0 });
            let (at, point) = (numerators.map(|x| x as f64), SpherePoint::trusted(numerators, 1));
            // Small rings can only hold the point of an axis that passes through their box, and on its side.
            if if is_small {
                (0..3).all(surrounds) && given.centre()[axis] * at[axis] > 0.0
            } else {
                self.region_holds(at, &point)
            } {
                bounds = bounds.with(&Bounds::of_point(at));
            }
        }
        bounds
    }

    /// Whether the region has a point, given in doubles too. That is exact.
    #[inline]
    pub(super) fn region_holds(&self, at: Doubles, point: &SpherePoint) -> bool {
        if self.region.points.is_empty() {
            return self.region.is_sphere();
        }
        self.index
            .holds(at)
            .unwrap_or_else(|| self.region.locate_by_arcs(point) != Containment::Outside)
    }

    /// Its place, if it is one point and nothing else.
    #[inline]
    pub(super) fn only_place(&self) -> Option<LatLon> {
        if let ([place], false) = (&self.lines.places[..], self.has_dimension[2]) {
            Some(*place)
        } else {
            None
        }
    }

    /// Whether the vertex at a slot of a line is on the boundary of the lines.
    pub(super) fn is_line_boundary(&self, slot: usize) -> bool {
        self.line_boundary.binary_search(&self.index.slots[slot].source).is_ok()
    }

    /// The exact ends of the edge at a slot, and their degrees.
    pub(super) fn ends_of(&self, slot: usize) -> [(&SpherePoint, LatLon); 2] {
        let (points, places) = match self.index.role(slot) {
            Role::Ring => (&self.region.points, &self.region.places),
            _ => (&self.lines.points, &self.lines.places),
        };
        [slot, self.index.end_of(slot)]
            .map(|end| self.index.slots[end].source as usize)
            .map(|vertex| (&points[vertex], places[vertex]))
    }

    /// With the dimension of the type to write if it is empty.
    pub(super) fn typed(self, empty_dimension: u8) -> Self {
        Self { empty_dimension, ..self }
    }

    /// What may have been misread in its coordinates, to [warn of](crate::region::DoubtCounts).
    pub fn doubts(&self) -> Doubts {
        self.doubts
    }

    /// Its polygons.
    pub fn region(&self) -> &Region {
        &self.region
    }

    /// Its polygons, without the rest.
    pub fn into_region(self) -> Region {
        self.region
    }

    /// Whether it has no points at all.
    pub fn is_empty(&self) -> bool {
        self.dimension().is_none()
    }

    /// 2 with a region, else 1 with lines, else 0 with points.
    pub fn dimension(&self) -> Option<u8> {
        self.has_dimension.iter().rposition(|&has| has).map(|dimension| dimension as u8)
    }

    /// The number of vertices of its rings and lines, and of its points.
    pub fn vertex_count(&self) -> usize {
        self.region.vertex_count() + self.lines.points.len()
    }

    /// The degrees of each line's vertices, and of each point as a line of one.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &[LatLon]> + Clone {
        self.lines.ranges().map(|range| &self.lines.places[range])
    }

    /// The coordinates to write. Rings do not repeat their first vertex. Uncut, the whole sphere is a polygon
    /// with no ring, which `io::Geometry::from_coordinates` writes as S2 does.
    pub fn written(&self, form: Form) -> Coordinates {
        self.without_outline().coordinates(form)
    }

    /// Its coordinates in a form, also if they are only an outline.
    pub(super) fn coordinates(&self, form: Form) -> Coordinates {
        let polygons = if self.region.is_empty() { Vec::new() } else { self.region.written(form) };
        self.coordinates_with(polygons, form)
    }

    fn coordinates_with(&self, polygons: Vec<Vec<Vec<LatLon>>>, form: Form) -> Coordinates {
        let mut written = Coordinates {
            empty_dimension: Some(self.empty_dimension),
            ..Coordinates::of_polygons(polygons)
        };
        let thinned = |line| {
            if matches!(form, Form::FlatMap(_)) { self.region.flat.thinned(line) } else { line }
        };
        for path in self.paths() {
            match (path, self.region.flat.no_finer(form).map_tolerance()) {
                (&[point], _) => written.points.push(point),
                (_, None) => written.lines.push(path.to_vec()),
                (_, Some(metres)) => written
                    .lines
                    .extend(line_on_map(path, Spacing::within(metres)).into_iter().map(thinned)),
            }
        }
        written
    }

    /// What is [`written`](Self::written) of the pieces of one overlay, which then still tile on a map.
    #[doc(hidden)]
    pub fn written_together(shapes: &[&Self], form: Form) -> Vec<Coordinates> {
        let regions = Vec::from_iter(shapes.iter().map(|shape| &shape.region));
        let polygons = Region::written_together(&regions, form);
        shapes.iter().zip(polygons).map(|(shape, own)| shape.coordinates_with(own, form)).collect()
    }
}
