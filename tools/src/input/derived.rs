//! A graph's voxels as a volume again, with `--roi`, `--spacing` and `--unit` applied.

use anyhow::{Result, ensure};
use mixgraph_formats::{ReadOptions, Roi};
use mixgraph_graph::{Graph, MixtureGraph, VoxelBox};
use mixgraph_volume::{ReadError, Slab, SliceCursor, VolumeInfo, VolumeSource};
use rayon::prelude::*;

/// All or a box of a graph's voxels.
pub struct Derived<'a> {
    info: VolumeInfo,
    part: Part<'a>,
}

enum Part<'a> {
    /// The graph cuts them out itself.
    Given(Box<dyn VolumeSource + 'a>),
    Box {
        graph: &'a MixtureGraph,
        start: [u64; 3],
        cursor: SliceCursor,
    },
}

/// A box keeps its place in the world, and must lie within the volume.
pub fn voxels<'a>(graph: &'a Graph, options: &ReadOptions) -> Result<Derived<'a>> {
    let mut info = graph.info().clone();
    let geometry = &mut info.geometry;
    options.resize(geometry);
    ensure!(
        options.spacing.is_none_or(|spacing| spacing.0.iter().all(|edge| (1e-30..1e30).contains(edge))),
        "--spacing must lie between 1e-30 and 1e30"
    );
    let Some(Roi(ranges)) = &options.roi else {
        return Ok(Derived { info, part: Part::Given(graph.voxels()) });
    };

    let [x, y, z] = geometry.size;
    ensure!(
        (0..3).all(|axis| ranges[axis].end <= geometry.size[axis]),
        "--roi reaches outside the volume, whose box is 0:{x},0:{y},0:{z}"
    );
    ensure!(!info.fractional, "--roi cannot cut a fractional .mxg file; cut the probability map instead");
    let (start, end) = (ranges.clone().map(|range| range.start), ranges.clone().map(|range| range.end));
    *geometry = geometry.cut(start, [0, 1, 2].map(|axis| end[axis] - start[axis]));
    let part = match graph {
        Graph::Whole(graph) => Part::Box { graph, start, cursor: SliceCursor::default() },
        Graph::Paged(graph) => Part::Given(Box::new(
            graph.voxels_in(VoxelBox::new(start.map(|at| at as i64), end.map(|at| at as i64))?)?,
        )),
    };
    Ok(Derived { info, part })
}

impl VolumeSource for Derived<'_> {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        let (graph, start, cursor) = match &mut self.part {
            Part::Given(voxels) => return voxels.read_slab(slab),
            Part::Box { graph, start, cursor } => (*graph, *start, cursor),
        };
        if !cursor.place(slab, self.info.geometry.size) {
            return Ok(false);
        }
        let ([width, height, _], first) = (self.info.geometry.size, slab.start[2]);
        let sample_type = self.info.sample_type;
        let (bytes, sample_bytes) =
            (slab.voxels.resize(sample_type, slab.size.iter().product()), sample_type.bytes());
        bytes.par_chunks_mut(width as usize * sample_bytes).enumerate().for_each(|(row, samples)| {
            let (y, z) = (start[1] + row as u64 % height, start[2] + first + row as u64 / height);
            for (x, sample) in (start[0]..).zip(samples.chunks_exact_mut(sample_bytes)) {
                let source = graph.levels()[0].node_at([x, y, z].map(|index| index as u32));
                let bits = sample_type.bits_from_id(graph.segments()[source.0 as usize]);
                sample.copy_from_slice(&bits.to_le_bytes()[..sample_bytes]);
            }
        });
        Ok(true)
    }
}
