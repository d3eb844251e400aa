//! Which segments a scene shows.

use glam::{DVec3, U64Vec3};
use mixgraph_graph::{GraphError, Segmentation, VoxelBox};
use mixgraph_volume::Progress;
use rayon::prelude::*;

use crate::{ClipPlane, Color, Scene};

/// The rows along y and z in one piece of work.
const BAND: u64 = 64;

impl Scene {
    /// For each segment of `graph`, whether it is not hidden in `colors` and has a voxel in the slice and
    /// within the clipping. What the camera sees does not count. With clip planes, this reads the voxels that
    /// they keep.
    pub fn shown(
        &self,
        graph: &dyn Segmentation,
        colors: &[Color],
        progress: &Progress,
    ) -> Result<Vec<bool>, GraphError> {
        let mut is_kept = vec![self.slice.is_none() && self.clip == Default::default(); colors.len()];
        let [mut low, mut high] = self.clip.bounds.unwrap_or([DVec3::ZERO, DVec3::MAX]);
        if let Some(slice) = self.slice {
            let (axis, index) = (slice.axis as usize, slice.index as f64);
            (low[axis], high[axis]) = (low[axis].max(index), high[axis].min(index + 1.0));
        }
        let [low, high] =
            [low.floor(), high.ceil()].map(|corner| corner.min(graph.geometry().extent()).as_u64vec3());
        if !is_kept[0] && low.cmplt(high).all() {
            let kept = match &self.clip.planes[..] {
                [] => {
                    let voxels = VoxelBox::new(low.as_i64vec3().into(), high.as_i64vec3().into())?;
                    graph.query(voxels.into(), progress)?.counts.iter().map(|count| count.source.0).collect()
                }
                planes => behind(planes, graph, [low, high], progress)?,
            };
            kept.into_iter().for_each(|segment| is_kept[segment as usize] = true);
        }
        Ok(colors.iter().zip(is_kept).map(|(color, is_kept)| is_kept && color.alpha > 0.0).collect())
    }
}

/// The segments that have a voxel in a box whose centre all `planes` keep. One may be listed many times.
fn behind(
    planes: &[ClipPlane],
    graph: &dyn Segmentation,
    [low, high]: [U64Vec3; 2],
    progress: &Progress,
) -> Result<Vec<u32>, GraphError> {
    let (world_from_voxel, stored) = (graph.geometry().world_from_voxel(), graph.stored());
    let bands = |axis: usize| {
        (low[axis] / BAND..high[axis].div_ceil(BAND))
            .map(move |at| (at * BAND).max(low[axis])..((at + 1) * BAND).min(high[axis]))
    };
    let pieces: Vec<_> = bands(2).flat_map(|zs| bands(1).map(move |ys| (ys, zs.clone()))).collect();
    progress.begin("clipping", pieces.len() as u64);
    let found = pieces.into_par_iter().map(|(ys, zs)| {
        let (mut rows, mut found) = (stored.rows(), std::collections::HashSet::new());
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            let (start, mut first, mut end) = (
                world_from_voxel.transform_point3(U64Vec3::new(0, y, z).as_dvec3() + 0.5),
                low.x as f64,
                high.x as f64,
            );
            for plane in planes {
                let (height, climb) = (
                    (start - plane.point).dot(plane.normal),
                    world_from_voxel.matrix3.x_axis.dot(plane.normal),
                );
                match climb {
                    0.0 => end = if height > 0.0 { 0.0 } else { end },
                    0.0.. => end = end.min((-height / climb).floor() + 1.0),
                    _ => first = first.max((-height / climb).ceil()),
                }
            }
            if first < end {
                rows.read(first as u32..end as u32, [y as u32, z as u32], |_, source, _| {
                    _ = found.insert(stored.segment_of(source).0)
                })?;
            }
        }
        progress.advance(1)?;
        Ok(Vec::from_iter(found))
    });
    found.collect::<Result<Vec<_>, GraphError>>().map(|found| found.concat())
}
