//! The three slices, which cross at one voxel and share their zoom.

use glam::{DVec2, DVec3, U64Vec3, Vec2};
use imgui::{MouseButton, Ui};

use super::{
    overlays::{annotate, caption},
    press::Press,
    theme::{self, faded},
    viewport::{ZOOM_PER_NOTCH, click, hover, open_menu},
    widgets::{AXIS_NAMES, Rect, is_ctrl_down},
};
use crate::state::{document::Document, handles::Projector};

#[derive(Default)]
pub struct Slices {
    presses: [Option<Press>; 3],
    /// What a touchpad has scrolled of the next step.
    scrolled: f32,
}

impl Slices {
    /// Whether a button is held in one of them.
    pub fn is_held(&self) -> bool {
        self.presses.iter().any(Option::is_some)
    }

    pub fn run(&mut self, ui: &Ui, document: &mut Document, axis: usize, rect: Rect) -> Option<String> {
        Press::track(ui, rect, &mut self.presses[axis]);
        let (io, position, size) = (ui.io(), rect.pointer(ui), rect.size().as_dvec2());
        let view = document.slice_view(axis, size.x / size.y);
        let (projector, voxel_from_world) = (
            Projector { camera: view.camera, size },
            document.volume.geometry().world_from_voxel().inverse(),
        );
        let index = document.cursor[axis] as f64;
        let voxel_at = |position: DVec2| {
            let mut voxel =
                voxel_from_world.transform_point3(projector.unproject(position, view.camera.target));
            voxel[axis] = index + 0.5;
            voxel
        };
        let is_hovered = ui.is_item_hovered();
        let hit = Press::pick(&mut self.presses[axis], is_hovered.then_some(position), |position| {
            document.pick(view.clone(), size, position)
        });
        let press = self.presses[axis];
        match press {
            Some(press) if press.is_click(MouseButton::Left) => click(press, document, hit),
            Some(press) if press.is_click(MouseButton::Right) => open_menu(ui, document, hit),
            Some(press) if press.button == MouseButton::Left => {
                document.move_cursor(voxel_at(press.position))
            }
            Some(press) => {
                let shift = voxel_at(press.position) - voxel_at(press.position - press.motion);
                document.zoom_slices(DVec3::ZERO, 1.0, shift);
            }
            None if !is_hovered || io.mouse_wheel == 0.0 => {}
            None if is_ctrl_down(ui) => {
                document.zoom_slices(
                    voxel_at(position),
                    ZOOM_PER_NOTCH.powf(io.mouse_wheel.into()),
                    DVec3::ZERO,
                );
            }
            None => {
                self.scrolled += io.mouse_wheel;
                document.move_cursor(
                    U64Vec3::from(document.cursor).as_dvec3()
                        + DVec3::AXES[axis] * f64::from(self.scrolled.trunc()),
                );
                self.scrolled = self.scrolled.fract();
            }
        }
        draw(ui, document, axis, rect);
        (is_hovered && press.is_none()).then(|| hover(ui, document, &view, rect, hit))?
    }
}

/// Where the other slices cut this one, and which it is.
fn draw(ui: &Ui, document: &Document, axis: usize, rect: Rect) {
    let (list, size, geometry) =
        (ui.get_window_draw_list(), rect.size().as_dvec2(), document.volume.geometry());
    let projector = Projector { camera: document.slice_view(axis, size.x / size.y).camera, size };
    let cursor = U64Vec3::from(document.cursor).as_dvec3() + 0.5;
    for (other, along) in [1, 2].map(|step| ((axis + step) % 3, (axis + 3 - step) % 3)) {
        let ends = [0.0, geometry.extent()[along]].map(|end| {
            let mut voxel = cursor;
            voxel[along] = end;
            document.volume.world(voxel)
        });
        if let Some([from, to]) = projector.project_line(ends).map(|ends| ends.map(|end| rect.at(end))) {
            list.add_line(from, to, faded(theme::WELL, 0.8)).thickness(4.0).build();
            list.add_line(from, to, theme::AXES[other]).thickness(2.0).build();
        }
    }
    caption(
        ui,
        &list,
        rect.min + Vec2::splat(6.0),
        [0.0; 2],
        theme::AXES[axis],
        &format!("{} = {}", AXIS_NAMES[axis], document.cursor[axis]),
    );
    annotate(ui, &list, &document.slice_figure(), &projector.camera, rect);
}
