//! Stacks PNG or TIFF files as slices.

use std::{
    io::BufRead,
    path::{Path, PathBuf},
};

use mixgraph_volume::SampleType;
use rayon::prelude::*;

use crate::{
    ReadOptions,
    array::{Array, Axis, Encoding, Role, Stack, lengths},
    error::{Result, ensure, in_file},
    paths::{has_extension, name_of},
    readers::{choose, open_file, png, tiff},
};

pub(super) fn stack(files: Vec<PathBuf>, options: &ReadOptions) -> Result<Array> {
    choose::scale(1, options)?;
    let own_options = options.clone();
    let open_slice = move |path: &Path| match open_file(path)?.fill_buf()?.starts_with(png::MAGIC)
        || has_extension(path, &["png"])
    {
        true => png::open(path).map(|array| (array, None)),
        false => tiff::open_slice(path, &own_options).map(|(array, calibration)| (array, Some(calibration))),
    };
    let (mut first, calibration) = open_slice(&files[0]).map_err(|error| in_file(&files[0], error))?;
    let describe = |file: &PathBuf| {
        let (slice, _) = open_slice(file).map_err(|error| in_file(file, error))?;
        Ok((lengths(&slice.axes), slice.encoding))
    };
    let slices: Vec<(Vec<u64>, Encoding)> = files.par_iter().map(describe).collect::<Result<_>>()?;

    // Writers save a slice with only small ids in fewer bits.
    let is_narrow = |encoding: Encoding| matches!(encoding.sample_type(), SampleType::U8 | SampleType::U16);
    let mut encoding = first.encoding;
    for (file, (shape, own)) in files.iter().zip(&slices) {
        let (name, first_name, first_shape) = (name_of(file), name_of(&files[0]), &slices[0].0);
        ensure!(
            shape == first_shape,
            "the slice {name:?} has the size {shape:?}, but {first_name:?} has {first_shape:?}"
        );
        let is_same = own.sample_type() == encoding.sample_type()
            && (own.half, own.biased) == (encoding.half, encoding.biased);
        ensure!(
            is_same || is_narrow(*own) && is_narrow(encoding),
            "the slice {name:?} has another type of pixel than {first_name:?}"
        );
        if own.bytes() > encoding.bytes() {
            encoding = *own;
        }
    }
    let depth = vec![Axis::new(files.len() as u64, Role::Space(2))];
    let warnings = std::mem::take(&mut first.warnings);
    let array = Stack::array(first, depth, encoding, move |number| {
        (name_of(&files[number]), open_slice(&files[number]).map(|(slice, _)| slice))
    })?;
    let mut array = Array { warnings, ..array };
    if let Some(calibration) = calibration {
        calibration.apply(&mut array, options)?;
    }
    Ok(array)
}
