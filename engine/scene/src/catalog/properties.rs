//! What rules select by and map: measures, the image's intensities, tables' columns, and names.

use mixgraph_formats::table::{Column, Values, column_key};
use mixgraph_graph::{Measure, Segmentation};
use mixgraph_volume::Progress;

use super::Catalog;
use crate::{
    Coloring, Condition, INTENSITY_MEASURES, Opacity, Rule, SceneError, error::suggestion, intensity,
};

/// What a property's name stands for.
#[derive(Clone, Copy)]
enum Property {
    Measure(Measure),
    /// By its place in [`INTENSITY_MEASURES`].
    Intensity(usize),
    Column(usize),
    Name,
}

/// The index of a column of text, or `None` for the segments' names, and each segment's text.
pub(crate) type Texts<'a> = (Option<usize>, &'a [String]);

impl Catalog {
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

    /// Looks a property up, in this order: a measure or an intensity by its exact name; a column by its exact
    /// title; a column by its title without case, spaces and unit; and `name`, which stands for the segments'
    /// names.
    fn property(&self, name: &str) -> Result<Property, SceneError> {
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
}

fn names_are_no_numbers() -> SceneError {
    SceneError::Invalid("`name` holds text, and not numbers".into())
}
