//! The pages on the device: where each lies, when rays last met it, and which must go to make room.

use std::{collections::HashMap, ops::Range};

use mixgraph_graph::{Blends, DrawnPage, PageKey, Pyramid};
use mixgraph_shaders::shared::{FLAT_PAGE_LEVEL, PAGE_REPORTED};

use super::{
    budgets::Pools,
    heap::Heap,
    table::{BLOCK_WORDS, MISSING, Table},
    uploads::Uploads,
};

/// Pages start at multiples of this many words. That leaves room for flags, and gives each a place in the skip grids.
const ALIGNMENT: u32 = 8;
/// About what the host needs to keep track of a page.
const BOOKKEEPING_BYTES: u64 = 256;

/// A page with words of its own. A hidden one has no entries, and is there only for its skip grid, which tells of its neighbours.
pub(crate) struct Placed {
    /// Pages count up as they arrive, so whatever is derived from them can tell the new ones.
    pub serial: u64,
    pub words: Range<u32>,
    pub entries: Range<u32>,
    pub first_record: u32,
    pub stages: Vec<u32>,
    pub blends: Blends,
}

impl Placed {
    pub fn is_hidden(&self) -> bool {
        self.entries.is_empty()
    }
}

struct Resident {
    /// `None` for a hidden page of bricks, which the blank page stands for.
    placed: Option<Placed>,
    /// The last epoch in which it was known to be needed.
    used: u64,
    /// Whether rays report it.
    is_watched: bool,
}

pub(crate) struct Store {
    pub pyramid: Pyramid,
    pub(super) table: Table,
    /// The first word of a page whose cells all have entry 0, which is hidden.
    pub blank: u32,
    /// The serial number of the latest page.
    pub serial: u64,
    pages: HashMap<PageKey, Resident>,
    words: Heap,
    entries: Heap,
    host_bytes: u64,
    most_host_bytes: u64,
    /// An epoch is the time of one view or tile. Its pages are not evicted for each other.
    epoch: u64,
    /// The pages that may be evicted, the oldest last. It is made when the first has to be.
    victims: Option<Vec<PageKey>>,
    watched_count: usize,
    pub placed_count: usize,
    pub evictions: u64,
}

impl Store {
    /// A store with nothing but the `root`, which stays. Fails with the device budget that it would take.
    pub(super) fn new(
        pyramid: Pyramid,
        table: Table,
        pools: Pools,
        most_host_bytes: u64,
        root: DrawnPage,
        uploads: &mut Uploads,
    ) -> Result<Self, u64> {
        let mut start = table.empty_words();
        let (blank, page_words) =
            ((start.len() as u32).next_multiple_of(ALIGNMENT), 1 << (3 * pyramid.cell_bits(FLAT_PAGE_LEVEL)));
        start.resize((blank + page_words) as usize, 0);
        let (words, entries) =
            (start.len() as u32 + length_of(&root) + root.levels * BLOCK_WORDS, 1 + root.entry_count());
        if words > pools.words || entries > pools.entries {
            return Err(Pools::bytes_for(words.into(), entries.into()));
        }
        uploads.push(0, &start);
        let mut store = Self {
            pyramid,
            table,
            blank,
            serial: 0,
            pages: HashMap::new(),
            words: Heap::new(start.len() as u32..pools.words),
            entries: Heap::new(1..pools.entries),
            host_bytes: 0,
            // The root has every segment, and like their colours it comes on top of the budget.
            most_host_bytes: most_host_bytes + root.blends.bytes() + BOOKKEEPING_BYTES,
            epoch: 0,
            victims: None,
            watched_count: 0,
            placed_count: 0,
            evictions: 0,
        };
        let (key, levels) = (PageKey::new(pyramid.root(), [0; 3]), root.levels);
        assert!(store.insert(key, Some(root), uploads), "the room was checked");
        for above in 1..levels {
            let (first_word, key) =
                (store.first_word(key).expect("it was inserted"), PageKey::new(key.level.0 + above, [0; 3]));
            assert!(store.table.reserve(key, &mut store.words), "the room was checked");
            store.table.set(key, first_word + above * page_words, &mut store.words);
        }
        Ok(store)
    }

    pub fn contains(&self, key: PageKey) -> bool {
        self.pages.contains_key(&key)
    }

    pub fn get(&self, key: PageKey) -> Option<&Placed> {
        self.pages.get(&key)?.placed.as_ref()
    }

    /// The pages with words of their own.
    pub fn placed(&self) -> impl Iterator<Item = (PageKey, &Placed)> {
        self.pages.iter().filter_map(|(&key, page)| Some((key, page.placed.as_ref()?)))
    }

    /// The pages with nothing visible.
    pub fn hidden(&self) -> impl Iterator<Item = PageKey> {
        self.pages
            .iter()
            .filter(|(_, page)| page.placed.as_ref().is_none_or(Placed::is_hidden))
            .map(|(&key, _)| key)
    }

    /// Where the cells of a page start, if the device has them.
    pub fn first_word(&self, key: PageKey) -> Option<u32> {
        let root = PageKey::new(self.pyramid.root(), [0; 3]);
        let above = key.level.0.saturating_sub(root.level.0);
        let page = self.pages.get(if above > 0 { &root } else { &key })?;
        let page_words = 1 << (3 * self.pyramid.cell_bits(FLAT_PAGE_LEVEL));
        Some(page.placed.as_ref().map_or(self.blank, |placed| placed.words.start + above * page_words))
    }

    /// The share that is taken of the fullest budget.
    pub fn fullness(&self) -> f64 {
        self.words
            .fullness()
            .max(self.entries.fullness())
            .max(self.host_bytes as f64 / self.most_host_bytes as f64)
    }

    /// The share of the placed pages that are not known to be idle in this epoch.
    pub fn unwatched_share(&self) -> f64 {
        1.0 - self.watched_count as f64 / self.placed_count as f64
    }

    /// Frees the pages so far for eviction. If room is getting short, rays will tell which of them are still needed.
    pub fn next_epoch(&mut self) {
        (self.epoch, self.victims) = (self.epoch + 1, None);
        if self.fullness() > 0.5 {
            let unwatched: Vec<_> =
                self.evictable().filter(|(_, page)| !page.is_watched).map(|(key, _)| key).collect();
            unwatched.into_iter().for_each(|key| self.watch(key, true));
        }
    }

    /// Notes that a page is needed, if it is there.
    pub fn touch(&mut self, key: PageKey) {
        let Some(page) = self.pages.get_mut(&key) else { return };
        page.used = self.epoch;
        if page.is_watched {
            self.watch(key, false);
        }
    }

    fn watch(&mut self, key: PageKey, is_watched: bool) {
        let entry =
            self.first_word(key).expect("the page is resident") | if is_watched { PAGE_REPORTED } else { 0 };
        self.pages.entry(key).and_modify(|page| page.is_watched = is_watched);
        if self.get(key).is_some() {
            self.watched_count = if is_watched { self.watched_count + 1 } else { self.watched_count - 1 };
        }
        self.table.set(key, entry, &mut self.words);
    }

    /// Adds a page, or with `None` notes that it is hidden. Returns `false` if the pages of this epoch leave no room.
    pub fn insert(&mut self, key: PageKey, page: Option<DrawnPage>, uploads: &mut Uploads) -> bool {
        let page = page.or_else(|| {
            (key.level.0 >= FLAT_PAGE_LEVEL)
                .then(|| DrawnPage::blank(1 << (3 * self.pyramid.cell_bits(key.level.0))))
        });
        let (words, entries) = page.as_ref().map_or((0, 0), |page| (length_of(page), page.entry_count()));
        let bytes = BOOKKEEPING_BYTES + page.as_ref().map_or(0, |page| page.blends.bytes());
        // There is room for a block of the table too, whether it has one by now or not.
        while !self.words.has_room(words + BLOCK_WORDS)
            || entries > 0 && !self.entries.has_room(entries)
            || self.host_bytes + bytes > self.most_host_bytes
        {
            if !self.evict() {
                return false;
            }
        }
        self.table.reserve(key, &mut self.words);
        let placed = page.map(|mut page| {
            let (words, entries) = self
                .words
                .take(words)
                .zip(if entries > 0 { self.entries.take(entries) } else { Some(0..0) })
                .expect("room was made");
            page.place(words.start, entries.start);
            uploads.push(words.start, &page.words);
            (self.serial, self.placed_count) = (self.serial + 1, self.placed_count + 1);
            let DrawnPage { first_record, stages, blends, .. } = page;
            Placed {
                serial: self.serial,
                first_record: words.start + first_record,
                words,
                entries,
                stages,
                blends,
            }
        });
        self.table.set(key, placed.as_ref().map_or(self.blank, |placed| placed.words.start), &mut self.words);
        self.pages.insert(key, Resident { placed, used: self.epoch, is_watched: false });
        self.host_bytes += bytes;
        true
    }

    pub fn remove(&mut self, key: PageKey) {
        let Some(page) = self.pages.remove(&key) else { return };
        self.table.set(key, MISSING, &mut self.words);
        self.host_bytes -= BOOKKEEPING_BYTES;
        if let Some(Placed { words, entries, blends, .. }) = page.placed {
            (self.placed_count, self.watched_count) =
                (self.placed_count - 1, self.watched_count - usize::from(page.is_watched));
            self.words.give_back(words);
            self.entries.give_back(entries);
            self.host_bytes -= blends.bytes();
        }
    }

    fn evictable(&self) -> impl Iterator<Item = (PageKey, &Resident)> {
        let root = self.pyramid.root();
        self.pages
            .iter()
            .map(|(&key, page)| (key, page))
            .filter(move |(key, page)| page.used < self.epoch && key.level.0 < root)
    }

    /// Removes the page that was needed longest ago, and of those a fine one. Returns whether there was any.
    fn evict(&mut self) -> bool {
        let mut victims = self.victims.take().unwrap_or_else(|| {
            let mut pages: Vec<_> = self.evictable().map(|(key, page)| (page.used, key)).collect();
            pages.sort_unstable();
            pages.into_iter().rev().map(|(_, key)| key).collect()
        });
        let victim = std::iter::from_fn(|| victims.pop())
            .find(|key| self.pages.get(key).is_some_and(|page| page.used < self.epoch));
        self.victims = Some(victims);
        self.evictions += u64::from(victim.is_some());
        victim.map(|key| self.remove(key)).is_some()
    }
}

fn length_of(page: &DrawnPage) -> u32 {
    (page.words.len() as u32).next_multiple_of(ALIGNMENT)
}
