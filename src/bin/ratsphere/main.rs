//! The `ratsphere` command: arguments and wiring.

mod arguments;
mod check;
mod generate;
mod output;
mod progress;
mod snap;
mod source;
mod triangulate;

use arguments::{Arguments, Command};
use clap::Parser;
use ratsphere::format::{Blame, Fault};
use std::process::ExitCode;

/// Prints a line on standard error, and carries on if nobody listens there.
macro_rules! tell {
    ($($message:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), $($message)*);
    }};
}
use tell;

fn run(Arguments { command, threads }: Arguments) -> Result<(), Fault> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .build_global()
        .map_err(Fault::new)?;
    match command {
        Command::Snap(arguments) => snap::run(&arguments),
        Command::Triangulate(arguments) => triangulate::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
    }
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Err(fault) if fault.blame() != Blame::ClosedPipe => {
            tell!("error: {fault}");
            ExitCode::from(if fault.blame() == Blame::Usage { 2 } else { 1 })
        }
        _ => ExitCode::SUCCESS,
    }
}
