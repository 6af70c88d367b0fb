//! Splitting the pieces of the boundary and of kept lines.

use super::{Kind, LEAST_DISTANCE, Piece, Refiner};
use crate::SpherePoint;
use crate::geometry::doubles::{dot, minus, scaled};
use crate::meshing::MeshError;
use crate::meshing::shape::{corner_angle, left_of, snap};
use crate::overlay::margins::SEPARATION;
use crate::spatial::arcs::{angle_between, distance_to_arc, point_at};
use crate::word::{power_of_two, sqrt};
use alloc::vec::Vec;

/// A vertex this near a link is taken to be on it. It is four steps of the grid.
const TOUCHING: f64 = power_of_two(-29);

/// A snap can cross another link that runs beside its own. It does not if it is first moved 1.5 steps the other way.
const SIDESTEP: f64 = 1.5 * power_of_two(-31);

/// Below 75°, the legs of a corner are split at equal distances from it.
const ACUTE: f64 = 1.31;

/// The spacings along a link are summed at so many points.
const SAMPLES: usize = 8;

impl Refiner<'_> {
    /// A link's ends in the order of its segment, and its piece.
    fn directed(&self, [a, b]: [u32; 2]) -> Option<([u32; 2], Piece)> {
        self.piece([a, b]).map(|piece| (if piece.from == a { [a, b] } else { [b, a] }, piece))
    }

    /// Leads links through the vertices that are on them but for snapping, such as the end of a
    /// kept line on the boundary. No triangle could fit between the two.
    pub(super) fn join_touching(&mut self) {
        let mut waiting = Vec::from_iter(self.mesh.links.iter());
        // Each link takes a vertex at most once, and this bounds the work where many are crowded.
        let mut budget = 4 * (waiting.len() + self.vertices.len());
        while let Some(link) = waiting.pop().filter(|_| budget > 0) {
            budget -= 1;
            let Some((ends @ [a, b], piece)) = self.directed(link) else { continue };
            let (topology, is_boundary) = (&self.mesh.topology, self.segment(piece).line.is_none());
            let Ok(edge) = topology.find_edge(a, b) else { continue };
            let touches = |&apex: &u32| {
                let (at, arc) = (self.at(apex), [self.at(a), self.at(b)]);
                let is_between = dot(minus(arc[0], at), minus(arc[1], at)) < 0.0;
                let is_new = !is_boundary || self.kind(apex) != Kind::Boundary;
                is_new && is_between && distance_to_arc(at, arc) < TOUCHING
            };
            let apexes = [edge, topology.twin(edge)].map(|side| topology.apex(side));
            let Some(apex) = apexes.into_iter().find(touches) else { continue };
            if is_boundary {
                self.vertices[apex as usize].kind = Kind::Boundary;
            }
            for half in [[a, apex], [apex, b]] {
                // Where a kept line runs along the boundary, the boundary has the link.
                match self.mesh.links.owners(half).first() {
                    Some(_) if !is_boundary => continue,
                    Some(&owner) => _ = self.mesh.links.remove(half, owner),
                    None => {}
                }
                self.mesh.links.add(half, self.pieces.len() as u32);
                self.pieces.push(Piece { segment: self.segments.len() as u32, from: half[0] });
                self.segments.push(super::Segment { ends: half, ..self.segment(piece) });
                waiting.push(half);
            }
            self.mesh.unlink(ends, self.mesh.links.owners(ends)[0]);
        }
    }

    pub(super) fn mark_acute_corners(&mut self) {
        for vertex in Vec::from_iter(self.mesh.vertices()) {
            let topology = &self.mesh.topology;
            let is_link = |&spoke: &u32| self.piece(self.ends(spoke)).is_some();
            let links = Vec::from_iter(topology.spokes(vertex).filter(is_link));
            let is_acute = |(&first, &second): (&u32, &u32)| {
                let [from, to] = [first, second].map(|spoke| self.at(topology.target(spoke)));
                first != second
                    && corner_angle(self.at(vertex), from, to) < ACUTE
                    && self.is_inside(first)
            };
            let is_acute = links.iter().zip(links.iter().cycle().skip(1)).any(is_acute);
            self.vertices[vertex as usize].is_acute = is_acute;
        }
    }

    /// Splits a link at a share of its length. Beside an acute corner it takes a power of two of
    /// spacings from there instead, or else the two legs could split each other for ever.
    pub(super) fn split(&mut self, link: [u32; 2], share: f64) -> Result<Option<u32>, MeshError> {
        let Some((ends @ [a, b], piece)) = self.directed(link) else { return Ok(None) };
        let length = angle_between([self.at(link[0]), self.at(link[1])]);
        if length < 3.0 * LEAST_DISTANCE {
            return Ok(None);
        }
        let target =
            match [[a, b], [b, a]].into_iter().find(|e| self.vertices[e[0] as usize].is_acute) {
                Some([corner, other]) => {
                    let unit = self.spacing([corner]);
                    let shell = f64::from_bits((length / unit / 1.5).to_bits() & 0x7ff << 52);
                    point_at([self.at(corner), self.at(other)], shell * unit)
                }
                None => point_at([self.at(link[0]), self.at(link[1])], share * length),
            };
        // Onto the segment's own circle, so that the errors of snapping do not add up.
        let segment = self.segment(piece);
        let normal = left_of(self.at(segment.ends[0]), self.at(segment.ends[1]));
        let height = dot(normal, minus(target, self.at(segment.ends[0])));
        for offset in [0.0, SIDESTEP, -SIDESTEP] {
            let point = snap(minus(target, scaled(normal, height - offset)))?;
            if let Some(vertex) = self.bend_through(ends, piece, &point)? {
                return Ok(Some(vertex));
            }
        }
        Ok(None)
    }

    /// Leads a link through a new vertex, unless something is in the way or a face would be flat.
    fn bend_through(
        &mut self,
        ends @ [a, b]: [u32; 2],
        piece: Piece,
        point: &SpherePoint,
    ) -> Result<Option<u32>, MeshError> {
        let segment = self.segment(piece);
        self.make_room()?;
        let owners = [self.mesh.links.owners(ends)[0], self.pieces.len() as u32];
        let Some(vertex) = self.mesh.bend_link(ends, point, owners) else { return Ok(None) };
        self.pieces.push(Piece { from: vertex, ..piece });
        self.record(vertex, if segment.line.is_some() { Kind::Kept } else { Kind::Boundary });
        if !self.has_flat_face(vertex) {
            return Ok(Some(vertex));
        }
        self.mesh.unlink([a, vertex], owners[0]);
        self.mesh.unlink([vertex, b], owners[1]);
        self.remove(vertex);
        let restored = self.mesh.link(ends, owners[0]);
        debug_assert!(restored.is_ok(), "nothing crossed the link before it was split");
        Ok(None)
    }

    /// Whether an inside face at a vertex is so flat that its doubles could turn over. Between the legs of a very
    /// sharp corner, snapping can put a vertex of one leg on a link of the other.
    fn has_flat_face(&self, vertex: u32) -> bool {
        let is_flat = |&spoke: &u32| {
            let face = self.triangle(spoke);
            2.0 * face.area() < SEPARATION * sqrt(face.squares.into_iter().fold(0.0, f64::max))
        };
        self.mesh.topology.spokes(vertex).filter(is_flat).any(|spoke| self.is_inside(spoke))
    }

    /// Cuts each link into about equal parts of one spacing, halving it so that no step is costly.
    pub(super) fn divide_links(&mut self) -> Result<(), MeshError> {
        let mut waiting = alloc::collections::VecDeque::from_iter(self.mesh.links.iter());
        while let Some(link @ [a, b]) = waiting.pop_front() {
            let (from, to) = (self.at(a), self.at(b));
            let step = angle_between([from, to]) / SAMPLES as f64;
            if step * (SAMPLES as f64) < self.spacing([a]).min(self.spacing([b])) {
                continue;
            }
            let parts: [f64; SAMPLES] = core::array::from_fn(|i| {
                step / self.spacing_at(point_at([from, to], (i as f64 + 0.5) * step))
            });
            let total: f64 = parts.iter().sum();
            let count = libm::floor(total + 0.6);
            if count >= 2.0 {
                let mut rest = total * libm::floor(count / 2.0) / count;
                let mut share = 0.0;
                for part in parts {
                    share += (rest / part).clamp(0.0, 1.0) / SAMPLES as f64;
                    rest -= part;
                }
                let middle = self.split(link, share.clamp(0.1, 0.9))?;
                waiting.extend(middle.into_iter().flat_map(|middle| [[a, middle], [middle, b]]));
            }
        }
        Ok(())
    }
}
