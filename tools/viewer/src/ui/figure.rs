//! What makes the picture a figure or a video: annotations, the unit, the orientation and the camera's path.

use glam::DVec3;
use imgui::{Drag, Ui};
use mixgraph_scene::{DEFAULT_TURN_SECONDS, Frame, direction_named};

use super::{
    commands::Command,
    widgets::{AXIS_NAMES, button, checkbox, choice, field, heading, hint, size_field, slider, toggle},
};
use crate::state::document::Document;

const UNITS: [(&str, &str); 6] =
    [("angstrom", "Å"), ("nm", "nm"), ("um", "µm"), ("mm", "mm"), ("cm", "cm"), ("m", "m")];
const UPS: [&str; 6] = ["+x", "−x", "+y", "−y", "+z", "−z"];

pub fn run(ui: &Ui, document: &mut Document, commands: &mut Vec<Command>) {
    heading(ui, "Saved scenes and screenshots");
    annotations(ui, document);
    if document.volume.geometry().unit.is_empty() {
        unit(ui, document);
    }
    let mut size = document.scene().size;
    if checkbox(ui, "Keep one size", &mut document.has_fixed_size, "Otherwise they have the 3D view's size") {
        size = document.view_size();
    }
    if document.has_fixed_size {
        size_field(ui, &mut size);
    }
    if size != document.scene().size {
        document.edit("size", |scene| scene.size = size);
    }

    heading(ui, "Orientation");
    orientation(ui, document);
    field(ui, "Frame", "", || {
        Command::Fit(Frame::Visible).button(ui, Some("Visible"), false, Some(document), commands);
        ui.same_line();
        Command::Fit(Frame::Solid).button(ui, Some("Solid"), false, Some(document), commands);
    });

    heading(ui, "Video");
    video(ui, document, commands);
}

/// The switches of what saved pictures get.
pub fn annotations(ui: &Ui, document: &mut Document) {
    let scene = document.scene();
    let mut switches = (scene.legend, scene.axes_marker, scene.scale_bar);
    let mut has_changed =
        checkbox(ui, "Legend", &mut switches.0, "A colour bar, a key of directions or a list of names");
    ui.same_line();
    has_changed |=
        checkbox(ui, "Axes marker", &mut switches.1, "On a patient's slice, the letters of the sides");
    ui.same_line();
    has_changed |= checkbox(ui, "Scale bar", &mut switches.2, "");
    if has_changed {
        document.edit("annotation", |scene| (scene.legend, scene.axes_marker, scene.scale_bar) = switches);
    }
}

fn unit(ui: &Ui, document: &mut Document) {
    let mut unit = document.scene().unit.clone();
    let mut options = vec![(None, "none".to_owned())];
    options.extend(UNITS.map(|(unit, name)| (Some(unit.into()), name.into())));
    if options.iter().all(|option| option.0 != unit) {
        options.push((unit.clone(), unit.clone().unwrap_or_default()));
    }
    let help = "The file gives no unit of length. For another voxel size, open it with --spacing 4,4,40nm as its options.";
    if field(ui, "Unit", help, || choice(ui, "##unit", &mut unit, &options)) {
        document.edit("unit", |scene| scene.unit = unit);
    }
}

fn orientation(ui: &Ui, document: &mut Document) {
    let orientation = document.scene().orientation;
    let up = orientation.up.map(DVec3::normalize);
    field(ui, "Up", "The world's axis that points up, and that the camera orbits about", || {
        for name in UPS {
            (name != UPS[0]).then(|| ui.same_line_with_spacing(0.0, 3.0));
            if toggle(ui, name, up == direction_named(name), "") {
                document.set_up(direction_named(name));
            }
        }
    });
    field(ui, "", "", || {
        if toggle(
            ui,
            "Automatic",
            up.is_none(),
            "Superior for a patient, and otherwise as the volume's shape suggests",
        ) {
            document.set_up(None);
        }
        ui.same_line_with_spacing(0.0, 3.0);
        let is_own = up.is_some() && UPS.iter().all(|name| direction_named(name) != up);
        if toggle(ui, "As seen", is_own, "What points up in the view now") {
            document.set_up_as_seen();
        }
    });
    let help = "What faces you after a reset. For a patient it is anterior, and up is then superior. Choose up first.";
    field(ui, "Front", help, || {
        for name in UPS {
            (name != UPS[0]).then(|| ui.same_line_with_spacing(0.0, 3.0));
            let (side, is_on) =
                (direction_named(name), orientation.front.map(DVec3::normalize) == direction_named(name));
            let _disabled = ui.begin_disabled(up.zip(side).is_none_or(|(up, side)| up.dot(side).abs() > 0.7));
            if toggle(ui, name, is_on, "") {
                document.edit("front", |scene| scene.orientation.front = side.filter(|_| !is_on));
            }
        }
    });
    let mut patient = orientation.patient;
    let letters =
        [(None, "as the file suggests"), (Some(true), "a patient's: L, P, S"), (Some(false), "x, y, z")];
    if field(ui, "Letters", "Of the axes", || choice(ui, "##letters", &mut patient, &letters)) {
        document.edit("letters", |scene| scene.orientation.patient = patient);
    }
    let mut roll = orientation.roll as f32;
    let help = "Turns the picture anticlockwise. Ctrl+click to type.";
    if field(ui, "Roll", help, || slider(ui, &mut roll, [-180.0, 180.0], "%.0f°", false)) {
        document.edit("roll", |scene| scene.orientation.roll = roll.into());
    }
    field(
        ui,
        "Flip",
        "Mirrors the volume along an axis, where its header has that the wrong way round",
        || {
            for (axis, mut is_flipped) in orientation.flip.into_iter().enumerate() {
                (axis > 0).then(|| ui.same_line_with_spacing(0.0, 14.0));
                if ui.checkbox(AXIS_NAMES[axis], &mut is_flipped) {
                    document.flip(axis);
                }
            }
        },
    );
}

fn video(ui: &Ui, document: &mut Document, commands: &mut Vec<Command>) {
    let animation = document.scene().animation.clone();
    let mut seconds = animation.turntable.unwrap_or(DEFAULT_TURN_SECONDS) as f32;
    field(ui, "One turn", "A video without keyframes is one turn", || {
        ui.set_next_item_width(-86.0);
        if slider(ui, &mut seconds, [1.0, 60.0], "%.1f s", true) {
            document.edit("turntable", |scene| {
                scene.animation.turntable = Some((f64::from(seconds) * 10.0).round() / 10.0)
            });
        }
        ui.same_line();
        Command::Turntable.button(ui, None, document.is_playing(true), Some(document), commands);
    });
    let mut fps = animation.fps as f32;
    if field(ui, "Frame rate", "Of a video", || slider(ui, &mut fps, [1.0, 120.0], "%.0f per second", false))
    {
        document.edit("frame rate", |scene| scene.animation.fps = fps.into());
    }
    Command::AddKeyframe.button(ui, None, false, Some(document), commands);
    ui.same_line();
    Command::Play.button(ui, None, document.is_playing(false), Some(document), commands);
    let mut removed = None;
    for (index, keyframe) in animation.keyframes.iter().enumerate() {
        field(ui, &format!("Keyframe {}", index + 1), "", || {
            let mut time = keyframe.time;
            ui.set_next_item_width(70.0);
            if Drag::new("##time")
                .speed(0.03)
                .range(0.0, 3600.0)
                .display_format("%.1f s")
                .build(ui, &mut time)
            {
                document.retime_keyframe(index, time);
            }
            ui.same_line();
            if button(ui, "Go to", "") {
                document.go_to_time(keyframe.time);
            }
            ui.same_line_with_spacing(0.0, 3.0);
            if button(ui, "Set", "Give it the present view") {
                document.replace_keyframe(index);
            }
            ui.same_line_with_spacing(0.0, 3.0);
            removed = button(ui, "×", "Remove it").then_some(index).or(removed);
        });
    }
    if let Some(index) = removed {
        document.remove_keyframe(index);
    }
    hint(ui, "Save the scene, and `mixgraph render INPUT --scene FILE -o video.mp4` draws the video.");
}
