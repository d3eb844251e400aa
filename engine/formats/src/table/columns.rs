//! What each column of a table means.

use std::collections::{HashMap, hash_map::Entry};

use mixgraph_volume::{ReadError, SegmentId};

use super::{
    Column, Row, Table, TableOptions, Values, at_line,
    cells::{column_key, parse_color, plain_text, unguarded},
    grid::{Grid, Record},
    number::{self, is_missing},
    shown,
};

// Headings as `column_key` spells them.
const ID: &str = "id segmentid segid labelid labelvalue labelindex idx index label labels value segment \
                  bodyid rootid objectid cellid regionid structureid no nr number";
const NAME: &str =
    "name segmentname labelname structurename regionname label segment structure region description";
const CHANNELS: [&str; 3] = ["r red colorr colourr", "g green colorg colourg", "b blue colorb colourb"];
const COLOR: &str =
    "color colour hex hexcolor hexcolour colorhex colourhex colorhextriplet hexcode rgb rgba rrggbb";
const ALPHA: &str = "a alpha opacity colora coloura";
const VISIBLE: &str = "visible vis visibility";

fn is_among(synonyms: &str, key: &str) -> bool {
    synonyms.split(' ').any(|synonym| synonym == key)
}

/// Whether a line with these keys has a column of ids.
pub(super) fn is_header(keys: &[String], options: &TableOptions) -> bool {
    let chosen = options.id_column.as_deref().map(column_key);
    keys.iter().any(|key| is_among(ID, key) || chosen.as_ref() == Some(key))
}

pub(super) fn interpret(grid: Grid, options: &TableOptions) -> Result<Table, ReadError> {
    let keys = grid.header.cells.iter().map(|title| Some(column_key(title))).collect();
    let cells = || grid.records.iter().flat_map(|record| &record.cells);
    let mut marks = cells().filter_map(|cell| number::proven_mark(cell));
    let proven = marks.next().filter(|&first| marks.all(|mark| mark == first));
    let mut sheet = Sheet { mark: options.decimal.or(proven), grid, keys, warnings: Vec::new() };
    if sheet.grid.records.is_empty() {
        sheet.warnings.push("the table has no rows".into());
    }

    let mut rows = sheet.ids(options)?;
    sheet.colors(&mut rows)?;
    if let Some(column) = NAME.split(' ').find_map(|synonym| sheet.take_key(synonym)) {
        let records = rows.iter_mut().zip(&sheet.grid.records);
        records.for_each(|(row, record)| row.name = plain_text(record.cell(column)));
    }
    let mut columns = Vec::new();
    for column in 0..sheet.keys.len() {
        let title = plain_text(sheet.grid.header.cell(column));
        if sheet.keys[column].is_some() && !title.is_empty() {
            columns.push(Column { title, values: sheet.values(column)? });
        }
    }
    Ok(Table { rows, columns, warnings: sheet.warnings })
}

struct Sheet<'a> {
    grid: Grid<'a>,
    /// Of the columns that have no meaning yet.
    keys: Vec<Option<String>>,
    /// The decimal mark, if the options name it or all cells that prove one agree.
    mark: Option<char>,
    warnings: Vec<String>,
}

impl Sheet<'_> {
    fn find(&self, synonyms: &str) -> Vec<usize> {
        (0..self.keys.len())
            .filter(|&column| self.keys[column].as_ref().is_some_and(|key| is_among(synonyms, key)))
            .collect()
    }

    fn take_key(&mut self, key: &str) -> Option<usize> {
        self.find(key).first().copied().inspect(|&column| self.keys[column] = None)
    }

    /// The only column with one of these headings.
    fn take(&mut self, synonyms: &str) -> Result<Option<usize>, ReadError> {
        match self.find(synonyms)[..] {
            [first, second, ..] => Err(self.rivals(first, second, "mean the same; remove or rename one")),
            _ => Ok(self.take_key(synonyms)),
        }
    }

    fn rivals(&self, first: usize, second: usize, cause: &str) -> ReadError {
        let [first, second] = [first, second].map(|column| shown(self.grid.header.cell(column)));
        at_line(self.grid.header.line, format!("the columns {first} and {second} {cause}"))
    }

    fn fault(&self, record: &Record, column: usize, cause: impl std::fmt::Display) -> ReadError {
        at_line(record.line, format!("in column {}, {cause}", shown(self.grid.header.cell(column))))
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.grid.records.iter().map(move |record| record.cell(column))
    }

    /// A column's decimal mark: its own evidence, then the table's, then a point unless that would be a guess.
    fn mark(&self, column: usize) -> Result<char, ReadError> {
        if let Some(mark) = self.mark.or_else(|| self.cells(column).find_map(number::proven_mark)) {
            return Ok(mark);
        }
        let is_guess =
            |cell: &str| number::is_ambiguous(cell) && (self.grid.delimiter == ';' || cell.contains(','));
        match self.grid.records.iter().find(|record| is_guess(record.cell(column))) {
            None => Ok('.'),
            Some(record) => {
                let cause = format!(
                    "{} may have decimals or grouped thousands; save the table without grouping, \
                     or give its `decimal` mark in a scene",
                    shown(record.cell(column))
                );
                Err(self.fault(record, column, cause))
            }
        }
    }

    /// A column of numbers below 1000, in which any mark is therefore a decimal one.
    fn small_numbers(&self, column: usize) -> Result<Vec<f64>, ReadError> {
        self.numbers(column, if self.cells(column).any(|cell| cell.contains(',')) { ',' } else { '.' })
    }

    /// A column that must hold numbers, with NaN for missing ones.
    fn numbers(&self, column: usize, mark: char) -> Result<Vec<f64>, ReadError> {
        let numbers = self.grid.records.iter().map(|record| match record.cell(column) {
            cell if is_missing(cell) => Ok(f64::NAN),
            cell => number::parse(cell, mark)
                .or_else(|| number::parse(cell, number::proven_mark(cell)?))
                .ok_or_else(|| self.fault(record, column, format!("{} is not a number", shown(cell)))),
        });
        numbers.collect()
    }

    fn values(&mut self, column: usize) -> Result<Values, ReadError> {
        let is_number = |cell: &str| {
            let number = number::parse(cell, '.').or_else(|| number::parse(cell, ','));
            let is_long_integer = |number: f64| number.abs() >= 2f64.powi(53) && !cell.contains(['e', 'E']);
            is_missing(cell) || number.is_some_and(|number| !is_long_integer(number))
        };
        if self.cells(column).all(is_number) {
            return self.numbers(column, self.mark(column)?).map(Values::Numbers);
        }
        let mut texts = self.grid.records.iter().filter(|record| !is_number(record.cell(column)));
        let given = self.cells(column).filter(|cell| !is_missing(cell)).count();
        if let Some(record) = texts.next().filter(|_| 2 * (1 + texts.count()) < given) {
            let cause = format!(
                "{} is not a number, so the whole column is read as text",
                shown(record.cell(column))
            );
            self.warnings.push(self.fault(record, column, cause).to_string());
        }
        Ok(Values::Texts(self.cells(column).map(plain_text).collect()))
    }

    fn id_column(&self, options: &TableOptions) -> Result<usize, ReadError> {
        if let Some(title) = &options.id_column {
            let missing = || at_line(self.grid.header.line, format!("there is no column {}", shown(title)));
            return self.find(&column_key(title)).first().copied().ok_or_else(missing);
        }
        let named_id = self.find("id");
        let candidates = if named_id.is_empty() { self.find(ID) } else { named_id };
        let is_whole = |cell: &str| ['.', ','].iter().any(|&mark| number::parse_integer(cell, mark).is_ok());
        let whole: Vec<usize> =
            candidates.iter().copied().filter(|&column| self.cells(column).all(is_whole)).collect();
        if let Some(&rival) = whole.iter().find(|&&column| !self.cells(column).eq(self.cells(whole[0]))) {
            return Err(self.rivals(whole[0], rival, "could both hold the ids; call only the right one id"));
        }
        let likeliest = candidates
            .iter()
            .rev()
            .max_by_key(|&&column| self.cells(column).filter(|cell| is_whole(cell)).count());
        likeliest.copied().ok_or_else(|| at_line(self.grid.header.line, "no column is called id"))
    }

    /// One row per id. Rows that repeat an earlier one are dropped.
    fn ids(&mut self, options: &TableOptions) -> Result<Vec<Row>, ReadError> {
        let column = self.id_column(options)?;
        self.keys[column] = None;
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
                    let cause = format!("id {id} is also on line {}, with other values", first.get().line);
                    return Err(at_line(record.line, cause));
                }
            }
        }
        let mut kept = kept.into_iter();
        self.grid.records.retain(|_| kept.next().unwrap_or(false));
        Ok(rows)
    }

    fn colors(&mut self, rows: &mut [Row]) -> Result<(), ReadError> {
        let found = CHANNELS.map(|synonyms| !self.find(synonyms).is_empty());
        if found.iter().filter(|&&found| found).count() == 2 {
            let missing = ["r", "g", "b"][found.iter().position(|&found| !found).unwrap_or(0)];
            return Err(at_line(self.grid.header.line, format!("the colour has no column {missing}")));
        }
        if let Some(column) = self.take(COLOR)? {
            for (row, record) in rows.iter_mut().zip(&self.grid.records) {
                if !is_missing(record.cell(column)) {
                    let color = parse_color(unguarded(record.cell(column)));
                    let (srgb, alpha) = color.map_err(|cause| self.fault(record, column, cause))?;
                    (row.color, row.alpha) = (Some(srgb), alpha);
                }
            }
        }
        if found == [true; 3]
            && let [Some(red), Some(green), Some(blue)] =
                [self.take(CHANNELS[0])?, self.take(CHANNELS[1])?, self.take(CHANNELS[2])?]
        {
            self.channels([red, green, blue], rows)?;
        }
        // Beside a lone `b`, `a` is some other quantity.
        let alpha = if self.find("b").is_empty() { ALPHA } else { &ALPHA[2..] };
        if let Some(column) = self.take(alpha)? {
            self.alphas(column, rows)?;
        }
        if let Some(column) = self.take(VISIBLE)? {
            self.take_key("msh");
            for (row, record) in rows.iter_mut().zip(&self.grid.records) {
                let cell = record.cell(column).to_lowercase();
                match number::parse(&cell, '.').or(number::parse(&cell, ',')) {
                    Some(0.0) => row.alpha = Some(0.0),
                    None if is_among("false no n off hidden", &cell) => row.alpha = Some(0.0),
                    Some(1.0) => {}
                    None if is_among("true yes y on", &cell) || is_missing(&cell) => {}
                    _ => {
                        return Err(self.fault(
                            record,
                            column,
                            format!("{} is neither 0 nor 1", shown(&cell)),
                        ));
                    }
                }
            }
        }
        Ok(())
    }

    fn channels(&mut self, columns: [usize; 3], rows: &mut [Row]) -> Result<(), ReadError> {
        let channels = [
            self.small_numbers(columns[0])?,
            self.small_numbers(columns[1])?,
            self.small_numbers(columns[2])?,
        ];
        let given = || channels.iter().flatten().filter(|value| !value.is_nan());
        let to_one = given().all(|&value| value <= 1.0) && given().any(|value| value.fract() != 0.0);
        if to_one {
            self.warnings
                .push("its colours are fractions, and are read as 0 to 1 instead of 0 to 255".into());
        } else if given().copied().reduce(f64::max) == Some(1.0) {
            self.warnings.push("its colours are all but black, since r, g and b run from 0 to 255".into());
        }
        for (index, (row, record)) in rows.iter_mut().zip(&self.grid.records).enumerate() {
            let values = [0, 1, 2].map(|channel| channels[channel][index] * if to_one { 255.0 } else { 1.0 });
            if values.iter().all(|value| value.is_nan()) {
                continue;
            }
            for (value, column) in values.into_iter().zip(columns) {
                if value.is_nan() {
                    return Err(self.fault(record, column, "a part of the colour is missing"));
                }
                if !(0.0..=255.0).contains(&value) || !to_one && value.fract() != 0.0 {
                    let cause = format!("{} is not a whole number from 0 to 255", shown(record.cell(column)));
                    return Err(self.fault(record, column, cause));
                }
            }
            row.color = Some(values.map(|value| value.round() as u8));
        }
        Ok(())
    }

    fn alphas(&mut self, column: usize, rows: &mut [Row]) -> Result<(), ReadError> {
        let values = self.small_numbers(column)?;
        let all_whole = values.iter().all(|value| value.is_nan() || value.fract() == 0.0);
        let is_slicers = column_key(self.grid.header.cell(column)) == "colora" && all_whole;
        let to_255 = is_slicers || all_whole && values.contains(&255.0) && !values.contains(&1.0);
        if to_255 && !is_slicers {
            self.warnings.push("its alpha reaches 255, and is read as 0 to 255 instead of 0 to 1".into());
        }
        let full = if to_255 { 255.0 } else { 1.0 };
        for ((row, record), value) in rows.iter_mut().zip(&self.grid.records).zip(values) {
            if (0.0..=full).contains(&value) {
                row.alpha = Some((value / full) as f32);
            } else if !value.is_nan() {
                let cause = format!("the alpha {} is not from 0 to {full}", shown(record.cell(column)));
                return Err(self.fault(record, column, cause));
            }
        }
        Ok(())
    }
}
