//! Where a view lies, from its setup's voxel size and its registration.

use glam::{DAffine3, DVec3};

use super::Description;
use crate::{
    ReadOptions,
    array::{Array, Role},
    readers::pyramid::coarsen,
};

/// How far two lengths may differ, relatively, and still be one. Some writers keep only four decimals.
const SAME: f64 = 0.01;

/// Places the `view` of a setup at a time point, at a level that is coarser than the finest by `factors`.
pub(super) fn place(
    array: &mut Array,
    description: Option<&Description>,
    view: (u64, u64),
    factors: [f64; 3],
    options: &ReadOptions,
) {
    let setup = description.and_then(|description| description.setups.get(&view.0));
    array.unit = setup.map(|setup| setup.unit.clone()).unwrap_or_default();
    // One pixel is what writers put where they know no size.
    let stated =
        setup.and_then(|setup| setup.voxel_size).filter(|&size| size != DVec3::ONE || !array.unit.is_empty());
    let registration = description.and_then(|description| description.world_from_voxel.get(&view));
    let spacing = registration.map_or(stated, |registration| register(array, registration, stated, options));

    let is_coarser = factors != [1.0; 3];
    if spacing.is_none() && is_coarser {
        array.warnings.push("the file gives no voxel size, so the finest scale's is taken as 1".into());
    }
    for axis in &mut array.axes {
        let Role::Space(which) = axis.role else { continue };
        axis.spacing = spacing.map(|spacing| spacing[which]);
        if is_coarser {
            coarsen(axis, factors[which]);
        }
    }
}

/// Applies a registration unless it contradicts the `stated` voxel size, and returns the spacing.
///
/// A registration counts in the setup's unit, or, as BigStitcher writes it, in the voxel's shortest edge.
fn register(
    array: &mut Array,
    world_from_voxel: &DAffine3,
    stated: Option<DVec3>,
    options: &ReadOptions,
) -> Option<DVec3> {
    let steps = DVec3::from_array([0, 1, 2].map(|which| world_from_voxel.matrix3.col(which).length()));
    let size = stated.unwrap_or(steps);
    let fits = |unit: &f64| (steps * *unit / size).abs_diff_eq(DVec3::ONE, SAME);
    let Some(unit) = [1.0, size.min_element()].into_iter().find(fits) else {
        let ([a, b, c], [x, y, z]) = (steps.to_array(), size.to_array());
        array.warnings.push(format!(
            "the voxelSize of {x} x {y} x {z} is used, and not the registration, by which BigDataViewer draws voxels \
             of {a} x {b} x {c}; {} sets another", options.flags().spacing
        ));
        return stated;
    };
    (array.direction, array.origin) = (world_from_voxel.matrix3, world_from_voxel.translation * unit);
    stated.or(Some(steps).filter(|&steps| !steps.abs_diff_eq(DVec3::ONE, 1e-9)))
}
