//! Where a volume holds something, at a coarse level.

use rayon::prelude::*;

use super::{COUNT_LEVEL, PageKey, PagedGraph};
use crate::{GraphError, NodeId, grid};

impl PagedGraph {
    /// For each cell of a level up to the root, whether it holds anything but `source`.
    pub(crate) fn cells_without(&self, level: u32, source: NodeId) -> Result<Vec<bool>, GraphError> {
        let (size, stored) =
            (grid::blocks(self.pyramid.size, 1 << level), if level < COUNT_LEVEL { 0 } else { level });
        let (pages, edge) = (self.pyramid.grid(stored), 1 << self.pyramid.cell_bits(stored));
        let occupied = |index: usize| {
            let key = PageKey::new(stored, grid::position(pages, index));
            let page = self.page(key)?;
            let is_other = |own: u32| page.source(NodeId(own)) != source;
            let cells =
                grid::positions(self.pyramid.cells(key).size).enumerate().filter(
                    |&(index, cell)| match stored {
                        0 => is_other(page.voxels().node_at(cell).0),
                        _ => page.counts().1.get(index).iter().any(|part| is_other(part.source)),
                    },
                );
            let place = |(_, cell)| {
                grid::index(size, grid::within(key.position, edge, cell).map(|at| at >> (level - stored)))
            };
            Ok(cells.map(place).collect())
        };
        let occupied: Vec<Vec<usize>> =
            (0..grid::count(pages)).into_par_iter().map(occupied).collect::<Result<_, GraphError>>()?;
        let mut cells = vec![false; grid::count(size)];
        occupied.into_iter().flatten().for_each(|cell| cells[cell] = true);
        Ok(cells)
    }
}
