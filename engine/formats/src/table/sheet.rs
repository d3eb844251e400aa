//! A table's cells, while its columns are given their meanings one by one.

use mixgraph_volume::ReadError;

use super::{
    Values, at_line,
    cells::{column_key, plain_text},
    grid::{Grid, Record},
    headings::{COLOR, is_among},
    number::{self, is_missing},
    shown,
};

pub(super) struct Sheet<'a> {
    pub grid: Grid<'a>,
    /// Of the columns that have no meaning yet.
    pub keys: Vec<Option<String>>,
    /// The decimal mark, if the options name it or all cells that prove one agree.
    pub mark: Option<char>,
    pub warnings: Vec<String>,
}

impl<'a> Sheet<'a> {
    pub fn new(grid: Grid<'a>, decimal: Option<char>) -> Self {
        let keys: Vec<_> = grid.header.cells.iter().map(|title| Some(column_key(title))).collect();
        // A colour such as `255,128,100` is no number with grouped thousands.
        let is_color = |key: &Option<String>| key.as_deref().is_some_and(|key| is_among(COLOR, key));
        let cells = grid.records.iter().flat_map(|record| record.cells.iter().zip(&keys));
        let mut marks = cells.filter_map(|(cell, key)| number::proven_mark(cell).filter(|_| !is_color(key)));
        let mark = decimal.or_else(|| marks.next().filter(|&first| marks.all(|mark| mark == first)));
        Self { mark, grid, keys, warnings: Vec::new() }
    }

    /// A column's heading as a message quotes it.
    pub fn title(&self, column: usize) -> String {
        shown(self.grid.header.cell(column))
    }

    pub fn warn(&mut self, line: usize, cause: impl std::fmt::Display) {
        self.warnings.push(at_line(line, cause).to_string());
    }

    pub fn find(&self, synonyms: &str) -> Vec<usize> {
        (0..self.keys.len())
            .filter(|&column| self.keys[column].as_ref().is_some_and(|key| is_among(synonyms, key)))
            .collect()
    }

    pub fn take_key(&mut self, key: &str) -> Option<usize> {
        self.find(key).first().copied().inspect(|&column| self.keys[column] = None)
    }

    /// The only column with one of these headings.
    pub fn take(&mut self, synonyms: &str) -> Result<Option<usize>, ReadError> {
        match self.find(synonyms)[..] {
            [first, second, ..] => Err(self.rivals(first, second, "mean the same; remove or rename one")),
            _ => Ok(self.take_key(synonyms)),
        }
    }

    pub fn rivals(&self, first: usize, second: usize, cause: &str) -> ReadError {
        let [first, second] = [first, second].map(|column| self.title(column));
        at_line(self.grid.header.line, format!("the columns {first} and {second} {cause}"))
    }

    pub fn fault(&self, record: &Record, column: usize, cause: impl std::fmt::Display) -> ReadError {
        at_line(record.line, format!("in column {}, {cause}", self.title(column)))
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.grid.records.iter().map(move |record| record.cell(column))
    }

    pub fn differ(&self, first: usize, second: usize) -> bool {
        !self.cells(first).eq(self.cells(second))
    }

    /// A column's decimal mark: the table's, then the one that its own cells prove, then a point unless that would be a guess.
    pub fn mark(&self, column: usize) -> Result<char, ReadError> {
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
    pub fn small_numbers(&self, column: usize) -> Result<Vec<f64>, ReadError> {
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

    pub fn values(&mut self, column: usize) -> Result<Values, ReadError> {
        let is_number = |cell: &str| {
            let number = number::parse_either(cell);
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
}
