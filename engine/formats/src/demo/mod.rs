//! Synthetic volumes for trying things out. They are seeded, so they are the same every time.

mod atlas;
mod cells;
mod fibres;
mod neurons;
mod random;
mod tubes;

use glam::DVec3;
use mixgraph_volume::{
    Geometry, ReadError, SampleType, SegmentId, SegmentLabel, Slab, SliceCursor, VolumeInfo, VolumeSource,
    Voxels,
};
use rayon::prelude::*;

/// The names that [`open`] knows.
#[doc(hidden)]
pub const NAMES: [&str; 4] = ["neurons", "fibres", "cells", "atlas"];

/// Starts generating the synthetic volume of this name: `neurons`, `fibres`, `cells` or `atlas`.
pub fn open(name: &str) -> Result<Box<dyn VolumeSource>, ReadError> {
    let model = match name.to_ascii_lowercase().as_str() {
        "neurons" => neurons::model(),
        "fibres" | "fibers" => fibres::model(),
        "cells" => cells::model(),
        "atlas" => atlas::model(),
        _ => {
            let names = NAMES.map(|name| format!("demo:{name}")).join(", ");
            return Err(ReadError::Invalid(format!("there is no such demo volume; there are {names}")));
        }
    };
    let mut geometry = Geometry::new(model.size.map(|edge| edge as u64));
    geometry.spacing = DVec3::splat(model.spacing);
    geometry.unit = model.unit.into();
    let mut info = VolumeInfo::new(geometry, SampleType::U16);
    info.labels = (1..)
        .zip(&model.kinds)
        .map(|(id, kind)| SegmentLabel {
            id: SegmentId(id),
            name: format!("synthetic {kind} {id}"),
            color: None,
        })
        .collect();
    Ok(Box::new(Demo { info, model, cursor: SliceCursor::default() }))
}

/// Draws slice `z` into rows that are all 0.
type Painter = Box<dyn Fn(usize, &mut [u16]) + Send + Sync>;

/// Shapes in voxel coordinates.
struct Model {
    size: [usize; 3],
    /// A voxel's edge, in `unit`.
    spacing: f64,
    unit: &'static str,
    /// What each segment is, from id 1.
    kinds: Vec<&'static str>,
    paint: Painter,
}

struct Demo {
    info: VolumeInfo,
    model: Model,
    cursor: SliceCursor,
}

impl VolumeSource for Demo {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        if !self.cursor.place(slab, self.info.geometry.size) {
            return Ok(false);
        }
        let ([width, height, slices], first) = (slab.size, slab.start[2] as usize);
        let mut voxels = match std::mem::take(&mut slab.voxels) {
            Voxels::Bits16(voxels) => voxels,
            _ => Vec::new(),
        };
        voxels.clear();
        voxels.resize(width * height * slices, 0);
        voxels
            .par_chunks_mut(width * height)
            .enumerate()
            .for_each(|(z, slice)| (self.model.paint)(first + z, slice));
        slab.voxels = Voxels::Bits16(voxels);
        Ok(true)
    }
}

/// The voxels of an axis of `edge` voxels whose centres lie from `low` to `high`.
fn span(low: f32, high: f32, edge: usize) -> std::ops::Range<usize> {
    let end = ((high + 1.0) as usize).min(edge);
    (low.ceil() as usize).min(end)..end
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(name: &str) -> Vec<u64> {
        let mut source = open(name).unwrap();
        let mut counts = vec![0; source.info().labels.len() + 1];
        let mut slab = Slab::default();
        while source.read_slab(&mut slab).unwrap() {
            let Voxels::Bits16(voxels) = &slab.voxels else { panic!("16 bit samples were promised") };
            voxels.iter().for_each(|&id| counts[usize::from(id)] += 1);
        }
        assert_eq!(counts.iter().sum::<u64>(), source.info().geometry.voxel_count());
        counts
    }

    #[test]
    fn every_named_segment_is_there_and_the_same_each_time() {
        for name in NAMES {
            let first = counts(name);
            assert!(first.len() > 10 && first.iter().all(|&voxels| voxels > 50), "{name}");
            assert_eq!(first, counts(name));
        }
    }

    #[test]
    fn an_unknown_name_lists_the_known_ones() {
        assert!(open("brain").err().unwrap().to_string().contains("demo:neurons, demo:fibres, demo:cells"));
    }
}
