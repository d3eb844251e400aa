//! What is drawn: cameras, colours, lights and clipping. Nothing here needs a device.
//!
//! A [`Scene`] describes a picture apart from any volume, and [`Scene::prepare`] turns it into the [`View`] and
//! the [`Color`]s that a renderer takes, and the [`Figure`] that finishes its picture. A program that changes rules
//! often keeps a [`Catalog`] and calls [`Scene::colors`].

mod camera;
mod camera_settings;
mod catalog;
mod color;
mod color_map;
mod default_color;
mod error;
mod figure;
mod file;
mod framing;
mod hierarchy;
mod image;
mod intensity;
mod merging;
mod motion;
mod oklab;
mod orientation;
mod outline;
mod pattern;
mod prepare;
mod rule;
mod scene;
mod shown;
mod sources;
mod tables;
mod transfer;
mod validation;
mod view;

pub use camera::{Camera, Projection};
pub use camera_settings::{CameraError, CameraSettings, Frame, Lens};
pub use catalog::Catalog;
pub use color::Color;
pub use color_map::ColorMap;
pub use error::SceneError;
pub use figure::{Figure, ScaleBar, draw_scale_bar};
pub use hierarchy::{Hierarchy, Region, RegionName};
pub use image::{ImageLook, LabelStyle, Underlay};
pub use merging::Merging;
pub use motion::{Animation, Keyframe, Motion};
pub use orientation::Orientation;
pub use prepare::Prepared;
pub use rule::{Coloring, Condition, Mapping, Opacity, Rule};
pub use scene::Scene;
pub use tables::TableSource;
pub use view::{Axis, Clip, ClipPlane, Filter, Light, Lod, Shading, Slice, View};
// For the command, the viewer, the renderer and the benchmarks.
#[doc(hidden)]
pub use {
    catalog::Measured,
    default_color::default_color,
    figure::{Annotation, Entry, Legend, Mark, Paint, Part, round_values},
    framing::{DEFAULT_FOV, Subject},
    intensity::{INTENSITY_MEASURES, IntensityMeasure},
    merging::MergeTable,
    motion::DEFAULT_TURN_SECONDS,
    orientation::direction_named,
    sources::Sources,
    tables::Tables,
    view::MAX_CLIP_PLANES,
};
