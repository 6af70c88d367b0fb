//! The command, run as a user runs it.

mod analysis;
mod atlas;
mod cases;
mod columns;
mod encodings;
mod geojson;
mod golden;
mod headers;
mod keys;
mod large_outputs;
mod limits;
mod meshes;
mod meshing;
#[path = "../support/oracle.rs"]
mod oracle;
mod osm;
mod output_files;
#[path = "../support/pbf.rs"]
mod pbf;
mod regions;
mod shapefiles;
mod shapes;
mod snap;
mod tables;

use std::io::Write;
use std::process::{Command, Output, Stdio};

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ratsphere"));
    command
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn feed(command: &mut Command, input: &[u8]) -> Output {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The command may refuse its input before it has read it all.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    })
}

/// Standard output and standard error of a run that must succeed.
#[track_caller]
fn both(arguments: &str, input: impl AsRef<[u8]>) -> (Vec<u8>, String) {
    let output = feed(&mut command(arguments), input.as_ref());
    let messages = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{arguments}: {messages}");
    (output.stdout, messages)
}

#[track_caller]
fn text(arguments: &str, input: impl AsRef<[u8]>) -> String {
    String::from_utf8(both(arguments, input).0).unwrap()
}

/// The run must end with this status and a message that has each of the parts, split by `…`.
#[track_caller]
fn refused(arguments: &str, input: impl AsRef<[u8]>, status: i32, parts: &str) {
    let output = feed(&mut command(arguments), input.as_ref());
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(status) && parts.split('…').all(|part| message.contains(part)),
        "{arguments}: {:?} {message}",
        output.status
    );
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The vertices, faces and constraints that a mesh file counts.
fn counts(mesh: &str) -> Vec<usize> {
    let labelled = mesh.lines().skip(1).filter(|line| line.starts_with(char::is_alphabetic));
    labelled.map(|line| line.split_once(' ').unwrap().1.parse().unwrap()).collect()
}
