//! Regions. Shapes are text: `lon lat` pairs parted by commas, holes after `/`, polygons after `;`.

use super::precision;
use super::region_oracle::{Chain, assert_valid, edges, is_near, vector, winds_about};
use fastrand::Rng;
use ratsphere::region::{Containment, Layer, Region, Rules};
use ratsphere::{Error, LatLon, Precision, SpherePoint};
use std::f64::consts::PI;

type Polygons = Vec<Vec<Vec<LatLon>>>;

fn polygons(text: &str) -> Polygons {
    let place = |text: &str| {
        let (lon, lat) = text.trim().split_once(' ').unwrap();
        LatLon::new(lat.parse().unwrap(), lon.parse().unwrap())
    };
    let polygon =
        |text: &str| text.split('/').map(|ring| ring.split(',').map(place).collect()).collect();
    text.split(';').filter(|text| !text.is_empty()).map(polygon).collect()
}

fn shape(text: &str) -> Region {
    Region::from_polygons(polygons(text), Rules::default()).unwrap()
}

/// To a tenth of a degree, with each ring from its least vertex, and all sorted.
fn text_of<Ring: AsRef<[LatLon]>>(polygons: Vec<Vec<Ring>>) -> String {
    let ring = |ring: &Ring| {
        let tenths = |angle: f64| (angle * 10.0).round() as i32;
        let mut ring: Vec<_> =
            ring.as_ref().iter().map(|place| [tenths(place.lon), tenths(place.lat)]).collect();
        let least = (0..ring.len()).min_by_key(|&index| ring[index]).unwrap();
        ring.rotate_left(least);
        let place =
            |&[lon, lat]: &[i32; 2]| format!("{} {}", f64::from(lon) / 10.0, f64::from(lat) / 10.0);
        Vec::from_iter(ring.iter().map(place)).join(", ")
    };
    let polygon = |rings: &Vec<Ring>| {
        let mut rings: Vec<_> = rings.iter().map(ring).collect();
        rings.get_mut(1..).into_iter().for_each(<[_]>::sort);
        if rings.is_empty() { "sphere".into() } else { rings.join(" / ") }
    };
    let mut polygons: Vec<String> = polygons.iter().map(polygon).collect();
    polygons.sort();
    polygons.join("; ")
}

fn lat_lon_box([west, south, east, north]: [f64; 4]) -> Vec<LatLon> {
    [(south, west), (south, east), (north, east), (north, west)]
        .map(|(lat, lon)| LatLon::new(lat, lon))
        .into()
}

fn scribble(rng: &mut Rng, count: usize, [lat, lon, size]: [f64; 3]) -> Vec<LatLon> {
    (0..count)
        .map(|_| LatLon::new(lat + size * (rng.f64() - 0.5), lon + size * (rng.f64() - 0.5)))
        .collect()
}

#[test]
fn repairs() {
    for (given, repaired, faults) in [
        ("0 0, 0 2, 2 2, 2 0", "0 0, 2 0, 2 2, 0 2", ""),
        ("0 0, 2 2, 2 0, 0 2", "0 0, 1 1, 0 2; 1 1, 2 0, 2 2", "crossings"),
        (
            "0 0, 0 0, 2 0, 5 -1, 2 0, 2 2",
            "0 0, 2 0, 2 2",
            "touches, doubled_edges, repeated_points",
        ),
        ("0 0, 1 0, 1 1, 0 0, 1 0, 1 1", "0 0, 1 0, 1 1", "touches, doubled_edges"),
        ("0 0, 1 1", "", "doubled_edges, short_rings"),
        (
            "0 0, 4 0, 2 1, 1 2, 3 2, 2 1, 4 0, 4 4, 0 4",
            "0 0, 4 0, 4 4, 0 4 / 1 2, 3 2, 2 1",
            "touches, doubled_edges",
        ),
        ("0 0, 3 0, 3 3, 0 3 / 0 0, 1 2, 2 1", "0 0, 3 0, 3 3, 0 3 / 0 0, 1 2, 2 1", ""),
        (
            "0 0, 2 0, 2 2, 0 2 / 0 0, 1 1.5, 2 2, 1 0.5",
            "0 0, 1 1.5, 2 2, 0 2; 0 0, 2 0, 2 2, 1 0.5",
            "",
        ),
        ("0 0, 1 0, 0 1 / 2 0, 3 0, 2 1", "0 0, 1 0, 0 1; 2 0, 3 0, 2 1", "stray_holes"),
        ("0 0, 3 0, 0 3; 0.5 1, 1 0.5, 1 1", "0 0, 3 0, 0 3", "overlapping_polygons"),
        ("179 0, -179 0, -179 1", "-179 0, -179 1, 179 0", ""),
        ("0 80, -120 80, 120 80", "-120 80, 0 80, 120 80", ""),
        ("-180 -90, 180 -90, 180 90, -180 90", "sphere", ""),
        ("0 -90, 0 -90", "sphere", ""),
        ("-180 -90, 180 -90, 180 89.9, -180 89.9", "sphere", ""),
        ("0 0, 90 0, 180 0, -90 0", "-90 0, 180 0, 90 0, 0 0", ""),
    ] {
        let (region, found) = Region::repair(polygons(given), Rules::default()).unwrap();
        assert_valid(&region);
        assert_eq!(text_of(region.polygons()), repaired, "{given}");
        assert_eq!(Vec::from_iter(found.names()).join(", "), faults, "{given}");
    }
}

#[test]
fn operations() {
    let (square, moved) = ("0 0, 2 0, 2 2, 0 2", "1 1, 3 1, 3 3, 1 3");
    for (first, operation, second, result) in [
        (square, '|', moved, "0 0, 2 0, 2 1, 3 1, 3 3, 1 3, 1 2, 0 2"),
        (square, '&', moved, "1 1, 2 1, 2 2, 1 2"),
        (square, '-', moved, "0 0, 2 0, 2 1, 1 1, 1 2, 0 2"),
        (square, '^', moved, "0 0, 2 0, 2 1, 1 1, 1 2, 0 2; 1 2, 2 2, 2 1, 3 1, 3 3, 1 3"),
        (square, '^', square, ""),
        (square, '&', "2 2, 3 2, 3 3", ""),
        (square, '|', "2 2, 3 2, 3 3", "0 0, 2 0, 2 2, 0 2; 2 2, 3 2, 3 3"),
        (square, '|', "2 0.5, 3 1, 2 1.5", "0 0, 2 0, 2 0.5, 3 1, 2 1.5, 2 2, 0 2"),
        (square, '|', "2 0, 4 0, 2 2", "0 0, 4 0, 2 2, 0 2"),
        (square, '-', "0.5 0.5, 1 0.5, 1 1", "0 0, 2 0, 2 2, 0 2 / 0.5 0.5, 1 1, 1 0.5"),
        ("0 -90, 0 -90", '-', square, "0 0, 0 2, 2 2, 2 0"),
        (square, '&', "", ""),
        (
            "170 0, -170 0, -170 5",
            '&',
            "175 -1, -175 -1, -175 9, 175 9",
            "-175 0, -175 3.8, 175 1.3, 175 0",
        ),
    ] {
        let (a, b) = (shape(first), shape(second));
        let region = match operation {
            '|' => a.union(&b),
            '&' => a.intersection(&b),
            '-' => a.difference(&b),
            _ => a.xor(&b),
        };
        assert_eq!(text_of(region.unwrap().polygons()), result, "{first} {operation} {second}");
    }
}

#[test]
fn flat_maps() {
    for (given, is_complement, flat) in [
        ("179 0, -179 0, -179 1", false, "-180 0, -179 0, -179 1, -180 0.5; 179 0, 180 0, 180 0.5"),
        ("0 0, 1 0, 0 1", true, "-180 -90, 180 -90, 180 90, -180 90 / 0 0, 0 1, 1 0"),
        ("0 89, 1 89, 7 90", false, "0 89, 1 89, 1 90, 0 90"),
        ("-180 0, 179 0, -180 1", false, "179 0, 180 0, 180 1"),
        (
            "0 89, 90 89, 180 89, -90 89",
            false,
            "-180 89, -90 89, 0 89, 90 89, 180 89, 180 90, -180 90",
        ),
        (
            "178 0, -178 0, -178 3, 178 3 / 179 1, -179 1, 180 2",
            false,
            "-180 0, -178 0, -178 3, -180 3, -180 2, -179 1, -180 1; 178 0, 180 0, 180 1, 179 1, 180 2, 180 3, 178 3",
        ),
    ] {
        let region = if is_complement { shape(given).complement().unwrap() } else { shape(given) };
        assert_eq!(text_of(region.flat_polygons(1e5)), flat);
    }
    // A hole between an arc and its straight edge.
    let flat = shape("0 50, 0 40, 9 40, 9 50 / 4 50.02, 5 50.02, 4.5 50.05").flat_polygons(1e5);
    assert_eq!(flat[0][0].iter().filter(|place| place.lat > 50.05).count(), 3);
}

#[test]
fn what_a_ring_encloses() {
    let area =
        |text: &str, rules| Region::from_polygons(polygons(text), rules).unwrap().area() / PI;
    let (plain, flat) = (Rules::default(), Rules::default().flat_edges(10.0));
    for (text, rules, expected) in [
        ("0 0, 90 0, 0 90", plain, 0.5),
        ("0 0, 0 90, 90 0", plain.oriented(true), 3.5),
        ("0 -90, 270 -90, 270 90, 0 90", plain, 3.0),
        ("0 0, 180 0, 180 90, 0 90", plain, 1.0),
        ("-180 0, -60 0, 60 0, 180 0, 180 -90, -180 -90", plain, 2.0),
        ("-180 -30, 180 -30, 180 30, -180 30", flat, 2.0),
        ("-180 -90, 180 -90, 180 90, -180 90 / 0 0, 90 0, 0 90", plain, 3.5),
        ("0 0, 0 90, 90 0 / 180 0, -90 0, 0 -90", plain.oriented(true), 3.0),
        ("1 1, 1 2, 1 3", plain.oriented(true), 0.0),
        // Sides of a map: in one step or two, from any meridian, either way, and short of a pole.
        ("-180 -30, 180 -30, 180 30, -180 30", plain, 2.0),
        ("0 30, 180 30, 360 30, 360 90, 0 90", plain, 1.0),
        ("180 0, 180 -30, 180 -30, -180 -30, -180 0, 0 0", plain, 1.0),
        ("-180 30, 180 30, 180 -30, -180 -30", plain.oriented(true), 2.0),
        ("-179.9 -89.9, 179.9 -89.9, 179.9 89.9, -179.9 89.9", plain, 4.0 * 359.8 / 360.0),
    ] {
        assert!((area(text, rules) - expected).abs() < 1e-5, "{text}: {}", area(text, rules));
    }
    for (text, error) in
        [("0 0, 1 91", Error::LatitudeOutOfRange), ("0 0, NaN 1", Error::NotFinite)]
    {
        let mut layer = Layer::new(flat);
        assert_eq!(layer.add_polygons(polygons(&format!("0 0, 1 0, 0 1; {text}"))), Err(error));
        assert!(layer.is_empty() && layer.union().unwrap().is_empty());
    }
}

#[test]
fn laps_within_a_tilted_hemisphere_never_enclose_the_other_one() {
    // Each ring runs once about a cap of 80° and then about smaller ones in it, which miss the pole.
    for (tilt, laps) in [(70.0_f64, 1), (70.0, 4), (110.0, 3), (-75.0, 2)] {
        let at = |radius: f64, step: i32| {
            let (across, up) = radius.to_radians().sin_cos();
            let (y, x) = f64::from(step).to_radians().sin_cos();
            let (sine, cosine) = tilt.to_radians().sin_cos();
            let (x, z) = (across * x * cosine + up * sine, up * cosine - across * x * sine);
            LatLon::new(z.asin().to_degrees(), (across * y).atan2(x).to_degrees())
        };
        let radii = [80.0].into_iter().chain((0..laps).map(|lap| 65.0 - f64::from(lap)));
        let ring = Vec::from_iter(radii.flat_map(|own| (0..=360).map(move |step| at(own, step))));
        for ring in [ring.clone(), ring.into_iter().rev().collect()] {
            let area = Region::from_polygons([[ring]], Rules::default()).unwrap().area();
            let cap = 2.0 * PI * (1.0 - 80_f64.to_radians().cos());
            assert!((area - cap).abs() < 1e-3, "{tilt} {laps}: {area}");
        }
    }
}

#[test]
fn an_orbit_over_both_poles_encloses_its_swath() {
    for (node, direction) in [(25.0_f64, 1.0), (-100.0, -1.0)] {
        let side = |width: f64| {
            (0..=330).map(move |degrees| {
                let ((sine, cosine), (y, radius)) =
                    (f64::from(degrees).to_radians().sin_cos(), width.to_radians().sin_cos());
                let lon = (y.atan2(cosine * radius).to_degrees() + node + 540.0) % 360.0 - 180.0;
                LatLon::new((sine * radius).asin().to_degrees(), lon)
            })
        };
        let ring = Vec::from_iter(side(9.0 * direction).chain(side(-9.0 * direction).rev()));
        let area = Region::from_polygons([[ring]], Rules::default()).unwrap().area();
        assert!(
            (area - 330_f64.to_radians() * 2.0 * 9_f64.to_radians().sin()).abs() < 1e-3,
            "{area}"
        );
    }
}

#[test]
fn a_valid_polygon_comes_back_as_it_is() {
    let given = polygons(
        "9.1829 48.7758, 9.2 48.7, 9.31 48.81 / 9.21 48.77, 9.22 48.775, 9.215 48.76; 1 1, 2 1, 1 2",
    );
    assert_eq!(Region::from_polygons(&given, Rules::default()).unwrap().polygons(), given);
}

#[test]
fn a_garden_is_measured_as_well_as_an_ocean() {
    use ratsphere::num_rational::BigRational;
    let garden = shape("9.1829 48.7758, 9.18291 48.7758, 9.1829 48.77581");
    let [a, b, c] = [0, 1, 2].map(|i| garden.exact_polygons()[0][0][i].to_rationals());
    // tan(E / 2) = a · (b × c) / (1 + a·b + b·c + c·a), exactly.
    let dot = |p: &[BigRational; 3], q: &[BigRational; 3]| {
        (0..3).map(|i| &p[i] * &q[i]).sum::<BigRational>()
    };
    let normal =
        [0, 1, 2].map(|i| &b[(i + 1) % 3] * &c[(i + 2) % 3] - &b[(i + 2) % 3] * &c[(i + 1) % 3]);
    let tangent = dot(&a, &normal) / (dot(&a, &a) + dot(&a, &b) + dot(&b, &c) + dot(&c, &a));
    let area = 2.0 * num_traits::ToPrimitive::to_f64(&tangent).unwrap();
    assert!((garden.area() / area - 1.0).abs() < 1e-14);
    assert!((garden.complement().unwrap().area() + area - 4.0 * PI).abs() < 4e-15);
    let (centroid, mean) =
        (vector(garden.centroid().unwrap()), [0, 1, 2].map(|i| &a[i] + &b[i] + &c[i]));
    assert!(
        (0..3).all(|i| (3.0 * centroid[i] - num_traits::ToPrimitive::to_f64(&mean[i]).unwrap())
            .abs()
            < 1e-13)
    );
    assert_eq!(Region::sphere().centroid(), None);
}

#[test]
fn areas_add_up_and_results_cover_their_parts() {
    let mut rng = Rng::with_seed(1);
    for size in [1e-4, 1.0, 150.0, 1e-4, 1.0, 150.0] {
        let mut random = || {
            Region::from_polygons([[scribble(&mut rng, 7, [10.0, 180.0, size])]], Rules::default())
                .unwrap()
        };
        let (a, b) = (random(), random());
        let (union, both, either) =
            (a.union(&b).unwrap(), a.intersection(&b).unwrap(), a.xor(&b).unwrap());
        let slack = 2e-9 * (a.perimeter() + b.perimeter());
        assert!((a.area() + b.area() - union.area() - both.area()).abs() < slack);
        assert!((union.area() - both.area() - either.area()).abs() < slack);
        assert!(
            union.covers(&a).unwrap() && b.covers(&both).unwrap() && !a.covers(&union).unwrap()
        );
        let triangles = union.complement().unwrap().triangles(Some(0.5)).unwrap();
        let mut area = 0.0;
        for corners in
            triangles.faces.iter().map(|face| face.map(|corner| triangles.points[corner as usize]))
        {
            let [p, q, r] = corners;
            let cosines = edges(&corners)
                .iter()
                .map(|[p, q]| (0..3).map(|i| p[i] * q[i]).sum())
                .collect::<Vec<f64>>();
            let volume: f64 = (0..3)
                .map(|i| p[i] * (q[(i + 1) % 3] * r[(i + 2) % 3] - q[(i + 2) % 3] * r[(i + 1) % 3]))
                .sum();
            assert!(cosines.iter().all(|&cosine| cosine > 0.5_f64.cos() - 1e-15));
            area += 2.0 * volume.atan2(1.0 + cosines.iter().sum::<f64>());
        }
        assert!((area + union.area() - 4.0 * PI).abs() < 1e-12);
    }
    assert!(!shape("0 0, 1 0, 0 1").meets(&shape("1 1, 2 1, 1 2")).unwrap());
    assert!(shape("0 0, 1 0, 0 1").meets(&shape("0.3 0, 1 -1, 0 -1")).unwrap());
}

#[test]
fn neighbours_with_t_junctions_unite_with_no_sliver() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        let (lon, lat, size) =
            (360.0 * rng.f64(), 120.0 * rng.f64() - 80.0, 10_f64.powf(5.0 * rng.f64() - 4.5));
        let mut layer = Layer::default();
        layer.add_polygons([[lat_lon_box([lon - size, lat, lon, lat + 12.0 * size])]]).unwrap();
        for row in (0..12).map(f64::from) {
            layer
                .add_polygons([[lat_lon_box([
                    lon,
                    lat + row * size,
                    lon + size,
                    lat + (row + 1.0) * size,
                ])]])
                .unwrap();
        }
        let union = layer.union().unwrap();
        assert!(union.polygons().concat().len() == 1 && union.vertex_count() <= 6, "{union:?}");
    }
}

#[test]
fn a_thousand_operations_pile_up_no_vertices() {
    let (mut rng, start) = (Rng::with_seed(3), shape("0 0, 10 1, 9 9, 1 8"));
    let mut region = start.clone();
    for _ in 0..334 {
        let knife =
            Region::from_polygons([[scribble(&mut rng, 3, [5.0, 5.0, 20.0])]], Rules::default())
                .unwrap();
        region = region
            .difference(&knife)
            .unwrap()
            .union(&region.intersection(&knife).unwrap())
            .unwrap();
        assert_eq!(region.vertex_count(), 4, "{region:?}");
    }
    assert_eq!(region.area(), start.union(&start).unwrap().area());
}

#[test]
fn chains_on_coarse_grids_agree_with_a_winding_count() {
    let mut rng = Rng::with_seed(4);
    for (e, size) in [(10, 80.0), (12, 80.0), (14, 60.0), (20, 0.03), (31, 2e-5), (31, 80.0)] {
        let area = [35.0, 45.0, size];
        let mut chain = Chain::new(precision(e), scribble(&mut rng, 200, area).into_iter());
        let checked: usize =
            (0..8).map(|_| chain.apply(rng.u8(..), scribble(&mut rng, 5, area))).sum();
        assert!(checked > 150, "e = {e}, {size}°: {checked}");
    }
}

/// Sixteen steps cover these shapes, so only validity can be asked, which each operation checks.
#[test]
fn chains_of_a_few_steps_stay_valid() {
    let mut rng = Rng::with_seed(4);
    for (e, size) in [(4, 80.0), (6, 80.0), (20, 0.003), (31, 2e-6)] {
        let (mut chain, mut vertices) = (Chain::new(precision(e), std::iter::empty()), 0);
        for _ in 0..8 {
            chain.apply(rng.u8(..), scribble(&mut rng, 5, [35.0, 45.0, size]));
            vertices += chain.region.vertex_count();
        }
        assert!(vertices > 20, "e = {e}: {vertices}");
    }
}

fn grid(step: f64, shift: f64) -> Layer {
    let (mut layer, rows) = (Layer::default(), (180.0 / step) as u32);
    for (row, column) in (0..rows).flat_map(|row| (0..2 * rows).map(move |column| (row, column))) {
        let (south, west) = (f64::from(row) * step - 90.0, f64::from(column) * step + shift);
        layer.add_polygons([[lat_lon_box([west, south, west + step, south + step])]]).unwrap();
    }
    layer
}

#[test]
fn the_pieces_of_two_grids_add_up_to_their_cells() {
    let (fine, coarse) = (grid(15.0, 0.0), grid(36.0, 3.0));
    let (overlaps, pieces) = (fine.overlaps(&coarse).unwrap(), fine.pieces(&coarse).unwrap());
    let mut sums = [vec![0.0; fine.len()], vec![0.0; coarse.len()]];
    for (pair, (overlap, region)) in overlaps.pairs.iter().zip(&pieces) {
        assert!(pair == overlap && (region.area() / pair.area - 1.0).abs() < 1e-12);
        sums[0][pair.first] += region.area();
        sums[1][pair.second] += region.area();
    }
    for (sums, areas) in sums.iter().zip([&overlaps.first_areas, &overlaps.second_areas]) {
        assert!(sums.iter().zip(areas).all(|(sum, area)| (sum / area - 1.0).abs() < 1e-12));
        assert!((areas.iter().sum::<f64>() - 4.0 * PI).abs() < 1e-12);
    }
    assert!((overlaps.first_areas[0] / shape("0 -90, 15 -75, 0 -75").area() - 1.0).abs() < 1e-7);
    assert!(fine.union().unwrap().is_sphere());
}

#[test]
fn an_index_finds_all_of_many_nested_features() {
    let (mut rng, mut layer) = (Rng::with_seed(5), Layer::default());
    let mut sizes: Vec<f64> = (1..=60).map(|size| f64::from(size) / 4.0).collect();
    rng.shuffle(&mut sizes);
    sizes.iter().for_each(|&size| {
        assert!(layer.add_polygons([[lat_lon_box([-size, -size, size, size])]]).is_ok())
    });
    let lons: Vec<f64> = (0..130).map(|step| f64::from(step) / 8.0).collect();
    let at = |&lon: &f64| {
        SpherePoint::snap(
            LatLon::new(if lon % 0.25 == 0.0 { lon } else { 0.0 }, lon),
            Precision::DEFAULT,
        )
        .unwrap()
    };
    let hits = layer.index().unwrap().locate_batch(&Vec::from_iter(lons.iter().map(at)), 2);
    let expected = lons.iter().enumerate().flat_map(|(point, &lon)| {
        let holding = sizes.iter().enumerate().filter(move |(_, size)| **size >= lon);
        holding.map(move |(feature, &size)| {
            (point, feature, if size == lon { Containment::Boundary } else { Containment::Inside })
        })
    });
    assert!(hits.iter().map(|hit| (hit.point, hit.feature, hit.containment)).eq(expected));
}

#[test]
fn version_1_bytes_open_and_damaged_ones_do_not() {
    let region = shape("0 0, 2 2, 2 0, 0 2; 170 0, -170 0, 180 9 / 179 1, -179 1, 180 2");
    let bytes = std::fs::read("tests/golden/region-v1.bin").unwrap();
    assert_eq!(Region::from_bytes(&bytes), Ok(region));
    for length in 0..bytes.len() {
        assert_eq!(Region::from_bytes(&bytes[..length]), Err(Error::NotARegion));
    }
    let mut moved = bytes.clone();
    moved[72..80].copy_from_slice(&0.001_f64.to_le_bytes());
    assert_eq!(Region::from_bytes(&moved), Err(Error::NotARegion));
    let mut swapped = bytes.clone();
    swapped[40..136].rotate_left(48);
    assert_eq!(Region::from_bytes(&swapped), Err(Error::NotARegion));
}

#[test]
fn version_2_bytes_remember_flat_edges() {
    let corners = [(48.0, 9.0), (48.0, 10.0), (49.0, 10.0), (49.0, 9.0)]
        .map(|(lat, lon)| LatLon::new(lat, lon));
    let region = Region::from_polygons([[corners]], Rules::default().flat_edges(50.0)).unwrap();
    let bytes = std::fs::read("tests/golden/region-v2.bin").unwrap();
    let stored = Region::from_bytes(&bytes).unwrap();
    assert!(bytes.starts_with(b"ratsreg2") && stored == region && stored.vertex_count() > 4);
    assert_eq!(stored.written(ratsphere::region::Form::FlatMap(10.0)), [[corners]]);
    let on_parallel = SpherePoint::snap(LatLon::new(48.0, 9.3), precision(31)).unwrap();
    assert_eq!(stored.locate(&on_parallel), Containment::Boundary);
    for length in 0..bytes.len() {
        assert_eq!(Region::from_bytes(&bytes[..length]), Err(Error::NotARegion));
    }
}

#[test]
fn a_thin_region_opens_though_its_area_was_rounded_otherwise() {
    let mut bytes = std::fs::read("tests/golden/thin-region-v1.bin").unwrap();
    let stored = f64::from_le_bytes(bytes[16..24].try_into().unwrap());
    let region = Region::from_bytes(&bytes).unwrap();
    assert!(region.vertex_count() == 4 && (region.area() - stored).abs() < 1e-16);
    bytes[16..24].copy_from_slice(&(1.001 * stored).to_le_bytes());
    assert_eq!(Region::from_bytes(&bytes), Err(Error::NotARegion));
}

#[test]
fn a_tangle_of_many_discs_has_the_union_and_intersection_of_all() {
    let mut rng = Rng::with_seed(6);
    let mut discs = Vec::from_iter((0..200).map(|_| {
        let (lat, lon) = (rng.f64(), rng.f64());
        let corner = |angle: f64| LatLon::new(lat + angle.sin(), lon + angle.cos());
        Vec::from_iter((0..7).map(|step| corner(f64::from(step) * PI / 3.5 + 9.0 * lat)))
    }));
    let regions = Vec::from_iter(
        discs.iter().map(|disc| Region::from_polygons([[disc]], Rules::default()).unwrap()),
    );
    let union = regions.iter().fold(Region::empty(), |all, region| all.union(region).unwrap());
    let common =
        regions.iter().fold(Region::sphere(), |all, region| all.intersection(region).unwrap());
    let [first, second] = [0, 1].map(|_| {
        let mut layer = Layer::default();
        rng.shuffle(&mut discs);
        discs.iter().for_each(|disc| assert!(layer.add_polygons([[disc]]).is_ok()));
        [layer.union().unwrap(), layer.intersection().unwrap()]
    });
    assert!(first == second && !common.is_empty());
    assert!(
        (first[0].area() - union.area()).abs() < 1e-10
            && (first[1].area() - common.area()).abs() < 1e-10
    );
}

#[test]
fn a_thin_ring_keeps_its_direction() {
    let rest = shape("10 0, 11 0, 10.5 0.00000013").complement().unwrap();
    let again = Region::from_polygons(rest.polygons(), Rules::default().oriented(true)).unwrap();
    assert!(rest.vertex_count() == 3 && again.area() > 12.0);
}

#[test]
fn cuts_that_round_to_one_place_leave_no_empty_ring() {
    for text in [
        "179 42.000000000003645, 180 42, 179 43.000000000000085, 179 39.9999999999994, -179.9999999999976 42, -179 43.00000000000088, 179 40",
        "135 -90, 90 90, -90 -90, -135 89.99999999999989",
    ] {
        assert!(shape(text).flat_polygons(1e4).concat().iter().all(|ring| ring.len() >= 3));
    }
}

#[test]
fn a_coarse_region_s_places_follow_its_points_into_a_fine_one() {
    let rules = Rules::default().precision(precision(8)).unwrap();
    let coarse = Region::from_polygons(polygons("1.1 1.1, 9.3 1.3, 5.2 8.7"), rules).unwrap();
    let union = coarse.union(&shape("20 20, 21 20, 20 21")).unwrap();
    for (place, point) in
        union.polygons().concat().concat().into_iter().zip(union.exact_polygons().concat().concat())
    {
        assert!((0..3).all(|i| (vector(place)[i] - point.to_f64()[i]).abs() < 1e-9));
    }
}

/// Each sample that is not near a ring is in the region just if a ring winds about it.
fn assert_union_of(rings: &[Vec<LatLon>], region: &Region, samples: Vec<LatLon>) {
    let step = 0.5_f64.powi(31);
    let clear = Vec::from_iter(
        samples
            .into_iter()
            .filter(|&place| !rings.iter().any(|ring| is_near(ring, place, 16.0 * step))),
    );
    let points = Vec::from_iter(
        clear.iter().map(|place| SpherePoint::snap(place, Precision::DEFAULT).unwrap()),
    );
    let mut counts = [0; 2];
    for (&place, found) in clear.iter().zip(region.locate_batch(&points, 1).unwrap()) {
        let is_inside = rings.iter().any(|ring| winds_about(ring, place));
        assert_eq!(found == Containment::Inside, is_inside, "{place:?}");
        counts[usize::from(is_inside)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 40), "{counts:?}");
}

#[test]
fn a_union_of_shapes_that_lie_deep_agrees_with_a_winding_count() {
    let mut rng = Rng::with_seed(24);
    for centre @ [_, _, size] in [[20.0, 170.0, 60.0], [35.26, 45.0, 1e-2], [-60.0, 0.0, 5e-4]] {
        let rings = Vec::from_iter((0..120).map(|index| scribble(&mut rng, 3 + index % 3, centre)));
        let mut layer = Layer::default();
        rings.iter().for_each(|ring| _ = layer.add_polygons([[ring]]).unwrap());
        let union = layer.union().unwrap();
        assert_valid(&union);
        let beside = |place: &LatLon| scribble(&mut rng, 3, [place.lat, place.lon, size / 50.0]);
        let samples =
            union.polygons().concat().concat().iter().take(150).flat_map(beside).collect();
        assert_union_of(&rings, &union, samples);
    }
}

#[test]
fn batches_of_points_are_found_as_single_ones_are() {
    let (mut rng, mut kinds) = (Rng::with_seed(25), [0; 3]);
    for centre in [[0.0, 0.0, 150.0], [35.26, 45.0, 0.1], [-80.0, 180.0, 10.0], [10.0, 10.0, 1e-5]]
    {
        let mut layer = Layer::default();
        let rings = Vec::from_iter((0..3).map(|_| scribble(&mut rng, 6, centre)));
        rings.iter().for_each(|ring| _ = layer.add_polygons([[ring]]).unwrap());
        let places = [scribble(&mut rng, 600, centre), rings.concat()].concat();
        let points = Vec::from_iter(
            places.iter().map(|place| SpherePoint::snap(place, Precision::DEFAULT).unwrap()),
        );
        let (index, repaired) = (layer.index().unwrap(), layer.repaired().unwrap());
        let single = points.iter().enumerate().flat_map(|(number, point)| {
            index.locate(point).into_iter().map(move |hit| (number, hit.feature, hit.containment))
        });
        assert!(
            index
                .locate_batch(&points, 2)
                .iter()
                .map(|hit| (hit.point, hit.feature, hit.containment))
                .eq(single)
        );
        for point in &points[500..] {
            assert_eq!(layer.locate_batch(&[*point], 1).unwrap(), [repaired.locate(point)]);
            kinds[repaired.locate(point) as usize] += 1;
        }
    }
    assert!(kinds.iter().all(|&count| count > 20), "{kinds:?}");
}

#[test]
fn a_track_of_many_laps_agrees_with_a_winding_count_and_names_its_faults() {
    let mut rng = Rng::with_seed(26);
    let fix = |step: u32| {
        let (angle, radius) = (f64::from(step) * PI / 5.0, 1.0 + 0.2 * rng.f64());
        LatLon::new(10.0 + radius * angle.sin(), 180.0 + radius * angle.cos())
    };
    let mut track = Vec::from_iter((0..1300).map(fix));
    let (region, faults) = Region::repair([[&track]], Rules::default()).unwrap();
    assert!(faults.crossings && !faults.doubled_edges);
    assert_valid(&region);
    let beside = |place: &LatLon| scribble(&mut rng, 6, [place.lat, place.lon, 0.02]);
    let samples = region.polygons().concat().concat().iter().take(100).flat_map(beside).collect();
    assert_union_of(&[track.clone()], &region, samples);
    track.insert(7, track[5]);
    assert!(Region::repair([[&track]], Rules::default()).unwrap().1.names().eq([
        "crossings",
        "touches",
        "doubled_edges"
    ]));
}
