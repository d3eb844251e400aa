//! The `mixgraph` command.

mod commands;
mod console;
mod derived;
mod encoding;
mod input;
mod output;
mod report;

use std::process::ExitCode;

use clap::Parser;

/// Builds, renders and queries the Mixture Graphs of segmentation volumes.
#[derive(Parser)]
#[command(
    name = "mixgraph",
    version,
    after_help = "\
Examples:
  mixgraph render demo:neurons -o neurons.png
  mixgraph build labels.nrrd -o labels.mxg
  mixgraph query labels.mxg --box 0:64,0:64,0:64
  mixgraph segments labels.mxg > segments.csv

Results go to standard output and messages to standard error.
The exit code is 1 for bad input and 2 for bad usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,

    /// Show only warnings and errors on standard error
    #[arg(short, long, global = true, display_order = 900)]
    quiet: bool,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    console::set_quiet(arguments.quiet);
    match arguments.command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<console::ClosedPipe>() => ExitCode::SUCCESS,
        Err(error) => {
            console::error(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
