//! A chunk of an image layer, which is one picture of any width with the voxels in order.

use zune_jpeg::{
    JpegDecoder,
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
};

use crate::error::{Result, ensure, invalid};

/// Returns `length` bytes, one channel after another.
pub(super) fn decode(bytes: &[u8], length: usize, channels: usize) -> Result<Vec<u8>> {
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(1 << 16)
        .set_max_height(1 << 16)
        .jpeg_set_out_colorspace(if channels == 1 { ColorSpace::Luma } else { ColorSpace::RGB });
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    let damaged = |error| invalid!("the JPEG data is damaged or truncated: {error}");
    decoder.decode_headers().map_err(damaged)?;
    ensure!(decoder.output_buffer_size() == Some(length), "the JPEG picture does not have the chunk's size");
    let pixels = decoder.decode().map_err(damaged)?;
    Ok((0..channels).flat_map(|channel| pixels[channel..].iter().step_by(channels).copied()).collect())
}
