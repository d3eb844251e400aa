//! Codes the exact counts of a page's cells. Most of a cell's segments are among those of the cells before it.

use super::{
    numbers,
    range::{Chance, Coder, Decoder, Encoder, Lengths},
};
use crate::{
    GraphError,
    build::{MixtureList, Part},
    file::{Cursor, require},
    grid, limits,
    paged::{counts::Counts, pyramid::Cells},
};

/// A page has at least one byte for this many parts beyond one in each cell, so a small file cannot ask for
/// much memory.
const PARTS_PER_BYTE: usize = 8;

pub(crate) fn encode(counts: &Counts) -> Vec<u8> {
    let (mut bytes, joins) = (Vec::new(), counts.cells.join_count());
    numbers::put_ids(&mut bytes, &counts.ids);
    if counts.ids.len() > 1 {
        numbers::put(&mut bytes, joins as u128);
        let (mut encoder, mut model) = (Encoder::new(&mut bytes), Model::new(counts.ids.len()));
        for (index, cell) in grid::positions(counts.place.size).enumerate() {
            let before = neighbours(&counts.cells, counts.place.size, cell);
            model.code_cell(&mut encoder, before, counts.place.voxels(cell), counts.cells.get(index));
        }
        encoder.finish();
        bytes.resize(bytes.len().max(joins / PARTS_PER_BYTE), 0);
    }
    bytes
}

pub(crate) fn decode(place: Cells, bytes: &[u8]) -> Result<Counts, GraphError> {
    let mut cursor = Cursor::new(bytes, "it is cut short");
    let ids = numbers::take_ids(&mut cursor, limits::MAX_PAGED_SEGMENTS)?;
    if let [id] = ids[..] {
        return cursor.finish().map(|()| Counts::uniform(place, id));
    }
    let joins: u32 = numbers::take(&mut cursor)?;
    require(
        joins as usize / PARTS_PER_BYTE <= bytes.len() && joins <= limits::MAX_PAGE_PARTS as u32,
        "it claims more counts than it can hold",
    )?;
    let (mut decoder, mut model) = (Decoder::new(cursor.rest()), Model::new(ids.len()));
    let mut cells = MixtureList::with_capacity(grid::count(place.size), joins as usize);
    for cell in grid::positions(place.size) {
        let is_sound = model
            .code_cell(&mut decoder, neighbours(&cells, place.size, cell), place.voxels(cell), &[])
            .is_some();
        require(
            is_sound && cells.join_count() + model.parts.len() <= joins as usize + 1,
            "its counts do not decode",
        )?;
        cells.push(model.parts.iter().copied());
    }
    let is_whole = decoder.rest().is_some_and(|padding| padding.iter().all(|&byte| byte == 0));
    require(is_whole && cells.join_count() == joins as usize, "its counts do not decode")?;
    Ok(Counts { place, ids, cells })
}

/// The cells before `cell` along x, y and z.
fn neighbours(cells: &MixtureList, size: [u32; 3], cell: [u32; 3]) -> [&[Part]; 3] {
    let (index, strides) = (grid::index(size, cell), [1, size[0], size[0] * size[1]]);
    [0, 1, 2].map(|axis| if cell[axis] > 0 { cells.get(index - strides[axis] as usize) } else { &[] })
}

struct Model {
    labels: u64,
    /// That a cell has a segment of its neighbours, by how much of it each of them has.
    is_shared: [Chance; 64],
    /// Whether it has other segments and how many, by how many it shares.
    others: [(Chance, Lengths); 8],
    /// The distances between those in the page's list.
    gaps: [Lengths; 2],
    /// A segment's voxels, by the same context as `is_shared`.
    amounts: [Lengths; 64],
    /// The last cell's. Until its amounts are known, these hold their contexts.
    parts: Vec<Part>,
    strangers: Vec<u32>,
}

impl Model {
    fn new(labels: usize) -> Self {
        Self {
            labels: labels as u64,
            is_shared: [Chance::EVEN; _],
            others: [(Chance::EVEN, Lengths::EVEN); _],
            gaps: [Lengths::EVEN; _],
            amounts: [Lengths::EVEN; _],
            parts: Vec::new(),
            strangers: Vec::new(),
        }
    }

    /// Leaves the cell in `parts`. An encoder is given it as `own`.
    fn code_cell<C: Coder>(
        &mut self,
        coder: &mut C,
        mut before: [&[Part]; 3],
        voxels: u64,
        own: &[Part],
    ) -> Option<()> {
        self.parts.clear();
        self.strangers.clear();
        let mut unseen = own.iter().map(|part| part.source).peekable();
        while let Some(source) = before.iter().filter_map(|parts| parts.first()).map(|part| part.source).min()
        {
            let mut context = 0;
            for parts in &mut before {
                let class = parts.first().filter(|part| part.source == source).map_or(0, |part| {
                    1 + u64::from(part.amount > voxels / 32) + u64::from(part.amount > voxels / 3)
                });
                *parts = &parts[usize::from(class > 0)..];
                context = context << 2 | class;
            }
            self.strangers.extend(std::iter::from_fn(|| unseen.next_if(|&other| other < source)));
            if coder.bit(&mut self.is_shared[context as usize], unseen.next_if_eq(&source).is_some()) {
                self.parts.push(Part { source, amount: context });
            }
        }
        self.strangers.extend(unseen);

        let (most, shared) = (self.labels.min(voxels), self.parts.len());
        let (any, lengths) = &mut self.others[((shared + 1).ilog2() as usize).min(7)];
        let count = match coder.bit(any, !self.strangers.is_empty()) {
            true => Some(coder.number(lengths, most, self.strangers.len() as u64))
                .filter(|&count| count <= most)?,
            false => 0,
        };
        let mut next = 0;
        for index in 0..count as usize {
            let gap = if C::ENCODES { u64::from(self.strangers[index]) + 1 - next } else { 1 };
            next += coder.number(&mut self.gaps[usize::from(index > 0)], self.labels, gap);
            self.parts.push(Part { source: (next <= self.labels).then_some(next - 1)? as u32, amount: 0 });
        }
        if count > 0 {
            self.parts.sort_by_key(|part| part.source);
            self.parts.is_sorted_by(|first, second| first.source < second.source).then_some(())?;
        }

        // The segment that the neighbours have most of takes the voxels that are left.
        let weight = |context: u64| (context & 3) + (context >> 2 & 3) + (context >> 4);
        let implied = (0..self.parts.len()).max_by_key(|&index| weight(self.parts[index].amount))?;
        let mut left = voxels;
        for (index, part) in self.parts.iter_mut().enumerate().filter(|(index, _)| *index != implied) {
            let amount = if C::ENCODES { own[index].amount } else { 1 };
            part.amount = coder.number(&mut self.amounts[part.amount as usize], voxels - 1, amount);
            left = left.checked_sub(part.amount).filter(|&left| left > 0)?;
        }
        self.parts[implied].amount = left;
        Some(())
    }
}
