//! Windows that wait for an answer.

use imgui::{Key, Ui};
use mixgraph_render::MAX_PICTURE_EDGE;

use super::{
    Interface,
    commands::{self, Command},
    file_dialog::{FileDialog, Purpose},
    theme::{self, Font, with_font},
    widgets::{button, checkbox, field, hint, toggle},
};
use crate::state::{
    document::Document,
    session::{Intent, Session},
};

const MOUSE: [(&str, &str); 17] = [
    ("Drag", "Orbit"),
    ("Right or middle drag", "Pan"),
    ("Shift+drag", "Pan"),
    ("Ctrl+drag", "Look around"),
    ("Wheel", "Zoom to the pointer"),
    ("Click", "Select"),
    ("Ctrl+click", "Add to the selection"),
    ("Double-click", "Focus there"),
    ("Right click", "Menu of the segment"),
    ("W A S D", "Fly; faster with Shift"),
    ("Q E", "Fly down and up"),
    ("Arrows", "Orbit"),
    ("1 to 7", "Panels"),
    ("Slice: drag", "Move the other slices"),
    ("Slice: wheel", "Step through"),
    ("Slice: Ctrl+wheel", "Zoom"),
    ("Slice: right drag", "Pan"),
];

pub enum Dialog {
    File(Box<FileDialog>),
    Screenshot { size: [u32; 2], transparent: bool },
    Shortcuts,
}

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

impl Interface {
    pub(super) fn ask(&mut self, purpose: Purpose, session: &Session) {
        let mut dialog = FileDialog::new(purpose, session, self.last_folder.as_deref());
        let listed = session.document.as_ref().filter(|_| purpose == Purpose::ExportSegments);
        dialog.listing = listed.map(|document| self.views.segments.listing(document));
        self.dialog = Some(Dialog::File(Box::new(dialog)));
    }

    pub(super) fn dialogs(&mut self, ui: &Ui, session: &mut Session) {
        let is_saving =
            matches!(&self.dialog, Some(Dialog::File(dialog)) if dialog.purpose == Purpose::SaveScene);
        if session.pending.is_some() && !is_saving {
            self.dialog = None;
            return self.ask_about_changes(ui, session);
        }
        let Some(mut dialog) = self.dialog.take() else { return };
        let answer = match &mut dialog {
            Dialog::File(dialog) => dialog.run(ui, session),
            Dialog::Screenshot { size, transparent } => {
                let Some(document) = &mut session.document else { return };
                modal(ui, "Screenshot", || screenshot(ui, size, transparent, document))
            }
            Dialog::Shortcuts => modal(ui, "Mouse and keys", || shortcuts(ui)),
        };
        match (answer, dialog) {
            (Answer::Pending, dialog) => self.dialog = Some(dialog),
            (Answer::Yes, Dialog::Screenshot { size, transparent }) => {
                self.ask(Purpose::Screenshot { size, transparent }, session)
            }
            (Answer::Yes, Dialog::File(dialog)) => self.last_folder = Some(dialog.folder().into()),
            (Answer::No, _) => session.pending = None,
            (Answer::Yes, Dialog::Shortcuts) => {}
        }
    }

    fn ask_about_changes(&mut self, ui: &Ui, session: &mut Session) {
        let mut discards = false;
        let answer = modal(ui, "Unsaved changes", || {
            ui.text(match session.pending {
                Some(Intent::Switch) => {
                    "What you opened is ready, and this scene has changed. Save it first?"
                }
                _ => "The scene has changed. Save it first?",
            });
            let answer = confirm(ui, "Save");
            ui.same_line_with_spacing(0.0, 40.0);
            discards =
                button(ui, "Discard", "Go on without saving (D)") || ui.is_key_pressed_no_repeat(Key::D);
            if discards { Answer::Yes } else { answer }
        });
        match answer {
            Answer::Yes if discards => session.proceed(),
            Answer::Yes => self.commands.push(Command::Save),
            Answer::No => session.pending = None,
            Answer::Pending => {}
        }
    }
}

pub fn size_field(ui: &Ui, size: &mut [u32; 2]) -> bool {
    let has_changed = field(ui, "Size", "Width and height in pixels", || {
        ui.set_next_item_width(200.0);
        ui.input_scalar_n("##size", &mut size[..]).build()
    });
    *size = size.map(|edge| edge.clamp(1, MAX_PICTURE_EDGE));
    has_changed
}

fn screenshot(ui: &Ui, size: &mut [u32; 2], transparent: &mut bool, document: &mut Document) -> Answer {
    let view = document.view_size();
    size_field(ui, size);
    field(ui, "Of the view", "", || {
        for factor in [1, 2, 4] {
            let scaled = view.map(|edge| (edge * factor).min(MAX_PICTURE_EDGE));
            if toggle(ui, &format!("{factor}×"), *size == scaled, "") {
                *size = scaled;
            }
            ui.same_line();
        }
        ui.new_line();
    });
    checkbox(ui, "Transparent background", transparent, "");
    super::figure::annotations(ui, document);
    hint(ui, "The picture shows the height of the view, without outlines or handles.");
    confirm(ui, "Choose file…")
}

fn shortcuts(ui: &Ui) -> Answer {
    let keys: Vec<_> =
        commands::ALL.iter().map(|&(_, name, keys, _)| (keys, name.trim_end_matches('…'))).collect();
    let (first, second) = keys.split_at(keys.len() / 2);
    for (title, rows, indent) in
        [("In the views", &MOUSE[..], 150.0), ("Commands", first, 100.0), (" ", second, 96.0)]
    {
        ui.group(|| {
            with_font(ui, Font::Bold, || ui.text(title));
            for (keys, action) in rows {
                ui.text_colored(theme::ACCENT, keys);
                ui.same_line_with_pos(indent);
                ui.text(action);
            }
        });
        ui.same_line_with_spacing(0.0, 32.0);
    }
    ui.new_line();
    if ui.button("Close") || is_enter_pressed(ui) { Answer::No } else { Answer::Pending }
}
