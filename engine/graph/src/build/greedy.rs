//! The paper's greedy search for pairs that many mixtures can share.
//!
//! Picking a pair joins it in every mixture at once. So all occurrences of a later pair come into being together,
//! with the younger of its two nodes, and from then on its score can only fall. The queue therefore holds upper
//! bounds, and a pair is scored again only when it reaches the top.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use mixgraph_volume::Progress;
use rayon::prelude::*;

use super::{
    joins::{Nodes, Operand},
    mixtures::{MixtureList, MixtureSet, Part},
    quantizer::Codes,
};
use crate::{BuildOptions, GraphError, Strategy, limits};

/// Larger mixtures stay out of the search, whose cost for each grows with the square of its parts.
const MAX_PARTS: usize = 32;

/// What the search leaves of the mixtures that took part in it.
#[derive(Default)]
pub(super) struct Remainders {
    /// For each mixture of each list, its place in `mixtures`.
    places: Vec<Vec<Option<u32>>>,
    mixtures: Vec<Mixture>,
    operands: Vec<Operand>,
}

/// A mixture during the search. Its operands lie in slots, and a join empties one and overwrites another.
struct Mixture {
    first_slot: u32,
    /// One bit for each slot that is not empty.
    filled: u32,
    /// The parts that it had at first.
    parts: u8,
}

/// A pair in one mixture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Occurrence {
    mixture: u32,
    slots: [u8; 2],
    /// Each operand that a mixture ever holds has a ticket of its own, which is void once the operand is joined.
    tickets: [u8; 2],
}

impl Remainders {
    /// The operands that are left of a list's mixture, unless it took no part.
    pub fn of(&self, list: usize, index: usize) -> Option<impl ExactSizeIterator<Item = Operand>> {
        let mixture = &self.mixtures[self.places.get(list)?[index]? as usize];
        Some(set_bits(mixture.filled).map(|slot| self.operands[mixture.first_slot as usize + slot]))
    }

    /// Takes in the distinct mixtures with more than `cutoff` parts.
    fn gather(lists: &[&MixtureList], cutoff: usize) -> Self {
        let (mut distinct, mut reduced) = (MixtureSet::default(), Vec::new());
        let mut place = |parts: &[Part]| {
            (cutoff.max(1) < parts.len() && parts.len() <= MAX_PARTS).then(|| {
                Part::lowest_terms(parts, &mut reduced);
                distinct.intern(&reduced)
            })
        };
        let places = lists.iter().map(|list| list.iter().map(&mut place).collect()).collect();
        let (mut mixtures, mut operands) = (Vec::new(), Vec::with_capacity(distinct.list().part_count()));
        for parts in distinct.list().iter() {
            let filled = u32::MAX >> (32 - parts.len());
            mixtures.push(Mixture { first_slot: operands.len() as u32, filled, parts: parts.len() as u8 });
            operands.extend(parts.iter().map(Operand::source));
        }
        Self { places, mixtures, operands }
    }
}

fn set_bits(mut mask: u32) -> impl ExactSizeIterator<Item = usize> {
    (0..mask.count_ones()).map(move |_| {
        let bit = mask.trailing_zeros();
        mask &= mask - 1;
        bit as usize
    })
}

/// Joins the best pair until no pair is left that two mixtures have in common.
pub(super) fn search(
    lists: &[&MixtureList],
    options: &BuildOptions,
    max_pairs: u64,
    codes: &Codes,
    nodes: &mut Nodes,
    progress: &Progress,
) -> Result<Remainders, GraphError> {
    let state = Remainders::gather(lists, options.cutoff as usize);
    let pairs = state
        .mixtures
        .iter()
        .map(|mixture| u64::from(mixture.parts) * u64::from(mixture.parts - 1) / 2)
        .sum();
    limits::check(
        pairs,
        max_pairs,
        "pairs for a greedy strategy; raise the cutoff or use the default strategy",
    )?;
    progress.begin("searching", (state.operands.len() - state.mixtures.len()) as u64);

    let mut search = Search::new(state, options.strategy);
    let mut candidates = search.first_pairs(pairs as usize);
    candidates.par_sort_unstable();
    search.enqueue(&candidates);
    candidates = Vec::new();
    while let Some(occurrences) = search.best() {
        progress.advance(occurrences.len() as u64)?;
        search.join(occurrences, codes, nodes, &mut candidates)?;
        search.enqueue(&candidates);
    }
    Ok(search.state)
}

/// An occurrence with the two nodes of its pair.
type Candidate = ([u32; 2], Occurrence);

struct Search {
    state: Remainders,
    strategy: Strategy,
    /// The ticket of each slot's operand.
    tickets: Vec<u8>,
    /// For each mixture, one bit for each valid ticket. This is all that scoring reads.
    valid: Vec<u64>,
    /// Sorted so that the occurrences of one pair are consecutive.
    occurrences: Vec<Occurrence>,
    /// Each pair's last score, and the start and number of its occurrences. Of equal pairs the older wins.
    queue: BinaryHeap<(u64, Reverse<u32>, u32)>,
    /// Each joined occurrence after its new node.
    joined: Vec<(u32, Occurrence)>,
}

impl Search {
    fn new(state: Remainders, strategy: Strategy) -> Self {
        let tickets = state.mixtures.iter().flat_map(|mixture| 0..mixture.parts).collect();
        let valid = state.mixtures.iter().map(|mixture| mixture.filled.into()).collect();
        Self {
            state,
            strategy,
            tickets,
            valid,
            occurrences: Vec::new(),
            queue: BinaryHeap::new(),
            joined: Vec::new(),
        }
    }

    fn first_pairs(&self, count: usize) -> Vec<Candidate> {
        let mut candidates = Vec::with_capacity(count);
        for (index, mixture) in self.state.mixtures.iter().enumerate() {
            for second in 0..mixture.parts {
                candidates.extend((0..second).map(|first| self.candidate(index as u32, [first, second])));
            }
        }
        candidates
    }

    #[inline]
    fn candidate(&self, mixture: u32, slots: [u8; 2]) -> Candidate {
        let places =
            slots.map(|slot| self.state.mixtures[mixture as usize].first_slot as usize + usize::from(slot));
        let occurrence = Occurrence { mixture, slots, tickets: places.map(|place| self.tickets[place]) };
        (places.map(|place| self.state.operands[place].node), occurrence)
    }

    /// Queues the pairs among sorted candidates that occur more than once.
    fn enqueue(&mut self, candidates: &[Candidate]) {
        for pair in candidates.chunk_by(|a, b| a.0 == b.0).filter(|pair| pair.len() > 1) {
            let start = self.occurrences.len();
            self.occurrences.extend(pair.iter().map(|&(_, occurrence)| occurrence));
            let (score, count) = self.score(start..start + pair.len());
            self.queue.push((score, Reverse(start as u32), count));
        }
    }

    /// Moves a pair's surviving occurrences to the front, and returns their score and number.
    fn score(&mut self, range: Range<usize>) -> (u64, u32) {
        let (occurrences, mut score, mut count) = (&mut self.occurrences[range], 0, 0);
        for index in 0..occurrences.len() {
            let occurrence = occurrences[index];
            let valid = self.valid[occurrence.mixture as usize];
            let survives = valid >> occurrence.tickets[0] & valid >> occurrence.tickets[1] & 1;
            let worth = match self.strategy {
                Strategy::MaxReduction => valid.count_ones().max(3) - 1,
                _ => 1,
            };
            occurrences[count] = occurrence;
            count += survives as usize;
            score += survives * u64::from(worth);
        }
        (score, count as u32)
    }

    /// Takes the pair with the highest score out of the queue, and returns its occurrences.
    fn best(&mut self) -> Option<Range<usize>> {
        loop {
            let (_, Reverse(start), count) = self.queue.pop()?;
            let (score, count) = self.score(start as usize..(start + count) as usize);
            let entry = (score, Reverse(start), count);
            if count < 2 {
                continue;
            }
            if self.queue.peek().is_none_or(|next| *next < entry) {
                return Some(start as usize..(start + count) as usize);
            }
            self.queue.push(entry);
        }
    }

    /// Joins a pair everywhere, and overwrites `candidates` with the sorted pairs of the new nodes that are shared.
    fn join(
        &mut self,
        occurrences: Range<usize>,
        codes: &Codes,
        nodes: &mut Nodes,
        candidates: &mut Vec<Candidate>,
    ) -> Result<(), GraphError> {
        self.joined.clear();
        for &occurrence in &self.occurrences[occurrences] {
            let mixture = &mut self.state.mixtures[occurrence.mixture as usize];
            let [kept, emptied] =
                occurrence.slots.map(|slot| mixture.first_slot as usize + usize::from(slot));
            let (mut operand, join) = self.state.operands[kept].join(&self.state.operands[emptied], codes);
            operand.node = nodes.add(join)?;
            self.state.operands[kept] = operand;
            self.tickets[kept] = 2 * mixture.parts - mixture.filled.count_ones() as u8;
            mixture.filled ^= 1 << occurrence.slots[1];
            let [first, second] = occurrence.tickets;
            self.valid[occurrence.mixture as usize] ^= 1 << first | 1 << second | 1 << self.tickets[kept];
            self.joined.push((operand.node, occurrence));
        }
        self.joined.sort_unstable_by_key(|&(node, occurrence)| (node, occurrence.mixture));
        candidates.clear();
        for users in self.joined.chunk_by(|a, b| a.0 == b.0).filter(|users| users.len() > 1) {
            let start = candidates.len();
            for &(_, Occurrence { mixture, slots: [kept, _], .. }) in users {
                let others = set_bits(self.state.mixtures[mixture as usize].filled ^ 1 << kept);
                candidates.extend(others.map(|other| self.candidate(mixture, [other as u8, kept])));
            }
            candidates[start..].sort_unstable_by_key(|&([other, _], occurrence)| (other, occurrence.mixture));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    /// The paper's scores of all pairs in more than one mixture, counted from nothing.
    fn scores(search: &Search) -> BTreeMap<[u32; 2], u64> {
        let mut pairs = BTreeMap::<_, Vec<u64>>::new();
        for mixture in &search.state.mixtures {
            let node = |slot: usize| search.state.operands[mixture.first_slot as usize + slot].node;
            let nodes: Vec<u32> = set_bits(mixture.filled).map(node).collect();
            let worth = match (search.strategy, nodes.len()) {
                (Strategy::MaxOccurrence, _) => 1,
                (_, 2) => 2,
                (_, parts) => parts as u64 - 1,
            };
            for pair in nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| [a, b])).filter(|[a, b]| a < b)
            {
                pairs.entry(pair).or_default().push(worth);
            }
        }
        pairs
            .into_iter()
            .filter(|(_, uses)| uses.len() > 1)
            .map(|(pair, uses)| (pair, uses.iter().sum()))
            .collect()
    }

    #[test]
    fn every_pick_has_the_highest_score() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut list = MixtureList::default();
        for round in 0..150 {
            let sources: Vec<u32> =
                (0..32).filter(|_| round < 2 || random.u8(..6) == 0).chain([32]).skip(1).collect();
            list.push(sources.into_iter().map(|source| Part { source, amount: random.u64(1..4) }));
        }
        for strategy in [Strategy::MaxOccurrence, Strategy::MaxReduction] {
            let codes = Codes::uniform(2);
            let mut nodes = Nodes::new(33, list.part_count() as u64, &codes).unwrap();
            let mut search = Search::new(Remainders::gather(&[&list], 3), strategy);
            assert!(search.state.mixtures.iter().all(|mixture| mixture.parts > 3));
            let (mut candidates, mut picks) = (search.first_pairs(0), 0);
            candidates.sort_unstable();
            search.enqueue(&candidates);
            while let Some(occurrences) = search.best() {
                let first = search.occurrences[occurrences.start];
                let (mut pair, scores) = (search.candidate(first.mixture, first.slots).0, scores(&search));
                pair.sort_unstable();
                assert_eq!(scores.get(&pair), scores.values().max());
                search.join(occurrences, &codes, &mut nodes, &mut candidates).unwrap();
                search.enqueue(&candidates);
                picks += 1;
            }
            assert!(picks > 50 && scores(&search).is_empty());
        }
    }
}
