//! Where an image and its labels come from.

use std::path::PathBuf;

use mixgraph_formats::ReadOptions;

/// An image to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImageSource {
    /// Its file, folder or address. Without one, it is the image that the labels' own store has.
    pub path: Option<PathBuf>,
    /// How to read it. Only `dataset`, `channel`, `time`, `axes`, `raw`, `spacing` and `unit` are used.
    pub options: ReadOptions,
    /// Whether it fills the labels' box along their axes, wherever its file puts it.
    pub fits_labels: bool,
    /// Whether a scene file has named it, and not the user. An address is then opened only on the host of the
    /// labels, or on one that `MIXGRAPH_ALLOWED_HOSTS` lists.
    pub is_from_scene: bool,
}

/// Ignores `is_from_scene`, since it is the same image whoever has named it.
impl PartialEq for ImageSource {
    fn eq(&self, other: &Self) -> bool {
        let Self { path, options, fits_labels, is_from_scene: _ } = self;
        (path, options, fits_labels) == (&other.path, &other.options, &other.fits_labels)
    }
}

impl ImageSource {
    /// The image at `path`, read and placed as its file suggests.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..Self::default() }
    }
}

/// How the labels were read. The default suits labels that were not cut out of a larger volume, and have no
/// image of their own.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LabelFile {
    /// Their file or folder.
    pub path: PathBuf,
    /// What they were read with. The image follows their time point and their region.
    pub options: ReadOptions,
    /// Whether their store has the image too, as OME-Zarr may.
    pub has_image: bool,
    /// The size of the whole volume of labels, if `options` cut a region out of it.
    pub whole_size: Option<[u64; 3]>,
}
