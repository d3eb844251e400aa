//! GIPL, the format of Guy's Hospital's image processing lab, as ITK writes it.

use std::{io::Read, path::Path};

use mixgraph_volume::SampleType;

use super::open_unpacked;
use crate::{
    array::{Array, Axis, Encoding, Role},
    binary::Fields,
    error::{Result, damaged, ensure, unread_type},
};

pub(crate) fn has_signature(head: &[u8]) -> bool {
    matches!(Fields::big(head).at(252).uint(4), Ok(0xefff_e9b0 | 0x2ae3_89b8))
}

pub(crate) fn open(path: &Path) -> Result<Array> {
    let mut bytes = open_unpacked(path)?;
    let mut head = [0; 256];
    bytes.read_exact(&mut head).map_err(damaged)?;
    ensure!(has_signature(&head), "it does not start like a GIPL file");
    let header = Fields::big(&head);
    let (spacing, origin): ([f64; 4], [f64; 4]) = (header.at(10).floats(4)?, header.at(204).floats(8)?);
    let mut axes = Vec::new();
    for index in 0..4 {
        let length = header.at(2 * index).uint(2)?;
        // Some writers leave the lengths of unused axes at zero.
        let length = if index >= 2 { length.max(1) } else { length };
        axes.push(Axis {
            spacing: Some(spacing[index]).filter(|&edge| edge != 0.0),
            offset: origin[index],
            ..Axis::new(length, if index < 3 { Role::Space(index) } else { Role::Extra })
        });
    }
    let sample_type = match header.at(8).uint(2)? {
        7 => SampleType::I8,
        // ITK gives each sample of the binary type, 1, a whole byte.
        1 | 8 => SampleType::U8,
        15 => SampleType::I16,
        16 => SampleType::U16,
        31 => SampleType::U32,
        32 => SampleType::I32,
        64 => SampleType::F32,
        65 => SampleType::F64,
        code => return Err(unread_type(format_args!("the GIPL type {code}"))),
    };
    Ok(Array { unit: "mm".into(), ..Array::streamed(axes, Encoding::new(sample_type, true), bytes)? })
}
