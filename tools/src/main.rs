//! The `mixgraph` command.

mod commands;
mod console;
mod encoding;
mod image_flags;
mod input;
mod memory;
mod output;
mod report;
mod scene_flags;
mod trace;
mod values;
mod video;

use std::process::ExitCode;

use clap::Parser;
use mixgraph_vulkan::{DeviceOptions, Fetch};

/// Builds, renders and queries the Mixture Graphs of segmentation volumes.
#[derive(Parser)]
#[command(
    name = "mixgraph",
    version,
    after_help = "\
Examples:
  mixgraph view demo:neurons
  mixgraph render demo:neurons -o neurons.png
  mixgraph build demo:cells -o cells.mxg
  mixgraph query cells.mxg --box 150:200,150:200,140:160
  mixgraph segments cells.mxg > segments.csv

In place of a demo volume, give your own: labels.nrrd, labels.nii.gz, labels.zarr and so on.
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

    /// How shaders address packed voxels; auto is 64 bits on a GPU that has them, and the picture is the same
    #[arg(long, global = true, value_name = "auto|64|32", default_value_t, display_order = 899)]
    fetch: Fetch,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    mixgraph_formats::silence_caught_panics();
    console::set_quiet(arguments.quiet);
    let mut device = DeviceOptions::default();
    (device.choice, device.fetch) = (arguments.device, arguments.fetch);
    match arguments.command.run(&device) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<console::ClosedPipe>() => ExitCode::SUCCESS,
        Err(error) => {
            console::error(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_example_in_the_help_is_a_valid_command() {
        let root = Arguments::command();
        for command in root.get_subcommands().chain([&root]) {
            let help = command.get_after_help().unwrap().to_string();
            let examples: Vec<&str> = help.lines().filter(|line| line.starts_with("  mixgraph ")).collect();
            assert!(!examples.is_empty());
            for example in examples {
                let words = example.split_whitespace().take_while(|&word| word != ">");
                let parsed = Arguments::try_parse_from(words.map(|word| word.trim_matches('\'')));
                assert!(parsed.is_ok(), "{example}");
            }
        }
    }
}
