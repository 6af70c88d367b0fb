//! The tiers agree: each question is also put to an overlay of all edges.

use super::contact::Contact;
use super::{Predicate, Shape};
use crate::geometry::doubles::{plus, scaled, unit};
use crate::region::{Coordinates, Layer, Rules};
use crate::{LatLon, SpherePoint};
use fastrand::Rng;
use std::{vec, vec::Vec};

const PREDICATES: [Predicate; 9] = {
    use Predicate::*;
    [Intersects, Covers, CoveredBy, Contains, Within, Touches, Crosses, Overlaps, Equals]
};

fn star(rng: &mut Rng, centre: LatLon, size: f64, count: usize) -> Vec<LatLon> {
    let corner = |index: usize| {
        let (angle, radius) =
            (core::f64::consts::TAU * index as f64 / count as f64, size * (0.6 + 0.4 * rng.f64()));
        LatLon::new(centre.lat + radius * angle.sin(), centre.lon + radius * angle.cos())
    };
    (0..count).map(corner).collect()
}

/// A place on a ring, or up to 30 steps off it, or anywhere near.
fn beside(rng: &mut Rng, ring: &[LatLon], size: f64) -> LatLon {
    let (index, share) = (rng.usize(..6), [0.0, rng.f64()][rng.usize(..2)]);
    let on = LatLon::of_vector(unit(plus(
        scaled(ring[index].to_vector(), 1.0 - share),
        scaled(ring[index + 1].to_vector(), share),
    )));
    let miss = [0.0, 0.0, 2e-7, 1.6e-6, size / 3.0, 2.0 * size][rng.usize(..6)];
    LatLon::new(on.lat + miss * (rng.f64() - 0.5), on.lon + miss * (rng.f64() - 0.5))
}

fn feature(kind: usize, path: Vec<LatLon>) -> Coordinates {
    match kind {
        0 => Coordinates::point(path[0]),
        1 => Coordinates::line(path),
        _ => Coordinates::polygon([path]),
    }
}

#[test]
fn every_tier_gives_the_answer_of_a_whole_overlay() {
    let (mut rng, mut tiers) = (Rng::with_seed(1), [0; 3]);
    for round in 0..1500 {
        let (centre, size) = (
            LatLon::new(100.0 * rng.f64() - 50.0, [180.0, 45.0][round % 2]),
            [1e-3, 1.0, 12.0][round % 3],
        );
        let (count, kinds) = ([8, 90][rng.usize(..2)], [rng.usize(1..4), rng.usize(0..3)]);
        let ring = star(&mut rng, centre, size, count);
        let path = Vec::from_iter((0..rng.usize(2..5)).map(|_| beside(&mut rng, &ring, size)));
        let [mut first, second] = [feature(kinds[0], ring), feature(kinds[1], path)]
            .map(|feature| Shape::new(feature, Rules::default()).unwrap());
        if kinds[0] == 3 {
            first = first.region().complement().unwrap().into();
        }
        for shapes @ [a, b] in [[&first, &second], [&second, &first]] {
            let expected = Contact::whole(shapes).matrix().unwrap();
            assert_eq!(a.relate(b).unwrap(), expected, "{a:?} {b:?}");
            for predicate in PREDICATES {
                assert_eq!(
                    a.is(predicate, b).unwrap(),
                    expected.is(predicate),
                    "{predicate:?} of {a:?} {b:?}"
                );
            }
            let contact = Contact::find(shapes, super::contact::StopAt::LoneCrossing);
            tiers[contact.map_or(0, |contact| 1 + usize::from(contact.is_apart()))] += 1;
        }
    }
    assert!(tiers.iter().all(|&count| count > 300), "crossing, near and apart: {tiers:?}");
}

#[test]
fn a_point_that_doubles_cannot_place_is_located_exactly() {
    let corners = [(0.0, 0.0), (0.0, 40.0), (30.0, 0.0)].map(|(lat, lon)| LatLon::new(lat, lon));
    let shape = Shape::new(Coordinates::polygon([corners]), Rules::default()).unwrap();
    for (text, is_inside) in [("4/5 3/5 0", true), ("3/5 4/5 0", false), ("1 0 0", true)] {
        let point: SpherePoint = text.parse().unwrap();
        assert!(!is_inside || shape.index.holds(point.to_f64()).is_none());
        assert_eq!(shape.region_holds(point.to_f64(), &point), is_inside);
    }
}

#[test]
fn plain_rings_give_the_region_that_an_overlay_traces() {
    let (mut rng, mut plain) = (Rng::with_seed(2), [0; 3]);
    for round in 0..900 {
        let (centre, size) = (
            LatLon::new(100.0 * rng.f64() - 50.0, 179.0 + 2.0 * rng.f64()),
            [3e-6, 0.01, 20.0][round % 3],
        );
        let (oriented, counts) = (rng.usize(..4) == 0, [rng.usize(1..3), rng.usize(1..3)]);
        let mut ring = |scale: f64| {
            let (centre, count) = (
                LatLon::new(centre.lat, centre.lon + size * [0.0, 0.0, 0.3, 2.5][rng.usize(..4)]),
                rng.usize(3..20),
            );
            let mut ring = star(&mut rng, centre, size * scale, count);
            ring[..if rng.bool() { count } else { 0 }].reverse();
            ring
        };
        let polygons = [vec![ring(1.0), ring(0.3)], vec![ring(0.1), ring(0.02)]];
        let mut layer = Layer::new(Rules::default().oriented(oriented));
        layer.add_polygons(polygons[..counts[0]].iter().map(|rings| &rings[..counts[1]])).unwrap();
        if let Some((region, _)) = layer.plain_region() {
            assert_eq!(region, layer.traced().unwrap());
            plain[round % 3] += 1;
        }
    }
    assert!(plain.iter().all(|&count| (30..250).contains(&count)), "{plain:?}");
}

#[test]
fn a_small_convex_ring_gives_the_region_that_an_overlay_traces() {
    let (mut rng, mut convex) = (Rng::with_seed(3), 0);
    for round in 0..900 {
        let (centre, count) =
            (LatLon::new(170.0 * rng.f64() - 85.0, 360.0 * rng.f64() - 180.0), rng.usize(3..8));
        let mut ring = star(&mut rng, centre, [3e-6, 0.01, 4.0][round % 3], count);
        match round % 5 {
            0 => ring.reverse(),
            1 => ring = (0..count).map(|index| ring[2 * index % count]).collect(),
            _ => {}
        }
        let (polygons, rules) = ([vec![ring]], Rules::default().oriented(rng.usize(..4) == 0));
        if let Some(region) = crate::region::Region::of_small_convex(&polygons, rules) {
            let mut layer = Layer::new(rules);
            layer.add_polygons(&polygons).unwrap();
            assert_eq!(region, layer.traced().unwrap());
            convex += 1;
        }
    }
    assert!((300..800).contains(&convex), "{convex}");
}
