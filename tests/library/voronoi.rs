//! Voronoi cells and interpolation.

use super::voronoi_oracle::check;
use super::{precision, random_place};
use fastrand::Rng;
use ratsphere::delaunay::{Builder, Triangulation};
use ratsphere::region::{Region, Rules};
use ratsphere::voronoi::{Interpolation, Voronoi};
use ratsphere::{LatLon, Precision, SpherePoint, Strategy};
use std::f64::consts::PI;

fn snap(place: LatLon) -> SpherePoint {
    SpherePoint::snap(place, Precision::DEFAULT).unwrap()
}

fn random_points(rng: &mut Rng, count: usize) -> Vec<SpherePoint> {
    (0..count).map(|_| snap(random_place(rng))).collect()
}

#[test]
fn cells_are_right_for_each_shape_of_sites() {
    let mut rng = Rng::with_seed(1);
    let samples = random_points(&mut rng, 8);
    for (kind, count) in (0..8).flat_map(|kind| [0, 1, 2, 3, 4, 7, 24].map(|count| (kind, count))) {
        let mut place = || {
            let (u, v) = (rng.f64() - 0.5, rng.f64() - 0.5);
            match kind {
                0 => random_place(&mut rng),
                1 => LatLon::new(48.0 + 0.01 * u, 9.0 + 0.01 * v),
                2 => LatLon::new(35.264_389_7 + 4e-7 * u, 45.0 + 4e-7 * v),
                3 => LatLon::new(0.0, 360.0 * u),
                4 => LatLon::new(1e-5 * u, 0.0),
                5 => LatLon::new(60.0, 360.0 * u),
                6 => LatLon::new((4.0 * u).round() * 45.0, (4.0 * v).round() * 45.0),
                _ => LatLon::new(if u < 0.3 { 0.0 } else { 90.0 * u }, (12.0 * v).round() * 30.0),
            }
        };
        let places: Vec<_> = (0..count).map(|_| place()).collect();
        check(&Vec::from_iter(places.iter().copied().map(snap)), &samples);
        if count == 7 {
            check(
                &Vec::from_iter(
                    places
                        .iter()
                        .map(|place| SpherePoint::<3, i128>::snap(place, precision(53)).unwrap()),
                ),
                &samples,
            );
            let smallest = |place| {
                SpherePoint::<3, i64>::snap_with(place, precision(25), Strategy::Smallest)
                    .unwrap()
                    .point
            };
            check(&Vec::from_iter(places.iter().map(smallest)), &samples);
        }
    }
}

#[test]
fn cocircular_sites_share_a_corner() {
    let parsed = |text: &str| {
        Vec::from_iter(text.split(',').map(|point| point.parse::<SpherePoint>().unwrap()))
    };
    let circle =
        check(&parsed("3/5 0 4/5, 0 3/5 4/5, -3/5 0 4/5, 0 -3/5 4/5, 9/25 12/25 4/5"), &[]);
    assert!(circle.corners().len() == 2 && (circle.cell_of(2).unwrap().area() - PI).abs() < 1e-14);
    let signs = |bits: i64| [0, 1, 2].map(|axis| (1 - 2 * (bits >> axis & 1)) * [1, 2, 2][axis]);
    let brick =
        check(&Vec::from_iter((0..8).map(|bits| SpherePoint::new(signs(bits), 3).unwrap())), &[]);
    assert!(
        brick.corners().len() == 6
            && brick.areas().iter().all(|area| (area - PI / 2.0).abs() < 1e-14)
    );
    let centroid = brick.cell_of(0).unwrap().centroid();
    assert!(centroid.iter().all(|value| (value * value - 1.0 / 3.0).abs() < 1e-14));
}

#[test]
fn clipped_cells_tile_their_region_and_relaxing_evens_them() {
    let mut rng = Rng::with_seed(2);
    let ring = [(-30.0, 150.0), (-40.0, -140.0), (50.0, -150.0), (40.0, 160.0)]
        .map(|(lat, lon)| LatLon::new(lat, lon));
    let region = Region::from_polygons([[ring]], Rules::default()).unwrap();
    let spread = |areas: Vec<f64>| {
        areas.iter().copied().fold(0.0, f64::max) / areas.iter().copied().fold(9.0, f64::min)
    };
    let sites = Vec::from_iter(
        (0..30).map(|_| snap(LatLon::new(20.0 * rng.f64(), 170.0 + 20.0 * rng.f64()))),
    );
    for (within, whole) in [(Some(&region), &region), (None, &Region::sphere())] {
        let mut diagram = Voronoi::new(&sites, 1).unwrap();
        let areas = |diagram: &Voronoi| {
            Vec::from_iter(diagram.clipped(whole).unwrap().iter().map(Region::area))
        };
        assert!(
            (areas(&diagram).iter().sum::<f64>() - whole.area()).abs() < 1e-8
                && spread(areas(&diagram)) > 20.0
        );
        (0..60).for_each(|_| diagram = diagram.relaxed(within, Precision::DEFAULT).unwrap());
        assert!(spread(areas(&diagram)) < 1.8);
    }
}

fn triangulate(points: &[SpherePoint]) -> Triangulation {
    let mut builder = Builder::default();
    points.iter().for_each(|point| assert!(builder.add_point(point).is_ok()));
    builder.build().unwrap().0
}

const METHODS: [Interpolation; 3] =
    [Interpolation::Nearest, Interpolation::Linear, Interpolation::NaturalNeighbour];

#[test]
fn errors_on_a_spherical_harmonic_fall_at_each_method_s_order() {
    let harmonic = |point: &SpherePoint| {
        let [x, y, z] = point.to_f64();
        z * (x * x - y * y)
    };
    let asked = random_points(&mut Rng::with_seed(3), 1500);
    let [coarse, fine] = [500, 8000].map(|count| {
        let mesh = triangulate(&random_points(&mut Rng::with_seed(4), count));
        let values: Vec<_> =
            mesh.vertices().map(|vertex| harmonic(&mesh.point(vertex).unwrap())).collect();
        METHODS.map(|method| {
            let found = mesh.interpolate(&values, &asked, method, 1).unwrap();
            found
                .iter()
                .zip(&asked)
                .map(|(value, point)| (value - harmonic(point)).powi(2))
                .sum::<f64>()
                .sqrt()
        })
    });
    // The spacing is a quarter.
    let orders = [0, 1, 2].map(|method| (coarse[method] / fine[method]).log(4.0));
    println!("{orders:?}");
    assert!(
        orders.iter().zip([1.0, 2.0, 2.0]).all(|(order, expected)| (order - expected).abs() < 0.15),
        "{orders:?}"
    );
}

#[test]
fn constants_and_vertices_come_back_and_outside_is_nan() {
    let mut rng = Rng::with_seed(5);
    for size in [3e-6, 1e-3, 60.0] {
        let mut place = |reach: f64| {
            snap(LatLon::new(reach * size * (rng.f64() - 0.5), reach * size * (rng.f64() - 0.5)))
        };
        let mut points: Vec<_> = (0..40).map(|_| place(1.0)).collect();
        points.extend(
            [(-1.0, -1.0), (-1.0, 1.0), (1.0, 0.0), (0.0, -0.1), (0.0, 0.1)]
                .map(|(y, x)| snap(LatLon::new(y * size, x * size))),
        );
        let mut asked: Vec<_> = (0..60).map(|_| place(0.5)).collect();
        asked.push(snap(LatLon::new(0.0, 0.0)));
        let mut mesh = triangulate(&points);
        let ends = [43, 44].map(|index| mesh.nearest_vertex(&points[index]).unwrap());
        mesh.insert_constraint(ends[0], ends[1]).unwrap();
        let own: Vec<_> = mesh.vertices().map(|vertex| mesh.point(vertex).unwrap()).collect();
        let values: Vec<_> = (0..own.len()).map(|index| 0.1 * index as f64).collect();
        for method in METHODS {
            assert_eq!(mesh.interpolate(&values, &own, method, 1).unwrap(), values);
            let constant = mesh.interpolate(&vec![0.7; own.len()], &asked, method, 1).unwrap();
            assert!(
                constant.iter().all(|value| (value - 0.7).abs() < 1e-15),
                "{method:?} {constant:?}"
            );
            let outside = mesh.interpolate(&values, &[own[0].antipode()], method, 1).unwrap();
            assert_eq!(outside[0].is_nan(), method != Interpolation::Nearest);
            assert!(mesh.interpolate(&values[1..], &asked, method, 1).is_err());
        }
    }
}

#[test]
fn natural_neighbours_weigh_what_a_new_cell_takes() {
    let mut rng = Rng::with_seed(6);
    for size in [1e-3, 80.0] {
        let mut place = |reach: f64| {
            snap(LatLon::new(
                30.0 + reach * size * (rng.f64() - 0.5),
                45.0 + reach * size * (rng.f64() - 0.5),
            ))
        };
        let mesh = triangulate(&Vec::from_iter((0..200).map(|_| place(1.0))));
        let sites: Vec<_> = mesh.vertices().map(|vertex| mesh.point(vertex).unwrap()).collect();
        let before = Voronoi::new(&sites, 1).unwrap();
        for point in (0..5).map(|_| place(0.4)) {
            let after = Voronoi::new(sites.iter().chain([&point]), 1).unwrap();
            let area = |diagram: &Voronoi, input: usize| diagram.cell_of(input).unwrap().area();
            let row = mesh.weights(&[point], Interpolation::NaturalNeighbour, 1);
            assert_eq!(
                row.vertices.len(),
                after.cell_of(sites.len()).unwrap().neighbours().count()
            );
            for (vertex, weight) in row.vertices.iter().zip(row.weights) {
                let taken = area(&before, vertex.index()) - area(&after, vertex.index());
                assert!((weight - taken / area(&after, sites.len())).abs() < 1e-7);
            }
        }
    }
}
