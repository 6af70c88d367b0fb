//! A triangulation whose fixed edges are known, but not why they are fixed.

mod adjust;
pub(crate) mod insert_edge;
mod insert_vertex;
pub(crate) mod locate;
mod nearest;
mod remove_vertex;

use crate::delaunay::storage::collinear::Collinear;
use crate::delaunay::storage::grid::{Role, Site};
use crate::delaunay::storage::links::Links;
use crate::delaunay::storage::quadtree::Quadtree;
use crate::delaunay::storage::sites::Sites;
use crate::delaunay::storage::topology::{GHOST, NONE, Topology, next};
use crate::geometry::doubles::Doubles;
use crate::{SpherePoint, Word};
use alloc::{vec, vec::Vec};

/// Either `topology` has faces or `collinear` has all vertices. Between operations, every edge that is not
/// in `links` is locally Delaunay.
#[derive(Clone)]
pub(crate) struct Mesh<W> {
    pub(crate) sites: Sites<W>,
    pub(crate) topology: Topology,
    pub(crate) collinear: Collinear,
    pub(crate) links: Links,
    /// Of all vertices. A mesh that is only being built or checked has none.
    pub(crate) quadtree: Option<Quadtree>,
    pub(crate) free_vertices: Vec<u32>,
    /// Half-edges that may not be locally Delaunay.
    pub(crate) suspects: Vec<u32>,
    /// Scratch space for the two sides of an arc being traced.
    pub(crate) sleeve: [Vec<u32>; 2],
    /// The last vertex inserted, if it still exists: the next is often close.
    pub(crate) recent: u32,
}

impl<W: Word> Mesh<W> {
    pub(crate) fn new() -> Self {
        let mut sites = Sites::new();
        sites.slots.push(Site::ABSENT);
        Self::with_sites(sites)
    }

    /// For sites whose slot 0 is the ghost's. None is connected yet.
    pub(crate) fn with_sites(sites: Sites<W>) -> Self {
        let mut topology = Topology::default();
        topology.leaving = vec![NONE; sites.slots.len()];
        let (collinear, links) = (Collinear::default(), Links::default());
        Self {
            sites,
            topology,
            collinear,
            links,
            quadtree: None,
            free_vertices: Vec::new(),
            suspects: Vec::new(),
            sleeve: Default::default(),
            recent: GHOST,
        }
    }

    /// Makes the quadtree. The vertices up to `sorted` are in Hilbert order.
    pub(crate) fn index_vertices(&mut self, sorted: u32) {
        let mut tree = Quadtree::of_sorted(&self.sites, sorted);
        let later = sorted + 1..self.sites.slots.len() as u32;
        for vertex in later.filter(|&vertex| self.sites.role(vertex) != Role::Absent) {
            tree.insert(&self.sites, vertex);
        }
        self.quadtree = Some(tree);
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.sites.slots.len() - 1 - self.free_vertices.len()
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = u32> + Clone {
        (1..self.sites.slots.len() as u32).filter(|&vertex| self.sites.role(vertex) != Role::Absent)
    }

    /// Each vertex in doubles, by its number.
    pub(crate) fn rough_vertices(&self) -> Vec<Doubles> {
        let mut rough = vec![[0.0; 3]; self.sites.slots.len()];
        self.vertices().for_each(|vertex| rough[vertex as usize] = self.sites.rough(vertex));
        rough
    }

    /// A new vertex, not yet connected.
    pub(crate) fn allocate(&mut self, point: &SpherePoint<3, W>, role: Role) -> u32 {
        let vertex = self.sites.add(point, role, &mut self.free_vertices);
        self.quadtree.iter_mut().for_each(|tree| tree.insert(&self.sites, vertex));
        self.topology.leaving.resize(self.sites.slots.len(), NONE);
        vertex
    }

    /// Frees a vertex that is not connected.
    pub(crate) fn release(&mut self, vertex: u32) {
        self.quadtree.iter_mut().for_each(|tree| tree.remove(&self.sites, vertex));
        self.sites.release(vertex);
        self.free_vertices.push(vertex);
    }

    /// Counter-clockwise, without the ghost.
    pub(crate) fn neighbours(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone {
        let in_mesh = self
            .topology
            .spokes(vertex)
            .map(|spoke| self.topology.target(spoke))
            .filter(|&other| other != GHOST);
        in_mesh.chain(self.collinear.neighbours(&self.sites, vertex).into_iter().flatten())
    }

    /// Whether an edge joins two vertices that exist.
    pub(crate) fn has_edge(&self, [a, b]: [u32; 2]) -> bool {
        if self.topology.has_faces() {
            self.topology.find_edge(a, b).is_ok()
        } else {
            self.neighbours(a).any(|other| other == b)
        }
    }

    /// Whether a link ends at the vertex.
    pub(crate) fn is_linked(&self, vertex: u32) -> bool {
        self.neighbours(vertex).any(|other| self.links.contains([vertex, other]))
    }

    /// The first half-edge of each real face.
    pub(crate) fn faces(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.topology.half_edges.len() as u32)
            .step_by(3)
            .filter(|&edge| self.topology.is_real(edge))
    }

    /// Whether the far apex is strictly inside the circle of the half-edge's face, and no link
    /// holds the edge. All four corners then lie in one cap, so the flipped faces are valid too.
    #[inline(always)]
    pub(crate) fn needs_flip(&self, edge: u32) -> bool {
        let [a, b, c] = self.topology.corners(edge);
        self.sites.in_circle([a, b, c, self.topology.apex(self.topology.twin(edge))])
            && (self.links.len() == 0 || !self.links.contains([a, b]))
    }

    /// Flips an edge, and suspects the four around it.
    pub(crate) fn flip_and_suspect(&mut self, edge: u32) {
        let twin = self.topology.twin(edge);
        self.topology.flip(edge);
        self.suspects.extend([edge, next(edge), twin, next(twin)]);
    }

    /// Lawson's flips. Each one enlarges the polyhedron, so they end. A flip renames only the
    /// edges around it, which it suspects anew, so a stale name does no harm.
    pub(crate) fn restore_delaunay(&mut self) {
        while let Some(edge) = self.suspects.pop() {
            if self.needs_flip(edge) {
                self.flip_and_suspect(edge);
            }
        }
    }

    /// Takes an owner off a link, and lets the edge go if it was the last.
    pub(crate) fn unlink(&mut self, ends: [u32; 2], owner: u32) {
        if self.links.remove(ends, owner) && self.topology.has_faces() {
            self.suspects.extend(self.topology.find_edge(ends[0], ends[1]));
            self.restore_delaunay();
        }
    }
}
