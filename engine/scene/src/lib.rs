//! What is drawn: cameras, colours, lights and clipping. Nothing here needs a device.

mod camera;
mod color;
mod default_color;
mod framing;
mod oklab;
mod view;

pub use camera::{Camera, Projection};
pub use color::Color;
pub use default_color::default_color;
pub use framing::{CameraError, CameraSettings, DEFAULT_FOV, Lens, Subject};
pub use view::{Axis, Clip, ClipPlane, Filter, Light, Lod, MAX_CLIP_PLANES, Shading, Slice, View};
