//! The image groups of pymicro's SampleData.

use serde_json::Value;

use super::file::text;
use crate::{
    array::{Array, Role},
    readers::json::{floats, sizes},
};

/// Places a dataset on the grid of the nearest image group `above` it, and tells whether there is one.
///
/// The group lists x first, and its origin is the first voxel's corner. A field has a value for each voxel or for
/// each corner, and is stored as (z, y, x, component) if it has `transpose_indices`.
pub(super) fn place(array: &mut Array, above: &[(&str, Value)], own: &Value) -> bool {
    let is_image = |group: &Value| matches!(text(&group["group_type"]), "2DImage" | "3DImage");
    let Some((_, group)) = above.iter().find(|(_, group)| is_image(group)) else {
        return false;
    };
    let list = |key: &str| floats(&group[key]).unwrap_or_default();
    let (spacing, origin) = (list("spacing"), list("origin"));
    let voxels = sizes(&group["dimension"]).filter(|voxels| voxels.len() <= 3).unwrap_or_default();
    let mut axes = array.listed_axes();
    let (spatial, components) = axes.split_at_mut_checked(voxels.len()).unwrap_or_default();

    let is_transposed = !own["transpose_indices"].is_null();
    for (is_x_last, spare) in [(is_transposed, 0), (is_transposed, 1), (true, 0), (true, 1)] {
        let which = |index: usize| if is_x_last { voxels.len() - 1 - index } else { index };
        let fits = |index: usize| spatial[index].length.checked_sub(spare) == Some(voxels[which(index)]);
        if spatial.is_empty() || !(0..spatial.len()).all(fits) {
            continue;
        }
        for (index, axis) in spatial.iter_mut().enumerate() {
            let which = which(index);
            (axis.role, axis.spacing) = (Role::Space(which), spacing.get(which).copied());
            let to_centre = if spare == 0 { axis.spacing.unwrap_or(1.0) / 2.0 } else { 0.0 };
            axis.offset = origin.get(which).unwrap_or(&0.0) + to_centre;
        }
        components.iter_mut().for_each(|axis| axis.role = Role::Channel);
        break;
    }
    true
}
