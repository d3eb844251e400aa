//! A folder of PNG or TIFF slices.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    io::BufRead,
    path::{Path, PathBuf},
};

use mixgraph_volume::SampleType;
use rayon::prelude::*;

use super::{
    choose::{self, Candidate},
    has_extension, open_file, png, tiff,
};
use crate::{
    ReadOptions,
    array::{Array, Axis, Encoding, Role, Stack, lengths},
    error::{Result, bail, ensure, in_file},
};

pub(crate) fn open(folder: &Path, options: &ReadOptions) -> Result<Array> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let file = SliceFile::new(entry?.path());
        if !file.name.starts_with('.')
            && has_extension(&file.path, &["png", "tif", "tiff"])
            && !file.path.is_dir()
        {
            files.push(file);
        }
    }
    ensure!(
        !files.is_empty(),
        "the folder holds no PNG or TIFF slices, and is no Zarr, N5 or precomputed store"
    );
    files.sort_by(|a, b| a.natural_key().cmp(&b.natural_key()));

    let mut warnings = Vec::new();
    let candidate = |series: Series| Candidate {
        name: series.pattern.clone(),
        detail: format!("{} slices", series.files.len()),
        unlikely: series.files.len() == 1,
        item: series,
    };
    let candidates = Series::find(files, options.dataset.is_some()).into_iter().map(candidate).collect();
    let series = choose::dataset(candidates, "series of slices", options, &mut warnings)?;
    series.check_numbers(&mut warnings)?;
    let mut array = stack(series.files, options)?;
    array.warnings.extend(warnings);
    Ok(array)
}

fn stack(files: Vec<SliceFile>, options: &ReadOptions) -> Result<Array> {
    let options = ReadOptions { dataset: None, ..options.clone() };
    let open_slice = move |path: &Path| match open_file(path)?.fill_buf()?.starts_with(png::MAGIC)
        || has_extension(path, &["png"])
    {
        true => png::open(path).map(|array| (array, None)),
        false => tiff::open_slice(path, &options).map(|(array, calibration)| (array, Some(calibration))),
    };
    let (first, calibration) = open_slice(&files[0].path).map_err(|error| in_file(&files[0].path, error))?;
    let describe = |file: &SliceFile| {
        let (slice, _) = open_slice(&file.path).map_err(|error| in_file(&file.path, error))?;
        Ok((lengths(&slice.axes), slice.encoding))
    };
    let slices: Vec<(Vec<u64>, Encoding)> = files.par_iter().map(describe).collect::<Result<_>>()?;

    // Writers save a slice with only small ids in fewer bits.
    let is_narrow = |encoding: Encoding| matches!(encoding.sample_type(), SampleType::U8 | SampleType::U16);
    let mut encoding = first.encoding;
    for (file, (shape, own)) in files.iter().zip(&slices) {
        let (name, first_name, first_shape) = (&file.name, &files[0].name, &slices[0].0);
        ensure!(
            shape == first_shape,
            "the slice {name:?} has the size {shape:?}, but {first_name:?} has {first_shape:?}"
        );
        let is_same = own.sample_type() == encoding.sample_type() && own.half == encoding.half;
        ensure!(
            is_same || is_narrow(*own) && is_narrow(encoding),
            "the slice {name:?} has another type of pixel than {first_name:?}"
        );
        if own.bytes() > encoding.bytes() {
            encoding = *own;
        }
    }
    let depth = vec![Axis::new(files.len() as u64, Role::Space(2))];
    let mut array = Stack::array(first, depth, encoding, move |number| {
        (files[number].name.clone(), open_slice(&files[number].path).map(|(slice, _)| slice))
    })?;
    if let Some(calibration) = calibration {
        calibration.apply(&mut array);
    }
    Ok(array)
}

struct SliceFile {
    path: PathBuf,
    name: String,
    /// The text around the numbers; one more than there are numbers.
    words: Vec<String>,
    /// Each as it is written.
    numbers: Vec<String>,
}

impl SliceFile {
    fn new(path: PathBuf) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let (mut words, mut numbers, mut rest) = (Vec::new(), Vec::new(), name.as_str());
        while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
            let (word, tail) = rest.split_at(start);
            let (number, tail) =
                tail.split_at(tail.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(tail.len()));
            words.push(word.to_owned());
            numbers.push(number.to_owned());
            rest = tail;
        }
        words.push(rest.to_owned());
        Self { path, name, words, numbers }
    }

    fn number(&self, field: usize) -> u128 {
        self.numbers.get(field).map_or(0, |number| number.parse().unwrap_or(u128::MAX))
    }

    fn natural_key(&self) -> (Vec<(String, u128)>, &str) {
        (
            self.words
                .iter()
                .enumerate()
                .map(|(field, word)| (word.to_lowercase(), self.number(field)))
                .collect(),
            &self.name,
        )
    }

    /// The name with `text` in place of each number for which it gives some.
    fn with(&self, text: impl Fn(usize) -> Option<String>) -> String {
        let number = |field: usize| {
            self.numbers.get(field).map(|own| text(field).unwrap_or(own.clone())).unwrap_or_default()
        };
        self.words.iter().enumerate().map(|(field, word)| word.clone() + &number(field)).collect()
    }
}

/// Files whose names differ only in numbers.
struct Series {
    /// The name, with `#` for what differs.
    pattern: String,
    /// Which of the name's numbers counts the slices.
    counter: Option<usize>,
    files: Vec<SliceFile>,
}

impl Series {
    /// Sorts `files`, which are in natural order, into series. Without any numbered series, all files form one,
    /// unless one is to be `named`.
    fn find(files: Vec<SliceFile>, named: bool) -> Vec<Self> {
        let alike =
            group(files, |file| file.with(|_| Some("#".into())).to_lowercase().replace(".tiff", ".tif"));
        if !named && alike.iter().all(|files| files.len() == 1) {
            return vec![Self {
                pattern: "*".into(),
                counter: None,
                files: alike.into_iter().flatten().collect(),
            }];
        }
        let mut found = Vec::new();
        for files in alike {
            let distinct =
                |field: usize| files.iter().map(|file| file.number(field)).collect::<BTreeSet<_>>().len();
            let span = |field: usize| files[files.len() - 1].number(field).abs_diff(files[0].number(field));
            let rank = |&field: &usize| {
                (files[0].words[field].ends_with(['z', 'Z']), distinct(field), std::cmp::Reverse(span(field)))
            };
            let counter = (0..files[0].numbers.len()).filter(|&field| distinct(field) > 1).max_by_key(rank);
            // Other numbers that change, such as a channel's, part several series unless each file has its own.
            let is_one = counter.is_none_or(|field| distinct(field) == files.len());
            let differs: Vec<bool> = (0..files[0].numbers.len())
                .map(|field| distinct(field) > 1 && (is_one || Some(field) == counter))
                .collect();
            let pattern = |file: &SliceFile| file.with(|field| differs[field].then(|| "#".into()));
            for mut files in
                group(files, |file| if is_one { String::new() } else { pattern(file).to_lowercase() })
            {
                files.sort_by_key(|file| counter.map(|field| file.number(field)));
                found.push(Self { pattern: pattern(&files[0]), counter, files });
            }
        }
        found
    }

    fn check_numbers(&self, warnings: &mut Vec<String>) -> Result<()> {
        let Some(field) = self.counter else {
            if self.files.len() > 1 {
                warnings.push(
                    "the slices' names share no numbering, so they are stacked in the order of their names"
                        .into(),
                );
            }
            return Ok(());
        };
        let gap = |pair: &[SliceFile]| pair[1].number(field) - pair[0].number(field);
        let step = self.files.windows(2).map(gap).min().unwrap_or(1);
        for pair in self.files.windows(2) {
            let (before, after) = (&pair[0].name, &pair[1].name);
            ensure!(gap(pair) > 0, "the slices {before:?} and {after:?} have the same number");
            if gap(pair) != step && step > 0 {
                let (number, width) = (pair[0].number(field) + step, pair[0].numbers[field].len());
                let missing = pair[0].with(|at| (at == field).then(|| format!("{number:0width$}")));
                bail!("the slice {missing:?} is missing: there is a gap between {before:?} and {after:?}");
            }
        }
        if step > 1 {
            warnings.push(format!(
                "the slices are numbered in steps of {step}; none between is taken to be missing"
            ));
        }
        Ok(())
    }
}

/// Groups files by `key`. Groups and their members keep their order.
fn group(files: Vec<SliceFile>, key: impl Fn(&SliceFile) -> String) -> Vec<Vec<SliceFile>> {
    let (mut places, mut groups) = (BTreeMap::new(), Vec::new());
    for file in files {
        let place = *places.entry(key(&file)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(file);
    }
    groups
}
