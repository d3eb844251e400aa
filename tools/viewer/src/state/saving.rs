//! Writing scenes, screenshots and counts.

use std::{
    path::{Path, PathBuf},
    sync::PoisonError,
};

use anyhow::Result;

use super::{
    jobs::{Kind, Outcome},
    session::Session,
    task::write_file,
};

impl Session {
    /// Whether writing `path` would destroy the open volume or one of its tables.
    pub fn is_input(&self, path: &Path) -> bool {
        let (Some(document), Ok(path)) = (&self.document, path.canonicalize()) else { return false };
        let tables = document.scene().tables.iter().map(|table| &table.path);
        tables
            .chain([&document.volume.source.path])
            .any(|input| input.canonicalize().is_ok_and(|input| path.starts_with(input)))
    }

    pub(super) fn report(&mut self, path: &Path, result: Result<()>) {
        match result {
            Ok(()) => self.note(format!("Saved {}", path.display())),
            Err(error) => self.complain(error),
        }
    }

    /// Saves the scene, and then does what was waiting for that.
    pub fn save_scene(&mut self, path: &Path) {
        let Some(result) = self.document.as_mut().map(|document| document.save(path)) else { return };
        self.pending = self.pending.take().filter(|_| result.is_ok());
        self.report(path, result);
        self.proceed();
    }

    pub fn export_query(&mut self, path: &Path) {
        if let Some(result) = self.document.as_ref().map(|document| document.export_query(path)) {
            self.report(path, result);
        }
    }

    /// Draws the scene as `mixgraph render` would, at any size and without the selection's outline.
    pub fn save_screenshot(&mut self, path: PathBuf, size: [u32; 2], transparent: bool) {
        let (Some(document), Some(painter)) = (&self.document, &self.painter) else { return };
        let (volume, colors, renderer) = (document.volume.clone(), document.colors().clone(), painter.lend());
        let (mut scene, catalog, camera) =
            (document.snapshot(), document.catalog().clone(), document.destination());
        scene.size = size;
        if transparent {
            scene.background.alpha = 0.0;
        }
        self.start("Drawing the screenshot".into(), Kind::Drawing, move |progress| {
            let (view, figure) =
                (scene.view_from(camera), scene.figure(&*volume.graph, &catalog, &colors, progress)?);
            let mut renderer = renderer.lock().unwrap_or_else(PoisonError::into_inner);
            progress.advance(0)?;
            renderer.set_colors(&colors)?;
            let mut picture = renderer.render(&view, size, progress)?;
            let warnings = figure.finish(&mut picture.rgba, size, &view.camera);
            write_file(&path, |file| picture.write_png(file))?;
            Ok(Outcome::Saved(path, picture.stats.coarser_by, warnings))
        });
    }

    /// Saves a changed scene when the viewer cannot go on, and says where.
    pub fn rescue(&self) -> Option<String> {
        let document = self.document.as_ref().filter(|document| document.has_unsaved_changes())?;
        let folder = tempfile::Builder::new().prefix("mixgraph-").tempdir().ok()?.keep();
        let path = folder.join("unsaved.toml");
        document.snapshot().save(&path).ok().map(|()| format!("The unsaved scene is in {}", path.display()))
    }
}
