//! `ratsphere mesh`.

use crate::{both, counts, refused, text};

const FRAME: &str = "POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0), (5 5, 12 5, 12 12, 5 12, 5 5))";

/// The first number after a label of the statistics.
fn figure(messages: &str, label: &str) -> f64 {
    let line = messages.lines().find_map(|line| line.strip_prefix(label)).unwrap();
    line.split_whitespace().next().unwrap().trim_end_matches('°').parse().unwrap()
}

#[test]
fn the_sphere_is_valid_and_the_same_on_any_threads() {
    let (mesh, messages) = both("mesh --spacing 900km --optimize --stats --threads 1", "");
    assert_eq!(mesh, both("mesh --spacing 900000 --optimize --threads 3", "").0);
    both("check", &mesh);
    let counts = counts(std::str::from_utf8(&mesh).unwrap());
    assert!((counts[0] as f64 / 727.0 - 1.0).abs() < 0.1 && counts[1] == 2 * counts[0] - 4);
    assert!(figure(&messages, "angles") > 38.0 && figure(&messages, "shortest edge") > 450e3);
}

#[test]
fn only_the_exact_form_has_faces_outside_the_region() {
    let (mesh, messages) = both("mesh - --spacing 2deg --stats", FRAME);
    let faces = figure(&messages, "faces") as usize;
    both("check", &mesh);
    assert!(counts(std::str::from_utf8(&mesh).unwrap())[1] > faces);
    assert!(messages.contains(&format!("the first {faces} of")));
    let written = |form: &str| text(&format!("mesh - --spacing 2deg --to {form}"), FRAME);
    assert_eq!(written("obj").matches("\nf ").count(), faces);
    assert_eq!(written("geojson").matches("\"face\"").count(), faces);
    assert!(written("ply").contains(&format!("element face {faces}\n")));
    let edges = figure(&messages, "vertices") as usize + faces;
    assert_eq!(written("graph").lines().nth(1), Some(&*edges.to_string()));
    let gmsh = written("msh");
    assert!(gmsh.contains("1 2 \"boundary_1\"\n") && gmsh.contains(&format!("\n2 1 2 {faces}\n")));
    assert!(written("svg").contains("<path"));
}

#[test]
fn files_give_the_spacing_the_coast_and_what_to_keep() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, content: &str| {
        std::fs::write(folder.path().join(name), content).unwrap();
        folder.path().join(name).display().to_string()
    };
    let header = "ncols 1\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -9\n";
    let raster = file("spacing.asc", &format!("{header}100000\n300000\n"));
    let obj = text(&format!("mesh - --spacing-raster {raster} --to obj"), FRAME);
    let heights = obj
        .lines()
        .filter_map(|line| line.strip_prefix("v ")?.rsplit(' ').next()?.parse::<f64>().ok());
    let (north, south): (Vec<f64>, _) = heights.partition(|&z| z > 10_f64.to_radians().sin());
    assert!(north.len() > 3 * south.len());
    let masked = file("masked.asc", &format!("{header}100000\n-9\n"));
    refused(&format!("mesh --spacing-raster {masked}"), "", 1, "positive…latitude 5.0");

    let (line, cells) = (file("line.wkt", "LINESTRING (15 2, 17 30)"), file("cells.wkt", ""));
    let flags = format!("--keep {line} --coast {line} --coast-spacing 1deg --cells {cells}");
    let (gmsh, messages) = both(&format!("mesh - --spacing 3deg {flags} --to msh --stats"), FRAME);
    assert!(
        String::from_utf8(gmsh).unwrap().contains("\"line_0\"")
            && messages.contains("warning: 1 of")
    );
    let cells = std::fs::read_to_string(cells).unwrap();
    assert_eq!(cells.lines().count() as f64, figure(&messages, "vertices"));
}

#[test]
fn refusals() {
    refused("mesh", "", 2, "--spacing");
    refused("mesh --spacing 0", "", 2, "");
    refused("mesh --spacing 10", "", 1, "about 58…--max-vertices");
    refused("mesh --spacing 900km --coast-spacing 90km", "", 2, "--coast");
    refused("mesh --spacing 900km --slope -1", "", 2, "slope");
    refused("mesh --spacing 900km -o mesh.nc", "", 2, "NetCDF");
}
