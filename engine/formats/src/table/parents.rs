//! The hierarchy of a table's rows, from a column of parents or of paths.

use std::collections::HashMap;

use mixgraph_volume::{ReadError, SegmentId};

use super::{Row, at_line, cells::plain_text, grid::Record, number, sheet::Sheet, shown};

/// The column that stands for the nesting in a JSON file.
pub(super) const NESTED_IN: &str = "nested in";

const PARENT: &str = "parent parentid parentstructureid parentidentifier parentindex parentlabel parentname parentacronym \
                      parentregion parentregionid parentstructure";
const PATH: &str = "structureidpath idpath rootidentifierpath path";
const ACRONYM: &str = "acronym abbreviation abbrev abbr";

/// One region of a hierarchy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    /// Its id, which may also be that of a segment.
    pub id: SegmentId,
    /// Its short name, or empty.
    pub acronym: String,
    /// Its parent's place in the list, which is before its own.
    pub parent: Option<u32>,
}

/// Regions with each one's descendants right after it, or why a table's parents make no hierarchy.
pub type Branches = Result<Vec<Branch>, String>;

/// The rows, and then the ancestors that only paths name.
struct Family<'a> {
    sheet: &'a Sheet<'a>,
    column: usize,
    ids: Vec<SegmentId>,
    /// Each with the record that names it.
    parents: Vec<Option<(usize, &'a Record<'a>)>>,
    by_id: HashMap<SegmentId, usize>,
    /// By the cells that the column refers to, if those are no ids.
    by_text: HashMap<String, Option<usize>>,
    refers_to_ids: bool,
}

fn integer(cell: &str, mark: Option<char>) -> Option<SegmentId> {
    mark.into_iter().chain(['.', ',']).find_map(|mark| number::parse_integer(cell, mark).ok()).map(SegmentId)
}

/// The steps of `/997/8/`, `[997, 8]` and the like.
fn steps(path: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| c.is_whitespace() || "/\\,;|>[]()'\"".contains(c);
    path.split(is_gap).filter(|step| !step.is_empty())
}

impl Sheet<'_> {
    /// The hierarchy of `rows`, if a column gives one.
    pub fn branches(&self, rows: &[Row]) -> Option<Branches> {
        let key = |column: usize| self.keys[column].as_deref().unwrap_or_default();
        let identifiers = self.find("identifier").first().copied();
        let identifiers = |column: usize| identifiers.filter(|_| key(column).contains("identifier"));
        // A column that is just called `path` may well hold the names of files.
        let is_path = |&column: &usize| {
            let is_id = |step: &str| step.parse::<i128>().is_ok();
            key(column) != "path"
                || self.cells(column).all(|cell| steps(cell).all(is_id))
                    && self.cells(column).any(|cell| steps(cell).count() > 1)
        };
        let nesting = self.grid.header.cells.iter().position(|title| title == NESTED_IN);
        let path = self.find(PATH).into_iter().find(is_path).filter(|_| nesting.is_none());
        let column = nesting.or(path).or_else(|| self.find(PARENT).first().copied())?;

        let acronyms = self.find(ACRONYM).first().copied();
        let acronym = |row: usize| {
            acronyms.zip(self.grid.records.get(row)).map(|(column, record)| plain_text(record.cell(column)))
        };
        let mut family = Family {
            sheet: self,
            column,
            ids: rows.iter().map(|row| row.id).collect(),
            parents: vec![None; rows.len()],
            by_id: rows.iter().enumerate().map(|(index, row)| (row.id, index)).collect(),
            by_text: HashMap::new(),
            refers_to_ids: identifiers(column).is_none(),
        };
        for (index, (row, record)) in rows.iter().zip(&self.grid.records).enumerate() {
            let texts = match identifiers(column) {
                Some(column) => vec![plain_text(record.cell(column))],
                None => [row.name.clone()].into_iter().chain(acronym(index)).collect(),
            };
            for text in texts {
                // A text that two rows have names neither.
                let known = family.by_text.entry(text).or_insert(Some(index));
                *known = known.filter(|&first| first == index);
            }
        }
        let linked = self.grid.records.iter().enumerate().try_for_each(|(row, record)| match path {
            Some(_) => family.follow_path(row, record),
            None => family.follow_parent(row, record),
        });
        Some(linked.and_then(|()| family.in_order(acronym)).map_err(|error| error.to_string()))
    }
}

impl<'a> Family<'a> {
    fn fault(&self, record: &Record, cause: String) -> ReadError {
        self.sheet.fault(record, self.column, cause)
    }

    fn id_in(&self, cell: &str) -> Option<SegmentId> {
        integer(cell, self.sheet.mark).filter(|_| self.refers_to_ids)
    }

    fn find(&self, cell: &str) -> Option<usize> {
        let by_id = self.id_in(cell).and_then(|id| self.by_id.get(&id).copied());
        by_id.or_else(|| *self.by_text.get(&plain_text(cell))?)
    }

    fn follow_parent(&mut self, row: usize, record: &'a Record<'a>) -> Result<(), ReadError> {
        let cell = record.cell(self.column);
        let parent = self.find(cell);
        // Programs write 0 or -1 for none. Id 0 is the background, and no ancestor.
        let is_none = integer(cell, None)
            .is_some_and(|id| id.0 == 0 && self.refers_to_ids || id.0 <= 0 && id.0 >= -1 && parent.is_none());
        if number::is_missing(cell) || is_none {
            return Ok(());
        }
        let cause = if self.by_text.contains_key(&plain_text(cell)) {
            "names several rows"
        } else {
            "is in no row of the table"
        };
        let parent = parent.ok_or_else(|| {
            self.fault(record, format!("the parent {} is unknown: it {cause}", shown(cell)))
        })?;
        self.parents[row] = Some((parent, record));
        Ok(())
    }

    /// A path runs from the root down, and may leave out the row's own id. Its ids need no rows of their own.
    fn follow_path(&mut self, row: usize, record: &'a Record<'a>) -> Result<(), ReadError> {
        let (cell, mut path) = (record.cell(self.column), Vec::new());
        for step in steps(cell).filter(|_| !number::is_missing(cell)) {
            match (self.find(step), self.id_in(step)) {
                (Some(known), _) => path.push(known),
                (None, Some(id)) => {
                    path.push(*self.by_id.entry(id).or_insert(self.ids.len()));
                    self.ids.push(id);
                    self.parents.push(None);
                }
                (None, None) if !self.refers_to_ids => {}
                (None, None) => {
                    return Err(
                        self.fault(record, format!("the parent {} is unknown: it is no id", shown(step)))
                    );
                }
            }
        }
        path.extend((path.last() != Some(&row)).then_some(row));
        for &[parent, child] in path.array_windows() {
            match *self.parents[child].get_or_insert((parent, record)) {
                (known, first) if known != parent => {
                    let [child, parent, known] = [child, parent, known].map(|index| self.ids[index]);
                    let cause = format!(
                        "the parent of {child} is {parent}, but on line {} it is {known}",
                        first.line
                    );
                    return Err(self.fault(record, cause));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Siblings keep the table's order.
    fn in_order(&self, acronym: impl Fn(usize) -> Option<String>) -> Result<Vec<Branch>, ReadError> {
        let (mut children, mut pending) = (vec![Vec::new(); self.ids.len()], Vec::new());
        for (index, parent) in self.parents.iter().enumerate().rev() {
            match parent {
                Some((parent, _)) => children[*parent].push(index),
                None => pending.push((index, None)),
            }
        }
        let (mut branches, mut is_reached) = (Vec::new(), vec![false; self.ids.len()]);
        while let Some((index, parent)) = pending.pop() {
            pending.extend(children[index].iter().map(|&child| (child, Some(branches.len() as u32))));
            branches.push(Branch {
                id: self.ids[index],
                acronym: acronym(index).unwrap_or_default(),
                parent,
            });
            is_reached[index] = true;
        }
        match is_reached.iter().position(|is_reached| !is_reached) {
            Some(lost) => Err(self.cycle_above(lost)),
            None => Ok(branches),
        }
    }

    /// What no root reaches lies in a cycle, or beneath one.
    fn cycle_above(&self, lost: usize) -> ReadError {
        let link = |index: usize| self.parents[index].expect("a root is reached");
        let inside = (0..self.ids.len()).fold(lost, |index, _| link(index).0);
        let cycle = |start: usize| {
            std::iter::successors(Some(start), move |&index| {
                Some(link(index).0).filter(|&next| next != start)
            })
        };
        let first = cycle(inside).min_by_key(|&index| link(index).1.line).unwrap_or(inside);
        let describe = |index: usize| format!("{} (line {})", self.ids[index], link(index).1.line);
        let others: Vec<String> = cycle(first).skip(1).take(8).map(describe).collect();
        let cause = match &others[..] {
            [] => format!(
                "{} is its own parent, which is a cycle; leave a root's parent empty",
                self.ids[first]
            ),
            _ => format!("{} is its own ancestor, in a cycle through {}", self.ids[first], others.join(", ")),
        };
        at_line(link(first).1.line, cause)
    }
}
