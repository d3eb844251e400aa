//! The HDF5 images of ITK and SimpleITK.

use glam::DVec3;

use super::{File, may_be_asked};
use crate::{
    ReadOptions,
    array::{Array, Role},
    error::{Result, ensure},
    readers::choose,
};

const VOXELS: &str = "ITKImage/0/VoxelData";

pub(super) fn open(file: &File, options: &ReadOptions) -> Result<Option<Array>> {
    if !file.has_dataset(VOXELS) || !may_be_asked(VOXELS, options) {
        return Ok(None);
    }
    choose::scale(1, options)?;
    let mut array = file.array(VOXELS)?;
    let list = |name: &str| file.numbers(&format!("ITKImage/0/{name}"));
    let (sizes, spacing, origin, directions) =
        (list("Dimension")?, list("Spacing")?, list("Origin")?, list("Directions")?);
    let rank = sizes.len();
    ensure!(
        rank > 0 && spacing.len() == rank && origin.len() == rank && directions.len() == rank * rank,
        "the ITK image's Dimension, Spacing, Origin and Directions differ in their number of axes"
    );
    // A pixel's components are a further axis, the fastest.
    let (components, axes) = {
        let has_components = array.axes.len() > rank;
        array.axes.split_at_mut(has_components.into())
    };
    ensure!(
        axes.iter().map(|axis| axis.length as f64).eq(sizes),
        "the ITK image's Dimension is not the size of its VoxelData"
    );
    components.iter_mut().for_each(|axis| axis.role = Role::Channel);
    for (which, axis) in axes.iter_mut().enumerate() {
        axis.role = [Role::Space(0), Role::Space(1), Role::Space(2), Role::Time, Role::Extra][which.min(4)];
        axis.spacing = Some(spacing[which]);
    }
    let vector =
        |values: &[f64]| DVec3::from_array([0, 1, 2].map(|at| values.get(at).copied().unwrap_or(0.0)));
    // Each row is the direction of one axis.
    for (which, row) in directions.chunks(rank).take(3).enumerate() {
        *array.direction.col_mut(which) = vector(row);
    }
    // ITK's world is LPS.
    (array.origin, array.anatomical) = (vector(&origin), rank >= 3);
    Ok(Some(array))
}
