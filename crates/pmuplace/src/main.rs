//! The `pmuplace` command.

fn main() -> std::process::ExitCode {
    pmuplace_command::run(std::env::args_os()).into()
}
