//! Builds a graph: slabs, packed voxels, histogram mipmap, factorization, schedule, packed levels.
//!
//! Only the first step sees slabs. The others work on a fixed grid of chunks and merge their results in the
//! grid's order, so that the graph depends neither on the slabs nor on the number of threads.

mod chunk;
mod counter;
mod factor;
mod fractions;
mod greedy;
mod joiner;
mod joins;
mod mipmap;
mod mixtures;
mod node_table;
mod quantizer;
mod round_trip;
mod scan;
mod schedule;
mod training;

use hashbrown::HashSet;
use mixgraph_volume::{Progress, SegmentId, VolumeInfo, VolumeSource};
use rayon::prelude::*;

pub(crate) use self::{
    chunk::Chunk,
    fractions::VOXEL_AMOUNT,
    joiner::{Joiner, mix_voxels},
    joins::Operand,
    mipmap::Mipmap,
    mixtures::{MixtureList, MixtureSet, Part},
    round_trip::{RoundTrip, count_distinct},
    scan::{PackedVoxels, Region, for_each_slab, id_of},
};
use crate::{BuildOptions, GraphError, Layout, Level, MixtureGraph, limits, machine, pack};

/// Lighting samples the levels from this one on many times for each pixel, and a flat level takes the fewest loads.
/// Together they have a 56th as many cells as there are voxels.
const FIRST_FLAT_LEVEL: usize = 2;

/// Simplifies a mixture above level 0, given the volume's segments. It gets two or more parts, sorted by source,
/// and may move amounts between any of the volume's sources; it must keep their sum. Parts are sorted and merged
/// again afterwards, and the result is what coarser levels are made of.
pub(crate) type Coarsen<'a> = &'a (dyn Fn(Level, &[SegmentId], &mut Vec<Part>) + Sync);

impl MixtureGraph {
    /// Reads a volume once and builds its graph, on rayon's threads. Equal volumes and options give equal graphs.
    pub fn build(
        source: &mut dyn VolumeSource,
        options: &BuildOptions,
        progress: &Progress,
    ) -> Result<Self, GraphError> {
        Self::build_coarsened(source, options, None, progress)
    }

    /// Like [`build`](Self::build), with `coarsen` applied to every mixture above level 0.
    pub(crate) fn build_coarsened(
        source: &mut dyn VolumeSource,
        options: &BuildOptions,
        coarsen: Option<Coarsen>,
        progress: &Progress,
    ) -> Result<Self, GraphError> {
        if !(1..=16).contains(&options.weight_bits) {
            return Err(GraphError::Invalid(format!(
                "weights take 1 to 16 bits, not {}",
                options.weight_bits
            )));
        }
        let info = info_to_store(source.info())?;
        let size = limits::check_geometry(&info.geometry)?;

        let voxels = scan::scan(source, size, options.layout == Layout::Bricks, progress)?;
        Self::of_voxels(info, voxels, options, coarsen, progress)
    }

    /// All steps after the first.
    pub(crate) fn of_voxels(
        info: VolumeInfo,
        voxels: PackedVoxels,
        options: &BuildOptions,
        coarsen: Option<Coarsen>,
        progress: &Progress,
    ) -> Result<Self, GraphError> {
        let aligned = options.layout == Layout::Bricks;
        let mut mipmap = Mipmap::of_voxels(&voxels, coarsen, progress)?;
        let sources = voxels.segments.len() as u32;
        let codes = training::choose_codes(options, &mipmap, info.fractional);
        let max_pairs = limits::max_parts(info.geometry.voxel_count());
        let factored = factor::factor(&mipmap, sources, options, max_pairs, &codes, progress)?;
        // Plain labels give their mixtures again whenever they are asked for. Others must be measured now.
        let measures_round_trip = info.fractional || coarsen.is_some();
        if !measures_round_trip {
            mipmap.free_mixtures();
        }

        progress.begin("packing", mipmap.levels.len() as u64 + 1);
        let (nodes, final_ids) = schedule::schedule(factored.records, sources, codes, options)?;
        progress.advance(1)?;
        let mut roots = factored.roots.as_slice();
        let mut levels = Vec::new();
        if !info.fractional {
            levels.push(pack::arrange(voxels.level, options.layout)?);
        }
        for level in &mipmap.levels {
            let level_roots;
            (level_roots, roots) = roots.split_at(level.chunks.len());
            let aligned = aligned && levels.is_empty();
            let chunks = level.chunks.par_iter().zip(level_roots);
            let patches: Vec<_> = chunks
                .map(|(chunk, roots)| {
                    let nodes: Vec<u32> = roots.iter().map(|&root| final_ids[root as usize]).collect();
                    machine::accelerated(
                        #[inline(always)]
                        || chunk.to_patch(level.size, &nodes, aligned),
                    )
                })
                .collect();
            let layout = if levels.len() < FIRST_FLAT_LEVEL { options.layout } else { Layout::Flat };
            levels.push(pack::arrange(pack::pack_patches(level.size, &patches, aligned)?, layout)?);
            progress.advance(1)?;
        }

        let rounding = voxels.fractions.as_ref().map_or(0.0, fractions::rounding_bound);
        let mut error_bounds = vec![0.0f64; levels.len()];
        for ((level, _), bound) in mipmap.chunks().zip(factored.error_bounds) {
            error_bounds[level] = error_bounds[level].max(bound + rounding);
        }
        let (segments, weight_sigmas) = (voxels.segments, factored.weight_sigmas);
        let mut graph = Self {
            info,
            segments,
            levels,
            nodes,
            weight_sigmas,
            error_bounds,
            round_trip: None,
            normals: None,
            cache: Default::default(),
        };
        if measures_round_trip {
            graph.round_trip = Some(RoundTrip::measure(&graph, &mipmap));
        }
        Ok(graph)
    }
}

/// A volume's description as a graph stores it. Of several labels for one id, the last is kept.
pub(crate) fn info_to_store(info: &VolumeInfo) -> Result<VolumeInfo, GraphError> {
    let (mut info, mut ids) = (info.clone(), HashSet::new());
    info.labels.reverse();
    info.labels.retain(|label| ids.insert(label.id));
    info.labels.reverse();
    limits::check(info.labels.len() as u64, limits::MAX_SEGMENTS, "names").map(|()| info)
}
