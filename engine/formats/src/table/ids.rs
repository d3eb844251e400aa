//! Which column holds the ids, and which id each row has.

use std::collections::{HashMap, hash_map::Entry};

use mixgraph_volume::{ReadError, SegmentId};

use super::{
    Row, TableOptions, at_line,
    cells::column_key,
    grid::Record,
    headings::{ID, program_id_rank},
    number,
    sheet::Sheet,
    shown,
};

fn is_whole(cell: &str) -> bool {
    ['.', ','].iter().any(|&mark| number::parse_integer(cell, mark).is_ok())
}

impl Sheet<'_> {
    fn id_column(&mut self, options: &TableOptions) -> Result<usize, ReadError> {
        let line = self.grid.header.line;
        if let Some(title) = &options.id_column {
            let missing = || at_line(line, format!("there is no column {}", shown(title)));
            return self.find(&column_key(title)).first().copied().ok_or_else(missing);
        }
        if let Some(column) = self.likeliest(&self.find("id"))? {
            return Ok(column);
        }
        let rank = |column: usize| self.keys[column].as_deref().and_then(program_id_rank);
        let surest = (0..self.keys.len()).filter_map(rank).min();
        let of_programs: Vec<usize> =
            (0..self.keys.len()).filter(|&column| surest.is_some() && rank(column) == surest).collect();
        let are_whole = |column: usize| self.cells(column).all(is_whole);
        match (self.likeliest(&self.find(ID))?, self.likeliest(&of_programs)?) {
            (Some(common), Some(other)) if are_whole(other) && !are_whole(common) => Ok(other),
            (Some(common), Some(other)) if are_whole(other) && self.differ(common, other) => {
                let [used, unused] = [common, other].map(|column| self.title(column));
                let cause = format!("the ids are taken from {used}; if {unused} holds them, call it id");
                self.warn(line, cause);
                Ok(common)
            }
            (common, other) => common.or(other).ok_or_else(|| at_line(line, "no column is called id")),
        }
    }

    /// The candidate with the most whole numbers. Two that hold nothing else must agree.
    fn likeliest(&self, candidates: &[usize]) -> Result<Option<usize>, ReadError> {
        let whole: Vec<usize> =
            candidates.iter().copied().filter(|&column| self.cells(column).all(is_whole)).collect();
        if let Some(&rival) = whole.iter().find(|&&column| self.differ(column, whole[0])) {
            return Err(self.rivals(whole[0], rival, "could both hold the ids; call only the right one id"));
        }
        let count = |&column: &usize| self.cells(column).filter(|cell| is_whole(cell)).count();
        Ok(candidates.iter().copied().rev().max_by_key(count))
    }

    /// Why two rows do not belong in one table, if CellProfiler measured them in different images.
    fn other_image(&self, images: Option<usize>, first: &Record, second: &Record) -> Option<String> {
        let images = images.filter(|&column| first.cell(column) != second.cell(column))?;
        Some(format!(
            "{} changes from {} to {}, and each image numbers its objects anew; \
             keep only the rows of this volume's image",
            self.title(images),
            shown(first.cell(images)),
            shown(second.cell(images))
        ))
    }

    /// One row per id. Rows that repeat an earlier one are dropped.
    pub fn ids(&mut self, options: &TableOptions) -> Result<Vec<Row>, ReadError> {
        let column = self.id_column(options)?;
        let is_per_image = self.keys[column].take().is_some_and(|key| key.ends_with("objectnumber"));
        let images = self.find("imagenumber").first().copied().filter(|_| is_per_image);
        let grouped = |cell: &str| {
            number::parse(cell, '.').is_some_and(|number| number.fract() != 0.0) || cell.contains(',')
        };
        // An id has no decimals, which settles `1,234`, though not `1,000`.
        let settled = self
            .cells(column)
            .find(|cell| number::is_ambiguous(cell) && grouped(cell) && !cell.ends_with("000"));
        let mark = match (self.mark, settled) {
            (None, Some(cell)) if cell.contains(',') => '.',
            (None, Some(_)) if self.grid.delimiter == ';' => ',',
            _ => self.mark(column)?,
        };
        let mut first_records = HashMap::new();
        let (mut rows, mut kept) = (Vec::new(), Vec::new());
        for record in &self.grid.records {
            let id = match record.cell(column) {
                "" => Err("the id is missing".to_owned()),
                cell => number::parse_integer(cell, mark).map_err(|cause| format!("the id {cause}")),
            };
            let id = SegmentId(id.map_err(|cause| self.fault(record, column, cause))?);
            match first_records.entry(id) {
                Entry::Vacant(entry) => {
                    entry.insert(record);
                    rows.push(Row { id, ..Row::default() });
                    kept.push(true);
                }
                Entry::Occupied(first) if first.get().cells == record.cells => kept.push(false),
                Entry::Occupied(first) => {
                    let difference = self.other_image(images, first.get(), record);
                    let difference =
                        difference.map_or(", with other values".into(), |why| format!(": {why}"));
                    let cause = format!("id {id} is also on line {}{difference}", first.get().line);
                    return Err(at_line(record.line, cause));
                }
            }
        }
        let mut pairs = self.grid.records.windows(2);
        let change =
            pairs.find_map(|pair| Some((pair[1].line, self.other_image(images, &pair[0], &pair[1])?)));
        if let Some((line, cause)) = change {
            self.warn(line, cause);
        }
        let mut kept = kept.into_iter();
        self.grid.records.retain(|_| kept.next().unwrap_or(false));
        Ok(rows)
    }
}
