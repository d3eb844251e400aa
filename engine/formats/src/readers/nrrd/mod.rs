//! NRRD, attached or detached, with the segment names of 3D Slicer.

mod packing;
mod slicer;

use std::{collections::HashMap, io::BufRead, path::Path};

use glam::{DMat3, DVec3};
use mixgraph_volume::{SampleType, units::convert};

use self::packing::{Coding, Packing};
use super::{
    detached, open_file,
    text::{MAX_HEADER_BYTES, numbers, read_line},
};
use crate::{
    array::{Array, Axis, Encoding, Role, byte_count, lengths},
    error::{Result, bail, ensure, invalid, unread_type},
};

pub(crate) fn open(path: &Path) -> Result<Array> {
    let mut file = open_file(path)?;
    let header = Header::read(&mut file)?;
    let sample_type = sample_type(header.required("type")?)?;
    let (axes, direction) = header.axes()?;
    let packing = Packing::new(&header, sample_type)?;
    let big_endian = match header.get("endian").map(str::to_ascii_lowercase).as_deref() {
        _ if packing.coding == Coding::Text || sample_type.bytes() == 1 => false,
        Some("big") => true,
        Some("little") => false,
        _ => bail!("the NRRD header does not say whether its endian is little or big"),
    };

    let total = byte_count(&lengths(&axes), sample_type.bytes())?;
    let names = header.data_files()?;
    let bytes = match &names {
        None => packing.unpack(file, total, || {
            open_file(path).and_then(|mut file| Header::read(&mut file).map(|_| file))
        })?,
        Some(names) => detached::join(path, names, total, move |path, share| {
            packing.unpack(open_file(path)?, share, || open_file(path))
        })?,
    };
    let mut array = Array::streamed(axes, Encoding::new(sample_type, big_endian), bytes)?;
    array.data_files = detached::paths(path, &names.unwrap_or_default());

    let space = header.get("space").unwrap_or_default().to_ascii_lowercase().replace(['-', ' '], "");
    let to_lps = match space.trim_end_matches("time") {
        "rightanteriorsuperior" | "ras" | "rast" => Some(DVec3::new(-1.0, -1.0, 1.0)),
        "leftanteriorsuperior" | "las" | "last" => Some(DVec3::new(1.0, -1.0, 1.0)),
        "leftposteriorsuperior" | "lps" | "lpst" => Some(DVec3::ONE),
        _ => None,
    };
    let flip = DMat3::from_diagonal(to_lps.unwrap_or(DVec3::ONE));
    array.anatomical = to_lps.is_some();
    array.direction = flip * direction;
    if let Some(Some(origin)) = header.vectors("space origin")?.first() {
        array.origin = flip * *origin;
    }
    let units = quoted(header.get("spaceunits").or(header.get("units")).unwrap_or_default());
    let spatial_unit = array.axes.iter().map(|axis| &axis.unit).find(|unit| !unit.is_empty());
    array.unit = spatial_unit.or(units.iter().find(|unit| !unit.is_empty())).cloned().unwrap_or_default();
    array.labels = slicer::segments(&header.pairs);
    slicer::name_layers(&mut array);
    Ok(array)
}

#[derive(Default)]
struct Header {
    /// By name in lower case without spaces.
    fields: HashMap<String, String>,
    pairs: HashMap<String, String>,
    listed_files: Vec<String>,
}

impl Header {
    fn read(file: &mut impl BufRead) -> Result<Self> {
        let mut budget = MAX_HEADER_BYTES;
        let magic = read_line(file, &mut budget)?.unwrap_or_default();
        ensure!(magic.starts_with("NRRD00"), "it does not start like a NRRD file");
        let (mut header, mut listing) = (Self::default(), false);
        while let Some(line) = read_line(file, &mut budget)?.filter(|line| !line.is_empty()) {
            if listing {
                header.listed_files.push(line);
            } else if line.starts_with('#') {
            } else if let Some((key, value)) = line.split_once(":=").filter(|(key, _)| !key.contains(": ")) {
                let value =
                    value.split("\\\\").map(|part| part.replace("\\n", "\n")).collect::<Vec<_>>().join("\\");
                header.pairs.insert(key.to_owned(), value);
            } else if let Some((name, value)) = line.split_once(':') {
                let name = name.to_ascii_lowercase().replace(' ', "");
                listing = name == "datafile" && value.split_whitespace().next() == Some("LIST");
                header.fields.insert(name, value.trim().to_owned());
            } else {
                bail!(
                    "the NRRD header is damaged or truncated at the line {:?}",
                    line.chars().take(60).collect::<String>()
                );
            }
        }
        Ok(header)
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.fields.get(name).map(String::as_str)
    }

    fn required(&self, name: &str) -> Result<&str> {
        self.get(name)
            .ok_or_else(|| invalid!("the NRRD header is incomplete or truncated: it has no {name:?}"))
    }

    /// A field's vectors in the world, with all their parts in the unit of the first.
    fn vectors(&self, field: &str) -> Result<Vec<Option<DVec3>>> {
        let units = quoted(self.get("spaceunits").unwrap_or_default());
        let unify = |vector: DVec3| {
            let part = |which: usize| convert(vector[which], units.get(which)?, &units[0]);
            DVec3::from_array([0, 1, 2].map(|which| part(which).unwrap_or(vector[which])))
        };
        let vectors = vectors(field, self.get(&field.replace(' ', "")).unwrap_or_default())?;
        Ok(vectors.into_iter().map(|vector| vector.map(unify)).collect())
    }

    fn axes(&self) -> Result<(Vec<Axis>, DMat3)> {
        let sizes: Vec<u64> = numbers("sizes", self.required("sizes")?)?;
        let dimension = self.required("dimension")?;
        ensure!(
            dimension.parse() == Ok(sizes.len()),
            "the header gives {} sizes for dimension {dimension}",
            sizes.len()
        );
        let steps = self.vectors("space directions")?;
        let units = quoted(self.get("units").unwrap_or_default());
        let words = |name| self.get(name).unwrap_or_default().split_whitespace().collect::<Vec<_>>();
        let (kinds, centers) = (words("kinds"), [words("centers"), words("centerings")].concat());
        let known =
            |name, index: usize| words(name).get(index)?.parse().ok().filter(|value: &f64| !value.is_nan());
        byte_count(&sizes, 1)?;

        // An axis is not spatial if its kind says so, or if it alone has no spacing.
        let is_domain = |index: usize| {
            let spacings = words("spacings");
            let is_unmeasured = |word: &&str| word.eq_ignore_ascii_case("nan");
            let has_three = spacings.iter().filter(|word| !is_unmeasured(word)).count() >= 3;
            !(has_three && spacings.get(index).is_some_and(is_unmeasured))
                && kinds.get(index).is_none_or(|kind| {
                    matches!(&*kind.to_ascii_lowercase(), "domain" | "space" | "???" | "none")
                })
        };
        // Some writers leave out the `none` of an axis that is not spatial.
        let mut given = steps.iter().copied();
        let mut direction = if steps.is_empty() { DMat3::IDENTITY } else { DMat3::ZERO };
        let (mut axes, mut found) = (Vec::new(), 0);
        for (index, &length) in sizes.iter().enumerate() {
            let step =
                if steps.len() == sizes.len() || is_domain(index) { given.next().flatten() } else { None };
            let is_time = kinds.get(index).is_some_and(|kind| kind.eq_ignore_ascii_case("time"));
            let is_spatial = if steps.is_empty() { is_domain(index) } else { step.is_some() && !is_time };
            // Without any word on the axes, a leading single one of four is no part of the volume.
            let spare = steps.is_empty()
                && length == 1
                && (index..sizes.len()).filter(|&later| is_domain(later)).count() > 3 - found
                && sizes[index..].iter().filter(|&&length| length > 1).count() >= 3 - found;
            let mut axis = Axis::new(length, if is_time { Role::Time } else { Role::Extra });
            if is_spatial && found < 3 && !spare {
                axis.role = Role::Space(found);
                if let Some(step) = step {
                    (*direction.col_mut(found), axis.spacing) = (step, Some(step.length()));
                } else {
                    let is_node = centers.get(index) == Some(&"node");
                    let (low, high) = (known("axismins", index), known("axismaxs", index));
                    let spanned = low
                        .zip(high)
                        .map(|(low, high)| (high - low) / (length - u64::from(is_node)).max(1) as f64);
                    axis.spacing = known("spacings", index).or(spanned);
                    axis.unit = units.get(index).cloned().unwrap_or_default();
                    axis.offset =
                        low.map_or(
                            0.0,
                            |low| if is_node { low } else { low + axis.spacing.unwrap_or(1.0) / 2.0 },
                        );
                }
                found += 1;
            }
            axes.push(axis);
        }
        ensure!(found > 0, "none of its axes is spatial");
        Ok((axes, direction))
    }

    fn data_files(&self) -> Result<Option<Vec<String>>> {
        let Some(value) = self.get("datafile") else { return Ok(None) };
        let words: Vec<&str> = value.split_whitespace().collect();
        let range = words.get(1..4).and_then(|range| numbers::<i64>("data file", &range.join(" ")).ok());
        Ok(Some(match (words.first(), range.as_deref()) {
            (Some(&"LIST"), _) => self.listed_files.clone(),
            (Some(pattern), Some(&[first, last, step])) if pattern.contains('%') => {
                detached::numbered(pattern, first, last, step)?
            }
            _ => vec![value.to_owned()],
        }))
    }
}

fn sample_type(name: &str) -> Result<SampleType> {
    Ok(match name.to_ascii_lowercase().trim_end_matches("_t") {
        "signed char" | "int8" => SampleType::I8,
        "uchar" | "unsigned char" | "uint8" => SampleType::U8,
        "short" | "short int" | "signed short" | "signed short int" | "int16" => SampleType::I16,
        "ushort" | "unsigned short" | "unsigned short int" | "uint16" => SampleType::U16,
        "int" | "signed int" | "int32" => SampleType::I32,
        "uint" | "unsigned int" | "uint32" => SampleType::U32,
        "longlong"
        | "long long"
        | "long long int"
        | "signed long long"
        | "signed long long int"
        | "int64" => SampleType::I64,
        "ulonglong" | "unsigned long long" | "unsigned long long int" | "uint64" => SampleType::U64,
        "float" => SampleType::F32,
        "double" => SampleType::F64,
        _ => return Err(unread_type(format_args!("the NRRD type {name:?}"))),
    })
}

/// Reads a list such as `none (1,0,0) (0,1,0)`, keeping three components of each vector.
fn vectors(field: &str, mut text: &str) -> Result<Vec<Option<DVec3>>> {
    let mut vectors = Vec::new();
    while !text.is_empty() {
        let (vector, rest) =
            match (text.strip_prefix("none"), text.strip_prefix('(').and_then(|rest| rest.split_once(')'))) {
                (Some(rest), _) => (None, rest),
                (_, Some((inside, rest))) => {
                    let parts: Vec<f64> = numbers(field, inside)?;
                    let vector =
                        DVec3::from_array([0, 1, 2].map(|which| parts.get(which).copied().unwrap_or(0.0)));
                    (Some(vector).filter(|vector| !vector.is_nan()), rest)
                }
                _ => bail!("the header's {field} should be vectors such as (1,0,0)"),
            };
        vectors.push(vector);
        text = rest.trim_start();
    }
    Ok(vectors)
}

/// Reads a list such as `"mm" "mm"`.
fn quoted(text: &str) -> Vec<String> {
    if !text.contains('"') {
        return text.split_whitespace().map(str::to_owned).collect();
    }
    text.replace("\\\"", "\0").split('"').skip(1).step_by(2).map(|word| word.replace('\0', "\"")).collect()
}
