//! One module per format, each of which describes its file as an [`Array`](crate::array::Array), and what
//! several of them share.

pub(crate) mod amira;
pub(crate) mod bigdataviewer;
pub(crate) mod dicom;
pub(crate) mod folder;
pub(crate) mod foreign;
pub(crate) mod gipl;
pub(crate) mod hdf5;
mod metaimage;
pub(crate) mod mgh;
mod mrc;
mod n5;
pub(crate) mod nifti;
pub(crate) mod npy;
mod npz;
mod nrrd;
pub(crate) mod png;
pub(crate) mod precomputed;
mod raw;
pub(crate) mod tiff;
mod vti;
pub(crate) mod vtk;
mod zarr;
mod zip;

pub(crate) mod any;
mod attributes;
mod choose;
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

pub(crate) use files::{open_file, open_unpacked};
pub(crate) use text::MAX_HEADER_BYTES;
