//! The attributes by which netCDF-4 and the CF conventions say what a variable's stored values mean.

use mixgraph_volume::{SampleType, SegmentId, SegmentLabel};
use serde_json::Value;

use super::{File, file::text, recode, types};
use crate::{
    array::{Array, Encoding},
    error::Result,
    readers::{
        attributes,
        json::{float, floats},
    },
};

/// Whether a dimension scale stands for a dimension without coordinates. Its values mean nothing.
pub(super) fn is_bare_dimension(attributes: &Value) -> bool {
    text(&attributes["NAME"]).starts_with("This is a netCDF dimension but not")
}

/// The factor and the addend that turn stored values into real ones, unless they change nothing.
pub(super) fn packing(attributes: &Value) -> Option<(f64, f64)> {
    let slope = float(&attributes["scale_factor"]).unwrap_or(1.0);
    Some((slope, float(&attributes["add_offset"]).unwrap_or(0.0))).filter(|&pair| pair != (1.0, 0.0))
}

/// Makes a dataset give its real values, if it is a netCDF variable. `own` are its attributes, and lose
/// those that would be mistaken for its geometry.
pub(super) fn unpack(file: &File, mut array: Array, own: &mut Value) -> Result<Array> {
    if packing(own).is_none() {
        name_flags(&mut array, own);
    }
    let is_variable = ["_Netcdf4Dimid", "_Netcdf4Coordinates"].iter().any(|key| !own[key].is_null())
        || file.attributes("").is_ok_and(|root| !root["_NCProperties"].is_null());
    if !is_variable {
        if packing(own).is_some() {
            let warning = "its scale_factor and add_offset are not applied, since it is no netCDF variable";
            array.warnings.push(warning.into());
        }
        return Ok(array);
    }
    // A variable's `units` are those of its values.
    if !attributes::has_own_spacing(own) {
        own["units"] = Value::Null;
    }
    let mut missing: Vec<f64> =
        ["_FillValue", "missing_value"].iter().filter_map(|key| floats(&own[key])).flatten().collect();
    let stored = array.encoding.stored;
    if text(&own["_Unsigned"]).eq_ignore_ascii_case("true") && types::unsigned(stored) != stored {
        array.encoding.stored = types::unsigned(stored);
        let span = 256f64.powi(stored.bytes() as i32);
        missing.iter_mut().for_each(|value| *value = value.rem_euclid(span));
    }
    let (packing, is_float) = (packing(own), types::is_float(array.encoding));
    if let Some(fill) = default_fill(array.encoding).filter(|_| own["_FillValue"].is_null()) {
        if packing.is_some() {
            missing.push(array.encoding.value(fill));
        } else {
            let fate = if is_float { "background (0)" } else { "an id like any other" };
            let warning = format!("it holds netCDF's mark for missing data, which is read as {fate}");
            array = recode::watch(array, warning, move |bits| {
                (bits == fill).then_some(if is_float { 0 } else { bits })
            });
        }
    }
    if packing.is_none() && !is_float {
        if let Some(value) = missing.iter().find(|&&value| value != 0.0) {
            array.warnings.push(format!(
                "the file marks missing data with {value}, which is read as an id like any other"
            ));
        }
        return Ok(array);
    }
    let (slope, intercept) = packing.unwrap_or((1.0, 0.0));
    if !is_float {
        array.rounding = recode::rounding_for(slope);
    }
    if missing.is_empty() || array.encoding.half {
        array.encoding.rescale = packing;
        return Ok(array);
    }
    if stored == SampleType::F32 {
        missing.iter_mut().for_each(|value| *value = (*value as f32).into());
    }
    let real = move |_: &[u64], value: f64| {
        if missing.contains(&value) { f64::NAN } else { value * slope + intercept }
    };
    Ok(recode::to_doubles(array, real))
}

/// The bits of what stands where nothing was written, unless a variable has its own `_FillValue`. Bytes have none.
fn default_fill(encoding: Encoding) -> Option<u64> {
    const FLOAT: f64 = 15.0 * (1u128 << 119) as f64;
    match encoding.stored {
        SampleType::F32 => Some((FLOAT as f32).to_bits().into()),
        SampleType::F64 => Some(FLOAT.to_bits()),
        SampleType::I16 => Some(0x8001),
        SampleType::I32 => Some(0x8000_0001),
        SampleType::I64 => Some(0x8000_0000_0000_0002),
        SampleType::U16 if !encoding.half => Some(u16::MAX.into()),
        SampleType::U32 => Some(u32::MAX.into()),
        SampleType::U64 => Some(u64::MAX - 1),
        _ => None,
    }
}

/// CF lists a variable's categories as numbers, and their names as words.
fn name_flags(array: &mut Array, own: &Value) {
    let values = floats(&own["flag_values"]).unwrap_or_default();
    for (value, name) in values.into_iter().zip(text(&own["flag_meanings"]).split_whitespace()) {
        let label = SegmentLabel { id: SegmentId(value as i128), name: name.to_owned(), color: None };
        array.labels.push((None, label));
    }
}
