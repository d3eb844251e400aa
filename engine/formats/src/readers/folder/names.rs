//! The numbers in the names of files.

use std::path::PathBuf;

use crate::paths::name_of;

/// Numbers are held as multiples of one over this.
pub(super) const ONE: i128 = 10i128.pow(DECIMALS as u32);
const DECIMALS: usize = 9;

/// A key that puts `z9` before `z10`, whatever the letters' case.
pub(super) fn natural_key(name: &str) -> Vec<(String, i128)> {
    let (words, numbers) = split(name, false);
    let values = numbers.iter().map(|number| value_of(number)).chain([0]);
    words.iter().map(|word| word.to_lowercase()).zip(values).collect()
}

/// The text around the numbers, of which there is one more than there are numbers, and the numbers.
fn split(mut rest: &str, with_decimals: bool) -> (Vec<String>, Vec<String>) {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let (mut words, mut numbers) = (Vec::new(), Vec::new());
    while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
        let mut end = start + digits(&rest[start..]);
        if let Some(decimals @ 1..) =
            rest[end..].strip_prefix(['.', ',']).map(digits).filter(|_| with_decimals)
        {
            end += 1 + decimals;
        }
        words.push(rest[..start].to_owned());
        numbers.push(rest[start..end].to_owned());
        rest = &rest[end..];
    }
    words.push(rest.to_owned());
    (words, numbers)
}

fn value_of(number: &str) -> i128 {
    let (whole, decimals) =
        number.trim_start_matches(['-', '+']).split_once(['.', ',']).unwrap_or((number, ""));
    let digits = format!("{}{decimals:0<DECIMALS$.DECIMALS$}", whole.trim_start_matches(['-', '+']));
    let magnitude = digits.parse().unwrap_or(i128::MAX).min(i128::MAX / 8);
    if number.starts_with('-') { -magnitude } else { magnitude }
}

/// A file's name, cut into words and numbers.
#[derive(Clone)]
pub(super) struct NumberedName {
    pub path: PathBuf,
    pub name: String,
    /// One more than there are numbers.
    pub words: Vec<String>,
    /// Each as it is written.
    pub numbers: Vec<String>,
}

impl NumberedName {
    pub fn new(path: PathBuf, with_decimals: bool) -> Self {
        let name = name_of(&path);
        let (words, numbers) = split(&name, with_decimals);
        Self { path, name, words, numbers }
    }

    /// In multiples of one over [`ONE`].
    pub fn number(&self, field: usize) -> i128 {
        value_of(&self.numbers[field])
    }

    /// What names that differ only in their numbers and those numbers' signs have in common.
    pub fn shape(&self) -> String {
        let words: Vec<&str> = self.words.iter().map(|word| word.trim_end_matches(['-', '+'])).collect();
        words.join("#").to_lowercase().replace(".tiff", ".tif")
    }

    /// The name with `text` in place of each number for which it gives some.
    pub fn with(&self, text: impl Fn(usize) -> Option<String>) -> String {
        let number = |field: usize| {
            self.numbers.get(field).map(|own| text(field).unwrap_or(own.clone())).unwrap_or_default()
        };
        self.words.iter().enumerate().map(|(field, word)| word.clone() + &number(field)).collect()
    }
}

/// Moves signs from the words to the numbers, in `names` of one shape.
///
/// A hyphen is a minus if some other name lacks it. If all have it, it only parts the words, unless they are parted
/// already, as in `z_-3`.
pub(super) fn take_signs(names: &mut [NumberedName]) {
    for field in 0..names[0].numbers.len() {
        let hyphens =
            |name: &NumberedName| name.words[field].bytes().rev().take_while(|&byte| byte == b'-').count();
        let fewest = names.iter().map(hyphens).min().unwrap_or(0);
        let before = names[0].words[field].trim_end_matches('-');
        let is_parted = before.ends_with(['_', '=']) || before.is_empty() && field == 0;
        let parting = if is_parted && fewest == 1 { 0 } else { fewest };
        for name in names.iter_mut() {
            if hyphens(name) > parting || name.words[field].ends_with('+') {
                let sign = name.words[field].pop().into_iter();
                name.numbers[field] = sign.chain(name.numbers[field].chars()).collect();
            }
        }
    }
}
