//! CellProfiler's spreadsheets of several kinds of object, in which a line above the header says whose each
//! column is.

use crate::table::{
    cells::column_key,
    grid::{Grid, Records, lines},
};

/// Puts each measurement's kind of object before its heading, as in `Nuclei_AreaShape_Area`.
pub fn name_objects(text: &str, grid: &mut Grid) {
    let position = |key: &str| grid.header.cells.iter().position(|title| column_key(title) == key);
    let (Some(images), Some(ids)) = (position("imagenumber"), position("objectnumber")) else { return };
    let above = lines(text).take(grid.header.line - 1).filter(|(_, line, _)| !line.is_empty()).last();
    let objects = above.and_then(|(number, line, _)| Records::new(line, number, grid.delimiter).next()?.ok());
    let Some(objects) = objects.filter(|objects| objects.cells.len() == grid.header.cells.len()) else {
        return;
    };
    if column_key(objects.cell(images)) != "image" {
        return;
    }
    for (column, (title, object)) in grid.header.cells.iter_mut().zip(&objects.cells).enumerate() {
        if column != ids && object != objects.cell(images) {
            *title = format!("{object}_{title}").into();
        }
    }
}
