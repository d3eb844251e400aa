//! One module per command.

mod build;
mod completions;
mod devices;
mod export;
mod info;
mod query;
mod render;
mod segments;
mod view;

use anyhow::Result;
use clap::Subcommand;
use mixgraph_vulkan::{Device, DeviceOptions, VulkanError};

use crate::console;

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
            Self::Build(command) => command.run(),
            Self::Render(command) => command.run(device),
            Self::Query(command) => command.run(),
            Self::Segments(command) => command.run(),
            Self::Info(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Devices(command) => command.run(device),
            Self::Completions(command) => command.run(),
        }
    }
}

/// Opens a device, and says which better ones did not open.
fn open_device(options: &DeviceOptions) -> Result<Device, VulkanError> {
    let device = Device::new(options)?;
    for failure in device.failures() {
        console::warn(format_args!("{failure}, so {} draws instead", device.adapter().name));
    }
    Ok(device)
}
