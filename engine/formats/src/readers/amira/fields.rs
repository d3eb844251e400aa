//! The fields that an Amira header declares, and their data sections.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek},
};

use mixgraph_volume::SampleType;

use super::header::Entry;
use crate::{
    array::{Bytes, byte_count},
    error::{Result, bail, ensure, invalid, truncated, unread_type},
    options::sample_type_named,
    readers::text::{MAX_HEADER_BYTES, TextSamples, numbers, read_line},
};

const MAX_FIELDS: usize = 1 << 10;
/// Two bytes stand for a run of up to 127.
const RUN_RATIO: u64 = 64;

/// A declaration such as `Lattice { byte[3] Data } @1(HxZip,80)`.
pub(super) struct Field {
    pub location: String,
    pub name: String,
    pub type_name: String,
    pub components: u64,
    section: u64,
    /// The compression's name, and the bytes that it left if they are given.
    packing: Option<(String, Option<u64>)>,
}

impl Field {
    pub fn all(header: &Entry) -> Result<Vec<Self>> {
        let declared = |entry: &&Entry| entry.source.trim_start_matches([' ', '\t', '=']).starts_with('@');
        let entries: Vec<&Entry> = header.children().iter().filter(declared).collect();
        ensure!(entries.len() <= MAX_FIELDS, "it has more fields than the limit of {MAX_FIELDS}");
        let parse = |entry: &Entry| {
            Self::parse(entry).ok_or_else(|| invalid!("a field on {:?} is declared wrongly", entry.name))
        };
        entries.into_iter().map(parse).collect()
    }

    fn parse(entry: &Entry) -> Option<Self> {
        let inside = entry.children().first()?;
        let text = format!("{} {}", inside.name, inside.values);
        let (type_name, rest) = text.split_at(text.find([' ', '['])?);
        let (components, name) = match rest.trim_start().strip_prefix('[') {
            Some(rest) => rest.split_once(']')?,
            None => ("1", rest),
        };
        let mut source = entry.source.split_once('@')?.1.split(['(', ',', ')']).map(str::trim);
        Some(Self {
            location: entry.name.clone(),
            name: name.trim().to_owned(),
            type_name: type_name.to_ascii_lowercase(),
            components: components.trim().parse().ok()?,
            section: source.next()?.parse().ok()?,
            packing: source
                .next()
                .map(|name| (name.to_owned(), source.next().and_then(|size| size.parse().ok()))),
        })
    }

    pub fn sample_type(&self) -> Result<SampleType> {
        let name = match self.type_name.as_str() {
            "byte" | "ubyte" => "u8",
            "sbyte" => "i8",
            "short" => "i16",
            "ushort" => "u16",
            "int" => "i32",
            "uint" => "u32",
            "long" => "i64",
            "ulong" => "u64",
            other => other,
        };
        sample_type_named(name).ok_or_else(|| unread_type(format_args!("the Amira type {name:?}")))
    }

    pub fn is_packed(&self) -> bool {
        self.packing.is_some()
    }

    /// The `length` bytes of samples, from a file that stands at their start.
    pub fn samples(&self, mut file: BufReader<File>, length: u64, is_text: bool) -> Result<Bytes> {
        let left = file.get_ref().metadata()?.len().saturating_sub(file.stream_position()?);
        Ok(match &self.packing {
            None if is_text => Bytes::decoded(
                TextSamples::new(file, Some(self.sample_type()?)).take(length),
                left.saturating_mul(8),
            ),
            None => Bytes::File(file),
            Some((name, _)) if name == "HxZip" => Bytes::inflated(file)?,
            Some((name, stored)) if name == "HxByteRLE" => {
                let stored = stored.unwrap_or(left).min(left);
                Bytes::decoded(
                    Runs { input: file.take(stored), left: 0, repeated: None },
                    stored.saturating_mul(RUN_RATIO),
                )
            }
            Some((name, _)) => {
                bail!("the Amira compression {name:?} is not read: save it as binary, RLE or ZIP")
            }
        })
    }

    /// Moves `file`, which stands before the first data section, to the first sample of this field.
    pub fn seek(
        &self,
        file: &mut BufReader<File>,
        header: &Entry,
        all: &[Self],
        is_text: bool,
    ) -> Result<()> {
        let (mut budget, mut ahead) = (MAX_HEADER_BYTES, Vec::from_iter(all));
        loop {
            let line = read_line(file, &mut budget)?.ok_or_else(truncated)?;
            let line = line.split('#').next().unwrap_or_default().trim();
            if line.is_empty() {
                continue;
            }
            let section = line.strip_prefix('@').and_then(|number| number.parse().ok());
            let Some(field) = ahead.extract_if(.., |field| Some(field.section) == section).next() else {
                bail!("the data is damaged: the section @{} is not found", self.section);
            };
            if field.section == self.section {
                return Ok(());
            } else if is_text && !field.is_packed() {
                file.skip_until(b'@')?;
                file.seek_relative(-1)?;
            } else {
                file.seek_relative(field.stored_bytes(header, file.get_ref().metadata()?.len())?)?;
            }
        }
    }

    fn stored_bytes(&self, header: &Entry, file_bytes: u64) -> Result<i64> {
        let bytes = match &self.packing {
            Some((_, length)) => length.ok_or_else(|| invalid!("the field {:?} has no length", self.name))?,
            None => {
                let mut shape = sizes(header, &self.location)?.unwrap_or_default();
                shape.push(self.components);
                if shape.contains(&0) { 0 } else { byte_count(&shape, self.sample_type()?.bytes())? }
            }
        };
        if bytes <= file_bytes { Ok(bytes as i64) } else { Err(truncated()) }
    }
}

/// The numbers after `define` and a location's name.
pub(super) fn sizes(header: &Entry, location: &str) -> Result<Option<Vec<u64>>> {
    let defined = header.children().iter().filter(|entry| entry.is("define"));
    let mut defined = defined.filter_map(|entry| entry.values.split_once(' '));
    defined
        .find(|(name, _)| name.eq_ignore_ascii_case(location))
        .map(|(name, sizes)| numbers(name, sizes))
        .transpose()
}

/// Decodes HxByteRLE. A count below 128 repeats the next byte, one above precedes plain bytes, and zero is the end.
struct Runs<R> {
    input: R,
    left: usize,
    repeated: Option<u8>,
}

impl<R: Read> Read for Runs<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let mut byte = [0];
        while self.left == 0 {
            if self.input.read(&mut byte)? == 0 || byte == [0] {
                return Ok(0);
            }
            (self.left, self.repeated) = (usize::from(byte[0] & 127), None);
            if byte[0] < 128 {
                self.input.read_exact(&mut byte)?;
                self.repeated = Some(byte[0]);
            }
        }
        let count = self.left.min(target.len());
        match self.repeated {
            Some(byte) => target[..count].fill(byte),
            None => self.input.read_exact(&mut target[..count])?,
        }
        self.left -= count;
        Ok(count)
    }
}
