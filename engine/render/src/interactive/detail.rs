//! Chooses how much coarser than asked the panes are drawn, so that their pages fit the budgets.

use mixgraph_scene::Lod;

use super::Pane;
use crate::Paging;

/// A level takes about four times the pages of the next, so one that needs less than this share leaves room for it.
const ROOMY: f64 = 0.18;
const MOST_LEVELS: u32 = 20;

/// It is kept when the camera moves, since the next view is likely to need as many pages.
#[derive(Default)]
pub(super) struct Detail {
    pub coarser_by: u32,
    /// Whether the present view has been found not to fit any finer.
    is_settled: bool,
}

impl Detail {
    pub fn forget_view(&mut self) {
        self.is_settled = false;
    }

    /// Goes a level coarser if the pages do not fit, or a level finer if all pictures are final (`is_complete`) and leave room.
    /// Returns whether it did either.
    pub fn adapt(&mut self, paging: &Paging, is_complete: bool) -> bool {
        let before = self.coarser_by;
        if paging.is_full {
            (self.coarser_by, self.is_settled) = ((before + 1).min(MOST_LEVELS), true);
        } else if is_complete && !self.is_settled && paging.needed < ROOMY {
            self.coarser_by = before.saturating_sub(1);
        }
        self.coarser_by != before
    }

    pub fn applied_to(&self, pane: &Pane) -> Pane {
        let mut pane = pane.clone();
        match &mut pane.view.lod {
            Lod::Auto { bias } => *bias += self.coarser_by as f32,
            Lod::Fixed(level) => *level = level.saturating_add(self.coarser_by),
        }
        pane
    }
}
