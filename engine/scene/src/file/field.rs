//! Typed access to TOML values, with messages that name the line and the key.

use std::fmt::Display;

use glam::DVec3;
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use crate::error::suggestion;

/// The message of what is wrong.
pub(super) type Parsed<T> = Result<T, String>;

/// A value under its key.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    text: &'a str,
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

impl<'a> Field<'a> {
    pub fn root(text: &'a str, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { text, key: "", value }
    }

    pub fn fault(self, cause: impl Display) -> String {
        format!("line {}: {cause}", line_at(self.text, self.value.span().start))
    }

    pub fn expected(self, what: &str) -> String {
        self.fault(format_args!("`{}` must be {what}", self.key))
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    /// A table's entries in the file's order.
    pub fn entries(self) -> Parsed<Vec<Self>> {
        let table: &DeTable =
            self.value.get_ref().as_table().ok_or_else(|| self.expected("a table of keys"))?;
        let mut entries: Vec<Self> =
            table.iter().map(|(key, value)| Self { key: key.get_ref(), value, ..self }).collect();
        entries.sort_by_key(|entry| entry.value.span().start);
        Ok(entries)
    }

    /// The entries under `keys` of a table that has no others.
    pub fn fields<const COUNT: usize>(self, keys: [&str; COUNT]) -> Parsed<[Option<Self>; COUNT]> {
        let mut fields = [None; COUNT];
        for entry in self.entries()? {
            let Some(index) = keys.iter().position(|&key| key == entry.key) else {
                let place = if self.key.is_empty() { String::new() } else { format!(" in `{}`", self.key) };
                return Err(entry.fault(format_args!(
                    "unknown key `{}`{place}; {}",
                    entry.key,
                    suggestion(entry.key, keys)
                )));
            };
            fields[index] = Some(entry);
        }
        Ok(fields)
    }

    /// `field`, which this table must have under `key`.
    pub fn needs(self, field: Option<Self>, key: &str) -> Parsed<Self> {
        field.ok_or_else(|| self.fault(format_args!("`{}` needs `{key}`", self.key)))
    }

    /// An array's items, or the value alone.
    pub fn items(self) -> Vec<Self> {
        match self.value.get_ref().as_array() {
            Some(array) => array.iter().map(|value| Self { value, ..self }).collect(),
            None => vec![self],
        }
    }

    pub fn each<T>(self, read: impl Fn(Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.items().into_iter().map(read).collect()
    }

    /// An array of the length that `form` shows.
    pub fn array<T, const COUNT: usize>(
        self,
        form: &str,
        read: impl Fn(Self) -> Parsed<T>,
    ) -> Parsed<[T; COUNT]> {
        self.each(read).ok().and_then(|items| items.try_into().ok()).ok_or_else(|| self.expected(form))
    }

    pub fn vector(self) -> Parsed<DVec3> {
        self.array("three numbers, [x, y, z]", Self::number).map(DVec3::from_array)
    }

    pub fn as_str(self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    pub fn string(self) -> Parsed<String> {
        self.as_str().map(str::to_owned).ok_or_else(|| self.expected("text in quotes"))
    }

    pub fn boolean(self) -> Parsed<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub fn integer<T: TryFrom<i128>>(self) -> Parsed<T> {
        let integer = self.value.get_ref().as_integer().ok_or_else(|| self.expected("a whole number"))?;
        let value = i128::from_str_radix(integer.as_str(), integer.radix())
            .ok()
            .and_then(|value| value.try_into().ok());
        value.ok_or_else(|| {
            self.fault(format_args!("{} is out of range for `{}`", integer.as_str(), self.key))
        })
    }

    pub fn number(self) -> Parsed<f64> {
        let number = match self.value.get_ref().as_float() {
            Some(float) => float.as_str().parse().ok().filter(|number: &f64| !number.is_nan()),
            None => self.integer::<i128>().ok().map(|integer| integer as f64),
        };
        number.ok_or_else(|| self.expected("a number"))
    }

    pub fn single(self) -> Parsed<f32> {
        self.number().map(|number| number as f32)
    }

    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Parsed<T> {
        let word = self.string()?;
        let chosen =
            choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&word)).map(|&(_, value)| value);
        let names = choices.iter().map(|&(name, _)| name);
        chosen.ok_or_else(|| {
            self.fault(format_args!("`{word}` is no `{}`; {}", self.key, suggestion(&word, names)))
        })
    }
}

/// Overwrites `target` if the file has `field`.
pub(super) fn set<'a, T>(
    target: &mut T,
    field: Option<Field<'a>>,
    read: impl FnOnce(Field<'a>) -> Parsed<T>,
) -> Parsed<()> {
    if let Some(field) = field {
        *target = read(field)?;
    }
    Ok(())
}
