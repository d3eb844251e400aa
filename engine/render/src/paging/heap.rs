//! Hands out ranges of a buffer, each from the smallest gap that holds it.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

pub(super) struct Heap {
    /// Each gap's length by its start, and the same as length and start.
    gaps: BTreeMap<u32, u32>,
    by_length: BTreeSet<(u32, u32)>,
    length: u32,
    free: u32,
}

impl Heap {
    pub fn new(room: Range<u32>) -> Self {
        let mut heap =
            Self { gaps: BTreeMap::new(), by_length: BTreeSet::new(), length: room.len() as u32, free: 0 };
        heap.give_back(room);
        heap
    }

    /// The share of it that is handed out.
    pub fn fullness(&self) -> f64 {
        1.0 - f64::from(self.free) / f64::from(self.length.max(1))
    }

    pub fn has_room(&self, length: u32) -> bool {
        self.by_length.last().is_some_and(|&(longest, _)| longest >= length)
    }

    pub fn take(&mut self, length: u32) -> Option<Range<u32>> {
        let &(gap, start) = self.by_length.range((length, 0)..).next()?;
        self.remove_gap(start);
        self.add_gap(start + length..start + gap);
        Some(start..start + length)
    }

    pub fn give_back(&mut self, Range { mut start, mut end }: Range<u32>) {
        end += self.remove_gap(end);
        if let Some((&before, _)) =
            self.gaps.range(..start).next_back().filter(|&(before, length)| before + length == start)
        {
            start -= self.remove_gap(before);
        }
        self.add_gap(start..end);
    }

    fn add_gap(&mut self, gap: Range<u32>) {
        if !gap.is_empty() {
            self.gaps.insert(gap.start, gap.len() as u32);
            self.by_length.insert((gap.len() as u32, gap.start));
            self.free += gap.len() as u32;
        }
    }

    /// Returns its length, which is 0 if no gap starts there.
    fn remove_gap(&mut self, start: u32) -> u32 {
        let length = self.gaps.remove(&start).unwrap_or(0);
        self.by_length.remove(&(length, start));
        self.free -= length;
        length
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_never_overlap_and_join_again() {
        let (mut random, mut heap, mut taken) =
            (fastrand::Rng::with_seed(1), Heap::new(5..1005), Vec::<Range<u32>>::new());
        for _ in 0..5000 {
            match heap.take(random.u32(1..60)) {
                Some(new) => {
                    assert!(new.start >= 5 && new.end <= 1005);
                    assert!(taken.iter().all(|old| old.end <= new.start || new.end <= old.start));
                    taken.push(new);
                }
                None => heap.give_back(taken.swap_remove(random.usize(..taken.len()))),
            }
        }
        taken.into_iter().for_each(|range| heap.give_back(range));
        assert_eq!((heap.fullness(), heap.take(1000)), (0.0, Some(5..1005)));
    }
}
