//! Imaris 5.5 and later.

use std::collections::HashMap;

use hdf5_reader::{Attribute, Datatype, StringSize};
use mixgraph_volume::units::unit_symbol;

use super::{File, asked_parts, coordinates::tidy, file::to_json, number_after};
use crate::{
    ReadOptions,
    array::{Array, Axis, Role},
    error::{Result, ensure, invalid},
    readers::{
        choose,
        frames::{self, picked},
        json::{self, float},
        text::decode,
    },
};

/// What the groups on the way to a volume are called, before their numbers.
const LEVEL: &str = "ResolutionLevel ";
const TIME: &str = "TimePoint ";
const CHANNEL: &str = "Channel ";

pub(super) fn open(file: &File, options: &ReadOptions) -> Result<Option<Array>> {
    // A file's further images are DataSet1, DataSet2, …, each with a DataSetInfo of the same number.
    let is_image = |part: &&str| *part == "DataSet" || number_after("DataSet", part).is_some();
    let is_known = |part: &str| {
        is_image(&part)
            || part == "Data"
            || [LEVEL, TIME, CHANNEL].iter().any(|kind| number_after(kind, part).is_some())
    };
    let image = asked_parts(options).find(is_image).unwrap_or("DataSet").to_owned();
    if !asked_parts(options).all(is_known) || !file.has_group(&format!("{image}/{LEVEL}0")) {
        return Ok(None);
    }
    let info = image.replace("DataSet", "DataSetInfo");
    let choices = |group: &str, kind: &str| {
        let mut numbers = file.numbered_groups(group, kind)?;
        if let Some(asked) = asked_parts(options).find_map(|part| number_after(kind, part)) {
            numbers.retain(|&number| number == asked);
        }
        ensure!(!numbers.is_empty(), "the Imaris group {group:?} has no such {}", kind.trim_end());
        Ok(numbers)
    };
    let levels = choices(&image, LEVEL)?;
    let level = levels[choose::scale(levels.len(), options)?];
    let group = format!("{image}/{LEVEL}{level}");
    let times = choices(&group, TIME)?;
    let channels = choices(&format!("{group}/{TIME}{}", picked(&times, options.time)), CHANNEL)?;
    let name = |channel: &u64| {
        Ok(texts(file, &format!("{info}/{CHANNEL}{channel}"))?.remove("Name").unwrap_or_default())
    };
    let names = channels.iter().map(name).collect::<Result<_>>()?;

    let described = texts(file, &format!("{info}/Image"))?;
    let whole_size = ["X", "Y", "Z"].map(|key| described.get(key).filter(|_| level == 0).cloned());
    let source = file.clone();
    let mut array = frames::join(channels, names, times, options, move |channel, time| {
        volume(&source, &format!("{group}/{TIME}{time}/{CHANNEL}{channel}"), &whole_size)
    })?;
    for (which, axis) in array.axes[..3].iter_mut().enumerate() {
        place(axis, &described, which);
    }
    array.unit =
        unit_symbol(described.get("Unit").filter(|unit| !unit.is_empty()).map_or("um", String::as_str));
    if options.dataset.is_none() && file.has_group("DataSet1") {
        array.warnings.push(format!(
            "reading the first of its images; {} DataSet1 picks the next",
            options.flags().dataset
        ));
    }
    Ok(Some(array))
}

/// The volume in `group`, without the padding that fills its last chunks.
fn volume(file: &File, group: &str, whole_size: &[Option<String>; 3]) -> Result<Array> {
    let (mut array, sizes) = (file.array(&format!("{group}/Data"))?, texts(file, group)?);
    ensure!(
        array.axes.len() == 3,
        "the Imaris data in {group:?} has {} axes in place of 3",
        array.axes.len()
    );
    for (which, axis) in array.axes.iter_mut().enumerate() {
        let key = ["ImageSizeX", "ImageSizeY", "ImageSizeZ"][which];
        let size = sizes.get(key).or(whole_size[which].as_ref()).and_then(|size| size.parse().ok());
        axis.length = size.filter(|size| (1..=axis.length).contains(size)).ok_or_else(|| {
            invalid!(
                "the {key} of the Imaris group {group:?} is missing, or does not fit the {} stored",
                axis.length
            )
        })?;
        axis.role = Role::Space(which);
    }
    Ok(array)
}

/// The extent runs from the outer face of the first voxel to that of the last, at every level.
fn place(axis: &mut Axis, described: &HashMap<String, String>, which: usize) -> Option<()> {
    let end = |key: &str| described.get(&format!("{key}{which}"))?.parse::<f64>().ok();
    let step = tidy((end("ExtMax")? - end("ExtMin")?) / axis.length as f64);
    (axis.spacing, axis.offset) = (Some(step), end("ExtMin")? + step / 2.0);
    Some(())
}

/// A group's attributes as text. Imaris writes each as a list of single bytes; other writers use strings or numbers.
fn texts(file: &File, group: &str) -> Result<HashMap<String, String>> {
    let convert = |attribute: Attribute| {
        let text = match attribute.datatype {
            Datatype::String { size: StringSize::Fixed(_), .. } => decode(&attribute.raw_data),
            _ => {
                let value = to_json(&attribute)?;
                match value[0].is_number() {
                    true => float(&value)?.to_string(),
                    false => value.as_str().map_or_else(|| json::texts(&value).collect(), str::to_owned),
                }
            }
        };
        Some((attribute.name, text.split('\0').next()?.trim().to_owned()))
    };
    Ok(file.raw_attributes(group)?.into_iter().filter_map(convert).collect())
}
