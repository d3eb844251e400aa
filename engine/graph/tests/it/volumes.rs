//! Seeded volumes, and their mixtures by brute force.

use std::collections::BTreeMap;

use mixgraph_graph::{BuildOptions, MixtureGraph};
use mixgraph_volume::{Geometry, Progress, ReadError, SampleType, Slab, VolumeInfo, VolumeSource, Voxels};

/// A volume whose voxels are lists of ids with amounts; labels have one part each.
#[derive(Clone)]
pub struct Volume {
    pub info: VolumeInfo,
    pub voxels: Vec<Vec<(u64, u32)>>,
}

pub fn positions([width, height, depth]: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    (0..depth).flat_map(move |z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
}

impl Volume {
    pub fn labels(size: [u32; 3], sample_type: SampleType, mut bits: impl FnMut([u32; 3]) -> u64) -> Self {
        let info = VolumeInfo::new(Geometry::new(size.map(u64::from)), sample_type);
        Self { info, voxels: positions(size).map(|voxel| vec![(bits(voxel), 1)]).collect() }
    }

    /// Voronoi cells, with a share of the voxels replaced by noise.
    pub fn cells(size: [u32; 3], segments: usize, noise: f32, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let seeds: Vec<_> = (0..segments).map(|_| size.map(|edge| random.u32(..edge))).collect();
        Self::labels(size, SampleType::U32, |voxel| {
            let distance = |&cell: &usize| {
                (0..3).map(|axis| seeds[cell][axis].abs_diff(voxel[axis]).pow(2)).sum::<u32>()
            };
            let nearest = (0..segments).min_by_key(distance).unwrap();
            1000 * if random.f32() < noise { random.usize(..segments) } else { nearest } as u64
        })
    }

    /// Percentages of up to four of nine segments, in half of the volume.
    pub fn fractional(size: [u32; 3], seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut volume = Self::labels(size, SampleType::U32, |_| 0);
        volume.info.fractional = true;
        for (_, voxel) in positions(size).zip(&mut volume.voxels).filter(|([x, ..], _)| *x >= size[0] / 2) {
            let (mut parts, mut left) = (BTreeMap::new(), 100);
            for part in 0..4 {
                let amount = if part == 3 { left } else { random.u32(..=left) };
                *parts.entry(3 * random.u64(..9)).or_default() += amount;
                left -= amount;
            }
            *voxel = parts.into_iter().filter(|&(_, amount)| amount > 0).collect();
        }
        volume
    }

    pub fn size(&self) -> [u32; 3] {
        self.info.geometry.size.map(|edge| edge as u32)
    }

    fn voxel(&self, [x, y, z]: [u32; 3]) -> &[(u64, u32)] {
        let [width, height, _] = self.size();
        &self.voxels[((z * height + y) * width + x) as usize]
    }

    /// The share of each id in a cell.
    pub fn mixture(&self, level: usize, cell: [u32; 3]) -> BTreeMap<i128, f64> {
        let extent = [0, 1, 2].map(|axis| (self.size()[axis] - (cell[axis] << level)).min(1 << level));
        let (mut shares, count) = (BTreeMap::new(), f64::from(extent.iter().product::<u32>()));
        for offset in positions(extent) {
            let parts = self.voxel([0, 1, 2].map(|axis| (cell[axis] << level) + offset[axis]));
            let total: f64 = parts.iter().map(|&(_, amount)| f64::from(amount)).sum();
            for &(bits, amount) in parts {
                *shares.entry(self.info.sample_type.id_from_bits(bits).0).or_default() +=
                    f64::from(amount) / total / count;
            }
        }
        shares
    }

    /// Cuts the volume into slabs of a shape, in ascending order.
    pub fn slabs(&self, shape: [u32; 3]) -> Slabs {
        let size = self.size();
        let slab_at = |place: [u32; 3]| {
            let start = [0, 1, 2].map(|axis| place[axis] * shape[axis]);
            let extent = [0, 1, 2].map(|axis| (size[axis] - start[axis]).min(shape[axis]));
            let voxels =
                positions(extent).map(|offset| self.voxel([0, 1, 2].map(|axis| start[axis] + offset[axis])));
            let mut slab = Slab {
                start: start.map(u64::from),
                size: extent.map(|edge| edge as usize),
                ..Slab::default()
            };
            if self.info.fractional {
                let (mut starts, mut parts) = (vec![0], Vec::new());
                for voxel in voxels {
                    parts.extend(voxel.iter().map(|&(id, amount)| (id as u32, amount)));
                    starts.push(parts.len() as u32);
                }
                slab.voxels = Voxels::Fractions { starts, parts };
            } else {
                let width = self.info.sample_type.bytes();
                let bytes = slab.voxels.resize(self.info.sample_type, slab.size.iter().product());
                for (sample, voxel) in bytes.chunks_mut(width).zip(voxels) {
                    sample.copy_from_slice(&voxel[0].0.to_le_bytes()[..width]);
                }
            }
            slab
        };
        let places = positions([0, 1, 2].map(|axis| size[axis].div_ceil(shape[axis])));
        Slabs { info: self.info.clone(), slabs: places.map(slab_at).collect() }
    }

    /// Slabs of sixteen whole slices.
    pub fn slices(&self) -> Slabs {
        self.slabs([1 << 30, 1 << 30, 16])
    }

    pub fn build(&self, options: &BuildOptions) -> MixtureGraph {
        MixtureGraph::build(&mut self.slices(), options, &Progress::default()).unwrap()
    }
}

pub struct Slabs {
    pub info: VolumeInfo,
    pub slabs: Vec<Slab>,
}

impl VolumeSource for Slabs {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        Ok(self.slabs.pop().map(|next| *slab = next).is_some())
    }
}

pub fn all_slabs(mut source: impl VolumeSource) -> Vec<Slab> {
    std::iter::from_fn(|| {
        let mut slab = Slab::default();
        source.read_slab(&mut slab).unwrap().then_some(slab)
    })
    .collect()
}

/// The default options with some changed.
pub fn options(change: impl FnOnce(&mut BuildOptions)) -> BuildOptions {
    let mut options = BuildOptions::default();
    change(&mut options);
    options
}
