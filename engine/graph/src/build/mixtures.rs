//! Exact mixtures, and lists and sets of them.

use hashbrown::HashTable;

/// How much of a mixture one source makes up. A mixture's parts are sorted by source, and none is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C, packed(4))]
pub(crate) struct Part {
    /// The index of its segment.
    pub source: u32,
    /// In voxels, or in a fractional volume in units of [`VOXEL_AMOUNT`](super::VOXEL_AMOUNT) to the voxel.
    pub amount: u64,
}

impl Part {
    pub fn total(parts: &[Self]) -> u64 {
        parts.iter().map(|part| part.amount).sum()
    }

    /// Overwrites `reduced` with the smallest amounts that have the same ratios.
    pub fn lowest_terms(parts: &[Self], reduced: &mut Vec<Self>) {
        let mut divisor = 0;
        for part in parts {
            let mut other = part.amount;
            while divisor != 1 && other != 0 {
                (divisor, other) = (other, divisor % other);
            }
        }
        reduced.clear();
        reduced.extend(parts.iter().map(|part| Self { source: part.source, amount: part.amount / divisor }));
    }

    /// Sorts parts by source, adds up those of one source, and drops empty ones.
    pub fn normalize(parts: &mut Vec<Self>) {
        parts.retain(|part| part.amount > 0);
        parts.sort_unstable_by_key(|part| part.source);
        parts.dedup_by(|next, kept| {
            let same = next.source == kept.source;
            if same {
                kept.amount += next.amount;
            }
            same
        });
    }
}

/// Mixes `value` into `state`.
#[inline]
pub(super) fn hash(state: u64, value: u64) -> u64 {
    let product = u128::from(state ^ value ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// Mixtures, end to end.
#[derive(Clone, Debug)]
pub(crate) struct MixtureList {
    starts: Vec<u32>,
    parts: Vec<Part>,
}

impl Default for MixtureList {
    fn default() -> Self {
        Self { starts: vec![0], parts: Vec::new() }
    }
}

impl MixtureList {
    pub fn with_capacity(mixtures: usize, joins: usize) -> Self {
        let mut starts = Vec::with_capacity(mixtures + 1);
        starts.push(0);
        Self { starts, parts: Vec::with_capacity(mixtures + joins) }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// The joins that it takes to factor them all, without sharing.
    pub fn join_count(&self) -> usize {
        self.part_count() - self.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[Part] {
        &self.parts[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Part]> {
        self.starts.windows(2).map(|range| &self.parts[range[0] as usize..range[1] as usize])
    }

    #[inline]
    pub fn push(&mut self, parts: impl IntoIterator<Item = Part>) {
        self.parts.extend(parts);
        self.starts.push(self.parts.len() as u32);
    }
}

/// Distinct mixtures, numbered in order of appearance.
#[derive(Default)]
pub(crate) struct MixtureSet {
    list: MixtureList,
    /// Each mixture's hash and number.
    table: HashTable<(u32, u32)>,
}

impl MixtureSet {
    pub fn list(&self) -> &MixtureList {
        &self.list
    }

    pub fn clear(&mut self) {
        self.list.starts.truncate(1);
        self.list.parts.clear();
        self.table.clear();
    }

    /// The number of a mixture, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, parts: &[Part]) -> u32 {
        let key = parts
            .iter()
            .fold(0, |state, part| hash(state, part.amount.rotate_left(24) ^ u64::from(part.source)))
            as u32;
        let widen = |key: u32| u64::from(key) << 32 | u64::from(key);
        let same = |&(other, index): &(u32, u32)| other == key && self.list.get(index as usize) == parts;
        if let Some(&(_, index)) = self.table.find(widen(key), same) {
            return index;
        }
        let index = self.list.len() as u32;
        self.table.insert_unique(widen(key), (key, index), |&(key, _)| widen(key));
        self.list.push(parts.iter().copied());
        index
    }
}
