//! Keys against a plain statement of their format.

use crate::key_oracle::{self, GridPoint, TILE, TILES};
use crate::oracle::Aim;
use crate::{precision, random_place};
use fastrand::Rng;
use ratsphere::num_bigint::BigInt;
use ratsphere::{BatchError, Error, Key, LatLon, Precision, SpherePoint, Strategy};
use std::collections::HashMap;

pub fn point_of(grid: GridPoint) -> SpherePoint {
    let [x, y, z, denominator] = key_oracle::lifted(grid);
    SpherePoint::new([x, y, z], denominator).unwrap()
}

pub fn integers(point: &SpherePoint) -> [i64; 4] {
    let [x, y, z] = *point.numerators();
    [x, y, z, *point.denominator()]
}

pub fn random_key(rng: &mut Rng) -> Key {
    Key::new(rng.u64(..=Key::MAX.to_u64())).unwrap()
}

/// Whether it has a key, which must be the oracle's and give the same integers back.
fn check(grid: GridPoint) -> bool {
    let (point, expected) = (point_of(grid), key_oracle::key(grid));
    let found = Key::try_from(&point);
    assert_eq!(found.map(Key::to_u64), expected.ok_or(Error::NoKey), "{grid:?}");
    found.inspect(|key| assert_eq!(integers(&key.to_point()), integers(&point))).is_ok()
}

#[test]
fn every_tile_has_its_keys_and_no_other_has_any() {
    let (mut rng, mut listed) = (Rng::with_seed(1), 0);
    for (chart, [a, b]) in
        (0..6).flat_map(|chart| key_oracle::tile_corners().map(move |at| (chart, at)))
    {
        let offsets =
            [[0, 0], [TILE - 1, 0], [0, TILE - 1], [TILE - 1; 2], [0; 2].map(|_| rng.i64(0..TILE))];
        listed += offsets.iter().filter(|[da, db]| check((chart, [a + da, b + db]))).count();
    }
    assert_eq!((TILES.len(), listed), (2696, 5 * 6 * 2696));
    assert_eq!(Key::MAX.to_u64(), ((6 * 2696) << 50) - 1);
}

#[test]
fn a_snap_has_a_key_from_a_precision_of_10_on() {
    let count = |spare| {
        key_oracle::tile_corners().filter(|&at| key_oracle::touches_face(at, spare)).count()
    };
    assert_eq!(count((1 << 20) + 1), 2696, "half a step of that precision reaches no other tile");
    let mut rng = Rng::with_seed(2);
    let mut refused = |e| {
        let on_seam = (0..4000).map(|_| [1.0, 1.0, 2.0 * rng.f64() - 1.0]);
        let points = on_seam.map(|vector| <SpherePoint>::snap(vector, precision(e)).unwrap());
        points.filter(|point| Key::try_from(point).map(Key::to_point) != Ok(*point)).count()
    };
    assert!([10, 11, 17, 23, 30].into_iter().all(|e| refused(e) == 0) && refused(4) > 0);
}

#[test]
fn the_key_of_a_place_is_its_snap() {
    let mut rng = Rng::with_seed(3);
    let mut places = Vec::from_iter((0..300).map(|_| random_place(&mut rng)));
    places.extend((-2..=2).flat_map(|i| {
        (-4..=4).map(move |j| LatLon::new(45.0 * f64::from(i), 45.0 * f64::from(j)))
    }));
    let mut keys = vec![Key::MIN; places.len()];
    Key::snap_batch(&places, &mut keys).unwrap();
    for (place, key) in places.iter().zip(&keys) {
        assert_eq!(Key::snap(place), Ok(*key));
        assert!(
            Aim::place(place.lat, place.lon)
                .accepts(&integers(&key.to_point()).map(BigInt::from), 31)
        );
        assert_eq!(SpherePoint::snap(place, Precision::DEFAULT), Ok(key.to_point()));
    }
    let many = Vec::from_iter((0..50_001).map(|_| random_place(&mut rng)));
    let mut more = vec![Key::MIN; many.len()];
    Key::snap_batch(&many, &mut more).unwrap();
    assert!(many.iter().zip(more).all(|(place, key)| Key::snap(place) == Ok(key)));

    places[170].lat = 91.0;
    let mut partial = vec![Key::MIN; places.len()];
    let failure = Key::snap_batch(&places, &mut partial);
    assert!(matches!(
        failure,
        Err(BatchError { index: 170, error: Error::LatitudeOutOfRange, .. })
    ));
    assert_eq!(partial[..170], keys[..170]);
    assert!(Key::snap_batch(&places[..3], &mut keys).is_err());
}

#[test]
fn about_every_seam_and_corner_a_point_has_one_key() {
    let (mut seen, mut snapped_charts) = (HashMap::new(), [0; 6]);
    for (axis, signs) in (0..3).flat_map(|axis| {
        [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]].map(|signs| (axis, signs))
    }) {
        for along in (-60..=60).map(|i| f64::from(i) / 60.0) {
            let mut vector = [signs[0], signs[1], along];
            vector.rotate_right(axis);
            let unit = vector.map(|x| x / (2.0 + along * along).sqrt());
            for nudge in
                (0..27).map(|i| [i % 3, i / 3 % 3, i / 9].map(|digit| f64::from(digit - 1) * 4e-10))
            {
                let nudged = [0, 1, 2].map(|i| unit[i] + nudge[i]);
                let key = Key::snap(nudged).unwrap();
                assert_eq!(SpherePoint::snap(nudged, Precision::DEFAULT), Ok(key.to_point()));
                snapped_charts[(key.to_u64() >> 50) as usize / 2696] += 1;
                for grid in (0..6).map(|chart| key_oracle::near_in_chart(chart, nudged)) {
                    if key_oracle::key(grid).is_some() && check(grid) {
                        assert_eq!(*seen.entry(point_of(grid)).or_insert(grid), grid);
                    }
                }
            }
        }
    }
    assert!(
        snapped_charts.iter().all(|&count| count > 4000) && seen.len() > 8000,
        "{snapped_charts:?} {}",
        seen.len()
    );
}

#[test]
fn a_key_goes_by_a_points_value() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..300 {
        let point: SpherePoint =
            SpherePoint::snap(random_place(&mut rng), precision(rng.u32(10..14))).unwrap();
        let (key, least) = (Key::try_from(&point).unwrap(), point.reduced());
        let factor = 2 * rng.i64(1..1 << 30) + 1;
        let odd =
            SpherePoint::new(least.numerators().map(|n| n * factor), least.denominator() * factor)
                .unwrap();
        let huge = BigInt::from(3).pow(100);
        let long =
            SpherePoint::new(point.numerators().map(|n| n * &huge), point.denominator() * &huge)
                .unwrap();
        let narrow = point.convert::<i32>().unwrap();
        assert_eq!([odd.try_into(), long.try_into(), narrow.try_into()], [Ok(key); 3]);
        assert_eq!(key.to_point(), point);
    }
    let place = LatLon::new(48.7758, 9.1829);
    let smallest =
        <SpherePoint>::snap_with(place, Precision::DEFAULT, Strategy::Smallest).unwrap().point;
    let finer = SpherePoint::<3, i128>::snap(place, precision(40)).unwrap();
    let simple: SpherePoint = "3/5 4/5 0".parse().unwrap();
    assert_eq!(
        [smallest.try_into(), finer.try_into(), simple.try_into()],
        [Err::<Key, _>(Error::NoKey); 3]
    );
}

#[test]
fn every_form_keeps_the_order_and_refuses_what_is_no_key() {
    let mut rng = Rng::with_seed(5);
    let mut keys = Vec::from_iter((0..1000).map(|_| random_key(&mut rng)));
    keys.extend(
        [0, (1 << 63) - 1, 1 << 63, Key::MAX.to_u64()].map(|number| Key::new(number).unwrap()),
    );
    keys.sort();
    assert!(
        keys.is_sorted_by_key(|key| key.to_i64()) && keys.is_sorted_by_key(|key| key.to_be_bytes())
    );
    for key in keys {
        assert_eq!(i128::from(key.to_i64()), i128::from(key.to_u64()) - (1 << 63));
        let back = [
            Key::from_i64(key.to_i64()),
            Key::from_be_bytes(key.to_be_bytes()),
            key.to_string().parse(),
            key.to_point().try_into(),
        ];
        assert_eq!(back, [Ok(key); 4]);
    }
    let beyond = Key::MAX.to_u64() + 1;
    let refused = [
        Key::new(beyond),
        Key::from_i64(i64::MAX),
        Key::from_be_bytes([255; 8]),
        "-1".parse(),
        "1e3".parse(),
    ];
    assert_eq!((refused, Key::new_const(beyond)), ([Err(Error::NotAKey); 5], None));
    assert!(Error::NotAKey.to_string().ends_with(&Key::MAX.to_string()));
}

#[test]
fn a_square_is_one_range() {
    let mut rng = Rng::with_seed(6);
    let (mut inside, mut outside) = (0, 0);
    for _ in 0..20_000 {
        let (chart, level) = (rng.u64(..6), rng.u32(0..=31));
        let (own, side) = ([0; 2].map(|_| rng.i64(-27 * TILE..27 * TILE)), 1 << (31 - level));
        let other = own.map(|steps| steps + rng.i64(-side..=side));
        let [Some(key), Some(near)] = [own, other].map(|steps| key_oracle::key((chart, steps)))
        else {
            continue;
        };
        let corner = |steps: [i64; 2]| steps.map(|steps| (steps + (1 << 30)) / side);
        let (square, near) = (Key::new(key).unwrap().square(level), Key::new(near).unwrap());
        assert_eq!(square.contains(near), corner(own) == corner(other));
        assert!(square.first.square(level) == square && square.last.square(level) == square);
        *if square.contains(near) { &mut inside } else { &mut outside } += 1;
    }
    assert!(inside > 3000 && outside > 3000, "{inside} {outside}");
    assert_eq!([Key::MAX.square(99).first, Key::MAX.square(0).last], [Key::MAX; 2]);
}

#[test]
fn stored_keys_are_the_same_points() {
    let rows = Vec::from_iter(
        include_str!("../golden/keys-v1.txt").lines().map(|line| line.split_once(' ').unwrap()),
    );
    for (key, point) in &rows {
        assert_eq!(format!("{:#}", key.parse::<Key>().unwrap().to_point()), *point);
    }
    assert_eq!(rows.len(), 62);
}
