//! A window that waits for an answer, and the buttons that give it.

use imgui::{Key, Ui};

use super::widgets::toggle;

#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    Pending,
    Yes,
    No,
}

/// Runs a modal window until `content` has an answer or Esc is pressed.
pub fn modal(ui: &Ui, title: &str, content: impl FnOnce() -> Answer) -> Answer {
    ui.open_popup(title);
    let window = ui.modal_popup_config(title).always_auto_resize(true).scroll_bar(false);
    let Some(_window) = window.begin_popup() else { return Answer::Pending };
    let answer = match content() {
        _ if ui.is_key_pressed_no_repeat(Key::Escape) => Answer::No,
        answer => answer,
    };
    if answer != Answer::Pending {
        ui.close_current_popup();
    }
    answer
}

pub fn is_enter_pressed(ui: &Ui) -> bool {
    [Key::Enter, Key::KeypadEnter].into_iter().any(|key| ui.is_key_pressed_no_repeat(key))
        && !ui.is_window_appearing()
}

/// A button that says yes, as Enter does, and one that cancels.
pub fn confirm(ui: &Ui, yes: &str) -> Answer {
    ui.spacing();
    let is_yes = toggle(ui, yes, true, "") || is_enter_pressed(ui);
    ui.same_line();
    match (is_yes, ui.button("Cancel")) {
        (_, true) => Answer::No,
        (true, _) => Answer::Yes,
        _ => Answer::Pending,
    }
}
