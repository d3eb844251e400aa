//! The size and place of a TIFF file's voxels, and what its values stand for.

use std::collections::HashMap;

use mixgraph_volume::{SampleType, units::unit_symbol};

use super::directory::{Directory, TiffFile, tag};
use crate::{
    ReadOptions,
    array::{Array, Role},
    binary::decimal,
    error::Result,
    readers::json::{float, parse_json},
};

/// Dots per inch that only say that a picture is meant for a screen or a printer.
const PRINT_RESOLUTIONS: [f64; 7] = [72.0, 96.0, 100.0, 144.0, 150.0, 300.0, 600.0];

/// The size and place of a voxel along x, y and z.
#[derive(Clone, Default)]
pub(in crate::readers) struct Calibration {
    pub(super) spacing: [Option<f64>; 3],
    pub(super) offset: [f64; 3],
    pub(super) units: [String; 3],
    /// Whether slices without a distance are one unit apart, as in ImageJ, and not a pixel's width.
    has_unit_depth: bool,
    /// The resolution tags' unit, in `units`, where those come from the tags.
    tag_unit: Option<f64>,
    values: Values,
    /// Whether the orientation tag asks for the picture to be turned or mirrored.
    is_turned: bool,
}

/// ImageJ's function from stored values to those that it shows.
#[derive(Clone, Copy, Default, PartialEq)]
enum Values {
    #[default]
    Stored,
    /// 32,768 less, which is how it keeps signed 16 bits.
    Signed,
    Other,
}

impl Calibration {
    /// From the resolution tags, and ImageJ's or tifffile's `description` if it is one.
    pub(super) fn read(file: &mut TiffFile, directory: &Directory, description: &str) -> Result<Self> {
        let mut per_unit = |tag| {
            let ratio =
                file.numbers(directory, tag, 2).ok().and_then(|ratio| <[u64; 2]>::try_from(ratio).ok());
            ratio.filter(|ratio| !ratio.contains(&0)).map(|[pixels, units]| units as f64 / pixels as f64)
        };
        let edges = [per_unit(tag::X_RESOLUTION), per_unit(tag::Y_RESOLUTION)];
        let is_turned = (2..=8).contains(&file.number(directory, tag::ORIENTATION, 1)?);
        let unit_code = file.number(directory, tag::RESOLUTION_UNIT, 2)?;
        let mut calibration = Self { is_turned, ..Self::of_tags(edges, unit_code) };
        if let Some(fields) = imagej_fields(description) {
            return Ok(calibration.with_imagej(&fields, edges));
        }
        // ImageJ's keys are often given to tifffile for a file that is not in ImageJ's form.
        let shaped = parse_json(description).unwrap_or_default();
        let depth = float(&shaped["spacing"]);
        calibration.spacing[2] = depth.map(|depth| depth * calibration.tag_unit.unwrap_or(1.0));
        if let Some(unit) = shaped["unit"]
            .as_str()
            .map(unit_symbol)
            .or(depth.filter(|_| unit_code == 2).map(|_| String::new()))
        {
            // Inches are tifffile's default for a resolution that was given without a unit.
            if unit_code == 2 || unit_code < 2 && edges != [Some(1.0); 2] {
                (calibration.spacing, calibration.units) =
                    ([edges[0], edges[1], None], [0; 3].map(|_| unit.clone()));
            }
            (calibration.spacing[2], calibration.units[2]) = (depth, unit);
        }
        Ok(calibration)
    }

    /// `edges` are a pixel's width and height in the unit with the code `unit`.
    fn of_tags(edges: [Option<f64>; 2], unit: u64) -> Self {
        let (factor, name, inches) = match unit {
            2 => (25.4, "mm", Some(1.0)),
            3 => (10.0, "mm", Some(1.0 / 2.54)),
            4 => (1.0, "mm", None),
            5 => (1.0, "um", None),
            _ => (1.0, "", Some(1.0)),
        };
        let is_placeholder = |edge: f64, inches: f64| {
            edge == 1.0 || PRINT_RESOLUTIONS.iter().any(|dots| (edge * inches * dots - 1.0).abs() < 1e-3)
        };
        if edges[0] == edges[1]
            && edges[0].is_none_or(|edge| inches.is_some_and(|inches| is_placeholder(edge, inches)))
        {
            return Self::default();
        }
        let [x, y] = edges.map(|edge| edge.map(|edge| decimal((edge * factor) as f32)));
        Self {
            spacing: [x, y, None],
            units: [name; 3].map(str::to_owned),
            tag_unit: Some(factor),
            ..Self::default()
        }
    }

    fn with_imagej(mut self, fields: &HashMap<&str, &str>, edges: [Option<f64>; 2]) -> Self {
        let number = |key: &str| fields.get(key).and_then(|value| value.parse::<f64>().ok());
        let unit = |key: &str| unit_symbol(&unescape(fields.get(key).or(fields.get("unit")).unwrap_or(&"")));
        if !unit("unit").is_empty()
            || self.units[0].is_empty() && (edges != [Some(1.0); 2] || number("spacing").is_some())
        {
            (self.spacing, self.units) = ([edges[0], edges[1], None], ["unit", "yunit", "zunit"].map(unit));
            (self.has_unit_depth, self.tag_unit) = (fields.contains_key("images"), None);
        }
        // ImageJ leaves out a distance of 1. tifffile, which calls itself version 1.11a, leaves out an unknown one.
        let is_implied = self.has_unit_depth && fields.get("ImageJ") != Some(&"1.11a");
        self.spacing[2] =
            number("spacing").map(|depth| depth * self.tag_unit.unwrap_or(1.0)).or(is_implied.then_some(1.0));
        let origins = ["xorigin", "yorigin", "zorigin"].map(|key| number(key).unwrap_or(0.0));
        self.offset = [0, 1, 2].map(|which| -origins[which] * self.spacing[which].unwrap_or(1.0));
        self.values = match ["cf", "c0", "c1"].map(number) {
            [None, ..] | [Some(0.0), Some(0.0), Some(1.0)] => Values::Stored,
            [Some(0.0), Some(-32768.0), Some(1.0)] => Values::Signed,
            _ => Values::Other,
        };
        self
    }

    /// For a copy whose pixels each cover `factors` of the full one's along x and y.
    pub(super) fn coarsen(&mut self, factors: [f64; 2]) {
        self.spacing[2] = self.spacing[2].or(self.spacing[0].filter(|_| !self.has_unit_depth));
        self.has_unit_depth = true;
        for (which, factor) in factors.into_iter().enumerate() {
            let edge = self.spacing[which].unwrap_or(1.0);
            self.offset[which] += edge * (factor - 1.0) / 2.0;
            self.spacing[which] = Some(edge * factor);
        }
    }

    /// Makes the array's samples the ids that ImageJ shows.
    pub(super) fn decode(&self, array: &mut Array) {
        match self.values {
            Values::Stored => {}
            Values::Signed if array.encoding.stored == SampleType::U16 && !array.encoding.half => {
                (array.encoding.stored, array.encoding.biased) = (SampleType::I16, true);
                array.warnings.push(
                    "ImageJ stored these signed values with 32768 added; the ids are those that ImageJ shows, and \
                     other programs may show them 32768 higher"
                        .into(),
                );
            }
            _ => array
                .warnings
                .push("ImageJ shows other values, by a calibration; the ids are the stored ones".into()),
        }
    }

    /// A pixel's width and height stay with the axes that the file calls x and y, whatever `--axes` makes of them.
    /// The distance between slices goes to the third spatial axis, whichever that turns out to be.
    pub fn apply(&self, array: &mut Array, options: &ReadOptions) -> Result<()> {
        let plane = [0, 1].map(|which| array.axes.iter().position(|axis| axis.role == Role::Space(which)));
        array.settle_roles(options)?;
        if self.is_turned {
            let warning =
                "its orientation tag is not applied, so some programs show the slices turned or mirrored";
            array.warnings.push(warning.into());
        }
        for (index, axis) in
            array.axes.iter_mut().enumerate().filter(|(_, axis)| matches!(axis.role, Role::Space(_)))
        {
            let which = plane.iter().position(|&place| place == Some(index)).unwrap_or(2);
            let is_guessed =
                which == 2 && self.spacing[2].is_none() && self.spacing[0].is_some() && !self.has_unit_depth;
            let given = if is_guessed { 0 } else { which };
            (axis.spacing, axis.offset, axis.unit) =
                (self.spacing[given], self.offset[which], self.units[given].clone());
            if is_guessed && axis.length > 1 && options.spacing.is_none() {
                let warning = "the file gives no distance between slices, so a pixel's width is used";
                array.warnings.push(format!("{warning}; set it with {}", options.flags().spacing));
            }
        }
        Ok(())
    }
}

/// The keys and values of a description, if ImageJ or SCIFIO wrote it.
pub(super) fn imagej_fields(description: &str) -> Option<HashMap<&str, &str>> {
    let fields =
        description.lines().filter_map(|line| line.split_once('=')).map(|(key, value)| (key, value.trim()));
    (description.starts_with("ImageJ=") || description.starts_with("SCIFIO=")).then(|| fields.collect())
}

/// Reads Java's escapes, such as `\u00B5` for µ.
fn unescape(text: &str) -> String {
    let mut parts = text.split("\\u");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |done, part| {
        match part.get(..4).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(letter) => format!("{done}{letter}{}", &part[4..]),
            None => format!("{done}\\u{part}"),
        }
    })
}
