//! The desktop viewer that `mixgraph view` opens.
//!
//! `state` holds the volume, its scene and all actions on them, and knows no window. `paint` keeps the pictures up
//! to date at a steady pace. `ui` is the widgets, and `window` the event loop around them.

mod input;
#[doc(hidden)]
pub mod paint;
#[cfg(feature = "shaderc")]
mod shaders;
mod shown;
mod state;
mod ui;
mod window;

use std::path::PathBuf;

use mixgraph_scene::Scene;
use mixgraph_vulkan::DeviceOptions;

pub use state::volume::{Opener, Source};
pub use window::run;

/// What the viewer starts with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Launch {
    /// Reads every volume that the user chooses.
    pub opener: Opener,
    /// The device to draw with.
    pub device: DeviceOptions,
    /// The volume to open first.
    pub source: Option<Source>,
    /// How to show that volume.
    pub scene: Scene,
    /// The file that saving the scene replaces.
    pub scene_path: Option<PathBuf>,
}

impl Launch {
    /// An empty window on the default device.
    pub fn new(opener: Opener) -> Self {
        Self {
            opener,
            device: DeviceOptions::default(),
            source: None,
            scene: Scene::default(),
            scene_path: None,
        }
    }
}
