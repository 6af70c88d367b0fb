//! No bytes make a reader panic, and whatever one accepts is valid. The first two pick the options.
#![no_main]

use ratsphere::io::{Geometry, Kind, internals::Options};
use ratsphere::{DynSpherePoint, Number};
use ratsphere_fuzz::{oracle, read_and_check, use_one_thread};

const KINDS: [Kind; 7] = [
    Kind::Geo,
    Kind::Lonlat,
    Kind::Spherical,
    Kind::Cartesian,
    Kind::Rational,
    Kind::Split,
    Kind::Homogeneous,
];

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |data: &[u8]| {
    let [kind, flags, file @ ..] = data else { return };
    if let Ok(text) = std::str::from_utf8(file) {
        // A float parser that shares nothing with ours must agree on every decimal.
        if let (Ok(number), Ok(float)) = (text.parse::<Number>(), text.parse::<f64>()) {
            assert_eq!(num_traits::ToPrimitive::to_f64(&number.to_rational()), Some(float));
        }
        assert!(text.parse::<DynSpherePoint<i64>>().iter().all(|point| oracle::is_on_sphere(&oracle::parse(point))));
    }
    if let Ok(geometry) = Geometry::from_wkb(file) {
        assert_eq!(Geometry::from_wkb(&geometry.to_wkb()).unwrap(), geometry);
        assert_eq!(Geometry::from_wkt(&geometry.to_wkt()).unwrap(), geometry);
    }
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let options = Options {
        kind: KINDS.get(usize::from(kind % 8)).copied(),
        columns: [&[][..], &[], &["2", "3"], &["a", "b"], &["2"]][usize::from(kind >> 3) % 5].iter().map(|&name| name.into()).collect(),
        skip_invalid: flag(0),
        keep_rows: flag(1),
        as_network: flag(2),
        hash_is_comment: flag(3).then_some(false),
        tags: Vec::from_iter(flag(4).then(|| ("highway".into(), None))),
        as_features: flag(5),
        expect_exact: flag(7),
        ..Options::default()
    };
    read_and_check(file, &options);
});
