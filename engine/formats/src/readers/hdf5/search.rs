//! Finding the datasets in an HDF5 file.

use std::collections::HashSet;

use hdf5_reader::{Dataset, error::Error, group::Group};

use super::{File, failed, types};
use crate::{
    error::{Result, ensure},
    readers::choose::Candidate,
};

const MAX_GROUPS: usize = 1 << 14;

/// Every dataset in the group `top` or below it, with its path.
pub(super) fn datasets(file: &File, top: &str, warnings: &mut Vec<String>) -> Result<Vec<(String, Dataset)>> {
    let path = if top.is_empty() { String::new() } else { format!("{top}/") };
    let mut pending = vec![(path, file.hdf5.group(top).map_err(failed)?)];
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    while let Some((path, group)) = pending.pop() {
        // Links can lead in circles. A group in another file may share an address, but hardly a name too.
        if !seen.insert((group.address(), group.name().to_owned())) {
            continue;
        }
        ensure!(
            seen.len() <= MAX_GROUPS,
            "it has more than {MAX_GROUPS} groups to search: pick a dataset by its whole path"
        );
        let (groups, datasets) = members(&group, warnings)?;
        found.extend(datasets.into_iter().map(|dataset| (format!("{path}{}", dataset.name()), dataset)));
        pending.extend(groups.into_iter().rev().map(|group| (format!("{path}{}/", group.name()), group)));
    }
    Ok(found)
}

/// The dataset at the path `name` as something to pick, if it holds numbers.
pub(super) fn candidate(name: &str, dataset: &Dataset) -> Option<Candidate<String>> {
    let sample_type = format!("{:?}", types::encoding(dataset.dtype())?.sample_type()).to_lowercase();
    Some(Candidate::array(name.to_owned(), dataset.shape(), &sample_type, name.to_owned()))
}

/// A group's groups and datasets. One that cannot be read does not hide the others.
fn members(group: &Group, warnings: &mut Vec<String>) -> Result<(Vec<Group>, Vec<Dataset>)> {
    let error = match group.members() {
        Ok(members) => return Ok(members),
        Err(error) => error,
    };
    let (groups, datasets) = group.member_names().map_err(|_| failed(error))?;
    let mut skip =
        |name: &String, error: Error| warnings.push(format!("{name:?} is passed over: {}", failed(error)));
    let groups =
        groups.iter().filter_map(|name| group.group(name).map_err(|error| skip(name, error)).ok()).collect();
    let datasets = datasets
        .iter()
        .filter_map(|name| group.dataset(name).map_err(|error| skip(name, error)).ok())
        .collect();
    Ok((groups, datasets))
}
