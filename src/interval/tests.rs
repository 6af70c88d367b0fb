use super::*;
use num_bigint::BigInt;

/// A narrow enclosure must hold the value that a far wider scale pins down.
fn agrees_with_a_wider_scale<S: Scale>(scale: S) {
    let (wide, spare) = (BigScale::new(scale.fraction_bits() + 300), 300);
    let raised = |value: &S::Value| scale.count_ulps::<BigInt>(value) << spare;
    for (low, exact, ulps) in
        [(scale.pi(), wide.pi(), 2), (scale.sixty_four_degrees(), wide.sixty_four_degrees(), 3)]
    {
        assert!(raised(&low) <= exact && exact + 3 < raised(&low) + (BigInt::from(ulps) << spare));
    }
    let check = |narrow: trig::SinCos<S::Value>, fine: trig::SinCos<BigInt>| {
        for (narrow, fine) in [(narrow.sin, fine.sin), (narrow.cos, fine.cos)] {
            assert!(
                raised(&narrow.size.low) <= fine.size.low
                    && fine.size.high <= raised(&narrow.size.high)
            );
            assert!(narrow.negative == fine.negative || raised(&narrow.size.low) == BigInt::ZERO);
        }
    };
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..300 {
        let degrees = Magnitude::Ratio {
            numerator: rng.u128(..4_000_000),
            denominator: [1, 9973][round % 2],
        };
        let degrees = degrees.split_degrees();
        check(sin_cos_degrees(&scale, &degrees, false), sin_cos_degrees(&wide, &degrees, false));
        let radians =
            Magnitude::Dyadic { mantissa: rng.u64(..).into(), exponent: rng.i32(-80..-45) };
        check(
            sin_cos_radians(&scale, &radians, true).unwrap(),
            sin_cos_radians(&wide, &radians, true).unwrap(),
        );
    }
}

#[test]
fn every_scale_encloses_sines_cosines_and_its_constants() {
    agrees_with_a_wider_scale(WordScale);
    agrees_with_a_wider_scale(DoubleWordScale);
    agrees_with_a_wider_scale(QuadWordScale);
    agrees_with_a_wider_scale(BigScale::new(70));
}

#[test]
fn roots_are_rounded_down_by_less_than_an_ulp() {
    use fixed::types::{U2F62, U2F126};
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..20_000 {
        // Beside a square, the root's low half is nearly all zeros or all ones.
        let root = u128::from(rng.u64(..) >> rng.u32(0..64));
        let near = (root * root).wrapping_add(rng.i8(-2..3) as u128);
        let bits = [near, rng.u128(..) >> rng.u32(0..128)][round % 2];
        let found = DoubleWordScale.sqrt(&U2F126::from_bits(bits)).to_bits();
        assert_eq!(BigInt::from(found), (BigInt::from(bits) << 126_u32).sqrt());
        let found = WordScale.sqrt(&U2F62::from_bits(bits as u64)).to_bits();
        assert_eq!(BigInt::from(found), (BigInt::from(bits as u64) << 62_u32).sqrt());
    }
}
