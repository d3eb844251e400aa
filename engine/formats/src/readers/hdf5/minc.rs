//! MINC 2.

use glam::{DMat3, DVec3};
use hdf5_reader::Datatype;
use mixgraph_volume::units::unit_symbol;
use serde_json::Value;

use super::{File, coordinates, file::text, may_be_asked, recode, types};
use crate::{
    ReadOptions,
    array::{Array, Role, lengths},
    error::{Result, bail, ensure},
    readers::{
        choose,
        json::{float, floats},
        pyramid::coarsen,
    },
};

const IMAGES: &str = "minc-2.0/image";

pub(super) fn open(file: &File, options: &ReadOptions) -> Result<Option<Array>> {
    if !file.has_group(IMAGES) {
        return Ok(None);
    }
    let image = |level: u64| format!("{IMAGES}/{level}/image");
    let mut levels = file.numbered_groups(IMAGES, "")?;
    ensure!(levels.first() == Some(&0), "the MINC file is damaged: it has no image at full resolution");
    levels.retain(|&level| level < 32 && may_be_asked(&image(level), options));
    if levels.is_empty() {
        return Ok(None);
    }
    let level = levels[choose::scale(levels.len(), options)?];
    let (mut array, finest) = (file.array(&image(level))?, file.attributes(&image(0))?);
    let names = dimension_order(&finest);
    ensure!(
        names.len() == array.axes.len(),
        "the MINC image has {} axes, but its dimorder names {}",
        array.axes.len(),
        names.len()
    );
    if text(&finest["complete"]).starts_with("false") {
        array.warnings.push("the MINC image is marked as incomplete: its writer did not finish".into());
    }
    place(&mut array, file, &names)?;
    if level > 0 {
        let whole = file.dataset(&image(0))?;
        for (axis, &length) in array.listed_axes().into_iter().zip(whole.shape()) {
            if axis.length != length {
                coarsen(axis, (1u64 << level) as f64);
            }
        }
        array
            .warnings
            .push("MINC's lower resolutions are averages, which may be no ids where segments meet".into());
    }
    to_real_values(array, file, &format!("{IMAGES}/{level}"), &names, &finest).map(Some)
}

/// The names of a variable's dimensions, slowest first.
fn dimension_order(attributes: &Value) -> Vec<&str> {
    text(&attributes["dimorder"]).split(',').map(str::trim).filter(|name| !name.is_empty()).collect()
}

/// A dimension's `start` and `step` run along its cosines, in a world whose axes are right, anterior and superior.
fn place(array: &mut Array, file: &File, names: &[&str]) -> Result<()> {
    let (mut direction, mut warnings) = (DMat3::ZERO, Vec::new());
    for (index, (axis, &name)) in array.listed_axes().into_iter().zip(names).enumerate() {
        ensure!(!names[..index].contains(&name), "the MINC image names its dimension {name:?} twice");
        axis.role = match name {
            "xspace" | "xfrequency" => Role::Space(0),
            "yspace" | "yfrequency" => Role::Space(1),
            "zspace" | "zfrequency" => Role::Space(2),
            "time" | "tfrequency" => Role::Time,
            "vector_dimension" => Role::Channel,
            _ => Role::Extra,
        };
        let Role::Space(which) = axis.role else { continue };
        let path = format!("minc-2.0/dimensions/{name}");
        let dimension = file.attributes(&path)?;
        (axis.spacing, axis.offset) = (float(&dimension["step"]), float(&dimension["start"]).unwrap_or(0.0));
        axis.unit = unit_symbol(text(&dimension["units"]));
        if text(&dimension["spacing"]).starts_with("irregular") {
            coordinates::fit(axis, name, &file.numbers(&path)?, &mut warnings);
        }
        let cosines = floats(&dimension["direction_cosines"]).and_then(|cosines| cosines.try_into().ok());
        let cosines = cosines.map(DVec3::from_array).filter(|&cosines| cosines != DVec3::ZERO);
        *direction.col_mut(which) = cosines.unwrap_or(DVec3::AXES[which]) * DVec3::new(-1.0, -1.0, 1.0);
    }
    (array.direction, array.anatomical, array.unit) = (direction, true, "mm".into());
    array.warnings.extend(warnings);
    Ok(())
}

/// One end of the range of real values, for the whole image or for each slice.
struct Bound {
    values: Vec<f64>,
    /// The array's axes along which it varies, each with its stride in `values`.
    strides: Vec<(usize, u64)>,
}

impl Bound {
    /// `names` are those of the image's dimensions, slowest first, and `shape` its sizes, fastest first.
    fn read(file: &File, path: &str, names: &[&str], shape: &[u64]) -> Result<Self> {
        let (values, attributes) = (file.numbers(path)?, file.attributes(path)?);
        ensure!(
            !values.is_empty() && values.iter().all(|value| value.is_finite()),
            "{path} holds no valid numbers"
        );
        if values.iter().all(|value| *value == values[0]) {
            return Ok(Self { values: vec![values[0]], strides: Vec::new() });
        }
        let (own_names, mut strides, mut stride) = (dimension_order(&attributes), Vec::new(), 1);
        for (index, &length) in file.dataset(path)?.shape().iter().enumerate().rev() {
            let name = own_names.get(index).or(names.get(index));
            let axis = names.iter().rev().position(|known| Some(known) == name);
            let Some(axis) = axis.filter(|&axis| shape[axis] == length) else {
                bail!("{path} does not have one value for each slice of the image");
            };
            strides.push((axis, stride));
            stride *= length;
        }
        ensure!(stride == values.len() as u64, "{path} does not have one value for each slice of the image");
        Ok(Self { values, strides })
    }

    fn at(&self, position: &[u64]) -> f64 {
        self.values[self.strides.iter().map(|&(axis, stride)| position[axis] * stride).sum::<u64>() as usize]
    }
}

/// Integers map their valid range onto the range from `image-min` to `image-max`. Floats are real values already,
/// and so are the volumes of the label and integer classes, which have no such range.
fn to_real_values(
    mut array: Array,
    file: &File,
    group: &str,
    names: &[&str],
    finest: &Value,
) -> Result<Array> {
    let paths = ["image-min", "image-max"].map(|name| format!("{group}/{name}"));
    let is_enumeration = matches!(file.dataset(&format!("{group}/image"))?.dtype(), Datatype::Enum { .. });
    if types::is_float(array.encoding) || is_enumeration {
        return Ok(array);
    }
    if !paths.iter().any(|path| file.has_dataset(path)) {
        if !matches!(text(&file.attributes("minc-2.0")?["class"]), "label__" | "integer") {
            array.warnings.push(
                "the MINC image has no image-min and image-max, so its stored values are the ids".into(),
            );
        }
        return Ok(array);
    }
    let [low, high] = paths.map(|path| Bound::read(file, &path, names, &lengths(&array.axes)));
    let (low, high, (first, last)) = (low?, high?, valid_range(&array, finest));
    let line = move |low: f64, high: f64| {
        // A range of one value stands for that value.
        let slope = if last > first { (high - low) / (last - first) } else { 0.0 };
        (slope, low - slope * first)
    };
    let steps = low
        .values
        .iter()
        .cycle()
        .zip(high.values.iter().cycle())
        .take(low.values.len().max(high.values.len()));
    array.rounding = steps.map(|(&low, &high)| recode::rounding_for(line(low, high).0)).fold(0.0, f64::max);
    if let ([low], [high]) = (&low.values[..], &high.values[..]) {
        array.encoding.rescale = Some(line(*low, *high)).filter(|_| (*low, *high) != (first, last));
        return Ok(array);
    }
    Ok(recode::to_doubles(array, move |position, stored| {
        let (slope, intercept) = line(low.at(position), high.at(position));
        stored * slope + intercept
    }))
}

/// The lowest and highest stored value that are in use. The default is all that the type can hold.
fn valid_range(array: &Array, attributes: &Value) -> (f64, f64) {
    if let Some(&[first, last]) = floats(&attributes["valid_range"]).as_deref() {
        return (first.min(last), first.max(last));
    }
    let stored = array.encoding.stored;
    let span = 256f64.powi(stored.bytes() as i32);
    let lowest = if types::unsigned(stored) == stored { 0.0 } else { -span / 2.0 };
    (
        float(&attributes["valid_min"]).unwrap_or(lowest),
        float(&attributes["valid_max"]).unwrap_or(lowest + span - 1.0),
    )
}
