use crate::oracle::{cross, dot, is_on_sphere, parse};
use crate::{precision, random_place, random_vector};
use fastrand::Rng;
use ratsphere::geometry::{Angle, Rotation};
use ratsphere::num_bigint::BigInt;
use ratsphere::{Error, SpherePoint};

/// Rodrigues's formula.
fn matrix(axis: [f64; 3], angle: f64) -> [[f64; 3]; 3] {
    let k = axis.map(|x| x / axis.iter().map(|x| x * x).sum::<f64>().sqrt());
    let skew = [[0.0, -k[2], k[1]], [k[2], 0.0, -k[0]], [-k[1], k[0], 0.0]];
    let entry = |i: usize, j: usize| {
        f64::from(i == j) * angle.cos()
            + skew[i][j] * angle.sin()
            + k[i] * k[j] * (1.0 - angle.cos())
    };
    [0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i, j)))
}

#[test]
fn spatial_rotations_are_exact_small_and_within_tolerance() {
    let (mut rng, mut bits) = (Rng::with_seed(1), 0.0);
    for round in 0..100 {
        let (axis, angle) =
            (<[f64; 3]>::try_from(random_vector(&mut rng, 3)).unwrap(), 20.0 * rng.f64() - 10.0);
        let tolerance = 1e-10_f64.powf(rng.f64());
        let length = axis.iter().map(|x| x * x).sum::<f64>().sqrt();
        let (sin, cos) = (angle / 2.0).sin_cos();
        let rotation: Rotation<3, BigInt> = match round % 3 {
            0 => Rotation::from_axis_angle(axis, Angle::Radians(angle), tolerance),
            1 => Rotation::from_axis_angle(axis, Angle::Degrees(angle.to_degrees()), tolerance),
            _ => Rotation::from_quaternion(
                [cos * length, sin * axis[0], sin * axis[1], sin * axis[2]],
                tolerance,
            ),
        }
        .unwrap();
        let (rows, m) = (rotation.numerators(), rotation.denominator());
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            assert_eq!(dot(&rows[i], &rows[j]), m * m * u8::from(i == j));
        }
        assert_eq!(dot(&cross(&rows[0], &rows[1]), &rows[2]), m.pow(3));
        // A turn by θ is √8 · sin(θ/2) from the identity.
        let gaps =
            rotation.to_f64().into_iter().flatten().zip(matrix(axis, angle).into_iter().flatten());
        let gap = gaps.map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
        assert!(2.0 * (gap / 8_f64.sqrt()).asin() <= tolerance + 1e-14);
        bits += (m.bits() as f64 + 2.0 * tolerance.log2()) / 100.0;

        let point = SpherePoint::<3, BigInt>::snap(random_place(&mut rng), precision(31)).unwrap();
        let turned = rotation.apply(&point).unwrap();
        assert!(is_on_sphere(&parse(&turned)));
        assert_eq!(rotation.inverse().apply(&turned), Ok(point.clone()));
        let other = Rotation::from_quaternion([1, 2, 2, 4], 1e-9).unwrap();
        assert_eq!(rotation.then(&other).unwrap().apply(&point), other.apply(&turned));
    }
    assert!(bits < 6.0, "{bits}");
}

#[test]
fn planar_rotations_are_exact_and_within_tolerance() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let (angle, tolerance) = (6.2 * rng.f64() - 3.1, 1e-12_f64.powf(rng.f64()) / 30.0);
        let rotation = Rotation::<2, i64>::from_angle(Angle::Radians(angle), tolerance).unwrap();
        let [[a, b], [c, d]] = rotation.numerators().map(|row| row.map(i128::from));
        assert!(a == d && b == -c && a * d - b * c == i128::from(*rotation.denominator()).pow(2));
        assert!(((c as f64).atan2(a as f64) - angle).abs() <= tolerance + 1e-15);
    }
}

#[test]
fn simple_turns_come_out_exactly() {
    assert_eq!(
        Rotation::<2, i32>::from_angle(Angle::Degrees(-270), 1e-30).unwrap().numerators(),
        &[[0, -1], [1, 0]]
    );
    let cycle = Rotation::<3, i32>::from_axis_angle([1, 1, 1], Angle::Degrees(120), 1e-20).unwrap();
    assert_eq!(cycle.numerators(), &[[0, 0, 1], [1, 0, 0], [0, 1, 0]]);
}

#[test]
fn overflow_and_bad_requests_are_errors() {
    let turn = |axis: [f64; 3], angle: f64, tolerance: f64| {
        Rotation::<3, i64>::from_axis_angle(axis, Angle::Degrees(angle), tolerance)
    };
    let point: SpherePoint = SpherePoint::snap([1, 2, 3], precision(31)).unwrap();
    assert_eq!(turn([3.0, 1.0, 2.0], 10.0, 1e-6).unwrap().apply(&point), Err(Error::WordTooSmall));
    assert_eq!(turn([3.0, 1.0, 2.0], 10.0, 1e-15), Err(Error::WordTooSmall));
    assert_eq!(turn([0.0; 3], 10.0, 1e-6), Err(Error::ZeroVector));
    assert_eq!(turn([1.0; 3], f64::NAN, 1e-6), Err(Error::NotFinite));
    assert_eq!(turn([1.0; 3], 10.0, 0.0), Err(Error::PrecisionOutOfRange));
}
