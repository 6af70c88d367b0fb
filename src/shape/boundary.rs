//! A shape's boundary, and a place that is well off it.

use super::Shape;
use super::edge_search::distance_to_edges;
use super::lines::Lines;
use crate::geometry::approximate;
use crate::geometry::doubles::{Doubles, cross, dot, length, minus, plus, scaled, unit};
use crate::overlay::places::snap_vertex;
use crate::sorting::sort_stably;
use crate::spatial::edge_index::Role;
use crate::{Error, LatLon, Precision};
use alloc::vec::Vec;

/// A proposal: the centroid will do if its distance from the rings is this share of the area over the perimeter. The
/// widest disc in a convex polygon has a radius of once to twice that quotient.
const CLEAR_SHARE: f64 = 0.75;

/// A proposal: otherwise so many of the largest triangles are tried.
const TRIED_TRIANGLES: usize = 32;

/// The centre of the circle in a triangle.
fn incentre([a, b, c]: [Doubles; 3]) -> Doubles {
    let weighted = |corner, from, to| scaled(corner, length(minus(to, from)));
    unit(plus(plus(weighted(a, b, c), weighted(b, c, a)), weighted(c, a, b)))
}

impl Shape {
    /// The rings of its region as closed lines, with the inside on their left, and the points at which an odd number
    /// of its lines end. Points have no boundary, and a cut along the antimeridian is no part of one.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::{Predicate, Shape}};
    ///
    /// let corners = [(0.0, 179.0), (3.0, 180.0), (0.0, -179.0), (2.9, 180.0)].map(|(lat, lon)| LatLon::new(lat, lon));
    /// let arrow = Shape::new(Coordinates::polygon([corners]), Rules::default())?;
    /// assert!(arrow.boundary()?.vertex_count() == 5 && arrow.boundary()?.boundary()?.is_empty());
    ///
    /// let inner = Shape::new(Coordinates::point(arrow.point_on_surface()?.unwrap()), Rules::default())?;
    /// assert!(inner.is(Predicate::Within, &arrow)?);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn boundary(&self) -> Result<Self, Error> {
        let (own, mut lines) = (self.without_outline(), Lines::default());
        for ring in own.region.rings() {
            let closed = ring.clone().chain([ring.start]);
            lines.add_vertices(
                closed.map(|vertex| (own.region.points[vertex], own.region.places[vertex])),
            );
        }
        for &end in &own.line_boundary {
            lines.add_path(&own.lines, end as usize..end as usize + 1);
        }
        let boundary = own.with_only(lines.without_repeated_points());
        let boundary = boundary.without_covered_parts()?.made_of([&own; 2]);
        Ok(boundary.typed(self.type_dimension().saturating_sub(1)))
    }

    /// A place that is well inside its region: the centroid if that is, and else one in a wide part. Without a region,
    /// it is the vertex nearest to the centroid, and not the end of a line if there is another. An empty shape has none.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    pub fn point_on_surface(&self) -> Result<Option<LatLon>, Error> {
        let centroid = self.centroid();
        if self.region.is_empty() {
            return Ok(self.middle_vertex(centroid.unwrap_or_default().to_vector()));
        }
        if self.region.is_sphere() {
            return Ok(Some(LatLon::default()));
        }
        let clearance = |at: Doubles| distance_to_edges(&self.index, at);
        if let Some(centroid) = centroid {
            let point = snap_vertex(centroid, Precision::DEFAULT)?;
            let (at, least) =
                (approximate(&point), CLEAR_SHARE * self.region.area() / self.region.perimeter());
            if clearance(at) > least.min(1.0) && self.region_holds(at, &point) {
                return Ok(Some(centroid));
            }
        }
        let triangles = self.region.constrained_triangles(false)?;
        let corners = |face: &[u32; 3]| face.map(|corner| triangles.points[corner as usize]);
        let sized = |[a, b, c]: [Doubles; 3]| (length(cross(minus(b, a), minus(c, a))), [a, b, c]);
        let mut faces = Vec::from_iter(triangles.faces.iter().map(corners).map(sized));
        sort_stably(&mut faces, &|a, b| b.0.total_cmp(&a.0));
        let centres = faces.iter().take(TRIED_TRIANGLES).map(|face| incentre(face.1));
        let best = centres.map(|at| (clearance(at), at)).max_by(|a, b| a.0.total_cmp(&b.0));
        Ok(best.map(|best| LatLon::of_vector(best.1)))
    }

    fn middle_vertex(&self, centre: Doubles) -> Option<LatLon> {
        let vertices = self.lines.paths().flat_map(|(role, path)| {
            let inner = path.start + 1..path.end - 1;
            path.map(move |vertex| {
                (u8::from(role == Role::Line) + u8::from(inner.contains(&vertex)), vertex)
            })
        });
        let ranked = vertices.map(|(rank, vertex)| {
            let offset = minus(self.lines.places[vertex].to_vector(), centre);
            (rank, dot(offset, offset), self.lines.places[vertex])
        });
        ranked.min_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1))).map(|best| best.2)
    }
}
