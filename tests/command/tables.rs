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
        ("Latitude (°N),Longitude (°W)\n1,2\n", 2, "column 2…sign"),
        ("lat_error,lon_error,y,x\n0.1,0.2,48,9\n", 2, "--columns"),
        ("n\tlat\tlon\n\"Big\t1\t2\nb\t3\t4\nc 6\"\t5\t6\n", 1, "line 2…quote"),
        ("lat_rad,lon_rad\n1,2\n", 2, "--from"),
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
