//! Headerless samples.

use std::path::Path;

use super::open_file;
use crate::{
    RawLayout, ReadOptions,
    array::{Array, Axis, Bytes, Encoding, Role, byte_count},
    error::{Result, ensure},
    paths::has_extension,
};

pub(crate) fn open(path: &Path, layout: RawLayout, options: &ReadOptions) -> Result<Array> {
    let mut bytes = Bytes::File(open_file(path)?);
    let (needed, held) = (byte_count(&layout.size, layout.sample_type.bytes())?, bytes.at_most()?);
    if held != needed && has_extension(path, &["gz"]) {
        bytes = Bytes::inflated(open_file(path)?)?;
    } else {
        let fault = if held < needed { "short" } else { "long" };
        ensure!(
            held == needed,
            "the file is too {fault}: it holds {held} bytes, but {} describes {needed}",
            options.flags().raw
        );
    }
    let axes = (0..3).map(|which| Axis::new(layout.size[which], Role::Space(which))).collect();
    let array = Array::streamed(axes, Encoding::new(layout.sample_type, layout.big_endian), bytes)?;
    Ok(Array { can_hold_spacing: false, ..array })
}
