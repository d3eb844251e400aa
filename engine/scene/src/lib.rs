//! What is drawn: cameras, colours, lights and clipping. Nothing here needs a device.

mod camera;
mod color;
mod view;

pub use camera::{Camera, Projection};
pub use color::Color;
pub use view::{Axis, Clip, ClipPlane, Filter, Light, Lod, MAX_CLIP_PLANES, Shading, Slice, View};
