//! One list of commands, from which menus, buttons, keys and the list of shortcuts are made.

use imgui::{Key, Ui};
use mixgraph_scene::Frame;

use super::{
    file_dialog::Purpose,
    settings::Panel,
    widgets::{is_ctrl_down, toggle},
};
use crate::state::document::Document;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Ask(Purpose),
    Save,
    Screenshot,
    Quit,
    Undo,
    Redo,
    Find,
    Escape,
    Hide,
    Isolate,
    Ghost,
    ShowAll,
    Distinct,
    Merge,
    Unmerge,
    FlyTo,
    Copy,
    Reset,
    Fit(Frame),
    AddKeyframe,
    Play,
    Turntable,
    Legend,
    Along(usize, bool),
    Orthographic,
    Slices,
    Grid,
    Enlarge,
    Labels,
    Outlines,
    /// Through the time points or, with 1, the layers; forwards or backwards.
    Step(usize, bool),
    Guides,
    SidePanel,
    DrawBox,
    Show(Panel),
    Capture,
    Shortcuts,
}

/// A command, its name, its keys and what it does.
type Entry = (Command, &'static str, &'static str, &'static str);

#[rustfmt::skip]
pub const ALL: &[Entry] = {
    use Command::*;
    &[
        (Ask(Purpose::Open), "Open volume…", "Ctrl+O", "Open a .mxg file or a label volume"),
        (Ask(Purpose::AddTable), "Add table…", "Ctrl+T", "Add names, colours and columns from a CSV file or a colour table"),
        (Ask(Purpose::AddImage), "Add image…", "Ctrl+I", "Show the image that was segmented under the labels"),
        (Ask(Purpose::LoadGroups), "Load groups…", "Ctrl+M", "Merge segments as a table with id,group says"),
        (Ask(Purpose::SaveGroups), "Save groups…", "Ctrl+Shift+M", "Write the groups as a table for --merge"),
        (Ask(Purpose::LoadScene), "Load scene…", "Ctrl+L", "Replace the camera, look and rules with those of a scene file"),
        (Save, "Save scene", "Ctrl+S", "Write a file that `mixgraph render --scene` draws the same"),
        (Ask(Purpose::SaveScene), "Save scene as…", "Ctrl+Shift+S", ""),
        (Screenshot, "Save screenshot…", "Ctrl+P", "Draw the 3D view at any size"),
        (Ask(Purpose::ExportQuery), "Export query…", "Ctrl+E", "Write the query box's exact counts"),
        (Ask(Purpose::ExportSegments), "Export segments…", "Ctrl+Shift+E", "Write the table of segments as it is filtered, with every measure"),
        (Quit, "Quit", "Ctrl+Q", ""),
        (Undo, "Undo", "Ctrl+Z", ""),
        (Redo, "Redo", "Ctrl+Shift+Z", ""),
        (Find, "Find segment", "Ctrl+F", "Search ids and names"),
        (Escape, "Deselect", "Esc", ""),
        (Hide, "Hide", "H", "Hide the selection, or show it again"),
        (Isolate, "Isolate", "I", "Hide all but the selection"),
        (Ghost, "Ghost rest", "G", "Turn all but the selection into glass"),
        (ShowAll, "Show all", "U", "Undo every rule's hiding and ghosting"),
        (Distinct, "Distinct colours", "C", "Give the selected segments colours that are easy to tell apart"),
        (Merge, "Merge", "M", "Make one group of the selection"),
        (Unmerge, "Unmerge", "Shift+M", "Let the selected groups fall apart into their segments"),
        (FlyTo, "Fly to", "F", "Bring the selection into view"),
        (Copy, "Copy ids", "Ctrl+C", "Copy the selection's ids"),
        (Reset, "Reset view", "R", "Show the whole volume"),
        (Fit(Frame::Visible), "Frame visible", "Shift+F", "Fill the view with what is shown"),
        (Fit(Frame::Solid), "Frame solid", "Shift+G", "Fill the view with what is shown, without glass and haze"),
        (Along(0, false), "Look along x", "X", "Look along x; with Shift, from behind"),
        (Along(1, false), "Look along y", "Y", "Look along y; with Shift, from behind"),
        (Along(2, false), "Look along z", "Z", "Look along z; with Shift, from behind"),
        (Orthographic, "Orthographic", "O", "Switch between perspective and parallel rays"),
        (Slices, "Slices", "V", "Show three linked slices"),
        (Grid, "2×2 layout", "Shift+V", "Give the slices and the 3D view a quarter each, or put the slices below"),
        (Enlarge, "Enlarge pane", "Shift+Space", "Let the pane under the pointer fill the window, or bring the others back"),
        (Labels, "Labels", "N", "Hide the labels over the image, or show them again"),
        (Outlines, "Outlines", "Shift+N", "Draw the labels over the image as outlines, or filled"),
        (Step(0, true), "Next time point", "PageDown", ""),
        (Step(0, false), "Previous time point", "PageUp", ""),
        (Guides, "Guides", "L", "Show axes, a scale bar and colour bars, even if the scene has none"),
        (Legend, "Legend", "Shift+L", "Give the view, screenshots and the scene a legend"),
        (AddKeyframe, "Add keyframe", "K", "End the camera's path at this view"),
        (Play, "Play path", "Space", "Move the camera through the keyframes, or stop"),
        (Turntable, "Turntable", "T", "Circle the volume, or stop"),
        (SidePanel, "Side panel", "P", ""),
        (DrawBox, "Draw query box", "B", "Drag in the 3D view to count the segments in a box"),
        (Capture, "Capture a frame", "F9", "Under RenderDoc, capture a palette pass and a frame"),
        (Shortcuts, "Mouse and keys", "F1", ""),
    ]
};

/// Keys that the menus do not list.
const UNLISTED: [(Command, &str); 13] = [
    (Command::Step(1, true), "Shift+PageDown"),
    (Command::Step(1, false), "Shift+PageUp"),
    (Command::Redo, "Ctrl+Y"),
    (Command::Along(0, true), "Shift+X"),
    (Command::Along(1, true), "Shift+Y"),
    (Command::Along(2, true), "Shift+Z"),
    (Command::Show(Panel::Segments), "1"),
    (Command::Show(Panel::Transfer), "2"),
    (Command::Show(Panel::Query), "3"),
    (Command::Show(Panel::Clip), "4"),
    (Command::Show(Panel::Rendering), "5"),
    (Command::Show(Panel::Performance), "6"),
    (Command::Show(Panel::Figure), "7"),
];

/// The commands whose keys were just pressed.
pub fn pressed(ui: &Ui) -> Vec<Command> {
    let io = ui.io();
    let chord = |key: Key| {
        let (ctrl, shift) =
            (if is_ctrl_down(ui) { "Ctrl+" } else { "" }, if io.key_shift { "Shift+" } else { "" });
        format!("{ctrl}{shift}{key:?}").replace("Alpha", "").replace("Escape", "Esc")
    };
    let chords: Vec<String> = Key::VARIANTS
        .into_iter()
        .filter(|&key| {
            (Key::Tab as u32..=Key::F12 as u32).contains(&(key as u32))
                && !io.key_alt
                && ui.is_key_pressed_no_repeat(key)
        })
        .map(chord)
        .collect();
    chords.iter().filter_map(|chord| bound_to(chord)).collect()
}

pub fn bound_to(chord: &str) -> Option<Command> {
    let mut bindings = ALL.iter().map(|&(command, _, keys, _)| (command, keys)).chain(UNLISTED);
    bindings.find(|&(_, keys)| keys == chord).map(|(command, _)| command)
}

impl Command {
    pub fn entry(self) -> Entry {
        ALL.iter().copied().find(|entry| entry.0 == self).unwrap_or((self, "", "", ""))
    }

    pub fn is_possible(self, document: Option<&Document>) -> bool {
        use Command::*;
        match (self, document) {
            (Ask(Purpose::Open) | Quit | Shortcuts | Escape, _) => true,
            (_, None) => false,
            (Hide | Isolate | Ghost | Distinct | FlyTo | Copy, Some(document)) => {
                !document.selection().is_empty()
            }
            (Merge, Some(document)) => document.selection().len() > 1,
            (Unmerge, Some(document)) => document.has_groups() && !document.selection().is_empty(),
            (Ask(Purpose::SaveGroups), Some(document)) => document.has_groups(),
            (Labels | Outlines, Some(document)) => document.image().is_some(),
            (Step(..), Some(document)) => document.volume.steps.iter().any(|steps| steps.count > 0),
            (Play, Some(document)) => !document.scene().animation.keyframes.is_empty(),
            (Undo, Some(document)) => document.history()[0].is_some(),
            (Redo, Some(document)) => document.history()[1].is_some(),
            (Ask(Purpose::ExportQuery), Some(document)) => document.query.bounds.is_some(),
            _ => true,
        }
    }

    /// A button for it, with its own name unless there is a `label`.
    pub fn button(
        self,
        ui: &Ui,
        label: Option<&str>,
        is_on: bool,
        document: Option<&Document>,
        commands: &mut Vec<Self>,
    ) {
        let (_, name, keys, help) = self.entry();
        let _disabled = ui.begin_disabled(!self.is_possible(document));
        if toggle(
            ui,
            label.unwrap_or(name),
            is_on,
            &format!("{} ({keys})", if help.is_empty() { name } else { help }),
        ) {
            commands.push(self);
        }
    }
}
