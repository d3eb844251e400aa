//! Factors mixtures into interpolations. Whatever a greedy search leaves is joined lightest first.
//!
//! Threads plan the joins of whole chunks, with hashes that follow from a node's sources and weights alone. One
//! thread meanwhile looks the earlier plans up in the table of nodes, which is all that has to be done in order.

use mixgraph_volume::Progress;
use rayon::prelude::*;

use super::{
    Mipmap,
    greedy::{self, Remainders},
    joins::{Join, Nodes, Operand, Queues},
    mixtures::MixtureList,
    node_table::Record,
    quantizer::Codes,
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
