//! Why the paper's `fx` errors differ from ours: a model, in doubles, of the rounding of libratss.

use crate::snapping::EARTH_RADIUS_METRES;
use crate::support::{plain_normalised, uniform_vectors};

const E: i32 = 31;
const COUNT: usize = 20_000;

fn to_nearest(value: f64) -> f64 {
    (value * 2_f64.powi(E)).round() / 2_f64.powi(E)
}

/// To e significant bits, and then towards zero onto the grid.
fn as_libratss(value: f64) -> f64 {
    let scale = 2_f64.powi(E - 1 - value.abs().log2().floor() as i32);
    ((value * scale).round() / scale * 2_f64.powi(E)).trunc() / 2_f64.powi(E)
}

/// The mean Euclidean and maximum-norm errors in metres.
fn errors<const D: usize>(round: fn(f64) -> f64) -> [f64; 2] {
    let mut sums = [0.0; 2];
    for vector in uniform_vectors::<D>(COUNT, 1) {
        // Both roundings are symmetric, so signs and order do not matter.
        let mut unit = plain_normalised(&vector).map(f64::abs);
        unit.sort_by(|a, b| b.total_cmp(a));
        let chart: Vec<f64> = unit[1..].iter().map(|x| round(x / (1.0 + unit[0]))).collect();
        let square: f64 = chart.iter().map(|y| y * y).sum();
        let lifted = [1.0 - square].into_iter().chain(chart.iter().map(|y| 2.0 * y));
        let gaps: Vec<f64> = lifted.zip(unit).map(|(n, x)| n / (1.0 + square) - x).collect();
        sums[0] += gaps.iter().map(|gap| gap * gap).sum::<f64>().sqrt();
        sums[1] += gaps.iter().fold(0.0, |most, gap| gap.abs().max(most));
    }
    sums.map(|sum| sum * EARTH_RADIUS_METRES / COUNT as f64)
}

fn print_row<const D: usize>(published: f64) {
    let [[a, b], [c, d]] = [to_nearest, as_libratss].map(|f| errors::<D>(f).map(|m| 1000.0 * m));
    println!("| {D} | {a:.2} | {b:.2} | {c:.2} | {d:.2} | {published:.1} |");
}

pub fn print_table() {
    println!(
        "| d | to nearest: Euclidean (mm) | max norm | as libratss: Euclidean | max norm | paper |\n|---|---|---|---|---|---|"
    );
    print_row::<3>(2.8);
    print_row::<10>(4.0);
    print_row::<100>(12.6);
}
