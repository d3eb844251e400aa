//! The size and place of a TIFF file's voxels.

use super::{
    directory::{Directory, TiffFile, tag},
    series::imagej_fields,
};
use crate::{
    array::{Array, Role},
    binary::decimal,
    error::Result,
    readers::attributes::{unify_units, unit_symbol},
};

/// Dots per inch that only say that a picture is meant for a screen or a printer.
const PRINT_RESOLUTIONS: [f64; 8] = [1.0, 72.0, 96.0, 100.0, 144.0, 150.0, 300.0, 600.0];

/// The size and place of a voxel along x, y and z.
#[derive(Clone, Default)]
pub(in crate::readers) struct Calibration {
    pub(super) spacing: [Option<f64>; 3],
    pub(super) offset: [f64; 3],
    pub(super) units: [String; 3],
}

impl Calibration {
    /// From the resolution tags, and ImageJ's `description` if it is one.
    pub(super) fn read(file: &mut TiffFile, directory: &Directory, description: &str) -> Result<Self> {
        let mut per_unit = |tag| {
            let ratio =
                file.numbers(directory, tag, 2).ok().and_then(|ratio| <[u64; 2]>::try_from(ratio).ok());
            ratio.filter(|ratio| !ratio.contains(&0)).map(|[pixels, units]| units as f64 / pixels as f64)
        };
        let (x, y) = (per_unit(tag::X_RESOLUTION), per_unit(tag::Y_RESOLUTION));
        if let Some(fields) = imagej_fields(description) {
            let number = |key: &str| fields.get(key).and_then(|value| value.parse::<f64>().ok());
            let unit = |key: &str| unit_symbol(fields.get(key).or(fields.get("unit")).unwrap_or(&""));
            // ImageJ leaves out a distance of 1 between the slices of a stack.
            let spacing = [x, y, number("spacing").or(fields.contains_key("images").then_some(1.0))];
            let origins = ["xorigin", "yorigin", "zorigin"].map(|key| number(key).unwrap_or(0.0));
            let offset = [0, 1, 2].map(|which| -origins[which] * spacing[which].unwrap_or(1.0));
            return Ok(Self { spacing, offset, units: ["unit", "yunit", "zunit"].map(unit) });
        }
        let is_for_print = |edge: f64| PRINT_RESOLUTIONS.iter().any(|dots| (edge * dots - 1.0).abs() < 1e-3);
        let (factor, unit) = match file.number(directory, tag::RESOLUTION_UNIT, 2)? {
            _ if x == y && x.is_none_or(is_for_print) => return Ok(Self::default()),
            2 => (25.4, "mm"),
            3 => (10.0, "mm"),
            _ => (1.0, ""),
        };
        let scaled = |edge: Option<f64>| edge.map(|edge| decimal((edge * factor) as f32));
        Ok(Self {
            spacing: [scaled(x), scaled(y), None],
            offset: [0.0; 3],
            units: [unit; 3].map(str::to_owned),
        })
    }

    /// For a copy whose pixels each cover `factors` of the full one's along x and y.
    pub(super) fn coarsen(&mut self, factors: [f64; 2]) {
        self.spacing[2] = self.spacing[2].or(self.spacing[0]).or(Some(1.0));
        for (which, factor) in factors.into_iter().enumerate() {
            let edge = self.spacing[which].unwrap_or(1.0);
            self.offset[which] += edge * (factor - 1.0) / 2.0;
            self.spacing[which] = Some(edge * factor);
        }
    }

    pub fn apply(&self, array: &mut Array) {
        let (mut units, mut is_depth_guessed) = (Vec::new(), false);
        let has_named_plane = array.axes.iter().any(|axis| axis.role == Role::Space(0));
        for axis in array.listed_axes() {
            let which = match axis.role {
                Role::Space(which) => which,
                Role::Unknown if has_named_plane => 2,
                _ => {
                    units.push(String::new());
                    continue;
                }
            };
            let given = if self.spacing[which].is_some() { which } else { 0 };
            (axis.spacing, axis.offset) = (self.spacing[given].unwrap_or(1.0), self.offset[which]);
            is_depth_guessed |= given != which && axis.spacing != 1.0 && axis.length > 1;
            units.push(self.units[given].clone());
        }
        unify_units(array, &units);
        if is_depth_guessed {
            array.warnings.push("the file gives no distance between slices, so a pixel's width is used; set it with --spacing".into());
        }
    }
}
