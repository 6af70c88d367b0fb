//! Regions, Voronoi cells and interpolation on one thread, snapping included. `benches/peers.py`
//! times them beside S2, GEOS and CDO.
//!
//! `cargo bench --bench regions -- GROUP` runs only a group that `main` names.

mod support;

use ratsphere::io::{Feature, Reader};
use ratsphere::region::{Layer, Region, Rules};
use ratsphere::voronoi::{Interpolation, Voronoi};
use ratsphere::{LatLon, Precision, SpherePoint};
use std::f64::consts::TAU;
use support::meshes::*;
use support::*;

fn snap(place: &LatLon) -> SpherePoint {
    SpherePoint::snap(place, Precision::DEFAULT).unwrap()
}

/// `radius` gives the degrees from the centre at each bearing.
fn ring(centre: LatLon, corners: usize, radius: impl Fn(f64) -> f64) -> Vec<LatLon> {
    let corner = |angle: f64| {
        LatLon::new(
            centre.lat + radius(angle) * angle.sin(),
            centre.lon + radius(angle) * angle.cos(),
        )
    };
    (0..corners).map(|index| corner(TAU * index as f64 / corners as f64)).collect()
}

fn layer_of(rings: impl IntoIterator<Item = impl AsRef<[LatLon]>>) -> Layer {
    let mut layer = Layer::default();
    rings.into_iter().for_each(|ring| assert!(layer.add_polygons([[ring]]).is_ok()));
    layer
}

fn grid(step: f64) -> Layer {
    let rows = (180.0 / step) as usize;
    layer_of((0..2 * rows * rows).map(|cell| {
        let (south, west) =
            ((cell / (2 * rows)) as f64 * step - 90.0, (cell % (2 * rows)) as f64 * step);
        [(0.0, 0.0), (0.0, step), (step, step), (step, 0.0)]
            .map(|(y, x)| LatLon::new(south + y, west + x))
    }))
}

/// Rows for `peers.py`: a name and seconds.
fn for_peers() {
    if let Some(path) = command::given_files().into_iter().find(|path| path.is_file()) {
        let (mut features, places) = (Vec::new(), uniform_places(MILLION, 1));
        let keep = |feature: Feature| {
            features.push(feature.geometry().unwrap().polygons());
            Ok(())
        };
        Reader::open(path).unwrap().for_each_feature(keep).unwrap();
        let locate = || {
            let (mut layer, mut points) = (Layer::default(), vec![SpherePoint::default(); MILLION]);
            features.iter().for_each(|polygons| assert!(layer.add_polygons(polygons).is_ok()));
            SpherePoint::snap_batch(&places, Precision::DEFAULT, &mut points).unwrap();
            layer.index().unwrap().locate_batch(&points, 1)
        };
        return println!("locate {}", best_seconds(3, locate));
    }
    for (name, wave) in [("smooth", 0.0), ("wavy", 0.2)] {
        let [first, second] = [0.0, 0.7].map(|shift| {
            let ring = ring(LatLon::new(20.0 + shift / 2.0, 10.0 + shift), 100, |angle| {
                1.0 + wave * (7.0 * angle).sin()
            });
            Region::from_polygons([[ring]], Rules::default()).unwrap()
        });
        println!("{name} {}", best_seconds(3000, || first.intersection(&second)));
    }
    println!("grids {}", best_seconds(3, || grid(0.25).overlaps(&grid(1.0))));
}

fn growth() {
    let small = |count: usize| {
        let places = uniform_places(count, 1);
        let centres = places.iter().map(|place| LatLon::new(0.9 * place.lat, place.lon));
        Vec::from_iter(centres.map(|centre| ring(centre, 4, |_| 30.0 / (count as f64).sqrt())))
    };
    let (many, fewer) = (small(MILLION), small(MILLION / 10));
    let row = |work: &str, [ours, baseline]: [f64; 2]| {
        print_ratio(work, 1e3 * ours, 1e3 * baseline, None)
    };
    print_header("ms");
    row(
        "union of 1M small polygons, against 100,000",
        best_of_both(2, || layer_of(&many).union(), || layer_of(&fewer).union()),
    );
    let repair_each =
        || many.iter().all(|ring| Region::from_polygons([[ring]], Rules::default()).is_ok());
    row(
        "repairing each of them, against their union",
        best_of_both(1, repair_each, || layer_of(&many).union()),
    );
    let (mut rng, centre) = (fastrand::Rng::with_seed(1), LatLon::new(20.0, 10.0));
    let nested =
        Vec::from_iter((0..10_000).map(|size| ring(centre, 40, |_| 1.0 + 1e-3 * f64::from(size))));
    let tangled = Vec::from_iter((0..10_000).map(|_| {
        let size = 1.0 + rng.f64();
        ring(LatLon::new(19.5 + rng.f64(), 9.5 + rng.f64()), 40, |_| size)
    }));
    for (name, rings) in [("nested", nested), ("crossing", tangled)] {
        let work = format!(
            "union of 10,000 {name} polygons about one point, against as many vertices apart"
        );
        row(&work, best_of_both(2, || layer_of(&rings).union(), || layer_of(&fewer).union()));
    }
}

/// A track of so many laps about a circle of this radius in degrees, with noise of a 200th of that.
fn track(laps: usize, radius: f64) -> Vec<LatLon> {
    let (mut rng, lap) =
        (fastrand::Rng::with_seed(1), ring(LatLon::new(45.0, 9.0), 200, |_| radius));
    let noisy = |fix: &LatLon| {
        LatLon::new(fix.lat + radius / 200.0 * rng.f64(), fix.lon + radius / 200.0 * rng.f64())
    };
    lap.iter().cycle().take(200 * laps).map(noisy).collect()
}

fn laps() {
    print_header("ms");
    for (radius, name, target) in [(1.0, "500 m", Some(9.0)), (0.01, "5 m", None)] {
        let [many, fewer] = [300, 100].map(|laps| track(laps, radius));
        let repair = |track: &[LatLon]| Region::repair([[track]], Rules::default());
        let [ours, baseline] = best_of_both(2, || repair(&many), || repair(&fewer));
        print_ratio(
            &format!("repair of 300 laps with {name} of noise, against 100"),
            1e3 * ours,
            1e3 * baseline,
            target,
        );
    }
}

fn threads() {
    print_header("ms");
    let centres =
        uniform_places(MILLION, 1).into_iter().map(|place| LatLon::new(0.9 * place.lat, place.lon));
    let small = layer_of(centres.map(|centre| ring(centre, 4, |_| 0.03)));
    for (name, one) in
        [("1M small polygons", small), ("the cells of a 0.5° grid, which all touch", grid(0.5))]
    {
        let mut two = one.clone();
        two.set_threads(2);
        let [ours, baseline] = best_of_both(4, || two.union(), || one.union());
        print_ratio(
            &format!("union of {name}, on two threads against one"),
            1e3 * ours,
            1e3 * baseline,
            Some(0.62),
        );
    }
}

fn cells(places: &[LatLon]) -> Voronoi {
    let snap_block = |block: &[LatLon]| {
        let mut points = vec![SpherePoint::<3, i64>::default(); block.len()];
        SpherePoint::snap_batch(block, Precision::DEFAULT, &mut points).map(|()| points).unwrap()
    };
    Voronoi::new(places.chunks(1024).flat_map(snap_block), 1).unwrap()
}

fn voronoi() {
    let uniform = uniform_places(MILLION, 1);
    let (before, kept) = (resident_bytes("VmRSS"), cells(&uniform));
    let peak =
        resident_bytes("VmHWM").zip(before).map(|(peak, before)| (peak - before) / MILLION as f64);
    drop(kept);
    print_header("ms");
    let circle = Vec::from_iter((0..MILLION).map(|i| LatLon::new(50.0, i as f64 * 3.6e-4)));
    for (name, places, target) in [
        ("1M uniform points", uniform.clone(), Some(1.6)),
        ("1M points in one city", city_places(MILLION), None),
        ("1M points on one parallel", circle, None),
        ("10M uniform points", uniform_places(10 * MILLION, 1), None),
    ] {
        let [ours, build] = best_of_both(3, || cells(&places), || triangulate(&places, &[]));
        print_ratio(
            &format!("corners, cells and areas of {name}, against their triangulation"),
            1e3 * ours,
            1e3 * build,
            target,
        );
    }
    let (mesh, points) =
        (triangulate(&uniform, &[]), Vec::from_iter(uniform_places(MILLION, 2).iter().map(snap)));
    let values = vec![1.0; mesh.vertex_index_bound()];
    for (method, target) in
        [(Interpolation::Linear, Some(1.5)), (Interpolation::NaturalNeighbour, None)]
    {
        let [ours, locate] = best_of_both(
            4,
            || mesh.interpolate(&values, &points, method, 1),
            || mesh.locate_batch(&points, 1),
        );
        print_ratio(
            &format!("`{method:?}` at 1M points, against `locate_batch`"),
            1e3 * ours,
            1e3 * locate,
            target,
        );
    }
    peak.into_iter().for_each(|peak| {
        println!("\nPeak memory of the first row: {peak:.0} bytes a site (target 150).")
    });
}

/// Where the system tells.
fn resident_bytes(field: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(1024.0 * line.split_whitespace().nth(1)?.parse::<f64>().ok()?)
}

fn locate() {
    print_header("ns");
    let (places, index) = (
        uniform_places(100_000, 1),
        layer_of(uniform_places(200, 2).into_iter().map(|place| {
            ring(LatLon::new(0.8 * place.lat, place.lon), 500, |angle| 4.0 + (9.0 * angle).sin())
        }))
        .index()
        .unwrap(),
    );
    let points = Vec::from_iter(places.iter().map(snap));
    let [ours, baseline] = best_of_both(
        5,
        mapping(&points, |point| index.locate(point)),
        mapping(&points, |point| index.locate_batch(std::slice::from_ref(point), 1)),
    )
    .map(|seconds| 1e9 * seconds / points.len() as f64);
    print_ratio("`locate` of one point, against a batch of one", ours, baseline, Some(1.0));
}

fn main() {
    run_chosen(&[
        ("voronoi", &voronoi),
        ("growth", &growth),
        ("laps", &laps),
        ("locate", &locate),
        ("threads", &threads),
        ("peers", &for_peers),
    ]);
}
