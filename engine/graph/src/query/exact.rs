//! Exact counts: tables for the coarse cells inside a region, and brick scans along its surface.

use std::sync::OnceLock;

use super::{Block, Histogram, RegionError, Shape, Tally, Unmixer, footprint, scan};
use crate::{Layout, Level, MixtureGraph, NodeId};

/// The finest level whose cells keep their counts. A region's surface is counted in pieces of its cells.
pub(crate) const TABLE_LEVEL: u32 = 4;

/// Cells whose slots are allocated together.
const PAGE: usize = 256;

/// The sources in a cell, with their voxels.
type Counts = Box<[(u32, f64)]>;
type Page = OnceLock<Box<[OnceLock<Counts>; PAGE]>>;

/// The counts of those mixed cells, from [`TABLE_LEVEL`] up, that queries have needed so far.
pub(crate) struct CountTables {
    levels: Vec<Vec<Page>>,
}

impl CountTables {
    fn new(graph: &MixtureGraph) -> Self {
        let levels = graph.levels().iter().skip(TABLE_LEVEL as usize).map(|level| {
            let cells: usize = level.size.iter().map(|&edge| edge as usize).product();
            (0..cells.div_ceil(PAGE)).map(|_| Page::new()).collect()
        });
        Self { levels: levels.collect() }
    }

    fn slot(&self, level: u32, size: [u32; 3], [x, y, z]: [u64; 3]) -> &OnceLock<Counts> {
        let index = (x + u64::from(size[0]) * (y + u64::from(size[1]) * z)) as usize;
        let page = &self.levels[(level - TABLE_LEVEL) as usize][index / PAGE];
        &page.get_or_init(|| Box::new([const { OnceLock::new() }; PAGE]))[index % PAGE]
    }
}

/// Sums of voxels by source. Whole numbers stay exact in them up to 2^53.
struct Sums<'a> {
    graph: &'a MixtureGraph,
    /// Up to this level, mixtures are precise enough to round to their counts.
    safe_level: u32,
    tally: Tally<f64>,
    unmixer: Unmixer<'a>,
}

impl<'a> Sums<'a> {
    fn new(graph: &'a MixtureGraph) -> Self {
        // No share is off by more than half the bound, which leaves a hundredth of a voxel for rounding.
        let safe = |&level: &u32| graph.error_bound(Level(level)) * f64::from(1 << (3 * level)) < 0.98;
        let levels =
            (1..=TABLE_LEVEL.min(graph.levels().len() as u32 - 1)).filter(|_| !graph.info().fractional);
        let safe_level = levels.take_while(safe).count() as u32;
        Self { graph, safe_level, tally: Tally::new(graph.segments().len()), unmixer: Unmixer::new(graph) }
    }

    /// Adds voxels that lie in one cell of [`TABLE_LEVEL`].
    #[inline]
    fn add_block(&mut self, voxels: &Block) {
        let levels = self.graph.levels();
        // Scanning bricks is as fast as unmixing any cell that is smaller than a table's.
        let one_cell = self.safe_level == TABLE_LEVEL && voxels.size() == [1 << TABLE_LEVEL; 3];
        if self.safe_level == 0 || levels[0].layout == Layout::Bricks && !one_cell {
            return scan::count(&levels[0], voxels, |node, count| self.add(node, count.into()));
        }
        footprint::assemble(voxels, self.safe_level, |level, cells| {
            let cell_voxels = f64::from(1 << (3 * level));
            scan::count(&levels[level as usize], cells, |node, count| {
                self.unmixer.for_each_part(node, |part| {
                    let rounded = (part.share * cell_voxels + 0.5) as u32;
                    *self.tally.entry(part.source.0) += f64::from(count * rounded);
                });
            });
        });
    }

    /// Adds voxels that hold `node`, which is a source unless the volume is fractional.
    #[inline]
    fn add(&mut self, node: NodeId, voxels: f64) {
        self.unmixer.for_each_part(node, |part| *self.tally.entry(part.source.0) += voxels * part.share);
    }

    fn add_counts(&mut self, counts: &[(u32, f64)]) {
        counts.iter().for_each(|&(source, voxels)| *self.tally.entry(source) += voxels);
    }
}

/// Fills the tables on demand.
struct Filler<'a> {
    graph: &'a MixtureGraph,
    tables: &'a CountTables,
    volume: Block,
    /// Empty between cells.
    sums: Sums<'a>,
}

impl<'a> Filler<'a> {
    fn new(graph: &'a MixtureGraph, volume: Block) -> Self {
        let tables = graph.cache.counts.get_or_init(|| CountTables::new(graph));
        Self { graph, tables, volume, sums: Sums::new(graph) }
    }

    fn counts(&mut self, level: u32, cell: [u64; 3]) -> &'a [(u32, f64)] {
        let slot = self.tables.slot(level, self.graph.levels()[level as usize].size, cell);
        slot.get_or_init(|| {
            let voxels = Block::below(cell, level).within(&self.volume);
            if level > TABLE_LEVEL {
                self.sum_children(level - 1, &voxels);
            } else {
                self.sums.add_block(&voxels);
            }
            self.sums.tally.drain().collect()
        })
    }

    fn sum_children(&mut self, level: u32, voxels: &Block) {
        let (graph, children) = (self.graph, voxels.coarser(level));
        // Filling a child needs the sums too, so all are filled before any is added.
        children.for_each(|child| {
            if scan::only_source(graph, level, child).is_none() {
                self.counts(level, child);
            }
        });
        children.for_each(|child| match scan::only_source(graph, level, child) {
            Some(source) => self.sums.add(source, Block::below(child, level).within(voxels).count() as f64),
            None => {
                let counts = self.counts(level, child);
                self.sums.add_counts(counts);
            }
        });
    }
}

pub(super) fn count(graph: &MixtureGraph, shape: &Shape) -> Result<Histogram, RegionError> {
    let mut sums = Sums::new(graph);
    let mut filler = None;
    let mut voxels = 0;
    shape.descend(graph.levels().len() as u32 - 1, &mut |touched| {
        if let Some(source) = scan::only_source(graph, touched.level, touched.cell).filter(|_| touched.filled)
        {
            voxels += touched.voxels.count();
            sums.add(source, touched.voxels.count() as f64);
        } else if touched.whole && touched.level >= TABLE_LEVEL {
            let filler = filler.get_or_insert_with(|| Filler::new(graph, shape.volume));
            voxels += touched.voxels.count();
            sums.add_counts(filler.counts(touched.level, touched.cell));
        } else if touched.level > TABLE_LEVEL {
            return true;
        } else if touched.filled {
            voxels += touched.voxels.count();
            sums.add_block(&touched.voxels);
        } else {
            shape.count(&graph.levels()[0], [0; 3], touched, |node, count| {
                voxels += u64::from(count);
                sums.add(node, count.into());
            });
        }
        false
    });
    Histogram::new(
        graph.geometry(),
        graph.segments(),
        shape,
        voxels,
        sums.tally.drain().map(|(source, count)| (source, (count, 0.0))),
    )
}
