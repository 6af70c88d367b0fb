//! Bulk triangulation on one thread unless stated, snapping included.
//!
//! `cargo bench --bench triangulate -- FILE.ne` also times that network against its points alone.

mod support;

use ratsphere::delaunay::{Builder, Triangulation};
use ratsphere::{DirectionIn, LatLon, Precision, SpherePoint};
use spade::Triangulation as _;
use support::*;

const MILLION: usize = 1_000_000;

fn triangulate(places: &[impl DirectionIn<3>], segments: &[[u32; 2]]) -> Triangulation {
    on_threads(1, places, segments)
}

fn on_threads(
    threads: usize,
    places: &[impl DirectionIn<3>],
    segments: &[[u32; 2]],
) -> Triangulation {
    let (mut builder, mut points) =
        (Builder::new(Precision::DEFAULT).unwrap(), [SpherePoint::default(); 1024]);
    builder.set_threads(threads);
    for block in places.chunks(points.len()) {
        SpherePoint::snap_batch(block, Precision::DEFAULT, &mut points[..block.len()]).unwrap();
        points[..block.len()]
            .iter()
            .try_for_each(|point| builder.add_point(point).map(drop))
            .unwrap();
    }
    segments
        .iter()
        .try_for_each(|&[from, to]| builder.add_constraint(from as usize, to as usize).map(drop))
        .unwrap();
    builder.build().unwrap().0
}

fn compare<T, U>(
    work: &str,
    target: f64,
    rounds: usize,
    ours: impl FnMut() -> T,
    theirs: impl FnMut() -> U,
) {
    let [ours, theirs] = best_of_both(rounds, ours, theirs);
    print_ratio(work, 1000.0 * ours, 1000.0 * theirs, Some(target));
}

fn compare_with_points_alone(
    name: &str,
    runs: usize,
    places: &[impl DirectionIn<3>],
    segments: &[[u32; 2]],
) {
    let work = format!("{name} with its segments, against its points alone");
    compare(&work, 2.0, runs, || triangulate(places, segments), || triangulate(places, &[]));
}

fn main() {
    let (uniform, mut rng) = (uniform_places(MILLION, 1), fastrand::Rng::with_seed(2));
    let ours = || triangulate(&uniform, &[]);
    let planar: Vec<_> = (0..MILLION).map(|_| spade::Point2::new(rng.f64(), rng.f64())).collect();
    let theirs =
        || spade::DelaunayTriangulation::<spade::Point2<f64>>::bulk_load(planar.clone()).unwrap();
    print_header("ms");
    compare("1M uniform points, against spade's planar `bulk_load`", 0.7, 5, ours, theirs);

    // About four kilometres across, so four metres apart.
    let city: Vec<_> = planar
        .iter()
        .map(|point| LatLon::new(48.76 + 0.036 * point.x, 9.15 + 0.055 * point.y))
        .collect();
    compare("1M points in one city, against uniform", 1.3, 5, || triangulate(&city, &[]), ours);
    let many = uniform_places(10 * MILLION, 3);
    compare("10M against 1M uniform points", 13.0, 3, || triangulate(&many, &[]), ours);
    let [two, one] = best_of_both(3, || on_threads(2, &many, &[]), || triangulate(&many, &[]));
    print_ratio("10M uniform points on two threads, against one", 1000.0 * two, 1000.0 * one, None);

    let network = streets::streets(MILLION);
    let nodes: Vec<_> = network.nodes.iter().map(|&[lat, lon]| LatLon::from_e7(lat, lon)).collect();
    compare_with_points_alone("1M generated street nodes", 5, &nodes, &network.segments);
    for path in command::given_files() {
        let numbers: Vec<f64> = std::fs::read_to_string(&path)
            .unwrap()
            .split_whitespace()
            .map(|word| word.parse().unwrap())
            .collect();
        let (nodes, edges) = numbers[2..].as_chunks::<2>().0.split_at(numbers[0] as usize);
        let nodes: Vec<_> = nodes.iter().map(|&[lat, lon]| LatLon::new(lat, lon)).collect();
        let edges: Vec<_> = edges.iter().map(|edge| edge.map(|end| end as u32)).collect();
        compare_with_points_alone(&path.file_name().unwrap().to_string_lossy(), 30, &nodes, &edges);
    }
}
