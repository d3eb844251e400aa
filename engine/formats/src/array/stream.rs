//! Arrays whose samples follow each other, plain or in one compressed stream.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek},
};

use super::{Access, Store, byte_count, walk};
use crate::{
    codecs::Gzip,
    error::{Result, damaged, ensure, truncated},
};

/// Deflate cannot expand its input by more than this.
pub(crate) const DEFLATE_RATIO: u64 = 1032;
/// A block of bzip2 takes some 30 bytes at least, and holds 46 MB at most.
const BZIP2_RATIO: u64 = 1 << 21;

/// The bytes of an array's samples, from the first on.
pub(crate) enum Bytes {
    /// A file from its present position on.
    File(BufReader<File>),
    /// A decoder, and the most bytes that it could yield.
    Decoded(Box<dyn Read + Send>, u64),
}

impl Bytes {
    pub fn decoded(decoder: impl Read + Send + 'static, at_most: u64) -> Self {
        Self::Decoded(Box::new(BufReader::with_capacity(1 << 16, decoder)), at_most)
    }

    /// The rest of `file`, which is gzip or zlib data.
    pub fn inflated(mut file: BufReader<File>) -> Result<Self> {
        let at_most = remaining(&mut file)?.saturating_mul(DEFLATE_RATIO);
        let mut file = BufReader::with_capacity(1 << 17, file);
        Ok(if file.fill_buf()?.starts_with(&[0x1f]) {
            Self::decoded(Gzip::new(file), at_most)
        } else {
            Self::decoded(flate2::bufread::ZlibDecoder::new(file), at_most)
        })
    }

    /// The rest of `file`, which is bzip2 data.
    pub fn bunzipped(mut file: BufReader<File>) -> Result<Self> {
        let at_most = remaining(&mut file)?.saturating_mul(BZIP2_RATIO);
        Ok(Self::decoded(bzip2::bufread::MultiBzDecoder::new(file), at_most))
    }

    /// The most bytes that are left; for a file, the exact number.
    pub fn at_most(&mut self) -> Result<u64> {
        match self {
            Self::File(file) => remaining(file),
            Self::Decoded(_, at_most) => Ok(*at_most),
        }
    }

    pub fn skip(&mut self, count: u64) -> Result<()> {
        match self {
            Self::File(file) => {
                if count > remaining(file)? {
                    return Err(truncated());
                }
                Ok(file.seek_relative(count as i64)?)
            }
            Self::Decoded(decoder, _) => {
                let skipped = io::copy(&mut decoder.take(count), &mut io::sink()).map_err(damaged)?;
                if skipped == count { Ok(()) } else { Err(truncated()) }
            }
        }
    }
}

impl Read for Bytes {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.read(target),
            Self::Decoded(decoder, _) => decoder.read(target),
        }
    }
}

fn remaining(file: &mut BufReader<File>) -> Result<u64> {
    Ok(file.get_ref().metadata()?.len().saturating_sub(file.stream_position()?))
}

/// A dense array in [`Bytes`].
pub(crate) struct StreamStore {
    bytes: Bytes,
    shape: Vec<u64>,
    sample_bytes: usize,
    position: u64,
    length: u64,
}

impl StreamStore {
    /// Refuses a shape that `bytes` cannot hold.
    pub fn new(mut bytes: Bytes, shape: Vec<u64>, sample_bytes: usize) -> Result<Self> {
        let (length, at_most) = (byte_count(&shape, sample_bytes)?, bytes.at_most()?);
        ensure!(
            length <= at_most,
            "the file is truncated or its header is wrong: the sizes {shape:?} need {length} bytes, but it can \
             hold only {at_most}"
        );
        Ok(Self { bytes, shape, sample_bytes, position: 0, length })
    }

    fn read_at(&mut self, offset: u64, target: &mut [u8]) -> Result<()> {
        match &mut self.bytes {
            Bytes::File(file) => file.seek_relative(offset as i64 - self.position as i64)?,
            decoded => {
                ensure!(offset >= self.position, "a compressed stream cannot be read backwards");
                decoded.skip(offset - self.position)?;
            }
        }
        self.position = offset + target.len() as u64;
        self.bytes.read_exact(target).map_err(damaged)
    }

    /// Reads one of several interleaved channels through a buffer, rather than sample by sample.
    fn read_interleaved(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        let (width, stride) = (self.sample_bytes, self.sample_bytes * self.shape[0] as usize);
        let (run, starts) = walk::runs(&self.shape[1..], &start[1..], &size[1..]);
        let mut buffer = Vec::new();
        for (target, first) in target.chunks_mut(run * width).zip(starts) {
            let mut offset = first * stride as u64;
            for piece in target.chunks_mut(1024 * width) {
                buffer.resize(piece.len() / width * stride, 0);
                self.read_at(offset, &mut buffer)?;
                offset += buffer.len() as u64;
                for (sample, all) in piece.chunks_exact_mut(width).zip(buffer.chunks_exact(stride)) {
                    sample.copy_from_slice(&all[start[0] as usize * width..][..width]);
                }
            }
        }
        Ok(())
    }
}

impl Store for StreamStore {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        if size.len() > 1 && size[0] == 1 && (2..=1024).contains(&self.shape[0]) {
            return self.read_interleaved(start, size, target);
        }
        let (run, starts) = walk::runs(&self.shape, start, size);
        for (target, first) in target.chunks_mut(run * self.sample_bytes).zip(starts) {
            self.read_at(first * self.sample_bytes as u64, target)?;
        }
        Ok(())
    }

    fn access(&self) -> Access {
        if matches!(self.bytes, Bytes::File(_)) { Access::Random } else { Access::Forward }
    }

    fn finish(&mut self) -> Result<()> {
        if self.access() == Access::Forward {
            // Asking for more than is left makes the decoder compare its checksum.
            self.bytes.skip(self.length - self.position)?;
            self.position = self.length;
            io::copy(&mut (&mut self.bytes).take(1 << 20), &mut io::sink()).map_err(damaged)?;
        }
        Ok(())
    }
}
