//! The experiments of Bahrdt and Seybold, with their figures beside ours.
//!
//! `cargo bench --bench paper -- [FILE.osm.pbf]...` adds those files to both tables, and
//! `--table-1-only` stops after the first.

mod figure;
mod rounding;
mod snapping;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;
use support::command::{Report, given_files};

const GERMANY_SEGMENTS: usize = 25_000_000;
const PLANET_SEGMENTS: f64 = 668.61e6;

/// Prints a row of Table 2, and returns segments, seconds and GiB.
fn triangulation_row(name: &str, path: &Path) -> [f64; 3] {
    let report = Report::of(path, &[]);
    let [segments, crossings, vertices, faces, seconds, mebibytes] =
        ["segments", "crossings", "vertices", "faces", "time", "peak memory"]
            .map(|label| report.numbers(label)[0]);
    let [millions, vertices, faces] = [segments, vertices, faces].map(|count| count / 1e6);
    let (share, gibibytes) = (100.0 * crossings / segments, mebibytes / 1024.0);
    println!(
        "| {name} | {millions:.2} | {share:.2}% | {vertices:.2} | {faces:.2} | {seconds:.1} s | {gibibytes:.2} |"
    );
    [segments, seconds, gibibytes]
}

fn main() {
    let files = given_files();
    snapping::print_table(&files);
    if std::env::args().any(|argument| argument == "--table-1-only") {
        return;
    }
    println!();
    rounding::print_table();
    let figure = Path::new(env!("CARGO_TARGET_TMPDIR")).join("error-against-bits.svg");
    std::fs::write(&figure, figure::draw()).unwrap();
    println!("\nThe figure is in {}.\n", figure.display());

    println!(
        "| network | segments (10⁶) | crossings | vertices (10⁶) | faces (10⁶) | time | GiB |\n|---|---|---|---|---|---|---|"
    );
    for path in &files {
        triangulation_row(&path.file_name().unwrap().to_string_lossy(), path);
    }
    let generated = tempfile::NamedTempFile::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    support::streets::streets(GERMANY_SEGMENTS).write_nodes_edges(generated.path()).unwrap();
    let [segments, seconds, gibibytes] = triangulation_row("generated streets", generated.path());
    let factor = PLANET_SEGMENTS / segments;
    println!("| paper: Germany | 25.75 | about 0.5% | 24.45 | 48.91 | \"19:27\" | 20.4 |");
    println!(
        "| planet, **extrapolated** in proportion | 668.61 | | | | {:.0} min | {:.0} |",
        factor * seconds / 60.0,
        factor * gibibytes
    );
    println!("| paper: planet | 668.61 | about 0.5% | 634.42 | 1268.84 | 12 h 4 min | 545 |");
}
