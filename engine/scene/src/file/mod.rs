//! Scene files, which `docs/scenes.md` describes.

mod comments;
mod field;
mod read;
mod read_camera;
mod read_image;
mod read_rule;
mod write;

use std::path::{Path, PathBuf};

use mixgraph_formats::table::read_text;
use mixgraph_volume::{address, output, paths};

use crate::{Axis, Filter, Frame, LabelStyle, Scene, SceneError, Shading};

/// The newest version that is read, and the one that is written.
const VERSION: u32 = 3;

const SHADINGS: [(&str, Shading); 5] = [
    ("none", Shading::None),
    ("local", Shading::Local),
    ("normals", Shading::Normals),
    ("full", Shading::Full),
    ("traced", Shading::Traced),
];
const FILTERS: [(&str, Filter); 3] =
    [("nearest", Filter::Nearest), ("linear", Filter::Linear), ("smooth", Filter::Smooth)];
const FRAMES: [(&str, Frame); 2] = [("visible", Frame::Visible), ("solid", Frame::Solid)];
const LABEL_STYLES: [(&str, LabelStyle); 3] =
    [("fill", LabelStyle::Fill), ("outline", LabelStyle::Outline), ("hidden", LabelStyle::Hidden)];
const AXES: [(&str, Axis); 3] = [("x", Axis::X), ("y", Axis::Y), ("z", Axis::Z)];

impl Scene {
    /// Reads and validates a scene file. Its tables are not read yet.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, SceneError> {
        Self::read(path.as_ref(), false)
    }

    /// The same for a program that finds the image in the labels' own store. A scene of version 1 or 2 was drawn without that, and
    /// stays so.
    #[doc(hidden)]
    pub fn load_as_drawn(path: &Path) -> Result<Self, SceneError> {
        Self::read(path, true)
    }

    fn read(path: &Path, keeps_pictures: bool) -> Result<Self, SceneError> {
        let (text, assumed_encoding) =
            read_text(path, None).map_err(|cause| SceneError::file(path, cause))?;
        if assumed_encoding.is_some() {
            return Err(SceneError::file(path, "its text is not Unicode; save it as UTF-8"));
        }
        let scene = parse(&text, path, keeps_pictures).map_err(|cause| SceneError::file(path, cause))?;
        scene.validate().map_err(|cause| SceneError::file(path, cause))?;
        Ok(scene)
    }

    /// The tables and the image that it names.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let tables = self.tables.iter().chain(&self.merging.table).map(|table| table.path.as_path());
        tables.chain(self.image.iter().filter_map(|image| image.path.as_deref()))
    }

    /// Writes a file that [`load`](Self::load) reads as the same scene. An earlier scene at `path` hands on its
    /// comments, and is replaced only once the new file is whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), SceneError> {
        self.validate()?;
        let path = path.as_ref();
        let saved = output::replace(path, |file| {
            let folder = folder_of(path)?;
            let ways = self.files().map(|file| Ok((file, relative(file, &folder)?)));
            let text = write::scene(self, &ways.collect::<std::io::Result<_>>()?);
            file.write_all(with_earlier_comments(&text, path).unwrap_or(text).as_bytes())
        });
        saved.map_err(|cause| SceneError::file(path, cause))
    }
}

fn parse(text: &str, path: &Path, keeps_pictures: bool) -> field::Parsed<Scene> {
    read::scene(text, path.parent().unwrap_or(Path::new("")), keeps_pictures)
}

/// `text` with the comments of the scene at `path`, if there is one.
fn with_earlier_comments(text: &str, path: &Path) -> Option<String> {
    let (earlier, _) = read_text(path, None).ok()?;
    Some(comments::carry_over(
        (&earlier, &parse(&earlier, path, false).ok()?),
        (text, &parse(text, path, false).ok()?),
    ))
}

/// The real folder that holds `path`.
fn folder_of(path: &Path) -> std::io::Result<PathBuf> {
    paths::real(std::path::absolute(path)?.parent().unwrap_or(path))
}

/// The way from the real `folder` to `file`, with `/` on every system. An address stays one, without its password or token.
fn relative(file: &Path, folder: &Path) -> std::io::Result<String> {
    if address::is_address(file) {
        return Ok(address::without_secrets(file).to_string_lossy().into_owned());
    }
    let file = match (folder_of(file), file.file_name()) {
        (Ok(real), Some(name)) => real.join(name),
        _ => std::path::absolute(file)?,
    };
    let shared =
        file.components().zip(folder.components()).take_while(|(first, second)| first == second).count();
    let upwards = folder.components().skip(shared).map(|_| Some(".."));
    let way = match shared {
        // It is on another of Windows' drives.
        0 => file.to_str().map(|whole| whole.replace('\\', "/")),
        _ => {
            let parts = upwards.chain(file.iter().skip(shared).map(|part| part.to_str()));
            parts.collect::<Option<Vec<_>>>().map(|parts| parts.join("/"))
        }
    };
    let not_unicode = || std::io::Error::other(format!("the path {} is not Unicode", file.display()));
    way.ok_or_else(not_unicode)
}
