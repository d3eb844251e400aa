//! Splitting text into a header and rows of cells.
//!
//! CSV libraries do not serve here: they accept a quote that is never closed, and know neither a space before a
//! quote nor columns aligned with spaces.

use std::borrow::Cow;

use mixgraph_volume::ReadError;

use super::{
    at_line,
    cells::{column_key, parse_color},
    headings::{COLOR, is_among},
    number, shown,
};

/// In the order in which they are tried. A space stands for any run of blanks.
pub(super) const DELIMITERS: [char; 5] = ['\t', ';', ',', '|', ' '];

/// Cells that start like a comment.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];

/// How far down a header may stand.
const MAX_TITLE_LINES: usize = 200;

/// As many as a spreadsheet has.
pub(super) const MAX_COLUMNS: usize = 1 << 14;
/// Rows times columns. Short rows count in full, since each column gets a value for each row.
const MAX_CELLS: usize = 1 << 26;

pub(super) struct Record<'a> {
    /// Where it starts, from 1.
    pub line: usize,
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<Cow<'a, str>>,
}

impl Record<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// Refuses a row with more cells than there are headings.
    pub fn check_width(&self, headings: usize) -> Result<(), ReadError> {
        let Some(extra) = self.cells.get(headings) else { return Ok(()) };
        let cause = format!(
            "{} cells stand under {headings} headings, so {} has none; put quotes around a cell that holds the delimiter",
            self.cells.len(),
            shown(extra)
        );
        Err(at_line(self.line, cause))
    }

    /// Whether it is neither empty, a comment nor a ruled line.
    pub fn has_content(&self) -> bool {
        let first = self.cell(0);
        let is_comment = first.starts_with(['#', '%']) && !SPREADSHEET_ERRORS.contains(&first)
            || first.starts_with("//")
            || first.starts_with("```");
        !is_comment && !self.cells.iter().all(|cell| cell.chars().all(|c| "-=:".contains(c)))
    }
}

pub(super) struct Grid<'a> {
    pub delimiter: char,
    pub header: Record<'a>,
    pub records: Vec<Record<'a>>,
}

impl<'a> Grid<'a> {
    /// A table without rows yet, for a file whose cells no delimiter separates.
    pub fn headed(line: usize, titles: impl IntoIterator<Item = impl Into<Cow<'a, str>>>) -> Self {
        let header = Record { line, cells: titles.into_iter().map(Into::into).collect() };
        Self { delimiter: ' ', header, records: Vec::new() }
    }

    pub fn push(&mut self, line: usize, cells: Vec<Cow<'a, str>>) -> Result<(), ReadError> {
        check_size(line, self.records.len() + 1, self.header.cells.len())?;
        self.records.push(Record { line, cells });
        Ok(())
    }
}

pub(super) fn check_size(line: usize, rows: usize, columns: usize) -> Result<(), ReadError> {
    if columns > MAX_COLUMNS {
        Err(at_line(line, format!("a table may have at most {MAX_COLUMNS} columns")))
    } else if rows * columns > MAX_CELLS {
        Err(at_line(line, "a table may have at most 2^26 cells"))
    } else {
        Ok(())
    }
}

/// The records of a text, starting at a line.
#[derive(Clone)]
pub(super) struct Records<'a> {
    rest: &'a str,
    line: usize,
    pub delimiter: char,
    /// Whether the first column holds colours, so that `#rrggbb` starts no comment.
    starts_with_colors: bool,
}

impl<'a> Records<'a> {
    pub fn new(rest: &'a str, line: usize, delimiter: char) -> Self {
        Self { rest, line, delimiter, starts_with_colors: false }
    }

    fn has_content(&self, record: &Record) -> bool {
        record.has_content() || self.starts_with_colors && parse_color(record.cell(0)).is_ok()
    }

    /// All those that are rows of a table with at least `columns` columns.
    pub fn rows(
        self,
        mut columns: usize,
        is_row: impl Fn(&Record) -> bool,
    ) -> Result<Vec<Record<'a>>, ReadError> {
        let mut rows = Vec::new();
        for record in self.filter(|record| record.as_ref().map_or(true, &is_row)) {
            let mut record = record?;
            columns = columns.max(record.cells.len());
            check_size(record.line, rows.len() + 1, columns)?;
            record.cells.shrink_to_fit();
            rows.push(record);
        }
        Ok(rows)
    }

    fn ends_cell(&self, c: char) -> bool {
        c == '\n' || c == self.delimiter || self.delimiter == ' ' && c.is_whitespace()
    }

    fn skip_blanks(&mut self) {
        let delimiter = self.delimiter;
        self.rest = self
            .rest
            .trim_start_matches(|c: char| c.is_whitespace() && c != '\n' && (c != '\t' || delimiter != '\t'));
    }

    fn cell(&mut self, in_comment: bool) -> Result<Cow<'a, str>, ReadError> {
        self.skip_blanks();
        let Some(quoted) = self.rest.strip_prefix('"').filter(|_| !in_comment) else {
            let (cell, rest) =
                self.rest.split_at(self.rest.find(|c| self.ends_cell(c)).unwrap_or(self.rest.len()));
            self.rest = rest;
            return Ok(Cow::Borrowed(cell.trim()));
        };
        // The closing quote is the first single one that the cell's end follows.
        let (mut from, mut spans_lines) = (0, false);
        let end = loop {
            let quote = from
                + quoted[from..].find('"').ok_or_else(|| at_line(self.line, "a quote is never closed"))?;
            let after = &quoted[quote + 1..];
            let next = after.chars().find(|&c| self.ends_cell(c) || !c.is_whitespace());
            if next.is_none_or(|c| self.ends_cell(c)) {
                break quote;
            }
            spans_lines |= quoted[from..quote].contains('\n');
            if !after.starts_with('"') && spans_lines {
                return Err(at_line(self.line, "a quote is never closed"));
            }
            from = quote + if after.starts_with('"') { 2 } else { 1 };
        };
        let cell = &quoted[..end];
        self.line += cell.matches('\n').count();
        self.rest = &quoted[end + 1..];
        self.skip_blanks();
        Ok(if cell.contains('"') {
            Cow::Owned(cell.trim().replace("\"\"", "\""))
        } else {
            Cow::Borrowed(cell.trim())
        })
    }

    /// The next record. Unless `always_quoting`, quotes in what looks like a comment are plain text.
    fn record(&mut self, always_quoting: bool) -> Result<Record<'a>, ReadError> {
        let mut record = Record { line: self.line, cells: Vec::new() };
        loop {
            let in_comment =
                !always_quoting && record.cell(0).starts_with(['#', '%']) && !self.has_content(&record);
            check_size(self.line, 1, record.cells.len() + 1)?;
            record.cells.push(self.cell(in_comment)?);
            if self.rest.is_empty() || self.rest.starts_with('\n') {
                break;
            }
            self.rest = self.rest.strip_prefix(self.delimiter).unwrap_or(self.rest);
        }
        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        self.line += 1;
        while record.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Ok(record)
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        // What looks like a comment may be a row with a name such as `#2 axon`. Its quotes count if they close on its line.
        let always_quoting = self.rest.trim_start_matches([' ', '"']).starts_with(['#', '%'])
            && Self { rest: self.rest.lines().next().unwrap_or_default(), ..*self }.record(true).is_ok();
        Some(self.record(always_quoting).inspect_err(|_| self.rest = ""))
    }
}

/// Each line's number, the line, and the text from its start on.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str, &str)> {
    (1..).zip(text.split_inclusive('\n')).scan(text, |rest, (number, line)| {
        let from_here = std::mem::replace(rest, &rest[line.len()..]);
        Some((number, line.trim(), from_here))
    })
}

/// Where a table without a header begins.
pub(super) struct FirstRow<'a> {
    pub record: Record<'a>,
    pub delimiter: char,
    /// The text before its line.
    pub above: &'a str,
    /// The text from its line on.
    pub rest: &'a str,
}

/// The first line that has several cells and starts with a number.
pub(super) fn first_row(text: &str) -> Option<FirstRow<'_>> {
    lines(text).find_map(|(line, content, rest)| {
        DELIMITERS.into_iter().find_map(|delimiter| {
            let record = Records::new(content, line, delimiter).next()?.ok()?;
            let is_row = record.cells.len() > 1 && number::parse(record.cell(0), '.').is_some();
            is_row.then(|| FirstRow { record, delimiter, above: &text[..text.len() - rest.len()], rest })
        })
    })
}

/// The line whose [`column_key`]s `is_header` accepts, if there is one, and the records below it.
///
/// Of several such lines above the first row, the widest counts, so that a title such as `Index,2024` is passed
/// over. A header in a comment counts only with a delimiter other than blanks.
pub(super) fn find_header(
    text: &str,
    is_header: impl Fn(&[String]) -> bool,
) -> Option<(Record<'_>, Records<'_>)> {
    let mut best: Option<(Record, Records)> = None;
    let candidates = lines(text).filter(|(_, line, _)| !line.is_empty());
    let is_comment = |line: &str| line.starts_with(['#', '%']);
    for (number, line, rest) in candidates
        .filter(|(_, line, _)| !is_comment(line) || line.contains([',', ';', '\t']))
        .take(MAX_TITLE_LINES)
    {
        let first_word = line.trim_start_matches('"').split(DELIMITERS).next().unwrap_or("");
        if first_word.trim_end_matches('"').parse::<i128>().is_ok() {
            if best.is_some() {
                break;
            }
            continue;
        }
        let is_tabbed_row =
            line.contains('\t') && best.as_ref().is_some_and(|(_, rows)| rows.delimiter == '\t');
        for delimiter in DELIMITERS {
            if delimiter == ' ' && (is_comment(line) || is_tabbed_row || line.contains([',', ';', '|'])) {
                continue;
            }
            let rest = if is_comment(line) { rest.trim_start().trim_start_matches(['#', '%']) } else { rest };
            let mut records = Records::new(rest, number, delimiter);
            let Some(Ok(header)) = records.next() else { continue };
            let keys: Vec<String> = header.cells.iter().map(|title| column_key(title)).collect();
            records.starts_with_colors = keys.first().is_some_and(|key| is_among(COLOR, key));
            let has_number = keys.first().is_some_and(|key| key.parse::<u64>().is_ok());
            if !has_number && is_header(&keys) && fits(&header, &records, is_comment(line)) {
                if best.as_ref().is_none_or(|(best, _)| header.cells.len() > best.cells.len()) {
                    best = Some((header, records));
                }
                break;
            }
        }
    }
    best
}

/// The table under the line that [`find_header`] finds.
pub(super) fn with_header(
    text: &str,
    is_header: impl Fn(&[String]) -> bool,
) -> Result<Option<Grid<'_>>, ReadError> {
    let Some((header, records)) = find_header(text, is_header) else { return Ok(None) };
    let delimiter = records.delimiter;
    // Under a first column of names, `#` may start a name, as in `#2 axon,17`.
    let starts_with_names = column_key(header.cell(0)).ends_with("name");
    let below = Records { ..records };
    let is_row = |record: &Record| {
        below.has_content(record)
            || starts_with_names
                && record.cells.len() == header.cells.len()
                && !record.cell(0).trim_start_matches(['#', '%']).starts_with(' ')
                && record.cells.iter().skip(1).any(|cell| cell.trim().parse::<f64>().is_ok())
    };
    let records =
        records.rows(header.cells.len(), |record| is_row(record) && record.cells != header.cells)?;
    records.iter().try_for_each(|record| record.check_width(header.cells.len()))?;
    Ok(Some(Grid { delimiter, header, records }))
}

/// Whether the first row below could belong to `header`, which prose that happens to hold "id" fails.
fn fits(header: &Record, below: &Records, in_comment: bool) -> bool {
    let first =
        Records { ..*below }.find(|record| record.as_ref().map_or(true, |record| below.has_content(record)));
    let Some(Ok(first)) = first else {
        return !in_comment && (below.delimiter != ' ' || header.cells.len() > 3);
    };
    let has_digits = |cell: &Cow<str>| cell.contains(|c: char| c.is_ascii_digit());
    if in_comment || below.delimiter == ' ' || header.cells.len() == 1 {
        let one_cell_of_many =
            header.cells.len() == 1 && first.cell(0).contains(DELIMITERS) && !first.cell(0).contains(':');
        // A lookup table's comment, such as FreeSurfer's, may be aligned with tabs.
        let aligned_comment = in_comment && below.delimiter == '\t' && header.cells.len() >= 6;
        first.cells.len() == header.cells.len()
            && first.cells.iter().any(has_digits)
            && !one_cell_of_many
            && !aligned_comment
    } else {
        true
    }
}
