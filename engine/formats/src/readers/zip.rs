//! Finds the volume in a zip archive.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Component, Path},
    sync::Arc,
};

use rayon::prelude::*;

use super::{
    has_extension, npz,
    storage::{Archive, Location},
};
use crate::{
    ReadOptions,
    array::{Array, DEFLATE_RATIO},
    error::{Result, bail, damaged, ensure, within},
    format::{Format, MARKERS},
    open::{open_array, open_store},
    unread,
};

/// The most files that are unpacked.
const MAX_FILES: usize = 1 << 20;

/// Stores and NumPy arrays are read where they are. Other files are unpacked into a temporary folder first.
pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let archive = Arc::new(Archive::open(path)?);
    let root = Location::root(archive.clone());
    let keys = || archive.files().map(|(key, _)| key);
    let is_marker = |key: &&str| MARKERS.iter().any(|(name, _)| Path::new(key).ends_with(name));
    let top = keys()
        .filter(is_marker)
        .min_by_key(|key| key.matches('/').count())
        .map(|key| root.join(key).join(".."));
    if let Some((format, top)) = top.and_then(|top| Some((Format::of_store(&top)?, top))) {
        let is_alone = keys().filter(is_marker).all(|key| Path::new(key).starts_with(top.key()));
        return open_store(
            format,
            if is_alone || format == Format::Precomputed { &top } else { &root },
            options,
        );
    }
    if has_extension(path, &["npz"])
        || keys().any(|key| key.ends_with(".npy")) && !keys().any(is_other_volume)
    {
        return npz::open(&archive, options);
    }
    ensure!(!keys().any(|key| has_extension(Path::new(key), &["wkw", "nml"])), "{}", unread::WEBKNOSSOS);
    if !keys().any(is_other_volume) {
        let reason = keys().find_map(|key| unread::of_name(Path::new(key)));
        bail!("{}", reason.unwrap_or("the zip archive holds no volume or slices in a format that is read"));
    }
    unpack_and_open(&archive, path.metadata()?.len(), options)
}

/// Whether a member is named like a volume or slice that must be unpacked.
fn is_other_volume(key: &str) -> bool {
    Format::of_name(Path::new(key)).is_some_and(|(format, _)| !matches!(format, Format::Npy | Format::Zip))
}

fn unpack_and_open(archive: &Archive, archive_bytes: u64, options: &ReadOptions) -> Result<Array> {
    let is_hidden = |key: &str| key.rsplit('/').next().is_some_and(|name| name.starts_with('.'));
    let files: Vec<(&str, u64)> = archive.files().filter(|(key, _)| !is_hidden(key)).collect();
    ensure!(files.len() <= MAX_FILES, "it holds more files than the limit of {MAX_FILES}: unpack it first");
    let total = files.iter().fold(0u64, |total, (_, length)| total.saturating_add(*length));
    ensure!(
        total / DEFLATE_RATIO <= archive_bytes,
        "the zip archive is damaged: it cannot hold {total} bytes"
    );
    for (key, _) in &files {
        let is_below = Path::new(key).components().all(|part| matches!(part, Component::Normal(_)));
        ensure!(is_below, "the path {key:?} leads out of the zip archive");
    }

    let failed = |error: io::Error| {
        within("cannot unpack it into a temporary folder (TMPDIR says where)", error.into())
    };
    let folder = tempfile::Builder::new().prefix("mixgraph-").tempdir().map_err(failed)?;
    files.par_iter().try_for_each(|&(key, length)| {
        let (target, mut stream) = (folder.path().join(key), archive.stream(key)?);
        let mut head = Vec::new();
        (&mut stream).take(4).read_to_end(&mut head).map_err(|error| within(key, damaged(error)))?;
        // An archive can hold itself.
        if head == b"PK\x03\x04" {
            return Ok(());
        }
        target.parent().map_or(Ok(()), fs::create_dir_all).map_err(failed)?;
        let mut content = head.chain(stream).take(length.saturating_add(1));
        match io::copy(&mut content, &mut File::create(target).map_err(failed)?) {
            Err(error) if error.raw_os_error().is_some() => Err(failed(error)),
            Err(error) => Err(within(key, damaged(error))),
            Ok(copied) if copied != length => bail!("{key}: the data is damaged or truncated"),
            Ok(_) => Ok(()),
        }
    })?;

    // The one volume, or else the folder that holds them all.
    let mut volumes = files.iter().filter(|(key, _)| is_other_volume(key)).map(|(key, _)| Path::new(key));
    let first = volumes.next().unwrap_or(Path::new(""));
    let common = volumes.fold(first, |common, path| {
        common.ancestors().find(|folder| path.starts_with(folder)).unwrap_or(Path::new(""))
    });
    let is_lone_picture = common == first && has_extension(first, &["png"]) && files.len() > 1;
    let inside = if is_lone_picture { first.parent().unwrap_or(first) } else { common };
    let array = open_array(&folder.path().join(inside), options)?;
    Ok(Array { unpacked: Some(folder), ..array })
}
