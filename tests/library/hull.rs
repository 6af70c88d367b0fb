//! Hulls in 2 to 8 coordinates.

#[path = "../support/hull_oracle.rs"]
mod hull_oracle;

use crate::{precision, random_vector};
use fastrand::Rng;
use hull_oracle::{build, by_value, check};
use ratsphere::geometry::{self, CircleSide, Orientation};
use ratsphere::hull::{Builder, HullError, in_sphere, orientation};
use ratsphere::{DynSpherePoint, SpherePoint, delaunay};
use std::collections::BTreeSet;
use std::f64::consts::PI;
use std::ops::ControlFlow;

fn snapped(vectors: impl IntoIterator<Item = Vec<f64>>, e: u32) -> Vec<DynSpherePoint> {
    vectors.into_iter().map(|v| DynSpherePoint::snap(&v[..], precision(e)).unwrap()).collect()
}

fn random(seed: u64, count: usize, dimension: usize) -> impl Iterator<Item = Vec<f64>> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |_| random_vector(&mut rng, dimension))
}

fn hypercube(dimension: usize) -> impl Iterator<Item = Vec<f64>> {
    let corner = move |bits: usize| (0..dimension).map(|i| [1.0, -1.0][bits >> i & 1]).collect();
    (0..1 << dimension).map(corner)
}

fn cross_polytope(dimension: usize) -> impl Iterator<Item = Vec<f64>> {
    let entry = |pole: usize, axis| if axis == pole / 2 { [1.0, -1.0][pole % 2] } else { 0.0 };
    (0..2 * dimension).map(move |pole| (0..dimension).map(|axis| entry(pole, axis)).collect())
}

fn six_hundred_cell() -> impl Iterator<Item = Vec<f64>> {
    let golden = (1.0 + 5_f64.sqrt()) / 2.0;
    let others = hypercube(3).flat_map(move |signs| {
        let values = [signs[0] * golden, signs[1], signs[2] / golden, 0.0];
        // The even permutations: three turns of the first places, and four double swaps.
        (0..12).map(move |k| {
            let turned = |place: usize| if place == 3 { 3 } else { (place + k / 4) % 3 };
            (0..4).map(|place| values[turned(place ^ (k % 4))]).collect()
        })
    });
    hypercube(4).chain(cross_polytope(4)).chain(others)
}

/// Checks the hull, and that neither order, repeats nor common factors change it.
fn check_in_any_order(points: &[DynSpherePoint]) -> ratsphere::hull::Hull {
    let (dimension, mut others) = (points[0].dimension(), points.to_vec());
    let hull = build(dimension, points);
    check(&hull, points);
    others.extend(points.iter().step_by(3).map(DynSpherePoint::reduced));
    Rng::with_seed(5).shuffle(&mut others);
    assert!(by_value(&build(dimension, &others), &others) == by_value(&hull, points));
    hull
}

#[test]
fn random_points_of_every_dimension_and_precision() {
    for (dimension, count) in [(2, 90), (3, 60), (4, 50), (5, 24), (6, 16), (7, 13), (8, 13)] {
        for e in [4, 31, 70] {
            check_in_any_order(&snapped(random(e.into(), count, dimension), e));
        }
    }
}

#[test]
fn few_points_and_repeats() {
    for (dimension, count) in (2..=8).flat_map(|d| (0..=d + 1).map(move |count| (d, count))) {
        let mut points = snapped(random(1, count, dimension), 12);
        points.extend(snapped(random(1, count, dimension), 12).iter().map(|p| p.reduced()));
        check(&build(dimension, &points), &points);
    }
}

#[test]
fn regular_polytopes_have_equal_cells() {
    let cell_24 = hypercube(4).chain(cross_polytope(4)).collect();
    let shapes: [Vec<_>; 4] = [
        hypercube(4).collect(),
        cross_polytope(4).collect(),
        cell_24,
        six_hundred_cell().collect(),
    ];
    for (shape, simplices) in shapes.into_iter().zip([None, Some(16), Some(96), Some(600)]) {
        let points = snapped(shape, 62);
        let hull = check_in_any_order(&points);
        assert!(simplices.is_none_or(|count| count == hull.simplex_count()));
        let expected = 2.0 * PI * PI / points.len() as f64;
        assert!(hull.measures().unwrap().iter().all(|volume| (volume - expected).abs() < 1e-12));
    }
    for dimension in [2, 3, 5] {
        check_in_any_order(&snapped(hypercube(dimension), 20));
    }
    // In a lower flat too, where neighbouring simplices lie in one plane.
    check_in_any_order(&snapped(hypercube(4).map(|corner| [corner, vec![0.0]].concat()), 20));
    assert_eq!(check_in_any_order(&snapped(cross_polytope(8), 4)).simplex_count(), 256);
}

#[test]
fn all_integer_points_of_a_sphere() {
    let vectors = (0..7_i64.pow(4)).map(|k| [1, 7, 49, 343].map(|unit| k / unit % 7 - 3));
    let points =
        vectors.filter_map(|v| DynSpherePoint::new(v.map(Into::into).into(), 3.into()).ok());
    let points = Vec::from_iter(points);
    assert_eq!(points.len(), 104);
    check_in_any_order(&points);
}

#[test]
fn points_in_a_lower_flat_keep_their_hull_and_their_shares() {
    for (span, dimension) in [(2, 3), (2, 8), (3, 4), (3, 6), (4, 5), (4, 8), (5, 6)] {
        let low = snapped(random(3, 14, span), 10);
        // A small sphere at a height of 4/5, reflected in the plane across (1, …, 1).
        let lift = |point: &DynSpherePoint| {
            let mut row = Vec::from_iter(point.numerators().iter().map(|n| n * 3));
            row.push(point.denominator() * 4);
            row.resize(dimension, 0.into());
            let sum: ratsphere::num_bigint::BigInt = row.iter().sum();
            let row = row.iter().map(|n| n * dimension - &sum * 2).collect();
            DynSpherePoint::new(row, point.denominator() * 5 * dimension).unwrap()
        };
        let high = check_in_any_order(&Vec::from_iter(low.iter().map(lift)));
        let own = build(span, &low);
        assert!(by_value(&high, &low) == by_value(&own, &low));
        let Ok(measures) = own.measures() else {
            assert_eq!(high.measures(), Err(HullError::NoMeasure(5)));
            continue;
        };
        let ratios =
            Vec::from_iter(high.measures().unwrap().iter().zip(measures).map(|(a, b)| a / b));
        assert!(ratios.iter().all(|ratio| (ratio / ratios[0] - 1.0).abs() < 1e-11));
    }
}

#[test]
fn clusters_and_nearly_flat_points() {
    for dimension in [2, 3, 4, 5] {
        for scale in [0.3, 1e-4, 1e-9, 1e-15] {
            let near = |v: Vec<f64>| (1..).zip(v).map(|(i, x)| f64::from(i) + scale * x).collect();
            let mut points = snapped(random(7, 16, dimension).map(near), 62);
            assert!(check_in_any_order(&points).front_facing().contains(&false));
            points.extend(snapped(random(8, 1, dimension), 62));
            check_in_any_order(&points);
            let flatten = |v: Vec<f64>| {
                let mean = v.iter().sum::<f64>() / dimension as f64;
                v.iter().map(|x| x - mean * (1.0 - scale)).collect()
            };
            check_in_any_order(&snapped(random(9, 16, dimension).map(flatten), 62));
        }
    }
}

#[test]
fn faces_in_three_coordinates_are_the_triangulations() {
    for height in [0.0, 3.0] {
        let points = snapped(random(2, 500, 3).map(|v| vec![v[0], v[1], v[2] / 2.0 + height]), 31);
        let mut builder = delaunay::Builder::default();
        for point in &points {
            builder.add_point(&point.convert().unwrap().try_into().unwrap()).unwrap();
        }
        let (mesh, vertices) = builder.build().unwrap();
        let from_least = |[a, b, c]: [_; 3]| [[a, b, c], [b, c, a], [c, a, b]].into_iter().min();
        let theirs = mesh.faces().map(|face| from_least(mesh.face_vertices(face).unwrap()));
        let hull = build(3, &points);
        let front = hull.simplices().as_chunks::<3>().0.iter().zip(hull.front_facing());
        let ours =
            front.filter(|pair| pair.1).map(|(f, _)| from_least(f.map(|i| vertices[i as usize])));
        assert_eq!(BTreeSet::from_iter(ours), BTreeSet::from_iter(theirs));
        assert_eq!(mesh.face_count() < hull.simplex_count(), height > 0.0);
    }
}

#[test]
fn cells_of_two_linked_circles_have_the_volumes_of_their_sectors() {
    // A cell of the first circle is r₁ cos α ≥ r₂ cos β, for |α| ≤ π/5 and |β| ≤ π/3, three times.
    let around = |count: u32| {
        (0..count).map(move |k| (2.0 * PI * f64::from(k) / f64::from(count)).sin_cos())
    };
    let first = around(5).map(|(y, x)| vec![x, y, 0.0, 0.0]);
    let points = snapped(first.chain(around(3).map(|(y, x)| vec![0.0, 0.0, x, y])), 62);
    let simpson = |half: f64, f: &dyn Fn(f64) -> f64| {
        let weight = |k: u32| if k.is_multiple_of(1000) { 1.0 } else { f64::from(2 + k % 2 * 2) };
        (0..=1000).map(|k| weight(k) * f(half * f64::from(k) / 1000.0)).sum::<f64>() * half / 1500.0
    };
    let slice = |a: f64, b: f64| 0.5 * a.cos().powi(2) / (a.cos().powi(2) + b.cos().powi(2));
    let expected = 3.0 * simpson(PI / 5.0, &|a| simpson(PI / 3.0, &|b| slice(a, b)));
    let volumes = check_in_any_order(&points).measures().unwrap();
    assert!(volumes[..5].iter().all(|volume| (volume - expected).abs() < 1e-12), "{volumes:?}");
}

#[test]
fn opposite_quaternions_count_as_one() {
    let mut points = snapped(random(4, 20, 4), 31);
    points.push(points[3].antipode());
    let mut builder = Builder::new(4).unwrap();
    points.iter().for_each(|point| _ = builder.add_point(point).unwrap());
    builder.set_antipodal(true);
    let hull = builder.build().unwrap();
    let both = [&points[..20], &Vec::from_iter(points[..20].iter().map(|p| p.antipode()))].concat();
    let (volumes, single) = (hull.measures().unwrap(), build(4, &both).measures().unwrap());
    assert!((0..20).all(|i| (volumes[i] - 2.0 * single[i]).abs() < 1e-12));
    assert_eq!((volumes.len(), volumes[20], hull.representatives()[20]), (21, 0.0, 21 + 3));
}

#[test]
fn predicates_agree_with_three_coordinates_and_extend_to_any_number() {
    let points = snapped(random(6, 40, 3).chain(hypercube(3)).chain(cross_polytope(3)), 4);
    let (mut rng, mut seen) = (Rng::with_seed(1), std::collections::HashSet::new());
    for _ in 0..600 {
        let four = [(); 4].map(|()| rng.choice(&points).unwrap());
        let [a, b, c, d] = four.map(|point| SpherePoint::<3, _>::try_from(point.clone()).unwrap());
        let expected = (geometry::orientation(&a, &b, &c), geometry::in_circle(&a, &b, &c, &d));
        seen.insert(expected);
        for dimension in [3, 4, 8, 9, 12] {
            // Further axes as further points change neither sign.
            let pad = |point: &DynSpherePoint| {
                let zeros = std::iter::repeat_n(0.into(), dimension - 3);
                let row = point.numerators().iter().cloned().chain(zeros).collect();
                DynSpherePoint::new(row, point.denominator().clone()).unwrap()
            };
            let (four, poles) = (four.map(pad), snapped(cross_polytope(dimension).step_by(2), 4));
            let simplex = Vec::from_iter(four[..3].iter().chain(&poles[3..]));
            let found = (orientation(&simplex).unwrap(), in_sphere(&simplex, &four[3]).unwrap());
            assert_eq!(found, expected);
        }
    }
    assert!(seen.contains(&(Orientation::Clockwise, CircleSide::On)) && seen.len() >= 8);
    let mismatch = HullError::DimensionMismatch { expected: 1, found: 3 };
    assert_eq!(orientation(&[&points[0]]), Err(mismatch));
}

#[test]
fn refusals() {
    assert_eq!(Builder::new(9).err(), Some(HullError::DimensionOutOfRange(9)));
    let mut builder = Builder::new(6).unwrap();
    let mismatch = HullError::DimensionMismatch { expected: 6, found: 4 };
    assert_eq!(builder.add_point(&snapped(random(1, 1, 4), 8)[0]), Err(mismatch));
    snapped(random(1, 5000, 6), 20).iter().for_each(|point| _ = builder.add_point(point).unwrap());
    let cancelled = builder.clone().build_with_progress(|_| ControlFlow::Break(()));
    assert_eq!(cancelled.err(), Some(HullError::Cancelled));

    builder.set_max_simplices(50_000);
    let mut done = 0;
    let refused = builder.build_with_progress(|progress| {
        done = progress.done;
        ControlFlow::Continue(())
    });
    assert!(matches!(refused, Err(HullError::TooManySimplices { limit: 50_000, .. })));
    assert!(done < 100, "a sample is enough to refuse");
}
