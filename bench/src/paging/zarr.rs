//! Writes mirrored copies as a Zarr 2 array with unit voxels.

use std::{fs, path::Path};

use anyhow::Result;
use mixgraph_volume::VolumeSource;
use rayon::prelude::*;
use serde_json::json;

use crate::mirrored::{Mirrored, boxes};

const CHUNK: u64 = 128;

/// Each edge of the volume must be whole chunks.
pub fn write(copies: &Mirrored, folder: &Path) -> Result<()> {
    let size @ [x, y, z] = copies.info().geometry.size;
    fs::create_dir_all(folder)?;
    let array = json!({
        "zarr_format": 2, "shape": [z, y, x], "chunks": [CHUNK, CHUNK, CHUNK], "dtype": "<u4", "order": "C",
        "compressor": { "id": "zstd", "level": 1 }, "fill_value": 0, "filters": null,
    });
    fs::write(folder.join(".zarray"), array.to_string())?;
    boxes(size, [CHUNK; 3]).collect::<Vec<_>>().into_par_iter().try_for_each(|(start, size)| {
        let mut labels = vec![0; CHUNK.pow(3) as usize];
        copies.fill(start, size, &mut labels);
        let [x, y, z] = start.map(|at| at / CHUNK);
        Ok(fs::write(
            folder.join(format!("{z}.{y}.{x}")),
            zstd::bulk::compress(bytemuck::cast_slice(&labels), 1)?,
        )?)
    })
}
