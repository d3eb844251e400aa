//! Finds a NRRD file's samples.

use std::{
    fs::File,
    io::{self, BufRead, BufReader},
};

use mixgraph_volume::SampleType;

use super::Header;
use crate::{
    array::Bytes,
    error::{Result, bail, damaged, ensure, invalid},
    readers::text::TextSamples,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coding {
    Raw,
    Text,
    Hex,
    Gzip,
    Bzip2,
}

/// How samples lie in a data file.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    pub coding: Coding,
    sample_type: SampleType,
    line_skip: u64,
    /// `None` if the samples are the last bytes.
    byte_skip: Option<u64>,
}

impl Packing {
    pub fn new(header: &Header, sample_type: SampleType) -> Result<Self> {
        let coding = match header.required("encoding")?.to_ascii_lowercase().as_str() {
            "raw" => Coding::Raw,
            "txt" | "text" | "ascii" => Coding::Text,
            "hex" => Coding::Hex,
            "gz" | "gzip" => Coding::Gzip,
            "bz2" | "bzip2" => Coding::Bzip2,
            other => bail!("the NRRD encoding {other:?} is not supported"),
        };
        let count = |name: &str| {
            let value = header.get(&name.replace(' ', "")).unwrap_or("0");
            value.parse().map_err(|_| invalid!("the header's {name} of {value:?} is not valid"))
        };
        let byte_skip = if header.get("byteskip") == Some("-1") { None } else { Some(count("byte skip")?) };
        Ok(Self { coding, sample_type, line_skip: count("line skip")?, byte_skip })
    }

    /// Finds the `length` bytes of samples in `file`. `reopen` gives the same file at the same place.
    pub fn unpack(
        self,
        file: BufReader<File>,
        length: u64,
        reopen: impl Fn() -> Result<BufReader<File>>,
    ) -> Result<Bytes> {
        let mut bytes = self.decode(file)?;
        let skip = match (self.byte_skip, self.coding) {
            (Some(_), Coding::Text | Coding::Hex) => 0,
            (Some(skip), _) => skip,
            (None, Coding::Raw) => bytes.at_most()?.saturating_sub(length),
            (None, _) => io::copy(&mut self.decode(reopen()?)?, &mut io::sink())
                .map_err(damaged)?
                .saturating_sub(length),
        };
        bytes.skip(skip)?;
        Ok(bytes)
    }

    fn decode(self, mut file: BufReader<File>) -> Result<Bytes> {
        for _ in 0..self.line_skip {
            ensure!(
                file.skip_until(b'\n')? > 0,
                "the file ends within the lines that the header says to skip"
            );
        }
        let file_bytes = file.get_ref().metadata()?.len();
        Ok(match self.coding {
            Coding::Raw => Bytes::File(file),
            Coding::Gzip => Bytes::inflated(file)?,
            Coding::Bzip2 => Bytes::bunzipped(file)?,
            Coding::Text | Coding::Hex => {
                file.seek_relative(self.byte_skip.unwrap_or(0).min(file_bytes) as i64)?;
                let sample_type = (self.coding == Coding::Text).then_some(self.sample_type);
                Bytes::decoded(TextSamples::new(file, sample_type), file_bytes.saturating_mul(4))
            }
        })
    }
}
