//! The query box, whose exact histogram follows it on another thread.

use std::{path::Path, sync::Arc};

use anyhow::{Context, Result};
use mixgraph_formats::table::csv_text;
use mixgraph_graph::{Histogram, VoxelBox};

use super::{
    document::Document,
    handles::Bounds,
    task::{Task, write_file},
    volume::Volume,
};

#[derive(Default)]
pub struct Query {
    pub bounds: Option<Bounds>,
    /// The latest answer, with the largest count first. It may be that of an earlier box.
    pub histogram: Option<Histogram>,
    asked: Option<Bounds>,
    task: Option<Task<Histogram>>,
}

fn voxel_box([low, high]: Bounds) -> Result<VoxelBox> {
    Ok(VoxelBox::new(low.as_i64vec3().into(), high.as_i64vec3().into())?)
}

impl Query {
    /// Takes in an answer, and asks about the present box. Boxes in between are never counted.
    pub fn update(&mut self, volume: &Arc<Volume>) {
        if let Some(answer) = self.task.as_mut().and_then(Task::poll) {
            (self.histogram, self.task) = (answer.ok(), None);
        }
        let Some(bounds) = self.bounds else { return *self = Self::default() };
        if self.task.is_none() && self.asked.replace(bounds) != Some(bounds) {
            let volume = volume.clone();
            self.task = Some(Task::spawn(move |_| {
                let mut histogram = volume.graph.query(voxel_box(bounds)?)?;
                histogram.counts.sort_by(|first, second| second.voxels.total_cmp(&first.voxels));
                Ok(histogram)
            }));
        }
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_some() || self.asked != self.bounds
    }
}

impl Document {
    /// Writes the present box's histogram with the columns of `mixgraph query`.
    pub fn export_query(&self, path: &Path) -> Result<()> {
        let histogram =
            self.volume.graph.query(voxel_box(self.query.bounds.context("there is no query box")?)?)?;
        write_file(path, |file| {
            writeln!(file, "id,voxels,share,volume,name")?;
            histogram.counts.iter().try_for_each(|count| {
                let name = csv_text(&self.catalog().names()[count.source.0 as usize]);
                writeln!(file, "{},{},{},{},{name}", count.id, count.voxels, count.share, count.volume)
            })
        })
    }
}
