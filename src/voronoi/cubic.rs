//! Nielson's side-vertex interpolation, along arcs as Renka has it.
//!
//! Each side carries the Hermite cubic of its ends' values and slopes, and a slope across it that
//! changes linearly. The arc from a corner through the point meets the opposite side, and carries
//! a Hermite cubic too. A blend of the three arcs has a continuous gradient across every side.

use super::gradient::{Stencil, find_stencil};
use crate::delaunay::mesh::Mesh;
use crate::delaunay::storage::probe::Probe;
use crate::geometry::approximate_any;
use crate::geometry::doubles::{Doubles, cross, dot, length, minus, plus, scaled, unit};
use crate::word::sqrt;
use crate::{SpherePoint, Word};
use alloc::vec::Vec;

/// Queries come along a curve, so a few stencils serve most of them.
const CACHED_STENCILS: usize = 1 << 10;

#[derive(Default)]
pub(super) struct Stencils(Vec<(Option<u32>, Stencil)>);

impl Stencils {
    fn of<W: Word>(&mut self, mesh: &Mesh<W>, vertex: u32) -> &Stencil {
        self.0.resize_with(CACHED_STENCILS, Default::default);
        let (owner, stencil) = &mut self.0[vertex as usize % CACHED_STENCILS];
        if owner.replace(vertex) != Some(vertex) {
            find_stencil(mesh, vertex, stencil);
        }
        stencil
    }
}

/// What a result takes of a corner's value, and of its gradient.
#[derive(Clone, Copy, Default)]
struct Share {
    value: f64,
    gradient: Doubles,
}

impl Share {
    fn add(&mut self, value: f64, gradient: Doubles) {
        (self.value, self.gradient) = (self.value + value, plus(self.gradient, gradient));
    }
}

fn angle_of(chord: Doubles) -> f64 {
    2.0 * libm::asin((length(chord) / 2.0).min(1.0))
}

/// An arc between two places, which are given as chords from the point.
struct Arc {
    angle: f64,
    /// Forwards, at each end.
    tangents: [Doubles; 2],
}

impl Arc {
    fn new(at: Doubles, from: Doubles, to: Doubles) -> Self {
        let chord = minus(to, from);
        let bend = dot(chord, chord) / 2.0;
        let tangent = |end: Doubles, bend: f64| unit(plus(chord, scaled(plus(at, end), bend)));
        Self { angle: angle_of(chord), tangents: [tangent(from, bend), tangent(to, -bend)] }
    }

    /// Hermite's factors at a share of the way: of the last value, and of each end's slope.
    fn cubic(&self, t: f64) -> [f64; 3] {
        let rest = 1.0 - t;
        [t * t * (3.0 - 2.0 * t), self.angle * t * rest * rest, -self.angle * t * t * rest]
    }

    /// Their derivatives along the arc.
    fn slope(&self, t: f64) -> [f64; 3] {
        let rest = 1.0 - t;
        [6.0 * t * rest / self.angle, rest * (1.0 - 3.0 * t), t * (3.0 * t - 2.0)]
    }
}

fn shares_on_edge(at: Doubles, [from, to]: [Doubles; 2]) -> [Share; 3] {
    let side = Arc::new(at, from, to);
    let [last, start, end] = side.cubic(angle_of(from) / side.angle);
    let share =
        |value, end: usize, slope| Share { value, gradient: scaled(side.tangents[end], slope) };
    [share(1.0 - last, 0, start), share(last, 1, end), Share::default()]
}

fn shares_in_face(at: Doubles, chords: [Doubles; 3], linear: [f64; 3]) -> [Share; 3] {
    let mut shares = [Share::default(); 3];
    let total = linear[0] * linear[1] + linear[1] * linear[2] + linear[2] * linear[0];
    for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let blend = linear[j] * linear[k] / total;
        if blend == 0.0 {
            continue;
        }
        // The foot of the arc from corner i: first on the side's chord, then raised to the sphere.
        let (along, across) = (linear[k] / (linear[j] + linear[k]), minus(chords[k], chords[j]));
        let (flat, sag) =
            (plus(chords[j], scaled(across, along)), along * (1.0 - along) * dot(across, across));
        let radius = sqrt(1.0 - sag);
        let foot = plus(flat, scaled(plus(at, flat), sag / (radius * (1.0 + radius))));

        let ray = Arc::new(at, chords[i], foot);
        let [of_foot, start, end] = ray.cubic(angle_of(chords[i]) / ray.angle).map(|x| x * blend);
        shares[i].add(blend - of_foot, scaled(ray.tangents[0], start));

        let side = Arc::new(at, chords[j], chords[k]);
        let t = angle_of(minus(foot, chords[j])) / side.angle;
        let normal = cross(plus(at, chords[j]), side.tangents[0]);
        let of_slope = end * dot(ray.tangents[1], cross(normal, plus(at, foot)));
        let sideways = scaled(normal, end * dot(ray.tangents[1], normal));
        let (cubic, slope) = (side.cubic(t), side.slope(t));
        let [last, start, end] = [0, 1, 2].map(|n| of_foot * cubic[n] + of_slope * slope[n]);
        shares[j]
            .add(of_foot - last, plus(scaled(side.tangents[0], start), scaled(sideways, 1.0 - t)));
        shares[k].add(last, plus(scaled(side.tangents[1], end), scaled(sideways, t)));
    }
    shares
}

/// Turns the linear weights of a point into cubic ones, in which a vertex may come more than once.
/// They stay linear at a vertex, or too near one for doubles.
pub(super) fn make_cubic<W: Word>(
    mesh: &Mesh<W>,
    point: &SpherePoint<3, W>,
    stencils: &mut Stencils,
    weights: &mut Vec<(u32, f64)>,
) {
    let (probe, at) = (Probe::new(point), approximate_any(point));
    let chord = |entry: (u32, f64)| probe.chord_to(mesh.sites.probe(entry.0));
    let shares = match weights[..] {
        [a, b] => shares_on_edge(at, [a, b].map(chord)),
        [a, b, c] => {
            shares_in_face(at, [a, b, c].map(chord), [a, b, c].map(|own| own.1 / (a.1 + b.1 + c.1)))
        }
        _ => return,
    };
    if !shares.iter().all(|share| (share.value + dot(share.gradient, share.gradient)).is_finite()) {
        return;
    }
    for (corner, share) in shares.iter().enumerate().take(weights.len()) {
        let mut own = share.value;
        for &(other, factor) in stencils.of(mesh, weights[corner].0) {
            let weight = dot(factor, share.gradient);
            weights.push((other, weight));
            own -= weight;
        }
        weights[corner].1 = own;
    }
}

#[cfg(test)]
mod tests {
    use crate::delaunay::Triangulation;
    use crate::voronoi::Interpolation;
    use crate::{Precision, SpherePoint, geometry::approximate};
    use std::vec::Vec;

    #[test]
    fn the_error_falls_at_least_as_the_cube_of_the_spacing() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut points = |count: usize| {
            let mut point =
                |_| SpherePoint::snap([0; 3].map(|_| rng.f64() - 0.5), Precision::DEFAULT);
            Vec::from_iter((0..count).map(|index| point(index).unwrap()))
        };
        let field = |point: &SpherePoint| {
            let [x, y, z] = approximate(point);
            z * (x * x - y * y)
        };
        let queries = points(500);
        let [coarse, fine] = [250, 4000].map(|count| {
            let (mut mesh, sites): (Triangulation, _) = (Triangulation::default(), points(count));
            sites.iter().for_each(|site| _ = mesh.insert(site).unwrap());
            let values = Vec::from_iter(sites.iter().map(field));
            let found = mesh.interpolate(&values, &queries, Interpolation::Cubic, 1).unwrap();
            found.iter().zip(&queries).map(|(found, at)| (found - field(at)).abs()).sum::<f64>()
        });
        assert!(coarse > 64.0 * fine && fine / 500.0 < 2e-5, "{coarse} {fine}");
    }
}
