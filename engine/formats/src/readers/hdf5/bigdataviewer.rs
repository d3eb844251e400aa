//! The HDF5 files of BigDataViewer, which hold a volume at `tTTTTT/sSS/LEVEL/cells`.

use std::path::Path;

use mixgraph_volume::SampleType;

use super::{File, asked_parts, file::text, number_after};
use crate::{
    ReadOptions,
    array::Array,
    error::{Result, ensure},
    readers::{
        bigdataviewer::{Description, join_views},
        choose,
        frames::picked,
    },
};

/// Whether `part` can be one of a volume's path.
fn is_known(part: &str) -> bool {
    part == "cells" || ["t", "s", ""].iter().any(|kind| number_after(kind, part).is_some())
}

pub(super) fn open(file: &File, options: &ReadOptions) -> Result<Option<Array>> {
    if !asked_parts(options).all(is_known) || stored_setups(file).is_empty() {
        return Ok(None);
    }
    let description = Description::beside(&file.path);
    let mut array = read(file, description.as_ref().ok(), options)?;
    array.warnings.extend(description.err().map(|error| error.to_string()));
    Ok(Some(array))
}

/// The setups of a BigDataViewer file, or none for any other. A partition may lack their lists of resolutions.
fn stored_setups(file: &File) -> Vec<u64> {
    let numbers = |group: &str, kind: &str| file.numbered_groups(group, kind).unwrap_or_default();
    let Some(time) = numbers("", "t").first().map(|time| format!("t{time:05}")) else { return Vec::new() };
    let mut setups = [numbers("", "s"), numbers(&time, "s")].concat();
    setups.sort_unstable();
    setups.dedup();
    setups.retain(|setup| {
        file.has_dataset(&format!("s{setup:02}/resolutions"))
            || file.has_dataset(&format!("{time}/s{setup:02}/0/cells"))
    });
    setups
}

/// Opens the HDF5 file that an XML file names.
pub(in crate::readers) fn open_described(
    path: &Path,
    description: &Description,
    options: &ReadOptions,
) -> Result<Array> {
    read(&File::open(path)?, Some(description), options)
}

fn read(file: &File, description: Option<&Description>, options: &ReadOptions) -> Result<Array> {
    let asked = |kind: &str| asked_parts(options).find_map(|part| number_after(kind, part));
    ensure!(
        asked_parts(options).all(is_known),
        "{} is no path such as t00000/s00/0/cells: pick a setup with {} N",
        options.flags().dataset,
        options.flags().channel
    );
    let choices = |mut numbers: Vec<u64>, kind: &str, what: &str| {
        numbers.retain(|&number| asked(kind).is_none_or(|asked| asked == number));
        ensure!(!numbers.is_empty(), "the BigDataViewer file has no such {what}");
        Ok(numbers)
    };
    let setups = match description.filter(|_| asked("s").is_none()) {
        Some(description) => description.setup_ids(),
        None => stored_setups(file),
    };
    let setups = choices(setups, "s", "setup")?;
    let times = choices(file.numbered_groups("", "t")?, "t", "time point")?;
    let resolutions = format!("s{:02}/resolutions", picked(&setups, options.channel));
    let factors = if file.has_dataset(&resolutions) { file.numbers(&resolutions)? } else { vec![1.0; 3] };
    let factors = factors.as_chunks().0;
    let levels = choices((0..factors.len() as u64).collect(), "", "resolution")?;
    let level = levels[choose::scale(levels.len(), options)?];
    let file = file.clone();
    join_views(description, setups, times, factors[level as usize], options, move |setup, time| {
        view(&file, setup, time, level)
    })
}

fn view(file: &File, setup: u64, time: u64, level: u64) -> Result<Array> {
    let name = format!("t{time:05}/s{setup:02}/{level}/cells");
    ensure!(
        file.has_dataset(&name),
        "{name} is missing or damaged, or lies in a partition file that is not beside this one"
    );
    let mut array = file.array(&name)?;
    // Java has no unsigned types, so 16 bits are stored as signed. They are so only where the setup says it.
    if array.encoding.stored == SampleType::I16
        && text(&file.attributes(&format!("s{setup:02}"))?["dataType"]) != "int16"
    {
        array.encoding.stored = SampleType::U16;
        let warning = "its ids from 32768 up are unsigned, as in BigDataViewer; other programs may show them as negative";
        return Ok(super::recode::watch(array, warning.into(), |bits| (bits >= 1 << 15).then_some(bits)));
    }
    Ok(array)
}
