use super::filter;
use super::predicates::{exact_in_circle, exact_orientation};
use crate::{Precision, SpherePoint};
use num_bigint::BigInt;

/// Points of one circle, of which the last is pushed off it by 2^-`bits`: from well outside the
/// margin, through it, to far inside.
fn nearly_cocircular(
    rng: &mut fastrand::Rng,
    height: f64,
    bits: u32,
) -> [SpherePoint<3, BigInt>; 4] {
    let (precision, size) = (Precision::new(100).unwrap(), 0.5_f64.powi(rng.i32(0..12)));
    let rotation =
        super::Rotation::<3, BigInt>::from_quaternion([0; 4].map(|_| rng.i32(1..99)), 0.01)
            .unwrap();
    [0, 1, 2, 3].map(|index| {
        let planar = SpherePoint::<2, BigInt>::snap([1.0, size * rng.f64()], precision).unwrap();
        let [x, y] = planar.numerators().clone().map(|n| n << 200);
        let push =
            if index == 3 { BigInt::from(rng.i32(-99..99)) << (200 - bits) } else { BigInt::ZERO };
        let z = planar.denominator() * ((BigInt::from(height as i32) << 200) + push);
        rotation.apply(&SpherePoint::<3, BigInt>::snap([x, y, z], precision).unwrap()).unwrap()
    })
}

#[test]
fn the_float_tier_is_right_or_silent_on_both_sides_of_its_margin() {
    let (mut rng, mut answers) = (fastrand::Rng::with_seed(1), [[0; 2]; 2]);
    for bits in (20..70).cycle().take(1500) {
        let [a, b, _, d] = &nearly_cocircular(&mut rng, 0.0, bits);
        let guess = filter::orientation([a, b, d]);
        assert!(guess.is_none_or(|sign| sign == exact_orientation([a, b, d])));
        answers[0][usize::from(guess.is_some())] += 1;
        let points = nearly_cocircular(&mut rng, 2.0, bits);
        let guess = filter::in_circle(points.each_ref());
        assert!(guess.is_none_or(|sign| sign == exact_in_circle(points.each_ref())));
        answers[1][usize::from(guess.is_some())] += 1;
    }
    assert!(answers.as_flattened().iter().all(|&count| count > 200), "{answers:?}");
}
