//! Joins a table's rows to a graph's segments.

use mixgraph_formats::table::{Column, Table, Values};
use mixgraph_volume::SegmentId;

use super::Catalog;
use crate::TableSource;

impl Catalog {
    /// Lays a table's names, colours and columns over those that the segments with these `ids` have so far.
    pub(super) fn join(&mut self, ids: &[SegmentId], table: &Table, source: &TableSource) {
        let mut warnings = table.warnings.clone();
        let index = |id: SegmentId| ids.binary_search(&source.id(id)).ok();
        let indices: Vec<Option<usize>> = table.rows.iter().map(|row| index(row.id)).collect();
        if !indices.is_empty() && indices.iter().all(Option::is_none) {
            warnings.push("none of its ids is in the volume".into());
        }
        for (row, &index) in table.rows.iter().zip(&indices) {
            let Some(index) = index else { continue };
            if !row.name.is_empty() {
                self.names[index].clone_from(&row.name);
            }
            self.colors[index] = row.color.or(self.colors[index]);
            self.alphas[index] = row.alpha.or(row.color.map(|_| 1.0)).unwrap_or(self.alphas[index]);
        }
        for Column { title, values } in table.columns.iter().cloned() {
            // A column that an earlier table has too is continued.
            let earlier = self.columns.iter().position(|column| column.title == title);
            let values = match (values, earlier.map(|column| self.columns.remove(column).values)) {
                (Values::Numbers(new), Some(Values::Numbers(old))) => {
                    Values::Numbers(scatter(new, &indices, old))
                }
                (Values::Texts(new), Some(Values::Texts(old))) => Values::Texts(scatter(new, &indices, old)),
                (new, old) => {
                    warnings
                        .extend(old.map(|_| format!("its column `{title}` replaces one of another type")));
                    match new {
                        Values::Numbers(new) => {
                            Values::Numbers(scatter(new, &indices, vec![f64::NAN; ids.len()]))
                        }
                        Values::Texts(new) => {
                            Values::Texts(scatter(new, &indices, vec![String::new(); ids.len()]))
                        }
                    }
                }
            };
            self.columns.insert(earlier.unwrap_or(self.columns.len()), Column { title, values });
        }
        self.warnings
            .extend(warnings.into_iter().map(|warning| format!("{}: {warning}", source.path.display())));
    }
}

/// Writes each value to its row's segment in `target`, if the row has one.
fn scatter<T>(values: Vec<T>, indices: &[Option<usize>], mut target: Vec<T>) -> Vec<T> {
    for (value, index) in values.into_iter().zip(indices) {
        if let Some(index) = index {
            target[*index] = value;
        }
    }
    target
}
