//! Every strategy is within ε, `smallest` is never beaten, and a bound on the bits holds.
#![no_main]

use arbitrary::Arbitrary;
use ratsphere::{Direction, DynSpherePoint, Objective, Precision, Snapped, Strategy};
use ratsphere_fuzz::oracle::{self, Aim};
use ratsphere_fuzz::{Input, Real, precision, with_direction};

#[derive(Arbitrary, Debug)]
enum Case {
    Short(Input),
    /// From 9 to 136 coordinates. Each run repeats one value, or steps evenly from it.
    Long {
        extra: u8,
        runs: Vec<(Real, Option<Real>, u8)>,
    },
}

fn long_vector(extra: u8, runs: &[(Real, Option<Real>, u8)]) -> Vec<f64> {
    let values = runs.iter().flat_map(|&(first, step, count)| {
        let step = step.map_or(0.0, |step| step.times(1.0));
        (0..=count % 64).map(move |index| first.times(1.0) + f64::from(index) * step)
    });
    values.chain(std::iter::repeat(0.0)).take(9 + usize::from(extra % 128)).collect()
}

fn check(direction: impl Direction, aim: &Aim, e: Precision) {
    let dimension = aim.vector.len();
    let snap = |strategy| -> Snapped<DynSpherePoint> {
        DynSpherePoint::snap_with(&direction, e, strategy).unwrap()
    };
    let smallest = snap(Strategy::Smallest);
    for &strategy in Strategy::ALL
        .iter()
        .filter(|s| s.applies_to(dimension) && (**s != Strategy::Search || e.bits() <= 12))
    {
        let found = snap(strategy);
        assert!(aim.accepts(&oracle::parse(&found.point), e.bits()), "{strategy}");
        assert!(strategy != Strategy::Smallest || found == smallest);
        if smallest.is_optimal || strategy == Strategy::FixedPoint {
            assert!(smallest.point.denominator() <= found.point.denominator(), "{strategy}");
        }
    }
    if dimension <= 4 {
        let best: Snapped<DynSpherePoint> =
            DynSpherePoint::snap_best(&direction, e, Strategy::QUICK, Objective::EuclideanError)
                .unwrap();
        assert!(aim.accepts(&oracle::parse(&best.point), e.bits()));
    }
    let bits = if dimension <= 4 { smallest.point.denominator_bits() } else { e.bits() - 3 };
    let bounded: Snapped<DynSpherePoint> = DynSpherePoint::snap_to_bits(&direction, bits).unwrap();
    let point = oracle::parse(&bounded.point);
    let distance = aim.distance(&point);
    assert!(oracle::is_on_sphere(&point));
    assert!(bounded.point.denominator_bits() <= bits && distance <= bounded.error_bound);
    let allowance = if bounded.is_optimal { 1.0 + 1e-12 } else { 2.0 };
    assert!(
        dimension > 3
            || distance <= allowance * aim.distance(&oracle::parse(&smallest.point)) + 1e-70
    );
}

libfuzzer_sys::fuzz_target!(|case: (u8, Case)| {
    let e = precision(case.0, 66);
    match &case.1 {
        Case::Short(input) => {
            let Some(aim) = input.aim() else { return };
            with_direction!(input, direction => check(direction, &aim, e));
        }
        Case::Long { extra, runs } => {
            let vector = long_vector(*extra, runs);
            if vector.iter().all(|x| x.is_finite()) && vector.iter().any(|&x| x != 0.0) {
                check(&vector, &Aim::floats(&vector), e);
            }
        }
    }
});
