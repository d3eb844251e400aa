//! Label volumes and segment tables, in and out.
//!
//! [`open`] turns a file or folder into a [`VolumeSource`](mixgraph_volume::VolumeSource), and [`export`]
//! writes one. Neither holds a volume whole, and neither prints.

mod array;
mod codecs;
pub mod demo;
mod error;
mod export;
mod open;
mod options;
mod readers;
pub mod table;

pub use export::{ExportError, export};
pub use open::{open, open_with_warnings};
pub use options::{Axes, ParseOptionError, RawLayout, ReadOptions, Roi, Spacing};
