//! MetaImage: `.mha`, and `.mhd` with its data files.

use std::{
    collections::HashMap,
    fs::File,
    io::{BufRead, BufReader},
    path::Path,
};

use glam::DVec3;
use mixgraph_volume::{SampleType, units::unit_symbol};

use super::{
    detached, open_file,
    text::{MAX_HEADER_BYTES, TextSamples, numbers, read_line},
};
use crate::{
    array::{Array, Axis, Bytes, Encoding, Role, byte_count, lengths},
    error::{Result, bail, ensure, invalid, unread_type},
};

pub(crate) fn open(path: &Path) -> Result<Array> {
    let mut file = open_file(path)?;
    let header = Header::read(&mut file)?;
    let sizes: Vec<u64> = numbers("DimSize", header.required("DimSize")?)?;
    let count = sizes.len();
    ensure!(header.required("NDims")?.parse() == Ok(count), "the header's DimSize and NDims disagree");
    let floats = |names: &[&str]| numbers::<f64>(names[0], header.first_of(names).unwrap_or_default());
    let spacing = floats(&["ElementSpacing", "ElementSize"])?;
    let axis = |(index, &length): (usize, &u64)| Axis {
        spacing: spacing.get(index).copied(),
        ..Axis::new(length, if index < 3 { Role::Space(index) } else { Role::Extra })
    };
    let mut axes: Vec<Axis> = sizes.iter().enumerate().map(axis).collect();
    let channels =
        numbers("ElementNumberOfChannels", header.first_of(&["ElementNumberOfChannels"]).unwrap_or("1"))?;
    if let [channels @ (2..)] = channels[..] {
        axes.insert(0, Axis::new(channels, Role::Channel));
    }

    let sample_type = sample_type(header.required("ElementType")?)?;
    let is_text = header.flag(&["BinaryData"]) == Some(false);
    let is_compressed = header.flag(&["CompressedData"]) == Some(true);
    let big_endian =
        !is_text && header.flag(&["BinaryDataByteOrderMSB", "ElementByteOrderMSB"]) == Some(true);
    let skip = numbers::<i64>("HeaderSize", header.first_of(&["HeaderSize"]).unwrap_or_default())?
        .pop()
        .unwrap_or(0);
    let unpack = move |mut file: BufReader<File>, length: u64| {
        let file_bytes = file.get_ref().metadata()?.len();
        if skip > 0 {
            std::io::Seek::seek(&mut file, std::io::SeekFrom::Start(file_bytes.min(skip as u64)))?;
        }
        if is_text {
            return Ok(Bytes::decoded(
                TextSamples::new(file, Some(sample_type)),
                file_bytes.saturating_mul(4),
            ));
        } else if is_compressed {
            return Bytes::inflated(file);
        }
        let mut bytes = Bytes::File(file);
        if skip < 0 {
            let before = bytes.at_most()?.saturating_sub(length);
            bytes.skip(before)?;
        }
        Ok(bytes)
    };
    let total = byte_count(&lengths(&axes), sample_type.bytes())?;
    let names = header.data_files(&mut file, sizes.last().copied().unwrap_or(1))?;
    let bytes = match &names {
        None => unpack(file, total)?,
        Some(names) => {
            detached::join(path, names, total, move |path, share| unpack(open_file(path)?, share))?
        }
    };
    let mut array = Array::streamed(axes, Encoding::new(sample_type, big_endian), bytes)?;
    array.data_files = detached::paths(path, &names.unwrap_or_default());

    let vector =
        |parts: &[f64]| DVec3::from_array([0, 1, 2].map(|which| parts.get(which).copied().unwrap_or(0.0)));
    array.origin = vector(&floats(&["Offset", "Position", "Origin"])?);
    let matrix = floats(&["TransformMatrix", "Rotation", "Orientation"])?;
    if count > 0 && matrix.len() == count * count {
        matrix
            .chunks(count)
            .take(3)
            .enumerate()
            .for_each(|(which, row)| *array.direction.col_mut(which) = vector(row));
    }
    // As in ITK, the letters only restate the matrix.
    let letters = header.first_of(&["AnatomicalOrientation"]).unwrap_or_default();
    array.anatomical = letters.len() >= 3 && letters.chars().take(3).all(|letter| "RLAPSI".contains(letter));
    array.unit =
        unit_symbol(header.first_of(&["DistanceUnits"]).filter(|&unit| unit != "?").unwrap_or_default());
    Ok(array)
}

/// Fields by name in lower case.
struct Header(HashMap<String, String>);

impl Header {
    fn read(file: &mut impl BufRead) -> Result<Self> {
        let (mut fields, mut budget) = (HashMap::new(), MAX_HEADER_BYTES);
        while !fields.contains_key("elementdatafile") {
            let Some(line) = read_line(file, &mut budget)? else {
                bail!("the MetaImage header is incomplete or truncated: it has no ElementDataFile");
            };
            if let Some((name, value)) = line.split_once(['=', ':']) {
                fields.insert(name.trim().to_ascii_lowercase(), value.trim().to_owned());
            }
        }
        Ok(Self(fields))
    }

    fn first_of(&self, names: &[&str]) -> Option<&str> {
        names.iter().find_map(|name| self.0.get(&name.to_ascii_lowercase())).map(String::as_str)
    }

    fn required(&self, name: &str) -> Result<&str> {
        self.first_of(&[name]).ok_or_else(|| invalid!("the MetaImage header is incomplete: it has no {name}"))
    }

    fn flag(&self, names: &[&str]) -> Option<bool> {
        self.first_of(names).map(|value| value.starts_with(['T', 't', '1']))
    }

    /// `None` if the samples follow the header in `file`.
    fn data_files(&self, file: &mut impl BufRead, slices: u64) -> Result<Option<Vec<String>>> {
        let value = self.required("ElementDataFile")?;
        if value.eq_ignore_ascii_case("LOCAL") {
            return Ok(None);
        }
        if value.split_whitespace().next() == Some("LIST") {
            let (mut names, mut budget) = (Vec::new(), MAX_HEADER_BYTES);
            while let Some(line) = read_line(file, &mut budget)? {
                names.extend(Some(line.trim().to_owned()).filter(|name| !name.is_empty()));
            }
            return Ok(Some(names));
        }
        // A pattern is followed by up to three numbers: the first, the last and the step.
        let (mut pattern, mut range) = (value, Vec::new());
        while let Some((rest, Ok(number))) =
            pattern.rsplit_once(' ').map(|(rest, word)| (rest, word.parse::<i64>()))
            && range.len() < 3
        {
            pattern = rest.trim_end();
            range.insert(0, number);
        }
        if !pattern.contains('%') {
            return Ok(Some(vec![value.to_owned()]));
        }
        let first = range.first().copied().unwrap_or(1);
        let last = range.get(1).copied().unwrap_or(first.saturating_add_unsigned(slices.saturating_sub(1)));
        detached::numbered(pattern, first, last, range.get(2).copied().unwrap_or(1)).map(Some)
    }
}

fn sample_type(name: &str) -> Result<SampleType> {
    Ok(match name.trim_end_matches("_ARRAY") {
        "MET_CHAR" => SampleType::I8,
        "MET_UCHAR" => SampleType::U8,
        "MET_SHORT" => SampleType::I16,
        "MET_USHORT" => SampleType::U16,
        "MET_INT" | "MET_LONG" => SampleType::I32,
        "MET_UINT" | "MET_ULONG" => SampleType::U32,
        "MET_LONG_LONG" => SampleType::I64,
        "MET_ULONG_LONG" => SampleType::U64,
        "MET_FLOAT" => SampleType::F32,
        "MET_DOUBLE" => SampleType::F64,
        _ => return Err(unread_type(format_args!("the ElementType {name:?}"))),
    })
}
