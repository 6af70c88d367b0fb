use crate::pbf::{column, framed, nested, number, with_blob, with_block, zigzag};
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

fn dense(ids: &[i64], lats: &[i64], lons: &[i64]) -> Vec<u8> {
    nested(2, &[&nested(2, &[&column(1, ids), &column(8, lats), &column(9, lons)])])
}

fn way(parts: &[&[u8]]) -> Vec<u8> {
    nested(2, &[&nested(3, &[&number(1, 7), &parts.concat()])])
}

#[test]
fn each_way_that_a_block_can_hold_a_node_gives_the_same_mesh() {
    let expected = text("triangulate", "2\n1\n1.5 -2\n1.25 3\n0 1\n");
    let (ids, lats, lons) = ([5, -8], [15_000_000, -2_500_000], [-20_000_000, 50_000_000]);
    let plain = |id, lat, lon| {
        let fields = [(1, id), (8, lat), (9, lon)].map(|(tag, value)| number(tag, zigzag(value)));
        nested(2, &[&nested(1, &[&fields.concat()])])
    };
    let (joined, scale) = (way(&[&column(8, &ids)]), number(17, 250_000_000));
    let shift = [number(19, 1_000_000_000), number(20, -2_000_000_000)].concat();
    for file in [
        with_block(&[&dense(&ids, &lats, &lons), &joined]),
        with_block(&[&plain(5, 2, 0), &plain(-3, 1, 20), &joined, &scale, &shift]),
        with_block(&[&way(&[&column(8, &ids), &column(9, &lats), &column(10, &lons)])]),
    ] {
        assert_eq!(text("triangulate", file), expected);
    }
}

#[test]
fn a_block_that_contradicts_itself_is_refused() {
    let (two, huge) = (&[1, 1], &[i64::MAX, 1]);
    let tagged = |keys: &[u8]| way(&[&nested(2, &[keys]), &nested(3, &[&[9]])]);
    for (block, cause) in [
        (dense(huge, two, two), "block 2…overflows"),
        (dense(two, huge, two), "overflows"),
        // A hundred times this wraps to 84 nanodegrees.
        (dense(&[1], &[0], &[184_467_440_737_095_517]), "overflows"),
        ([dense(two, two, two), number(19, i64::MAX)].concat(), "overflows"),
        ([dense(two, two, two), number(17, 0)].concat(), "granularity"),
        (dense(two, &[1], two), "differ in number"),
        (dense(&[1], two, two), "differ in number"),
        (nested(2, &[&nested(1, &[&number(1, 2)])]), "no position"),
        (way(&[&column(8, huge)]), "way 7…overflows"),
        (way(&[&column(8, two), &column(9, two)]), "way 7…differ in number"),
    ] {
        refused("triangulate", with_block(&[&block]), 1, cause);
    }
    refused("snap --tag a", with_block(&[&tagged(&[9])]), 1, "way 7…string table");
    refused("snap --tag a", with_block(&[&tagged(&[])]), 1, "way 7…differ in number");
}

#[test]
fn a_packed_block_must_unpack_whole_and_to_its_stated_length() {
    let block = dense(&[1], &[0], &[0]);
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, &block).unwrap();
    let (packed, length) = (encoder.finish().unwrap(), block.len() as i64);
    let file = |length, zlib| with_blob(&[number(2, length), nested(3, &[zlib])].concat());
    assert_eq!(text("snap", file(length, &packed)), "1 0 0\n");
    assert_eq!(text("snap", with_blob(&nested(3, &[&packed]))), "1 0 0\n");
    refused("snap", file(length - 1, &packed), 1, "block 2…damaged");
    refused("snap", file(length + 1, &packed), 1, "damaged");
    refused("snap", file(length, &packed[..packed.len() - 1]), 1, "damaged");
    refused("snap", file((32 << 20) + 1, &packed), 1, "32 MiB");
    refused("snap", with_blob(&nested(7, &[&packed])), 1, "zlib");
}

#[test]
fn a_header_says_what_cannot_be_read_or_is_left_out() {
    let header =
        |tag, name: &str| framed(b"OSMHeader", &nested(1, &[&nested(tag, &[name.as_bytes()])]));
    refused("snap", header(4, "HistoricalInformation"), 1, "block 1…`HistoricalInformation`");
    refused("snap", [header(5, "x"), framed(b"OSMDada", &[])].concat(), 1, "block 2…`OSMDada`");
    let warns = |arguments, name| both(arguments, header(5, name)).1.contains("only on ways");
    assert!(warns("snap", "LocationsOnWays"));
    assert!(!warns("triangulate", "LocationsOnWays") && !warns("snap", "Sort.Type_then_ID"));
}

#[test]
fn any_object_in_several_versions_is_refused() {
    let node = |id, version| format!(r#"<node id="{id}" version="{version}" lat="1" lon="{id}"/>"#);
    let way = r#"<way id="7" version="1"><nd ref="1"/><nd ref="2"/></way>"#;
    let file = |last: &str| format!("<osm>{}{}{way}{last}</osm>", node(1, 1), node(2, 1));
    for command in ["snap", "triangulate"] {
        refused(command, file(r#"<way id="7" version="2" visible="false"/>"#), 1, "way 7…history");
        refused(command, file(&node(1, 2)), 1, "node 1…history");
        refused(
            command,
            file(r#"<relation id="3" version="1"/><relation id="3" version="2"/>"#),
            1,
            "relation 3",
        );
        let columns = [
            column(1, &[5, 0]),
            column(8, &[0, 0]),
            column(9, &[0, 0]),
            nested(5, &[&nested(1, &[&[1, 2]])]),
        ];
        refused(
            command,
            with_block(&[&nested(2, &[&nested(2, &[&columns.concat()])])]),
            1,
            "node 5…history",
        );
    }
    let versioned = |version| self::way(&[&nested(4, &[&number(1, version)])]);
    refused("triangulate", with_block(&[&versioned(1), &versioned(2)]), 1, "way 7…history");
    // Overlapping extracts repeat the same version.
    assert_eq!(counts(&text("triangulate", file(&(node(1, 1) + way)))), [2, 0, 1]);
}

#[test]
fn a_relation_s_tags_select_its_ways_in_every_form() {
    let nodes = r#"<node id="1" lat="1" lon="1"/><node id="2" lat="1" lon="2"/><node id="3" lat="2" lon="2"/>"#;
    let relation = |parts: &str| {
        format!(
            r#"<relation id="9"><member type="node" ref="8"/><member type="way" ref="7">{parts}</member><tag k="a" v="b"/></relation>"#
        )
    };
    let ways = r#"<way id="8"><nd ref="1"/><nd ref="3"/></way><way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/></way>"#;
    let located = r#"<nd/><nd lat="1" lon="1"/><nd lat="1" lon="2"/><nd lat="2" lon="2"/>"#;
    let geometry = r#""geometry":[{"lat":1,"lon":1},{"lon":2,"lat":1},{"lat":2,"lon":2}]"#;
    let pbf_relation = [
        number(1, 9),
        nested(2, &[&[1]]),
        nested(3, &[&[2]]),
        column(9, &[8, -1]),
        nested(10, &[&[0, 1]]),
    ];
    let expected = text("triangulate", "LINESTRING (1 1, 2 1, 2 2)");
    for file in [
        format!("<osm>{}{nodes}{ways}</osm>", relation("")).into_bytes(),
        format!("<osm>{nodes}{ways}{}</osm>", relation(located)).into_bytes(),
        format!("<osm>{0}{0}</osm>", relation(located)).into_bytes(),
        format!(r#"{{"elements":[{{"members":[{{"type":"way","ref":7,{geometry}}}],"tags":{{"a":"b"}},"id":9,"type":"relation"}}]}}"#).into_bytes(),
        format!(r#"{{"osm3s":{{}},"elements":[{{"type":"way","id":7,"nodes":[1,2,3],{geometry},"tags":{{"a":"b"}}}}]}}"#).into_bytes(),
        with_block(&[
            &nested(1, &[&nested(1, &[]), &nested(1, &[b"a"]), &nested(1, &[b"b"])]),
            &dense(&[1, 1, 1], &[10_000_000, 0, 10_000_000], &[10_000_000, 10_000_000, 0]),
            &nested(2, &[&nested(3, &[&number(1, 8), &column(8, &[1, 2])])]),
            &way(&[&column(8, &[1, 1, 1])]),
            &nested(2, &[&nested(4, &[&pbf_relation.concat()])]),
        ]),
    ] {
        assert_eq!(both("triangulate --tag a=b", &file), (expected.clone().into(), "".into()));
        assert_eq!(text("snap --tag a", &file).lines().count(), 3);
        assert_eq!(counts(&text("triangulate --tag a=c", &file)), [0, 0, 0]);
    }
    assert_eq!(text("triangulate", format!("<osm>{}</osm>", relation(located))), expected);
    assert!(both("snap", format!("<osm>{}</osm>", relation(located))).1.contains("only on ways"));
    assert!(
        both("triangulate --tag a", format!("<osm>{}</osm>", relation("")))
            .1
            .contains("1 of the matching relations' ways")
    );
}

#[test]
fn overpass_json_is_read_as_its_xml_is() {
    let json = r#"{"version":0.6,"elements":[{"type":"node","id":1,"lat":90,"lon":2},{"type":"area","id":4},
        {"type":"way","id":1,"center":{"lat":1,"lon":1}}],"remark":"timed out"}"#;
    let (output, warnings) = both("snap", json);
    assert!(
        output == b"0 0 1\n" && warnings.contains("partial") && warnings.contains("only on ways")
    );
    refused("snap", json.replace("90", "91"), 1, "line 1…latitude");
    refused("snap", json.replace("node", "Node"), 1, "line 1…node, way or relation");
    refused("snap", &json[..60], 1, "cut off");
}

#[test]
fn a_packing_that_is_not_read_is_named() {
    for (field, name) in [(4, "lzma"), (6, "lz4"), (7, "zstd")] {
        refused(
            "snap",
            framed(b"OSMHeader", &nested(field, &[b"x"])),
            1,
            &format!("packed with {name}"),
        );
    }
}

#[test]
fn a_large_block_is_read_in_batches() {
    let count = 20_000;
    let file = with_block(&[
        &nested(1, &[&nested(1, &[&vec![0; 5 << 20]])]),
        &dense(&vec![1; count], &vec![0; count], &vec![0; count]),
        &way(&[&column(8, &[1, count as i64 - 1])]),
    ]);
    assert_eq!(
        both("triangulate", file),
        (text("triangulate --from geo", "0 0").into(), "".into())
    );
}
