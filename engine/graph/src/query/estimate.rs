//! The paper's range query: the mixtures of a footprint's cells, weighted by the voxels they cover.

use super::{Histogram, MixturePart, Region, RegionError, Shape, Tally, footprint, scan};
use crate::{MixtureGraph, NodeId};

/// The running counts and sigmas of an estimate.
pub(super) struct Sum {
    tally: Tally<(f64, f64)>,
    /// The voxels that the current mixture stands for.
    voxels: f64,
}

impl Sum {
    /// Sigmas add as they are, not in quadrature: cells share nodes and nodes share quantizer bins, so the
    /// errors of different cells can all have one sign.
    #[inline]
    pub fn add(&mut self, part: &MixturePart) {
        let (count, sigma) = self.tally.entry(part.source.0);
        *count += self.voxels * part.share;
        *sigma += self.voxels * f64::from(part.sigma);
    }
}

/// Estimates the counts in `region`. `unmix` adds the parts of a node that is no source to the sum.
pub(super) fn assemble(
    graph: &MixtureGraph,
    region: Region,
    mut unmix: impl FnMut(NodeId, &mut Sum),
) -> Result<Histogram, RegionError> {
    let shape = Shape::new(region, graph.geometry())?;
    let (levels, sources) = (graph.levels(), graph.segments().len());
    let mut sum = Sum { tally: Tally::new(sources), voxels: 0.0 };
    let (mut voxels, mut fetches) = (0, 0);
    let mut fetch = |node: NodeId, cells: u32, cell_voxels: u64| {
        let covered = u64::from(cells) * cell_voxels;
        voxels += covered;
        fetches += u64::from(cells);
        if (node.0 as usize) < sources {
            sum.tally.entry(node.0).0 += covered as f64;
        } else {
            sum.voxels = covered as f64;
            unmix(node, &mut sum);
        }
    };
    if shape.is_box() {
        footprint::assemble(&shape.bounds, u32::MAX, |level, cells| {
            scan::count(&levels[level as usize], cells, |node, count| fetch(node, count, 1 << (3 * level)));
        });
    } else {
        shape.descend(levels.len() as u32 - 1, &mut |touched| {
            if touched.whole {
                fetch(scan::node(&levels[touched.level as usize], touched.cell), 1, touched.voxels.count());
            } else if touched.level <= scan::BRICK_LEVELS {
                shape.count(&levels[0], [0; 3], touched, |node, count| fetch(node, count, 1));
            }
            !touched.whole && touched.level > scan::BRICK_LEVELS
        });
    }
    Ok(Histogram {
        fetches,
        ..Histogram::new(graph.geometry(), graph.segments(), &shape, voxels, sum.tally.drain())?
    })
}
