//! The float tier on points that are built to lie just inside and just outside its margin.
//! Determinants are in units of u·Σ, as in [`filter`].

use super::predicates::{exact_in_circle, exact_orientation};
use super::{Rotation, filter};
use crate::word::{ExactValue, power_of_two};
use crate::{Precision, SpherePoint, Word};
use alloc::vec::Vec;
use core::cmp::Ordering;
use fastrand::Rng;
use num_bigint::BigInt;

type Point = SpherePoint<3, BigInt>;

const U: f64 = power_of_two(-53);
const MARGIN: f64 = 258.0;
/// Words take under two roundings, not three, so the entries make 72 and the evaluation 21.
const ERROR: f64 = 93.0;

/// Orientation's determinant for three points, and in-circle's for four, from 128-bit coordinates.
fn determinant(points: &[Point]) -> f64 {
    let fixed =
        |point: &Point| point.numerators().each_ref().map(|n| (n << 128_u32) / point.denominator());
    let first = fixed(&points[0]);
    let chords = points[1..].iter().map(fixed).map(|to| [0, 1, 2].map(|i| &to[i] - &first[i]));
    let rows: Vec<_> = [first.clone()].into_iter().chain(chords).collect();
    let rows @ [a, b, c] = rows.last_chunk().unwrap();
    let term = |i: usize, j: usize, k: usize| &a[i] * (&b[j] * &c[k] - &b[k] * &c[j]);
    let value = (term(0, 1, 2) + term(1, 2, 0) + term(2, 0, 1)).approximate();
    let [a, b, c] =
        rows.each_ref().map(|row| row.iter().map(|x| x.approximate().abs()).fold(0.0, f64::max));
    value / (U * power_of_two(128) * (a * b + b * c + c * a))
}

/// Points on an arc of a tilted circle, a great one for three points. The function returned
/// pushes the last off it.
fn on_a_circle(rng: &mut Rng, count: usize) -> impl Fn(f64) -> Vec<Point> + use<> {
    let precision = Precision::new(100).unwrap();
    let rotation =
        Rotation::<3, BigInt>::from_quaternion([0; 4].map(|_| rng.i32(1..99)), 0.01).unwrap();
    let height = BigInt::from(if count == 3 { 0 } else { rng.i32(0..32) >> rng.u32(0..5) }) << 100;
    let arc = core::f64::consts::TAU * power_of_two(-rng.i32(0..4).pow(2));
    let lift = move |angle: f64, push: f64| {
        let planar = SpherePoint::<2, BigInt>::snap([angle.cos(), angle.sin()], precision).unwrap();
        let [x, y] = planar.numerators().each_ref().map(|n| n << 100_u32);
        let z = planar.denominator() * (&height + (push * power_of_two(100)) as i128);
        rotation.apply(&SpherePoint::<3, BigInt>::snap([x, y, z], precision).unwrap()).unwrap()
    };
    // Kept apart, so that the determinant is linear in the push.
    let mut angles: Vec<_> =
        (0..count).map(|i| arc * (i as f64 + 0.8 * rng.f64()) / count as f64).collect();
    rng.shuffle(&mut angles);
    let last = angles.pop().unwrap();
    let others: Vec<_> = angles.into_iter().map(|angle| lift(angle, 0.0)).collect();
    move |push| others.iter().cloned().chain([lift(last, push)]).collect()
}

/// The filter's answer, checked against the exact one.
fn guess<W: Word>(points: &[SpherePoint<3, W>]) -> Option<Ordering> {
    let (guess, exact) = match points {
        [a, b, c] => (filter::orientation([a, b, c]), exact_orientation([a, b, c])),
        [a, b, c, d] => (filter::in_circle([a, b, c, d]), exact_in_circle([a, b, c, d])),
        _ => unreachable!(),
    };
    assert!(guess.is_none_or(|sign| sign == exact));
    guess
}

#[test]
fn signs_are_left_open_inside_the_margin_and_decided_outside() {
    let rng = &mut Rng::with_seed(1);
    let (inner, outer) = (MARGIN - ERROR - 1.0, MARGIN + ERROR + 1.0);
    for count in [3, 4].repeat(60) {
        let pushed = on_a_circle(rng, count);
        let push_per_unit = U / determinant(&pushed(U));
        for size in [rng.f64(), inner, inner + (outer - inner) * rng.f64(), outer] {
            let aim = if rng.bool() { size } else { -size };
            let points = pushed(aim * push_per_unit);
            assert!((determinant(&points) - aim).abs() < 0.5, "the construction missed {aim}");
            let narrow = |point| SpherePoint::<3, i128>::snap(point, Precision::new(62).unwrap());
            let narrow: Vec<_> = points.iter().map(|point| narrow(point).unwrap()).collect();
            for answered in [guess(&points).is_some(), guess(&narrow).is_some()] {
                assert!(if answered { size > inner } else { size < outer }, "{count}: {aim}");
            }
        }
    }
}

/// At a pole the floats are all but exact. A right angle with legs of s·u has the determinant
/// s²u² and Σ = 2(s + 18)u, so the margin is met at s = 533.4.
#[test]
fn the_margin_of_a_tiny_triangle_counts_the_error_of_its_entries() {
    for (leg, expected) in [(533.0 * U, None), (534.0 * U, Some(Ordering::Greater))] {
        let points = [[0.0, 0.0, 1.0], [leg, 0.0, 1.0], [0.0, leg, 1.0]]
            .map(|vector| Point::snap(vector, Precision::new(100).unwrap()).unwrap());
        assert_eq!(guess(&points), expected);
    }
}

#[test]
fn a_point_too_long_for_floats_silences_the_filter() {
    let snap = |vector: [i32; 3], e| Point::snap(vector, Precision::new(e).unwrap()).unwrap();
    for (count, long) in [3, 4].into_iter().flat_map(|count| (0..count).map(move |i| (count, i))) {
        for (e, answered) in [(480, true), (481, false), (600, false)] {
            let vectors = [[9, 1, 2], [1, 9, 2], [1, 2, 9], [5, 6, 7]];
            let points: Vec<_> =
                (0..count).map(|i| snap(vectors[i], if i == long { e } else { 31 })).collect();
            assert_eq!(guess(&points).is_some(), answered, "{e}");
        }
    }
}

/// Triangles of every size, whose last corner is from a step to their own size off the line of the others.
#[test]
fn leading_bits_are_never_wrong_and_decide_what_is_not_nearly_in_line() {
    let (mut rng, mut undecided) = (Rng::with_seed(7), [0; 2]);
    for _ in 0..60_000 {
        let (size, thinness) = (power_of_two(-rng.i32(0..30)), power_of_two(-rng.i32(0..34)));
        let [start, way, across] = [0; 3].map(|_| [0; 3].map(|_| rng.f64() - 0.5));
        let corners = [(0.0, 0.0), (1.0, 0.0), (2.0 * rng.f64(), thinness)].map(|(along, off)| {
            let vector = [0, 1, 2].map(|i| start[i] + size * (along * way[i] + off * across[i]));
            SpherePoint::<3, i64>::snap(vector, Precision::DEFAULT).unwrap()
        });
        let found = super::leading_bits::orientation(corners.each_ref());
        assert!(found.is_none_or(|sign| sign == exact_orientation(corners.each_ref())));
        let compact = super::product_sum::determinant(&corners.map(|own| own.numerators));
        assert_eq!(
            crate::word::Integer::versus_zero(&compact),
            exact_orientation(corners.each_ref())
        );
        undecided[usize::from(thinness > 1e-3 && size > 1e-5)] += usize::from(found.is_none());
    }
    assert!(undecided[0] > 2000 && undecided[1] < 30, "{undecided:?}");

    let far = SpherePoint::new([i64::MAX, 0, 0], i64::MAX).unwrap();
    let [y, z] = ["0 1 0", "0 0 1"].map(|text| text.parse().unwrap());
    assert_eq!(super::leading_bits::orientation([&far, &far.antipode(), &z]), None);
    assert_eq!(super::leading_bits::orientation([&y, &z, &y]), Some(Ordering::Equal));
}

#[test]
fn a_rough_gap_brackets_the_chord_to_a_point_or_an_arc_of_any_length() {
    use super::rough::{RoughGap, rough};
    use crate::spatial::arcs::distance_to_arc;
    let mut rng = Rng::with_seed(9);
    for _ in 0..40_000 {
        let start = [0; 3].map(|_| rng.f64() - 0.5);
        let mut near = || {
            let size = power_of_two(1 - rng.i32(0..33));
            SpherePoint::snap(start.map(|x| x + size * (rng.f64() - 0.5)), Precision::DEFAULT)
                .unwrap()
        };
        let points: [SpherePoint; 3] = [near(), near(), near()];
        let points =
            [if rng.u8(..8) == 0 { points[0].antipode() } else { points[0] }, points[1], points[2]];
        let ([at, from, to], [point, a, b]) =
            (points.each_ref().map(rough), points.each_ref().map(super::approximate));
        for (gap, arc) in [
            (RoughGap::to_point(at, from), [a, a]),
            (RoughGap::to_arc_within(at, [from, to], RoughGap::BEYOND_ALL).unwrap(), [a, b]),
        ] {
            let chord = distance_to_arc(point, arc) * power_of_two(29);
            assert!(gap.may_be_within(chord as u64 + 1) && !gap.is_surely_within(chord as u64));
            assert!(gap.lowered(RoughGap::BEYOND_ALL) as f64 >= chord);
        }
    }
}
