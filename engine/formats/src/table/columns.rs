//! From a header and rows of cells to a table.

use std::collections::HashMap;

use mixgraph_volume::ReadError;

use super::{
    Column, Table, TableOptions,
    cells::{column_key, plain_text},
    grid::Grid,
    headings::NAME,
    parents::NESTED_IN,
    sheet::Sheet,
};

pub(super) fn interpret(grid: Grid, options: &TableOptions) -> Result<Table, ReadError> {
    let mut sheet = Sheet::new(grid, options.decimal);
    if sheet.grid.records.is_empty() {
        sheet.warnings.push("the table has no rows".into());
    }

    let mut rows = sheet.ids(options)?;
    if let Some(column) = NAME.split(' ').find_map(|synonym| sheet.take_key(synonym)) {
        let records = rows.iter_mut().zip(&sheet.grid.records);
        records.for_each(|(row, record)| row.name = plain_text(record.cell(column)));
    }
    sheet.looks(&mut rows)?;
    let branches = sheet.branches(&rows);
    sheet.take_key(&column_key(NESTED_IN));

    let (mut columns, mut first_with_title, mut twin) = (Vec::new(), HashMap::new(), None);
    for column in 0..sheet.keys.len() {
        let title = plain_text(sheet.grid.header.cell(column));
        if sheet.keys[column].is_some() && !title.is_empty() {
            let first = *first_with_title.entry(title.clone()).or_insert(column);
            twin = twin.or_else(|| (first != column && sheet.differ(first, column)).then_some(column));
            columns.push(Column { title, values: sheet.values(column)? });
        }
    }
    if let Some(column) = twin {
        let cause =
            format!("columns that differ are headed {}, and the last one counts", sheet.title(column));
        sheet.warn(sheet.grid.header.line, cause);
    }
    Ok(Table { rows, columns, warnings: sheet.warnings, branches })
}
