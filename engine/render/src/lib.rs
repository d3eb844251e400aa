//! Draws a [`MixtureGraph`](mixgraph_graph::MixtureGraph) or a [`PagedGraph`](mixgraph_graph::PagedGraph) with Vulkan
//! compute. It knows no window. [`Renderer::render`] draws a picture and waits for it, and [`interactive`] draws without waiting.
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

// `frame.rs` shows a whole frame. `steps.rs` draws it in batches, for both `offscreen.rs` and `interactive`.

mod colored;
mod coloring;
mod error;
mod faces;
mod facts;
mod fit;
mod frame;
pub mod interactive;
mod job;
mod layout;
mod levels;
mod offscreen;
mod opacity_grid;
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
pub use mixgraph_vulkan::{Adapter, Device, DeviceOptions, Fetch, PassTime, VulkanError, adapters};
pub use offscreen::MAX_PICTURE_EDGE;
pub use paging::{Budgets, Paging};
pub use pick::{Hit, pick, pick_group, pick_image, pick_in};
pub use picture::{FrameStats, Picture};
#[cfg(feature = "shaderc")]
pub use reload::ShaderReloader;
pub use renderer::Renderer;
pub use tuning::{Showing, Stepping, Tuning};
// For tests and benchmarks.
#[doc(hidden)]
pub use {frame::pipelines_for, storage::Reach};
