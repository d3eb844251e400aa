//! What the user has chosen that is no part of a scene.

use mixgraph_render::Tuning;
use mixgraph_scene::LabelStyle;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Panel {
    #[default]
    Segments,
    Transfer,
    Query,
    Clip,
    Rendering,
    Performance,
    Figure,
}

pub const PANELS: [(Panel, &str, &str); 7] = [
    (Panel::Segments, "Segments", "The table of segments, and the selection (1)"),
    (Panel::Transfer, "Colours", "The transfer function: plots, brushes and rules (2)"),
    (Panel::Query, "Query", "Exact counts of the segments in a box (3)"),
    (Panel::Clip, "Clip", "The clip box, clip planes and slices (4)"),
    (Panel::Rendering, "Render", "Shading, light, levels and debug views (5)"),
    (Panel::Performance, "Speed", "Frame times, passes and memory (6)"),
    (Panel::Figure, "Figure", "Legend, unit, orientation and camera paths (7)"),
];

pub struct Settings {
    pub vsync: bool,
    /// Asks for the device to be made anew.
    pub wants_restart: bool,
    /// Asks RenderDoc for this frame.
    pub wants_capture: bool,
    /// The device time that a frame should take.
    pub target_ms: f32,
    pub tuning: Tuning,
    pub shows_panel: bool,
    pub shows_slices: bool,
    /// Whether those and the 3D view make a 2×2 grid.
    pub is_grid: bool,
    /// The pane that has the room of all.
    pub enlarged: Option<usize>,
    /// How the labels lay over the image before they were hidden.
    pub label_style: LabelStyle,
    pub shows_guides: bool,
    pub panel_width: f32,
    pub panel: Panel,
    /// Whether the next drag in the 3D view draws the query box.
    pub draws_box: bool,
    /// Whether the pointer is at work in the slices.
    pub is_in_slices: bool,
}

impl Settings {
    pub fn new(target_ms: f64) -> Self {
        Self {
            vsync: true,
            wants_restart: false,
            wants_capture: false,
            target_ms: target_ms as f32,
            tuning: Tuning::default(),
            shows_panel: true,
            shows_slices: false,
            is_grid: false,
            enlarged: None,
            label_style: LabelStyle::default(),
            shows_guides: true,
            panel_width: 400.0,
            panel: Panel::default(),
            draws_box: false,
            is_in_slices: false,
        }
    }
}
