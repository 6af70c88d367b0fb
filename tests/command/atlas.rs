//! `ratsphere atlas`, and `locate` and `check` on what it writes.

use super::{both, gzipped, refused, text};
use std::fs;

const ZONES: &str = r#"{"type":"FeatureCollection","features":[
{"type":"Feature","id":7,"properties":{"name":"Zo\u00eb, \"west\"","size":1.50,"tags":[1, {"a":null}]},
 "geometry":{"type":"Polygon","coordinates":[[[179,0],[180,0],[180,2],[179,2],[179,0]]]}},
{"type":"Feature","properties":{"name":"=east","lat":"x","name":"again"},
 "geometry":{"type":"Polygon","coordinates":[[[-180,0],[-178,2],[-178,0],[-180,2],[-180,0]]]}},
{"type":"Feature","properties":null,"geometry":null},
{"type":"Feature","properties":{"name":"road"},"geometry":{"type":"LineString","coordinates":[[179.5,0.5],[5,5]]}},
{"type":"Feature","properties":{},"geometry":{"type":"Polygon","coordinates":[[[179.2,-1],[179.8,-1],[179.5,1]]]}}]}"#;

const TABLE: &str = "code,code,wkt\n007,\"a\nb\",\"POLYGON ((179 0, -179 0, 180 3))\"\n";
const BARE: &str = "POLYGON ((179 0, -179 0, 180 3))\nPOLYGON EMPTY\n";
const PLACES: &str = "lat,lon\n0.5,179.5\n1,180\n0,179\n1,-178.1\n40,0\n";

#[test]
fn an_atlas_gives_the_rows_that_its_file_gives() {
    let folder = tempfile::tempdir().unwrap();
    let [file, atlas, packed] = ["zones", "zones.atlas", "zones.gz"]
        .map(|name| folder.path().join(name).display().to_string());
    for (zones, rows) in
        [(ZONES, 8), (TABLE, 9), (BARE, 6), (r#"{"type":"FeatureCollection","features":[]}"#, 6)]
    {
        fs::write(&file, zones).unwrap();
        assert!(
            both(&format!("atlas {file} -o {atlas}"), "").1.contains("no border has moved by over")
        );
        fs::write(&packed, gzipped(&fs::read(&atlas).unwrap())).unwrap();
        for form in ["csv", "geojson"] {
            let rows_in =
                |polygons: &str| text(&format!("locate --to {form} --in {polygons}"), PLACES);
            let expected = rows_in(&file);
            assert!(form != "csv" || expected.lines().count() == rows, "{expected}");
            assert_eq!([rows_in(&atlas), rows_in(&packed)], [expected.clone(), expected]);
        }
    }
}

#[test]
fn a_label_is_one_column_and_what_vanishes_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    let atlas = folder.path().join("zones.atlas").display().to_string();
    let messages = both(&format!("atlas --label name -e 17 -o {atlas}"), ZONES).1;
    assert!(
        messages.contains("an atlas of 5 features") && messages.contains("over 778 m"),
        "{messages}"
    );
    assert_eq!(
        text(&format!("locate --in {atlas}"), "lat,lon\n0.5,179.5\n1,-178.1\n40,0\n"),
        "lat,lon,polygon,name\n0.5,179.5,1,\"Zoë, \"\"west\"\"\"\n0.5,179.5,5,\n1,-178.1,2,'=east\n40,0,,\n"
    );
    assert!(messages.contains("1 of 5 features have only lines and points"));
    assert!(text(&format!("check {atlas}"), "").starts_with("ok: an atlas of 5 features"));
    let speck = "POLYGON ((1 1, 2 1, 1 2))\nPOLYGON ((5 5, 5.00001 5, 5 5.00001))\n";
    let messages = both(&format!("atlas -e 12 -o {atlas}"), speck).1;
    assert!(
        messages.contains("1 of 2 features enclose nothing at precision 12")
            && messages.contains("line 2")
    );
}

#[test]
fn misuse_and_damage_are_named_and_leave_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let atlas = folder.path().join("zones.atlas").display().to_string();
    both(&format!("atlas -o {atlas}"), ZONES);
    let mut bytes = fs::read(&atlas).unwrap();
    refused(
        &format!("atlas --label nmae -o {atlas}"),
        ZONES,
        2,
        "no feature has the property \"nmae\"…\"size\"",
    );
    refused(&format!("atlas -o {atlas}.geojson"), ZONES, 2, "an atlas is no .geojson file");
    refused(&format!("atlas -e 32 -o {atlas}"), ZONES, 2, "from 4 to 31");
    refused(
        &format!("atlas -o {atlas}"),
        "POINT (1 2)\nLINESTRING (0 0, 180 0)\n",
        1,
        "line 2…opposite",
    );
    refused(
        &format!("locate --edges flat --in {atlas}"),
        PLACES,
        2,
        "give --edges and --oriented to `ratsphere atlas`",
    );
    refused(&format!("repair {atlas}"), "", 1, "zones.atlas…is an atlas");
    assert_eq!(fs::read(&atlas).unwrap(), bytes);

    refused("check", &bytes[..bytes.len() - 1], 1, "cut short");
    bytes[70] ^= 1;
    fs::write(&atlas, bytes).unwrap();
    refused(&format!("locate --in {atlas}"), PLACES, 1, "zones.atlas…damaged");
}

#[test]
fn labels_of_whole_features_in_version_1_are_read() {
    assert_eq!(
        text("locate --in tests/golden/features-v1.atlas", "lat,lon\n1.5,179.5\n"),
        "lat,lon,polygon,polygon_id,name,size,tags,lat_2,name\n1.5,179.5,1,7,\"Zoë, \"\"west\"\"\",1.50,\"[1, {\"\"a\"\":null}]\",,\n"
    );
}
