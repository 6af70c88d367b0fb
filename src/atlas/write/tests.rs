//! The filters of an atlas at both ends of their ranges, and its shortcuts against the plain engine.

use super::chains::Chains;
use super::listing::{Extent, add_entries, entries_of_charts};
use crate::atlas::crossing::{Path, Probe, crosses_displaced};
use crate::atlas::locate::PlaneFilter;
use crate::atlas::tree::Square;
use crate::atlas::{Atlas, Labels};
use crate::geometry::doubles::{Doubles, cross, minus, plus, scaled, unit};
use crate::geometry::{Distance, approximate};
use crate::key::grid::GridPoint;
use crate::region::{Layer, Rules};
use crate::shortcuts::{Shortcut, without_shortcuts};
use crate::word::power_of_two;
use crate::{LatLon, Precision, SpherePoint};
use fastrand::Rng;
use std::vec::Vec;

fn snap(vector: Doubles) -> GridPoint {
    GridPoint::exactly(&SpherePoint::snap(vector, Precision::DEFAULT).unwrap()).unwrap()
}

fn vector(point: GridPoint) -> Doubles {
    approximate(&point.to_point())
}

/// A square of a level, often on a seam, and a point of it that is in the face and often on its side.
fn square_and_point(rng: &mut Rng, level: u32) -> (Square, GridPoint) {
    loop {
        let mut way = [0; 3].map(|_| rng.f64() - 0.5);
        way[rng.usize(..3)] = way[rng.usize(..3)];
        let square = Square::around(snap(way), level);
        let half = (square.side() / 2) as i32;
        let offset = |rng: &mut Rng| [-half, half - 1, rng.i32(-half..half)][rng.usize(..3)];
        let point =
            GridPoint { steps: square.centre.steps.map(|own| own + offset(rng)), ..square.centre };
        if point.is_in_face() && point != square.reference() {
            return (square, point);
        }
    }
}

#[test]
fn a_square_lists_each_edge_that_crosses_a_path_in_it() {
    let (mut rng, mut kept) = (Rng::with_seed(1), 0);
    for round in 0..120_000 {
        let (square, point) = square_and_point(&mut rng, 1 + round % 28);
        let path = [point, square.reference()];
        let [start, goal] = path.map(vector);
        let share = [rng.f64(), 0.0][rng.usize(..2)];
        let on_path = unit(plus(start, scaled(minus(goal, start), share)));
        let across = unit(cross(on_path, [0; 3].map(|_| rng.f64() - 0.5)));
        let size = power_of_two(-rng.i32(0..31));
        let edge =
            [-rng.f64(), rng.f64()].map(|part| snap(plus(on_path, scaled(across, size * part))));
        if edge[0] == edge[1] || !crosses_displaced(edge, path) {
            continue;
        }
        let mut chains = Chains::default();
        chains.add_edge(edge, &[0], false);
        let mut entries = entries_of_charts(&chains)[point.chart as usize].clone();
        for level in 1..=square.level {
            add_entries(
                Square::around(point, level),
                &core::mem::take(&mut entries),
                &chains,
                &mut entries,
            );
        }
        assert!(
            entries.len() == 1 && entries[0].extent.meets(&Extent::of_path(path)),
            "{square:?} {edge:?}"
        );
        kept += 1;
    }
    assert!(kept > 60_000, "{kept}");
}

#[test]
fn the_plane_filter_is_right_or_unsure() {
    let (mut rng, mut counts) = (Rng::with_seed(2), [0; 2]);
    for round in 0..60_000 {
        let (square, start) = square_and_point(&mut rng, round % 31);
        let (goal, along) = (square.reference(), 6.0 * rng.f64() - 3.0);
        let spread = square.side() as f64 * power_of_two(-rng.i32(0..24));
        let offset =
            start.minus(goal).map(|own| (along * own as f64 + spread * (rng.f64() - 0.5)) as i64);
        let steps = [0, 1].map(|i| {
            (i64::from(goal.steps[i]) + offset[i]).clamp(-(1 << 30), (1 << 30) - 1) as i32
        });
        let vertex = GridPoint { steps, ..goal };
        let guess = PlaneFilter::new([start, goal], square.side())
            .side_of(vertex.minus(goal).map(|own| own as i32));
        assert!(
            guess.is_eq() || guess == Path { start: Probe::OnGrid(start), goal }.side_of(vertex)
        );
        counts[usize::from(guess.is_eq())] += 1;
    }
    assert!(counts.iter().all(|&count| count > 5000), "{counts:?}");
}

/// Enough for batches: convex and other rings, most of them apart, and one about each pole and one about 0°, 0°.
#[test]
fn many_fences_give_the_answers_of_the_plain_engine() {
    let mut rng = Rng::with_seed(3);
    for (bits, degrees) in [(31, 0.1), (16, 0.2)] {
        let precision = Precision::new(bits).unwrap();
        let (mut layer, mut places) = (Layer::new(Rules::default()), Vec::new());
        for number in 0..6000 {
            let (lat, lon) = if number == 0 {
                (0.0, 0.0)
            } else {
                (160.0 * rng.f64() - 80.0, 360.0 * rng.f64())
            };
            let (turn, dent) =
                (if rng.bool() { 0.52 } else { -0.52 }, if number % 8 == 7 { 0.8 } else { 0.0 });
            let corner = |index: u32| {
                let ((sine, cosine), radius) =
                    ((turn * f64::from(index)).sin_cos(), degrees * (1.0 - dent * rng.f64()));
                LatLon::new(lat + radius * sine, lon + radius * cosine)
            };
            let ring = Vec::from_iter((0..12).map(corner));
            places.extend(
                [ring[0], LatLon::new(lat, lon), LatLon::new(lat, lon + 1.01 * degrees)]
                    .iter()
                    .filter(|_| number < 12),
            );
            layer.add_polygons([[ring]]).unwrap();
        }
        for lat in [89.9, -89.9] {
            layer.add_polygons([[[0.0, 120.0, -120.0].map(|lon| LatLon::new(lat, lon))]]).unwrap();
            places.push(LatLon::new(90_f64.copysign(lat), 0.0));
        }
        let answers = || {
            let atlas =
                Atlas::open(layer.to_atlas(precision, &Labels::default()).unwrap().bytes).unwrap();
            let ask = |place: &LatLon| {
                let point = SpherePoint::snap(place, precision).unwrap();
                let near = atlas.all_within(&point, Distance::from_metres(50_000).unwrap());
                (Vec::from_iter(atlas.locate(&point)), near)
            };
            (
                atlas.edge_count(),
                Vec::from_iter(places.iter().step_by(2).chain(places.last()).map(ask)),
            )
        };
        Shortcut::ConvexRing.was_taken();
        let shipped = answers();
        assert!(Shortcut::ConvexRing.was_taken() && Shortcut::Clusters.was_taken());
        assert_eq!(shipped, without_shortcuts(answers));
    }
}
