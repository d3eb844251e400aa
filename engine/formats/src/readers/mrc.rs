//! MRC and CCP4 maps.

use std::{io::Read, path::Path};

use mixgraph_volume::SampleType;

use super::open_unpacked;
use crate::{
    array::{Array, Axis, Encoding, Role},
    binary::{Fields, decimal},
    error::{Result, bail, damaged, ensure},
};

const IMOD_STAMP: i64 = 1_146_047_817;
const VOLUME_STACKS: std::ops::RangeInclusive<i64> = 401..=630;

pub(crate) fn open(path: &Path) -> Result<Array> {
    let mut bytes = open_unpacked(path)?;
    let mut head = [0; 1024];
    bytes.read_exact(&mut head).map_err(damaged)?;
    // The machine stamp is often missing or wrong, but the mode and the axis order are small numbers.
    let big_endian = [12, 64].iter().any(|&at| head[at..at + 3] == [0; 3] && head[at + 3] != 0)
        || head[12..16] == [0; 4] && head[64] == 0 && head[212] == 0x11;
    let header = Fields { rest: &head, big_endian };
    let word = |number: usize| header.at(4 * number).int(4);
    let triple =
        |first: usize| -> Result<[i64; 3]> { Ok([word(first)?, word(first + 1)?, word(first + 2)?]) };
    let (sizes, starts, samples, mut order) = (triple(0)?, triple(4)?, triple(7)?, triple(16)?);
    let (cell, origin): ([f64; 3], [f64; 3]) = (header.at(40).floats(4)?, header.at(196).floats(4)?);
    ensure!(sizes.iter().all(|&size| size > 0), "the MRC header is damaged: its sizes are {sizes:?}");

    let (is_imod, imod_flags) = (word(38)? == IMOD_STAMP, word(39)?);
    // Bytes are signed since 2014. Before that, and in IMOD, only the header's flags or its maximum tell.
    let is_unsigned =
        if is_imod { imod_flags & 1 == 0 } else { word(27)? < 20140 && header.at(80).float(4)? > 127.0 };
    let mut warnings = Vec::new();
    let encoding = match word(3)? {
        0 if is_unsigned => Encoding::new(SampleType::U8, big_endian),
        0 if is_imod => {
            warnings.push(
                "IMOD stored these bytes with 128 taken off; the ids are those that IMOD shows, and other programs may \
                 show them 128 lower"
                    .into(),
            );
            Encoding { biased: true, ..Encoding::new(SampleType::U8, big_endian) }
        }
        0 => Encoding::new(SampleType::I8, big_endian),
        1 => Encoding::new(SampleType::I16, big_endian),
        2 => Encoding::new(SampleType::F32, big_endian),
        6 => Encoding::new(SampleType::U16, big_endian),
        12 => Encoding::half(big_endian),
        mode => bail!(
            "the MRC mode {mode} is not supported: labels are integers or whole floats, in mode 0, 1, 2, 6 or 12"
        ),
    };
    let has_negative_bytes = !is_imod && !is_unsigned && word(3)? == 0 && header.at(76).float(4)? < 0.0;
    if has_negative_bytes {
        warnings.push(
            "its bytes are read as signed, as the MRC standard says; IMOD shows them 128 higher".into(),
        );
    }
    if !(1..=3).all(|axis| order.contains(&axis)) {
        if order != [0; 3] {
            warnings.push(format!("the file's axis order {order:?} is not valid, so x, y, z is used"));
        }
        order = [1, 2, 3];
    }
    let angles: [f64; 3] = header.at(52).floats(4)?;
    if angles.iter().any(|&angle| angle != 0.0 && (angle - 90.0).abs() > 0.01) {
        warnings.push(format!(
            "the cell's angles of {angles:?} degrees are not applied, so shapes and volumes are distorted"
        ));
    }
    let axis = |index: usize| {
        let which = order[index] as usize - 1;
        let is_given = cell[which] != 0.0 && samples[which] > 0;
        let spacing = is_given.then(|| decimal((cell[which] / samples[which] as f64) as f32));
        // IMOD stores the origin negated, unless it says that it follows the standard.
        let sign = if is_imod && imod_flags & 4 == 0 { -1.0 } else { 1.0 };
        let offset = if origin == [0.0; 3] {
            starts[index] as f64 * spacing.unwrap_or(1.0)
        } else {
            sign * origin[which]
        };
        Axis { spacing, offset, ..Axis::new(sizes[index] as u64, Role::Space(which)) }
    };
    let mut axes: Vec<Axis> = (0..3).map(axis).collect();
    if VOLUME_STACKS.contains(&word(22)?) && samples[2] > 0 && sizes[2] % samples[2] == 0 {
        axes[2].length = samples[2] as u64;
        axes.push(Axis::new((sizes[2] / samples[2]) as u64, Role::Extra));
    }
    ensure!(word(23)? >= 0, "the MRC header is damaged: its extension has a negative length");
    bytes.skip(word(23)? as u64)?;
    let unit = if cell == [0.0; 3] { "" } else { "angstrom" }.to_owned();
    Ok(Array { unit, warnings, ..Array::streamed(axes, encoding, bytes)? })
}
