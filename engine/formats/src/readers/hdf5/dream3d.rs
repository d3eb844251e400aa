//! DREAM.3D's image geometry.

use glam::DVec3;

use super::File;
use crate::{
    array::{Array, Role},
    readers::json::floats,
};

/// A grid's corner and spacing are kept two groups above its arrays, which are (z, y, x, component).
pub(super) fn place(array: &mut Array, file: &File, name: &str) -> Option<()> {
    let container = name.rsplitn(3, '/').nth(2).filter(|_| array.axes.len() == 4)?;
    let attributes = file.attributes(container).ok()?;
    let vector = |key: &str| {
        let stored = || file.numbers(&format!("{container}/_SIMPL_GEOMETRY/{key}")).ok();
        floats(&attributes[format!("_{key}")]).or_else(stored)?.try_into().ok().map(DVec3::from_array)
    };
    let spacing = vector("SPACING")?;
    array.origin = vector("ORIGIN").unwrap_or_default() + spacing / 2.0;
    array.axes[0].role = Role::Channel;
    for (which, axis) in array.axes[1..].iter_mut().enumerate() {
        (axis.role, axis.spacing) = (Role::Space(which), Some(spacing[which]));
    }
    Some(())
}
