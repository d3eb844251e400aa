//! Chooses a file or a folder inside the window, so that it works alike on every desktop.

use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};

use imgui::{ListClipper, MouseButton, Ui};
use mixgraph_image::ImageSource;
use mixgraph_volume::address::is_address;

use super::{
    modal::{Answer, confirm, modal},
    theme,
    widgets::{button, bytes, checkbox, choice, field, hint, plain, right_aligned},
};
use crate::{
    Source,
    state::{
        browser::Browser,
        paths::{drives, full_path, has_extension, resolve},
        saving::Listing,
        session::{Intent, Session},
    },
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    AddTable,
    AddImage,
    LoadGroups,
    SaveGroups,
    ExportSegments,
    LoadScene,
    SaveScene,
    Screenshot { size: [u32; 2], transparent: bool },
    ExportQuery,
}

impl Purpose {
    /// The dialog's title, and the extension of the files that it lists.
    fn wording(self) -> (&'static str, Option<&'static str>) {
        match self {
            Self::Open => ("Open a volume", None),
            Self::AddTable => ("Add a table", None),
            Self::AddImage => ("Add the image that was segmented", None),
            Self::LoadGroups => ("Load a table of groups", None),
            Self::SaveGroups => ("Save the groups", Some("csv")),
            Self::ExportSegments => ("Export the segments", Some("csv")),
            Self::LoadScene => ("Load a scene", Some("toml")),
            Self::SaveScene => ("Save the scene", Some("toml")),
            Self::Screenshot { .. } => ("Save the screenshot", Some("png")),
            Self::ExportQuery => ("Export the query", Some("csv")),
        }
    }

    fn writes(self) -> bool {
        !matches!(self, Self::Open | Self::AddTable | Self::AddImage | Self::LoadGroups | Self::LoadScene)
    }

    /// Whether a folder may be what is chosen.
    fn takes_folders(self) -> bool {
        matches!(self, Self::Open | Self::AddImage)
    }
}

pub struct FileDialog {
    pub purpose: Purpose,
    browser: Browser,
    name: String,
    /// The reading options of a volume, or the dataset of an image.
    options: String,
    fits_labels: bool,
    /// What is to be exported.
    pub listing: Option<Listing>,
    problem: String,
    /// The existing file that the user has been warned of.
    replacing: Option<PathBuf>,
    wants_focus: bool,
}

impl FileDialog {
    /// Starts in the folder that was used last, or else in the volume's or the current one.
    pub fn new(purpose: Purpose, session: &Session, last_folder: Option<&Path>) -> Self {
        let (source, extension) =
            (session.document.as_ref().map(|document| &document.volume.source), purpose.wording().1);
        let beside = source.and_then(|source| Some(full_path(&source.path)?.parent()?.to_owned()));
        let folder = last_folder
            .map(Path::to_owned)
            .or(beside)
            .or_else(|| std::env::current_dir().ok())
            .unwrap_or_default();
        let name = source.zip(extension).filter(|_| purpose.writes()).map(|(source, extension)| {
            let name = source.name();
            let stem = name.trim_start_matches("demo:").split('.').next().unwrap_or_default();
            let suffix = match purpose {
                Purpose::ExportQuery => "-box",
                Purpose::ExportSegments => "-segments",
                Purpose::SaveGroups => "-groups",
                _ => "",
            };
            format!("{stem}{suffix}.{extension}")
        });
        Self {
            purpose,
            browser: Browser::new(&folder, extension),
            name: name.unwrap_or_default(),
            options: String::new(),
            fits_labels: false,
            listing: None,
            problem: String::new(),
            replacing: None,
            wants_focus: true,
        }
    }

    pub fn folder(&self) -> &Path {
        &self.browser.folder
    }

    fn enter(&mut self, folder: &Path) {
        self.browser = Browser::new(folder, self.purpose.wording().1);
        if !self.purpose.writes()
            || resolve(self.folder(), &self.name).is_dir()
            || folder.ends_with(&self.name)
        {
            self.name.clear();
        }
        (self.problem, self.replacing, self.wants_focus) = (String::new(), None, true);
    }

    pub fn run(&mut self, ui: &Ui, session: &mut Session) -> Answer {
        modal(ui, self.purpose.wording().0, || {
            let [width, height] = ui.io().display_size;
            let size = [(width - 60.0).min(640.0), (height - 250.0).clamp(60.0, 340.0)];
            self.places(ui, size[0]);
            let is_chosen =
                ui.child_window("files").size(size).border(true).build(|| self.listing(ui)) == Some(true);
            field(ui, "Name", "A name in this folder, or any path", || {
                if std::mem::take(&mut self.wants_focus) {
                    ui.set_keyboard_focus_here();
                }
                if ui.input_text("##name", &mut self.name).auto_select_all(true).build() {
                    (self.problem, self.replacing) = (String::new(), None);
                }
            });
            if self.purpose == Purpose::Open {
                field(
                    ui,
                    "Options",
                    "Reading options as on the command line, for files that need them",
                    || {
                        ui.input_text("##options", &mut self.options)
                            .hint("such as --dataset labels --spacing 4,4,40nm")
                            .build()
                    },
                );
            }
            if self.purpose == Purpose::AddImage {
                field(ui, "Dataset", "Where the file holds several", || {
                    ui.input_text("##dataset", &mut self.options).build()
                });
                let help = "Without this, it lies where its own voxel size and origin say";
                field(ui, "", "", || checkbox(ui, "It fills the labels' box", &mut self.fits_labels, help));
            }
            if !self.problem.is_empty() {
                let _wrap = ui.push_text_wrap_pos();
                ui.text_colored(theme::AMBER, &self.problem);
            }
            let verb = match (self.purpose.writes(), &self.replacing) {
                (_, Some(_)) => "Replace",
                (true, _) => "Save",
                (false, _) => "Open",
            };
            let answer = confirm(ui, verb);
            if self.purpose.takes_folders() {
                ui.same_line_with_spacing(0.0, 40.0);
                if button(
                    ui,
                    "Open this folder",
                    "As a Zarr, N5 or precomputed volume, or as slices or masks",
                ) {
                    return self.finish(self.browser.folder.clone(), session);
                }
            }
            if is_chosen || answer == Answer::Yes { self.accept(session) } else { answer }
        })
    }

    fn places(&mut self, ui: &Ui, width: f32) {
        let places =
            [("Up", self.browser.folder.parent().map(Path::to_owned)), ("Home", std::env::home_dir())];
        for (name, folder) in places {
            let _disabled = ui.begin_disabled(folder.is_none());
            if let (true, Some(folder)) = (ui.button(name), folder) {
                self.enter(&folder);
            }
            ui.same_line();
        }
        let drives: Vec<_> =
            drives().into_iter().map(|root| (root.clone(), root.display().to_string())).collect();
        if !drives.is_empty() {
            let mut root = self.folder().ancestors().last().map(Path::to_owned).unwrap_or_default();
            ui.set_next_item_width(60.0);
            if choice(ui, "##drive", &mut root, &drives) {
                self.enter(&root);
            }
            ui.same_line();
        }
        let _wrap = ui.push_text_wrap_pos_with_pos(width);
        ui.text(self.browser.folder.to_string_lossy());
    }

    /// Returns whether an entry was double-clicked.
    fn listing(&mut self, ui: &Ui) -> bool {
        let entries = match &self.browser.entries {
            Ok(entries) if !entries.is_empty() => entries,
            other => {
                hint(ui, other.as_ref().err().map_or("Nothing here", String::as_str));
                return false;
            }
        };
        let mut is_chosen = false;
        for row in ListClipper::new(entries.len() as i32).begin(ui).iter() {
            let (entry, _id) = (&entries[row as usize], ui.push_id_int(row));
            let color = ui.push_style_color(
                imgui::StyleColor::Text,
                if entry.bytes.is_some() { theme::TEXT } else { theme::ACCENT },
            );
            let label = plain(&entry.name) + if entry.bytes.is_some() { "" } else { MAIN_SEPARATOR_STR };
            if ui
                .selectable_config(label)
                .selected(entry.name == self.name)
                .allow_double_click(true)
                .close_popups(false)
                .build()
            {
                (self.name, self.replacing) = (entry.name.clone(), None);
                is_chosen = ui.is_mouse_double_clicked(MouseButton::Left);
            }
            drop(color);
            if let Some(count) = entry.bytes {
                ui.same_line();
                let _color = ui.push_style_color(imgui::StyleColor::Text, theme::DIM);
                right_aligned(ui, &bytes(count));
            }
        }
        is_chosen
    }

    fn accept(&mut self, session: &mut Session) -> Answer {
        let listed = self.browser.entries.iter().flatten().find(|entry| entry.name == self.name);
        let mut path = listed.map_or_else(|| resolve(self.folder(), &self.name), |entry| entry.path.clone());
        let is_opening = self.purpose == Purpose::Open;
        let is_address = self.purpose.takes_folders() && is_address(self.name.trim().as_ref());
        if is_address || is_opening && self.name.starts_with("demo:") {
            return self.finish(self.name.trim().into(), session);
        }
        if path.is_dir() && !(self.purpose.takes_folders() && has_extension(&path, &["zarr", "n5"])) {
            self.enter(&path);
            return Answer::Pending;
        }
        if let (true, Some(extension)) = (self.purpose.writes(), self.purpose.wording().1)
            && !has_extension(&path, &[extension])
        {
            path.as_mut_os_string().push(format!(".{extension}"));
        }
        let name = path.display();
        self.problem = match (self.purpose.writes(), path.exists()) {
            (false, false) => format!("There is no {name}."),
            (true, false) if !path.parent().is_some_and(Path::is_dir) => {
                format!("There is no folder for {name}.")
            }
            (true, true) if session.is_input(&path) => {
                format!("{name} is open as a volume, an image or a table. Choose another name.")
            }
            (true, true) if !path.is_file() => format!("{name} is not an ordinary file."),
            (true, true) if self.replacing.replace(path.clone()).as_ref() != Some(&path) => {
                format!("{name} exists. Replace it?")
            }
            _ => return self.finish(path, session),
        };
        self.wants_focus = true;
        Answer::Pending
    }

    fn finish(&mut self, path: PathBuf, session: &mut Session) -> Answer {
        if let Some(folder) = path.parent().filter(|folder| folder.is_dir()) {
            self.browser.folder = folder.into();
        }
        match self.purpose {
            Purpose::Open => session.open_any(Source { path, options: self.options.trim().into() }),
            Purpose::AddTable => session.add_table(&path),
            Purpose::AddImage => {
                let mut source = ImageSource::new(path);
                source.options.dataset = Some(self.options.trim().to_owned()).filter(|name| !name.is_empty());
                source.fits_labels = self.fits_labels;
                session.set_image(source);
            }
            Purpose::LoadGroups => session.set_merge_table(&path),
            Purpose::SaveGroups => session.save_groups(path),
            Purpose::ExportSegments => {
                self.listing.take().map_or((), |listing| session.export_segments(path, listing))
            }
            Purpose::LoadScene => session.request(Intent::LoadScene(path)),
            Purpose::SaveScene => session.save_scene(&path),
            Purpose::Screenshot { size, transparent } => session.save_screenshot(path, size, transparent),
            Purpose::ExportQuery => session.export_query(&path),
        }
        Answer::Yes
    }
}
