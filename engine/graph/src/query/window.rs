//! A block of the finest level, unpacked with a margin for stencils to read.

use std::array;

use super::{Block, scan};
use crate::{MixtureGraph, NodeId};

/// Stands in a window for the voxels outside the volume. No node has this id.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// The nodes of a block of voxels and its margin, x fastest.
#[derive(Default)]
pub(crate) struct Window {
    /// Three spare entries follow them, so that a brick's row can be read from any voxel on.
    pub nodes: Vec<u32>,
    /// The distance in `nodes` between neighbours along each axis.
    pub strides: [usize; 3],
    start: [u64; 3],
    margin: [usize; 3],
}

impl Window {
    /// Unpacks `block` and `margin` more voxels on both sides.
    pub fn load(&mut self, graph: &MixtureGraph, block: &Block, margin: [usize; 3]) {
        let [width, height, depth] = array::from_fn(|axis| block.size()[axis] as usize + 2 * margin[axis]);
        (self.start, self.margin, self.strides) = (block.start, margin, [1, width, width * height]);
        self.nodes.clear();
        self.nodes.resize(width * height * depth + 3, OUTSIDE);

        let inside = block.grown(margin).within(&Block::whole(graph.geometry().size));
        let rows: [usize; 16] = array::from_fn(|row| row % 4 * width + row / 4 * width * height);
        inside.coarser(scan::BRICK_LEVELS).for_each(|brick| {
            // The corner may lie before the window; the masked cells do not.
            let corner = self.index(brick.map(|index| 4 * index));
            let mask = inside.mask(brick);
            scan::brick(&graph.levels()[0], brick, mask, |node, cells| {
                // The part that has the first cell comes first, and later ones overwrite it.
                if mask == u64::MAX && cells & 1 == 1 {
                    rows.iter().for_each(|row| self.nodes[corner + row..][..4].fill(node.0));
                } else {
                    for cell in scan::cells(cells) {
                        self.nodes[corner.wrapping_add(rows[cell / 4] + cell % 4)] = node.0;
                    }
                }
            });
        });
    }

    /// Where a voxel of the volume is in `nodes`.
    #[inline]
    pub fn index(&self, voxel: [u64; 3]) -> usize {
        (0..3).fold(0, |index: usize, axis| {
            let offset = (voxel[axis] as usize + self.margin[axis]).wrapping_sub(self.start[axis] as usize);
            index.wrapping_add(offset.wrapping_mul(self.strides[axis]))
        })
    }

    /// The source of all the volume's voxels in `block` and `margin` around it, if the cells of `level` show that
    /// there is just one.
    pub fn only_source(
        graph: &MixtureGraph,
        block: &Block,
        margin: [usize; 3],
        level: u32,
    ) -> Option<NodeId> {
        let level = level.min(graph.levels().len() as u32 - 1);
        let cells = block.grown(margin).within(&Block::whole(graph.geometry().size)).coarser(level);
        let source = scan::only_source(graph, level, cells.start)?;
        let mut alone = true;
        scan::count(&graph.levels()[level as usize], &cells, |node, _| alone &= node == source);
        alone.then_some(source)
    }
}
