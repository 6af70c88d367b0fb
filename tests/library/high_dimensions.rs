//! `smallest` and a bound on the bits beyond 8 dimensions.

use crate::oracle::{Aim, exact, is_on_sphere, parse, ratio, reduced};
use crate::{precision, random_vector};
use fastrand::Rng;
use ratsphere::num_bigint::BigInt;
use ratsphere::*;

/// The point of `smallest`, once it is checked against every promise.
fn checked(direction: impl Direction, aim: &Aim, e: u32) -> Snapped<DynSpherePoint> {
    let found = DynSpherePoint::snap_with(direction, precision(e), Strategy::Smallest).unwrap();
    let point = parse(&found.point);
    assert!(aim.accepts(&point, e) && point == reduced(&point) && !found.is_optimal);
    assert!(point.last() <= aim.fixed_point(e).last());
    found
}

fn bits(vector: &[f64], e: u32) -> u32 {
    checked(vector, &Aim::floats(vector), e).point.denominator_bits()
}

/// A uniform direction with more bits than precision e can see.
fn long_vector(rng: &mut Rng, dimension: usize, e: u32) -> (Vec<BigInt>, Aim) {
    let mut vector: Vec<BigInt> =
        random_vector(rng, dimension).iter().map(|x| ((x * 1e15) as i64).into()).collect();
    for _ in 0..e / 32 {
        vector.iter_mut().for_each(|x| *x = (&*x << 64) + rng.u64(..));
    }
    let aim = Aim::cartesian(&vector.iter().map(|x| ratio(x.clone(), 1)).collect::<Vec<_>>());
    (vector, aim)
}

#[test]
fn uniform_points_need_about_e_bits() {
    let mut rng = Rng::with_seed(1);
    let cases = (9..=40).chain([64, 100, 768, 1024]).map(|d| (d, 31));
    let finer = [9, 16, 24, 40, 57, 100, 1024].map(|d| (d, 53));
    for (dimension, e) in cases.chain(finer).chain([(10, 113), (100, 113), (10, 600), (100, 5)]) {
        let bits = bits(&random_vector(&mut rng, dimension), e);
        assert!(bits <= e + 2, "{bits} bits at d = {dimension}, e = {e}");
    }
    for (dimension, e) in [(10, 113), (100, 113)] {
        let (vector, aim) = long_vector(&mut rng, dimension, e);
        assert!(checked(&vector, &aim, e).point.denominator_bits() <= e + 2, "d = {dimension}");
    }
}

#[test]
fn so_do_sparse_repeated_quantised_and_dominant_coordinates() {
    let shapes: [fn(usize, f64) -> f64; 9] = [
        |i, x| if i % 20 < 5 { x } else { 0.0 },
        |_, x| x.signum(),
        |_, x| if x < 0.0 { -0.3 } else { 2.0_f64.sqrt() },
        |_, x| (x * 30.0).round(),
        |_, x| (x * 1e6).round() / 1e6,
        |_, x| f64::from(x as f32),
        |i, x| if i == 3 { -4000.0 } else { x },
        |i, x| if i < 3 { x } else { x * 1e-7 },
        |i, x| x * 0.7_f64.powi(i as i32),
    ];
    let mut rng = Rng::with_seed(2);
    for (dimension, e) in [(10, 31), (10, 53), (120, 31), (300, 53)] {
        for (index, shape) in shapes.iter().enumerate() {
            let normal = random_vector(&mut rng, dimension).into_iter().enumerate();
            let vector: Vec<f64> = normal.map(|(i, x)| shape(i, x)).collect();
            let point = checked(&vector, &Aim::floats(&vector), e).point;
            assert!(point.denominator_bits() <= e + 2, "shape {index}, d = {dimension}, e = {e}");
            let mut pairs = vector.iter().zip(point.numerators());
            assert!(pairs.all(|(x, n)| *x != 0.0 || *n == BigInt::ZERO), "shape {index}");
        }
    }
}

#[test]
fn rational_points_come_back_as_themselves() {
    let mut rng = Rng::with_seed(3);
    for (dimension, size) in [(9, 2), (30, 9), (100, 1), (100, 40), (768, 9)] {
        // The chart point p/q.
        let (p, q) = ((1..dimension).map(|_| rng.i64(-size..=size)).collect::<Vec<_>>(), 7);
        let square: i64 = p.iter().map(|p| p * p).sum();
        let vector: Vec<i64> = p.iter().map(|p| 2 * p * q).chain([q * q - square]).collect();
        let whole: Vec<BigInt> =
            vector.iter().chain([&(q * q + square)]).map(|&n| n.into()).collect();
        for e in [31, 113] {
            let found = DynSpherePoint::<i32>::snap_with(&vector, precision(e), Strategy::Smallest);
            assert_eq!(parse(found.unwrap().point), reduced(&whole), "d = {dimension}, e = {e}");
        }
        let found = DynSpherePoint::<i32>::snap_to_bits(&vector, 31).unwrap();
        assert_eq!(parse(found.point), reduced(&whole), "d = {dimension}");
    }
}

#[test]
fn beside_a_pole_the_denominator_is_close_to_the_least() {
    let mut rng = Rng::with_seed(4);
    for (dimension, e, offset) in
        [(10, 31, 1e-8), (10, 53, 1e-12), (10, 113, 1e-30), (100, 31, 1e-7), (70, 113, 1e-21)]
    {
        let mut vector: Vec<f64> =
            random_vector(&mut rng, dimension).iter().map(|x| x * offset).collect();
        vector[0] = 0.0;
        let gap = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
        vector[0] = 1.0;
        // A point at a chord of c from the pole has m − n₁ = m·c²/2 ≥ 1.
        let least = 2.0 / (gap + precision(e).epsilon(dimension)).powi(2);
        assert!(f64::from(bits(&vector, e)) <= least.log2() + 3.0, "d = {dimension}, e = {e}");
    }
    let mut within_epsilon = vec![1e-10; 100];
    within_epsilon[7] = -1.0;
    assert_eq!(bits(&within_epsilon, 31), 1);
    // Here ε is nearly √2, so the nearest pole will do.
    assert_eq!(bits(&random_vector(&mut rng, 500), 4), 1);
}

#[test]
fn past_the_bounds_on_its_work_smallest_names_the_strategy_that_answered() {
    let mut rng = Rng::with_seed(5);
    // Too coarse a lattice, and too long a reduction.
    for (dimension, e) in [(60, 600), (50, 2000)] {
        let (vector, aim) = long_vector(&mut rng, dimension, e);
        let found = checked(&vector, &aim, e);
        assert_eq!(
            (found.strategy, parse(found.point)),
            (Strategy::FixedPoint, aim.fixed_point(e))
        );
    }
}

#[test]
fn an_embedding_fits_i32_and_is_nearer_than_f32() {
    let vector = random_vector(&mut Rng::with_seed(6), 768);
    let found = DynSpherePoint::<i32>::snap_to_bits(&vector, 31).unwrap();
    let (point, aim) = (parse(&found.point), Aim::floats(&vector));
    assert!(is_on_sphere(&point) && aim.is_within(&point, &exact(found.error_bound).pow(2)));
    let norm = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    let gaps = vector.iter().map(|x| x / norm - f64::from((x / norm) as f32));
    assert!(found.error_bound < gaps.map(|gap| gap * gap).sum::<f64>().sqrt() / 4.0);
}

#[test]
fn a_bound_on_the_bits_gives_an_error_near_its_inverse() {
    let mut rng = Rng::with_seed(7);
    for (dimension, bits) in [9, 20, 100].into_iter().flat_map(|d| [7, 15, 31, 63].map(|b| (d, b)))
    {
        let vector = random_vector(&mut rng, dimension);
        let found = DynSpherePoint::<i64>::snap_to_bits(&vector, bits).unwrap();
        let distance = Aim::floats(&vector).distance(&parse(&found.point));
        assert!(found.point.denominator_bits() <= bits && distance <= found.error_bound);
        assert!(found.error_bound < 2.0 * precision(bits).epsilon(dimension), "d = {dimension}");
    }
}
