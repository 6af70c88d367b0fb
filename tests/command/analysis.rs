//! Visits, counts, cells and cleaning, on shapes whose answers follow from spherical trigonometry.

use crate::{both, refused, text};
use serde_json::{Value, json};

const RADIUS: f64 = 6_371_008.8;

/// Two lunes' northern halves, each 60° wide, which share 20° about the antimeridian.
const WEDGES: &str = "name,wkt\nwest,\"POLYGON ((130 0, -170 0, 0 90, 130 0))\"\neast,\"POLYGON ((170 0, -130 0, 0 90, 170 0))\"\n";

fn file_of(content: &str) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    file
}

/// The properties of each feature that a command writes, with its `measure`.
fn measured(arguments: &str, input: &str) -> Vec<Value> {
    let written = text("measure --to geojson", text(arguments, input));
    let features = &serde_json::from_str::<Value>(&written).unwrap()["features"];
    features.as_array().unwrap().iter().map(|feature| feature["properties"].clone()).collect()
}

/// Each area, as the degrees of longitude that it would take of a hemisphere.
fn degrees_of(features: &[Value]) -> Vec<f64> {
    let degrees = |own: &Value| (own["area_m2"].as_f64().unwrap() / RADIUS / RADIUS).to_degrees();
    features.iter().map(|own| (degrees(own) * 10.0).round() / 10.0).collect()
}

#[test]
fn a_visit_is_a_row_with_its_positions() {
    let (zones, track) =
        (file_of(WEDGES), "ship,wkt\nAda,\"LINESTRING (120 0, 160 0, 160 0, -160 0)\"\nBo,\n");
    let arguments = format!("visits --in {}", zones.path().display());
    let written = text(&arguments, track);
    let rows = Vec::from_iter(written.lines().map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(rows[0], ["ship", "feature_2", "name", "visit_start", "visit_end"]);
    assert_eq!(rows.len(), 3);
    for (row, (zone, ends)) in rows[1..].iter().zip([("west", [0.25, 2.75]), ("east", [2.25, 3.0])])
    {
        assert_eq!([row[0], row[2]], ["Ada", zone]);
        assert!((0..2).all(|end| (row[3 + end].parse::<f64>().unwrap() - ends[end]).abs() < 1e-8));
    }
    refused(&arguments, WEDGES, 1, "line 2…it is a polygon");
}

#[test]
fn one_file_has_pieces_and_counts_and_can_be_cleaned() {
    let pieces = measured("overlay pieces -", WEDGES);
    assert_eq!(degrees_of(&pieces), [40.0, 20.0, 40.0]);
    assert_eq!([&pieces[1]["count"], &pieces[1]["features"]], [&json!(2), &json!([1, 2])]);
    assert_eq!(degrees_of(&measured("overlay counts -", WEDGES)), [80.0, 20.0]);
    let cleaned = measured("coverage-clean --gap-width 1km", WEDGES);
    assert!(degrees_of(&cleaned).iter().sum::<f64>() == 100.0 && cleaned[1]["name"] == "east");
    for command in ["overlay counts -", "overlay pieces -", "coverage-clean"] {
        refused(command, "POLYGON EMPTY\nPOINT (0 0)\n", 1, "line 2…no polygon");
    }
    refused("overlay counts a b", "", 2, "one file");
    refused("coverage-clean --gap-width -1", "", 2, "--gap-width");
}

#[test]
fn lines_and_polygons_get_cells_on_either_surface() {
    // The border is the parallel of 45°, and on WGS 84 halfway along the meridian, at 45.14432°.
    let layer = "POINT (0 90)\nLINESTRING (0 0, 90 0, 180 0, -90 0, 0 0)\nPOINT (0 90)\n";
    for (flags, lat) in [("", 45.0_f64), ("--ellipsoid wgs84", 45.14432)] {
        let north = (3600.0 * (1.0 - lat.to_radians().sin())).round() / 10.0;
        let arguments = format!("voronoi --tolerance 500 {flags}");
        assert_eq!(degrees_of(&measured(&arguments, layer))[..1], [north]);
        assert!(both(&arguments, layer).1.contains("1 features are nowhere the nearest"));
    }
    let twice = "POINT (0 90)\nPOINT (0 -90)\nPOINT (5 90)\n";
    assert_eq!(degrees_of(&measured("voronoi --ellipsoid wgs84", twice)), [360.0; 3]);
    let mask = file_of(WEDGES);
    let arguments = format!("voronoi --tolerance 500 --clip {}", mask.path().display());
    assert_eq!(
        degrees_of(&measured(
            &arguments,
            "LINESTRING (150 0, 150 80)\nLINESTRING (-170 0, -170 80)\n"
        )),
        [40.0, 60.0]
    );
}

#[test]
fn lines_are_cut_parted_and_widened() {
    let route = "LINESTRING (150 0, -150 0)";
    assert_eq!(
        text("segmentize --length 21deg --to wkt", route),
        "LINESTRING (150 0, 170 0, -170 0, -150 0)\n"
    );
    let part = &measured("substring --start -10deg", route)[0];
    assert!((part["centroid_lon"].as_f64().unwrap() + 155.0).abs() < 1e-6);
    assert_eq!(text("boundary --to wkt", route), "MULTIPOINT ((150 0), (-150 0))\n");
    assert_eq!(text("point-on-surface --to wkt", "LINESTRING (0 0, 1 1, 2 0)"), "POINT (1 1)\n");
    let strips = |flags: &str| measured(&format!("buffer --tolerance 200 {flags}"), route);
    assert_eq!(degrees_of(&strips("--distance 30deg --cap-style flat --dissolve")), [60.0]);
    let south = strips("--distance -30deg --single-sided");
    assert!(degrees_of(&south) == [30.0] && south[0]["centroid_lat"].as_f64().unwrap() < 0.0);
    refused("buffer --distance 86deg --cap-style flat", route, 1, "line 1…85°");
    refused("segmentize --length 0", route, 2, "--length");
}
