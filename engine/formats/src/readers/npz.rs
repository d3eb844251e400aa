//! NumPy's `.npz`: a zip archive of `.npy` files.
//!
//! The archive's directory is read here, because a member must outlive the archive as a stream of its own.

use std::{
    io::{self, Read},
    path::Path,
};

use flate2::{CrcReader, bufread::DeflateDecoder};

use super::{
    choose::{self, Candidate},
    files::{Ranges, open_at},
    npy,
};
use crate::{
    ReadOptions,
    array::{Array, Bytes, Encoding},
    binary::Fields,
    error::{Result, bail, ensure, invalid, within},
};

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let members = directory(&mut Ranges::open(path)?)?;
    let (mut candidates, mut warnings) = (Vec::new(), Vec::new());
    let is_zarr =
        members.iter().any(|member| member.name.ends_with(".zarray") || member.name.ends_with("zarr.json"));
    ensure!(!is_zarr, "it is a zipped Zarr store: unpack it, and open the folder");
    for member in members {
        let Some(name) = member.name.strip_suffix(".npy") else { continue };
        let header = member
            .open(path)
            .and_then(|mut bytes| npy::Header::read(&mut bytes))
            .map_err(|error| within(name, error))?;
        if header.shape.len() >= 2 && Encoding::of_numpy(&header.descr).is_ok() {
            candidates.push(Candidate::array(name.to_owned(), &header.shape, &header.descr, member));
        }
    }
    let options = &ReadOptions {
        dataset: options.dataset.as_ref().map(|name| name.trim_end_matches(".npy").into()),
        ..options.clone()
    };
    let member = choose::dataset(candidates, "NumPy arrays", options, &mut warnings)?;
    Ok(Array { warnings, ..npy::read(member.open(path)?)? })
}

struct Member {
    name: String,
    method: u64,
    checksum: u32,
    length: u64,
    packed_length: u64,
    header_offset: u64,
}

fn directory(file: &mut Ranges) -> Result<Vec<Member>> {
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
    let (mut fields, mut members) = (Fields::little(&directory), Vec::new());
    while !fields.rest.is_empty() {
        let entry = Fields::little(fields.take(46)?);
        ensure!(entry.rest.starts_with(b"PK\x01\x02"), "the zip archive's directory is damaged");
        ensure!(entry.at(8).uint(2)? & 1 == 0, "the zip archive is encrypted");
        let name = String::from_utf8_lossy(fields.take(entry.at(28).uint(2)? as usize)?).into_owned();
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
        members.push(Member { name, method, checksum, length, packed_length, header_offset });
    }
    Ok(members)
}

impl Member {
    fn open(&self, path: &Path) -> Result<Bytes> {
        let mut archive = Ranges::open(path)?;
        let header = archive.read(self.header_offset, 30)?;
        ensure!(
            header.starts_with(b"PK\x03\x04") && self.packed_length <= archive.length,
            "the zip archive is damaged"
        );
        let mut lengths = Fields::little(&header).at(26);
        let packed = open_at(path, self.header_offset + 30 + lengths.uint(2)? + lengths.uint(2)?)?
            .take(self.packed_length);
        let (decoder, ratio): (Box<dyn Read + Send>, u64) = match self.method {
            0 => (Box::new(packed), 1),
            8 => (Box::new(DeflateDecoder::new(packed)), crate::array::DEFLATE_RATIO),
            method => bail!("the zip compression method {method} is not supported"),
        };
        let at_most = self.length.min(self.packed_length.saturating_mul(ratio));
        Ok(Bytes::decoded(Checked(CrcReader::new(decoder), self.checksum), at_most))
    }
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
