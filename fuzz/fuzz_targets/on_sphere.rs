//! Every snap is exactly on the sphere, and every word gives the same one.
#![no_main]

use ratsphere::num_bigint::BigInt;
use ratsphere::{DynSpherePoint, Error};
use ratsphere_fuzz::{Input, oracle, precision, with_direction};

libfuzzer_sys::fuzz_target!(|case: (u8, Input)| {
    let (e, input) = (precision(case.0, 70), &case.1);
    let wide = with_direction!(input, direction => DynSpherePoint::<BigInt>::snap(direction, e))
        .map(oracle::parse);
    assert!(wide.iter().all(|point| oracle::is_on_sphere(point)));
    let narrow = [
        (
            15,
            with_direction!(input, direction => DynSpherePoint::<i32>::snap(direction, e))
                .map(oracle::parse),
        ),
        (
            31,
            with_direction!(input, direction => DynSpherePoint::<i64>::snap(direction, e))
                .map(oracle::parse),
        ),
        (
            63,
            with_direction!(input, direction => DynSpherePoint::<i128>::snap(direction, e))
                .map(oracle::parse),
        ),
    ];
    for (most, result) in narrow {
        assert_eq!(result, if e.bits() <= most { wide.clone() } else { Err(Error::WordTooSmall) });
    }
});
