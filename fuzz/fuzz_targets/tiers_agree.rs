//! The batch, the float filter, each interval width and the exact tier give the same point.
#![no_main]

use ratsphere::{DynSpherePoint, SpherePoint, snap_by_each_tier};
use ratsphere_fuzz::{Input, precision, with_direction};

libfuzzer_sys::fuzz_target!(|case: (u8, Input)| {
    let e = precision(case.0, 120);
    with_direction!(&case.1, direction => {
        let first = DynSpherePoint::snap(direction, e);
        snap_by_each_tier(direction, e).into_iter().for_each(|other| assert_eq!(other, first));
        let mut batch = [SpherePoint::<3, i64>::default(); 17];
        let result = SpherePoint::snap_batch(&[direction; 17], e, &mut batch).map(|()| batch).map_err(|failure| failure.error);
        assert_eq!(result, SpherePoint::snap(direction, e).map(|point| [point; 17]));
    });
});
