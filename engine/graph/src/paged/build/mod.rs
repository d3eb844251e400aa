//! Builds a paged file in three steps: plan, build each part, and join them.
//!
//! A part is a cube of pages. Its bytes follow from its voxels alone, and the join takes the parts in a fixed
//! order. So the file depends neither on threads nor on who built which part when.

mod assemble;
mod bundle;
mod folder;
mod join;
mod shelf;
mod survey;
mod tree;

use std::path::{Path, PathBuf};

use mixgraph_volume::{BlockOrder, Progress, VolumeInfo, VolumeSource};
use rayon::prelude::*;

use self::{bundle::Numbered, folder::Folder, shelf::Shelf};
use super::{COUNT_LEVEL, PageKey, PagedGraph, Pyramid};
use crate::{GraphError, VoxelBox, build::info_to_store, file::tables, grid, limits, query::Block};

/// A part has `2^this` pages along each edge.
const PART_BITS: u32 = 3;
/// Up to this many voxels, deriving the measures takes a second or two.
const MOST_UNMEASURED_VOXELS: u64 = 1 << 28;

/// How to build a paged file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PagedOptions {
    /// The voxels along each edge of a page: 16, 32 or 64. The smaller ones are meant for tests.
    pub page_edge: u32,
    /// Whether the file holds the segments' measures. By default it does above 2²⁸ voxels.
    pub measures: Option<bool>,
    /// Any text that changes whenever the voxels may have, such as the input's files with their sizes and
    /// times. A build resumes from the parts of an earlier one only if both have the same stamp. Without a
    /// stamp it starts afresh.
    pub input_stamp: Option<String>,
}

impl Default for PagedOptions {
    fn default() -> Self {
        Self { page_edge: 64, measures: None, input_stamp: None }
    }
}

/// A build that is cut into independent parts, which meet in a folder.
///
/// Parts may be built in any order, more than once, and by other processes that have [`open`](Self::open)ed
/// the same folder.
#[derive(Debug)]
pub struct BuildPlan {
    info: VolumeInfo,
    pyramid: Pyramid,
    has_measures: bool,
    shelf: Shelf,
}

impl BuildPlan {
    /// Plans the build of a volume in `folder`, which is made if need be. Parts that an equal plan has
    /// finished there are kept, and any others are removed. The folder is locked until the plan is dropped.
    pub fn new(
        info: &VolumeInfo,
        options: &PagedOptions,
        folder: impl Into<PathBuf>,
    ) -> Result<Self, GraphError> {
        Self::in_memory(info, options)?.moved_to(folder.into(), options)
    }

    /// Like [`new`](Self::new), in the [folder](Self::folder_for) of `output`. A volume of one part is built
    /// in memory, with no folder, so other processes cannot help with it.
    pub fn for_output(info: &VolumeInfo, options: &PagedOptions, output: &Path) -> Result<Self, GraphError> {
        let (plan, folder) = (Self::in_memory(info, options)?, Self::folder_for(output));
        if plan.part_count() == 1 && !folder.exists() { Ok(plan) } else { plan.moved_to(folder, options) }
    }

    fn in_memory(info: &VolumeInfo, options: &PagedOptions) -> Result<Self, GraphError> {
        let info = info_to_store(info)?;
        let has_measures = options.measures.unwrap_or(info.geometry.voxel_count() > MOST_UNMEASURED_VOXELS);
        let pyramid = pyramid_of(&info, options.page_edge)?;
        Ok(Self { info, pyramid, has_measures, shelf: Shelf::Memory(Default::default()) })
    }

    fn moved_to(self, folder: PathBuf, options: &PagedOptions) -> Result<Self, GraphError> {
        let settings = vec![options.page_edge as u8, self.has_measures.into()];
        let [description, names] = tables::encode_description(&self.info)?;
        let stamp = options.input_stamp.clone().unwrap_or_default().into_bytes();
        let folder =
            Folder::claim(folder, &[settings, description, names, stamp], options.input_stamp.is_some())?;
        Ok(Self { shelf: Shelf::Folder(folder), ..self })
    }

    /// The plan that was made in `folder`.
    pub fn open(folder: impl Into<PathBuf>) -> Result<Self, GraphError> {
        let (folder, plan) = Folder::visit(folder.into())?;
        let [settings, description, names, _] = &plan[..] else { return Err(folder.has_no_plan()) };
        let &[page_edge, has_measures] = &settings[..] else { return Err(folder.has_no_plan()) };
        let info = tables::decode_description(description, names)?;
        Ok(Self {
            pyramid: pyramid_of(&info, page_edge.into())?,
            info,
            has_measures: has_measures == 1,
            shelf: Shelf::Folder(folder),
        })
    }

    /// The [`part_count`](Self::part_count) that a plan would have.
    pub fn count_parts(info: &VolumeInfo, options: &PagedOptions) -> Result<u64, GraphError> {
        Ok(Self::in_memory(info, options)?.part_count())
    }

    /// The folder in which [`PagedGraph::build`] keeps the parts of `output`.
    pub fn folder_for(output: &Path) -> PathBuf {
        output.with_added_extension("parts")
    }

    /// The voxels along each edge of a part, where the volume does not end sooner.
    pub fn part_edge(&self) -> u64 {
        1 << (self.pyramid.page_bits + PART_BITS)
    }

    /// How many parts there are. They are numbered with x fastest.
    pub fn part_count(&self) -> u64 {
        grid::count(self.part_grid()) as u64
    }

    /// The voxels of a part.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn part_box(&self, part: u64) -> VoxelBox {
        self.part_voxels(part).into()
    }

    /// The parts that are missing or damaged, ascending. It reads every finished part to check it.
    pub fn unfinished_parts(&self) -> Vec<u64> {
        (0..self.part_count()).into_par_iter().filter(|&part| !self.is_finished(part)).collect()
    }

    /// Whether one part is there and undamaged.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn is_finished(&self, part: u64) -> bool {
        self.read_part(part).is_ok()
    }

    /// A number that identifies this plan. Every process that opens the folder gets the same one, and it
    /// changes when the build starts afresh there.
    pub fn fingerprint(&self) -> u32 {
        self.shelf.fingerprint()
    }

    /// Builds one part. `source` holds just the voxels of its [`part_box`](Self::part_box).
    ///
    /// # Panics
    /// If there is no such part.
    pub fn build_part(
        &self,
        part: u64,
        source: &mut dyn VolumeSource,
        progress: &Progress,
    ) -> Result<(), GraphError> {
        self.assemble(self.part_voxels(part), &[part], source, progress)
    }

    /// Builds all unfinished parts in one pass. `source` holds the whole volume.
    pub fn build_rest(&self, source: &mut dyn VolumeSource, progress: &Progress) -> Result<(), GraphError> {
        progress.begin("looking for finished parts", 0);
        let parts = self.unfinished_parts();
        // Even with no part left the source is asked, since some find damage only at their end, after the last part.
        let (wanted, grid, bits) = (parts.clone(), self.part_grid(), self.pyramid.page_bits + PART_BITS);
        source.prefer_order(BlockOrder::new(1 << bits, move |block| {
            wanted.binary_search(&(grid::index(grid, block.map(|at| at as u32)) as u64)).is_ok()
        }));
        self.assemble(Block::whole(self.info.geometry.size), &parts, source, progress)
    }

    /// Builds the unfinished parts from the whole volume, joins all at `path`, and removes the folder. After
    /// a failure the folder stays if it has parts that a later build could use.
    pub fn finish(
        self,
        source: &mut dyn VolumeSource,
        path: &Path,
        progress: &Progress,
    ) -> Result<PagedGraph, GraphError> {
        let outcome = self
            .build_rest(source, progress)
            .and_then(|()| self.run_stages(true, progress))
            .and_then(|()| self.write(path, progress));
        if matches!(outcome, Ok(()) | Err(GraphError::Limit { .. })) {
            // A folder that stays costs only room, which is no reason to fail a finished build or to hide a cause.
            let _ = self.discard();
        } else {
            self.abandon();
        }
        outcome.and_then(|()| PagedGraph::open(path))
    }

    /// Gives the build up. The folder is kept only if a later build could resume from it, and the result says
    /// whether it was kept.
    pub fn abandon(self) -> bool {
        let is_worth_keeping = matches!(&self.shelf, Shelf::Folder(folder) if folder.is_worth_keeping());
        if !is_worth_keeping {
            let _ = self.discard();
        }
        is_worth_keeping
    }

    /// Removes the parts and their folder.
    pub fn discard(self) -> Result<(), GraphError> {
        if let Shelf::Folder(folder) = self.shelf { Ok(folder.remove()?) } else { Ok(()) }
    }

    fn part_grid(&self) -> [u32; 3] {
        grid::blocks(self.pyramid.grid(0), 1 << PART_BITS)
    }

    fn part_voxels(&self, part: u64) -> Block {
        assert!(part < self.part_count(), "the plan has no part {part}");
        let position = grid::position(self.part_grid(), part as usize).map(u64::from);
        Block::below(position, self.pyramid.page_bits + PART_BITS)
            .within(&Block::whole(self.info.geometry.size))
    }

    fn part_of(&self, key: PageKey) -> u64 {
        grid::index(self.part_grid(), key.position.map(|at| at >> (PART_BITS - key.tier()))) as u64
    }

    /// The ascending numbers of the blocks that a part holds: its voxels, and their finest counts.
    fn numbers_in(&self, part: u64) -> Vec<u64> {
        let mut numbers = Vec::new();
        for (level, tier) in [(0, 0), (COUNT_LEVEL, 1)] {
            self.part_voxels(part).coarser(self.pyramid.page_bits + tier).for_each(|position| {
                numbers.push(self.pyramid.block_number(PageKey::new(level, position.map(|at| at as u32))));
            });
        }
        numbers
    }

    /// A finished part's blocks with their numbers, ascending.
    fn read_part(&self, part: u64) -> Result<Numbered, GraphError> {
        let numbers = self.numbers_in(part);
        let bundle = self.shelf.open(&part_name(part)).filter(|bundle| bundle.numbers().eq(numbers));
        bundle
            .and_then(|bundle| bundle.blocks_below(u64::MAX))
            .ok_or_else(|| tree::missing(format_args!("part {part}")))
    }
}

fn part_name(part: u64) -> String {
    format!("{}{part}", folder::PART)
}

fn pyramid_of(info: &VolumeInfo, page_edge: u32) -> Result<Pyramid, GraphError> {
    if info.fractional {
        return Err(GraphError::Invalid(
            "a fractional volume cannot be paged, and needs a whole graph".into(),
        ));
    }
    Pyramid::new(limits::check_paged_geometry(&info.geometry)?, page_edge)
}

impl PagedGraph {
    /// Reads a volume once, writes its file at `path` and opens that. Memory does not grow with the voxels.
    ///
    /// Finished parts wait in [a folder](BuildPlan::folder_for) beside the file. If the build fails or is
    /// killed, one with the same [`input_stamp`](PagedOptions::input_stamp) goes on from them.
    pub fn build(
        source: &mut dyn VolumeSource,
        path: impl AsRef<Path>,
        options: &PagedOptions,
        progress: &Progress,
    ) -> Result<Self, GraphError> {
        let path = path.as_ref();
        BuildPlan::for_output(source.info(), options, path)?.finish(source, path, progress)
    }
}
