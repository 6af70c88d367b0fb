use crate::{counts, refused, text};
use serde_json::Value;

#[test]
fn every_geometry_type_gives_its_points_and_segments() {
    let square = "[[0,0],[2,0,99],[2,2],[0,2],[0,0]]";
    for (kind, coordinates, vertices, constraints) in [
        ("Point", "[1,2,3]".into(), 1, 0),
        ("Point", "[]".into(), 0, 0),
        ("MultiPoint", square.into(), 4, 0),
        ("LineString", "[[0,0],[2,0],[2,2]]".into(), 3, 2),
        ("MultiLineString", "[[[0,0],[2,2]],[],[[2,0],[0,2]]]".into(), 5, 4),
        ("Polygon", format!("[{square},[[0.5,0.5],[1,1.5],[1.5,0.5]]]"), 7, 7),
        ("MultiPolygon", format!("[[{square}],[[[5,5],[6,5],[6,6],[5,5]]]]"), 7, 7),
    ] {
        let bare = format!(r#"{{"coordinates":{coordinates},"type":"{kind}"}}"#);
        let feature = format!(
            r#"{{"type":"Feature","properties":{{"coordinates":[9,9]}},"geometry":{bare}}}"#
        );
        let empty = r#"{"geometry":null,"type":"Feature"}"#;
        let mesh = text("triangulate", &bare);
        assert_eq!([counts(&mesh)[0], counts(&mesh)[2]], [vertices, constraints], "{bare}");
        for wrapped in [
            format!(
                r#"{{"features":[{empty},{feature}],"type":"FeatureCollection","crs":{{"properties":{{"name":"EPSG:4326"}}}}}}"#
            ),
            format!("\u{feff}{feature}\r\n{empty}\n"),
            format!("\x1e{empty}\n\x1e{feature}\n"),
            format!(
                r#"{{"type":"GeometryCollection","geometries":[{bare}],"geometry":{{"foreign":1}}}}"#
            ),
        ] {
            assert_eq!(text("triangulate", &wrapped), mesh, "{wrapped}");
        }
    }
}

#[test]
fn numbers_keep_their_exact_value() {
    let point = r#"{"type":"Point","coordinates":[1e-1,48.77580000000000000000001]}"#;
    assert_eq!(
        text("snap -e 113", point),
        text("snap -e 113 --from geo", "48.77580000000000000000001 1/10")
    );
}

#[test]
fn exact_integers_count_only_while_the_position_matches() {
    let stored = text("snap --from rational --to geojson", "0 3/5 4/5\n0 0 1\n3/5 0 4/5\n");
    let (output, warning) = crate::both("snap", stored.replace("[0,90]", "[0,0]"));
    assert_eq!(output, b"0 3/5 4/5\n1 0 0\n3/5 0 4/5\n");
    assert!(warning.contains("1 features"), "{warning}");
}

#[test]
fn what_is_not_geojson_is_refused() {
    for (input, parts) in [
        (
            r#"{"type":"Point","coordinates":[1000,2000],"crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::3857"}}}"#,
            "EPSG::3857",
        ),
        (
            r#"{"features":[{"type":"Point","coordinates":[1,2000]}],"crs":{"properties":{"code":25832}}}"#,
            "25832",
        ),
        ("{\"type\":\"Point\",\n\"coordinates\":[10,100]}", "line 2…longitude first"),
        ("{\"type\":\"Point\",\n\n\"coordinates\":[10,1", "line 3…cut off"),
        (r#"{"type":"Point","coordinates":[10]}"#, "longitude and a latitude"),
        (r#"{"type":"Point","coordinates":["1","2"]}"#, "String"),
        (r#"{"type":"Point","coordinates":[[1,2]]}"#, "1 arrays deep"),
        (r#"{"type":"MultiPoint","coordinates":[[1,2],[[3,4]]]}"#, "nested alike"),
        (r#"{"type":"Point","coordinates":[1,2],"coordinates":[3,4]}"#, "second"),
        (r#"{"type":"LineString","coordinates":[[0,0],[180,0]]}"#, "line 1…opposite"),
        (r#"{"type":"Topology"}"#, "Topology"),
        (r#"{"type":"Feature"}"#, "geometry"),
        (r#"{"lat":1,"lon":2}"#, "not GeoJSON"),
        (&format!(r#"{{"coordinates":{}"#, "[".repeat(100_000)), "128"),
    ] {
        refused("triangulate", input, 1, parts);
    }
}

/// The area on the unit sphere of a ring whose sides are straight in longitude and latitude.
fn area(ring: &Value) -> f64 {
    let radians = |position: &Value| [0, 1].map(|i| position[i].as_f64().unwrap().to_radians());
    let positions: Vec<[f64; 2]> = ring.as_array().unwrap().iter().map(radians).collect();
    assert!(positions.len() >= 4 && positions.first() == positions.last());
    assert!(
        positions.iter().all(|[lon, lat]| lon.abs() <= std::f64::consts::PI
            && lat.abs() <= std::f64::consts::FRAC_PI_2)
    );
    positions
        .windows(2)
        .map(|pair| (pair[0][0] - pair[1][0]) * (pair[0][1].midpoint(pair[1][1])).sin())
        .sum()
}

#[test]
fn faces_are_drawn_where_they_are_across_the_antimeridian_and_the_poles() {
    let grid: String = (-2..=2)
        .flat_map(|lat| (-4..=4).map(move |lon| format!("{} {}\n", 45 * lat, 45 * lon)))
        .collect();
    let over_poles = "60 0\n60 180\n20 90\n20 -90\n-50 30\n-50 -150\n-10 120\n-10 -60\n";
    let beside_pole = "89.9999999 17\n-89.9999999 180\n0 60\n10 -60\n0 179.9999999\n";
    for input in [&grid, over_poles, beside_pole, &text("generate --count 30", "")] {
        let json: Value =
            serde_json::from_str(&text("triangulate --from geo --to geojson", input)).unwrap();
        let of_kind = |kind: &'static str| {
            json["features"]
                .as_array()
                .unwrap()
                .iter()
                .filter(move |f| f["properties"]["kind"] == kind)
        };
        let integers = |vertex: &Value| {
            [0, 1, 2, 3].map(|i| {
                vertex["properties"]["homogeneous"][i].as_str().unwrap().parse::<f64>().unwrap()
            })
        };
        let points: Vec<[f64; 3]> =
            of_kind("vertex").map(integers).map(|[x, y, z, m]| [x / m, y / m, z / m]).collect();
        assert_eq!(of_kind("face").count(), 2 * points.len() - 4);
        for face in of_kind("face") {
            let coordinates = &face["geometry"]["coordinates"];
            let polygons = if face["geometry"]["type"] == "Polygon" {
                std::slice::from_ref(coordinates)
            } else {
                coordinates.as_array().unwrap()
            };
            let [a, b, c] = [0, 1, 2]
                .map(|i| points[face["properties"]["vertices"][i].as_u64().unwrap() as usize]);
            let dot = |u: [f64; 3], v: [f64; 3]| (0..3).map(|i| u[i] * v[i]).sum::<f64>();
            let volume = dot(
                a,
                [0, 1, 2]
                    .map(|i| b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
            );
            let expected = 2.0 * volume.atan2(1.0 + dot(a, b) + dot(b, c) + dot(c, a));
            assert!(
                (polygons.iter().map(|polygon| area(&polygon[0])).sum::<f64>() - expected).abs()
                    < 1e-3,
                "{face}"
            );
        }
    }
    let json: Value =
        serde_json::from_str(&text("triangulate --to geojson", "2\n1\n0 179.5\n0 -179.5\n0 1\n"))
            .unwrap();
    let lines = &json["features"][0]["geometry"]["coordinates"];
    assert_eq!(
        [&lines[0][1], &lines[1][0]],
        [&serde_json::json!([180, 0]), &serde_json::json!([-180, 0])]
    );
}

#[test]
fn member_order_never_matters() {
    let exact = r#""properties":{"homogeneous":["3","0","4","5"]}"#;
    let geometry =
        r#""geometry":{"coordinates":[0,53.13010235415598],"geometries":7,"type":"Point"}"#;
    let foreign =
        r#""coordinates":["x"],"features":[{"type":"Point","coordinates":[1,2]},5],"elements":[]"#;
    let mut members = [exact, geometry, foreign, r#""type":"Feature""#];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..24 {
        rng.shuffle(&mut members);
        let feature = format!("{{{}}}", members.join(","));
        assert_eq!(crate::both("snap", &feature), (b"3/5 0 4/5\n".into(), "".into()), "{feature}");
    }
}

#[test]
fn unused_properties_cannot_stop_a_run() {
    let deep = "[".repeat(1000) + &"]".repeat(1000);
    let long = format!("[{0},{0}]", format_args!("\"{}\"", "x".repeat(33 << 20)));
    let odd = [
        &b"NaN"[..],
        b"[-Infinity,1e999999]",
        b"\"\\ud83d\"",
        b"\"C:\\dir\t\n\xfc\"",
        deep.as_bytes(),
        long.as_bytes(),
    ];
    for value in odd {
        let feature = [
            br#"{"type":"Feature","properties":{"\udc00":"#,
            value,
            br#"},"geometry":{"type":"Point","coordinates":[0,90]}}"#,
        ];
        assert_eq!(text("snap", feature.concat()), "0 0 1\n");
    }
}

#[test]
fn an_invalid_feature_is_named_and_can_be_skipped() {
    let feature = |id: &str, geometry: &str| {
        format!(r#"{{"type":"Feature","geometry":{geometry},"id":{id}}}"#)
    };
    let pole = feature("1", r#"{"type":"Point","coordinates":[0,90]}"#);
    for (geometry, value) in [
        (r#"{"type":"LineString","coordinates":[[1,1],[2,255]]}"#, "`2 255`"),
        (r#"{"type":"Point","coordinates":[NaN,1]}"#, "`NaN`"),
        (r#"{"type":"Point","coordinates":[null,1]}"#, "`null`"),
        (r#"{"coordinates":[1,1],"type":"Circle"}"#, "`Circle`"),
        ("[]", "Array"),
    ] {
        let bad = feature("\"b\"", geometry);
        let input = format!(r#"{{"type":"FeatureCollection","features":[{pole},{bad},{pole}]}}"#);
        refused("snap", &input, 1, &format!("line 1, feature 2: …{value}…id is `b`"));
        let (output, warning) = crate::both("snap --skip-invalid", &input);
        assert!(
            output == b"0 0 1\n0 0 1\n" && warning.contains("skipped 1 invalid feature;"),
            "{warning}"
        );
    }
    for (input, parts) in [
        (r#"{"type":"Point","coordinates":[1,2],}"#, "expected a name in double quotes, found `}`"),
        ("{\"a\":[1,\r\n2,]}", "line 2…expected a value"),
        ("{\"a\":1 // b\n}", "expected a comma"),
        (r#"{"type":"Point","coordinates":[01,2]}"#, "malformed"),
    ] {
        refused("snap --skip-invalid", input, 1, parts);
    }
}

#[test]
fn only_systems_in_degrees_from_greenwich_are_accepted() {
    let point = |name: &str| {
        format!(
            r#"{{"type":"Point","coordinates":[0,90],"crs":{{"properties":{{"name":"{name}"}}}}}}"#
        )
    };
    for name in [
        "EPSG:4267",
        "urn:ogc:def:crs:EPSG::4230",
        "OGC:CRS27",
        "http://www.opengis.net/def/crs/EPSG/0/6318",
    ] {
        assert_eq!(text("snap", point(name)), "0 0 1\n");
    }
    // Grads from Paris, geocentric, and projected.
    for name in ["EPSG:4807", "EPSG:4978", "EPSG:4087"] {
        refused("snap", point(name), 1, name);
    }
}

#[test]
fn flat_edges_follow_a_parallel_that_an_arc_would_skip() {
    let json = r#"{"type":"LineString","coordinates":[[-180,23.4],[180,23.4]]}"#;
    let (mesh, warning) = crate::both("triangulate", json);
    assert!(
        counts(str::from_utf8(&mesh).unwrap()) == [1, 0, 0] && warning.contains("--edges flat")
    );
    assert_eq!(crate::both("triangulate", json.replace("23.4", "-90")).1, "");
    // An arc over Δλ strays by R · Δλ² · sin φ · cos φ / 8: 700 m for 128 pieces, and 2,800 m for 64.
    for input in [json, "LINESTRING (180 23.4, -180 23.4)", "2\n1\n23.4 0\n23.4 360\n0 1\n"] {
        let (mesh, warning) = crate::both("triangulate --edges flat --tolerance 1000", input);
        let counts = counts(str::from_utf8(&mesh).unwrap());
        assert_eq!((counts[0], counts[2], &*warning), (128, 128, ""));
        let places = text("snap --to geo", mesh);
        assert!(
            places
                .lines()
                .all(|place| (place.split(' ').next().unwrap().parse::<f64>().unwrap() - 23.4)
                    .abs()
                    < 1e-7)
        );
    }
    let border = "LINESTRING (10 50, 70 20)\n";
    assert_eq!(
        counts(&text("triangulate --edges flat", border)),
        counts(&text("triangulate --edges flat", format!("{border}LINESTRING (70 20, 10 50)")))
    );
    refused("triangulate --edges flat", "LINESTRING (0 1, 1e30 1)", 1, "line 1…720°");
    refused("triangulate --edges flat", "2\n1\n1 0 0\n0 1 0\n0 1\n", 2, "degrees");
    refused("triangulate --tolerance 5", json, 2, "--edges flat");
    refused("triangulate --edges flat --tolerance 0", json, 2, "at least");
}
