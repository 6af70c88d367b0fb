//! Queries for many points at once.

use super::bulk::query_order::map_in_curve_order;
use super::{Location, Triangulation, VertexId};
use crate::{SpherePoint, Word};
use alloc::vec::Vec;

impl<W: Word, V> Triangulation<W, V> {
    /// [`locate`](Self::locate) for each point, in their order.
    ///
    /// It is several times faster than single calls on scattered points, since it takes them along
    /// a curve. It runs on up to `threads` threads where `std` has any, with the same result.
    ///
    /// ```
    /// # use ratsphere::delaunay::{Location, Triangulation};
    /// let mut mesh: Triangulation = Triangulation::default();
    /// let (x, y) = (mesh.insert(&"1 0 0".parse()?)?, mesh.insert(&"0 1 0".parse()?)?);
    ///
    /// let points = ["0 1 0".parse()?, "4/5 0 3/5".parse()?];
    /// assert_eq!(mesh.locate_batch(&points, 1), [Location::Vertex(y), Location::Outside]);
    /// assert_eq!(mesh.nearest_vertex_batch(&points, 2), [Some(y), Some(x)]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn locate_batch(&self, points: &[SpherePoint<3, W>], threads: usize) -> Vec<Location> {
        let mesh = &self.arrangement.mesh;
        map_in_curve_order(points, threads, Location::Outside, |point, last| {
            mesh.location(mesh.locate_after(point, last))
        })
    }

    /// [`nearest_vertex`](Self::nearest_vertex) for each point, as in
    /// [`locate_batch`](Self::locate_batch).
    pub fn nearest_vertex_batch(
        &self,
        points: &[SpherePoint<3, W>],
        threads: usize,
    ) -> Vec<Option<VertexId>> {
        let mesh = &self.arrangement.mesh;
        map_in_curve_order(points, threads, None, |point, ()| mesh.nearest(point).map(VertexId))
    }
}
