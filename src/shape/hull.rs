//! The convex hull, from the hull of the vertices' Delaunay triangulation.

use super::lines::{Lines, Vertex};
use super::{Predicate, Shape};
use crate::delaunay::Builder;
use crate::delaunay::storage::topology::GHOST;
use crate::geometry::doubles::{Doubles, cross, dot, length, minus, scaled, unit};
use crate::geometry::{approximate, orientation_sign};
use crate::lists::edges;
use crate::overlay::margins::{SNAP_SHIFT, step};
use crate::overlay::places::short_place;
use crate::region::Region;
use crate::region::layer::exact_middle_if_long;
use crate::region::reading::rules::OPPOSITE_ENDS;
use crate::sorting::sort_stably;
use crate::spatial::arcs::normal_of;
use crate::{Error, LatLon, Precision, SpherePoint, cancellation};
use alloc::{vec, vec::Vec};
use core::f64::consts::{PI, TAU};

/// The ends of the shortest arc that holds points of one great circle, if it is under half of that.
fn ends_of_arc(vertices: &[Vertex]) -> Option<[Vertex; 2]> {
    let (first, at) = (approximate(&vertices[0].0), |vertex: &Vertex| approximate(&vertex.0));
    let normals = vertices.iter().map(|vertex| normal_of([first, at(vertex)]));
    let normal: Doubles = normals.max_by(|a, b| length(*a).total_cmp(&length(*b)))?;
    let ahead = if length(normal) > 0.0 { cross(unit(normal), first) } else { normal };
    let mut angles = Vec::from_iter(vertices.iter().map(|vertex| {
        (libm::atan2(dot(ahead, minus(at(vertex), first)), dot(first, at(vertex))), *vertex)
    }));
    sort_stably(&mut angles, &|a, b| a.0.total_cmp(&b.0));
    let gaps = edges(&angles).enumerate().map(|(index, [from, to])| {
        (to.0 - from.0 + if index + 1 == angles.len() { TAU } else { 0.0 }, [to.1, from.1])
    });
    gaps.max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|widest| widest.0 > PI + OPPOSITE_ENDS)
        .map(|widest| widest.1)
}

/// The vertices of a hull's ring that stay. One in line with its neighbours is no corner, but stays unless
/// the edge without it is under 90°. The first stays if there is no corner.
fn corners_of(ring: &[Vertex]) -> Vec<Vertex> {
    let point = |index: usize| &ring[index % ring.len()].0;
    let is_corner = |index: usize| {
        orientation_sign([ring.len() - 1, 0, 1].map(|step| point(index + step))).is_ne()
    };
    let is_acute = |[a, b]: [usize; 2]| dot(approximate(point(a)), approximate(point(b))) > 0.0;
    let mut kept = vec![(0..ring.len()).find(|&index| is_corner(index)).unwrap_or(0)];
    for index in kept[0] + 1..kept[0] + ring.len() {
        let last = kept[kept.len() - 1];
        if is_corner(index)
            || ![[last, index], [index, index + 1], [last, index + 1]].into_iter().all(is_acute)
        {
            kept.push(index);
        }
    }
    kept.into_iter().map(|index| ring[index % ring.len()]).collect()
}

/// The middle of a long edge of a convex ring, moved until it is not on the edge's left. A snap can be
/// inside the hull, and would then cut into the shape.
fn moved_outside(
    middle: SpherePoint,
    [from, to]: [SpherePoint; 2],
    precision: Precision,
) -> Result<SpherePoint, Error> {
    let at = approximate(&middle);
    let shift = scaled(unit(normal_of([approximate(&from), at])), SNAP_SHIFT * step(precision));
    let (mut moved, mut target) = (middle, at);
    // Two shifts make up for both snaps.
    while orientation_sign([&from, &to, &moved]).is_gt() {
        target = minus(target, shift);
        moved = SpherePoint::snap(target, precision)?;
    }
    Ok(moved)
}

/// A line or a closed convex ring, with the middles of its long edges. The middles of the exact points keep to
/// the hull, where those of nearly opposite digits would not.
fn with_middles(path: &[Vertex], precision: Precision) -> Result<Vec<Vertex>, Error> {
    let (mut all, is_ring) = (vec![path[0]], path.len() > 2);
    for ends in path.windows(2).filter(|ends| ends[0].0 != ends[1].0) {
        let edge = [ends[0].0, ends[1].0];
        if let Some(middle) = exact_middle_if_long(edge, precision)? {
            let middle = if is_ring { moved_outside(middle, edge, precision)? } else { middle };
            all.push((middle, short_place(&middle, precision)));
        }
        all.push(ends[1]);
    }
    Ok(all)
}

impl Shape {
    /// The least convex set that holds the shape. Its corners are vertices of the shape, chosen exactly.
    ///
    /// It is a polygon, or a line or a point if the shape is no wider. If the shape lies in no
    /// hemisphere, or along half of a great circle or more, it is the whole sphere.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::Shape};
    ///
    /// let mut stations = Coordinates::default();
    /// stations.points = [(80.0, 0.0), (80.0, 120.0), (80.0, -120.0), (89.0, 7.0)].map(|(lat, lon)| LatLon::new(lat, lon)).into();
    /// assert_eq!(Shape::new(stations.clone(), Rules::default())?.convex_hull()?.vertex_count(), 3);
    /// stations.points.push(LatLon::new(-90.0, 0.0));
    /// assert!(Shape::new(stations, Rules::default())?.convex_hull()?.region().is_sphere());
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn convex_hull(&self) -> Result<Self, Error> {
        if self.vertex_count() == 0 {
            return Ok(self.clone());
        }
        let (points, places) = (
            self.region.points.iter().chain(&self.lines.points),
            self.region.places.iter().chain(&self.lines.places),
        );
        let (vertices, mut builder) =
            (Vec::from_iter(points.copied().zip(places.copied())), Builder::new(self.precision)?);
        vertices.iter().try_for_each(|vertex| builder.add_point(&vertex.0).map(drop))?;
        let (arrangement, vertex_of) = builder.build_arrangement(&mut |_| cancellation::check())?;
        let (topology, mut first_at) =
            (&arrangement.mesh.topology, vec![0; arrangement.mesh.sites.slots.len()]);
        vertex_of
            .iter()
            .enumerate()
            .rev()
            .for_each(|(index, &vertex)| first_at[vertex as usize] = index);
        if !topology.has_faces() {
            let flat = if self.region.is_empty() {
                self.line_through(&vertices)?
            } else {
                Some(self.region.clone().into())
            };
            return Ok(flat.unwrap_or_else(|| Region::sphere().into()));
        }
        if !topology.has_ghost() {
            return Ok(Region::sphere().into());
        }
        let mut ring = Vec::from_iter(
            topology.spokes(GHOST).map(|spoke| first_at[topology.target(spoke) as usize]),
        );
        let least = (0..ring.len()).min_by_key(|&index| ring[index]).unwrap_or(0);
        ring.rotate_left(least);
        ring[1..].reverse();
        let hull =
            self.hull_of(&corners_of(&Vec::from_iter(ring.into_iter().map(|own| vertices[own]))))?;
        // A region is in the hull of its vertices, or else has the whole hemisphere that is outside that.
        let inner =
            (self.region.area() > PI).then(|| hull.centroid()).flatten().map(LatLon::to_vector);
        Ok(if inner.is_some_and(|inner| self.holds_opposite_of(inner)) {
            Region::sphere().into()
        } else {
            hull
        })
    }

    /// Whether the region has the point that is opposite to a direction.
    pub(super) fn holds_opposite_of(&self, direction: Doubles) -> bool {
        let point = SpherePoint::snap(scaled(direction, -1.0), Precision::DEFAULT);
        point.is_ok_and(|point| self.region_holds(approximate(&point), &point))
    }

    fn of_path(region: Region, path: Vec<Vertex>, precision: Precision) -> Self {
        let mut lines = Lines::default();
        lines.add_vertices(path);
        Self::of_parts(region, lines, precision)
    }

    /// The line between the outermost of vertices that are along one great circle, or nearly so.
    fn line_through(&self, vertices: &[Vertex]) -> Result<Option<Self>, Error> {
        let path =
            ends_of_arc(vertices).map(|ends| with_middles(&ends, self.precision)).transpose()?;
        Ok(path.map(|path| Self::of_path(Region::empty(), path, self.precision)))
    }

    /// The shape of a convex ring: a line if that covers this shape, and else a polygon.
    fn hull_of(&self, corners: &[Vertex]) -> Result<Self, Error> {
        let has_all = |hull: &Self| {
            let label = |corner: &Vertex| hull.label_at((&corner.0, corner.1), self.precision);
            corners.iter().map(label).all(|label| label.meets_region() || label.is_on_line)
        };
        if let Some(line) = self.line_through(corners)?.filter(has_all)
            && line.is(Predicate::Covers, self)?
        {
            return Ok(line);
        }
        let closed = with_middles(&[corners, &corners[..1]].concat(), self.precision)?;
        let region = Region::of_convex_ring(&closed[..closed.len() - 1], self.precision)?;
        if region.points.iter().eq(closed[..closed.len() - 1].iter().map(|vertex| &vertex.0)) {
            return Ok(region.into());
        }
        // No region has a tip of under 3 µm, so that stays as a line.
        Self::of_path(region, closed, self.precision).without_covered_parts()
    }
}
