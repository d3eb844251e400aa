//! What a caller can say about how to read a file.

use std::{fmt, ops::Range, str::FromStr};

use mixgraph_volume::{
    Geometry, SampleType,
    units::{convert, is_length, unit_symbol},
};

/// Choices for [`open`](crate::open()). Start from `default()` and set fields.
#[derive(Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The dataset, array, image series or label set, where a file holds several.
    pub dataset: Option<String>,
    /// The channel or layer, from 0.
    pub channel: Option<u64>,
    /// The time point, from 0.
    pub time: Option<u64>,
    /// The level of a pyramid, from 0, which is the finest and the default.
    pub scale: Option<u64>,
    /// What the array's axes mean, in place of what the file or its format says.
    pub axes: Option<Axes>,
    /// Voxel edge lengths, in place of the file's.
    pub spacing: Option<Spacing>,
    /// The unit of length, in place of the file's. Without `spacing`, it only renames the unit. With
    /// `spacing`, it is the spacing's unit, and the file's origin is converted to it.
    pub unit: Option<Unit>,
    /// Read the file as headerless samples.
    pub raw: Option<RawLayout>,
    /// Read only this box. It keeps its place in the world.
    pub roi: Option<Roi>,
    /// Read the channels as a probability map of the segments 1, 2, and so on. This is the value that stands
    /// for a whole voxel, such as 1 or 100.
    pub fractional: Option<f64>,
    pub(crate) wanted: Wanted,
}

/// What is looked for in a file.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Wanted {
    #[default]
    Labels,
    Image,
    /// The image beside the label set that `dataset` names.
    ImageOfLabels,
}

/// What messages call the options. An image has flags of its own on the command line.
pub(crate) struct Flags {
    pub dataset: &'static str,
    pub channel: &'static str,
    pub time: &'static str,
    pub axes: &'static str,
    pub spacing: &'static str,
    pub raw: &'static str,
}

const LABEL_FLAGS: Flags = Flags {
    dataset: "--dataset",
    channel: "--channel",
    time: "--time",
    axes: "--axes",
    spacing: "--spacing",
    raw: "--raw",
};
const IMAGE_FLAGS: Flags = Flags {
    dataset: "--image-dataset",
    channel: "--image-channel",
    time: "--image-time",
    axes: "--image-axes",
    spacing: "--image-spacing",
    raw: "--image-raw",
};

impl fmt::Debug for ReadOptions {
    /// This text is part of the key of cached graphs and unfinished builds, so it lists only the public
    /// fields.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { dataset, channel, time, scale, axes, spacing, unit, raw, roi, fractional, wanted: _ } =
            self;
        formatter
            .debug_struct("ReadOptions")
            .field("dataset", dataset)
            .field("channel", channel)
            .field("time", time)
            .field("scale", scale)
            .field("axes", axes)
            .field("spacing", spacing)
            .field("unit", unit)
            .field("raw", raw)
            .field("roi", roi)
            .field("fractional", fractional)
            .finish()
    }
}

impl ReadOptions {
    /// The flags with which a user sets these options.
    pub(crate) fn flags(&self) -> &'static Flags {
        match self.wanted {
            Wanted::Labels => &LABEL_FLAGS,
            Wanted::Image => &IMAGE_FLAGS,
            Wanted::ImageOfLabels => &Flags { dataset: LABEL_FLAGS.dataset, ..IMAGE_FLAGS },
        }
    }

    /// Puts `spacing` and `unit` in the place of the geometry's own.
    #[doc(hidden)]
    pub fn resize(&self, geometry: &mut Geometry) {
        if let Some(Unit(unit)) = &self.unit {
            let own = std::mem::replace(&mut geometry.unit, unit.clone());
            if self.spacing.is_some() {
                geometry.origin = geometry.origin.map(|part| convert(part, &own, unit).unwrap_or(part));
            }
        }
        geometry.spacing = self.spacing.map_or(geometry.spacing, |spacing| spacing.0.into());
    }
}

/// An option's text has the wrong form. The message shows the right one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {0}")]
pub struct ParseOptionError(&'static str);

/// One letter per array axis, in the order in which the file lists its sizes: `zyx`, `xyz`, `tczyx`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axes(pub(crate) String);

impl fmt::Display for Axes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

impl FromStr for Axes {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let letters = text.trim().to_ascii_lowercase().replace(',', "");
        let known =
            letters.chars().all(|letter| "xyzct".contains(letter) && letters.matches(letter).count() == 1);
        if known && letters.matches(['x', 'y', 'z']).count() >= 2 {
            return Ok(Self(letters));
        }
        Err(ParseOptionError("one of the letters x, y, z, c and t per axis, none twice, such as xyz or czyx"))
    }
}

/// Voxel edge lengths along x, y and z, written `X,Y,Z`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spacing(pub [f64; 3]);

impl FromStr for Spacing {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        triple(text, ',', |part| part.parse().ok().filter(|edge: &f64| edge.is_normal() && *edge > 0.0))
            .map(Self)
            .ok_or(ParseOptionError("three positive numbers X,Y,Z, such as 4,4,40"))
    }
}

/// A unit of length, written as a symbol or a name: `nm`, `um`, `µm`, `micron`, `millimetres`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unit(String);

impl Unit {
    /// Its symbol in ASCII, such as `um`.
    pub fn symbol(&self) -> &str {
        &self.0
    }
}

impl FromStr for Unit {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let unit = is_length(text).then(|| Self(unit_symbol(text)));
        unit.ok_or(ParseOptionError("a unit of length, such as nm, um, mm or angstrom"))
    }
}

/// A [`Spacing`] that may name its unit, once or for each edge: `4,4,40`, `4,4,40nm`, `4nm,4nm,0.04um`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct VoxelSize {
    /// The edges.
    pub spacing: Spacing,
    /// Their unit, which is the first that was named.
    pub unit: Option<Unit>,
}

impl VoxelSize {
    /// The edges in `unit`. Edges without a unit of their own are returned as they are.
    pub fn spacing_in(&self, unit: &Unit) -> Spacing {
        let own = self.unit.as_ref().unwrap_or(unit);
        Spacing(self.spacing.0.map(|edge| convert(edge, &own.0, &unit.0).unwrap_or(edge)))
    }
}

impl FromStr for VoxelSize {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let edge = |part: &str| {
            let (number, name) = part.split_at(part.trim_end_matches(char::is_alphabetic).len());
            let number = number.trim().parse().ok().filter(|edge: &f64| edge.is_normal() && *edge > 0.0)?;
            Some((number, (!name.is_empty()).then(|| name.parse::<Unit>())))
        };
        let [x, y, z] = triple(text, ',', edge)
            .ok_or(ParseOptionError("three positive numbers X,Y,Z, such as 4,4,40 or 4,4,40nm"))?;
        let (numbers, units) = ([x.0, y.0, z.0], [x.1, y.1, z.1].into_iter().flatten());
        let units: Vec<Unit> = units.collect::<Result<_, _>>()?;
        let spacing = match &units[..] {
            [first, _, _] => [0, 1, 2]
                .map(|axis| convert(numbers[axis], &units[axis].0, &first.0).unwrap_or(numbers[axis])),
            [first, second] if first != second => {
                return Err(ParseOptionError(
                    "one unit for all three numbers or one for each, such as 4nm,4nm,0.04um",
                ));
            }
            _ => numbers,
        };
        Ok(Self { spacing: Spacing(spacing), unit: units.into_iter().next() })
    }
}

/// A half-open box of voxel indices, written `x0:x1,y0:y1,z0:z1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roi(pub [Range<u64>; 3]);

impl FromStr for Roi {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let range = |part: &str| {
            let (start, end) = part.split_once(':')?;
            Some(start.trim().parse().ok()?..end.trim().parse().ok()?)
                .filter(|range: &Range<u64>| !range.is_empty())
        };
        triple(text, ',', range).map(Self).ok_or(ParseOptionError(
            "x0:x1,y0:y1,z0:z1 in voxels from 0, each end above its start, such as 0:256,0:256,64:128",
        ))
    }
}

/// The layout of a headerless file with x fastest, written `XxYxZ:TYPE`, such as `512x512x256:uint16`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RawLayout {
    /// Voxels along x, y and z.
    pub size: [u64; 3],
    /// The type of a sample.
    pub sample_type: SampleType,
    /// Whether a sample's most significant byte comes first.
    pub big_endian: bool,
}

impl fmt::Display for RawLayout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([x, y, z], name) = (self.size, format!("{:?}", self.sample_type).to_lowercase());
        write!(formatter, "{x}x{y}x{z}:{name}{}", if self.big_endian { "be" } else { "" })
    }
}

impl FromStr for RawLayout {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |text: &str| {
            let (size, name) = text.split_once(':')?;
            let size = triple(size, 'x', |part| part.parse().ok().filter(|&edge| edge > 0))?;
            let big_endian = name.ends_with("be");
            let name = name
                .strip_suffix("be")
                .or(name.strip_suffix("le"))
                .filter(|_| name != "double")
                .unwrap_or(name);
            Some(Self {
                size,
                sample_type: sample_type_named(name.trim_matches([' ', '-', '_']))?,
                big_endian,
            })
        };
        parse(&text.trim().to_ascii_lowercase()).ok_or(ParseOptionError(
            "XxYxZ:TYPE, such as 512x512x256:uint16; TYPE is bool, uint8 to uint64, int8 to int64, float32 or \
             float64, followed by `be` if big-endian",
        ))
    }
}

/// The type that NumPy's or Rust's name stands for.
pub(crate) fn sample_type_named(name: &str) -> Option<SampleType> {
    Some(match name {
        "bool" => SampleType::Bool,
        "uint8" | "u8" => SampleType::U8,
        "int8" | "i8" => SampleType::I8,
        "uint16" | "u16" => SampleType::U16,
        "int16" | "i16" => SampleType::I16,
        "uint32" | "u32" => SampleType::U32,
        "int32" | "i32" => SampleType::I32,
        "uint64" | "u64" => SampleType::U64,
        "int64" | "i64" => SampleType::I64,
        "float32" | "f32" | "float" => SampleType::F32,
        "float64" | "f64" | "double" => SampleType::F64,
        _ => return None,
    })
}

fn triple<T>(text: &str, separator: char, parse: impl Fn(&str) -> Option<T>) -> Option<[T; 3]> {
    let parts: Option<Vec<T>> = text.split(separator).map(|part| parse(part.trim())).collect();
    parts?.try_into().ok()
}
