//! Files that a release has written. They must open, whole, for ever: add to them, never change them.

use crate::oracle::{Aim, parse, ratio, reduced};
use crate::{counts, text};

const PLACES: [[i32; 2]; 4] =
    [[487_758, 91_829], [-1807, -784_678], [-338_688, 1_512_093], [900_000, 0]];

#[test]
fn version_1_points_open() {
    let expected = PLACES
        .map(|[lat, lon]| Aim::degrees(&ratio(lat, 10_000), &ratio(lon, 10_000)).fixed_point(31));
    for file in
        [&include_bytes!("../golden/places-v1.bin")[..], include_bytes!("../golden/places-v1.csv")]
    {
        assert!(
            text("snap --to homogeneous", file)
                .lines()
                .map(|line| reduced(&parse(line)))
                .eq(expected.clone())
        );
    }
}

#[test]
fn version_1_ellipsoid_points_open() {
    let file = include_bytes!("../golden/wgs84-v1.bin");
    assert!(text("snap", file).ends_with(&format!(
        "\n0 0 {}\n",
        ratio(6_378_137 * 297_257_223_563_i64, 298_257_223_563_i64)
    )));
    let degrees: Vec<f64> = text("snap --to geo", file)
        .split_whitespace()
        .map(|angle| angle.parse().unwrap())
        .collect();
    assert_eq!(
        degrees.iter().map(|angle| (angle * 1e4).round() as i32).collect::<Vec<_>>(),
        PLACES.as_flattened()
    );
}

#[test]
fn version_1_meshes_open() {
    let file = include_str!("../golden/village-v1.mesh");
    assert_eq!(
        text("check", file),
        "ok: a constrained Delaunay triangulation of 6 vertices, 5 faces and 5 constraints\n"
    );
    assert_eq!(counts(&text("triangulate", file)), [6, 5, 5]);
    assert!(text("snap --to homogeneous", file).lines().eq(file.lines().skip(2).take(6)));
}
