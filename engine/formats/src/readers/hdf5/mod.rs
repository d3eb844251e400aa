//! HDF5, through `hdf5-reader`, and the formats that are built on it.

pub(super) mod bigdataviewer;
mod coordinates;
mod dream3d;
mod file;
mod groups;
mod imaris;
mod itk;
mod matlab;
mod minc;
mod netcdf;
mod plain;
mod pymicro;
mod recode;
mod scales;
mod search;
mod store;
mod types;
mod vtkhdf;

use std::path::Path;

use hdf5_reader::error::Error;
use mixgraph_volume::ReadError;

use self::file::File;
use crate::{
    ReadOptions,
    array::Array,
    error::{Result, invalid},
};

/// Reads a file of its own kind. It gives `None` for any other, and where `--dataset` names something that lies
/// outside its layout.
type Dialect = fn(&File, &ReadOptions) -> Result<Option<Array>>;

const DIALECTS: [Dialect; 5] = [minc::open, imaris::open, itk::open, vtkhdf::open, bigdataviewer::open];

/// The signature may follow a block of the user's, as in MATLAB's files.
pub(crate) fn has_signature(head: &[u8]) -> bool {
    [0, 512, 1024, 2048]
        .iter()
        .any(|&at| head.get(at..).is_some_and(|rest| rest.starts_with(b"\x89HDF\r\n\x1a\n")))
}

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let file = File::open(path)?;
    for dialect in DIALECTS {
        if let Some(array) = dialect(&file, options)? {
            return Ok(array);
        }
    }
    plain::open(&file, options)
}

/// The parts of the path that `--dataset` gives, or none.
fn asked_parts(options: &ReadOptions) -> impl Iterator<Item = &str> {
    options.dataset.as_deref().unwrap_or_default().split('/').filter(|part| !part.is_empty())
}

/// Whether `--dataset`, if it is given, is `path` or its last parts.
fn may_be_asked(path: &str, options: &ReadOptions) -> bool {
    path.split('/').collect::<Vec<_>>().ends_with(&asked_parts(options).collect::<Vec<_>>())
}

/// The number in a name such as `s01`, which starts with `prefix`.
pub(super) fn number_after(prefix: &str, name: &str) -> Option<u64> {
    name.strip_prefix(prefix).filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))?.parse().ok()
}

fn is_virtual(error: &Error) -> bool {
    error.to_string().contains("layout class 3")
}

fn failed(error: Error) -> ReadError {
    match error {
        error if is_virtual(&error) => {
            invalid!("virtual HDF5 datasets are not supported: open their sources")
        }
        Error::UnsupportedFilter(filter) => {
            invalid!("the HDF5 compression is not supported ({filter}): save it with gzip")
        }
        error => invalid!("the HDF5 file is damaged, truncated or not supported: {error}"),
    }
}
