//! A folder that is no store: it holds slices, or one mask for each structure.

mod names;
mod series;
mod slices;

use std::{
    fs,
    path::{Path, PathBuf},
};

use rayon::prelude::*;

use self::{names::natural_key, series::Series};
use super::{
    choose::{self, Candidate},
    has_extension, tiff,
};
use crate::{
    ReadOptions,
    array::{Array, Mask, Role, join_masks},
    error::{Result, bail, ensure, in_file},
    format::Format,
    open::open_array,
    unread,
};

/// All masks are open at once, and systems allow about this many files.
const MAX_MASKS: usize = 1000;
/// Beside volumes, up to this many pictures are taken for previews, such as one for each axis.
pub const MOST_PREVIEWS: usize = 3;

enum Kind {
    Picture,
    Volume,
    /// Labels, perhaps, but in a format that is not read; with the reason.
    Unread(&'static str),
    Other,
}

enum Choice {
    Slices(Series),
    Masks(Vec<PathBuf>),
    Volume(PathBuf),
}

pub(crate) fn open(folder: &Path, options: &ReadOptions) -> Result<Array> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| !name_of(path).starts_with('.'));
    paths.sort_by_cached_key(|path| (natural_key(&stem_of(path)), path.clone()));
    let (mut pictures, mut volumes, mut unread) = (Vec::new(), Vec::new(), Vec::new());
    let (kinds, count): (Vec<Kind>, _) = (paths.par_iter().map(|path| kind_of(path)).collect(), paths.len());
    for (path, kind) in paths.into_iter().zip(kinds) {
        match kind {
            Kind::Picture => pictures.push(path),
            Kind::Volume => volumes.push(path),
            Kind::Unread(reason) => unread.push((path, reason)),
            Kind::Other => {}
        }
    }
    if volumes.is_empty() && pictures.len() <= MOST_PREVIEWS && options.dataset.is_none() {
        // A JPEG is more likely a preview itself than the volume.
        let hides_pictures = |path: &Path| pictures.is_empty() || !has_extension(path, &["jpg", "jpeg"]);
        if let Some((path, reason)) = unread.iter().find(|(path, _)| hides_pictures(path)) {
            bail!("{}: {reason}", name_of(path));
        }
    }
    ensure!(
        !pictures.is_empty() || !volumes.is_empty(),
        "the folder holds no PNG or TIFF slices and no masks, and is no Zarr, N5 or precomputed store"
    );

    let mut warnings = Vec::new();
    if let ([picture], true) = (&pictures[..], volumes.is_empty() && count > 1 && options.dataset.is_none()) {
        warnings.push(format!(
            "of all in the folder, only the picture {:?} is read, as one slice",
            name_of(picture)
        ));
    }
    let choice = choose::dataset(
        candidates(pictures, volumes, options),
        "series of slices or volumes",
        options,
        &mut warnings,
    )?;
    let options = &ReadOptions { dataset: None, ..options.clone() };
    let mut array = match choice {
        Choice::Slices(series) => slices::stack(series.in_order(&mut warnings)?, options)?,
        Choice::Masks(paths) => open_masks(&paths, options)?,
        Choice::Volume(path) => open_array(&path, options).map_err(|error| in_file(&path, error))?,
    };
    array.warnings.extend(warnings);
    Ok(array)
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The name without the extension of its format.
fn stem_of(path: &Path) -> String {
    let (name, extension) = (name_of(path), Format::of_name(path).map_or("", |(_, extension)| extension));
    let dots = if extension.is_empty() { 0 } else { extension.split('.').count() };
    name.rsplitn(dots + 1, '.').last().unwrap_or_default().to_owned()
}

fn kind_of(path: &Path) -> Kind {
    if path.is_dir() {
        return match Format::of_folder(path) {
            Ok(Format::Folder) if path.join("header.wkw").exists() => Kind::Unread(unread::WEBKNOSSOS),
            Ok(Format::Folder) | Err(_) => Kind::Other,
            Ok(_) => Kind::Volume,
        };
    }
    match Format::of_name(path) {
        Some((Format::Png, _)) => Kind::Picture,
        Some((Format::Tiff, _)) if !tiff::is_stack(path).unwrap_or(false) => Kind::Picture,
        // Beside volumes, an archive is usually a copy of them, or ImageJ's outlines.
        Some((_, "zip")) => Kind::Other,
        Some(_) => Kind::Volume,
        None if has_extension(path, &["mxg"]) => Kind::Other,
        None => unread::of_name(path).map_or(Kind::Other, Kind::Unread),
    }
}

fn candidates(
    pictures: Vec<PathBuf>,
    volumes: Vec<PathBuf>,
    options: &ReadOptions,
) -> Vec<Candidate<Choice>> {
    let series = Series::find(pictures, options.dataset.is_some());
    let fewest = if volumes.is_empty() { 2 } else { MOST_PREVIEWS + 1 };
    let longest = series.iter().map(Series::len).max().unwrap_or(0);
    let slices = |series: Series| Candidate {
        name: series.pattern.clone(),
        detail: format!("{} slices", series.len()),
        unlikely: series.len() < fewest,
        item: Choice::Slices(series),
    };
    let mut found: Vec<_> = series.into_iter().map(slices).collect();
    // Files that were saved beside each slice, such as Cellpose's, are no masks.
    let is_beside_slices = longest >= fewest && (volumes.len() == 1 || volumes.len().is_multiple_of(longest));
    if volumes.len() == 1 || options.dataset.is_some() {
        found.extend(volumes.iter().map(|path| Candidate {
            name: name_of(path),
            detail: "a volume".into(),
            unlikely: is_beside_slices,
            item: Choice::Volume(path.clone()),
        }));
    }
    if volumes.len() > 1 {
        let detail = format!("{} masks", volumes.len());
        found.push(Candidate {
            name: "masks".into(),
            detail,
            unlikely: is_beside_slices,
            item: Choice::Masks(volumes),
        });
    }
    found
}

fn open_masks(paths: &[PathBuf], options: &ReadOptions) -> Result<Array> {
    ensure!(paths.len() <= MAX_MASKS, "{} masks are beyond the limit of {MAX_MASKS}", paths.len());
    ensure!(
        options.fractional.is_none(),
        "--fractional does not apply to a folder of masks: stack them as channels"
    );
    let open = |path: &PathBuf| {
        let array = open_array(path, options).map_err(|error| in_file(path, error))?;
        Ok(Mask { file_name: name_of(path), name: stem_of(path), array })
    };
    let masks = paths.iter().map(open).collect::<Result<Vec<_>>>()?;
    let is_flat = |mask: &Mask| {
        let may_be_spatial = |role| matches!(role, Role::Space(_) | Role::Unknown);
        mask.array.axes.iter().filter(|axis| axis.length > 1 && may_be_spatial(axis.role)).count() < 3
    };
    let without_numbers = |mask: &Mask| mask.name.replace(|letter: char| letter.is_ascii_digit(), "");
    ensure!(
        !masks.iter().all(|mask| is_flat(mask) && without_numbers(mask) == without_numbers(&masks[0])),
        "its files, such as {:?}, look like numbered slices, which are read only as PNG or TIFF",
        masks[0].file_name
    );
    join_masks(masks, options)
}
