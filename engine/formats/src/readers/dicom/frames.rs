//! Decodes the frames in a DICOM file's pixel data.

use std::{
    fs::File,
    io::{Read, Seek, SeekFrom},
    ops::Range,
};

use super::{container::PixelData, dataset::Item, tags};
use crate::{
    array::{DEFLATE_RATIO, chunk_bytes},
    binary::Fields,
    codecs::{Codec, drain, zeroed},
    error::{Result, bail, check_length, damaged, ensure, invalid},
};

/// Two bytes stand for a run of up to 128.
const RUN_RATIO: u64 = 64;

#[derive(Clone, Copy)]
enum Compression {
    None,
    Runs,
    Deflate,
}

enum Layout {
    /// Frames follow each other at a distance that need not be whole bytes.
    Native { start: u64, stride_bits: u64, swapped: bool },
    /// The start and length of each frame.
    Fragments(Vec<(u64, u64)>, Compression),
}

pub(super) struct Frames {
    file: File,
    layout: Layout,
    pub columns: usize,
    pub rows: usize,
    /// For each pixel: 1, 8 or 16.
    pub bits: usize,
}

/// A frame's pixels. They are packed from the bottom of each byte, and words are little-endian.
pub(super) struct Frame {
    bytes: Vec<u8>,
    first_bit: usize,
    bits: usize,
}

impl Frame {
    /// Calls `mark` with the place within `pixels` and the value of each pixel that is not zero.
    pub fn each_set(&self, pixels: Range<usize>, mut mark: impl FnMut(usize, u16)) {
        let (first, end) =
            (self.first_bit + pixels.start * self.bits, self.first_bit + pixels.end * self.bits);
        let bytes = &self.bytes[first / 8..end.div_ceil(8)];
        if bytes.iter().fold(0, |all, byte| all | byte) == 0 {
            return;
        }
        for index in 0..pixels.len() {
            let value = match self.bits {
                1 => u16::from(bytes[(first % 8 + index) / 8] >> ((first + index) % 8) & 1),
                8 => bytes[index].into(),
                _ => u16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]),
            };
            if value != 0 {
                mark(index, value);
            }
        }
    }
}

impl Frames {
    /// Refuses `count` frames that the pixel data cannot hold.
    pub fn new(file: File, pixels: PixelData, top: &Item, count: usize) -> Result<Self> {
        let required =
            |tag, name: &str| top.short(tag).map(usize::from).ok_or_else(|| invalid!("it has no {name}"));
        let (columns, rows) = (required(tags::COLUMNS, "Columns")?, required(tags::ROWS, "Rows")?);
        let bits = required(tags::BITS_ALLOCATED, "BitsAllocated")?;
        ensure!(
            [1, 8, 16].contains(&bits)
                && top.short(tags::SAMPLES_PER_PIXEL).is_none_or(|samples| samples == 1),
            "the header is damaged: a segmentation's pixel is one sample of 1, 8 or 16 bits"
        );
        chunk_bytes(&[columns as u64, rows as u64], 2)?;
        let frame_bits = columns as u64 * rows as u64 * bits as u64;
        let misfit = || {
            invalid!(
                "the file is truncated or its header is wrong: its pixels are not {count} frames of {columns} x {rows}"
            )
        };
        let layout = match pixels {
            PixelData::Native { start, length, swapped } => {
                // The standard pads only the whole to an even length, but some writers pad each frame to a byte.
                let fits = |stride: &u64| {
                    let needed = (stride * count as u64).div_ceil(8);
                    length == needed.next_multiple_of(2) || length == needed && !swapped
                };
                let stride_bits = [frame_bits, frame_bits.next_multiple_of(8)].into_iter().find(fits);
                // Others leave a little more at the end.
                let with_slack =
                    (length % 2 == 0 && length * 8 / frame_bits == count as u64).then_some(frame_bits);
                Layout::Native { start, stride_bits: stride_bits.or(with_slack).ok_or_else(misfit)?, swapped }
            }
            PixelData::Fragments(fragments) => {
                let (compression, ratio) = compression(&top.text(tags::TRANSFER_SYNTAX))?;
                if fragments.len() != count
                    || fragments.iter().any(|(_, length)| length * ratio * 8 < frame_bits)
                {
                    return Err(misfit());
                }
                Layout::Fragments(fragments, compression)
            }
        };
        Ok(Self { file, layout, columns, rows, bits })
    }

    pub fn read(&self, number: usize) -> Result<Frame> {
        let (pixels, bits) = (self.columns * self.rows, self.bits);
        let frame_bytes = (pixels * bits).div_ceil(8);
        match self.layout {
            Layout::Native { start, stride_bits, swapped } => {
                let (first, unit) = (number as u64 * stride_bits, if swapped { 16 } else { 8 });
                let first_bit = first % unit;
                let length = (first_bit + (pixels * bits) as u64).next_multiple_of(unit) / 8;
                let mut bytes = self.range(start + (first - first_bit) / 8, length)?;
                if swapped {
                    bytes.chunks_exact_mut(2).for_each(<[u8]>::reverse);
                }
                Ok(Frame { bytes, first_bit: first_bit as usize, bits })
            }
            Layout::Fragments(ref fragments, compression) => {
                let stored = self.range(fragments[number].0, fragments[number].1)?;
                let bytes = match compression {
                    Compression::None => stored,
                    Compression::Deflate => {
                        drain(flate2::bufread::DeflateDecoder::new(&stored[..]), frame_bytes)?
                    }
                    Compression::Runs => decode_runs(&stored, pixels, bits.div_ceil(8))?,
                };
                // Writers differ in whether they pack single bits before they look for runs.
                if matches!(compression, Compression::Runs) && bits == 1 && bytes.len() == pixels {
                    return Ok(Frame { bytes, first_bit: 0, bits: 8 });
                }
                if bytes.len() != frame_bytes.next_multiple_of(2) {
                    check_length(&bytes, frame_bytes)?;
                }
                Ok(Frame { bytes, first_bit: 0, bits })
            }
        }
    }

    fn range(&self, start: u64, length: u64) -> Result<Vec<u8>> {
        let (mut file, mut bytes) = (&self.file, zeroed(length as usize)?);
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}

/// What a transfer syntax does to each frame, and by how much at most that shrinks it.
fn compression(syntax: &str) -> Result<(Compression, u64)> {
    let name = match syntax.strip_prefix("1.2.840.10008.1.2.").unwrap_or_default() {
        "1.98" => return Ok((Compression::None, 1)),
        "5" => return Ok((Compression::Runs, RUN_RATIO)),
        "8.1" => return Ok((Compression::Deflate, DEFLATE_RATIO)),
        "4.50" | "4.51" | "4.57" | "4.70" => "JPEG",
        "4.80" | "4.81" => "JPEG-LS",
        "4.90" | "4.91" | "4.92" | "4.93" | "4.201" | "4.202" | "4.203" => "JPEG 2000",
        "4.110" | "4.111" | "4.112" => "JPEG XL",
        _ => &format!("the transfer syntax {syntax:?}"),
    };
    bail!(
        "DICOM frames in {name} are not read: decompress the file, with gdcmconv --raw or pydicom's decompress()"
    )
}

/// DICOM's RLE holds each byte of the pixels as a plane in PackBits, the most significant first.
fn decode_runs(stored: &[u8], pixels: usize, width: usize) -> Result<Vec<u8>> {
    let mut header = Fields::little(stored);
    ensure!(header.uint(4)? == width as u64, "the RLE data is damaged: it has the wrong number of planes");
    let (first, second) = (header.uint(4)? as usize, header.uint(4)? as usize);
    let plane = |range: Range<usize>| match stored.get(range.clone()).filter(|_| range.start >= 64) {
        Some(runs) => Codec::PackBits.decode(runs.to_vec(), pixels),
        None => bail!("the RLE data is damaged: a plane lies outside it"),
    };
    if width == 1 {
        return plane(first..stored.len());
    }
    let (high, low) = (plane(first..second)?, plane(second..stored.len())?);
    Ok(low.into_iter().zip(high).flat_map(<[u8; 2]>::from).collect())
}
