//! Headings, colours and text in single cells.

use std::{borrow::Cow, str::FromStr};

use unicode_normalization::UnicodeNormalization;

use super::shown;

/// A heading without what people vary: letter case, spaces, punctuation, and a unit in brackets at its end.
pub fn column_key(title: &str) -> String {
    let unit = title.rfind(['[', '(']).filter(|&start| start > 0 && title.trim_end().ends_with([']', ')']));
    let name = &title[..unit.unwrap_or(title.len())];
    name.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The basic colours of CSS.
const NAMED_COLORS: &str = "black:000000 silver:c0c0c0 gray:808080 grey:808080 white:ffffff maroon:800000 \
    red:ff0000 purple:800080 magenta:ff00ff fuchsia:ff00ff green:008000 lime:00ff00 olive:808000 yellow:ffff00 \
    navy:000080 blue:0000ff teal:008080 cyan:00ffff aqua:00ffff orange:ffa500 pink:ffc0cb brown:a52a2a \
    transparent:00000000";

/// Reads `#rrggbb`, `#rgb`, `#rrggbbaa`, `rrggbb`, three numbers to 255, or a basic CSS name such as `teal`,
/// as an sRGB colour and its opacity if that is given.
pub fn parse_color(text: &str) -> Result<([u8; 3], Option<f32>), String> {
    let lower = text.trim().to_ascii_lowercase();
    if let Some(srgb) = triplet(&lower) {
        return Ok((srgb, None));
    }
    // Without `#`, fewer digits are more likely a number, or a code that a spreadsheet has cut its zeros from.
    let digits = (lower.strip_prefix('#').or(lower.strip_prefix("0x")))
        .or_else(|| NAMED_COLORS.split(' ').find_map(|named| named.strip_prefix(&lower)?.strip_prefix(':')))
        .or((lower.len() == 6).then_some(&lower));
    let digits: Option<Vec<u8>> =
        digits.and_then(|digits| digits.chars().map(|c| Some(c.to_digit(16)? as u8)).collect());
    let pair = |digits: &[u8], index: usize| digits[2 * index] * 16 + digits[2 * index + 1];
    match digits.as_deref() {
        Some(&[red, green, blue]) => Ok(([red * 17, green * 17, blue * 17], None)),
        Some(digits) if digits.len() == 6 || digits.len() == 8 => {
            let alpha = (digits.len() == 8).then(|| f32::from(pair(digits, 3)) / 255.0);
            Ok(([0, 1, 2].map(|channel| pair(digits, channel)), alpha))
        }
        _ => Err(format!("{} is not a colour; write one as #rrggbb", shown(text))),
    }
}

/// The three numbers of `[1, 2, 3]`, `rgb(1, 2, 3)`, `1 2 3` and the like.
pub(super) fn triplet<T: FromStr>(text: &str) -> Option<[T; 3]> {
    let inner = text.trim_start_matches("rgb").trim_matches(['(', ')', '[', ']']);
    let mut parts =
        inner.split(|c: char| c.is_whitespace() || c == ',' || c == ';').filter(|part| !part.is_empty());
    let mut next = || parts.next()?.trim_matches(['"', '\'']).parse().ok();
    let three = [next()?, next()?, next()?];
    parts.next().is_none().then_some(three)
}

/// `text` as one CSV cell that a spreadsheet keeps as text: what it would take for a formula, number or date
/// gets a leading apostrophe, which [`Table::read`](super::Table::read) removes again.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let guarded = if needs_guard(text) { Cow::Owned(format!("'{text}")) } else { Cow::Borrowed(text) };
    if guarded.contains([',', ';', '"', '\t', '\n', '\r']) {
        Cow::Owned(format!("\"{}\"", guarded.replace('"', "\"\"")))
    } else {
        guarded
    }
}

/// A cell as a name: without [`csv_text`]'s apostrophe, with ordinary spaces, and with its accents composed.
pub(super) fn plain_text(cell: &str) -> String {
    match unguarded(cell) {
        ascii if ascii.is_ascii() => ascii.to_owned(),
        text => text.nfc().map(|c| if matches!(c, '\u{a0}' | '\u{202f}') { ' ' } else { c }).collect(),
    }
}

/// The inverse of [`csv_text`]'s apostrophe.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

fn needs_guard(text: &str) -> bool {
    const MONTHS: &str =
        "january february march april may june july august september october november december";
    let text = text.trim_start_matches('\'');
    let letters = text.chars().filter(|c| c.is_alphabetic()).collect::<String>().to_lowercase();
    let numeric = matches!(letters.as_str(), "" | "e" | "am" | "pm")
        || letters.len() >= 3 && MONTHS.split(' ').any(|month| month.starts_with(&letters));
    text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || numeric && text.contains(|c: char| c.is_ascii_digit())
        || text.eq_ignore_ascii_case("true")
        || text.eq_ignore_ascii_case("false")
}
