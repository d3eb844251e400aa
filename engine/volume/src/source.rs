//! The one interface between file formats and the graph builder.

use crate::{Geometry, SampleType, SegmentId};

/// Slabs start at multiples of this many voxels, and end at one or at the volume's border.
pub const SLAB_ALIGNMENT: u64 = 16;

/// Why a volume could not be read. The message names the cause; callers add the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The operating system refused.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The content is damaged, unsupported, ambiguous or beyond a limit.
    #[error("{0}")]
    Invalid(String),
}

/// A name and colour that a volume's own file gives to a segment.
#[derive(Clone, Debug, PartialEq)]
pub struct SegmentLabel {
    /// The segment.
    pub id: SegmentId,
    /// Its name, or empty.
    pub name: String,
    /// Its sRGB colour.
    pub color: Option<[u8; 3]>,
}

/// Everything about a volume but its voxels.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct VolumeInfo {
    /// Size and placement.
    pub geometry: Geometry,
    /// How the bits in [`Voxels`] stand for ids.
    pub sample_type: SampleType,
    /// Whether slabs hold [`Voxels::Fractions`].
    pub fractional: bool,
    /// Names and colours that came with the volume.
    pub labels: Vec<SegmentLabel>,
}

impl VolumeInfo {
    /// A volume of plain labels without names.
    pub fn new(geometry: Geometry, sample_type: SampleType) -> Self {
        Self { geometry, sample_type, fractional: false, labels: Vec::new() }
    }
}

/// A slab's voxels with x fastest and z slowest, whatever the file's order.
///
/// Labels are the samples' bits in native byte order. Sources see to it that equal ids have equal bits: floats
/// are whole and never negative zero, and booleans are 0 or 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Voxels {
    /// One-byte samples.
    Bits8(Vec<u8>),
    /// Two-byte samples.
    Bits16(Vec<u16>),
    /// Four-byte samples.
    Bits32(Vec<u32>),
    /// Eight-byte samples.
    Bits64(Vec<u64>),
    /// Voxels that are mixtures already.
    Fractions {
        /// Voxel `i` owns `parts[starts[i]..starts[i + 1]]`, which is never empty.
        starts: Vec<u32>,
        /// Ascending ids with positive amounts. A part's share is its amount over the voxel's sum.
        parts: Vec<(u32, u32)>,
    },
}

impl Default for Voxels {
    fn default() -> Self {
        Self::Bits8(Vec::new())
    }
}

impl Voxels {
    /// Becomes `count` samples of `sample_type` and returns their bytes, to be overwritten. The allocation and
    /// its old content are kept where the width stays the same.
    pub fn resize(&mut self, sample_type: SampleType, count: usize) -> &mut [u8] {
        fn bytes<T: bytemuck::Pod>(samples: &mut Vec<T>, count: usize) -> &mut [u8] {
            samples.resize(count, T::zeroed());
            bytemuck::cast_slice_mut(samples)
        }
        match (&*self, sample_type.bytes()) {
            (Self::Bits8(_), 1) | (Self::Bits16(_), 2) | (Self::Bits32(_), 4) | (Self::Bits64(_), 8) => {}
            (_, 1) => *self = Self::Bits8(vec![0; count]),
            (_, 2) => *self = Self::Bits16(vec![0; count]),
            (_, 4) => *self = Self::Bits32(vec![0; count]),
            _ => *self = Self::Bits64(vec![0; count]),
        }
        match self {
            Self::Bits8(samples) => bytes(samples, count),
            Self::Bits16(samples) => bytes(samples, count),
            Self::Bits32(samples) => bytes(samples, count),
            Self::Bits64(samples) => bytes(samples, count),
            Self::Fractions { .. } => unreachable!("replaced by plain samples above"),
        }
    }
}

/// A box of voxels, aligned to [`SLAB_ALIGNMENT`]: a few slices across a file's slowest axis, or a few chunks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Slab {
    /// The index of its first voxel.
    pub start: [u64; 3],
    /// Its voxels along each axis.
    pub size: [usize; 3],
    /// Its content.
    pub voxels: Voxels,
}

/// How far a source has come whose slabs are whole slices in ascending z.
#[derive(Clone, Debug, Default)]
pub struct SliceCursor(u64);

impl SliceCursor {
    /// Gives `slab` the next start and size in a volume of `size`, or returns `false` after the last.
    pub fn place(&mut self, slab: &mut Slab, [width, height, depth]: [u64; 3]) -> bool {
        let slices = SLAB_ALIGNMENT.min(depth - self.0);
        if slices > 0 {
            (slab.start, slab.size) = ([0, 0, self.0], [width, height, slices].map(|edge| edge as usize));
            self.0 += slices;
        }
        slices > 0
    }
}

/// How a reader of slabs would like them: one cube of the volume after another, and only some of these.
pub struct BlockOrder {
    edge: u64,
    is_wanted: Box<dyn Fn([u64; 3]) -> bool + Send + Sync>,
}

impl BlockOrder {
    /// Cubes of `edge` voxels, a multiple of [`SLAB_ALIGNMENT`]. `is_wanted` is given a cube's place in their grid.
    pub fn new(edge: u64, is_wanted: impl Fn([u64; 3]) -> bool + Send + Sync + 'static) -> Self {
        Self { edge, is_wanted: Box::new(is_wanted) }
    }

    /// The voxels along each edge of a cube.
    pub fn edge(&self) -> u64 {
        self.edge
    }

    /// Whether a box of voxels touches a cube that is wanted.
    pub fn wants(&self, start: [u64; 3], size: [u64; 3]) -> bool {
        let along = |axis: usize| start[axis] / self.edge..(start[axis] + size[axis]).div_ceil(self.edge);
        along(2).any(|z| along(1).any(|y| along(0).any(|x| (self.is_wanted)([x, y, z]))))
    }
}

/// A volume that can be read once, slab by slab.
pub trait VolumeSource: Send {
    /// What is known before any voxel is read.
    fn info(&self) -> &VolumeInfo;

    /// Overwrites `slab` with the next one, reusing its memory, or returns `false` after the last. Slabs come in
    /// any order and cover each voxel once.
    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError>;

    /// Says, before the first slab, which order would take the least memory. The source may then leave out the slabs that are
    /// not wanted. It may also ignore all this.
    fn prefer_order(&mut self, _order: BlockOrder) {}

    /// The files and folders that a header has led to, if the voxels lie in others than the one that was opened.
    fn data_files(&self) -> &[std::path::PathBuf] {
        &[]
    }

    /// What a user should be told about the voxels that have been read, such as that they were rounded.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}
