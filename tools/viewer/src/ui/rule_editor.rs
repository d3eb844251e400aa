//! The fields of one rule.

use imgui::{Drag, Ui};
use mixgraph_scene::{ColorMap, Coloring, Condition, Mapping, Opacity, RegionName, Rule};

use super::{
    overlays::gradient,
    widgets::{
        Rect, button, checkbox, choice, color_picker, field, hint, list_box, plain, property_choice, slider,
    },
};
use crate::state::{document::Document, plot::Scale};

pub fn run(ui: &Ui, document: &Document, rule: &mut Rule) {
    selector(ui, document, rule);
    coloring(ui, document, rule);
    opacity(ui, document, rule);
    field(ui, "Glass", "Segments of glass make one see-through shell", || {
        choice(
            ui,
            "##glass",
            &mut rule.glass,
            &[(None, "unchanged"), (Some(true), "yes"), (Some(false), "no")],
        )
    });
}

/// What the rule's regions are called.
pub fn regions(document: &Document, rule: &Rule) -> Vec<String> {
    let hierarchy = document.catalog().hierarchy().ok();
    rule.within
        .iter()
        .map(|region| hierarchy.map_or_else(|| region.to_string(), |all| all.title_of(region)))
        .collect()
}

/// A map over `property`, logarithmic if its values call for that.
pub fn mapping(document: &Document, property: &str) -> Mapping {
    let mut mapping = Mapping::new(property);
    mapping.log =
        document.numbers(property).is_some_and(|values| Scale::fit(values, document.background(), None).log);
    mapping
}

/// Patterns as one line with commas between them.
fn patterns_field(ui: &Ui, patterns: &mut Vec<String>, example: &str) {
    let mut text = patterns.join(", ");
    if ui.input_text("##patterns", &mut text).hint(example).build() {
        *patterns =
            text.split(',').map(str::trim).filter(|pattern| !pattern.is_empty()).map(String::from).collect();
    }
}

/// Names have commas in them. A name is taken only once it is whole, since each must be a region.
fn regions_field(ui: &Ui, document: &Document, rule: &mut Rule) {
    let mut text = regions(document, rule).join("; ");
    if ui.input_text("##within", &mut text).hint("anywhere; Enter applies").enter_returns_true(true).build() {
        let names = text.split(';').map(str::trim).filter(|name| !name.is_empty());
        rule.within =
            names.map(|name| RegionName::Text(name.strip_prefix("id ").unwrap_or(name).into())).collect();
    }
}

/// The least and greatest value of a property.
fn span(document: &Document, property: &str) -> [f64; 2] {
    let scale = document.numbers(property).map(|values| Scale::fit(values, document.background(), None));
    scale.map_or([0.0, 1.0], |scale| [0.028, 0.972].map(|position| scale.brush_value(position)))
}

/// Two numbers that stay in order.
fn range_field(ui: &Ui, range: &mut [f64; 2], document: &Document, property: &str) -> bool {
    let factor = document.unit_of(property).factor;
    let shown = range.map(|end| end * factor);
    let mut edited = shown;
    let size = shown.iter().filter(|end| end.is_finite()).fold(1e-3, |size, end| end.abs().max(size));
    if !Drag::new("##range").speed(size as f32 / 300.0).display_format("%.6g").build_array(ui, &mut edited) {
        return false;
    }
    // Dragging an open end closes it.
    let is_dragged =
        |end: usize| edited[end] != shown[end] && (edited[end].is_nan() || edited[end].abs() >= f64::MAX);
    let ends = [0, 1].map(|end| match is_dragged(end) {
        true => span(document, property)[end],
        false if edited[end] == shown[end] => range[end],
        false => edited[end] / factor,
    });
    let is_ordered = ends[0] < ends[1];
    *range = if is_ordered { ends } else { *range };
    is_ordered
}

fn selector(ui: &Ui, document: &Document, rule: &mut Rule) {
    field(ui, "Title", "A legend lists the segments that the rule gives one colour under this title", || {
        ui.input_text("##title", &mut rule.title).build()
    });
    field(ui, "Names", "Whole names, with * for any text and commas between them", || {
        patterns_field(ui, &mut rule.names, "any, or *cortex*")
    });
    if document.catalog().hierarchy().is_ok() {
        field(
            ui,
            "Within",
            "Regions with all beneath them: names or ids, with semicolons between them",
            || regions_field(ui, document, rule),
        );
    }
    let mut removed = None;
    for (index, (property, condition)) in rule.conditions.iter_mut().enumerate() {
        let title: String = property.replace('_', " ").chars().take(14).collect();
        let _id = ui.push_id_usize(index);
        field(ui, &title, &document.property_title(property), || {
            ui.set_next_item_width(-32.0);
            match condition {
                Condition::Within(range) => {
                    let mut ends = [*range.start(), *range.end()];
                    range_field(ui, &mut ends, document, property);
                    *range = ends[0]..=ends[1];
                }
                Condition::Matches(patterns) => patterns_field(ui, patterns, "such as axon*"),
                _ => hint(ui, "set in the scene file"),
            }
            ui.same_line();
            removed = button(ui, "×", "Remove the condition").then_some(index).or(removed);
        });
    }
    removed.map(|index| rule.conditions.remove(index));
    field(ui, "", "", || {
        let Some(_list) = list_box(ui, "##add", "Add a condition") else {
            return;
        };
        let numeric = document.properties(false);
        for property in document.properties(true) {
            if rule.conditions.iter().all(|(used, _)| *used != property)
                && ui.selectable(plain(&document.property_title(&property)))
            {
                let condition = match (numeric.contains(&property), span(document, &property)) {
                    (true, [least, most]) => Condition::Within(least..=most),
                    (false, _) => Condition::Matches(vec!["*".into()]),
                };
                rule.conditions.push((property, condition));
            }
        }
    });
    field(ui, "Applies to", "", || {
        choice(ui, "##invert", &mut rule.invert, &[(false, "these segments"), (true, "all other segments")])
    });
}

fn coloring(ui: &Ui, document: &Document, rule: &mut Rule) {
    let kinds = [
        (0, "unchanged"),
        (1, "one colour"),
        (2, "by id"),
        (3, "by direction"),
        (4, "colour map"),
        (5, "distinct"),
    ];
    let mut kind = match rule.color {
        None => 0,
        Some(Coloring::Fixed(_)) => 1,
        Some(Coloring::ById) => 2,
        Some(Coloring::ByDirection) => 3,
        Some(Coloring::Distinct) => 5,
        Some(_) => 4,
    };
    field(ui, "Colour", "", || {
        ui.set_next_item_width(if kind == 1 { -32.0 } else { -1.0 });
        if choice(ui, "##kind", &mut kind, &kinds) {
            rule.color = match kind {
                1 => Some(Coloring::Fixed([230, 159, 0])),
                2 => Some(Coloring::ById),
                3 => Some(Coloring::ByDirection),
                4 => Some(Coloring::Mapped(mapping(document, "voxels"))),
                5 => Some(Coloring::Distinct),
                _ => None,
            };
        }
        if let Some(Coloring::Fixed(srgb)) = &mut rule.color {
            ui.same_line();
            color_picker(ui, "##colour", srgb);
        }
    });
    let Some(Coloring::Mapped(mapped)) = &mut rule.color else { return };
    field(ui, "Map of", "", || {
        ui.set_next_item_width(-56.0);
        if property_choice(ui, "##by", &mut mapped.by, document, true) {
            (mapped.range, mapped.log) = (None, mapping(document, &mapped.by).log);
        }
        ui.same_line();
        if checkbox(ui, "log", &mut mapped.log, "Equal ratios are equally far apart") {
            mapped.range = None;
        }
    });
    field(ui, "Map", "", || map_choice(ui, &mut mapped.map));
    field(ui, "Range", "The values at the map's ends; by default the least and the greatest", || {
        let mut is_set = mapped.range.is_some();
        if ui.checkbox("##set", &mut is_set) {
            let [least, most] = span(document, &mapped.by);
            mapped.range =
                is_set.then_some([if mapped.log && least <= 0.0 { most / 1e3 } else { least }, most]);
        }
        ui.same_line();
        ui.set_next_item_width(-1.0);
        match mapped.range {
            Some(mut range) => {
                if range_field(ui, &mut range, document, &mapped.by) && (!mapped.log || range[0] > 0.0) {
                    mapped.range = Some(range);
                }
            }
            None => ui.text_disabled("automatic"),
        }
    });
}

fn map_choice(ui: &Ui, map: &mut ColorMap) {
    let strip = |map: &ColorMap, inset: f32| {
        let ([left, top], [right, bottom]) = (ui.item_rect_min(), ui.item_rect_max());
        let rect = Rect::new([left + 84.0, top + 5.0], [right - left - 84.0 - inset, bottom - top - 10.0]);
        gradient(&ui.get_window_draw_list(), rect, map);
    };
    let Some(_list) = list_box(ui, "##map", map.name().unwrap_or("custom")) else {
        return strip(map, 30.0);
    };
    for (name, named) in ColorMap::names().filter_map(|name| Some((name, name.parse::<ColorMap>().ok()?))) {
        let is_chosen = ui.selectable_config(name).selected(named == *map).build();
        strip(&named, 6.0);
        if is_chosen {
            *map = named;
        }
    }
}

fn opacity(ui: &Ui, document: &Document, rule: &mut Rule) {
    let ramp = |by: &str| Opacity::Ramp {
        by: by.into(),
        points: span(document, by).into_iter().zip([0.0, 1.0]).collect(),
    };
    let mut kind =
        rule.opacity.as_ref().map_or(0, |opacity| if matches!(opacity, Opacity::Fixed(_)) { 1 } else { 2 });
    let help = "Opacity per shortest voxel edge; 0 hides. Ctrl+click to type.";
    field(ui, "Opacity", help, || {
        ui.set_next_item_width(if kind == 0 { -1.0 } else { 84.0 });
        if choice(ui, "##kind", &mut kind, &[(0, "unchanged"), (1, "fixed"), (2, "ramp")]) {
            rule.opacity =
                [None, Some(Opacity::Fixed(1.0)), Some(ramp("voxels"))].into_iter().nth(kind).flatten();
        }
        let Some(opacity) = &mut rule.opacity else { return };
        ui.same_line();
        ui.set_next_item_width(-1.0);
        match opacity {
            Opacity::Fixed(alpha) => _ = slider(ui, alpha, [0.0, 1.0], "%.4f", true),
            Opacity::Ramp { by, .. } => {
                if property_choice(ui, "##by", by, document, false) {
                    *opacity = ramp(by);
                }
            }
            _ => hint(ui, "set in the scene file"),
        }
    });
    let Some(Opacity::Ramp { by, points }) = &mut rule.opacity else { return };
    let factor = document.unit_of(by).factor;
    for index in 0..points.len() {
        let least = index.checked_sub(1).map_or(f64::MIN, |before| points[before].0);
        let most = points.get(index + 1).map_or(f64::MAX, |after| after.0);
        let speed = ((points[points.len() - 1].0 - points[0].0) * factor).max(1e-3) as f32 / 300.0;
        let (value, alpha) = &mut points[index];
        field(ui, &format!("Point {}", index + 1), "A value, and the opacity there", || {
            ui.set_next_item_width(84.0);
            let mut shown = *value * factor;
            if Drag::new("##value").speed(speed).display_format("%.6g").build(ui, &mut shown) {
                *value = (shown / factor).max(least).min(most);
            }
            ui.same_line();
            ui.set_next_item_width(-1.0);
            slider(ui, alpha, [0.0, 1.0], "%.4f", true);
        });
    }
}
