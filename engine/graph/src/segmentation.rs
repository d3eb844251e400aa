//! What whole and paged graphs have in common.

use mixgraph_volume::{Geometry, Progress, SegmentId, VolumeInfo, VolumeSource};
use rayon::prelude::*;

use crate::{
    COUNT_LEVEL, GraphError, Histogram, Measure, MixtureGraph, NodeId, PagedGraph, Region, SegmentMeasures,
    Stored, grid, stored::Form,
};

/// Says whether a source is one that the caller looks for.
pub(crate) type Wanted<'a> = dyn Fn(NodeId) -> bool + Sync + 'a;

/// A volume's segments, whether its graph is whole or paged.
pub trait Segmentation: Sync {
    /// The volume's geometry, sample type, names and colours.
    fn info(&self) -> &VolumeInfo;

    /// The ids that occur in the volume, ascending. Segment `i` is the source `NodeId(i)`.
    fn segments(&self) -> &[SegmentId];

    /// The measures of every segment, which are kept after the first call.
    fn measures(&self, progress: &Progress) -> Result<&[SegmentMeasures], GraphError>;

    /// One measure of every segment.
    fn measure(&self, measure: Measure, progress: &Progress) -> Result<Vec<f64>, GraphError> {
        Ok(self.measures(progress)?.par_iter().map(|measures| measures.get(measure)).collect())
    }

    /// Counts each segment's voxels in `region` exactly.
    fn query(&self, region: Region, progress: &Progress) -> Result<Histogram, GraphError>;

    /// The original labels.
    fn voxels(&self) -> Box<dyn VolumeSource + '_>;

    /// For each cell in a box of a level, given by its first cell and its size, whether it holds a `wanted` source. The
    /// level must be no coarser than a [`quick_level`](Self::quick_level).
    #[doc(hidden)]
    fn cells_with(
        &self,
        level: u32,
        cells: [[u32; 3]; 2],
        wanted: &Wanted<'_>,
    ) -> Result<Vec<bool>, GraphError>;

    /// The graph that holds its voxels.
    #[doc(hidden)]
    fn stored(&self) -> Stored<'_>;

    /// The finest level with at most `most` cells that is quick to read, and its cells along each axis.
    #[doc(hidden)]
    fn quick_level(&self, most: usize) -> (u32, [u32; 3]) {
        first_level_within(self.geometry(), most)
    }

    /// The volume's size and placement.
    fn geometry(&self) -> &Geometry {
        &self.info().geometry
    }

    /// The source of a segment, if it occurs in the volume.
    fn source_of(&self, segment: SegmentId) -> Option<NodeId> {
        self.segments().binary_search(&segment).ok().map(|index| NodeId(index as u32))
    }

    /// How many levels there are, from the voxels down to a single cell.
    fn level_count(&self) -> u32 {
        grid::level_sizes(self.geometry().size.map(|edge| edge as u32)).count() as u32
    }
}

fn first_level_within(geometry: &Geometry, most: usize) -> (u32, [u32; 3]) {
    let mut levels = (0..).zip(grid::level_sizes(geometry.size.map(|edge| edge as u32)));
    levels.find(|&(_, size)| grid::count(size) <= most.max(1)).expect("the last level has one cell")
}

impl Segmentation for MixtureGraph {
    fn stored(&self) -> Stored<'_> {
        Stored::new(Form::Whole(self))
    }

    fn info(&self) -> &VolumeInfo {
        self.info()
    }

    fn segments(&self) -> &[SegmentId] {
        self.segments()
    }

    fn measures(&self, _: &Progress) -> Result<&[SegmentMeasures], GraphError> {
        Ok(self.measures())
    }

    fn query(&self, region: Region, _: &Progress) -> Result<Histogram, GraphError> {
        Ok(self.query(region)?)
    }

    fn voxels(&self) -> Box<dyn VolumeSource + '_> {
        Box::new(self.voxels())
    }

    fn cells_with(
        &self,
        level: u32,
        [first, size]: [[u32; 3]; 2],
        wanted: &Wanted<'_>,
    ) -> Result<Vec<bool>, GraphError> {
        let (level, mut pending) = (&self.levels[level as usize], Vec::new());
        let holds = |cell| {
            pending.clear();
            pending.push(level.node_at(grid::within(first, 1, cell)));
            while let Some(node) = pending.pop() {
                match self.nodes.get(node) {
                    Some(mix) => pending.extend([mix.a, mix.b]),
                    None if wanted(node) => return true,
                    None => {}
                }
            }
            false
        };
        Ok(grid::positions(size).map(holds).collect())
    }
}

/// A paged graph's outline comes from pages that list no more than about this many segments in all.
const MOST_OUTLINED_SEGMENTS: usize = 1 << 18;

impl Segmentation for PagedGraph {
    fn stored(&self) -> Stored<'_> {
        Stored::new(Form::Paged(self))
    }

    fn info(&self) -> &VolumeInfo {
        self.info()
    }

    fn segments(&self) -> &[SegmentId] {
        self.segments()
    }

    fn measures(&self, progress: &Progress) -> Result<&[SegmentMeasures], GraphError> {
        self.measures(progress)
    }

    fn measure(&self, measure: Measure, progress: &Progress) -> Result<Vec<f64>, GraphError> {
        self.measure(measure, progress)
    }

    fn query(&self, region: Region, progress: &Progress) -> Result<Histogram, GraphError> {
        self.query(region, progress)
    }

    fn voxels(&self) -> Box<dyn VolumeSource + '_> {
        Box::new(self.voxels())
    }

    fn cells_with(
        &self,
        level: u32,
        cells: [[u32; 3]; 2],
        wanted: &Wanted<'_>,
    ) -> Result<Vec<bool>, GraphError> {
        self.cells_with(level, cells, wanted)
    }

    fn quick_level(&self, most: usize) -> (u32, [u32; 3]) {
        let (level, size) = first_level_within(self.geometry(), most);
        let root = self.pyramid().root();
        if level < root && self.segments().len() <= MOST_OUTLINED_SEGMENTS || level < COUNT_LEVEL {
            return (level, size);
        }
        (root, self.level_sizes()[root as usize])
    }
}
