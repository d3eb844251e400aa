//! DREAM.3D's feature data: perhaps the number of features, then the table, then perhaps lists of neighbours.

use std::borrow::Cow;

use crate::table::{
    at_line,
    cells::column_key,
    grid::{DELIMITERS, Grid, lines},
    headings::is_among,
};

pub struct Features<'a> {
    /// The file without its lists.
    pub text: Cow<'a, str>,
    /// The line that gives the number of features, and that number.
    count: Option<(usize, usize)>,
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c| c == ':' || c == '"' || DELIMITERS.contains(&c)).filter(|word| !word.is_empty())
}

fn is_header(line: &str) -> bool {
    line.trim_start_matches(['"', ' ']).starts_with(['F', 'f'])
        && words(line).next().is_some_and(|word| is_among("featureid featureids", &column_key(word)))
}

/// Under such a header, each row is an id, a length and that many values.
fn is_list_header(line: &str) -> bool {
    is_header(line)
        && words(line).nth(1).is_some_and(|word| is_among("numneighbors element", &column_key(word)))
}

pub fn features(text: &str) -> Option<Features<'_>> {
    let mut filled = lines(text).filter(|(_, line, _)| words(line).next().is_some());
    let mut count = None;
    let header = loop {
        let (number, line, _) = filled.next()?;
        if is_header(line) {
            break line;
        }
        let leading_number = words(line).next()?.parse().ok();
        if leading_number.is_some() && words(line).nth(1).is_some() {
            // The rows of some other table have begun.
            return None;
        }
        count = leading_number.map(|count| (number, count));
    };
    let lists = filled.find(|&(_, line, _)| line != header && is_list_header(line));
    let table = &text[..text.len() - lists.map_or(0, |(_, _, rest)| rest.len())];
    // No other table is split at colons.
    let has_colons = header.contains(':') && !header.contains(['\t', ';', ',', '|']);
    Some(Features { text: if has_colons { table.replace(':', "\t").into() } else { table.into() }, count })
}

impl Features<'_> {
    /// A warning if the table has not as many rows as the file announces.
    pub fn miscount(&self, grid: &Grid) -> Option<String> {
        let rows = grid.records.len();
        let (line, count) = self.count.filter(|&(_, count)| count != rows)?;
        Some(at_line(line, format!("{count} features are announced, but the table has {rows}")).to_string())
    }
}
