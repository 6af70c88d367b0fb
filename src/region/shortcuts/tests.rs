//! Each shortcut as it is shipped against the plain engine, at several precisions.

use crate::geometry::area::signed_area;
use crate::overlay::margins::step;
use crate::region::measure::ring_length;
use crate::region::{Layer, Operation, Region, Rules};
use crate::shape::Shape;
use crate::shortcuts::{Shortcut, without_shortcuts};
use crate::{LatLon, Precision, SpherePoint};
use core::f64::consts::TAU;
use fastrand::Rng;
use std::{vec, vec::Vec};

/// An axis point, a corner of the cube, the antimeridian and a place near a pole.
const CENTRES: [(f64, f64); 4] = [(0.0, 0.0), (35.264, 45.0), (-20.0, 180.0), (89.0, 10.0)];

fn rules_at(bits: u32) -> Rules {
    Rules::default().precision(Precision::new(bits).unwrap()).unwrap()
}

/// In degrees.
fn step_at(bits: u32) -> f64 {
    step(Precision::new(bits).unwrap()).to_degrees()
}

fn at((lat, lon): (f64, f64), [x, y]: [f64; 2]) -> LatLon {
    LatLon::new((lat + y).clamp(-90.0, 90.0), lon + x)
}

/// A ring about a centre, whose radius is from `least` of the size up to that.
fn star(rng: &mut Rng, centre: (f64, f64), [size, least]: [f64; 2], count: u32) -> Vec<LatLon> {
    let (start, turn) = (rng.f64(), if rng.bool() { TAU } else { -TAU });
    let corner = |index: u32| {
        let (sine, cosine) = (turn * (start + f64::from(index) / f64::from(count))).sin_cos();
        let radius = size * (least + (1.0 - least) * rng.f64());
        at(centre, [radius * cosine, radius * sine])
    };
    (0..count).map(corner).collect()
}

fn layer_of<'a>(rules: Rules, features: impl IntoIterator<Item = &'a Vec<Vec<LatLon>>>) -> Layer {
    let mut layer = Layer::new(rules);
    features.into_iter().for_each(|rings| _ = layer.add_polygons([rings]).unwrap());
    layer
}

/// Asserts that `work` gives the same with and without shortcuts, and returns whether it took this one.
fn is_taken_with_same_result<T: PartialEq + core::fmt::Debug>(
    shortcut: Shortcut,
    work: impl Fn() -> T,
) -> bool {
    shortcut.was_taken();
    let (shipped, is_taken) = (work(), shortcut.was_taken());
    assert_eq!(shipped, without_shortcuts(work));
    assert!(!shortcut.was_taken());
    is_taken
}

/// Each polygon that is in just one of them is under 8 steps wide on average.
fn assert_alike(shipped: &Region, plain: &Region, bits: u32) {
    for rings in without_shortcuts(|| shipped.xor(plain)).unwrap().exact_polygons() {
        let area = rings.iter().map(|ring| signed_area(ring)).sum::<f64>().abs();
        let perimeter: f64 = rings.iter().map(|ring| ring_length(ring)).sum();
        assert!(
            !rings.is_empty() && area < 4.0 * step_at(bits).to_radians() * perimeter,
            "{area} {perimeter}"
        );
    }
}

/// The precision and a size in degrees: from a few steps, where clearances decide, to a continent.
fn scale(rng: &mut Rng, round: usize) -> (u32, f64) {
    let bits = [31, 22, 14][round % 3];
    (bits, ([20.0, 60.0, 400.0, 1e9][rng.usize(..4)] * step_at(bits)).min(20.0))
}

#[test]
fn plain_rings_give_the_very_region_and_faults_of_an_overlay() {
    let (mut rng, mut taken) = (Rng::with_seed(1), [0; 3]);
    for round in 0..1200 {
        let ((bits, size), (lat, lon)) = (scale(&mut rng, round), CENTRES[rng.usize(..3)]);
        let (rules, counts) =
            (rules_at(bits).oriented(rng.u8(..4) == 0), [rng.usize(1..3), rng.usize(1..3)]);
        let mut ring = |share: f64| {
            let (centre, count) =
                ((lat, lon + size * [0.0, 0.0, 0.3, 2.5][rng.usize(..4)]), rng.u32(3..12));
            star(&mut rng, centre, [share * size, 0.6], count)
        };
        let polygons = [vec![ring(1.0), ring(0.3)], vec![ring(0.1), ring(0.02)]];
        let repair =
            || Region::repair(polygons[..counts[0]].iter().map(|rings| &rings[..counts[1]]), rules);
        taken[round % 3] += u32::from(is_taken_with_same_result(Shortcut::PlainRings, repair));
    }
    assert!(taken.iter().all(|count| (60..340).contains(count)), "{taken:?}");
}

#[test]
fn a_convex_ring_gives_the_very_region_of_an_overlay() {
    let (mut rng, mut taken) = (Rng::with_seed(2), [0; 3]);
    for round in 0..1500 {
        let ((bits, size), centre, count) =
            (scale(&mut rng, round), CENTRES[rng.usize(..4)], rng.u32(3..8));
        let mut ring = star(&mut rng, centre, [size.min(4.0), 0.7], count);
        match rng.u8(..5) {
            0 => ring = (0..ring.len()).map(|index| ring[2 * index % ring.len()]).collect(),
            // A sliver, which an overlay closes if it is thin enough.
            1 => {
                ring = [
                    [0.0, 0.0],
                    [size.min(4.0), 0.0],
                    [size.min(4.0) / 2.0, 20.0 * rng.f64() * step_at(bits)],
                ]
                .map(|offset| at(centre, offset))
                .into()
            }
            _ => {}
        }
        let (feature, rules) = (
            crate::region::Coordinates::polygon([ring]),
            rules_at(bits).oriented(rng.u8(..4) == 0),
        );
        let region = || Shape::new(feature.clone(), rules).map(Shape::into_region);
        taken[round % 3] += u32::from(is_taken_with_same_result(Shortcut::ConvexRing, region));
    }
    assert!(taken.iter().all(|count| (100..400).contains(count)), "{taken:?}");
}

#[test]
fn two_convex_rings_give_the_very_intersection_of_an_overlay() {
    let (mut rng, mut taken) = (Rng::with_seed(3), [0; 3]);
    for round in 0..2400 {
        let ((bits, size), (lat, lon)) = (scale(&mut rng, round), CENTRES[rng.usize(..3)]);
        let [first, second] = [(); 2].map(|()| {
            let (centre, count) = ((lat + size * rng.f64(), lon + size * rng.f64()), rng.u32(3..9));
            let radius = size * (0.3 + rng.f64());
            layer_of(rules_at(bits), &[vec![star(&mut rng, centre, [radius, 1.0], count)]])
        });
        let shared =
            || first.overlay(&second, Operation::Intersection).map(|own| (own.to_bytes(), own));
        taken[round % 3] += u32::from(is_taken_with_same_result(Shortcut::ConvexPair, shared));
    }
    assert!(taken.iter().all(|count| (100..700).contains(count)), "{taken:?}");
}

#[test]
fn a_few_points_are_located_as_in_the_repair() {
    let (mut rng, mut taken) = (Rng::with_seed(4), [0; 3]);
    for round in 0..900 {
        let ((bits, size), centre) = (scale(&mut rng, round), CENTRES[rng.usize(..4)]);
        let mut place = || at(centre, [(); 2].map(|()| size * (rng.f64() - 0.5) * 3.0));
        let (layer, place) = (
            layer_of(rules_at(bits), &[vec![vec![place(), place(), place(), place(), place()]]]),
            place(),
        );
        let point = SpherePoint::snap(place, Precision::DEFAULT).unwrap();
        let locate =
            || [point, point.antipode()].map(|point| layer.locate_batch(&[point], 1).unwrap());
        is_taken_with_same_result(Shortcut::FewPoints, locate);
        let near = || layer.locate_batch(&[point], 1);
        taken[round % 3] += u32::from(is_taken_with_same_result(Shortcut::FewPoints, near));
    }
    assert!(taken.iter().all(|count| (100..290).contains(count)), "{taken:?}");
}

#[test]
fn a_grid_of_tiles_locates_as_the_triangulation_does() {
    let mut rng = Rng::with_seed(5);
    for (round, centre) in CENTRES[..3].iter().copied().cycle().take(18).enumerate() {
        let (bits, size) = [(31, 0.02), (22, 1.0), (12, 50.0)][round / 3 % 3];
        let features =
            Vec::from_iter((0..3).map(|_| vec![star(&mut rng, centre, [size, 0.5], 200)]));
        let places = (0..300).map(|_| at(centre, [(); 2].map(|()| 2.0 * size * (rng.f64() - 0.5))));
        let points = Vec::from_iter(
            places.map(|place| SpherePoint::snap(place, Precision::DEFAULT).unwrap()),
        );
        let layer = layer_of(rules_at(bits), &features[..1 + rng.usize(..2)]);
        let hits = || layer.index().unwrap().locate_batch(&points, 1);
        assert!(is_taken_with_same_result(Shortcut::HolderGrid, hits), "{centre:?} {size}");
    }
}

#[test]
fn batches_give_the_very_region_of_one_overlay_on_any_threads() {
    let mut rng = Rng::with_seed(6);
    for (bits, size, operation) in [(31, 1e-4, Operation::Union), (20, 0.2, Operation::Difference)]
    {
        let mut layers = [(); 2].map(|()| Layer::new(rules_at(bits)));
        // Each cell has a many-sided feature, and a triangle that overlaps it, joins it or just misses it.
        for cell in 0..1000 {
            let centre = (
                15.0 + 5.0 * size * f64::from(cell / 40),
                25.0 + 5.0 * size * f64::from(cell % 40),
            );
            let mut ring = Vec::from_iter((0..64).map(|index| {
                let (sine, cosine) = (f64::from(index) * TAU / 126.0).sin_cos();
                at(centre, [-size * sine * (1.0 + 0.1 * rng.f64()), size * cosine])
            }));
            ring[63].lon = ring[0].lon;
            let gap = [-0.3 * size, 2.0 * step_at(bits), 12.0 * step_at(bits)][rng.usize(..3)];
            let triangle = [[gap, 0.1 * size], [size, -0.5 * size], [size, 0.5 * size]]
                .map(|own| at(centre, own));
            layers[0].add_polygons([[ring]]).unwrap();
            layers[1].add_polygons([[triangle]]).unwrap();
        }
        let plain = without_shortcuts(|| layers[0].overlay(&layers[1], operation));
        for threads in [1, 3] {
            layers[0].set_threads(threads);
            assert!(
                layers[0].overlay(&layers[1], operation) == plain && Shortcut::Clusters.was_taken()
            );
        }
    }
}

/// Discs, strips, boxes on a lattice, tangles, polygons with holes and near copies, of about a size in degrees.
fn feature(rng: &mut Rng, kind: usize, centre: (f64, f64), size: f64) -> Vec<Vec<LatLon>> {
    let at = |offset: [f64; 2]| at(centre, offset.map(|share| size * share));
    let ([x, y], (sine, cosine)) =
        ([rng.f64() - 0.5, rng.f64() - 0.5], (TAU * rng.f64()).sin_cos());
    let turned = |[u, v]: [f64; 2]| at([x + u * cosine - v * sine, y + u * sine + v * cosine]);
    let disc = |radius: f64| {
        let angles = (0..9).map(|i| (f64::from(i) * TAU / 9.0).sin_cos());
        Vec::from_iter(angles.map(|(sine, cosine)| turned([radius * cosine, radius * sine])))
    };
    match kind {
        0 => vec![disc(0.45)],
        1 => vec![[[-0.6, -0.15], [0.6, -0.15], [0.6, 0.15], [-0.6, 0.15]].map(turned).into()],
        2 => {
            let [x, y] = [(); 2].map(|()| f64::from(rng.i8(-5..1)) / 8.0);
            let [u, v] = [(); 2].map(|()| f64::from(rng.u8(3..8)) / 8.0);
            vec![[[x, y], [x + u, y], [x + u, y + v], [x, y + v]].map(at).into()]
        }
        3 => vec![Vec::from_iter((0..5).map(|_| turned([rng.f64() - 0.5, rng.f64() - 0.5])))],
        4 => vec![disc(1.2), disc(0.1)],
        _ => {
            let corners = [[-0.5, -0.3], [0.4, -0.5], [0.1, 0.0], [0.5, 0.5], [-0.3, 0.4]];
            vec![corners.map(|[u, v]| at([u + x / 300.0, v + y / 300.0])).into()]
        }
    }
}

#[test]
fn a_pruned_overlay_is_the_whole_one_within_its_bound() {
    let (mut rng, mut taken) = (Rng::with_seed(24), [0; 6]);
    for kind in (0..60).map(|trial| trial % 6) {
        let (bits, size) =
            [(31, 70.0), (31, 1.0), (31, 1e-4), (31, 3e-6), (22, 0.1), (14, 30.0)][rng.usize(..6)];
        let (centre, rules, choice) = (CENTRES[rng.usize(..4)], rules_at(bits), rng.u8(..4));
        let features = Vec::from_iter((0..40).map(|_| feature(&mut rng, kind, centre, size)));
        let [all, first, second] =
            [0..40, 0..20, 20..40].map(|range| layer_of(rules, &features[range]));
        let result_of = |all: &Layer| match choice {
            0 => first.overlay(&second, Operation::Difference).unwrap(),
            1 => first.overlay(&second, Operation::Xor).unwrap(),
            2 if kind >= 4 => all.intersection().unwrap(),
            _ => all.union().unwrap(),
        };
        let shipped = result_of(&all);
        taken[kind] += u32::from(Shortcut::Pruning.was_taken());
        assert!(result_of(&layer_of(rules, features.iter().rev())) == shipped);
        Shortcut::Pruning.was_taken();
        assert_alike(&shipped, &without_shortcuts(|| result_of(&all)), bits);
    }
    assert!(taken.iter().all(|&count| count >= 5), "{taken:?}");
}

#[test]
fn a_pruned_track_has_the_region_and_the_faults_of_the_whole_one() {
    let mut rng = Rng::with_seed(25);
    for (bits, radius, has_spike) in [(31, 30.0, false), (31, 0.5, true), (28, 30.0, true)] {
        let fix = |step: u32| {
            let (sine, cosine) = (TAU * f64::from(step) / 8.0).sin_cos();
            let distance = radius * (1.0 + 0.2 * rng.f64());
            at((35.26, 45.0), [distance * cosine, distance * sine])
        };
        let mut ring = Vec::from_iter((0..8 * 130).map(fix));
        if has_spike {
            // It goes out along a meridian and comes half of the way back.
            let spike = [1.4, 1.6, 1.5].map(|share| at((35.26, 45.0), [0.0, -share * radius]));
            ring.splice(7..7, spike);
        }
        let (shipped, faults) = Region::repair([[&ring]], rules_at(bits)).unwrap();
        assert!(Shortcut::Pruning.was_taken());
        assert_eq!(
            [faults.crossings, faults.touches, faults.doubled_edges],
            [true, has_spike, has_spike]
        );
        let (plain, all_faults) =
            without_shortcuts(|| Region::repair([[&ring]], rules_at(bits))).unwrap();
        assert_alike(&shipped, &plain, bits);
        assert_eq!(faults, all_faults);
        assert!(Region::from_polygons(shipped.polygons(), rules_at(bits)) == Ok(shipped));
    }
}

#[test]
fn leaving_out_covered_features_changes_a_union_within_its_bound() {
    let mut rng = Rng::with_seed(26);
    for (bits, count) in [(11, 260), (20, 60), (31, 60)] {
        let disc = |_| {
            let centre = (20.0 * rng.f64(), 20.0 * rng.f64());
            vec![star(&mut rng, centre, [40.0, 1.0], 24)]
        };
        let layer = layer_of(rules_at(bits), &Vec::from_iter((0..count).map(disc)));
        // A finer grid is pruned instead, unless its edges are so crowded that a test would take long.
        let shipped = if bits == 11 {
            let union = layer.union().unwrap();
            assert!(Shortcut::Redundant.was_taken());
            union
        } else {
            let operand = layer.operand.without_redundant(super::Cover::Insides).unwrap();
            assert!(operand.len() + 10 < count, "{}", operand.len());
            without_shortcuts(|| Layer { operand, ..Layer::default() }.union()).unwrap()
        };
        assert_alike(&shipped, &without_shortcuts(|| layer.union()).unwrap(), bits);
    }
}

#[test]
fn crossings_found_in_bulk_give_the_region_of_those_found_one_by_one() {
    let mut rng = Rng::with_seed(27);
    for bits in [31, 16] {
        let strips = Vec::from_iter((0..170).map(|_| feature(&mut rng, 1, (35.264, 45.0), 20.0)));
        let layer = layer_of(rules_at(bits), &strips);
        let shipped = layer.xor().unwrap();
        assert!(Shortcut::BulkCrossings.was_taken());
        let plain = without_shortcuts(|| layer.xor()).unwrap();
        assert!(bits < 31 || shipped == plain);
        assert_alike(&shipped, &plain, bits);
    }
}
