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

use crate::Word;
use crate::delaunay::mesh::Mesh;
use crate::delaunay::storage::grid::{Site, chart_in_circle, chart_turns};
use crate::delaunay::storage::topology::{HalfEdge, next, previous};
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

fn are_in_chart([a, b, c]: [Site; 3], chart: u8) -> bool {
    (a.chart ^ chart) | (b.chart ^ chart) | (c.chart ^ chart) == 0
}

impl<W: Word> Mesh<W> {
    /// A face whose circle holds the site, found as if edges were straight in the chart.
    #[inline(always)]
    fn face_in_conflict(&self, mut edge: u32, site: Site) -> Option<usize> {
        let (faces, sites) = (self.topology.half_edges.as_chunks::<3>().0, &self.sites.slots[..]);
        for _ in 0..LIMIT {
            let [first, second, third] = faces[edge as usize / 3];
            let corners @ [a, b, c] = [
                sites[first.origin as usize],
                sites[second.origin as usize],
                sites[third.origin as usize],
            ];
            if !are_in_chart(corners, site.chart) {
                break;
            }
            let turns = chart_turns(a, b, c, site);
            if turns[0] | turns[1] | turns[2] >= 0 {
                return chart_in_circle(a, b, c, site).is_gt().then_some(edge as usize / 3);
            }
            let other = select_unpredictable(turns[1] < 0, second.twin, third.twin);
            edge = select_unpredictable(turns[0] < 0, first.twin, other);
        }
        None
    }

    /// Fills in the cavity about a face, and returns the length of its rim.
    #[inline(always)]
    fn find_cavity(&self, face: usize, site: Site, cavity: &mut Cavity) -> Option<usize> {
        let (edges, sites) = (&self.topology.half_edges[..], &self.sites.slots[..]);
        let Cavity { queue, faces, rim } = cavity;
        (0..3).for_each(|side| queue[side] = edges[3 * face + side].twin);
        faces[0] = 3 * face as u32;
        let (mut tested, mut found) = (0_u8, 1_u8);
        // Each face found adds two to the queue, and each other face tested adds one to the rim.
        while tested <= 2 * found {
            let (edge, end) = (queue[usize::from(tested)], 2 * found + 1);
            let [entry, right, left] =
                [edges[edge as usize], edges[next(edge) as usize], edges[previous(edge) as usize]];
            let corners @ [a, b, c] = [
                sites[entry.origin as usize],
                sites[right.origin as usize],
                sites[left.origin as usize],
            ];
            if !are_in_chart(corners, site.chart) || end > LIMIT {
                return None;
            }
            (queue[usize::from(end)], queue[usize::from(end + 1)]) = (right.twin, left.twin);
            faces[usize::from(found)] = edge - edge % 3;
            rim[usize::from(tested + 1 - found)] = [edge, entry.origin, right.origin];
            found += u8::from(chart_in_circle(a, b, c, site).is_gt());
            tested += 1;
        }
        Some(usize::from(found) + 2)
    }

    /// Connects a vertex, looking from the face of `start`, or returns `false`.
    #[inline(never)]
    pub(crate) fn connect_in_chart(
        &mut self,
        vertex: u32,
        start: u32,
        cavity: &mut Cavity,
    ) -> bool {
        let site = self.sites.slots[vertex as usize];
        let face = site.is_on_grid().then(|| self.face_in_conflict(start, site)).flatten();
        let Some(count) = face.and_then(|face| self.find_cavity(face, site, cavity)) else {
            return false;
        };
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
