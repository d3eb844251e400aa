//! The container: a header, and then tagged, compressed and checksummed sections.

use rayon::prelude::*;

use super::{bytes::Cursor, damaged, require};
use crate::{GraphError, limits};

/// The first bytes of every `.mxg` file.
pub(crate) const MAGIC: [u8; 8] = *b"\x89MXG\r\n\x1a\n";

const VERSION: u32 = 1;

/// The most that one section holds, uncompressed.
const MAX_SECTION_BYTES: u64 = 1 << 29;

/// Names a section. One that starts with a lower-case letter may be skipped by a reader that does not know it.
pub(super) type Tag = [u8; 4];

/// Ends the sections of a graph and begins those of its normals.
pub(super) const NORMALS: Tag = *b"NRML";
const END: Tag = *b"DONE";
const KNOWN: [&Tag; 9] = [b"INFO", b"NAME", b"SEGS", b"PLAN", b"WGHT", b"NODE", b"BRIK", &NORMALS, &END];

pub(super) fn header() -> Vec<u8> {
    [MAGIC.as_slice(), &VERSION.to_le_bytes()].concat()
}

pub(super) fn trailer() -> Result<Vec<u8>, GraphError> {
    Sealer::default().seal(END, &[])
}

/// Makes sections, reusing the compressor's memory.
#[derive(Default)]
pub(super) struct Sealer {
    compressor: zstd::bulk::Compressor<'static>,
    frame: Vec<u8>,
}

impl Sealer {
    /// A section whose content is all of `parts`. Each is compressed by itself, since they differ in kind.
    pub fn seal(&mut self, tag: Tag, parts: &[&[u8]]) -> Result<Vec<u8>, GraphError> {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        limits::check(length as u64, MAX_SECTION_BYTES, "bytes in a section")?;
        self.compressor.set_compression_level(1)?;
        let mut section = [tag, (length as u32).to_le_bytes(), [0; 4]].concat();
        for part in parts.iter().filter(|part| !part.is_empty()) {
            self.frame.clear();
            self.frame.reserve(zstd::zstd_safe::compress_bound(part.len()));
            self.compressor.compress_to_buffer(part, &mut self.frame)?;
            section.extend_from_slice(&self.frame);
        }
        let stored = section.len() as u32 - 12;
        section[8..12].copy_from_slice(&stored.to_le_bytes());
        section.extend(crc32fast::hash(&section).to_le_bytes());
        Ok(section)
    }
}

/// A section whose checksum holds.
pub(super) struct Section<'a> {
    pub tag: Tag,
    /// The length of its content, uncompressed.
    pub length: usize,
    stored: &'a [u8],
}

impl<'a> Section<'a> {
    /// Reads the next section, with the bytes that its checksum covers and that checksum.
    fn read(cursor: &mut Cursor<'a>) -> Result<(Self, &'a [u8], u32), GraphError> {
        let start = cursor.rest();
        let (tag, length, stored_length) = (cursor.array()?, cursor.u32()? as usize, cursor.u32()? as usize);
        let section = Section { tag, length, stored: cursor.take(stored_length)? };
        Ok((section, &start[..12 + stored_length], cursor.u32()?))
    }

    /// Reads `bytes` as exactly one section.
    pub fn alone(bytes: &'a [u8]) -> Result<Self, GraphError> {
        let mut cursor = Cursor::new(bytes, "it is cut short");
        let (section, covered, checksum) = Self::read(&mut cursor)?;
        require(crc32fast::hash(covered) == checksum, "a checksum does not match")?;
        cursor.finish().map(|()| section)
    }
}

/// Opens sections, reusing the decompressor's memory.
#[derive(Default)]
pub(super) struct Opener {
    decompressor: zstd::bulk::Decompressor<'static>,
    content: Vec<u8>,
}

impl Opener {
    /// A section's content, which may take up to `limit` bytes.
    pub fn open(&mut self, section: &Section, limit: usize) -> Result<Cursor<'_>, GraphError> {
        let fault = |cause| damaged(format!("section {} {cause}", section.tag.escape_ascii()));
        if section.length > limit.min(MAX_SECTION_BYTES as usize) {
            return Err(fault("is too long"));
        }
        self.content.clear();
        let refused = |_| GraphError::OutOfMemory { bytes: section.length as u64 };
        self.content.try_reserve_exact(section.length).map_err(refused)?;
        match self.decompressor.decompress_to_buffer(section.stored, &mut self.content) {
            Ok(length) if length == section.length => {
                Ok(Cursor::new(&self.content, "a section is too short"))
            }
            _ => Err(fault("does not decompress")),
        }
    }
}

/// The sections of a file that this release knows, without the last.
pub(super) fn split(bytes: &[u8]) -> Result<Vec<Section<'_>>, GraphError> {
    let mut cursor = Cursor::new(bytes.strip_prefix(&MAGIC).ok_or(GraphError::NotAGraph)?, "it is cut short");
    match cursor.u32()? {
        0 => return Err(damaged("its version is 0")),
        VERSION => {}
        version => return Err(GraphError::TooNew(format!("version {version} of the format"))),
    }
    let mut sections = Vec::new();
    loop {
        let section = Section::read(&mut cursor)?;
        let tag = section.0.tag;
        sections.push(section);
        if tag == END {
            break;
        }
    }
    let intact = sections.par_iter().all(|(_, covered, checksum)| crc32fast::hash(covered) == *checksum);
    require(intact, "a checksum does not match")?;
    require(cursor.rest().is_empty(), "it goes on after its last section")?;
    let mut markers = sections.iter().filter(|(section, ..)| [NORMALS, END].contains(&section.tag));
    require(markers.all(|(section, ..)| section.length == 0), "a section that must be empty is not")?;
    sections.pop();
    let needed = sections
        .into_iter()
        .map(|(section, ..)| section)
        .filter(|section| !section.tag[0].is_ascii_lowercase());
    needed
        .map(|section| match KNOWN.contains(&&section.tag) {
            true => Ok(section),
            false => Err(GraphError::TooNew(format!("a section {}", section.tag.escape_ascii()))),
        })
        .collect()
}

/// The sections of one graph that are yet to be read.
pub(super) struct Sections<'a>(&'a [Section<'a>]);

impl<'a> Sections<'a> {
    pub fn new(sections: &'a [Section<'a>]) -> Self {
        Self(sections)
    }

    /// The next `count` sections, which must all have this tag.
    pub fn take(&mut self, tag: Tag, count: usize) -> Result<&'a [Section<'a>], GraphError> {
        let taken = self.0.split_off(..count).filter(|taken| taken.iter().all(|section| section.tag == tag));
        taken.ok_or_else(|| damaged(format!("a section {} is missing", tag.escape_ascii())))
    }

    pub fn finish(self) -> Result<(), GraphError> {
        require(self.0.is_empty(), "it has a section too many")
    }
}
