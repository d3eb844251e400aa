//! Rows of results as JSON.

use std::io::{Result, Write};

use mixgraph_formats::table::{Cell, write_number};

/// Writes `"key": value` pairs without the braces around them.
pub fn json_members<'k, 'a>(
    output: &mut dyn Write,
    members: impl IntoIterator<Item = (&'k str, Cell<'a>)>,
) -> Result<()> {
    for (index, (key, cell)) in members.into_iter().enumerate() {
        output.write_all(if index == 0 { b"" } else { b", " })?;
        serde_json::to_writer(&mut *output, key)?;
        output.write_all(b": ")?;
        match cell {
            Cell::Id(id) => write!(output, "\"{id}\"")?,
            Cell::Number(value) if value.is_finite() => write_number(output, value)?,
            Cell::Number(_) => output.write_all(b"null")?,
            Cell::Text(text) => serde_json::to_writer(&mut *output, text)?,
        }
    }
    Ok(())
}

/// Writes a JSON array with one object per line, each with these `keys`.
pub fn json_rows<'a, Row: IntoIterator<Item = Cell<'a>>>(
    output: &mut dyn Write,
    keys: &[&str],
    rows: impl IntoIterator<Item = Row>,
) -> Result<()> {
    output.write_all(b"[")?;
    rows.into_iter().enumerate().try_for_each(|(index, row)| json_row(output, keys, index, row))?;
    output.write_all(b"\n]")
}

/// Writes the object with this `index` in such an array.
pub fn json_row<'a>(
    output: &mut dyn Write,
    keys: &[&str],
    index: usize,
    row: impl IntoIterator<Item = Cell<'a>>,
) -> Result<()> {
    output.write_all(if index == 0 { b"\n  {" } else { b",\n  {" })?;
    json_members(output, keys.iter().copied().zip(row))?;
    output.write_all(b"}")
}
