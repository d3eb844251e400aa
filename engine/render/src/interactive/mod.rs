//! Draws for a program that must keep answering its user, as the viewer does.
//!
//! Once per frame, tell a [`Painter`] in an [`Order`] all that should be seen. It finds what has changed, and answers with a
//! quick *draft* whose resolution suits the order's frame time. When nothing changes, it draws the *final picture* in short
//! steps. That is the picture which [`Renderer::render`](crate::Renderer::render) gives. Shaders are compiled, and pages and
//! the image are read, on other threads.
//!
//! ```no_run
//! # use std::{sync::Arc, thread::sleep, time::{Duration, Instant}};
//! # use mixgraph_graph::MixtureGraph;
//! # use mixgraph_scene::{Color, View};
//! use mixgraph_render::interactive::{Order, Painter, Pane};
//! use mixgraph_render::{Device, Renderer};
//!
//! # fn show(_: &mixgraph_render::Picture) {}
//! # fn draw(graph: &MixtureGraph, view: View) -> mixgraph_render::Result<()> {
//! let device = Device::new(&Default::default())?;
//! let mut renderer = Renderer::new(&device, graph)?;
//! let mut painter = Painter::new(&renderer)?;
//! let mut order = Order::new(&device);
//! order.colors = Arc::new(vec![Color::opaque([200, 120, 40]); graph.segments().len()]);
//! order.panes = vec![Some(Pane::new(view, [800, 600]))];
//!
//! let mut shown = 0;
//! loop {
//!     // Input would change `order` here.
//!     painter.update(&mut renderer, &order, Instant::now())?;
//!     painter.refine(&mut renderer, Instant::now())?;
//!     let status = painter.status();
//!     if let Some(picture) = painter.picture(0).filter(|_| status.milestones != shown) {
//!         show(&picture.read()?);
//!         shown = status.milestones;
//!     }
//!     if status.is_complete {
//!         return Ok(());
//!     }
//!     sleep(Duration::from_millis(1));
//! }
//! # }
//! ```

mod canvas;
mod detail;
mod order;
mod pacer;
mod painter;
mod pane_picture;
mod status;
mod underlay;

pub use mixgraph_vulkan::Image as DeviceImage;

pub use self::{
    order::{Order, Pane},
    painter::Painter,
    pane_picture::PanePicture,
    status::{PaneStatus, Status},
};
