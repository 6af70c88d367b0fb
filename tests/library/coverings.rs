//! Coverings against brute force. Every chart's keys are tried, not only those that a snap gives.

use crate::region_oracle::vector;
use crate::{key_oracle, random_place, random_vector};
use fastrand::Rng;
use ratsphere::geometry::Distance;
use ratsphere::key::{KeyRange, MAX_RANGES, cover_box, cover_cap};
use ratsphere::region::{Coordinates, Region, Rules};
use ratsphere::shape::{Shape, Surface};
use ratsphere::{Error, Key, LatLon};
use std::f64::consts::{PI, TAU};

type Vector = [f64; 3];

/// A pole, a seam, a corner or the antimeridian, or else anywhere.
pub fn awkward_place(rng: &mut Rng) -> LatLon {
    let lat = [-90.0, -45.0, 0.0, 35.264_389_682_754_654, 45.0, 90.0][rng.usize(..6)];
    if rng.u8(..3) == 0 {
        random_place(rng)
    } else {
        LatLon::new(lat, 45.0 * f64::from(rng.i8(-4..=4)))
    }
}

pub fn log_uniform(rng: &mut Rng, least: f64, most: f64) -> f64 {
    least * (most / least).powf(rng.f64())
}

/// The unit vector at an angle from another, in any direction.
pub fn moved(rng: &mut Rng, from: Vector, angle: f64) -> Vector {
    let way = random_vector(rng, 3);
    let along: f64 = (0..3).map(|i| way[i] * from[i]).sum();
    let way = [0, 1, 2].map(|i| way[i] - along * from[i]);
    let length = way.iter().map(|x| x * x).sum::<f64>().sqrt();
    [0, 1, 2].map(|i| from[i] * angle.cos() + way[i] / length * angle.sin())
}

pub fn degrees([x, y, z]: Vector) -> LatLon {
    LatLon::new(z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees())
}

fn holds(ranges: &[KeyRange], key: Key) -> bool {
    ranges.iter().any(|range| range.first <= key && key <= range.last)
}

/// Asserts that the ranges are in order and hold each place's keys, and counts those of a second chart.
#[track_caller]
fn assert_covers(ranges: &[KeyRange], most: usize, places: impl Iterator<Item = Vector>) -> usize {
    assert!(ranges.len() <= most && ranges.iter().all(|range| range.first <= range.last));
    assert!(ranges.windows(2).all(|pair| pair[0].last.to_u64() + 1 < pair[1].first.to_u64()));
    let second_keys = |place: Vector| {
        let all =
            (0..6).filter_map(|chart| key_oracle::key(key_oracle::near_in_chart(chart, place)));
        let keys = Vec::from_iter(all.map(|number| Key::new(number).unwrap()));
        assert!(holds(ranges, Key::snap(place).unwrap()), "{place:?}");
        assert!(keys.iter().all(|&key| holds(ranges, key)), "{place:?}");
        keys.len() - 1
    };
    places.map(second_keys).sum()
}

#[test]
fn a_cap_is_covered() {
    let (mut rng, mut second_keys) = (Rng::with_seed(1), 0);
    for trial in 0..400 {
        let (centre, most) = (vector(awkward_place(&mut rng)), [1, 2, 3, 8, 30][trial % 5]);
        let radius = [0.0, PI, PI - 1e-4, PI / 2.0].get(trial / 5).copied();
        let radius = radius.unwrap_or(log_uniform(&mut rng, 1e-10, 3.0));
        let mut room = vec![KeyRange::default(); most];
        let (point, distance) =
            (Key::snap(centre).unwrap().into(), Distance::from_radians(radius).unwrap());
        let ranges = cover_cap(&point, distance, &mut room).unwrap();
        let places =
            (0..150).map(|i| moved(&mut rng, centre, radius * (f64::from(i) / 50.0).min(1.0)));
        second_keys += assert_covers(ranges, most, places);
    }
    assert!(second_keys > 5000, "{second_keys}");
}

#[test]
fn eight_ranges_cover_a_cap_within_twice_its_area() {
    let (mut rng, mut sum) = (Rng::with_seed(2), 0.0);
    for _ in 0..100 {
        let (centre, radius) = (vector(random_place(&mut rng)), log_uniform(&mut rng, 1e-6, 0.05));
        let mut room = [KeyRange::default(); 8];
        let (point, distance) =
            (Key::snap(centre).unwrap().into(), Distance::from_radians(radius).unwrap());
        let ranges = cover_cap(&point, distance, &mut room).unwrap();
        // A key stands for at most (2 · 2^-31)² steradians, and for 0.61 of that at a corner.
        let keys: f64 = ranges.iter().map(|r| (r.last.to_u64() - r.first.to_u64()) as f64).sum();
        let largest = centre.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        sum += keys * ((1.0 + largest) / 2_f64.powi(31)).powi(2) / (PI * radius * radius);
    }
    assert!((100.0..200.0).contains(&sum), "{sum}");
}

#[test]
fn a_box_is_covered() {
    let (mut rng, mut second_keys, mut far_places) = (Rng::with_seed(3), 0, 0);
    for trial in 0..300 {
        let (corner, most) = (awkward_place(&mut rng), [1, 4, 16][trial % 3]);
        let mut size =
            |most: f64| [0.0, most, log_uniform(&mut rng, 1e-8, most)][rng.usize(..8).min(2)];
        let (height, width) = (size(180.0), size(360.0));
        let (south, north) =
            ((corner.lat - height / 2.0).max(-90.0), (corner.lat + height).min(90.0));
        let (west, east) = (
            corner.lon - 180.0 * f64::from(width == 360.0 && corner.lon > 0.0),
            corner.lon + width,
        );
        let east = if width == 360.0 {
            west + 360.0
        } else if east > 180.0 {
            east - 360.0
        } else {
            east
        };
        let mut room = vec![KeyRange::default(); most];
        let ranges =
            cover_box(LatLon::new(south, west), LatLon::new(north, east), &mut room).unwrap();
        let mut share = || (2.0 * rng.f64() - 0.5).clamp(0.0, 1.0);
        let place =
            |_| vector(LatLon::new(south + share() * (north - south), west + share() * width));
        second_keys += assert_covers(ranges, most, (0..150).map(place));
        if most == 16 && height.max(width) < 0.1 {
            assert!(!holds(ranges, Key::snap(moved(&mut rng, vector(corner), 0.1)).unwrap()));
            far_places += 1;
        }
    }
    assert!(second_keys > 3000 && far_places > 15, "{second_keys} {far_places}");
}

#[test]
fn a_shape_is_covered_with_what_is_within_a_distance() {
    let (mut rng, mut second_keys, mut far_places) = (Rng::with_seed(4), 0, 0);
    for trial in 0..150 {
        let (centre, size) = (vector(awkward_place(&mut rng)), log_uniform(&mut rng, 1e-7, 0.7));
        let corners = [0; 3].map(|_| moved(&mut rng, centre, size));
        let places = corners.map(degrees);
        let (kind, most) = (trial % 3, [1, 8, 32][rng.usize(..3)]);
        let mut given =
            [Coordinates::default(), Coordinates::line(places), Coordinates::polygon([places])]
                [kind]
                .clone();
        given.points = places.to_vec();
        let shape = Shape::new(given, Rules::default()).unwrap();
        let distance = if rng.bool() { 0.0 } else { size * log_uniform(&mut rng, 0.01, 2.0) };
        let ranges = Surface::UNIT.covering(&shape, distance, most).unwrap();
        let place = |i: usize| {
            let (mut weights, corner) = ([0.0; 3], rng.usize(..3));
            let used =
                [corner..corner + 1, corner / 2..corner / 2 + 2, 0..3][rng.usize(..=kind)].clone();
            used.for_each(|corner| weights[corner] = rng.f64() + 1e-9);
            let sum = [0, 1, 2].map(|axis| (0..3).map(|j| weights[j] * corners[j][axis]).sum());
            moved(&mut rng, vector(degrees(sum)), distance * (i % 3) as f64 / 2.0)
        };
        second_keys += assert_covers(&ranges, most, (0..150).map(place));
        if most == 32 && size < 0.05 {
            let far = moved(&mut rng, centre, 5.0 * (size + distance));
            assert!(!holds(&ranges, Key::snap(far).unwrap()));
            far_places += 1;
        }
    }
    assert!(second_keys > 2000 && far_places > 25, "{second_keys} {far_places}");
}

#[test]
fn a_flat_edge_is_covered_as_it_is_written() {
    let corners = [(60.0, 0.0), (60.0, 1.0), (60.01, 1.0), (60.01, 0.0)]
        .map(|(lat, lon)| LatLon::new(lat, lon));
    let shape =
        Shape::new(Coordinates::polygon([corners]), Rules::default().flat_edges(100.0)).unwrap();
    let on_side = (0..=2000).map(|i| vector(LatLon::new(60.0, f64::from(i) / 2000.0)));
    assert_covers(&shape.covering(3000).unwrap(), 3000, on_side);
}

#[test]
fn the_limits_of_coverings() {
    let (sphere, everything) =
        (Shape::from(Region::sphere()), [KeyRange { first: Key::MIN, last: Key::MAX }]);
    let (point, room) = (Key::MIN.into(), &mut [KeyRange::default(); 4]);
    assert_eq!(sphere.covering(MAX_RANGES).unwrap(), everything);
    assert_eq!(cover_cap(&point, Distance::from_radians(TAU).unwrap(), room).unwrap(), everything);
    assert_eq!(cover_box(LatLon::new(-90, -180), LatLon::new(90, 180), room).unwrap(), everything);
    for [west, east] in [[190.0, -170.0], [359.9, -0.100_000_000_000_022_75], [1e-300, 0.0]] {
        let band = cover_box(LatLon::new(-90.0, west), LatLon::new(90.0, east), room);
        assert_eq!(band.unwrap(), everything);
    }
    assert_eq!(Shape::default().covering(1), Ok(vec![]));
    for most in [0, MAX_RANGES + 1, usize::MAX] {
        assert_eq!(sphere.covering(most), Err(Error::RangeCountOutOfRange));
    }
    assert_eq!(cover_cap(&point, Distance::ZERO, &mut []), Err(Error::RangeCountOutOfRange));
    assert_eq!(Surface::EARTH.covering(&sphere, f64::NAN, 1), Err(Error::InvalidDistance));
    for [south, west, north] in
        [[1.0, 0.0, 0.0], [0.0, 0.0, 90.1], [0.0, -361.0, 1.0], [0.0, 1e300, 1.0]]
    {
        assert_eq!(
            cover_box(LatLon::new(south, west), LatLon::new(north, 0.0), room),
            Err(Error::InvalidBox)
        );
    }
    assert_eq!(
        cover_box(LatLon::new(f64::NAN, 0.0), LatLon::new(0.0, 0.0), room),
        Err(Error::NotFinite)
    );
}
