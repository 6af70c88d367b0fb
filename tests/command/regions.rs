//! `repair`, `overlay`, `locate` and `voronoi`.

use super::{both, refused, text};
use serde_json::{Value, json};

const BOW_TIE: &str = "POLYGON ((0 0, 2.50 2, 2.50 0, 0 2, 0 0))\n";

/// A file with this content, and its path.
pub fn file(content: &str) -> (tempfile::NamedTempFile, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    let path = file.path().display().to_string();
    (file, path)
}

pub fn features(arguments: &str, input: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(&text(arguments, input)).unwrap()["features"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn repair_keeps_digits_and_says_what_was_wrong() {
    let (output, messages) =
        both("repair --to wkt", format!("{BOW_TIE}POLYGON ((1e0 1, 2 1, 1 2, 1e0 1))"));
    assert!(output.starts_with(b"MULTIPOLYGON (((0 0, 1.25"));
    assert_eq!(
        messages,
        "1 of 2 features were faulty\n  1 with crossing edges; the first is line 1\n"
    );
    assert!(text("repair --to wkt", BOW_TIE).contains("2.50 2"));
    let valid = "POLYGON ((1e0 1, 2.000 1, 1.00000000000000000001 2, 1e0 1))\nMULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)))\n";
    assert_eq!(text("repair --to wkt", valid), valid);
}

#[test]
fn repair_keeps_ids_properties_and_other_geometries() {
    let ring = json!([[[0, 0], [0.1, 0], [0, 0.1], [0, 0]]]);
    let line = json!({"type": "LineString", "coordinates": [[190, 1, 7.5], [2.5, 3, -1]]});
    let given = json!([
        {"type": "Feature", "id": 7, "properties": {"a\"": [1, {"b": null}]}, "geometry": {"type": "Polygon", "coordinates": ring}},
        {"type": "Feature", "id": "x", "properties": {}, "geometry": null},
        {"type": "Feature", "properties": {"c": 1.5}, "geometry": {"type": "GeometryCollection", "geometries": [
            line, {"type": "MultiPolygon", "coordinates": [ring]}, {"type": "Point", "coordinates": [1, 2]}]}},
    ]);
    let file = json!({"type": "FeatureCollection", "features": given}).to_string();
    assert_eq!(json!(features("repair", &file)), given);
    let table = text("repair --to csv", &file);
    assert!(
        table.starts_with("id,\"a\"\"\",c,area_m2,geometry\n7,\"[1,{\"\"b\"\":null}]\",,6182"),
        "{table}"
    );
    assert!(
        table.contains("\nx,,,0,\n") && table.contains("LINESTRING Z (190 1 7.5, 2.5 3 -1)"),
        "{table}"
    );
}

#[test]
fn a_repaired_file_does_not_change() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut shapes = String::from(
        "POLYGON ((0 -90, 0 -90))\nPOLYGON ((0 80, 120 80, -120 80), (179 85, -179 85, 180 86))\n",
    );
    for size in [2e-6, 1e-3, 1.0, 40.0] {
        let mut corner =
            |_| format!("{} {}", 180.0 + size * (rng.f64() - 0.5), 50.0 + size * rng.f64());
        shapes += &format!("POLYGON (({}))\n", Vec::from_iter((0..12).map(&mut corner)).join(", "));
    }
    for flags in ["--to wkt", "--to csv", "--tolerance 500", "--edges flat --tolerance 500"] {
        let once = text(&format!("repair {flags}"), &shapes);
        assert!(text(&format!("repair {flags}"), &once) == once, "{flags}");
    }
    let (ocean, note) =
        both("repair --to wkt", "POLYGON ((-180 -90, 180 -90, 180 90, -180 90), (0 0, 1 0, 0 1))");
    assert!(note.contains("--oriented") && ocean == b"POLYGON ((0 0, 0 1, 1 0, 0 0))\n");
    assert_eq!(text("repair --to wkt --oriented", &ocean).as_bytes(), ocean);
    let flat = text("repair --oriented", &ocean);
    assert_eq!(text("repair --oriented", &flat), flat);
}

const FIELDS: &str = "crop,wkt\nrye,\"POLYGON ((0 0, 1 0, 1 1, 0 1))\"\noats,\"POLYGON ((5 0, 6 0, 6 1))\"\nrye,\"POLYGON ((1 0, 2 0, 1 1))\"\n";

#[test]
fn overlays() {
    let dissolved = text("overlay union - --by crop --to csv", FIELDS);
    let rows: Vec<_> = dissolved
        .lines()
        .map(|line| (line.split(',').next().unwrap(), line.matches(", ").count()))
        .collect();
    assert_eq!(rows, [("crop", 0), ("rye", 4), ("oats", 3)]);
    let (_file, half) = file("crop,owner,wkt\nany,Ng,\"POLYGON ((0.5 -5, 5 -5, 5 5, 0.5 5))\"\n");
    let area = |operation: &str| {
        let table = text(&format!("overlay {operation} - {half} --to csv"), FIELDS);
        table.lines().nth(1).unwrap().split(',').next().unwrap().parse::<f64>().unwrap()
            / 111_195.0_f64.powi(2)
    };
    for (operation, square_degrees) in
        [("union", 46.0), ("intersection", 1.0), ("difference", 1.0), ("xor", 45.0)]
    {
        assert!((area(operation) / square_degrees - 1.0).abs() < 2e-3, "{operation}");
    }
    let pieces = features(&format!("overlay pieces - {half}"), FIELDS);
    assert_eq!(pieces.len(), 2);
    assert_eq!(
        pieces[1]["properties"],
        json!({"feature_1": 3, "crop_1": "rye", "feature_2": 1, "crop_2": "any", "owner": "Ng"})
    );
    refused("overlay union - --by kind", FIELDS, 2, "\"kind\"…\"crop\"");
    refused("overlay difference -", FIELDS, 2, "two files");
    refused("overlay xor - -", FIELDS, 2, "standard input");
    refused("overlay union - --zoom 2", FIELDS, 2, "svg and png");
    refused("repair -o x.gpkg", FIELDS, 2, ".gpkg");
    refused(
        "repair",
        "POLYGON ((0 0, 1 0, 1 1))\nPOLYGON ((0 0, 1 91, 1 1))",
        1,
        "line 2…latitude",
    );
}

#[test]
fn locate_gives_a_row_for_each_polygon_at_a_point() {
    let (_file, fields) = file(FIELDS);
    assert_eq!(
        text(&format!("locate --in {fields}"), "crop,lat,lon\na,0.50,0.5\nb,9,9\n\"c,d\",0,1\n"),
        "crop,lat,lon,polygon,crop_2\na,0.50,0.5,1,rye\nb,9,9,,\n\"c,d\",0,1,1,rye\n\"c,d\",0,1,3,rye\n"
    );
    let point = r#"{"type":"Feature","id":4,"properties":{"n":1},"geometry":{"type":"Point","coordinates":[5.9,0.1]}}"#;
    assert_eq!(
        text(&format!("locate --in {fields}"), point),
        "id,n,geometry,polygon,crop\n4,1,\"POINT (5.9 0.1)\",2,oats\n"
    );
    let found = features(&format!("locate --in {fields} --to geojson"), point);
    assert_eq!(found[0]["properties"], json!({"n": 1, "polygon": 2, "crop": "oats"}));
    refused(&format!("locate --in {fields}"), BOW_TIE, 1, "line 1…a single point");
}

#[test]
fn voronoi_writes_a_cell_for_each_row() {
    let sites = "name,lat,lon\nN,90,0\nE,0,0\nS,-90,0\nN again,90,77\n";
    let shares = |flags: &str| {
        let table = text(&format!("voronoi --to csv {flags}"), sites);
        let share = |line: &str| {
            line.split(',').nth(3).unwrap().parse::<f64>().unwrap() / 5.100_658_809_728_72e14
        };
        Vec::from_iter(table.lines().skip(1).map(|line| (share(line) * 1e6).round() / 1e6))
    };
    assert_eq!(shares(""), [0.375, 0.25, 0.375, 0.375]);
    let (_file, north) = file("POLYGON ((-180 0, -60 0, 60 0, 180 0, 180 90, -180 90))");
    assert_eq!(shares(&format!("--clip {north}")), [0.375, 0.125, 0.0, 0.375]);
    assert_eq!(text("voronoi --from geo --to wkt", "1 2"), "POLYGON ((0 -90, 0 -90))\n");
    assert_eq!(features("voronoi", sites)[3]["properties"]["name"], "N again");
}

#[test]
fn rings_that_may_be_misread_get_a_warning() {
    let band = "POLYGON ((-180 -9, 180 -9, 180 9, -180 9, -180 -9))\n";
    let clockwise = "POLYGON ((0 0, 0 1, 1 0, 0 0))\n".repeat(2);
    for (flags, input, warning) in [
        ("--tolerance 1000", band, ""),
        ("", "POLYGON ((-180 1, 180 1, 180 2, 0 3, -180 0))", "have an edge written as 360° long"),
        ("--edges flat --tolerance 1000", band, ""),
        ("--oriented", &clockwise, "2 of 2 features run clockwise"),
        ("", &clockwise, ""),
    ] {
        let messages = both(&format!("overlay union - {flags}"), input).1;
        assert!(
            messages.contains(warning) && messages.is_empty() == warning.is_empty(),
            "{messages}"
        );
    }
    refused("repair tests/golden/village.osm.pbf", "", 1, "village.osm.pbf…OpenStreetMap");
}

#[test]
fn one_operand_can_be_oriented() {
    let (_file, clockwise) = file("POLYGON ((0 0, 0 90, 90 0, 0 0))");
    let octants = |flags: &str| {
        let arguments = format!("overlay difference {clockwise} - --to csv {flags}");
        let table = text(&arguments, "POLYGON ((0 0, 0 90, -90 0, 0 0))");
        let area: f64 = table.lines().nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
        (8.0 * area / 5.100_658_809_728_72e14).round()
    };
    assert_eq!(["", "--oriented-in A", "--oriented-in B"].map(octants), [1.0, 6.0, 1.0]);
    refused("overlay union - --oriented-in A", "", 2, "required");
}

#[test]
fn rows_that_are_no_points_repeat_or_are_absent() {
    let (_file, fields) = file(FIELDS);
    let mixed = "MULTIPOINT ((0.5 0.5))\nLINESTRING (0 0, 1 1)\n";
    refused(&format!("locate --in {fields}"), mixed, 1, "line 2…a single point");
    let (table, messages) = both(&format!("locate --in {fields} --skip-invalid"), mixed);
    assert!(table.ends_with(b",1,rye\n") && messages.contains("line 2"), "{messages}");
    assert_eq!(
        text(&format!("locate --in {fields}"), "name,lat,lon\n"),
        "name,lat,lon,polygon,crop\n"
    );
    assert_eq!(text("voronoi --to csv", "name,lat,lon\n"), "name,lat,lon,area_m2,geometry\n");
    assert!(both("voronoi --from geo", "1 2\n3 4\n1 2\n").1.contains("1 of 3 rows repeat"));
}

#[test]
fn pictures_are_filled_where_the_regions_are() {
    let frame = "POLYGON ((-180 -90, 180 -90, 180 90, -180 90), (-9 -9, 9 -9, 9 9, -9 9))";
    let picture = both("repair --to png --size 100 --center 0,0 --zoom 0.5", frame).0;
    let picture = tiny_skia::Pixmap::decode_png(&picture).unwrap();
    let red = |x, y| picture.pixel(x, y).unwrap().red();
    assert!(red(50, 50) > 240 && red(2, 2) < 200);
    assert_eq!(text("repair --to svg", BOW_TIE).matches("fill-rule").count(), 1);
}

#[test]
fn each_file_can_have_its_own_edges() {
    let (_file, zone) = file("POLYGON ((20 -60, 147 -60, 147 -70, 20 -70, 20 -60))");
    let tracks = "LINESTRING (179 -61, -179 -61)\nLINESTRING (80 -65, 81 -65)\n";
    for arguments in [
        format!("clip - --by {zone}"),
        format!("join - {zone}"),
        format!("overlay pieces - {zone}"),
    ] {
        let (table, messages) = both(&format!("{arguments} --to csv --flat-in B"), tracks);
        let table = String::from_utf8(table).unwrap();
        assert!(table.lines().count() == 2 && table.contains("(80 -65, 81 -65)"), "{table}");
        assert!(!messages.contains("warning"), "{messages}");
        assert!(
            both(&arguments, tracks).1.contains("with --flat-in B each file has its own rules")
        );
    }
    refused(
        &format!("clip --by {zone} --flat-in A --edges flat"),
        "",
        2,
        "--flat-in is for one file",
    );
}

#[test]
fn a_map_that_was_asked_for_cuts_lines() {
    let route = "LINESTRING (139.8 35.5, -122.4 37.6)\n";
    assert_eq!(text("repair --to wkt", route), route);
    let cut = text("repair --to wkt --form map", route);
    assert!(cut.starts_with("MULTILINESTRING ((139.8 35.5,") && cut.contains("), (-180 47.97"));
}
