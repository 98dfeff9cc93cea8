//! The command `revgen`.

fn main() -> std::process::ExitCode {
    revgen_cli::run(std::env::args_os()).into()
}
