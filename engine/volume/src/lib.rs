//! The vocabulary that readers, the graph and the renderer share.
//!
//! A [`VolumeSource`] describes a volume and then hands it over one [`Slab`] at a time, so that neither side
//! holds the raw voxels whole. Every triple is ordered x, y, z.

#[doc(hidden)]
pub mod address;
#[doc(hidden)]
pub mod folders;
mod geometry;
mod id;
mod memory;
mod merge;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod paths;
mod progress;
mod ranges;
mod source;
#[doc(hidden)]
pub mod units;

pub use geometry::Geometry;
/// The vectors and matrices in the interfaces of all mixgraph crates.
pub use glam;
pub use id::{SampleType, SegmentId};
pub use memory::MemoryVolume;
pub use merge::{Merge, MergedVolume};
pub use progress::{Cancelled, Progress};
#[doc(hidden)]
pub use ranges::Ranges;
#[doc(hidden)]
pub use source::SliceCursor;
pub use source::{
    BlockOrder, ReadError, SLAB_ALIGNMENT, SegmentLabel, Slab, VolumeInfo, VolumeSource, Voxels,
};
