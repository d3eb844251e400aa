//! FreeSurfer's `.mgh`, and `.mgz`, which is the same in gzip.

mod colors;

use std::{io::Read, path::Path};

use glam::{DMat3, DVec3};
use mixgraph_volume::SampleType;

use super::{MAX_HEADER_BYTES, open_unpacked};
use crate::{
    array::{Array, Axis, Bytes, Encoding, Role, byte_count, lengths},
    binary::Fields,
    error::{Result, damaged, ensure, unread_type},
};

const HEADER_BYTES: usize = 284;
/// The colour table follows the samples. Decoding this many to reach it takes about a second.
const MAX_SKIPPED_BYTES: u64 = 1 << 30;

/// Where the header puts the volume, in RAS.
struct Placement {
    spacing: [f64; 3],
    direction: DMat3,
    /// The centre of the voxel whose index is half the size, not rounded.
    centre: DVec3,
}

impl Placement {
    /// `None` unless `goodRASFlag` is set.
    fn read(head: &[u8]) -> Option<Self> {
        let mut fields = Fields::big(head).at(28);
        fields.int(2).ok().filter(|&flag| flag > 0)?;
        Some(Self {
            spacing: fields.floats(4).ok()?,
            direction: DMat3::from_cols_array(&fields.floats(4).ok()?),
            centre: DVec3::from_array(fields.floats(4).ok()?),
        })
    }
}

/// The low byte of the first number is the version. The others say what the volume is meant for.
fn has_version(head: &[u8]) -> bool {
    head.get(3) == Some(&1)
}

/// The format has no signature, but other files do not hold a rotation in this place.
pub(crate) fn is_likely(head: &[u8]) -> bool {
    let is_rotation = |matrix: DMat3| (matrix.transpose() * matrix).abs_diff_eq(DMat3::IDENTITY, 1e-3);
    has_version(head) && Placement::read(head).is_some_and(|placement| is_rotation(placement.direction))
}

pub(crate) fn open(path: &Path) -> Result<Array> {
    let mut bytes = open_unpacked(path)?;
    let mut head = [0; HEADER_BYTES];
    bytes.read_exact(&mut head).map_err(damaged)?;
    ensure!(has_version(&head), "it does not start like an MGH file");
    let mut fields = Fields::big(&head).at(4);
    let mut axes = Vec::new();
    for role in [Role::Space(0), Role::Space(1), Role::Space(2), Role::Extra] {
        let length = fields.int(4)?;
        ensure!(length > 0, "the MGH header is damaged: axis {} has the length {length}", axes.len());
        axes.push(Axis::new(length as u64, role));
    }
    let sample_type = match fields.int(4)? {
        0 => SampleType::U8,
        1 => SampleType::I32,
        2 => SampleType::I64,
        3 => SampleType::F32,
        4 => SampleType::I16,
        10 => SampleType::U16,
        code => return Err(unread_type(format_args!("the MGH type {code}"))),
    };
    let sample_bytes = byte_count(&lengths(&axes), sample_type.bytes())?;
    let mut array = Array::streamed(axes, Encoding::new(sample_type, true), bytes)?;
    place(&mut array, Placement::read(&head));
    read_labels(&mut array, open_unpacked(path)?, sample_bytes)?;
    Ok(array)
}

fn place(array: &mut Array, placement: Option<Placement>) {
    (array.unit, array.anatomical) = ("mm".into(), placement.is_some());
    let Placement { spacing, direction, centre } = match placement {
        Some(placement) => {
            array.axes.iter_mut().zip(placement.spacing).for_each(|(axis, edge)| axis.spacing = Some(edge));
            placement
        }
        None => {
            array.warnings.push(
                "the file gives no orientation, so which side is left is unknown; its slices are taken as coronal, \
                 as in FreeSurfer"
                    .into(),
            );
            let direction = DMat3::from_cols(DVec3::NEG_X, DVec3::NEG_Z, DVec3::Y);
            Placement { spacing: [1.0; 3], direction, centre: DVec3::ZERO }
        }
    };
    let half = [0, 1, 2].map(|which| array.axes[which].length as f64 / 2.0 * spacing[which]);
    let lps_from_ras = DMat3::from_diagonal(DVec3::new(-1.0, -1.0, 1.0));
    array.origin = lps_from_ras * (centre - direction * DVec3::from_array(half));
    array.direction = lps_from_ras * direction;
}

/// `file` is a second stream, from the file's start.
fn read_labels(array: &mut Array, mut file: Bytes, sample_bytes: u64) -> Result<()> {
    if sample_bytes > MAX_SKIPPED_BYTES && !matches!(file, Bytes::File(_)) {
        array.warnings.push(
            "names and colours are not looked for behind more than 1 GiB of compressed samples; give them with --colors"
                .into(),
        );
        return Ok(());
    }
    file.skip(HEADER_BYTES as u64 + sample_bytes)?;
    let mut footer = Vec::new();
    file.take(MAX_HEADER_BYTES).read_to_end(&mut footer).map_err(damaged)?;
    match colors::labels(&footer) {
        Ok(labels) => array.labels = labels.into_iter().map(|label| (None, label)).collect(),
        Err(error) => array.warnings.push(format!("the segments' names cannot be read: {error}")),
    }
    Ok(())
}
