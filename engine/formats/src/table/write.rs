//! Rows of results as CSV.

use std::io::{Result, Write};

use mixgraph_volume::SegmentId;

use super::csv_text;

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
            Cell::Number(value) if value.is_finite() => write_number(output, value)?,
            Cell::Number(_) => {}
            Cell::Text(text) => output.write_all(csv_text(text).as_bytes())?,
        }
    }
    writeln!(output)
}

/// Writes whole numbers exactly, and others to 14 digits, which drops the noise of binary fractions.
pub fn write_number(output: &mut dyn Write, value: f64) -> Result<()> {
    let scale = 10f64.powi(13 - value.abs().max(1e-9).log10().floor() as i32);
    let is_whole = |value: f64| value.fract() == 0.0 && value.abs() <= 2f64.powi(53);
    let rounded = if is_whole(value) || !(1e-9..1e13).contains(&value.abs()) {
        value
    } else {
        (value * scale).round() / scale
    };
    if is_whole(rounded) { write!(output, "{}", rounded as i64) } else { write!(output, "{rounded:?}") }
}
