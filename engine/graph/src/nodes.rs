//! Reading and writing the records of the interpolations.

use std::ops::Range;

use crate::{GraphError, NodeId, PackedNodes, Stage, bits};

/// The nodes that are packed, or stored in a file, together. A multiple of 32, so that blocks start at words.
pub(crate) const BLOCK_NODES: u32 = 1 << 17;

/// An interpolation, whose value is `(1 - w) a + w b` with `w` the [weight](PackedNodes::weight) of `code`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    /// The first input.
    pub a: NodeId,
    /// The second input.
    pub b: NodeId,
    /// The weight code.
    pub code: u32,
}

impl PackedNodes {
    /// The weight that a code stands for.
    #[inline]
    pub fn weight(&self, code: u32) -> f32 {
        match self.codebook.get(code as usize) {
            Some(&weight) => weight,
            None => code as f32 * f32::from_bits((127 - self.weight_bits) << 23),
        }
    }

    /// The interpolation that makes a node, or `None` for a source or an id beyond the graph.
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<Node> {
        let stage = self.stages[..self.stages.partition_point(|stage| stage.first_node <= node)].last()?;
        let index = node.0 - stage.first_node.0;
        (index < stage.count).then(|| self.record(stage, index))
    }

    /// All interpolations in the order of their ids, which begin after the sources'.
    pub fn iter(&self) -> impl Iterator<Item = Node> {
        self.stages.iter().flat_map(|stage| self.in_stage(stage, 0..stage.count))
    }

    /// Some interpolations of one of the stages, counted from its first.
    #[inline]
    pub fn in_stage(&self, stage: &Stage, range: Range<u32>) -> impl ExactSizeIterator<Item = Node> {
        let stage = *stage;
        (range.start..range.end.min(stage.count)).map(move |index| self.record(&stage, index))
    }

    #[inline]
    fn record(&self, stage: &Stage, index: u32) -> Node {
        let input_bits = stage.input_bits;
        let address = stage.bit_offset + u64::from(index) * u64::from(2 * input_bits + self.weight_bits);
        // Both inputs take at most 56 bits, so that one load from the address's byte holds them.
        let bytes: &[u8] = bytemuck::cast_slice(&self.words);
        let load = |address: u64| {
            bytemuck::pod_read_unaligned::<u64>(&bytes[(address / 8) as usize..][..8]) >> (address % 8)
        };
        let (inputs, mask) = (load(address), (1 << input_bits) - 1);
        Node {
            a: NodeId(inputs as u32 & mask),
            b: NodeId((inputs >> input_bits) as u32 & mask),
            code: load(address + u64::from(2 * input_bits)) as u32 & ((1 << self.weight_bits) - 1),
        }
    }

    /// Lays out stages, each given by its node count and input width, with every record zero.
    pub(crate) fn allocate(
        sources: u32,
        shapes: impl IntoIterator<Item = (u32, u32)>,
        weight_bits: u32,
        codebook: Vec<f32>,
    ) -> Result<Self, GraphError> {
        let (mut first_node, mut bit_offset, mut stages) = (NodeId(sources), 0, Vec::new());
        for (count, input_bits) in shapes {
            stages.push(Stage { first_node, count, input_bits, bit_offset });
            first_node.0 += count;
            bit_offset += (u64::from(count) * u64::from(2 * input_bits + weight_bits)).next_multiple_of(32);
        }
        Ok(Self { stages, weight_bits, codebook, words: bits::allocate((bit_offset / 32) as usize)? })
    }

    /// The stages, cut into ranges of up to [`BLOCK_NODES`].
    pub(crate) fn blocks(&self) -> Vec<(Stage, Range<u32>)> {
        let cut = |&stage: &Stage| {
            let starts = (0..stage.count).step_by(BLOCK_NODES as usize);
            starts.map(move |start| (stage, start..stage.count.min(start + BLOCK_NODES)))
        };
        self.stages.iter().flat_map(cut).collect()
    }

    /// The [`blocks`](Self::blocks), to be written independently.
    pub(crate) fn blocks_mut(&mut self) -> Vec<NodeBlock<'_>> {
        let (blocks, weight_bits) = (self.blocks(), self.weight_bits);
        let mut rest = self.words.as_mut_slice();
        let with_words = |(stage, range): (Stage, Range<u32>)| {
            let length = (range.len() * (2 * stage.input_bits + weight_bits) as usize).div_ceil(32);
            let words = rest.split_off_mut(..length).expect("the words were allocated for these stages");
            NodeBlock { stage, range, weight_bits, words }
        };
        blocks.into_iter().map(with_words).collect()
    }
}

/// Overwrites `shares` with the sources of `node` in ascending order, each with its share. `inputs` gives the
/// two inputs of an interpolation and the weight of the second, or `None` for a source.
#[inline]
pub(crate) fn expand(
    node: NodeId,
    inputs: impl Fn(NodeId) -> Option<([NodeId; 2], f64)>,
    shares: &mut Vec<(NodeId, f64)>,
) {
    shares.clear();
    shares.push((node, 1.0));
    let mut next = 0;
    while let Some(&(node, share)) = shares.get(next) {
        match inputs(node) {
            Some(([a, b], weight)) => {
                shares[next] = (a, share * (1.0 - weight));
                shares.push((b, share * weight));
            }
            None => next += 1,
        }
    }
    shares.sort_unstable_by_key(|&(source, _)| source);
}

/// The place of some consecutive records of a stage.
pub(crate) struct NodeBlock<'a> {
    pub stage: Stage,
    /// Counted from the stage's first node.
    pub range: Range<u32>,
    weight_bits: u32,
    words: &'a mut [u32],
}

impl NodeBlock<'_> {
    /// Writes one record for each node of the range. Their fields must fit.
    pub fn write(self, nodes: impl Iterator<Item = Node>) {
        let mut writer = bits::Writer::new(self.words);
        for node in nodes {
            writer.push(node.a.0, self.stage.input_bits);
            writer.push(node.b.0, self.stage.input_bits);
            writer.push(node.code, self.weight_bits);
        }
        writer.finish();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_of_every_width_read_back() {
        let mut random = fastrand::Rng::with_seed(4);
        for weight_bits in 1..=16 {
            let shapes = (1..=28).map(|input_bits| (37, input_bits));
            let mut packed = PackedNodes::allocate(3, shapes, weight_bits, Vec::new()).unwrap();
            let mut expected = Vec::new();
            for block in packed.blocks_mut() {
                let start = expected.len();
                for _ in block.range.clone() {
                    let [a, b] = [(); 2].map(|()| NodeId(random.u32(..1 << block.stage.input_bits)));
                    expected.push(Node { a, b, code: random.u32(..1 << weight_bits) });
                }
                block.write(expected[start..].iter().copied());
            }
            assert_eq!(packed.iter().collect::<Vec<_>>(), expected);
            let by_id: Vec<_> = (0..2000).filter_map(|id| packed.get(NodeId(id))).collect();
            assert_eq!(by_id, expected);
            assert_eq!(packed.weight(1), 0.5f32.powi(weight_bits as i32));
        }
    }
}
