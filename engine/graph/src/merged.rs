//! A graph whose groups stand in for its segments.

use std::sync::{Arc, OnceLock};

use mixgraph_volume::{Merge, MergedVolume, Progress, SegmentId, VolumeInfo, VolumeSource};
use rayon::prelude::*;

use crate::{
    Graph, GraphError, Groups, Histogram, Measure, NodeId, Region, SegmentMeasures, Segmentation, Stored,
    Unions, measures::Surface, segmentation::Wanted,
};

/// A [`Segmentation`] whose segments are the [`Groups`] of another. It copies no voxel.
///
/// Counts and most measures follow from the members' own. Surface area and length are those of the merged
/// shape, and take one pass over the voxels in the box around the groups.
///
/// ```
/// use mixgraph_graph::{BuildOptions, Groups, Merged, MixtureGraph, Segmentation};
/// use mixgraph_volume::{Geometry, MemoryVolume, Merge, Progress, SampleType, SegmentId};
///
/// let (labels, progress) = ([5_u8, 6, 6, 9], Progress::default());
/// let mut volume = MemoryVolume::new(Geometry::new([4, 1, 1]), SampleType::U8, &labels);
/// let graph = MixtureGraph::build(&mut volume, &BuildOptions::default(), &progress)?;
///
/// let merge = Merge::new(vec![(SegmentId(6), SegmentId(5))]);
/// let merged = Merged::new(&graph, Groups::new(graph.segments(), &merge, &[]));
/// assert_eq!(merged.segments(), [SegmentId(5), SegmentId(9)]);
/// assert_eq!(merged.measures(&progress)?[0].length, 3.0);
/// # Ok::<(), mixgraph_graph::GraphError>(())
/// ```
pub struct Merged<'a> {
    graph: Base<'a>,
    groups: Arc<Groups>,
    /// The same groups by id, which relabels the description and the voxels.
    merge: Merge,
    info: VolumeInfo,
    /// The area and length of each group that an earlier grouping has measured. The list may be empty.
    known: Vec<Option<Surface>>,
    /// The measures without area and length, which need no pass over the voxels.
    summed: OnceLock<Vec<SegmentMeasures>>,
    measures: OnceLock<Vec<SegmentMeasures>>,
}

enum Base<'a> {
    Borrowed(&'a dyn Segmentation),
    Shared(Graph),
}

impl<'a> Merged<'a> {
    /// `groups` must be those of the segments of `graph`.
    pub fn new(graph: &'a dyn Segmentation, groups: impl Into<Arc<Groups>>) -> Self {
        Self::of(graph.info(), graph.segments(), Base::Borrowed(graph), groups.into())
    }

    /// Like [`new`](Self::new), but it shares the graph in place of borrowing it.
    pub fn shared(graph: &Graph, groups: impl Into<Arc<Groups>>) -> Self {
        Self::of(graph.info(), graph.segments(), Base::Shared(graph.clone()), groups.into())
    }

    fn of(info: &VolumeInfo, segments: &[SegmentId], graph: Base<'a>, groups: Arc<Groups>) -> Self {
        let merge = groups.to_merge(segments);
        let info = merge.info_of(info);
        Self {
            graph,
            groups,
            merge,
            info,
            known: Vec::new(),
            summed: OnceLock::new(),
            measures: OnceLock::new(),
        }
    }

    /// Takes over the areas and lengths of the groups that an `earlier` grouping of the same graph has measured.
    #[doc(hidden)]
    pub fn learning_from(mut self, earlier: &Self) -> Self {
        let (count, measures) = (self.segments().len(), earlier.measures.get());
        let surface = |place: usize| match measures {
            Some(measures) => {
                Some(Surface { area: measures[place].surface_area, length: measures[place].length })
            }
            None => *earlier.known.get(place)?,
        };
        // Two groups are the same if neither has a member that the other lacks.
        let (mut counterparts, mut sizes) = (vec![(None, 0_u32); count], vec![0; earlier.segments().len()]);
        for source in (0..self.graph().segments().len() as u32).map(NodeId) {
            let (old, (counterpart, size)) =
                (earlier.groups.of(source).0 as usize, &mut counterparts[self.groups.of(source).0 as usize]);
            *counterpart = if *size == 0 { Some(old) } else { counterpart.filter(|&first| first == old) };
            *size += 1;
            sizes[old] += 1;
        }
        let known = |(old, size): (Option<usize>, u32)| surface(old.filter(|&old| sizes[old] == size)?);
        self.known = counterparts.into_iter().map(known).collect();
        self
    }

    /// The graph whose segments are grouped.
    pub fn graph(&self) -> &dyn Segmentation {
        match &self.graph {
            Base::Borrowed(graph) => *graph,
            Base::Shared(graph) => &**graph,
        }
    }

    /// The group of each segment of that [`graph`](Self::graph).
    pub fn groups(&self) -> &Arc<Groups> {
        &self.groups
    }

    /// Whether `measure` depends on a group's area or length, and so on a pass over the voxels.
    #[doc(hidden)]
    pub fn needs_surfaces(measure: Measure) -> bool {
        matches!(measure, Measure::SurfaceArea | Measure::Length | Measure::Diameter | Measure::Sphericity)
    }

    /// Whether the groups' areas and lengths have been measured, or there are no groups.
    #[doc(hidden)]
    pub fn has_surfaces(&self) -> bool {
        self.groups.is_trivial() || self.measures.get().is_some()
    }

    /// The measures, with no pass over the voxels. Those that [need surfaces](Self::needs_surfaces) are valid
    /// only once it [has them](Self::has_surfaces).
    #[doc(hidden)]
    pub fn sums(&self, progress: &Progress) -> Result<&[SegmentMeasures], GraphError> {
        if self.groups.is_trivial() {
            return self.graph().measures(progress);
        }
        self.measured(&self.summed, &|_| Some(Surface::default()), progress)
    }

    /// The measures in `kept`, which the first call fills. It measures only the surfaces that are not
    /// `known`.
    fn measured<'b>(
        &'b self,
        kept: &'b OnceLock<Vec<SegmentMeasures>>,
        known: &(dyn Fn(usize) -> Option<Surface> + Sync),
        progress: &Progress,
    ) -> Result<&'b [SegmentMeasures], GraphError> {
        if let Some(measures) = self.measures.get().or(kept.get()) {
            return Ok(measures);
        }
        let unions = Unions::flat(self.groups.places().to_vec(), self.segments().len());
        let measures = unions.measure_with(self.graph(), self.segments(), known, progress)?;
        let measures = measures.into_iter().map(|measures| measures.expect("a group has a member")).collect();
        // Not `get_or_init` alone: a worker that waits inside it may steal a job that asks again.
        Ok(kept.get_or_init(|| measures))
    }
}

impl Segmentation for Merged<'_> {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn segments(&self) -> &[SegmentId] {
        self.groups.ids(self.graph().segments())
    }

    fn measures(&self, progress: &Progress) -> Result<&[SegmentMeasures], GraphError> {
        if self.groups.is_trivial() {
            return self.graph().measures(progress);
        }
        self.measured(&self.measures, &|place| *self.known.get(place)?, progress)
    }

    fn measure(&self, measure: Measure, progress: &Progress) -> Result<Vec<f64>, GraphError> {
        if self.groups.is_trivial() {
            return self.graph().measure(measure, progress);
        }
        let measures =
            if Self::needs_surfaces(measure) { self.measures(progress)? } else { self.sums(progress)? };
        Ok(measures.par_iter().map(|measures| measures.get(measure)).collect())
    }

    fn query(&self, region: Region, progress: &Progress) -> Result<Histogram, GraphError> {
        Ok(self.groups.sum(self.graph().query(region, progress)?, self.geometry()))
    }

    fn voxels(&self) -> Box<dyn VolumeSource + '_> {
        Box::new(MergedVolume::new(&self.merge, self.graph().voxels()))
    }

    fn cells_with(
        &self,
        level: u32,
        cells: [[u32; 3]; 2],
        wanted: &Wanted<'_>,
    ) -> Result<Vec<bool>, GraphError> {
        self.graph().cells_with(level, cells, &|source| wanted(self.groups.of(source)))
    }

    fn quick_level(&self, most: usize) -> (u32, [u32; 3]) {
        self.graph().quick_level(most)
    }

    fn stored(&self) -> Stored<'_> {
        let mut stored = self.graph().stored();
        stored.groups.extend((!self.groups.is_trivial()).then_some(&*self.groups));
        stored
    }
}
