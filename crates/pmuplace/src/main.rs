//! The `pmuplace` command.

fn main() -> std::process::ExitCode {
    pmuplace_command::run_as_process(std::env::args_os()).into()
}
