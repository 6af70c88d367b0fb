//! Nearest vertices and batches, against brute force in rationals.

use super::oracle::{dot, parse};
use super::{precision, random_place};
use fastrand::Rng;
use ratsphere::delaunay::{Builder, Triangulation, VertexId};
use ratsphere::num_rational::BigRational;
use ratsphere::{LatLon, SpherePoint, Strategy, Word};

fn by_distance<W: Word>(mesh: &Triangulation<W>, point: &SpherePoint<3, W>) -> Vec<VertexId> {
    let (mut vertices, query): (Vec<_>, _) = (mesh.vertices().collect(), parse(point));
    vertices.sort_by_cached_key(|&vertex| {
        let at = parse(mesh.point(vertex).unwrap());
        -BigRational::new(dot(&at[..3], &query), at[3].clone())
    });
    vertices
}

/// Everywhere, round a corner of the charts, on a circle, on a great circle, and a few steps apart.
fn shape(kind: usize, rng: &mut Rng) -> LatLon {
    let (u, v) = (rng.f64() - 0.5, rng.f64() - 0.5);
    match kind {
        0 => random_place(rng),
        1 => LatLon::new(35.264 + u, 45.0 + v),
        2 => LatLon::new(70.0, (60.0 * u).round() * 6.0),
        3 => LatLon::new(0.0, 300.0 * u),
        4 => LatLon::new(10.0 + 3e-7 * u, 45.0 + 3e-7 * v),
        _ => LatLon::new(-20.0 + 1e-12 * u, 7.0 + 1e-12 * v),
    }
}

fn check<W: Word>(snap: impl Fn(LatLon) -> SpherePoint<3, W>) {
    for kind in 0..6 {
        let (mut rng, mut builder) =
            (Rng::with_seed(kind as u64), Builder::new(precision(31)).unwrap());
        (0..70).for_each(|_| assert!(builder.add_point(&snap(shape(kind, &mut rng))).is_ok()));
        let mut mesh = builder.build().unwrap().0;
        for _ in 0..40 {
            mesh.insert(&snap(shape(kind, &mut rng))).unwrap();
        }
        let removed: Vec<_> = mesh.vertices().skip(1).step_by(2).collect();
        removed.into_iter().for_each(|vertex| mesh.remove(vertex).unwrap());
        assert_eq!(mesh.validate(), Ok(()));
        let mut asked: Vec<_> = (0..9).map(|i| snap(shape(kind * (i % 2), &mut rng))).collect();
        asked.extend([
            asked[1].antipode(),
            snap(LatLon::new(90.0, 0.0)),
            snap(LatLon::new(-90.0, 0.0)),
        ]);
        for point in &asked {
            let sorted = by_distance(&mesh, point);
            assert_eq!(mesh.nearest_vertex(point), Some(sorted[0]), "{kind} {point}");
            for count in [0, 5, usize::MAX] {
                assert_eq!(mesh.nearest_vertices(point, count), sorted[..count.min(sorted.len())]);
            }
        }
    }
}

#[test]
fn nearest_vertices_are_exact_on_each_grid_and_on_none() {
    for e in [4, 31] {
        check(|place| SpherePoint::<3, i64>::snap(place, precision(e)).unwrap());
    }
    for e in [32, 53, 63] {
        check(|place| SpherePoint::<3, i128>::snap(place, precision(e)).unwrap());
    }
    check(|place| {
        SpherePoint::<3, i64>::snap_with(place, precision(20), Strategy::Smallest).unwrap().point
    });
}

#[test]
fn a_query_that_is_almost_between_two_vertices_gets_the_nearer() {
    let at = |lon: f64| SpherePoint::<3, i128>::snap(LatLon::new(1.0, lon), precision(62)).unwrap();
    for e in [31, 53] {
        let mut mesh = Triangulation::<i128>::new(precision(e)).unwrap();
        let ends = [-3.0, 3.0].map(|lon| SpherePoint::snap(LatLon::new(2.0, lon), precision(e)));
        let [west, east] = ends.map(|end| mesh.insert(&end.unwrap()).unwrap());
        for step in (10..55).map(|bits| 0.5_f64.powi(bits)) {
            assert_eq!(
                [-step, step].map(|lon| mesh.nearest_vertex(&at(lon))),
                [Some(west), Some(east)]
            );
        }
    }
}

#[test]
fn batches_answer_as_single_calls_do_on_any_threads() {
    let (mut rng, mut builder) = (Rng::with_seed(1), Builder::default());
    let mut random = || SpherePoint::snap(random_place(&mut rng), precision(31)).unwrap();
    (0..300).for_each(|_| assert!(builder.add_point(&random()).is_ok()));
    let (mesh, points) =
        (builder.build().unwrap().0, Vec::from_iter((0..40_000).map(|_| random())));
    let located: Vec<_> = points.iter().map(|point| mesh.locate(point)).collect();
    let nearest: Vec<_> = points.iter().map(|point| mesh.nearest_vertex(point)).collect();
    for threads in [0, 3] {
        assert_eq!(mesh.locate_batch(&points, threads), located);
        assert_eq!(mesh.nearest_vertex_batch(&points, threads), nearest);
    }
}

#[test]
fn repeats_change_nothing_but_the_owners_of_edges() {
    let mut rng = Rng::with_seed(2);
    let points = Vec::from_iter(
        (0..40).map(|_| SpherePoint::snap(random_place(&mut rng), precision(31)).unwrap()),
    );
    let [once, mut thrice] = [1, 3].map(|copies| {
        let mut builder = Builder::default();
        points.iter().for_each(|point| assert!(builder.add_point(point).is_ok()));
        (0..20 * copies)
            .for_each(|arc| assert!(builder.add_constraint(arc % 20, 20 + arc % 20).is_ok()));
        builder.build().unwrap().0
    });
    assert_eq!(once.to_indexed(), thrice.to_indexed());
    let mut constraints: Vec<_> = thrice.constraints().collect();
    let chains: Vec<Vec<_>> = once.constraints().map(|id| once.chain(id).collect()).collect();
    rng.shuffle(&mut constraints[..40]);
    for (count, &id) in constraints.iter().enumerate().take(40) {
        let chain = &chains[id.index() % 20];
        assert!(thrice.chain(id).eq(chain.iter().copied()));
        let edge = thrice.edge(chain[0], chain[1]).unwrap();
        let copies =
            constraints[count..].iter().filter(|other| other.index() % 20 == id.index() % 20);
        assert_eq!(thrice.edge_constraints(edge).count(), copies.count());
        thrice.remove_constraint(id).unwrap();
        assert_eq!(thrice.validate(), Ok(()));
    }
    assert_eq!(thrice.to_indexed().faces, once.to_indexed().faces);
}
