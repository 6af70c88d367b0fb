//! The strategies' speed against the inexact conversion, and the sizes and errors that they reach.

mod support;

use ratsphere::num_bigint::BigInt;
use ratsphere::{Direction, DynSpherePoint, LatLon, Precision, SpherePoint, Strategy, Word};
use support::*;

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len();
    values.sum::<f64>() / count as f64
}

fn mean_bits<const D: usize>(e: u32, strategy: Strategy, count: usize) -> f64 {
    let snap =
        |vector| DynSpherePoint::<BigInt>::snap_with(vector, Precision::new(e).unwrap(), strategy);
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

/// Normal deviates, in a dimension that is chosen at run time.
fn normal_vectors(dimension: usize, count: usize) -> Vec<Vec<f64>> {
    let numbers = uniform_vectors::<1>(dimension * count, 3);
    numbers.as_flattened().chunks(dimension).map(Vec::from).collect()
}

fn print_speed_in_many_dimensions() {
    let job = |dimension: usize, strategy| {
        let vectors = normal_vectors(dimension, 50);
        move || {
            let snap =
                |vector| DynSpherePoint::<i64>::snap_with(vector, Precision::DEFAULT, strategy);
            vectors.iter().map(|vector| snap(vector).unwrap()).collect::<Vec<_>>()
        }
    };
    println!();
    print_header("µs");
    for (dimension, baseline, target) in [(10, 10, 1.0), (100, 16, 1.5), (768, 16, 1.5)] {
        let [ours, lll] =
            best_of_both(30, job(dimension, Strategy::Smallest), job(baseline, Strategy::Lattice))
                .map(|seconds| seconds * 1e6 / 50.0);
        let work = format!("smallest at d = {dimension}, against lll at d = {baseline}");
        print_ratio(&work, ours, lll, Some(target));
    }
}

/// Mean bits and milliseconds of `smallest`, and how often another strategy answered.
fn bits_and_time(vectors: &[impl Direction], e: u32) -> String {
    let snap = |vector: &_| {
        DynSpherePoint::<BigInt>::snap_with(vector, Precision::new(e).unwrap(), Strategy::Smallest)
            .unwrap()
    };
    let found: Vec<_> = vectors.iter().map(snap).collect();
    let bits = mean(found.iter().map(|found| found.point.denominator_bits().into()));
    let cell = format!("{bits:.1}, {:.2} ms", nanos_each(2, vectors, snap) / 1e6);
    match found.iter().filter(|found| found.strategy != Strategy::Smallest).count() {
        0 => cell,
        others => format!("{cell}, {others} fell back"),
    }
}

fn print_sizes_in_many_dimensions() {
    println!("\n| smallest, d | e = 23 | e = 31 | e = 53 | e = 113 |\n|---|---|---|---|---|");
    for dimension in [9, 10, 16, 24, 32, 40, 56, 64, 100, 768, 1024] {
        let vectors = normal_vectors(dimension, if dimension <= 16 { 200 } else { 20 });
        let cells = [23, 31, 53, 113].map(|e| bits_and_time(&vectors, e));
        println!("| {dimension} | {} |", cells.join(" | "));
    }
    // Doubles are small integers to a search at e = 113, which has less to do for them.
    let mut rng = fastrand::Rng::with_seed(3);
    let mut lengthen = |x: &f64| (BigInt::from((x * 1e15) as i64) << 127) + (rng.u128(..) >> 1);
    let long: Vec<Vec<_>> = normal_vectors(100, 20)
        .iter()
        .map(|vector| vector.iter().map(&mut lengthen).collect())
        .collect();
    let cells = [23, 31, 53, 113].map(|e| bits_and_time(&long, e));
    println!("| 100, with 176-bit coordinates | {} |", cells.join(" | "));

    type Shape = fn(usize, f64) -> f64;
    let shapes: [(&str, Shape); 10] = [
        ("`f32`", |_, x| f64::from(x as f32)),
        ("six decimals", |_, x| (x * 1e6).round() / 1e6),
        ("8-bit integers", |_, x| (x * 30.0).round()),
        ("the same, scaled and rounded to `f32`", |_, x| {
            f64::from(((x * 30.0).round() * 0.0123) as f32)
        }),
        ("5 not zero", |i, x| if i < 5 { x } else { 0.0 }),
        ("all equal", |_, _| 1.0),
        ("two values", |_, x| if x < 0.0 { -0.3 } else { 2.0_f64.sqrt() }),
        ("equal to within 10⁻⁶", |_, x| 1.0 + x * 1e-6),
        ("one is 10³ times the others", |i, x| if i == 0 { 1e3 } else { x }),
        ("one is 10⁷ times the others", |i, x| if i == 0 { 1e7 } else { x }),
    ];
    println!(
        "\n| coordinates | d = 10, e = 31 | d = 101, e = 31 | d = 768, e = 31 | d = 768, e = 53 |\n|---|---|---|---|---|"
    );
    for (name, shape) in shapes {
        let cells = [(10, 31), (101, 31), (768, 31), (768, 53)].map(|(dimension, e)| {
            let mut vectors = normal_vectors(dimension, 20);
            for (index, x) in vectors.iter_mut().flat_map(|vector| vector.iter_mut().enumerate()) {
                *x = shape(index, *x);
            }
            bits_and_time(&vectors, e)
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}

/// Errors are measured in doubles, which are far finer than either kind of vector.
fn print_embedding_errors() {
    let vectors = normal_vectors(768, 200);
    let norm = |vector: &[f64]| vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    let row = |name: &str, store: &dyn Fn(&[f64]) -> Vec<f64>| {
        let errors = |vector: &Vec<f64>| {
            let (stored, length) = (store(vector), norm(vector));
            let gaps: Vec<_> = stored.iter().zip(vector).map(|(a, b)| a - b / length).collect();
            [norm(&gaps), (norm(&stored) - 1.0).abs()]
        };
        let errors: Vec<_> = vectors.iter().map(errors).collect();
        let [distance, length] = [0, 1].map(|i| mean(errors.iter().map(|row| row[i])));
        println!("| {name} | {distance:.2e} | {length:.1e} |");
    };
    println!("\n| d = 768 | mean error | mean error of the norm, in doubles |\n|---|---|---|");
    row("`i32`, 31 bits", &|vector| {
        DynSpherePoint::<i32>::snap_to_bits(vector, 31).unwrap().point.to_f64()
    });
    row("`f32`, normalised in `f64`", &|vector| {
        let length = norm(vector);
        vector.iter().map(|x| f64::from((x / length) as f32)).collect()
    });
    row("`f32`, normalised in `f32`", &|vector| {
        let length = vector.iter().map(|&x| x as f32 * x as f32).sum::<f32>().sqrt();
        vector.iter().map(|&x| f64::from(x as f32 / length)).collect()
    });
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
    print_speed_in_many_dimensions();
    if std::env::args().any(|argument| argument == "--speed-only") {
        return;
    }
    print_sizes_in_many_dimensions();
    print_embedding_errors();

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
