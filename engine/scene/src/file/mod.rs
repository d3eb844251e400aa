//! Scene files, which `docs/scenes.md` describes.

mod field;
mod read;
mod read_rule;
mod write;

use std::{
    fs::File,
    io::Write,
    path::{Path, PathBuf},
};

use mixgraph_formats::table::read_text;

use crate::{Axis, Filter, Scene, SceneError, Shading};

/// The newest version that is read, and the one that is written.
const VERSION: u32 = 1;

const SHADINGS: [(&str, Shading); 4] = [
    ("none", Shading::None),
    ("local", Shading::Local),
    ("normals", Shading::Normals),
    ("full", Shading::Full),
];
const FILTERS: [(&str, Filter); 2] = [("nearest", Filter::Nearest), ("linear", Filter::Linear)];
const AXES: [(&str, Axis); 3] = [("x", Axis::X), ("y", Axis::Y), ("z", Axis::Z)];

impl Scene {
    /// Reads and validates a scene file. Its tables are not read yet.
    pub fn load(path: &Path) -> Result<Self, SceneError> {
        let (text, assumed_encoding) =
            read_text(path, None).map_err(|cause| SceneError::file(path, cause))?;
        if assumed_encoding.is_some() {
            return Err(SceneError::file(path, "its text is not Unicode; save it as UTF-8"));
        }
        let scene = read::scene(&text, path.parent().unwrap_or(Path::new("")));
        let scene = scene.map_err(|cause| SceneError::file(path, cause))?;
        scene.validate().map_err(|cause| SceneError::file(path, cause))?;
        Ok(scene)
    }

    /// Writes a file that [`load`](Self::load) reads as the same scene. `path` is replaced only once the new
    /// file is whole.
    pub fn save(&self, path: &Path) -> Result<(), SceneError> {
        self.validate()?;
        let write = || {
            let folder = folder_of(path)?;
            let tables: Vec<String> =
                self.tables.iter().map(|table| relative(&table.path, &folder)).collect::<Result<_, _>>()?;
            let mut file = tempfile::Builder::new()
                .prefix(".mixgraph-")
                .make_in(folder, |path| File::create_new(path))?;
            file.write_all(write::scene(self, &tables).as_bytes())?;
            file.as_file().sync_all()?;
            file.persist(path).map(drop).map_err(|failure| failure.error)
        };
        write().map_err(|cause| SceneError::file(path, cause))
    }
}

/// The real folder that holds `path`.
fn folder_of(path: &Path) -> std::io::Result<PathBuf> {
    std::path::absolute(path)?.parent().unwrap_or(path).canonicalize()
}

/// The way from the real `folder` to `file`, with `/` on every system.
fn relative(file: &Path, folder: &Path) -> std::io::Result<String> {
    let file = match (folder_of(file), file.file_name()) {
        (Ok(real), Some(name)) => real.join(name),
        _ => std::path::absolute(file)?,
    };
    let shared =
        file.components().zip(folder.components()).take_while(|(first, second)| first == second).count();
    let upwards = folder.components().skip(shared).map(|_| Some(".."));
    let parts: Option<Vec<&str>> = match shared {
        0 => file.to_str().map(|whole| vec![whole]),
        _ => upwards.chain(file.iter().skip(shared).map(|part| part.to_str())).collect(),
    };
    let not_unicode = || std::io::Error::other(format!("the path {} is not Unicode", file.display()));
    Ok(parts.ok_or_else(not_unicode)?.join("/"))
}
