//! Tables without a header, whose columns are known from their shape: other programs' colour lookup tables,
//! and plain `id,r,g,b,a`.

use std::borrow::Cow;

use mixgraph_volume::ReadError;

use super::{
    at_line,
    cells::parse_color,
    grid::{FirstRow, Grid, Record, Records, first_row, lines},
    number, shown,
};

/// `_` stands for a column that is dropped.
const VAST: &str = "id _ r g b _ _ _ _ _ anchor_x anchor_y anchor_z parent _ _ _ _ _ _ _ _ _ _ name";
const ITK_SNAP: &str = "id r g b a visible _ name";
const FREESURFER: &str = "id name r g b _";
const SLICER: &str = "id name r g b color_a";

/// Gives the rows of `text` the header that their shape implies.
pub(super) fn without_header(text: &str, is_ctbl: bool) -> Result<Grid<'_>, ReadError> {
    let Some(FirstRow { record: Record { line, .. }, delimiter, above: titles_above, rest }) =
        first_row(text)
    else {
        return Err(ReadError::Invalid(
            "no table was found; it needs a header such as id,r,g,b,a and a row per segment".into(),
        ));
    };

    // Lookup tables mix tabs and spaces.
    let read = |delimiter| -> Result<(char, Vec<Record>), ReadError> {
        let mut records = Records::new(rest, line, delimiter).rows(1, |record| record.has_content())?;
        if delimiter == ' ' {
            if have_tissue_types(&records) {
                records.iter_mut().for_each(|record| record.cells.truncate(6));
            }
            records.iter_mut().for_each(join_name);
        }
        Ok((delimiter, records))
    };
    let (delimiter, mut records) = match read(delimiter)? {
        (_, records) if delimiter == '\t' && records.iter().any(|record| splits_further(record)) => {
            read(' ')?
        }
        read => read,
    };
    let widest = records.iter().rev().max_by_key(|record| record.cells.len());
    let shape: String = widest.into_iter().flat_map(|record| &record.cells).map(|cell| kind(cell)).collect();
    let titles = match shape.as_str() {
        "nnnn" => "id r g b",
        "nnnnn" => "id r g b a",
        "nnnnt" => "id r g b name",
        "nnnnnt" => "id r g b a name",
        "nt" => "id name",
        "nc" => "id color",
        "ncn" => "id color a",
        "ntc" => "id name color",
        "ntnnn" => "id name r g b",
        "ntnnnn" if delimiter == ',' || delimiter == ';' => "id name r g b a",
        "ntnnnn" => freesurfer_or_slicer(titles_above, &records, is_ctbl, line)?,
        "nnnnnnnt" => ITK_SNAP,
        "nnnnnnnn" if rest.lines().next().is_some_and(|row| row.trim_end().ends_with('"')) => ITK_SNAP,
        _ if shape.len() == 25 && shape[..24].bytes().all(|kind| kind == b'n') => VAST,
        _ => "",
    };

    // A line of as many words above the rows is a header that was not understood, and not a title.
    let above =
        lines(titles_above).filter(|(_, line, _)| !line.is_empty() && !line.starts_with(['#', '%'])).last();
    let header = above.and_then(|(number, line, _)| Records::new(line, number, delimiter).next()?.ok());
    if let Some(header) = header.filter(|header| header.cells.len() == shape.len() && delimiter != ' ') {
        let cause = format!(
            "no heading in {} names the segment ids; call that column id",
            shown(&header.cells.join(","))
        );
        return Err(at_line(header.line, cause));
    }
    if titles.is_empty() {
        let line = widest.map_or(line, |record| record.line);
        return Err(at_line(
            line,
            format!("the meaning of these {} cells is unknown; add a header such as id,r,g,b,a", shape.len()),
        ));
    }
    let titles: Vec<&str> = titles.split(' ').collect();
    for record in &mut records {
        let mut kept = titles.iter().map(|&title| title != "_");
        record.cells.retain(|_| kept.next().unwrap_or(false));
    }
    let cells = titles.into_iter().filter(|&title| title != "_").map(Cow::Borrowed).collect();
    Ok(Grid { delimiter, header: Record { line, cells }, records })
}

/// `n` for a number, `c` for a `#rrggbb` colour, `t` for other text.
fn kind(cell: &str) -> char {
    match cell {
        _ if number::parse_either(cell).is_some() => 'n',
        _ if cell.starts_with('#') && parse_color(cell).is_ok() => 'c',
        _ => 't',
    }
}

/// Whether a row that was split at tabs is aligned with blanks in general.
fn splits_further(record: &Record) -> bool {
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    let numbers_in = |cell: &Cow<str>| cell.split_whitespace().filter(|word| is_number(word)).count();
    record.cell(0).contains(' ') || record.cells.iter().any(|cell| cell.is_empty() || numbers_in(cell) > 2)
}

/// Whether the rows are FreeSurfer's, and some have a seventh cell: a small number for the type of tissue. Without
/// this test, their red would be taken for the end of a name such as `Lobe 2`.
fn have_tissue_types(records: &[Record]) -> bool {
    let tissue = |record: &Record| record.cell(6).parse::<i8>().ok().filter(|&tissue| tissue < 16);
    let fits = |record: &Record| {
        let after = record.cell(6 + usize::from(tissue(record).is_some()));
        kind(record.cell(1)) == 't'
            && (2..5).all(|column| kind(record.cell(column)) == 'n')
            && (record.cell(5) == "0" || record.cell(0) == "0")
            && (after.is_empty() || after.starts_with('#'))
    };
    records.iter().all(fits) && records.iter().filter_map(tissue).any(|tissue| tissue != 0)
}

/// Drops a trailing comment from a row that was split at blanks, and makes one cell of a name of several words.
fn join_name(record: &mut Record) {
    let cells = &mut record.cells;
    // ITK-SNAP's names stand in column 7 and VAST's in column 24, and may start with `#`.
    if let Some(comment) = (5..cells.len()).find(|&index| {
        cells[index].starts_with('#') && kind(&cells[index - 1]) == 'n' && index != 7 && index != 24
    }) {
        cells.truncate(comment);
    }
    let numbers_at_end = cells.iter().rev().take_while(|cell| kind(cell) == 'n').count();
    let is_lookup_row =
        numbers_at_end >= 4 && cells.len() >= 6 && (numbers_at_end < cells.len() || cells.len() == 6);
    let name = match cells.iter().position(|cell| kind(cell) == 't') {
        _ if is_lookup_row => 1..cells.len() - 4,
        Some(start) if numbers_at_end == 3 => start..cells.len() - 3,
        Some(start) => start..cells.len(),
        None => return,
    };
    let joined = cells[name.clone()].join(" ");
    let unquoted =
        joined.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(&joined).to_owned();
    cells.splice(name, [Cow::Owned(unquoted)]);
}

/// The two differ only in the last column: Slicer's is opacity, and FreeSurfer's is not.
fn freesurfer_or_slicer(
    titles: &str,
    records: &[Record],
    is_ctbl: bool,
    line: usize,
) -> Result<&'static str, ReadError> {
    let titles = titles.to_lowercase();
    let rows = || records.iter().filter(|record| record.cell(0) != "0");
    let mostly = |value: &str| 2 * rows().filter(|record| record.cell(5) == value).count() >= rows().count();
    if rows().all(|record| record.cell(5) == "0") {
        Ok(FREESURFER)
    } else if is_ctbl || titles.contains("color table file") || titles.contains("slicer") {
        Ok(SLICER)
    } else if titles.contains("freesurfer") || titles.contains("label name") || mostly("0") && !mostly("255")
    {
        Ok(FREESURFER)
    } else if mostly("255") {
        Ok(SLICER)
    } else {
        let cause = "the last column is opacity in a Slicer table but not in a FreeSurfer one; \
                     add a first line `# Slicer` or `# FreeSurfer`";
        Err(at_line(line, cause))
    }
}
