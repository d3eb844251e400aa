//! The grey or RGB volume that was segmented.
//!
//! An [`Image`] is opened for one volume of labels. Positions are given in that volume's voxel space,
//! whatever the image's own grid is. The image is read tile by tile, and recent tiles are cached. Do not call
//! its methods from one of rayon's worker threads, where they could deadlock.
//!
//! ```no_run
//! use mixgraph_graph::Graph;
//! use mixgraph_image::{Image, ImageSource, LabelFile};
//! use mixgraph_volume::Progress;
//!
//! let graph = Graph::open("labels.mxg")?;
//! let image = Image::open(&ImageSource::new("image.nii.gz"), graph.geometry(), &LabelFile::default())?;
//! for (id, intensity) in graph.segments().iter().zip(image.intensities(&*graph, &Progress::default())?) {
//!     println!("{id}: {}", intensity.mean());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod image;
mod intensity;
mod place;
mod sheet;
mod source;
mod tiles;
mod window;

pub use error::ImageError;
pub use image::{Image, Value};
pub use intensity::Intensity;
#[doc(hidden)]
pub use sheet::{Sheet, SheetRequest};
pub use source::{ImageSource, LabelFile};
