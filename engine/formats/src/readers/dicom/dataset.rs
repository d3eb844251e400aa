//! The attributes of a DICOM file, as far as a segmentation needs them.

use super::tags::Tag;
use crate::{
    binary::uint,
    error::{Result, invalid},
    readers::text::decode,
};

/// The values of a data set or of a sequence's item. Binary numbers are little-endian.
#[derive(Default)]
pub(super) struct Item(Vec<(Tag, Vec<u8>)>);

impl Item {
    /// An empty value counts as none.
    pub fn set(&mut self, tag: Tag, value: Vec<u8>) {
        if !value.is_empty() && self.bytes(tag).is_none() {
            self.0.push((tag, value));
        }
    }

    pub fn bytes(&self, tag: Tag) -> Option<&[u8]> {
        self.0.iter().find(|(own, _)| *own == tag).map(|(_, value)| &value[..])
    }

    /// Text without its padding, or nothing.
    pub fn text(&self, tag: Tag) -> String {
        decode(self.bytes(tag).unwrap_or_default()).trim_matches([' ', '\0']).to_owned()
    }

    pub fn shorts<const N: usize>(&self, tag: Tag) -> Option<[u16; N]> {
        let pairs = self.bytes(tag)?.as_chunks::<2>().0;
        Some(pairs.first_chunk()?.map(|pair| uint(&pair, false) as u16))
    }

    pub fn short(&self, tag: Tag) -> Option<u16> {
        self.shorts(tag).map(|[value]| value)
    }

    /// Numbers in text. `name` is what an error calls them.
    pub fn decimals<const N: usize>(&self, tag: Tag, name: &str) -> Result<Option<[f64; N]>> {
        let text = self.text(tag);
        if text.is_empty() {
            return Ok(None);
        }
        let parse = |word: &str| word.trim().parse().ok().filter(|number: &f64| number.abs() < 1e30);
        let numbers = text.split('\\').map(parse).collect::<Option<Vec<f64>>>();
        match numbers.and_then(|numbers| numbers.try_into().ok()) {
            None => Err(invalid!(
                "the file's {name} is not valid: {:?}",
                text.chars().take(120).collect::<String>()
            )),
            numbers => Ok(numbers),
        }
    }
}

#[derive(Default)]
pub(super) struct Dataset {
    pub top: Item,
    pub segments: Vec<Item>,
    /// The attributes of the functional groups that hold for all frames.
    pub shared: Item,
    /// Those that hold for each one.
    pub frames: Vec<Item>,
}

impl Dataset {
    /// The item that gives an attribute for a frame.
    pub fn holder(&self, frame: usize, tag: Tag) -> &Item {
        let mut groups = self.frames.get(frame).into_iter().chain([&self.shared]);
        groups.find(|item| item.bytes(tag).is_some()).unwrap_or(&self.top)
    }

    pub fn decimals<const N: usize>(&self, frame: usize, tag: Tag, name: &str) -> Result<Option<[f64; N]>> {
        self.holder(frame, tag).decimals(tag, name)
    }
}
