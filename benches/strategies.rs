//! The strategies' speed against the inexact conversion, and the sizes and errors that they reach.

mod support;

use ratsphere::{DynSpherePoint, LatLon, Precision, SpherePoint, Strategy, Word};
use support::*;

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len();
    values.sum::<f64>() / count as f64
}

fn mean_bits<const D: usize>(e: u32, strategy: Strategy, count: usize) -> f64 {
    let snap = |vector| {
        DynSpherePoint::<ratsphere::num_bigint::BigInt>::snap_with(
            vector,
            Precision::new(e).unwrap(),
            strategy,
        )
    };
    mean(
        uniform_vectors::<D>(count, 3)
            .into_iter()
            .map(|vector| snap(vector).unwrap().point.denominator_bits().into()),
    )
}

fn smallest_row<const D: usize>() {
    let bits = [23, 31, 53, 113].map(|e| {
        format!("{:.2}", mean_bits::<D>(e, Strategy::Smallest, if D <= 3 { 20_000 } else { 2000 }))
    });
    println!("| {D} | {} |", bits.join(" | "));
}

/// The certified bound is within a part in 10⁵ of the error itself.
fn bounded_row<W: Word>(places: &[LatLon], bits: u32) {
    let snap = |place: &LatLon| SpherePoint::<3, W>::snap_to_bits(place, bits).unwrap().error_bound;
    let worst = places.iter().map(snap).fold(0.0, f64::max);
    let errors = [mean(places.iter().map(snap)), worst]
        .map(|error| format!("2^{:.1}, {:.2e} m", error.log2(), error * 6_371_000.0));
    println!(
        "| {bits} | {} | {} | {:.0} |",
        errors[0],
        errors[1],
        nanos_each(1, places, snap) / 1000.0
    );
}

fn main() {
    let places = uniform_places(20_000, 1);

    print_header("ns");
    for (strategy, target) in [
        (Strategy::ContinuedFraction, 20.0),
        (Strategy::JacobiPerron, 20.0),
        (Strategy::Smallest, 60.0),
        (Strategy::Lattice, 150.0),
    ] {
        let snap = |place: &LatLon| {
            SpherePoint::<3, i128>::snap_with(place, Precision::DEFAULT, strategy).unwrap()
        };
        let [ours, plain] = best_of_both(30, mapping(&places, snap), mapping(&places, plain_xyz))
            .map(|seconds| seconds * 1e9 / places.len() as f64);
        print_ratio(strategy.name(), ours, plain, Some(target));
    }
    if std::env::args().any(|argument| argument == "--speed-only") {
        return;
    }

    println!("\n| strategy | mean bits at e = 31 |\n|---|---|");
    println!("| cf, d = 2 | {:.2} |", mean_bits::<2>(31, Strategy::ContinuedFraction, 20_000));
    for &strategy in Strategy::ALL {
        println!(
            "| {strategy}, d = 3 | {:.2} |",
            mean_bits::<3>(31, strategy, if strategy == Strategy::Search { 1000 } else { 20_000 })
        );
    }
    println!("| lll, d = 10 | {:.2} |", mean_bits::<10>(31, Strategy::Lattice, 2000));

    println!("\n| smallest, d | e = 23 | e = 31 | e = 53 | e = 113 |\n|---|---|---|---|---|");
    [
        smallest_row::<2>,
        smallest_row::<3>,
        smallest_row::<4>,
        smallest_row::<5>,
        smallest_row::<6>,
        smallest_row::<7>,
        smallest_row::<8>,
    ]
    .iter()
    .for_each(|row| row());

    println!("\n| max bits | mean error | worst error | µs |\n|---|---|---|---|");
    bounded_row::<i32>(&places, 31);
    bounded_row::<i64>(&places, 63);
}
