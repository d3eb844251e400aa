//! What the widgets keep from frame to frame.

use super::{
    commands::Command,
    dialogs::Dialogs,
    segments,
    settings::{Panel, Settings},
    slices, transfer, viewport,
    widgets::Rect,
};
use crate::paint::PANES;

/// The widgets' memory of one document.
#[derive(Default)]
pub(super) struct Views {
    pub(super) generation: u64,
    pub(super) viewport: viewport::Viewport,
    pub(super) slices: slices::Slices,
    pub(super) segments: segments::Segments,
    pub(super) transfer: transfer::Transfer,
    /// Whether the document has had an image.
    pub(super) had_image: bool,
    /// The pane that the pointer was last in.
    pub(super) pointed: usize,
}

pub struct Interface {
    pub settings: Settings,
    /// Whether frames are needed without any input.
    pub is_animating: bool,
    /// Whether the pointer has stood still for a while.
    pub is_resting: bool,
    pub(super) views: Views,
    pub(super) dialogs: Dialogs,
    /// The panel that the tabs showed last.
    pub(super) open_tab: Panel,
    pub(super) pane_rects: [Option<Rect>; PANES],
    /// What menus, buttons and keys have asked for in this frame.
    pub(super) commands: Vec<Command>,
}

impl Interface {
    pub fn new(target_ms: f64) -> Self {
        Self {
            settings: Settings::new(target_ms),
            is_animating: false,
            is_resting: false,
            views: Views::default(),
            dialogs: Dialogs::default(),
            open_tab: Panel::default(),
            pane_rects: [None; PANES],
            commands: Vec::new(),
        }
    }
}
