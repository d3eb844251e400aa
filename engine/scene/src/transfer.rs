//! Evaluating rules into one colour per segment.

use std::collections::BTreeMap;

use mixgraph_graph::{Measure, Segmentation};
use mixgraph_volume::SegmentId;
use rayon::prelude::*;

use crate::{
    Catalog, Color, Coloring, Condition, Mapping, Opacity, Rule, Scene, SceneError, catalog::Texts,
    default_color::DefaultColors,
};

/// The least work that is worth handing to another thread.
const BATCH: usize = 1 << 14;

/// The entries in a colour map's lookup table.
const MAP_STEPS: usize = 256;

/// One scene's rules over one graph's segments.
pub(crate) struct Transfer<'a> {
    pub scene: &'a Scene,
    pub graph: &'a dyn Segmentation,
    pub catalog: &'a Catalog,
}

impl Transfer<'_> {
    /// Also returns the numbers, from 1, of the rules that select nothing.
    pub fn colors(&self) -> Result<(Vec<Color>, Vec<usize>), SceneError> {
        let defaults = self.catalog.default_colors(self.graph.segments(), self.scene.background);
        let mut colors: Vec<Color> = (&self.catalog.colors, &self.catalog.alphas, &*defaults)
            .into_par_iter()
            .with_min_len(BATCH)
            .map(|(given, &alpha, &default)| Color { srgb: given.unwrap_or(default), alpha })
            .collect();
        // Id 0 goes through the rules as if it were shown, and is hidden afterwards if none selects it.
        let mut hidden_zero = self.zero().filter(|_| !self.scene.show_zero);
        if let Some(zero) = self.zero().filter(|&zero| colors[zero as usize].alpha == 0.0) {
            colors[zero as usize].alpha = 1.0;
        }

        // Each rule of distinct colours goes on where the last one stopped.
        let (mut idle, mut distinct_taken) = (Vec::new(), 0);
        for (number, rule) in (1..).zip(&self.scene.rules).filter(|(_, rule)| rule.enabled) {
            let in_rule = |cause| SceneError::in_rule(number, cause);
            let selected = self.selected(rule).map_err(in_rule)?;
            if let Some(opacity) = &rule.opacity {
                self.opacity(opacity, &selected, &mut colors).map_err(in_rule)?;
            }
            if let Some(coloring) = &rule.color {
                self.color(coloring, &selected, &defaults, &mut distinct_taken, &mut colors)
                    .map_err(in_rule)?;
            }
            match rule.glass {
                Some(true) => update(&mut colors, &selected, |_, color| {
                    *color = if color.alpha > 0.0 { Color::glass(color.srgb) } else { *color }
                }),
                Some(false) => update(&mut colors, &selected, |_, color| {
                    *color = if color.is_glass() { Color::opaque(color.srgb) } else { *color }
                }),
                None => {}
            }
            hidden_zero = hidden_zero.filter(|zero| selected.binary_search(zero).is_err());
            idle.extend(selected.is_empty().then_some(number));
        }
        if let Some(zero) = hidden_zero {
            colors[zero as usize].alpha = 0.0;
        }
        Ok((colors, idle))
    }

    /// Ascending indices. A rule that lists ids or names costs only as much as it lists.
    pub fn selected(&self, rule: &Rule) -> Result<Vec<u32>, SceneError> {
        rule.validate().map_err(SceneError::Invalid)?;
        let ids = self.graph.segments();
        let everything = 0..ids.len() as u32;
        let (mut lists, mut ranges) = (Vec::new(), Vec::new());
        if let Some(listed) = &rule.ids {
            let mut spans: Vec<(usize, usize)> = listed
                .iter()
                .map(|range| {
                    (
                        ids.partition_point(|id| id < range.start()),
                        ids.partition_point(|id| id <= range.end()),
                    )
                })
                .collect();
            spans.sort_unstable();
            let (mut list, mut covered) = (Vec::new(), 0);
            for (start, end) in spans {
                list.extend(start.max(covered) as u32..end as u32);
                covered = covered.max(end);
            }
            lists.push(list);
        }
        if !rule.names.is_empty() {
            lists.push(self.matching((None, self.catalog.names()), &rule.names));
        }
        if !rule.within.is_empty() {
            lists.push(self.catalog.hierarchy()?.within(&rule.within)?);
        }
        for (property, condition) in &rule.conditions {
            match condition {
                Condition::Within(range) => {
                    ranges.push((self.catalog.numbers(self.graph, property)?, *range.start(), *range.end()))
                }
                Condition::Matches(patterns) => {
                    lists.push(self.matching(self.catalog.required_texts(property)?, patterns));
                }
            }
        }

        let first = lists.pop();
        let passes = |index: u32| {
            let within = |all: bool, &(values, min, max): &(&[f64], f64, f64)| {
                all & (values[index as usize] >= min) & (values[index as usize] <= max)
            };
            ranges.iter().fold(true, within) && lists.iter().all(|list| list.binary_search(&index).is_ok())
        };
        let mut selected = first.unwrap_or_else(|| everything.clone().collect());
        // Without a branch per segment, which a brushed range would mispredict half of the time.
        let mut kept = 0;
        for position in 0..selected.len() {
            let index = selected[position];
            selected[kept] = index;
            kept += usize::from(passes(index));
        }
        selected.truncate(kept);
        if rule.invert {
            let mut passed = selected.into_iter().peekable();
            selected = everything.filter(|index| passed.next_if_eq(index).is_none()).collect();
        }
        let lists_zero = !rule.invert && rule.ids.iter().flatten().any(|range| range.contains(&SegmentId(0)));
        if let Some(Ok(position)) = self
            .zero()
            .filter(|_| !lists_zero && !self.scene.show_zero)
            .map(|zero| selected.binary_search(&zero))
        {
            selected.remove(position);
        }
        Ok(selected)
    }

    fn zero(&self) -> Option<u32> {
        self.graph.segments().binary_search(&SegmentId(0)).ok().map(|index| index as u32)
    }

    fn matching(&self, column: Texts<'_>, patterns: &[String]) -> Vec<u32> {
        let mut found = Vec::new();
        patterns.iter().for_each(|pattern| found.extend_from_slice(&self.catalog.matching(column, pattern)));
        found.sort();
        found.dedup();
        found
    }

    fn color(
        &self,
        coloring: &Coloring,
        selected: &[u32],
        defaults: &[[u8; 3]],
        distinct_taken: &mut usize,
        colors: &mut [Color],
    ) -> Result<(), SceneError> {
        match coloring {
            Coloring::Fixed(srgb) => update(colors, selected, |_, color| color.srgb = *srgb),
            Coloring::ById => update(colors, selected, |index, color| color.srgb = defaults[index]),
            Coloring::ByDirection => {
                let component = |measure: Measure| self.catalog.numbers(self.graph, measure.name());
                let axis =
                    [component(Measure::AxisX)?, component(Measure::AxisY)?, component(Measure::AxisZ)?];
                update(colors, selected, |index, color| {
                    color.srgb = direction_color(axis.map(|along| along[index]))
                });
            }
            Coloring::Distinct => {
                let mut palette = DefaultColors::new(self.scene.background).distinct().skip(*distinct_taken);
                for &index in selected {
                    let color = &mut colors[index as usize];
                    if color.alpha > 0.0 {
                        color.srgb = palette.next().unwrap_or(color.srgb);
                        *distinct_taken += 1;
                    }
                }
            }
            Coloring::Mapped(mapping) => match self.catalog.texts(&mapping.by)? {
                Some((_, texts)) => {
                    let mut kinds: BTreeMap<&str, [u8; 3]> = BTreeMap::new();
                    for text in texts.iter().filter(|text| !text.is_empty()) {
                        kinds.entry(text).or_default();
                    }
                    let palette = DefaultColors::new(self.scene.background);
                    (1..)
                        .zip(kinds.values_mut())
                        .for_each(|(rank, srgb)| *srgb = palette.srgb(SegmentId(rank)));
                    update(colors, selected, |index, color| {
                        color.srgb = *kinds.get(texts[index].as_str()).unwrap_or(&color.srgb)
                    });
                }
                None => {
                    map_numbers(mapping, self.catalog.numbers(self.graph, &mapping.by)?, selected, colors)
                }
            },
        }
        Ok(())
    }

    fn opacity(&self, opacity: &Opacity, selected: &[u32], colors: &mut [Color]) -> Result<(), SceneError> {
        match opacity {
            Opacity::Fixed(alpha) => update(colors, selected, |_, color| color.alpha = *alpha),
            Opacity::Ramp { by, points } => {
                let values = self.catalog.numbers(self.graph, by)?;
                update(colors, selected, |index, color| {
                    let value = values[index];
                    let above = points.partition_point(|&(at, _)| at <= value);
                    let ((from, low), (to, high)) =
                        (points[above.saturating_sub(1)], points[above.min(points.len() - 1)]);
                    if !value.is_nan() {
                        color.alpha = if from < to {
                            low + (high - low) * ((value - from) / (to - from)) as f32
                        } else {
                            low
                        };
                    }
                });
            }
        }
        Ok(())
    }
}

/// The colour of a unit vector. It is lifted off black, since lighting would leave little of a pure blue.
pub(crate) fn direction_color(direction: [f64; 3]) -> [u8; 3] {
    direction.map(|along| (56.5 + 184.0 * along.abs()) as u8)
}

/// The values at the start and the end of a map.
pub(crate) fn mapped_range(mapping: &Mapping, values: &[f64], selected: &[u32]) -> [f64; 2] {
    mapping.range.unwrap_or_else(|| {
        let usable =
            selected.iter().map(|&index| values[index as usize]).filter(|&value| !mapping.log || value > 0.0);
        usable.fold([f64::MAX, f64::MIN], |[min, max], value| [min.min(value), max.max(value)])
    })
}

fn map_numbers(mapping: &Mapping, values: &[f64], selected: &[u32], colors: &mut [Color]) {
    let [start, end] = mapped_range(mapping, values, selected);
    let scaled = |value: f64| if mapping.log { value.max(f64::MIN_POSITIVE).ln() } else { value };
    let (origin, span) = (scaled(start), scaled(end) - scaled(start));
    let last = (MAP_STEPS - 1) as f64;
    let table: [[u8; 3]; MAP_STEPS] = std::array::from_fn(|step| mapping.map.srgb(step as f64 / last));
    update(colors, selected, |index, color| {
        let position = if span == 0.0 { 0.5 } else { (scaled(values[index]) - origin) / span };
        if !values[index].is_nan() {
            color.srgb = table[((position * last + 0.5) as usize).min(MAP_STEPS - 1)];
        }
    });
}

/// Changes the colours at the ascending indices `selected`, in parallel if they are many.
fn update(colors: &mut [Color], selected: &[u32], change: impl Fn(usize, &mut Color) + Sync) {
    let change_from = |first: usize, colors: &mut [Color], selected: &[u32]| {
        selected.iter().for_each(|&index| change(index as usize, &mut colors[index as usize - first]));
    };
    if selected.len() < BATCH {
        return change_from(0, colors, selected);
    }
    colors.par_chunks_mut(BATCH).enumerate().for_each(|(batch, colors)| {
        let position = |batch: usize| selected.partition_point(|&index| (index as usize) < batch * BATCH);
        change_from(batch * BATCH, colors, &selected[position(batch)..position(batch + 1)]);
    });
}
