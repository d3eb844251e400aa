//! FSLeyes' lookup tables: an id, three fractions for its colour, and the rest of the line for its name.

use mixgraph_volume::ReadError;

use crate::table::{
    at_line,
    grid::{Grid, lines},
    looks::{FRACTIONS, byte},
    number::is_missing,
    shown,
};

struct Entry<'a> {
    id: &'a str,
    color: [u8; 3],
    has_decimals: bool,
    name: &'a str,
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

fn entry(line: &str) -> Option<Entry<'_>> {
    let (id, mut rest) = first_word(line);
    id.parse::<f64>().ok()?;
    let (mut color, mut has_decimals) = ([0; 3], false);
    for channel in &mut color {
        let part;
        (part, rest) = first_word(rest);
        *channel = byte(part.parse().ok()?, true)?;
        has_decimals |= part.contains('.');
    }
    let unquoted = ['"', '\''].iter().find_map(|&quote| rest.strip_prefix(quote)?.strip_suffix(quote));
    let name = unquoted.unwrap_or(if rest.starts_with('#') { "" } else { rest });
    Some(Entry { id, color, has_decimals, name })
}

/// Whether what follows the colours is a column of opacities. FSLeyes' own tables often repeat the id there.
fn have_opacities<'a>(entries: impl Iterator<Item = Entry<'a>>) -> bool {
    let (mut largest, mut repeat_ids) = (None, true);
    for entry in entries {
        let word = first_word(entry.name).0;
        if !is_missing(word) {
            let Ok(number) = word.parse::<f64>() else { return false };
            largest = Some(number.max(largest.unwrap_or(number)));
            repeat_ids &= word == entry.id;
        }
    }
    largest.is_some_and(|largest| largest <= 1.0 || largest == 255.0 && !repeat_ids)
}

/// The table, if every row of `text` is such an entry. Colours of only `0` and `1` also need the extension.
pub fn lookup_table<'a>(
    text: &'a str,
    is_lut: bool,
    warnings: &mut Vec<String>,
) -> Result<Option<Grid<'a>>, ReadError> {
    let rows = || lines(text).filter(|(_, line, _)| !line.is_empty() && !line.starts_with(['#', '%']));
    let entries = || rows().map_while(|(_, line, _)| entry(line));
    let Some((first_line, ..)) = rows().next() else { return Ok(None) };
    if !is_lut && !entries().any(|entry| entry.has_decimals) || have_opacities(entries()) {
        return Ok(None);
    }
    if let Some((line, row, _)) = rows().nth(entries().count()) {
        // With parts of only 0 and 1 so far, it may still be a table that runs to 255.
        let has_fractions = entries().any(|entry| entry.color.iter().any(|part| (1..255).contains(part)));
        if is_lut && has_fractions {
            return Err(at_line(
                line,
                format!("{} is not an id, three numbers from 0 to 1 and a name", shown(row)),
            ));
        }
        return Ok(None);
    }
    if !is_lut {
        warnings.push(FRACTIONS.into());
    }
    let mut grid = Grid::headed(first_line, ["id", "color", "name"]);
    for ((line, ..), Entry { id, color: [red, green, blue], name, .. }) in rows().zip(entries()) {
        grid.push(line, vec![id.into(), format!("#{red:02x}{green:02x}{blue:02x}").into(), name.into()])?;
    }
    Ok(Some(grid))
}
