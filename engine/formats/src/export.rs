//! Writes a volume's labels as `.npy` or `.nrrd`.

use std::{
    io::{self, Seek, SeekFrom, Write},
    path::Path,
};

use flate2::{Compression, write::GzEncoder};
use glam::DVec3;
use mixgraph_volume::{
    Cancelled, Progress, ReadError, SampleType, SegmentLabel, Slab, VolumeInfo, VolumeSource, Voxels, output,
};

use crate::{paths::has_extension, readers::MAX_HEADER_BYTES};

/// Why a volume could not be exported. Callers add the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The name does not end in an extension that can be written.
    #[error("the name must end in .npy or .nrrd")]
    UnknownFormat,
    /// The voxels are mixtures, not labels.
    #[error("a fractional volume has no single label per voxel to export")]
    Fractional,
    /// The source failed.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The output could not be written.
    #[error(transparent)]
    Write(#[from] io::Error),
    /// The caller stopped it.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Writes the labels of `source`, bit for bit, in the format that the extension of `path` names.
///
/// A `.npy` array is indexed (z, y, x). A `.nrrd` file is compressed and keeps the geometry, names and
/// colours; booleans become bytes there. `path` is replaced only once the new file is whole. Slabs that are
/// not whole slices in order pass through a temporary file.
pub fn export(source: &mut dyn VolumeSource, path: &Path, progress: &Progress) -> Result<(), ExportError> {
    let is = |wanted: &str| has_extension(path, &[wanted]);
    if !is("npy") && !is("nrrd") {
        return Err(ExportError::UnknownFormat);
    }
    if source.info().fractional {
        return Err(ExportError::Fractional);
    }
    let folder = output::folder_of(path);
    output::replace(path, |file| {
        if is("npy") {
            file.write_all(&npy_header(source.info()))?;
            return write_samples(source, file, folder, progress);
        }
        file.write_all(nrrd_header(source.info()).as_bytes())?;
        let mut encoder = GzEncoder::new(file, Compression::new(2));
        write_samples(source, &mut encoder, folder, progress)?;
        Ok(encoder.try_finish()?)
    })
}

fn write_samples(
    source: &mut dyn VolumeSource,
    output: &mut dyn Write,
    folder: &Path,
    progress: &Progress,
) -> Result<(), ExportError> {
    let [width, height, _] = source.info().geometry.size;
    let sample_bytes = source.info().sample_type.bytes();
    progress.begin("exporting", source.info().geometry.voxel_count());
    let (mut slab, mut written, mut held_back) = (Slab::default(), 0, None);
    while source.read_slab(&mut slab)? {
        let bytes: &[u8] = match &slab.voxels {
            Voxels::Bits8(samples) => samples,
            Voxels::Bits16(samples) => bytemuck::cast_slice(samples),
            Voxels::Bits32(samples) => bytemuck::cast_slice(samples),
            Voxels::Bits64(samples) => bytemuck::cast_slice(samples),
            Voxels::Fractions { .. } => return Err(ExportError::Fractional),
        };
        let [x, y, z] = slab.start;
        let offset = |y: u64, z: u64| ((z * height + y) * width + x) * sample_bytes as u64;
        if offset(y, z) == written && slab.size[..2] == [width as usize, height as usize] {
            output.write_all(bytes)?;
            written += bytes.len() as u64;
        } else {
            let file = match &mut held_back {
                Some(file) => file,
                None => held_back.insert(tempfile::tempfile_in(folder)?),
            };
            for (number, row) in bytes.chunks(slab.size[0] * sample_bytes).enumerate() {
                file.seek(SeekFrom::Start(offset(
                    y + (number % slab.size[1]) as u64,
                    z + (number / slab.size[1]) as u64,
                )))?;
                file.write_all(row)?;
            }
        }
        progress.advance((bytes.len() / sample_bytes) as u64)?;
    }
    if let Some(mut file) = held_back {
        file.seek(SeekFrom::Start(written))?;
        io::copy(&mut file, output)?;
    }
    Ok(())
}

fn npy_header(info: &VolumeInfo) -> Vec<u8> {
    use SampleType::*;
    let kind = match info.sample_type {
        Bool => 'b',
        U8 | U16 | U32 | U64 => 'u',
        I8 | I16 | I32 | I64 => 'i',
        F32 | F64 => 'f',
    };
    let (bytes, [x, y, z]) = (info.sample_type.bytes(), info.geometry.size);
    let order = match bytes {
        1 => '|',
        _ if cfg!(target_endian = "big") => '>',
        _ => '<',
    };
    let text =
        format!("{{'descr': '{order}{kind}{bytes}', 'fortran_order': False, 'shape': ({z}, {y}, {x}), }}");
    let width = (text.len() + 11).next_multiple_of(64) - 11;
    [b"\x93NUMPY\x01\x00", &(width as u16 + 1).to_le_bytes()[..], format!("{text:width$}\n").as_bytes()]
        .concat()
}

fn nrrd_header(info: &VolumeInfo) -> String {
    let sample_type = match info.sample_type {
        SampleType::Bool | SampleType::U8 => "uint8",
        SampleType::I8 => "int8",
        SampleType::U16 => "uint16",
        SampleType::I16 => "int16",
        SampleType::U32 => "uint32",
        SampleType::I32 => "int32",
        SampleType::U64 => "uint64",
        SampleType::I64 => "int64",
        SampleType::F32 => "float",
        SampleType::F64 => "double",
    };
    let geometry = &info.geometry;
    let vector = |vector: DVec3| format!("({},{},{})", vector.x, vector.y, vector.z);
    let steps = [0, 1, 2].map(|axis| vector(geometry.direction.col(axis) * geometry.spacing[axis]));
    let [x, y, z] = geometry.size;
    let mut lines = vec![
        "NRRD0004".to_owned(),
        format!("type: {sample_type}"),
        "dimension: 3".to_owned(),
        if geometry.anatomical { "space: left-posterior-superior" } else { "space dimension: 3" }.to_owned(),
        format!("sizes: {x} {y} {z}"),
        format!("space directions: {}", steps.join(" ")),
        "kinds: domain domain domain".to_owned(),
        format!("endian: {}", if cfg!(target_endian = "big") { "big" } else { "little" }),
        "encoding: gzip".to_owned(),
        format!("space origin: {}", vector(geometry.origin)),
    ];
    // Other readers take the header for ASCII, and nothing in a unit may end its quotes or its line.
    let unit = geometry
        .unit
        .replace(['µ', 'μ'], "u")
        .replace(|letter: char| letter.is_control() || "\"\\".contains(letter), "");
    if !unit.is_empty() {
        lines.push(format!("space units: \"{unit}\" \"{unit}\" \"{unit}\""));
    }
    let mut header = lines.join("\n") + "\n";
    for entry in info.labels.iter().enumerate().map(|(number, label)| slicer_segment(number, label)) {
        if (header.len() + entry.len()) as u64 + 2 > MAX_HEADER_BYTES {
            break;
        }
        header += &entry;
    }
    header + "\n"
}

/// A segment's name and colour, in the lines that 3D Slicer writes.
fn slicer_segment(number: usize, label: &SegmentLabel) -> String {
    let name = label
        .name
        .replace('\\', "\\\\")
        .replace('\n', "\\n")
        .replace(|letter: char| letter.is_control() && letter != '\t', " ");
    let color =
        label.color.map(|color| color.map(|part| format!("{:.6}", f64::from(part) / 255.0)).join(" "));
    let fields = [
        ("ID", format!("Segment_{}", label.id)),
        ("Name", name),
        ("LabelValue", label.id.to_string()),
        ("Layer", "0".into()),
    ];
    let fields = fields.into_iter().chain(color.map(|color| ("Color", color)));
    fields.map(|(key, value)| format!("Segment{number}_{key}:={value}\n")).collect()
}
