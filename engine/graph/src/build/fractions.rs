//! Numbers the distinct voxels of a fractional volume, so that they can be scanned like labels.

use mixgraph_volume::SegmentId;
use rayon::prelude::*;

use super::mixtures::{MixtureList, MixtureSet, Part};
use crate::{GraphError, limits};

/// The amount that stands for one whole voxel. Thousandths, 255ths and 256ths are exact in it, and the amounts of
/// the largest volume still fit in 64 bits.
pub(crate) const VOXEL_AMOUNT: u64 = 32_000 * 51 * 21;

/// The distinct voxels seen so far. Their parts hold segment ids in place of sources.
pub(super) struct Fractions {
    voxels: MixtureSet,
    max_parts: u64,
}

impl Fractions {
    pub fn new(voxel_count: u64) -> Self {
        Self { voxels: MixtureSet::default(), max_parts: limits::max_parts(voxel_count) }
    }

    /// The number of each of a slab's voxels.
    pub fn number(&mut self, starts: &[u32], parts: &[(u32, u32)]) -> Result<Vec<u32>, GraphError> {
        let (mut scaled, mut previous) = (Vec::new(), None);
        let number = |range: &[u32]| {
            let voxel = parts.get(range[0] as usize..range[1] as usize).unwrap_or_default();
            if let Some((_, number)) = previous.filter(|&(same, _)| same == voxel) {
                return Ok(number);
            }
            scale(voxel, &mut scaled)?;
            let number = self.voxels.intern(&scaled);
            limits::check(
                self.voxels.list().part_count() as u64,
                self.max_parts,
                "parts in its fractional voxels",
            )?;
            previous = Some((voxel, number));
            Ok(number)
        };
        starts.windows(2).map(number).collect()
    }

    /// The segments, the distinct voxels in an order that does not depend on the slabs', and each number's place
    /// in that order.
    pub fn finish(self) -> Result<(Vec<SegmentId>, MixtureList, Vec<u32>), GraphError> {
        let list = self.voxels.list();
        let mut ids: Vec<u32> = list.iter().flatten().map(|part| part.source).collect();
        ids.par_sort_unstable();
        ids.dedup();
        limits::check(ids.len() as u64, limits::MAX_SEGMENTS, "segments")?;
        limits::check(list.len() as u64, limits::MAX_NODES, "nodes")?;

        let mut order: Vec<u32> = (0..list.len() as u32).collect();
        order.par_sort_unstable_by_key(|&number| list.get(number as usize));
        let (mut sorted, mut places) = (MixtureList::default(), vec![0; list.len()]);
        for (place, &number) in order.iter().enumerate() {
            places[number as usize] = place as u32;
            let source_of = |id: u32| ids.partition_point(|&other| other < id) as u32;
            sorted.push(
                list.get(number as usize).iter().map(|&part| Part { source: source_of(part.source), ..part }),
            );
        }
        Ok((ids.into_iter().map(|id| SegmentId(id.into())).collect(), sorted, places))
    }
}

/// A bound on the ℓ1 error that [`scale`] causes in any cell. Each part is off by less than one unit, which
/// also shifts the total that all are divided by.
pub(super) fn rounding_bound(voxels: &MixtureList) -> f64 {
    2.0 * voxels.iter().map(<[Part]>::len).max().unwrap_or(0) as f64 / VOXEL_AMOUNT as f64
}

/// Overwrites `scaled` with a voxel's parts in units of [`VOXEL_AMOUNT`]. None is rounded away.
fn scale(voxel: &[(u32, u32)], scaled: &mut Vec<Part>) -> Result<(), GraphError> {
    if voxel.is_empty()
        || !voxel.is_sorted_by(|a, b| a.0 < b.0)
        || voxel.iter().any(|&(_, amount)| amount == 0)
    {
        return Err(GraphError::Invalid(
            "a fractional voxel needs ascending ids with positive amounts".into(),
        ));
    }
    let total: u64 = voxel.iter().map(|&(_, amount)| u64::from(amount)).sum();
    scaled.clear();
    scaled.extend(voxel.iter().map(|&(source, amount)| Part {
        source,
        amount: ((u64::from(amount) * VOXEL_AMOUNT + total / 2) / total).max(1),
    }));
    Ok(())
}
