//! A volume of any size, made on the fly from mirrored copies of a small one. Each copy has ids of its own.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use mixgraph_graph::MixtureGraph;
use mixgraph_volume::{
    BlockOrder, ReadError, SLAB_ALIGNMENT, SampleType, SegmentId, Slab, VolumeInfo, VolumeSource, Voxels,
};
use rayon::prelude::*;

/// The copies of a graph of plain labels. Id 0 stays 0 in all of them.
pub struct Mirrored {
    /// The small volume, with 0 for id 0 and one more than its source for any other.
    original: Vec<u16>,
    original_size: [u64; 3],
    segments: u64,
    info: VolumeInfo,
    slabs: Box<dyn Iterator<Item = ([u64; 3], [u64; 3])> + Send + Sync>,
}

/// Each box of `shape` in a box of `size`, by its start and size.
pub fn boxes(size: [u64; 3], shape: [u64; 3]) -> impl Iterator<Item = ([u64; 3], [u64; 3])> {
    let along = move |axis: usize| (0..size[axis]).step_by(shape[axis] as usize);
    let starts = along(2).flat_map(move |z| along(1).flat_map(move |y| along(0).map(move |x| [x, y, z])));
    starts.map(move |start| (start, [0, 1, 2].map(|axis| shape[axis].min(size[axis] - start[axis]))))
}

impl Mirrored {
    /// Fills a volume of `size` with copies.
    pub fn new(graph: &MixtureGraph, size: [u64; 3]) -> Result<Self> {
        let (original_size, segments) = (graph.geometry().size, graph.segments().len() as u64);
        let copies: u64 = (0..3).map(|axis| size[axis].div_ceil(original_size[axis])).product();
        ensure!(!graph.info().fractional, "only plain labels can be copied");
        ensure!(
            segments < 1 << 16 && segments * copies < 1 << 32,
            "the volume has too many segments to be copied"
        );
        let ([width, height, _], zero) = (graph.levels()[0].size, graph.source_of(SegmentId(0)));
        let mut original = vec![0; graph.geometry().voxel_count() as usize];
        original.par_chunks_mut(width as usize).enumerate().for_each(|(row, labels)| {
            for (x, label) in (0..).zip(labels) {
                let source = graph.levels()[0].node_at([x, row as u32 % height, row as u32 / height]);
                *label = if Some(source) == zero { 0 } else { source.0 as u16 + 1 };
            }
        });
        let info = VolumeInfo::new(graph.geometry().cut([0; 3], size), SampleType::U32);
        Ok(Self {
            original,
            original_size,
            segments,
            info,
            slabs: Box::new(boxes(size, [size[0], size[1], SLAB_ALIGNMENT])),
        })
    }

    /// 2 × 2 × 2½ copies.
    pub fn ten_times(graph: &MixtureGraph) -> Result<Self> {
        let [width, height, depth] = graph.geometry().size;
        Self::new(graph, [2 * width, 2 * height, 2 * depth + depth / 2])
    }

    /// The labels of a box, with x fastest.
    pub fn fill(&self, start: [u64; 3], [width, height, _]: [u64; 3], labels: &mut [u32]) {
        labels.par_chunks_mut(width as usize).enumerate().with_min_len(256).for_each(|(row, labels)| {
            self.fill_row([start[0], start[1] + row as u64 % height, start[2] + row as u64 / height], labels);
        });
    }

    /// The voxels of each id in a box, counted one by one.
    pub fn count(&self, start: [u64; 3], size: [u64; 3]) -> BTreeMap<SegmentId, f64> {
        let (mut labels, mut counts) = (vec![0; size.iter().product::<u64>() as usize], BTreeMap::new());
        self.fill(start, size, &mut labels);
        for run in labels.chunk_by(PartialEq::eq) {
            *counts.entry(SegmentId(run[0].into())).or_default() += run.len() as f64;
        }
        counts
    }

    fn fill_row(&self, [mut x, y, z]: [u64; 3], mut labels: &mut [u32]) {
        let [width, height, depth] = self.original_size;
        let reflect =
            |at: u64, edge: u64| if (at / edge).is_multiple_of(2) { at % edge } else { edge - 1 - at % edge };
        let row = &self.original[((reflect(z, depth) * height + reflect(y, height)) * width) as usize..]
            [..width as usize];
        let [across, down, _] =
            [0, 1, 2].map(|axis| self.info.geometry.size[axis].div_ceil(self.original_size[axis]));
        while !labels.is_empty() {
            let (skipped, own);
            skipped = (x % width) as usize;
            (own, labels) = labels.split_at_mut(labels.len().min(row.len() - skipped));
            let shift = (self.segments * (x / width + across * (y / height + down * (z / depth)))) as u32;
            let copy = |(label, &original): (&mut u32, &u16)| {
                *label = if original == 0 { 0 } else { shift + u32::from(original) }
            };
            match (x / width).is_multiple_of(2) {
                true => own.iter_mut().zip(&row[skipped..]).for_each(copy),
                false => own.iter_mut().zip(row[..row.len() - skipped].iter().rev()).for_each(copy),
            }
            x += own.len() as u64;
        }
    }
}

impl VolumeSource for Mirrored {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn prefer_order(&mut self, order: BlockOrder) {
        let edge = order.edge();
        let blocks =
            boxes(self.info.geometry.size, [edge; 3]).filter(move |&(start, size)| order.wants(start, size));
        self.slabs = Box::new(blocks.flat_map(move |(corner, size)| {
            boxes(size, [edge, edge / 4, edge / 8])
                .map(move |(start, size)| ([0, 1, 2].map(|axis| corner[axis] + start[axis]), size))
        }));
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        let Some((start, size)) = self.slabs.next() else { return Ok(false) };
        (slab.start, slab.size) = (start, size.map(|edge| edge as usize));
        slab.voxels.resize(SampleType::U32, slab.size.iter().product());
        let Voxels::Bits32(labels) = &mut slab.voxels else { unreachable!("they were resized to 32 bits") };
        self.fill(start, size, labels);
        Ok(true)
    }
}
