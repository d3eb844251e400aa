//! A TIFF file's directories of tags.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
};

use crate::{
    binary::{Fields, uint},
    error::{Result, bail, ensure, invalid},
    readers::{files::Ranges, text},
};

const MAX_PAGES: usize = 1 << 22;

pub(super) mod tag {
    pub const SUBFILE_TYPE: u16 = 254;
    pub const WIDTH: u16 = 256;
    pub const HEIGHT: u16 = 257;
    pub const BITS: u16 = 258;
    pub const COMPRESSION: u16 = 259;
    pub const PHOTOMETRIC: u16 = 262;
    pub const FILL_ORDER: u16 = 266;
    pub const DESCRIPTION: u16 = 270;
    pub const STRIP_OFFSETS: u16 = 273;
    pub const ORIENTATION: u16 = 274;
    pub const SAMPLES: u16 = 277;
    pub const ROWS_PER_STRIP: u16 = 278;
    pub const STRIP_LENGTHS: u16 = 279;
    pub const X_RESOLUTION: u16 = 282;
    pub const Y_RESOLUTION: u16 = 283;
    pub const PLANAR: u16 = 284;
    pub const T4_OPTIONS: u16 = 292;
    pub const RESOLUTION_UNIT: u16 = 296;
    pub const PREDICTOR: u16 = 317;
    pub const TILE_WIDTH: u16 = 322;
    pub const TILE_HEIGHT: u16 = 323;
    pub const TILE_OFFSETS: u16 = 324;
    pub const TILE_LENGTHS: u16 = 325;
    pub const SUB_DIRECTORIES: u16 = 330;
    pub const SAMPLE_FORMAT: u16 = 339;
    pub const DEPTH: u16 = 32997;
    pub const TILE_DEPTH: u16 = 32998;
}

pub(super) struct TiffFile {
    pub path: PathBuf,
    pub ranges: Ranges,
    pub big_endian: bool,
    /// The bytes in an offset: 4, or 8 in BigTIFF.
    word: usize,
    pub first_directory: u64,
}

pub(super) struct Directory {
    /// By tag: the bytes per value, the number of values, and the values or their offset.
    entries: HashMap<u16, (u64, u64, Vec<u8>)>,
    next: u64,
}

impl Directory {
    pub fn has(&self, tag: u16) -> bool {
        self.entries.contains_key(&tag)
    }
}

impl TiffFile {
    pub fn open(path: &Path) -> Result<Self> {
        let mut ranges = Ranges::open(path)?;
        let head = ranges.read(0, ranges.length.min(16))?;
        ensure!(super::has_signature(&head), "it does not start like a TIFF file");
        let header = Fields { rest: &head, big_endian: head[0] == b'M' };
        let word = if header.at(2).uint(2)? == 43 { 8 } else { 4 };
        let first_directory = header.at(word).uint(word)?;
        Ok(Self { path: path.to_owned(), ranges, big_endian: header.big_endian, word, first_directory })
    }

    pub fn directory(&mut self, offset: u64) -> Result<Directory> {
        let (count_bytes, word) = (if self.word == 8 { 8 } else { 2 }, self.word);
        let count = uint(&self.ranges.read(offset, count_bytes)?, self.big_endian);
        ensure!(offset >= 8 && (1..=4096).contains(&count), "a TIFF directory is damaged");
        let bytes = self.ranges.read(offset + count_bytes, count * (4 + 2 * word as u64) + word as u64)?;
        let (mut fields, mut entries) =
            (Fields { rest: &bytes, big_endian: self.big_endian }, HashMap::new());
        for _ in 0..count {
            let (tag, kind, count, value) =
                (fields.uint(2)?, fields.uint(2)?, fields.uint(word)?, fields.take(word)?);
            // A rational is read as two integers.
            let (width, count) = match kind {
                1 | 2 | 6 | 7 => (1, count),
                3 | 8 => (2, count),
                4 | 9 | 13 => (4, count),
                5 | 10 => (4, count.saturating_mul(2)),
                16..=18 => (8, count),
                _ => continue,
            };
            entries.entry(tag as u16).or_insert((width, count, value.to_vec()));
        }
        Ok(Directory { entries, next: fields.uint(word)? })
    }

    /// The offsets of all pages' directories.
    pub fn pages(&mut self) -> Result<Vec<u64>> {
        let (mut pages, mut seen, mut offset) = (Vec::new(), HashSet::new(), self.first_directory);
        while offset != 0 {
            ensure!(seen.insert(offset), "the TIFF file is damaged: its pages form a loop");
            ensure!(pages.len() < MAX_PAGES, "it has more pages than the limit of {MAX_PAGES}");
            pages.push(offset);
            offset = self.directory(offset)?.next;
        }
        ensure!(!pages.is_empty(), "the TIFF file has no pages");
        Ok(pages)
    }

    /// The width of a tag's values, and the bytes of up to `at_most` of them.
    fn bytes(&mut self, directory: &Directory, tag: u16, at_most: u64) -> Result<(usize, Vec<u8>)> {
        let Some((width, count, value)) = directory.entries.get(&tag) else { return Ok((1, Vec::new())) };
        let length = (*count).min(at_most).saturating_mul(*width);
        if count.saturating_mul(*width) <= self.word as u64 {
            return Ok((*width as usize, value[..length as usize].to_vec()));
        }
        Ok((*width as usize, self.ranges.read(uint(value, self.big_endian), length)?))
    }

    /// Up to `at_most` of a tag's values; none if it is absent.
    pub fn numbers(&mut self, directory: &Directory, tag: u16, at_most: u64) -> Result<Vec<u64>> {
        let (width, bytes) = self.bytes(directory, tag, at_most)?;
        Ok(bytes.chunks_exact(width).map(|value| uint(value, self.big_endian)).collect())
    }

    pub fn number(&mut self, directory: &Directory, tag: u16, default: u64) -> Result<u64> {
        Ok(self.numbers(directory, tag, 1)?.pop().unwrap_or(default))
    }

    /// A length that must be positive and fit 32 bits.
    pub fn length(&mut self, directory: &Directory, tag: u16, default: Option<u64>) -> Result<u64> {
        match self
            .numbers(directory, tag, 1)?
            .pop()
            .or(default)
            .ok_or_else(|| invalid!("a TIFF directory lacks tag {tag}"))?
        {
            length @ 1..=0xffff_ffff => Ok(length),
            length => bail!("a TIFF directory is damaged: tag {tag} is {length}"),
        }
    }

    /// The first `at_most` bytes of a page's description.
    pub fn description(&mut self, directory: &Directory, at_most: u64) -> Result<String> {
        let (_, bytes) = self.bytes(directory, tag::DESCRIPTION, at_most)?;
        Ok(text::decode(&bytes).trim_end_matches('\0').to_owned())
    }
}
