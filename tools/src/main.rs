//! The `mixgraph` command.

mod commands;
mod console;
mod derived;
mod encoding;
mod input;
mod output;
mod report;
mod scene_flags;
mod trace;

use std::process::ExitCode;

use clap::Parser;
use mixgraph_vulkan::DeviceOptions;

/// Builds, renders and queries the Mixture Graphs of segmentation volumes.
#[derive(Parser)]
#[command(
    name = "mixgraph",
    version,
    after_help = "\
Examples:
  mixgraph view demo:neurons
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

    /// The Vulkan device to draw with, as `mixgraph devices` lists them
    #[arg(long, global = true, value_name = "INDEX|NAME", display_order = 899)]
    device: Option<String>,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    console::set_quiet(arguments.quiet);
    let mut device = DeviceOptions::default();
    device.choice = arguments.device;
    match arguments.command.run(&device) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<console::ClosedPipe>() => ExitCode::SUCCESS,
        Err(error) => {
            console::error(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
