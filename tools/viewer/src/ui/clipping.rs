//! The clip box, the clip planes and the slices' positions.

use glam::DVec3;
use imgui::{Drag, Ui};
use mixgraph_scene::{ClipPlane, MAX_CLIP_PLANES};

use super::{
    settings::Settings,
    widgets::{AXIS_NAMES, bounds_fields, button, checkbox, field, heading, hint},
};
use crate::state::{camera::basis, document::Document, handles::edges};

pub fn run(ui: &Ui, document: &mut Document, settings: &mut Settings) {
    let (volume, mut clip) = (document.volume.clone(), document.scene().clip.clone());
    let extent = volume.geometry().extent();
    heading(ui, "Clip box");
    let mut has_box = clip.bounds.is_some();
    if checkbox(ui, "Draw only a box", &mut has_box, "Drag the box's dots in the 3D view") {
        clip.bounds = has_box.then_some([DVec3::ZERO, extent]);
    }
    if let Some(bounds) = &mut clip.bounds {
        bounds_fields(ui, bounds, extent);
    }

    heading(ui, "Clip planes");
    let mut removed = None;
    for (index, plane) in clip.planes.iter_mut().enumerate() {
        let _id = ui.push_id_usize(index);
        if plane_fields(ui, document, plane) {
            removed = Some(index);
        }
        ui.spacing();
    }
    removed.map(|index| clip.planes.remove(index));
    let disabled = ui.begin_disabled(clip.planes.len() == MAX_CLIP_PLANES);
    if button(ui, "Add plane", "Cut away the half that faces you") {
        let (axes, [.., forward]) = (volume.geometry().direction, basis(&document.camera()));
        let facing = axes.col((axes.transpose() * forward).abs().max_position());
        clip.planes
            .push(ClipPlane { point: volume.centre(), normal: facing * -facing.dot(forward).signum() + 0.0 });
    }
    drop(disabled);
    if !clip.planes.is_empty() {
        hint(ui, "In the 3D view, the white dot moves a plane and the blue one tilts it.");
    }
    if clip != document.scene().clip {
        document.edit("clipping", |scene| scene.clip = clip);
    }

    heading(ui, "Slices");
    checkbox(ui, "Show three slices", &mut settings.shows_slices, "They cross where you last clicked (V)");
    for (axis, index) in document.cursor.iter_mut().enumerate() {
        let slider = ui
            .slider_config("##index", 0, volume.geometry().size[axis] - 1)
            .flags(imgui::SliderFlags::ALWAYS_CLAMP);
        let _id = ui.push_id("slice");
        settings.shows_slices |= field(ui, AXIS_NAMES[axis], "", || slider.build(index));
        *index = (*index).min(volume.geometry().size[axis] - 1);
    }
    settings.enlarged = settings.enlarged.filter(|_| settings.shows_slices);
    if document.scene().slice.is_some()
        && button(ui, "Show the volume", "This scene draws a slice in place of the volume")
    {
        document.edit("slice", |scene| scene.slice = None);
        document.reset_camera();
    }
}

/// Returns whether to remove the plane.
fn plane_fields(ui: &Ui, document: &Document, plane: &mut ClipPlane) -> bool {
    let (volume, normal) = (&document.volume, plane.normal.normalize());
    let corners = edges(volume.geometry(), [DVec3::ZERO, volume.geometry().extent()]).flatten();
    let reach = corners.map(|corner| (corner - volume.centre()).dot(normal)).fold(0.0, f64::max);
    let offset = (plane.point - volume.centre()).dot(normal);
    let mut moved = offset;
    let slider = ui.slider_config("##offset", -reach, reach).display_format("%.4g");
    if field(ui, "Position", "Along the normal, from the volume's centre", || slider.build(&mut moved))
        && moved.is_finite()
    {
        plane.point += normal * (moved - offset);
    }
    let mut parts = plane.normal.to_array();
    let drag = Drag::new("##normal").speed(0.005).range(-1.0, 1.0).display_format("%.2f");
    field(ui, "Normal", "The side that it points to is cut away", || drag.build_array(ui, &mut parts));
    plane.normal =
        Some(DVec3::from(parts)).filter(|normal| normal.try_normalize().is_some()).unwrap_or(plane.normal);
    field(ui, "", "", || {
        let axes =
            (0..3).map(|axis| (AXIS_NAMES[axis], volume.geometry().direction.col(axis), "Across this axis"));
        let turns = [
            ("View", -basis(&document.camera())[2], "Facing you"),
            ("Flip", -plane.normal, "Keep the other side"),
        ];
        for (name, normal, help) in axes.chain(turns) {
            if button(ui, name, help) {
                plane.normal = normal + 0.0;
            }
            ui.same_line_with_spacing(0.0, 3.0);
        }
        button(ui, "Remove", "")
    })
}
