//! One module per format. Each describes its file as an [`Array`](crate::array::Array).

mod detached;
pub(crate) mod npy;
pub(crate) mod nrrd;
pub(crate) mod raw;
mod text;

use std::{
    fs::{self, File},
    io::BufReader,
    path::Path,
};

use crate::error::{Result, ensure};

/// Opens a regular file. Anything else is refused, since a pipe or device could block for ever.
pub(crate) fn open_file(path: &Path) -> Result<BufReader<File>> {
    ensure!(fs::metadata(path)?.is_file(), "it is not a regular file");
    Ok(BufReader::new(File::open(path)?))
}
