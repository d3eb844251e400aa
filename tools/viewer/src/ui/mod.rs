//! The widgets. They show the state and call its actions, and keep only what matters to no one else.

mod bars;
mod chrome;
mod clipboard;
mod clipping;
mod commands;
mod dialogs;
mod execute;
mod figure;
mod file_dialog;
mod gizmos;
mod interface;
mod modal;
mod overlays;
mod panes;
mod performance;
mod plots;
mod press;
mod query;
mod regions;
mod rendering;
mod rule_editor;
mod rules;
mod segments;
mod selection;
mod settings;
mod slices;
pub mod theme;
mod transfer;
mod viewport;
mod widgets;

use glam::Vec2;
use imgui::{MouseCursor, StyleVar, TabItem, TabItemFlags, TextureId, Ui};
use mixgraph_render::interactive::{Order, Pane};
use mixgraph_scene::Shading;
use mixgraph_vulkan::{Image, PassTime};

pub use self::interface::Interface;
use self::{
    interface::Views,
    settings::{PANELS, Panel},
    widgets::{Rect, region},
};
use crate::{
    paint::{PANES, SharedPainter},
    state::session::Session,
};

const TOOLBAR_HEIGHT: f32 = 35.0;
const STATUS_HEIGHT: f32 = 25.0;
const SPLITTER: f32 = 6.0;

impl Interface {
    /// Runs one frame, and returns what the panes should show. `own_times` are the last frame's.
    pub fn run(&mut self, ui: &Ui, session: &mut Session, own_times: &[PassTime]) -> Option<Order> {
        widgets::IS_RESTING.set(self.is_resting);
        if self.views.generation != session.generation {
            self.views = Views { generation: session.generation, ..Views::default() };
        }
        let (window, top) = (Vec2::from(ui.io().display_size), ui.frame_height());
        let mut area = Rect::new([0.0, top], [window.x, window.y - top - STATUS_HEIGHT]);
        (self.pane_rects, self.is_animating) = ([None; PANES], false);
        self.menu_bar(ui, session);
        if session.document.is_some() {
            area = self.side_panel(ui, session, area, own_times);
            region(ui, "toolbar", Rect::new(area.min, [area.size().x, TOOLBAR_HEIGHT]), [8.0, 6.0], || {
                self.toolbar(ui, session)
            });
            area = self.bars(ui, session, area.below(TOOLBAR_HEIGHT));
        }
        let takes_keys = !self.dialogs.is_open() && session.pending.is_none() && !ui.io().want_text_input;
        let status = match &mut session.document {
            Some(document) => self.panes(ui, document, area, takes_keys),
            None => {
                region(ui, "welcome", area, [0.0; 2], || self.welcome(ui, session));
                None
            }
        };
        let bar = Rect::new([0.0, window.y - STATUS_HEIGHT], [window.x, STATUS_HEIGHT]);
        region(ui, "status", bar, [10.0, 5.0], || chrome::status_bar(ui, session, status));
        chrome::notices(ui, session, area);
        self.dialogs.run(ui, session, &mut self.commands);
        if takes_keys {
            self.commands.extend(commands::pressed(ui));
        }
        std::mem::take(&mut self.commands).into_iter().for_each(|command| self.execute(ui, command, session));

        let document = session.document.as_mut()?;
        if !ui.is_any_mouse_down() && !ui.is_any_item_active() {
            document.end_gesture();
        }
        self.is_animating |= document.animate(ui.io().delta_time.into());
        let has_normals = session.painter.as_ref()?.has_normals;
        let pane = |index: usize| {
            let size = self.pane_rects[index]?.snapped(ui).1;
            let mut view = match index.checked_sub(1) {
                Some(axis) => document.slice_view(axis, f64::from(size[0]) / f64::from(size[1])),
                None => document.view(),
            };
            if view.shading == Shading::Normals && !has_normals {
                view.shading = Shading::Local;
            }
            Some(Pane::new(view, size))
        };
        let mut order = Order::new(&session.device);
        order.groups = document.segments().groups().clone();
        (order.colors, order.outlined) = (document.colors().clone(), document.selection().clone());
        (order.tuning, order.target_ms) = (self.settings.tuning, self.settings.target_ms.into());
        order.panes = (0..PANES).map(pane).collect();
        Some(order)
    }

    /// Returns what is left of `area`.
    fn side_panel(&mut self, ui: &Ui, session: &mut Session, area: Rect, own_times: &[PassTime]) -> Rect {
        if !self.settings.shows_panel {
            return area;
        }
        let width = self.settings.panel_width.min(0.6 * area.size().x).round();
        let left = area.max.x - width;
        region(ui, "splitter", Rect::new([left, area.min.y], [SPLITTER, area.size().y]), [0.0; 2], || {
            ui.invisible_button("splitter", [SPLITTER, area.size().y]);
            if ui.is_item_hovered() || ui.is_item_active() {
                ui.set_mouse_cursor(Some(MouseCursor::ResizeEW));
            }
            if ui.is_item_active() && ui.io().mouse_delta[0] != 0.0 {
                self.settings.panel_width = (area.max.x - ui.io().mouse_pos[0] + SPLITTER / 2.0).max(340.0);
            }
        });
        region(
            ui,
            "panel",
            Rect::new([left + SPLITTER, area.min.y], [width - SPLITTER, area.size().y]),
            [6.0, 6.0],
            || {
                self.tabs(ui);
                let (_, name, _) = PANELS[self.settings.panel as usize];
                let Session { document: Some(document), painter, device, .. } = session else { return };
                ui.child_window(name).build(|| match self.settings.panel {
                    Panel::Segments => self.views.segments.run(ui, document, &mut self.commands),
                    Panel::Transfer => self.views.transfer.run(ui, document, &mut self.commands),
                    Panel::Query => query::run(ui, document, &self.settings, &mut self.commands),
                    Panel::Clip => clipping::run(ui, document, &mut self.settings),
                    Panel::Rendering => rendering::run(ui, document, &mut self.settings),
                    Panel::Figure => figure::run(ui, document, &mut self.commands),
                    Panel::Performance => performance::run(
                        ui,
                        document,
                        painter.as_ref(),
                        device,
                        own_times,
                        &mut self.settings,
                    ),
                });
            },
        );
        Rect::new(area.min, [area.size().x - width, area.size().y])
    }

    fn tabs(&mut self, ui: &Ui) {
        // Close enough for all of them to fit the panel's usual width.
        let _close = [StyleVar::FramePadding([4.0, 4.0]), StyleVar::ItemInnerSpacing([2.0, 4.0])]
            .map(|style| ui.push_style_var(style));
        let Some(_bar) = ui.tab_bar("panels") else { return };
        // A tab that a command chose opens a frame later.
        let wanted = Some(self.settings.panel).filter(|&panel| panel != self.open_tab);
        for (panel, name, help) in PANELS {
            let flags =
                if wanted == Some(panel) { TabItemFlags::SET_SELECTED } else { TabItemFlags::empty() };
            if TabItem::new(name).flags(flags).begin(ui).is_some() {
                self.open_tab = panel;
            }
            widgets::tip(ui, help);
        }
        self.settings.panel = wanted.unwrap_or(self.open_tab);
    }

    /// Puts the panes' pictures behind everything else, and returns the image of each texture.
    pub fn place_pictures(&self, ui: &Ui, painter: Option<&SharedPainter>) -> Vec<Image> {
        let (list, mut images) = (ui.get_background_draw_list(), Vec::new());
        // The list is never empty, so that it is always the first.
        list.add_rect([0.0; 2], [1.0; 2], theme::WELL).filled(true).build();
        for (pane, rect) in self.pane_rects.iter().enumerate() {
            let (Some(rect), Some(painter)) = (rect, painter) else { continue };
            if let Some(picture) = painter.picture(pane) {
                let (image, size) = (picture.image().clone(), picture.size());
                // An enlarged draft stops short of its last texel's edge, beyond which lies no picture.
                let inset = if size != image.size() && size[1] < rect.snapped(ui).1[1] { 0.5 } else { 0.0 };
                let [width, height] =
                    [0, 1].map(|axis| (size[axis] as f32 - inset) / image.size()[axis] as f32);
                let [left, right] = if rect.is_mirrored { [width, 0.0] } else { [0.0, width] };
                list.add_image(TextureId::new(images.len()), rect.min.to_array(), rect.max.to_array())
                    .uv_min([left, 0.0])
                    .uv_max([right, height])
                    .build();
                images.push(image);
            }
        }
        images
    }
}
