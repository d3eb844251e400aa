//! What a painter is asked to show.

use std::sync::Arc;

use mixgraph_graph::Groups;
use mixgraph_scene::{Color, View};
use mixgraph_vulkan::Device;

use crate::Tuning;

/// One picture among those that are shown together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pane {
    /// What it shows.
    pub view: View,
    /// Its width and height in pixels.
    pub size: [u32; 2],
}

impl Pane {
    /// A picture of `view` with `size` pixels.
    pub fn new(view: View, size: [u32; 2]) -> Self {
        Self { view, size }
    }
}

/// All that is to be drawn.
///
/// Groups, colours and outlines are not compared value by value: each counts as changed when it is another [`Arc`]. So keep the
/// same one from frame to frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Order {
    /// Which of the graph's segments count as one. By default each is a group of its own.
    pub groups: Arc<Groups>,
    /// One colour per group.
    pub colors: Arc<Vec<Color>>,
    /// The groups to draw a line around, as ascending indices into `colors`.
    pub outlined: Arc<Vec<u32>>,
    /// How the ray marcher works.
    pub tuning: Tuning,
    /// The device time that one frame should take, in milliseconds.
    pub target_ms: f64,
    /// The panes, with `None` for one that is out of sight and keeps its picture. Put the main view first: later panes get their
    /// final pictures before it, which suits quick ones such as slices.
    pub panes: Vec<Option<Pane>>,
}

impl Order {
    /// An order with no colours or panes yet, and a frame time that suits `device`.
    pub fn new(device: &Device) -> Self {
        Self {
            groups: Arc::default(),
            colors: Arc::default(),
            outlined: Arc::default(),
            tuning: Tuning::default(),
            target_ms: if device.adapter().is_cpu() { 33.0 } else { 12.0 },
            panes: Vec::new(),
        }
    }
}
