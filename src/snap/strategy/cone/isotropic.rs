//! The search of a reduced basis for vectors (δ, u, v) on the cone |δ|² = 2uv.
//!
//! The form |δ|² − 2uv is a small whole number on short lattice vectors. So each trial rounds a
//! point of the cone's axis to the lattice, and looks for a zero within two basis steps of that.

use super::reduction::{Basis, add_multiple, dot};
use alloc::{vec, vec::Vec};

/// Each trial aims at a |δ| that is larger than the last by a fraction between these. A coarser
/// lattice has fewer zeros for each trial, and so gets more trials.
const MIN_GROWTH: f64 = 0.005;
const MAX_GROWTH: f64 = 0.07;

/// Beyond this |δ|, doubles no longer tell the form's zeros.
const MAX_RADIUS: f64 = 1e7;

/// A smaller u in a sum of rows may be rounding noise. A useful vector that short is the first row.
const MIN_U: f64 = 1e-6;

/// What makes a vector on the cone acceptable, and better than another. Its error is |δ|/u.
#[derive(Clone, Copy)]
pub(super) enum Criterion {
    LeastU { max_error: f64 },
    LeastError { max_u: f64 },
}

/// |δ|², u and v.
fn parts(vector: &[f64]) -> [f64; 3] {
    let (delta, rest) = vector.split_at(vector.len() - 2);
    [dot(delta, delta), rest[0], rest[1]]
}

fn form(a: &[f64], b: &[f64]) -> f64 {
    let u = a.len() - 2;
    dot(&a[..u], b) - a[u] * b[u + 1] - a[u + 1] * b[u]
}

impl Criterion {
    /// Lower is better. `None` for a vector that is off the cone or not acceptable.
    pub(super) fn score(self, vector: &[f64]) -> Option<f64> {
        let [square, u, v] = parts(vector);
        let error = libm::sqrt(square) / u.abs();
        let (is_acceptable, score) = match self {
            Self::LeastU { max_error } => (error <= max_error, u.abs()),
            Self::LeastError { max_u } => (u != 0.0 && u.abs() <= max_u, error),
        };
        (is_acceptable && (square - 2.0 * u * v).abs() < 0.25).then_some(score)
    }
}

struct Search<'a> {
    basis: &'a Basis,
    criterion: Criterion,
    /// The form on each row and those up to it.
    gram: Vec<Vec<f64>>,
    best_score: f64,
    best_multiples: Option<Vec<f64>>,
}

impl Search<'_> {
    /// Tries each vector that is at most two basis steps from the one with these multiples.
    fn try_around(&mut self, mut multiples: Vec<f64>) {
        let (basis, mut centre) = (self.basis, vec![0.0; self.basis.rank + 1]);
        (0..basis.rank).for_each(|i| add_multiple(&mut centre, multiples[i], basis.row(i)));
        // Single steps along rows much shorter than the centre cannot reach the cone from deep
        // inside it, so go most of the way first, as one would for a sum of squares.
        for i in (0..basis.rank).rev() {
            let (value, square) = (form(&centre, &centre), self.gram[i][i]);
            if square > 0.5 && value < -16.0 * square {
                let mixed = form(&centre, basis.row(i));
                let root = libm::sqrt(mixed * mixed - value * square);
                let steps = libm::trunc(-value / (mixed + root.copysign(mixed)));
                multiples[i] += steps;
                add_multiple(&mut centre, steps, basis.row(i));
            }
        }
        let (value, mut sum) = (form(&centre, &centre), centre.clone());
        let mut offer = |steps: [(usize, f64); 2]| {
            sum.copy_from_slice(&centre);
            steps.iter().for_each(|&(i, sign)| add_multiple(&mut sum, sign, basis.row(i)));
            if sum[basis.rank - 1].abs() > MIN_U
                && let Some(score) = self.criterion.score(&sum).filter(|&new| new < self.best_score)
            {
                let best = self.best_multiples.insert(multiples.clone());
                steps.iter().for_each(|&(i, sign)| best[i] += sign);
                self.best_score = score;
            }
        };
        offer([(0, 0.0); 2]);
        let mut slopes = Vec::with_capacity(basis.rank);
        for (i, gram) in self.gram.iter().enumerate() {
            slopes.push((2.0 * form(&centre, basis.row(i)), gram[i]));
            for sign in [1.0, -1.0] {
                let stepped = value + sign * slopes[i].0 + gram[i];
                if stepped.abs() < 0.5 {
                    offer([(i, sign), (0, 0.0)]);
                }
                for (j, (&(slope, square), mixed)) in slopes.iter().zip(gram).enumerate() {
                    let (even, odd) = (stepped + square, slope + 2.0 * sign * mixed);
                    if (even.abs() - odd.abs()).abs() < 0.5 {
                        offer([(i, sign), (j, -(even * odd).signum())]);
                    }
                }
            }
        }
    }
}

/// The multiples of the rows in the best vector that turns up. `spacing` is the lattice's mean.
pub(super) fn search(basis: &Basis, criterion: Criterion, spacing: f64) -> Option<Vec<f64>> {
    let gram = (0..basis.rank).map(|i| (0..=i).map(|j| form(basis.row(i), basis.row(j))).collect());
    let first_score = criterion.score(basis.row(0));
    let mut search = Search {
        basis,
        criterion,
        gram: gram.collect(),
        best_score: first_score.unwrap_or(f64::INFINITY),
        best_multiples: first_score.map(|_| basis.first_multiples()),
    };
    search.try_around(vec![0.0; basis.rank]);
    // Knuth's linear congruential generator, from a fixed seed: uniform from −½ to ½.
    let mut state = 0_u64;
    let mut random = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        f64::from((state >> 32) as i32) / 4294967296.0
    };
    let (mut radius, mut target) = (spacing, vec![0.0; basis.rank + 1]);
    while radius < MAX_RADIUS {
        let (u, score) = match criterion {
            Criterion::LeastU { max_error } => {
                let u = radius / max_error.min(1.5);
                (u, u)
            }
            Criterion::LeastError { max_u } => {
                (max_u * (0.8 + 0.4 * random()), 0.5 * radius / max_u)
            }
        };
        if score > search.best_score {
            break;
        }
        (target[basis.rank - 1], target[basis.rank]) = (u, 0.4 * radius * radius / u);
        search.try_around(basis.nearby(&target, &mut || 0.5 * random()));
        radius *=
            1.0 + (8.0 / (basis.rank as f64 * spacing * spacing)).clamp(MIN_GROWTH, MAX_GROWTH);
    }
    search.best_multiples
}
