//! BigDataViewer: an XML file that places the volumes of an HDF5 file, or of an N5 or Zarr store.

mod description;
mod place;
mod tree;

use std::path::Path;

pub(super) use self::description::Description;
use self::description::Loader;
use super::{
    any::open_store,
    choose,
    frames::{self, picked},
    hdf5::{self, number_after},
    json::{floats, items},
    storage::Location,
};
use crate::{
    ReadOptions,
    array::{Array, Axis, Role},
    error::{Result, bail, ensure, in_file, invalid},
    format::Format,
    options::Flags,
};

/// Opens the data that a description names.
type Open = fn(&Path, &Description, &ReadOptions) -> Result<Array>;

/// Whether XML that starts with `text` is BigDataViewer's.
pub(crate) fn has_signature(text: &str) -> bool {
    text.contains("<SpimData")
}

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let description = Description::read(path)?;
    let (open, data): (Open, _) = match &description.loader {
        Loader::Hdf5(data) => (hdf5::bigdataviewer::open_described, data),
        Loader::N5(data) => (open_n5, data),
        Loader::OmeZarr(data) => (open_zarr, data),
        Loader::Other(format) => bail!(
            "BigDataViewer's loader {format:?} is not read, only local HDF5, N5 and OME-Zarr: open the files that \
             it names, or export them as XML/HDF5 or XML/N5 in Fiji"
        ),
    };
    ensure!(data.exists(), "the data that it names is missing: {}", data.display());
    ensure!(data.is_file() || data.is_dir(), "the data that it names is no regular file: {}", data.display());
    let array = open(data, &description, options).map_err(|error| in_file(data, error))?;
    Ok(Array { data_files: vec![data.clone()], ..array })
}

/// The views that `open` gives for a setup and a time point, as one array whose channels are the setups.
/// `factors` say how much coarser they are than the finest level.
pub(super) fn join_views(
    description: Option<&Description>,
    setups: Vec<u64>,
    times: Vec<u64>,
    factors: [f64; 3],
    options: &ReadOptions,
    open: impl Fn(u64, u64) -> Result<Array> + Send + 'static,
) -> Result<Array> {
    let name = |id: &u64| Some(description?.setups.get(id)?.name.clone());
    let names = setups.iter().map(|id| name(id).unwrap_or_default()).collect();
    let view = (picked(&setups, options.channel), picked(&times, options.time));
    let mut array = frames::join(setups, names, times, options, open)?;
    for (which, axis) in array.axes[..3].iter_mut().enumerate() {
        *axis = Axis::new(axis.length, Role::Space(which));
    }
    place::place(&mut array, description, view, factors, options);
    Ok(array)
}

/// A volume lies at `setupS/timepointT/sLEVEL`.
fn open_n5(path: &Path, description: &Description, options: &ReadOptions) -> Result<Array> {
    let Flags { dataset, channel, .. } = options.flags();
    ensure!(options.dataset.is_none(), "{dataset} does not apply: pick a setup with {channel} N");
    let (root, setups) = (Location::of_folder(path)?, description.setup_ids());
    let setup = root.join(&format!("setup{}", picked(&setups, options.channel)));
    let mut times: Vec<u64> = setup
        .list(usize::MAX)?
        .iter()
        .flatten()
        .filter_map(|entry| number_after("timepoint", &entry.name))
        .collect();
    times.sort_unstable();
    ensure!(!times.is_empty(), "{} is missing or has no time points", setup.name());
    let attributes = setup.join("attributes.json").json()?;
    let levels = items(&attributes["downsamplingFactors"]);
    let level = choose::scale(levels.len().max(1), options)?;
    let factors = levels.get(level).map_or(Some([1.0; 3]), |factors| floats(factors)?.try_into().ok());
    let factors =
        factors.ok_or_else(|| invalid!("the downsamplingFactors of {} are damaged", setup.name()))?;
    join_views(Some(description), setups, times, factors, options, move |setup, time| {
        let volume = root.join(&format!("setup{setup}/timepoint{time}/s{level}"));
        ensure!(volume.join("attributes.json").is_file(), "setup{setup}/timepoint{time}/s{level} is missing");
        open_store(Format::N5, &volume, &ReadOptions::default())
    })
}

/// The store is one image with its own channels, time points and scales.
fn open_zarr(path: &Path, description: &Description, options: &ReadOptions) -> Result<Array> {
    let root = Location::of_folder(path)?;
    let mut array = open_store(Format::Zarr, &root, options)?;
    let mut finest = open_store(Format::Zarr, &root, &ReadOptions { scale: None, ..options.clone() })?;
    let factors = [0, 1, 2].map(|which| {
        let (Some(axis), Some(fine)) = (array.spatial_axis(which), finest.spatial_axis(which)) else {
            return 1.0;
        };
        let factor = axis.spacing.unwrap_or(1.0) / fine.spacing.unwrap_or(1.0);
        *axis = Axis::new(axis.length, axis.role);
        factor
    });
    let setup = picked(&description.setup_ids(), options.channel);
    place::place(&mut array, Some(description), (setup, options.time.unwrap_or(0)), factors, options);
    Ok(array)
}
