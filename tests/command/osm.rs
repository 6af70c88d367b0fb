use crate::{both, counts, gzipped, refused, text};

const XML: &str = include_str!("../golden/village.osm");
/// The same, converted by `osmium cat`.
const PBF: &[u8] = include_bytes!("../golden/village.osm.pbf");

const NODES: &str = "48.1 9.1\n48.2 9.2\n48.1 9.2\n48.2 9.1\n48.3 9.15\n";

#[test]
fn ways_become_constraints_and_break_at_absent_nodes() {
    let expected = text("triangulate", format!("5\n3\n{NODES}0 1\n2 3\n3 4\n"));
    for input in [XML.as_bytes(), PBF, &gzipped(XML.as_bytes()), &gzipped(PBF)] {
        let (mesh, messages) = both("triangulate", input);
        assert_eq!(mesh, expected.as_bytes());
        assert!(
            messages.lines().count() == 1
                && messages.contains("2 references to absent nodes, in 1 of the ways"),
            "{messages}"
        );
        assert_eq!(counts(&text("triangulate --tag highway", input)), [2, 0, 1]);
        assert_eq!(
            counts(&text("triangulate --tag name=A&B --tag highway=path", input)),
            [3, 1, 2]
        );
        assert_eq!(text("snap", input).lines().count(), 6);
        assert_eq!(text("snap --tag highway", input).lines().count(), 2);
    }
}

#[test]
fn xml_keeps_exact_decimals_and_leaves_out_what_is_deleted() {
    let xml = r#"<osm><node id="1" lat="0.12345678901234567890123" lon="400"/><node id="2" action="delete" lat="1" lon="1"/></osm>"#;
    assert_eq!(
        text("snap -e 113", xml),
        text("snap -e 113 --from geo", "0.12345678901234567890123 40")
    );
}

#[test]
fn damaged_files_are_refused() {
    refused("triangulate", &XML[..XML.len() - 8], 1, "line…cut off");
    refused("triangulate", XML.replace("48.3", "98.3"), 1, "line…swapped");
    refused("triangulate", XML.replace("lat=\"48.3\"", ""), 1, "lat is missing");
    refused("triangulate", XML.replace("id=\"77\"", "id=\"-1\""), 1, "node -1…two positions");
    refused("triangulate", "<gpx/>", 1, "`gpx`");
    refused("triangulate", format!("<osm>{}", "<a>".repeat(100_000)), 1, "128");
    [20, PBF.len() / 2, PBF.len() - 1]
        .into_iter()
        .for_each(|length| refused("triangulate", &PBF[..length], 1, "block…cut off"));
    refused("triangulate", [PBF, &[0, 0]].concat(), 1, "cut off");
    refused("triangulate", [&PBF[..PBF.len() - 9], &[0x55; 9]].concat(), 1, "block…damaged");
}
