//! The samples of a VTK data array: text, base64 or raw, whole or in compressed blocks.

use std::{
    io::{self, BufRead, Cursor, Read},
    path::Path,
};

use mixgraph_volume::SampleType;
use rayon::prelude::*;

use crate::{
    array::{Bytes, MAX_CHUNK_BYTES},
    binary::uint,
    codecs::Codec,
    error::{Result, bail, damaged, ensure, invalid, truncated},
    readers::{
        files::open_at,
        text::TextSamples,
        xml::{Tag, next_tag},
    },
};

/// Blocks are decoded in parallel, about this many bytes at a time.
const BATCH_BYTES: u64 = 1 << 20;

/// How all arrays of a file are wrapped.
pub(super) struct Framing {
    pub big_endian: bool,
    /// The bytes in each number of an array's header.
    word: usize,
    codec: Codec,
    appended: Option<(u64, bool)>,
}

impl Framing {
    pub fn new(root: &Tag, appended: Option<(u64, bool)>) -> Result<Self> {
        let codec = match root.get("compressor").unwrap_or_default() {
            "" => Codec::None,
            "vtkZLibDataCompressor" => Codec::Deflate,
            "vtkLZ4DataCompressor" => Codec::Lz4,
            "vtkLZMADataCompressor" => Codec::Lzma,
            other => bail!("the compressor {other:?} is not supported"),
        };
        let word = if root.get("header_type") == Some("UInt64") { 8 } else { 4 };
        Ok(Self { big_endian: root.get("byte_order") == Some("BigEndian"), word, codec, appended })
    }

    /// The samples of the `array` element, whose text starts at `position`.
    pub fn open(&self, path: &Path, array: &Tag, position: u64, sample_type: SampleType) -> Result<Bytes> {
        let file_bytes = path.metadata()?.len();
        let mut input: Box<dyn Read + Send> = match array.get("format").unwrap_or_default() {
            "appended" => {
                let (start, is_base64) = self.appended.ok_or_else(truncated)?;
                let offset = array
                    .number::<u64>("offset")?
                    .ok_or_else(|| invalid!("an appended array has no offset"))?;
                let file = open_at(path, start.saturating_add(offset))?;
                if !is_base64 && self.codec == Codec::None {
                    let mut bytes = Bytes::File(file);
                    bytes.skip(self.word as u64)?;
                    return Ok(bytes);
                }
                if is_base64 { Box::new(Base64::new(file)) } else { Box::new(file) }
            }
            "binary" => Box::new(Base64::new(inline_text(path, position)?)),
            "ascii" => {
                let samples = TextSamples::new(inline_text(path, position)?, Some(sample_type));
                return Ok(Bytes::decoded(samples, file_bytes.saturating_mul(4)));
            }
            other => bail!("the array format {other:?} is not valid"),
        };
        let mut number = || {
            let mut bytes = [0; 8];
            input
                .read_exact(&mut bytes[..self.word])
                .map(|()| uint(&bytes[..self.word], self.big_endian))
                .map_err(damaged)
        };
        if self.codec == Codec::None {
            number()?;
            return Ok(Bytes::decoded(input, file_bytes));
        }
        let (count, block_bytes, _last_bytes) = (number()?, number()?, number()?);
        ensure!(
            count <= file_bytes / 4 && (1..=MAX_CHUNK_BYTES as u64).contains(&block_bytes),
            "an array's header is damaged"
        );
        let lengths = (0..count).map(|_| number()).collect::<Result<Vec<u64>>>()?;
        if lengths.iter().fold(0u64, |sum, &length| sum.saturating_add(length)) > file_bytes {
            return Err(truncated());
        }
        let blocks = Blocks {
            input,
            codec: self.codec,
            block_bytes,
            lengths: lengths.into_iter(),
            batch: Cursor::default(),
        };
        Ok(Bytes::Decoded(Box::new(blocks), count.saturating_mul(block_bytes)))
    }
}

/// The file at an element's text, past any `InformationKey` elements before it.
fn inline_text(path: &Path, position: u64) -> Result<io::BufReader<std::fs::File>> {
    let mut file = open_at(path, position)?;
    loop {
        match file.fill_buf()?.first().copied() {
            Some(byte) if byte.is_ascii_whitespace() => file.consume(1),
            Some(b'<') if next_tag(&mut file)?.is_some_and(|tag| tag.name == "InformationKey") => {
                let mut piece = Vec::new();
                while !piece.ends_with(b"</InformationKey>") {
                    piece.clear();
                    ensure!(file.read_until(b'>', &mut piece)? > 0, "the file is truncated");
                }
            }
            Some(_) => return Ok(file),
            None => return Err(truncated()),
        }
    }
}

struct Blocks {
    input: Box<dyn Read + Send>,
    codec: Codec,
    block_bytes: u64,
    lengths: std::vec::IntoIter<u64>,
    batch: Cursor<Vec<u8>>,
}

impl Read for Blocks {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.batch.fill_buf()?.is_empty() {
            let mut packed = Vec::new();
            for length in self.lengths.by_ref().take(BATCH_BYTES.div_ceil(self.block_bytes) as usize) {
                packed.push(vec![0; length as usize]);
                self.input.read_exact(packed.last_mut().map_or(&mut [], Vec::as_mut_slice))?;
            }
            let (codec, limit) = (self.codec, self.block_bytes as usize);
            let blocks: Result<Vec<Vec<u8>>> =
                packed.into_par_iter().map(|block| codec.decode(block, limit)).collect();
            self.batch = Cursor::new(blocks.map_err(io::Error::other)?.concat());
        }
        self.batch.read(target)
    }
}

/// Decodes base64 up to a `<`. Unlike the usual decoders it goes on after padding, which VTK puts mid-stream.
struct Base64<R> {
    input: R,
    bits: u32,
    bit_count: u32,
}

impl<R: BufRead> Base64<R> {
    fn new(input: R) -> Self {
        Self { input, bits: 0, bit_count: 0 }
    }
}

impl<R: BufRead> Read for Base64<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let mut written = 0;
        loop {
            let mut used = 0;
            for &letter in self.input.fill_buf()? {
                let value = match letter {
                    _ if written == target.len() || letter == b'<' => break,
                    b'A'..=b'Z' => Some(letter - b'A'),
                    b'a'..=b'z' => Some(letter - b'a' + 26),
                    b'0'..=b'9' => Some(letter - b'0' + 52),
                    b'+' => Some(62),
                    b'/' => Some(63),
                    b'=' => {
                        self.bit_count = 0;
                        None
                    }
                    _ if letter.is_ascii_whitespace() => None,
                    _ => return Err(io::Error::other("it is not valid base64")),
                };
                used += 1;
                if let Some(value) = value {
                    (self.bits, self.bit_count) = (self.bits << 6 | u32::from(value), self.bit_count + 6);
                }
                if self.bit_count >= 8 {
                    self.bit_count -= 8;
                    target[written] = (self.bits >> self.bit_count) as u8;
                    written += 1;
                }
            }
            if used == 0 {
                return Ok(written);
            }
            self.input.consume(used);
        }
    }
}
