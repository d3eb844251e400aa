//! Factors mixtures into interpolations. Whatever a greedy search leaves is joined lightest first.
//!
//! Threads plan the joins of whole chunks, with hashes that follow from a node's sources and weights alone. One
//! thread meanwhile looks the earlier plans up in the table of nodes, which is all that has to be done in order.

use mixgraph_volume::Progress;
use rayon::prelude::*;

use super::{
    Mipmap,
    greedy::{self, Remainders},
    mixtures::{MixtureList, Part, hash},
    node_table::{NodeTable, Record},
    quantizer::{BinErrors, Codes},
};
use crate::{BuildOptions, GraphError, Strategy, machine};

/// About how many joins are planned at a time.
const BATCH_JOINS: usize = 1 << 17;

/// How many joins ahead the table's slots are fetched.
const LOOKAHEAD: usize = 24;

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
    table: NodeTable,
    errors: BinErrors,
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

/// The joins of one chunk's mixtures. Its ids are those of existing nodes, or marked as [`PLANNED`].
struct Plan {
    joins: Vec<Join>,
    roots: Vec<u32>,
    error_bound: f64,
}

impl Plan {
    /// Plans the mixtures of the chunk with the index `list`.
    #[inline(always)]
    fn new(list: usize, mixtures: &MixtureList, remainders: &Remainders, codes: &Codes) -> Self {
        let mut joins = Vec::with_capacity(mixtures.join_count());
        let (mut queues, mut roots, mut error_bound) =
            (Queues::default(), Vec::with_capacity(mixtures.len()), 0.0f64);
        for (index, parts) in mixtures.iter().enumerate() {
            queues.operands.clear();
            match remainders.of(list, index) {
                Some(operands) => queues.operands.extend(operands),
                None => queues.operands.extend(parts.iter().map(Operand::source)),
            }
            let root = queues.join_lightest(
                #[inline(always)]
                |a, b| {
                    let (operand, join) = a.join(b, codes);
                    joins.push(join);
                    Operand { node: PLANNED | (joins.len() - 1) as u32, ..operand }
                },
            );
            error_bound = error_bound.max(root.error);
            roots.push(root.node);
        }
        Self { joins, roots, error_bound }
    }

    /// Makes the nodes, and returns that of each mixture.
    fn carry_out(mut self, nodes: &mut Nodes) -> Result<Vec<u32>, GraphError> {
        // The first entry lets existing nodes be resolved without a branch.
        let mut ids = Vec::with_capacity(self.joins.len() + 1);
        ids.push(0);
        let resolve = |ids: &[u32], id: u32| {
            let planned = id & PLANNED != 0;
            let place = std::hint::select_unpredictable(planned, (id & !PLANNED) as usize + 1, 0);
            std::hint::select_unpredictable(planned, ids[place], id)
        };
        self.joins.iter().take(LOOKAHEAD).for_each(|join| nodes.table.prefetch(join.hash));
        for (index, &join) in self.joins.iter().enumerate() {
            if let Some(later) = self.joins.get(index + LOOKAHEAD) {
                nodes.table.prefetch(later.hash);
            }
            let (a, b) = (resolve(&ids, join.record.a), resolve(&ids, join.record.b));
            ids.push(nodes.add(Join { record: Record { a, b, ..join.record }, ..join })?);
        }
        self.roots.iter_mut().for_each(|root| *root = resolve(&ids, *root));
        Ok(self.roots)
    }
}

/// Factors all mixtures. `max_pairs` limits a greedy search.
pub(super) fn factor(
    mipmap: &Mipmap,
    sources: u32,
    options: &BuildOptions,
    max_pairs: u64,
    codes: &Codes,
    progress: &Progress,
) -> Result<Factored, GraphError> {
    let lists: Vec<_> = mipmap.chunks().map(|(_, chunk)| &chunk.mixtures).collect();
    let mut nodes = Nodes::new(sources, lists.iter().map(|list| list.join_count() as u64).sum(), codes)?;
    let remainders = match options.strategy {
        Strategy::LightestFirst => Remainders::default(),
        _ => greedy::search(&lists, options, max_pairs, codes, &mut nodes, progress)?,
    };

    progress.begin("factoring", lists.iter().map(|list| list.len() as u64).sum());
    let (mut roots, mut error_bounds) = (Vec::new(), Vec::new());
    let (mut next, mut plans) = (0, Vec::<Plan>::new());
    while next < lists.len() || !plans.is_empty() {
        let (start, mut joins) = (next, 0);
        while next < lists.len() && joins < BATCH_JOINS {
            joins += lists[next].join_count();
            next += 1;
        }
        let carry_out = |plan: Plan| {
            progress.advance(plan.roots.len() as u64)?;
            error_bounds.push(plan.error_bound);
            roots.push(plan.carry_out(&mut nodes)?);
            Ok::<_, GraphError>(())
        };
        let outcome;
        (outcome, plans) = rayon::join(
            || plans.into_iter().try_for_each(carry_out),
            || {
                (start..next)
                    .into_par_iter()
                    .map(|list| {
                        machine::accelerated(
                            #[inline(always)]
                            || Plan::new(list, lists[list], &remainders, codes),
                        )
                    })
                    .collect()
            },
        );
        outcome?;
    }
    Ok(Factored {
        records: nodes.table.into_records(),
        roots,
        error_bounds,
        weight_sigmas: nodes.errors.sigmas(),
    })
}
