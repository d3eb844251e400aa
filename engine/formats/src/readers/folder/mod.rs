//! A folder that is no store: it holds slices, one mask for each structure, or volumes to pick from.

mod contents;
mod names;
mod series;
mod slices;

use std::path::{Path, PathBuf, is_separator};

use self::{
    contents::{Contents, stem_of},
    series::Series,
};
use super::{
    any,
    choose::{self, Candidate},
};
use crate::{
    ReadOptions,
    array::{Array, Mask, Role, join_masks},
    error::{Result, bail, ensure, in_file},
    paths::{has_extension, name_of},
};

/// All masks are open at once, and systems allow about this many files.
const MAX_MASKS: usize = 1000;
/// Beside volumes, up to this many pictures are taken for previews, such as one for each axis.
pub const MOST_PREVIEWS: usize = 3;

enum Choice {
    Slices(Series),
    Masks(Vec<PathBuf>),
    /// A volume, or a folder below.
    Entry(PathBuf),
}

pub(crate) fn open(folder: &Path, options: &ReadOptions) -> Result<Array> {
    let contents = Contents::of(folder, options)?;
    let open_entry = |path: &Path, dataset: Option<&str>| -> Result<Array> {
        let options = ReadOptions { dataset: dataset.map(str::to_owned), ..options.clone() };
        let mut array = any::open(path, &options).map_err(|error| in_file(path, error))?;
        // Of a folder in which a further entry is picked, only that entry is read.
        if !array.data_files.iter().any(|file| file.starts_with(path)) {
            array.data_files.push(path.to_owned());
        }
        Ok(array)
    };
    if let Some(dataset) = options.dataset.as_deref().map(|dataset| dataset.trim_matches(is_separator)) {
        let (name, rest) =
            dataset.split_once(is_separator).map_or((dataset, None), |(name, rest)| (name, Some(rest)));
        if let Some(path) = contents.entry_named(name) {
            return open_entry(path, rest);
        }
    }
    let mut warnings = passed_over(&contents, options)?;
    let choice = choose::dataset(
        candidates(contents, options),
        "series of slices or volumes",
        options,
        &mut warnings,
    )?;
    let options = &ReadOptions { dataset: None, ..options.clone() };
    let mut array = match choice {
        Choice::Slices(series) => slices::stack(series.in_order(&mut warnings)?, options)?,
        Choice::Masks(paths) => open_masks(&paths, options)?,
        Choice::Entry(path) => open_entry(&path, None)?,
    };
    array.warnings.extend(warnings);
    Ok(array)
}

/// Warns of what may be the labels but is not read, or refuses the folder where all else is previews.
fn passed_over(contents: &Contents, options: &ReadOptions) -> Result<Vec<String>> {
    let Contents { pictures, volumes, folders, unread, others } = contents;
    let has_only_pictures = volumes.is_empty() && folders.is_empty();
    if has_only_pictures && pictures.is_empty() {
        let Some((path, reason)) = unread.first() else {
            bail!(
                "the folder holds no PNG or TIFF slices and no masks, and is no Zarr, N5 or precomputed store"
            );
        };
        bail!("{}: {reason}", name_of(path));
    }
    // These are more likely previews and saved models than labels.
    let mut suspects =
        unread.iter().filter(|(path, _)| !has_extension(path, &["jpg", "jpeg", "pkl", "pickle"]));
    let warning = match (suspects.next(), &pictures[..]) {
        _ if options.dataset.is_some() => None,
        (Some((path, reason)), _) if has_only_pictures && pictures.len() <= MOST_PREVIEWS => {
            bail!("{}: {reason}", name_of(path))
        }
        (Some((path, reason)), _) => {
            let more =
                Some(suspects.count()).filter(|&count| count > 0).map(|count| format!(", like {count} more"));
            Some(format!("{:?} is passed over{}: {reason}", name_of(path), more.unwrap_or_default()))
        }
        (None, [picture]) if has_only_pictures && others + unread.len() > 0 => Some(format!(
            "of all in the folder, only the picture {:?} is read, as one slice",
            name_of(picture)
        )),
        _ => None,
    };
    Ok(warning.into_iter().collect())
}

fn candidates(contents: Contents, options: &ReadOptions) -> Vec<Candidate<Choice>> {
    let Contents { pictures, volumes, folders, .. } = contents;
    let series = Series::find(pictures, options.dataset.is_some());
    let fewest = if volumes.is_empty() && folders.is_empty() { 2 } else { MOST_PREVIEWS + 1 };
    let longest = series.iter().map(Series::len).max().unwrap_or(0);
    let slices = |series: Series| Candidate {
        name: series.pattern.clone(),
        detail: format!("{} slices", series.len()),
        unlikely: series.len() < fewest,
        item: Choice::Slices(series),
    };
    let mut found: Vec<_> = series.into_iter().map(slices).collect();
    // Files that were saved beside each slice, such as Cellpose's, are no masks.
    let is_of_slices =
        longest >= fewest && (volumes.len() <= longest || volumes.len().is_multiple_of(longest));
    let entry = |path: &PathBuf, detail: &str, unlikely: bool| Candidate {
        name: name_of(path),
        detail: detail.into(),
        unlikely,
        item: Choice::Entry(path.clone()),
    };
    found.extend(folders.iter().map(|path| entry(path, "a folder", is_of_slices || volumes.len() > 1)));
    if volumes.len() == 1 || options.dataset.is_some() {
        found.extend(volumes.iter().map(|path| entry(path, "a volume", is_of_slices)));
    }
    if volumes.len() > 1 {
        let detail = format!("{} masks", volumes.len());
        found.push(Candidate {
            name: "all masks".into(),
            detail,
            unlikely: is_of_slices,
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
        let array = any::open(path, options).map_err(|error| in_file(path, error))?;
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
