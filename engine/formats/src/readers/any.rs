//! Hands a local file or a store to the reader of its format. Folders and archives come back here for what they hold.

use std::{fs, path::Path};

use mixgraph_volume::output::folder_of;

use super::{
    amira, bigdataviewer, choose, dicom, folder, gipl, hdf5, metaimage, mgh, mrc, n5, nifti, npy, nrrd, png,
    precomputed, raw, storage::Location, tiff, vti, vtk, zarr, zip,
};
use crate::{
    ReadOptions,
    array::Array,
    error::{Result, ensure},
    format::{Format, MARKERS},
};

/// What the file or folder at `path` says about itself.
pub(crate) fn open(mut path: &Path, options: &ReadOptions) -> Result<Array> {
    use Format::*;

    let header = nifti::header_of(path).filter(|_| options.raw.is_none());
    // Naming a store's metadata opens its folder.
    if fs::metadata(path)?.is_file() && MARKERS.iter().any(|(name, _)| path.ends_with(name)) {
        path = folder_of(path);
    }
    let path = header.as_deref().unwrap_or(path);
    let format = match options.raw {
        Some(layout) => Raw(layout),
        None if path.is_dir() => Format::of_folder(path)?,
        None => Format::of_file(path, options)?,
    };
    check_options(format, options)?;
    match format {
        Amira => amira::open(path, options),
        BigDataViewer => bigdataviewer::open(path, options),
        Dicom => dicom::open(path, options),
        Folder => folder::open(path, options),
        Gipl => gipl::open(path),
        Hdf5 => hdf5::open(path, options),
        MetaImage => metaimage::open(path),
        Mgh => mgh::open(path),
        Mrc => mrc::open(path),
        N5 | Precomputed | Zarr => open_store(format, &Location::of_folder(path)?, options),
        Nifti => nifti::open(path),
        Npy => npy::open(path),
        Nrrd => nrrd::open(path),
        Png => png::open(path),
        Raw(layout) => raw::open(path, layout, options),
        Tiff => tiff::open(path, options),
        Vti => vti::open(path, options),
        Vtk => vtk::open(path, options),
        Zip => zip::open(path, options),
    }
}

/// Opens N5, precomputed or else Zarr, wherever its files lie.
pub(crate) fn open_store(format: Format, root: &Location, options: &ReadOptions) -> Result<Array> {
    check_options(format, options)?;
    match format {
        Format::N5 => n5::open(root, options),
        Format::Precomputed => precomputed::open(root, options),
        _ => zarr::open(root, options),
    }
}

/// Refuses `--dataset` and `--scale` where a format has nothing for them to pick.
pub(crate) fn check_options(format: Format, options: &ReadOptions) -> Result<()> {
    use Format::*;
    if !matches!(format, Amira | BigDataViewer | Dicom | Folder | Hdf5 | N5 | Tiff | Vti | Vtk | Zarr | Zip) {
        ensure!(
            options.dataset.is_none(),
            "{} does not apply: this format holds a single volume",
            options.flags().dataset
        );
    }
    if !matches!(format, BigDataViewer | Folder | Hdf5 | N5 | Precomputed | Tiff | Zarr | Zip) {
        choose::scale(1, options)?;
    }
    Ok(())
}
