//! Samples that lie in files beside their header, as NRRD and MetaImage allow.

use std::{
    io::{self, Read},
    path::{Path, PathBuf},
};

use crate::{
    array::Bytes,
    error::{Result, ensure, in_file, invalid},
    paths::beside,
};

const MAX_FILES: i128 = 1 << 20;

/// The names that a pattern such as `slice%03d.raw` gives from `first` to `last`.
pub(super) fn numbered(pattern: &str, first: i64, last: i64, step: i64) -> Result<Vec<String>> {
    let wrong = || invalid!("the pattern of data files {pattern:?} needs one number, such as %03d");
    let (before, rest) = pattern.split_once('%').ok_or_else(wrong)?;
    let (width, after) = rest.split_once(['d', 'i', 'u']).ok_or_else(wrong)?;
    let zeros = width.starts_with(['0', '.']);
    let width = if width.is_empty() {
        0
    } else {
        width.trim_start_matches('.').parse::<u8>().map_err(|_| wrong())?.into()
    };
    let count = (i128::from(last) - i128::from(first)).checked_div(step.into()).map_or(0, |steps| steps + 1);
    ensure!(
        (1..=MAX_FILES).contains(&count),
        "data files cannot be numbered from {first} to {last} by {step}"
    );
    let name = |number: i128| match zeros {
        true => format!("{before}{number:0width$}{after}"),
        false => format!("{before}{number:width$}{after}"),
    };
    Ok((0..count).map(|index| name(i128::from(first) + index * i128::from(step))).collect())
}

/// Where the files lie that a header names.
pub(super) fn paths(header: &Path, names: &[String]) -> Vec<PathBuf> {
    names.iter().map(|name| beside(header, name)).collect()
}

/// Joins the files `names` beside `header`, which hold equal shares of `total` bytes. `open` is given a file
/// and its share, and finds the samples in it.
pub(super) fn join(
    header: &Path,
    names: &[String],
    total: u64,
    open: impl Fn(&Path, u64) -> Result<Bytes> + Send + 'static,
) -> Result<Bytes> {
    let count = names.len() as u64;
    ensure!(
        count > 0 && total.is_multiple_of(count),
        "{count} data files cannot hold equal parts of the volume"
    );
    let share = total / count;
    let paths = paths(header, names);
    for (path, name) in paths.iter().zip(names) {
        ensure!(path.exists(), "the data file {name:?} is missing");
    }
    let open = move |path: &Path| open(path, share).map_err(|error| in_file(path, error));
    if let [path] = &paths[..] {
        return open(path);
    }
    let at_most = open(&paths[0])?.at_most()?.saturating_mul(count);
    Ok(Bytes::decoded(Joined { paths: paths.into_iter(), open, share, current: None }, at_most))
}

struct Joined<F> {
    paths: std::vec::IntoIter<PathBuf>,
    open: F,
    share: u64,
    current: Option<(PathBuf, io::Take<Bytes>)>,
}

impl<F: Fn(&Path) -> Result<Bytes>> Read for Joined<F> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some((path, bytes)) = &mut self.current {
                if bytes.limit() == 0 {
                    // Reading past the end makes a decoder compare its checksum.
                    let _ = bytes.get_mut().read(&mut [0])?;
                } else {
                    return match bytes.read(target)? {
                        0 if !target.is_empty() => {
                            Err(io::Error::other(in_file(path, invalid!("it is truncated"))))
                        }
                        count => Ok(count),
                    };
                }
            }
            let Some(path) = self.paths.next() else { return Ok(0) };
            let bytes = (self.open)(&path).map_err(io::Error::other)?;
            self.current = Some((path, bytes.take(self.share)));
        }
    }
}
