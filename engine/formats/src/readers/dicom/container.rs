//! DICOM's encoding of attributes (PS3.5 and PS3.10), read up to the pixels.
//!
//! The `dicom-parser` crate allocates whatever length an element claims, up to 4 GiB, and brings a date library and
//! a dictionary with it. A segmentation needs some thirty attributes, so they are read here, within bounds.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek},
    path::Path,
};

use super::{
    dataset::{Dataset, Item},
    tags::{self, Tag},
};
use crate::{
    binary::uint,
    error::{Result, bail, cannot_write_temporary, damaged, ensure, truncated},
    readers::open_file,
};

/// The most items in a sequence, and so the most frames.
pub(super) const MAX_ITEMS: usize = 1 << 20;
const MAX_DEPTH: usize = 32;
/// The longest value that is kept is a palette of 65,536 words.
const MAX_VALUE_BYTES: u64 = 1 << 17;
const MAX_KEPT_BYTES: u64 = 256 << 20;

const IMPLICIT: &str = "1.2.840.10008.1.2";
const DEFLATED: &str = "1.2.840.10008.1.2.1.99";
const BIG_ENDIAN: &str = "1.2.840.10008.1.2.2";

#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Implicit,
    Explicit,
    BigEndian,
}

struct Element {
    tag: Tag,
    /// The value representation, or zeros where the syntax has none.
    kind: [u8; 2],
    /// `None` where a delimiter ends the value.
    length: Option<u64>,
}

/// Where the pixels lie.
pub(super) enum PixelData {
    /// All frames in a row. With `swapped`, the two bytes of each word have changed places.
    Native { start: u64, length: u64, swapped: bool },
    /// The start and length of each piece of compressed frames.
    Fragments(Vec<(u64, u64)>),
}

pub(super) struct Container {
    pub dataset: Dataset,
    pub pixels: Option<PixelData>,
    /// What `pixels` refers to. For a deflated file, it is a temporary copy, since frames are read in any order.
    pub file: File,
}

pub(super) fn read(path: &Path) -> Result<Container> {
    let (mut parser, mut dataset) = (Parser::new(open_file(path)?)?, Dataset::default());
    if super::has_signature(parser.file.fill_buf()?) {
        parser.skip(132)?;
    }
    while parser.peek()?.starts_with(&[2, 0]) {
        let element = parser.element(Syntax::Explicit)?;
        parser.value(&element, Syntax::Explicit, &mut dataset.top, 0)?;
    }
    let name = dataset.top.text(tags::TRANSFER_SYNTAX);
    if name == DEFLATED {
        parser = Parser::new(inflate(parser.file)?)?;
    }
    let first = parser.peek()?;
    ensure!(!name.is_empty() || first.starts_with(&[8, 0]), "it does not start like a DICOM file");
    let syntax = match name.as_str() {
        IMPLICIT => Syntax::Implicit,
        BIG_ENDIAN => Syntax::BigEndian,
        "" if !first[4..].iter().all(u8::is_ascii_uppercase) => Syntax::Implicit,
        _ => Syntax::Explicit,
    };
    let pixels = parser.dataset(syntax, &mut dataset)?;
    Ok(Container { dataset, pixels, file: parser.file.into_inner() })
}

fn inflate(file: BufReader<File>) -> Result<BufReader<File>> {
    let mut copy = tempfile::tempfile().map_err(cannot_write_temporary)?;
    io::copy(&mut flate2::bufread::DeflateDecoder::new(file), &mut copy).map_err(|error| {
        if error.raw_os_error().is_some() { cannot_write_temporary(error) } else { damaged(error) }
    })?;
    copy.rewind()?;
    Ok(BufReader::new(copy))
}

struct Parser {
    file: BufReader<File>,
    position: u64,
    length: u64,
    kept_bytes: u64,
}

impl Parser {
    fn new(file: BufReader<File>) -> Result<Self> {
        Ok(Self { length: file.get_ref().metadata()?.len(), file, position: 0, kept_bytes: 0 })
    }

    fn dataset(&mut self, syntax: Syntax, dataset: &mut Dataset) -> Result<Option<PixelData>> {
        while self.position < self.length {
            let element = self.element(syntax)?;
            let list = match element.tag {
                tags::PIXEL_DATA => return self.pixels(&element, syntax).map(Some),
                tags::SEGMENTS => &mut dataset.segments,
                tags::PER_FRAME_GROUPS => &mut dataset.frames,
                tags::SHARED_GROUPS => {
                    self.merge_items(&element, syntax, &mut dataset.shared, 0)?;
                    continue;
                }
                _ => {
                    self.value(&element, syntax, &mut dataset.top, 0)?;
                    continue;
                }
            };
            self.each_item(&element, syntax, |parser, length, syntax| {
                ensure!(list.len() < MAX_ITEMS, "it has more frames or segments than the limit of 2^20");
                let mut item = Item::default();
                parser.item(length, syntax, &mut item, 1)?;
                list.push(item);
                Ok(())
            })?;
        }
        Ok(None)
    }

    fn pixels(&mut self, element: &Element, syntax: Syntax) -> Result<PixelData> {
        if let Some(length) = element.length {
            let (start, swapped) = (self.position, syntax == Syntax::BigEndian && &element.kind == b"OW");
            return self.skip(length).map(|()| PixelData::Native { start, length, swapped });
        }
        let mut fragments = Vec::new();
        self.each_item(element, syntax, |parser, length, _| {
            ensure!(fragments.len() <= MAX_ITEMS, "it has more frames than the limit of 2^20");
            let Some(length) = length else { bail!("the data is damaged: a compressed frame has no length") };
            fragments.push((parser.position, length));
            parser.skip(length)
        })?;
        // The first item is a table of offsets.
        Ok(PixelData::Fragments(fragments.into_iter().skip(1).collect()))
    }

    /// Keeps an element's value in `item` if it is needed, and passes over it otherwise.
    fn value(&mut self, element: &Element, syntax: Syntax, item: &mut Item, depth: usize) -> Result<()> {
        match element.length {
            _ if tags::GROUPS.contains(&element.tag) => self.merge_items(element, syntax, item, depth),
            None => self.each_item(element, syntax, |parser, length, syntax| match length {
                Some(length) => parser.skip(length),
                None => parser.item(None, syntax, &mut Item::default(), depth + 1),
            }),
            Some(length) if tags::KEPT.contains(&element.tag) => {
                self.kept_bytes += length;
                ensure!(
                    length <= MAX_VALUE_BYTES && self.kept_bytes <= MAX_KEPT_BYTES,
                    "its attributes are too long: the limit is 128 KiB for one and 256 MiB for all"
                );
                let mut value = vec![0; length as usize];
                self.fill(&mut value)?;
                if syntax == Syntax::BigEndian && matches!(&element.kind, b"US" | b"OW") {
                    value.chunks_exact_mut(2).for_each(<[u8]>::reverse);
                }
                item.set(element.tag, value);
                Ok(())
            }
            Some(length) => self.skip(length),
        }
    }

    /// Reads the attributes of a sequence's items into one.
    fn merge_items(
        &mut self,
        sequence: &Element,
        syntax: Syntax,
        item: &mut Item,
        depth: usize,
    ) -> Result<()> {
        self.each_item(sequence, syntax, |parser, length, syntax| {
            parser.item(length, syntax, item, depth + 1)
        })
    }

    fn item(&mut self, length: Option<u64>, syntax: Syntax, item: &mut Item, depth: usize) -> Result<()> {
        ensure!(depth <= MAX_DEPTH, "its sequences nest deeper than the limit of {MAX_DEPTH}");
        let end = length.map(|length| self.position + length);
        while let Some(element) = self.next_before(end, tags::ITEM_END, syntax)? {
            self.value(&element, syntax, item, depth)?;
        }
        Ok(())
    }

    /// Calls `read` at the start of each item's content, with its length and its syntax.
    fn each_item(
        &mut self,
        sequence: &Element,
        syntax: Syntax,
        mut read: impl FnMut(&mut Self, Option<u64>, Syntax) -> Result<()>,
    ) -> Result<()> {
        // A sequence that passed through a program which did not know it has kept the implicit syntax.
        let syntax = if &sequence.kind == b"UN" { Syntax::Implicit } else { syntax };
        let end = sequence.length.map(|length| self.position + length);
        while let Some(element) = self.next_before(end, tags::SEQUENCE_END, syntax)? {
            ensure!(element.tag == tags::ITEM, "the DICOM data is damaged: a sequence holds what is no item");
            read(self, element.length, syntax)?;
        }
        Ok(())
    }

    /// The next element of what stops at `end`, or else at `delimiter`.
    fn next_before(&mut self, end: Option<u64>, delimiter: Tag, syntax: Syntax) -> Result<Option<Element>> {
        if let Some(end) = end.filter(|&end| self.position >= end) {
            ensure!(
                self.position == end,
                "the DICOM data is damaged: an element is longer than what holds it"
            );
            return Ok(None);
        }
        Ok(Some(self.element(syntax)?).filter(|element| end.is_some() || element.tag != delimiter))
    }

    fn element(&mut self, syntax: Syntax) -> Result<Element> {
        let number = |bytes: &[u8]| uint(bytes, syntax == Syntax::BigEndian);
        let mut head = [0; 8];
        self.fill(&mut head)?;
        let tag = (number(&head[..2]) << 16 | number(&head[2..4])) as Tag;
        let has_kind = syntax != Syntax::Implicit && tag >> 16 != tags::ITEM >> 16;
        let kind = if has_kind { [head[4], head[5]] } else { [0; 2] };
        let length = match &kind {
            _ if !has_kind => number(&head[4..]),
            [b'O', _] | b"SQ" | b"SV" | b"UC" | b"UN" | b"UR" | b"UT" | b"UV" => {
                self.fill(&mut head[4..])?;
                number(&head[4..])
            }
            [b'A'..=b'Z', b'A'..=b'Z'] => number(&head[6..]),
            _ => {
                bail!("the DICOM data is damaged: ({:04X},{:04X}) has no valid type", tag >> 16, tag & 0xffff)
            }
        };
        Ok(Element { tag, kind, length: Some(length).filter(|&length| length != u64::from(u32::MAX)) })
    }

    /// The next element's tag, and its type if it has one.
    fn peek(&mut self) -> Result<[u8; 6]> {
        let mut head = [0; 6];
        self.file.read_exact(&mut head).map_err(damaged)?;
        self.file.seek_relative(-6)?;
        Ok(head)
    }

    fn fill(&mut self, target: &mut [u8]) -> Result<()> {
        self.position += target.len() as u64;
        self.file.read_exact(target).map_err(damaged)
    }

    fn skip(&mut self, count: u64) -> Result<()> {
        self.position += count;
        if self.position > self.length {
            return Err(truncated());
        }
        Ok(self.file.seek_relative(count as i64)?)
    }
}
