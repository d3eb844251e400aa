//! The transfer function editor: plots to brush, and the rules that come of it.

use imgui::Ui;
use mixgraph_scene::Coloring;

use super::{
    commands::Command,
    plots::{Plot, PlotAxis, Style},
    rule_editor::mapping,
    rules,
    widgets::{button, checkbox, choice, field, hint, list_box, plain, property_choice, tip, toggle},
};
use crate::state::{actions::Effect, document::Document, plot::description};

const EFFECTS: [(Effect, &str); 4] = [
    (Effect::Isolate, "Hide the rest"),
    (Effect::Ghost, "Ghost the rest"),
    (Effect::Color, "Colour these"),
    (Effect::Hide, "Hide these"),
];
const STYLES: [(Style, &str, &str); 3] = [
    (Style::Scatter, "Scatter", "Any two measures against each other"),
    (Style::Histogram, "Histograms", "One per measure; a brush may limit several"),
    (
        Style::Disc,
        "Orientation",
        "Each segment's longest axis: along z at the centre, in the xy plane at the rim",
    ),
];
const PLOT_HEIGHT: f32 = 250.0;

pub struct Transfer {
    style: Style,
    effect: Effect,
    axes: [PlotAxis; 2],
    scatter: Plot,
    disc: Plot,
    histograms: Vec<(PlotAxis, Plot)>,
    rules: rules::Rules,
}

impl Default for Transfer {
    fn default() -> Self {
        Self {
            style: Style::Scatter,
            effect: Effect::default(),
            axes: ["voxels", "length"].map(PlotAxis::new),
            scatter: Plot::default(),
            disc: Plot::default(),
            histograms: ["voxels", "length", "sphericity"]
                .map(|name| (PlotAxis::new(name), Plot::default()))
                .into(),
            rules: rules::Rules::default(),
        }
    }
}

/// Chooses an axis's property and scale, leaving `spare` points of the line free.
fn axis_fields(ui: &Ui, document: &Document, axis: &mut PlotAxis, mut is_log: bool, spare: f32) {
    ui.set_next_item_width(-56.0 - spare);
    if property_choice(ui, "##property", &mut axis.property, document, false) {
        axis.log = None;
    }
    tip(ui, description(&axis.property));
    ui.same_line();
    if checkbox(ui, "log", &mut is_log, "Equal ratios are equally far apart") {
        axis.log = Some(is_log);
    }
}

impl Transfer {
    pub fn run(&mut self, ui: &Ui, document: &mut Document, commands: &mut Vec<Command>) {
        field(ui, "Colour all by", "Adds a rule below all others, or replaces it", || {
            color_all(ui, document)
        });
        field(ui, "Plot", "", || {
            for (style, name, help) in STYLES {
                (style != Style::Scatter).then(|| ui.same_line_with_spacing(0.0, 3.0));
                if toggle(ui, name, self.style == style, help) {
                    self.style = style;
                }
            }
        });
        match self.style {
            Style::Scatter => {
                for (index, name) in ["Across", "Up"].into_iter().enumerate() {
                    field(ui, name, "", || {
                        axis_fields(ui, document, &mut self.axes[index], self.scatter.is_log(index), 0.0)
                    });
                }
                self.scatter.run(ui, document, &self.axes, Style::Scatter, PLOT_HEIGHT, self.effect);
            }
            Style::Histogram => self.histograms(ui, document),
            Style::Disc => {
                self.disc.run(
                    ui,
                    document,
                    &["axis_x", "axis_y"].map(PlotAxis::new),
                    Style::Disc,
                    PLOT_HEIGHT + 58.0,
                    self.effect,
                );
            }
        }
        field(ui, "Brush", "What becomes of the segments in a brush", || {
            ui.set_next_item_width(-90.0);
            if choice(ui, "##effect", &mut self.effect, &EFFECTS) {
                document.set_brush_effect(self.effect);
            }
            ui.same_line();
            let _disabled = ui.begin_disabled(document.brush().is_none());
            if button(ui, "New brush", "Keep this brush as it is; the next drag makes another rule") {
                document.active_rule = None;
            }
        });
        if document.brush().is_none() {
            hint(ui, "Drag in a plot to make a rule. The volume follows.");
        }
        self.rules.run(ui, document, commands);
    }

    fn histograms(&mut self, ui: &Ui, document: &mut Document) {
        let mut removed = None;
        for (index, (axis, plot)) in self.histograms.iter_mut().enumerate() {
            let _id = ui.push_id_usize(index);
            axis_fields(ui, document, axis, plot.is_log(0), 30.0);
            ui.same_line();
            if button(ui, "×", "Remove this histogram") {
                removed = Some(index);
            }
            plot.run(ui, document, std::slice::from_ref(axis), Style::Histogram, 78.0, self.effect);
        }
        removed.map(|index| self.histograms.remove(index));
        let is_new = |property: &String| self.histograms.iter().all(|(axis, _)| axis.property != *property);
        if let (true, Some(property)) =
            (ui.button("Add histogram"), document.properties(false).into_iter().find(is_new))
        {
            self.histograms.push((PlotAxis::new(&property), Plot::default()));
        }
    }
}

fn color_all(ui: &Ui, document: &mut Document) {
    let first = document.scene().rules.first().filter(|rule| rule.is_for_all() && rule.enabled);
    let current = match first.and_then(|rule| rule.color.as_ref()) {
        Some(Coloring::ById) => "id".into(),
        Some(Coloring::Distinct) => "distinct colours".into(),
        Some(Coloring::ByDirection) => "direction".into(),
        Some(Coloring::Mapped(mapping)) => plain(&document.property_title(&mapping.by)),
        Some(_) => "one colour".into(),
        None => String::from("their own colours"),
    };
    let has_rule = first.is_some_and(|rule| rule.color.is_some());
    let Some(_list) = list_box(ui, "##all", &current) else {
        return;
    };
    if ui.selectable("their own colours") && has_rule {
        document.active_rule = None;
        document.edit("colouring", |scene| {
            scene.rules[0].color = None;
            if scene.rules[0].opacity.is_none() && scene.rules[0].glass.is_none() {
                scene.rules.remove(0);
            }
        });
    }
    for (name, coloring) in [
        ("id", Coloring::ById),
        ("distinct colours", Coloring::Distinct),
        ("direction", Coloring::ByDirection),
    ] {
        if ui.selectable(name) {
            document.color_all("All", coloring);
        }
    }
    ui.separator();
    for (index, property) in document.properties(true).iter().enumerate() {
        let _id = ui.push_id_usize(index);
        if ui.selectable(plain(&document.property_title(property))) {
            document.color_all("All", Coloring::Mapped(mapping(document, property)));
        }
    }
}
