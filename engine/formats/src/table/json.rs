//! JSON whose values know their line, keep their order and keep all their digits, and tables made of it.

use std::{borrow::Cow, collections::HashMap, fmt};

use mixgraph_volume::ReadError;
use serde_core::{
    Deserialize, Deserializer,
    de::{MapAccess, Visitor},
};
use serde_json::value::RawValue;

use super::{at_line, check_document_size, grid::Grid, shown};
use crate::readers::json::with_nulls;

/// Rows times columns. It is lower than for text, where an empty cell at least takes a delimiter.
const MAX_CELLS: usize = 1 << 24;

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

/// A row for each object of a list, such as BrainGlobe's `structures.json`, and a column for each key.
pub(super) fn records(list: Node) -> Result<Grid<'static>, ReadError> {
    let mut grid = Grid::headed(list.line(), [""; 0]);
    let mut columns = HashMap::new();
    for item in list.items()? {
        let mut cells: Vec<Option<String>> = Vec::new();
        for (key, value) in item.members()? {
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
