//! The steps that can be undone and redone.

use std::sync::Arc;

use mixgraph_scene::{Scene, Sources};

const MOST_UNDO_STEPS: usize = 200;
/// The action that changes nothing but the selection.
pub const SELECTION: &str = "selection";

/// What undoing `action` brings back.
pub struct Step {
    pub action: &'static str,
    pub scene: Scene,
    /// The scene's files, unless they were opened for another volume.
    pub sources: Option<Sources>,
    pub selection: Arc<Vec<u32>>,
}

#[derive(Default)]
pub struct History {
    pub undo: Vec<Step>,
    pub redo: Vec<Step>,
    /// The action that further edits of its kind continue.
    pub gesture: Option<&'static str>,
}

impl History {
    /// The same changes of the scene, without those of the selection.
    pub fn for_another_volume(mut self) -> Self {
        for steps in [&mut self.undo, &mut self.redo] {
            steps.retain(|step| step.action != SELECTION);
            steps.iter_mut().for_each(|step| (step.sources, step.selection) = (None, Arc::default()));
        }
        self
    }

    pub fn remember(&mut self, step: Step) {
        self.redo.clear();
        if self.gesture.replace(step.action) != Some(step.action) {
            if self.undo.len() == MOST_UNDO_STEPS {
                self.undo.remove(0);
            }
            self.undo.push(step);
        }
    }
}
