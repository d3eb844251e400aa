//! A table of figures, their targets, and whether these are met.

use std::{
    fmt::{self, Display},
    io,
};

use crate::markdown;

/// Prints as Markdown.
#[derive(Debug)]
pub struct Report {
    title: String,
    rows: Vec<Row>,
}

#[derive(Debug)]
struct Row {
    figure: String,
    measured: String,
    /// The target, and whether it is met.
    target: Option<(String, bool)>,
}

impl Report {
    pub fn new(title: impl Display) -> Self {
        Self { title: title.to_string(), rows: Vec::new() }
    }

    /// A figure without a target.
    pub fn note(&mut self, figure: impl Display, measured: impl Display) {
        self.rows.push(Row { figure: figure.to_string(), measured: measured.to_string(), target: None });
    }

    /// A figure with any kind of target.
    pub fn check(&mut self, figure: impl Display, measured: impl Display, target: impl Display, met: bool) {
        let target = Some((target.to_string(), met));
        self.rows.push(Row { figure: figure.to_string(), measured: measured.to_string(), target });
    }

    /// A number with an upper limit. `unit` directly follows both.
    pub fn at_most(&mut self, figure: impl Display, value: f64, limit: f64, unit: &str) {
        self.check(figure, format!("{}{unit}", rounded(value)), format!("≤ {limit}{unit}"), value <= limit);
    }

    pub fn print(&self) -> io::Result<()> {
        markdown::print(&format!("{self}\n"))
    }
}

/// Three significant digits, or all those before the point.
pub fn rounded(value: f64) -> String {
    let digits = if value == 0.0 { 0 } else { (2.0 - value.abs().log10().floor()).clamp(0.0, 12.0) as usize };
    format!("{value:.digits$}")
}

impl Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.rows.iter().map(|Row { figure, measured, target }| {
            let (target, met) =
                target.as_ref().map_or(("", ""), |(target, met)| (target, if *met { "yes" } else { "NO" }));
            [figure, measured, target, met].map(String::from)
        });
        let table = markdown::grid(["Figure", "Measured", "Target", "Met"], rows);
        write!(formatter, "## {}\n\n{table}", markdown::escaped(&self.title))
    }
}
