//! Counting the segments in a region, exactly or by the paper's estimate.

mod block;

mod estimate;
mod exact;
mod footprint;
mod mixture;

pub(crate) mod scan;
mod shape;
mod table;
mod tally;
mod window;

use mixgraph_volume::{Geometry, SegmentId};
use rayon::prelude::*;

pub(crate) use self::{
    block::Block,
    exact::{CountTables, TABLE_LEVEL},
    mixture::Unmixer,
    shape::{Shape, Touched},
    tally::Tally,
    window::{Finest, OUTSIDE, Window},
};
pub use self::{mixture::MixturePart, table::MixtureTable};
use crate::{MixtureGraph, NodeId, Region, RegionError, VoxelBox};

/// How much of a region one segment takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SegmentCount {
    /// The segment.
    pub id: SegmentId,
    /// Its source, which is its index in [`MixtureGraph::segments`] and [`MixtureGraph::measures`].
    pub source: NodeId,
    /// Its voxels in the region: a whole number, unless it is an estimate or the volume is fractional.
    pub voxels: f64,
    /// The standard deviation of an estimate's `voxels`; 0 for an exact query.
    pub sigma: f64,
    /// `voxels` over the region's.
    pub share: f64,
    /// `voxels` as a physical volume.
    pub volume: f64,
}

/// The segments in a region.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Histogram {
    /// The segments that are present, by ascending id.
    pub counts: Vec<SegmentCount>,
    /// The voxels that lie in both the region and the volume; at least 1. The counts sum to it.
    pub voxels: u64,
    /// The region's bounding box, clipped to the volume.
    pub bounds: VoxelBox,
    /// Whether the region reaches outside the volume.
    pub clipped: bool,
    /// How many cells of the mipmap an estimate was assembled from; 0 for an exact query.
    pub fetches: u64,
}

impl Histogram {
    /// Orders and completes `sums`: sources with their voxels and sigmas, out of `voxels` in all.
    pub(crate) fn new(
        geometry: &Geometry,
        segments: &[SegmentId],
        shape: &Shape,
        voxels: u64,
        sums: impl Iterator<Item = (u32, (f64, f64))>,
    ) -> Result<Self, RegionError> {
        if voxels == 0 {
            return Err(shape.empty());
        }
        let mut sums: Vec<_> = sums.collect();
        sums.sort_unstable_by_key(|&(source, _)| source);
        let voxel_volume = geometry.voxel_volume();
        let counts = sums.into_iter().map(|(source, (count, sigma))| SegmentCount {
            id: segments[source as usize],
            source: NodeId(source),
            voxels: count,
            sigma,
            share: count / voxels as f64,
            volume: count * voxel_volume,
        });
        let (bounds, clipped) = (shape.bounds.into(), shape.clipped);
        Ok(Self { counts: counts.collect(), voxels, bounds, clipped, fetches: 0 })
    }
}

impl MixtureGraph {
    /// Counts each segment's voxels in `region` exactly, whatever the layout and the weights' precision.
    ///
    /// The part of the region outside the volume is ignored; a region with no voxel inside is an error. The
    /// query runs on the calling thread. It keeps the counts of the coarse cells that it meets, so that later
    /// queries nearby only pay for their surface.
    ///
    /// ```
    /// use mixgraph_graph::{BuildOptions, MixtureGraph, VoxelBox};
    /// use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType, SegmentId};
    ///
    /// let labels: [u8; 8] = [5, 5, 5, 9, 5, 5, 9, 9];
    /// let mut volume = MemoryVolume::new(Geometry::new([4, 2, 1]), SampleType::U8, &labels);
    /// let graph = MixtureGraph::build(&mut volume, &BuildOptions::default(), &Progress::default())?;
    ///
    /// let histogram = graph.query("2:4,0:2,0:1".parse::<VoxelBox>()?)?;
    /// let counts: Vec<_> = histogram.counts.iter().map(|count| (count.id, count.voxels)).collect();
    /// assert_eq!(counts, [(SegmentId(5), 1.0), (SegmentId(9), 3.0)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn query(&self, region: impl Into<Region>) -> Result<Histogram, RegionError> {
        exact::count(self, &Shape::new(region.into(), self.geometry())?)
    }

    /// Runs [`query`](Self::query) on each region, in parallel.
    pub fn query_many(&self, regions: &[Region]) -> Vec<Result<Histogram, RegionError>> {
        regions.par_iter().map(|&region| self.query(region)).collect()
    }

    /// Estimates each segment's voxels in `region` by the paper's footprint assembly, with a sigma for the
    /// error that quantized weights cause.
    ///
    /// It unmixes only the cells that it fetches.
    pub fn estimate(&self, region: impl Into<Region>) -> Result<Histogram, RegionError> {
        let mut unmixer = Unmixer::new(self);
        estimate::assemble(self, region.into(), |node, sum| unmixer.for_each_part(node, |part| sum.add(part)))
    }

    /// Runs [`estimate`](Self::estimate) on each region, in parallel.
    pub fn estimate_many(&self, regions: &[Region]) -> Vec<Result<Histogram, RegionError>> {
        regions.par_iter().map(|&region| self.estimate(region)).collect()
    }
}
