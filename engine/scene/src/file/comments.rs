//! Carries a scene file's comments over into the text that replaces it.

use std::collections::BTreeMap;

use toml::de::{DeTable, DeValue};
use toml_parser::{Source, lexer::TokenKind};

use crate::Scene;

/// The keys and array indices that lead to a value.
type Place = Vec<String>;

/// `new` with every comment of `old` above or after the setting that it stood by, or at the end if that setting's
/// rule or table is gone. Each text comes with its scene, and `new` has one setting on each line.
pub(super) fn carry_over((old, old_scene): (&str, &Scene), (new, new_scene): (&str, &Scene)) -> String {
    let moves = [
        ("rule", moves(&old_scene.rules, &new_scene.rules)),
        ("table", moves(&old_scene.tables, &new_scene.tables)),
        ("plane", moves(&old_scene.clip.planes, &new_scene.clip.planes)),
        ("change", moves(&old_scene.merging.changes, &new_scene.merging.changes)),
        ("keyframe", moves(&old_scene.animation.keyframes, &new_scene.animation.keyframes)),
    ];
    let (old_lines, old_places) = (Lines::new(old), places(old));
    let new_lines: BTreeMap<Place, usize> =
        places(new).into_iter().map(|(line, place)| (place, line)).collect();
    let new_line = |old_place: &Place| {
        let mut place = old_place.clone();
        // Within a list's item, a comment that loses its setting falls back on the item and no further.
        let list = usize::from(["clip", "animation", "merge"].contains(&place[0].as_str()));
        let mut shortest = 1;
        if let Some((_, moves)) = moves.iter().find(|(key, _)| place.get(list).is_some_and(|own| own == key))
        {
            let index = place.get(list + 1).and_then(|index| index.parse::<usize>().ok());
            let moved = (*moves.get(index.unwrap_or(0))?)?.to_string();
            place.splice(list + 1..list + 1 + usize::from(index.is_some()), [moved]);
            shortest = list + 2;
        }
        (shortest..=place.len()).rev().find_map(|length| new_lines.get(&place[..length]).copied())
    };

    let lines: Vec<&str> = new.lines().collect();
    let (mut above, mut after) = (vec![String::new(); lines.len() + 1], vec![None; lines.len()]);
    for token in Source::new(old).lex().filter(|token| token.kind() == TokenKind::Comment) {
        let (start, end) = (token.span().start(), token.span().end());
        let (comment, line) = (&old[start..end], old_lines.at(start));
        let has_own_line = old[old_lines.0[line]..start].trim().is_empty();
        let setting = match has_own_line {
            true => old_places.range(line..).next(),
            false => old_places.range(..=line).next_back(),
        };
        let is_title = has_own_line
            && old_places.range(..line).next().is_none()
            && setting.is_none_or(|(_, place)| place.len() == 1);
        match if is_title { Some(0) } else { setting.and_then(|(_, place)| new_line(place)) } {
            Some(line) if !has_own_line && after[line].is_none() => after[line] = Some(comment),
            line => above[line.unwrap_or(lines.len())] += &format!("{comment}\n"),
        }
    }
    let commented = lines.iter().zip(&above).zip(after).map(|((line, above), after)| match after {
        Some(comment) => format!("{above}{line}  {comment}\n"),
        None => format!("{above}{line}\n"),
    });
    let end = Some(&above[lines.len()]).filter(|end| !end.is_empty()).map(|end| format!("\n{end}"));
    commented.chain(end).collect()
}

/// Where each of `old` is in `new`: at an equal item, or else at a changed one in the same surroundings.
fn moves<T: PartialEq>(old: &[T], new: &[T]) -> Vec<Option<usize>> {
    let mut free = vec![true; new.len()];
    let mut moves = Vec::new();
    for item in old {
        let equal = (0..new.len()).find(|&index| free[index] && new[index] == *item);
        moves.push(equal.inspect(|&index| free[index] = false));
    }
    let mut next = 0;
    for moved in &mut moves {
        if moved.is_none() && free.get(next) == Some(&true) {
            (*moved, free[next]) = (Some(next), false);
        }
        next = moved.map_or(next, |index| index + 1);
    }
    moves
}

/// The offset at which each line starts.
struct Lines(Vec<usize>);

impl Lines {
    fn new(text: &str) -> Self {
        Self([0].into_iter().chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect())
    }

    fn at(&self, offset: usize) -> usize {
        self.0.partition_point(|&start| start <= offset) - 1
    }
}

/// What each line sets, or the table that it heads.
fn places(text: &str) -> BTreeMap<usize, Place> {
    let (lines, mut places) = (Lines::new(text), BTreeMap::new());
    let Ok(root) = DeTable::parse(text).map(|root| DeValue::Table(root.into_inner())) else { return places };
    let mut pending = vec![(Place::new(), &root)];
    while let Some((place, value)) = pending.pop() {
        let entries = value.as_table().into_iter().flatten();
        let entries = entries.map(|(key, value)| (key.get_ref().to_string(), key.span().start, value));
        let items = value.as_array().into_iter().flatten().enumerate();
        let tables = items.filter(|(_, item)| item.get_ref().is_table());
        for (step, offset, child) in
            entries.chain(tables.map(|(index, item)| (index.to_string(), item.span().start, item)))
        {
            let place = [place.as_slice(), &[step]].concat();
            // What an inline table holds is part of one setting.
            if !(value.is_table() && text[child.span()].starts_with('{')) {
                pending.push((place.clone(), child.get_ref()));
            }
            places.insert(lines.at(offset), place);
        }
    }
    places
}
