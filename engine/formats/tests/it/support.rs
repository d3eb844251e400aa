//! A known volume, and a way to read a whole one back.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
};

use mixgraph_formats::{ReadOptions, open_with_warnings};
use mixgraph_volume::{ReadError, SLAB_ALIGNMENT, Slab, VolumeInfo, Voxels};

/// No edge is a multiple of a slab's or a chunk's.
pub const SIZE: [usize; 3] = [21, 18, 19];
pub const SPACING: [f64; 3] = [4.0, 5.0, 40.0];

/// The known volume. No swap or flip of its axes leaves it unchanged.
pub fn label([x, y, z]: [usize; 3]) -> u64 {
    (x / 2 + 13 * (y / 3) + 301 * z) as u64
}

/// The positions in a box, with x fastest.
pub fn positions(start: [usize; 3], size: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..size.iter().product()).map(move |at: usize| {
        [start[0] + at % size[0], start[1] + at / size[0] % size[1], start[2] + at / size[0] / size[1]]
    })
}

pub fn labels() -> impl Iterator<Item = u64> {
    positions([0; 3], SIZE).map(label)
}

pub fn ids(values: impl IntoIterator<Item = u64>) -> Vec<i128> {
    values.into_iter().map(i128::from).collect()
}

pub fn little(width: usize, values: impl IntoIterator<Item = u64>) -> Vec<u8> {
    values.into_iter().flat_map(|value| value.to_le_bytes().into_iter().take(width)).collect()
}

pub fn big(width: usize, values: impl IntoIterator<Item = u64>) -> Vec<u8> {
    values.into_iter().flat_map(|value| value.to_be_bytes().into_iter().skip(8 - width)).collect()
}

pub fn unhex(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A temporary folder whose path holds a space and an accent.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("étiquettes 3D").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }
}

/// Options from words such as `"--channel 1 --axes xyzc"`.
pub fn options(words: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for pair in words.split_whitespace().collect::<Vec<_>>().chunks(2) {
        let value = pair[1];
        match pair[0] {
            "--dataset" => options.dataset = Some(value.into()),
            "--channel" => options.channel = Some(value.parse().unwrap()),
            "--time" => options.time = Some(value.parse().unwrap()),
            "--scale" => options.scale = Some(value.parse().unwrap()),
            "--axes" => options.axes = Some(value.parse().unwrap()),
            "--spacing" => options.spacing = Some(value.parse().unwrap()),
            "--raw" => options.raw = Some(value.parse().unwrap()),
            "--roi" => options.roi = Some(value.parse().unwrap()),
            "--fractional" => options.fractional = Some(value.parse().unwrap()),
            other => panic!("no option {other}"),
        }
    }
    options
}

#[derive(Debug)]
pub struct Volume {
    pub info: VolumeInfo,
    /// With x fastest.
    pub ids: Vec<i128>,
    /// In place of `ids` in a fractional volume.
    pub mixtures: Vec<Vec<(u32, u32)>>,
    pub warnings: Vec<String>,
}

impl Volume {
    pub fn spacing(&self) -> ([f64; 3], &str) {
        (self.info.geometry.spacing.to_array(), &self.info.geometry.unit)
    }

    #[track_caller]
    pub fn assert_warns(&self, phrase: &str) {
        assert!(
            self.warnings.iter().any(|warning| warning.contains(phrase)),
            "{phrase:?} not in {:?}",
            self.warnings
        );
    }
}

/// Reads a volume whole, and checks that its slabs are aligned and cover each voxel once.
pub fn try_read(path: &Path, words: &str) -> Result<Volume, ReadError> {
    let (mut source, mut warnings) = open_with_warnings(path, &options(words))?;
    let info = source.info().clone();
    let (size, count) = (info.geometry.size.map(|edge| edge as usize), info.geometry.voxel_count() as usize);
    let mut mixtures = vec![Vec::new(); if info.fractional { count } else { 0 }];
    let (mut ids, mut visits, mut slab) = (vec![0; count], vec![0u8; count], Slab::default());
    while source.read_slab(&mut slab)? {
        for ((start, length), edge) in slab.start.into_iter().zip(slab.size).zip(info.geometry.size) {
            let end = start + length as u64;
            assert!(
                start % SLAB_ALIGNMENT == 0 && (end.is_multiple_of(SLAB_ALIGNMENT) || end == edge),
                "{start}..{end}"
            );
        }
        for (inside, [x, y, z]) in positions(slab.start.map(|at| at as usize), slab.size).enumerate() {
            let at = (z * size[1] + y) * size[0] + x;
            visits[at] += 1;
            let bits = match &slab.voxels {
                Voxels::Bits8(samples) => samples[inside].into(),
                Voxels::Bits16(samples) => samples[inside].into(),
                Voxels::Bits32(samples) => samples[inside].into(),
                Voxels::Bits64(samples) => samples[inside],
                Voxels::Fractions { starts, parts } => {
                    mixtures[at] = parts[starts[inside] as usize..starts[inside + 1] as usize].to_vec();
                    continue;
                }
            };
            let id = info.sample_type.id_from_bits(bits);
            assert_eq!(info.sample_type.bits_from_id(id), bits, "equal ids must have equal bits");
            ids[at] = id.0;
        }
    }
    assert!(visits.iter().all(|&visits| visits == 1));
    warnings.extend(source.warnings());
    Ok(Volume { info, ids, mixtures, warnings })
}

pub fn read(path: &Path, words: &str) -> Volume {
    try_read(path, words).unwrap_or_else(|error| panic!("{} {words}: {error}", path.display()))
}

#[track_caller]
pub fn assert_refused(path: &Path, words: &str, phrases: &[&str]) {
    let Err(error) = try_read(path, words) else { panic!("{} {words} was read", path.display()) };
    assert!(phrases.iter().all(|phrase| error.to_string().contains(phrase)), "{phrases:?} not in: {error}");
}
