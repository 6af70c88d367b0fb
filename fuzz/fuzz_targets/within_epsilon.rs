//! Every valid input is snapped to within ε, and nothing else is snapped at all.
#![no_main]

use ratsphere::DynSpherePoint;
use ratsphere_fuzz::{Input, oracle, precision, with_direction};

libfuzzer_sys::fuzz_target!(|case: (u8, Input)| {
    let (e, input) = (precision(case.0, 259), &case.1);
    let point: Result<DynSpherePoint, _> =
        with_direction!(input, direction => DynSpherePoint::snap(direction, e));
    match input.aim() {
        Some(aim) => assert!(aim.accepts(&oracle::parse(point.unwrap()), e.bits())),
        None => assert!(point.is_err()),
    }
});
