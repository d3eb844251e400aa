//! Shapes with known answers, sampled into graphs.

use anyhow::Result;
use glam::{DVec3, UVec3};
use mixgraph_graph::{BuildOptions, MixtureGraph};
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};

/// Cubic voxels, and thick slices.
pub const SPACINGS: [(&str, DVec3); 2] = [("1:1:1", DVec3::ONE), ("1:1:7", DVec3::new(1.0, 1.0, 7.0))];

/// Every voxel's index and centre, x fastest.
pub fn voxels(geometry: &Geometry) -> impl Iterator<Item = (UVec3, DVec3)> {
    let [width, height, depth] = geometry.size.map(|edge| edge as u32);
    let world_from_voxel = geometry.world_from_voxel();
    (0..width * height * depth).map(move |at| {
        let index = UVec3::new(at % width, at / width % height, at / width / height);
        (index, world_from_voxel.transform_point3(index.as_dvec3() + 0.5))
    })
}

/// A cube of edge `extent` about the origin, which is off its lattice. Segment 1 is where `inside` holds.
pub fn sample(extent: f64, spacing: DVec3, inside: impl Fn(DVec3) -> bool) -> Result<MixtureGraph> {
    let origin = DVec3::new(0.31, 0.57, 0.23) * spacing - 0.5 * extent;
    let geometry =
        Geometry { spacing, origin, ..Geometry::new((extent / spacing).ceil().as_u64vec3().into()) };
    let labels: Vec<u8> = voxels(&geometry).map(|(_, centre)| inside(centre).into()).collect();
    let mut volume = MemoryVolume::new(geometry, SampleType::U8, &labels);
    Ok(MixtureGraph::build(&mut volume, &BuildOptions::default(), &Progress::default())?)
}

/// The angle between two axes, whatever their signs.
pub fn degrees_between(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b).abs()).to_degrees()
}
