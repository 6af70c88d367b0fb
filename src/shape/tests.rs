//! Shapes with and without the shortcuts: against the oracle, and against each other.

mod rows;
mod searches;

use super::{Predicate, Shape, ShapeIndex, Surface};
use crate::geometry::doubles::{cross, plus, scaled, unit};
use crate::overlay::margins::step;
use crate::region::{Coordinates, Operation, Rules};
use crate::shape_judge as judge;
use crate::shortcuts::{Shortcut, without_shortcuts};
use crate::{LatLon, Precision};
use fastrand::Rng;
use std::{vec, vec::Vec};

const PREDICATES: [Predicate; 9] = {
    use Predicate::*;
    [Intersects, Covers, CoveredBy, Contains, Within, Touches, Crosses, Overlaps, Equals]
};

/// Places at whole multiples of a size in degrees from an origin, and the precision to snap them at.
#[derive(Clone, Copy)]
struct Lattice([f64; 2], f64, u32);

/// Round degrees with the axis points and opposite points, then a centimetre to a metre, then coarse grids.
const LATTICES: [Lattice; 9] = [
    Lattice([0.0, 0.0], 90.0, 31),
    Lattice([0.0, 0.0], 45.0, 31),
    Lattice([0.0, 0.0], 30.0, 31),
    Lattice([90.0, 0.0], 3.0, 31),
    Lattice([35.264_39, 45.0], 1e-7, 31),
    Lattice([0.0, 180.0], 1e-6, 31),
    Lattice([48.8, 9.2], 1e-5, 31),
    Lattice([-17.0, 180.0], 0.01, 20),
    Lattice([0.0, 45.0], 15.0, 12),
];

fn rules_at(bits: u32) -> Rules {
    Rules::default().precision(Precision::new(bits).unwrap()).unwrap()
}

impl Lattice {
    fn place(self, [north, east]: [f64; 2]) -> LatLon {
        LatLon::new((self.0[0] + self.1 * north).clamp(-90.0, 90.0), self.0[1] + self.1 * east)
    }

    fn path(self, rng: &mut Rng, least: usize) -> Vec<LatLon> {
        let count = rng.usize(least..least + 3);
        (0..count).map(|_| self.place([rng.i8(-2..=2), rng.i8(-3..=3)].map(f64::from))).collect()
    }

    fn feature(self, rng: &mut Rng) -> Coordinates {
        let (mut feature, kind) = (Coordinates::default(), rng.u8(..5));
        feature.points = if matches!(kind, 0 | 4) { self.path(rng, 1) } else { Vec::new() };
        feature.lines.extend(matches!(kind, 1 | 2 | 4).then(|| self.path(rng, 2)));
        // Many copies of one thing.
        feature.lines = vec![feature.lines; if kind == 2 { 3 } else { 1 }].concat();
        feature.polygons.extend((kind >= 3).then(|| vec![self.path(rng, 3)]));
        feature
    }

    fn samples(self, rng: &mut Rng) -> [LatLon; 6] {
        [(); 6].map(|()| self.place([(); 2].map(|()| 7.0 * (rng.f64() - 0.5))))
    }
}

/// Has `judge` count what it could tell of two shapes of each lattice, on both paths.
fn counts_on_lattices(
    seed: u64,
    rounds: usize,
    judge: impl Fn([&Shape; 2], Lattice, &mut Rng) -> usize,
) -> [usize; 9] {
    let mut rng = Rng::with_seed(seed);
    LATTICES.map(|lattice| {
        let round = |_| {
            let (features, seed) = ([(); 2].map(|()| lattice.feature(&mut rng)), rng.u64(..));
            let work = || {
                let [a, b] =
                    features.clone().map(|feature| judge::shape_of(feature, rules_at(lattice.2)));
                a.zip(b).map_or(0, |(a, b)| judge([&a, &b], lattice, &mut Rng::with_seed(seed)))
            };
            work().min(without_shortcuts(work))
        };
        (0..rounds).map(round).sum()
    })
}

#[test]
fn pairs_meet_and_are_as_far_apart_as_the_oracle_says() {
    let counts = counts_on_lattices(1, 80, |[a, b], _, _| judge::pair(a, b));
    assert!(counts.iter().all(|&count| count >= 25), "{counts:?}");
}

#[test]
fn overlays_have_the_places_that_the_oracle_says() {
    let counts = counts_on_lattices(2, 30, |[a, b], lattice, rng| {
        let wide = Lattice(lattice.0, lattice.1.max(1e-6), lattice.2);
        judge::overlays(a, b, &wide.samples(rng))
    });
    assert!(counts.iter().all(|&count| count >= 150), "{counts:?}");
}

#[test]
fn hulls_and_caps_are_the_oracles() {
    let counts = counts_on_lattices(3, 50, |shapes, _, _| {
        shapes.into_iter().filter(|own| judge::hull_and_cap(own)).count()
    });
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}

#[test]
fn buffers_and_simplified_shapes_keep_to_the_oracles_distances() {
    let counts = counts_on_lattices(4, 16, |[shape, _], lattice, rng| {
        let distance = (lattice.1.max(1e-6) * [0.3, 0.6, 1.0, -0.2][rng.usize(..4)]).to_radians();
        judge::simplified(shape, distance.abs());
        judge::buffer(
            shape,
            [distance, [0.03, 0.3][rng.usize(..2)] * distance.abs()],
            &lattice.samples(rng),
        )
    });
    assert!(counts.iter().all(|&count| count >= 15), "{counts:?}");
}

fn star(rng: &mut Rng, centre: LatLon, size: f64, count: usize) -> Vec<LatLon> {
    let corner = |index: usize| {
        let (sine, cosine) = (core::f64::consts::TAU * index as f64 / count as f64).sin_cos();
        let radius = size * (0.6 + 0.4 * rng.f64());
        LatLon::new(centre.lat + radius * sine, centre.lon + radius * cosine)
    };
    (0..count).map(corner).collect()
}

/// A place on a ring, or up to 30 steps off it, or anywhere near.
fn beside(rng: &mut Rng, ring: &[LatLon], [size, step]: [f64; 2]) -> LatLon {
    let (index, share) = (rng.usize(..6), [0.0, rng.f64()][rng.usize(..2)]);
    let arc = [index, index + 1].map(|end| ring[end].to_vector());
    let on = LatLon::of_vector(unit(crate::spatial::arcs::along_chord(arc, share)));
    let miss = [0.0, 0.0, 8.0 * step, 60.0 * step, size / 3.0, 2.0 * size][rng.usize(..6)];
    LatLon::new(on.lat + miss * (rng.f64() - 0.5), on.lon + miss * (rng.f64() - 0.5))
}

/// A star as a line, a polygon or the rest of the sphere, and a point, a line or a polygon that nearly meets it.
fn near_miss(rng: &mut Rng, round: usize) -> impl Fn() -> [Shape; 2] + use<> {
    let (bits, size) = [(31, 1e-3), (31, 12.0), (24, 1.0), (16, 12.0)][round % 4];
    let centre = LatLon::new(100.0 * rng.f64() - 50.0, [180.0, 45.0][rng.usize(..2)]);
    let (count, kinds) = ([8, 60][rng.usize(..2)], [rng.usize(1..4), rng.usize(0..3)]);
    let (ring, step) =
        (star(rng, centre, size, count), step(Precision::new(bits).unwrap()).to_degrees());
    let path = match rng.u8(..6) {
        0 => star(rng, centre, size / 20.0, 4),
        _ => Vec::from_iter((0..rng.usize(2..5)).map(|_| beside(rng, &ring, [size, step]))),
    };
    move || {
        let [first, second] = [(kinds[0], &ring), (kinds[1], &path)].map(|(kind, path)| {
            let feature = match kind {
                0 => Coordinates::point(path[0]),
                1 => Coordinates::line(&path[..]),
                _ => Coordinates::polygon([&path[..]]),
            };
            Shape::new(feature, rules_at(bits)).unwrap()
        });
        [if kinds[0] == 3 { first.region().complement().unwrap().into() } else { first }, second]
    }
}

#[test]
fn every_tier_gives_the_answer_of_a_whole_overlay() {
    use Shortcut::*;
    let (mut rng, mut taken) = (Rng::with_seed(5), [[0; 3]; 4]);
    for round in 0..600 {
        let shapes = near_miss(&mut rng, round);
        let [a, b] = shapes();
        let matrices = without_shortcuts(|| {
            let [a, b] = shapes();
            [a.relate(&b).unwrap(), b.relate(&a).unwrap()]
        });
        for ([a, b], expected) in [[&a, &b], [&b, &a]].into_iter().zip(matrices) {
            assert_eq!(a.relate(b).unwrap(), expected, "{a:?} {b:?}");
            for predicate in PREDICATES {
                assert_eq!(
                    a.is(predicate, b).unwrap(),
                    expected.is(predicate),
                    "{predicate:?} of {a:?} {b:?}"
                );
            }
        }
        for (count, shortcut) in
            taken[round % 4].iter_mut().zip([EarlyAnswer, ShortenedRings, NearWinding])
        {
            *count += u32::from(shortcut.was_taken());
        }
    }
    assert!(taken.as_flattened().iter().all(|&count| count >= 20), "{taken:?}");
}

#[test]
fn cuts_and_distances_are_those_of_a_whole_overlay() {
    let (mut rng, mut whole_regions) = (Rng::with_seed(6), 0);
    for round in 0..400 {
        let (shapes, operation) = (
            near_miss(&mut rng, round),
            [Operation::Intersection, Operation::Difference][round / 4 % 2],
        );
        let work = || {
            let [a, b] = shapes();
            (b.overlay(&a, operation).unwrap(), Surface::UNIT.distance(&a, &b).unwrap())
        };
        let (shipped, plain) = (work(), without_shortcuts(work));
        whole_regions +=
            u32::from(Shortcut::WholeRegion.was_taken() && !shipped.0.region.is_empty());
        assert_eq!(shipped, plain);
    }
    assert!(whole_regions >= 10, "{whole_regions}");
}

#[test]
fn an_index_answers_as_asking_every_pair_does() {
    let mut rng = Rng::with_seed(7);
    for (bits, size, lat) in [(31, 0.05, 35.264), (20, 3.0, 0.0), (12, 30.0, 45.0)] {
        let mut place = |spread: f64| {
            LatLon::new(lat + spread * (rng.f64() - 0.5), 45.0 + spread * (rng.f64() - 0.5))
        };
        let (centres, points) =
            ([(); 3].map(|()| place(size)), [(); 150].map(|()| place(2.0 * size)));
        let rings = centres.map(|centre| star(&mut rng, centre, size * 0.7, 40));
        let work = || {
            let shape = |feature| Shape::new(feature, rules_at(bits)).unwrap();
            let index = ShapeIndex::new(
                rings.iter().map(|ring| shape(Coordinates::polygon([&ring[..]]))).collect(),
            );
            points.map(|point| shape(Coordinates::point(point))).map(|point| {
                let within = index.within_distance(&point, size / 500.0, &Surface::UNIT);
                (
                    index.query(&point, Predicate::Within),
                    within,
                    index.nearest(&point, 2, 9.0, &Surface::UNIT),
                )
            })
        };
        assert_eq!(work(), without_shortcuts(work));
        assert!(Shortcut::HolderGrid.was_taken(), "{size}");
    }
}

#[test]
fn a_buffer_is_that_of_its_whole_raw_outline() {
    let (mut rng, mut taken) = (Rng::with_seed(8), [0; 2]);
    for round in 0..60 {
        let ((bits, size), count) =
            ([(31, 1e-4), (31, 30.0), (20, 1.0)][round % 3], rng.usize(1..9));
        let path = star(&mut rng, LatLon::new(35.264, 45.0), size, count);
        let feature =
            if rng.bool() { Coordinates::line(path) } else { Coordinates::polygon([path]) };
        let distance = (size * [0.05, 0.5, 1.3, -0.2][rng.usize(..4)]).to_radians();
        let work = || {
            let shape = Shape::new(feature.clone(), rules_at(bits)).unwrap();
            Surface::UNIT
                .buffer(&shape, distance, Some(0.1 * distance.abs()))
                .unwrap()
                .into_region()
        };
        let (shipped, plain) = (work(), without_shortcuts(work));
        for (count, shortcut) in
            taken.iter_mut().zip([Shortcut::DeepEdges, Shortcut::SimpleOutline])
        {
            *count += u32::from(shortcut.was_taken());
        }
        let apart = shipped.xor(&plain).unwrap().area();
        assert!(
            apart <= 4.0 * step(Precision::DEFAULT) * plain.perimeter(),
            "{feature:?} {distance}"
        );
    }
    assert!(taken.iter().all(|&count| count >= 10), "{taken:?}");
}

#[test]
fn lines_through_one_point_cross_there_and_share_nothing_else() {
    let mut rng = Rng::with_seed(9);
    for round in 0..600 {
        let (bits, size) = [(31, 1e-5), (31, 0.1), (20, 0.05)][round % 3];
        let centre = unit([(); 3].map(|()| rng.f64() - 0.5));
        let east = unit(cross([0.0, 0.0, 1.0], centre));
        let (north, start, count) = (cross(centre, east), rng.f64(), rng.usize(3..6));
        let lines = Vec::from_iter((0..count).map(|index| {
            let (sine, cosine) = (start + index as f64 * [0.05, 0.6][round % 2]).sin_cos();
            let way = plus(scaled(east, cosine), scaled(north, sine));
            [0.3, -1.3]
                .map(|share| {
                    LatLon::of_vector(plus(centre, scaled(way, size * (share + rng.f64()))))
                })
                .to_vec()
        }));
        let (mut many, own) = (Coordinates::default(), rng.usize(..count));
        many.lines = lines;
        let one = Coordinates::line(many.lines.remove(own));
        let [many, one] = [many, one].map(|feature| Shape::new(feature, rules_at(bits)).unwrap());
        assert_eq!(std::format!("{}", many.relate(&one).unwrap()), "0F1FF0102", "{many:?} {one:?}");
        let shared = many.overlay(&one, Operation::Intersection).unwrap();
        assert_eq!((shared.dimension(), shared.vertex_count()), (Some(0), 1), "{many:?} {one:?}");
    }
}

#[test]
fn a_point_that_doubles_cannot_place_is_located_exactly() {
    let corners = [(0.0, 0.0), (0.0, 40.0), (30.0, 0.0)].map(|(lat, lon)| LatLon::new(lat, lon));
    let shape = Shape::new(Coordinates::polygon([corners]), Rules::default()).unwrap();
    for (text, is_inside) in [("4/5 3/5 0", true), ("3/5 4/5 0", false), ("1 0 0", true)] {
        let point: crate::SpherePoint = text.parse().unwrap();
        assert!(!is_inside || shape.index.holds(point.to_f64()).is_none());
        assert_eq!(shape.region_holds(point.to_f64(), &point), is_inside);
    }
}
