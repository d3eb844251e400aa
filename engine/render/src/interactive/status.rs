//! How far a painter has come, and what its pictures have cost.

use std::collections::VecDeque;

use mixgraph_vulkan::PassTime;

use crate::Paging;

const REMEMBERED_FRAMES: usize = 120;

/// How the drawing of all panes stands.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// Whether every pane in sight has its final picture. Then the painter needs no calls until the order changes.
    pub is_complete: bool,
    /// It rises whenever there is a picture that should be shown at once: a draft, a first full sample or a final picture.
    pub milestones: u64,
    /// How many drafts and steps of final pictures have been submitted.
    pub steps: u64,
    /// How many recolours have been submitted.
    pub recolors: u64,
    /// How the loading of pages stands, if the graph is paged.
    pub paging: Option<Paging>,
    /// By how many levels the panes are coarser than asked, so that their pages fit the budgets.
    pub coarser_by: u32,
    /// While the image under the labels is being read, the share that the slowest pane has.
    pub image_progress: Option<f32>,
}

/// How the drawing of one pane stands. Times are the device's.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PaneStatus {
    /// The share of the final picture's samples that are done.
    pub progress: f32,
    /// The share of the pane's width and height that the next draft will have.
    pub draft_scale: f64,
    /// By how many levels that draft will be coarser than its pixels call for.
    pub draft_bias: f32,
    /// The latest submissions, oldest first: the milliseconds of each, and whether it was a draft.
    pub frames: VecDeque<(f32, bool)>,
    /// The passes of the latest draft.
    pub draft_passes: Vec<PassTime>,
    /// The passes of the final picture so far, summed by name.
    pub final_passes: Vec<PassTime>,
    /// The milliseconds of the final picture so far.
    pub final_ms: f64,
}

impl PaneStatus {
    fn note(&mut self, ms: f64, is_draft: bool) {
        if self.frames.len() == REMEMBERED_FRAMES {
            self.frames.pop_front();
        }
        self.frames.push_back((ms as f32, is_draft));
    }

    pub(super) fn note_draft(&mut self, ms: f64, passes: Vec<PassTime>) {
        self.note(ms, true);
        self.draft_passes = passes;
    }

    pub(super) fn note_refinement(&mut self, ms: f64, passes: Vec<PassTime>) {
        self.note(ms, false);
        if self.final_ms == 0.0 {
            self.final_passes.clear();
        }
        self.final_ms += ms;
        for pass in passes {
            match self.final_passes.iter_mut().find(|sum| sum.name == pass.name) {
                Some(sum) => sum.ms += pass.ms,
                None => self.final_passes.push(pass),
            }
        }
    }
}
