//! One PNG slice: grey values, palette indices, or R·65536 + G·256 + B.

use std::{
    io::{BufRead, Seek},
    path::Path,
};

use mixgraph_volume::{ReadError, SampleType};
use png::{BitDepth, ColorType, DecodingError, Reader};

use super::open_file;
use crate::{
    array::{Array, Axis, Chunk, ChunkStore, DEFLATE_RATIO, Encoding, MAX_CHUNK_BYTES, Role},
    codecs::{pack_rgb, unpack_bits, zeroed},
    error::{Result, bail, damaged, ensure, invalid},
};

pub(crate) const MAGIC: &[u8] = b"\x89PNG";

pub(crate) fn open(path: &Path) -> Result<Array> {
    let reader = start(open_file(path)?)?;
    let info = reader.info();
    let shape = vec![u64::from(info.width), u64::from(info.height)];
    let encoding = match (info.color_type, info.bit_depth) {
        (ColorType::Rgb | ColorType::Rgba, BitDepth::Sixteen) => {
            bail!("16 bit colour is not read from PNG: save labels as grey, and an image as TIFF")
        }
        (ColorType::Rgb | ColorType::Rgba, _) => Encoding::new(SampleType::U32, false),
        (_, BitDepth::Sixteen) => Encoding::new(SampleType::U16, true),
        _ => Encoding::new(SampleType::U8, false),
    };
    ensure!(!info.is_animated(), "animated PNG is not supported: save the frames as a folder of slices");
    let at_most = path.metadata()?.len().saturating_mul(DEFLATE_RATIO);
    let fits = reader.output_buffer_size().is_some_and(|bytes| bytes as u64 <= at_most);
    ensure!(
        fits,
        "the file is truncated or its header is wrong: it cannot hold {} x {} pixels",
        shape[0],
        shape[1]
    );

    let axes = vec![Axis::new(shape[0], Role::Space(0)), Axis::new(shape[1], Role::Space(1))];
    let path = path.to_owned();
    let store = ChunkStore::new(shape.clone(), vec![0; encoding.bytes()], move |_| {
        let mut reader = start(open_file(&path)?)?;
        let pixels = pixels(&mut reader, MAX_CHUNK_BYTES)?;
        let (info, width) = (reader.info(), encoding.bytes());
        let bytes = match (info.color_type, info.bit_depth as usize) {
            (ColorType::Rgb | ColorType::Rgba, _) => pack_rgb(&pixels, info.color_type.samples()),
            (ColorType::GrayscaleAlpha, _) => {
                pixels.chunks_exact(2 * width).flat_map(|pixel| &pixel[..width]).copied().collect()
            }
            (_, bits @ ..8) => unpack_bits(&pixels, bits, info.width as usize, 1, false)?,
            _ => pixels,
        };
        Ok(Some(Chunk { bytes, shape: shape.clone() }))
    })?;
    let is_packed_rgb = encoding.stored == SampleType::U32;
    Ok(Array { can_hold_spacing: false, is_packed_rgb, ..Array::new(axes, encoding, store) }
        .listed_slowest_first())
}

pub(super) fn start<R: BufRead + Seek>(input: R) -> Result<Reader<R>> {
    let mut decoder = png::Decoder::new(input);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    decoder.read_info().map_err(failed)
}

/// The rows as they are stored, with 16 bit samples big-endian.
pub(super) fn pixels<R: BufRead + Seek>(reader: &mut Reader<R>, limit: usize) -> Result<Vec<u8>> {
    let length = reader.output_buffer_size().filter(|&length| length <= limit);
    let mut pixels = zeroed(length.ok_or_else(|| invalid!("the PNG picture is too large"))?)?;
    reader.next_frame(&mut pixels).map_err(failed)?;
    Ok(pixels)
}

fn failed(error: DecodingError) -> ReadError {
    match error {
        DecodingError::IoError(error) => damaged(error),
        error => invalid!("the PNG data is damaged or truncated: {error}"),
    }
}
