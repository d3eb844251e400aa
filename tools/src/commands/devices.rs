//! `mixgraph devices`

use anyhow::Result;
use clap::Args;
use mixgraph_vulkan::{Device, DeviceOptions};

use crate::console::{self, bytes, printable};

/// List each Vulkan device, and why one cannot be used
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph devices
  mixgraph render demo:cells --device 0 -o cells.png")]
pub struct Devices {}

impl Devices {
    pub fn run(self, options: &DeviceOptions) -> Result<()> {
        let adapters = mixgraph_vulkan::adapters()?;
        let chosen = Device::new(options).map(|device| device.adapter().index);
        console::print(|out| {
            for adapter in &adapters {
                let state = match adapter.problems.as_slice() {
                    [] if chosen.as_ref().is_ok_and(|&index| index == adapter.index) => {
                        "usable, and chosen".into()
                    }
                    [] => "usable".into(),
                    problems => format!("not usable: it {}", problems.join(", and ")),
                };
                writeln!(out, "{}: {} ({state})", adapter.index, printable(&adapter.name))?;
                let (driver, memory) = (printable(&adapter.driver), bytes(adapter.memory_bytes));
                writeln!(
                    out,
                    "   {}, {memory}, Vulkan {}, driver {driver}",
                    adapter.kind, adapter.api_version
                )?;
                if !adapter.has_addresses {
                    writeln!(
                        out,
                        "   no buffer addresses, so levels may take up to {}",
                        bytes(4 * adapter.max_texels)
                    )?;
                }
            }
            Ok(())
        })?;
        Ok(chosen.map(drop)?)
    }
}
