//! The whole command on all cores: its speed against awk, and its memory.
//!
//! `cargo bench --bench command -- FILE.osm.pbf` also times reading that against `osmium`.

mod support;

use std::process::Command;
use support::command::{Report, given_files, ratsphere, run};
use support::*;

const INEXACT: &str = r#"{ a = $1 * 0.017453292519943295; b = $2 * 0.017453292519943295
    printf "%.17g %.17g %.17g\n", cos(a) * cos(b), cos(a) * sin(b), sin(a) }"#;

fn milliseconds(runs: usize, command: &mut Command) -> f64 {
    1000.0 * best_seconds(runs, || run(command))
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("input");
    let generate =
        |count: &str| run(ratsphere().args(["generate", "--count", count, "-o"]).arg(&input));

    generate("1000000");
    let ours = milliseconds(
        10,
        ratsphere().args(["snap", "--from", "geo", "--to", "homogeneous"]).arg(&input),
    );
    print_header("ms");
    print_ratio(
        "1M `lat lon` lines to `homogeneous`, against awk",
        ours,
        milliseconds(3, Command::new("awk").arg(INEXACT).arg(&input)),
        Some(0.1),
    );
    for path in given_files() {
        let reading =
            (0..20).map(|_| Report::of(&path, &[]).numbers("time")[1]).fold(f64::MAX, f64::min);
        // The report leaves out starting the process, which the baseline includes.
        let start = milliseconds(20, ratsphere().args(["generate", "--count", "0"]));
        let work = format!(
            "reading and snapping {}, against `osmium fileinfo -e`",
            path.file_name().unwrap().display()
        );
        print_ratio(
            &work,
            1000.0 * reading + start,
            milliseconds(20, Command::new("osmium").args(["fileinfo", "-e"]).arg(&path)),
            Some(1.5),
        );
    }

    println!("\n| peak memory at 10M vertices | bytes a vertex | target |\n|---|---|---|");
    generate("10000000");
    println!(
        "| uniform points | {} | 100 |",
        Report::of(&input, &["--from", "geo"]).numbers("peak memory")[1]
    );
    streets::streets(10_500_000).write_nodes_edges(&input).unwrap();
    println!(
        "| street-like network | {} | 130 |",
        Report::of(&input, &[]).numbers("peak memory")[1]
    );
}
