//! Factors mixtures into interpolations by joining their two lightest parts until one is left.
//!
//! Threads plan the joins of whole chunks, with hashes that follow from a node's sources and weights alone. One
//! thread meanwhile looks the earlier plans up in the table of nodes, which is all that has to be done in order.

use mixgraph_volume::Progress;
use rayon::prelude::*;

use super::{
    Mipmap,
    mixtures::{MixtureList, Part, hash},
    node_table::{NodeTable, Record},
    quantizer::{BinErrors, Codes},
};
use crate::GraphError;

/// About how many joins are planned at a time.
const BATCH_JOINS: usize = 1 << 17;

/// Marks an id as the place of a join in its plan.
const PLANNED: u32 = 1 << 31;

/// The nodes of a mipmap.
pub(super) struct Factored {
    pub records: Vec<Record>,
    /// For each chunk, the node of each of its mixtures.
    pub roots: Vec<Vec<u32>>,
    /// For each chunk, a bound on the ℓ1 error of its mixtures.
    pub error_bounds: Vec<f64>,
    pub weight_sigmas: Vec<f32>,
}

/// Some parts of a mixture, joined.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Operand {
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

    /// Joins two operands into the node that `identify` names.
    #[inline(always)]
    pub fn join(self, other: Self, codes: &Codes, identify: impl FnOnce(Join) -> u32) -> Self {
        let (a, b) =
            if (self.amount, self.hash) > (other.amount, other.hash) { (self, other) } else { (other, self) };
        let amount = a.amount + b.amount;
        let exact = b.amount as i64 as f64 / amount as i64 as f64;
        let (code, weight) = codes.quantize(exact);
        let depth = a.depth.max(b.depth) + 1;
        let hash = hash(hash(0, u64::from(a.hash) << 32 | u64::from(b.hash)), code.into()) as u32;
        let record = Record { a: a.node, b: b.node, code, depth };
        let node = identify(Join { record, hash, weight_error: (weight - exact) as f32 });
        let error = (1.0 - weight) * a.error + weight * b.error + 2.0 * (weight - exact).abs();
        Self { amount, error, node, hash, depth }
    }
}

/// Huffman's two queues, kept for their memory.
#[derive(Default)]
pub(super) struct Queues {
    leaves: Vec<Operand>,
    joined: Vec<Operand>,
}

impl Queues {
    /// Joins the two lightest of one or more operands until one is left.
    #[inline]
    pub fn join_lightest(
        &mut self,
        mut operands: impl ExactSizeIterator<Item = Operand>,
        mut join: impl FnMut(Operand, Operand) -> Operand,
    ) -> Operand {
        let count = operands.len();
        if count <= 2 {
            let first = operands.next().expect("a mixture has a part");
            return operands.next().map_or(first, |second| join(first, second));
        }
        let Self { leaves, joined } = self;
        leaves.clear();
        leaves.extend(operands);
        leaves.sort_unstable_by_key(|leaf| u128::from(leaf.amount) << 32 | u128::from(leaf.node));
        let end = Operand { amount: u64::MAX, ..Operand::default() };
        leaves.push(end);
        joined.clear();
        joined.resize(count, end);
        let (mut next_leaf, mut next_joined) = (0, 0);
        for made in 0..count - 1 {
            let [a, b] = [(); 2].map(|()| {
                let take_leaf = leaves[next_leaf].amount <= joined[next_joined].amount;
                let lightest =
                    *std::hint::select_unpredictable(take_leaf, &leaves[next_leaf], &joined[next_joined]);
                next_leaf += usize::from(take_leaf);
                next_joined += usize::from(!take_leaf);
                lightest
            });
            joined[made] = join(a, b);
        }
        joined[count - 2]
    }
}

/// The joins of one chunk's mixtures. Its ids are sources, or marked as [`PLANNED`].
struct Plan {
    joins: Vec<Join>,
    roots: Vec<u32>,
    error_bound: f64,
}

impl Plan {
    fn new(mixtures: &MixtureList, codes: &Codes) -> Self {
        let (mut joins, mut queues, mut error_bound) =
            (Vec::with_capacity(join_count(mixtures)), Queues::default(), 0.0f64);
        let root_of = |parts: &[Part]| {
            let root = queues.join_lightest(parts.iter().map(Operand::source), |a, b| {
                a.join(b, codes, |join| {
                    joins.push(join);
                    PLANNED | (joins.len() - 1) as u32
                })
            });
            error_bound = error_bound.max(root.error);
            root.node
        };
        let roots = mixtures.iter().map(root_of).collect();
        Self { joins, roots, error_bound }
    }

    /// Adds the joins to `table`, and returns the mixtures' nodes.
    fn carry_out(mut self, table: &mut NodeTable, errors: &mut BinErrors) -> Result<Vec<u32>, GraphError> {
        // The first entry lets sources be resolved without a branch.
        let mut ids = Vec::with_capacity(self.joins.len() + 1);
        ids.push(0);
        let resolve = |ids: &[u32], id: u32| {
            let planned = id & PLANNED != 0;
            let place = std::hint::select_unpredictable(planned, (id & !PLANNED) as usize + 1, 0);
            std::hint::select_unpredictable(planned, ids[place], id)
        };
        for joins in self.joins.chunks(64) {
            table.prefetch(joins.iter().map(|join| join.hash));
            for &Join { record, hash, weight_error } in joins {
                let record = Record { a: resolve(&ids, record.a), b: resolve(&ids, record.b), ..record };
                ids.push(table.intern(record, hash)?);
                errors.add(record.code, weight_error);
            }
        }
        self.roots.iter_mut().for_each(|root| *root = resolve(&ids, *root));
        Ok(self.roots)
    }
}

pub(super) fn join_count(mixtures: &MixtureList) -> usize {
    mixtures.part_count() - mixtures.len()
}

pub(super) fn lightest_first(
    mipmap: &Mipmap,
    sources: u32,
    codes: &Codes,
    progress: &Progress,
) -> Result<Factored, GraphError> {
    let lists: Vec<_> = mipmap.chunks().map(|(_, chunk)| &chunk.mixtures).collect();
    let joins = lists.iter().map(|list| join_count(list) as u64).sum();
    progress.begin("factoring", joins);
    let (mut table, mut errors) = (NodeTable::new(sources, joins)?, BinErrors::new(codes));
    let (mut roots, mut error_bounds) = (Vec::new(), Vec::new());
    let (mut waiting, mut plans) = (lists.as_slice(), Vec::<Plan>::new());
    while !(waiting.is_empty() && plans.is_empty()) {
        let (batch, mut batch_joins);
        batch_joins = 0;
        let wanted = |list: &&&MixtureList| {
            let room = batch_joins < BATCH_JOINS;
            batch_joins += join_count(list);
            room
        };
        (batch, waiting) = waiting.split_at(waiting.iter().take_while(wanted).count());
        let carry_out = |plan: Plan| {
            progress.advance(plan.joins.len() as u64)?;
            error_bounds.push(plan.error_bound);
            roots.push(plan.carry_out(&mut table, &mut errors)?);
            Ok::<_, GraphError>(())
        };
        let outcome;
        (outcome, plans) = rayon::join(
            || plans.into_iter().try_for_each(carry_out),
            || batch.par_iter().map(|list| Plan::new(list, codes)).collect(),
        );
        outcome?;
    }
    Ok(Factored { records: table.into_records(), roots, error_bounds, weight_sigmas: errors.sigmas() })
}
