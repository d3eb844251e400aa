//! The spacing of a pyramid's level, where a file gives only that of the finest.

use super::attributes::set_each;
use crate::{
    ReadOptions,
    array::{Array, Axis},
};

/// Turns an axis of the finest level into that of a level whose voxels each cover `factor` of those.
pub(super) fn coarsen(axis: &mut Axis, factor: f64) {
    let edge = axis.spacing.unwrap_or(1.0);
    (axis.spacing, axis.offset) = (Some(edge * factor), axis.offset + edge * (factor - 1.0) / 2.0);
}

/// Coarsens all axes by the factors that the file has `stated`, or else by those `guessed` from its sizes. Both
/// are in the array's listed order.
pub(super) fn coarsen_all(
    array: &mut Array,
    stated: Option<Vec<f64>>,
    guessed: Option<Vec<f64>>,
    options: &ReadOptions,
) {
    let is_guessed = stated.is_none();
    let Some(factors) = stated.or(guessed).filter(|factors| factors.iter().any(|&factor| factor != 1.0))
    else {
        return;
    };
    if is_guessed {
        let warning = "the file does not say how much coarser this scale is, so that is taken from its size";
        array.warnings.push(warning.into());
    }
    if array.axes.iter().all(|axis| axis.spacing.is_none()) {
        warn_of_unmeasured_finest(array, options);
    }
    set_each(array, &factors, coarsen);
}

pub(super) fn warn_of_unmeasured_finest(array: &mut Array, options: &ReadOptions) {
    let warning = "the file gives no voxel size, so that of its finest scale is taken as 1";
    array.warnings.extend(
        options.spacing.is_none().then(|| format!("{warning}; set it with {}", options.flags().spacing)),
    );
}

/// The whole factors by which the shape `fine` became the smaller `coarse`, rounded either way, if there are any.
/// A power of two is likeliest.
pub(super) fn shrinkage(fine: &[u64], coarse: &[u64]) -> Option<Vec<f64>> {
    let factor = |(&fine, coarse): (&u64, &u64)| {
        let fits = |factor: &u64| (fine / factor..=fine.div_ceil(*factor)).contains(coarse);
        (0..32).map(|power| 1 << power).chain(3..64).find(fits).map(|factor| factor as f64)
    };
    (fine.len() == coarse.len() && fine != coarse).then(|| fine.iter().zip(coarse).map(factor).collect())?
}
