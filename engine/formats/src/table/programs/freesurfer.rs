//! FreeSurfer's `.stats` files: comments that describe the columns, then rows aligned with blanks.

use std::borrow::Cow;

use mixgraph_volume::ReadError;

use crate::table::{
    at_line,
    grid::{Grid, MAX_COLUMNS, check_size, lines},
    number,
};

/// What the comments above the rows say.
#[derive(Default)]
struct Layout<'a> {
    /// Of the last heading.
    line: usize,
    titles: Vec<&'a str>,
    /// The line that gives the number of rows, and that number.
    count: Option<(usize, usize)>,
}

fn layout(text: &str) -> Layout<'_> {
    let mut layout = Layout::default();
    for (number, line, _) in
        lines(text).take_while(|(_, line, _)| !line.starts_with(|c: char| c.is_ascii_digit()))
    {
        let Some(comment) = line.strip_prefix('#') else { continue };
        let words: Vec<&str> = comment.split_whitespace().take(MAX_COLUMNS + 2).collect();
        match words[..] {
            ["ColHeaders", ref titles @ ..] => (layout.line, layout.titles) = (number, titles.to_vec()),
            // Old files have only these.
            ["TableCol", place, "ColHeader", title] if place.parse() == Ok(layout.titles.len() + 1) => {
                layout.line = number;
                layout.titles.push(title);
            }
            ["NRows", count] => layout.count = count.parse().ok().map(|count| (number, count)),
            _ => {}
        }
    }
    layout
}

/// The table, if `text` is such a file.
pub fn statistics<'a>(text: &'a str, warnings: &mut Vec<String>) -> Result<Option<Grid<'a>>, ReadError> {
    let Layout { line, titles, count } = layout(text);
    if titles.is_empty() {
        return Ok(None);
    }
    check_size(line, 1, titles.len())?;
    if !titles.contains(&"SegId") {
        let cause = "no column is called SegId, so these rows belong to no ids; \
                     use the statistics of a volume, such as aseg.stats or wmparc.stats";
        return Err(at_line(line, cause));
    }
    // `Index` only counts the rows.
    let skipped = usize::from(titles[0] == "Index");
    let names = titles.iter().position(|&title| title == "StructName");
    let headings = titles[skipped..].iter().map(|&title| if title == "StructName" { "name" } else { title });
    let mut grid = Grid::headed(line, headings);
    for (number, row, _) in lines(text).skip(line) {
        let words = row.split_whitespace().take_while(|word| !word.starts_with('#'));
        let mut cells: Vec<Cow<str>> = words.take(2 * MAX_COLUMNS).map(Cow::Borrowed).collect();
        if cells.is_empty() {
            continue;
        }
        // A name may have several words, though a number among them could as well be a cell too many.
        if let Some((start, extra)) = names.zip(cells.len().checked_sub(titles.len()))
            && cells[start + 1..=start + extra].iter().all(|word| number::parse(word, '.').is_none())
            && extra > 0
        {
            let name = cells[start..=start + extra].join(" ");
            cells.splice(start..=start + extra, [name.into()]);
        }
        if cells.len() != titles.len() {
            return Err(at_line(
                number,
                format!("{} cells stand under {} headings", cells.len(), titles.len()),
            ));
        }
        grid.push(number, cells.split_off(skipped))?;
    }
    let rows = grid.records.len();
    if let Some((line, count)) = count.filter(|&(_, count)| count != rows) {
        warnings
            .push(at_line(line, format!("{count} rows are announced, but the table has {rows}")).to_string());
    }
    Ok(Some(grid))
}
