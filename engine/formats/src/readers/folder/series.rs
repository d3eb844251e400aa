//! Which pictures of a folder are the slices of one volume, and in what order.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};

use super::names::{NumberedName, ONE, take_signs};
use crate::error::{Result, bail, ensure};

/// Files whose names differ only in numbers.
pub(super) struct Series {
    /// The name, with `#` for what differs.
    pub pattern: String,
    /// Which of the name's numbers counts the slices.
    counter: Option<usize>,
    files: Vec<NumberedName>,
}

impl Series {
    /// Sorts `paths`, which are in natural order, into series. Without any numbered series, all files form one,
    /// unless one is to be `named`.
    pub fn find(paths: Vec<PathBuf>, named: bool) -> Vec<Self> {
        let alike = group(paths.into_iter().map(|path| NumberedName::new(path, true)), NumberedName::shape);
        let found: Vec<Self> = alike.into_iter().flat_map(Self::with_or_without_decimals).collect();
        if named || found.is_empty() || found.iter().any(|series| series.len() > 1) {
            return found;
        }
        vec![Self {
            pattern: "*".into(),
            counter: None,
            files: found.into_iter().flat_map(|series| series.files).collect(),
        }]
    }

    pub fn len(&self) -> usize {
        self.files.len()
    }

    /// The dot in `z1.5` starts decimals, but that in `stack1.10` parts two numbers. The reading that counts best wins.
    fn with_or_without_decimals(files: Vec<NumberedName>) -> Vec<Self> {
        let plain =
            group(files.iter().map(|file| NumberedName::new(file.path.clone(), false)), NumberedName::shape);
        let plain: Vec<Self> = plain.into_iter().flat_map(Self::split).collect();
        let decimal = Self::split(files);
        let counts_in_ones =
            |series: &Self| series.len() == plain[0].len() && series.step().ok() == Some(ONE);
        let is_even = decimal.len() <= plain.len() && decimal.iter().all(|series| series.step().is_ok());
        // Without the dot, -0.4 would come after -0.3.
        let is_plain = !decimal.iter().any(|series| series.counters().any(|number| number.starts_with('-')));
        if is_plain && plain.iter().all(counts_in_ones) && (plain.len() == decimal.len() || !is_even) {
            plain
        } else {
            decimal
        }
    }

    /// Each slice's number as it is written.
    fn counters(&self) -> impl Iterator<Item = &str> {
        self.files.iter().filter_map(|file| Some(file.numbers[self.counter?].as_str()))
    }

    /// The series among `files` of one shape.
    fn split(mut files: Vec<NumberedName>) -> Vec<Self> {
        take_signs(&mut files);
        let values = |field: usize| files.iter().map(|file| file.number(field)).collect::<BTreeSet<_>>();
        let values: Vec<BTreeSet<i128>> = (0..files[0].numbers.len()).map(values).collect();
        let rank = |&field: &usize| {
            let span = values[field].last().zip(values[field].first()).map(|(last, first)| last - first);
            (files[0].words[field].ends_with(['z', 'Z']), values[field].len(), Reverse(span))
        };
        let counter = (0..values.len()).filter(|&field| values[field].len() > 1).max_by_key(rank);
        // Other numbers that change, such as a channel's, part several series unless each file has its own.
        let is_one = counter.is_none_or(|field| values[field].len() == files.len());
        let differs = |field: usize| values[field].len() > 1 && (is_one || Some(field) == counter);
        let pattern = |file: &NumberedName| file.with(|field| differs(field).then(|| "#".into()));
        let parts = group(files, |file| if is_one { String::new() } else { pattern(file).to_lowercase() });
        let series = |mut files: Vec<NumberedName>| {
            files.sort_by_key(|file| counter.map(|field| file.number(field)));
            Self { pattern: pattern(&files[0]), counter, files }
        };
        parts.into_iter().map(series).collect()
    }

    /// The even step between the slices' numbers.
    fn step(&self) -> Result<i128> {
        let Some(field) = self.counter else { return Ok(ONE) };
        let gap = |pair: &[NumberedName]| pair[1].number(field) - pair[0].number(field);
        let step = self.files.windows(2).map(gap).min().unwrap_or(ONE);
        // Decimals may have been rounded, as in 0.33, 0.67 and 1.0.
        let is_whole = self.files.iter().all(|file| file.number(field) % ONE == 0);
        let slack = if is_whole { 0 } else { step / 2 };
        for pair in self.files.windows(2) {
            let (before, after) = (&pair[0].name, &pair[1].name);
            ensure!(gap(pair) > 0, "the slices {before:?} and {after:?} have the same number");
            if gap(pair) > step + slack && step > 0 {
                let (number, width) = (pair[0].number(field) + step, pair[0].numbers[field].len());
                let number =
                    match pair[0].numbers[field].bytes().all(|byte| byte.is_ascii_digit()) && is_whole {
                        true => format!("{:0width$}", number / ONE),
                        false => (number as f64 / ONE as f64).to_string(),
                    };
                let missing = pair[0].with(|at| (at == field).then(|| number.clone()));
                bail!("the slice {missing:?} is missing: there is a gap between {before:?} and {after:?}");
            }
        }
        Ok(step)
    }

    /// The files from the first slice to the last, unless one is missing.
    pub fn in_order(self, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>> {
        let step = self.step()?;
        if self.counter.is_none() && self.len() > 1 {
            warnings.push(
                "the slices' names share no numbering, so they are stacked in the order of their names"
                    .into(),
            );
        }
        if step != ONE {
            let step = step as f64 / ONE as f64;
            warnings.push(format!(
                "the slices are numbered in steps of {step}; none between is taken to be missing"
            ));
        }
        let first = &self.files[0];
        if let Some(field) = self.counter {
            let is_depth =
                ["z-", " -"].iter().any(|ending| first.words[field].to_lowercase().ends_with(ending))
                    || self.counters().any(|number| number.contains('.'));
            let may_be_negative = is_depth && self.files.iter().all(|file| file.words[field].ends_with('-'));
            if may_be_negative || self.counters().all(|number| number.starts_with('-')) {
                let reading = if may_be_negative { "a hyphen and no minus" } else { "a minus" };
                warnings.push(format!(
                    "the dash before each slice's number is taken as {reading}, so {:?} comes first",
                    first.name
                ));
            }
        }
        Ok(self.files.into_iter().map(|file| file.path).collect())
    }
}

/// Groups files by `key`. Groups and their members keep their order.
fn group(
    files: impl IntoIterator<Item = NumberedName>,
    key: impl Fn(&NumberedName) -> String,
) -> Vec<Vec<NumberedName>> {
    let (mut places, mut groups) = (BTreeMap::new(), Vec::new());
    for file in files {
        let place = *places.entry(key(&file)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(file);
    }
    groups
}
