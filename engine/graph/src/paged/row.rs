//! Reads rows of voxels through the pages that they cross.

use std::{
    collections::{HashMap, hash_map::Entry},
    ops::Range,
    sync::Arc,
};

use super::{Page, PageKey, PagedGraph};
use crate::{GraphError, NodeId};

/// Keeps the pages of the last row, so that the next one seldom needs the graph's cache and its lock.
pub(crate) struct PageRow<'a> {
    graph: &'a PagedGraph,
    /// Their place along y and z.
    place: [u32; 2],
    pages: HashMap<u32, Arc<Page>>,
}

impl<'a> PageRow<'a> {
    pub fn new(graph: &'a PagedGraph) -> Self {
        Self { graph, place: [0; 2], pages: HashMap::new() }
    }

    /// Visits the source of each voxel.
    pub fn read(
        &mut self,
        along: Range<u32>,
        [y, z]: [u32; 2],
        mut visit: impl FnMut(NodeId),
    ) -> Result<(), GraphError> {
        let (bits, mut x) = (self.graph.pyramid.page_bits, along.start);
        if std::mem::replace(&mut self.place, [y >> bits, z >> bits]) != self.place {
            self.pages.clear();
        }
        while x < along.end {
            let page = match self.pages.entry(x >> bits) {
                Entry::Occupied(page) => page.into_mut(),
                Entry::Vacant(room) => {
                    room.insert(self.graph.page(PageKey::new(0, [x, y, z].map(|at| at >> bits)))?)
                }
            };
            let length = (((x >> bits) + 1) << bits).min(along.end) - x;
            page.voxels()
                .read_row([x, y, z].map(|at| at % (1 << bits)), length, |own| visit(page.source(own)));
            x += length;
        }
        Ok(())
    }
}
