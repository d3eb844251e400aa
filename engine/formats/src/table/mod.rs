//! Users' tables: names, colours and further columns per segment, groups, and lists of boxes.
//!
//! The kind of table, its encoding, delimiter and decimal mark are found from the content. What stays
//! ambiguous is an error that names the line.

mod boxes;
mod cells;
mod columns;
mod grid;
mod headings;
mod ids;
mod json;
mod looks;
mod lookup;
mod merge;
mod number;
mod parents;
mod programs;
mod sheet;
#[cfg(test)]
mod tests;
mod text;
mod write;

use std::path::Path;

use mixgraph_volume::{ReadError, SegmentId};

pub use self::merge::{read_merge, write_merge};
#[doc(hidden)]
pub use self::{
    boxes::{ListedBox, read_boxes},
    cells::{column_key, csv_text, parse_color},
    parents::{Branch, Branches},
    text::read_text,
    write::{Cell, csv_row, write_number},
};
use self::{
    grid::Grid,
    programs::{cellprofiler, dream3d, freesurfer, fsl_atlas, fsleyes, nnunet},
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
    /// The hierarchy, if a column or the nesting gives one.
    #[doc(hidden)]
    pub branches: Option<Branches>,
}

impl Table {
    /// Reads a CSV or TSV file, or a table of ITK-SNAP, FreeSurfer, Slicer, VAST, FSL, FSLeyes, BrainGlobe,
    /// nnU-Net, DREAM.3D, CellProfiler or the Allen Institute.
    pub fn read(path: &Path, options: &TableOptions) -> Result<Self, ReadError> {
        let (text, warning) = read_text(path, options.encoding.as_deref())?;
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut warnings = Vec::new();
        let mut table = match of_fixed_syntax(&text, &extension, &mut warnings)? {
            Some(grid) => columns::interpret(grid, &TableOptions { decimal: Some('.'), ..options.clone() })?,
            None => {
                let features = dream3d::features(&text);
                let text = features.as_ref().map_or(text.as_str(), |features| &features.text);
                let grid = delimited(text, &extension, options, &mut warnings)?;
                warnings.extend(features.as_ref().and_then(|features| features.miscount(&grid)));
                columns::interpret(grid, options)?
            }
        };
        table.warnings.extend(warnings.into_iter().chain(warning));
        Ok(table)
    }
}

/// The cells of the kinds that no spreadsheet writes, whose decimal mark is always a point.
fn of_fixed_syntax<'a>(
    text: &'a str,
    extension: &str,
    warnings: &mut Vec<String>,
) -> Result<Option<Grid<'a>>, ReadError> {
    if json::is_json(text, extension) {
        let document = json::Document::new(text)?;
        let root = document.root()?;
        match json::list_in(root)? {
            Some(items) => json::records(root.line(), items),
            None => nnunet::labels(root, warnings),
        }
        .map(Some)
    } else if fsl_atlas::is_xml(text) {
        fsl_atlas::labels(text).map(Some)
    } else {
        freesurfer::statistics(text, warnings)
    }
}

/// The cells of a table with a row on each line.
fn delimited<'a>(
    text: &'a str,
    extension: &str,
    options: &TableOptions,
    warnings: &mut Vec<String>,
) -> Result<Grid<'a>, ReadError> {
    if let Some(mut grid) = grid::with_header(text, |keys| headings::is_header(keys, options))? {
        cellprofiler::name_objects(text, &mut grid);
        return Ok(grid);
    }
    if extension == "stats" {
        return Err(ReadError::Invalid("it has no line `# ColHeaders` that names its columns".into()));
    }
    match fsleyes::lookup_table(text, extension == "lut", warnings)? {
        Some(grid) => Ok(grid),
        None => lookup::without_header(text, extension == "ctbl"),
    }
}

/// Refuses JSON or XML whose tree could fill the memory.
fn check_document_size(text: &str) -> Result<(), ReadError> {
    const MAX_BYTES: usize = 32 << 20;
    if text.len() > MAX_BYTES {
        return Err(ReadError::Invalid(format!(
            "a table in JSON or XML may have at most {} MiB",
            MAX_BYTES >> 20
        )));
    }
    Ok(())
}

fn at_line(line: usize, cause: impl std::fmt::Display) -> ReadError {
    ReadError::Invalid(format!("line {line}: {cause}"))
}

/// A cell as a message quotes it.
fn shown(cell: &str) -> String {
    let start: String = cell.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{start}{}`", if start.len() < cell.len() { "…" } else { "" })
}
