//! Which pages belong together, by ImageJ's or tifffile's description or by their size alone.

use std::collections::HashMap;

use serde_json::Value;

use super::{
    Series,
    calibration::Calibration,
    directory::{TiffFile, tag},
    page::PageFormat,
};
use crate::{
    array::{Axis, Role, byte_count, lengths},
    error::{Result, ensure},
    readers::{attributes::sizes, files::parse_json},
};

/// The bits of a page's subfile type that mark a smaller copy or a transparency mask.
pub(super) const NO_SLICE: u64 = 0b101;

pub(super) fn imagej_fields(description: &str) -> Option<HashMap<&str, &str>> {
    let fields =
        description.lines().filter_map(|line| line.split_once('=')).map(|(key, value)| (key, value.trim()));
    (description.starts_with("ImageJ=") || description.starts_with("SCIFIO=")).then(|| fields.collect())
}

/// The series in a file whose first page has `description`.
pub(super) fn find(file: &mut TiffFile, description: &str) -> Result<Vec<Series>> {
    let first = file.directory(file.first_directory)?;
    let calibration = Calibration::read(file, &first, description)?;
    let imagej = imagej_fields(description);
    let pages = match file.pages() {
        // Past 4 GB, ImageJ's first directory is the only one that can be trusted.
        Err(_) if imagej.is_some() && file.ranges.length > u32::MAX.into() => vec![file.first_directory],
        pages => pages?,
    };

    let mut groups: Vec<(PageFormat, Value, Vec<u64>)> = Vec::new();
    let (mut latest, mut reduced) = (HashMap::<_, usize>::new(), Vec::<(PageFormat, Vec<u64>)>::new());
    for offset in pages {
        let directory = file.directory(offset)?;
        let format = PageFormat::read(file, &directory)?;
        // Some writers mark every page as a smaller copy.
        let is_marked = file.number(&directory, tag::SUBFILE_TYPE, 0)? & NO_SLICE != 0;
        if is_marked && !groups.is_empty() && !latest.contains_key(&format) {
            match reduced.iter().position(|(other, _)| *other == format) {
                Some(place) => reduced[place].1.push(offset),
                None if reduced.len() < 64 => reduced.push((format, vec![offset])),
                None => {}
            }
            continue;
        }
        // tifffile starts each array with its shape. Slices that were appended one by one are one stack.
        let text = file.description(&directory, 1 << 16)?;
        let shaped = if text.starts_with('{') { parse_json(&text).unwrap_or_default() } else { Value::Null };
        let starts_array =
            shaped_axes(&shaped, format).is_some_and(|axes| axes.iter().any(|axis| axis.length > 1));
        match latest.get(&format).filter(|_| !starts_array) {
            Some(&place) => groups[place].2.push(offset),
            None => {
                latest.insert(format, groups.len());
                groups.push((format, shaped, vec![offset]));
            }
        }
    }
    reduced.sort_by_key(|(format, _)| std::cmp::Reverse(format.size));

    let located = |pages: &[u64]| pages.iter().map(|&offset| (file.path.clone(), offset)).collect::<Vec<_>>();
    let mut found = Vec::new();
    for (format, shaped, pages) in groups {
        let count = pages.len() as u64;
        let described = match &imagej {
            Some(fields) if found.is_empty() => Some(imagej_axes(fields)),
            _ => shaped_axes(&shaped, format),
        };
        let described_count =
            described.as_ref().map_or(Ok(0), |axes| byte_count(&[lengths(axes), vec![1]].concat(), 1))?;
        ensure!(
            described_count <= count || count == 1,
            "pages are missing or the file is truncated: it has {count} of {described_count}"
        );
        let depth = Axis::new(count, if format.size[2] > 1 { Role::Extra } else { Role::Space(2) });
        // Without names for its axes, a 3D array of planes or of wide samples is a volume and no colour picture.
        let is_volume = sizes(&shaped["shape"]).is_some_and(|shape| shape.len() == 3)
            && shaped["axes"].is_null()
            && count == 1;
        let same_pages = |(other, offsets): &&(PageFormat, Vec<u64>)| {
            offsets.len() == pages.len() && other.samples == format.samples
        };
        found.push(Series {
            name: found.len().to_string(),
            format,
            axes: described.filter(|_| described_count >= count).unwrap_or(vec![depth]),
            pages: located(&pages),
            reduced: reduced.iter().filter(same_pages).map(|(_, offsets)| located(offsets)).collect(),
            samples: if is_volume && (format.planar || !format.is_rgb) {
                Role::Unknown
            } else {
                Role::Channel
            },
            calibration: calibration.clone(),
        });
    }
    Ok(found)
}

fn imagej_axes(fields: &HashMap<&str, &str>) -> Vec<Axis> {
    let count = |key: &str| fields.get(key).and_then(|value| value.parse::<u64>().ok()).unwrap_or(1).max(1);
    let (channels, mut slices, frames) = (count("channels"), count("slices"), count("frames"));
    if channels.saturating_mul(slices).saturating_mul(frames) == 1 {
        slices = count("images");
    }
    vec![Axis::new(channels, Role::Channel), Axis::new(slices, Role::Space(2)), Axis::new(frames, Role::Time)]
}

/// The axes along which pages follow each other, from tifffile's description of the whole array.
fn shaped_axes(description: &Value, format: PageFormat) -> Option<Vec<Axis>> {
    let shape = sizes(&description["shape"])?;
    let letters =
        description["axes"].as_str().filter(|letters| letters.len() == shape.len() && letters.is_ascii());
    let role = |index: usize| match letters.map(|letters| Role::named(&letters[index..=index])) {
        Some(Role::Space(0 | 1)) | None => Role::Unknown,
        Some(role) => role,
    };
    let mut axes = shape
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, length)| **length != 1)
        .map(|(index, &length)| Axis::new(length, role(index)));
    let page = format.axes();
    let fits = page
        .iter()
        .filter(|axis| axis.length > 1)
        .all(|axis| axes.next().is_some_and(|next| next.length == axis.length));
    fits.then(|| axes.collect())
}
