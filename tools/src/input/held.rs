//! An input that another program asks more than once, and perhaps box by box.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use anyhow::{Context, Result};
use clap::Args;
use mixgraph_formats::{ForeignArray, ReadOptions, Roi};
use mixgraph_graph::{Graph, VoxelBox};
use mixgraph_volume::{Progress, VolumeInfo, VolumeSource};

use super::{Input, Opened, Reading, derived};
use crate::{console, memory::Memory, words};

/// Where a volume comes from.
pub enum Origin {
    /// What the command takes as its INPUT.
    Path(PathBuf),
    /// An array that the caller holds.
    Array(Arc<dyn ForeignArray>),
}

#[derive(Args)]
struct Options {
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    memory: Memory,
}

impl Input {
    /// It keeps its graph once it has one. `options` are those of reading and of memory.
    pub fn held(origin: Origin, options: &[String]) -> Result<Self> {
        let Options { reading, memory } = words::parse(options)?;
        let (path, array) = match origin {
            Origin::Path(path) => (path, None),
            Origin::Array(array) => ("the array".into(), Some(array)),
        };
        Ok(Self { path, array, reading, memory, kept: Some(OnceLock::new()), ..Self::default() })
    }

    /// Opens it, and keeps it if it is a graph already.
    pub fn look(&self) -> Result<VolumeInfo> {
        match self.open()? {
            opened @ Opened::Graph(_) if self.is_unchanged(&opened) => {
                Ok(self.graph_of(opened, None, |_| Ok(()))?.info().clone())
            }
            opened => self.with_voxels(opened, |voxels, _, _| Ok(voxels.info().clone())),
        }
    }

    /// Whether a box is best read from its file, because there is no graph yet and the file gives boxes cheaply.
    pub fn gives_boxes(&self) -> bool {
        self.kept().is_none() && self.demo().is_none()
    }

    /// Whether its file must be read from the start to reach any box.
    pub fn is_one_stream(&self) -> bool {
        self.contents.get().is_some_and(|contents| contents.is_one_stream)
    }

    pub(super) fn kept(&self) -> Option<&Graph> {
        self.kept.as_ref()?.get()
    }

    /// A box within it, as an input of its own.
    pub fn cut(&self, voxels: VoxelBox) -> Self {
        let mut reading = self.reading.clone();
        let first = reading.roi.map_or([0; 3], |Roi(ranges)| ranges.map(|range| range.start));
        let along =
            |axis: usize| first[axis] + voxels.start()[axis] as u64..first[axis] + voxels.end()[axis] as u64;
        reading.roi = Some(Roi([0, 1, 2].map(along)));
        let (path, array) = (self.path.clone(), self.array.clone());
        Self { path, array, reading, memory: self.memory, is_told: true, ..Self::default() }
    }

    /// Hands the voxels of a box within it to `consume`, whose progress is shown.
    pub fn with_box<T>(
        &self,
        voxels: VoxelBox,
        consume: impl FnOnce(&mut dyn VolumeSource, &Progress) -> Result<T>,
    ) -> Result<T> {
        if self.gives_boxes() {
            let cut = self.cut(voxels);
            return cut.with_voxels(cut.open()?, |voxels, progress, _| consume(voxels, progress));
        }
        let (graph, mut options) = (self.graph(None)?, ReadOptions::default());
        options.roi = Some(Roi([0, 1, 2].map(|axis| voxels.start()[axis] as u64..voxels.end()[axis] as u64)));
        let mut voxels = derived::voxels(&graph, &options).with_context(|| self.name())?;
        console::with_progress(|progress| consume(&mut voxels, progress))
    }
}
