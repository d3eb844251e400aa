//! The dialogs, of which one is open at a time.

use std::path::PathBuf;

use imgui::{Key, Ui};
use mixgraph_render::MAX_PICTURE_EDGE;

use super::{
    commands::{self, Command},
    figure::annotations,
    file_dialog::{FileDialog, Purpose},
    modal::{Answer, confirm, is_enter_pressed, modal},
    theme::{self, Font, with_font},
    widgets::{button, checkbox, field, hint, size_field, toggle},
};
use crate::state::{
    document::Document,
    saving::Listing,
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

#[derive(Default)]
pub struct Dialogs {
    open: Option<Dialog>,
    /// Where the last file was chosen.
    last_folder: Option<PathBuf>,
}

impl Dialogs {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn open(&mut self, dialog: Dialog) {
        self.open = Some(dialog);
    }

    /// Asks for a file. `listing` has the segments, if these are to be exported.
    pub fn ask(&mut self, purpose: Purpose, session: &Session, listing: Option<Listing>) {
        let mut dialog = FileDialog::new(purpose, session, self.last_folder.as_deref());
        dialog.listing = listing;
        self.open(Dialog::File(Box::new(dialog)));
    }

    /// Shows the open dialog, or in its place the question about unsaved changes.
    pub fn run(&mut self, ui: &Ui, session: &mut Session, commands: &mut Vec<Command>) {
        let is_saving =
            matches!(&self.open, Some(Dialog::File(dialog)) if dialog.purpose == Purpose::SaveScene);
        if session.pending.is_some() && !is_saving {
            self.open = None;
            return ask_about_changes(ui, session, commands);
        }
        let Some(mut dialog) = self.open.take() else { return };
        let answer = match &mut dialog {
            Dialog::File(dialog) => dialog.run(ui, session),
            Dialog::Screenshot { size, transparent } => {
                let Some(document) = &mut session.document else { return };
                modal(ui, "Screenshot", || screenshot(ui, size, transparent, document))
            }
            Dialog::Shortcuts => modal(ui, "Mouse and keys", || shortcuts(ui)),
        };
        match (answer, dialog) {
            (Answer::Pending, dialog) => self.open = Some(dialog),
            (Answer::Yes, Dialog::Screenshot { size, transparent }) => {
                self.ask(Purpose::Screenshot { size, transparent }, session, None)
            }
            (Answer::Yes, Dialog::File(dialog)) => self.last_folder = Some(dialog.folder().into()),
            (Answer::No, _) => session.pending = None,
            (Answer::Yes, Dialog::Shortcuts) => {}
        }
    }
}

fn ask_about_changes(ui: &Ui, session: &mut Session, commands: &mut Vec<Command>) {
    let mut discards = false;
    let answer = modal(ui, "Unsaved changes", || {
        ui.text(match session.pending {
            Some(Intent::Switch) => "What you opened is ready, and this scene has changed. Save it first?",
            _ => "The scene has changed. Save it first?",
        });
        let answer = confirm(ui, "Save");
        ui.same_line_with_spacing(0.0, 40.0);
        discards = button(ui, "Discard", "Go on without saving (D)") || ui.is_key_pressed_no_repeat(Key::D);
        if discards { Answer::Yes } else { answer }
    });
    match answer {
        Answer::Yes if discards => session.proceed(),
        Answer::Yes => commands.push(Command::Save),
        Answer::No => session.pending = None,
        Answer::Pending => {}
    }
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
    annotations(ui, document);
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
