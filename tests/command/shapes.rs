//! `clip`, `join` and `measure`, and lines in `overlay`.

use super::regions::{features, file};
use super::{both, refused, text};
use serde_json::json;

const FIELDS: &str =
    "crop,wkt\nrye,\"POLYGON ((0 0, 1 0, 1 1, 0 1))\"\noats,\"POLYGON ((1 0, 2 0, 2 1, 1 1))\"\n";
const PATHS: &str = "name,wkt\nborder,\"LINESTRING (1.0 0.75, 1.0 0.250)\"\nfar,\"LINESTRING (7 7, 8 8)\"\nequator,\"LINESTRING (3 0, -1 0)\"\n";

/// The first and the last few cells of each row, which have no commas.
fn cells(table: &str, last: usize) -> Vec<String> {
    let short = |line: &str| {
        let all = Vec::from_iter(
            line.split(',').take_while(|cell| !cell.starts_with('"') && *cell != "geometry"),
        );
        [&all[..1], &all[all.len() - last..]].concat().join(" ")
    };
    table.lines().map(short).collect()
}

#[test]
fn clip_keeps_order_direction_and_digits() {
    let (_file, fields) = file(FIELDS);
    assert_eq!(
        text(&format!("clip --by {fields} --to wkt"), PATHS),
        "LINESTRING (1.0 0.75, 1.0 0.250)\nLINESTRING (2 0, 0 0)\n"
    );
    let outside = features(&format!("clip --by {fields} --outside --tolerance 1000"), PATHS);
    assert_eq!(
        json!([&outside[0]["properties"], &outside[1]["properties"]]),
        json!([{"name": "far"}, {"name": "equator"}])
    );
    assert_eq!(outside[1]["geometry"]["coordinates"], json!([[[3, 0], [2, 0]], [[0, 0], [-1, 0]]]));
    assert_eq!(
        text(&format!("clip --by {fields} --to csv"), "name,lat,lon\nfar,9,9\n"),
        "name,lat,lon,area_m2,geometry\n"
    );
    refused(
        &format!("clip --by {fields}"),
        "LINESTRING (0 0, 1 1)\nLINESTRING (10 20, -170 -20)\n",
        1,
        "line 2…opposite",
    );
    let (_file, bare) = file("1 2\n3 4\n");
    refused(&format!("clip --by {bare}"), PATHS, 2, "--from…for the other file");
}

#[test]
fn a_line_along_a_border_is_a_piece_of_both_neighbours() {
    let (_file, fields) = file(FIELDS);
    let pieces = text(&format!("overlay pieces - {fields}"), PATHS);
    let table = text("measure", pieces);
    let row = |line: &str| {
        let cells = Vec::from_iter(line.split(','));
        format!("{} {} {:.0}", cells[1], cells[3], cells[5].parse::<f64>().unwrap())
    };
    assert!(table.starts_with("feature_1,name,feature_2,crop,area_m2,length_m,perimeter_m,centroid_lat,centroid_lon,geometry\n"));
    assert_eq!(
        Vec::from_iter(table.lines().skip(1).map(row)),
        ["border rye 55598", "border oats 55598", "equator rye 111195", "equator oats 111195"]
    );
}

#[test]
fn join_writes_a_row_for_each_pair() {
    let (_file, fields) = file(FIELDS);
    let join = |flags: &str, input: &str, last| {
        cells(&text(&format!("join - {fields} {flags}"), input), last)
    };
    assert_eq!(
        join("", PATHS, 2),
        ["name feature_2 crop", "border 1 rye", "border 2 oats", "equator 1 rye", "equator 2 oats"]
    );
    assert_eq!(
        join("--predicate within --keep-unmatched", PATHS, 1),
        ["name crop", "border ", "far ", "equator "]
    );
    assert_eq!(join("--predicate touches", FIELDS, 1), ["crop crop_2", "rye oats", "oats rye"]);
    let ships = "name,lat,lon\nnear,0,2.4\nfar,0,2.5\n";
    assert_eq!(
        text(&format!("join - {fields} --distance 50km"), ships),
        "name,lat,lon,feature_2,crop\nnear,0,2.4,2,oats\n"
    );
    let nearest = features(
        &format!(
            "join - {fields} --predicate nearest --count 2 --distance 1.45deg --ellipsoid wgs84 --to geojson"
        ),
        ships,
    );
    let metres =
        Vec::from_iter(nearest.iter().map(|row| {
            row["properties"]["distance_m"].as_f64().unwrap() / 6_378_137_f64.to_radians()
        }));
    assert!(
        metres.len() == 3
            && metres
                .iter()
                .zip([0.4, 1.4, 0.5])
                .all(|(found, degrees)| (found - degrees).abs() < 1e-9),
        "{metres:?}"
    );
    for (flags, cause) in [
        ("--predicate dwithin", "--distance"),
        ("--distance 3furlongs", "200nmi"),
        ("--distance -1", "negative"),
        ("--count 2", "nearest"),
        ("--distance 1 --ellipsoid 1,9", "twice"),
    ] {
        refused(&format!("join - {fields} {flags}"), ships, 2, cause);
    }
}

#[test]
fn measure_keeps_each_feature_and_gathers_all_columns() {
    let octant = json!({"type": "Polygon", "coordinates": [[[0, 0], [90, 0], [0, 90], [0, 0]]]});
    let given = json!([{"type": "Feature", "properties": {"a": 1}, "geometry": octant}, {"type": "Feature", "id": 7, "properties": {"b": 2}, "geometry": null}]);
    let measured = features("measure --ellipsoid wgs84 --to geojson", &given.to_string());
    // An eighth of WGS 84's surface, a quarter of its equator, and two quarter meridians.
    for (name, expected) in [
        ("area_m2", 5.100_656_217_240_885e14 / 8.0),
        ("perimeter_m", 10_018_754.171_4 + 2.0 * 10_001_965.729_3),
    ] {
        assert!(
            (measured[0]["properties"][name].as_f64().unwrap() / expected - 1.0).abs() < 1e-10,
            "{name}"
        );
    }
    let table = text("measure", given.to_string());
    assert!(
        measured[0]["geometry"] == octant
            && table.starts_with("id,a,area_m2,")
            && table.ends_with("\n7,,0.0,0.0,0.0,,,2,\n"),
        "{table}"
    );
    assert_eq!(table.lines().nth(1).unwrap().split('"').next().unwrap().matches(',').count(), 8);
}

#[test]
fn pictures_have_lines_and_points() {
    let picture =
        both("repair --to png --size 101 --center 0,0", "LINESTRING (-9 0, 9 0)\nPOINT (0 5)\n").0;
    let picture = tiny_skia::Pixmap::decode_png(&picture).unwrap();
    let column = Vec::from_iter(
        (0..picture.height()).map(|y| picture.pixel(picture.width() / 2, y).unwrap()),
    );
    let first = |is_drawn: fn(&tiny_skia::PremultipliedColorU8) -> bool| {
        column.iter().position(is_drawn).unwrap()
    };
    assert!(
        first(|pixel| pixel.blue() < 130) + 10
            < first(|pixel| pixel.red() < 150 && pixel.blue() > 150)
    );
}

fn areas(geojson_command: &str, input: &str) -> Vec<f64> {
    let measured = features("measure --to geojson", &text(geojson_command, input));
    measured.iter().map(|feature| feature["properties"]["area_m2"].as_f64().unwrap()).collect()
}

#[test]
fn buffers_take_a_distance_from_a_flag_or_a_column() {
    let stations = "name,lat,lon,reach\npole,90,0,1km\nline,0,180,2000\ntwin,0,-180,500\n";
    for (flags, radii) in [
        ("--distance 1nmi", &[1852.0; 3][..]),
        ("--distance-from reach", &[1000.0, 2000.0, 500.0]),
        ("--distance-from reach --dissolve", &[5e6_f64.sqrt()]),
        ("--distance 1km --dissolve", &[2e6_f64.sqrt()]),
    ] {
        let found = areas(&format!("buffer {flags}"), stations);
        assert_eq!(found.len(), radii.len());
        for (area, radius) in found.iter().zip(radii) {
            assert!(((area / std::f64::consts::PI).sqrt() / radius - 1.0).abs() < 1e-3, "{flags}");
        }
    }
    refused("buffer --distance-from name", stations, 1, "line 2…its name is \"pole\"");
    refused("buffer --distance inf", stations, 2, "--distance");
    refused("buffer --distance 1000km --tolerance 1e-12", stations, 2, "--tolerance");
}

#[test]
fn simplify_and_hull_keep_own_digits() {
    let road = "LINESTRING (0.0 0, 1 0.010, 2.00 0)\n";
    assert_eq!(text("simplify --distance 2km --to wkt", road), "LINESTRING (0.0 0, 2.00 0)\n");
    assert_eq!(text("simplify --distance 1km --to wkt --oriented", road), road);
    let hull =
        text("hull --dissolve --oriented --to wkt", "lat,lon\n0,179\n0,-179\n1,180\n0.5,180\n");
    assert_eq!(hull.matches(',').count(), 3, "{hull}");
    assert!(!hull.contains("0.5"));
}
