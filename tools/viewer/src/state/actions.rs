//! What can be done to segments. Each action becomes an ordinary rule, so a saved scene holds it.

use std::ops::RangeInclusive;

use mixgraph_scene::{Coloring, Condition, Opacity, RegionName, Rule};
use mixgraph_volume::SegmentId;

use super::document::Document;

const HIDDEN: &str = "Hidden";
const SHOWN: &str = "Shown";
const ISOLATED: &str = "Isolated";
const GHOSTED: &str = "Rest ghosted";
const BRUSH_COLORS: [[u8; 3]; 5] =
    [[230, 159, 0], [86, 180, 233], [0, 158, 115], [204, 121, 167], [240, 228, 66]];

/// What a brush does with the segments in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Effect {
    #[default]
    Isolate,
    Ghost,
    Color,
    Hide,
}

fn rule(title: &str, change: impl FnOnce(&mut Rule)) -> Rule {
    let mut rule = Rule::default();
    rule.title = title.into();
    change(&mut rule);
    rule
}

/// Sorts `ranges`, and joins those that touch.
fn joined(mut ranges: Vec<RangeInclusive<SegmentId>>) -> Vec<RangeInclusive<SegmentId>> {
    ranges.sort_by_key(|range| *range.start());
    ranges.dedup_by(|next, last| {
        let touches = next.start().0 <= last.end().0 + 1;
        if touches {
            *last = *last.start()..=*last.end().max(next.end());
        }
        touches
    });
    ranges
}

/// Appends `new`, or adds its ids to the last rule if that does the same.
fn append(rules: &mut Vec<Rule>, mut new: Rule) {
    let ids = new.ids.take().unwrap_or_default();
    let does_the_same = |last: &mut Rule| {
        let listed = last.ids.take();
        let is_same = listed.is_some() && *last == new;
        last.ids = listed;
        is_same
    };
    let earlier = rules.pop_if(does_the_same).and_then(|last| last.ids).unwrap_or_default();
    new.ids = Some(joined([earlier, ids].concat()));
    rules.push(new);
}

impl Document {
    fn ids_of(&self, indices: &[u32]) -> Option<Vec<RangeInclusive<SegmentId>>> {
        let ids = indices.iter().map(|&index| self.id_of(index));
        Some(joined(ids.map(|id| id..=id).collect()))
    }

    fn opacity_rule(&self, title: &str, indices: &[u32], opacity: f32) -> Rule {
        rule(title, |rule| (rule.ids, rule.opacity) = (self.ids_of(indices), Some(Opacity::Fixed(opacity))))
    }

    pub fn toggle_selected(&mut self, index: u32) {
        let mut selection: Vec<u32> =
            self.selection().iter().copied().filter(|&other| other != index).collect();
        selection.extend((!self.is_selected(index)).then_some(index));
        self.select(selection);
    }

    pub fn set_visible(&mut self, indices: &[u32], visible: bool) {
        if !indices.is_empty() {
            let (action, title) = if visible { ("show", SHOWN) } else { ("hide", HIDDEN) };
            let new = self.opacity_rule(title, indices, visible.into());
            self.edit(action, |scene| append(&mut scene.rules, new));
        }
    }

    /// Hides the selection, or shows it if all of it is hidden.
    pub fn toggle_hidden(&mut self) {
        let selection = self.selection().clone();
        self.set_visible(
            &selection,
            selection.iter().all(|&index| self.colors()[index as usize].alpha == 0.0),
        );
    }

    /// Hides all but the selection, or with `ghost` turns it into glass. What was hidden stays so.
    pub fn isolate(&mut self, ghost: bool) {
        let selection = self.selection().clone();
        if selection.is_empty() {
            return;
        }
        let (action, title, effect) =
            if ghost { ("ghost", GHOSTED, Effect::Ghost) } else { ("isolate", ISOLATED, Effect::Isolate) };
        let mut rest = rule(title, |rule| rule.ids = self.ids_of(&selection));
        self.give_effect(&mut rest, effect);
        let is_any_faint = selection.iter().any(|&index| self.colors()[index as usize].alpha < 1.0);
        let shown = is_any_faint.then(|| self.opacity_rule(SHOWN, &selection, 1.0));
        self.active_rule = None;
        self.edit(action, |scene| {
            scene.rules.retain(|rule| rule.title != ISOLATED && rule.title != GHOSTED);
            scene.rules.extend([rest].into_iter().chain(shown));
        });
    }

    /// Takes opacity and glass out of every rule, and drops those that then do nothing.
    pub fn show_all(&mut self) {
        self.active_rule = None;
        self.edit("show all", |scene| {
            scene.rules.retain_mut(|rule| {
                matches!((rule.opacity.take(), rule.glass.take()), (None, None)) || rule.color.is_some()
            });
        });
    }

    pub fn recolor(&mut self, indices: &[u32], srgb: [u8; 3]) {
        self.color(indices, Coloring::Fixed(srgb));
    }

    /// Gives the selected segments colours that are easy to tell apart.
    pub fn color_distinctly(&mut self) {
        self.color(&self.selection().clone(), Coloring::Distinct);
    }

    /// The rule has no title, so that a legend lists its segments by name.
    fn color(&mut self, indices: &[u32], coloring: Coloring) {
        self.override_with(
            "recolour",
            rule("", |rule| (rule.ids, rule.color) = (self.ids_of(indices), Some(coloring))),
        );
    }

    /// Colours a region of the hierarchy and all beneath it.
    pub fn recolor_region(&mut self, region: SegmentId, srgb: [u8; 3]) {
        let new = rule("", |rule| {
            (rule.within, rule.color) = (vec![RegionName::Id(region)], Some(Coloring::Fixed(srgb)))
        });
        self.override_with("recolour", new);
    }

    pub fn set_region_visible(&mut self, region: SegmentId, visible: bool) {
        let (action, title) = if visible { ("show", SHOWN) } else { ("hide", HIDDEN) };
        let new = rule(title, |rule| {
            (rule.within, rule.opacity) = (vec![RegionName::Id(region)], Some(Opacity::Fixed(visible.into())))
        });
        self.override_with(action, new);
    }

    /// Appends a rule, and drops an earlier one that set the same for the same segments and so would no longer show.
    fn override_with(&mut self, action: &'static str, new: Rule) {
        let is_overridden = |old: &Rule| {
            let mut old = old.clone();
            old.color = new.color.clone().or(old.color);
            if [HIDDEN, SHOWN].contains(&&*old.title) && new.opacity.is_some() {
                (old.title, old.opacity) = (new.title.clone(), new.opacity.clone());
            }
            old == new
        };
        let overridden = self.scene().rules.iter().rposition(is_overridden);
        self.edit(action, |scene| {
            overridden.map(|index| scene.rules.remove(index));
            scene.rules.push(new);
        });
        self.active_rule = self.active_rule.map(|active| match overridden {
            Some(index) if index < active => active - 1,
            Some(index) if index == active => self.scene().rules.len() - 1,
            _ => active,
        });
    }

    /// Adds a rule that colours every segment, below all others.
    pub fn color_all(&mut self, title: &str, coloring: Coloring) {
        let new = rule(title, |rule| rule.color = Some(coloring));
        let colors_all = |rule: &Rule| rule.is_for_all() && rule.opacity.is_none() && rule.glass.is_none();
        self.edit("colouring", |scene| {
            let replaced = usize::from(scene.rules.first().is_some_and(colors_all));
            scene.rules.splice(..replaced, [new]);
        });
        self.active_rule = (!self.scene().rules.is_empty()).then_some(0);
    }

    /// The active rule, if it selects by ranges of numbers.
    pub fn brush(&self) -> Option<(usize, &Rule)> {
        let index = self.active_rule?;
        let rule = self.scene().rules.get(index)?;
        rule.conditions
            .iter()
            .any(|(_, condition)| matches!(condition, Condition::Within(_)))
            .then_some((index, rule))
    }

    /// The range that the active brush gives `property`.
    pub fn brushed(&self, property: &str) -> Option<[f64; 2]> {
        self.brush()?.1.conditions.iter().find_map(|(name, condition)| match condition {
            Condition::Within(range) if name == property => Some([*range.start(), *range.end()]),
            _ => None,
        })
    }

    /// Limits the active brush, or a new one with `effect`, to these ranges of properties.
    pub fn brush_ranges(&mut self, ranges: &[(&str, [f64; 2])], effect: Effect) {
        let (index, mut brush) = match self.brush() {
            Some((index, brush)) => (index, brush.clone()),
            None => (self.scene().rules.len(), rule("", |rule| self.give_effect(rule, effect))),
        };
        for &(property, [from, to]) in ranges {
            let condition = Condition::Within(from.min(to)..=from.max(to));
            match brush.conditions.iter_mut().find(|(name, _)| name == property) {
                Some((_, old)) => *old = condition,
                None => brush.conditions.push((property.into(), condition)),
            }
        }
        self.edit("brush", |scene| {
            let end = (index + 1).min(scene.rules.len());
            scene.rules.splice(index..end, [brush]);
        });
        self.active_rule = (index < self.scene().rules.len()).then_some(index);
    }

    /// Frees `properties` in the active brush, and removes a brush that has nothing left.
    pub fn clear_brush(&mut self, properties: &[&str]) {
        let Some((index, _)) = self.brush() else { return };
        let count = self.scene().rules.len();
        self.edit("brush", |scene| {
            let rule = &mut scene.rules[index];
            rule.conditions.retain(|(name, _)| !properties.contains(&name.as_str()));
            if rule.is_for_all() {
                scene.rules.remove(index);
            }
        });
        self.active_rule = self.active_rule.filter(|_| self.scene().rules.len() == count);
    }

    pub fn set_brush_effect(&mut self, effect: Effect) {
        if let Some((index, brush)) = self.brush() {
            let mut brush = brush.clone();
            self.give_effect(&mut brush, effect);
            self.edit("brush effect", |scene| scene.rules[index] = brush);
        }
    }

    fn give_effect(&self, rule: &mut Rule, effect: Effect) {
        let colored = self
            .scene()
            .rules
            .iter()
            .filter(|rule| !rule.conditions.is_empty() && rule.color.is_some())
            .count();
        let (invert, color, opacity) = match effect {
            Effect::Isolate => (true, None, Some(0.0)),
            Effect::Ghost => (true, None, None),
            Effect::Color => {
                (false, Some(Coloring::Fixed(BRUSH_COLORS[colored % BRUSH_COLORS.len()])), Some(1.0))
            }
            Effect::Hide => (false, None, Some(0.0)),
        };
        (rule.invert, rule.color, rule.opacity) = (invert, color, opacity.map(Opacity::Fixed));
        rule.glass = (effect == Effect::Ghost).then_some(true);
    }

    /// The segments that a rule's ids, names and conditions match, whether or not it is inverted.
    pub fn matched_by(&self, rule: &Rule) -> Vec<u32> {
        let mut rule = rule.clone();
        rule.invert = false;
        self.scene().selected(&rule, &*self.segments, self.catalog()).unwrap_or_default()
    }
}
