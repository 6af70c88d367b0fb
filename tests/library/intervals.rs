use crate::oracle::{self, BITS, ratio};
use fastrand::Rng;
use ratsphere::Interval;
use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;

#[track_caller]
fn encloses(interval: &Interval, value: &BigRational, widest: &BigRational) {
    assert!(interval.lower() <= *value && *value <= interval.upper(), "{interval:?}");
    assert!(interval.upper() - interval.lower() <= *widest, "{interval:?}");
}

#[test]
fn operations_enclose_their_true_results_tightly() {
    let mut rng = Rng::with_seed(1);
    for bits in [20, 62, 100, 400] {
        let ulps = |count: i64| ratio(count, BigInt::from(1) << bits);
        encloses(&Interval::pi(bits), &oracle::pi(), &ulps(2));
        for _ in 0..40 {
            let [(x, a), (y, b)] = [0; 2].map(|_| {
                let (above, below) = (rng.i32(1..2000) * [-1, 1][rng.usize(..2)], rng.i32(1..100));
                (ratio(above, below), Interval::from_ratio(above, below, bits).unwrap())
            });
            encloses(&(&a + &b), &(&x + &y), &ulps(2));
            encloses(&(&a - &b), &(&x - &y), &ulps(2));
            encloses(&(&a * &b), &(&x * &y), &ulps(4003));
            encloses(&a.checked_div(&b).unwrap(), &(&x / &y), &ulps(1 << 25));
            let [sin, cos] =
                oracle::sin_cos_radians(&x).map(|value| ratio(value, BigInt::from(1) << BITS));
            encloses(&a.sin(), &sin, &ulps(4));
            encloses(&a.cos(), &cos, &ulps(4));
            match a.sqrt() {
                Some(root) => assert!(
                    root.lower().pow(2) <= x
                        && x <= root.upper().pow(2)
                        && root.upper() - root.lower() <= ulps(8)
                ),
                None => assert!(x < ratio(0, 1)),
            }
        }
    }
    assert!(Interval::pi(30).checked_div(&Interval::from_scaled(-1, 1, 30)).is_none());
}
