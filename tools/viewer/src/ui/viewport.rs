//! The mouse and keys in the 3D view.

use glam::{DVec2, DVec3};
use imgui::{Key, MouseButton, MouseCursor, Ui};
use mixgraph_image::Value;
use mixgraph_render::Hit;
use mixgraph_scene::View;

use super::{
    gizmos::{self, Handle},
    overlays,
    press::Press,
    selection::describe,
    settings::Settings,
    widgets::{Rect, is_ctrl_down, number},
};
use crate::state::{
    document::Document,
    handles::{Projector, draw_box},
};

pub const MENU: &str = "segment menu";
const RADIANS_PER_POINT: f64 = 0.007;
pub const ZOOM_PER_NOTCH: f64 = 1.18;

#[derive(Clone, Copy, Default)]
enum Drag {
    #[default]
    Orbit,
    Pan,
    Look,
    DrawBox(DVec3),
    Handle(Handle),
}

#[derive(Default)]
pub struct Viewport {
    press: Option<Press>,
    drag: Drag,
    /// Whether the last press was a click, and whether the present one follows it closely.
    was_click: bool,
    is_second_click: bool,
    /// The view of a click that waits for its pick, since the camera may move on meanwhile.
    clicked_view: Option<View>,
}

/// Selects `hit` alone, or with Ctrl or Shift adds or removes it.
pub fn click(press: Press, document: &mut Document, hit: Option<Hit>) {
    match (hit, press.adds) {
        (Some(hit), true) => document.toggle_selected(hit.source.0),
        (None, true) => {}
        (hit, false) => document.select(hit.iter().map(|hit| hit.source.0).collect()),
    }
}

/// Opens the menu of the selection, which becomes `hit` unless it holds that.
pub fn open_menu(ui: &Ui, document: &mut Document, hit: Option<Hit>) {
    if let Some(hit) = hit.filter(|hit| !document.is_selected(hit.source.0)) {
        document.select(vec![hit.source.0]);
    }
    ui.open_popup(MENU);
}

/// Shows the segment and the image's value under the pointer, and returns a line for the status bar.
pub fn hover(ui: &Ui, document: &mut Document, view: &View, rect: Rect, hit: Option<Hit>) -> Option<String> {
    let probed = document.probe(view, [rect.size().as_dvec2(), rect.pointer(ui)], hit);
    let value = probed.and_then(|(_, value)| value).map(|value| match value {
        Value::Grey(value) => format!("value {}", exactly(value)),
        Value::Rgb(channels) => format!("RGB {}", channels.map(exactly).join(", ")),
    });
    if let Some(hit) = hit.filter(|_| super::widgets::IS_RESTING.get()) {
        ui.tooltip(|| {
            describe(ui, document, hit.source.0);
            value.iter().for_each(|value| ui.text(format!("Here: {value}")));
        });
    }
    let on_image = probed.map(|(point, _)| (point.as_uvec3().into(), document.volume.world(point)));
    let (([x, y, z], point), unit) =
        (hit.map(|hit| (hit.voxel, hit.point)).or(on_image)?, document.unit_of("centroid_x"));
    let place = point.to_array().map(|part| number(part * unit.factor).replace(',', "")).join(", ");
    let place = format!("voxel {x}, {y}, {z}   at {place} {}", unit.symbol);
    Some(
        hit.map(|hit| document.title_of(hit.source.0))
            .into_iter()
            .chain(value)
            .chain([place])
            .collect::<Vec<_>>()
            .join("   "),
    )
}

/// Whole numbers in full, and others to the digits of a float.
fn exactly(value: f64) -> String {
    match value.abs() {
        1e-4..1e15 | 0.0 if value.fract() == 0.0 => value.to_string(),
        1e-4..1e15 => (value as f32).to_string(),
        _ => format!("{:e}", value as f32),
    }
}

impl Viewport {
    pub fn run(
        &mut self,
        ui: &Ui,
        document: &mut Document,
        settings: &mut Settings,
        rect: Rect,
    ) -> Option<String> {
        let is_new = Press::track(ui, rect, &mut self.press);
        let (io, position, size) = (ui.io(), rect.pointer(ui), rect.size().as_dvec2());
        let projector = Projector { camera: document.rolled_camera(), size };
        let is_free = ui.is_item_hovered() && self.press.is_none_or(|press| !press.has_moved);
        let view = self.clicked_view.take().filter(|_| self.press.is_some_and(|press| press.waits));
        let view = view.unwrap_or_else(|| document.view());
        let hit = Press::pick(&mut self.press, is_free.then_some(position), |position| {
            document.pick(view.clone(), size, position)
        });
        self.clicked_view = Some(view.clone());
        let point =
            hit.map_or_else(|| projector.unproject(position, projector.camera.target), |hit| hit.point);
        let mut handle =
            is_free.then(|| gizmos::handle_at(document, settings, &projector, position)).flatten();

        if let (true, Some(press)) = (is_new, self.press) {
            self.drag = match handle {
                _ if press.button != MouseButton::Left || io.key_shift => Drag::Pan,
                _ if settings.draws_box => Drag::DrawBox(point),
                Some(handle) => Drag::Handle(handle),
                None if is_ctrl_down(ui) => Drag::Look,
                None => Drag::Orbit,
            };
            self.is_second_click = self.was_click && ui.is_mouse_double_clicked(MouseButton::Left);
        }
        if let Some(press) = self.press {
            if let Drag::Handle(held) = self.drag {
                handle = Some(held);
            }
            self.follow(ui, document, settings, &projector, press, hit);
            self.was_click = Press { waits: false, ..press }.is_click(MouseButton::Left);
        } else if is_free && io.mouse_wheel != 0.0 {
            document.zoom(point, ZOOM_PER_NOTCH.powf(io.mouse_wheel.into()));
        }
        if handle.is_some() || (is_free && settings.draws_box) {
            ui.set_mouse_cursor(Some(MouseCursor::ResizeAll));
        }

        let projector = Projector { camera: document.rolled_camera(), size };
        gizmos::draw(ui, document, settings, &projector, rect, handle);
        overlays::draw(ui, document, settings, rect);
        (is_free && self.press.is_none() && handle.is_none())
            .then(|| hover(ui, document, &view, rect, hit))?
    }

    fn follow(
        &self,
        ui: &Ui,
        document: &mut Document,
        settings: &mut Settings,
        projector: &Projector,
        press: Press,
        hit: Option<Hit>,
    ) {
        if press.is_click(MouseButton::Right) {
            open_menu(ui, document, hit);
        }
        match self.drag {
            Drag::Orbit if self.is_second_click && press.is_click(MouseButton::Left) => {
                hit.inspect(|hit| document.focus(hit.point));
            }
            Drag::Orbit | Drag::Pan | Drag::Look if press.is_click(MouseButton::Left) => {
                click(press, document, hit);
                hit.inspect(|hit| document.cursor = hit.voxel.map(u64::from));
            }
            _ if press.motion == DVec2::ZERO => {}
            Drag::Orbit => document.orbit(press.motion * RADIANS_PER_POINT),
            Drag::Look => document.look_around(press.motion * RADIANS_PER_POINT / 4.0),
            Drag::Pan => document.pan(press.motion / projector.size.y),
            Drag::DrawBox(start) => {
                document.query.bounds =
                    Some(draw_box(document.volume.geometry(), projector, start, press.position));
            }
            Drag::Handle(handle) => handle.drag(document, projector, [press.start, press.position]),
        }
        settings.draws_box &=
            !(matches!(self.drag, Drag::DrawBox(_)) && press.is_released && press.has_moved);
    }
}

/// Moves the camera by the keys that are held, and returns whether there are any.
pub fn fly(ui: &Ui, document: &mut Document) -> bool {
    let io = ui.io();
    let axis = |less, more| f64::from(i8::from(ui.is_key_down(more)) - i8::from(ui.is_key_down(less)));
    let right = if document.is_mirrored() { -1.0 } else { 1.0 };
    let direction = DVec3::new(right * axis(Key::A, Key::D), axis(Key::Q, Key::E), axis(Key::S, Key::W));
    let turn = DVec2::new(right * axis(Key::LeftArrow, Key::RightArrow), axis(Key::UpArrow, Key::DownArrow));
    if is_ctrl_down(ui) || io.key_alt || (direction, turn) == (DVec3::ZERO, DVec2::ZERO) {
        return false;
    }
    let seconds = f64::from(io.delta_time) * if io.key_shift { 4.0 } else { 1.0 };
    document.fly(direction, seconds);
    if turn != DVec2::ZERO {
        document.orbit(turn * seconds * 1.5);
    }
    true
}
