//! No bytes make a reader panic, and whatever one accepts is valid. The first two pick the options.
#![no_main]

use ratsphere::format::read::{Content, Input, Kind, Options, Piece};
use ratsphere::format::snapper::Snapper;
use ratsphere::format::{Points, Values};
use ratsphere::{DynSpherePoint, Number, Precision};
use ratsphere_fuzz::oracle;

const KINDS: [Kind; 7] = [
    Kind::Geo,
    Kind::Lonlat,
    Kind::Spherical,
    Kind::Cartesian,
    Kind::Rational,
    Kind::Split,
    Kind::Homogeneous,
];

libfuzzer_sys::fuzz_target!(init: rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap(), |data: &[u8]| {
    let [kind, flags, file @ ..] = data else { return };
    if let Ok(text) = std::str::from_utf8(file) {
        // A float parser that shares nothing with ours must agree on every decimal.
        if let (Ok(number), Ok(float)) = (text.parse::<Number>(), text.parse::<f64>()) {
            assert_eq!(num_traits::ToPrimitive::to_f64(&number.to_rational()), Some(float));
        }
        assert!(text.parse::<DynSpherePoint<i64>>().iter().all(|point| oracle::is_on_sphere(&oracle::parse(point))));
    }
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let options = Options {
        kind: KINDS.get(usize::from(kind % 8)).copied(),
        columns: [&[][..], &[], &["2", "3"], &["a", "b"]][usize::from(kind >> 3) % 4].iter().map(|&name| name.into()).collect(),
        skip_invalid: flag(0),
        keep_rows: flag(1),
        as_network: flag(2),
        hash_is_comment: flag(3).then_some(false),
        tags: Vec::from_iter(flag(4).then(|| ("highway".into(), None))),
        expect_exact: flag(7),
        ..Options::default()
    };
    let mut count = 0;
    let mut check = |piece: Piece| {
        match piece.parse()? {
            Content::Records(records) => {
                let snapped = Snapper::fixed_point(Precision::DEFAULT).snap(&records);
                assert!(snapped.is_ok() || matches!(records.values, Values::Spherical(_) | Values::Cartesian { .. }));
                let points: Vec<oracle::Exact> = match snapped?.points {
                    Points::Narrow(points) => points.iter().map(oracle::parse).collect(),
                    Points::Wide(points) => points.iter().map(oracle::parse).collect(),
                };
                assert!(points.len() == records.places.len() && points.iter().all(|point| oracle::is_on_sphere(point)));
                count += points.len();
            }
            Content::Segments(segments) => assert!(segments.ends.as_flattened().iter().all(|&end| end < count)),
            Content::Faces(faces) => assert!(faces.as_flattened().iter().all(|&corner| (corner as usize) < count)),
            Content::Note(_) => {}
        }
        Ok(())
    };
    let result = Input::open(Box::new(std::io::Cursor::new(file.to_vec())), &options).and_then(|input| input.read(&mut check));
    assert!(result.err().is_none_or(|fault| !fault.to_string().contains(char::is_control)));
});
