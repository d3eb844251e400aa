//! Users' tables: names, colours and further columns per segment, and lists of boxes.
//!
//! The kind of table, its encoding, delimiter and decimal mark are found from the content. What stays
//! ambiguous is an error that names the line.

mod boxes;
mod cells;
mod columns;
mod grid;
mod lookup;
mod number;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use mixgraph_volume::{ReadError, SegmentId};

#[doc(hidden)]
pub use self::{
    boxes::{ListedBox, read_boxes},
    cells::{column_key, csv_text, parse_color},
    text::read_text,
};

/// Settles what a table's content leaves open.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableOptions {
    /// The code page, such as `shift_jis`, of a file that is not Unicode.
    pub encoding: Option<String>,
    /// The title of the column that holds the ids.
    pub id_column: Option<String>,
    /// The decimal mark, `.` or `,`.
    pub decimal: Option<char>,
}

/// What a table says about one segment.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The segment.
    pub id: SegmentId,
    /// Its name, or empty.
    pub name: String,
    /// Its sRGB colour.
    pub color: Option<[u8; 3]>,
    /// Its opacity, from 0 to 1.
    pub alpha: Option<f32>,
}

/// A column that is neither id, name nor colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Its heading as written.
    pub title: String,
    /// One per row.
    pub values: Values,
}

/// The content of a [`Column`].
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// NaN stands for an empty cell.
    Numbers(Vec<f64>),
    /// Anything else, which includes integers that a float would change.
    Texts(Vec<String>),
}

/// A table with one row per id.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// In the file's order.
    pub rows: Vec<Row>,
    /// The further columns.
    pub columns: Vec<Column>,
    /// What was assumed while reading, for the user to see.
    pub warnings: Vec<String>,
}

impl Table {
    /// Reads a CSV or TSV file, an ITK-SNAP label file, a FreeSurfer or Slicer colour table, or VAST metadata.
    pub fn read(path: &Path, options: &TableOptions) -> Result<Self, ReadError> {
        let (text, warning) = read_text(path, options.encoding.as_deref())?;
        let is_ctbl = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ctbl"));
        let grid = match grid::with_header(&text, |titles| columns::is_header(titles, options))? {
            Some(grid) => grid,
            None => lookup::without_header(&text, is_ctbl)?,
        };
        let mut table = columns::interpret(grid, options)?;
        table.warnings.extend(warning);
        Ok(table)
    }
}

fn at_line(line: usize, cause: impl std::fmt::Display) -> ReadError {
    ReadError::Invalid(format!("line {line}: {cause}"))
}

/// A cell as a message quotes it.
fn shown(cell: &str) -> String {
    let start: String = cell.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{start}{}`", if start.len() < cell.len() { "…" } else { "" })
}
