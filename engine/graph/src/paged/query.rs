//! Exact counts from pages: stored counts for the cells inside a region, and brick scans along its surface.

use std::sync::Arc;

use mixgraph_volume::Progress;
use rayon::prelude::*;

use super::{COUNT_LEVEL, Page, PageKey, PagedGraph};
use crate::{
    GraphError, Histogram, NodeId, Region, grid,
    query::{Block, Shape, TABLE_LEVEL, Tally, Touched},
};

/// One thread counts up to this many pages of a region's surface. A larger region is shared out.
const TASK_PAGES: usize = 256;

struct Counter<'a> {
    graph: &'a PagedGraph,
    shape: &'a Shape,
    tally: Tally<u64>,
    /// The page of each level that was needed last.
    recent: Vec<Option<(PageKey, Arc<Page>)>>,
}

impl<'a> Counter<'a> {
    fn new(graph: &'a PagedGraph, shape: &'a Shape) -> Self {
        Self {
            graph,
            shape,
            tally: Tally::new(graph.segments.len()),
            recent: vec![None; graph.pyramid.root() as usize + 1],
        }
    }

    /// Adds a cell that lies wholly in the region.
    fn add_cell(&mut self, &Touched { level, cell, .. }: &Touched) -> Result<(), GraphError> {
        let (bits, cell) = (self.graph.pyramid.cell_bits(level), cell.map(|at| at as u32));
        let key = PageKey::new(level, cell.map(|at| at >> bits));
        let page = match &mut self.recent[level as usize] {
            Some((recent, page)) if *recent == key => page,
            other => &other.insert((key, self.graph.page(key)?)).1,
        };
        let (place, cells) = page.counts();
        for part in cells.get(grid::index(place.size, cell.map(|at| at % (1 << bits)))) {
            *self.tally.entry(page.source(NodeId(part.source)).0) += part.amount;
        }
        Ok(())
    }

    /// Adds the region's share of a page of voxels.
    fn add_page(&mut self, key: PageKey) -> Result<(), GraphError> {
        let (shape, pyramid, page) = (self.shape, self.graph.pyramid, self.graph.page(key)?);
        let (all, mut outcome) = (pyramid.voxels(key), Ok(()));
        shape.descend_in(&all.within(&shape.bounds), pyramid.page_bits, &mut |touched| {
            match page.sources[..] {
                [only] if touched.filled => *self.tally.entry(only) += touched.voxels.count(),
                _ if touched.whole && touched.level <= pyramid.root() && outcome.is_ok() => {
                    outcome = self.add_cell(touched)
                }
                _ if touched.level > TABLE_LEVEL => return true,
                _ => shape.count(page.voxels(), all.start, touched, |own, count| {
                    *self.tally.entry(page.source(own).0) += u64::from(count)
                }),
            }
            false
        });
        outcome
    }
}

impl PagedGraph {
    /// Counts each segment's voxels in `region` exactly, as
    /// [`MixtureGraph::query`](crate::MixtureGraph::query) does. It reads voxels only along the region's
    /// surface, and uses the stored counts for the inside.
    pub fn query(&self, region: impl Into<Region>, progress: &Progress) -> Result<Histogram, GraphError> {
        let shape = Shape::new(region.into(), self.geometry())?;
        let (root, page_level) = (self.pyramid.root(), self.pyramid.page_bits);
        let (mut counter, mut cut, mut outcome) = (Counter::new(self, &shape), Vec::new(), Ok(()));
        shape.descend(root.max(page_level), &mut |touched| {
            if outcome.is_err() {
                return false;
            }
            if touched.whole && touched.level <= root {
                outcome = counter.add_cell(touched).and_then(|()| Ok(progress.advance(0)?));
                return false;
            }
            if touched.level == page_level {
                cut.push(PageKey::new(0, touched.cell.map(|at| at as u32)));
            }
            touched.level > page_level
        });
        outcome?;

        let add_pages = |counter: &mut Counter, keys: &[PageKey]| {
            self.fetch_ahead(keys.iter().copied())?;
            if cut.len() > 8 {
                self.fetch_ahead(keys.iter().map(|key| key.above(COUNT_LEVEL)))?;
            }
            keys.iter().try_for_each(|&key| counter.add_page(key).and_then(|()| Ok(progress.advance(0)?)))
        };
        if cut.len() <= TASK_PAGES {
            add_pages(&mut counter, &cut)?;
        } else {
            let count = |own: &mut Counter, keys| add_pages(own, keys).map(|()| own.tally.drain().collect());
            for batch in cut.chunks(TASK_PAGES * 4 * rayon::current_num_threads()) {
                let sums: Result<Vec<Vec<_>>, _> =
                    batch.par_chunks(TASK_PAGES).map_init(|| Counter::new(self, &shape), count).collect();
                sums?
                    .into_iter()
                    .flatten()
                    .for_each(|(source, voxels)| *counter.tally.entry(source) += voxels);
            }
        }
        let sums: Vec<_> = counter.tally.drain().collect();
        let (voxels, counts) = (
            sums.iter().map(|sum| sum.1).sum(),
            sums.iter().map(|&(source, voxels)| (source, (voxels as f64, 0.0))),
        );
        Ok(Histogram::new(self.geometry(), &self.segments, &shape, voxels, counts)?)
    }

    /// How many voxels a segment has, from the coarsest page alone.
    pub(super) fn voxels_of(&self, source: NodeId) -> Result<f64, GraphError> {
        let whole =
            self.query(crate::VoxelBox::from(Block::whole(self.geometry().size)), &Progress::default())?;
        Ok(whole.counts.iter().find(|count| count.source == source).map_or(0.0, |count| count.voxels))
    }
}
