//! The nodes made so far, with equal ones shared.

use rayon::prelude::*;

use crate::{GraphError, bits, limits, machine};

/// An interpolation before scheduling. Ids count the sources first, and then the records in order of creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Zeroable)]
pub(super) struct Record {
    pub a: u32,
    pub b: u32,
    pub code: u16,
    /// The longest path from a source.
    pub depth: u8,
}

/// A hash set of records that never grows, since the number of joins is known beforehand.
pub(super) struct NodeTable {
    sources: u32,
    records: Vec<Record>,
    /// Open addressing. A slot holds a record's place plus one under `place_mask`, and bits of its hash above.
    slots: Vec<u32>,
    place_mask: u32,
}

impl NodeTable {
    /// A table for up to `joins` calls of [`intern`](Self::intern).
    pub fn new(sources: u32, joins: u64) -> Result<Self, GraphError> {
        let capacity = joins.min(limits::MAX_NODES) as usize;
        let (mut records, mut slots) =
            (machine::zeroed(capacity)?, machine::zeroed(capacity + capacity / 2 + 1)?);
        records.clear();
        // A fresh page that is read before it is written takes two faults.
        slots.par_chunks_mut(1 << 19).for_each(|slots| slots.fill(0));
        Ok(Self { sources, records, slots, place_mask: (1 << bits::width_of(capacity as u32)) - 1 })
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// Makes a later [`intern`](Self::intern) with this hash faster.
    #[inline]
    pub fn prefetch(&self, hash: u32) {
        machine::prefetch(&self.slots[self.home(hash)]);
    }

    /// The id of a record, which is added if it is new. Equal records must come with equal hashes.
    #[inline(always)]
    pub fn intern(&mut self, record: Record, hash: u32) -> Result<u32, GraphError> {
        let (mut index, tag) = (self.home(hash), hash.swap_bytes() & !self.place_mask);
        loop {
            let slot = self.slots[index];
            if slot == 0 {
                let id = self.sources + self.records.len() as u32;
                limits::check(u64::from(id) + 1, limits::MAX_NODES, "nodes")?;
                self.records.push(record);
                self.slots[index] = tag | self.records.len() as u32;
                return Ok(id);
            }
            let place = (slot & self.place_mask) - 1;
            if slot & !self.place_mask == tag && self.records[place as usize] == record {
                return Ok(self.sources + place);
            }
            index = if index + 1 == self.slots.len() { 0 } else { index + 1 };
        }
    }

    pub fn records(&self) -> &[Record] {
        &self.records
    }

    pub fn into_records(self) -> Vec<Record> {
        self.records
    }
}
