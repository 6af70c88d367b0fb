use crate::{both, gzipped, refused, text};

fn expected() -> String {
    text("snap --from geo", "48.775 -9.125\n-33.5 151.25\n")
}

#[test]
fn tables_as_people_save_them_give_the_same_points() {
    let expected = expected();
    for input in [
        "lat,lon\n48.775,-9.125\n-33.5,151.25",
        "\u{feff}Name,LONGITUDE,Latitude\r\nA,-9.125,48.775\r\n\r\n,,\r\nB,151.25,-33.5\r\n",
        "lat\tlng\r48.775\t-9.125\r-33.5\t151.25\r",
        "Lat and long of south coast towns, 2026\n\nName;Breite;Länge;\n\"A;a\";48,775;-9,125;\nB;-33,5;151,25;\n",
        "sep=|\nlat|long\n48.775|-9.125\n-33.5|151.25\n",
        "# a \"comment\n\"Lat (°)\",\"note\",\"Lon (°)\"\n\"48,775\",\"two\n# lines \"\"x\"\"\",\"-9,125\"\n# another\n-33.5,,151.25\n",
        "stop_id, stop_lon, stop_lat\n1, -9.125, +48.775\n2, 1.5125E2, \u{2212}33.5\n",
        "GPSLongitude,GPSLatitude,note\n-9.125,48.775,\"a\nb\"\n151.25,-33.5,\n",
        "lon1,lat1\n-9.125,48.775\n151.25,-33.5\n",
        "# lon lat\n# in degrees\n  -9.125   48.775\n151.25\t-33.5\n\x1a",
        "lat,lon\n48.775 N,9.125 W\nS33.5,151.25°e\n",
        "lat,lon\n48°46'30\"N,9°7′30″W\n-33:30,151 15 0 East\n",
        "lat lon\n48° 46.5' N 9d7m30s W\nS 33.5 E 151.25\n",
        "lat,lon\n'48.775,=\"-9.125\"\n\u{a0}-33.5,151.25\n",
    ] {
        assert_eq!(text("snap", input), expected, "{input}");
    }
    let clean = "name;Breite;Länge\nZürich;48°46'30\"N;9,125° W\nB;-33,5;151,25\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let latin1: Vec<u8> = clean.chars().map(|letter| letter as u8).collect();
    let marked = format!("\u{feff}{clean}");
    for bytes in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        gzipped(&latin1),
        latin1,
    ] {
        assert_eq!(text("snap", bytes), expected);
    }
}

#[test]
fn flags_pick_the_columns() {
    for (flags, input) in [
        ("--from geo --columns 3,4", "1,\"A, a\",48.775,-9.125,x\n2,B,-33.5,151.25,y\n"),
        ("--from lonlat --columns 1,3", "east,n,north\n-9.125,0,48.775\n151.25,0,-33.5\n"),
        ("--from geo --columns B,a", "a,b\n-9.125,48.775\n151.25,-33.5\n"),
        (
            "--columns end_lon,end_lat",
            "start_lat,start_lon,end_lat,end_lon\n0,0,48.775,-9.125\n0,0,-33.5,151.25\n",
        ),
        ("--from lonlat", "id,Y,X\n1,48.775,-9.125\n2,-33.5,151.25\n"),
        ("--from geo", "48,775 -9,125\n-33,5 151,25\n"),
        ("--from geo", "Places\n48.775, -9.125\n-33.5, 151.25\n"),
        ("--hash data", "id,lat,lon\n#1,48.775,-9.125\n#2,-33.5,151.25\n"),
        ("--hash comment", "id,lat,lon\n1,48.775,-9.125\n#2,0,0\n3,-33.5,151.25\n"),
    ] {
        assert_eq!(text(&format!("snap {flags}"), input), expected(), "{flags}");
    }
    assert_eq!(
        text("snap --strategy smallest --decimal comma", "x\ty\tz\n1,500\t2\t0\n"),
        "3/5 4/5 0\n"
    );
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused() {
    for (input, status, parts) in [
        ("lat,latitude,lon\n1,2,3\n", 2, "line 1…--columns"),
        ("a_lat,a_lon,b_lat,b_lon\n1,2,3,4\n", 2, "--columns"),
        ("x,y\n1,2\n", 2, "--from"),
        ("Latitude,N/S,Longitude,E/W\n33.5,S,70.6,W\n", 2, "column 2…--columns"),
        ("lat_deg,lat_min,lon_deg,lon_min\n33,30,70,36\n", 2, "column 2…part of an angle"),
        ("lat_error,lon_error,y,x\n0.1,0.2,48,9\n", 2, "--columns"),
        ("n;lat;lon\n\"Big;1;2\nb;3;4\nc 6\";5;6\n", 1, "line 2…quote"),
        ("id,lat,lon\n#1,2,3\n", 2, "line 2…--hash"),
        ("x\ty\tz\n1,500\t2\t0\n", 1, "line 2…--decimal"),
        ("x;y;z\n1,5;2.000;0\n", 1, "line 2…--decimal"),
        ("lat,lon\n48,775,9,125\n", 1, "line 2…expected 2 columns, found 4"),
        ("lat,lon\n1,\n", 1, "line 2…empty"),
        ("lat,lon\n9 E,48 N\n", 1, "line 2…swapped"),
        ("lat,lon\n-9 S,48\n", 1, "line 2…minus sign"),
        ("lat,lon\n48°61',9\n", 1, "line 2"),
        ("lat,lon\n48.5°10',9\n", 1, "line 2"),
        ("1,2\nlat,lon\n3,4\n", 1, "line 1…above the header"),
        ("n,lat,lon\n\"a\nb\",1,2\nc,3,x\n", 1, "line 4"),
        ("n,lat,lon\n\"a,1,2\nb,3,4\n", 1, "line 2…quote"),
        ("n,lat,lon\n\"a,1,2\nb,3,4\n\"c\",5,6\n", 1, "line 2…quote"),
        ("lat,lon\n1,\x1b[2J\n", 1, "`\u{fffd}[2J`"),
        ("PK\x03\x04", 1, "CSV"),
    ] {
        refused("snap", input, status, parts);
    }
    refused("snap --from geo --columns 1,5", "1,2\n", 2, "no column 5");
    refused("snap --from geo --columns lon,lat", "lat,lon\n1,2\n", 2, "other order");
    refused("snap --from geo", "7".repeat(65 << 20), 1, "line 1…64 MiB");
}

#[test]
fn invalid_rows_can_be_skipped_and_are_counted() {
    let (output, messages) =
        both("snap --skip-invalid", "lat,lon\n99,0\n48.775,-9.125\n\\N,\\N\n1,2,3\n-33.5,151.25\n");
    assert_eq!(output, expected().as_bytes());
    assert!(messages.contains("skipped 3 invalid rows; the first is line 2"), "{messages}");
}

#[test]
fn guesses_totals_and_empty_files_draw_a_warning() {
    assert!(both("snap", "X,Y,Z\n9.2,48.8,245\n").1.contains("--from lonlat"));
    assert!(both("snap", "stop_lat,stop_lon\n1,2\n").1.contains("`stop_lat` as latitude"));
    assert!(
        both("snap", "name,lat,lon\nA,1,2\nB,3,4\nTotal,4,6\n").1.contains("looks like a total")
    );
    assert_eq!(both("snap", "name,lat,lon\nTotal,1,2\nB,3,4\n").1, "");
    assert!(both("snap", "name,lat,lon\n").1.contains("no points"));
}

#[test]
fn quoted_line_ends_survive_every_chunk_boundary() {
    let input =
        format!("note,lat,lon\n{}", format!("\"{}\",90,0\r\n", "1,2\r\n".repeat(9)).repeat(9000));
    assert_eq!(text("snap", &input), "0 0 1\n".repeat(9000));
    refused("snap", input + "x,y,z", 1, "line 90002:");
}

#[test]
fn csv_keeps_the_other_columns_and_defuses_formulas() {
    let input = "name;lat;lon;@note\n\"a \"\"b\"\"\";-90;0,0;=1+1\n#2 ;90;0;-2+3\n";
    let output = text("snap --to csv --strategy smallest --hash data", input);
    let expected = "name,lat,lon,'@note,exact_x,exact_y,exact_z,exact_denominator\n\
                    \"a \"\"b\"\"\",-90,\"0,0\",'=1+1,0,0,-1,1\n\"#2 \",90,0,'-2+3,0,0,1,1\n";
    assert_eq!(output, expected);
    assert_eq!(text("snap --to csv", output), expected);
}

#[test]
fn a_row_that_starts_with_a_hash_may_have_quoted_line_ends() {
    let row = "#1 Cafe,\"12 Main St\nSpringfield, IL\",90,0\n";
    let input = format!("name,address,lat,lon\n{}# a,\"comment\nB,x,0,0\n", row.repeat(9000));
    let output = text("snap --to csv --strategy smallest --hash data", &input);
    let kept = "\"#1 Cafe\",\"12 Main St\nSpringfield, IL\",90,0,0,0,1,1\n".repeat(9000);
    assert!(output.split_once('\n').unwrap().1 == kept + "B,x,0,0,1,0,0,1\n");
    assert_eq!(text("snap --hash comment", &input), "1 0 0\n");
    refused("snap", &input, 2, "line 2…--hash");
}

#[test]
fn tab_separated_rows_need_no_quoting() {
    for names in
        [["\"a", "b"], ["a", "\"b"], ["\"Big", "6\""], ["\"a\" b", "\"c"], ["\"a\tb\"", "\"c\nd\""]]
    {
        let rows = format!("1\t{}\t48.775\t-9.125\n2\t{}\t-33.5\t151.25\n", names[0], names[1]);
        assert_eq!(
            both("snap --from geo --columns 3,4", &rows),
            (expected().into(), "".into()),
            "{rows}"
        );
        assert!(
            text("snap", format!("id\tname\tlat\tlon\n{}", rows.repeat(6000)))
                == expected().repeat(6000)
        );
    }
    assert!(
        text("snap --to csv", "n\tlat\tlon\n\"Big\" Town\t1\t2\n")
            .contains("\n\"\"\"Big\"\" Town\",1,2,")
    );
    let noted = "lat\tlon\tnote\n48.775\t-9.125\t\"two\nlines\"\n-33.5\t151.25\t\n";
    assert_eq!(text("snap", noted), expected());
}

#[test]
fn a_bad_first_row_never_passes_for_a_title() {
    for first in ["A 48.5;9.5", "A,NA,NA", "A,x,48.5,9.5", "\"A,48.5,9.5", "A,,48,9"] {
        refused("snap --from geo --columns 2,3", format!("{first}\nB,1,2\nC,3,4\n"), 1, "line 1");
    }
}

#[test]
fn free_text_after_the_coordinates_does_not_count() {
    for (first, second) in [
        ("NORTH FIELD", "HARBOUR"),
        ("PORT", "W PALM \"BEACH"),
        ("A", "12 MILE CREEK"),
        ("A B", ""),
    ] {
        let rows =
            format!("X1  48.775  -9.125  10.1  {first}\nX2  -33.5  151.25  19.2  {second}\n");
        assert_eq!(text("snap --from geo --columns 2,3", &rows), expected(), "{rows}");
    }
    assert_eq!(
        text("snap", "lat lon name\n48.775 -9.125 Old Town Hall\n-33.5 151.25 Quay\n"),
        expected()
    );
    assert_eq!(
        text("snap --from geo --columns 1,2", "48.775,-9.125,a\n-33.5,151.25,b, c\n"),
        expected()
    );
    let kept = text("snap --from geo --columns 1,2 --to csv", "1 2 OLD TOWN HALL\n3 4 QUAY\n");
    assert!(kept.contains("\n1,2,OLD TOWN HALL,") && kept.contains("\n3,4,QUAY,"), "{kept}");
    // Text before the coordinates, or a missing cell, would shift them.
    for second in ["ROUTE 66 40.1 -74.2 7.5 END", "40.1 -74.2 7.5 END"] {
        refused(
            "snap --from geo --columns 2,3",
            format!("A 1.5 2.5 3.5 X\n{second}\n"),
            1,
            "line 2…columns",
        );
    }
    refused("snap --from geo --columns 1,2", "48,9,x\n48,775,9,125,x\n", 1, "line 2…columns");
}

#[test]
fn wkt_gives_the_points_and_segments_of_the_same_geojson() {
    let json = r#"{"type":"Point","coordinates":[9.5,48.5]} {"type":"Polygon","coordinates":[[[0,0],[2,0],[2,2]]]}"#;
    let (point, polygon) = ("POINT (9.5 48.5)", "POLYGON ((0 0, 2 0, 2 2, 0 0))");
    for (flags, input) in [
        ("", format!("{point}\n\n# a comment\n{polygon}")),
        ("", format!("SRID=4326;{point}\r\nSRID=4326;{polygon}\r\n")),
        ("", format!("geometry\n\"{point}\"\n\"{polygon}\"\n")),
        ("", format!("name,shape,n\nPoint (North),,0\nA,{point},1\nB,\"{polygon}\",2\n")),
        ("", format!("1\t{point}\n2\t{polygon}\n")),
        ("", format!("id;WKT\n{}1;{point}\n2;{polygon}\n", "0;\n".repeat(50))),
        (
            "--columns b",
            format!("a|b|lat|lon\nPOINT (7 7)|{point}|1|1\nPOINT EMPTY|{polygon}|2|2\n"),
        ),
    ] {
        assert_eq!(
            text(&format!("triangulate {flags}"), &input),
            text("triangulate", json),
            "{input}"
        );
    }
    let kept = text(
        "snap --to csv --strategy smallest",
        "n,wkt\nA,POINT (0 90)\nB,\"LINESTRING (0 0, 90 0)\"\n",
    );
    assert!(kept.ends_with("\nA,POINT (0 90),0,0,1,1\nB,,1,0,0,1\nB,,0,1,0,1\n"), "{kept}");
    refused("snap", "a,b\nPOINT (1 2),POINT (3 4)\n", 2, "line 2…--columns");
}

#[test]
fn fill_values_and_overshot_poles_are_counted() {
    let (output, messages) = both("snap", "lat,lon\n0,720\n0,-999\n90.000000001,9.96921e36\n");
    assert_eq!(output, text("snap --from geo", "0 0\n0 81\n90 0\n").as_bytes());
    assert!(
        messages.contains("2 longitudes beyond ±720°") && messages.contains("the first is line 3")
    );
    assert!(messages.contains("1 latitude within"), "{messages}");
    refused("snap", "lat,lon\n1,2\n,\n3,\n", 1, "line 4…empty…--skip-invalid");
}

#[test]
fn csv_keeps_a_byte_order_mark() {
    let table = "name,lat,lon\nZürich,47,8\n";
    let plain = text("snap --to csv", table);
    let utf16: Vec<u8> = table.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [format!("\u{feff}{table}").into_bytes(), utf16] {
        assert_eq!(text("snap --to csv", input), format!("\u{feff}{plain}"));
    }
    assert!(plain.starts_with("name,"));
}

#[test]
fn a_row_is_refused_at_the_first_column_past_the_limit() {
    for delimiter in [" ", ","] {
        let wide = format!("1{delimiter}").repeat(140_000);
        refused("snap --from cartesian", &wide, 1, "line 1…131072 columns");
        refused(
            "snap --from cartesian",
            format!("1{delimiter}1\n{wide}"),
            1,
            "line 2…131072 columns",
        );
    }
    let long = format!("note,lat,lon\n{},90,0\n", "a b ".repeat(140_000));
    assert_eq!(text("snap", long), "0 0 1\n");
}
