//! The `labels` of nnU-Net's `dataset.json`: from id to name in version 1 and the Medical Segmentation
//! Decathlon, and from name to id, or to a region of several ids, in version 2.

use std::collections::{BTreeMap, HashSet};

use mixgraph_volume::ReadError;

use crate::table::{at_line, grid::Grid, json::Node, number, shown};

/// The bytes of all names, where a region's counts once for each of its ids.
const MAX_NAME_BYTES: usize = 32 << 20;

/// A label is a region of one id.
struct Region {
    line: usize,
    name: String,
    ids: Vec<i128>,
}

fn id(node: Node) -> Result<i128, ReadError> {
    let id = match node.cell()?.as_str() {
        "" => Err("is missing".to_owned()),
        cell => number::parse_integer(cell, '.'),
    };
    id.map_err(|cause| at_line(node.line(), format!("the id {cause}")))
}

fn ids(node: Node) -> Result<Vec<i128>, ReadError> {
    if node.is_list() { node.items()?.into_iter().map(id).collect() } else { Ok(vec![id(node)?]) }
}

pub fn labels(root: Node, warnings: &mut Vec<String>) -> Result<Grid<'static>, ReadError> {
    let members = root.members()?;
    let member = |key: &str| members.iter().rev().find(|(name, _)| name == key).map(|&(_, node)| node);
    let Some(labels) = member("labels") else {
        let cause = "a table in JSON is a list of objects with an `id`, \
                     or has `labels` as nnU-Net's dataset.json has";
        return Err(at_line(root.line(), cause));
    };
    let entries = labels.members()?;
    let mut grid = Grid::headed(labels.line(), ["id", "name"]);
    if entries.iter().all(|(key, value)| number::parse(key.trim(), '.').is_some() && value.is_text()) {
        for (id, name) in entries {
            grid.push(name.line(), vec![id.trim().to_owned().into(), name.cell()?.into()])?;
        }
        return Ok(grid);
    }

    let (mut regions, mut name_bytes) = (Vec::new(), 0usize);
    for (name, value) in entries {
        let region = Region { line: value.line(), name, ids: ids(value)? };
        name_bytes = name_bytes.saturating_add(region.name.len().saturating_mul(region.ids.len()));
        if name_bytes > MAX_NAME_BYTES {
            return Err(at_line(
                region.line,
                format!("the names may have at most {} MiB", MAX_NAME_BYTES >> 20),
            ));
        }
        regions.push(region);
    }
    let named = match regions.iter().find(|region| region.ids.len() > 1) {
        None => regions.iter().filter_map(|label| Some((*label.ids.first()?, label))).collect(),
        Some(region) => {
            let order = member("regions_class_order").filter(|order| order.is_list());
            let rule = match order {
                Some(_) => "the region that `regions_class_order` gives it in predictions",
                None => "the smallest region that holds it",
            };
            let cause = format!(
                "{} is a region of several ids; each id is named after {rule}, and may be only a part of that",
                shown(&region.name)
            );
            warnings.push(at_line(region.line, cause).to_string());
            region_of_each_id(&regions, order, warnings)?
        }
    };
    for (id, region) in named {
        grid.push(region.line, vec![id.to_string().into(), region.name.trim().to_owned().into()])?;
    }
    Ok(grid)
}

fn region_of_each_id<'a>(
    regions: &'a [Region],
    order: Option<Node>,
    warnings: &mut Vec<String>,
) -> Result<Vec<(i128, &'a Region)>, ReadError> {
    let mut largest_first: Vec<&Region> = regions.iter().collect();
    largest_first.sort_by_key(|region| std::cmp::Reverse(region.ids.len()));
    let mut named = BTreeMap::new();
    for region in largest_first {
        named.extend(region.ids.iter().map(|&id| (id, region)));
    }
    if let Some(order) = order {
        let is_predicted = |region: &&Region| region.name != "ignore" && region.ids.iter().any(|&id| id != 0);
        let predicted: Vec<&Region> = regions.iter().filter(is_predicted).collect();
        let painted = ids(order)?;
        if painted.len() != predicted.len() || painted.iter().collect::<HashSet<_>>().len() < painted.len() {
            let cause = format!(
                "`regions_class_order` needs a different id for each of the {} regions",
                predicted.len()
            );
            return Err(at_line(order.line(), cause));
        }
        let mut first_conflict = None;
        for (id, region) in painted.into_iter().zip(predicted) {
            let in_training = named.insert(id, region).filter(|other| other.name != region.name);
            first_conflict = first_conflict.or(in_training.map(|other| (id, region, other)));
        }
        if let Some((id, region, other)) = first_conflict {
            let [region, other] = [region, other].map(|region| shown(&region.name));
            let cause = format!(
                "id {id} is {region} in predictions but {other} in the training labels, \
                 so the names suit only predictions"
            );
            warnings.push(at_line(order.line(), cause).to_string());
        }
    }
    Ok(named.into_iter().collect())
}
