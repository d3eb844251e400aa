//! The files that an input is made of, which no output may replace.

use std::{
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use mixgraph_volume::{
    output::folder_of,
    paths::{self, has_extension},
};

/// How much of a file is searched for the names of its data files.
const HEADER_BYTES: u64 = 1 << 20;

/// The files that stand for the store that they lie in.
const STORE_MARKERS: [&str; 6] = ["zarr.json", ".zarray", ".zgroup", ".zattrs", "attributes.json", "info"];

/// All paths in it but `name` are real. An input that cannot be read has no files, and fails when it is opened.
pub struct InputFiles {
    name: PathBuf,
    /// The file itself, or those in the folder.
    files: Vec<PathBuf>,
    folder: Option<PathBuf>,
    /// The start of the file, if it is of a format that may name data files.
    header: String,
}

impl InputFiles {
    pub fn of(input: &Path) -> Self {
        let is_marker = input.is_file() && STORE_MARKERS.iter().any(|marker| input.ends_with(marker));
        let real = paths::real(if is_marker { folder_of(input) } else { input }).ok();
        let folder = real.clone().filter(|real| real.is_dir());
        let entries = folder.iter().flat_map(fs::read_dir).flatten().flatten();
        let (slices, others): (Vec<_>, Vec<_>) =
            entries.map(|entry| entry.path()).partition(|path| has_extension(path, &["png", "tif", "tiff"]));
        // In a store, and beside slices, such files are earlier exports. Elsewhere they are masks.
        let is_store = others.iter().any(|path| STORE_MARKERS.iter().any(|marker| path.ends_with(marker)));
        let may_hold_masks = !is_store && slices.len() <= mixgraph_formats::MOST_PREVIEWS;
        let masks = others.into_iter().filter(|path| may_hold_masks && has_extension(path, &["npy", "nrrd"]));
        let files =
            slices.into_iter().chain(masks).filter_map(|path| paths::real(&path).ok()).chain(real).collect();
        Self { name: input.to_owned(), files, folder, header: header(input).unwrap_or_default() }
    }

    /// All files and folders whose content may decide the voxels: its own, the `data_files` that its reader has found, and
    /// those that the HDF5 files among these link to.
    pub fn all(&self, data_files: &[PathBuf]) -> Vec<PathBuf> {
        let linking =
            data_files.iter().filter(|file| has_extension(file, &["h5", "hdf5"])).map(|file| Self::of(file));
        let mut all = vec![self.folder.clone().unwrap_or_else(|| self.name.clone())];
        all.extend(data_files.iter().cloned().chain(self.named_files()));
        all.extend(linking.flat_map(|files| files.named_files()));
        let mut all: Vec<_> = all.into_iter().filter_map(|path| paths::real(&path).ok()).collect();
        all.sort();
        all.dedup();
        all
    }

    fn named_files(&self) -> Vec<PathBuf> {
        self.header_values()
            .map(|value| folder_of(&self.name).join(value))
            .filter(|path| path.is_file())
            .collect()
    }

    /// Fails if writing the real path `output` would change this input.
    pub fn protect(&self, output: &Path) -> Result<()> {
        let name = self.name.display();
        let in_store = self.folder.as_ref().is_some_and(|folder| output.starts_with(folder))
            && !has_extension(output, &["mxg", "npy", "nrrd"]);
        let is_part =
            || in_store || self.files.iter().any(|file| file == output) || self.header_names(output);
        ensure!(!(output.exists() && is_part()), "that would overwrite the input {name}");
        let is_slice = self.folder.as_deref() == output.parent() && has_extension(output, &["png"]);
        ensure!(!is_slice, "it would be taken for a slice of the input {name}");
        Ok(())
    }

    /// The header's lines and the values of its fields, where they could name a file.
    fn header_values(&self) -> impl Iterator<Item = &str> {
        let values = self.header.split(['\n', '\0']).flat_map(|line| {
            [line, line.split_once([':', '=']).map_or("", |(_, value)| value)].map(str::trim)
        });
        values.filter(|value| value.contains('.'))
    }

    /// Whether a line or a field's value is the name of `file`, or a pattern such as `slice%03d.raw` that gives it.
    fn header_names(&self, file: &Path) -> bool {
        let file_name = file.file_name().unwrap_or_default().to_string_lossy();
        let mut names = self
            .header_values()
            .flat_map(|value| numbered_name(value, &file_name).into_iter().chain([value.to_owned()]));
        names.any(|name| paths::real(&folder_of(&self.name).join(name)).is_ok_and(|real| real == file))
    }
}

/// The start of a NRRD, MetaImage or HDF5 file.
fn header(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    // Reading from a pipe would take away what its reader needs.
    File::open(Some(path).filter(|path| path.is_file())?)
        .ok()?
        .take(HEADER_BYTES)
        .read_to_end(&mut bytes)
        .ok()?;
    let text = String::from_utf8_lossy(&bytes);
    (text.starts_with("NRRD") || text.contains("HDF\r\n") || text.contains("NDims"))
        .then(|| text.into_owned())
}

/// What `value`, if it is a pattern followed by its range, gives for the number in `file_name`.
fn numbered_name(value: &str, file_name: &str) -> Option<String> {
    let (before, rest) = value.split_once('%')?;
    let after = rest
        .split_once(['d', 'i', 'u'])?
        .1
        .trim_end_matches(|c: char| c.is_ascii_digit() || " \t-".contains(c));
    let number =
        file_name.strip_prefix(before.rsplit(std::path::is_separator).next()?)?.strip_suffix(after)?;
    number.trim().parse::<i64>().is_ok().then(|| format!("{before}{number}{after}"))
}
