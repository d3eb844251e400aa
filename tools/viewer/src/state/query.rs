//! The query box, whose exact histogram follows it on another thread.

use std::{
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use mixgraph_formats::table::csv_text;
use mixgraph_graph::{Graph, GraphError, Histogram, Merged, Segmentation, VoxelBox};
use mixgraph_scene::Catalog;
use mixgraph_volume::Progress;

use super::{
    handles::Bounds,
    task::{Task, write_file},
};

/// A box that has moved on is counted for no longer than this.
const PATIENCE: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Query {
    pub bounds: Option<Bounds>,
    /// The latest answer, with the largest count first. It may be that of an earlier box.
    pub histogram: Option<Histogram>,
    asked: Option<Bounds>,
    task: Option<(Task<Histogram>, Instant)>,
}

fn voxel_box([low, high]: Bounds) -> Result<VoxelBox> {
    Ok(VoxelBox::new(low.as_i64vec3().into(), high.as_i64vec3().into())?)
}

impl Query {
    /// Takes in an answer, and asks about the present box. Boxes in between are never counted. Returns why a box could
    /// not be counted.
    pub fn update(&mut self, segments: &Arc<Merged<'static>>) -> Option<String> {
        let mut problem = None;
        if let Some(answer) = self.task.as_mut().and_then(|(task, _)| task.poll()) {
            problem = answer
                .as_ref()
                .err()
                .filter(|error| {
                    matches!(error.downcast_ref(), Some(GraphError::Damaged(_) | GraphError::Io(_)))
                })
                .map(ToString::to_string);
            (self.histogram, self.task) = (answer.ok(), None);
        }
        let Some(bounds) = self.bounds else {
            *self = Self::default();
            return problem;
        };
        if self.task.take_if(|(_, start)| self.asked != Some(bounds) && start.elapsed() > PATIENCE).is_some()
        {
            self.asked = None;
        }
        if self.task.is_none() && self.asked.replace(bounds) != Some(bounds) {
            let segments = segments.clone();
            let task = Task::spawn(move |progress| {
                let mut histogram = segments.query(voxel_box(bounds)?.into(), progress)?;
                histogram.counts.sort_by(|first, second| second.voxels.total_cmp(&first.voxels));
                Ok(histogram)
            });
            self.task = Some((task, Instant::now()));
        }
        problem
    }

    /// Has the box counted anew.
    pub fn forget_counts(&mut self) {
        *self = Self { bounds: self.bounds, ..Self::default() };
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_some() || self.asked != self.bounds
    }

    /// Writes the present box's histogram with the columns of `mixgraph query`.
    pub fn export(&self, path: &Path, graph: &Graph, segments: &Merged<'_>, catalog: &Catalog) -> Result<()> {
        let bounds = self.bounds.context("there is no query box")?;
        let mut histogram = match self.histogram.as_ref().filter(|_| !self.is_busy()) {
            Some(histogram) => histogram.clone(),
            None => {
                // Reading pages could hold up the window for minutes.
                let would_wait = self.is_busy() && matches!(graph, Graph::Paged(_));
                ensure!(!would_wait, "the box is still being counted; export it once its counts show");
                segments.query(voxel_box(bounds)?.into(), &Progress::default())?
            }
        };
        histogram.counts.sort_by_key(|count| count.id);
        write_file(path, |file| {
            writeln!(file, "id,voxels,share,volume,name")?;
            histogram.counts.iter().try_for_each(|count| {
                let name = csv_text(&catalog.names()[count.source.0 as usize]);
                writeln!(file, "{},{},{},{},{name}", count.id, count.voxels, count.share, count.volume)
            })
        })
    }
}
