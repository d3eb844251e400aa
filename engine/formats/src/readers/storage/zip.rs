//! A zip archive.
//!
//! Its directory is read here, because members are read in parallel, in parts, and as streams that outlive it.

use std::{
    collections::{BTreeMap, HashMap},
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use flate2::{CrcReader, bufread::DeflateDecoder};

use super::{Entry, MAX_READ_BYTES, Span, Storage, check_limit};
use crate::{
    array::{Bytes, DEFLATE_RATIO},
    binary::Fields,
    codecs::drain,
    error::{Result, bail, cannot_write_temporary, check_length, damaged, ensure, invalid},
    readers::files::{Ranges, open_at},
};

const STORED: u64 = 0;
const DEFLATED: u64 = 8;

pub(crate) struct Archive {
    path: PathBuf,
    /// Of several with one name, the last counts: Zarr rewrites a file by adding it again.
    members: BTreeMap<String, Member>,
    unpacked: Mutex<Option<Unpacked>>,
}

/// A temporary file with the deflated members of which ranges are read, since each range would decode them anew.
struct Unpacked {
    file: File,
    starts: HashMap<String, u64>,
}

struct Member {
    method: u64,
    checksum: u32,
    length: u64,
    packed_length: u64,
    header_offset: u64,
}

impl Archive {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            path: path.to_owned(),
            members: directory(&mut Ranges::open(path)?)?,
            unpacked: Mutex::new(None),
        })
    }

    /// The keys of all files, in order, and their lengths.
    pub fn files(&self) -> impl Iterator<Item = (&str, u64)> {
        self.members.iter().map(|(name, member)| (name.as_str(), member.length))
    }

    /// Writes the content of one of [`files`](Self::files) to a temporary file.
    pub fn unpack(&self, key: &str, target: &mut File) -> Result<()> {
        let length = self.members[key].length;
        match io::copy(&mut self.stream(key)?.take(length.saturating_add(1)), target) {
            Err(error) if error.raw_os_error().is_some() => Err(cannot_write_temporary(error)),
            Err(error) => Err(damaged(error)),
            Ok(copied) if copied != length => bail!("the data is damaged or truncated"),
            Ok(_) => Ok(()),
        }
    }

    /// The content of one of [`files`](Self::files).
    pub fn stream(&self, key: &str) -> Result<Bytes> {
        let member = &self.members[key];
        let packed =
            open_at(&self.path, member.start(&mut Ranges::open(&self.path)?)?)?.take(member.packed_length);
        let (decoder, ratio): (Box<dyn Read + Send>, u64) = match member.method {
            STORED => (Box::new(packed), 1),
            DEFLATED => (Box::new(DeflateDecoder::new(packed)), DEFLATE_RATIO),
            method => bail!("the zip compression method {method} is not supported: unpack the archive first"),
        };
        let at_most = member.length.min(member.packed_length.saturating_mul(ratio));
        Ok(Bytes::decoded(Checked(CrcReader::new(decoder), member.checksum), at_most))
    }
}

impl Storage for Archive {
    fn get(&self, key: &str, limit: u64) -> Result<Option<Vec<u8>>> {
        let Some(member) = self.members.get(key) else { return Ok(None) };
        check_limit(member.length, limit)?;
        let bytes = drain(self.stream(key)?, member.length as usize)?;
        check_length(&bytes, member.length as usize)?;
        Ok(Some(bytes))
    }

    fn range(&self, key: &str, span: Span) -> Result<Option<Vec<u8>>> {
        let Some(member) = self.members.get(key) else { return Ok(None) };
        let (start, length) = span.within(member.length)?;
        check_limit(length, MAX_READ_BYTES)?;
        if member.method == STORED || length == 0 {
            let mut file = Ranges::open(&self.path)?;
            let first = member.start(&mut file)?;
            return file.read(first.saturating_add(if length == 0 { 0 } else { start }), length).map(Some);
        }
        let mut unpacked = self.unpacked.lock().unwrap_or_else(PoisonError::into_inner);
        let Unpacked { file, starts } = match &mut *unpacked {
            Some(unpacked) => unpacked,
            None => unpacked.insert(Unpacked {
                file: tempfile::tempfile().map_err(cannot_write_temporary)?,
                starts: HashMap::new(),
            }),
        };
        if !starts.contains_key(key) {
            let first = file.seek(SeekFrom::End(0))?;
            self.unpack(key, file)?;
            starts.insert(key.to_owned(), first);
        }
        file.seek(SeekFrom::Start(starts[key] + start))?;
        drain(file, length as usize).map(Some)
    }

    fn list(&self, key: &str, most: usize) -> Result<Option<Vec<Entry>>> {
        let prefix = if key.is_empty() { String::new() } else { format!("{key}/") };
        let (mut found, mut from) = (Vec::new(), prefix.clone());
        while found.len() < most
            && let Some(rest) =
                self.members.range(from..).next().and_then(|(key, _)| key.strip_prefix(&prefix))
        {
            let (name, is_folder) = rest.split_once('/').map_or((rest, false), |(name, _)| (name, true));
            // The digit 0 comes right after the slash, so this steps over all that a folder holds.
            from = format!("{prefix}{name}{}", if is_folder { '0' } else { '\0' });
            found.push(Entry { name: name.to_owned(), is_folder });
        }
        Ok(Some(found))
    }
}

impl Member {
    /// Where its packed bytes start.
    fn start(&self, archive: &mut Ranges) -> Result<u64> {
        let header = archive.read(self.header_offset, 30)?;
        ensure!(
            header.starts_with(b"PK\x03\x04") && self.packed_length <= archive.length,
            "the zip archive is damaged"
        );
        let mut lengths = Fields::little(&header).at(26);
        Ok(self.header_offset + 30 + lengths.uint(2)? + lengths.uint(2)?)
    }
}

fn directory(file: &mut Ranges) -> Result<BTreeMap<String, Member>> {
    let tail_length = file.length.min(0x10000 + 42);
    let tail = file.read(file.length - tail_length, tail_length)?;
    let end = tail.windows(4).rposition(|bytes| bytes == b"PK\x05\x06");
    let end = end.ok_or_else(|| invalid!("the zip archive is truncated: its directory is missing"))?;
    let mut fields = Fields::little(&tail).at(end + 12);
    let (mut length, mut offset) = (fields.uint(4)?, fields.uint(4)?);
    if let Some(locator) = end.checked_sub(20).filter(|&at| tail[at..].starts_with(b"PK\x06\x07")) {
        let record = file.read(Fields::little(&tail).at(locator + 8).uint(8)?, 56)?;
        let mut fields = Fields::little(&record).at(40);
        (length, offset) = (fields.uint(8)?, fields.uint(8)?);
    }

    let directory = file.read(offset, length)?;
    let (mut fields, mut members) = (Fields::little(&directory), BTreeMap::new());
    while !fields.rest.is_empty() {
        let entry = Fields::little(fields.take(46)?);
        ensure!(entry.rest.starts_with(b"PK\x01\x02"), "the zip archive's directory is damaged");
        ensure!(entry.at(8).uint(2)? & 1 == 0, "the zip archive is encrypted");
        let name = decode_name(fields.take(entry.at(28).uint(2)? as usize)?);
        let mut extra = Fields::little(fields.take(entry.at(30).uint(2)? as usize)?);
        fields.take(entry.at(32).uint(2)? as usize)?;
        let mut numbers = [entry.at(24).uint(4)?, entry.at(20).uint(4)?, entry.at(42).uint(4)?];
        while extra.rest.len() >= 4 {
            let (kind, length) = (extra.uint(2)?, extra.uint(2)?);
            let mut wide = Fields::little(extra.take(length as usize)?);
            for number in numbers.iter_mut().filter(|number| kind == 1 && **number == 0xffff_ffff) {
                *number = wide.uint(8)?;
            }
        }
        let [length, packed_length, header_offset] = numbers;
        let (method, checksum) = (entry.at(10).uint(2)?, entry.at(16).uint(4)? as u32);
        // Folders have no content, and macOS adds a second tree with notes on each file.
        let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !["", "."].contains(part)).collect();
        if !name.ends_with(['/', '\\']) && parts.first().is_some_and(|first| *first != "__MACOSX") {
            members
                .insert(parts.join("/"), Member { method, checksum, length, packed_length, header_offset });
        }
    }
    Ok(members)
}

/// UTF-8, or else code page 437, which is the format's own and what Windows writes for names that fit it.
fn decode_name(bytes: &[u8]) -> String {
    const UPPER_HALF: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                              └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
    let letter = |&byte: &u8| {
        byte.checked_sub(128).and_then(|place| UPPER_HALF.chars().nth(place.into())).unwrap_or(byte.into())
    };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(letter).collect(), str::to_owned)
}

/// Compares a member's checksum at its end.
struct Checked<R>(CrcReader<R>, u32);

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        match self.0.read(target)? {
            0 if !target.is_empty() && self.0.crc().sum() != self.1 => {
                Err(io::Error::other("its checksum is wrong"))
            }
            count => Ok(count),
        }
    }
}
