//! Every strategy is within ε, `smallest` is never beaten, and a bound on the bits holds.
#![no_main]

use ratsphere::{DynSpherePoint, Objective, Snapped, Strategy};
use ratsphere_fuzz::{Input, oracle, precision, with_direction};

libfuzzer_sys::fuzz_target!(|case: (u8, Input)| {
    let (e, input) = (precision(case.0, 66), &case.1);
    let Some(aim) = input.aim() else { return };
    let dimension = aim.vector.len();
    let snap = |strategy| -> Snapped<DynSpherePoint> {
        with_direction!(input, direction => DynSpherePoint::snap_with(direction, e, strategy))
            .unwrap()
    };
    let smallest = snap(Strategy::Smallest);
    for &strategy in Strategy::ALL
        .iter()
        .filter(|s| s.applies_to(dimension) && (**s != Strategy::Search || e.bits() <= 12))
    {
        let found = snap(strategy);
        assert!(aim.accepts(&oracle::parse(&found.point), e.bits()), "{strategy}");
        if smallest.is_optimal || strategy == Strategy::FixedPoint {
            assert!(smallest.point.denominator() <= found.point.denominator(), "{strategy}");
        }
    }
    if dimension > 4 {
        return;
    }
    let best: Snapped<DynSpherePoint> =
        with_direction!(input, direction => DynSpherePoint::snap_best(direction, e, Strategy::QUICK, Objective::EuclideanError)).unwrap();
    assert!(aim.accepts(&oracle::parse(&best.point), e.bits()));
    let bits = smallest.point.denominator_bits();
    let bounded: Snapped<DynSpherePoint> =
        with_direction!(input, direction => DynSpherePoint::snap_to_bits(direction, bits)).unwrap();
    let distance = aim.distance(&oracle::parse(&bounded.point));
    assert!(bounded.point.denominator_bits() <= bits && distance <= bounded.error_bound);
    let allowance = if bounded.is_optimal { 1.0 + 1e-12 } else { 2.0 };
    assert!(
        dimension > 3
            || distance <= allowance * aim.distance(&oracle::parse(&smallest.point)) + 1e-70
    );
});
