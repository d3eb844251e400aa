//! Volumes drawn from formulas, for the tests of queries, measures and normals.

use glam::{DVec3, U64Vec3};
use mixgraph_graph::{BuildOptions, MixtureGraph};
use mixgraph_volume::{
    Geometry, MemoryVolume, Progress, ReadError, SampleType, Slab, VolumeInfo, VolumeSource, Voxels,
};

/// Every index of a volume, x fastest.
pub fn voxels(size: [u64; 3]) -> impl Iterator<Item = [u64; 3]> {
    (0..size[2]).flat_map(move |z| (0..size[1]).flat_map(move |y| (0..size[0]).map(move |x| [x, y, z])))
}

/// A grid of `spacing` that spans `extent` about the world's origin, which is off its lattice.
pub fn centred(extent: [f64; 3], spacing: [f64; 3]) -> Geometry {
    let (extent, spacing) = (DVec3::from(extent), DVec3::from(spacing));
    let origin = -0.5 * extent + DVec3::new(0.31, 0.57, 0.23) * spacing;
    Geometry { spacing, origin, ..Geometry::new((extent / spacing).ceil().as_u64vec3().into()) }
}

pub struct Labels {
    pub geometry: Geometry,
    pub ids: Vec<i32>,
}

impl Labels {
    pub fn from_indices(geometry: Geometry, id: impl FnMut([u64; 3]) -> i32) -> Self {
        Self { ids: voxels(geometry.size).map(id).collect(), geometry }
    }

    /// Samples `id` at the voxels' centres in world space.
    pub fn from_world(geometry: Geometry, id: impl Fn(DVec3) -> i32) -> Self {
        let grid = Self { geometry: geometry.clone(), ids: Vec::new() };
        Self::from_indices(geometry, |index| id(grid.centre(index)))
    }

    pub fn centre(&self, index: [u64; 3]) -> DVec3 {
        let Geometry { origin, direction, spacing, .. } = self.geometry;
        origin + direction * (U64Vec3::from(index).as_dvec3() * spacing)
    }

    pub fn build(&self) -> MixtureGraph {
        self.build_with(&BuildOptions::default())
    }

    pub fn build_with(&self, options: &BuildOptions) -> MixtureGraph {
        let mut volume = MemoryVolume::new(self.geometry.clone(), SampleType::I32, &self.ids);
        MixtureGraph::build(&mut volume, options, &Progress::default()).unwrap()
    }
}

/// A fractional volume in one slab.
pub struct Fractions {
    info: VolumeInfo,
    slab: Option<Slab>,
}

impl Fractions {
    /// The graph of a volume whose voxels hold `amounts` of the ids from 0.
    pub fn build<const IDS: usize>(
        geometry: Geometry,
        amounts: impl Fn([u64; 3]) -> [u32; IDS],
    ) -> MixtureGraph {
        let (mut starts, mut parts) = (vec![0], Vec::new());
        for index in voxels(geometry.size) {
            parts.extend((0..).zip(amounts(index)).filter(|&(_, amount)| amount > 0));
            starts.push(parts.len() as u32);
        }
        let size = geometry.size.map(|edge| edge as usize);
        let slab = Some(Slab { start: [0; 3], size, voxels: Voxels::Fractions { starts, parts } });
        let mut info = VolumeInfo::new(geometry, SampleType::U32);
        info.fractional = true;
        MixtureGraph::build(&mut Self { info, slab }, &BuildOptions::default(), &Progress::default()).unwrap()
    }
}

impl VolumeSource for Fractions {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        Ok(self.slab.take().map(|only| *slab = only).is_some())
    }
}
