//! Tables that give each id a group, such as an agglomeration of supervoxels. They may have millions of rows,
//! so they are read row by row.

use std::{
    collections::HashMap,
    io::{self, Write},
    path::Path,
};

use mixgraph_volume::{Merge, ReadError, SegmentId};
use rayon::prelude::*;

use super::{
    Cell, TableOptions, at_line,
    cells::{column_key, plain_text},
    csv_row,
    grid::{FirstRow, Record, Records, find_header, first_row, lines},
    headings::{ID, is_among},
    number, shown,
    text::read_text_up_to,
};

/// About 100 million rows of long ids.
const MOST_BYTES: u64 = 4 << 30;

/// The headings of each column, the surest first. One such as `segment` is the group beside `supervoxel`, and
/// the id beside `group`.
const MEMBER: [&str; 3] =
    ["supervoxel supervoxelid sv svid fragment fragmentid old oldid oldlabel from source", "id", ID];
const GROUP: [&str; 3] = [
    "group groupid",
    "agglomerate agglomerateid agglomeration agglomerationid agglo aggloid mergedid new newid newlabel to target",
    "body bodyid root rootid neuron neuronid cell cellid object objectid segment segmentid segid parent parentid",
];

/// Reads a table with the columns `id` and `group`, and returns it with what the user should be told.
///
/// The groups are either all ids or all names. A named group takes the least id of its members, other than 0.
/// A row without a group leaves its id as it is.
pub fn read_merge(path: &Path, options: &TableOptions) -> Result<(Merge, Vec<String>), ReadError> {
    let (text, warning) = read_text_up_to(MOST_BYTES, path, options.encoding.as_deref())?;
    let mut warnings = Vec::from_iter(warning);
    let merge = parse(&text, options, &mut warnings)?;
    Ok((merge, warnings))
}

/// Writes a table that [`read_merge`] reads back as the same groups.
pub fn write_merge(merge: &Merge, output: &mut dyn Write) -> io::Result<()> {
    let names: HashMap<SegmentId, &str> =
        merge.names().iter().map(|(id, name)| (*id, name.as_str())).collect();
    let width = if names.is_empty() { 2 } else { 3 };
    csv_row(output, ["id", "group", "group_name"].map(Cell::Text).into_iter().take(width))?;
    merge.pairs().iter().try_for_each(|&(id, group)| {
        let name = Cell::Text(names.get(&group).copied().unwrap_or_default());
        csv_row(output, [Cell::Id(id), Cell::Id(group), name].into_iter().take(width))
    })
}

/// Which columns count, and the rows.
struct Layout<'a> {
    id: usize,
    group: usize,
    name: Option<usize>,
    header: Option<Record<'a>>,
    rows: Records<'a>,
}

fn columns(keys: &[String], options: &TableOptions) -> Option<[usize; 2]> {
    let find = |tiers: &[&str], taken: Option<usize>| {
        tiers
            .iter()
            .find_map(|tier| (0..keys.len()).find(|&at| Some(at) != taken && is_among(tier, &keys[at])))
    };
    let chosen = options.id_column.as_deref().map(column_key);
    let id = match &chosen {
        Some(key) => Some(keys.iter().position(|own| own == key)?),
        None => find(&MEMBER[..2], None),
    };
    let group = find(&GROUP[..2], id);
    let id = id.or_else(|| find(&MEMBER, group));
    match (id, group.or_else(|| find(&GROUP, id))) {
        (Some(id), Some(group)) => Some([id, group]),
        (Some(id), None) if keys.len() == 2 => Some([id, 1 - id]),
        (None, Some(group)) if keys.len() == 2 => Some([1 - group, group]),
        _ => None,
    }
}

fn layout<'a>(
    text: &'a str,
    options: &TableOptions,
    warnings: &mut Vec<String>,
) -> Result<Layout<'a>, ReadError> {
    let keys = |header: &Record| header.cells.iter().map(|title| column_key(title)).collect::<Vec<_>>();
    if let Some((header, rows)) = find_header(text, |keys| columns(keys, options).is_some())
        && let Some([id, group]) = columns(&keys(&header), options)
    {
        let name = keys(&header).iter().position(|key| key == "groupname").filter(|&name| name != group);
        return Ok(Layout { id, group, name, header: Some(header), rows });
    }
    let advice = "it needs the columns id and group";
    let FirstRow { record: first, delimiter, above, rest } =
        first_row(text).ok_or_else(|| ReadError::Invalid(format!("no table was found; {advice}")))?;
    if first.cells.len() != 2 || options.id_column.is_some() {
        return Err(at_line(
            first.line,
            format!("the meaning of these {} cells is unknown; {advice}", first.cells.len()),
        ));
    }
    if let Some((line, title, _)) =
        lines(above).filter(|(_, line, _)| line.starts_with(char::is_alphabetic)).last()
    {
        let cause = format!(
            "{} is not understood, so the first column is taken as id and the second as group",
            shown(title)
        );
        warnings.push(at_line(line, cause).to_string());
    }
    Ok(Layout { id: 0, group: 1, name: None, header: None, rows: Records::new(rest, first.line, delimiter) })
}

impl<'a> Layout<'a> {
    fn rows(&self) -> impl Iterator<Item = Result<Record<'a>, ReadError>> {
        let is_row = |row: &Record| {
            row.has_content() && self.header.as_ref().is_none_or(|header| header.cells != row.cells)
        };
        self.rows.clone().filter(move |row| row.as_ref().map_or(true, is_row))
    }

    /// Whether the first groups are mostly words.
    fn has_named_groups(&self) -> bool {
        let cells = self.rows().take(1000).flatten().map(|row| row.cell(self.group).to_owned());
        let (numbers, words): (Vec<_>, Vec<_>) = cells
            .filter(|cell| !number::is_missing(cell))
            .partition(|cell| number::parse_either(cell).is_some());
        !words.is_empty() && words.len() >= numbers.len()
    }
}

/// An id has no decimals, which settles `1,234`, though not `1,000`.
fn whole_number(cell: &str, mark: Option<char>, delimiter: char) -> Result<SegmentId, String> {
    if let Ok(id) = cell.parse::<u64>() {
        return Ok(SegmentId(id.into()));
    }
    if let Some(mark) = mark {
        return number::parse_integer(cell, mark).map(SegmentId);
    }
    match ['.', ','].map(|mark| number::parse_integer(cell, mark)) {
        [Ok(one), Ok(other)] if one != other && (delimiter == ';' || cell.contains(',')) => Err(format!(
            "{} may have decimals or grouped thousands; save the table without grouping, or give its `decimal` mark in a scene",
            shown(cell)
        )),
        [Ok(id), _] => Ok(SegmentId(id)),
        [_, Ok(id)] if delimiter == ';' || !cell.contains('.') => Ok(SegmentId(id)),
        [Err(cause), _] => Err(cause),
    }
}

fn parse(text: &str, options: &TableOptions, warnings: &mut Vec<String>) -> Result<Merge, ReadError> {
    let layout = layout(text, options, warnings)?;
    let (is_named, width) =
        (layout.has_named_groups(), layout.header.as_ref().map_or(2, |header| header.cells.len()));
    let (mut pairs, mut numbers, mut names) = (Vec::new(), HashMap::new(), HashMap::new());
    let whole = |row: &Record, column: usize, what: &str| match row.cell(column) {
        "" => Err(at_line(row.line, format!("the {what} is missing"))),
        cell => whole_number(cell, options.decimal, layout.rows.delimiter)
            .map_err(|cause| at_line(row.line, format!("the {what} {cause}"))),
    };
    for row in layout.rows() {
        let row = row?;
        row.check_width(width)?;
        let id = whole(&row, layout.id, "id")?;
        let group = match row.cell(layout.group) {
            cell if number::is_missing(cell) => continue,
            cell if is_named => {
                let next = SegmentId(numbers.len() as i128);
                *numbers.entry(plain_text(cell)).or_insert(next)
            }
            _ => whole(&row, layout.group, "group")?,
        };
        if let Some(name) =
            layout.name.map(|column| row.cell(column)).filter(|name| !name.is_empty() && !is_named)
        {
            names.entry(group).or_insert_with(|| plain_text(name));
        }
        pairs.push((id, group));
    }

    pairs.par_sort_unstable();
    pairs.dedup();
    if let Some(&[(id, _), _]) = pairs.array_windows().find(|[first, second]| first.0 == second.0) {
        let is_own = |row: &Record| {
            whole(row, layout.id, "id").is_ok_and(|own| own == id)
                && !number::is_missing(row.cell(layout.group))
        };
        let own: Vec<Record> = layout.rows().flatten().filter(is_own).take(1 << 16).collect();
        let [first, last] = [&own[0], &own[own.len() - 1]];
        let other = own.iter().find(|row| row.cell(layout.group) != first.cell(layout.group)).unwrap_or(last);
        return Err(at_line(other.line, format!("id {id} is also on line {}, in another group", first.line)));
    }
    if pairs.is_empty() {
        warnings.push("the table puts no id in a group".into());
    }
    if is_named {
        let mut ids = vec![SegmentId(0); numbers.len()];
        pairs.iter().rev().filter(|(id, _)| id.0 != 0).for_each(|&(id, group)| ids[group.0 as usize] = id);
        pairs.iter_mut().for_each(|(_, group)| *group = ids[group.0 as usize]);
        names = numbers.into_iter().map(|(name, group)| (ids[group.0 as usize], name)).collect();
    }
    let mut names = Vec::from_iter(names);
    names.sort_unstable();
    Ok(Merge::new(pairs).with_names(names))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Merge, String> {
        parse(text, &TableOptions::default(), &mut Vec::new()).map_err(|error| error.to_string())
    }

    fn pairs(merge: &Merge) -> Vec<(i128, i128)> {
        merge.pairs().iter().map(|(id, group)| (id.0, group.0)).collect()
    }

    #[test]
    fn columns_are_found_however_they_are_headed() {
        for text in [
            "id,group\n7,1200\n18446744073709551615,-2\n",
            "7 1200\n18446744073709551615 -2",
            "Agglomeration\n\nGroup;Note;ID\n1.200;x;7\n-2;;18446744073709551615\n;;5\n1200;again;7",
            "body_id\tsv\n1200.0\t7\n# a comment\n-2\t'18446744073709551615\n",
            ",supervoxel_id,segment_id\n0,7,1200\n1,18446744073709551615,-2\n",
            "label,neuron\n7,\"1,200\"\nlabel,neuron\n18446744073709551615,-2\n",
        ] {
            assert_eq!(read(text).as_ref().map(pairs), Ok(vec![(7, 1200), (u64::MAX.into(), -2)]), "{text}");
        }
    }

    #[test]
    fn named_groups_take_their_least_id_and_survive_saving() {
        let merge = read("id,group\n9,=axon\n0,=axon\n4,=axon\n6,glia\n").unwrap();
        assert_eq!(pairs(&merge), [(0, 4), (4, 4), (6, 6), (9, 4)]);
        assert_eq!(merge.names(), [(SegmentId(4), "=axon".into()), (SegmentId(6), "glia".into())]);
        let mut saved = Vec::new();
        write_merge(&merge, &mut saved).unwrap();
        let saved = String::from_utf8(saved).unwrap();
        assert!(saved.contains("\n9,4,'=axon\n"), "{saved}");
        assert_eq!(read(&saved), Ok(merge));
    }

    #[test]
    fn mistakes_name_their_line() {
        for (text, cause) in [
            ("id,group\n1,5\n2,5\n1,6\n", "line 4: id 1 is also on line 2"),
            ("id,group\n1,5\n2,5\n3,five\n", "line 4: the group `five` is not a whole number"),
            ("id,group\n1,5\n2,8.64691E+17\n", "line 3: the group `8.64691E+17` has been rounded"),
            ("id,group\n1,5\n,5\n", "line 3: the id is missing"),
            ("id,group\n1,5\n2,1,200\n", "line 3: 3 cells"),
            ("id;group\n1;2.000\n", "line 2: the group `2.000` may have decimals"),
            ("id,r,g,b\n1,2,3,4\n", "needs the columns id and group"),
            ("", "no table"),
        ] {
            assert!(read(text).is_err_and(|error| error.contains(cause)), "{text}: {:?}", read(text));
        }
    }
}
