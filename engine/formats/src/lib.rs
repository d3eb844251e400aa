//! Label volumes and segment tables, in and out.
//!
//! [`open()`] turns a file, a folder or an address into a [`VolumeSource`](mixgraph_volume::VolumeSource), and [`export()`]
//! writes one. Neither holds a volume whole, and neither prints.
//!
//! ```no_run
//! use mixgraph_formats::{ReadOptions, export, open};
//! use mixgraph_volume::Progress;
//!
//! let mut options = ReadOptions::default();
//! options.roi = Some("0:256,0:256,0:64".parse()?);
//! let mut volume = open("labels.zarr".as_ref(), &options)?;
//! export(&mut *volume, "crop.nrrd".as_ref(), &Progress::default())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod array;
mod binary;
mod codecs;
pub mod demo;
mod error;
mod export;
mod format;
mod image;
mod open;
mod options;
mod panics;
mod paths;
mod readers;
mod remote;
pub mod table;
mod unread;

pub use export::{ExportError, export};
pub use open::{open, open_with_warnings};
pub use options::{Axes, ParseOptionError, RawLayout, ReadOptions, Roi, Spacing, Unit, VoxelSize};
#[doc(hidden)]
pub use panics::silence_caught_panics;
#[doc(hidden)]
pub use {
    array::{ImageScale, Samples},
    image::ImageFile,
    open::{Contents, Steps, open_foreign, open_with_contents},
    readers::folder::MOST_PREVIEWS,
    readers::foreign::ForeignArray,
    remote::StoreStamp,
};
