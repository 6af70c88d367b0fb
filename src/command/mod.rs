//! The `ratsphere` command. It is in the library so that a Python package can run it too, and is no
//! part of the library's interface.

mod any_builder;
mod arguments;
mod check;
mod generate;
mod mesh;
mod output;
mod progress;
mod regions;
mod signals;
mod snap;
mod snapper;
mod source;
mod stats;
mod triangulate;

use crate::io::FileError;
use arguments::{Arguments, Command};
use clap::Parser;
use std::ffi::OsString;

/// Prints a line on standard error, and carries on if nobody listens there.
macro_rules! tell {
    ($($message:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), $($message)*);
    }};
}
use tell;

fn dispatch(Arguments { command, threads }: Arguments) -> Result<(), FileError> {
    signals::fail_at_limits();
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .build_global()
        .map_err(FileError::new)?;
    match command {
        Command::Snap(arguments) => snap::run(&arguments),
        Command::Triangulate(arguments) => triangulate::run(&arguments),
        Command::Repair(arguments) => regions::repair::run(&arguments),
        Command::Overlay(arguments) => regions::overlay::run(&arguments),
        Command::Locate(arguments) => regions::locate::run(&arguments),
        Command::Atlas(arguments) => regions::atlas::run(&arguments),
        Command::Clip(arguments) => regions::clip::run(&arguments),
        Command::Join(arguments) => regions::join::run(&arguments),
        Command::Measure(arguments) => regions::measure::run(&arguments),
        Command::Buffer(arguments) => regions::reshape::buffer(&arguments),
        Command::Simplify(arguments) => regions::reshape::simplify(&arguments),
        Command::Hull(arguments) => regions::reshape::hull(&arguments),
        Command::Boundary(arguments) => regions::reshape::boundary(&arguments),
        Command::PointOnSurface(arguments) => regions::reshape::point_on_surface(&arguments),
        Command::Segmentize(arguments) => regions::reshape::segmentize(&arguments),
        Command::Substring(arguments) => regions::reshape::substring(&arguments),
        Command::Visits(arguments) => regions::join::visits(&arguments),
        Command::CoverageClean(arguments) => regions::clean::run(&arguments),
        Command::Voronoi(arguments) => regions::voronoi::run(&arguments),
        Command::Mesh(arguments) => mesh::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
    }
}

/// Runs the command, once in a process, and returns its exit status. The first argument is its name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match Arguments::try_parse_from(arguments).map(dispatch).map(output::unless_reader_left) {
        // That includes the help and the version.
        Err(message) => {
            let _ = message.print();
            if message.use_stderr() { 2 } else { 0 }
        }
        Ok(Err(fault)) => {
            tell!("error: {fault}");
            if fault.is_usage() { 2 } else { 1 }
        }
        Ok(Ok(())) => 0,
    }
}
