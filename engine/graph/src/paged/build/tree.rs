//! The tree in which the parts are joined, and its stages.
//!
//! A leaf covers up to 2 × 2 × 2 parts, and each node above up to eight of the tier below. So a node is one
//! page of counts. What a task holds grows with the segments in its node, and never with the voxels.

use std::fmt;

use mixgraph_volume::{Progress, SegmentId};
use rayon::prelude::*;

use super::{
    BuildPlan, PART_BITS,
    bundle::{Bundle, Numbered},
};
use crate::{
    GraphError,
    file::Cursor,
    grid,
    paged::{
        COUNT_LEVEL, PageKey,
        codec::{self, numbers},
        counts::Counts,
    },
};

/// The level of a leaf's page, unless the root's is finer.
const LEAF_LEVEL: u32 = COUNT_LEVEL + PART_BITS;

/// Beside its pages, a node's bundle has these two blocks: the ids of its segments, and the step's record for
/// each segment.
pub(super) const IDS: u64 = 1 << 62;
pub(super) const RECORDS: u64 = IDS + 1;

/// What a stage finds for each node of one level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    /// From the leaves up: the counts, the ids, and the sums from which most measures follow.
    Sums,
    /// From the root down: each segment's longest axis, which needs all its voxels.
    Axes,
    /// From the leaves up: how far it reaches along that.
    Reach,
}

pub(super) const STEP_NAMES: [&str; 3] = ["sums-", "axes-", "reach-"];

/// The name of a task's bundle.
pub(super) fn bundle_name(step: Step, node: PageKey) -> String {
    let [x, y, z] = node.position;
    format!("{}{}-{x}-{y}-{z}", STEP_NAMES[step as usize], node.level.0)
}

pub(super) fn missing(name: impl fmt::Display) -> GraphError {
    GraphError::Invalid(format!("{name} of the build is missing or damaged; build it again"))
}

impl BuildPlan {
    /// How many tasks each stage of the join has. The tasks of one stage may run in parallel, once all parts
    /// and all earlier stages are finished.
    pub fn join_stages(&self) -> Vec<u64> {
        self.stages().into_iter().map(|(_, level)| grid::count(self.pyramid.grid(level)) as u64).collect()
    }

    /// Does one task of the join, unless that is finished. Like parts, tasks may be done more than once and
    /// by other processes.
    ///
    /// # Panics
    /// If there is no such task.
    pub fn join_task(&self, stage: usize, task: u64, progress: &Progress) -> Result<(), GraphError> {
        assert!(task < self.join_stages()[stage], "the stage has no task {task}");
        let (step, level) = self.stages()[stage];
        self.run_task(
            step,
            PageKey::new(level, grid::position(self.pyramid.grid(level), task as usize)),
            true,
            progress,
        )
    }

    /// Does all tasks here. With `may_resume`, finished ones are kept.
    pub(super) fn run_stages(&self, may_resume: bool, progress: &Progress) -> Result<(), GraphError> {
        let pages = grid::count(self.pyramid.grid(0)) as u64;
        let (task, passes) = if self.has_measures { ("measuring", 2) } else { ("counting", 1) };
        progress.begin(task, passes * pages);
        self.stages().into_iter().try_for_each(|(step, level)| {
            self.nodes(level).try_for_each(|node| self.run_task(step, node, may_resume, progress))
        })
    }

    fn stages(&self) -> Vec<(Step, u32)> {
        let levels = self.leaf_level()..=self.pyramid.root();
        let mut stages: Vec<_> = levels.clone().map(|level| (Step::Sums, level)).collect();
        if self.has_measures {
            stages.extend(levels.clone().rev().map(|level| (Step::Axes, level)));
            stages.extend(levels.map(|level| (Step::Reach, level)));
        }
        stages
    }

    /// A leaf's task reports each page of voxels as a unit of progress.
    fn run_task(
        &self,
        step: Step,
        node: PageKey,
        may_resume: bool,
        progress: &Progress,
    ) -> Result<(), GraphError> {
        let name = bundle_name(step, node);
        let pages = match step != Step::Axes && self.is_leaf(node) {
            true => self.pyramid.voxels(node).coarser(self.pyramid.page_bits).count(),
            false => 0,
        };
        if may_resume && self.shelf.open(&name).is_some_and(|bundle| bundle.is_intact()) {
            return Ok(progress.advance(pages)?);
        }
        let blocks = match step {
            Step::Sums => {
                let (Counts { ids, .. }, mut blocks) = self.count(node, &self.below(node))?;
                let mut bytes = Vec::new();
                numbers::put_ids(&mut bytes, &ids);
                blocks.push((IDS, bytes));
                if self.has_measures {
                    blocks.push((RECORDS, self.sums(node, &ids, progress)?));
                }
                blocks
            }
            Step::Axes => vec![(RECORDS, self.axes(node)?)],
            Step::Reach => vec![(RECORDS, self.reach(node, progress)?)],
        };
        self.shelf.add(&name, None, &blocks, true)?;
        Ok(progress.advance(if self.has_measures { 0 } else { pages })?)
    }

    /// Looks up the stored pages that a node's counts are summed from. It gives `None` for a page that is yet
    /// to be summed.
    fn below(&self, node: PageKey) -> impl Fn(PageKey) -> Option<Result<Vec<u8>, GraphError>> + Sync {
        let parts = self.parts_around(node);
        move |key| match self.is_leaf(node) {
            true => (key.level.0 == COUNT_LEVEL).then(|| parts.page(key)),
            false => (key != node).then(|| self.block(Step::Sums, key, self.pyramid.block_number(key))),
        }
    }

    /// The counts of a page, and the bytes of all that had to be summed for it.
    fn count(
        &self,
        key: PageKey,
        stored: &(impl Fn(PageKey) -> Option<Result<Vec<u8>, GraphError>> + Sync),
    ) -> Result<(Counts, Numbered), GraphError> {
        if let Some(bytes) = stored(key) {
            return Ok((codec::counts::decode(self.pyramid.cells(key), &bytes?)?, Vec::new()));
        }
        let halve = |(octant, child)| {
            self.count(child, stored).map(|(counts, pages)| ((octant, counts.coarser()), pages))
        };
        let children: Vec<_> = self.pyramid.children(key).collect();
        let (octants, pages): (Vec<_>, Vec<Numbered>) =
            children.into_par_iter().map(halve).collect::<Result<_, _>>()?;
        let counts = Counts::of_octants(&self.pyramid, key, &octants)?;
        drop(octants);
        let own = (self.pyramid.block_number(key), codec::counts::encode(&counts));
        Ok((counts, pages.into_iter().flatten().chain([own]).collect()))
    }

    pub(super) fn leaf_level(&self) -> u32 {
        LEAF_LEVEL.min(self.pyramid.root())
    }

    pub(super) fn is_leaf(&self, node: PageKey) -> bool {
        node.level.0 == self.leaf_level()
    }

    pub(super) fn root(&self) -> PageKey {
        PageKey::new(self.pyramid.root(), [0; 3])
    }

    pub(super) fn nodes(&self, level: u32) -> impl Iterator<Item = PageKey> {
        grid::positions(self.pyramid.grid(level)).map(move |position| PageKey::new(level, position))
    }

    /// What `read` finds in the bundle of a finished task.
    pub(super) fn read<T>(
        &self,
        step: Step,
        node: PageKey,
        read: impl FnOnce(Bundle) -> Option<T>,
    ) -> Result<T, GraphError> {
        let name = bundle_name(step, node);
        self.shelf.open(&name).and_then(read).ok_or_else(|| missing(format_args!("step {name}")))
    }

    pub(super) fn block(&self, step: Step, node: PageKey, number: u64) -> Result<Vec<u8>, GraphError> {
        self.read(step, node, |bundle| bundle.block(number))
    }

    /// The ascending ids of the segments in a node.
    pub(super) fn ids(&self, node: PageKey) -> Result<Vec<SegmentId>, GraphError> {
        numbers::take_ids(&mut Cursor::new(&self.block(Step::Sums, node, IDS)?, "it is cut short"), u64::MAX)
    }
}
