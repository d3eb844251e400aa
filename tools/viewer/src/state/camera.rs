//! A camera's axes, and its flights.

use glam::DVec3;
use mixgraph_scene::{Camera, Motion};

/// A camera that moves by itself.
pub struct Flight {
    pub motion: Motion,
    /// How far it has come.
    pub seconds: f64,
    /// Whether it is there to be watched, and not to get somewhere.
    pub is_show: bool,
}

/// Right, up and forward.
pub fn basis(camera: &Camera) -> [DVec3; 3] {
    camera.basis().unwrap_or([DVec3::X, DVec3::Y, DVec3::NEG_Z])
}
