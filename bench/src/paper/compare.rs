//! Two reports side by side.

use std::{fmt::Write, fs, path::Path};

use anyhow::{Context, Result, ensure};

use super::{
    findings::{Chapter, Figure, Results},
    json::{self, Json},
    table::number,
};
use crate::markdown::{escaped, grid};

pub fn read(path: &Path) -> Result<Results> {
    let read = || {
        let json: serde_json::Value = serde_json::from_slice(&fs::read(path)?).context("it is not JSON")?;
        ensure!(!json::is_newer(&json), "it was written by a newer mixgraph-bench; upgrade to read it");
        Results::from_json(&json).context("it is not a report.json of `mixgraph-bench paper`")
    };
    read().with_context(|| path.display().to_string())
}

fn verdict(first: &Figure, second: &Figure, same_hardware: bool) -> &'static str {
    let ranges = [first, second].map(|figure| figure.spread.filter(|spread| spread.runs > 1));
    match ranges.map(|spread| spread.map(|spread| spread.quartiles)) {
        _ if !first.portable && !same_hardware => "other hardware",
        _ if (first.value - second.value).abs() <= 1e-12 * first.value.abs() => "equal",
        [Some(first), Some(second)] if second[1] < first[0] => "faster",
        [Some(first), Some(second)] if second[0] > first[1] => "slower",
        [Some(_), Some(_)] => "within the spread",
        _ if second.value < first.value => "lower",
        _ => "higher",
    }
}

fn row(first: Option<&Figure>, second: Option<&Figure>, same_hardware: bool) -> Option<[String; 6]> {
    let figure = first.or(second)?;
    let value = |figure: Option<&Figure>| figure.map(|figure| number(figure.value)).unwrap_or_default();
    let (ratio, verdict) = match first.zip(second) {
        Some((first, second)) => (second.value / first.value, verdict(first, second, same_hardware)),
        None => (f64::NAN, "in one report only"),
    };
    let ratio = if ratio.is_finite() { number(ratio) } else { String::new() };
    Some([figure.name.clone(), figure.unit.clone(), value(first), value(second), ratio, verdict.into()])
}

/// Each item of either list with its namesake in the other.
fn paired<'a, T, K: PartialEq>(
    first: &'a [T],
    second: &'a [T],
    key: impl Fn(&'a T) -> K,
) -> Vec<(Option<&'a T>, Option<&'a T>)> {
    let find = |list: &'a [T], item: &'a T| list.iter().find(|other| key(other) == key(item));
    let added = second.iter().filter(|item| find(first, item).is_none()).map(|item| (None, Some(item)));
    first.iter().map(|item| (Some(item), find(second, item))).chain(added).collect()
}

pub fn markdown(first: &Results, second: &Results) -> Result<String> {
    let chapters = paired(&first.chapters, &second.chapters, |chapter| (&chapter.section, &chapter.volume));
    let shared = chapters.iter().any(|(first, second)| first.is_some() && second.is_some());
    ensure!(shared, "the reports have no section on the same volume in common");

    let conditions = [first, second].map(|results| [&results.hardware[..], &results.settings].concat());
    let rows = paired(&conditions[0], &conditions[1], |(name, _)| name).into_iter().filter_map(|(a, b)| {
        let value = |entry: Option<&(String, String)>| entry.map(|entry| entry.1.clone()).unwrap_or_default();
        Some([a.or(b)?.0.clone(), value(a), value(b)])
    });
    let mut text = format!("# Two reports\n\n{}", grid(["Condition", "First", "Second"], rows));
    let same_hardware = first.hardware == second.hardware;
    let title = |chapter: &Chapter| escaped(&format!("{}: {}", chapter.section, chapter.volume));
    for pair in chapters {
        match pair {
            (Some(first), Some(second)) if !first.findings.figures.is_empty() => {
                let figures =
                    paired(&first.findings.figures, &second.findings.figures, |figure| &figure.name);
                let rows =
                    figures.into_iter().filter_map(|(first, second)| row(first, second, same_hardware));
                let header = ["Figure", "Unit", "First", "Second", "Second ÷ first", "The second is"];
                write!(text, "\n## {}\n\n{}", title(first), grid(header, rows))?;
            }
            (Some(only), None) => writeln!(text, "\nOnly in the first: {}", title(only))?,
            (None, Some(only)) => writeln!(text, "\nOnly in the second: {}", title(only))?,
            _ => {}
        }
    }
    Ok(text)
}
