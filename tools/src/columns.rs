//! Rows of results, collected as columns for another program.

use mixgraph_formats::table::Cell;
use mixgraph_volume::SegmentId;

/// The values under one title.
pub enum Column {
    /// A region may have no parent.
    Ids(Vec<Option<SegmentId>>),
    /// NaN stands for none.
    Numbers(Vec<f64>),
    /// Users' texts.
    Texts(Vec<String>),
}

/// The columns that a command would print, with their titles.
pub type Columns = Vec<(String, Column)>;

/// Empty columns. Those of a user's table have their kind once they have a row.
pub(crate) fn with_titles<'a>(titles: impl IntoIterator<Item = &'a str>) -> Columns {
    let column = |title| match title {
        "id" | "parent_region" => Column::Ids(Vec::new()),
        "name" | "box_name" => Column::Texts(Vec::new()),
        _ => Column::Numbers(Vec::new()),
    };
    titles.into_iter().map(|title| (title.to_owned(), column(title))).collect()
}

pub(crate) fn add_row<'a>(columns: &mut Columns, row: impl IntoIterator<Item = Cell<'a>>) {
    for ((_, column), cell) in columns.iter_mut().zip(row) {
        match (&mut *column, cell) {
            (Column::Ids(ids), Cell::Id(id)) => ids.push(Some(id)),
            (Column::Ids(ids), Cell::Number(none)) if none.is_nan() => ids.push(None),
            (Column::Numbers(numbers), Cell::Number(number)) => numbers.push(number),
            (Column::Texts(texts), Cell::Text(text)) => texts.push(text.into()),
            (_, Cell::Id(id)) => *column = Column::Ids(vec![Some(id)]),
            (_, Cell::Number(number)) => *column = Column::Numbers(vec![number]),
            (_, Cell::Text(text)) => *column = Column::Texts(vec![text.into()]),
        }
    }
}
