//! The `mixgraph` command, and the same work for the Python package. Later releases keep the command and the package, but not
//! this crate's own items.

mod columns;
mod commands;
mod console;
mod device_check;
mod drawing;
mod encoding;
mod image_flags;
mod input;
mod input_files;
mod json;
mod memory;
mod output;
mod scene_flags;
mod shared_build;
mod trace;
mod values;
mod video;
mod volume;
mod words;

use std::ffi::OsString;

use clap::{Args, Parser};
use mixgraph_vulkan::{DeviceOptions, Fetch};

pub use self::{
    columns::{Column, Columns},
    console::{Listener, Remark},
    input::Origin,
    shared_build::{PartSource, SharedBuild, Task},
    volume::Volume,
};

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

In place of a demo volume, give your own: labels.nrrd, labels.nii.gz, labels.zarr and so on,
or an address such as s3://bucket/labels.zarr or precomputed://gs://bucket/labels.
Results go to standard output and messages to standard error.
The exit code is 1 for bad input and 2 for bad usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,

    /// Show only warnings and errors on standard error
    #[arg(short, long, global = true, display_order = 900)]
    quiet: bool,

    #[command(flatten)]
    device: DeviceFlags,
}

#[derive(Args)]
#[group(skip)]
struct DeviceFlags {
    /// The Vulkan device to draw with, as `mixgraph devices` lists them
    #[arg(long, global = true, value_name = "INDEX|NAME", display_order = 899)]
    device: Option<String>,

    /// How shaders address packed voxels; auto is 64 bits on a GPU that has them, and the picture is the same
    #[arg(long, global = true, value_name = "auto|64|32", default_value_t, display_order = 899)]
    fetch: Fetch,
}

impl DeviceFlags {
    fn options(self) -> DeviceOptions {
        let mut options = DeviceOptions::default();
        (options.choice, options.fetch) = (self.device, self.fetch);
        options
    }
}

/// Runs the command with these words, of which the first is its name, and returns its exit code.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let outcome = Arguments::try_parse_from(words).map_err(anyhow::Error::from).and_then(|arguments| {
        mixgraph_formats::silence_caught_panics();
        console::set_quiet(arguments.quiet);
        arguments.command.run(&arguments.device.options())
    });
    match outcome.map_err(anyhow::Error::downcast::<clap::Error>) {
        Ok(()) => 0,
        Err(Ok(usage)) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
        Err(Err(error)) if error.is::<console::ClosedPipe>() => 0,
        Err(Err(error)) => {
            console::error(format_args!("{error:#}"));
            1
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
