//! Moving free vertices. Every move keeps the faces' orientation, exactly, and is followed by
//! Delaunay flips.

use super::{Kind, REPORT_STEP, Refiner};
use crate::geometry::doubles::{Doubles, cross, dot, minus, plus, scaled, squared_distance, unit};
use crate::meshing::MeshError;
use crate::meshing::shape::{Triangle, distance, left_of, snap};
use alloc::{vec, vec::Vec};

/// The square of the sine of 33°. A move that leaves a smaller angle must not make it worse.
const SAFE_SINE: f64 = 0.3;

/// Shorter steps, as a share of an edge, are not taken.
const LEAST_CENTROID_STEP: f64 = 0.01;
const LEAST_QUALITY_STEP: f64 = 0.003;

const OVER_RELAXATION: f64 = 1.3;

/// A vertex with a lower penalty has no angle worth trading the mean quality for.
const POOR_PENALTY: f64 = 0.8;

const ROOT_OF_THREE: f64 = 1.732_050_807_568_877_2;

/// From a vertex and its neighbours' places, a better place if there is one.
type Step<'a, R> = &'a dyn Fn(&R, u32, &[Doubles]) -> Option<Doubles>;

/// The faces about a vertex, were it at a point. The ring's first point is also its last.
#[inline(always)]
fn star(at: Doubles, ring: &[Doubles]) -> impl Iterator<Item = Triangle> {
    ring.windows(2).map(move |pair| Triangle::new([at, pair[0], pair[1]]))
}

#[inline]
fn least_sine(at: Doubles, ring: &[Doubles]) -> f64 {
    star(at, ring).map(|face| face.squared_least_sine()).fold(1.0, f64::min)
}

/// The sum of the eighth powers of the angles' deviations from 60°, which are 1 at 44° and at 80°.
fn penalty(at: Doubles, ring: &[Doubles]) -> f64 {
    let mut sum = 0.0;
    for cosine in star(at, ring).flat_map(|face| face.cosines()) {
        let deviation = ((cosine - 0.5) * 4.56).max((0.5 - cosine) * 3.06);
        let square = deviation * deviation;
        sum += (square * square) * (square * square);
    }
    sum
}

/// The step to where the faces' qualities would have their greatest sum, were their weights fixed.
///
/// With S the sum of a face's squared sides and p the apex of the equilateral triangle on its far
/// side, 1 − quality = 2‖x − p‖²/S.
#[inline(always)]
fn quality_step(at: Doubles, ring: &[u32], vectors: &[Doubles]) -> Option<Doubles> {
    let (mut sum, mut total) = ([0.0; 3], 0.0);
    let mut u = minus(vectors[*ring.last()? as usize], at);
    for &other in ring {
        let v = minus(vectors[other as usize], at);
        let (side, middle) = (minus(v, u), scaled(plus(u, v), 0.5));
        let (rise, weight) = (cross(at, side), 1.0 / (dot(u, u) + dot(v, v) + dot(side, side)));
        let quality = (-2.0 * ROOT_OF_THREE * dot(rise, middle) * weight).max(0.1);
        sum = plus(
            sum,
            scaled(plus(scaled(middle, quality), scaled(rise, ROOT_OF_THREE / 2.0)), weight),
        );
        (total, u) = (total + quality * weight, v);
    }
    let step = scaled(minus(sum, scaled(at, dot(sum, at))), OVER_RELAXATION / total);
    (dot(step, step) > LEAST_QUALITY_STEP * LEAST_QUALITY_STEP * dot(u, u)).then_some(step)
}

impl Refiner<'_> {
    #[inline]
    fn load_ring(&self, vertex: u32, ring: &mut Vec<Doubles>) {
        let topology = &self.mesh.topology;
        ring.clear();
        topology.spokes(vertex).for_each(|spoke| ring.push(self.at(topology.target(spoke))));
        ring.push(ring[0]);
    }

    /// Marks a vertex and its neighbours.
    pub(super) fn mark(&self, vertex: u32, marks: &mut [bool]) {
        let topology = &self.mesh.topology;
        topology.spokes(vertex).for_each(|spoke| marks[topology.target(spoke) as usize] = true);
        marks[vertex as usize] = true;
    }

    /// Moves each free vertex that is active to where `step` says, if that is safe. Those about a
    /// move become active.
    fn sweep(
        &mut self,
        is_active: &mut [bool],
        step: Step<'_, Self>,
        mut on_move: impl FnMut(&Self, u32, &mut [bool]),
    ) -> Result<(), MeshError> {
        let mut ring = Vec::new();
        for vertex in 0..self.vertices.len() as u32 {
            if (vertex as usize).is_multiple_of(REPORT_STEP) {
                (self.report)(self.mesh.vertex_count())?;
            }
            if !core::mem::take(&mut is_active[vertex as usize]) || self.kind(vertex) != Kind::Free
            {
                continue;
            }
            self.load_ring(vertex, &mut ring);
            let Some(to) = step(self, vertex, &ring) else { continue };
            let sine = least_sine(to, &ring);
            if (sine >= SAFE_SINE || sine >= least_sine(self.at(vertex), &ring))
                && snap(to).is_ok_and(|point| self.mesh.move_vertex(vertex, &point))
            {
                self.record(vertex, Kind::Free);
                on_move(self, vertex, is_active);
            }
        }
        Ok(())
    }

    /// Chen's optimal Delaunay step: to the mean of the faces' circumcentres, by area over spacing².
    pub(super) fn move_to_centroids(&mut self, is_active: &mut [bool]) -> Result<(), MeshError> {
        let step = |own: &Self, vertex: u32, ring: &[Doubles]| {
            let (at, mut sum, mut total) = (own.at(vertex), [0.0; 3], 0.0);
            for (face, spoke) in star(at, ring).zip(own.mesh.topology.spokes(vertex)) {
                let spacing = own.spacing(own.mesh.topology.corners(spoke));
                let weight = face.area() / (spacing * spacing);
                (sum, total) =
                    (plus(sum, scaled(minus(face.centre(), at), weight)), total + weight);
            }
            let to = unit(plus(at, scaled(sum, 1.0 / total)));
            let least = LEAST_CENTROID_STEP * LEAST_CENTROID_STEP * squared_distance(at, ring[0]);
            (squared_distance(at, to) > least).then_some(to)
        };
        self.sweep(is_active, &step, Self::mark)
    }

    /// Raises the mean quality by sweeps in doubles, with the edges as they are, and then moves the
    /// vertices to where those left them.
    pub(super) fn raise_quality(&mut self, sweeps: usize) -> Result<(), MeshError> {
        let topology = &self.mesh.topology;
        let mut vectors = Vec::from_iter(self.vertices.iter().map(|vertex| vertex.at));
        let (mut starts, mut rings) = (vec![0], Vec::with_capacity(6 * vectors.len()));
        for vertex in 0..vectors.len() as u32 {
            if self.kind(vertex) == Kind::Free {
                topology.spokes(vertex).for_each(|spoke| rings.push(topology.target(spoke)));
            }
            starts.push(rings.len() as u32);
        }
        let (mut is_active, mut has_moved) =
            (vec![true; vectors.len()], vec![false; vectors.len()]);
        for _ in 0..sweeps {
            (self.report)(self.mesh.vertex_count())?;
            for vertex in 0..vectors.len() {
                let ring = &rings[starts[vertex] as usize..starts[vertex + 1] as usize];
                if core::mem::take(&mut is_active[vertex])
                    && let Some(step) = quality_step(vectors[vertex], ring, &vectors)
                {
                    vectors[vertex] = unit(plus(vectors[vertex], step));
                    (is_active[vertex], has_moved[vertex]) = (true, true);
                    ring.iter().for_each(|&other| is_active[other as usize] = true);
                }
            }
        }
        drop((starts, rings));
        self.sweep(&mut has_moved, &|_, vertex, _| Some(vectors[vertex as usize]), |_, _, _| ())
    }

    /// Searches for a lower penalty about each vertex that has a poor angle.
    pub(super) fn raise_worst_angles(&mut self, is_active: &mut [bool]) -> Result<(), MeshError> {
        let step = |own: &Self, vertex: u32, ring: &[Doubles]| {
            let start = own.at(vertex);
            let first = Some(penalty(start, ring)).filter(|&value| value >= POOR_PENALTY)?;
            let (mut at, mut best, mut step) = (start, first, 0.04 * distance(start, ring[0]));
            let north = left_of(start, ring[0]);
            let east = cross(north, start);
            for _ in 0..6 {
                let from = at;
                for (axis, sign) in [(north, 1.0), (east, 1.0), (north, -1.0), (east, -1.0)] {
                    let trial = unit(plus(at, scaled(axis, sign * step)));
                    let value = penalty(trial, ring);
                    if value < best {
                        (at, best) = (trial, value);
                    }
                }
                step *= if at == from { 0.4 } else { 1.0 };
            }
            (best < 0.98 * first).then_some(at)
        };
        self.sweep(is_active, &step, Self::mark)
    }
}
