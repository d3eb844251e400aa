//! Which pages belong together, by ImageJ's or tifffile's description or by their size alone.

use std::collections::HashMap;

use serde_json::Value;

use super::{
    Plane, Series,
    calibration::{Calibration, imagej_fields},
    directory::{TiffFile, tag},
    page::PageFormat,
};
use crate::{
    array::{Axis, Role, byte_count, lengths},
    error::{Result, ensure},
    readers::json::{parse_json, sizes},
};

/// The bits of a page's subfile type that mark a smaller copy and a transparency mask.
const SMALLER: u64 = 0b001;
const MASK: u64 = 0b100;
pub(super) const NO_SLICE: u64 = SMALLER | MASK;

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
        let kind = file.number(&directory, tag::SUBFILE_TYPE, 0)?;
        // Some writers mark every page as a smaller copy.
        if kind & NO_SLICE != 0 && !groups.is_empty() && !latest.contains_key(&format) {
            match reduced.iter().position(|(other, _)| *other == format) {
                _ if kind & MASK != 0 => {}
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
            shaped_axes(&shaped, format).is_some_and(|(_, axes)| axes.iter().any(|axis| axis.length > 1));
        match latest.get(&format).filter(|_| !starts_array) {
            Some(&place) => groups[place].2.push(offset),
            None => {
                latest.insert(format, groups.len());
                groups.push((format, shaped, vec![offset]));
            }
        }
    }
    reduced.sort_by_key(|(format, _)| std::cmp::Reverse(format.size));

    let path = file.path.clone();
    let located = |pages: &[u64]| pages.iter().map(|&offset| (path.clone(), offset)).collect::<Vec<_>>();
    let mut found = Vec::new();
    for (format, shaped, pages) in groups {
        let count = pages.len() as u64;
        let (plane, described) = match (&imagej, shaped_axes(&shaped, format)) {
            (Some(fields), _) if found.is_empty() => {
                (Plane::Picture, Some(imagej_axes(fields, format, count)))
            }
            (_, Some((plane, axes))) => (plane, Some(axes)),
            (_, None) => (Plane::Unnamed { is_3d_array: false }, None),
        };
        let described_count =
            described.as_ref().map_or(Ok(0), |axes| byte_count(&[lengths(axes), vec![1]].concat(), 1))?;
        ensure!(
            described_count <= count || count == 1,
            "pages are missing or the file is truncated: it has {count} of {described_count}"
        );
        // Arrays that were appended without a description of their own follow each other along a further axis.
        let has_depth = format.size[2] > 1 || plane.has_depth();
        let depth = Axis::new(count, if has_depth { Role::Extra } else { Role::Space(2) });
        let same_pages = |(other, offsets): &&(PageFormat, Vec<u64>)| {
            offsets.len() == pages.len() && other.samples == format.samples
        };
        // ImageJ's description holds for the whole file. Elsewhere a later series may have a voxel size of its own.
        let own =
            (imagej.is_none() && !found.is_empty()).then(|| own_calibration(file, pages[0])).transpose()?;
        found.push(Series {
            name: found.len().to_string(),
            format,
            axes: described.filter(|_| described_count >= count).unwrap_or(vec![depth]),
            pages: located(&pages),
            reduced: reduced.iter().filter(same_pages).map(|(_, offsets)| located(offsets)).collect(),
            plane,
            calibration: own.filter(|own| own.spacing != [None; 3]).unwrap_or_else(|| calibration.clone()),
        });
    }
    Ok(found)
}

fn own_calibration(file: &mut TiffFile, page: u64) -> Result<Calibration> {
    let directory = file.directory(page)?;
    let description = file.description(&directory, 1 << 16)?;
    Calibration::read(file, &directory, &description)
}

/// The axes along which so many `pages` follow each other, fastest first.
fn imagej_axes(fields: &HashMap<&str, &str>, format: PageFormat, pages: u64) -> Vec<Axis> {
    let count = |key: &str| fields.get(key).and_then(|value| value.parse::<u64>().ok()).unwrap_or(1).max(1);
    let (mut channels, mut slices, frames) = (count("channels"), count("slices"), count("frames"));
    if channels.saturating_mul(slices).saturating_mul(frames) == 1 {
        slices = count("images");
    }
    // Bio-Formats counts a pixel's samples as channels.
    if channels == format.samples && slices.saturating_mul(frames) == pages {
        channels = 1;
    }
    let order = fields.get("order").map_or_else(String::new, |order| order.to_ascii_lowercase());
    let mut axes = [('c', channels, Role::Channel), ('z', slices, Role::Space(2)), ('t', frames, Role::Time)];
    if axes.iter().all(|&(letter, ..)| order.contains(letter)) {
        axes.sort_by_key(|&(letter, ..)| order.find(letter));
    }
    axes.map(|(_, length, role)| Axis::new(length, role)).into()
}

/// What a page's axes are, and the axes along which pages follow each other, from tifffile's description of the
/// whole array.
fn shaped_axes(description: &Value, format: PageFormat) -> Option<(Plane, Vec<Axis>)> {
    let shape = sizes(&description["shape"])?;
    let is_usable = |letters: &String| {
        let count = |letter| letters.matches(letter).count();
        letters.len() == shape.len()
            && letters.is_ascii()
            && (count('X'), count('Y')) == (1, 1)
            && count('Z') <= 1
    };
    let letters = description["axes"].as_str().map(str::to_ascii_uppercase).filter(is_usable);
    let letter = |index: usize| letters.as_ref().map_or("", |letters| &letters[index..=index]);
    let role = |letter: &str| if letter == "S" { Role::Channel } else { Role::named(letter) };
    let mut indices = (0..shape.len()).rev().filter(|&index| shape[index] != 1);

    let (mut roles, mut is_colour) = (Vec::new(), false);
    for axis in format.axes() {
        if axis.length == 1 {
            roles.push(Role::Extra);
            continue;
        }
        let letter = letter(indices.next().filter(|&index| shape[index] == axis.length)?);
        is_colour |= axis.role == Role::Channel && (letter == "S" || letter == "C" && !format.planar);
        roles.push(role(letter));
    }
    let axes: Vec<Axis> = indices.map(|index| Axis::new(shape[index], role(letter(index)))).collect();
    // An x or y of length 1 keeps its role, so that no other axis takes it.
    let mut unused = [0, 1]
        .map(Role::Space)
        .into_iter()
        .filter(|role| !roles.contains(role) && axes.iter().all(|axis| axis.role != *role))
        .collect::<Vec<_>>()
        .into_iter();
    roles
        .iter_mut()
        .filter(|role| **role == Role::Extra)
        .for_each(|role| *role = unused.next().unwrap_or(Role::Extra));
    let plane = match letters {
        Some(_) => Plane::Named { roles, is_colour },
        None => Plane::Unnamed { is_3d_array: shape.iter().filter(|&&length| length > 1).count() == 3 },
    };
    Some((plane, axes))
}
