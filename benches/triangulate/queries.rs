//! Locating, nearest vertices and single insertions.

use super::support::meshes::*;
use super::support::*;
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use ratsphere::delaunay::Triangulation;
use ratsphere::{LatLon, Precision, SpherePoint};
use spade::{HierarchyHintGenerator, Point2, Triangulation as _};

type Planar = spade::DelaunayTriangulation<Point2<f64>, (), (), (), HierarchyHintGenerator<f64>>;

const CALLS: usize = 100_000;

fn snap(place: &LatLon) -> SpherePoint {
    SpherePoint::snap(place, Precision::DEFAULT).unwrap()
}

fn snap_all(places: &[LatLon]) -> Vec<SpherePoint> {
    let mut points = vec![SpherePoint::default(); places.len()];
    SpherePoint::snap_batch(places, Precision::DEFAULT, &mut points).unwrap();
    points
}

pub fn planar_points(count: usize, seed: u64) -> Vec<Point2<f64>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| Point2::new(rng.f64(), rng.f64())).collect()
}

fn compare<T, U>(
    (work, target): (&str, Option<f64>),
    calls: usize,
    ours: impl FnMut() -> T,
    theirs: impl FnMut() -> U,
) {
    let [ours, theirs] = best_of_both(5, ours, theirs).map(|time| 1e9 * time / calls as f64);
    print_ratio(work, ours, theirs, target);
}

fn locating<'a>(mesh: &'a Triangulation, places: &'a [LatLon]) -> impl FnMut() + 'a {
    mapping(places, |place| mesh.locate(&snap(place)))
}

fn nearest<'a>(mesh: &'a Triangulation, places: &'a [LatLon]) -> impl FnMut() + 'a {
    mapping(places, |place| mesh.nearest_vertex(&snap(place)))
}

pub fn against_spade(count: usize) {
    print_header("ns");
    let size = format!("{}M", count / MILLION);
    let mut mesh = triangulate(&uniform_places(count, 1), &[]);
    let mut planar = Planar::bulk_load(planar_points(count, 2)).unwrap();
    let (places, points) = (uniform_places(6 * CALLS, 3), planar_points(6 * CALLS, 4));
    let (asked, planar_asked) = (&places[..CALLS], &points[..CALLS]);
    compare(
        (&format!("`locate` in {size}, against spade"), Some(0.5)),
        CALLS,
        locating(&mesh, asked),
        mapping(planar_asked, |&point| planar.locate(point)),
    );
    compare(
        (&format!("`nearest_vertex` in {size}, against spade"), Some(0.5)),
        CALLS,
        nearest(&mesh, asked),
        mapping(planar_asked, |&point| planar.nearest_neighbor(point).map(|vertex| vertex.fix())),
    );
    let (mut ours, mut theirs) = (places.chunks(CALLS), points.chunks(CALLS));
    compare(
        (&format!("`insert` into {size}, against spade"), Some(0.5)),
        CALLS,
        || ours.next().unwrap().iter().all(|place| mesh.insert(&snap(place)).is_ok()),
        || theirs.next().unwrap().iter().all(|&point| planar.insert(point).is_ok()),
    );
}

pub fn against_kiddo(count: usize) {
    print_header("ns");
    let (places, asked) = (uniform_places(count, 1), uniform_places(MILLION, 3));
    let mesh = triangulate(&places, &[]);
    let vectors = |places: &[LatLon]| places.iter().map(plain_xyz).collect::<Vec<_>>();
    let tree = ImmutableKdTree::<f64, 3>::new_from_slice(&vectors(&places)).unwrap();
    let (points, asked) = (snap_all(&asked), vectors(&asked));
    let theirs = || {
        mapping(&asked, |point| {
            tree.query(point).nearest_one::<SquaredEuclidean<f64>>().execute().item
        })
    };
    let size = count / MILLION;
    let work = format!("`nearest_vertex_batch` of 1M in {size}M, against kiddo");
    compare((&work, Some(0.5)), MILLION, || mesh.nearest_vertex_batch(&points, 1), theirs());
    let work = format!("`locate_batch` of 1M in {size}M, against kiddo's nearest");
    compare((&work, None), MILLION, || mesh.locate_batch(&points, 1), theirs());
}

/// Each kind of mesh, asked near its own vertices, against uniform points.
pub fn other_meshes() {
    print_header("ns");
    let (uniform, asked) = (uniform_places(MILLION, 1), uniform_places(CALLS, 3));
    let plain = triangulate(&uniform, &[]);
    let mut inserted = Triangulation::default();
    uniform.iter().for_each(|place| assert!(inserted.insert(&snap(place)).is_ok()));
    let network = streets::streets(MILLION);
    let nodes: Vec<_> = (network.nodes.iter())
        .map(|&[lat, lon]| LatLon::new(f64::from(lat) / 1e7, f64::from(lon) / 1e7))
        .collect();
    let beside = |places: &[LatLon]| -> Vec<LatLon> {
        let mut rng = fastrand::Rng::with_seed(5);
        let mut moved = |angle: f64| angle + 1e-4 * (rng.f64() - 0.5);
        let picks = (0..CALLS).map(|index| places[index * 7919 % places.len()]);
        picks.map(|place| LatLon::new(moved(place.lat), moved(place.lon))).collect()
    };
    let (city, track) = (city_places(MILLION), ground_track(MILLION, 1.0));
    for (name, mesh, places) in [
        ("1M single insertions", inserted, asked.clone()),
        ("a city", triangulate(&city, &[]), beside(&city)),
        ("streets", triangulate(&nodes, &network.segments), beside(&nodes)),
        ("a ground track", triangulate(&track, &[]), asked.clone()),
    ] {
        let work = format!("`locate` in {name}, against uniform");
        compare((&work, None), CALLS, locating(&mesh, &places), locating(&plain, &asked));
        let work = format!("`nearest_vertex` in {name}, against uniform");
        compare((&work, None), CALLS, nearest(&mesh, &places), nearest(&plain, &asked));
    }
}

pub fn outside_a_ring() {
    print_header("ns");
    let ring: Vec<_> = (0..100_000).map(|i| LatLon::new(70.0, f64::from(i) * 0.0036)).collect();
    let (mesh, anywhere) = (triangulate(&ring, &[]), uniform_places(100_000, 3));
    let [inside, outside] = [true, false].map(|is_inside| {
        let chosen = anywhere.iter().filter(|place| (place.lat > 70.0) == is_inside);
        chosen.copied().take(2000).collect::<Vec<_>>()
    });
    let work = "`nearest_vertex` outside a ring of 100,000, against inside";
    compare((work, Some(10.0)), 2000, nearest(&mesh, &outside), nearest(&mesh, &inside));
}
