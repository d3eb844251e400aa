//! Reads a volume, and checks what a source promises.

use std::path::Path;

use mixgraph_formats::{ImageFile, ReadOptions, Roi, open};
use mixgraph_volume::{SLAB_ALIGNMENT, Slab, VolumeSource, Voxels};

/// Of a larger volume, only a corner is read.
const MOST_VOXELS: u64 = 1 << 16;

pub fn read(path: &Path, words: &[&str]) {
    let mut options = ReadOptions::default();
    for &[option, value] in words.as_chunks().0 {
        match option {
            "--dataset" => options.dataset = Some(value.into()),
            "--channel" => options.channel = value.parse().ok(),
            "--time" => options.time = value.parse().ok(),
            "--scale" => options.scale = value.parse().ok(),
            "--axes" => options.axes = value.parse().ok(),
            "--raw" => options.raw = value.parse().ok(),
            "--roi" => options.roi = value.parse().ok(),
            "--fractional" => options.fractional = value.parse().ok(),
            other => panic!("there is no option {other}"),
        }
    }
    read_image(path, &options);
    let Ok(mut source) = open(path, &options) else { return };
    let geometry = &source.info().geometry;
    assert!(geometry.origin.is_finite() && geometry.spacing.is_finite() && geometry.direction.is_finite());
    assert!(geometry.spacing.min_element() > 0.0 && geometry.direction.determinant() != 0.0);
    if geometry.voxel_count() <= MOST_VOXELS {
        return drain(&mut *source);
    }
    let size = geometry.size;
    for corner in [size.map(|edge| 0..edge.min(8)), size.map(|edge| edge.saturating_sub(8)..edge)] {
        options.roi = Some(Roi(corner));
        drain(&mut *open(path, &options).expect("a box of a volume that opens must open"));
    }
}

/// Reads the last voxels of each scale, and then the first.
fn read_image(path: &Path, options: &ReadOptions) {
    for scale in ImageFile::open(path, options, None).into_iter().flat_map(|image| image.scales) {
        let shape = scale.geometry.size.map(|edge| edge.min(8));
        for first in [scale.geometry.size.map(|edge| edge.saturating_sub(8)), [0; 3]] {
            let Ok(read) = scale.read(&[[first, shape]]) else { return };
            let last = (0..3).map(|axis| (shape[axis] - 1) as usize * read[0].strides[axis]).sum();
            std::hint::black_box(read[0].get(last, scale.channels - 1));
        }
    }
}

/// Reads slabs up to the last, or to an error.
pub fn drain(source: &mut dyn VolumeSource) {
    let (geometry, mut slab, mut total) = (source.info().geometry.clone(), Slab::default(), 0);
    while let Ok(more) = source.read_slab(&mut slab) {
        if !more {
            return assert_eq!(total, geometry.voxel_count());
        }
        for ((start, length), edge) in slab.start.into_iter().zip(slab.size).zip(geometry.size) {
            assert!(start % SLAB_ALIGNMENT == 0 && start + length as u64 <= edge);
        }
        let count = match &slab.voxels {
            Voxels::Bits8(samples) => samples.len(),
            Voxels::Bits16(samples) => samples.len(),
            Voxels::Bits32(samples) => samples.len(),
            Voxels::Bits64(samples) => samples.len(),
            Voxels::Fractions { starts, parts } => {
                assert!(starts.is_sorted_by(|a, b| a < b) && parts.iter().all(|part| part.1 > 0));
                starts.len() - 1
            }
        };
        assert_eq!(count, slab.size.iter().product::<usize>());
        total += count as u64;
    }
}
