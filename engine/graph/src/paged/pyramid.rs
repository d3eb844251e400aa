//! How the levels of a volume are cut into pages.
//!
//! The pages of levels 0, 1 and 2 cover the same voxels, since the latter two are made from the first. From there on a
//! page has the same number of cells at every level, and covers eight of the level below.

use std::fmt;

use super::file::FIRST_PAGE;
use crate::{GraphError, Level, VoxelBox, grid, query::Block};

/// The finest level whose counts a file holds.
pub const COUNT_LEVEL: u32 = 3;

/// One page of one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PageKey {
    /// Its level.
    pub level: Level,
    /// Its place in the level's grid of pages.
    pub position: [u32; 3],
}

impl PageKey {
    /// The page at `position` of `level`.
    pub fn new(level: u32, position: [u32; 3]) -> Self {
        Self { level: Level(level), position }
    }

    /// It covers `2^tier` pages of voxels along each axis.
    pub fn tier(self) -> u32 {
        self.level.0.saturating_sub(COUNT_LEVEL - 1)
    }

    /// The page of a coarser `level` that it lies in.
    pub fn above(self, level: u32) -> Self {
        let steps = Self::new(level, [0; 3]).tier() - self.tier();
        Self::new(level, self.position.map(|at| at >> steps))
    }
}

impl fmt::Display for PageKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.position;
        write!(formatter, "page {x},{y},{z} of level {}", self.level.0)
    }
}

/// The pages of a volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pyramid {
    pub(crate) size: [u32; 3],
    /// A page of level 0 has `2^page_bits` voxels along each edge.
    pub page_bits: u32,
}

/// The cells of one page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cells {
    /// Their level.
    pub level: u32,
    /// How many there are along each axis.
    pub size: [u32; 3],
    /// The voxels that they cover along each axis.
    pub extent: [u32; 3],
}

impl Cells {
    /// How many voxels a cell covers.
    #[inline]
    pub fn voxels(&self, cell: [u32; 3]) -> u64 {
        grid::count(grid::extent(self.extent, cell, 1 << self.level)) as u64
    }
}

impl Pyramid {
    pub(crate) fn new(size: [u32; 3], page_edge: u32) -> Result<Self, GraphError> {
        if ![16, 32, 64].contains(&page_edge) {
            return Err(GraphError::Invalid(format!(
                "a page's edge is 16, 32 or 64 voxels, not {page_edge}"
            )));
        }
        Ok(Self { size, page_bits: page_edge.ilog2() })
    }

    /// The cells of each level, down to one.
    pub fn level_sizes(&self) -> Vec<[u32; 3]> {
        grid::level_sizes(self.size).collect()
    }

    /// The coarsest level that a file holds: the first with counts that is a single page.
    pub fn root(&self) -> u32 {
        (COUNT_LEVEL..).find(|&level| self.grid(level) == [1; 3]).expect("levels shrink to one page")
    }

    /// A page of `level` has `2^this` cells along each edge.
    pub fn cell_bits(&self, level: u32) -> u32 {
        self.page_bits - level.min(COUNT_LEVEL - 1)
    }

    fn voxel_edge(&self, level: u32) -> u32 {
        1 << (self.cell_bits(level) + level)
    }

    /// The pages of `level` along each axis.
    pub fn grid(&self, level: u32) -> [u32; 3] {
        grid::blocks(self.size, self.voxel_edge(level))
    }

    /// Whether the volume has this page.
    pub fn contains(&self, key: PageKey) -> bool {
        grid::contains(self.grid(key.level.0), key.position)
    }

    /// The cells of a page.
    pub fn cells(&self, key: PageKey) -> Cells {
        let level = key.level.0;
        let extent = grid::extent(self.size, key.position, self.voxel_edge(level));
        Cells { level, size: grid::blocks(extent, 1 << level), extent }
    }

    /// The voxels that a page covers.
    pub fn voxel_box(&self, key: PageKey) -> VoxelBox {
        self.voxels(key).into()
    }

    pub(crate) fn voxels(&self, key: PageKey) -> Block {
        let bits = self.voxel_edge(key.level.0).ilog2();
        Block::below(key.position.map(u64::from), bits).within(&Block::whole(self.size.map(u64::from)))
    }

    /// The pages that a page of counts is the sum of, each with its octant.
    pub(crate) fn children(&self, key: PageKey) -> impl Iterator<Item = ([u32; 3], PageKey)> {
        let level = if key.level.0 == COUNT_LEVEL { 0 } else { key.level.0 - 1 };
        let all =
            grid::OCTANTS.map(|octant| (octant, PageKey::new(level, grid::within(key.position, 2, octant))));
        all.into_iter().filter(|&(_, child)| self.contains(child))
    }

    /// The levels that a file holds.
    fn stored_levels(&self) -> impl Iterator<Item = u32> + use<> {
        std::iter::once(0).chain(COUNT_LEVEL..=self.root())
    }

    /// How many pages a file holds of the levels before `end`.
    fn stored_before(&self, end: u32) -> u64 {
        self.stored_levels()
            .take_while(|&level| level < end)
            .map(|level| grid::count(self.grid(level)) as u64)
            .sum()
    }

    /// How many pages a file holds.
    pub(crate) fn page_count(&self) -> u64 {
        self.stored_before(u32::MAX)
    }

    /// How many blocks the file's index lists. Blocks of measures are numbered from here on.
    pub(crate) fn block_count(&self) -> u64 {
        FIRST_PAGE + self.page_count()
    }

    /// A stored page's place in the file's index.
    pub(crate) fn block_number(&self, key: PageKey) -> u64 {
        FIRST_PAGE
            + self.stored_before(key.level.0)
            + grid::index(self.grid(key.level.0), key.position) as u64
    }
}
