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
    unread,
};

pub(crate) fn open(archive: &Archive, options: &ReadOptions) -> Result<Array> {
    choose::scale(1, options)?;
    let (mut candidates, mut warnings, mut has_pickle) = (Vec::new(), Vec::new(), false);
    for (key, _) in archive.files() {
        let Some(name) = key.strip_suffix(".npy") else { continue };
        let header = archive.stream(key).and_then(|mut bytes| npy::Header::read(&mut bytes));
        let header = header.map_err(|error| within(name, error))?;
        has_pickle |= header.is_pickle();
        if header.shape.len() >= 2 && Encoding::of_numpy(&header.descr).is_ok() {
            candidates.push(Candidate::array(name.to_owned(), &header.shape, &header.descr, key));
        }
    }
    ensure!(!has_pickle || !candidates.is_empty(), "{}", unread::PICKLE);
    let options = &ReadOptions {
        dataset: options.dataset.as_ref().map(|name| name.trim_end_matches(".npy").into()),
        ..options.clone()
    };
    let key = choose::dataset(candidates, "NumPy arrays", options, &mut warnings)?;
    Ok(Array { warnings, ..npy::read(archive.stream(key)?)? })
}
