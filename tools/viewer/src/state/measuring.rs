//! The work of measuring the segments and their intensities. It takes long on a large volume, so no picture waits for it.

use anyhow::Result;
use mixgraph_graph::Segmentation;
use mixgraph_scene::{Catalog, Rule, Scene};
use mixgraph_volume::Progress;

use super::task::Task;

#[derive(Default)]
pub enum Work {
    #[default]
    Due,
    UnderWay(Task<()>),
    Done,
    Failed,
}

impl Work {
    /// Starts it if it is due, and returns why it has failed.
    pub fn update<F: FnOnce(&Progress) -> Result<()> + Send + 'static>(
        &mut self,
        start: impl FnOnce() -> F,
    ) -> Option<anyhow::Error> {
        match self {
            Self::Due => *self = Self::UnderWay(Task::spawn(start())),
            Self::UnderWay(task) => {
                let error = task.poll()?.err();
                *self = if error.is_some() { Self::Failed } else { Self::Done };
                return error;
            }
            Self::Done | Self::Failed => {}
        }
        None
    }

    pub fn is_busy(&self) -> bool {
        matches!(self, Self::Due | Self::UnderWay(_))
    }
}

#[derive(Default)]
pub struct Measuring {
    pub sums: Work,
    /// The groups' areas and lengths, which come after the sums.
    pub surfaces: Work,
    pub are_surfaces_asked_for: bool,
    pub intensities: Work,
    pub is_image_asked_for: bool,
}

impl Measuring {
    pub fn forget_segments(&mut self) {
        (self.sums, self.surfaces) = (Work::Due, Work::Due);
    }

    pub fn forget_image(&mut self) {
        (self.intensities, self.is_image_asked_for) = (Work::Due, false);
    }
}

/// Measures the image if the rules need it, where that can show its progress and be stopped.
pub fn measure_for_rules(
    scene: &Scene,
    catalog: &Catalog,
    graph: &dyn Segmentation,
    progress: &Progress,
) -> Result<()> {
    let mut properties = scene.rules.iter().filter(|rule| rule.enabled).flat_map(Rule::properties);
    if let Some(image) = catalog.image().filter(|_| properties.any(|property| catalog.is_intensity(property)))
    {
        image.intensities(graph, progress)?;
    }
    Ok(())
}
