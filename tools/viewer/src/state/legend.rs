//! The legend, which is made in the background since it counts voxels.

use anyhow::Result;
use mixgraph_scene::{Coloring, Legend, Scene};
use mixgraph_volume::Progress;

use super::task::Task;

pub struct LiveLegend {
    /// It may be that of an earlier scene.
    pub latest: Legend,
    /// The scene's revision that it was last asked for.
    asked: Option<u64>,
    task: Option<Task<Legend>>,
}

/// Whether the scene has a legend, or colours that cannot be read without one.
fn is_needed(scene: &Scene) -> bool {
    let mut colorings = scene.rules.iter().filter(|rule| rule.enabled).flat_map(|rule| &rule.color);
    scene.legend || colorings.any(|coloring| matches!(coloring, Coloring::Mapped(_) | Coloring::ByDirection))
}

impl LiveLegend {
    /// Starts from the legend of a scene's first revision.
    pub fn new(latest: Legend) -> Self {
        Self { asked: (!latest.parts.is_empty()).then_some(0), latest, task: None }
    }

    pub fn is_due(&self, scene: &Scene, revision: u64) -> bool {
        self.task.is_some() || (is_needed(scene) && self.asked != Some(revision))
    }

    /// Takes in a finished legend, and calls `start` for the work that makes the one of this revision, if that is due. Returns why
    /// the last one could not be made.
    pub fn update<F: FnOnce(&Progress) -> Result<Legend> + Send + 'static>(
        &mut self,
        scene: &Scene,
        revision: u64,
        start: impl FnOnce() -> F,
    ) -> Option<anyhow::Error> {
        let mut problem = None;
        if let Some(task) = &mut self.task {
            problem = task.poll()?.map(|legend| self.latest = legend).err();
            self.task = None;
        }
        if !is_needed(scene) {
            *self = Self::new(Legend::default());
        } else if self.asked.replace(revision) != Some(revision) {
            self.task = Some(Task::spawn(start()));
        }
        problem
    }
}
