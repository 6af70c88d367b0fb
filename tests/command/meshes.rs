use crate::{both, command, counts, feed, refused, text};

/// Two segments that cross at latitude and longitude 0, and a repeated point.
const CROSS: &str = "5\n2\n0 -10\n0 10\n-5 0\n5 0\n0 370\n0 1\n2 3\n";

#[test]
fn stats_count_what_happened() {
    let (mesh, stats) = both("triangulate --stats", CROSS);
    assert_eq!(counts(std::str::from_utf8(&mesh).unwrap()), [5, 4, 4]);
    for part in [
        "points             5",
        "merged points      1",
        "segments           2",
        "crossings          1",
        "faces              4",
        "time",
    ] {
        assert!(stats.contains(part), "{stats}");
    }
}

#[test]
fn exact_outputs_read_back_in_any_word() {
    let sorted_vertices = |mesh: &str| {
        let mut vertices: Vec<String> = text("snap", mesh).lines().map(String::from).collect();
        vertices.sort();
        (vertices, counts(mesh))
    };
    let input = format!(
        "40\n20\n{}{}",
        text("generate --count 40", ""),
        (0..20).map(|i| format!("{i} {}\n", i + 20)).collect::<String>()
    );
    for e in [12, 31, 53, 100] {
        let mesh = text(&format!("triangulate -e {e}"), &input);
        assert!(
            counts(&mesh)[0] > 45 && text("check", &mesh).starts_with("ok: a constrained Delaunay")
        );
        assert_eq!(sorted_vertices(&text("triangulate", &mesh)), sorted_vertices(&mesh));
        let nodes_edges = text(&format!("triangulate -e {e} --to ne"), &input);
        assert_eq!(
            sorted_vertices(&text("triangulate --from rational", nodes_edges)),
            sorted_vertices(&mesh)
        );
    }
}

#[test]
fn several_files_become_one_mesh() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a"), "2\n1\n0 -10\n0 10\n0 1\n").unwrap();
    let output = feed(
        command("triangulate a -").current_dir(&folder),
        br#"{"type":"LineString","coordinates":[[0,5],[0,-5]]}"#,
    );
    assert_eq!(output.stdout, text("triangulate", CROSS).as_bytes());
}

#[test]
fn obj_and_ply_have_the_mesh_s_faces() {
    let mesh = text("triangulate", CROSS);
    let faces: Vec<&str> = mesh.lines().skip(8).take(4).collect();
    let (obj, ply) = (text("triangulate --to obj", CROSS), text("triangulate --to ply", CROSS));
    assert!(
        obj.contains("v 1 0 0\n")
            && ply.contains("element face 4\n")
            && ply.lines().count() == 12 + 5 + 4 + 4
    );
    for face in faces {
        let from_one: Vec<String> =
            face.split(' ').map(|vertex| (vertex.parse::<u8>().unwrap() + 1).to_string()).collect();
        assert!(
            obj.contains(&format!("\nf {}\n", from_one.join(" ")))
                && ply.contains(&format!("\n3 {face}\n"))
        );
    }
}

#[test]
fn pictures_show_constraints_black_and_crossings_red() {
    let picture = |flags: &str| {
        tiny_skia::Pixmap::decode_png(
            &both(&format!("triangulate --to png --size 400 {flags}"), CROSS).0,
        )
        .unwrap()
    };
    let colour = |picture: &tiny_skia::Pixmap, x: u32| {
        picture.pixel(x, picture.height() / 2).map(|pixel| (pixel.red() > 128, pixel.green() > 128))
    };
    let (fitted, moved) = (picture(""), picture("--center 0,5 --zoom 0.5"));
    assert_eq!(
        [200, 100, 2].map(|x| colour(&fitted, x).unwrap()),
        [(true, false), (false, false), (true, true)]
    );
    assert_eq!(
        [152, 200, 300].map(|x| colour(&moved, x).unwrap()),
        [(true, false), (false, false), (true, true)]
    );
    let svg = text("triangulate --to svg", CROSS);
    assert!(
        svg.contains("stroke=\"#000000\"")
            && svg.contains("<g fill=\"#e01010\"><circle cx=\"800.00\"")
            && svg.ends_with("</svg>\n")
    );
    for (input, flags) in [
        ("", ""),
        ("90 0", ""),
        ("0 0\n0 180", ""),
        ("0 0\n0 1e-7", "--zoom 1e300"),
        ("0 0\n0 90\n90 0", "--zoom 1e-300"),
    ] {
        assert!(
            both(&format!("triangulate --from geo --to png --size 50 {flags}"), input)
                .0
                .starts_with(b"\x89PNG")
        );
        assert!(!text(&format!("triangulate --from geo --to svg {flags}"), input).contains("NaN"));
    }
}

#[test]
fn bad_networks_and_meshes_are_refused() {
    refused("triangulate", "2\n1\n10 20\n-10 -160\n0 1\n", 1, "line 5…node 0 to node 1…opposite");
    refused("triangulate", "2\n1\n0 0\n0 1\n0 2\n", 1, "line 5…no node 2");
    refused("triangulate", "2\n1\n0 0\n0 1\n0 -1\n", 1, "line 5…node numbers");
    refused("triangulate", "2\n2\n0 0\n0 1\n0 1\n", 1, "cut off…1 of its 2 edges");
    refused("triangulate", "2\n0\n0 0\n0 1\n0 1\n", 1, "line 5…more lines");
    refused("triangulate", "99999999999\n0\n", 1, "715,000,000");
    refused("triangulate --from cartesian", "1 2\n", 1, "line 1…expected 3 coordinates");
    let mesh = text("triangulate", CROSS);
    (17..mesh.len())
        .step_by(11)
        .chain([mesh.len() - 1])
        .for_each(|length| refused("check", &mesh[..length], 1, "cut off"));
    refused("check", mesh.replace("mesh 1", "mesh 2"), 1, "version 2");
    let face = mesh.lines().nth(8).unwrap();
    refused(
        "check",
        mesh.replace(
            &format!("\n{face}\n"),
            &format!("\n{}\n", face.chars().rev().collect::<String>()),
        ),
        1,
        "clockwise",
    );
}

#[test]
fn of_equal_points_the_least_integers_stay_in_any_order() {
    for equal in ["3 4 0 5\n6 8 0 10", "6 8 0 10\n3 4 0 5"] {
        let mesh = text("triangulate --from homogeneous", format!("{equal}\n0 0 1 1\n1 0 0 1\n"));
        assert!(mesh.contains("\n3 4 0 5\n") && counts(&mesh) == [3, 1, 0], "{mesh}");
    }
}

#[test]
fn ply_has_no_empty_element() {
    let ply = text("triangulate --from geo --to ply", "0 0\n0 90\n90 0\n");
    assert!(ply.contains("element face 1\n") && !ply.contains("edge"), "{ply}");
    assert!(!text("triangulate --from geo --to ply", "0 0\n").contains("face"));
}

#[test]
fn libdts2_s_forms_are_read_and_written() {
    let graph = text("triangulate --to graph", CROSS);
    // Four spokes, and the four sides around them.
    assert!(graph.starts_with("5\n8\n") && graph.lines().count() == 2 + 5 + 8);
    assert_eq!(crate::counts(&text("triangulate", &graph)), [5, 4, 8]);
    assert_eq!(
        text("triangulate", text("triangulate --to ne", CROSS)),
        text("triangulate", text("triangulate", CROSS))
    );
    assert_eq!(crate::counts(&text("triangulate --no-constraints", CROSS)), [4, 2, 0]);
    let simplest = "3\n2\n1 1\n2 1\n1 2\n0 1 1 1\n2 0 1 1\n";
    assert_eq!(
        text("triangulate", simplest),
        text("triangulate", "3\n2\n1 1\n2 1\n1 2\n0 1\n2 0\n")
    );
    crate::refused("triangulate", "3\n1\n1 1\n2 1\n1 2\n0 1 2\n", 1, "line 6…2 node numbers");
}
