//! Steps through a legacy VTK file, in which words alternate with arrays of text or big-endian samples.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read, Seek, SeekFrom},
    path::Path,
    str::FromStr,
};

use mixgraph_volume::SampleType;

use super::samples::{Block, Storage};
use crate::{
    binary::uint,
    error::{Result, bail, damaged, ensure, invalid, truncated},
    readers::{
        open_file,
        text::{MAX_HEADER_BYTES, decode, read_line},
    },
};

/// VTK itself reads no longer word.
const MAX_WORD_BYTES: usize = 256;

pub(super) struct Scanner {
    file: BufReader<File>,
    length: u64,
    is_text: bool,
    /// What the lines between the arrays may still take.
    budget: u64,
}

impl Scanner {
    /// Reads the version, the title and whether arrays are text.
    pub fn open(path: &Path) -> Result<Self> {
        let file = open_file(path)?;
        let length = file.get_ref().metadata()?.len();
        let mut scanner = Self { file, length, is_text: false, budget: MAX_HEADER_BYTES };
        ensure!(super::has_signature(scanner.line()?.as_bytes()), "it does not start like a legacy VTK file");
        let _title = scanner.line()?;
        scanner.is_text = scanner.accept("ASCII")?;
        ensure!(scanner.is_text || scanner.accept("BINARY")?, "the VTK header says neither ASCII nor BINARY");
        Ok(scanner)
    }

    /// The next word in capitals, or `None` at the end.
    pub fn keyword(&mut self) -> Result<Option<String>> {
        Ok(Some(self.word_or_nothing()?.to_ascii_uppercase()).filter(|word| !word.is_empty()))
    }

    pub fn word(&mut self) -> Result<String> {
        Some(self.word_or_nothing()?).filter(|word| !word.is_empty()).ok_or_else(truncated)
    }

    /// Passes over the next word if it is `keyword`.
    pub fn accept(&mut self, keyword: &str) -> Result<bool> {
        let before = self.file.stream_position()?;
        let is_next = self.word_or_nothing()?.eq_ignore_ascii_case(keyword);
        if !is_next {
            self.file.seek(SeekFrom::Start(before))?;
        }
        Ok(is_next)
    }

    pub fn number<T: FromStr>(&mut self, field: &str) -> Result<T> {
        let word = self.word()?;
        word.parse().map_err(|_| invalid!("the header's {field} holds {word:?}, which is no valid number"))
    }

    pub fn numbers<T: FromStr + Default + Copy, const N: usize>(&mut self, field: &str) -> Result<[T; N]> {
        let mut values = [T::default(); N];
        for value in &mut values {
            *value = self.number(field)?;
        }
        Ok(values)
    }

    /// A number, if one follows on this line.
    pub fn optional_number(&mut self, field: &str) -> Result<Option<u64>> {
        self.skip_while(|byte| byte == b' ' || byte == b'\t')?;
        let is_next = self.file.fill_buf()?.first().is_some_and(u8::is_ascii_digit);
        is_next.then(|| self.number(field)).transpose()
    }

    /// Passes over an array and its metadata, and says where it lies unless it holds strings.
    pub fn array(&mut self, type_name: &str, tuples: u64, components: u64) -> Result<Option<Block>> {
        // Nothing takes less than a bit.
        let count =
            tuples.checked_mul(components).filter(|&count| count / 8 <= self.length).ok_or_else(truncated)?;
        let block = match type_name.to_ascii_lowercase().as_str() {
            "string" | "utf8_string" => self.skip_strings(count, self.is_text).map(|()| None)?,
            "variant" => self.skip_strings(count, true).map(|()| None)?,
            name => Some(self.samples(name, count)?),
        };
        self.skip_metadata(components)?;
        Ok(block)
    }

    /// Like [`array`](Self::array) for colours, which are bytes, or in text fractions of 255.
    pub fn colors(&mut self, tuples: u64, components: u64) -> Result<Option<Block>> {
        let block = self.array("unsigned_char", tuples, components)?;
        Ok(block
            .map(|block| if self.is_text { Block { storage: Storage::TextOver255, ..block } } else { block }))
    }

    fn samples(&mut self, type_name: &str, count: u64) -> Result<Block> {
        if !self.is_text {
            self.file.skip_until(b'\n')?;
        }
        let start = self.file.stream_position()?;
        let mut sample_type = sample_type(type_name)?;
        if self.is_text {
            for _ in 0..count {
                self.skip_while(|byte| byte.is_ascii_whitespace())?;
                if self.skip_while(|byte| !byte.is_ascii_whitespace())? == 0 {
                    return Err(truncated());
                }
            }
            return Ok(Block { start, count, sample_type, storage: Storage::Text });
        }
        // Ids are always written in 32 bits, and so is a `long` on Windows.
        let is_long = matches!(type_name, "long" | "unsigned_long");
        if type_name == "vtkidtype"
            || is_long && !self.ends_line(start + 8 * count)? && self.ends_line(start + 4 * count)?
        {
            sample_type = if sample_type == SampleType::I64 { SampleType::I32 } else { SampleType::U32 };
        }
        let (storage, bytes) = match sample_type {
            SampleType::Bool => (Storage::Bits, count.div_ceil(8)),
            _ => (Storage::BigEndian, count * sample_type.bytes() as u64),
        };
        self.go_to(start + bytes)?;
        Ok(Block { start, count, sample_type, storage })
    }

    /// In a binary file, the top two bits of a string's length say how many bytes that length takes.
    fn skip_strings(&mut self, count: u64, are_lines: bool) -> Result<()> {
        self.line()?;
        for _ in 0..count {
            if are_lines {
                if self.file.skip_until(b'\n')? == 0 {
                    return Err(truncated());
                }
                continue;
            }
            let width = 8 >> (self.file.fill_buf()?.first().ok_or_else(truncated)? >> 6);
            let field = &mut [0; 8][..width];
            self.file.read_exact(field).map_err(damaged)?;
            field[0] &= 63;
            let end = self.file.stream_position()? + uint(field, true);
            self.go_to(end)?;
        }
        Ok(())
    }

    /// An empty line ends the metadata, except where it stands for a component without a name.
    fn skip_metadata(&mut self, components: u64) -> Result<()> {
        if !self.accept("METADATA")? {
            return Ok(());
        }
        self.line()?;
        while let Some(line) =
            read_line(&mut self.file, &mut self.budget)?.filter(|line| !line.trim().is_empty())
        {
            if line.trim().eq_ignore_ascii_case("COMPONENT_NAMES") {
                (0..components).try_for_each(|_| self.line().map(drop))?;
            }
        }
        Ok(())
    }

    /// Whether a line or the file ends at `position`.
    fn ends_line(&mut self, position: u64) -> Result<bool> {
        Ok(position <= self.length && {
            self.go_to(position)?;
            matches!(self.file.fill_buf()?, [] | [b'\n' | b'\r', ..])
        })
    }

    fn go_to(&mut self, position: u64) -> Result<()> {
        if position > self.length {
            return Err(truncated());
        }
        let distance = position as i64 - self.file.stream_position()? as i64;
        Ok(self.file.seek_relative(distance)?)
    }

    fn line(&mut self) -> Result<String> {
        read_line(&mut self.file, &mut self.budget)?.ok_or_else(truncated)
    }

    fn word_or_nothing(&mut self) -> Result<String> {
        self.skip_while(|byte| byte.is_ascii_whitespace())?;
        let mut word = Vec::new();
        while let Some(&byte) = self.file.fill_buf()?.first()
            && !byte.is_ascii_whitespace()
            && word.len() < MAX_WORD_BYTES
        {
            self.file.consume(1);
            word.push(byte);
        }
        Ok(decode(&word))
    }

    /// Returns how many bytes passed the test.
    fn skip_while(&mut self, test: impl Fn(u8) -> bool) -> Result<u64> {
        let mut skipped = 0;
        loop {
            let buffer = self.file.fill_buf()?;
            let count = buffer.iter().take_while(|&&byte| test(byte)).count();
            let is_done = count < buffer.len() || buffer.is_empty();
            self.file.consume(count);
            skipped += count as u64;
            if is_done {
                return Ok(skipped);
            }
        }
    }
}

/// `name` is in lower case.
fn sample_type(name: &str) -> Result<SampleType> {
    Ok(match name {
        "bit" => SampleType::Bool,
        "char" | "signed_char" | "vtktypeint8" => SampleType::I8,
        "unsigned_char" | "vtktypeuint8" => SampleType::U8,
        "short" | "vtktypeint16" => SampleType::I16,
        "unsigned_short" | "vtktypeuint16" => SampleType::U16,
        "int" | "vtktypeint32" => SampleType::I32,
        "unsigned_int" | "vtktypeuint32" => SampleType::U32,
        "long" | "long_long" | "vtktypeint64" | "vtkidtype" => SampleType::I64,
        "unsigned_long" | "unsigned_long_long" | "vtktypeuint64" => SampleType::U64,
        "float" | "vtktypefloat32" => SampleType::F32,
        "double" | "vtktypefloat64" => SampleType::F64,
        _ => bail!("the VTK type {name:?} is not known"),
    })
}
