//! Mixes and factors one page, apart from all others.

use super::{
    Chunk, Part,
    chunk::Numbers,
    counter::VoxelCounter,
    joins::{Operand, Queues},
    node_table::NodeTable,
    quantizer::{BinErrors, Codes},
    round_trip::distance,
};
use crate::{GraphError, Node, NodeId, PackedLevel, grid, limits, machine, nodes};

/// Level 1 or 2 of a page of voxels.
pub(crate) fn mix_voxels(voxels: &PackedLevel, level: u32) -> Chunk {
    let mut counter = VoxelCounter::new(voxels);
    let fill = if level == 1 { VoxelCounter::level_1 } else { VoxelCounter::level_2 };
    Chunk::new(
        grid::blocks(voxels.size, 1 << level),
        [0; 3],
        &mut Numbers::new(None),
        |brick, numbers, cells| fill(&mut counter, brick, numbers, cells),
    )
}

/// Makes the nodes of a small graph: lightest first, with uniform weights of 16 bits.
pub(crate) struct Joiner {
    sources: u32,
    table: NodeTable,
    codes: Codes,
    queues: Queues,
    errors: Option<BinErrors>,
}

impl Joiner {
    /// A joiner with room for `joins` joins.
    pub fn new(sources: u32, joins: usize) -> Result<Self, GraphError> {
        limits::check(u64::from(sources) + joins as u64, limits::MAX_NODES, "nodes in a page")?;
        let table = NodeTable::new(sources, joins as u64)?;
        Ok(Self { sources, table, codes: Codes::uniform(16), queues: Queues::default(), errors: None })
    }

    /// Like [`new`](Self::new), but it also gathers the errors of its weights.
    pub fn measuring(sources: u32, joins: usize) -> Result<Self, GraphError> {
        let joiner = Self::new(sources, joins)?;
        Ok(Self { errors: (joins > 0).then(|| BinErrors::new(&joiner.codes)), ..joiner })
    }

    pub fn factor(&mut self, parts: &[Part]) -> Operand {
        self.join(parts.iter().map(Operand::source))
    }

    /// Joins one or more operands.
    pub fn join(&mut self, operands: impl Iterator<Item = Operand>) -> Operand {
        let Self { table, codes, queues, errors, .. } = self;
        queues.operands.clear();
        queues.operands.extend(operands);
        machine::accelerated(
            #[inline(always)]
            || {
                queues.join_lightest(|a, b| {
                    let (operand, join) = a.join(b, codes);
                    errors.iter_mut().for_each(|errors| errors.add(join.record.code, join.weight_error));
                    Operand {
                        node: table.intern(join.record, join.hash).expect("the limit was checked"),
                        ..operand
                    }
                })
            },
        )
    }

    /// Factors a mixture, follows its node back to the sources, and returns the ℓ1 distance between the two.
    pub fn round_trip(&mut self, parts: &[Part]) -> f64 {
        let (root, mut shares) = (NodeId(self.factor(parts).node), Vec::new());
        let inputs = |node: NodeId| {
            let record = self.table.records()[node.0.checked_sub(self.sources)? as usize];
            Some(([record.a, record.b].map(NodeId), f64::from(record.code) / 65_536.0))
        };
        nodes::expand(root, inputs, &mut shares);
        distance(parts, &shares)
    }

    pub fn max_bin_rmse(&self) -> f64 {
        self.errors.iter().flat_map(BinErrors::sigmas).fold(0.0, f32::max).into()
    }

    /// The nodes in stages of equal depth, how many each stage has, and the final id for each id so far.
    pub fn into_stages(self) -> (Vec<Node>, Vec<u32>, Vec<u32>) {
        let records = self.table.into_records();
        let mut stages = vec![0; records.iter().map(|record| record.depth.into()).max().unwrap_or(0)];
        records.iter().for_each(|record| stages[usize::from(record.depth) - 1] += 1);
        let mut next: Vec<u32> =
            stages.iter().scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))).collect();
        let mut ids: Vec<u32> = (0..self.sources).collect();
        let mut nodes = vec![Node { a: NodeId(0), b: NodeId(0), code: 0 }; records.len()];
        for record in records {
            let place = &mut next[usize::from(record.depth) - 1];
            let [a, b] = [record.a, record.b].map(|input| NodeId(ids[input as usize]));
            nodes[*place as usize] = Node { a, b, code: record.code.into() };
            ids.push(self.sources + *place);
            *place += 1;
        }
        (nodes, stages, ids)
    }
}
