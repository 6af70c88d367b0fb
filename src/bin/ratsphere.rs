//! The `ratsphere` command.

fn main() -> std::process::ExitCode {
    ratsphere::command::run(std::env::args_os()).into()
}
