//! Making an edge between two vertices, if nothing fixed is in the way.

use super::Mesh;
use crate::Word;
use crate::delaunay::storage::topology::{GHOST, next, previous};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// What lies on the arc between two vertices.
#[derive(Clone, Copy)]
pub(crate) enum Obstacle {
    Vertex(u32),
    /// A half-edge of the link.
    Link(u32),
}

/// What is across a side of the sleeve, the union of the faces that the arc passes through.
#[derive(Clone, Copy)]
enum Across {
    HalfEdge(u32),
    /// The sleeve itself, at the side of this index.
    Side(usize),
}

impl<W: Word> Mesh<W> {
    /// Makes an edge between two vertices that are not opposite, and links it to an owner.
    pub(crate) fn link(&mut self, ends @ [from, to]: [u32; 2], owner: u32) -> Result<(), Obstacle> {
        if !self.topology.has_faces() {
            if let Some(vertex) =
                self.collinear.step(&self.sites, from, to).filter(|&vertex| vertex != to)
            {
                return Err(Obstacle::Vertex(vertex));
            }
        } else if let Err(start) = self.topology.find_edge(from, to) {
            let mut sides = core::mem::take(&mut self.sleeve);
            let traced = self.trace(start, from ^ to ^ start, &mut sides);
            match traced {
                // Two faces: the arc is their other diagonal.
                Ok(2) if sides[0].len() == 4 => self.flip_and_suspect(next(sides[0][0])),
                Ok(turn) => self.refill(&sides[0], turn),
                Err(_) => {}
            }
            self.sleeve = sides;
            traced?;
        }
        self.links.add(ends, owner);
        self.restore_delaunay();
        Ok(())
    }

    /// Leaves the sleeve's sides in `right`, counter-clockwise from `from`, and returns how many
    /// come before `to`.
    fn trace(
        &self,
        from: u32,
        to: u32,
        [right, left]: &mut [Vec<u32>; 2],
    ) -> Result<usize, Obstacle> {
        let (topology, sites) = (&self.topology, &self.sites);
        let circle = sites.great_circle([from, to]);
        let side = |vertex: u32| circle.side(vertex);
        // A face holds the arc if its first spoke is not left of it, and its second not right.
        let mut spoke = topology.leaving[from as usize];
        let side_of_spoke =
            |spoke: u32| Some(topology.target(spoke)).filter(|&vertex| vertex != GHOST).map(side);
        let mut first = side_of_spoke(spoke);
        loop {
            let second = side_of_spoke(topology.rotated(spoke));
            match (first, second) {
                (Some(Ordering::Less), Some(Ordering::Greater)) => break,
                (Some(Ordering::Equal), Some(Ordering::Greater)) => {
                    return Err(Obstacle::Vertex(topology.target(spoke)));
                }
                (Some(Ordering::Less), Some(Ordering::Equal)) => {
                    return Err(Obstacle::Vertex(topology.apex(spoke)));
                }
                _ => (spoke, first) = (topology.rotated(spoke), second),
            }
            assert!(
                spoke != topology.leaving[from as usize],
                "the hull is convex, so it holds the arc"
            );
        }
        right.clear();
        left.clear();
        right.push(spoke);
        left.push(previous(spoke));
        let mut crossed = next(spoke);
        loop {
            let ends = [topology.origin(crossed), topology.target(crossed)];
            if self.links.contains(ends) {
                return Err(Obstacle::Link(crossed));
            }
            let entry = topology.twin(crossed);
            let apex = topology.apex(entry);
            if apex == to {
                right.push(next(entry));
                left.push(previous(entry));
                let turn = right.len();
                right.extend(left.iter().rev());
                return Ok(turn);
            }
            crossed = match side(apex) {
                Ordering::Equal => return Err(Obstacle::Vertex(apex)),
                Ordering::Less => {
                    right.push(next(entry));
                    previous(entry)
                }
                Ordering::Greater => {
                    left.push(previous(entry));
                    next(entry)
                }
            };
        }
    }

    /// Fills each half of the sleeve anew. A half lies in a hemisphere and all of it is visible
    /// from the arc, so cutting off each convex corner as it comes triangulates it.
    fn refill(&mut self, sides: &[u32], turn: usize) {
        let topology = &mut self.topology;
        let mut corners: Vec<u32> = sides.iter().map(|&side| topology.origin(side)).collect();
        corners.push(corners[0]);
        let mut across: Vec<Across> =
            sides.iter().map(|&side| Across::HalfEdge(topology.twin(side))).collect();
        // The freed sides carry their index, so that a side facing another finds it.
        for (index, &side) in sides.iter().enumerate() {
            if topology.origin(side) != GHOST {
                topology.free_face(side);
            }
            topology.half_edges[side as usize].twin = index as u32;
        }
        for slot in &mut across {
            if let Across::HalfEdge(edge) = *slot
                && topology.origin(edge) == GHOST
            {
                *slot = Across::Side(topology.twin(edge) as usize);
            }
        }
        let mut open: Vec<usize> = Vec::with_capacity(sides.len());
        let bases = [0..turn, turn..sides.len()].map(|half| {
            open.clear();
            for index in half.clone() {
                open.push(index);
                while let [.., first, second] = open[..]
                    && self.sites.turn(corners[first], corners[second], corners[index + 1]).is_gt()
                {
                    let face =
                        topology.add_face([corners[first], corners[second], corners[index + 1]]);
                    for (edge, side) in [(face, first), (face + 1, second)] {
                        match across[side] {
                            Across::HalfEdge(other) => topology.join(edge, other),
                            Across::Side(other) => across[other] = Across::HalfEdge(edge),
                        }
                    }
                    across[first] = Across::HalfEdge(face + 2);
                    self.suspects.extend([face, face + 1]);
                    open.pop();
                }
            }
            across[half.start]
        });
        if let [Across::HalfEdge(right), Across::HalfEdge(left)] = bases {
            topology.join(right, left);
        }
    }
}
