//! Values in JSON metadata, as loosely as their writers type them.

use serde_json::Value;

use crate::error::{Result, invalid};

/// Also takes the bare `NaN` and `Infinity` that Python writes, as null.
pub(crate) fn parse_json(text: &str) -> Result<Value> {
    serde_json::from_str(text).or_else(|error| {
        serde_json::from_str(&with_nulls(text))
            .map_err(|_| invalid!("the JSON is damaged or truncated: {error}"))
    })
}

/// Replaces the bare `NaN` and `Infinity` that Python writes.
pub(crate) fn with_nulls(mut text: &str) -> String {
    let (mut result, mut in_string, mut is_escaped) = (String::new(), false, false);
    while let Some(c) = text.chars().next() {
        let words: &[&str] = if in_string { &[] } else { &["NaN", "Infinity", "-Infinity"] };
        if let Some(rest) = words.iter().find_map(|word| text.strip_prefix(word)) {
            result += "null";
            text = rest;
            continue;
        }
        in_string ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        result.push(c);
        text = &text[c.len_utf8()..];
    }
    result
}

/// A number, which may be in quotes or alone in a list.
pub(super) fn float(value: &Value) -> Option<f64> {
    match (value, items(value)) {
        (Value::String(text), _) => text.trim().parse().ok(),
        (_, [single]) => single.as_f64(),
        _ => value.as_f64(),
    }
}

/// An integer, also where it is written as `7.0`.
pub(super) fn whole(value: &Value) -> Option<i128> {
    let exact = value.as_number().and_then(|number| number.as_i128());
    let exact = exact.or_else(|| value.as_str()?.trim().parse().ok());
    exact.or(float(value).filter(|number| number.fract() == 0.0).map(|number| number as i128))
}

/// An integer from 0 up.
pub(super) fn size(value: &Value) -> Option<u64> {
    whole(value)?.try_into().ok()
}

/// A list of numbers.
pub(super) fn floats(value: &Value) -> Option<Vec<f64>> {
    value.as_array()?.iter().map(float).collect()
}

/// A list of sizes.
pub(super) fn sizes(value: &Value) -> Option<Vec<u64>> {
    value.as_array()?.iter().map(size).collect()
}

/// The items of a list, or none.
pub(super) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The texts in a list, with an empty one for anything else.
pub(super) fn texts(value: &Value) -> impl Iterator<Item = &str> {
    items(value).iter().map(|item| item.as_str().unwrap_or_default())
}
