//! What each command does, and whether its menu item is ticked.

use imgui::Ui;
use mixgraph_scene::LabelStyle;

use super::{
    Interface,
    commands::{Command, bound_to},
    dialogs::Dialog,
    file_dialog::Purpose,
    settings::Panel,
    widgets::tip,
};
use crate::state::{
    document::Document,
    session::{Intent, Session},
};

impl Interface {
    /// Queues the command of keys such as `Ctrl+Z`, and returns whether they have one.
    pub fn press(&mut self, chord: &str) -> bool {
        bound_to(chord).map(|command| self.commands.push(command)).is_some()
    }

    pub(super) fn is_on(&self, command: Command, document: Option<&Document>) -> bool {
        let labels = document
            .filter(|document| document.image().is_some())
            .map(|document| document.scene().image_look.labels);
        match command {
            Command::Orthographic => document.is_some_and(Document::is_orthographic),
            Command::Legend => document.is_some_and(|document| document.scene().legend),
            Command::Play | Command::Turntable => {
                document.is_some_and(|document| document.is_playing(command == Command::Turntable))
            }
            Command::Slices => self.settings.shows_slices,
            Command::Grid => self.settings.shows_slices && self.settings.is_grid,
            Command::Enlarge => self.settings.enlarged.is_some(),
            Command::Labels => labels.is_some_and(|style| style != LabelStyle::Hidden),
            Command::Outlines => labels == Some(LabelStyle::Outline),
            Command::Guides => self.settings.shows_guides,
            Command::SidePanel => self.settings.shows_panel,
            Command::DrawBox => self.settings.draws_box,
            _ => false,
        }
    }

    pub(super) fn menu_items(&mut self, ui: &Ui, commands: &[Command], document: Option<&Document>) {
        for &command in commands {
            let (_, name, keys, help) = command.entry();
            let step = [Command::Undo, Command::Redo].iter().position(|&other| other == command);
            let label = step
                .and_then(|step| document?.history()[step])
                .map_or(name.into(), |action| format!("{name} {action}"));
            let item = ui.menu_item_config(label).shortcut(keys).selected(self.is_on(command, document));
            if item.enabled(command.is_possible(document)).build() {
                self.commands.push(command);
            }
            tip(ui, help);
        }
    }

    fn show(&mut self, panel: Panel) {
        (self.settings.panel, self.settings.shows_panel) = (panel, true);
    }

    pub(super) fn execute(&mut self, ui: &Ui, command: Command, session: &mut Session) {
        if !command.is_possible(session.document.as_ref()) {
            return;
        }
        let settings = &mut self.settings;
        match (command, &mut session.document) {
            (Command::Ask(purpose), document) => {
                let listed = document.as_ref().filter(|_| purpose == Purpose::ExportSegments);
                let listing = listed.map(|document| self.views.segments.listing(document));
                self.dialogs.ask(purpose, session, listing);
            }
            (Command::Quit, _) => session.request(Intent::Quit),
            (Command::Shortcuts, _) => self.dialogs.open(Dialog::Shortcuts),
            (Command::Escape, _) if session.job.is_some() => session.cancel(),
            (Command::Escape, _) if !session.messages.is_empty() => session.messages.clear(),
            (Command::Escape, _) if settings.draws_box => settings.draws_box = false,
            (_, None) => {}
            (Command::Escape, Some(document)) => document.select(Vec::new()),
            (Command::Save, Some(document)) => match document.scene_path.clone() {
                Some(path) => session.save_scene(&path),
                None => self.dialogs.ask(Purpose::SaveScene, session, None),
            },
            (Command::Screenshot, Some(document)) => {
                self.dialogs.open(Dialog::Screenshot { size: document.snapshot().size, transparent: false });
            }
            (Command::Undo, Some(document)) => document.undo(),
            (Command::Redo, Some(document)) => document.redo(),
            (Command::Hide, Some(document)) => document.toggle_hidden(),
            (Command::Isolate, Some(document)) => document.isolate(false),
            (Command::Ghost, Some(document)) => document.isolate(true),
            (Command::ShowAll, Some(document)) => document.show_all(),
            (Command::Distinct, Some(document)) => document.color_distinctly(),
            (Command::Fit(frame), Some(document)) => document.frame(frame),
            (Command::Legend, Some(document)) => document.edit("legend", |scene| scene.legend ^= true),
            (Command::AddKeyframe, Some(document)) => {
                document.add_keyframe();
                self.show(Panel::Figure);
            }
            (Command::Play | Command::Turntable, Some(document)) => {
                document.toggle_playing(command == Command::Turntable)
            }
            (Command::FlyTo, Some(document)) => document.fly_to_selection(),
            (Command::Copy, Some(document)) => {
                let ids = document.selection().iter().map(|&index| document.id_of(index).to_string());
                ui.set_clipboard_text(ids.collect::<Vec<_>>().join(","));
            }
            (Command::Reset, Some(document)) => document.reset_camera(),
            (Command::Along(axis, behind), Some(document)) => {
                document.look_along(axis, behind || ui.io().key_shift)
            }
            (Command::Orthographic, Some(document)) => document.toggle_orthographic(),
            (Command::Capture, _) => settings.wants_capture = true,
            (Command::Slices, _) => {
                (settings.shows_slices, settings.enlarged) = (!settings.shows_slices, None)
            }
            (Command::Grid, _) => {
                (settings.is_grid, settings.shows_slices, settings.enlarged) =
                    (!(settings.is_grid && settings.shows_slices), true, None)
            }
            (Command::Enlarge, _) => {
                settings.enlarged =
                    (settings.enlarged.is_none() && settings.shows_slices).then_some(self.views.pointed)
            }
            (Command::Labels, Some(document)) => document.toggle_labels(&mut settings.label_style),
            (Command::Outlines, Some(document)) => {
                let is_outline = document.scene().image_look.labels == LabelStyle::Outline;
                document.set_labels(if is_outline { LabelStyle::Fill } else { LabelStyle::Outline });
            }
            (Command::Step(kind, forwards), Some(document)) => {
                // In a file with only one of the two, either key steps through that.
                let kind = if document.volume.steps[kind].count > 0 { kind } else { 1 - kind };
                let index = session.step_indices()[kind];
                session.step_to(kind, if forwards { index + 1 } else { index.saturating_sub(1) });
            }
            (Command::Merge, Some(document)) => document.merge_selection(),
            (Command::Unmerge, Some(document)) => document.unmerge_selection(),
            (Command::Guides, _) => settings.shows_guides ^= true,
            (Command::SidePanel, _) => settings.shows_panel ^= true,
            (Command::DrawBox, _) => {
                settings.draws_box ^= true;
                self.show(Panel::Query);
            }
            (Command::Find, _) => {
                self.views.segments.wants_focus = true;
                self.show(Panel::Segments);
            }
            (Command::Show(panel), _) => self.show(panel),
        }
    }
}
