//! Numbers as people and spreadsheets write them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::shown;

/// Marks that only ever group thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What programs print for numbers that are not finite. The last four are those of Microsoft's C library.
const NOT_FINITE: [&str; 8] = ["nan", "inf", "infinity", "∞", "nan(ind)", "1.#inf", "1.#ind", "1.#qnan"];

/// Whether a cell stands for "no value", as an infinite number does.
pub(super) fn is_missing(cell: &str) -> bool {
    let unsigned = cell.strip_prefix(['+', '-', '−']).unwrap_or(cell);
    ["", "-", "–", "—", "na", "n/a", "#n/a", "null", "none"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
        || NOT_FINITE.iter().any(|word| unsigned.eq_ignore_ascii_case(word))
}

/// The decimal mark that a cell proves, by being a number with that mark and none with the other.
pub(super) fn proven_mark(cell: &str) -> Option<char> {
    if !cell.contains(['.', ',']) {
        return None;
    }
    match (parse(cell, '.'), parse(cell, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// Whether a cell, such as `1,234`, is another number under each decimal mark.
pub(super) fn is_ambiguous(cell: &str) -> bool {
    cell.contains(['.', ','])
        && parse(cell, '.').zip(parse(cell, ',')).is_some_and(|(first, second)| first != second)
}

/// A finite number, which may have grouped thousands or be a percentage.
pub(super) fn parse(cell: &str, mark: char) -> Option<f64> {
    let (cell, divisor) = cell.strip_suffix('%').map_or((cell, 1.0), |cell| (cell.trim_end(), 100.0));
    Some(plain(cell, mark)?.parse::<f64>().ok().filter(|number| number.is_finite())? / divisor)
}

/// As [`parse`], with a decimal point, or else with a decimal comma.
pub(super) fn parse_either(cell: &str) -> Option<f64> {
    parse(cell, '.').or_else(|| parse(cell, ','))
}

/// An exact integer of at most 64 bits. `12.0` is one; `1.23E+17` has lost digits and is refused.
pub(super) fn parse_integer(cell: &str, mark: char) -> Result<i128, String> {
    let invalid = || format!("{} is not a whole number", shown(cell));
    let too_large = || format!("{} does not fit in 64 bits", shown(cell));
    let text = plain(cell, mark).ok_or_else(invalid)?;
    let integer = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => {
            let number =
                text.parse::<f64>().ok().filter(|number| number.fract() == 0.0).ok_or_else(invalid)?;
            let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            // Spreadsheets round to an exponent from twelve digits on.
            let rounded =
                number.abs() >= 1e11 && exponent.parse().is_ok_and(|places: usize| places > decimals);
            if rounded || number.abs() >= 2f64.powi(53) {
                return Err(format!("{} has been rounded; keep the column as text when saving", shown(cell)));
            }
            number as i128
        }
        None => {
            let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
            if !whole.ends_with(|c: char| c.is_ascii_digit()) || decimals.bytes().any(|digit| digit != b'0') {
                return Err(invalid());
            }
            whole.parse().map_err(|_| too_large())?
        }
    };
    if (i64::MIN.into()..=u64::MAX.into()).contains(&integer) { Ok(integer) } else { Err(too_large()) }
}

/// The cell in Rust's own syntax, if it looks like a number with this decimal mark.
fn plain(cell: &str, mark: char) -> Option<Cow<'_, str>> {
    if cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.' && mark == '.') {
        return Some(Cow::Borrowed(cell));
    }
    if cell.contains(|c| ('０'..='９').contains(&c)) {
        return Some(Cow::Owned(plain(&cell.nfkc().collect::<String>(), mark)?.into_owned()));
    }
    // Spreadsheets keep digits as text behind an apostrophe, or as ="123".
    let formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let cell = formula.or(cell.strip_prefix('\'')).unwrap_or(cell);
    let (sign, unsigned) = match cell.strip_prefix(['-', '−', '–']) {
        Some(rest) => ("-", rest),
        None => ("", cell.strip_prefix('+').unwrap_or(cell)),
    };
    let (whole, rest) = unsigned.split_at(unsigned.find([mark, 'e', 'E']).unwrap_or(unsigned.len()));
    let other_mark = if mark == '.' { ',' } else { '.' };
    let groups: Vec<&str> = whole.split(|c| c == other_mark || SPACERS.contains(&c)).collect();
    let well_grouped = groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && !rest.contains(['e', 'E']);
    let digits = groups.concat();
    (well_grouped && digits.bytes().all(|byte| byte.is_ascii_digit()) && !rest.contains(other_mark))
        .then(|| Cow::Owned(format!("{sign}{digits}{}", rest.replace(mark, "."))))
}
