//! NIfTI 1 and 2, as one file or a pair, and their ancestor Analyze 7.5.

mod extensions;

use std::{
    io::Read,
    path::{Path, PathBuf},
};

use glam::{DAffine3, DMat3, DQuat, DVec3};
use mixgraph_volume::SampleType;

use super::{open_unpacked, text::MAX_HEADER_BYTES};
use crate::{
    array::{Array, Axis, Encoding, ROUNDING, Role},
    binary::Fields,
    error::{Result, damaged, ensure, in_file, invalid, unread_type},
    paths::has_extension,
};

/// Where a version keeps its fields, and how wide they are.
struct Layout {
    length: usize,
    magic: usize,
    datatype: usize,
    dim: (usize, usize),
    pixdim: usize,
    vox_offset: usize,
    scl_slope: usize,
    xyzt_units: (usize, usize),
    /// The two codes, which the quaternion, its offset and the sform's rows follow.
    codes: (usize, usize),
    float_bytes: usize,
}

#[rustfmt::skip]
const LAYOUTS: [Layout; 2] = [
    Layout { length: 348, magic: 344, datatype: 70, dim: (40, 2), pixdim: 76, vox_offset: 108, scl_slope: 112,
             xyzt_units: (123, 1), codes: (252, 2), float_bytes: 4 },
    Layout { length: 540, magic: 4, datatype: 12, dim: (16, 8), pixdim: 104, vox_offset: 168, scl_slope: 176,
             xyzt_units: (500, 4), codes: (344, 4), float_bytes: 8 },
];

/// The version and whether it is big-endian, from the header's length in its first field.
fn layout_of(head: &[u8]) -> Option<(&'static Layout, bool)> {
    let choices = LAYOUTS.iter().flat_map(|layout| [(layout, false), (layout, true)]);
    choices.into_iter().find(|&(layout, big_endian)| {
        Fields { rest: head, big_endian }.uint(4).ok() == Some(layout.length as u64)
    })
}

pub(crate) fn has_signature(head: &[u8]) -> bool {
    layout_of(head).is_some_and(|(layout, _)| {
        matches!(head.get(layout.magic..), Some([b'n', b'+' | b'i', b'1' | b'2', 0, ..]))
    })
}

/// The `.hdr` file beside an `.img` file.
pub(crate) fn header_of(path: &Path) -> Option<PathBuf> {
    has_extension(path, &["img", "img.gz"]).then(|| partner(path, "hdr")).flatten()
}

fn partner(path: &Path, extension: &str) -> Option<PathBuf> {
    let plain = if has_extension(path, &["gz"]) { path.with_extension("") } else { path.to_owned() };
    let endings = [extension.to_owned(), format!("{extension}.gz")];
    let endings = endings.into_iter().flat_map(|ending| [ending.to_uppercase(), ending]);
    endings.map(|ending| plain.with_extension(ending)).find(|path| path.is_file())
}

pub(crate) fn open(path: &Path) -> Result<Array> {
    let mut bytes = open_unpacked(path)?;
    let mut head = vec![0; 4];
    bytes.read_exact(&mut head).map_err(damaged)?;
    let (layout, big_endian) =
        layout_of(&head).ok_or_else(|| invalid!("it does not start like a NIfTI file"))?;
    head.resize(layout.length, 0);
    bytes.read_exact(&mut head[4..]).map_err(damaged)?;
    let (header, is_nifti) = (Fields { rest: &head, big_endian }, has_signature(&head));

    let mut dim = header.at(layout.dim.0);
    let count = dim.int(layout.dim.1)?;
    ensure!((1..=7).contains(&count), "the NIfTI header is damaged: it claims {count} dimensions");
    let pixdim: [f64; 4] = header.at(layout.pixdim).floats(layout.float_bytes)?;
    let mut axes = Vec::new();
    for index in 0..count.max(3) as usize {
        let length = if index < count as usize { dim.int(layout.dim.1)? } else { 1 };
        // Some writers leave the lengths of unused axes at zero.
        let length = if index >= 3 && length == 0 { 1 } else { length };
        ensure!(length > 0, "the NIfTI header is damaged: axis {index} has the length {length}");
        let role = match index {
            0..3 => Role::Space(index),
            3 if count > 4 && { dim }.int(layout.dim.1)? > 1 => Role::Time,
            _ => Role::Extra,
        };
        let spacing = pixdim.get(index + 1).map(|edge| edge.abs()).filter(|&edge| edge != 0.0 || length > 1);
        axes.push(Axis { spacing, ..Axis::new(length as u64, role) });
    }

    let (sample_type, channels) = sample_type(header.at(layout.datatype).int(2)?)?;
    let mut encoding = Encoding::new(sample_type, big_endian);
    let [slope, intercept] = header.at(layout.scl_slope).floats(layout.float_bytes)?;
    let intercept = if intercept.is_finite() { intercept } else { 0.0 };
    if is_nifti && channels == 1 && slope.is_normal() && (slope, intercept) != (1.0, 0.0) {
        encoding.rescale = Some((slope, intercept));
    }
    if channels > 1 {
        axes.insert(0, Axis::new(channels, Role::Channel));
    }

    let mut offset = header.at(layout.vox_offset);
    let offset = if layout.float_bytes == 4 {
        f32::from_bits(offset.uint(4)? as u32) as u64
    } else {
        offset.uint(8)?
    };
    let is_one_file = is_nifti && head[layout.magic + 1] == b'+';
    let gap = if is_one_file { offset.saturating_sub(layout.length as u64).max(4) } else { u64::MAX };
    let mut after_header = Vec::new();
    (&mut bytes).take(gap.min(MAX_HEADER_BYTES)).read_to_end(&mut after_header).map_err(damaged)?;
    let mut data_files = Vec::new();
    if is_one_file {
        bytes.skip(gap - after_header.len() as u64)?;
    } else {
        let image =
            partner(path, "img").ok_or_else(|| invalid!("the .img file with its samples is missing"))?;
        bytes = open_unpacked(&image).map_err(|error| in_file(&image, error))?;
        bytes.skip(offset)?;
        data_files = vec![path.to_owned(), image];
    }
    let mut array = Array { data_files, ..Array::streamed(axes, encoding, bytes)? };
    // nibabel spreads floats over an integer type's whole range, so an id lands within half a step of itself.
    let is_integer = !matches!(sample_type, SampleType::F32 | SampleType::F64);
    if encoding.rescale.is_some() && is_integer && slope.abs() < 0.5 {
        array.rounding = ROUNDING + slope.abs() / 2.0;
    }
    if is_nifti {
        match extensions::labels(Fields { rest: &after_header, big_endian }) {
            Ok(labels) => array.labels = labels,
            Err(error) => array.warnings.push(format!("the segments' names cannot be read: {error}")),
        }
        let units = header.at(layout.xyzt_units.0).uint(layout.xyzt_units.1)?;
        array.unit = ["", "m", "mm", "um"].get(units as usize & 7).copied().unwrap_or_default().to_owned();
        orient(&mut array, header.at(layout.codes.0), layout, pixdim[0])?;
    } else {
        array
            .warnings
            .push("an Analyze file has no reliable orientation, so which side is left is unknown".into());
    }
    Ok(array)
}

/// The sform holds where its code is set, else the qform.
fn orient(array: &mut Array, mut fields: Fields, layout: &Layout, handedness: f64) -> Result<()> {
    let (qform_code, sform_code) = (fields.int(layout.codes.1)?, fields.int(layout.codes.1)?);
    let [b, c, d, x, y, z] = fields.floats(layout.float_bytes)?;
    let rows: [f64; 12] = fields.floats(layout.float_bytes)?;
    let mut spatial: Vec<&mut Axis> =
        array.axes.iter_mut().filter(|axis| matches!(axis.role, Role::Space(_))).collect();

    // What is left for the quaternion's real part is only rounding when the turn is half a circle.
    let left = 1.0 - b * b - c * c - d * d;
    let rotation = DQuat::from_xyzw(b, c, d, if left < 1e-7 { 0.0 } else { left.sqrt() }).normalize();
    let usable = |edge: Option<f64>| edge.filter(|edge| edge.is_normal()).unwrap_or(1.0);
    let mut edges = DVec3::from_array([0, 1, 2].map(|which| usable(spatial[which].spacing)));
    edges.z *= if handedness < 0.0 { -1.0 } else { 1.0 };
    let qform = DAffine3::from_scale_rotation_translation(edges, rotation, DVec3::new(x, y, z));
    let sform = DAffine3::from_cols_array(&std::array::from_fn(|at| rows[at % 3 * 4 + at / 3]));
    let mut checked = |name: &str, code: i64, form: DAffine3| {
        let is_sound = form.is_finite() && form.matrix3.determinant().is_normal();
        if code > 0 && !is_sound {
            array.warnings.push(format!("the file's {name} is not a valid transform, so it is ignored"));
        }
        (code > 0 && is_sound).then_some(form)
    };
    let (qform, sform) = (checked("qform", qform_code, qform), checked("sform", sform_code, sform));

    if let Some((qform, sform)) = qform.zip(sform) {
        let (edge, mirrored) =
            (edges.abs().min_element(), qform.matrix3.determinant() * sform.matrix3.determinant() < 0.0);
        if !qform.matrix3.abs_diff_eq(sform.matrix3, 0.01 * edge)
            || !qform.translation.abs_diff_eq(sform.translation, 0.1 * edge)
        {
            let how = if mirrored { ", even on which side is left" } else { "" };
            array.warnings.push(format!("the file's qform and sform disagree{how}; the sform is used"));
        }
    }
    let Some(form) = sform.or(qform) else {
        array
            .warnings
            .push("the file has neither a qform nor an sform, so which side is left is unknown".into());
        return Ok(());
    };
    for (which, axis) in spatial.iter_mut().enumerate().filter(|_| sform.is_some()) {
        let edge = form.matrix3.col(which).length();
        // The header's own number is kept where it differs only by rounding.
        axis.spacing = axis.spacing.filter(|own| (edge - own).abs() <= 1e-6 * edge).or(Some(edge));
    }
    let lps_from_ras = DMat3::from_diagonal(DVec3::new(-1.0, -1.0, 1.0));
    (array.direction, array.origin) = (lps_from_ras * form.matrix3, lps_from_ras * form.translation);
    array.anatomical = true;
    Ok(())
}

/// The type of a sample, and the samples per voxel.
fn sample_type(code: i64) -> Result<(SampleType, u64)> {
    Ok(match code {
        2 => (SampleType::U8, 1),
        4 => (SampleType::I16, 1),
        8 => (SampleType::I32, 1),
        16 => (SampleType::F32, 1),
        64 => (SampleType::F64, 1),
        128 => (SampleType::U8, 3),
        256 => (SampleType::I8, 1),
        512 => (SampleType::U16, 1),
        768 => (SampleType::U32, 1),
        1024 => (SampleType::I64, 1),
        1280 => (SampleType::U64, 1),
        2304 => (SampleType::U8, 4),
        _ => return Err(unread_type(format_args!("the NIfTI datatype {code}"))),
    })
}
