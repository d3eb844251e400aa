//! Results as Markdown tables.

use std::fmt::Write;

use super::findings::{Figure, Results};
use crate::markdown::{escaped, grid};

pub const COLUMNS: [&str; 8] =
    ["Figure", "Unit", "Ours", "Quartiles", "Runs", "Paper", "Ours ÷ paper", "Compares across hardware"];

/// Four significant digits, or all those before the point in groups of three.
pub fn number(value: f64) -> String {
    with_digits(value, 4.0)
}

fn with_digits(value: f64, digits: f64) -> String {
    let decimals =
        if value == 0.0 { 0.0 } else { (digits - 1.0 - value.abs().log10().floor()).clamp(0.0, 12.0) };
    let mut text = format!("{value:.*}", decimals as usize);
    if text.contains('.') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    } else {
        let sign = usize::from(value < 0.0);
        (sign + 1..text.len()).rev().skip(2).step_by(3).for_each(|place| text.insert(place, ','));
    }
    text
}

/// A figure under [`COLUMNS`]. A single run has no quartiles.
pub fn cells(figure: &Figure) -> [String; 8] {
    let quartiles = figure.spread.filter(|spread| spread.runs > 1).map(|spread| spread.quartiles.map(number));
    [
        figure.name.clone(),
        figure.unit.clone(),
        number(figure.value),
        quartiles.map(|quartiles| quartiles.join("–")).unwrap_or_default(),
        figure.spread.map(|spread| number(spread.runs as f64)).unwrap_or_default(),
        figure.paper.map(|paper| with_digits(paper, 5.0)).unwrap_or_default(),
        figure.paper.map(|paper| number(figure.value / paper)).unwrap_or_default(),
        if figure.portable { "yes" } else { "no" }.into(),
    ]
}

pub fn markdown(results: &Results) -> Result<String, std::fmt::Error> {
    let mut text = String::from("# The Mixture Graph paper's results beside ours\n\n");
    for (name, value) in results.hardware.iter().chain(&results.settings) {
        writeln!(text, "- {name}: {}", escaped(value))?;
    }
    results.notes.iter().try_for_each(|note| writeln!(text, "\n{note}"))?;
    for chapter in results.chapters.iter().filter(|chapter| !chapter.findings.figures.is_empty()) {
        writeln!(text, "\n## {}: {}\n", chapter.section, escaped(&chapter.volume))?;
        text += &grid(COLUMNS, chapter.findings.figures.iter().map(cells));
        chapter.findings.notes.iter().try_for_each(|note| writeln!(text, "\n{note}"))?;
    }
    Ok(text)
}
