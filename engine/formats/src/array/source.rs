//! Serves an [`Array`] as slabs.

use std::path::PathBuf;

use mixgraph_volume::{
    BlockOrder, SLAB_ALIGNMENT, SampleType, SegmentId, SegmentLabel, Slab, VolumeInfo, VolumeSource, Voxels,
};

use super::{
    Access, Array, Encoding, SPARSE_ONE_IN, Store, fractions, select::Selection, spool::spool, walk,
    whole::Rounder,
};
use crate::{
    ReadOptions,
    error::{Result, bail},
    panics::without_panics,
};

/// Slabs grow to this size where the layout leaves a choice.
const SLAB_BYTES: u64 = 32 << 20;
/// A layout that needs more than this in memory for a single slab goes through a temporary file.
const SPOOL_ABOVE_BYTES: u64 = 256 << 20;

/// Beyond this many samples or chunks, reading a sparse store takes seconds.
const MAX_SPARSE_SAMPLES: u64 = 1 << 29;
const MAX_SPARSE_CHUNKS: u64 = 1 << 17;

type Tiles = Box<dyn Iterator<Item = (Vec<u64>, Vec<usize>)> + Send>;

pub(crate) struct ArraySource {
    info: VolumeInfo,
    store: Box<dyn Store>,
    encoding: Encoding,
    rounder: Rounder,
    /// The warnings of a store that a temporary copy has replaced.
    earlier_warnings: Vec<String>,
    data_files: Vec<PathBuf>,
    selection: Selection,
    full_scale: Option<f64>,
    /// Whether the store is checked as a whole, which a region should not pay for.
    verify: bool,
    /// Planned at the first read, since that may mean copying the data.
    tiles: Option<Tiles>,
    order: Option<BlockOrder>,
    /// Samples in the file's axis order, where that is not the slab's.
    scratch: Voxels,
    /// Removed once the store, which comes before it, has closed its files.
    _unpacked: Option<tempfile::TempDir>,
}

impl ArraySource {
    /// Returns the source and all warnings about it.
    pub fn new(mut array: Array, options: &ReadOptions) -> Result<(Self, Vec<String>)> {
        let selection = Selection::new(&mut array, options)?;
        array.store.expect(&selection.start, &selection.size)?;
        let mut info = VolumeInfo::new(selection.geometry.clone(), array.encoding.sample_type());
        if options.fractional.is_some() {
            (info.fractional, info.sample_type) = (true, SampleType::U32);
            let names = selection.fractions.map(|index| array.axes[index].names.clone()).unwrap_or_default();
            info.labels = (1..)
                .zip(names)
                .map(|(id, name)| SegmentLabel { id: SegmentId(id), name, color: None })
                .collect();
        } else {
            array.labels.retain(|(channel, _)| channel.is_none_or(|channel| channel == selection.channel));
            info.labels = array.labels.into_iter().map(|(_, label)| label).collect();
        }
        let source = Self {
            info,
            store: array.store,
            encoding: array.encoding,
            rounder: Rounder::new(array.rounding),
            earlier_warnings: Vec::new(),
            // The names in a temporary folder differ each time.
            data_files: if array.unpacked.is_some() { Vec::new() } else { array.data_files },
            selection,
            full_scale: options.fractional,
            verify: options.roi.is_none(),
            tiles: None,
            order: None,
            scratch: Voxels::default(),
            _unpacked: array.unpacked,
        };
        Ok((source, array.warnings))
    }

    /// The memory that a box of `shape` takes while it is read.
    fn cost(&self, shape: &[u64]) -> u64 {
        let per_sample =
            self.encoding.sample_type().bytes().max(if self.info.fractional { 4 } else { 1 }) as u64;
        shape.iter().fold(per_sample, |bytes, &length| bytes.saturating_mul(length))
    }

    /// The shape of the boxes that are read one after another: as near to the preferred cubes as the chunks allow.
    fn block_shape(&self) -> Vec<u64> {
        let mut shape = self.selection.size.clone();
        if let (Some(order), Access::Chunks(chunk)) = (&self.order, self.store.access()) {
            for axis in self.selection.spatial.into_iter().flatten() {
                shape[axis] = shape[axis].min(chunk[axis].next_multiple_of(order.edge()));
            }
        }
        shape
    }

    /// The slabs of `shape` in one block after another, without those that nobody wants.
    fn tiles(&mut self, block: Vec<u64>, shape: Vec<u64>) -> Tiles {
        let Selection { start, size, spatial, .. } = &self.selection;
        let tiles = walk::tiles(start.clone(), size.clone(), block)
            .flat_map(move |(start, size)| walk::tiles(start, walk::widen(&size), shape.clone()));
        // Whether floats are ids is judged by all of them.
        let is_float = matches!(self.info.sample_type, SampleType::F32 | SampleType::F64);
        let Some(order) = self.order.take().filter(|_| self.store.access() != Access::Forward && !is_float)
        else {
            return Box::new(tiles);
        };
        let (first, spatial) = (start.clone(), *spatial);
        Box::new(tiles.filter(move |(start, size)| {
            let start = spatial.map(|axis| axis.map_or(0, |axis| start[axis] - first[axis]));
            order.wants(start, spatial.map(|axis| axis.map_or(1, |axis| size[axis] as u64)))
        }))
    }

    /// The shape of slabs in a block of `size` that the store can deliver without repeating work, if there is
    /// a reasonable one.
    fn slab_shape(&self, size: &[u64]) -> Option<Vec<u64>> {
        let mut spatial: Vec<usize> = self.selection.spatial.into_iter().flatten().collect();
        spatial.sort_unstable();
        let aligned = |axis: usize, length: u64| length.next_multiple_of(SLAB_ALIGNMENT).min(size[axis]);
        let mut shape = size.to_vec();
        let slowest = (0..size.len()).rfind(|&axis| size[axis] > 1).unwrap_or(0);
        match self.store.access() {
            Access::Random => spatial.iter().for_each(|&axis| shape[axis] = aligned(axis, 1)),
            Access::Forward if spatial.contains(&slowest) => shape[slowest] = aligned(slowest, 1),
            Access::Forward => return (self.cost(&shape) <= SLAB_BYTES).then_some(shape),
            Access::Chunks(chunk) => {
                spatial.iter().for_each(|&axis| shape[axis] = aligned(axis, chunk[axis]));
                // Within one huge chunk, which the store keeps decoded, slabs can be thin.
                if self.cost(&shape) > 2 * SLAB_BYTES
                    && spatial.iter().all(|&axis| chunk[axis] >= SLAB_ALIGNMENT.min(size[axis]))
                {
                    spatial.last().into_iter().for_each(|&axis| shape[axis] = aligned(axis, 1));
                }
            }
        }
        // Whole rows are worth more than the budget. The slowest axis stays thin: more slices would gain nothing.
        for (&axis, budget) in spatial.iter().zip([2 * SLAB_BYTES, SLAB_BYTES]) {
            let times = (budget / self.cost(&shape)).max(1);
            shape[axis] = size[axis].min(shape[axis] * times);
        }
        (self.cost(&shape) <= SPOOL_ABOVE_BYTES || self.store.access() == Access::Random).then_some(shape)
    }

    /// Absent chunks are valid, so a damaged size shows only as a huge volume with next to nothing in it.
    fn refuse_huge_and_sparse(&mut self) -> Result<()> {
        let Selection { start, size, geometry, .. } = &self.selection;
        let Access::Chunks(shape) = self.store.access() else { return Ok(()) };
        let chunks = walk::chunk_count(size, &shape);
        // A volume that is thinner than this is no quicker to build.
        let padding: u64 = geometry.size.iter().map(|&edge| 4u64.div_ceil(edge)).product();
        let is_huge =
            size.iter().product::<u64>() * padding > MAX_SPARSE_SAMPLES || chunks > MAX_SPARSE_CHUNKS;
        if is_huge && self.store.is_sparse(start, size)? {
            let [x, y, z] = geometry.size;
            bail!(
                "its size of {x} x {y} x {z} may be wrong, since fewer than 1 in {SPARSE_ONE_IN} of its {chunks} \
                 chunks are stored; cut a box out with --roi, or read it all with --roi 0:{x},0:{y},0:{z}"
            );
        }
        Ok(())
    }

    fn plan(&mut self) -> Result<Tiles> {
        if self.verify {
            self.refuse_huge_and_sparse()?;
        }
        loop {
            let block = self.block_shape();
            if let Some(shape) = self.slab_shape(&block) {
                return Ok(self.tiles(block, shape));
            }
            let Selection { start, size, .. } = &self.selection;
            let copy = spool(&mut *self.store, start, size, self.encoding.bytes())?;
            if self.verify {
                self.store.finish()?;
            }
            self.earlier_warnings = self.store.warnings();
            self.store = Box::new(copy);
            self.selection.start.fill(0);
        }
    }
}

impl VolumeSource for ArraySource {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool> {
        without_panics(|| self.next_slab(slab))
    }

    fn prefer_order(&mut self, order: BlockOrder) {
        self.order = Some(order);
    }

    fn data_files(&self) -> &[PathBuf] {
        &self.data_files
    }

    fn warnings(&self) -> Vec<String> {
        self.earlier_warnings
            .iter()
            .cloned()
            .chain(self.store.warnings())
            .chain(self.rounder.warnings())
            .collect()
    }
}

impl ArraySource {
    fn next_slab(&mut self, slab: &mut Slab) -> Result<bool> {
        if self.tiles.is_none() {
            self.tiles = Some(self.plan()?);
        }
        let Some((start, size)) = self.tiles.as_mut().and_then(Iterator::next) else {
            self.scratch = Voxels::default();
            if std::mem::take(&mut self.verify) {
                self.store.finish()?;
                self.rounder.finish()?;
            }
            return Ok(false);
        };
        let spatial = self.selection.spatial;
        slab.start = spatial.map(|axis| axis.map_or(0, |axis| start[axis] - self.selection.start[axis]));
        slab.size = spatial.map(|axis| axis.map_or(1, |axis| size[axis]));
        let all_strides = walk::strides(size.iter().map(|&length| length as u64), 1);
        let stride = |axis: Option<usize>| axis.map_or(0, |axis| all_strides[axis] as usize);
        let strides = spatial.map(stride);
        let in_order = spatial.into_iter().flatten().filter(|&axis| size[axis] > 1).is_sorted();

        let (count, sample_type) = (size.iter().product(), self.encoding.sample_type());
        let direct = in_order && self.full_scale.is_none();
        let samples = if direct { &mut slab.voxels } else { &mut self.scratch };
        self.store.read(&start, &size, samples.resize(self.encoding.stored, count))?;
        self.encoding.decode(samples);

        if let Some(full_scale) = self.full_scale {
            let channels = self.selection.fractions;
            let layout = fractions::Layout {
                size: slab.size,
                strides,
                channels: channels.map_or(1, |axis| size[axis]),
                channel_stride: stride(channels),
            };
            fractions::gather(&self.scratch, sample_type, &layout, full_scale, &mut slab.voxels)?;
            return Ok(true);
        }
        if !direct {
            slab.voxels.resize(sample_type, count);
            match (&self.scratch, &mut slab.voxels) {
                (Voxels::Bits8(from), Voxels::Bits8(to)) => walk::reorder(from, strides, slab.size, to),
                (Voxels::Bits16(from), Voxels::Bits16(to)) => walk::reorder(from, strides, slab.size, to),
                (Voxels::Bits32(from), Voxels::Bits32(to)) => walk::reorder(from, strides, slab.size, to),
                (Voxels::Bits64(from), Voxels::Bits64(to)) => walk::reorder(from, strides, slab.size, to),
                _ => unreachable!("both hold samples of one type"),
            }
        }
        self.rounder.round(sample_type, &mut slab.voxels)?;
        Ok(true)
    }
}
