//! Shares the room out among the 3D view and the slices.

use glam::Vec2;
use imgui::{Ui, WindowHoveredFlags};

use super::{
    Interface,
    commands::Command,
    settings::Settings,
    viewport,
    widgets::{AXIS_NAMES, Rect, close_on_escape, region},
};
use crate::{paint::PANES, state::document::Document};

const GAP: f32 = 3.0;

/// Those of the 3D view and of the slices across x, y and z.
fn rects(settings: &Settings, area: Rect) -> [Option<Rect>; PANES] {
    let size = area.size();
    if let Some(only) = settings.enlarged.or((!settings.shows_slices).then_some(0)) {
        return std::array::from_fn(|pane| (pane == only).then_some(area));
    }
    if settings.is_grid {
        let cell = ((size - GAP) / 2.0).floor();
        return [Vec2::ONE, Vec2::X, Vec2::Y, Vec2::ZERO]
            .map(|place| Some(Rect::new(area.min + place * (cell + GAP), cell)));
    }
    let slice = Vec2::new((size.x - 2.0 * GAP) / 3.0, (0.34 * size.y).min(size.x / 3.0)).floor();
    std::array::from_fn(|pane| match pane.checked_sub(1) {
        None => Some(Rect::new(area.min, [size.x, size.y - slice.y - GAP])),
        Some(axis) => {
            Some(Rect::new([area.min.x + axis as f32 * (slice.x + GAP), area.max.y - slice.y], slice))
        }
    })
}

impl Interface {
    /// Runs the 3D view and the slices, and returns what to say about the place under the pointer.
    pub(super) fn panes(
        &mut self,
        ui: &Ui,
        document: &mut Document,
        area: Rect,
        takes_keys: bool,
    ) -> Option<String> {
        // An image shows in the slices, so its arrival opens them.
        if document.image().is_some()
            && !std::mem::replace(&mut self.views.had_image, true)
            && !self.settings.shows_slices
        {
            (self.settings.shows_slices, self.settings.is_grid) = (true, true);
        }
        let (mut status, is_mirrored) = (None, document.is_mirrored());
        self.settings.is_in_slices = self.views.slices.is_held();
        // The 3D view comes last, since it shows whether the pointer is in a slice.
        for (pane, rect) in rects(&self.settings, area).into_iter().enumerate().rev() {
            let Some((rect, pixels)) = rect.map(|rect| rect.snapped(ui)) else { continue };
            let rect = Rect { is_mirrored, ..rect };
            self.pane_rects[pane] = Some(rect);
            region(ui, pane.checked_sub(1).map_or("view", |axis| AXIS_NAMES[axis]), rect, [0.0; 2], || {
                if ui.is_window_hovered_with_flags(WindowHoveredFlags::ALLOW_WHEN_BLOCKED_BY_ACTIVE_ITEM) {
                    (self.views.pointed, self.settings.is_in_slices) =
                        (pane, self.settings.is_in_slices || pane > 0);
                    self.enlarge_button(ui, document, pane, rect);
                }
                let own = match pane.checked_sub(1) {
                    Some(axis) => self.views.slices.run(ui, document, axis, rect),
                    None => {
                        document.set_view_size(pixels);
                        self.views.viewport.run(ui, document, &mut self.settings, rect)
                    }
                };
                status = own.or(status.take());
                if let Some(_menu) = ui.begin_popup(viewport::MENU) {
                    close_on_escape(ui);
                    self.context_menu(ui, document);
                }
            });
        }
        self.is_animating |= takes_keys && viewport::fly(ui, document);
        status
    }

    /// It comes before the pane's own area, and so gets the pointer first.
    fn enlarge_button(&mut self, ui: &Ui, document: &Document, pane: usize, rect: Rect) {
        if self.settings.shows_slices {
            let label = if self.settings.enlarged.is_some() { "Restore" } else { "Enlarge" };
            // The 3D view has its legend on the right, and a slice its caption on the left.
            let left =
                if pane == 0 { rect.min.x + 6.0 } else { rect.max.x - ui.calc_text_size(label)[0] - 20.0 };
            ui.set_cursor_screen_pos([left, rect.min.y + 6.0]);
            Command::Enlarge.button(ui, Some(label), false, Some(document), &mut self.commands);
        }
    }
}
