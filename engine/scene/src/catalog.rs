//! What is known about each segment, from the volume and from users' tables.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use mixgraph_formats::table::{Branch, Column, Table, Values, column_key};
use mixgraph_graph::{Measure, MixtureGraph, Segmentation};
use mixgraph_image::Image;
use mixgraph_volume::{Progress, SegmentId, SegmentLabel};
use rayon::prelude::*;
use unicode_normalization::UnicodeNormalization;

use crate::{
    Color, Coloring, Condition, Hierarchy, INTENSITY_MEASURES, Opacity, Rule, SceneError, TableSource,
    Tables, default_color::DefaultColors, error::suggestion, intensity, pattern::Pattern,
};

/// How many indices the remembered text searches may hold in all.
const MATCH_BUDGET: usize = 1 << 24;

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
    /// That of the last table which has one, or why that has none after all.
    hierarchy: Option<Result<Hierarchy, SceneError>>,
    image: Option<Image>,
    intensities: OnceLock<[Vec<f64>; 4]>,
    default_colors: Mutex<Option<ColorsOnBackground>>,
    matches: Mutex<Matches>,
}

type ColorsOnBackground = ([u8; 3], Arc<Vec<[u8; 3]>>);

/// The segments that match, by column (none for names) and pattern.
#[derive(Debug, Default)]
struct Matches {
    found: HashMap<(Option<usize>, String), Arc<Vec<u32>>>,
    indices: usize,
}

/// What a property's name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Property {
    Measure(Measure),
    /// By its place in [`INTENSITY_MEASURES`].
    Intensity(usize),
    Column(usize),
    Name,
}

/// A column of text by its index, or with none the names, and each segment's text in it.
pub(crate) type Texts<'a> = (Option<usize>, &'a [String]);

impl Catalog {
    /// Joins the names and colours that came with the volume, and then each of `tables` over them.
    pub fn new(graph: &MixtureGraph, tables: &[TableSource]) -> Result<Self, SceneError> {
        Self::new_for(graph, tables)
    }

    /// The same for a graph of either form.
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

    /// Gives rules and plots the image's measures, such as `mean_intensity`. It must have been opened for the same graph.
    pub fn with_image(self, image: Image) -> Self {
        Self { image: Some(image), ..self }
    }

    /// The catalog of any ascending `ids`.
    #[doc(hidden)]
    pub fn of_segments(ids: &[SegmentId], labels: &[SegmentLabel], tables: &Tables) -> Self {
        let hierarchy = tables.0.iter().rev().find_map(|(table, source)| {
            let offset = |branch: &Branch| Branch { id: source.id(branch.id), ..branch.clone() };
            Some(match table.branches.as_ref()? {
                Ok(branches) => Ok(Hierarchy::new(branches.iter().map(offset), ids)),
                Err(cause) => Err(SceneError::file(&source.path, cause)),
            })
        });
        let mut catalog = Self {
            names: vec![String::new(); ids.len()],
            colors: vec![None; ids.len()],
            alphas: vec![1.0; ids.len()],
            columns: Vec::new(),
            warnings: Vec::new(),
            measures: vec![OnceLock::new(); Measure::ALL.len()],
            hierarchy,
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
        match &mut catalog.hierarchy {
            Some(Ok(hierarchy)) => {
                labels.iter().for_each(|label| hierarchy.describe(label.id, &label.name, label.color));
                for (table, source) in &*tables.0 {
                    table
                        .rows
                        .iter()
                        .for_each(|row| hierarchy.describe(source.id(row.id), &row.name, row.color));
                }
            }
            // A column called `parent` may mean something else, so this is an error only to those who need a hierarchy.
            Some(Err(error)) => catalog.warnings.push(format!("{error}; so it gives no hierarchy")),
            None => {}
        }
        catalog
    }

    /// Each segment's name, or nothing.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The hierarchy of the last table that has one. It is an error if there is none, or if that table's parents make none.
    pub fn hierarchy(&self) -> Result<&Hierarchy, SceneError> {
        let none = "no table gives a hierarchy; add one that has a `parent` column, a path of ids, or nested `children`";
        self.hierarchy
            .as_ref()
            .ok_or_else(|| SceneError::Invalid(none.into()))?
            .as_ref()
            .map_err(Clone::clone)
    }

    /// The image whose measures it has.
    pub fn image(&self) -> Option<&Image> {
        self.image.as_ref()
    }

    pub(crate) fn has_intensity_column(&self) -> bool {
        self.columns.iter().any(|column| {
            INTENSITY_MEASURES.iter().any(|measure| column_key(measure.name) == column_key(&column.title))
        })
    }

    /// Whether `property` is one of the image's measures.
    #[doc(hidden)]
    pub fn is_intensity(&self, property: &str) -> bool {
        self.image.is_some() && intensity::place_of(property).is_some()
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

    /// The name by which rules know a column of [`columns`](Self::columns).
    #[doc(hidden)]
    pub fn property_name(&self, column: &Column) -> String {
        let title = column.title.to_lowercase();
        let is_taken = title.parse::<Measure>().is_ok()
            || self.is_intensity(&title)
            || column.title.starts_with("table.");
        if is_taken { format!("table.{}", column.title) } else { column.title.clone() }
    }

    /// Each segment's value of a measure or a column, with NaN for none. The first measure asked for makes the
    /// graph compute them.
    #[doc(hidden)]
    pub fn numbers(&self, graph: &dyn Segmentation, property: &str) -> Result<&[f64], SceneError> {
        match self.property(property)? {
            Property::Measure(measure) => {
                let slot = &self.measures[Measure::ALL.iter().take_while(|&&other| other != measure).count()];
                // Not `get_or_init` alone: a worker that waits inside it may steal a job that asks again.
                if let Some(values) = slot.get() {
                    return Ok(values);
                }
                let values = graph
                    .measure(measure, &Progress::default())
                    .map_err(|error| SceneError::Invalid(error.to_string()))?;
                Ok(slot.get_or_init(|| values))
            }
            Property::Intensity(place) => {
                if let Some(values) = self.intensities.get() {
                    return Ok(&values[place]);
                }
                let no_image =
                    || SceneError::Invalid(format!("`{property}` needs an image; give one with --image"));
                let measured =
                    self.image.as_ref().ok_or_else(no_image)?.intensities(graph, &Progress::default());
                let measured = measured.map_err(|error| SceneError::Invalid(error.to_string()))?;
                Ok(&self.intensities.get_or_init(|| {
                    INTENSITY_MEASURES.map(|measure| measured.iter().map(measure.get).collect())
                })[place])
            }
            Property::Column(column) => self.column_numbers(column, property),
            Property::Name => Err(names_are_no_numbers()),
        }
    }

    fn column_numbers(&self, column: usize, property: &str) -> Result<&[f64], SceneError> {
        match &self.columns[column].values {
            Values::Numbers(numbers) => Ok(numbers),
            Values::Texts(texts) => {
                let text = texts.iter().find(|text| !text.is_empty() && text.parse::<f64>().is_err());
                let example = text.map(|text| format!(", such as `{text}`")).unwrap_or_default();
                Err(SceneError::Invalid(format!(
                    "the column `{property}` holds text{example}, and not numbers"
                )))
            }
        }
    }

    /// Refuses a rule that names a property which is unknown, or not of the kind that the rule needs.
    pub(crate) fn check(&self, rule: &Rule) -> Result<(), SceneError> {
        let numeric = |property: &str| match self.property(property)? {
            Property::Measure(_) | Property::Intensity(_) => Ok(()),
            Property::Column(column) => self.column_numbers(column, property).map(drop),
            Property::Name => Err(names_are_no_numbers()),
        };
        if !rule.within.is_empty() {
            self.hierarchy()?;
        }
        for (property, condition) in &rule.conditions {
            match condition {
                Condition::Within(_) => numeric(property)?,
                Condition::Matches(_) => self.required_texts(property).map(drop)?,
            }
        }
        if let Some(Coloring::Mapped(mapping)) = &rule.color {
            self.property(&mapping.by)?;
        }
        if let Some(Opacity::Ramp { by, .. }) = &rule.opacity { numeric(by) } else { Ok(()) }
    }

    /// A measure or the image's by its exact name, or else a column: by its title, or by that without case, spaces and unit. Failing
    /// that, `name` is the names.
    pub(crate) fn property(&self, name: &str) -> Result<Property, SceneError> {
        if let Ok(measure) = name.parse() {
            return Ok(Property::Measure(measure));
        }
        let intensity = intensity::place_of(name).map(Property::Intensity);
        if let Some(intensity) = intensity.filter(|_| self.image.is_some()) {
            return Ok(intensity);
        }
        let title = name.strip_prefix("table.").unwrap_or(name);
        if let Some(column) = self.columns.iter().position(|column| column.title == title) {
            return Ok(Property::Column(column));
        }
        let key = column_key(title);
        let mut alike =
            (0..self.columns.len()).filter(|&column| column_key(&self.columns[column].title) == key);
        match (alike.next(), alike.next()) {
            (Some(column), None) => Ok(Property::Column(column)),
            (None, _) if let Some(intensity) = intensity => Ok(intensity),
            (None, _) if name.eq_ignore_ascii_case("name") => Ok(Property::Name),
            _ => {
                let titles: Vec<String> =
                    self.columns.iter().map(|column| self.property_name(column)).collect();
                let known = Measure::ALL
                    .iter()
                    .map(|measure| measure.name())
                    .chain(
                        INTENSITY_MEASURES
                            .iter()
                            .filter(|_| self.image.is_some())
                            .map(|measure| measure.name),
                    )
                    .chain(["name"])
                    .chain(titles.iter().map(String::as_str));
                Err(SceneError::Invalid(format!(
                    "`{name}` is no measure or table column; {}",
                    suggestion(name, known)
                )))
            }
        }
    }

    /// The full title of the column that `property` names.
    pub(crate) fn column_title(&self, property: &str) -> Option<&str> {
        let Ok(Property::Column(column)) = self.property(property) else { return None };
        Some(&self.columns[column].title)
    }

    /// The column and its content, if `property` is one of text.
    pub(crate) fn texts(&self, property: &str) -> Result<Option<Texts<'_>>, SceneError> {
        let column = match self.property(property)? {
            Property::Measure(_) | Property::Intensity(_) => return Ok(None),
            Property::Name => return Ok(Some((None, &self.names))),
            Property::Column(column) => column,
        };
        let Values::Texts(texts) = &self.columns[column].values else { return Ok(None) };
        Ok(Some((Some(column), texts)))
    }

    /// Like [`texts`](Self::texts), where numbers are a mistake.
    pub(crate) fn required_texts(&self, property: &str) -> Result<Texts<'_>, SceneError> {
        self.texts(property)?.ok_or_else(|| {
            SceneError::Invalid(format!("`{property}` holds numbers; give it a `min` or `max`, not text"))
        })
    }

    /// The ascending indices of the segments whose text matches `pattern`.
    pub(crate) fn matching(&self, (column, texts): Texts<'_>, pattern: &str) -> Arc<Vec<u32>> {
        let lock = || self.matches.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (column, pattern.to_owned());
        if let Some(found) = lock().found.get(&key) {
            return Arc::clone(found);
        }
        let pattern = Pattern::new(pattern);
        let is_match = |text: &str| !text.is_empty() && pattern.matches(text);
        let found: Arc<Vec<u32>> = Arc::new(
            (0..texts.len() as u32)
                .into_par_iter()
                .filter(|&index| is_match(&texts[index as usize]))
                .collect(),
        );
        let mut matches = lock();
        if matches.indices > MATCH_BUDGET {
            *matches = Matches::default();
        }
        matches.indices += found.len() + 64;
        matches.found.insert(key, Arc::clone(&found));
        found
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

    fn join(&mut self, ids: &[SegmentId], table: &Table, source: &TableSource) {
        let mut warnings = table.warnings.clone();
        let index = |id: SegmentId| ids.binary_search(&source.id(id)).ok();
        let indices: Vec<Option<usize>> = table.rows.iter().map(|row| index(row.id)).collect();
        if !indices.is_empty() && indices.iter().all(Option::is_none) {
            warnings.push("none of its ids is in the volume".into());
        }
        for (row, &index) in table.rows.iter().zip(&indices) {
            let Some(index) = index else { continue };
            if !row.name.is_empty() {
                self.names[index].clone_from(&row.name);
            }
            self.colors[index] = row.color.or(self.colors[index]);
            self.alphas[index] = row.alpha.or(row.color.map(|_| 1.0)).unwrap_or(self.alphas[index]);
        }
        for Column { title, values } in table.columns.iter().cloned() {
            // A column that an earlier table has too is continued.
            let earlier = self.columns.iter().position(|column| column.title == title);
            let values = match (values, earlier.map(|column| self.columns.remove(column).values)) {
                (Values::Numbers(new), Some(Values::Numbers(old))) => {
                    Values::Numbers(scatter(new, &indices, old))
                }
                (Values::Texts(new), Some(Values::Texts(old))) => Values::Texts(scatter(new, &indices, old)),
                (new, old) => {
                    warnings
                        .extend(old.map(|_| format!("its column `{title}` replaces one of another type")));
                    match new {
                        Values::Numbers(new) => {
                            Values::Numbers(scatter(new, &indices, vec![f64::NAN; ids.len()]))
                        }
                        Values::Texts(new) => {
                            Values::Texts(scatter(new, &indices, vec![String::new(); ids.len()]))
                        }
                    }
                }
            };
            self.columns.insert(earlier.unwrap_or(self.columns.len()), Column { title, values });
        }
        self.warnings
            .extend(warnings.into_iter().map(|warning| format!("{}: {warning}", source.path.display())));
    }
}

fn names_are_no_numbers() -> SceneError {
    SceneError::Invalid("`name` holds text, and not numbers".into())
}

fn scatter<T>(values: Vec<T>, indices: &[Option<usize>], mut target: Vec<T>) -> Vec<T> {
    for (value, index) in values.into_iter().zip(indices) {
        if let Some(index) = index {
            target[*index] = value;
        }
    }
    target
}
