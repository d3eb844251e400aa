//! Pages as a device draws them.
//!
//! A page has a small palette of its own. The host gives its first entries, and the device interpolates the
//! page's nodes from those. Up to level 2 the first entries are the segments' colours, and the nodes are the
//! factored mixtures. Coarser cells have up to millions of parts and share few nodes, so the host blends
//! their colours straight from the counts.
//!
//! The cells of levels 0 and 1 are bricks as in `packed.rs`, with entries of 32 bits and an `offset_shift` of
//! one. From level 2 on, each cell has a word like the header of a uniform brick. A page at the volume's
//! border has the strides of a full one.

use hashbrown::HashMap;

use super::{COUNT_LEVEL, Page, PageKey, PagedGraph};
use crate::{
    BRICK_EDGE, Brick, GraphError,
    brick::{self, CELLS},
    build::{Joiner, Operand, Part, mix_voxels},
    grid::{self, OCTANTS},
};

/// A page that is ready for a device.
pub struct DrawnPage {
    /// The cells, and then two words for each node: an input in the low 24 bits, and a byte of the weight above it.
    pub words: Vec<u32>,
    /// Where the nodes start in `words`.
    pub first_record: u32,
    /// How many nodes each stage has.
    pub stages: Vec<u32>,
    /// The first entries of its palette.
    pub blends: Blends,
    /// How many levels of cells `words` holds. It is 1 except in the root, which also holds all coarser
    /// levels.
    pub levels: u32,
    headers: usize,
    /// Where each mixed brick's table starts and ends.
    tables: Vec<[u32; 2]>,
}

/// Weighted sums of segments.
#[derive(Default)]
pub struct Blends {
    /// The page's segments, as sources of the volume.
    pub sources: Vec<u32>,
    /// In a page of voxels each source has two entries: one that tells which segment it is, and then its colour.
    pub are_voxels: bool,
    /// Where each sum ends in `parts`. If there are none, each source is an entry as it is.
    ends: Vec<u32>,
    /// A place in `sources`, and its share.
    parts: Vec<(u32, f32)>,
    /// Each cell's sum.
    cells: Vec<u16>,
    size: [u32; 3],
}

impl Blends {
    /// How many entries they make.
    pub fn count(&self) -> usize {
        if self.ends.is_empty() {
            self.sources.len() << usize::from(self.are_voxels)
        } else {
            self.ends.len()
        }
    }

    /// The parts of each entry, unless the entries are the sources themselves.
    pub fn sums(&self) -> Option<impl Iterator<Item = &[(u32, f32)]>> {
        (!self.ends.is_empty()).then(|| (0..self.ends.len()).map(|index| self.sum(index)))
    }

    fn sum(&self, index: usize) -> &[(u32, f32)] {
        &self.parts
            [index.checked_sub(1).map_or(0, |before| self.ends[before]) as usize..self.ends[index] as usize]
    }

    /// Whether a cube of cells in a page of counts has a source that is `wanted`.
    pub fn cube_has(&self, cube: [u32; 3], edge: u32, wanted: impl Fn(u32) -> bool) -> bool {
        let mut cells = grid::positions(grid::extent(self.size, cube, edge))
            .map(|offset| grid::within(cube, edge, offset));
        cells.any(|cell| {
            self.sum(self.cells[grid::index(self.size, cell)].into())
                .iter()
                .any(|part| wanted(self.sources[part.0 as usize]))
        })
    }

    /// The memory that they take.
    pub fn bytes(&self) -> u64 {
        (4 * (self.sources.len() + self.ends.len()) + 8 * self.parts.len() + 2 * self.cells.len()) as u64
    }
}

impl DrawnPage {
    /// A flat page of `cells` cells, with no entries of its own. Each cell has the entry at which the page is
    /// placed.
    pub fn blank(cells: usize) -> Self {
        Self::new(Blends::default(), cells)
    }

    /// How many entries its palette has.
    pub fn entry_count(&self) -> u32 {
        self.blends.count() as u32 + self.stages.iter().sum::<u32>()
    }

    /// Makes its cells refer to where the page lies on the device: from an even word, and from an entry of
    /// the palette on.
    pub fn place(&mut self, first_word: u32, first_entry: u32) {
        for header in &mut self.words[..self.headers] {
            *header += (if *header & 15 == 0 { first_entry } else { first_word >> 1 }) << 4;
        }
        for [start, end] in std::mem::take(&mut self.tables) {
            self.words[start as usize..end as usize].iter_mut().for_each(|node| *node += first_entry);
        }
    }

    fn new(blends: Blends, headers: usize) -> Self {
        Self {
            words: vec![0; headers],
            first_record: 0,
            stages: Vec::new(),
            blends,
            levels: 1,
            headers,
            tables: Vec::new(),
        }
    }

    fn set_brick(&mut self, header: usize, table: impl ExactSizeIterator<Item = u32>, indices: &[u8; CELLS]) {
        if table.len() == 1 {
            return table.for_each(|node| self.words[header] = node << 4);
        }
        let width = brick::index_width(table.len() as u8, true);
        self.words[header] = (self.words.len() as u32 >> 1) << 4 | width;
        brick::pack_indices(indices, width, &mut self.words);
        self.tables.push([self.words.len(), self.words.len() + table.len()].map(|end| end as u32));
        self.words.extend(table);
        self.words.resize(self.words.len().next_multiple_of(2), 0);
    }

    fn with_nodes(mut self, records: Vec<u32>, stages: Vec<u32>) -> Self {
        (self.first_record, self.stages) = (self.words.len() as u32, stages);
        self.words.extend(records);
        self
    }
}

/// The words of the nodes, how many each stage has, and the entry of each id that `joiner` has given out.
fn packed_nodes(joiner: Joiner) -> (Vec<u32>, Vec<u32>, Vec<u32>) {
    let (nodes, stages, entries) = joiner.into_stages();
    let words = nodes.iter().flat_map(|node| [node.a.0 | node.code << 24, node.b.0 | node.code >> 8 << 24]);
    (words.collect(), stages, entries)
}

impl PagedGraph {
    /// Reads, decodes and factors a page of any level up to the root.
    #[doc(hidden)]
    pub fn drawn_page(&self, key: PageKey) -> Result<DrawnPage, GraphError> {
        let (level, edge) = (key.level.0, 1 << self.pyramid.cell_bits(key.level.0));
        if level >= COUNT_LEVEL {
            let levels = if level == self.pyramid.root() {
                self.pyramid.level_sizes().len() as u32 - level
            } else {
                1
            };
            return Ok(blended(self.read_page(key)?, edge, levels));
        }
        let page = self.page(PageKey::new(0, key.position))?;
        let blends = Blends { sources: page.sources.clone(), are_voxels: level == 0, ..Blends::default() };
        let grid = [if level == 2 { edge } else { edge / BRICK_EDGE }; 3];
        let mut drawn = DrawnPage::new(blends, grid::count(grid));
        if page.sources.len() == 1 {
            drawn.words.fill(u32::from(level == 0) << 4);
            return Ok(drawn);
        }
        if level == 0 {
            let mut brick = Brick::default();
            for position in grid::positions(page.voxels().brick_grid()) {
                page.voxels().read_brick(position, &mut brick);
                drawn.set_brick(
                    grid::index(grid, position),
                    brick.table().iter().map(|node| 2 * node.0 + 1),
                    brick.indices(),
                );
            }
            return Ok(drawn);
        }

        let chunk = mix_voxels(page.voxels(), level);
        let mut joiner = Joiner::new(page.sources.len() as u32, chunk.mixtures.join_count())?;
        let roots: Vec<u32> = chunk.mixtures.iter().map(|parts| joiner.factor(parts).node).collect();
        let (records, stages, entries) = packed_nodes(joiner);
        let entry = |number: u16| entries[roots[usize::from(number)] as usize];
        let mut table = Vec::new();
        for (index, position) in chunk.brick_positions().enumerate() {
            let cells = chunk.cells(index).map(entry);
            if level == 1 {
                let indices = brick::tabulate(&cells, |node| table.push(node));
                drawn.set_brick(grid::index(grid, position), table.drain(..), &indices);
                continue;
            }
            for (offset, node) in grid::positions([BRICK_EDGE; 3]).zip(cells) {
                drawn.words[grid::index(grid, grid::within(position, BRICK_EDGE, offset))] = node << 4;
            }
        }
        Ok(drawn.with_nodes(records, stages))
    }
}

/// A page of counts. With more `levels` than one, each further one is interpolated from the colours of the last.
fn blended(page: Page, edge: u32, levels: u32) -> DrawnPage {
    let (&place, mixtures) = page.counts();
    let mut blends =
        Blends { size: place.size, parts: Vec::with_capacity(mixtures.part_count()), ..Blends::default() };
    let mut pure = HashMap::new();
    for parts in mixtures.iter() {
        let new = blends.ends.len() as u16;
        let number = if let [only] = parts { *pure.entry(only.source).or_insert(new) } else { new };
        if number == new {
            let total = Part::total(parts) as f64;
            blends.parts.extend(parts.iter().map(|part| (part.source, (part.amount as f64 / total) as f32)));
            blends.ends.push(blends.parts.len() as u32);
        }
        blends.cells.push(number);
    }
    blends.parts.shrink_to_fit();

    let operand =
        |(cell, &number)| Operand::source(&Part { source: u32::from(number), amount: place.voxels(cell) });
    let mut all =
        vec![(place.size, grid::positions(place.size).zip(&blends.cells).map(operand).collect::<Vec<_>>())];
    let joins = if levels > 1 { blends.cells.len() } else { 0 };
    let mut joiner = Joiner::new(blends.count() as u32, joins).expect("a few thousand nodes fit");
    for _ in 1..levels {
        let (size, finer) = &all[all.len() - 1];
        let join = |cell: [u32; 3]| {
            let children = OCTANTS.map(|octant| grid::within(cell, 2, octant));
            joiner.join(
                children
                    .into_iter()
                    .filter(|&child| grid::contains(*size, child))
                    .map(|child| finer[grid::index(*size, child)]),
            )
        };
        all.push((grid::blocks(*size, 2), grid::positions(grid::blocks(*size, 2)).map(join).collect()));
    }
    let (records, stages, entries) = packed_nodes(joiner);

    blends.sources = page.sources;
    let mut drawn = DrawnPage { levels, ..DrawnPage::new(blends, all.len() * grid::count([edge; 3])) };
    for ((size, cells), words) in all.iter().zip(drawn.words.chunks_mut(grid::count([edge; 3]))) {
        for (cell, operand) in grid::positions(*size).zip(cells) {
            words[grid::index([edge; 3], cell)] = entries[operand.node as usize] << 4;
        }
    }
    drawn.with_nodes(records, stages)
}
