//! `tests/cases.json` through the library and the command. The tests of the Python and JavaScript
//! packages hold theirs against the command's too.

use ratsphere::io::{Geometry, Reader};
use ratsphere::region::{Coordinates, DoubtCounts, Form, Operation, Repair, Rules};
use ratsphere::shape::ShapeLayer;
use serde_json::Value;

/// Each geometry of a file in doubles.
fn read(text: &[u8]) -> Vec<Coordinates> {
    let mut all = Vec::new();
    let keep = |feature: ratsphere::io::Feature| {
        all.push(feature.coordinates());
        Ok(())
    };
    Reader::new(text).for_each_feature(keep).unwrap();
    all
}

/// As the case has them, with latitudes that are not yet brought back to a pole.
fn given(geometries: &Value) -> Vec<Coordinates> {
    let mut all = read(geometries.to_string().as_bytes());
    for (feature, geometry) in all
        .iter_mut()
        .zip(geometries.as_array().unwrap())
        .filter(|pair| pair.1["type"] == "Polygon")
    {
        for (index, place) in feature.polygons[0][0].iter_mut().enumerate() {
            place.lat = geometry["coordinates"][0][index][1].as_f64().unwrap();
        }
    }
    all
}

fn by_library(
    case: &Value,
    rules: Rules,
    form: Form,
    doubts: &mut DoubtCounts,
) -> Vec<Coordinates> {
    let operation = match case["call"].as_str().unwrap() {
        "union" => Operation::Union,
        "intersection" => Operation::Intersection,
        "difference" => Operation::Difference,
        "xor" => Operation::Xor,
        _ => {
            let repair = |(row, mut feature): (usize, Coordinates)| {
                let repair = Repair::new(feature.clone(), rules, form).unwrap();
                assert!(
                    case["faults"].is_null()
                        || case["faults"][row] == Value::from_iter(repair.faults.names()),
                    "{case}"
                );
                doubts.add(row, repair.doubts);
                feature.polygons = repair.polygons();
                feature
            };
            return given(&case["a"]).into_iter().enumerate().map(repair).collect();
        }
    };
    let [first, second] = ["a", "b"].map(|side| {
        let mut layer = ShapeLayer::default();
        given(&case[side])
            .into_iter()
            .for_each(|feature| doubts.add(0, layer.add(feature, rules).unwrap()));
        layer
    });
    vec![first.overlay(&second, operation).unwrap().written(form)]
}

#[test]
fn the_library_and_the_command_give_one_answer() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases.json")).unwrap();
    for case in &cases {
        let (options, second) = (&case["options"], tempfile::NamedTempFile::new().unwrap());
        let (is_oriented, tolerance) = (options["oriented"] == true, options["tolerance"].as_f64());
        let mut arguments = match case["call"].as_str().unwrap() {
            "repair" => "repair".into(),
            call => format!("overlay {call} - {}", second.path().display()),
        };
        std::fs::write(&second, case["b"].to_string()).unwrap();
        arguments += if is_oriented { " --oriented --to wkt" } else { "" };
        arguments.extend(options["edges"].as_str().map(|edges| format!(" --edges {edges}")));
        arguments.extend(tolerance.map(|metres| format!(" --tolerance {metres}")));
        let rules = match options["edges"].as_str() {
            Some("flat") => Rules::default().flat_edges(tolerance.unwrap()),
            Some(_) => Rules::default().arc_edges(),
            None => Rules::default().oriented(is_oriented),
        };
        let (form, mut doubts) = (
            if is_oriented { Form::Sphere } else { Form::Map(tolerance.unwrap_or(10.0)) },
            DoubtCounts::default(),
        );
        let expected = by_library(case, rules, form, &mut doubts);
        let (output, messages) = super::both(&arguments, case["a"].to_string());
        let closed = Vec::from_iter(
            expected
                .iter()
                .map(|written| Geometry::from_coordinates(written).unwrap().coordinates()),
        );
        assert_eq!(read(&output), closed, "{}", case["name"]);

        let findings = Vec::from_iter(doubts.findings(expected.len()));
        assert_eq!(
            Value::from_iter(findings.iter().map(|found| found.doubt.name())),
            case["warnings"],
            "{}",
            case["name"]
        );
        let warnings = Vec::from_iter(messages.lines().filter(|line| line.starts_with("warning")));
        assert_eq!(warnings.len(), findings.len(), "{messages}");
        for (warning, finding) in warnings.into_iter().zip(findings) {
            // The reader counts latitudes, and not features.
            let words = if finding.doubt.name() == "beyond_pole" {
                "beyond a pole".into()
            } else {
                finding.to_string()
            };
            assert!(
                warning.contains(&words)
                    && warning.contains("; --") == finding.doubt.remedy().is_some(),
                "{warning}"
            );
        }
    }
    assert!(cases.len() >= 20);
}
