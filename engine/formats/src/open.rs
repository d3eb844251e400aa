//! Opens a label volume as a source of slabs, and says what else its file holds.

use std::{path::Path, sync::Arc};

use mixgraph_volume::{ReadError, VolumeSource, address::Address};

use crate::{
    ForeignArray, ReadOptions,
    array::{Access, Array, ArraySource, Meaning},
    error::{Result, ensure},
    format::Format,
    panics::without_panics,
    readers::{any, foreign},
    remote,
};

/// Opens the label volume in a file or folder, or in a store at an address such as `s3://bucket/labels.zarr`.
/// Only its header is read here.
///
/// Messages leave it to the caller to name `path`.
pub fn open(path: &Path, options: &ReadOptions) -> std::result::Result<Box<dyn VolumeSource>, ReadError> {
    open_with_warnings(path, options).map(|(source, _)| source)
}

/// Like [`open`], and also returns what a user should be told about the file, such as an implausible spacing.
/// What only its voxels show comes from [`VolumeSource::warnings`], once they have been read.
pub fn open_with_warnings(
    path: &Path,
    options: &ReadOptions,
) -> std::result::Result<(Box<dyn VolumeSource>, Vec<String>), ReadError> {
    open_with_contents(path, options, false).map(|(source, contents)| (source, contents.warnings))
}

/// What a file holds beside the volume that was opened.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contents {
    /// What a user should be told.
    pub warnings: Vec<String>,
    /// Whether it has the image that was segmented.
    pub has_image: bool,
    /// Whether it must be read or unpacked from its start to reach any box.
    pub is_one_stream: bool,
    /// The voxels of the volume, before any region is cut out.
    pub size: [u64; 3],
    /// Its time points.
    pub times: Steps,
    /// Its channels or layers.
    pub layers: Steps,
}

/// The volumes along one further axis of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Steps {
    /// How many there are; 0 if there is no choice.
    pub count: u64,
    /// The one that was opened.
    pub index: u64,
    /// What each is called, if the file says.
    pub names: Vec<String>,
}

/// Like [`open_with_warnings`]. With `takes_first`, it opens the first time point and layer where the options
/// name none, in place of refusing the file.
pub fn open_with_contents(
    path: &Path,
    options: &ReadOptions,
    takes_first: bool,
) -> Result<(Box<dyn VolumeSource>, Contents)> {
    serve(|| open_array(path, options), options, takes_first)
}

/// Like [`open_with_contents`], for an array that another program holds.
pub fn open_foreign(
    array: Arc<dyn ForeignArray>,
    options: &ReadOptions,
) -> Result<(Box<dyn VolumeSource>, Contents)> {
    any::check_options(Format::Npy, options)?;
    ensure!(options.raw.is_none(), "--raw does not apply to an array");
    serve(|| foreign::open(array), options, false)
}

fn serve(
    open: impl FnOnce() -> Result<Array>,
    options: &ReadOptions,
    takes_first: bool,
) -> Result<(Box<dyn VolumeSource>, Contents)> {
    without_panics(|| {
        let (mut array, mut options) = (open()?, options.clone());
        array.settle_roles(&options)?;
        let size = [0, 1, 2].map(|which| array.spatial_axis(which).map_or(1, |axis| axis.length));
        let is_one_stream = array.store.access() == Access::Forward || array.unpacked.is_some();
        let mut contents =
            Contents { has_image: array.has_image, is_one_stream, size, ..Contents::default() };
        for (index, meaning) in array.further_axes(&options) {
            let (steps, choice) = match meaning {
                Meaning::Times => (&mut contents.times, &mut options.time),
                Meaning::Channels => (&mut contents.layers, &mut options.channel),
                Meaning::Fractions => continue,
            };
            let axis = &array.axes[index];
            *choice = choice.or(takes_first.then_some(0));
            *steps = Steps { count: axis.length, index: choice.unwrap_or(0), names: axis.names.clone() };
        }
        let (source, warnings) = ArraySource::new(array, &options)?;
        Ok((Box::new(source) as Box<dyn VolumeSource>, Contents { warnings, ..contents }))
    })
}

/// What the file, folder or address at `path` says about itself.
pub(crate) fn open_array(path: &Path, options: &ReadOptions) -> Result<Array> {
    match Address::of(path)? {
        Some(address) => remote::open(&address, options),
        None => any::open(path, options),
    }
}
