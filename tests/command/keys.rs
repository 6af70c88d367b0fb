//! Reading and writing keys.

use crate::{both, refused, text};

const GOLDEN: &str = include_str!("../golden/keys-v1.txt");

fn columns() -> [String; 2] {
    let rows = || GOLDEN.lines().map(|line| line.split_once(' ').unwrap());
    [
        rows().map(|row| format!("{}\n", row.0)).collect(),
        rows().map(|row| format!("{}\n", row.1)).collect(),
    ]
}

#[test]
fn keys_and_points_give_each_other() {
    let [keys, points] = columns();
    assert_eq!(text("snap --from key --to homogeneous", &keys), points);
    assert_eq!(text("snap --from homogeneous --to key", &points), keys);
    assert_eq!(text("snap --from rational --to key", text("snap --from key", &keys)), keys);
    let less = |key: &str| format!("{}\n", key.parse::<i128>().unwrap() - (1 << 63));
    let signed: String = keys.lines().map(less).collect();
    assert_eq!(text("snap --from key --to signed-key", &keys), signed);
    assert_eq!(text("snap --from signed-key --to key", &signed), keys);
    assert!(text("check --from key", &keys).contains("62"));
    // Small keys look like the counts that start a list of nodes and edges.
    assert_eq!(text("snap --from key --to key", "2\n1\n5\n7\n"), "2\n1\n5\n7\n");
    assert_eq!(text("snap --from key --to key", ""), "");
}

#[test]
fn a_tables_keys_are_found_as_people_save_them() {
    let key = "14001735110639936245";
    for (flags, table) in [
        ("", format!("\u{feff}key\r\n{key}\r\n")),
        ("", format!("# fixes\n\n {key} \n")),
        ("", format!("name,Key\n\"a; b\",\"{key}\"\n")),
        ("", format!("key\tlat\tlon\n{key}\t1\t2\n")),
        ("--columns place", format!("time;place\n12:00;{key}\n")),
        ("--columns 2", format!("17,{key}\n")),
        ("--columns 2", format!("time|place\n17|{key}\n")),
        ("--skip-invalid", format!("key\n1.4E+19\nNULL\n{key}\n")),
    ] {
        assert_eq!(
            text(&format!("snap --from key --to key {flags}"), &table),
            format!("{key}\n"),
            "{table}"
        );
    }
    let (located, _) =
        both("locate --from key --in examples/zones.geojson", format!("name,key\nvan,{key}\n"));
    assert!(String::from_utf8(located).unwrap().contains(&format!("van,{key}")));
    let voronoi = text("voronoi --from key --to csv", format!("name,key\nvan,{key}\n"));
    assert!(
        voronoi.starts_with("name,key,") && voronoi.contains(&format!("van,{key}")),
        "{voronoi}"
    );
}

#[test]
fn what_is_no_key_is_refused() {
    refused("snap --from key", "1\n1.40017E+19\n", 1, "line 2…1.40017E+19…all its digits");
    refused("snap --from key", "18212556893086285824\n", 1, "line 1…not a key");
    refused("snap", columns()[0].clone(), 1, "--from key");
    refused("snap --from key", "-5\n", 1, "line 1…--from signed-key");
    refused("snap --from signed-key", "14001735110639936245\n", 1, "line 1…--from key");
    refused("snap --from key", "a,b\n1,2\n", 2, "key…--columns");
    refused("snap --from key --columns 1,2", "1,2\n", 2, "one column");
    refused("snap --from key --ellipsoid wgs84", "1\n", 2, "--ellipsoid");
    refused("snap --from geo --to key --ellipsoid wgs84", "1 2\n", 2, "--ellipsoid");
    refused("snap --from geo --to key -e 40", "0 0\n1 2\n", 1, "line 2…no key");
    refused("snap --from cartesian --to key", "1 2\n", 2, "3 dimensions");
}
