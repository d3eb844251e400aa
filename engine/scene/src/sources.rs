//! All that a scene reads beside the volume.

use std::sync::Arc;

use mixgraph_graph::{Groups, Segmentation};
use mixgraph_image::{Image, ImageSource, LabelFile};
use mixgraph_volume::Geometry;

use crate::{Catalog, MergeTable, Scene, SceneError, Tables};

/// A scene's files. The tables are read before the volume and the image is opened before its voxels, so that a mistake costs no
/// build. Clones share them.
#[derive(Clone, Debug)]
pub struct Sources {
    /// Those of names, colours and columns.
    pub tables: Tables,
    /// That of the groups.
    pub merge: Arc<MergeTable>,
    /// There is none until [`open_image`](Self::open_image) has found it.
    pub image: Option<Image>,
    image_warnings: Vec<String>,
    /// Whether the image is that of the labels' store, which nobody has asked for.
    pub is_image_implied: bool,
}

impl Scene {
    /// Reads the tables, and checks the rules against them, which needs no volume.
    #[doc(hidden)]
    pub fn read_tables(&self) -> Result<Sources, SceneError> {
        let tables = Tables::read(&self.tables)?;
        if !self.rules.is_empty() {
            let catalog = Catalog::of_tables(&tables);
            for (number, rule) in (1..).zip(&self.rules).filter(|(_, rule)| rule.enabled) {
                catalog.check(rule).map_err(|cause| SceneError::in_rule(number, cause))?;
            }
        }
        let merge = Arc::new(MergeTable::read(self.merging.table.as_ref())?);
        Ok(Sources { tables, merge, image: None, image_warnings: Vec::new(), is_image_implied: false })
    }
}

impl Sources {
    /// Opens the scene's image for labels that have this `geometry`.
    pub fn open_image(
        &mut self,
        scene: &Scene,
        geometry: &Geometry,
        labels: &LabelFile,
    ) -> Result<(), SceneError> {
        (self.image, self.image_warnings) = open_image(scene.image.as_ref(), geometry, labels)?;
        self.is_image_implied = scene.image == Some(ImageSource::default());
        Ok(())
    }

    /// The same for a `new` scene, which reads only what differs from the `old` one.
    pub fn updated(
        &self,
        [old, new]: [&Scene; 2],
        geometry: &Geometry,
        labels: &LabelFile,
    ) -> Result<Self, SceneError> {
        let mut sources = self.clone();
        if new.tables != old.tables {
            sources.tables = Tables::read(&new.tables)?;
        }
        if new.merging.table != old.merging.table {
            sources.merge = Arc::new(MergeTable::read(new.merging.table.as_ref())?);
        }
        if new.image != old.image {
            sources.open_image(new, geometry, labels)?;
        }
        Ok(sources)
    }

    /// The warning for an image that nobody has asked for, and that cannot be read.
    pub fn without_implied_image(cause: impl std::fmt::Display) -> String {
        format!("{cause}; so the labels go without it")
    }

    /// What the user should be told about the image.
    pub fn image_warnings(&self) -> &[String] {
        &self.image_warnings
    }

    /// The scene's groups of the segments of `graph`.
    pub fn groups(&self, scene: &Scene, graph: &dyn Segmentation) -> Groups {
        self.merge.groups(graph.segments(), &scene.merging.changes)
    }

    /// The catalog of `graph`, which has the groups as its segments.
    pub fn catalog(&self, graph: &dyn Segmentation) -> Catalog {
        let catalog = Catalog::with_tables(graph, &self.tables);
        // A table's own `mean_intensity` keeps its name, unless the user has named an image.
        match self.image.clone().filter(|_| !(self.is_image_implied && catalog.has_intensity_column())) {
            Some(image) => catalog.with_image(image),
            None => catalog,
        }
    }

    /// What the user should be told about all of them, given the `catalog` and the graph without groups.
    pub fn warnings(&self, graph: &dyn Segmentation, catalog: &Catalog) -> Vec<String> {
        [&self.merge.warnings_for(graph.segments()), catalog.warnings(), &self.image_warnings].concat()
    }
}

/// Opens the image of `source`, if there is one, and returns what the user should be told. The image in the
/// labels' own store is opened without being asked for, so a failure to read it is only a warning.
fn open_image(
    source: Option<&ImageSource>,
    geometry: &Geometry,
    labels: &LabelFile,
) -> Result<(Option<Image>, Vec<String>), SceneError> {
    let Some(source) = source else { return Ok((None, Vec::new())) };
    if source.path.is_none() && !labels.has_image {
        let unused = "the labels' file has no image of its own, so the image's options have no effect; name one with --image";
        return Ok((None, Vec::from_iter((*source != ImageSource::default()).then(|| unused.into()))));
    }
    match Image::open(source, geometry, labels) {
        Ok(image) => Ok((Some(image.clone()), image.warnings().to_vec())),
        Err(error) if *source == ImageSource::default() => {
            Ok((None, vec![Sources::without_implied_image(error)]))
        }
        Err(error) => Err(SceneError::Invalid(error.to_string())),
    }
}
