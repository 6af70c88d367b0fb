//! What is written: valid as it stands, the same after a repair, and near what was given.

use super::near_misses::{self, offset};
use super::region_oracle::{edges, vector};
use super::written_oracle::{assert_right_as_written, assert_valid_on_map, assert_valid_on_sphere};
use fastrand::Rng;
use ratsphere::region::{Layer, Region, Rules};
use ratsphere::{LatLon, SpherePoint};
use std::f64::consts::{PI, TAU};

/// More trials can be asked for: `RATSPHERE_TRIALS=200000 cargo test --release --test library near_misses`.
#[test]
fn near_misses_are_right_as_written() {
    let trials = std::env::var("RATSPHERE_TRIALS").map_or(400, |count| count.parse().unwrap());
    let (mut rng, mut judged) = (Rng::with_seed(1), 0);
    for _ in 0..trials {
        for region in
            near_misses::results(&mut || rng.f64()).iter().filter(|region| !region.is_empty())
        {
            assert_right_as_written(region, [1000.0, 10.0][usize::from(region.perimeter() < 1e-3)]);
            judged += 1;
        }
    }
    assert!(judged > trials / 2, "{judged}");
}

#[test]
fn the_oracle_refuses_what_is_wrong() {
    let ring = |corners: &[(f64, f64)]| {
        Vec::from_iter(corners.iter().map(|&(lon, lat)| LatLon::new(lat, lon)))
    };
    let triangle = ring(&[(0.0, 0.0), (4.0, 0.0), (0.0, 4.0)]);
    let wrong = [
        vec![vec![ring(&[(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)])]],
        vec![vec![ring(&[(0.0, 0.0), (0.0, 1e-9), (1e-9, 0.0)])]],
        vec![vec![triangle.clone()], vec![ring(&[(1.0, 0.0), (1.0, -1.0), (2.0, -1.0)])]],
        vec![vec![
            triangle,
            ring(&[(9.0, 9.0), (9.0, 10.0), (10.0, 9.0)]),
            ring(&[(9.2, 9.2), (9.3, 9.2), (9.2, 9.3)]),
        ]],
    ];
    for polygons in wrong {
        for judge in [assert_valid_on_map, assert_valid_on_sphere] {
            assert!(
                std::panic::catch_unwind(|| judge(&polygons, 0.0, 1.0)).is_err(),
                "{polygons:?}"
            );
        }
    }
}

/// Grid points of two charts that are far nearer to each other than a step.
#[test]
fn twins_across_a_seam_become_one_vertex() {
    let (q, mut found) = (1_i128 << 31, 0);
    for up in 400_000_000..400_200_000_i128 {
        // In the chart about +x, the seam with +y is where 2 q p = q² − p² − up².
        let across = (2 * q * q - up * up).isqrt() - q;
        let sum = across * across + up * up;
        let [x, y, z, m] =
            [q * q - sum, 2 * q * across, 2 * q * up, q * q + sum].map(|word| word as i64);
        if x == y || x - y > 300_000 {
            continue;
        }
        let [own, twin] = [[x, y, z], [y, x, z]]
            .map(|numerators| SpherePoint::<3, i64>::new(numerators, m).unwrap().to_lat_lon());
        let mut layer = Layer::default();
        for (tip, bearing) in [(own, 1.0), (twin, 4.0), (own, 4.2), (twin, 1.2)] {
            layer
                .add_polygons([[[tip, offset(tip, 0.1, bearing), offset(tip, 0.1, bearing + 0.5)]]])
                .unwrap();
        }
        let union = layer.union().unwrap();
        assert_right_as_written(&union, 100.0);
        let tips = union
            .polygons()
            .concat()
            .concat()
            .into_iter()
            .filter(|place| (place.lon - 45.0).abs() < 1e-9);
        assert_eq!(
            tips.map(|tip| tip.lon.to_bits()).collect::<std::collections::BTreeSet<_>>().len(),
            1
        );
        found += 1;
    }
    assert!(found >= 5, "{found}");
}

/// The distance of a point from an arc, where that is small beside the arc.
fn distance(point: [f64; 3], [from, to]: [[f64; 3]; 2]) -> f64 {
    let (side, chord) = ([0, 1, 2].map(|i| to[i] - from[i]), [0, 1, 2].map(|i| point[i] - from[i]));
    let dot = |a: [f64; 3], b: [f64; 3]| (0..3).map(|i| a[i] * b[i]).sum::<f64>();
    let normal = [0, 1, 2]
        .map(|i| from[(i + 1) % 3] * side[(i + 2) % 3] - from[(i + 2) % 3] * side[(i + 1) % 3]);
    if (0.0..dot(side, side)).contains(&dot(chord, side)) {
        return dot(chord, normal).abs() / dot(normal, normal).sqrt();
    }
    let beyond = [0, 1, 2].map(|i| point[i] - to[i]);
    dot(chord, chord).min(dot(beyond, beyond)).sqrt()
}

/// Each point of a written boundary is within 16 steps of a given edge, and each vertex keeps 2^-41
/// from the edges that do not end at it.
#[test]
fn no_boundary_moves_by_sixteen_steps() {
    let mut rng = Rng::with_seed(2);
    for (e, size) in [(10, 8.0), (14, 0.7), (20, 0.01), (31, 1e-6), (31, 5e-6), (31, 1.0)] {
        let (step, mut farthest, mut checked) = (0.5_f64.powi(e as i32), 0.0_f64, 0);
        for _ in 0..12 {
            let centre = LatLon::new(180.0 * rng.f64() - 90.0, 360.0 * rng.f64());
            let rings = Vec::from_iter((0..3).map(|_| {
                Vec::from_iter((0..8).map(|_| offset(centre, size * rng.f64(), TAU * rng.f64())))
            }));
            let mut layer = Layer::new(Rules::default().precision(super::precision(e)).unwrap());
            rings.iter().for_each(|ring| assert!(layer.add_polygons([[ring]]).is_ok()));
            let (given, result) = (
                Vec::from_iter(
                    rings.iter().flat_map(|ring| edges(ring)).map(|ends| ends.map(vector)),
                ),
                layer.xor().unwrap(),
            );
            for [from, to] in
                result.polygons().concat().into_iter().flat_map(edges).map(|ends| ends.map(vector))
            {
                for share in [0.0, 0.25, 0.5, 0.75] {
                    let sum = [0, 1, 2].map(|i| from[i] + share * (to[i] - from[i]));
                    let point = sum.map(|x| x / sum.iter().map(|x| x * x).sum::<f64>().sqrt());
                    farthest = farthest.max(
                        given.iter().map(|&arc| distance(point, arc)).fold(PI, f64::min) / step,
                    );
                    checked += 1;
                }
            }
            assert_separated(&result);
        }
        assert!(
            checked > 1000 && (1.0..16.0).contains(&farthest),
            "e = {e}: {farthest} steps in {checked} samples"
        );
    }
}

fn assert_separated(region: &Region) {
    let rings = region.exact_polygons().concat();
    for edge in rings.iter().flat_map(|ring| edges(ring)) {
        let others = rings.iter().copied().flatten().filter(|vertex| !edge.contains(vertex));
        let arc = edge.map(|end| end.to_f64());
        assert!(
            others
                .into_iter()
                .all(|vertex| distance(vertex.to_f64(), arc) > 0.99 * 0.5_f64.powi(41)),
            "{region:?}"
        );
    }
}

#[test]
fn a_short_arc_over_the_antimeridian_is_no_side_of_a_map() {
    for (west, east, south, north) in
        [(180.0, -179.999_999_9, 45.0, 45.000_000_1), (179.6, -179.6, 89.85, 89.9)]
    {
        let ring = [(south, west), (south, east), (north, east), (north, west)]
            .map(|(lat, lon)| LatLon::new(lat, lon));
        let region = Region::from_polygons([[ring]], Rules::default().oriented(true)).unwrap();
        assert!(region.area() < 1e-7 && region.vertex_count() <= 4, "{west}");
    }
}
