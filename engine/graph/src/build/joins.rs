//! Joining two parts of a mixture into a node, and choosing the two lightest. Every strategy is made of these steps.

use super::{
    mixtures::{Part, hash},
    node_table::{NodeTable, Record},
    quantizer::{BinErrors, Codes},
};
use crate::GraphError;

/// Some parts of a mixture, joined.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Operand {
    pub amount: u64,
    /// A bound on the ℓ1 distance between the node and the parts' exact ratios.
    pub error: f64,
    pub node: u32,
    /// Equal for equal nodes.
    pub hash: u32,
    pub depth: u8,
}

/// A node that has no id yet.
#[derive(Clone, Copy)]
pub(super) struct Join {
    pub record: Record,
    pub hash: u32,
    /// The quantized weight minus the exact one.
    pub weight_error: f32,
}

impl Operand {
    #[inline]
    pub fn source(part: &Part) -> Self {
        Self { amount: part.amount, error: 0.0, node: part.source, hash: part.source, depth: 0 }
    }

    /// Joins two operands. It is left to the caller to give the result its node.
    #[inline(always)]
    pub(super) fn join(&self, other: &Self, codes: &Codes) -> (Self, Join) {
        let in_order =
            (self.amount > other.amount) | (self.amount == other.amount) & (self.hash > other.hash);
        let (a, b) = std::hint::select_unpredictable(in_order, (self, other), (other, self));
        let amount = a.amount + b.amount;
        let exact = b.amount as i64 as f64 / amount as i64 as f64;
        let (code, weight) = codes.quantize(exact);
        let depth = a.depth.max(b.depth) + 1;
        let hash = hash(hash(0, u64::from(a.hash) << 32 | u64::from(b.hash)), code.into()) as u32;
        let error = (1.0 - weight) * a.error + weight * b.error + 2.0 * (weight - exact).abs();
        let record = Record { a: a.node, b: b.node, code, depth };
        (
            Self { amount, error, node: 0, hash, depth },
            Join { record, hash, weight_error: (weight - exact) as f32 },
        )
    }
}

/// The nodes made so far, and the errors of their weights.
pub(super) struct Nodes {
    pub table: NodeTable,
    pub errors: BinErrors,
}

impl Nodes {
    /// Has room for this many joins.
    pub fn new(sources: u32, joins: u64, codes: &Codes) -> Result<Self, GraphError> {
        Ok(Self { table: NodeTable::new(sources, joins)?, errors: BinErrors::new(codes) })
    }

    /// The id of a join's node.
    #[inline(always)]
    pub fn add(&mut self, join: Join) -> Result<u32, GraphError> {
        self.errors.add(join.record.code, join.weight_error);
        self.table.intern(join.record, join.hash)
    }
}

/// Huffman's two queues, kept for their memory.
#[derive(Default)]
pub(super) struct Queues {
    /// The caller fills this with one or more operands.
    pub operands: Vec<Operand>,
    order: Vec<u32>,
}

impl Queues {
    /// Joins the two lightest operands until one is left.
    #[inline(always)]
    pub fn join_lightest(&mut self, mut join: impl FnMut(&Operand, &Operand) -> Operand) -> Operand {
        let Self { operands: all, order } = self;
        let count = match all.as_slice() {
            [only] => return *only,
            [a, b] => return join(a, b),
            _ => all.len(),
        };
        sort_by_amount(all, order);
        // After the leaves come the joined operands, as heavy as can be until they are made. The last stays so.
        order.push(2 * count as u32 - 1);
        all.resize(2 * count, Operand { amount: u64::MAX, ..Operand::default() });
        let (mut next_leaf, mut next_joined) = (0, count);
        for made in count..2 * count - 1 {
            let mut lightest = || {
                let leaf = order[next_leaf] as usize;
                let take_leaf = all[leaf].amount <= all[next_joined].amount;
                let place = std::hint::select_unpredictable(take_leaf, leaf, next_joined);
                next_leaf += usize::from(take_leaf);
                next_joined += usize::from(!take_leaf);
                place
            };
            let (a, b) = (lightest(), lightest());
            all[made] = join(&all[a], &all[b]);
        }
        all[2 * count - 2]
    }
}

/// Overwrites `order` with the operands' places from the lightest on. Equal ones keep their order.
#[inline(always)]
fn sort_by_amount(operands: &[Operand], order: &mut Vec<u32>) {
    const FEW: usize = 8;
    order.clear();
    order.extend(0..operands.len() as u32);
    if operands.len() > FEW || operands.iter().any(|operand| operand.amount >= 1 << 27) {
        return order.sort_unstable_by_key(|&place| {
            u128::from(operands[place as usize].amount) << 32 | u128::from(place)
        });
    }
    // Counting the lighter ones takes no branches, which would be unpredictable.
    let mut keys = [i32::MAX; FEW];
    for ((key, operand), place) in keys.iter_mut().zip(operands).zip(0..) {
        *key = operand.amount as i32 * FEW as i32 + place;
    }
    for (&key, place) in keys[..operands.len()].iter().zip(0..) {
        order[keys.iter().map(|&other| u32::from(other < key)).sum::<u32>() as usize] = place;
    }
}
