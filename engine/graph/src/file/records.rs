//! The sections that hold the nodes.

use rayon::prelude::*;

use super::{
    bytes,
    container::{Opener, Sealer, Section, Tag},
    require,
};
use crate::{GraphError, MixtureGraph, Node, NodeId, PackedNodes, machine, nodes::BLOCK_NODES};

pub(super) const TAG: Tag = *b"NODE";

pub(super) fn section_count(stages: &[(u32, u32)]) -> usize {
    stages.iter().map(|(count, _)| count.div_ceil(BLOCK_NODES) as usize).sum()
}

/// The byte planes of a record's three fields.
fn plane_counts(input_bits: u32, weight_bits: u32) -> [usize; 3] {
    [input_bits, input_bits, weight_bits].map(|width| width.div_ceil(8) as usize)
}

pub(super) fn encode(nodes: &PackedNodes) -> Result<Vec<Vec<u8>>, GraphError> {
    let blocks = nodes.blocks().into_par_iter();
    let sections = blocks.map_init(<(Sealer, [Vec<u32>; 3])>::default, |(sealer, fields), (stage, range)| {
        fields.iter_mut().for_each(|field| field.resize(range.len(), 0));
        let [a, b, codes] = fields;
        for (node, ((a, b), code)) in nodes.in_stage(&stage, range).zip(a.iter_mut().zip(b).zip(codes)) {
            (*a, *b, *code) = (node.a.0, node.b.0, node.code);
        }
        let counts = plane_counts(stage.input_bits, nodes.weight_bits);
        let planes: Vec<_> =
            fields.iter().zip(counts).flat_map(|(field, count)| bytes::planes(field, count)).collect();
        sealer.seal(TAG, &planes.iter().map(Vec::as_slice).collect::<Vec<_>>())
    });
    sections.collect()
}

/// Gives a graph that has its weights its stages and records.
pub(super) fn decode(
    graph: &mut MixtureGraph,
    stages: &[(u32, u32)],
    sections: &[Section],
) -> Result<(), GraphError> {
    let (sources, weight_bits) = (graph.segments.len() as u32, graph.nodes.weight_bits);
    let codebook = std::mem::take(&mut graph.nodes.codebook);
    let valid_codes = u32::from(codebook.is_empty())..1 << weight_bits;
    graph.nodes = PackedNodes::allocate(sources, stages.iter().copied(), weight_bits, codebook)?;
    let blocks = graph.nodes.blocks_mut().into_par_iter().zip(sections);
    blocks.try_for_each_init(<(Opener, [Vec<u32>; 3])>::default, |(opener, fields), (block, section)| {
        let (count, stage) = (block.range.len(), block.stage);
        let mut cursor = opener.open(section, 10 * count)?;
        for (field, planes) in fields.iter_mut().zip(plane_counts(stage.input_bits, weight_bits)) {
            cursor.planes(count, planes, field)?;
        }
        cursor.finish()?;
        let [a, b, codes] = &*fields;
        let inputs = 0..stage.first_node.0.min(1 << stage.input_bits);
        let within = |field: &[u32], range: &std::ops::Range<u32>| {
            field.iter().fold(true, |all, value| all & range.contains(value))
        };
        require(within(a, &inputs) && within(b, &inputs), "a node depends on itself or on a later one")?;
        require(within(codes, &valid_codes), "a weight code is out of range")?;
        block.write(a.iter().zip(b).zip(codes).map(|((&a, &b), &code)| Node {
            a: NodeId(a),
            b: NodeId(b),
            code,
        }));
        Ok::<_, GraphError>(())
    })?;

    // Otherwise a few nodes that reuse each other would take for ever to expand.
    let mut parts: Vec<u32> = machine::zeroed(graph.node_count() as usize)?;
    parts[..sources as usize].fill(1);
    graph.update_palette(&mut parts, |a, b, _| a.saturating_add(b));
    require(
        parts.iter().fold(0, |most, &count| most.max(count)) <= sources,
        "a node has more parts than there are segments",
    )
}
