//! The bars above the panes: one for the image, and one for time points and layers.

use imgui::{Drag, SliderFlags, Ui};
use mixgraph_scene::LabelStyle;

use super::{
    Interface,
    widgets::{Rect, button, choice, region, slider, tip, toggle},
};
use crate::state::{document::Document, session::Session};

const HEIGHT: f32 = 30.0;

const STYLES: [(LabelStyle, &str); 3] =
    [(LabelStyle::Fill, "Filled"), (LabelStyle::Outline, "Outlines"), (LabelStyle::Hidden, "No labels")];

/// Puts a name before a widget of this width.
fn label(ui: &Ui, name: &str, width: f32) {
    ui.align_text_to_frame_padding();
    ui.text_disabled(name);
    ui.same_line_with_spacing(0.0, 4.0);
    ui.set_next_item_width(width);
}

impl Interface {
    /// Returns what is left of `area`.
    pub(super) fn bars(&mut self, ui: &Ui, session: &mut Session, mut area: Rect) -> Rect {
        let Some(document) = &session.document else { return area };
        let has_steps = document.volume.steps.iter().any(|steps| steps.count > 0);
        let bars = [
            ("image", document.image().is_some(), image as fn(&Ui, &mut Session)),
            ("steps", has_steps, steps),
        ];
        for (name, _, content) in bars.into_iter().filter(|(_, is_shown, _)| *is_shown) {
            region(ui, name, Rect::new(area.min, [area.size().x, HEIGHT]), [8.0, 1.0], || {
                content(ui, session)
            });
            area = area.below(HEIGHT);
        }
        area
    }
}

fn window(ui: &Ui, document: &mut Document) {
    let [black, white] = document.window().unwrap_or([0.0, 1.0]);
    let mut parts = [white - black, black.midpoint(white)];
    let speed = (parts[0].abs() / 200.0).max(1e-30) as f32;
    let help = ["The range of values from black to white", "The value that is middle grey"];
    let mut has_changed = false;
    for ((name, help), value) in ["Window", "Level"].into_iter().zip(help).zip(&mut parts) {
        label(ui, name, 62.0);
        let drag = Drag::new(format!("##{name}")).speed(speed).flags(SliderFlags::NO_ROUND_TO_FORMAT);
        has_changed |= drag.display_format(if speed > 0.5 { "%.0f" } else { "%.3g" }).build(ui, value);
        tip(ui, &format!("{help}. Drag it, or double-click it and type."));
        ui.same_line();
    }
    let [width, level] = parts;
    if has_changed && (level - width / 2.0) != (level + width / 2.0) {
        document.edit("window", |scene| {
            scene.image_look.window = Some([level - width / 2.0, level + width / 2.0])
        });
    }
    if toggle(ui, "Auto", document.scene().image_look.window.is_none(), "Find both from the image") {
        document.edit("window", |scene| scene.image_look.window = None);
    }
}

fn image(ui: &Ui, session: &mut Session) {
    let Some(document) = &mut session.document else { return };
    let (Some(image), Some(mut source)) = (document.image().cloned(), document.scene().image.clone()) else {
        return;
    };
    window(ui, document);

    let mut look = document.scene().image_look;
    ui.same_line_with_spacing(0.0, 14.0);
    ui.set_next_item_width(98.0);
    choice(ui, "##labels", &mut look.labels, &STYLES);
    tip(ui, "How the labels lie over the image. N hides them, and Shift+N switches the style.");
    ui.same_line();
    ui.set_next_item_width(70.0);
    let (mut opacity, disabled) =
        (look.label_opacity(), ui.begin_disabled(look.labels == LabelStyle::Hidden));
    if slider(ui, &mut opacity, [0.0, 1.0], "%.2f", false) {
        look.opacity = Some(opacity);
    }
    tip(ui, "The labels' opacity");
    drop(disabled);
    if look != document.scene().image_look {
        document.edit("labels", |scene| scene.image_look = look);
    }

    let mut has_new_source = false;
    if !image.channel_names().is_empty() {
        let named = (0..).zip(image.channel_names()).map(|(at, name)| {
            (Some(at), if name.is_empty() { format!("Channel {at}") } else { name.clone() })
        });
        let own =
            (image.channel_names().len() == 3 || image.channels() == 3).then(|| (None, "As stored".into()));
        source.options.channel = source.options.channel.or(own.is_none().then_some(0));
        ui.same_line_with_spacing(0.0, 14.0);
        ui.set_next_item_width(104.0);
        has_new_source = choice(
            ui,
            "##channel",
            &mut source.options.channel,
            &own.into_iter().chain(named).collect::<Vec<_>>(),
        );
    }
    ui.same_line_with_spacing(0.0, 14.0);
    if let Some(share) = document.intensity_progress() {
        // In steps, since each change costs a frame.
        ui.text_disabled(format!("Measuring {:.0}%", (share * 20.0).floor() * 5.0));
        ui.same_line();
    } else if document.catalog().image().is_some() && !document.has_intensities() {
        if button(
            ui,
            "Measure",
            "Read the whole image once, to give tables, plots and rules each segment's intensity",
        ) {
            document.measure_image();
        }
        ui.same_line();
    }
    if button(ui, "×", &format!("Remove the image {}", image.path().display())) {
        document.edit("removal of the image", |scene| scene.image = None);
    }
    if has_new_source {
        session.set_image(source);
    }
}

fn steps(ui: &Ui, session: &mut Session) {
    let Some(volume) = session.document.as_ref().map(|document| document.volume.clone()) else { return };
    let kinds = [("Time", "Page Up and Page Down"), ("Layer", "Shift+Page Up and Shift+Page Down")];
    for (kind, ((name, keys), steps)) in
        kinds.into_iter().zip(&volume.steps).enumerate().filter(|(_, (_, steps))| steps.count > 0)
    {
        let (_id, mut index) = (ui.push_id(name), session.step_indices()[kind]);
        label(ui, name, 160.0);
        ui.slider_config("##index", 0, steps.count - 1).flags(SliderFlags::ALWAYS_CLAMP).build(&mut index);
        tip(ui, &format!("The camera and the rules stay. {keys} step through."));
        for (arrow, direction, next) in [
            ("back", imgui::Direction::Left, index.saturating_sub(1)),
            ("on", imgui::Direction::Right, index + 1),
        ] {
            ui.same_line_with_spacing(0.0, 3.0);
            index = if ui.arrow_button(arrow, direction) { next } else { index };
        }
        if let Some(name) = steps.names.get(index as usize).filter(|name| !name.is_empty()) {
            ui.same_line();
            ui.text(name.replace(char::is_control, " ").chars().take(24).collect::<String>());
        }
        ui.same_line_with_spacing(0.0, 20.0);
        session.step_to(kind, index);
    }
    ui.new_line();
}
