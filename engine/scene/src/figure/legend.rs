//! What a legend says, which follows from the rule that gave each visible segment its colour.

use std::collections::HashMap;

use glam::DVec3;
use mixgraph_graph::{Measure, VoxelBox};
use mixgraph_volume::{Progress, units::ShownUnit};

use crate::{
    Catalog, Color, ColorMap, Coloring, Condition, Mapping, Rule, SceneError,
    transfer::{Transfer, mapped_range},
};

/// The longest list.
const MOST_ENTRIES: usize = 20;
/// Up to this many entries of glass and haze follow the solid ones. More are mere surroundings.
const MOST_CONTEXT: usize = 3;
/// A box with a larger face than this takes too long to count, so the whole volume's counts stand in.
const MOST_COUNTED_FACE: f64 = (1 << 26) as f64;

/// What explains a picture's colours.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Legend {
    /// From the top.
    pub parts: Vec<Part>,
}

/// What explains one kind of colouring.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Part {
    /// A colour bar. `range` is in the unit that the title names.
    Scale { title: String, map: ColorMap, range: [f64; 2], log: bool },
    /// The key of [`Coloring::ByDirection`].
    Directions,
    /// The first entries of a list, and how many more it has. The title may be empty.
    List { title: String, entries: Vec<Entry>, more: usize },
}

/// A colour and what it stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Entry {
    pub label: String,
    pub srgb: [u8; 3],
    /// Whether it is glass or haze beside solid segments.
    pub is_context: bool,
}

/// What an entry is called. The words for an id are made only for those that are listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Label<'a> {
    Text(&'a str),
    Segment(u32),
}

/// The voxels of each entry, by whether it is context, its label and its colour.
#[derive(Default)]
struct Tally<'a>(HashMap<(bool, Label<'a>, [u8; 3]), f64>);

impl Legend {
    /// The legend of the segments that show in `bounds`, a box in voxel space.
    pub(crate) fn new(
        transfer: &Transfer<'_>,
        colors: &[Color],
        bounds: [DVec3; 2],
        progress: &Progress,
    ) -> Result<Self, SceneError> {
        let Transfer { scene, catalog, graph } = *transfer;
        // A segment's voxels become 0 once something explains it.
        let mut voxels = visible_voxels(transfer, colors, bounds, progress)?;
        let has_solid = colors.iter().zip(&voxels).any(|(color, &voxels)| voxels > 0.0 && color.is_solid());
        let is_context = |index: usize| has_solid && !colors[index].is_solid();
        let key = |label, index: usize| (is_context(index), label, colors[index].srgb);
        let own_label = |index: usize| match catalog.names()[index].trim() {
            "" => Label::Segment(index as u32),
            name => Label::Text(name),
        };

        let groups: Vec<Option<String>> = scene.rules.iter().map(|rule| group_title(rule, catalog)).collect();
        let (mut parts, mut names) = (Vec::new(), Tally::default());
        for (rule, group) in scene.rules.iter().zip(&groups).rev().filter(|(rule, _)| rule.enabled) {
            let Some(coloring) = &rule.color else { continue };
            let selected = transfer.selected(rule)?;
            let mut take = |has_value: &dyn Fn(usize) -> bool| -> Vec<(usize, f64)> {
                let indices = selected.iter().map(|&index| index as usize).filter(|&index| has_value(index));
                indices
                    .map(|index| (index, std::mem::take(&mut voxels[index])))
                    .filter(|own| own.1 > 0.0)
                    .collect()
            };
            let is_subject =
                |members: Vec<(usize, f64)>| members.iter().any(|&(index, _)| !is_context(index));
            let part = match coloring {
                Coloring::ByDirection => is_subject(take(&|_| true)).then_some(Part::Directions),
                Coloring::Mapped(mapping) => match catalog.texts(&mapping.by)? {
                    Some((Some(column), texts)) => {
                        let mut kinds = Tally::default();
                        for (index, voxels) in take(&|index| !texts[index].is_empty()) {
                            kinds.add(key(Label::Text(&texts[index]), index), voxels);
                        }
                        kinds.0.retain(|(is_context, ..), _| !is_context);
                        kinds.list(&catalog.columns()[column].title, transfer)
                    }
                    Some((None, texts)) => {
                        let members = take(&|index| !texts[index].is_empty());
                        members
                            .into_iter()
                            .for_each(|(index, voxels)| names.add(key(own_label(index), index), voxels));
                        None
                    }
                    None => {
                        let values = catalog.numbers(graph, &mapping.by)?;
                        is_subject(take(&|index| !values[index].is_nan()))
                            .then(|| scale(mapping, mapped_range(mapping, values, &selected), transfer))
                            .flatten()
                    }
                },
                _ => {
                    let members = take(&|_| true);
                    let group =
                        group.as_deref().filter(|_| members.len() > 1 || !rule.title.trim().is_empty());
                    for (index, voxels) in members {
                        names.add(key(group.map_or_else(|| own_label(index), Label::Text), index), voxels);
                    }
                    None
                }
            };
            if let Some(part) = part.filter(|part| !parts.contains(part)) {
                parts.insert(0, part);
            }
        }
        for (index, &voxels) in voxels.iter().enumerate().filter(|(_, voxels)| **voxels > 0.0) {
            names.add(key(own_label(index), index), voxels);
        }
        if names.0.keys().filter(|(is_context, ..)| *is_context).count() > MOST_CONTEXT {
            names.0.retain(|(is_context, ..), _| !is_context);
        }
        parts.extend(names.list("", transfer));
        Ok(Self { parts })
    }
}

impl<'a> Tally<'a> {
    fn add(&mut self, key: (bool, Label<'a>, [u8; 3]), voxels: f64) {
        *self.0.entry(key).or_default() += voxels;
    }

    /// The largest come first, and context last.
    fn list(self, title: &str, transfer: &Transfer<'_>) -> Option<Part> {
        let mut all: Vec<_> = self.0.into_iter().collect();
        all.sort_unstable_by(|(first, own), (second, other)| {
            first.0.cmp(&second.0).then(other.total_cmp(own)).then(first.cmp(second))
        });
        let entry = |&((is_context, label, srgb), _): &((bool, Label<'_>, [u8; 3]), f64)| {
            let label = match label {
                Label::Text(text) => text.into(),
                Label::Segment(index) => format!("id {}", transfer.graph.segments()[index as usize]),
            };
            Entry { label, srgb, is_context }
        };
        let entries: Vec<Entry> = all.iter().take(MOST_ENTRIES).map(entry).collect();
        (!all.is_empty()).then(|| Part::List {
            title: title.into(),
            more: all.len() - entries.len(),
            entries,
        })
    }
}

/// Each segment's voxels within `bounds`, or 0 if it is hidden.
fn visible_voxels(
    transfer: &Transfer<'_>,
    colors: &[Color],
    [low, high]: [DVec3; 2],
    progress: &Progress,
) -> Result<Vec<f64>, SceneError> {
    let (whole, edges) = (VoxelBox::whole(transfer.graph.geometry().size), high - low);
    let counted = VoxelBox::new(low.floor().as_i64vec3().into(), high.ceil().as_i64vec3().into()).ok();
    let counted = counted.filter(|_| edges.element_product() / edges.min_element() <= MOST_COUNTED_FACE);
    let histogram = transfer.graph.query(counted.unwrap_or(whole).into(), progress);
    let mut voxels = vec![0.0; colors.len()];
    for count in histogram.map_err(|error| SceneError::Invalid(error.to_string()))?.counts {
        let index = count.source.0 as usize;
        voxels[index] = if colors[index].alpha > 0.0 { count.voxels } else { 0.0 };
    }
    Ok(voxels)
}

/// What the segments are called together, if `rule` gives them one colour: its title, or else what it selects by.
fn group_title(rule: &Rule, catalog: &Catalog) -> Option<String> {
    let Some(Coloring::Fixed(_)) = rule.color else { return None };
    if !rule.title.trim().is_empty() {
        return Some(rule.title.trim().into());
    }
    let words = |patterns: &[String]| {
        patterns.iter().map(|pattern| pattern.trim_matches(['*', ' ', '_'])).collect::<Vec<_>>().join(", ")
    };
    let conditions = rule.conditions.iter().map(|(property, condition)| match condition {
        Condition::Matches(patterns) => words(patterns),
        Condition::Within(range) => match (property.replace('_', " "), *range.start(), *range.end()) {
            (name, f64::NEG_INFINITY, f64::INFINITY) => name,
            (name, f64::NEG_INFINITY, most) => format!("{name} ≤ {most}"),
            (name, least, f64::INFINITY) => format!("{name} ≥ {least}"),
            (name, least, most) if least == most => format!("{name} = {least}"),
            (name, least, most) => format!("{name} {least} to {most}"),
        },
    });
    let regions = rule
        .within
        .iter()
        .map(|region| catalog.hierarchy().map_or_else(|_| region.to_string(), |all| all.title_of(region)));
    let tests: Vec<String> =
        regions.chain([words(&rule.names)]).chain(conditions).filter(|test| !test.is_empty()).collect();
    match (rule.invert, &rule.ids) {
        (false, Some(_)) => None,
        (false, None) if !tests.is_empty() => Some(tests.join(", ")),
        (false, None) if !rule.names.is_empty() => Some("named segments".into()),
        _ => Some("other segments".into()),
    }
}

/// The colour bar of a mapping, or `None` if no value can be mapped.
fn scale(mapping: &Mapping, range: [f64; 2], transfer: &Transfer<'_>) -> Option<Part> {
    let (name, dimension) = match mapping.by.parse::<Measure>() {
        Ok(measure) => (measure.name().replace('_', " "), measure.dimension()),
        Err(_) if transfer.catalog.is_intensity(&mapping.by) => (mapping.by.replace('_', " "), 0),
        Err(_) => (transfer.catalog.column_title(&mapping.by)?.into(), 0),
    };
    let own_unit = transfer.scene.unit_of(transfer.graph.geometry());
    let mut unit = ShownUnit::fitting(range[0].abs().max(range[1].abs()), own_unit, dimension);
    if matches!(mapping.by.parse(), Ok(Measure::Azimuth | Measure::Inclination)) {
        unit.symbol = "°".into();
    }
    (range[1] - range[0]).is_finite().then(|| Part::Scale {
        title: unit.title(&name),
        map: mapping.map.clone(),
        range: range.map(|end| end * unit.factor),
        log: mapping.log,
    })
}
