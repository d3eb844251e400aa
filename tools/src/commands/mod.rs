//! One module per command.

pub mod build;
mod completions;
mod devices;
mod export;
mod info;
pub mod query;
mod render;
pub mod segments;
mod view;

use anyhow::Result;
use clap::Subcommand;
use mixgraph_vulkan::DeviceOptions;

/// Each command's help is the documentation of its arguments.
#[derive(Subcommand)]
pub enum Command {
    View(Box<view::View>),
    Build(build::Build),
    Render(Box<render::Render>),
    Query(query::Query),
    Segments(segments::Segments),
    Info(info::Info),
    Export(export::Export),
    Devices(devices::Devices),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self, device: &DeviceOptions) -> Result<()> {
        match self {
            Self::View(command) => command.run(device),
            Self::Build(command) => command.saving.run(&command.input),
            Self::Render(command) => command.run(device),
            Self::Query(command) => command.counting.run(&command.input, None),
            Self::Segments(command) => command.listing.run(&command.input, None),
            Self::Info(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Devices(command) => command.run(device),
            Self::Completions(command) => command.run(),
        }
    }
}
