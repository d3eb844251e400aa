//! The host's copy of the page table. `pages.glsl` gives the layout.

use std::collections::{HashMap, HashSet, hash_map::Entry};

use glam::UVec3;
use mixgraph_graph::{PageKey, Pyramid};
use mixgraph_shaders::shared::{FIRST_DIRECTORY, PAGE_REPORTED};

use super::{heap::Heap, uploads::Uploads};

pub(super) const BLOCK_WORDS: u32 = 512;
/// The entry of a page that the device lacks.
pub(super) const MISSING: u32 = PAGE_REPORTED;
/// A key has this many bits for the place of its block's pointer.
const POINTER_BITS: u32 = 23;

struct Block {
    first_word: u32,
    entries: Box<[u32; BLOCK_WORDS as usize]>,
}

pub(super) struct Table {
    pyramid: Pyramid,
    /// Where each level's directory starts, and where the last ends.
    pub directories: Vec<u32>,
    /// By the place of their pointer.
    blocks: HashMap<u32, Block>,
    /// The pointers whose block the device has to be told about.
    changed: HashSet<u32>,
}

fn block_grid(pyramid: &Pyramid, level: u32) -> UVec3 {
    UVec3::from(pyramid.grid(level)).map(|pages| pages.div_ceil(8))
}

impl Table {
    /// `None` if the keys cannot tell all pages apart.
    pub fn new(pyramid: Pyramid) -> Option<Self> {
        let mut directories = vec![FIRST_DIRECTORY];
        for level in 0..pyramid.level_sizes().len() {
            let end = u64::from(directories[level])
                + block_grid(&pyramid, level as u32).as_u64vec3().element_product();
            directories.push((end < 1 << POINTER_BITS).then_some(end as u32)?);
        }
        Some(Self { pyramid, directories, blocks: HashMap::new(), changed: HashSet::new() })
    }

    /// The words of an empty table: a block in which every page is missing, and directories that all point at it.
    pub fn empty_words(&self) -> Vec<u32> {
        let mut words = vec![MISSING; BLOCK_WORDS as usize];
        words.resize(self.directories[self.directories.len() - 1] as usize, 0);
        words
    }

    fn place(&self, key: PageKey) -> (u32, usize) {
        let (grid, position) = (block_grid(&self.pyramid, key.level.0), UVec3::from(key.position));
        let (block, place) = (position / 8, position % 8);
        let pointer =
            self.directories[key.level.0 as usize] + (block.z * grid.y + block.y) * grid.x + block.x;
        (pointer, (place.z << 6 | place.y << 3 | place.x) as usize)
    }

    /// The page that a shader's key stands for, if any.
    pub fn page_of(&self, key: u32) -> Option<PageKey> {
        let level = self.directories.partition_point(|&start| start <= key >> 9).checked_sub(1)?;
        let (block, grid) = ((key >> 9) - self.directories[level], block_grid(&self.pyramid, level as u32));
        let block = UVec3::new(block % grid.x, block / grid.x % grid.y, block / grid.x / grid.y);
        let page = PageKey::new(level as u32, (8 * block + UVec3::new(key, key >> 3, key >> 6) % 8).into());
        (level + 1 < self.directories.len() && self.pyramid.contains(page)).then_some(page)
    }

    /// Gives a page's block its words, and tells whether it has them.
    pub fn reserve(&mut self, key: PageKey, words: &mut Heap) -> bool {
        let (pointer, _) = self.place(key);
        if let Entry::Vacant(vacant) = self.blocks.entry(pointer) {
            let Some(range) = words.take(BLOCK_WORDS) else { return false };
            vacant.insert(Block { first_word: range.start, entries: Box::new([MISSING; _]) });
        }
        true
    }

    /// Changes the entry of a page whose block has been reserved. A block with nothing left in it gives its words back.
    pub fn set(&mut self, key: PageKey, entry: u32, words: &mut Heap) {
        let (pointer, place) = self.place(key);
        let block = self.blocks.get_mut(&pointer).expect("the block was reserved");
        block.entries[place] = entry;
        if entry == MISSING && block.entries.iter().all(|&entry| entry == MISSING) {
            words.give_back(block.first_word..block.first_word + BLOCK_WORDS);
            self.blocks.remove(&pointer);
        }
        self.changed.insert(pointer);
    }

    /// Adds the writes that bring the device's table up to date.
    pub fn flush(&mut self, uploads: &mut Uploads) {
        for pointer in self.changed.drain() {
            let block = self.blocks.get(&pointer);
            uploads.push(pointer, &[block.map_or(0, |block| block.first_word)]);
            block.inspect(|block| uploads.push(block.first_word, &block.entries[..]));
        }
    }
}
