//! Running the command, and other programs beside it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub fn ratsphere() -> Command {
    Command::new(option_env!("CARGO_BIN_EXE_ratsphere").unwrap_or("ratsphere"))
}

/// The files named after `cargo bench --bench NAME --`.
pub fn given_files() -> Vec<PathBuf> {
    std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with("--"))
        .map(PathBuf::from)
        .collect()
}

/// Runs a program with its output thrown away, and returns what it said on standard error.
pub fn run(command: &mut Command) -> String {
    let output = command.stdout(Stdio::null()).stderr(Stdio::piped()).output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{command:?}: {messages}");
    messages
}

/// What `triangulate --stats` prints.
pub struct Report(String);

impl Report {
    pub fn of(input: &Path, arguments: &[&str]) -> Self {
        Self(run(ratsphere().arg("triangulate").arg(input).arg("--stats").args(arguments)))
    }

    /// The numbers on the line that starts with `label`.
    pub fn numbers(&self, label: &str) -> Vec<f64> {
        let line = self.0.lines().find(|line| line.starts_with(label)).unwrap_or_default();
        line.split_whitespace().filter_map(|word| word.parse().ok()).chain([f64::NAN; 4]).collect()
    }
}
