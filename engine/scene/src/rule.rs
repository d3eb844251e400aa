//! The rules of a transfer function.

use std::ops::RangeInclusive;

use mixgraph_volume::SegmentId;

use crate::{ColorMap, RegionName};

/// Selects segments, and sets their colour, their opacity or both. Later rules override earlier ones.
///
/// A segment is selected if it passes `ids`, `names`, `within` and all `conditions`. Id 0 is left out unless
/// `ids` lists it or the scene shows it. A *property* is a measure's name, `name`, a table's column, or
/// `table.COLUMN` for a column that has a measure's name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// What the user calls it. A legend lists the segments that it gives one colour under this title.
    pub title: String,
    /// Whether it takes effect.
    pub enabled: bool,
    /// If set, the id must lie in one of these.
    pub ids: Option<Vec<RangeInclusive<SegmentId>>>,
    /// If not empty, the whole name must match one of these in any letter case, with `*` for any text and `?`
    /// for one character.
    pub names: Vec<String>,
    /// If not empty, it must be one of these regions of the tables' [hierarchy](crate::Hierarchy), or lie beneath one.
    pub within: Vec<RegionName>,
    /// Tests of properties, each under its property's name.
    pub conditions: Vec<(String, Condition)>,
    /// Selects all other segments instead.
    pub invert: bool,
    /// The colour to set.
    pub color: Option<Coloring>,
    /// The opacity to set. Segments that were glass are so no longer.
    pub opacity: Option<Opacity>,
    /// Turns the segments that are not hidden into [glass](crate::Color::glass), or makes those of glass opaque.
    pub glass: Option<bool>,
}

impl Default for Rule {
    /// Selects every segment and changes nothing.
    fn default() -> Self {
        Self {
            title: String::new(),
            enabled: true,
            ids: None,
            names: Vec::new(),
            within: Vec::new(),
            conditions: Vec::new(),
            invert: false,
            color: None,
            opacity: None,
            glass: None,
        }
    }
}

/// A test of one property, which a segment without a value fails.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Condition {
    /// The number lies in this range, whose ends may be infinite.
    Within(RangeInclusive<f64>),
    /// The text matches one of these patterns, as [`Rule::names`] do.
    Matches(Vec<String>),
}

/// How a rule colours.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Coloring {
    /// One sRGB colour.
    Fixed([u8; 3]),
    /// Each segment's default colour, whatever tables say.
    ById,
    /// The longest axis's x, y and z as red, green and blue.
    ByDirection,
    /// Colours that are easy to tell apart, by ascending id. Segments that are hidden at this point keep theirs.
    Distinct,
    /// A colour map over a property.
    Mapped(Mapping),
}

/// A colour map over a property. A property that is text gets one default colour per distinct text instead, and
/// a segment without a value keeps its colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mapping {
    /// The property.
    pub by: String,
    /// The colours.
    pub map: ColorMap,
    /// The values at the map's start and end, in either order. By default the selected segments' least and greatest.
    pub range: Option<[f64; 2]>,
    /// Whether equal ratios are equally far apart. Values that are not positive count as the least.
    pub log: bool,
}

impl Mapping {
    /// The default map over the whole range of `property`.
    pub fn new(property: impl Into<String>) -> Self {
        Self { by: property.into(), map: ColorMap::default(), range: None, log: false }
    }
}

/// How a rule sets opacity per shortest voxel edge.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Opacity {
    /// From 0, which hides, to 1.
    Fixed(f32),
    /// Straight lines through points, and level beyond them. A segment without a value keeps its opacity.
    Ramp {
        /// The property.
        by: String,
        /// Values in ascending order, each with its opacity; at least two.
        points: Vec<(f64, f32)>,
    },
}

impl Rule {
    /// The ids that a text such as `7` or `10..20` stands for.
    #[doc(hidden)]
    pub fn id_range(text: &str) -> Option<RangeInclusive<SegmentId>> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        Some(first.trim().parse().ok()?..=last.trim().parse().ok()?)
    }

    /// Whether it selects every segment, unless it is inverted.
    #[doc(hidden)]
    pub fn is_for_all(&self) -> bool {
        self.ids.is_none() && self.names.is_empty() && self.within.is_empty() && self.conditions.is_empty()
    }

    /// The properties that it selects by or maps.
    #[doc(hidden)]
    pub fn properties(&self) -> impl Iterator<Item = &str> {
        let color = if let Some(Coloring::Mapped(mapping)) = &self.color { Some(&mapping.by) } else { None };
        let opacity = if let Some(Opacity::Ramp { by, .. }) = &self.opacity { Some(by) } else { None };
        self.conditions.iter().map(|(property, _)| property).chain(color).chain(opacity).map(String::as_str)
    }

    /// Refuses values that mean nothing in any volume.
    pub(crate) fn validate(&self) -> Result<(), String> {
        if let Some(range) = self.ids.iter().flatten().find(|range| range.is_empty()) {
            return Err(format!("the ids {}..{} are reversed", range.start(), range.end()));
        }
        for (index, (property, condition)) in self.conditions.iter().enumerate() {
            if self.conditions[..index].iter().any(|(earlier, _)| earlier == property) {
                return Err(format!("`{property}` has two conditions"));
            }
            if matches!(condition, Condition::Within(range) if range.is_empty()) {
                return Err(format!("the least `{property}` is above the greatest"));
            }
        }
        if let Some(Coloring::Mapped(Mapping { range: Some([start, end]), log, .. })) = &self.color {
            if !(end - start).is_finite() || start == end {
                return Err("the colour's `range` must be two different, finite numbers".into());
            }
            if *log && start.min(*end) <= 0.0 {
                return Err("the colour's `range` must be positive with `log`".into());
            }
        }
        let is_opacity = |opacity: &f32| (0.0..=1.0).contains(opacity);
        match &self.opacity {
            Some(Opacity::Fixed(opacity)) if !is_opacity(opacity) => Err(format!("the opacity {opacity} is not from 0 to 1")),
            Some(Opacity::Ramp { points, .. })
                if points.len() < 2
                    || !points.iter().all(|(value, opacity)| value.is_finite() && is_opacity(opacity))
                    || !points.is_sorted_by_key(|&(value, _)| value) =>
            {
                Err("the opacity's `points` must be two or more [value, opacity], by ascending value and with \
                     opacities from 0 to 1"
                    .into())
            }
            _ => Ok(()),
        }
    }
}
