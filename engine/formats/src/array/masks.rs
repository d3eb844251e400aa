//! One volume of labels from several masks on the same grid.

use std::sync::{Mutex, PoisonError};

use mixgraph_volume::{Geometry, SampleType, SegmentId, SegmentLabel, Voxels};
use rayon::prelude::*;

use super::{Access, Array, Encoding, Store, place::place, whole::Rounder};
use crate::{
    ReadOptions,
    error::{Result, bail, ensure, within},
};

/// The most masks that a warning names.
const MOST_NAMED: usize = 8;

/// A volume that is 0 outside one structure, and some other value inside.
pub(crate) struct Mask {
    pub file_name: String,
    pub name: String,
    pub array: Array,
}

struct Layer {
    mask: Mask,
    rounder: Rounder,
    /// The bits of the value inside, once one has been seen.
    inside: u64,
    /// The option that picks one file of the folder.
    flag: &'static str,
}

struct Masks {
    layers: Vec<Layer>,
    /// Whether each mask shares a voxel with another.
    overlapping: Vec<bool>,
    shared_voxels: u64,
}

/// Mask n, counted from 1, becomes the id n. Where masks overlap, the last wins. There are 1 to 65,535.
pub(crate) fn join_masks(mut masks: Vec<Mask>, options: &ReadOptions) -> Result<Array> {
    let mut warnings = Vec::new();
    let mut first_grid = None;
    let (first_name, flag) = (masks[0].file_name.clone(), options.flags().dataset);
    for Mask { file_name, array, .. } in &mut masks {
        array.settle_roles(options).map_err(|error| within(&file_name, error))?;
        for warning in std::mem::take(&mut array.warnings) {
            if warnings.len() < MOST_NAMED && !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        let layout: Vec<_> = array.axes.iter().map(|axis| (axis.length, axis.role)).collect();
        let grid = (layout, place(array, &ReadOptions::default())?);
        // The joined array is placed again, and warns then.
        array.warnings.clear();
        let (first_layout, first) = first_grid.get_or_insert_with(|| grid.clone());
        let what = match &grid {
            (_, own) if own.size != first.size => "size",
            (_, own) if !lies_like(own, first) => "spacing, origin or direction",
            (layout, _) if layout != first_layout => "order of axes",
            _ => continue,
        };
        bail!(
            "its volumes are not masks on one grid, since {file_name:?} and {first_name:?} differ in their {what}: \
             open one of them, or pick it with {flag}"
        );
    }
    let labels = (1..)
        .zip(&masks)
        .map(|(id, mask)| (None, SegmentLabel { id: SegmentId(id), name: mask.name.clone(), color: None }));
    let labels = labels.collect();
    let first = &masks[0].array;
    let (axes, listed, unit) = (first.axes.clone(), first.listed.clone(), first.unit.clone());
    let Array { roles, origin, direction, can_hold_spacing, anatomical, .. } = *first;
    let overlapping = vec![false; masks.len()];
    let layer = |mask: Mask| Layer { rounder: Rounder::new(mask.array.rounding), inside: 0, flag, mask };
    let store = Masks { layers: masks.into_iter().map(layer).collect(), overlapping, shared_voxels: 0 };
    let array = Array::new(axes, Encoding::native(SampleType::U16), store);
    Ok(Array {
        listed,
        roles,
        origin,
        direction,
        unit,
        can_hold_spacing,
        anatomical,
        labels,
        warnings,
        ..array
    })
}

/// Whether the corners of two grids of one size lie within a tenth of a voxel of each other.
fn lies_like(one: &Geometry, other: &Geometry) -> bool {
    let far = glam::U64Vec3::from(one.size).as_dvec3();
    let corners = [glam::DVec3::ZERO, far * glam::DVec3::X, far * glam::DVec3::Y, far * glam::DVec3::Z];
    corners.into_iter().all(|corner| {
        let [a, b] = [one, other].map(|grid| grid.world_from_voxel().transform_point3(corner));
        a.distance(b) <= 0.1 * one.spacing.min_element()
    })
}

impl Layer {
    /// The samples of a box, with 0 for outside.
    fn read(&mut self, start: &[u64], size: &[usize], voxels: &mut Voxels) -> Result<()> {
        let Array { store, encoding, .. } = &mut self.mask.array;
        store.read(start, size, voxels.resize(encoding.stored, size.iter().product()))?;
        encoding.decode(voxels);
        self.rounder.round(encoding.sample_type(), voxels)
    }

    /// Calls `mark` with the index of each sample that is inside.
    fn each_inside<T: Copy + Into<u64>>(&mut self, samples: &[T], mut mark: impl FnMut(usize)) -> Result<()> {
        const RUN: usize = 256;
        let is_used = |run: &[T]| run.iter().fold(0, |all, &bits| all | bits.into()) != 0;
        for (number, run) in samples.chunks(RUN).enumerate().filter(|(_, run)| is_used(run)) {
            for (at, bits) in run.iter().map(|&bits| bits.into()).enumerate().filter(|&(_, bits)| bits != 0) {
                self.inside = if self.inside == 0 { bits } else { self.inside };
                ensure!(
                    bits == self.inside,
                    "it holds several values besides 0, so the folder is not one of masks: open one of its files, or pick it with {}",
                    self.flag
                );
                mark(number * RUN + at);
            }
        }
        Ok(())
    }
}

impl Store for Masks {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        target.fill(0);
        let ids = target.as_chunks_mut::<2>().0;
        let mut is_shared = vec![false; ids.len()];
        let merged = Mutex::new((ids, &mut is_shared, &mut self.overlapping));
        let merge = |voxels: &mut Voxels, index: usize, layer: &mut Layer| {
            layer.read(start, size, voxels)?;
            let (ids, is_shared, overlapping) = &mut *merged.lock().unwrap_or_else(PoisonError::into_inner);
            let mark = |at: usize| {
                let earlier = u16::from_ne_bytes(ids[at]);
                if earlier != 0 {
                    (is_shared[at], overlapping[index], overlapping[usize::from(earlier) - 1]) =
                        (true, true, true);
                }
                ids[at] = earlier.max(index as u16 + 1).to_ne_bytes();
            };
            match voxels {
                Voxels::Bits8(samples) => layer.each_inside(samples, mark),
                Voxels::Bits16(samples) => layer.each_inside(samples, mark),
                Voxels::Bits32(samples) => layer.each_inside(samples, mark),
                Voxels::Bits64(samples) => layer.each_inside(samples, mark),
                Voxels::Fractions { .. } => unreachable!("stores yield plain samples"),
            }
        };
        // Each share of the masks has one buffer, and there is one share for each thread.
        let share = self.layers.len().div_ceil(rayon::current_num_threads());
        self.layers.par_chunks_mut(share).enumerate().try_for_each(|(number, layers)| {
            let mut voxels = Voxels::default();
            (number * share..).zip(layers).try_for_each(|(index, layer)| {
                merge(&mut voxels, index, layer).map_err(|error| within(&layer.mask.file_name, error))
            })
        })?;
        self.shared_voxels += is_shared.iter().filter(|&&is_shared| is_shared).count() as u64;
        Ok(())
    }

    fn access(&self) -> Access {
        let all = || self.layers.iter().map(|layer| layer.mask.array.store.access());
        all()
            .find(|access| *access == Access::Forward)
            .or(all().find(|access| *access != Access::Random))
            .unwrap_or(Access::Random)
    }

    fn expect(&mut self, start: &[u64], size: &[u64]) -> Result<()> {
        self.layers.iter_mut().try_for_each(|layer| layer.mask.array.store.expect(start, size))
    }

    fn is_sparse(&mut self, start: &[u64], size: &[u64]) -> Result<bool> {
        for layer in &mut self.layers {
            if !layer.mask.array.store.is_sparse(start, size)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn finish(&mut self) -> Result<()> {
        self.layers.iter_mut().try_for_each(|Layer { mask, rounder, .. }| {
            mask.array
                .store
                .finish()
                .and_then(|()| rounder.finish())
                .map_err(|error| within(&mask.file_name, error))
        })
    }

    fn warnings(&self) -> Vec<String> {
        let own = self.layers.iter().flat_map(|Layer { mask, rounder, .. }| {
            let all = mask.array.store.warnings().into_iter().chain(rounder.warnings());
            all.map(|warning| format!("{}: {warning}", mask.file_name))
        });
        let mut warnings: Vec<String> = own.take(MOST_NAMED).collect();
        let overlapping = self.layers.iter().zip(&self.overlapping).filter(|(_, overlaps)| **overlaps);
        let mut names: Vec<String> = overlapping.map(|(layer, _)| format!("{:?}", layer.mask.name)).collect();
        if names.len() > MOST_NAMED {
            let more = names.split_off(MOST_NAMED).len();
            names.push(format!("and {more} more"));
        }
        if !names.is_empty() {
            let (count, names) = (self.shared_voxels, names.join(", "));
            warnings.push(format!(
                "masks overlap in {count} voxels, which go to the one whose name comes last: {names}"
            ));
        }
        warnings
    }
}
