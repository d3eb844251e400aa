//! JSON whose values know their line, keep their order and keep all their digits, and tables made of it.

use std::{borrow::Cow, collections::HashMap, fmt};

use mixgraph_volume::ReadError;
use serde_core::{
    Deserialize, Deserializer,
    de::{MapAccess, Visitor},
};
use serde_json::value::RawValue;

use super::{at_line, check_document_size, grid::Grid, parents::NESTED_IN, shown};
use crate::readers::json::with_nulls;

/// Rows times columns. It is lower than for text, where an empty cell at least takes a delimiter.
const MAX_CELLS: usize = 1 << 24;

const CHILDREN: &str = "children";

/// Each level of nesting is parsed once more.
const MAX_DEPTH: usize = 100;

/// A title such as `[draft]` is none.
pub(super) fn is_json(text: &str, extension: &str) -> bool {
    let mut signs = text.chars().filter(|c| !c.is_whitespace());
    match (signs.next(), signs.next()) {
        (Some('{'), Some('"')) | (Some('['), Some('{')) => true,
        (first, _) => extension == "json" && matches!(first, Some('{' | '[' | '/')),
    }
}

pub(super) struct Document {
    text: String,
    line_ends: Vec<usize>,
}

impl Document {
    pub fn new(text: &str) -> Result<Self, ReadError> {
        check_document_size(text)?;
        let text = with_nulls(text);
        Ok(Self { line_ends: text.match_indices('\n').map(|(at, _)| at).collect(), text })
    }

    pub fn root(&self) -> Result<Node<'_>, ReadError> {
        let raw: &RawValue = serde_json::from_str(&self.text).map_err(|error| {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            at_line(
                error.line(),
                format!("the JSON is damaged or truncated at column {}: {cause}", error.column()),
            )
        })?;
        Ok(Node { document: self, text: raw.get() })
    }
}

/// One value, not yet parsed.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    document: &'a Document,
    /// A part of the document's text.
    text: &'a str,
}

impl<'a> Node<'a> {
    pub fn line(self) -> usize {
        let start = self.text.as_ptr().addr() - self.document.text.as_ptr().addr();
        1 + self.document.line_ends.partition_point(|&end| end < start)
    }

    pub fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    pub fn is_text(self) -> bool {
        self.text.starts_with('"')
    }

    fn parse<T: Deserialize<'a>>(self, expected: &str) -> Result<T, ReadError> {
        serde_json::from_str(self.text)
            .map_err(|_| at_line(self.line(), format!("{} is not {expected}", shown(self.text))))
    }

    pub fn items(self) -> Result<Vec<Self>, ReadError> {
        let items: Vec<&RawValue> = self.parse("a list")?;
        Ok(items.into_iter().map(|raw| Self { text: raw.get(), ..self }).collect())
    }

    pub fn members(self) -> Result<Vec<(String, Self)>, ReadError> {
        let Members(members) = self.parse("an object")?;
        Ok(members.into_iter().map(|(key, raw)| (key, Self { text: raw.get(), ..self })).collect())
    }

    /// As a table would hold it.
    pub fn cell(self) -> Result<String, ReadError> {
        Ok(match self.text {
            "null" => String::new(),
            _ if self.is_text() => self.parse::<String>("valid text")?.trim().to_owned(),
            text => text.lines().map(str::trim).collect::<String>().replace(", ", ",").replace(',', ", "),
        })
    }
}

/// An object's members in the file's order, with any that repeat a key.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// The objects that are rows: those of a list, those that Allen's API wraps as `msg`, or the root of a tree.
pub(super) fn list_in(root: Node) -> Result<Option<Vec<Node>>, ReadError> {
    if root.is_list() {
        return root.items().map(Some);
    }
    let members = root.members().unwrap_or_default();
    let list = |wanted: &str| {
        members.iter().find(|(key, value)| key == wanted && value.is_list()).map(|member| member.1)
    };
    Ok(list("msg").map(Node::items).transpose()?.or(list(CHILDREN).map(|_| vec![root])))
}

/// A row for each object, such as those of BrainGlobe's `structures.json`, and a column for each key. The objects among
/// an object's `children` are rows too, which name it in a column of their own.
pub(super) fn records(line: usize, items: Vec<Node>) -> Result<Grid<'static>, ReadError> {
    let mut grid = Grid::headed(line, [""; 0]);
    let mut columns = HashMap::new();
    let mut pending: Vec<(Node, Option<Node>, usize)> =
        items.into_iter().rev().map(|item| (item, None, 0)).collect();
    while let Some((item, parent, depth)) = pending.pop() {
        let mut members = item.members()?;
        let is_nesting = |(key, value): &(String, Node)| {
            key == CHILDREN && value.is_list() && value.text[1..].trim_start().starts_with(['{', ']'])
        };
        let id = members.iter().find(|(key, _)| key == "id").map(|member| member.1);
        if let Some(place) = members.iter().position(is_nesting).filter(|_| id.is_some()) {
            let children = members[place].1.items()?;
            if depth == MAX_DEPTH && !children.is_empty() {
                return Err(at_line(item.line(), format!("objects may be nested at most {MAX_DEPTH} deep")));
            }
            if depth > 0 || !children.is_empty() {
                members.remove(place);
            }
            pending.extend(children.into_iter().rev().map(|child| (child, id, depth + 1)));
        }
        members.extend(parent.map(|parent| (NESTED_IN.to_owned(), parent)));

        let mut cells: Vec<Option<String>> = Vec::new();
        for (key, value) in members {
            let column = *columns.entry(key).or_insert_with_key(|key| {
                grid.header.cells.push(key.clone().into());
                grid.header.cells.len() - 1
            });
            cells.resize(cells.len().max(column + 1), None);
            if cells[column].replace(value.cell()?).is_some() {
                return Err(at_line(
                    value.line(),
                    format!("{} is given twice", shown(grid.header.cell(column))),
                ));
            }
        }
        if (grid.records.len() + 1).saturating_mul(columns.len()) > MAX_CELLS {
            return Err(at_line(item.line(), "a table in JSON may have at most 2^24 cells"));
        }
        grid.push(item.line(), cells.into_iter().map(|cell| Cow::Owned(cell.unwrap_or_default())).collect())?;
    }
    Ok(grid)
}
