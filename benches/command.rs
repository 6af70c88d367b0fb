//! The whole command on all cores: its speed against awk, and its memory.
//!
//! `cargo bench --bench command -- FILE.osm.pbf` also times reading that against `osmium`, and
//! `-- FILE.geojson` against triangulating it, and its atlas against its repair.

mod support;

use std::path::Path;
use std::process::Command;
use support::command::{Report, given_files, ratsphere, run};
use support::*;

const INEXACT: &str = r#"{ a = $1 * 0.017453292519943295; b = $2 * 0.017453292519943295
    printf "%.17g %.17g %.17g\n", cos(a) * cos(b), cos(a) * sin(b), sin(a) }"#;

fn milliseconds(runs: usize, command: &mut Command) -> f64 {
    1000.0 * best_seconds(runs, || run(command))
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap().display().to_string()
}

/// On one thread, by the command's own clock.
fn time_geojson(path: &Path, name: &str) {
    let reports: Vec<_> =
        (0..10).map(|_| Report::of(path, &["--threads", "1"]).numbers("time")).collect();
    let best =
        |index: usize| 1000.0 * reports.iter().map(|times| times[index]).fold(f64::MAX, f64::min);
    print_ratio(
        &format!("reading and snapping {name}, against triangulating it"),
        best(1),
        best(2),
        Some(0.6),
    );
}

fn time_atlas(path: &Path, folder: &Path) {
    for (threads, target) in [("1", Some(2.0)), ("2", None)] {
        let time = |subcommand: &str, output: &str| {
            run(ratsphere()
                .args([subcommand, "--threads", threads, "-o"])
                .arg(folder.join(output))
                .arg(path))
        };
        let [ours, baseline] =
            best_of_both(3, || time("atlas", "out.atlas"), || time("repair", "out.geojson"));
        let work =
            format!("`atlas` of {} with --threads {threads}, against `repair`", file_name(path));
        print_ratio(&work, 1e3 * ours, 1e3 * baseline, target);
    }
}

fn time_threads(path: &Path, name: &str, flags: &[&str]) {
    let on = |threads: &str| {
        run(ratsphere().args(["triangulate", "--threads", threads]).args(flags).arg(path))
    };
    let [two, one] = best_of_both(10, || on("2"), || on("1"));
    print_ratio(
        &format!("`triangulate` of {name} on two threads, against one"),
        1e3 * two,
        1e3 * one,
        Some(0.62),
    );
}

/// Wiggly rings with seven decimals, as a map of countries has.
fn write_islands(path: &Path) {
    let mut rng = fastrand::Rng::with_seed(1);
    let island = |index: u32| {
        let (lon, lat) = (f64::from(index % 50) * 7.0 - 172.0, f64::from(index / 50) * 7.0 - 66.0);
        let position = |step: u32| {
            let (radius, angle) =
                (3.0 + 0.03 * rng.f64(), f64::from(step) * std::f64::consts::TAU / 500.0);
            format!("[{:.7},{:.7}]", lon + radius * angle.cos(), lat + radius * angle.sin())
        };
        let ring = (0..500).map(position).collect::<Vec<_>>().join(",");
        format!("{{\"type\":\"Polygon\",\"coordinates\":[[{ring}]]}}\n")
    };
    std::fs::write(path, (0..1000).map(island).collect::<String>()).unwrap();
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
    time_threads(&input, "1M points", &["--from", "geo"]);
    let network = folder.path().join("streets.ne");
    streets::streets(1_000_000).write_nodes_edges(&network).unwrap();
    time_threads(&network, "1M street segments", &[]);
    write_islands(&input);
    time_geojson(&input, "GeoJSON of 500,000 positions");
    for path in given_files() {
        if file_name(&path).contains(".geojson") {
            time_geojson(&path, &file_name(&path));
            time_atlas(&path, folder.path());
            continue;
        }
        let reading =
            (0..20).map(|_| Report::of(&path, &[]).numbers("time")[1]).fold(f64::MAX, f64::min);
        // The report leaves out starting the process, which the baseline includes.
        let start = milliseconds(20, ratsphere().args(["generate", "--count", "0"]));
        let work =
            format!("reading and snapping {}, against `osmium fileinfo -e`", file_name(&path));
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
