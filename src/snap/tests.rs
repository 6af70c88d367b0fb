//! The float tier on input that is built to lie just inside and just outside each of its limits.
//! Margins and errors are in units of u = 2^-53, and restate those derived in [`filter`].

use super::filter::{self, Guess};
use super::*;
use crate::geometry::Ellipsoid;
use crate::word::{ExactValue, power_of_two};
use crate::{DynSpherePoint, E7, Interval, LatLon, Number, Spherical};
use alloc::{vec, vec::Vec};
use core::f64::consts::{PI, TAU};
use core::fmt::Debug;
use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{FromPrimitive, Signed};

const U: f64 = power_of_two(-53);
const BITS: u32 = 128;
const ROUNDS: usize = 24;
/// About the flattest spheroid that has a float tier.
const POLAR_AXIS: f64 = 0.501;

/// Whether the float tier answers. If so, it must agree with the last tier. Those between are
/// slow in a debug build, so they are compared at a few precisions only.
fn answers(direction: impl Direction + Debug, e: u32) -> bool {
    let mut grids = [(); 2].map(|()| vec![0_i64; direction.coordinate_count()]);
    let guess = direction.filter(e, &mut grids[0]);
    if let Some(chart) = guess {
        let exact = direction.decide(e, Tier::Exact, &mut grids[1]);
        assert_eq!((Ok(chart), &grids[0]), (exact, &grids[1]), "{direction:?} at {e}");
    }
    if e % 16 == 8 {
        let [first, others @ ..] = snap_by_each_tier(&direction, Precision::new(e).unwrap());
        assert!(first.is_ok() && others.iter().all(|it| *it == first), "{direction:?} at {e}");
    }
    guess.is_some()
}

fn real(value: f64) -> Interval {
    let scaled = BigInt::from_f64(value * power_of_two(BITS as i32)).unwrap();
    Interval::from_scaled(scaled.clone(), scaled, BITS)
}

/// Within 2^-63 of the value, in the form that takes three roundings to become a float.
fn number(rng: &mut Rng, value: &Interval) -> Number {
    let denominator = rng.u64(1 << 63..);
    Number::from_ratio(((&value.low * denominator) >> BITS).try_into().unwrap(), denominator)
        .unwrap()
}

/// The float angle plus the tangent of what it lacks.
fn atan2(y: &Interval, x: &Interval) -> Interval {
    let angle = real(y.low.approximate().atan2(x.low.approximate()));
    let (sin, cos) = (angle.sin(), angle.cos());
    &angle + &(&(y * &cos) - &(x * &sin)).checked_div(&(&(x * &cos) + &(y * &sin))).unwrap()
}

/// A way to hand a vector to a filter.
#[derive(Clone, Copy, Debug)]
enum Form {
    Cartesian(usize),
    Degrees,
    Radians,
    Geodetic,
}

impl Form {
    const ALL: [Self; 7] = [
        Self::Cartesian(2),
        Self::Cartesian(3),
        Self::Cartesian(7),
        Self::Cartesian(24),
        Self::Degrees,
        Self::Radians,
        Self::Geodetic,
    ];

    fn dimension(self) -> usize {
        if let Self::Cartesian(dimension) = self { dimension } else { 3 }
    }

    fn polar_axis(self) -> f64 {
        if let Self::Geodetic = self { POLAR_AXIS } else { 1.0 }
    }

    fn answers(self, rng: &mut Rng, vector: &[Interval], e: u32) -> bool {
        if let Self::Cartesian(_) = self {
            let scale = real((1.0 + rng.f64()) * power_of_two(40));
            let numbers: Vec<_> = vector.iter().map(|x| number(rng, &(x * &scale))).collect();
            return answers(numbers, e);
        }
        let (x, y, z, pi) = (&vector[0], &vector[1], &vector[2], Interval::pi(BITS));
        let lat = atan2(z, &(&(&(x * x) + &(y * y)).sqrt().unwrap() * &real(self.polar_axis())));
        // The long way round has the larger roundings.
        let lon = &atan2(y, x) + &(&pi * &real(if y.low.is_negative() { 2.0 } else { -2.0 }));
        if let Self::Radians = self {
            let theta = &(&pi * &real(0.5)) - &lat;
            return answers(Spherical::new(number(rng, &theta), number(rng, &lon)), e);
        }
        let [lat, lon] =
            [lat, lon].map(|angle| number(rng, &(&angle * &real(180.0)).checked_div(&pi).unwrap()));
        if let Self::Degrees = self {
            return answers(LatLon::new(lat, lon), e);
        }
        let spheroid = Ellipsoid::new([1.0, 1.0, POLAR_AXIS]).unwrap();
        answers(spheroid.geodetic(LatLon::new(lat, lon)).unwrap(), e)
    }

    /// The filter must be silent up to `margin - error` from a tie, and answer from
    /// `margin + error` on. `beside` builds the vector at a distance.
    fn straddle(
        self,
        rng: &mut Rng,
        e: u32,
        (margin, error): (f64, f64),
        beside: impl Fn(f64) -> Vec<Interval>,
    ) {
        let (inner, outer) = (margin - error - 0.01, margin + error + 0.01);
        for (distance, expected) in [
            (inner * rng.f64().powi(4), Some(false)),
            (inner, Some(false)),
            (inner + (outer - inner) * rng.f64(), None),
            (outer, Some(true)),
        ] {
            let answered = self.answers(rng, &beside(distance * U), e);
            assert!(expected.is_none_or(|it| it == answered), "{self:?}, {distance} u, e = {e}");
        }
    }
}

fn sign(rng: &mut Rng) -> f64 {
    if rng.bool() { 1.0 } else { -1.0 }
}

/// A chart point whose first coordinate is a rounding tie, and whose others are on the grid.
fn rounding_tie(rng: &mut Rng, dimension: usize, e: u32) -> Vec<f64> {
    let q = power_of_two(e as i32);
    loop {
        let mut on_grid = |size: f64| (sign(rng) * rng.f64() * size * q).trunc() / q;
        let mut chart = vec![on_grid(0.42) + 0.5 / q];
        chart.extend((2..dimension).map(|_| on_grid(0.6 / (dimension as f64).sqrt())));
        let major = 1.0 - chart.iter().map(|y| y * y).sum::<f64>();
        if chart.iter().all(|y| 2.001 * y.abs() < major) {
            return chart;
        }
    }
}

#[test]
fn rounding_is_left_open_inside_the_margin_and_decided_outside() {
    let rng = &mut Rng::with_seed(1);
    for form in Form::ALL.repeat(ROUNDS) {
        // `cartesian_any` rounds the axis too, which on the finest grids may be near a tie as well.
        let dimension = form.dimension();
        let e = rng.u32(4..=if dimension == 3 { 42 } else { 31 });
        let (chart, d) = (rounding_tie(rng, dimension, e), dimension as f64);
        let limits = match form {
            Form::Cartesian(_) => ((d + 24.0) / 4.0, (d / 2.0 + 10.0) * chart[0].abs()),
            Form::Degrees | Form::Radians => (256.0, 77.0),
            Form::Geodetic => (256.0, 111.0),
        };
        let (side, pole, turn) = (sign(rng), sign(rng), rng.usize(..dimension));
        form.straddle(rng, e, limits, |distance| {
            let mut chart: Vec<_> = chart.iter().copied().map(real).collect();
            chart[0] = &chart[0] + &real(side * distance);
            let major = chart.iter().fold(real(1.0), |rest, y| &rest - &(y * y));
            let mut vector: Vec<_> =
                chart.iter().map(|y| y + y).chain([&major * &real(pole)]).collect();
            vector.rotate_left(turn);
            vector
        });
    }
}

#[test]
fn the_axis_is_left_open_inside_the_gap_and_decided_outside() {
    let rng = &mut Rng::with_seed(2);
    for form in Form::ALL.repeat(ROUNDS) {
        let mut tie: Vec<_> = (0..form.dimension())
            .map(|index| sign(rng) * if index < 2 { 1.0 } else { 0.99 * rng.f64() })
            .collect();
        rng.shuffle(&mut tie);
        let runner_up =
            (0..tie.len()).filter(|&i| tie[i].abs() == 1.0).nth(rng.usize(..2)).unwrap();
        // The gap is relative for vectors. For angles it is measured on the spheroid.
        let length = || tie[0].hypot(tie[1]).hypot(tie[2] / form.polar_axis());
        let (limits, unit) = match form {
            // Six roundings of the input, and one of the product that can only widen the gap.
            Form::Cartesian(_) => ((8.5, 6.5), 1.0),
            Form::Degrees | Form::Radians => ((256.0, 118.0), length()),
            Form::Geodetic => ((256.0, 121.0), length()),
        };
        // Coarse enough that no rounding tie is near.
        let e = rng.u32(4..=24);
        form.straddle(rng, e, limits, |distance| {
            let mut vector: Vec<_> = tie.iter().copied().map(real).collect();
            vector[runner_up] = &vector[runner_up] - &real(tie[runner_up] * distance * unit);
            vector
        });
    }
}

#[test]
fn only_exact_floats_need_no_gap() {
    for other in [1_f64.next_down(), 1.0, 1_f64.next_up()] {
        for turn in 0..3 {
            let mut vector = [1.0, -other, 0.3];
            vector.rotate_left(turn);
            assert!(answers(vector, 31));
        }
    }
    assert!(answers([i32::MAX - 1, i32::MAX, 5], 31));
    // These are exact too, but their type does not say so. Each step is 2 u.
    for (steps, expected) in [(4, false), (5, true)] {
        let (other, major) = (1_i64 << 52, (1 << 52) + steps);
        assert_eq!([answers([other, major, 5], 31), answers([other, major], 31)], [expected; 2]);
    }
}

#[test]
fn vectors_are_answered_only_where_squares_are_safe() {
    let both = |length: f64| {
        let [x, y, z] = [3.0, -4.0, 12.0].map(|x| x / 13.0 * length);
        [answers([x, y, z], 31), answers([x, 0.0, y, z], 31)]
    };
    for (limit, inwards) in [(power_of_two(-400), 8.0 * U), (power_of_two(400), -8.0 * U)] {
        assert_eq!(both(limit * (1.0 + inwards)), [true; 2]);
        assert_eq!(both(limit * (1.0 - inwards)), [false; 2]);
        // A square that underflows beside the others does no harm.
        assert!(answers([limit * (1.0 + inwards), 1e-162, 5e-324], 42));
    }
    for exponent in [-1022, -537, -530, 512, 1023] {
        assert_eq!(both(power_of_two(exponent)), [false; 2]);
    }
}

#[test]
fn angles_are_answered_only_in_range() {
    let spheroid = Ellipsoid::new([1.0, 1.0, POLAR_AXIS]).unwrap();
    let both = |place: LatLon| [answers(place, 31), answers(spheroid.geodetic(place).unwrap(), 31)];
    for sign in [1.0, -1.0] {
        assert_eq!(both(LatLon::new(sign * (90.0 - 1.1e-12), 10.0)), [true; 2]);
        assert_eq!(both(LatLon::new(sign * (90.0 - 0.9e-12), 10.0)), [false; 2]);
        assert_eq!(both(LatLon::new(10.0, sign * 360.0)), [true; 2]);
        assert_eq!(both(LatLon::new(10.0, sign * 360_f64.next_up())), [false; 2]);
        for (inwards, expected) in [(1e-15, true), (-1e-15, false)] {
            let polar = 1e-12_f64.to_radians() + inwards;
            assert_eq!(
                answers(Spherical::new(PI / 2.0 + sign * (PI / 2.0 - polar), 1.0), 31),
                expected
            );
            assert_eq!(answers(Spherical::new(1.0, sign * (TAU - inwards)), 31), expected);
        }
    }
    for (polar_axis, expected) in [(0.5_f64.next_up(), true), (0.5, false)] {
        let spheroid = Ellipsoid::new([1.0, 1.0, polar_axis]).unwrap();
        assert_eq!(answers(spheroid.geodetic(LatLon::new(80.0, 10.0)).unwrap(), 31), expected);
    }
}

#[test]
fn a_latitude_that_rounds_into_range_is_not_answered() {
    let rng = &mut Rng::with_seed(3);
    let beyond = core::iter::repeat_with(|| rng.u64(1 << 63..))
        .map(|below| Number::from_ratio(90 * i128::from(below) + 1, below).unwrap());
    let lat = beyond.take(1000).find(|lat| lat.approximate() < 90.0).unwrap();
    assert!(!answers(LatLon::new(lat, 10.into()), 31));
}

#[test]
fn approximations_are_within_their_roundings() {
    fn check<T: ExactValue + Debug>(value: T, roundings: u32) {
        let (exact, float) =
            (value.exact_ratio().unwrap(), BigRational::from_float(value.approximate()).unwrap());
        let scaled = exact.numer() * float.denom();
        let error = (float.numer() * exact.denom() - &scaled).abs() << 53;
        assert!(error <= scaled.abs() * if T::FITS_F64 { 0 } else { roundings }, "{value:?}");
    }
    let rng = &mut Rng::with_seed(4);
    for _ in 0..1000 {
        // Roundings are worst just above a power of two.
        let mut low_in_binade = |bits: u32| (1 << bits) + rng.i128(0..1 << (bits - 6));
        let (above, below) = (-low_in_binade(100), low_in_binade(63) as u64);
        check(Number::from_ratio(above, below).unwrap(), 3);
        check(Number::from_ratio(above >> 40, below).unwrap(), 3);
        check(BigRational::new_raw(above.into(), BigInt::from(below) << rng.u32(..900)), 1);
        check(BigInt::from(above) << rng.u32(..860), 2);
        check(crypto_bigint::I256::from_i128(above), 2);
        check(above, 1);
        check(below, 1);
        check(fixed::types::I64F64::from_bits(above), 1);
        check(fixed::types::I16F16::from_bits(rng.i32(..)), 0);
        check(E7(rng.i32(..)), 2);
    }
    assert!(!answers([BigInt::from(1) << 1100, 1.into(), 1.into()], 31));
}

/// The bound is at least the root of `square`, and above it by no more than rounding needs.
fn assert_bounds_tightly(bound: f64, square: BigRational, excess: f64) {
    let squared = |value: f64| BigRational::from_float(value).unwrap().pow(2);
    let lowered = (bound * (1.0 - excess) - 1e-323).max(0.0);
    assert!(squared(lowered) <= square && square <= squared(bound), "{bound:e}");
}

#[test]
fn the_bound_of_a_precision_is_just_above_epsilon() {
    for (dimension, e) in (2..40).flat_map(|d| [4, 31, 1060, 1076, 1100].map(|e| (d, e))) {
        let mut pole = vec![0; dimension];
        pole[0] = 1;
        let (precision, strategy) = (Precision::new(e).unwrap(), crate::Strategy::FixedPoint);
        let found = DynSpherePoint::<BigInt>::snap_with(pole, precision, strategy).unwrap();
        let square = BigRational::new((dimension - 1).into(), BigInt::from(1) << (2 * e));
        assert_bounds_tightly(found.error_bound, square, 14.0 * U);
    }
}

/// So near a pole that it is the answer, and so far above the target's grid that the roundings
/// outweigh the integer slack. The last distances are subnormal.
#[test]
fn the_bound_of_a_bit_limit_is_just_above_the_distance() {
    let rng = &mut Rng::with_seed(5);
    for (bits, nearness) in [[(200, 110); 20].as_slice(), &[(2100, 1060); 6]].concat() {
        let (p, q) = (BigInt::from(rng.u64(1 << 63..)), BigInt::from(1) << (nearness + 64));
        let vector = [2 * &p * &q, 0.into(), 0.into(), &q * &q - &p * &p];
        let found = DynSpherePoint::<BigInt>::snap_to_bits(vector, bits).unwrap();
        assert_eq!(*found.point.denominator(), 1.into());
        let square = BigRational::new_raw(4 * &p * &p, &q * &q + &p * &p);
        assert_bounds_tightly(found.error_bound, square, 1.01e-12);
    }
}

#[test]
fn an_unsure_guess_lifts_to_a_point_of_the_sphere() {
    for guess in [
        filter::degrees(f64::NAN, 1.0, 31),
        filter::cartesian([1e300, 1.0, f64::INFINITY], true, 31),
        Guess::default(),
    ] {
        let (numerators, denominator) = guess.lift(31);
        assert!(!guess.sure && SpherePoint::new(numerators, denominator).is_ok());
    }
}
