//! Finds the volume in a zip archive.

use std::{
    fs::{self, File},
    io::{ErrorKind, Read},
    path::{Component, Path},
    sync::Arc,
};

use rayon::prelude::*;

use super::{
    any::{self, open_store},
    npz,
    storage::{Archive, Location},
};
use crate::{
    ReadOptions,
    array::{Array, DEFLATE_RATIO},
    error::{Result, bail, cannot_write_temporary, damaged, ensure, invalid, within},
    format::{Format, MARKERS},
    paths::{has_extension, is_windows_name},
    unread,
};

/// The most files that are unpacked.
const MAX_FILES: usize = 1 << 20;
const MAX_STORES: usize = 256;

/// Stores and NumPy arrays are read where they are. Other files are unpacked into a temporary folder first.
pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let archive = Arc::new(Archive::open(path)?);
    let root = Location::root(archive.clone());
    let keys = || archive.files().map(|(key, _)| key);
    let stores = stores_in(&archive, &root);
    let is_loose = |key: &&Path| stores.iter().all(|(_, store)| !key.starts_with(store.key()));
    let loose = || keys().map(Path::new).filter(is_loose);
    let formats: Vec<Format> = loose()
        .filter_map(Format::of_name)
        .map(|(format, _)| format)
        .filter(|format| *format != Format::Zip)
        .collect();
    ensure!(
        !stores.is_empty() || !loose().any(|key| has_extension(key, &["wkw", "nml"])),
        "{}",
        unread::WEBKNOSSOS
    );
    match (&stores[..], &formats[..]) {
        _ if has_extension(path, &["npz"]) => npz::open(&archive, options),
        ([(format, store)], []) => open_store(*format, store, options),
        ([(first @ (Format::Zarr | Format::N5), _), ..], [])
            if stores.iter().all(|(format, _)| format == first) =>
        {
            open_store(*first, &root, options)
        }
        ([], []) if !loose().any(|key| has_extension(key, &["mat"])) => {
            let reason = loose().find_map(unread::of_name);
            bail!(
                "{}",
                reason.unwrap_or("the zip archive holds no volume or slices in a format that is read")
            )
        }
        ([], [_, ..]) if formats.iter().all(|format| *format == Format::Npy) && keys().any(npz::is_array) => {
            npz::open(&archive, options)
        }
        _ => unpack_and_open(&archive, path.metadata()?.len(), options),
    }
}

/// Up to [`MAX_STORES`] stores that lie within no other.
fn stores_in(archive: &Archive, root: &Location) -> Vec<(Format, Location)> {
    let keys = archive.files().map(|(key, _)| key);
    let mut markers: Vec<&str> =
        keys.filter(|key| MARKERS.iter().any(|(name, _)| Path::new(key).ends_with(name))).collect();
    markers.sort_by_key(|key| key.matches('/').count());
    let mut stores: Vec<(Format, Location)> = Vec::new();
    for key in markers {
        if stores.len() < MAX_STORES
            && stores.iter().all(|(_, store)| !Path::new(key).starts_with(store.key()))
        {
            let folder = root.join(key).join("..");
            stores.extend(Format::of_store(&folder).map(|format| (format, folder)));
        }
    }
    stores
}

fn unpack_and_open(archive: &Archive, archive_bytes: u64, options: &ReadOptions) -> Result<Array> {
    let is_note =
        |key: &str| key.rsplit('/').next().is_some_and(|name| name.starts_with("._") || name == ".DS_Store");
    let files: Vec<(&str, u64)> = archive.files().filter(|(key, _)| !is_note(key)).collect();
    ensure!(files.len() <= MAX_FILES, "it holds more files than the limit of {MAX_FILES}: unpack it first");
    let total = files.iter().fold(0u64, |total, (_, length)| total.saturating_add(*length));
    ensure!(
        total / DEFLATE_RATIO <= archive_bytes,
        "the zip archive is damaged: it cannot hold {total} bytes"
    );
    for (key, _) in &files {
        let is_below = Path::new(key).components().all(|part| matches!(part, Component::Normal(_)));
        ensure!(is_below, "the path {key:?} leads out of the zip archive");
        ensure!(
            !cfg!(windows) || key.split('/').all(is_windows_name),
            "Windows does not allow the name {key:?}: unpack the zip archive first, and rename it"
        );
    }

    let folder = tempfile::Builder::new().prefix("mixgraph-").tempdir().map_err(cannot_write_temporary)?;
    let unpack = |key: &str| {
        let mut head = Vec::new();
        archive.stream(key)?.take(4).read_to_end(&mut head).map_err(damaged)?;
        // An archive can hold itself.
        if head == b"PK\x03\x04" {
            return Ok(());
        }
        let target = folder.path().join(key);
        target.parent().map_or(Ok(()), fs::create_dir_all).map_err(cannot_write_temporary)?;
        // Where letter case does not count, one member must not replace another.
        let mut file = File::create_new(target).map_err(|error| match error.kind() {
ErrorKind::AlreadyExists => invalid!("this system takes its name for that of another member: unpack the zip archive first, and rename one"),
_ => cannot_write_temporary(error),
})?;
        archive.unpack(key, &mut file)
    };
    files.par_iter().try_for_each(|(key, _)| unpack(key).map_err(|error| within(key, error)))?;

    // The one file, or else the folder that holds them all.
    let mut paths = files.iter().map(|(key, _)| Path::new(key));
    let first = paths.next().unwrap_or(Path::new(""));
    let common = paths.fold(first, |common, path| {
        common.ancestors().find(|folder| path.starts_with(folder)).unwrap_or(Path::new(""))
    });
    let array = any::open(&folder.path().join(common), options)?;
    Ok(Array { unpacked: Some(folder), ..array })
}
