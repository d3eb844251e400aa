//! Follows a mouse button over a pane or a plot, and tells clicks from drags.

use glam::DVec2;
use imgui::{ButtonFlags, MouseButton, Ui};
use mixgraph_render::Hit;

use super::widgets::{Rect, is_ctrl_down};
use crate::state::picker::Pick;

/// How far the pointer may move during a click.
const CLICK_SLACK: f64 = 4.0;

/// A held mouse button.
#[derive(Clone, Copy)]
pub struct Press {
    pub button: MouseButton,
    pub start: DVec2,
    pub position: DVec2,
    /// Since the last frame.
    pub motion: DVec2,
    pub has_moved: bool,
    pub is_released: bool,
    /// Whether Ctrl or Shift was held when it began.
    pub adds: bool,
    /// It is a click, and what lies under it is not known yet.
    pub waits: bool,
}

impl Press {
    /// Makes `rect` take the mouse, and follows `press` through this frame. Returns whether it is new.
    pub fn track(ui: &Ui, rect: Rect, press: &mut Option<Self>) -> bool {
        let flags = ButtonFlags::MOUSE_BUTTON_LEFT
            | ButtonFlags::MOUSE_BUTTON_RIGHT
            | ButtonFlags::MOUSE_BUTTON_MIDDLE;
        ui.set_cursor_screen_pos(rect.min.to_array());
        ui.invisible_button_flags("area", rect.size().to_array(), flags);
        if press.is_some_and(|press| press.waits) && !ui.is_any_mouse_down() {
            return false;
        }
        press.take_if(|press| press.is_released);
        let position = rect.pointer(ui);
        if let Some(press) = press {
            let position = if position.abs().max_element() < 1e6 { position } else { press.position };
            press.has_moved |= position.distance(press.start) > CLICK_SLACK;
            if press.has_moved {
                (press.motion, press.position) = (position - press.position, position);
            }
            press.is_released = !ui.is_mouse_down(press.button);
            return false;
        }
        let buttons = [MouseButton::Left, MouseButton::Right, MouseButton::Middle];
        let button = buttons.into_iter().find(|&button| ui.is_item_clicked_with_button(button));
        *press = button.map(|button| Self {
            button,
            start: position,
            position,
            motion: DVec2::ZERO,
            has_moved: false,
            is_released: false,
            adds: is_ctrl_down(ui) || ui.io().key_shift,
            waits: false,
        });
        press.is_some()
    }

    pub fn is_click(&self, button: MouseButton) -> bool {
        self.is_released && !self.has_moved && !self.waits && self.button == button
    }

    /// Picks under a click, which waits for the answer, or else under the `pointer` if there is one.
    pub fn pick(
        press: &mut Option<Self>,
        pointer: Option<DVec2>,
        pick: impl FnOnce(DVec2) -> Pick,
    ) -> Option<Hit> {
        let click = press.as_mut().filter(|press| press.is_released && !press.has_moved);
        let pick = click.as_ref().map(|click| click.start).or(pointer).map(pick).unwrap_or_default();
        click.into_iter().for_each(|click| click.waits = pick.is_pending);
        pick.hit
    }
}
