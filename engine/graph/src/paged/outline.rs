//! Where a volume holds certain segments, at a coarse level.

use rayon::prelude::*;

use super::{COUNT_LEVEL, PageKey, PagedGraph};
use crate::{GraphError, NodeId, grid};

impl PagedGraph {
    /// For each cell in a box of a level up to the root, whether it holds a `wanted` source.
    pub(crate) fn cells_with(
        &self,
        level: u32,
        [first, size]: [[u32; 3]; 2],
        wanted: &(dyn Fn(NodeId) -> bool + Sync),
    ) -> Result<Vec<bool>, GraphError> {
        let stored = if level < COUNT_LEVEL { 0 } else { level };
        let (bits, finer_by) = (self.pyramid.cell_bits(stored), level - stored);
        let first_page = first.map(|cell| cell << finer_by >> bits);
        let pages =
            [0, 1, 2].map(|axis| ((first[axis] + size[axis] - 1) << finer_by >> bits) + 1 - first_page[axis]);
        let key =
            |index: usize| PageKey::new(stored, grid::within(first_page, 1, grid::position(pages, index)));
        self.fetch_ahead((0..grid::count(pages)).map(key))?;
        let occupied = |index: usize| {
            let key = key(index);
            let page = self.page(key)?;
            let is_wanted = |own: u32| wanted(page.source(NodeId(own)));
            let cells =
                grid::positions(self.pyramid.cells(key).size).enumerate().filter(
                    |&(index, cell)| match stored {
                        0 => is_wanted(page.voxels().node_at(cell).0),
                        _ => page.counts().1.get(index).iter().any(|part| is_wanted(part.source)),
                    },
                );
            let place = |(_, cell)| {
                let cell = grid::within(key.position, 1 << bits, cell);
                let cell = [0, 1, 2].map(|axis| (cell[axis] >> finer_by).wrapping_sub(first[axis]));
                grid::contains(size, cell).then(|| grid::index(size, cell))
            };
            Ok(cells.filter_map(place).collect())
        };
        let occupied: Vec<Vec<usize>> =
            (0..grid::count(pages)).into_par_iter().map(occupied).collect::<Result<_, GraphError>>()?;
        let mut cells = vec![false; grid::count(size)];
        occupied.into_iter().flatten().for_each(|cell| cells[cell] = true);
        Ok(cells)
    }
}
