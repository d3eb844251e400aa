//! Sorts what lies in a folder by what it could be.

use std::{
    fs,
    path::{Path, PathBuf},
};

use rayon::prelude::*;

use super::names::natural_key;
use crate::{
    ReadOptions,
    error::Result,
    format::Format,
    paths::name_of,
    readers::{any, tiff},
    unread,
};

/// How far down, and among how many of each folder's entries, volumes are sought below a folder.
const SEARCH_DEPTH: usize = 3;
const SEARCH_ENTRIES: usize = 64;

/// Each list is in the natural order of the names. Hidden files are left out.
#[derive(Default)]
pub(super) struct Contents {
    /// PNG, and TIFF with one slice.
    pub pictures: Vec<PathBuf>,
    /// Files and stores.
    pub volumes: Vec<PathBuf>,
    /// Those with pictures or volumes in them.
    pub folders: Vec<PathBuf>,
    /// Files that are not read, with the reason.
    pub unread: Vec<(PathBuf, String)>,
    pub others: usize,
}

enum Kind {
    Picture,
    Volume,
    Folder,
    Unread(String),
    Other,
}

impl Contents {
    pub fn of(folder: &Path, options: &ReadOptions) -> Result<Self> {
        let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        paths.retain(|path| !name_of(path).starts_with('.'));
        paths.sort_by_cached_key(|path| (natural_key(&stem_of(path)), path.clone()));
        let kinds: Vec<Kind> = paths.par_iter().map(|path| kind_of(path, options)).collect();
        let mut contents = Self::default();
        for (path, kind) in paths.into_iter().zip(kinds) {
            match kind {
                Kind::Picture => contents.pictures.push(path),
                Kind::Volume => contents.volumes.push(path),
                Kind::Folder => contents.folders.push(path),
                Kind::Unread(reason) => contents.unread.push((path, reason)),
                Kind::Other => contents.others += 1,
            }
        }
        Ok(contents)
    }

    /// The volume or folder of this name, which may lack its extension.
    pub fn entry_named(&self, name: &str) -> Option<&PathBuf> {
        let entries =
            || self.volumes.iter().chain(&self.folders).chain(self.unread.iter().map(|(path, _)| path));
        entries().find(|path| name_of(path) == name).or_else(|| entries().find(|path| stem_of(path) == name))
    }
}

/// The name without the extension of its format.
pub(super) fn stem_of(path: &Path) -> String {
    let dots = Format::of_name(path).map_or(0, |(_, extension)| extension.split('.').count());
    name_of(path).rsplitn(dots + 1, '.').last().unwrap_or_default().to_owned()
}

fn kind_of(path: &Path, options: &ReadOptions) -> Kind {
    if path.is_dir() {
        return match Format::of_folder(path) {
            Ok(Format::Folder) if path.join("header.wkw").exists() => Kind::Unread(unread::WEBKNOSSOS.into()),
            // A link may lead in a circle.
            Ok(Format::Folder) if !path.is_symlink() && holds_volumes(path, SEARCH_DEPTH) => Kind::Folder,
            Ok(Format::Folder) | Err(_) => Kind::Other,
            Ok(_) => Kind::Volume,
        };
    }
    match (Format::of_name(path), unread::of_name(path)) {
        // MATLAB's files have one name, whether they are HDF5 or not.
        (_, Some(reason)) if Format::of_file(path, options).is_err() => Kind::Unread(reason.into()),
        // These also hold meshes, and images.
        (Some((Format::Amira | Format::Dicom | Format::Vtk, _)), _) => {
            match any::open(path, &ReadOptions { wanted: options.wanted, ..ReadOptions::default() }) {
                Ok(_) => Kind::Volume,
                Err(error) => Kind::Unread(error.to_string()),
            }
        }
        (Some((Format::Png, _)), _) => Kind::Picture,
        (Some((Format::Tiff, _)), _) if !tiff::is_stack(path, options).unwrap_or(false) => Kind::Picture,
        // Beside volumes, an archive is usually a copy of them, or ImageJ's outlines.
        (Some((_, "zip")), _) | (None, None) => Kind::Other,
        _ => Kind::Volume,
    }
}

fn holds_volumes(folder: &Path, depth: usize) -> bool {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(SEARCH_ENTRIES);
    entries.map(|entry| entry.path()).filter(|path| !name_of(path).starts_with('.')).any(|path| {
        Format::of_name(&path).is_some() || depth > 1 && !path.is_symlink() && holds_volumes(&path, depth - 1)
    })
}
