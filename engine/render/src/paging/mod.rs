//! Keeps on the device those pages of a paged graph that rays ask for.
//!
//! A page is *missing* until a ray reports it, and then *wanted*. A coarser page tells whether anything in it is visible. If
//! not it is *hidden*, and never read. Otherwise it is *loading* and then *placed*, or has *failed*. Meanwhile rays take its
//! cells from the next coarser page that is there.

mod budgets;
mod heap;
mod loader;
mod store;
mod table;
mod uploads;

use std::{
    collections::{HashMap, HashSet},
    panic::AssertUnwindSafe,
    sync::Arc,
    time::Duration,
};

use mixgraph_graph::{COUNT_LEVEL, PageKey, PagedGraph};
use mixgraph_shaders::shared::REQUEST_SLOTS;
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Buffer, Commands, Device, Location};

pub use self::budgets::Budgets;
pub(crate) use self::{
    budgets::Pools,
    store::{Placed, Store},
    uploads::Uploads,
};
use self::{loader::Loader, table::Table};
use crate::{RenderError, Result, levels::Levels};

/// A page is read once one at most this many tiers above it is there. That tells exactly whether it is hidden, and the
/// picture sharpens in steps of this size.
const GUIDE_TIERS: u32 = 2;
/// No more than about this is uploaded at a time, so that a frame does not wait long.
const MOST_UPLOAD_BYTES: usize = 32 << 20;

/// How a paged graph's loading stands.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Paging {
    /// The pages on the device.
    pub resident: usize,
    /// The pages that rays have asked for and that are not there yet.
    pub wanted: usize,
    /// The finest level among those.
    pub finest_wanted: Option<u32>,
    /// The share of the budgets that is taken.
    pub fullness: f64,
    /// How many pages have been uploaded so far.
    pub loads: u64,
    /// How many have been evicted.
    pub evictions: u64,
    /// The share of the budgets that the present view may be using.
    pub(crate) needed: f64,
    /// It changes whenever pictures should be drawn again.
    pub(crate) generation: u64,
    /// Whether rays have asked, or may have, for something that has not been answered.
    pub(crate) is_busy: bool,
    /// Whether the pages of the present view do not fit.
    pub(crate) is_full: bool,
}

/// What is to be done about a wanted page.
enum Step {
    Hide,
    /// Load this page, which is the wanted one or one above it.
    Load(PageKey),
}

pub(crate) struct Residency {
    pub store: Store,
    device: Device,
    words: Buffer,
    requests: Buffer,
    requests_on_host: Buffer,
    /// The wrapper keeps `Renderer` unwind safe. That holds, since a panic leaves these no worse than a failed submission does.
    commands: AssertUnwindSafe<Commands>,
    loader: Loader,
    /// Which sources are visible.
    visibility: Arc<[bool]>,
    wanted: HashSet<PageKey>,
    failed: HashMap<PageKey, String>,
    /// Why pages that rays have asked for will not come.
    pub problems: Vec<String>,
    /// Whether rays have been cast since the requests were last copied, and whether such a copy is on its way.
    pub has_drawn: bool,
    is_fetching: bool,
    generation: u64,
    is_full: bool,
}

impl Residency {
    /// Reads the root, and returns the levels that the shaders read too.
    pub fn new(
        device: &Device,
        graph: &Arc<PagedGraph>,
        budgets: Budgets,
        pools: Pools,
    ) -> Result<(Self, Levels)> {
        let (pyramid, host_bytes, mut uploads) = (graph.pyramid(), budgets.host_bytes(), Uploads::default());
        let table = Table::new(pyramid).ok_or_else(|| {
            RenderError::TooLarge("it has more pages than can be drawn; --roi cuts out a part".into())
        })?;
        let root = graph.drawn_page(PageKey::new(pyramid.root(), [0; 3]))?;
        let store =
            Store::new(pyramid, table, pools, host_bytes / 8 * 5, root, &mut uploads).map_err(|bytes| {
                RenderError::TooLarge(format!(
                    "its coarsest page alone needs a --device-memory of {}K",
                    bytes.div_ceil(1 << 10)
                ))
            })?;
        graph.set_cache_bytes(host_bytes / 4);
        let levels = Levels::for_pages(
            device,
            pools.access,
            pools.words,
            &pyramid.level_sizes(),
            &store.table.directories,
        )?;
        let mut residency = Self {
            store,
            device: device.clone(),
            words: levels.pages().buffer.clone(),
            requests: levels.requests.clone(),
            requests_on_host: Buffer::new(
                device,
                "requests on the host",
                levels.requests.bytes(),
                Location::Download,
            )?,
            commands: AssertUnwindSafe(Commands::new(device, "pages")?),
            loader: Loader::new(graph, (host_bytes / 8).min(4 * MOST_UPLOAD_BYTES as u64)),
            visibility: Arc::default(),
            wanted: HashSet::new(),
            failed: HashMap::new(),
            problems: Vec::new(),
            has_drawn: false,
            is_fetching: false,
            generation: 0,
            is_full: false,
        };
        residency.commands.pass("clear requests")?.zero(&residency.requests);
        residency.submit(uploads)?;
        residency.commands.wait()?;
        Ok((residency, levels))
    }

    pub fn state(&self) -> Paging {
        Paging {
            resident: self.store.placed_count,
            needed: self.store.fullness() * self.store.unwatched_share(),
            wanted: self.wanted.len(),
            finest_wanted: self.wanted.iter().map(|key| key.level.0).min(),
            fullness: self.store.fullness(),
            loads: self.store.serial,
            evictions: self.store.evictions,
            generation: self.generation,
            is_busy: self.has_drawn || self.is_fetching || !self.wanted.is_empty(),
            is_full: self.is_full,
        }
    }

    /// Starts on another view or tile. What the last one wanted is no longer loaded, and what it used may be evicted.
    pub fn next_epoch(&mut self) {
        // A picture that is still waiting for some of these has to ask again.
        self.generation += u64::from(!self.wanted.is_empty() || self.is_full);
        self.wanted.clear();
        self.is_full = false;
        self.store.next_epoch();
    }

    /// Records that pages are no longer hidden where new colours show something in them.
    pub fn recolor(&mut self, commands: &mut Commands, visibility: &Arc<[bool]>) -> Result<()> {
        if *visibility != self.visibility {
            self.visibility = visibility.clone();
            let shown: Vec<_> = self.store.hidden().filter(|&key| !self.is_hidden(key)).collect();
            shown.into_iter().for_each(|key| self.store.remove(key));
        }
        self.flush(commands)
    }

    /// Records the changes to the page table.
    pub fn flush(&mut self, commands: &mut Commands) -> Result<()> {
        let mut uploads = Uploads::default();
        self.store.table.flush(&mut uploads);
        uploads.record(&self.device, commands, "page table", &self.words)
    }

    /// Takes in the rays' requests and the pages that have arrived, and asks for more. It never waits, and all that was
    /// recorded before must have been submitted.
    pub fn pump(&mut self) -> Result<()> {
        if !self.commands.is_ready()? {
            return Ok(());
        }
        self.commands.wait()?;
        if std::mem::take(&mut self.is_fetching) {
            self.take_requests();
        }
        let mut uploads = Uploads::default();
        while uploads.bytes() < MOST_UPLOAD_BYTES
            && let Some((key, page)) = self.loader.take()
        {
            match page {
                Ok(page) => self.insert(key, Some(page), &mut uploads),
                Err(cause) => drop(self.failed.insert(key, cause)),
            }
        }
        self.schedule(&mut uploads);
        if std::mem::take(&mut self.has_drawn) {
            self.commands.pass("read requests")?.copy(
                &self.requests,
                &self.requests_on_host,
                0,
                self.requests.bytes(),
            );
            self.commands.pass("clear requests")?.zero(&self.requests);
            self.is_fetching = true;
        }
        self.submit(uploads)
    }

    /// Waits until all that rays have asked for is on the device, or does not fit. Returns whether they had lacked anything.
    pub fn settle(&mut self, progress: &Progress) -> Result<bool> {
        let generation = self.generation;
        loop {
            self.commands.wait()?;
            self.pump()?;
            if !(self.has_drawn || self.is_fetching) {
                if self.wanted.is_empty() {
                    return Ok(self.generation != generation);
                }
                self.loader.wait(Duration::from_millis(10));
            }
            progress.advance(0)?;
        }
    }

    fn submit(&mut self, mut uploads: Uploads) -> Result<()> {
        self.store.table.flush(&mut uploads);
        uploads.record(&self.device, &mut self.commands, "upload pages", &self.words)?;
        Ok(self.commands.submit()?)
    }

    fn take_requests(&mut self) {
        let keys: Vec<(usize, u32)> = self.requests_on_host.mapped(|bytes| {
            let keys = bytes.as_chunks().0.iter().map(|&key| u32::from_ne_bytes(key));
            keys.enumerate().filter(|&(_, key)| key != 0).collect()
        });
        for (slot, key) in keys {
            let Some(key) = self.store.table.page_of(key) else { continue };
            self.store.touch(key);
            if slot < REQUEST_SLOTS as usize && !self.is_full && !self.store.contains(key) {
                self.wanted.insert(key);
            }
        }
    }

    fn insert(&mut self, key: PageKey, page: Option<mixgraph_graph::DrawnPage>, uploads: &mut Uploads) {
        if !self.is_full && !self.store.contains(key) {
            self.is_full = !self.store.insert(key, page, uploads);
            self.generation += 1;
        }
    }

    /// Answers the wanted pages that need no reading, and queues the others: coarse ones first, and together those that
    /// come from the same voxels.
    fn schedule(&mut self, uploads: &mut Uploads) {
        let mut queue = Vec::new();
        for key in std::mem::take(&mut self.wanted) {
            if self.is_full || self.store.contains(key) {
                continue;
            }
            match self.step_for(key) {
                Step::Hide => self.insert(key, None, uploads),
                Step::Load(next) => match self.failed.get(&next) {
                    Some(cause) if self.problems.contains(cause) => {}
                    Some(cause) => self.problems.push(cause.clone()),
                    None => {
                        queue.push(next);
                        self.wanted.insert(key);
                    }
                },
            }
        }
        queue.sort_unstable_by_key(|key| (u32::MAX - key.tier(), key.position, key.level));
        queue.dedup();
        self.loader.ask_for(queue);
    }

    /// Whether the pages on the device show that a page below the root has nothing visible.
    pub fn is_hidden(&self, key: PageKey) -> bool {
        matches!(self.step_for(key), Step::Hide)
    }

    fn step_for(&self, key: PageKey) -> Step {
        let above = (COUNT_LEVEL.max(key.level.0 + 1)..).map(|level| key.above(level));
        let (guide, placed) = above
            .filter_map(|key| Some((key, self.store.get(key).filter(|page| !page.is_hidden())?)))
            .next()
            .expect("the root is always there");
        let next = if guide.tier() - key.tier() > GUIDE_TIERS {
            key.above(guide.level.0 - GUIDE_TIERS)
        } else {
            key
        };
        let tiers = guide.tier() - next.tier();
        let (cube, edge) = (
            next.position.map(|at| at % (1 << tiers)),
            1 << (self.store.pyramid.cell_bits(guide.level.0) - tiers),
        );
        let is_visible =
            |source: u32| self.visibility.get(source as usize).is_none_or(|&is_visible| is_visible);
        if placed.blends.cube_has(cube, edge, is_visible) { Step::Load(next) } else { Step::Hide }
    }
}
