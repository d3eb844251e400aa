//! What is drawn: cameras, colours, lights and clipping. Nothing here needs a device.
//!
//! A [`Scene`] describes a picture apart from any volume, and [`Scene::prepare`] turns it into the [`View`] and
//! the [`Color`]s that a renderer takes. A program that changes rules often keeps a [`Catalog`] and calls
//! [`Scene::colors`].

mod camera;
mod catalog;
mod color;
mod color_map;
mod default_color;
mod error;
mod file;
mod framing;
mod oklab;
mod outline;
mod pattern;
mod rule;
mod scale_bar;
mod scene;
mod tables;
mod transfer;
mod view;

pub use camera::{Camera, Projection};
pub use catalog::Catalog;
pub use color::Color;
pub use color_map::ColorMap;
pub use error::SceneError;
pub use framing::{CameraError, CameraSettings, Lens};
pub use rule::{Coloring, Condition, Mapping, Opacity, Rule};
pub use scale_bar::{ScaleBar, draw_scale_bar};
pub use scene::{Prepared, Scene};
pub use tables::TableSource;
pub use view::{Axis, Clip, ClipPlane, Filter, Light, Lod, Shading, Slice, View};
// For the command, the viewer, the renderer and the benchmarks.
#[doc(hidden)]
pub use {
    default_color::default_color,
    framing::{DEFAULT_FOV, Subject},
    tables::Tables,
    view::MAX_CLIP_PLANES,
};
