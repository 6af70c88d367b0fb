//! Rows that give far more than they take, which are written in parts.

use super::regions::{features, file};
use super::text;

/// Points in rows of 50 that are 0.1° apart, each with its number.
fn lattice(count: usize) -> String {
    let row = |number: usize| {
        format!("{number},{},{}\n", (number / 50) as f64 / 10.0, (number % 50) as f64 / 10.0)
    };
    (0..count).map(row).fold("number,lat,lon\n".into(), |all: String, row| all + &row)
}

/// So many features that each have the lattice, and a note of so many letters.
fn covers(count: usize, letters: usize) -> String {
    let row = format!("{},\"POLYGON ((-1 -1, 6 -1, 6 6, -1 6))\"\n", "x".repeat(letters));
    format!("note,wkt\n{}", row.repeat(count))
}

/// The first cell of each row, and the number of the feature that it is joined to.
fn pairs(table: &str) -> Vec<[usize; 2]> {
    let pair = |line: &str| [0, 3].map(|cell| line.split(',').nth(cell).unwrap().parse().unwrap());
    table.lines().skip(1).map(pair).collect()
}

#[test]
fn every_pair_comes_once_and_in_order_across_parts() {
    // Many rows make one part, and then one row makes many.
    for (points, polygons, letters) in [(1500, 4, 1000), (3, 30, 100_000)] {
        let (_file, path) = file(&covers(polygons, letters));
        let expected = Vec::from_iter(
            (0..points).flat_map(|point| (1..=polygons).map(move |other| [point, other])),
        );
        for arguments in [format!("join - {path}"), format!("locate --in {path}")] {
            assert!(pairs(&text(&arguments, lattice(points))) == expected, "{arguments}");
        }
        assert_eq!(
            features(&format!("locate --in {path} --to geojson"), &lattice(points)).len(),
            expected.len()
        );
    }
}

#[test]
fn buffers_keep_their_rows_across_parts() {
    let all = features("buffer --distance 100", &lattice(1500));
    assert!(
        all.iter()
            .map(|own| own["properties"]["number"].to_string().replace('"', ""))
            .eq((0..1500).map(|own| own.to_string()))
    );
}

#[test]
fn separate_buffers_dissolve_into_one_feature_in_every_form() {
    // The first two points are 11 m apart, and so make one polygon.
    let (points, arguments) =
        (lattice(1100) + "1100,0,0.0001\n", "buffer --distance 100 --tolerance 10 --dissolve");
    let all = features(arguments, &points);
    assert_eq!((all.len(), all[0]["geometry"]["coordinates"].as_array().unwrap().len()), (1, 1100));
    let (wkt, table) = (
        text(&format!("{arguments} --to wkt"), &points),
        text(&format!("{arguments} --to csv"), &points),
    );
    assert_eq!((wkt.lines().count(), wkt.matches("((").count()), (1, 1100));
    let (area, geometry) = table.lines().nth(1).unwrap().split_once(',').unwrap();
    assert_eq!(geometry.trim_matches('"'), wkt.trim_end());
    let discs = area.parse::<f64>().unwrap() / (std::f64::consts::PI * 1e4);
    assert!((0.9 * 0.9 * 1100.0..1.1 * 1.1 * 1100.0).contains(&discs), "{discs}");
}
