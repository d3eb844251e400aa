//! What every reader produces, and how that becomes slabs.
//!
//! A reader only describes its file as an [`Array`]: axes, a sample encoding and a [`Store`] that yields boxes
//! of it. Picking channels, cutting a region, reordering axes and checking samples are done here, once.

mod chunks;
mod encoding;
mod fractions;
mod further;
mod image;
mod masks;
mod place;
mod roles;
mod select;
mod source;
mod spool;
mod stack;
mod stream;
pub(crate) mod walk;
mod whole;

use glam::{DMat3, DVec3};
use mixgraph_volume::SegmentLabel;
use tempfile::TempDir;

pub use self::image::{ImageScale, Samples};
pub(crate) use self::{
    chunks::{Chunk, ChunkStore, MAX_CHUNK_BYTES, chunk_bytes},
    encoding::Encoding,
    further::Meaning,
    masks::{Mask, join_masks},
    roles::{Role, Roles},
    source::ArraySource,
    stack::Stack,
    stream::{Bytes, DEFLATE_RATIO, StreamStore},
    whole::ROUNDING,
};
use crate::error::{Result, ensure, invalid};

/// The most axes that an array may have.
pub(crate) const MAX_AXES: usize = 32;

/// See [`Store::is_sparse`].
pub(crate) const SPARSE_ONE_IN: u64 = 100;

/// One axis of an [`Array`].
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub length: u64,
    pub role: Role,
    /// The distance between samples, if the file gives it. A negative one runs against the axis's direction.
    pub spacing: Option<f64>,
    /// Where the first sample lies along the axis's direction, from the array's origin.
    pub offset: f64,
    /// The unit of `spacing` and `offset`, where it is not the array's.
    pub unit: String,
    /// What each position is called, if the file says.
    pub names: Vec<String>,
}

impl Axis {
    pub fn new(length: u64, role: Role) -> Self {
        Self { length, role, spacing: None, offset: 0.0, unit: String::new(), names: Vec::new() }
    }
}

/// Yields boxes of an array's samples, still encoded. All lists run from the fastest axis to the slowest.
pub(crate) trait Store: Send {
    /// Fills `target` with the box of `size` at `start`.
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()>;

    /// Which reads are cheap.
    fn access(&self) -> Access;

    /// The same samples for another thread, if that costs nothing.
    fn fork(&self) -> Option<Box<dyn Store>> {
        None
    }

    /// The key of its chunks' folder, if that is on a server.
    fn remote_folder(&self) -> Option<&str> {
        None
    }

    /// Says that reads will go through the box of `size` at `start` once, in storage order.
    fn expect(&mut self, _start: &[u64], _size: &[u64]) -> Result<()> {
        Ok(())
    }

    /// Whether fewer than about one in [`SPARSE_ONE_IN`] of the chunks in the box of `size` at `start` are stored.
    fn is_sparse(&mut self, _start: &[u64], _size: &[u64]) -> Result<bool> {
        Ok(false)
    }

    /// Checks what can only be checked at the end, such as a stream's checksum.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    /// What a user should be told about the samples that have been read.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// The order in which a [`Store`] can be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// Any box at any time.
    Random,
    /// Each box must lie wholly after the last, in storage order.
    Forward,
    /// Any box, at the cost of all chunks of this shape that it touches.
    Chunks(Vec<u64>),
}

/// A file's samples and all that it says about them.
pub(crate) struct Array {
    /// From the fastest in storage to the slowest.
    pub axes: Vec<Axis>,
    /// Indices into `axes`, in the order in which the format lists them and its users index them.
    pub listed: Vec<usize>,
    pub roles: Roles,
    pub encoding: Encoding,
    /// How far a float may lie from a whole number and still be that id.
    pub rounding: f64,
    pub store: Box<dyn Store>,
    pub origin: DVec3,
    /// Columns are the world directions of x, y and z, of any length; a zero column is to be completed.
    pub direction: DMat3,
    pub unit: String,
    /// Whether the format has a place for a voxel's size, so that a file without one is worth a warning.
    pub can_hold_spacing: bool,
    pub anatomical: bool,
    /// Names and colours, each with the only channel that it holds for, if any.
    pub labels: Vec<(Option<u64>, SegmentLabel)>,
    /// Whether a sample is a colour, as R·65536 + G·256 + B.
    pub is_packed_rgb: bool,
    /// Whether its store holds the image that it labels.
    pub has_image: bool,
    pub warnings: Vec<String>,
    /// The files and folders that a header has led to.
    pub data_files: Vec<std::path::PathBuf>,
    /// The temporary folder that the store reads from, if any.
    pub unpacked: Option<TempDir>,
}

impl Array {
    /// An array at the world's origin that lists its fastest axis first.
    pub fn new(axes: Vec<Axis>, encoding: Encoding, store: impl Store + 'static) -> Self {
        Self {
            listed: (0..axes.len()).collect(),
            axes,
            roles: Roles::Open,
            encoding,
            rounding: ROUNDING,
            store: Box::new(store),
            origin: DVec3::ZERO,
            direction: DMat3::IDENTITY,
            unit: String::new(),
            can_hold_spacing: true,
            anatomical: false,
            labels: Vec::new(),
            is_packed_rgb: false,
            has_image: false,
            warnings: Vec::new(),
            data_files: Vec::new(),
            unpacked: None,
        }
    }

    /// An array whose samples follow each other in `bytes`.
    pub fn streamed(axes: Vec<Axis>, encoding: Encoding, bytes: Bytes) -> Result<Self> {
        let store = StreamStore::new(bytes, lengths(&axes), encoding.bytes())?;
        Ok(Self::new(axes, encoding, store))
    }

    /// The same array in a format that lists its slowest axis first.
    pub fn listed_slowest_first(mut self) -> Self {
        self.listed.reverse();
        self
    }

    /// The axes in the order in which the format lists them.
    pub fn listed_axes(&mut self) -> Vec<&mut Axis> {
        let mut axes: Vec<Option<&mut Axis>> = self.axes.iter_mut().map(Some).collect();
        self.listed.iter().filter_map(|&index| axes[index].take()).collect()
    }
}

/// Axes of no stated meaning, fastest first, from a shape that lists the slowest first.
pub(crate) fn unnamed_axes(shape: &[u64]) -> Vec<Axis> {
    shape.iter().rev().map(|&length| Axis::new(length, Role::Unknown)).collect()
}

pub(crate) fn lengths(axes: &[Axis]) -> Vec<u64> {
    axes.iter().map(|axis| axis.length).collect()
}

/// The bytes in an array of `shape`, which must not be empty or absurd.
pub(crate) fn byte_count(shape: &[u64], sample_bytes: usize) -> Result<u64> {
    ensure!(shape.len() <= MAX_AXES, "{} axes are beyond the limit of {MAX_AXES}", shape.len());
    ensure!(!shape.is_empty() && !shape.contains(&0), "the array is empty: its sizes are {shape:?}");
    shape
        .iter()
        .try_fold(sample_bytes as u64, |bytes, &length| {
            bytes.checked_mul(length).filter(|&bytes| bytes < 1 << 62)
        })
        .ok_or_else(|| invalid!("the sizes {shape:?} are too large: beyond the limit of 2^62 bytes"))
}
