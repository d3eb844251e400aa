//! Boxes of voxels, alone and in lists.

use std::{ops::Range, path::Path};

use mixgraph_volume::ReadError;

use super::{
    at_line,
    cells::{column_key, plain_text},
    grid::{self, Grid},
    number, read_text, shown,
};

const FORM: &str = "write x0:x1,y0:y1,z0:z1 in voxels from 0 with each end left out, such as 0:64,0:64,10:20";

/// One line of a list of boxes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListedBox {
    /// Its line in the file, from 1.
    pub line: usize,
    /// Its name, or empty.
    pub name: String,
    /// Half-open and not empty, along x, y and z. They may reach outside any volume.
    pub ranges: [Range<i64>; 3],
}

/// Reads `x0:x1,y0:y1,z0:z1`. An empty, reversed or malformed box gets a message that shows the right form.
fn parse_box(text: &str) -> Result<[Range<i64>; 3], String> {
    let tight = text.split(':').map(str::trim).collect::<Vec<_>>().join(":");
    let axes =
        tight.split(|c: char| ",;|\"".contains(c) || c.is_whitespace()).filter(|axis| !axis.is_empty());
    let bounds: Option<Vec<(&str, &str)>> = axes.map(|axis| axis.split_once(':')).collect();
    match bounds.as_deref() {
        Some(&[x, y, z]) => ranges([x, y, z], '.'),
        _ => Err(format!("{} is not a box; {FORM}", shown(text))),
    }
}

fn ranges(bounds: [(&str, &str); 3], mark: char) -> Result<[Range<i64>; 3], String> {
    let index = |cell: &str| {
        let index = number::parse_integer(cell, mark).map_err(|cause| format!("{cause}; {FORM}"))?;
        i64::try_from(index).map_err(|_| format!("{index} is too large for a voxel index"))
    };
    let range = |axis: usize| {
        let (start, end, name) = (index(bounds[axis].0)?, index(bounds[axis].1)?, ["x", "y", "z"][axis]);
        let fault = if start == end { "empty" } else { "reversed" };
        if start < end {
            Ok(start..end)
        } else {
            Err(format!("the box's {name} range {start}:{end} is {fault}; {FORM}"))
        }
    };
    Ok([range(0)?, range(1)?, range(2)?])
}

/// Reads a file with one `x0:x1,y0:y1,z0:z1` per line, or a table with the columns `x0`, `x1`, `y0`, `y1`, `z0`
/// and `z1`, or `x`, `y` and `z`, or `box`, and perhaps `name`. Also returns a warning about its encoding.
pub fn read_boxes(path: &Path) -> Result<(Vec<ListedBox>, Option<String>), ReadError> {
    let (text, warning) = read_text(path, None)?;
    let is_header = |keys: &[String]| {
        bound_columns(keys).is_some()
            || axis_columns(keys).is_some()
            || keys.len() > 1 && keys.iter().any(|key| key == "box")
    };
    let boxes = match grid::with_header(&text, is_header)? {
        Some(grid) => from_table(&grid)?,
        None => from_lines(&text)?,
    };
    if boxes.is_empty() {
        return Err(ReadError::Invalid(format!("it lists no box; on each line, {FORM}")));
    }
    Ok((boxes, warning))
}

fn from_lines(text: &str) -> Result<Vec<ListedBox>, ReadError> {
    // A title may hold a date or a time, but does not start with a digit or hold a mistyped box.
    let is_title = |line: &str| {
        line.trim_start_matches('"').starts_with(char::is_alphabetic) && line.matches(':').count() < 3
            || line.starts_with("x0")
    };
    let contents =
        grid::lines(text).map(|(number, line, _)| (number, line.split('#').next().unwrap_or("").trim()));
    let listed = contents
        .filter(|(_, line)| line.contains(char::is_alphanumeric) && !line.starts_with("```"))
        .skip_while(|(_, line)| is_title(line))
        .map(|(line, text)| {
            Ok(ListedBox {
                line,
                name: String::new(),
                ranges: parse_box(text).map_err(|cause| at_line(line, cause))?,
            })
        });
    listed.collect()
}

fn position(keys: &[String], titles: &[String]) -> Option<usize> {
    titles.iter().find_map(|title| keys.iter().position(|key| key == title))
}

fn bound_columns(keys: &[String]) -> Option<[(usize, usize); 3]> {
    let axis = |axis: &str| {
        [("0", "1"), ("min", "max"), ("start", "end"), ("start", "stop"), ("begin", "end"), ("1", "2")]
            .iter()
            .find_map(|(low, high)| {
                let column = |end: &str| position(keys, &[format!("{axis}{end}"), format!("{end}{axis}")]);
                column(low).zip(column(high))
            })
    };
    Some([axis("x")?, axis("y")?, axis("z")?])
}

fn axis_columns(keys: &[String]) -> Option<[usize; 3]> {
    let axis = |axis: &str| position(keys, &[axis.to_owned(), format!("{axis}0{axis}1")]);
    Some([axis("x")?, axis("y")?, axis("z")?])
}

fn from_table(grid: &Grid) -> Result<Vec<ListedBox>, ReadError> {
    let keys: Vec<String> = grid.header.cells.iter().map(|title| column_key(title)).collect();
    let (bounds, axes, whole) = (bound_columns(&keys), axis_columns(&keys), position(&keys, &["box".into()]));
    let names = ["name", "label", "region", "id", "box"].map(String::from);
    let name = position(&keys, &names[..if bounds.is_some() || axes.is_some() { 5 } else { 4 }]);
    let listed = grid.records.iter().map(|record| {
        let ranges = match (bounds, axes) {
            (Some(bounds), _) => {
                let cells = bounds.map(|(low, high)| (record.cell(low), record.cell(high)));
                let flat = || cells.iter().flat_map(|&(low, high)| [low, high]);
                match (flat().find_map(number::proven_mark), flat().find(|cell| number::is_ambiguous(cell))) {
                    (None, Some(cell)) => Err(format!(
                        "{} may have decimals or grouped thousands; write plain digits",
                        shown(cell)
                    )),
                    (mark, _) => ranges(cells, mark.unwrap_or('.')),
                }
            }
            (None, Some(axes)) => parse_box(&axes.map(|column| record.cell(column)).join(",")),
            (None, None) => parse_box(whole.map_or("", |column| record.cell(column))),
        };
        let name = name.map(|column| plain_text(record.cell(column))).unwrap_or_default();
        Ok(ListedBox {
            line: record.line,
            name,
            ranges: ranges.map_err(|cause| at_line(record.line, cause))?,
        })
    });
    listed.collect()
}
