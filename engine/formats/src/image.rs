//! Opens the grey or RGB volume that was segmented.

use std::path::Path;

use crate::{
    ImageScale, ReadOptions, array::Role, error::Result, open::open_array, options::Wanted,
    panics::without_panics,
};

const MOST_SCALES: u64 = 32;

/// An image's resolutions, from the finest. Only their headers have been read.
pub struct ImageFile {
    /// There is at least one.
    pub scales: Vec<ImageScale>,
    /// What a user should be told.
    pub warnings: Vec<String>,
}

impl ImageFile {
    /// Opens an image in any format that labels are read from. Of `options`, the dataset, channel, time, axes
    /// and raw layout count. Where they name no time point and the image has several, it takes `time`, which
    /// is that of the labels.
    pub fn open(path: &Path, options: &ReadOptions, time: Option<u64>) -> Result<Self> {
        Self::open_as(Wanted::Image, path, options, time)
    }

    /// Opens the image that an OME-Zarr store holds beside the label set which `options` name as their dataset.
    pub fn of_labels(path: &Path, options: &ReadOptions, time: Option<u64>) -> Result<Self> {
        Self::open_as(Wanted::ImageOfLabels, path, options, time)
    }

    fn open_as(wanted: Wanted, path: &Path, options: &ReadOptions, time: Option<u64>) -> Result<Self> {
        let ReadOptions { dataset, channel, axes, raw, .. } = options.clone();
        let options =
            ReadOptions { dataset, channel, time: options.time, axes, raw, wanted, ..ReadOptions::default() };
        let open = |scale: Option<u64>| {
            let options = ReadOptions { scale, ..options.clone() };
            without_panics(|| {
                let mut array = open_array(path, &options)?;
                // A file may place each time point differently.
                let has_times = array.axes.iter().any(|axis| axis.role == Role::Time && axis.length > 1);
                if has_times && options.time.is_none() && time.is_some_and(|time| time > 0) {
                    array = open_array(path, &ReadOptions { time, ..options.clone() })?;
                }
                let is_unpacked = array.unpacked.is_some();
                ImageScale::new(array, &options, time).map(|opened| (opened, is_unpacked))
            })
        };
        let ((finest, warnings), is_unpacked) = open(None)?;
        let mut scales = vec![finest];
        // The pyramid ends where a scale is missing or of no use. Asking an archive would unpack it again.
        for number in (1..MOST_SCALES).take_while(|_| !is_unpacked) {
            let last = &scales[scales.len() - 1];
            let suits = |next: &ImageScale| {
                next.channels == last.channels && next.geometry.voxel_count() < last.geometry.voxel_count()
            };
            let Some(next) = open(Some(number)).ok().map(|((next, _), _)| next).filter(suits) else { break };
            scales.push(next);
        }
        Ok(Self { scales, warnings })
    }
}
