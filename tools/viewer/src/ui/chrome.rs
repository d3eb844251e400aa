//! All that surrounds the views: menus, toolbar, status bar, notices and the empty window.

use glam::Vec2;
use imgui::{Condition, ProgressBar, Ui, WindowFlags};
use mixgraph_formats::demo;
use mixgraph_render::interactive::Status;
use mixgraph_scene::Frame;

use super::{
    Interface,
    commands::Command::{self, *},
    file_dialog::Purpose,
    theme::{self, Font, with_font},
    widgets::{Rect, button, color_picker, grouped, heading, hint, plain, right_aligned, tip},
};
use crate::{
    Source,
    state::{
        document::Document,
        session::{Intent, Session},
    },
};

const ON_SELECTION: [Command; 8] = [Hide, Isolate, Ghost, Distinct, Merge, Unmerge, FlyTo, Copy];

fn demo_source(name: &str) -> Source {
    Source::new(format!("demo:{name}"))
}

/// Lists `sources` with `item`, and returns the one that was chosen.
fn choose_source(ui: &Ui, sources: &[Source], item: impl Fn(String) -> bool) -> Option<Source> {
    let mut chosen = None;
    for (index, source) in sources.iter().enumerate() {
        let _id = ui.push_id_usize(index);
        if item(plain(&source.name())) {
            chosen = Some(source.clone());
        }
        tip(ui, format!("{} {}", source.path.display(), source.options).trim());
    }
    chosen
}

impl Interface {
    pub(super) fn menu_bar(&mut self, ui: &Ui, session: &mut Session) {
        let borderless = ui.push_style_var(imgui::StyleVar::WindowBorderSize(0.0));
        let bar = ui.begin_main_menu_bar();
        drop(borderless);
        let Some(_bar) = bar else { return };
        let (document, mut chosen) = (session.document.as_ref(), None);
        let groups = |interface: &mut Self, groups: &[&[Command]]| {
            for (index, group) in groups.iter().enumerate() {
                (index > 0).then(|| ui.separator());
                interface.menu_items(ui, group, document);
            }
        };
        ui.menu("File", || {
            groups(self, &[&[Ask(Purpose::Open)]]);
            for (name, sources) in
                [("Open recent", &session.recent.sources[..]), ("Open demo", &demo::NAMES.map(demo_source))]
            {
                ui.menu_with_enabled(name, !sources.is_empty(), || {
                    chosen = choose_source(ui, sources, |name| ui.menu_item(name))
                });
            }
            let added = [Purpose::AddImage, Purpose::AddTable, Purpose::LoadGroups].map(Ask);
            let written = [
                Screenshot,
                Ask(Purpose::ExportSegments),
                Ask(Purpose::ExportQuery),
                Ask(Purpose::SaveGroups),
            ];
            let scenes = [Ask(Purpose::LoadScene), Save, Ask(Purpose::SaveScene)];
            groups(self, &[&added, &scenes, &written, &[Quit]]);
        });
        ui.menu("Edit", || groups(self, &[&[Undo, Redo], &[Find, Escape], &ON_SELECTION, &[ShowAll]]));
        ui.menu("View", || {
            let frames = [Reset, Fit(Frame::Visible), Fit(Frame::Solid)];
            let sides = [Along(0, false), Along(1, false), Along(2, false), Orthographic];
            groups(
                self,
                &[
                    &frames,
                    &sides,
                    &[AddKeyframe, Play, Turntable],
                    &[DrawBox],
                    &[Slices, Grid, Enlarge],
                    &[Labels, Outlines, Step(0, true), Step(0, false)],
                    &[Guides, Legend, SidePanel],
                ],
            );
        });
        ui.menu("Help", || {
            groups(self, &[&[Shortcuts, Capture]]);
            ui.separator();
            ui.text_disabled(concat!("mixgraph ", env!("CARGO_PKG_VERSION")));
        });
        if let Some(source) = chosen {
            session.request(Intent::Open(source));
        }
    }

    pub(super) fn toolbar(&mut self, ui: &Ui, session: &Session) {
        let document = session.document.as_ref();
        let sides = [(Along(0, false), "x"), (Along(1, false), "y"), (Along(2, false), "z")];
        let groups: [&[(Command, &str)]; 5] = [
            &[(Reset, "Reset view")],
            &sides,
            &[(Orthographic, "Orthographic"), (Slices, "Slices"), (Grid, "2×2"), (DrawBox, "Query box")],
            &[(ShowAll, "Show all")],
            &[(Undo, "Undo"), (Redo, "Redo")],
        ];
        for group in groups {
            let width: f32 = group.iter().map(|(_, label)| ui.calc_text_size(label)[0] + 17.0).sum();
            if width > ui.content_region_avail()[0] + 8.0 {
                break;
            }
            for &(command, label) in group {
                command.button(ui, Some(label), self.is_on(command, document), document, &mut self.commands);
                ui.same_line_with_spacing(0.0, 3.0);
            }
            ui.same_line_with_spacing(0.0, 14.0);
        }
        ui.new_line();
    }

    pub(super) fn context_menu(&mut self, ui: &Ui, document: &mut Document) {
        let selection = document.selection().clone();
        if let Some(&first) = selection.first() {
            let mut srgb = document.colors()[first as usize].srgb;
            if color_picker(ui, "##colour", &mut srgb) {
                document.recolor(&selection, srgb);
            }
            ui.same_line();
            ui.text(super::selection::selection_title(document));
            ui.separator();
            self.menu_items(ui, &ON_SELECTION, Some(document));
            ui.separator();
        }
        self.menu_items(ui, &[ShowAll, Fit(Frame::Visible), Reset], Some(document));
    }

    pub(super) fn welcome(&mut self, ui: &Ui, session: &mut Session) {
        if session.job.is_some() {
            return;
        }
        let room = Vec2::from(ui.content_region_avail());
        let size = Vec2::new(460.0, 480.0).min(room).max(Vec2::ONE);
        ui.set_cursor_pos(((room - size) / 2.0).round().to_array());
        ui.child_window("welcome").size(size.to_array()).build(|| {
            with_font(ui, Font::Title, || ui.text("mixgraph"));
            hint(ui, "Drop a segmentation volume here: .mxg, NRRD, NIfTI, TIFF, HDF5, Zarr, NumPy and more.");
            ui.spacing();
            Ask(Purpose::Open).button(ui, None, true, None, &mut self.commands);
            heading(ui, "Or try a synthetic one");
            let mut chosen = None;
            for name in demo::NAMES {
                if button(ui, name, "") {
                    chosen = Some(demo_source(name));
                }
                ui.same_line();
            }
            ui.new_line();
            if !session.recent.sources.is_empty() {
                heading(ui, "Recent");
                chosen = choose_source(ui, &session.recent.sources, |name| ui.selectable(name)).or(chosen);
            }
            if let Some(source) = chosen {
                session.request(Intent::Open(source));
            }
        });
    }
}

pub fn status_bar(ui: &Ui, session: &Session, under_pointer: Option<String>) {
    let Some(document) = &session.document else { return ui.text_disabled("F1 lists the mouse and keys") };
    let ([x, y, z], count) = (document.volume.geometry().size, document.colors().len() as u64);
    match under_pointer {
        Some(text) => ui.text(text),
        None => ui.text_disabled(format!(
            "{x} × {y} × {z} voxels   {} segments   F1 lists the mouse and keys",
            grouped(count)
        )),
    }
    if let Some(text) = session.painter.as_ref().and_then(|painter| activity(painter.status())) {
        ui.same_line();
        let _color = ui.push_style_color(imgui::StyleColor::Text, theme::DIM);
        right_aligned(ui, &text);
    }
}

/// What the picture still lacks, if anything.
fn activity(status: Status) -> Option<String> {
    let loading = status.paging.and_then(|paging| Some((paging.wanted as u64, paging.finest_wanted?)));
    let work = match loading {
        Some((pages, level)) => Some(format!("Loading {} pages, down to level {level}…", grouped(pages))),
        None if let Some(share) = status.image_progress => {
            Some(format!("Reading the image {:.0}%…", (share * 10.0).floor() * 10.0))
        }
        None => (!status.is_complete).then(|| "Refining…".into()),
    };
    let limit =
        (status.coarser_by > 0).then(|| format!("{}× coarser, to fit in memory", 1 << status.coarser_by));
    limit.into_iter().chain(work).reduce(|limit, work| format!("{limit}   {work}"))
}

/// The running job and the messages, stacked up from the foot of `area`.
pub fn notices(ui: &Ui, session: &mut Session, area: Rect) {
    let is_empty = session.document.is_none();
    let (width, mut foot) = ((area.size().x - 40.0).clamp(100.0, 520.0), area.max.y - 18.0);
    let mut notice = |name: &str, foot_at: Option<f32>, content: &mut dyn FnMut()| {
        let position = [(area.min.x + area.size().x / 2.0).round(), foot_at.unwrap_or(foot)];
        let window = ui.window(name).position(position, Condition::Always).position_pivot([0.5, 1.0]);
        let flags = WindowFlags::NO_DECORATION | WindowFlags::NO_MOVE | WindowFlags::NO_FOCUS_ON_APPEARING;
        window.size([width, 0.0], Condition::Always).flags(flags).build(|| {
            content();
            foot -= if foot_at.is_none() { ui.window_size()[1] + 6.0 } else { 0.0 };
        });
    };
    let mut is_cancelled = false;
    if let Some(job) = &session.job {
        notice("job", is_empty.then_some((area.min.y + area.size().y / 2.0).round()), &mut || {
            with_font(ui, Font::Bold, || ui.text_wrapped(&job.title));
            let ((task, share), seconds) = (job.progress(), job.started.elapsed().as_secs());
            // In steps, since each change costs a frame.
            let share = (share * 20.0).floor() / 20.0;
            let text = if share > 0.0 {
                format!("{task} {:.0}%", 100.0 * share)
            } else {
                format!("{task} {seconds} s")
            };
            ProgressBar::new(share).overlay_text(text).size([-70.0, 0.0]).build(ui);
            ui.same_line();
            is_cancelled = button(ui, "Cancel", "Stop, and keep what is open (Esc)");
        });
    }
    if is_cancelled {
        session.cancel();
    }
    let mut dismissed = None;
    for (index, message) in session.messages.iter().enumerate().rev() {
        notice(&format!("message {index}"), None, &mut || {
            let wrap = ui.push_text_wrap_pos_with_pos(width - 44.0);
            ui.text_colored(
                if message.expires.is_some() { theme::TEXT } else { theme::PROBLEM },
                &message.text,
            );
            drop(wrap);
            ui.same_line_with_pos(width - 34.0);
            if ui.small_button("×") {
                dismissed = Some(index);
            }
            tip(ui, "Dismiss (Esc)");
        });
    }
    dismissed.map(|index| session.messages.remove(index));
}
