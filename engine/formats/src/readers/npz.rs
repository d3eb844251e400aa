//! NumPy's `.npz`: a zip archive of `.npy` files.

use super::{
    choose::{self, Candidate},
    npy,
    storage::Archive,
};
use crate::{
    ReadOptions,
    array::{Array, Encoding},
    error::{Result, ensure, within},
    paths::has_extension,
    unread,
};

/// Whether a member is a plain `.npy` file, which can be read where it lies.
pub(super) fn is_array(key: &str) -> bool {
    has_extension(key.as_ref(), &["npy"])
}

/// A member's name without `.npy`, as NumPy has it.
fn name_of_array(key: &str) -> &str {
    key.rsplit_once('.').filter(|_| is_array(key)).map_or(key, |(name, _)| name)
}

pub(crate) fn open(archive: &Archive, options: &ReadOptions) -> Result<Array> {
    choose::scale(1, options)?;
    let (mut candidates, mut warnings, mut has_pickle) = (Vec::new(), Vec::new(), false);
    for key in archive.files().map(|(key, _)| key).filter(|key| is_array(key)) {
        let name = name_of_array(key);
        let header = archive.stream(key).and_then(|mut bytes| npy::Header::read(&mut bytes));
        let header = header.map_err(|error| within(name, error))?;
        has_pickle |= header.is_pickle();
        if header.shape.len() >= 2 && Encoding::of_numpy(&header.descr).is_ok() {
            candidates.push(Candidate::array(name.to_owned(), &header.shape, &header.descr, key));
        }
    }
    ensure!(!has_pickle || !candidates.is_empty(), "{}", unread::PICKLE);
    let options = &ReadOptions {
        dataset: options.dataset.as_ref().map(|name| name_of_array(name).into()),
        ..options.clone()
    };
    let key = choose::dataset(candidates, "NumPy arrays", options, &mut warnings)?;
    Ok(Array { warnings, ..npy::read(archive.stream(key)?)? })
}
