//! What is known about each segment, from the volume and from users' tables.

mod join;
mod listing;
mod matches;
mod properties;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use mixgraph_formats::table::Column;
use mixgraph_graph::{Measure, MixtureGraph, Segmentation};
use mixgraph_image::Image;
use mixgraph_volume::{SegmentId, SegmentLabel};
use rayon::prelude::*;
use unicode_normalization::UnicodeNormalization;

pub use self::listing::Measured;
use self::matches::Matches;
pub(crate) use self::properties::Texts;
use crate::{Color, Hierarchy, SceneError, TableSource, Tables, default_color::DefaultColors};

/// The names, colours and columns of one graph's segments, in ascending id order.
///
/// Make one per graph and list of tables, and keep it while rules change: it remembers what is costly. Methods
/// that take a graph need the one that it was made from.
#[derive(Debug)]
pub struct Catalog {
    names: Vec<String>,
    pub(crate) colors: Vec<Option<[u8; 3]>>,
    pub(crate) alphas: Vec<f32>,
    columns: Vec<Column>,
    warnings: Vec<String>,
    measures: Vec<OnceLock<Vec<f64>>>,
    /// The hierarchy of the last table with a column of parents, or the error that this column gave.
    hierarchy: Option<Result<Hierarchy, SceneError>>,
    image: Option<Image>,
    intensities: OnceLock<[Vec<f64>; 4]>,
    default_colors: Mutex<Option<ColorsOnBackground>>,
    matches: Mutex<Matches>,
}

type ColorsOnBackground = ([u8; 3], Arc<Vec<[u8; 3]>>);

impl Catalog {
    /// Joins the names and colours that came with the volume, and then each of `tables` over them.
    pub fn new(graph: &MixtureGraph, tables: &[TableSource]) -> Result<Self, SceneError> {
        Self::new_for(graph, tables)
    }

    /// Like [`new`](Self::new), for a whole, paged or merged graph.
    pub fn new_for(graph: &dyn Segmentation, tables: &[TableSource]) -> Result<Self, SceneError> {
        Ok(Self::with_tables(graph, &Tables::read(tables)?))
    }

    /// Like [`new`](Self::new), with tables that were read earlier.
    #[doc(hidden)]
    pub fn with_tables(graph: &dyn Segmentation, tables: &Tables) -> Self {
        Self::of_segments(graph.segments(), &graph.info().labels, tables)
    }

    /// The catalog of a volume that has every id of the tables.
    pub(crate) fn of_tables(tables: &Tables) -> Self {
        let rows = tables.0.iter().flat_map(|(table, source)| table.rows.iter().map(|row| source.id(row.id)));
        let mut ids: Vec<SegmentId> = rows.collect();
        ids.sort_unstable();
        ids.dedup();
        Self::of_segments(&ids, &[], tables)
    }

    /// Gives rules and plots the image's measures, such as `mean_intensity`. It must have been opened for the
    /// same graph.
    pub fn with_image(self, image: Image) -> Self {
        Self { image: Some(image), ..self }
    }

    /// The catalog of any ascending `ids`.
    #[doc(hidden)]
    pub fn of_segments(ids: &[SegmentId], labels: &[SegmentLabel], tables: &Tables) -> Self {
        let mut catalog = Self {
            names: vec![String::new(); ids.len()],
            colors: vec![None; ids.len()],
            alphas: vec![1.0; ids.len()],
            columns: Vec::new(),
            warnings: Vec::new(),
            measures: vec![OnceLock::new(); Measure::ALL.len()],
            hierarchy: tables.hierarchy(ids, labels),
            image: None,
            intensities: OnceLock::new(),
            default_colors: Mutex::default(),
            matches: Mutex::default(),
        };
        for label in labels {
            if let Ok(index) = ids.binary_search(&label.id) {
                (catalog.names[index], catalog.colors[index]) = (label.name.nfc().collect(), label.color);
            }
        }
        for (table, source) in &*tables.0 {
            catalog.join(ids, table, source);
        }
        // A column called `parent` may mean something else, so this is an error only where a hierarchy is needed.
        if let Some(Err(error)) = &catalog.hierarchy {
            catalog.warnings.push(format!("{error}; so it gives no hierarchy"));
        }
        catalog
    }

    /// Each segment's name, which may be empty.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The hierarchy of the last table that has one. It is an error if no table has one, or if that table's
    /// parents are unknown or form a cycle.
    pub fn hierarchy(&self) -> Result<&Hierarchy, SceneError> {
        self.hierarchy.as_ref().ok_or_else(Hierarchy::missing)?.as_ref().map_err(Clone::clone)
    }

    /// The image whose measures it has.
    pub fn image(&self) -> Option<&Image> {
        self.image.as_ref()
    }

    /// The tables' further columns, with a value per segment.
    #[doc(hidden)]
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// What the user should be told about the tables.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn default_colors(&self, ids: &[SegmentId], background: Color) -> Arc<Vec<[u8; 3]>> {
        let lock = || self.default_colors.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, colors)) = lock().as_ref().filter(|(srgb, _)| *srgb == background.srgb) {
            return Arc::clone(colors);
        }
        let defaults = DefaultColors::new(background);
        let colors = Arc::new(ids.par_iter().map(|&id| defaults.srgb(id)).collect());
        *lock() = Some((background.srgb, Arc::clone(&colors)));
        colors
    }
}
