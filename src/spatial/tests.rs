//! The filters against exact points, from arcs of 10^-17 to nearly half a turn.

use super::Bounds;
use super::arcs::{
    Circle, Crossing, DISTANCE_ERROR, chord_of, crossing, distance_to_arc, nearest_points,
};
use super::box_tree::{BoxTree, local_order};
use super::cube::{CubeFace, MOST_STRETCH};
use super::edge_index::{EdgeIndex, Probe, Role};
use super::hilbert;
use super::holder_grid::HolderGrid;
use crate::geometry::approximate;
use crate::geometry::doubles::{Doubles, length, minus, plus, scaled, squared_distance, unit};
use crate::shape_judge::exact_point;
use crate::shape_oracle::{self as oracle, Place};
use crate::{LatLon, Precision, SpherePoint};
use fastrand::Rng;
use std::{vec, vec::Vec};

/// The point with tan(angle / 2) = p / q on a great circle that is along no axis.
fn on_slanted_circle(p: i64, q: i64) -> SpherePoint {
    let (x, y) = (q * q - p * p, 2 * p * q);
    SpherePoint::new([x + 2 * y, 2 * x + y, 2 * x - 2 * y], 3 * (p * p + q * q)).unwrap()
}

/// Points of that circle in order, within about 2^-bits of each other, down to 2^-55.
fn in_line<const N: usize>(rng: &mut Rng, bits: u32) -> [SpherePoint; N] {
    let (q, mut p) = (rng.i64(1 << 27..1 << 28), rng.i64(0..1 << 26));
    core::array::from_fn(|index| match bits {
        ..28 => {
            p += rng.i64(1..=(1 << 26 >> bits).max(1));
            on_slanted_circle(p, q)
        }
        _ => on_slanted_circle(q + index as i64 - 1, q + index as i64),
    })
}

fn random_vector(rng: &mut Rng) -> Doubles {
    unit([(); 3].map(|()| rng.f64() - 0.5))
}

fn snap(vector: Doubles) -> SpherePoint {
    SpherePoint::snap(vector, Precision::DEFAULT).unwrap()
}

fn near(rng: &mut Rng, centre: Doubles, size: f64) -> SpherePoint {
    snap(plus(centre, scaled(random_vector(rng), size * rng.f64())))
}

/// Axis points, corners and seams of the cube, and any other place.
fn awkward_vector(rng: &mut Rng) -> Doubles {
    let vector = [(); 3].map(|()| f64::from(rng.i8(-1..=1)));
    if vector == [0.0; 3] || rng.bool() { random_vector(rng) } else { unit(vector) }
}

#[test]
fn points_of_one_great_circle_are_on_no_side_and_their_arcs_do_not_cross() {
    let mut rng = Rng::with_seed(1);
    for bits in (0..2000).map(|round| round % 30) {
        let [a, b, c, d] = in_line(&mut rng, bits).map(|point| approximate(&point));
        let far = approximate(&on_slanted_circle(rng.i64(-99..99), 7));
        assert!([c, d, far].iter().all(|&point| Circle::of([a, b]).side(point, 0.0) == 0));
        assert_eq!(crossing([a, c], [b, d], 0.0), Crossing::Unsure);
        let gap = nearest_points([a, b], [c, d]).1.sqrt();
        assert!((gap - length(minus(b, c))).abs() <= DISTANCE_ERROR);
    }
}

#[test]
fn crossings_and_distances_are_the_exact_ones() {
    let (mut rng, mut outcomes) = (Rng::with_seed(2), [0; 3]);
    for size in (0..1500).map(|round| [3e-9, 1e-7, 1e-3, 0.8][round % 4]) {
        let centre = awkward_vector(&mut rng);
        let points = [(); 4].map(|()| near(&mut rng, centre, size));
        let ([a, b, c, d], exact) =
            (points.map(|point| approximate(&point)), points.each_ref().map(exact_point));
        let [first, second] = [[&exact[0], &exact[1]], [&exact[2], &exact[3]]];
        let outcome = crossing([a, b], [c, d], 0.0);
        match outcome {
            Crossing::Apart => assert!(!oracle::arcs_meet(first, second)),
            Crossing::Towards(side) => {
                assert!(
                    oracle::arcs_cross(first, second) && Circle::of([c, d]).side(b, 0.0) == side
                );
            }
            Crossing::Unsure => assert!(size < 1e-3),
        }
        outcomes
            [usize::from(outcome != Crossing::Apart) + usize::from(outcome == Crossing::Unsure)] +=
            1;
        // Beside the arc, anywhere, and about its pole, from where all of it is nearly as far.
        let pole = if a == b { centre } else { unit(super::arcs::normal_of([a, b])) };
        for point in [points[2], snap(random_vector(&mut rng)), near(&mut rng, pole, 1e-6)] {
            let wanted = chord_of(oracle::distance_to_arc(&exact_point(&point), first)).min(2.0);
            assert!(
                (distance_to_arc(approximate(&point), [a, b]) - wanted).abs() <= DISTANCE_ERROR
            );
        }
    }
    assert!(outcomes[0] > 800 && outcomes[1] > 200 && outcomes[2] > 50, "{outcomes:?}");
}

fn has(bounds: &Bounds, point: Doubles) -> bool {
    (0..3).all(|i| bounds.low[i] <= point[i] && point[i] <= bounds.high[i])
}

#[test]
fn a_box_holds_its_arc_and_its_hull_and_no_gap_is_too_large() {
    let mut rng = Rng::with_seed(3);
    for degrees in (0..3000).map(|round| [1e-9, 1e-3, 20.0, 82.0, 90.0, 120.0, 179.0][round % 7]) {
        let (middle, (sine, cosine)) =
            (awkward_vector(&mut rng), f64::to_radians(degrees / 2.0).sin_cos());
        let way = unit(crate::geometry::doubles::cross(
            middle,
            awkward_vector(&mut rng).map(|x| x + 1e-3 * rng.f64()),
        ));
        let arc = [sine, -sine].map(|sine| plus(scaled(middle, cosine), scaled(way, sine)));
        let bounds = Bounds::of_arc(arc);
        for share in [0.0, 0.5, rng.f64(), 1.0] {
            let point = unit(super::arcs::along_chord(arc, share));
            assert!(has(&bounds, point) && Probe::new(arc, 0.0).meets(&Bounds::of_point(point)));
        }
        let corners = [arc[0], arc[1], unit(plus(middle, scaled(random_vector(&mut rng), sine)))];
        let inner = unit(
            corners.iter().fold([0.0; 3], |sum, &corner| plus(sum, scaled(corner, rng.f64()))),
        );
        assert!(has(&Bounds::of_points(corners.into_iter()).around_hull(), inner));
        let other = random_vector(&mut rng);
        assert!(bounds.gap_squared(&Bounds::of_point(other)).sqrt() <= distance_to_arc(other, arc));
    }
}

#[test]
fn a_tree_finds_each_box_and_the_least_value_under_each_node() {
    let mut rng = Rng::with_seed(4);
    for count in [0, 1, 2, 5, 16, 17, 300] {
        let points = Vec::from_iter((0..count).map(|_| random_vector(&mut rng)));
        let points = Vec::from_iter(local_order(points.iter().copied()).map(|own| points[own]));
        let tree = BoxTree::new(points.iter().map(|&point| Bounds::of_point(point)));
        for (leaf, &point) in points.iter().enumerate() {
            assert!(tree.any(&|bounds| has(bounds, point), &mut |found| found == leaf));
        }
        let least = tree.least_values(points.iter().map(|point| point[2]).collect());
        let lowest = points.iter().map(|point| point[2]).reduce(f64::min);
        assert_eq!(least.get(tree.position(tree.root())).copied(), lowest);
    }
}

#[test]
fn the_cube_turns_counter_clockwise_and_stretches_within_its_bound() {
    let mut rng = Rng::with_seed(5);
    for face in CubeFace::ALL {
        let [centre, right, up] = [[0.0, 0.0], [0.5, 0.0], [0.0, 0.5]].map(|at| face.vector(at));
        assert!(CubeFace::of(right) == face && Circle::of([centre, right]).side(up, 0.0) == 1);
        for at in [[1.02, 1.02], [rng.f64(), -rng.f64()]] {
            let [own, beside] = [at, at.map(|x| x * (1.0 - 1e-6))].map(|at| face.vector(at));
            assert!((0..2).all(|i| (face.project(own)[i] - at[i]).abs() < 1e-15));
            assert!(1e-6 * at[0].hypot(at[1]) <= MOST_STRETCH * length(minus(own, beside)));
        }
    }
}

#[test]
fn the_curve_goes_from_each_place_to_a_neighbour() {
    let mut places = Vec::from_iter((0..32).flat_map(|x| (0..32).map(move |y| [x, y])));
    places.sort_by_key(|&place| hilbert::position(place));
    assert!(
        places
            .windows(2)
            .all(|own| own[0][0].abs_diff(own[1][0]) + own[0][1].abs_diff(own[1][1]) == 1)
    );
}

/// A valid ring about a centre, and the same for the oracle.
fn star(rng: &mut Rng, centre: Doubles, size: f64) -> (Vec<SpherePoint>, EdgeIndex, oracle::Shape) {
    let east = unit(crate::geometry::doubles::cross([0.3, 0.1, 1.0], centre));
    let (north, count) = (crate::geometry::doubles::cross(centre, east), rng.u32(5..40));
    let corner = |index: u32| {
        let (sine, cosine) =
            (core::f64::consts::TAU * f64::from(index) / f64::from(count)).sin_cos();
        snap(plus(
            centre,
            scaled(plus(scaled(east, cosine), scaled(north, sine)), size * (0.5 + 0.5 * rng.f64())),
        ))
    };
    let ring = Vec::from_iter((0..count).map(corner));
    let index = EdgeIndex::new(&[(Role::Ring, 0..ring.len())], |_, vertex| &ring[vertex]);
    let shape =
        oracle::Shape { rings: vec![ring.iter().map(exact_point).collect()], ..Default::default() };
    (ring, index, shape)
}

#[test]
fn an_index_finds_all_near_pairs_and_the_side_of_a_point() {
    let (mut rng, mut counts) = (Rng::with_seed(6), [0; 3]);
    for size in (0..80).map(|round| [1e-7, 1e-5, 0.01, 1.5][round % 4]) {
        let centre = awkward_vector(&mut rng);
        let [(ring, index, exact), (_, other, _)] = [(); 2].map(|()| star(&mut rng, centre, size));
        let (chord, mut found) = (size * 0.05, Vec::new());
        index.any_pair(&other, chord, &mut |one, two| {
            found.push([one, two]);
            false
        });
        for pair @ [one, two] in
            (0..ring.len()).flat_map(|one| (0..other.slots.len() - 1).map(move |two| [one, two]))
        {
            let is_near = nearest_points(index.arc(one), other.arc(two)).1 <= chord * chord;
            assert!(!is_near || found.contains(&pair));
            counts[0] += usize::from(is_near);
        }
        let around = [(); 8].map(|()| near(&mut rng, centre, size));
        let far = [
            ring[0],
            ring[0].antipode(),
            snap(scaled(centre, -1.0)),
            snap(awkward_vector(&mut rng)),
        ];
        for point in around.into_iter().chain(far) {
            let (answer, place) =
                (index.holds(approximate(&point)), exact.locate_in_region(&exact_point(&point)));
            assert!(answer.is_none_or(
                |is_inside| place == if is_inside { Place::Inside } else { Place::Outside }
            ));
            counts[1 + usize::from(answer.is_none())] += 1;
        }
    }
    assert!(counts[0] > 1000 && counts[1] > 800 && counts[2] >= 80, "{counts:?}");
}

#[test]
fn a_grid_knows_what_holds_the_points_and_boxes_that_it_answers_for() {
    let (mut rng, mut answered) = (Rng::with_seed(7), [0; 4]);
    for kind in (0..120).map(|round| round % 4) {
        let (centre, size) = (awkward_vector(&mut rng), [2e-6, 3e-4, 0.05, 1.5][kind]);
        let (_, index, exact) = star(&mut rng, centre, size);
        let holders = |point: &SpherePoint| {
            Vec::from_iter(
                (exact.locate_in_region(&exact_point(point)) == Place::Inside).then_some(0),
            )
        };
        let extent = (index.tree.bounds.around_hull(), 3000);
        let grid =
            HolderGrid::new(extent, &mut index.arcs(), 0.0, &|at| holders(&snap(at))).unwrap();
        for _ in 0..20 {
            let spread = [size, 20.0 * size][rng.usize(..2)];
            let point = near(&mut rng, centre, spread);
            let at = approximate(&point);
            for found in
                [grid.holders_at(at), grid.holders_of(&Bounds::of_point(at))].into_iter().flatten()
            {
                assert_eq!(found, holders(&point), "{:?}", LatLon::of_vector(at));
                assert!(index.slots.iter().all(|slot| squared_distance(slot.at, at) > 0.0));
                answered[kind] += 1;
            }
        }
    }
    assert!(answered.iter().all(|&count| count > 30), "{answered:?}");
}
