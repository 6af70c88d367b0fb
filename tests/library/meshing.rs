//! Quality meshes, and the calls of a triangulation that they need.

#[path = "../support/meshing_oracle.rs"]
mod meshing_oracle;

use crate::{mesh_oracle, random_place};
use fastrand::Rng;
use meshing_oracle::{Measures, Vector, distance};
use ratsphere::delaunay::Triangulation;
use ratsphere::meshing::{Mesh, MeshError, Mesher, Spacing};
use ratsphere::region::{Containment, Region, Rules};
use ratsphere::{Error, LatLon, Precision, SpherePoint};
use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;

const DEGREE: f64 = PI / 180.0;

fn places(pairs: &[(f64, f64)]) -> Vec<LatLon> {
    pairs.iter().map(|&(lon, lat)| LatLon::new(lat, lon)).collect()
}

fn polygon(pairs: &[(f64, f64)]) -> Region {
    Region::from_polygons([[places(pairs)]], Rules::default()).unwrap()
}

fn rectangle(west: f64, south: f64, east: f64, north: f64) -> Region {
    polygon(&[(west, south), (east, south), (east, north), (west, north)])
}

fn exact(place: LatLon) -> SpherePoint {
    SpherePoint::snap(place, Precision::DEFAULT).unwrap()
}

fn uniform<'a>(degrees: f64) -> Mesher<'a> {
    Mesher::new(Spacing::Uniform(degrees * DEGREE))
}

fn checked(mesher: Mesher<'_>) -> (Mesh, Measures) {
    let mesh = mesher.build().unwrap();
    mesh_oracle::check(mesh.triangulation());
    let (measures, own) = (meshing_oracle::check(&mesh), mesh.statistics());
    assert!((own.least_angle / DEGREE - measures.least_angle).abs() < 1e-3);
    assert!((own.mean_quality - measures.mean_quality).abs() < 1e-6);
    assert_eq!(own.thin_faces, measures.thin_faces);
    (mesh, measures)
}

/// The edges' lengths are near the spacing at their ends.
fn check_lengths(mesh: &Mesh, spacing: impl Fn(Vector) -> f64) {
    let at = Vec::from_iter(mesh.points().map(|point| point.to_f64()));
    let share = |face: &[u32; 3]| {
        let [a, b, _] = face.map(|vertex| at[vertex as usize]);
        2.0 * distance(a, b) / (spacing(a) + spacing(b))
    };
    let mean = mesh.faces().iter().map(share).sum::<f64>() / mesh.faces().len() as f64;
    assert!((mean - 1.0).abs() < 0.1, "the mean is {mean}");
    assert!(mesh.faces().iter().map(share).all(|share| (0.4..1.8).contains(&share)));
}

#[test]
fn the_sphere_at_several_spacings() {
    for degrees in [400.0, 20.0, 9.0, 5.0] {
        let (mesh, plain) = checked(uniform(degrees));
        let (_, optimized) = checked(uniform(degrees).optimize(true));
        assert!(
            (plain.area - 4.0 * PI).abs() < 1e-9 && optimized.mean_quality > plain.mean_quality
        );
        assert!(optimized.least_angle > 38.0 && optimized.greatest_angle < 95.0);
        check_lengths(&mesh, |_| (degrees * DEGREE).min(0.5));
    }
}

#[test]
fn each_kind_of_spacing_is_followed() {
    let by_latitude = |lat: f64| 0.06 + 0.1 * (lat * DEGREE).abs();
    let function = |places: &[LatLon], values: &mut [f64]| {
        values.iter_mut().zip(places).for_each(|(value, place)| *value = by_latitude(place.lat));
    };
    let (lat, lon) = ([90.0, 0.0, -90.0], [0.0, 120.0, 240.0]);
    let values = lat.map(|lat| [by_latitude(lat); 3]);
    let raster = Spacing::Raster { lat: &lat, lon: &lon, values: values.as_flattened() };
    let equator = places(&[(0.0, 0.0), (120.0, 0.0), (240.0, 0.0), (0.0, 0.0)]);
    let from_coast = uniform(30.0).coast_line(&equator).coast_spacing(0.06).optimize(true);
    for mesher in [Mesher::new(Spacing::Function(&function)), Mesher::new(raster), from_coast] {
        check_lengths(&checked(mesher).0, |at| by_latitude(at[2].asin() / DEGREE));
    }
}

#[test]
fn one_fine_node_of_a_raster_is_found_and_its_slope_limited() {
    let lat = Vec::from_iter((0..41).map(|i| 10.0 + 0.1 * f64::from(i)));
    let mut values = vec![0.3; 41 * 41];
    values[20 * 41 + 13] = 0.002;
    let raster = Spacing::Raster { lat: &lat, lon: &lat, values: &values };
    let dip = exact(LatLon::new(12.0, 11.3)).to_f64();
    let mesh = checked(Mesher::new(raster).slope(0.2)).0;
    check_lengths(&mesh, |at| (0.002 + 0.2 * distance(at, dip)).min(0.3));
}

#[test]
fn plain_polygons_keep_their_shape() {
    let frame =
        rectangle(0.0, 0.0, 30.0, 20.0).difference(&rectangle(5.0, 5.0, 12.0, 15.0)).unwrap();
    let hemisphere = polygon(&[(0.0, 0.0), (120.0, 0.0), (-120.0, 0.0)]);
    let tiny = rectangle(44.9999, 35.2643, 45.0001, 35.2645);
    let cases = [(frame.complement().unwrap(), 6.0), (frame, 2.0), (hemisphere, 9.0), (tiny, 2e-5)];
    for ((region, degrees), coarsens) in cases.iter().flat_map(|case| [(case, true), (case, false)])
    {
        let (mesh, all) =
            checked(uniform(*degrees).region(region).coarsen(coarsens).optimize(coarsens));
        assert!(
            (all.area - region.area()).abs() < 2e-9 * region.perimeter() && all.thin_faces == 0
        );
        assert_eq!(mesh.dropped(), Default::default());
        assert!((mesh.region().unwrap().area() / all.area - 1.0).abs() < 1e-3);
    }
}

#[test]
fn a_sharp_corner_has_the_only_thin_face() {
    for angle in [1.5, 5.0, 15.0, 24.0, 26.0, 33.0, 47.0, 59.0_f64] {
        let (sine, cosine) = (angle * DEGREE).sin_cos();
        let wedge = polygon(&[(0.0, 0.0), (1.0, 0.0), (1.1 * cosine, 1.1 * sine)]);
        let wedge = wedge.union(&rectangle(0.9, -0.2, 1.3, 0.3)).unwrap();
        for coarsens in [true, false] {
            let (mesh, all) = checked(uniform(0.07).region(&wedge).coarsen(coarsens));
            // The thinnest wedge's mouth is a third of the spacing wide, so it is a strait.
            let is_cut_off = coarsens && angle < 2.0;
            assert_eq!(mesh.dropped().straits, usize::from(is_cut_off), "{angle}° {coarsens}");
            assert_eq!(all.thin_faces, usize::from(angle < 25.0 && !is_cut_off), "{angle}°");
        }
    }
}

#[test]
fn scribbles_mesh_exactly_and_coarsened() {
    for (seed, size) in [(1, 5.0), (2, 40.0), (3, 1e-3), (4, 2e-6)] {
        let mut rng = Rng::with_seed(seed);
        let corners = Vec::from_iter((0..12).map(|_| (size * rng.f64(), size * rng.f64())));
        let region = polygon(&corners);
        let mesher = uniform((size / 9.0).max(1e-5)).region(&region);
        let area = checked(mesher.clone().coarsen(false).optimize(seed == 1)).1.area;
        assert!((area - region.area()).abs() < 2e-9 * region.perimeter());
        assert!(checked(mesher).1.area > 0.0);
    }
}

#[test]
fn a_ragged_coast_is_coarsened_and_its_losses_counted() {
    let mut rng = Rng::with_seed(1);
    let shore = (0..900).map(|step| {
        let ((y, x), radius) = ((TAU * f64::from(step) / 900.0).sin_cos(), 8.0 + 0.2 * rng.f64());
        (radius * x, radius * y)
    });
    let bay = rectangle(11.0, -3.0, 17.0, 3.0).union(&rectangle(7.0, 0.3, 12.0, 0.35)).unwrap();
    let mut sea = polygon(&Vec::from_iter(shore)).union(&bay).unwrap();
    for (x, size) in [(-5.0, 0.05), (-3.0, 0.1), (1.0, 3.0)] {
        sea = sea.difference(&rectangle(x, 0.0, x + size, size)).unwrap();
    }
    let (mesh, all) = checked(uniform(1.0).region(&sea));
    assert_eq!(
        (mesh.dropped().islands, mesh.dropped().straits, mesh.boundaries().len()),
        (2, 1, 3)
    );
    assert!((all.area / sea.area() - 1.0).abs() < 0.02 && all.thin_faces == 0);
    check_lengths(&mesh, |_| DEGREE);

    // A point to keep stays, though the strait that it is in closes.
    let station = places(&[(9.6, 0.32)]);
    let mesh = checked(uniform(1.0).region(&sea).keep_points(&station)).0;
    assert!(mesh.dropped().points == 0 && mesh.points().any(|point| point == exact(station[0])));
}

#[test]
fn kept_lines_and_points_are_in_the_mesh() {
    let region = rectangle(0.0, 0.0, 10.0, 10.0);
    let points = places(&[(3.0, 7.0), (3.01, 7.0), (10.0, 3.3), (20.0, 20.0)]);
    let lines = [
        [(-5.0, 4.0), (15.0, 5.0)],
        [(5.3, 0.0), (6.0, 9.0)],
        [(0.0, 1.2), (0.0, 3.1)],
        [(1.0, 4.0), (9.0, 5.5)],
    ];
    let lines = lines.map(|line| places(&line));
    for optimizes in [false, true] {
        let mesher = uniform(1.0).region(&region).keep_points(&points).optimize(optimizes);
        let (mesh, all) = checked(lines.iter().map(Vec::as_slice).fold(mesher, Mesher::keep_line));
        assert!((all.area / region.area() - 1.0).abs() < 1e-7 && mesh.dropped().points == 3);
        assert!(points[..3].iter().all(|&place| mesh.points().any(|point| point == exact(place))));
        let at = Vec::from_iter(mesh.points().map(|point| point.to_f64()));
        let length: f64 =
            mesh.lines()[1].iter().map(|&[a, b]| distance(at[a as usize], at[b as usize])).sum();
        assert!(
            (length / (9.0_f64.hypot(0.7) * DEGREE) - 1.0).abs() < 1e-3
                && mesh.lines()[2].is_empty()
        );
    }
    let mut rng = Rng::with_seed(2);
    let scattered = Vec::from_iter((0..60).map(|_| random_place(&mut rng)));
    assert!(checked(uniform(15.0).keep_points(&scattered).optimize(true)).1.least_angle >= 30.0);
}

#[test]
fn cells_tile_the_region_about_their_vertices() {
    let region =
        rectangle(170.0, 60.0, 190.0, 70.0).union(&rectangle(190.0, 70.0, 200.0, 75.0)).unwrap();
    let (mesh, all) = checked(uniform(2.0).region(&region).optimize(true));
    let cells = mesh.cells().unwrap();
    assert!((cells.iter().map(Region::area).sum::<f64>() / all.area - 1.0).abs() < 1e-6);
    assert!(
        cells.iter().zip(mesh.points()).all(|(cell, at)| cell.locate(&at) != Containment::Outside)
    );
}

#[test]
fn bytes_of_version_1_are_read_and_the_mesh_is_the_same_everywhere() {
    let (region, line) = (rectangle(0.0, 0.0, 9.0, 7.0), places(&[(2.0, 2.0), (6.0, 4.0)]));
    let mesh = uniform(2.0).region(&region).coast_spacing(0.03).keep_line(&line).optimize(true);
    let (bytes, golden) =
        (mesh.build().unwrap().to_bytes(), include_bytes!("../golden/quality-mesh-v1.bin"));
    let read = Mesh::from_bytes(golden).unwrap();
    assert!((meshing_oracle::check(&read).area / region.area() - 1.0).abs() < 1e-7);
    assert!(read.to_bytes() == golden);
    // A better method may change this sum, but a platform or a build may not.
    let checksum = bytes.iter().fold(0_u64, |sum, &b| sum.wrapping_mul(31).wrapping_add(b.into()));
    assert_eq!(checksum, 17_785_816_220_223_509_854);
    for length in [0, 30, golden.len() - 1] {
        assert_eq!(Mesh::from_bytes(&golden[..length]).err(), Some(MeshError::InvalidBytes));
    }
}

#[test]
fn refusals() {
    let refusal = |mesher: Mesher<'_>| mesher.build().unwrap_err();
    for spacing in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(refusal(uniform(spacing)), MeshError::InvalidSpacing(None));
    }
    let raster = |values| Mesher::new(Spacing::Raster { lat: &[1.0, 2.0], lon: &[3.0], values });
    assert_eq!(
        refusal(raster(&[0.1, f64::NAN])),
        MeshError::InvalidSpacing(Some(LatLon::new(2.0, 3.0)))
    );
    assert_eq!(refusal(raster(&[0.1])), MeshError::InvalidRaster);
    for mesher in [Mesher::new(Spacing::Uniform(1e-6)), raster(&[1e-6; 2])] {
        let MeshError::TooManyVertices { estimate, .. } = refusal(mesher) else { panic!() };
        assert!((estimate / 1.451e13 - 1.0).abs() < 0.01);
    }
    let tiny = rectangle(0.0, 0.0, 1e-5, 1e-5);
    assert_eq!(refusal(uniform(1e-6).region(&tiny)), MeshError::SpacingTooFine);
    let thin = rectangle(0.0, 0.0, 1.0, 1e-5);
    let too_many = refusal(uniform(1.0).region(&thin).coarsen(false).max_vertices(500));
    assert!(matches!(too_many, MeshError::TooManyVertices { limit: 500, .. }));
    assert_eq!(refusal(uniform(9.0).slope(0.0)), MeshError::InvalidSlope);
    assert_eq!(refusal(uniform(9.0).coast_spacing(0.1)), MeshError::NoCoast);
    let opposite = places(&[(0.0, 0.0), (180.0, 0.0)]);
    assert_eq!(refusal(uniform(9.0).keep_line(&opposite)), MeshError::Geometry(Error::Antipodal));
    let cancelled = uniform(1.0).build_with_progress(|_| ControlFlow::Break(()));
    assert_eq!(cancelled.err(), Some(MeshError::Cancelled));
    assert!(uniform(9.0).region(&Region::empty()).build().unwrap().faces().is_empty());
}

#[test]
fn inside_and_outside_stay_right_through_edits() {
    let region =
        rectangle(0.0, 0.0, 20.0, 20.0).difference(&rectangle(5.0, 5.0, 12.0, 12.0)).unwrap();
    let mut mesh: Triangulation =
        uniform(6.0).region(&region).build().unwrap().triangulation().clone();
    let mut rng = Rng::with_seed(3);
    let middle = |mesh: &Triangulation, corners: &[_]| {
        let sum =
            |i: usize| corners.iter().map(|&v| mesh.point(v).unwrap().to_f64()[i]).sum::<f64>();
        SpherePoint::snap([sum(0), sum(1), sum(2)], Precision::DEFAULT).unwrap()
    };
    for _ in 0..25 {
        let constraint = rng.choice(Vec::from_iter(mesh.constraints())).unwrap();
        let chain = Vec::from_iter(mesh.chain(constraint));
        let (ends, was_boundary) =
            ([chain[0], chain[chain.len() - 1]], mesh.is_boundary(constraint));
        let (vertex, halves) = mesh.split_constraint(constraint, &middle(&mesh, &ends)).unwrap();
        assert!(
            mesh.chain(halves[0]).next_back() == Some(vertex)
                && mesh.is_boundary(halves[1]) == was_boundary
        );
        let added = mesh
            .insert(&exact(LatLon::new(30.0 * rng.f64() - 5.0, 30.0 * rng.f64() - 5.0)))
            .unwrap();
        let crossing = mesh.insert_constraint(added, vertex).unwrap();
        if rng.bool() {
            mesh.remove_constraint(crossing).unwrap();
            mesh.remove(added).unwrap();
        }
    }
    mesh_oracle::check(&mesh);
    let (inside, mut plain) = (mesh.inside_faces().unwrap(), 0);
    for face in mesh.faces() {
        let [x, y, z] = middle(&mesh, &mesh.face_vertices(face).unwrap()).to_f64();
        let nudged = [[1e-7, 1e-7], [-1e-7, -1e-7]].map(|[a, b]| [x, y + a, z + b]);
        let sides =
            nudged.map(|v| region.locate(&SpherePoint::snap(v, Precision::DEFAULT).unwrap()));
        if sides[0] == sides[1] {
            assert_eq!(inside.contains(&face), sides[0] == Containment::Inside);
            plain += 1;
        }
    }
    assert!(plain > 100);
    let side = mesh.constraints().find(|&constraint| mesh.is_boundary(constraint)).unwrap();
    mesh.remove_constraint(side).unwrap();
    assert!(mesh.inside_faces().is_none() && !mesh.is_boundary(side));
}
