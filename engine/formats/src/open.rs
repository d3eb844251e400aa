//! Finds a volume's format and hands it to that reader.

use std::{io::Read, path::Path};

use mixgraph_volume::{ReadError, VolumeSource};

use crate::{
    ReadOptions,
    array::ArraySource,
    error::bail,
    readers::{npy, nrrd, open_file, raw},
};

/// Opens the label volume in a file or folder. Only its header is read here.
///
/// Messages leave it to the caller to name `path`.
pub fn open(path: &Path, options: &ReadOptions) -> Result<Box<dyn VolumeSource>, ReadError> {
    open_with_warnings(path, options).map(|(source, _)| source)
}

/// Like [`open`], and also returns what a user should be told about the file, such as an implausible spacing.
pub fn open_with_warnings(
    path: &Path,
    options: &ReadOptions,
) -> Result<(Box<dyn VolumeSource>, Vec<String>), ReadError> {
    let mut head = Vec::new();
    open_file(path)?.take(8).read_to_end(&mut head)?;
    let array = match options.raw {
        Some(layout) => raw::open(path, layout)?,
        None if head.starts_with(b"NRRD") => nrrd::open(path)?,
        None if head.starts_with(npy::MAGIC) => npy::open(path)?,
        None => bail!("the format is not recognised; for headerless samples give --raw XxYxZ:TYPE"),
    };
    let (source, warnings) = ArraySource::new(array, options)?;
    Ok((Box::new(source), warnings))
}
