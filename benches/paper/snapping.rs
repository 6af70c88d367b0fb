//! Table 1: mean error, denominator bits and time.

use crate::support::command::ratsphere;
use crate::support::{nanos_each, uniform_vectors};
use num_traits::ToPrimitive;
use ratsphere::crypto_bigint::I256;
use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;
use ratsphere::{Direction, DynSpherePoint, LatLon, Precision, Strategy, Word};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

pub const EARTH_RADIUS_METRES: f64 = 6_371_000.0;
const PRECISIONS: [u32; 4] = [23, 31, 53, 113];

/// The paper's metres, bits and microseconds on uniform points, at each precision.
fn published(dimension: usize, strategy: Strategy) -> Option<[&'static str; 4]> {
    Some(match (dimension, strategy) {
        (3, Strategy::FixedPoint) => [
            "0.7 | 46.0 | 16",
            "2.8e-3 | 62.0 | 17",
            "6.6e-10 | 106.0 | 17",
            "5.7e-28 | 226.0 | 19",
        ],
        (3, Strategy::JacobiPerron) => [
            "0.5 | 34.1 | 58",
            "1.8e-3 | 45.8 | 73",
            "4.3e-10 | 77.7 | 112",
            "3.7e-28 | 165.1 | 220",
        ],
        (10, Strategy::FixedPoint) => [
            "1.0 | 46.0 | 117",
            "4.0e-3 | 62.0 | 118",
            "9.6e-10 | 106.0 | 118",
            "8.3e-28 | 226.0 | 126",
        ],
        (100, Strategy::FixedPoint) => [
            "3.2 | 46.0 | 546",
            "1.26e-2 | 62.0 | 554",
            "3.01e-9 | 106.0 | 548",
            "2.61e-27 | 226.0 | 617",
        ],
        _ => return None,
    })
}

/// The Euclidean and maximum-norm errors on the unit sphere, against a snap with 64 more bits, and
/// the denominator's bits.
pub fn errors_and_bits(direction: impl Direction, e: u32, strategy: Strategy) -> [f64; 3] {
    let point =
        DynSpherePoint::<BigInt>::snap_with(&direction, Precision::new(e).unwrap(), strategy)
            .unwrap()
            .point;
    let reference =
        DynSpherePoint::<BigInt>::snap(&direction, Precision::new(e + 64).unwrap()).unwrap();
    let product = point.denominator() * reference.denominator();
    let gap = |(own, other): (&BigInt, &BigInt)| {
        let scaled = own * reference.denominator() - other * point.denominator();
        BigRational::new_raw(scaled, product.clone()).to_f64().unwrap()
    };
    let gaps: Vec<f64> = point.numerators().iter().zip(reference.numerators()).map(gap).collect();
    [
        gaps.iter().map(|gap| gap * gap).sum::<f64>().sqrt(),
        gaps.iter().fold(0.0, |most, gap| gap.abs().max(most)),
        point.denominator_bits().into(),
    ]
}

fn microseconds<W: Word>(inputs: &[impl Direction], e: u32, strategy: Strategy) -> f64 {
    let precision = Precision::new(e).unwrap();
    let snap = |input: &_| match strategy {
        Strategy::FixedPoint => DynSpherePoint::<W>::snap(input, precision),
        _ => DynSpherePoint::snap_with(input, precision, strategy).map(|found| found.point),
    };
    nanos_each(5, inputs, snap) / 1000.0
}

fn print_rows(
    name: &str,
    inputs: &[impl Direction],
    dimension: Option<usize>,
    strategies: &[Strategy],
) {
    for (index, e) in PRECISIONS.into_iter().enumerate() {
        for &strategy in strategies {
            let count = match (strategy, dimension) {
                (Strategy::FixedPoint, _) => 20_000,
                (Strategy::Smallest, Some(10..)) => 200,
                _ => 2000,
            };
            let inputs = &inputs[..inputs.len().min(count)];
            let each: Vec<_> =
                inputs.iter().map(|input| errors_and_bits(input, e, strategy)).collect();
            let [euclidean, max_norm, bits] =
                [0, 1, 2].map(|i| each.iter().map(|row| row[i]).sum::<f64>() / each.len() as f64);
            let [euclidean, max_norm] =
                [euclidean, max_norm].map(|error| error * EARTH_RADIUS_METRES);
            let time = if e <= 31 && strategy != Strategy::ContinuedFraction {
                microseconds::<i64>(inputs, e, strategy)
            } else if e <= 63 {
                microseconds::<i128>(inputs, e, strategy)
            } else {
                microseconds::<I256>(inputs, e, strategy)
            };
            let paper = dimension
                .and_then(|dimension| published(dimension, strategy))
                .map_or(" | | ", |rows| rows[index]);
            println!(
                "| {name} | {e} | {strategy} | {euclidean:.2e} | {max_norm:.2e} | {bits:.1} | {time:.2} | {paper} |"
            );
        }
    }
}

/// A random sample of a file's nodes, in 10⁻⁷ degrees.
fn sample_of(path: &Path) -> Vec<LatLon<ratsphere::E7>> {
    let mut child = ratsphere()
        .args(["snap", "--to", "geo", "-e", "40"])
        .arg(path)
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut lines = rng.choose_multiple(
        BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap),
        20_000,
    );
    assert!(child.wait().unwrap().success());
    rng.shuffle(&mut lines);
    let angle = |text: &str| (text.parse::<f64>().unwrap() * 1e7).round() as i32;
    lines
        .iter()
        .filter_map(|line| line.split_once(' '))
        .map(|(lat, lon)| LatLon::from_e7(angle(lat), angle(lon)))
        .collect()
}

pub fn print_table(files: &[PathBuf]) {
    fn uniform<const D: usize>(count: usize) -> Vec<Vec<f64>> {
        uniform_vectors::<D>(count, 1).into_iter().map(Vec::from).collect()
    }
    println!(
        "| points | e | strategy | Euclidean (m) | max norm (m) | bits | µs | paper: m | bits | µs |\n|---|---|---|---|---|---|---|---|---|---|"
    );
    print_rows("uniform, d = 3", &uniform::<3>(20_000), Some(3), Strategy::QUICK);
    print_rows(
        "uniform, d = 10",
        &uniform::<10>(2000),
        Some(10),
        &[Strategy::FixedPoint, Strategy::Lattice, Strategy::Smallest],
    );
    print_rows(
        "uniform, d = 100",
        &uniform::<100>(2000),
        Some(100),
        &[Strategy::FixedPoint, Strategy::Smallest],
    );
    for path in files {
        let strategies = [Strategy::FixedPoint, Strategy::JacobiPerron, Strategy::Smallest];
        print_rows(
            &path.file_name().unwrap().to_string_lossy(),
            &sample_of(path),
            None,
            &strategies,
        );
    }
}
