//! NumPy's `.npy`.

use std::{io::Read, path::Path};

use super::open_unpacked;
use crate::{
    array::{Array, Axis, Bytes, Encoding, Role},
    error::{Result, damaged, ensure, invalid},
    unread,
};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) fn open(path: &Path) -> Result<Array> {
    read(open_unpacked(path)?)
}

/// The array whose `.npy` file is `bytes`.
pub(crate) fn read(mut bytes: Bytes) -> Result<Array> {
    let header = Header::read(&mut bytes)?;
    ensure!(!header.is_pickle(), "{}", unread::PICKLE);
    let mut axes: Vec<Axis> = header.shape.iter().map(|&length| Axis::new(length, Role::Unknown)).collect();
    if !header.fortran_order {
        axes.reverse();
    }
    let array = Array {
        can_hold_spacing: false,
        ..Array::streamed(axes, Encoding::of_numpy(&header.descr)?, bytes)?
    };
    Ok(if header.fortran_order { array } else { array.listed_slowest_first() })
}

pub(super) struct Header {
    pub descr: String,
    fortran_order: bool,
    pub shape: Vec<u64>,
}

impl Header {
    pub fn read(bytes: &mut impl Read) -> Result<Self> {
        let mut start = [0; 8];
        bytes.read_exact(&mut start).map_err(damaged)?;
        ensure!(start.starts_with(MAGIC), "it does not start like a NumPy array");
        ensure!((1..=3).contains(&start[6]), "version {} of the NumPy format is not supported", start[6]);
        let mut length = [0; 4];
        bytes.read_exact(&mut length[..if start[6] == 1 { 2 } else { 4 }]).map_err(damaged)?;
        let length = u32::from_le_bytes(length);
        ensure!(length <= 1 << 20, "the NumPy header is damaged: it claims to be {length} bytes long");
        let mut text = vec![0; length as usize];
        bytes.read_exact(&mut text).map_err(damaged)?;
        let text = String::from_utf8_lossy(&text).replace('"', "'");
        Self::parse(&text).ok_or_else(|| {
            invalid!("the NumPy header is damaged: {:.200}", text.trim().escape_debug().to_string())
        })
    }

    pub fn is_pickle(&self) -> bool {
        self.descr.trim_start_matches(['<', '>', '|', '=']).starts_with('O')
    }

    /// Reads a Python dictionary such as `{'descr': '<u4', 'fortran_order': False, 'shape': (3, 4), }`.
    fn parse(text: &str) -> Option<Self> {
        let value = |key: &str| Some(text.split_once(key)?.1.trim_start().strip_prefix(':')?.trim_start());
        let descr = match value("'descr'")?.strip_prefix('\'') {
            Some(quoted) => quoted.split_once('\'')?.0,
            None => "record",
        };
        let order = value("'fortran_order'")
            .filter(|order| order.starts_with("True") || order.starts_with("False"))?;
        let shape = value("'shape'")?.strip_prefix('(')?.split_once(')')?.0;
        let shape = shape
            .split(',')
            .map(|length| length.trim().trim_end_matches('L'))
            .filter(|length| !length.is_empty());
        Some(Self {
            descr: descr.to_owned(),
            fortran_order: order.starts_with("True"),
            shape: shape.map(|length| length.parse().ok()).collect::<Option<_>>()?,
        })
    }
}
