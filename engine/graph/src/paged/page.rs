//! A page as it is kept in memory.

use super::pyramid::Cells;
use crate::{
    GraphError, NodeId, PackedLevel,
    build::{MixtureList, Part},
    pack::{self, Run},
};

/// A stored page, decoded. Its own numbers for segments are places in `sources`.
pub(crate) struct Page {
    pub sources: Vec<u32>,
    content: Content,
}

enum Content {
    Voxels(PackedLevel),
    Counts(Cells, MixtureList),
}

impl Page {
    pub fn of_voxels(sources: Vec<u32>, size: [u32; 3], run: &Run) -> Result<Self, GraphError> {
        Ok(Self { sources, content: Content::Voxels(pack::pack_runs(size, &[run.as_slice()], true)?) })
    }

    pub fn of_counts(sources: Vec<u32>, place: Cells, cells: MixtureList) -> Self {
        Self { sources, content: Content::Counts(place, cells) }
    }

    pub fn voxels(&self) -> &PackedLevel {
        let Content::Voxels(level) = &self.content else { unreachable!("level 0 has voxels") };
        level
    }

    pub fn counts(&self) -> (&Cells, &MixtureList) {
        let Content::Counts(place, cells) = &self.content else { unreachable!("coarse levels have counts") };
        (place, cells)
    }

    pub fn source(&self, own: NodeId) -> NodeId {
        NodeId(self.sources[own.0 as usize])
    }

    pub fn bytes(&self) -> u64 {
        let content = match &self.content {
            Content::Voxels(level) => 4 * level.words.len(),
            Content::Counts(_, cells) => 4 * cells.len() + size_of::<Part>() * cells.part_count(),
        };
        (256 + 4 * self.sources.len() + content) as u64
    }
}
