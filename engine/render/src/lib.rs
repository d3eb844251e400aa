//! Draws a [`MixtureGraph`](mixgraph_graph::MixtureGraph) or a [`PagedGraph`](mixgraph_graph::PagedGraph) with Vulkan
//! compute. It knows no window.
//!
//! ```no_run
//! # use mixgraph_graph::MixtureGraph;
//! # use mixgraph_render::{Device, DeviceOptions, Renderer};
//! # use mixgraph_scene::{Color, View};
//! # fn draw(graph: &MixtureGraph, view: &View) -> Result<(), Box<dyn std::error::Error>> {
//! let device = Device::new(&DeviceOptions::default())?;
//! let mut renderer = Renderer::new(&device, graph)?;
//! renderer.set_colors(&vec![Color::opaque([200, 120, 40]); graph.segments().len()])?;
//! let picture = renderer.render(view, [800, 600], &Default::default())?;
//! picture.write_png(std::fs::File::create("volume.png")?)?;
//! # Ok(()) }
//! ```

// `frame.rs` shows a whole frame. The hidden items serve the viewer, which records into its own commands: `record_colors`
// after a recolour, `begin` after any change, and then `draft` once or `refine` until the `Target` is complete.

mod colored;
mod coloring;
mod error;
mod faces;
mod facts;
mod fit;
mod frame;
mod job;
mod layout;
mod levels;
mod offscreen;
mod pace;
mod paging;
mod passes;
mod pick;
mod picture;
mod pipelines;
mod plan;
#[cfg(feature = "shaderc")]
mod reload;
mod renderer;
mod sample_pattern;
mod sheets;
mod steps;
mod storage;
mod target;
mod tuning;

pub use error::{RenderError, Result};
#[doc(hidden)]
pub use fit::Reach;
pub use mixgraph_vulkan::{Adapter, Device, DeviceOptions, Fetch, PassTime, VulkanError, adapters};
pub use offscreen::MAX_PICTURE_EDGE;
pub use paging::{Budgets, Paging};
pub use pick::{Hit, pick, pick_group, pick_image, pick_in};
pub use picture::{FrameStats, Picture};
#[cfg(feature = "shaderc")]
#[doc(hidden)]
pub use reload::ShaderReloader;
pub use renderer::Renderer;
#[doc(hidden)]
pub use target::Target;
pub use tuning::{Showing, Stepping, Tuning};
#[doc(hidden)]
pub use {
    frame::pipelines_for,
    job::Part,
    plan::Workload,
    sheets::{SheetReader, Sheets, WantedSheets},
};
