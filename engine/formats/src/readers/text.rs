//! Headers and samples that are written as text.

use std::{
    io::{self, BufRead, Read},
    str::FromStr,
};

use mixgraph_volume::{SampleType, SegmentId};

use crate::error::{Result, ensure, invalid};

/// The longest text header, in bytes.
pub(crate) const MAX_HEADER_BYTES: u64 = 64 << 20;

/// The next line without its ending, or `None` at the end. `budget` is what the header may still take.
pub(super) fn read_line(input: &mut impl BufRead, budget: &mut u64) -> Result<Option<String>> {
    let mut line = Vec::new();
    *budget -= input.take(*budget).read_until(b'\n', &mut line)? as u64;
    ensure!(*budget > 0, "the header is longer than the limit of {} MiB", MAX_HEADER_BYTES >> 20);
    Ok((!line.is_empty()).then(|| decode(&line).trim_end_matches(['\n', '\r']).to_owned()))
}

/// UTF-8, or else Latin-1.
pub(super) fn decode(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), str::to_owned)
}

/// The numbers in a header's `field`, separated by spaces or commas.
pub(super) fn numbers<T: FromStr>(field: &str, text: &str) -> Result<Vec<T>> {
    text.split(|letter: char| letter.is_whitespace() || letter == ',')
        .filter(|word| !word.is_empty())
        .map(|word| {
            word.parse()
                .map_err(|_| invalid!("the header's {field} holds {word:?}, which is no valid number"))
        })
        .collect()
}

/// Turns numbers in text into little-endian samples. It ends at a `<`, where XML goes on.
pub(super) struct TextSamples<R> {
    input: R,
    /// `None` for pairs of hexadecimal digits.
    sample_type: Option<SampleType>,
    word: Vec<u8>,
    pending: io::Take<io::Cursor<[u8; 8]>>,
}

impl<R: BufRead> TextSamples<R> {
    pub fn new(input: R, sample_type: Option<SampleType>) -> Self {
        Self { input, sample_type, word: Vec::new(), pending: io::Cursor::new([0; 8]).take(0) }
    }

    fn next_bits(&mut self) -> io::Result<Option<u64>> {
        self.word.clear();
        let longest = if self.sample_type.is_some() { 400 } else { 2 };
        while let Some(&byte) =
            self.input.fill_buf()?.first().filter(|&&byte| byte != b'<' && self.word.len() < longest)
        {
            self.input.consume(1);
            if !byte.is_ascii_whitespace() && byte != b',' {
                self.word.push(byte);
            } else if !self.word.is_empty() && self.sample_type.is_some() {
                break;
            }
        }
        if self.word.is_empty() {
            return Ok(None);
        }
        let word = String::from_utf8_lossy(&self.word);
        let bits = match self.sample_type {
            None => u64::from_str_radix(&word, 16).ok(),
            Some(SampleType::F32) => word.parse().ok().map(|value: f32| value.to_bits().into()),
            Some(SampleType::F64) => word.parse().ok().map(f64::to_bits),
            Some(integer) => word.parse().ok().and_then(|id: SegmentId| {
                Some(integer.bits_from_id(id)).filter(|&bits| integer.id_from_bits(bits) == id)
            }),
        };
        bits.map(Some).ok_or_else(|| io::Error::other(format!("{word:?} is no sample of the header's type")))
    }
}

impl<R: BufRead> Read for TextSamples<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.pending.limit() == 0
            && let Some(bits) = self.next_bits()?
        {
            let width = self.sample_type.map_or(1, SampleType::bytes);
            self.pending = io::Cursor::new(bits.to_le_bytes()).take(width as u64);
        }
        self.pending.read(target)
    }
}
