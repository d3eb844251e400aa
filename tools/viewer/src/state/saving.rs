//! Writing scenes, screenshots, counts and tables.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, PoisonError},
};

use anyhow::Result;
use mixgraph_formats::table::{Cell, csv_row, write_merge};
use mixgraph_graph::{Merged, Segmentation};
use mixgraph_scene::{Catalog, Measured};

use super::{
    document::Document,
    job::{Kind, Outcome},
    paths::real,
    session::Session,
    task::write_file,
};

/// Some segments in an order, as they were when the user asked for them.
#[derive(Clone)]
pub struct Listing {
    segments: Arc<Merged<'static>>,
    catalog: Arc<Catalog>,
    rows: Vec<u32>,
}

impl Listing {
    pub fn new(document: &Document, rows: &[u32]) -> Self {
        Self { segments: document.segments.clone(), catalog: document.catalog.clone(), rows: rows.to_vec() }
    }
}

impl Session {
    /// Whether writing `path` would destroy the open volume, its image or one of its tables.
    pub fn is_input(&self, path: &Path) -> bool {
        let (Some(document), Ok(path)) = (&self.document, real(path)) else { return false };
        document
            .scene()
            .files()
            .chain([&*document.volume.source.path])
            .any(|input| real(input).is_ok_and(|input| path.starts_with(input)))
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
        if let Some(Document { query, volume, segments, catalog, .. }) = &self.document {
            let result = query.export(path, &volume.graph, segments, catalog);
            self.report(path, result);
        }
    }

    /// Writes the rows of a table of segments, with the columns of `mixgraph segments`.
    pub fn export_segments(&mut self, path: PathBuf, Listing { segments, catalog, rows }: Listing) {
        self.start("Exporting the table".into(), Kind::Files, move |progress| {
            let intensities =
                catalog.image().map(|image| image.intensities(&*segments, progress)).transpose()?;
            let measures = segments.measures(progress)?;
            write_file(&path, |file| {
                csv_row(file, catalog.titles().iter().map(|title| Cell::Text(title)))?;
                rows.iter().map(|&index| index as usize).try_for_each(|index| {
                    let (measures, intensity) =
                        (&measures[index], intensities.as_ref().map(|all| &all[index]));
                    csv_row(
                        file,
                        catalog
                            .cells(index, Measured { id: measures.id, measures: Some(measures), intensity }),
                    )
                })
            })?;
            Ok(Outcome::Saved(path, 0, Vec::new()))
        });
    }

    /// Writes the groups as a table for `--merge`. It keeps the rows of the scene's table whose ids are not in this volume, which may be
    /// a part of a larger one.
    pub fn save_groups(&mut self, path: PathBuf) {
        let Some(document) = &self.document else { return };
        let (graph, table) = (document.volume.graph.clone(), document.sources.merge.clone());
        let changes = document.scene().merging.changes.clone();
        self.start("Saving the groups".into(), Kind::Files, move |_| {
            let mut ids: Vec<_> = table
                .merge
                .pairs()
                .iter()
                .map(|&(id, _)| id)
                .chain(graph.segments().iter().copied())
                .collect();
            ids.sort();
            ids.dedup();
            write_file(&path, |file| write_merge(&table.groups(&ids, &changes).to_merge(&ids), file))?;
            Ok(Outcome::Saved(path, 0, Vec::new()))
        });
    }

    /// Draws the scene as `mixgraph render` would, at any size and without the selection's outline.
    pub fn save_screenshot(&mut self, path: PathBuf, size: [u32; 2], transparent: bool) {
        let (Some(document), Some(painter)) = (&self.document, &self.painter) else { return };
        let (segments, colors, renderer) =
            (document.segments.clone(), document.colors().clone(), painter.lend());
        let image = document.image().cloned();
        let (mut scene, catalog, camera) =
            (document.snapshot(), document.catalog().clone(), document.destination());
        scene.size = size;
        if transparent {
            scene.background.alpha = 0.0;
        }
        self.start("Drawing the screenshot".into(), Kind::Files, move |progress| {
            let (view, figure) = (
                scene.view_over(image.as_ref(), camera),
                scene.figure(&*segments, &catalog, &colors, progress)?,
            );
            let mut renderer = renderer.lock().unwrap_or_else(PoisonError::into_inner);
            progress.advance(0)?;
            renderer.set_groups(segments.groups())?;
            renderer.set_colors(&segments.groups().spread(&colors))?;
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
