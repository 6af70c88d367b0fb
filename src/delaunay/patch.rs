//! A part of a coarse mesh, cut out so that one thread can fill it on its own.
//!
//! A patch has a range of vertices, and the coarse faces whose corners are all in that range.
//! Patches therefore share no vertex. Beyond each edge of its rim is a ghost's face, which ends a
//! walk and stops the flips. A point that is not inside one of its faces is left for later.

use super::cavity::Cavity;
use super::grid::Site;
use super::locate::Place;
use super::mesh::{GHOST, HalfEdge, Mesh, NONE};
use super::rounds::{before_in_round, in_rounds};
use super::sites::Sites;
use super::surface::Surface;
use crate::Word;
use alloc::vec::Vec;
use core::ops::Range;

/// Its half-edges are those of the coarse faces, then those of the ghost's, then new ones.
pub(super) struct Patch<W> {
    surface: Surface<W>,
    /// Vertex v here is v + `offset` in the whole mesh.
    offset: u32,
    /// The first half-edge of each coarse face in the whole mesh, rising.
    faces: Vec<u32>,
    /// The half-edge of the whole mesh that each ghost's face stands for.
    rim: Vec<u32>,
}

impl<W: Word> Patch<W> {
    /// All vertices are on the grid.
    pub(super) fn cut(whole: &Surface<W>, vertices: Range<u32>, faces: Vec<u32>) -> Self {
        let (offset, mut sites, mut rim) = (vertices.start - 1, Sites::new(), Vec::new());
        sites.slots = whole.sites.slots[offset as usize..vertices.end as usize].to_vec();
        sites.slots[GHOST as usize] = Site::ABSENT;
        let mut surface = Surface::with_sites(sites);
        let mesh = &mut surface.mesh;
        mesh.half_edges.reserve_exact(6 * vertices.len() + 12 * faces.len());
        for &face in &faces {
            mesh.add_face(whole.mesh.corners(face).map(|corner| corner - offset));
        }
        for edge in 0..3 * faces.len() as u32 {
            let outer = whole.mesh.twin(faces[edge as usize / 3] + edge % 3);
            let twin = if let Ok(face) = faces.binary_search(&(outer - outer % 3)) {
                3 * face as u32 + outer % 3
            } else {
                // Not by `add_face`: no vertex may keep one of these half-edges.
                let corners = [mesh.target(edge), mesh.origin(edge), GHOST];
                mesh.half_edges.extend(corners.map(|origin| HalfEdge { origin, twin: NONE }));
                rim.push(outer);
                mesh.half_edges.len() as u32 - 3
            };
            mesh.join(edge, twin);
        }
        Self { surface, offset, faces, rim }
    }

    /// Connects the vertices between the coarse ones, which are the multiples of `stride`. One of the
    /// first face may be connected already, and is then inside no face.
    pub(super) fn fill(mut self, stride: u32) -> Self {
        let (surface, mut cavity) = (&mut self.surface, Cavity::new());
        for vertex in in_rounds(surface.vertex_count() as u32) {
            let coarse = vertex & !(stride - 1);
            let edge_at = |near: u32| {
                surface.mesh.leaving.get(near as usize).copied().filter(|&edge| edge != NONE)
            };
            if coarse != vertex
                && let Some(start) = edge_at(before_in_round(vertex))
                    .or_else(|| edge_at(coarse))
                    .or_else(|| edge_at(coarse + stride))
                && !surface.connect_in_chart(vertex, start, &mut cavity)
                && let Place::Face(edge) = surface.walk(start, surface.sites.probe(vertex))
            {
                surface.connect_in_face(vertex, edge);
            }
        }
        self
    }

    /// Puts the faces back. Only the edges of the rim, which become suspects, can be wrong.
    pub(super) fn paste(self, mesh: &mut Mesh, suspects: &mut Vec<u32>) {
        let Self { surface: Surface { mesh: own, .. }, offset, faces, rim } = self;
        let (first_ghost, first_new) = (3 * faces.len(), 3 * (faces.len() + rim.len()));
        let end = mesh.half_edges.len();
        let renamed = |edge: u32| match edge as usize {
            new if new >= first_new => (end + new - first_new) as u32,
            ghost if ghost >= first_ghost => rim[(ghost - first_ghost) / 3],
            coarse => faces[coarse / 3] + edge % 3,
        };
        let moved =
            |edge: &HalfEdge| HalfEdge { origin: edge.origin + offset, twin: renamed(edge.twin) };
        mesh.half_edges.extend(own.half_edges[first_new..].iter().map(moved));
        for (edge, number) in own.half_edges[..first_ghost].iter().zip(0..) {
            mesh.half_edges[renamed(number) as usize] = moved(edge);
        }
        for (&outer, ghost) in rim.iter().zip(own.half_edges[first_ghost..].iter().step_by(3)) {
            mesh.half_edges[outer as usize].twin = renamed(ghost.twin);
        }
        for (whole, &edge) in mesh.leaving[offset as usize..].iter_mut().zip(&own.leaving) {
            if edge != NONE {
                *whole = renamed(edge);
            }
        }
        suspects.extend_from_slice(&rim);
    }
}
