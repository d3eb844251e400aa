//! Draws a [`MixtureGraph`](mixgraph_graph::MixtureGraph) with Vulkan compute. It knows no window.
//!
//! ```no_run
//! # use mixgraph_graph::MixtureGraph;
//! # use mixgraph_render::Renderer;
//! # use mixgraph_scene::{Color, View};
//! # use mixgraph_vulkan::{Device, DeviceOptions};
//! # fn draw(graph: &MixtureGraph, view: &View) -> Result<(), Box<dyn std::error::Error>> {
//! let device = Device::new(&DeviceOptions::default())?;
//! let mut renderer = Renderer::new(&device, graph)?;
//! renderer.set_colors(&vec![Color::opaque([200, 120, 40]); graph.segments().len()])?;
//! let picture = renderer.render(view, [800, 600], &Default::default())?;
//! picture.write_png(std::fs::File::create("volume.png")?)?;
//! # Ok(()) }
//! ```
//!
//! An interactive program records into its own commands instead: [`Renderer::record_colors`] after a recolour,
//! [`Renderer::begin`] after any change, and [`Renderer::refine`] until the [`Target`] is complete.

mod error;
mod frame;
mod levels;
mod lighting;
mod offscreen;
mod palette;
mod part;
mod pick;
mod picture;
mod pipelines;
mod progressive;
#[cfg(feature = "shaderc")]
mod reload;
mod renderer;
mod sample_pattern;
mod skip_grid;
mod target;
mod tuning;

pub use error::{RenderError, Result};
pub use mixgraph_shaders::Access;
pub use offscreen::MAX_PICTURE_EDGE;
pub use pick::{Hit, pick};
pub use picture::{FrameStats, Picture};
#[cfg(feature = "shaderc")]
pub use reload::ShaderReloader;
pub use renderer::Renderer;
pub use target::Target;
pub use tuning::{Showing, Stepping, Tuning};
