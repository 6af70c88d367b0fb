use super::*;
use alloc::string::ToString;
use crypto_bigint::{I64, I256, I1024};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

fn random(rng: &mut fastrand::Rng, bits: u32) -> BigInt {
    let bits = rng.u32(0..=bits);
    let value = (0..bits).fold(BigInt::ZERO, |sum, _| sum * 2 + u8::from(rng.bool()));
    if rng.bool() { -value } else { value }
}

fn agrees_with_bigint<Z: Integer>() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let (a, b) = (random(&mut rng, Z::CAPACITY / 2), random(&mut rng, Z::CAPACITY / 2));
        let (x, y) = (a.widened::<Z>(), b.widened::<Z>());
        let same = |value: Z, expected: BigInt| {
            assert_eq!(Decimal(&value).to_string(), expected.to_string());
            assert_eq!(value.widened::<BigInt>(), expected);
        };
        same(x.plus(&y), &a + &b);
        same(x.minus(&y), &a - &b);
        same(x.times(&y), &a * &b);
        same(x.shifted_left(9), &a << 9);
        same(x.shifted_right(7), &a >> 7);
        same(x.shifted_right(5000), &a >> 5000);
        same(x.unsigned().square_root(), a.abs().sqrt());
        same(x.common_divisor(&y), num_integer::gcd(a.clone(), b.clone()));
        if !y.equals_zero() {
            same(x.over(&y.unsigned()), &a / b.abs());
            same(x.floor_over(&y.unsigned()), num_integer::div_floor(a.clone(), b.abs()));
        }
        assert_eq!(x.cmp(&y), a.cmp(&b));
        assert_eq!(u64::from(x.bit_length()), a.bits());
    }
    assert!(BigInt::two_to(Z::CAPACITY).converted::<Z>().is_none());
    assert!((BigInt::two_to(Z::CAPACITY) - 1_i32).converted::<Z>().is_some());
}

#[test]
fn fixed_width_arithmetic_agrees_with_bigint() {
    agrees_with_bigint::<i32>();
    agrees_with_bigint::<i64>();
    agrees_with_bigint::<i128>();
    agrees_with_bigint::<I64>();
    agrees_with_bigint::<I256>();
    agrees_with_bigint::<I1024>();
}

#[test]
fn ratios_round_as_num_rational_does() {
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..4000 {
        let shift = [0, 1000, 1070][round % 3];
        let numerator = random(&mut rng, 70);
        let denominator: BigInt = (random(&mut rng, [3, 70][round % 2]).abs() + 1_i32) << shift;
        let expected = BigRational::new(numerator.clone(), denominator.clone()).to_f64().unwrap();
        assert_eq!(ratio_to_f64(&numerator, &denominator), expected, "{numerator}/{denominator}");
    }
}
