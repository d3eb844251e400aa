//! The `mixgraph` command.

fn main() -> std::process::ExitCode {
    mixgraph::run(std::env::args_os()).into()
}
