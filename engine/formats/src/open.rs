//! Finds a volume's format and hands it to that reader.

use std::{fs, path::Path};

use mixgraph_volume::{ReadError, VolumeSource};

use crate::{
    ReadOptions,
    array::{Array, ArraySource},
    error::{Result, ensure},
    format::{Format, MARKERS},
    panics::without_panics,
    readers::{
        amira, bigdataviewer, choose, dicom, folder, folder_of, gipl, hdf5, metaimage, mgh, mrc, n5, nifti,
        npy, nrrd, png, precomputed, raw, storage::Location, tiff, vti, vtk, zarr, zip,
    },
};

/// Opens the label volume in a file or folder. Only its header is read here.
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
    let (source, warnings) = without_panics(|| ArraySource::new(open_array(path, options)?, options))?;
    Ok((Box::new(source), warnings))
}

/// What the file or folder at `path` says about itself.
pub(crate) fn open_array(mut path: &Path, options: &ReadOptions) -> Result<Array> {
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
        None => Format::of_file(path)?,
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
        Raw(layout) => raw::open(path, layout),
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
fn check_options(format: Format, options: &ReadOptions) -> Result<()> {
    use Format::*;
    if !matches!(format, Amira | BigDataViewer | Dicom | Folder | Hdf5 | N5 | Tiff | Vti | Vtk | Zarr | Zip) {
        ensure!(options.dataset.is_none(), "--dataset does not apply: this format holds a single volume");
    }
    if !matches!(format, BigDataViewer | Folder | Hdf5 | N5 | Precomputed | Tiff | Zarr | Zip) {
        choose::scale(1, options)?;
    }
    Ok(())
}
