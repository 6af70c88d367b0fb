//! Keys come back, coverings miss nothing that brute force finds, and tracks survive or are refused.
#![no_main]

use ratsphere::geometry::Distance;
use ratsphere::key::{KeyRange, TrackReader, TrackWriter, cover_box, cover_cap};
use ratsphere::region::{Coordinates, Rules};
use ratsphere::shape::Shape;
use ratsphere::{E7, Key, LatLon, SpherePoint};
use ratsphere_fuzz::key_oracle::{self, GridPoint};
use ratsphere_fuzz::shape_judge;

#[derive(Debug, arbitrary::Arbitrary)]
enum Case {
    RoundTrip(Key, SpherePoint, (u8, [i32; 2])),
    Cap(SpherePoint, Distance, u8),
    Box([LatLon<E7>; 2], Vec<[u8; 2]>, u8),
    Shape(Vec<LatLon>, bool, u8),
    Track(Vec<(u8, [i32; 2], u8)>),
    Bytes(Vec<u8>),
}

fn point_of(grid: GridPoint) -> SpherePoint {
    let [x, y, z, denominator] = key_oracle::lifted(grid);
    SpherePoint::new([x, y, z], denominator).unwrap()
}

fn room(count: u8) -> Vec<KeyRange> {
    vec![KeyRange::default(); 1 + usize::from(count % 12)]
}

/// The keys just outside each range, where a covering that is too tight would lose its first points, and
/// those of every chart near some vectors.
fn suspects(ranges: &[KeyRange], vectors: &[[f64; 3]]) -> Vec<Key> {
    assert!(ranges.windows(2).all(|pair| pair[0].last < pair[1].first));
    let beside = ranges.iter().flat_map(|range| {
        let [first, last] = [range.first, range.last].map(Key::to_u64);
        (0..31).flat_map(move |level| {
            [first.checked_sub(1 << (2 * level)), last.checked_add(1 << (2 * level))]
        })
    });
    let charts = vectors
        .iter()
        .flat_map(|&vector| (0..6).map(move |chart| key_oracle::near_in_chart(chart, vector)));
    let all = beside.chain(charts.map(key_oracle::key)).filter_map(|number| Key::new(number?).ok());
    all.filter(|&key| !ranges.iter().any(|range| range.contains(key))).collect()
}

fn round_trip(key: Key, point: SpherePoint, grid: GridPoint) {
    assert_eq!(Key::try_from(key.to_point().reduced()), Ok(key));
    assert!(Key::try_from(&point).iter().all(|key| key.to_point() == point));
    assert_eq!(Key::try_from(point_of(grid)).ok().map(Key::to_u64), key_oracle::key(grid));
}

fn cap(centre: SpherePoint, radius: Distance, count: u8) {
    let mut room = room(count);
    let ranges = cover_cap(&centre, radius, &mut room).unwrap();
    for key in suspects(ranges, &[centre.to_f64()]) {
        assert!(!centre.is_within(radius, &key.into()), "{key}");
    }
}

fn lat_lon_box([one, other]: [LatLon<E7>; 2], shares: &[[u8; 2]], count: u8) {
    let (south, north, mut room) = (one.lat.min(other.lat), one.lat.max(other.lat), room(count));
    let ranges =
        cover_box(LatLon::new(south, one.lon), LatLon::new(north, other.lon), &mut room).unwrap();
    let width = i64::from(other.lon.0) - i64::from(one.lon.0);
    let sizes = [i64::from(north.0 - south.0), width + if width < 0 { 3_600_000_000 } else { 0 }];
    for share in shares {
        let [lat, lon] = [0, 1]
            .map(|i| i64::from([south.0, one.lon.0][i]) + sizes[i] * i64::from(share[i]) / 255);
        let lon = (lon + 1_800_000_000) % 3_600_000_000 - 1_800_000_000;
        let key = Key::snap(LatLon::from_e7(lat as i32, lon as i32)).unwrap();
        assert!(ranges.iter().any(|range| range.contains(key)), "{lat} {lon}");
    }
}

fn shape(places: &[LatLon], is_polygon: bool, count: u8) {
    let places = &places[..places.len().min(6)];
    let given = if is_polygon { Coordinates::polygon([places]) } else { Coordinates::line(places) };
    let Ok(shape) = Shape::new(given, Rules::default()) else { return };
    let (ranges, judge) =
        (shape.covering(room(count).len()).unwrap(), shape_judge::exact(&shape).0);
    for key in suspects(&ranges, &[]).into_iter().step_by(5) {
        assert!(!judge.holds(&shape_judge::exact_point(&key.into())), "{key}");
    }
}

fn track(moves: &[(u8, [i32; 2], u8)]) {
    let mut at = [0; 2];
    let fixes = moves.iter().filter_map(|&(chart, jump, shift)| {
        let fix = (
            u64::from(chart.saturating_sub(250)),
            [0, 1].map(|i| at[i] + i64::from(jump[i] >> (shift % 32))),
        );
        key_oracle::key(fix).inspect(|_| at = fix.1).map(|key| (fix, Key::new(key).unwrap()))
    });
    let (fixes, keys): (Vec<_>, Vec<_>) = fixes.unzip();
    let mut buffer = vec![0; 14 + 17 * keys.len()];
    let mut writer = TrackWriter::new(&mut buffer).unwrap();
    keys.iter().for_each(|&key| writer.push(key).unwrap());
    let bytes = writer.finish();
    assert_eq!(bytes, key_oracle::track(&fixes));
    assert!(TrackReader::new(bytes).unwrap().eq(keys));
}

libfuzzer_sys::fuzz_target!(|case: Case| match case {
    Case::RoundTrip(key, point, (chart, steps)) => {
        round_trip(key, point, (u64::from(chart % 6), steps.map(|steps| i64::from(steps / 2))));
    }
    Case::Cap(centre, radius, count) => cap(centre, radius, count),
    Case::Box(corners, shares, count) => lat_lon_box(corners, &shares, count),
    Case::Shape(places, is_polygon, count) => shape(&places, is_polygon, count),
    Case::Track(moves) => track(&moves),
    // A fuzzer would not find the checksum by itself.
    Case::Bytes(content) => {
        for bytes in [content.clone(), key_oracle::with_checksum([&[1], &content[..]].concat())] {
            if let Ok(reader) = TrackReader::new(&bytes) {
                assert_eq!(reader.len(), reader.filter(|key| *key <= Key::MAX).count());
            }
        }
    }
});
