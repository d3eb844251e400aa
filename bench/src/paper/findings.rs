//! What a report holds.

use anyhow::{Context, Result};

use crate::samples::Samples;

/// All results, and the conditions under which they came about.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Results {
    /// What times depend on, such as the device.
    pub hardware: Vec<(String, String)>,
    pub settings: Vec<(String, String)>,
    pub notes: Vec<String>,
    pub chapters: Vec<Chapter>,
}

/// One section's findings on one volume.
#[derive(Clone, Debug, PartialEq)]
pub struct Chapter {
    pub section: String,
    pub volume: String,
    pub findings: Findings,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Findings {
    pub figures: Vec<Figure>,
    pub notes: Vec<String>,
    pub plots: Vec<Plot>,
    /// Captions, and PNG files in base64.
    pub pictures: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub name: String,
    pub unit: String,
    /// The median, if there is a spread.
    pub value: f64,
    pub spread: Option<Spread>,
    pub paper: Option<f64>,
    /// Whether it compares across hardware, as all but times do.
    pub portable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub quartiles: [f64; 2],
    /// The repetitions that were really made.
    pub runs: u64,
}

/// Series of one value for each label.
#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    pub title: String,
    /// Bars on a linear scale, or else lines on a logarithmic one.
    pub bars: bool,
    pub labels: Vec<String>,
    pub series: Vec<(String, Vec<f64>)>,
}

impl Figure {
    /// A count, size, error or ratio.
    pub fn fact(name: impl Into<String>, value: f64, unit: &str) -> Self {
        Self { name: name.into(), unit: unit.into(), value, spread: None, paper: None, portable: true }
    }

    /// A time that follows from others.
    pub fn time(name: impl Into<String>, value: f64, unit: &str) -> Self {
        Self { portable: false, ..Self::fact(name, value, unit) }
    }

    /// The median and quartiles of one or more times, which are in `unit`.
    pub fn times(name: impl Into<String>, values: &[f64], unit: &str) -> Self {
        let samples = Samples::new(values.iter().copied());
        let quartiles = [0.25, 0.75].map(|share| samples.quantile(share));
        let spread = Some(Spread { quartiles, runs: values.len() as u64 });
        Self { spread, ..Self::time(name, samples.median(), unit) }
    }

    pub fn beside(self, paper: Option<f64>) -> Self {
        Self { paper, ..self }
    }

    pub fn renamed(&self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self.clone() }
    }
}

impl Findings {
    /// Adds a figure, unless it is a ratio of nothing.
    pub fn add(&mut self, figure: Figure) {
        if figure.value.is_finite() {
            self.figures.push(figure);
        }
    }

    pub fn get(&self, name: &str) -> Result<&Figure> {
        self.figures.iter().find(|figure| figure.name == name).with_context(|| format!("no figure {name:?}"))
    }

    pub fn append(&mut self, other: Self) {
        self.figures.extend(other.figures);
        self.notes.extend(other.notes);
        self.notes.dedup();
        self.plots.extend(other.plots);
        self.pictures.extend(other.pictures);
    }
}

impl Plot {
    pub fn lines(title: impl Into<String>, labels: impl IntoIterator<Item = impl ToString>) -> Self {
        let labels = labels.into_iter().map(|label| label.to_string()).collect();
        Self { title: title.into(), bars: false, labels, series: Vec::new() }
    }

    pub fn bars(title: impl Into<String>, labels: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { bars: true, ..Self::lines(title, labels) }
    }

    /// Adds a series, unless it is empty.
    pub fn with(mut self, name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        if !values.is_empty() {
            self.series.push((name.into(), values));
        }
        self
    }

    /// Adds the figures as a series, and the paper's as another.
    pub fn with_figures(self, name: &str, figures: &[Figure]) -> Self {
        let papers = if name == "ours" { "paper".into() } else { format!("{name}, paper") };
        self.with(name, figures.iter().map(|figure| figure.value))
            .with(papers, figures.iter().filter_map(|figure| figure.paper))
    }
}
