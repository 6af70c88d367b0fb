//! What becomes of users' own columns, systems and forms.

use super::regions::{features, file};
use super::{both, refused, text};
use serde_json::{Value, json};

const TRIANGLE: &str = r#"{"type":"Polygon","coordinates":[[[0,0],[1,0],[0,1],[0,0]]]}"#;

fn collection(members: &str, properties: &[&str]) -> String {
    let feature =
        |own: &&str| format!(r#"{{"type":"Feature","properties":{own},"geometry":{TRIANGLE}}}"#);
    let features = Vec::from_iter(properties.iter().map(feature)).join(",");
    format!(r#"{{"type":"FeatureCollection",{members}"features":[{features}]}}"#)
}

/// EWKB in EPSG:4326 of one ring.
fn hex(ring: &[f64]) -> String {
    let head = [
        &[1][..],
        &[3, 0, 0, 0x20],
        &4326_u32.to_le_bytes(),
        &[1, 0, 0, 0],
        &[ring.len() as u8 / 2, 0, 0, 0],
    ];
    let bytes =
        head.concat().into_iter().chain(ring.iter().flat_map(|number| number.to_le_bytes()));
    bytes.map(|byte| format!("{byte:02X}")).collect()
}

#[test]
fn databases_exports_are_read() {
    let (cell, wkt) =
        (hex(&[0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0]), "POLYGON ((0 0, 1 0, 0 1, 0 0))\n");
    for table in [
        format!("{cell}\n"),
        format!("id,geom\n1,{cell}\n"),
        format!("7\t\\x{}\n", cell.to_lowercase()),
        format!("lat,lon,shape\n5,6,{cell}\n"),
        format!("a,b\n{cell},\"{}\"\n", wkt.trim()),
        "WKT,id\n\"CURVEPOLYGON ((0 0,1 0,0 1,0 0))\",1\n".into(),
    ] {
        assert_eq!(text("repair --to wkt", &table), wkt, "{table}");
    }
    assert_eq!(
        text("repair --to wkt", "MULTISURFACE (CURVEPOLYGON ((0 0,1 0,0 1,0 0)))"),
        "MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)))\n"
    );
    assert_eq!(
        text("repair --to wkt", "POLYGON FULL\nFULLGLOBE\n"),
        "POLYGON ((0 -90, 0 -90))\n".repeat(2)
    );
    refused(
        "repair",
        "CURVEPOLYGON (CIRCULARSTRING (0 0, 1 1, 0 0))",
        1,
        "line 1…CIRCULARSTRING…true curve",
    );
    refused("repair", cell.replace("E610", "110F"), 1, "line 1…3857");

    let (_file, square) = file("POLYGON ((4 4, 7 4, 7 7, 4 7))");
    let located = text(&format!("locate --in {square}"), format!("lat,lon,shape\n5,6,{cell}\n"));
    assert!(located.ends_with(",1\n"), "{located}");
}

#[test]
fn no_property_is_lost_or_changed_in_silence() {
    let given = collection("", &[r#"{"phone":"+49 711","area_m2":5,"geometry":"round"}"#]);
    let (table, messages) = both("repair --to csv", &given);
    assert!(table.starts_with(b"phone,area_m2_2,geometry_2,area_m2,geometry\n'+49 711,5,round,"));
    assert!(
        messages.contains("1 cells") && messages.contains("--verbatim") && messages.contains("_2")
    );
    let verbatim = text("repair --to csv --verbatim", &given);
    assert!(verbatim.contains("\n+49 711,"));
    assert_eq!(text("repair --to csv --verbatim", &verbatim), verbatim);

    let sites = "name,name,lat,lon,area_m2\na,b,1,2,77\nc,d,3,4,88\n";
    assert_eq!(features("voronoi", sites)[0]["properties"]["name_2"], "b");
    assert!(text("voronoi --to csv", sites).contains("\na,b,1,2,77,"));
}

#[test]
fn numbers_are_asked_for_by_column() {
    let table = "zip,size,wkt\n007,+1.50,POINT (0 0)\n008,,POINT (1 1)\n";
    let written = text("repair --numbers size", table);
    assert!(written.contains(r#"{"zip":"007","size":1.50}"#) && written.contains(r#""size":null"#));
    refused("repair --numbers size", table.replace("+1.50", "many"), 1, "line 2…\"size\"…many");
    refused("repair --numbers width", table, 2, "--numbers…width");
}

#[test]
fn groups_go_by_json_value() {
    let keys = [
        r#"{"k":1}"#,
        r#"{"k":1.0}"#,
        r#"{"k":"1"}"#,
        r#"{"k":9007199254740993}"#,
        r#"{"k":9007199254740992}"#,
    ];
    let groups = features("overlay union - --by k", &collection("", &keys));
    let found = Vec::from_iter(groups.iter().map(|group| &group["properties"]["k"]));
    assert_eq!(json!(found), json!([1, "1", 9_007_199_254_740_993_u64, 9_007_199_254_740_992_u64]));
}

#[test]
fn a_datum_stays_and_two_draw_a_warning() {
    let stating = |code: u32| {
        collection(
            &format!(r#""crs":{{"type":"name","properties":{{"name":"EPSG:{code}"}}}},"#),
            &["{}"],
        )
    };
    let crs = |code| {
        serde_json::from_str::<Value>(&text("repair", stating(code))).unwrap()["crs"].clone()
    };
    assert_eq!((&crs(4267)["properties"]["name"], crs(4326)), (&json!("EPSG:4267"), Value::Null));
    let (_file, other) = file(&stating(4326));
    assert!(both(&format!("overlay union - {other}"), stating(4267)).1.contains("datums"));
}

#[test]
fn the_form_is_a_choice_of_its_own() {
    let ring = "POLYGON ((179 0, -179 0, 180 1, 179 0))\n";
    assert!(text("repair --to wkt --form map --tolerance 1000", ring).starts_with("MULTIPOLYGON"));
    assert_eq!(
        features("repair --form sphere", ring)[0]["geometry"]["coordinates"],
        json!([[[179, 0], [-179, 0], [180, 1], [179, 0]]])
    );
    refused("repair --to shp --form sphere", ring, 2, "always cut");
}

#[test]
fn other_formats_are_named_with_a_pipe() {
    let heads: [&[u8]; 4] =
        [b"SQLite format 3\0", b"PAR1\x15\x04", b"fgb\x03fgb\0", b"<?xml version='1.0'?>\n<kml>"];
    for (head, name) in heads.into_iter().zip(["GeoPackage", "GeoParquet", "FlatGeobuf", "KML"]) {
        refused("repair", head, 1, &format!("{name}…ogr2ogr -f GeoJSON"));
    }
}

#[test]
fn a_line_of_wkt_may_be_of_any_length() {
    let long = format!("POLYGON ((0 0,{} 1 0, 0 1, 0 0))\n", " ".repeat(65 << 20));
    assert_eq!(text("repair --to wkt", long), "POLYGON ((0 0, 1 0, 0 1, 0 0))\n");
}

#[test]
fn a_picture_of_the_world_has_both_sides_and_a_legend() {
    let table =
        "kind,wkt\n<a>,\"POLYGON ((0 0, 9 0, 0 9))\"\nb,\"POLYGON ((175 0, -175 0, 180 9))\"\n";
    let drawing = text("repair --to svg --world --graticule --color-by kind", table);
    let filled = |colour| {
        drawing.lines().filter(move |line| line.starts_with(&format!("<path fill=\"{colour}")))
    };
    // Each feature and its patch in the legend. The second is cut in two.
    assert_eq!(filled("#8ec1dd").count(), 2);
    assert_eq!(Vec::from_iter(filled("#f6c177").map(|path| path.matches('Z').count())), [2, 1]);
    assert!(drawing.contains(">&lt;a&gt;</text>") && drawing.contains("stroke=\"#8a9bb0\""));
    refused("repair --to png --color-by size", table, 2, "\"size\"");
}
