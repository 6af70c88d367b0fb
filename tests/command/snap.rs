use crate::oracle::{Aim, parse, ratio, reduced};
use crate::{both, command, gzipped, refused, text};
use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;
use std::io::Read;

fn decimal(text: &str) -> BigRational {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    ratio(mantissa.replace('.', "").parse::<BigInt>().unwrap(), 1)
        * ratio(10, 1).pow(exponent.parse::<i32>().unwrap() - places)
}

#[test]
fn text_is_snapped_at_its_exact_value() {
    for (kind, dimension, e) in [
        ("geo", 3, 31),
        ("geo", 3, 113),
        ("lonlat", 3, 8),
        ("spherical", 3, 31),
        ("cartesian", 3, 23),
        ("cartesian", 10, 53),
    ] {
        let form = if kind == "cartesian" { "cartesian" } else { "geo" };
        let mut input =
            text(&format!("generate --count 40 --dimension {dimension} --to {form}"), "");
        if kind == "lonlat" {
            input = input
                .lines()
                .map(|line| line.split(' ').rev().collect::<Vec<_>>().join(" ") + "\n")
                .collect();
        }
        let output = text(&format!("snap --from {kind} -e {e} --to homogeneous"), &input);
        assert_eq!(output.lines().count(), 40);
        for (line, point) in input.lines().zip(output.lines()) {
            let values: Vec<_> = line.split(' ').map(decimal).collect();
            let aim = match kind {
                "geo" => Aim::degrees(&values[0], &values[1]),
                "lonlat" => Aim::degrees(&values[1], &values[0]),
                "spherical" => Aim::spherical(&values[0], &values[1]),
                _ => Aim::cartesian(&values),
            };
            assert_eq!(reduced(&parse(point)), aim.fixed_point(e), "{line}");
        }
    }
}

#[test]
fn each_output_form_is_as_documented() {
    for (form, expected) in [
        ("rational", "3/5 -4/5 0\n"),
        ("split", "3 5 -4 5 0 1\n"),
        ("homogeneous", "3 -4 0 5\n"),
        ("float", "0.6 -0.8 0\n"),
        ("geo", "0 -53.13010235415599\n"),
        ("lonlat", "-53.13010235415599 0\n"),
        ("spherical", "1.5707963267948966 -0.9272952180016123\n"),
        (
            "csv",
            "column_1,column_2,column_3,exact_x,exact_y,exact_z,exact_denominator\n6,-8,0,3,-4,0,5\n",
        ),
    ] {
        assert_eq!(
            text(&format!("snap --from cartesian --strategy smallest --to {form}"), "6 -8 0"),
            expected
        );
    }
    let json: serde_json::Value =
        serde_json::from_str(&text("snap --from rational --to geojson", "0 0 1\n0 1 0\n")).unwrap();
    assert_eq!(
        json["features"][1]["properties"]["homogeneous"],
        serde_json::json!(["0", "1", "0", "1"])
    );
    assert_eq!(json["features"][1]["geometry"]["coordinates"], serde_json::json!([90, 0]));
}

#[test]
fn exact_forms_read_back_unmoved() {
    let input = text("generate --count 30", "") + "35.264389682754654 45\n45 0\n";
    for flags in ["-e 31", "-e 100", "--strategy cf", "--max-bits 31", "--ellipsoid wgs84"] {
        let ellipsoid = if flags.contains("wgs84") { flags } else { "" };
        let expected = text(&format!("snap --from geo {flags}"), &input);
        for form in ["rational", "split", "homogeneous", "bin", "csv", "geojson"]
            .into_iter()
            .filter(|form| *form != "geojson" || ellipsoid.is_empty())
        {
            let (stored, from) = (
                both(&format!("snap --from geo {flags} --to {form}"), &input).0,
                format!("--from {form} {ellipsoid}"),
            );
            assert_eq!(text(&format!("snap {from}"), gzipped(&stored)), expected, "{flags} {form}");
            assert!(text(&format!("check {from}"), &stored).starts_with("ok: 32 points"));
        }
    }
    let size = |flags: &str| both(&format!("snap --from geo --to bin {flags}"), &input).0.len();
    assert_eq!([size(""), size("--max-bits 31")], [32 + 32 * 32, 32 + 32 * 16]);
}

#[test]
fn threads_change_neither_order_nor_line_numbers() {
    let input = text("generate --count 30000 --seed 3", "");
    let output = text("snap --from geo --to geo --threads 4", &input);
    assert_eq!(output, text("snap --from geo --to geo --threads 1", input.replace('\n', "\r\n")));
    let first = |line: &str| line.split(' ').next().unwrap().parse::<f64>().unwrap();
    assert!(
        output.lines().count() == 30000
            && input.lines().zip(output.lines()).all(|(a, b)| (first(a) - first(b)).abs() < 1e-7)
    );
    refused("snap --from geo --threads 4", format!("{input}x 1\n{input}y 2\n"), 1, "line 30001:");
}

#[test]
fn generate_is_uniform_and_seeded() {
    assert_ne!(text("generate --count 3 --seed 1", ""), text("generate --count 3 --seed 2", ""));
    for dimension in [2, 3, 5] {
        let output =
            text(&format!("generate --count 8000 --dimension {dimension} --to cartesian"), "");
        let points: Vec<Vec<f64>> = output
            .lines()
            .map(|line| line.split(' ').map(|x| x.parse().unwrap()).collect())
            .collect();
        let d = f64::from(dimension);
        for (axis, (power, expected)) in (0..dimension as usize)
            .flat_map(|i| [(1, 0.0), (2, 1.0 / d), (4, 3.0 / d / (d + 2.0))].map(|m| (i, m)))
        {
            assert!(
                (points.iter().map(|point| point[axis].powi(power)).sum::<f64>() / 8000.0
                    - expected)
                    .abs()
                    < 0.025
            );
        }
    }
}

#[test]
fn stats_and_warnings_go_to_standard_error() {
    // (1, 1) snaps to the chart point 7/16, which is 2·atan(7/16) − π/4 = 0.039423 rad away.
    let (output, stats) = both("snap --from cartesian -e 4 --stats", "1 1\n1 0\n");
    assert_eq!(output, b"207/305 224/305\n1 0\n");
    for part in [
        "points            2",
        "1.97e-2",
        "3.94e-2 (2.51e5 m on Earth)",
        "mean 5.00, most 9",
        "points/s",
    ] {
        assert!(stats.contains(part), "{stats}");
    }
    assert!(
        both("snap --from cartesian -e 113 --strategy smallest", "6e-34 8e-34 1")
            .1
            .contains("within twice")
    );
    assert_eq!(text("snap --from cartesian --epsilon 0.0625", "1 1"), "207/305 224/305\n");
    assert_eq!(
        text("snap --from cartesian --ellipsoid 3,2,1 --strategy auto", "90 80 -120"),
        "9/13 8/13 -12/13\n"
    );
}

#[test]
fn bad_input_names_its_line_and_cause() {
    for (kind, input, parts) in [
        ("cartesian", "1 2 3\n0 0 0\n", "standard input, line 2…zero vector"),
        ("cartesian", "1 nan 3\n", "line 1…NaN"),
        ("cartesian", "inf 2\n1 2\n", "line 1…infinite"),
        ("cartesian", "1 2 3\n\n1 2\n", "line 3…expected 3 columns, found 2"),
        ("cartesian", "1/0 1\n", "line 1…denominator"),
        ("cartesian", "1e999999999 1\n", "line 1…exponent"),
        ("cartesian", "7\n", "line 1…at least 2"),
        ("geo", "1 2\n90.0010000000000000000000001 0\n", "line 2…swapped"),
        ("geo", "1 2 3\n", "line 1…--columns"),
        ("geo", "1 2x\n3 4\n", "line 1…`2x`"),
        ("geo", "north east\n", "line 1…`north`"),
        ("rational", "3/5 3/5\n", "line 1…not exactly on"),
        ("homogeneous", "0 0 0 0\n", "line 1…denominator"),
        ("split", "1 1 0 0\n", "line 1…denominator"),
        ("homogeneous", "0.6 0.8 1\n", "line 1…integers"),
    ] {
        refused(&format!("snap --from {kind}"), input, 1, parts);
    }
    let stored = both("snap --from geo --to bin", "1 2\n3 4\n").0;
    (1..stored.len())
        .step_by(3)
        .chain([32, 64])
        .for_each(|length| refused("snap", &stored[..length], 1, "cut off"));
    refused("snap", [&stored[..], &[0]].concat(), 1, "goes on");
    refused("snap", [&stored[..70], &[7], &stored[71..]].concat(), 1, "record 2…not exactly on");
    refused("snap", &gzipped(&stored)[..40], 1, "cut off");
    refused("snap missing.txt", "", 1, "missing.txt");
    refused("check", "", 1, "no points");
}

#[test]
fn bad_usage_exits_with_2() {
    for (arguments, parts) in [
        ("snap", "--from"),
        ("snap --from geo -e 3", "4 to 4096"),
        ("snap --from geo -e 31 --epsilon 1", "cannot be used"),
        ("snap --from geo --epsilon -1", "positive"),
        ("snap --from cartesian --strategy jp", "fx, cf, lll, search, smallest"),
        ("snap --from geo --strategy search -e 60", "smallest"),
        ("snap --from geo --max-bits 20 --strategy fx", "implies"),
        ("snap --from geo --ellipsoid 1,2,3", "semi-axes are equal"),
        ("snap --from geo --ellipsoid 1,1,0", "positive"),
        ("snap --from cartesian --to geo", "3 dimensions"),
        ("snap --from geo --tag highway", "OpenStreetMap"),
        ("check --from geo", "exact"),
        ("generate --count 1 --dimension 4 --to geo", "3 dimensions"),
        ("triangulate --from geo --zoom 2", "svg and png"),
    ] {
        refused(arguments, "1 2\n", 2, parts);
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut generate = command("generate --count 1000000000").spawn().unwrap();
    let mut snap =
        command("snap --from geo").stdin(generate.stdout.take().unwrap()).spawn().unwrap();
    snap.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    for output in [snap, generate].map(|child| child.wait_with_output().unwrap()) {
        assert!(output.status.success() && output.stderr.is_empty());
    }
}
