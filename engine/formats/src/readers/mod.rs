//! One module per format, each of which describes its file as an [`Array`](crate::array::Array), and what
//! several of them share.

pub(crate) mod amira;
pub(crate) mod bigdataviewer;
pub(crate) mod dicom;
pub(crate) mod folder;
pub(crate) mod foreign;
pub(crate) mod gipl;
pub(crate) mod hdf5;
pub(crate) mod metaimage;
pub(crate) mod mgh;
pub(crate) mod mrc;
pub(crate) mod n5;
pub(crate) mod nifti;
pub(crate) mod npy;
pub(crate) mod npz;
pub(crate) mod nrrd;
pub(crate) mod png;
pub(crate) mod precomputed;
pub(crate) mod raw;
pub(crate) mod tiff;
pub(crate) mod vti;
pub(crate) mod vtk;
pub(crate) mod zarr;
pub(crate) mod zip;

mod attributes;
pub(crate) mod choose;
mod detached;
mod files;
mod frames;
mod hierarchy;
pub(crate) mod json;
mod layout;
mod pyramid;
pub(crate) mod storage;
mod text;
mod xml;

pub(crate) use files::{folder_of, has_extension, open_file, open_unpacked};
pub(crate) use text::MAX_HEADER_BYTES;
