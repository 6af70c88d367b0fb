//! The quick insertion of a bulk build, for a vertex whose surroundings are all in its chart.
//!
//! It finds the faces whose circles hold the vertex, and replaces them by a fan (Bowyer and Watson).
//! Any such face will do to start from: if the vertex is beyond one of its edges, the face across
//! that edge is one too, as the edge is locally Delaunay. Their union is therefore a star about the
//! vertex, with no vertex inside, and a search meets each face of it once.
//!
//! ```text
//!      a-------b             a-------b
//!     / \     / \           / \     / \     The circles of three faces hold the vertex v.
//!    /   \ v /   \    =>   /   \   /   \    They go, their rim stays, and each of its five
//!   e     \ /     c       e------v------c   edges gets a face with v.
//!    \     |     /         \     |     /
//!     `----d----'           `----d----'
//! ```
//!
//! That fails at a fixed edge, so there must be no links. On meeting the ghost or another chart the
//! search gives up, with nothing changed. It has no branch on a predicate, so that the processor
//! overlaps the tests; that is the gain over flips.

use super::insertion_order::{after_in_round, before_in_round};
use crate::Word;
use crate::delaunay::mesh::Mesh;
use crate::delaunay::storage::fine_grid::{Fine, fine_in_circle, fine_turns};
use crate::delaunay::storage::grid::{Site, chart_in_circle, chart_turns};
use crate::delaunay::storage::sites::Sites;
use crate::delaunay::storage::topology::{GHOST, HalfEdge, NONE, next, previous};
use core::hint::select_unpredictable;

/// The most faces to walk through, and to test. With it, a byte indexes the arrays.
const LIMIT: u8 = 250;

/// Scratch space.
pub(crate) struct Cavity {
    /// Half-edges by which to enter the faces to test.
    queue: [u32; 256],
    /// The first half-edge of each face to replace.
    faces: [u32; 256],
    /// Each half-edge that faces the cavity, with its origin and target.
    rim: [[u32; 3]; 256],
}

impl Cavity {
    pub(crate) fn new() -> Self {
        Self { queue: [0; 256], faces: [0; 256], rim: [[0; 3]; 256] }
    }
}

/// The coordinates on one of the two grids.
trait ChartPoint: Copy {
    fn of<W>(sites: &Sites<W>, vertex: u32) -> Self;
    /// For each side of a triangle, whether it has this point to its right in the chart's plane.
    fn is_beyond(self, corners: [Self; 3]) -> [bool; 3];
    fn is_in_circle(self, corners: [Self; 3]) -> bool;
}

impl ChartPoint for Site {
    #[inline(always)]
    fn of<W>(sites: &Sites<W>, vertex: u32) -> Self {
        sites.slots.as_slice()[vertex as usize]
    }

    #[inline(always)]
    fn is_beyond(self, [a, b, c]: [Self; 3]) -> [bool; 3] {
        let [first, second, third] = chart_turns(a, b, c, self);
        [first < 0, second < 0, third < 0]
    }

    #[inline(always)]
    fn is_in_circle(self, [a, b, c]: [Self; 3]) -> bool {
        chart_in_circle(a, b, c, self).is_gt()
    }
}

impl ChartPoint for Fine {
    #[inline(always)]
    fn of<W>(sites: &Sites<W>, vertex: u32) -> Self {
        sites.fine[vertex as usize]
    }

    #[inline(always)]
    fn is_beyond(self, [a, b, c]: [Self; 3]) -> [bool; 3] {
        fine_turns(a, b, c, self).map(|turn| turn < 0.0)
    }

    #[inline(always)]
    fn is_in_circle(self, [a, b, c]: [Self; 3]) -> bool {
        fine_in_circle(a, b, c, self)
    }
}

impl<W: Word> Mesh<W> {
    /// The origins of three half-edges, if they are all in this chart.
    #[inline(always)]
    fn corners_in<P: ChartPoint>(&self, chart: u8, [a, b, c]: [HalfEdge; 3]) -> Option<[P; 3]> {
        // A build for small code would inline neither closures nor the indexing of a `Vec`.
        let (sites, slots) = (&self.sites, self.sites.slots.as_slice());
        let differences = (slots[a.origin as usize].chart ^ chart)
            | (slots[b.origin as usize].chart ^ chart)
            | (slots[c.origin as usize].chart ^ chart);
        if differences != 0 {
            return None;
        }
        Some([P::of(sites, a.origin), P::of(sites, b.origin), P::of(sites, c.origin)])
    }

    /// A face whose circle holds the point, found as if edges were straight in the chart.
    #[inline(always)]
    fn face_in_conflict<P: ChartPoint>(&self, mut edge: u32, chart: u8, point: P) -> Option<usize> {
        let faces = self.topology.half_edges.as_chunks::<3>().0;
        for _ in 0..LIMIT {
            let sides @ [first, second, third] = faces[edge as usize / 3];
            let corners = self.corners_in(chart, sides)?;
            let beyond = point.is_beyond(corners);
            if !(beyond[0] | beyond[1] | beyond[2]) {
                return point.is_in_circle(corners).then_some(edge as usize / 3);
            }
            let other = select_unpredictable(beyond[1], second.twin, third.twin);
            edge = select_unpredictable(beyond[0], first.twin, other);
        }
        None
    }

    /// Fills in the cavity of a vertex, and returns the length of its rim.
    #[inline(always)]
    fn find_cavity<P: ChartPoint>(
        &self,
        vertex: u32,
        start: u32,
        cavity: &mut Cavity,
    ) -> Option<usize> {
        let site = Some(self.sites.slots[vertex as usize]).filter(|site| site.is_on_grid())?;
        let point = P::of(&self.sites, vertex);
        let face = self.face_in_conflict(start, site.chart, point)?;
        let (edges, Cavity { queue, faces, rim }) = (&self.topology.half_edges[..], cavity);
        for side in 0..3 {
            queue[side] = edges[3 * face + side].twin;
        }
        faces[0] = 3 * face as u32;
        let (mut tested, mut found) = (0_u8, 1_u8);
        // Each face found adds two to the queue, and each other face tested adds one to the rim.
        while tested <= 2 * found {
            let (edge, end) = (queue[usize::from(tested)], 2 * found + 1);
            let sides @ [entry, right, left] =
                [edges[edge as usize], edges[next(edge) as usize], edges[previous(edge) as usize]];
            let corners = self.corners_in(site.chart, sides).filter(|_| end <= LIMIT)?;
            (queue[usize::from(end)], queue[usize::from(end + 1)]) = (right.twin, left.twin);
            faces[usize::from(found)] = edge - edge % 3;
            rim[usize::from(tested + 1 - found)] = [edge, entry.origin, right.origin];
            found += u8::from(point.is_in_circle(corners));
            tested += 1;
        }
        Some(usize::from(found) + 2)
    }

    /// A half-edge at the nearer of a vertex's two connected neighbours on the curve. Where the
    /// curve jumps between lines of points, a walk from the other would cross many thin faces.
    #[inline(always)]
    pub(crate) fn start_of_walk(&self, vertex: u32) -> Option<u32> {
        let site = self.sites.coarse(vertex);
        let rated = |near: u32| match self.topology.leaving.get(near as usize) {
            Some(&edge) if edge != NONE && near != GHOST => {
                let other = self.sites.coarse(near);
                let [x, y] = other.minus(site);
                (select_unpredictable(other.chart == site.chart, x * x + y * y, i64::MAX - 1), edge)
            }
            _ => (i64::MAX, NONE),
        };
        let (before, after) = (rated(before_in_round(vertex)), rated(after_in_round(vertex)));
        Some(select_unpredictable(after.0 < before.0 / 4, after.1, before.1))
            .filter(|&edge| edge != NONE)
    }

    /// Connects a vertex, looking from the face of `start`, or returns `false`.
    #[inline(never)]
    pub(crate) fn connect_in_chart(
        &mut self,
        vertex: u32,
        start: u32,
        cavity: &mut Cavity,
    ) -> bool {
        let count = if self.sites.has_fine() {
            self.find_cavity::<Fine>(vertex, start, cavity)
        } else {
            self.find_cavity::<Site>(vertex, start, cavity)
        };
        let Some(count) = count else { return false };
        for slot in &mut cavity.faces[count - 2..count] {
            *slot = self.topology.add_face([vertex; 3]);
        }
        let (edges, leaving) = (&mut self.topology.half_edges[..], &mut self.topology.leaving[..]);
        let fan = cavity.faces[..count].iter().zip(&cavity.rim);
        for (&face, &[outer, _, from]) in fan.clone() {
            edges[face as usize] = HalfEdge { origin: from, twin: outer };
            edges[outer as usize].twin = face;
            leaving[from as usize] = face;
        }
        for (&face, &[_, to, _]) in fan {
            let following = leaving[to as usize] + 2;
            edges[face as usize + 1] = HalfEdge { origin: to, twin: following };
            edges[following as usize] = HalfEdge { origin: vertex, twin: face + 1 };
        }
        self.recent = vertex;
        true
    }
}
