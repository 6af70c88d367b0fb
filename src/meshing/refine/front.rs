//! Filling the inside with nearly equilateral triangles, by an advancing front after Rebay.
//!
//! A front is the edges between faces that are small enough and faces that are not. Each gets the
//! vertex that makes an ideal triangle on it, so a lattice grows. Building on the edge's own
//! direction would multiply errors by √2 in each row, so each vertex hands on the lattice's
//! direction instead. Curvature and grading strain a large lattice, so many grow from scattered
//! seeds, which also keeps every insertion local.

use super::cavity::Outcome;
use super::{Kind, Refiner};
use crate::delaunay::storage::topology::{next, previous};
use crate::geometry::doubles::{Doubles, cross, dot, minus, plus, scaled, unit};
use crate::meshing::MeshError;
use crate::meshing::shape::{distance, left_of};
use alloc::{collections::VecDeque, vec::Vec};

// Lengths are in spacings.

/// Of an equilateral triangle.
const HEIGHT: f64 = 0.866_025_403_784_438_6;

/// The largest circumradius of a face that is small enough. An ideal one has 0.58.
const LARGEST_RADIUS: f64 = 0.72;

/// No vertex of a front is nearer to another.
const CLEARANCE: f64 = 0.65;

/// A lattice reaches about as far as its spacing changes by this share, within these bounds.
const LATTICE_GRADING: f64 = 0.7;
const LATTICE_RADII: [f64; 2] = [6.0, 48.0];

/// The weight of an edge's own direction against that which its ends hand on.
const OWN_WEIGHT: f64 = 0.1;

/// Of a tangent's six turns by 60° about a point, the one nearest to another tangent.
#[inline]
fn nearest_of_six(tangent: Doubles, at: Doubles, wanted: Doubles) -> Doubles {
    let across = cross(at, tangent);
    let (x, y) = (dot(wanted, tangent), dot(wanted, across));
    let [cosine, sine] = if 2.0 * HEIGHT * y.abs() < x.abs() { [1.0, 0.0] } else { [0.5, HEIGHT] };
    plus(scaled(tangent, f64::copysign(cosine, x)), scaled(across, f64::copysign(sine, y)))
}

impl Refiner<'_> {
    #[inline(always)]
    fn is_large(&self, edge: u32) -> bool {
        let limit = LARGEST_RADIUS * self.spacing(self.mesh.topology.corners(edge));
        self.triangle(edge).squared_radius() > limit * limit
    }

    /// Puts free vertices at the centres of the faces that are too large for one lattice.
    fn scatter_seeds(&mut self) -> Result<(), MeshError> {
        let mut waiting = VecDeque::from_iter(self.inside_faces().map(|edge| self.ends(edge)));
        while let Some([a, b]) = waiting.pop_front() {
            let Ok(edge) = self.mesh.topology.find_edge(a, b) else { continue };
            let triangle = self.triangle(edge);
            let centre = unit(triangle.centre());
            let spacing = self.spacing_at(centre);
            let slope_to = |corner: u32| {
                let step = scaled(unit(minus(self.at(corner), centre)), 4.0 * spacing);
                (self.spacing_at(plus(centre, step)) - spacing).abs() / (4.0 * spacing)
            };
            let slope =
                self.mesh.topology.corners(edge).map(slope_to).into_iter().fold(0.0, f64::max);
            let radius =
                spacing * (LATTICE_GRADING / slope).clamp(LATTICE_RADII[0], LATTICE_RADII[1]);
            if triangle.squared_radius() > radius * radius
                && let Outcome::Inserted(vertex) = self.insert(edge, centre, radius / 2.0)?
            {
                waiting.extend(self.mesh.topology.spokes(vertex).map(|spoke| self.ends(spoke)));
            }
        }
        Ok(())
    }

    /// The inner sides of the links, and a first edge at each vertex that is on none.
    fn first_front(&mut self) -> Result<VecDeque<[u32; 2]>, MeshError> {
        let sides = self.mesh.links.iter().flat_map(|[a, b]| [[a, b], [b, a]]);
        let faces_inside = |&[a, b]: &[u32; 2]| {
            self.mesh.topology.find_edge(a, b).is_ok_and(|e| self.is_inside(e))
        };
        let mut front = VecDeque::from_iter(sides.filter(faces_inside));
        let is_seed =
            |&vertex: &u32| self.kind(vertex) != Kind::Unused && !self.mesh.is_linked(vertex);
        for seed in Vec::from_iter(self.mesh.vertices().filter(is_seed)) {
            let (spoke, at) = (self.mesh.topology.leaving[seed as usize], self.at(seed));
            let (towards, spacing) = (unit(self.triangle(spoke).centre()), self.spacing([seed]));
            let target = unit(plus(at, scaled(cross(left_of(at, towards), at), spacing)));
            if let Outcome::Inserted(vertex) = self.insert(spoke, target, 0.8 * spacing)? {
                front.extend([[seed, vertex], [vertex, seed]]);
            }
        }
        Ok(front)
    }

    /// The apex of the ideal triangle on a half-edge, the lattice's direction there, and the lesser
    /// of the spacings there and at the edge. A vertex that has no direction has zeros.
    #[inline]
    fn ideal_apex(&self, edge: u32, directions: &[[f32; 3]]) -> (Doubles, Doubles, f64) {
        let ends @ [a, b] = self.ends(edge);
        let (from, to, spacing) = (self.at(a), self.at(b), self.spacing(ends));
        let (middle, base, own) = (unit(plus(from, to)), distance(from, to), left_of(from, to));
        let mut left = scaled(own, OWN_WEIGHT);
        for end in ends {
            let handed = directions.get(end as usize).filter(|&&direction| direction != [0.0; 3]);
            let direction = handed.map_or(own, |d| nearest_of_six(d.map(f64::from), middle, own));
            left = plus(left, scaled(direction, (1.0 - OWN_WEIGHT) / 2.0));
        }
        let height = (HEIGHT * spacing).max(base / 2.0);
        let there = self.spacing_at(plus(middle, scaled(left, height)));
        let height = height * (1.0 + (there / spacing).min(2.0)) / 2.0;
        // A graded lattice keeps its angles if it turns towards the finer side.
        let turn =
            scaled(cross(left, middle), HEIGHT * (self.spacing([a]) - self.spacing([b])) / base);
        let mut apex = unit(plus(middle, scaled(unit(plus(left, scaled(turn, 0.5))), height)));
        let centre = unit(self.triangle(edge).centre());
        if dot(minus(centre, middle), own) < 0.7 * height {
            apex = centre;
        }
        let direction = plus(left, turn);
        (apex, unit(minus(direction, scaled(apex, dot(direction, apex)))), spacing.min(there))
    }

    /// Adds the edges of the front that a new vertex has made.
    #[inline]
    fn extend_front(&self, vertex: u32, front: &mut VecDeque<[u32; 2]>) {
        let topology = &self.mesh.topology;
        for spoke in topology.spokes(vertex) {
            if self.is_large(spoke) {
                let (outer, ends) = (topology.twin(next(spoke)), self.ends(next(spoke)));
                if self.piece(ends).is_some() || !self.is_large(outer) {
                    front.push_back(ends);
                }
                continue;
            }
            for side in [spoke, next(spoke), previous(spoke)] {
                let ends @ [a, b] = self.ends(side);
                if self.piece(ends).is_none() && self.is_large(topology.twin(side)) {
                    front.push_back([b, a]);
                }
            }
        }
    }

    pub(super) fn advance_fronts(&mut self) -> Result<(), MeshError> {
        self.scatter_seeds()?;
        let (mut front, mut directions) = (self.first_front()?, Vec::new());
        while let Some([a, b]) = front.pop_front() {
            let edge = self.mesh.topology.find_edge(a, b).ok();
            let Some(edge) = edge.filter(|&edge| self.is_large(edge)) else { continue };
            let (apex, direction, spacing) = self.ideal_apex(edge, &directions);
            if let Outcome::Inserted(vertex) = self.insert(edge, apex, CLEARANCE * spacing)? {
                directions.resize(self.vertices.len(), [0.0; 3]);
                directions[vertex as usize] = direction.map(|x| x as f32);
                self.extend_front(vertex, &mut front);
            }
        }
        Ok(())
    }
}
