//! Where an array's voxels lie in the world.

use glam::{DMat3, DVec3};
use mixgraph_volume::{Geometry, units::convert};

use super::{Array, Axis, Role};
use crate::{
    ReadOptions,
    error::{Result, ensure},
};

const NAMES: [&str; 3] = ["x", "y", "z"];

/// The whole array's geometry, with whatever is unusable in it replaced and reported.
pub(super) fn place(array: &mut Array, options: &ReadOptions) -> Result<Geometry> {
    let mut axes = [0, 1, 2]
        .map(|which| array.spatial_axis(which).map_or(Axis::new(1, Role::Extra), |axis| axis.clone()));
    let mut geometry = Geometry::new([0, 1, 2].map(|which| axes[which].length));
    let mut warn = |message: String| array.warnings.push(message);
    let flag = options.flags().spacing;
    (geometry.unit, geometry.anatomical) =
        (unify_units(&mut axes, &array.unit, flag, &mut warn), array.anatomical);

    let mut columns = [0, 1, 2].map(|which| array.direction.col(which).normalize_or_zero());
    for which in (0..3).rev().filter(|&which| axes[which].length == 1) {
        if columns[which] == DVec3::ZERO {
            columns[which] = columns[(which + 1) % 3].cross(columns[(which + 2) % 3]).normalize_or_zero();
        }
    }
    if DMat3::from_cols(columns[0], columns[1], columns[2]).determinant().abs() < 1e-6 {
        warn("the file's axis directions do not span a volume, so the world's axes are used".into());
        (columns, geometry.anatomical) = (DVec3::AXES, false);
    }

    geometry.origin =
        array.origin.map(|part| convert(part, array.unit.trim(), &geometry.unit).unwrap_or(part));
    for (which, axis) in axes.iter().enumerate() {
        geometry.origin += columns[which] * axis.offset;
        let spacing = axis.spacing.unwrap_or(1.0);
        if (1e-30..1e30).contains(&spacing.abs()) {
            geometry.spacing[which] = spacing.abs();
            columns[which] *= spacing.signum();
        } else if options.spacing.is_none() {
            let name = NAMES[which];
            warn(format!("the file's spacing along {name} is {spacing}, so 1 is used; set it with {flag}"));
        }
    }
    // Adding zero clears negative zeros, which would show in exports.
    geometry.direction = DMat3::from_cols(columns[0], columns[1], columns[2]) + DMat3::ZERO;
    geometry.origin += DVec3::ZERO;
    if !geometry.origin.is_finite() || geometry.origin.abs().max_element() > 1e30 {
        warn(format!("the file's origin is {}, so zero is used", geometry.origin));
        geometry.origin = DVec3::ZERO;
    }

    options.resize(&mut geometry);
    if let Some(spacing) = options.spacing {
        ensure!(
            spacing.0.iter().all(|edge| (1e-30..1e30).contains(edge)),
            "{flag} must lie between 1e-30 and 1e30"
        );
        return Ok(geometry);
    }
    let unmeasured = (0..3).filter(|&which| axes[which].spacing.is_none() && axes[which].length > 1);
    let unmeasured: Vec<&str> = unmeasured.map(|which| NAMES[which]).collect();
    if array.can_hold_spacing && !unmeasured.is_empty() {
        let is_all = axes.iter().all(|axis| axis.spacing.is_none());
        let along = if is_all { String::new() } else { format!(" along {}", unmeasured.join(" and ")) };
        warn(format!("the file gives no voxel size{along}, so a spacing of 1 is used; set it with {flag}"));
        return Ok(geometry);
    }
    let edges = || (0..3).filter(|&which| geometry.size[which] > 1).map(|which| geometry.spacing[which]);
    let (shortest, longest) = (edges().fold(f64::INFINITY, f64::min), edges().fold(0.0, f64::max));
    let odd_for_a_body = geometry.anatomical && geometry.unit == "mm" && (longest > 100.0 || shortest < 1e-6);
    if longest > 100.0 * shortest || odd_for_a_body {
        let ([x, y, z], unit) = (geometry.spacing.to_array(), &geometry.unit);
        let spacing = format!("{x} x {y} x {z} {unit}");
        warn(format!("the file's spacing of {} is implausible; set it with {flag}", spacing.trim_end()));
    }
    Ok(geometry)
}

/// Brings x, y and z to the unit of the first that has one, and returns it. `common` is the array's unit, and
/// `flag` is the option that sets the spacing.
fn unify_units(axes: &mut [Axis; 3], common: &str, flag: &str, warn: &mut impl FnMut(String)) -> String {
    let units =
        axes.each_ref().map(|axis| if axis.unit.is_empty() { common } else { &axis.unit }.trim().to_owned());
    let unit = units.iter().find(|unit| !unit.is_empty()).cloned().unwrap_or_default();
    for (which, axis) in axes.iter_mut().enumerate().filter(|(which, _)| !units[*which].is_empty()) {
        let own = &units[which];
        match convert(axis.offset, own, &unit) {
            Some(offset) => {
                (axis.offset, axis.spacing) =
                    (offset, axis.spacing.and_then(|edge| convert(edge, own, &unit)));
            }
            None if axis.length > 1 => warn(format!(
                "the unit {own:?} along {} cannot be converted to {unit:?}, so its number is used as it is; set it \
                 with {flag}",
                NAMES[which]
            )),
            None => {}
        }
    }
    unit
}
