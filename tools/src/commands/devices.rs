//! `mixgraph devices`

use anyhow::Result;
use clap::Args;
use mixgraph_vulkan::DeviceOptions;

use crate::console::{self, bytes, printable};

/// List each Vulkan device, and why one cannot be used
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph devices
  mixgraph devices --check
  mixgraph render demo:cells --device 0 -o cells.png")]
pub struct Devices {
    /// Also draw built-in scenes on the chosen device, compare them with their known answers, and report the times
    #[arg(long)]
    check: bool,
}

impl Devices {
    pub fn run(self, options: &DeviceOptions) -> Result<()> {
        let adapters = mixgraph_vulkan::adapters()?;
        let chosen =
            crate::drawing::open_device(options).map(|device| (device.adapter().clone(), device.fetch()));
        console::print(|out| {
            for adapter in &adapters {
                let state = match (adapter.problems.as_slice(), &chosen) {
                    ([], Ok((chosen, fetch))) if chosen.index == adapter.index => {
                        format!("usable, and chosen, with the {fetch} bit fetch")
                    }
                    ([], _) => "usable".into(),
                    (problems, _) => format!("not usable: it {}", problems.join(", and ")),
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
                        bytes(adapter.max_allocation.min(4 * adapter.max_texels))
                    )?;
                }
            }
            Ok(())
        })?;
        let (adapter, _) = chosen?;
        if self.check { crate::device_check::run(&adapter, options) } else { Ok(()) }
    }
}
