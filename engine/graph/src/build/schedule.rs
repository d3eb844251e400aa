//! Sorts the nodes into stages that can each be evaluated in parallel, and packs them.

use rayon::prelude::*;

use super::{node_table::Record, quantizer::Codes};
use crate::{BuildOptions, GraphError, Layout, Node, NodeId, PackedNodes, bits, machine};

/// A value for each stage. Stage 0 is the sources'.
type PerStage<T> = [T; 256];

/// Returns the packed nodes, and the final id for each id of the factorization.
///
/// Within a stage, nodes keep the order of their creation, which follows the levels and the chunks within them.
pub(super) fn schedule(
    mut records: Vec<Record>,
    sources: u32,
    codes: Codes,
    options: &BuildOptions,
) -> Result<(PackedNodes, Vec<u32>), GraphError> {
    let depth = records.par_iter().map(|record| record.depth).max().unwrap_or(0);
    let stages = if options.deferred_schedule && depth > 1 {
        // Beside flat levels, the size of the records hardly matters.
        defer(&records, sources as usize, depth, options.layout == Layout::Bricks)?
    } else {
        records.par_iter().map(|record| record.depth).collect()
    };
    let counts = count(&stages);

    let mut next = starts(&counts);
    let mut largest_inputs: PerStage<u32> = [0; _];
    let (mut ids, mut order) =
        (machine::zeroed(sources as usize + records.len())?, machine::zeroed::<u32>(records.len())?);
    ids.clear();
    ids.extend(0..sources);
    for (index, (record, &stage)) in records.iter_mut().zip(&stages).enumerate() {
        let stage = usize::from(stage);
        (record.a, record.b) = (ids[record.a as usize], ids[record.b as usize]);
        largest_inputs[stage] |= record.a | record.b;
        order[next[stage] as usize] = index as u32;
        ids.push(sources + next[stage]);
        next[stage] += 1;
    }

    let shapes = (1..=usize::from(depth)).map(|stage| (counts[stage], bits::width_of(largest_inputs[stage])));
    let mut nodes = PackedNodes::allocate(sources, shapes, codes.bits, codes.codebook)?;
    nodes.blocks_mut().into_par_iter().for_each(|block| {
        let first = (block.stage.first_node.0 - sources + block.range.start) as usize;
        let records = order[first..][..block.range.len()].iter().map(|&index| records[index as usize]);
        block.write(records.map(|Record { a, b, code, .. }| Node {
            a: NodeId(a),
            b: NodeId(b),
            code: code.into(),
        }));
    });
    Ok((nodes, ids))
}

/// The stage of each record, with nodes that have slack moved back until stages are of about equal size.
///
/// The most urgent nodes choose first. Each takes the earliest stage after its inputs that is not yet full, or
/// else the last one that its successors allow. So there are no more stages than the graph is deep.
///
/// With `compact`, the nodes that mix two sources all stay in the first stage, where their records are a third shorter.
fn defer(records: &[Record], sources: usize, depth: u8, compact: bool) -> Result<Vec<u8>, GraphError> {
    let mut latest = machine::zeroed(sources + records.len())?;
    latest.fill(depth);
    for (index, record) in records.iter().enumerate().rev() {
        let before = latest[sources + index] - 1;
        for input in [record.a, record.b] {
            latest[input as usize] = latest[input as usize].min(before);
        }
    }
    let latest = &latest[sources..];
    let (mut next, mut by_urgency) = (starts(&count(latest)), machine::zeroed::<u32>(records.len())?);
    for (index, &stage) in latest.iter().enumerate() {
        by_urgency[next[usize::from(stage)] as usize] = index as u32;
        next[usize::from(stage)] += 1;
    }

    let share = records.len().div_ceil(depth.into());
    let first = if compact { records.par_iter().filter(|record| record.depth == 1).count() } else { share };
    let mut room: PerStage<usize> = [(records.len() - first).div_ceil(usize::from(depth) - 1); _];
    room[1] = first;
    // For each stage, the first from it on that has room.
    let mut open: PerStage<u8> = std::array::from_fn(|stage| stage as u8);
    let mut stages = machine::zeroed::<u8>(sources + records.len())?;
    for index in by_urgency.into_iter().map(|index| index as usize) {
        let earliest = stages[records[index].a as usize].max(stages[records[index].b as usize]) + 1;
        let stage = open[usize::from(earliest)].min(latest[index]);
        stages[sources + index] = stage;
        room[usize::from(stage)] = room[usize::from(stage)].wrapping_sub(1);
        if room[usize::from(stage)] == 0 {
            let after = open[usize::from(stage) + 1];
            open.iter_mut().filter(|first| **first == stage).for_each(|first| *first = after);
        }
    }
    stages.drain(..sources);
    Ok(stages)
}

fn count(stages: &[u8]) -> PerStage<u32> {
    let mut counts: PerStage<u32> = [0; _];
    stages.iter().for_each(|&stage| counts[usize::from(stage)] += 1);
    counts
}

fn starts(counts: &PerStage<u32>) -> PerStage<u32> {
    let mut sum = 0;
    counts.map(|count| {
        sum += count;
        sum - count
    })
}
