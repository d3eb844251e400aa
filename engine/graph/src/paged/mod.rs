//! A graph whose levels are cut into pages, which are read from a file as they are needed.

mod build;

mod codec;
mod counts;
mod drawn;
mod file;
mod measures;
mod outline;
mod page;
mod pyramid;
mod query;
mod row;
mod sweep;
mod verify;
mod voxel_page;
mod voxels;
mod whole;

use std::{
    fmt,
    fs::File,
    path::Path,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use mixgraph_volume::{Geometry, Ranges, SegmentId, VolumeInfo};

pub use self::{
    build::{BuildPlan, PagedOptions},
    drawn::{Blends, DrawnPage},
    pyramid::{COUNT_LEVEL, PageKey, Pyramid},
};
use self::{
    codec::numbers,
    counts::{Counts, places_in},
    file::{Blocks, Head},
    page::Page,
};
pub(crate) use self::{file::VERSION, row::PageRow, sweep::Sweep};
use crate::{
    GraphError, Lru, NodeId, SegmentMeasures,
    file::{Cursor, damaged, require, tables},
    grid, limits,
    pack::Run,
};

const DEFAULT_CACHE_BYTES: u64 = 128 << 20;

/// A segmentation volume of any size, in a `.mxg` file of version 2.
///
/// Opening reads only the volume's description and its list of segments. Every other call reads the pages that it
/// needs, and fails with the page's name if one is damaged.
///
/// ```
/// use mixgraph_graph::{PagedGraph, PagedOptions, VoxelBox};
/// use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("labels.mxg");
/// let labels: [u8; 8] = [5, 5, 5, 9, 5, 5, 9, 9];
/// let mut volume = MemoryVolume::new(Geometry::new([4, 2, 1]), SampleType::U8, &labels);
/// let progress = Progress::default();
/// let graph = PagedGraph::build(&mut volume, &path, &PagedOptions::default(), &progress)?;
///
/// let histogram = graph.query("2:4,0:2,0:1".parse::<VoxelBox>()?, &progress)?;
/// assert_eq!(histogram.counts[1].voxels, 3.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PagedGraph {
    pub(crate) info: VolumeInfo,
    segments: Vec<SegmentId>,
    pyramid: Pyramid,
    blocks: Blocks,
    /// Where the file has the index of its measures.
    measure_index: Option<u64>,
    measures: OnceLock<Vec<SegmentMeasures>>,
    cache: Mutex<Lru<PageKey, Page>>,
}

impl PagedGraph {
    /// Opens a `.mxg` file of version 2.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, GraphError> {
        Self::read(Arc::new(Mutex::new(File::open(path)?)))
    }

    /// Like [`open`](Self::open), for a file's content.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, GraphError> {
        Self::read(Arc::new(bytes))
    }

    pub(crate) fn read(ranges: Arc<dyn Ranges>) -> Result<Self, GraphError> {
        let head = Head::read(&*ranges)?;
        let blocks = Blocks::new(ranges, head.length);
        let info = naming("its description", || {
            tables::decode_description(&blocks.block(file::INFO)?, &blocks.block(file::NAMES)?)
        })?;
        let size = limits::check_paged_geometry(&info.geometry).map_err(GraphError::into_damage)?;
        let pyramid = Pyramid::new(size, head.page_edge).map_err(GraphError::into_damage)?;
        let index_end = file::entry_offset(pyramid.block_count());
        require(index_end <= head.length, "it is too short for the pages of its volume")?;
        require(!info.fractional, "a paged volume cannot be fractional")?;
        let segments = naming("its list of segments", || {
            let bytes = blocks.block(file::SEGMENTS)?;
            let mut cursor = Cursor::new(&bytes, "it is cut short");
            let ids =
                numbers::take_ids(&mut cursor, limits::MAX_PAGED_SEGMENTS.min(info.geometry.voxel_count()))?;
            tables::check_ids(&ids, info.sample_type)?;
            cursor.finish().map(|()| ids)
        })?;
        let (measure_index, cache) =
            ((head.measures > 0).then_some(head.measures), Lru::new(DEFAULT_CACHE_BYTES));
        Ok(Self {
            info,
            segments,
            pyramid,
            blocks,
            measure_index,
            measures: OnceLock::new(),
            cache: Mutex::new(cache),
        })
    }

    /// The volume's geometry, sample type, names and colours.
    pub fn info(&self) -> &VolumeInfo {
        &self.info
    }

    /// The volume's size and placement.
    pub fn geometry(&self) -> &Geometry {
        &self.info.geometry
    }

    /// The ids that occur in the volume, ascending. Segment `i` is the source `NodeId(i)`.
    pub fn segments(&self) -> &[SegmentId] {
        &self.segments
    }

    /// How its levels are cut into pages.
    #[doc(hidden)]
    pub fn pyramid(&self) -> Pyramid {
        self.pyramid
    }

    /// How many pages the file holds.
    pub fn page_count(&self) -> u64 {
        self.pyramid.page_count()
    }

    /// The size of the file.
    pub fn file_bytes(&self) -> u64 {
        self.blocks.length
    }

    /// How many bytes have been read from the file so far.
    pub fn bytes_read(&self) -> u64 {
        self.blocks.bytes_read()
    }

    /// If the file is on a server, how many pages should be asked for at once.
    #[doc(hidden)]
    pub fn parallel_reads(&self) -> Option<usize> {
        self.blocks.ranges.parallel_reads()
    }

    /// The bytes of the file.
    #[doc(hidden)]
    pub fn file(&self) -> &dyn Ranges {
        &*self.blocks.ranges
    }

    /// If the file is on a server, fetches these pages together, ahead of their use.
    fn fetch_ahead(&self, keys: impl Iterator<Item = PageKey>) -> Result<(), GraphError> {
        self.blocks.fetch_ahead(keys.map(|key| file::entry_offset(self.pyramid.block_number(key))))
    }

    /// Sets the budget of the cache of decoded pages, in bytes. The default is 128 MiB.
    pub fn set_cache_bytes(&self, bytes: u64) {
        self.cache().set_budget(bytes);
    }

    /// The bytes that the cache of decoded pages holds now.
    pub fn cached_bytes(&self) -> u64 {
        self.cache().bytes()
    }

    fn cache(&self) -> MutexGuard<'_, Lru<PageKey, Page>> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The source of one voxel.
    ///
    /// # Panics
    /// If the voxel is outside the volume.
    pub fn source_at(&self, voxel: [u32; 3]) -> Result<NodeId, GraphError> {
        assert!(grid::contains(self.pyramid.size, voxel), "the voxel is outside the volume");
        let bits = self.pyramid.page_bits;
        let page = self.page(PageKey::new(0, voxel.map(|at| at >> bits)))?;
        Ok(page.source(page.voxels().node_at(voxel.map(|at| at % (1 << bits)))))
    }

    /// Whether a cell of a level from [`COUNT_LEVEL`] up to the root has a source that is `wanted`.
    #[doc(hidden)]
    pub fn cell_has(
        &self,
        level: u32,
        cell: [u32; 3],
        wanted: impl Fn(NodeId) -> bool,
    ) -> Result<bool, GraphError> {
        let bits = self.pyramid.cell_bits(level);
        let page = self.page(PageKey::new(level, cell.map(|at| at >> bits)))?;
        let (place, cells) = page.counts();
        let parts = cells.get(grid::index(place.size, cell.map(|at| at % (1 << bits))));
        Ok(parts.iter().any(|part| wanted(page.source(NodeId(part.source)))))
    }

    /// A stored page, from the cache or through it.
    fn page(&self, key: PageKey) -> Result<Arc<Page>, GraphError> {
        if let Some(page) = self.cache().get(key) {
            return Ok(page);
        }
        let page = Arc::new(self.read_page(key)?);
        self.cache().insert(key, &page, page.bytes());
        Ok(page)
    }

    fn read_page(&self, key: PageKey) -> Result<Page, GraphError> {
        if key.level.0 == 0 {
            let (sources, run) = self.read_bricks(key)?;
            return Page::of_voxels(sources, self.pyramid.cells(key).size, &run);
        }
        self.decode(key, |bytes| {
            let Counts { place, ids, cells } = codec::counts::decode(self.pyramid.cells(key), bytes)?;
            Ok(Page::of_counts(self.sources_of(&ids)?, place, cells))
        })
    }

    /// The sources of a page of voxels, and its bricks.
    fn read_bricks(&self, key: PageKey) -> Result<(Vec<u32>, Run), GraphError> {
        self.decode(key, |bytes| {
            let (ids, run) = voxel_page::decode(self.pyramid.cells(key).size, bytes)?;
            Ok((self.sources_of(&ids)?, run))
        })
    }

    fn decode<T>(
        &self,
        key: PageKey,
        decode: impl FnOnce(&[u8]) -> Result<T, GraphError>,
    ) -> Result<T, GraphError> {
        naming(self.name(key), || decode(&self.blocks.block(self.pyramid.block_number(key))?))
    }

    fn name(&self, key: PageKey) -> impl fmt::Display {
        fmt::from_fn(move |formatter| write!(formatter, "{key} (voxels {})", self.pyramid.voxel_box(key)))
    }

    fn sources_of(&self, ids: &[SegmentId]) -> Result<Vec<u32>, GraphError> {
        places_in(&self.segments, ids).ok_or_else(|| damaged("it has a segment that the file does not list"))
    }
}

/// Says where the damage is that `read` finds.
fn naming<T>(what: impl fmt::Display, read: impl FnOnce() -> Result<T, GraphError>) -> Result<T, GraphError> {
    read().map_err(|error| match error {
        GraphError::Damaged(cause) => damaged(format!("{what}: {cause}")),
        other => other,
    })
}

impl fmt::Debug for PagedGraph {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PagedGraph").field("pyramid", &self.pyramid).finish_non_exhaustive()
    }
}
