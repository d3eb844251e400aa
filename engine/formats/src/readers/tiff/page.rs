//! One page of a TIFF file: its strips or tiles, and their compressions.

use std::io::Cursor;

use mixgraph_volume::SampleType;

use super::directory::{Directory, TiffFile, tag};
use crate::{
    array::{Array, Axis, Bytes, Chunk, ChunkStore, Encoding, Role, byte_count, chunk_bytes, lengths, walk},
    codecs::{self, Codec},
    error::{Result, bail, check_length, ensure, truncated, unread_type},
    readers::{
        files::{Ranges, open_at},
        png,
    },
};

/// What pages must share to be slices of one volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PageFormat {
    /// Width, height and depth.
    pub size: [u64; 3],
    pub samples: u64,
    /// Whether each sample has strips of its own.
    pub planar: bool,
    bits: u64,
    sample_format: u64,
    /// Whether the file calls its samples red, green and blue.
    pub is_colour: bool,
    /// Whether a pixel is 8 bit red, green and blue, with or without alpha.
    pub is_rgb: bool,
}

impl PageFormat {
    pub fn read(file: &mut TiffFile, directory: &Directory) -> Result<Self> {
        let mut length = |tag, default| file.length(directory, tag, default);
        let size = [length(tag::WIDTH, None)?, length(tag::HEIGHT, None)?, length(tag::DEPTH, Some(1))?];
        let (samples, bits) = (length(tag::SAMPLES, Some(1))?, length(tag::BITS, Some(1))?);
        let sample_format = file.number(directory, tag::SAMPLE_FORMAT, 1)?;
        let is_colour = file.number(directory, tag::PHOTOMETRIC, 1)? == 2 && (3..=4).contains(&samples);
        let is_rgb = is_colour && (bits, sample_format) == (8, 1);
        let planar = samples > 1 && file.number(directory, tag::PLANAR, 1)? == 2;
        Ok(Self { size, samples, planar, bits, sample_format, is_colour, is_rgb })
    }

    pub fn encoding(self, big_endian: bool) -> Result<Encoding> {
        let encoding = match (self.sample_format, self.bits) {
            (1 | 4, bits @ (..=32 | 64)) => {
                Encoding::of_kind('u', bits.div_ceil(8).next_power_of_two(), big_endian)
            }
            (2, bits @ (8 | 16 | 32 | 64)) => Encoding::of_kind('i', bits / 8, big_endian),
            (3, bits @ (16 | 32 | 64)) => Encoding::of_kind('f', bits / 8, big_endian),
            _ => None,
        };
        let Self { bits, sample_format, .. } = self;
        encoding.ok_or_else(|| {
            unread_type(format_args!("the TIFF sample format {sample_format} with {bits} bits"))
        })
    }

    /// The axes of a page as it is stored.
    pub fn axes(self) -> Vec<Axis> {
        let spatial = (0..if self.size[2] > 1 { 3 } else { 2 })
            .map(|which| Axis::new(self.size[which], Role::Space(which)));
        let mut axes: Vec<Axis> = spatial.collect();
        if self.samples > 1 {
            axes.insert(if self.planar { axes.len() } else { 0 }, Axis::new(self.samples, Role::Channel));
        }
        axes
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Compression {
    Bytes(Codec),
    Png,
    Group3,
    Group4,
}

pub(super) struct Page {
    pub format: PageFormat,
    encoding: Encoding,
    compression: Compression,
    predictor: u64,
    reversed_bits: bool,
    is_tiled: bool,
    /// The width, height and depth of a strip or tile.
    tile: [u64; 3],
    offsets: Vec<u64>,
    lengths: Vec<u64>,
}

impl Page {
    /// Reads a directory, and refuses it if its samples cannot be in the file.
    pub fn read(file: &mut TiffFile, offset: u64) -> Result<Self> {
        let directory = &file.directory(offset)?;
        let format = PageFormat::read(file, directory)?;
        let encoding = format.encoding(file.big_endian)?;
        byte_count(&lengths(&format.axes()), encoding.bytes())?;
        let is_tiled = directory.has(tag::TILE_WIDTH);
        let tile = if is_tiled {
            let mut length = |tag, default| file.length(directory, tag, default);
            [
                length(tag::TILE_WIDTH, None)?,
                length(tag::TILE_HEIGHT, None)?,
                length(tag::TILE_DEPTH, Some(1))?,
            ]
        } else {
            let rows = file.number(directory, tag::ROWS_PER_STRIP, 0)?;
            [format.size[0], if rows == 0 { format.size[1] } else { rows.min(format.size[1]) }, 1]
        };
        let count = (0..3).map(|axis| format.size[axis].div_ceil(tile[axis])).product::<u64>()
            * if format.planar { format.samples } else { 1 };
        let (offsets, lengths) = match directory.has(tag::TILE_OFFSETS) {
            true => (tag::TILE_OFFSETS, tag::TILE_LENGTHS),
            false => (tag::STRIP_OFFSETS, tag::STRIP_LENGTHS),
        };
        let mut page = Self {
            format,
            encoding,
            compression: compression(
                file.number(directory, tag::COMPRESSION, 1)?,
                file.number(directory, tag::T4_OPTIONS, 0)?,
            )?,
            predictor: file.number(directory, tag::PREDICTOR, 1)?,
            reversed_bits: file.number(directory, tag::FILL_ORDER, 1)? == 2,
            is_tiled,
            tile,
            offsets: file.numbers(directory, offsets, count)?,
            lengths: file.numbers(directory, lengths, count)?,
        };
        ensure!((1..=3).contains(&page.predictor), "the TIFF predictor {} is not supported", page.predictor);
        ensure!(
            page.offsets.len() as u64 == count,
            "the file is damaged or its header is wrong: a page lacks strips or tiles"
        );
        byte_count(&[tile[0], tile[1], tile[2], format.samples], encoding.bytes())?;
        if page.compression == Compression::Bytes(Codec::None) {
            // The lengths of plain strips follow from their size, and writers get them wrong.
            let is_absent = |number: usize| page.offsets[number] == 0 && page.lengths.get(number) == Some(&0);
            page.lengths = (0..count)
                .map(|number| if is_absent(number as usize) { 0 } else { page.packed_bytes(number) })
                .collect();
        }
        ensure!(
            page.lengths.len() as u64 == count,
            "a TIFF directory is damaged: it lacks the lengths of its strips or tiles"
        );
        for (number, (&offset, &length)) in page.offsets.iter().zip(&page.lengths).enumerate() {
            if offset.saturating_add(length) > file.ranges.length {
                return Err(truncated());
            }
            let fits = length == 0 || page.packed_bytes(number as u64) <= length.saturating_mul(1 << 16);
            ensure!(
                fits,
                "the file is truncated or its header is wrong: a strip or tile is too short for its size"
            );
        }
        Ok(page)
    }

    fn row_samples(&self) -> u64 {
        self.tile[0] * if self.format.planar { 1 } else { self.format.samples }
    }

    /// The rows in a strip or tile. Only the last strip is cut at the border.
    fn rows(&self, number: u64) -> u64 {
        let (height, rows) = (self.format.size[1], self.tile[1]);
        if self.is_tiled {
            rows * self.tile[2]
        } else {
            rows.min(height - number % height.div_ceil(rows) * rows)
        }
    }

    /// The bytes in a strip or tile once it is decompressed.
    fn packed_bytes(&self, number: u64) -> u64 {
        self.row_samples().saturating_mul(self.format.bits).div_ceil(8) * self.rows(number)
    }

    /// Where the samples start, if they are plain and follow each other.
    pub fn contiguous_start(&self) -> Option<u64> {
        let is_plain =
            self.compression == Compression::Bytes(Codec::None) && !self.is_tiled && !self.reversed_bits;
        let follow =
            self.offsets.windows(2).zip(&self.lengths).all(|(pair, length)| pair[0] + length == pair[1]);
        let is_whole = self.format.bits == 8 * self.encoding.bytes() as u64
            && self.predictor == 1
            && !self.lengths.contains(&0);
        (is_plain && follow && is_whole).then(|| self.offsets[0])
    }

    /// The page's samples. With `pack_rgb`, colours are ids.
    pub fn into_array(self, file: &TiffFile, pack_rgb: bool) -> Result<Array> {
        let (mut axes, mut encoding, format) = (self.format.axes(), self.encoding, self.format);
        let pack_rgb = pack_rgb && format.is_rgb;
        if pack_rgb {
            axes.retain(|axis| axis.role != Role::Channel);
            encoding = Encoding::new(SampleType::U32, false);
        } else if let Some(start) = self.contiguous_start() {
            return Array::streamed(axes, encoding, Bytes::File(open_at(&file.path, start)?));
        }
        let edge = |axis: &Axis| match axis.role {
            Role::Space(which) => self.tile[which],
            _ if format.planar => 1,
            _ => format.samples,
        };
        let chunk_shape: Vec<u64> = axes.iter().map(edge).collect();
        ensure!(
            format.size[2] > 1 || self.tile[2] == 1,
            "a TIFF directory is damaged: its tiles are deeper than its page"
        );
        chunk_bytes(&[self.row_samples(), self.tile[1], self.tile[2]], self.encoding.bytes())?;
        let grid: Vec<u64> =
            axes.iter().zip(&chunk_shape).map(|(axis, edge)| axis.length.div_ceil(*edge)).collect();
        let y_axis = axes.iter().position(|axis| axis.role == Role::Space(1)).unwrap_or(1);

        let (path, full_shape) = (file.path.clone(), chunk_shape.clone());
        let store = ChunkStore::new(chunk_shape, vec![0; encoding.bytes()], move |index| {
            let (number, mut file) = (walk::flat_index(index, &grid), Ranges::open(&path)?);
            if self.lengths[number as usize] == 0 {
                return Ok(None);
            }
            let mut bytes = self.decode(&mut file, number)?;
            if pack_rgb && format.planar {
                let mut plane =
                    |sample: u64| self.decode(&mut file, number + sample * grid.iter().product::<u64>());
                let (green, blue) = (plane(1)?, plane(2)?);
                bytes = bytes
                    .into_iter()
                    .zip(green)
                    .zip(blue)
                    .flat_map(|((red, green), blue)| [blue, green, red, 0])
                    .collect();
            } else if pack_rgb {
                bytes = codecs::pack_rgb(&bytes, format.samples as usize);
            }
            let mut shape = full_shape.clone();
            shape[y_axis] = self.rows(number) / self.tile[2];
            Ok(Some(Chunk { bytes, shape }))
        })?;
        Ok(Array { is_packed_rgb: pack_rgb, ..Array::new(axes, encoding, store) })
    }

    fn decode(&self, file: &mut Ranges, number: u64) -> Result<Vec<u8>> {
        let mut input = file.read(self.offsets[number as usize], self.lengths[number as usize])?;
        if self.reversed_bits {
            input.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        let (length, row_samples) = (self.packed_bytes(number) as usize, self.row_samples() as usize);
        let (width, big_endian) = (self.encoding.bytes(), self.encoding.big_endian);
        let mut bytes = match self.compression {
            Compression::Bytes(codec) => codec.decode(input, length)?,
            Compression::Png => {
                let mut bytes = png::pixels(&mut png::start(Cursor::new(input))?, length)?;
                bytes.chunks_exact_mut(width).filter(|_| !big_endian).for_each(<[u8]>::reverse);
                bytes
            }
            Compression::Group3 | Compression::Group4 => {
                return self.decode_fax(input, self.rows(number) as usize);
            }
        };
        check_length(&bytes, length)?;
        match self.format.bits as usize {
            bits if bits == 8 * width => {}
            24 => {
                bytes = bytes
                    .chunks_exact(3)
                    .flat_map(|s| if big_endian { [0, s[0], s[1], s[2]] } else { [s[0], s[1], s[2], 0] })
                    .collect()
            }
            bits => bytes = codecs::unpack_bits(&bytes, bits, row_samples, width, big_endian)?,
        }
        let distance = row_samples / self.tile[0] as usize;
        for row in bytes.chunks_exact_mut(row_samples * width) {
            match self.predictor {
                2 => codecs::accumulate(row, width, distance, big_endian),
                3 => {
                    // Differences of bytes, in planes from the most significant.
                    codecs::accumulate(row, 1, distance, false);
                    let planes = row.to_vec();
                    codecs::unshuffle(&planes, width, row);
                    row.chunks_exact_mut(width).filter(|_| !big_endian).for_each(<[u8]>::reverse);
                }
                _ => {}
            }
        }
        Ok(bytes)
    }

    fn decode_fax(&self, input: Vec<u8>, rows: usize) -> Result<Vec<u8>> {
        ensure!((self.format.bits, self.format.samples) == (1, 1), "fax compression needs 1 bit pixels");
        let width = self.tile[0] as usize;
        let mut pixels = codecs::zeroed(width * rows)?;
        let mut lines = pixels.chunks_exact_mut(width);
        let mut line = |changes: &[u32]| {
            let pels = fax::decoder::pels(changes, width as u32);
            lines
                .next()
                .into_iter()
                .flatten()
                .zip(pels)
                .for_each(|(pixel, pel)| *pixel = u8::from(pel == fax::Color::Black));
        };
        if self.compression == Compression::Group4 {
            fax::decoder::decode_g4(input.into_iter(), width as u32, Some(rows as u32), &mut line);
        } else {
            // A strip lacks the end-of-line codes that close a fax.
            fax::decoder::decode_g3(input.into_iter().chain([0, 1].repeat(7)), &mut line);
        }
        ensure!(lines.next().is_none(), "the fax data is damaged or truncated");
        Ok(pixels)
    }
}

fn compression(code: u64, t4_options: u64) -> Result<Compression> {
    Ok(match code {
        1 => Compression::Bytes(Codec::None),
        3 if t4_options & 1 == 0 => Compression::Group3,
        4 => Compression::Group4,
        5 => Compression::Bytes(Codec::Lzw),
        8 | 32946 | 50013 => Compression::Bytes(Codec::Deflate),
        32773 => Compression::Bytes(Codec::PackBits),
        34925 => Compression::Bytes(Codec::Lzma),
        34926 | 50000 => Compression::Bytes(Codec::Zstd),
        34933 => Compression::Png,
        6 | 7 | 34892 => {
            bail!("JPEG compression changes values, so it cannot hold labels: this is probably an image")
        }
        _ => {
            let name = match code {
                2 | 3 => " (CCITT)",
                33003..=33005 | 34712 => " (JPEG 2000)",
                34887 => " (LERC)",
                34927 | 50001 => " (WebP)",
                50002 | 52546 => " (JPEG XL)",
                _ => "",
            };
            bail!("the TIFF compression {code}{name} is not supported: save it with deflate, LZW or zstd")
        }
    })
}
