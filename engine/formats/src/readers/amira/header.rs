//! The text before an Amira file's data, as a tree.

use std::io::{BufRead, Read, Take};

use crate::{
    error::{Result, bail, ensure},
    readers::text::{MAX_HEADER_BYTES, decode},
};

const MAX_DEPTH: usize = 64;
const MAX_TOKENS: usize = 1 << 21;

/// A name with values, such as `Color 1 0 0`, or with further entries in braces.
#[derive(Default)]
pub(super) struct Entry {
    pub name: String,
    /// Separated by spaces, without quotes.
    pub values: String,
    pub children: Option<Vec<Entry>>,
    /// What follows the braces of a field's declaration, such as `@1(HxZip,80)`.
    pub source: String,
}

impl Entry {
    pub fn children(&self) -> &[Self] {
        self.children.as_deref().unwrap_or_default()
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children().iter().find(|child| child.is(name))
    }

    pub fn value_of(&self, name: &str) -> Option<&str> {
        self.child(name).map(|child| child.values.as_str())
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }
}

/// Reads up to the `@` that starts the data, or to the file's end. The header's entries are the result's children.
pub(super) fn read(file: &mut impl BufRead) -> Result<Entry> {
    let mut parser = Parser { input: file.take(MAX_HEADER_BYTES), tokens: 0 };
    Ok(Entry { children: Some(parser.entries(0)?), ..Entry::default() })
}

struct Parser<R> {
    input: Take<R>,
    tokens: usize,
}

impl<R: BufRead> Parser<R> {
    /// The entries up to the closing brace.
    fn entries(&mut self, depth: usize) -> Result<Vec<Entry>> {
        ensure!(depth <= MAX_DEPTH, "the header's braces nest deeper than the limit of {MAX_DEPTH}");
        let mut entries: Vec<Entry> = Vec::new();
        // Whether the last entry takes further values, and whether its last one was in quotes.
        let (mut is_open, mut was_quoted) = (false, false);
        loop {
            self.tokens += 1;
            ensure!(self.tokens <= MAX_TOKENS, "the header has more words than the limit of {MAX_TOKENS}");
            self.take_while(|byte| byte == b' ' || byte == b'\t')?;
            match self.peek()? {
                None | Some(b'@') if depth == 0 => return Ok(entries),
                None => bail!("the Amira header is truncated: a brace is not closed"),
                Some(b'#') => drop(self.take_while(|byte| byte != b'\n')?),
                Some(b'}') => {
                    ensure!(depth > 0, "the Amira header is damaged: a brace is closed twice");
                    self.input.consume(1);
                    return Ok(entries);
                }
                Some(b'{') => {
                    self.input.consume(1);
                    let is_named =
                        |last: &mut Entry| last.children.is_none() && (is_open || last.values.is_empty());
                    let mut entry = entries.pop_if(is_named).unwrap_or_default();
                    entry.children = Some(self.entries(depth + 1)?);
                    if depth == 0 && !entry.is("Parameters") && !entry.is("Materials") {
                        entry.source = decode(&self.take_while(|byte| byte != b'\n' && byte != b'#')?);
                    }
                    entries.push(entry);
                    is_open = false;
                }
                Some(byte) if byte == b',' || byte.is_ascii_whitespace() => {
                    self.input.consume(1);
                    is_open = false;
                }
                Some(byte) => {
                    let is_quoted = byte == b'"';
                    let word = if is_quoted { self.quoted()? } else { self.word()? };
                    // Some writers start the next entry right after a value in quotes.
                    match entries.last_mut().filter(|_| is_open && (is_quoted || !was_quoted)) {
                        Some(last) if last.values.is_empty() => last.values = word,
                        Some(last) => last.values.extend([" ", &word]),
                        None => entries.push(Entry { name: word, ..Entry::default() }),
                    }
                    (is_open, was_quoted) = (true, is_quoted);
                }
            }
        }
    }

    fn word(&mut self) -> Result<String> {
        Ok(decode(&self.take_while(|byte| !byte.is_ascii_whitespace() && !b"{},".contains(&byte))?))
    }

    fn quoted(&mut self) -> Result<String> {
        self.input.consume(1);
        let mut text = Vec::new();
        loop {
            text.extend(self.take_while(|byte| byte != b'"' && byte != b'\\')?);
            let Some(stop) = self.peek()? else {
                bail!("the Amira header is truncated: a quote is not closed")
            };
            self.input.consume(1);
            match (stop, self.peek()?) {
                (b'"', _) => return Ok(decode(&text)),
                (_, Some(escaped @ (b'"' | b'\\'))) => {
                    self.input.consume(1);
                    text.push(escaped);
                }
                _ => text.push(stop),
            }
        }
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while let Some(byte) = self.peek()?.filter(|&byte| test(byte)) {
            self.input.consume(1);
            bytes.push(byte);
        }
        Ok(bytes)
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        ensure!(
            self.input.limit() > 0,
            "the header is longer than the limit of {} MiB",
            MAX_HEADER_BYTES >> 20
        );
        Ok(self.input.fill_buf()?.first().copied())
    }
}
