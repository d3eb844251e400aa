//! The desktop viewer that `mixgraph view` opens.
//!
//! **This crate is internal to mixgraph and promises nothing:** any release may change it.
//!
//! `state` holds the volume, its scene and all actions on them, and knows no window. `paint` holds the volume's
//! renderer and painter. `ui` is the widgets, and `content` makes a frame of the three. `window` shows such
//! frames for `event_loop`, and `headless` makes them for benchmarks.

mod content;
mod event_loop;
mod headless;
mod input;
mod paint;
#[cfg(feature = "shaderc")]
mod shaders;
mod shown;
mod state;
mod ui;
mod window;

use std::path::PathBuf;

use mixgraph_render::Budgets;
use mixgraph_scene::{Scene, Sources};
use mixgraph_vulkan::DeviceOptions;

pub use event_loop::run;
pub use headless::Headless;
pub use state::volume::{Opened, Opener, Source};

/// What the viewer starts with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Launch {
    /// Reads every volume that the user chooses.
    pub opener: Opener,
    /// The device to draw with.
    pub device: DeviceOptions,
    /// The memory for the pages of large volumes.
    pub budgets: Budgets,
    /// The volume to open first.
    pub source: Option<Source>,
    /// How to show that volume.
    pub scene: Scene,
    /// The scene's tables, if they have been read already.
    pub sources: Option<Sources>,
    /// The file that saving the scene replaces.
    pub scene_path: Option<PathBuf>,
}

impl Launch {
    /// An empty window on the default device.
    pub fn new(opener: Opener) -> Self {
        Self {
            opener,
            device: DeviceOptions::default(),
            budgets: Budgets::default(),
            source: None,
            scene: Scene::default(),
            sources: None,
            scene_path: None,
        }
    }
}
