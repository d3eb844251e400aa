//! Rows of results as CSV or JSON.

use std::io::{Result, Write};

use mixgraph_formats::table::csv_text;
use mixgraph_volume::SegmentId;

/// One value of a row.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    /// A string in JSON, since most readers round numbers beyond 2⁵³.
    Id(SegmentId),
    /// Empty or null if it is not finite.
    Number(f64),
    /// A user's text.
    Text(&'a str),
}

/// Writes a line of CSV.
pub fn csv_row<'a>(output: &mut dyn Write, cells: impl IntoIterator<Item = Cell<'a>>) -> Result<()> {
    for (index, cell) in cells.into_iter().enumerate() {
        output.write_all(if index == 0 { b"" } else { b"," })?;
        match cell {
            Cell::Id(id) => write!(output, "{id}")?,
            Cell::Number(value) if value.is_finite() => number(output, value)?,
            Cell::Number(_) => {}
            Cell::Text(text) => output.write_all(csv_text(text).as_bytes())?,
        }
    }
    writeln!(output)
}

/// Writes `"key": value` pairs without the braces around them.
pub fn json_members<'a>(
    output: &mut dyn Write,
    members: impl IntoIterator<Item = (&'a str, Cell<'a>)>,
) -> Result<()> {
    for (index, (key, cell)) in members.into_iter().enumerate() {
        output.write_all(if index == 0 { b"" } else { b", " })?;
        serde_json::to_writer(&mut *output, key)?;
        output.write_all(b": ")?;
        match cell {
            Cell::Id(id) => write!(output, "\"{id}\"")?,
            Cell::Number(value) if value.is_finite() => number(output, value)?,
            Cell::Number(_) => output.write_all(b"null")?,
            Cell::Text(text) => serde_json::to_writer(&mut *output, text)?,
        }
    }
    Ok(())
}

/// Writes a JSON array with one object per line, each with these `keys`.
pub fn json_rows<'a, Row: IntoIterator<Item = Cell<'a>>>(
    output: &mut dyn Write,
    keys: &[&'a str],
    rows: impl IntoIterator<Item = Row>,
) -> Result<()> {
    output.write_all(b"[")?;
    rows.into_iter().enumerate().try_for_each(|(index, row)| json_row(output, keys, index, row))?;
    output.write_all(b"\n]")
}

/// Writes the object with this `index` in such an array.
pub fn json_row<'a>(
    output: &mut dyn Write,
    keys: &[&'a str],
    index: usize,
    row: impl IntoIterator<Item = Cell<'a>>,
) -> Result<()> {
    output.write_all(if index == 0 { b"\n  {" } else { b",\n  {" })?;
    json_members(output, keys.iter().copied().zip(row))?;
    output.write_all(b"}")
}

/// Whole numbers exactly, and others to 14 digits, which drops the noise of binary fractions.
fn number(output: &mut dyn Write, value: f64) -> Result<()> {
    let scale = 10f64.powi(13 - value.abs().max(1e-9).log10().floor() as i32);
    let is_whole = |value: f64| value.fract() == 0.0 && value.abs() <= 2f64.powi(53);
    let rounded = if is_whole(value) || !(1e-9..1e13).contains(&value.abs()) {
        value
    } else {
        (value * scale).round() / scale
    };
    if is_whole(rounded) { write!(output, "{}", rounded as i64) } else { write!(output, "{rounded:?}") }
}
