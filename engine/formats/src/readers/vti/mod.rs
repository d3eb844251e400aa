//! VTK's XML image data.

mod payload;
mod pieces;

use std::{
    io::{BufRead, Seek},
    path::Path,
};

use glam::{DMat3, DVec3};

use self::{payload::Framing, pieces::Pieces};
use super::{
    choose::{self, Candidate},
    open_file,
    text::numbers,
    xml::{Tag, next_tag},
};
use crate::{
    ReadOptions,
    array::{Array, Axis, Encoding, Role, StreamStore, byte_count, lengths},
    error::{Result, bail, ensure, invalid, unread_type},
    options::sample_type_named,
};

const MAX_PIECES: usize = 512;
const MAX_ARRAYS: usize = 1 << 14;

/// A first and a last point along each axis.
type Extent = [[i64; 2]; 3];

/// One piece's part of an array.
struct Part {
    extent: Extent,
    tag: Tag,
    /// Where the element's text starts.
    position: u64,
}

struct Document {
    root: Tag,
    image: Tag,
    /// Each array's name, whether it has a value per cell, and its parts.
    arrays: Vec<(String, bool, Vec<Part>)>,
    /// Where appended data starts, and whether it is base64.
    appended: Option<(u64, bool)>,
}

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let document = Document::read(path)?;
    let candidates = document.arrays.iter().map(|array @ (name, per_cell, parts)| Candidate {
        name: format!("{}/{name}", if *per_cell { "cell" } else { "point" }),
        detail: parts[0].tag.get("type").unwrap_or_default().to_owned(),
        // VTK's own bookkeeping, such as vtkGhostType.
        unlikely: name.starts_with("vtk"),
        item: array,
    });
    let mut warnings = Vec::new();
    let (_, per_cell, parts) =
        choose::dataset(candidates.collect(), "point or cell arrays", options, &mut warnings)?;
    ensure!(parts.len() <= MAX_PIECES, "{} pieces are beyond the limit of {MAX_PIECES}", parts.len());

    let type_name = parts[0].tag.get("type").unwrap_or_default();
    let Some(sample_type) = sample_type_named(&type_name.to_ascii_lowercase()) else {
        return Err(unread_type(format_args!("the VTK type {type_name:?}")));
    };
    let framing = Framing::new(&document.root, document.appended)?;
    let encoding =
        Encoding::new(sample_type, framing.big_endian && parts[0].tag.get("format") != Some("ascii"));
    let components = parts[0].tag.number("NumberOfComponents")?.unwrap_or(1);
    let whole = extent(&document.image, "WholeExtent")?;
    let samples = |[first, last]: [i64; 2]| (last - first + i64::from(!per_cell)).max(1) as u64;

    let floats = |name: &str| numbers::<f64>(name, document.image.get(name).unwrap_or_default());
    let (spacing, origin, direction) = (floats("Spacing")?, floats("Origin")?, floats("Direction")?);
    let mut axes = vec![Axis::new(components, Role::Channel)];
    for (which, range) in whole.into_iter().enumerate() {
        let spacing = spacing.get(which).copied();
        let first_centre = range[0] as f64 + if *per_cell && range[1] > range[0] { 0.5 } else { 0.0 };
        axes.push(Axis {
            spacing,
            offset: first_centre * spacing.unwrap_or(1.0),
            ..Axis::new(samples(range), Role::Space(which))
        });
    }
    byte_count(&lengths(&axes), 1)?;

    let mut pieces = Vec::new();
    for part in parts {
        let is_inside = (0..3).all(|which| {
            whole[which][0] <= part.extent[which][0] && part.extent[which][1] <= whole[which][1]
        });
        ensure!(is_inside && part.tag.get("type") == Some(type_name), "a piece does not fit the whole image");
        let start = [0]
            .into_iter()
            .chain((0..3).map(|which| (part.extent[which][0] - whole[which][0]) as u64))
            .collect();
        let size: Vec<u64> = [components].into_iter().chain(part.extent.map(samples)).collect();
        let bytes = framing.open(path, &part.tag, part.position, sample_type)?;
        pieces.push((start, size.clone(), StreamStore::new(bytes, size, sample_type.bytes())?));
    }
    let mut store = Pieces { pieces, sample_bytes: sample_type.bytes() };
    ensure!(
        store.fill(&lengths(&axes)),
        "pieces are missing or the file is truncated: they do not fill the WholeExtent"
    );
    let mut array = match store.pieces.len() {
        1 => Array::new(axes, encoding, store.pieces.remove(0).2),
        _ => Array::new(axes, encoding, store),
    };
    if let Ok(origin) = origin.try_into() {
        array.origin = DVec3::from_array(origin);
    }
    if let Ok(rows) = direction.try_into() {
        array.direction = DMat3::from_cols_array(&rows).transpose();
    }
    Ok(Array { warnings, ..array })
}

impl Document {
    fn read(path: &Path) -> Result<Self> {
        let mut file = open_file(path)?;
        let root = next_tag(&mut file)?
            .filter(|tag| tag.name == "VTKFile")
            .ok_or_else(|| invalid!("it does not start like a VTK XML file"))?;
        let kind = root.get("type").unwrap_or_default();
        ensure!(kind == "ImageData", "it holds VTK {kind:?}, but only ImageData is a grid of voxels");
        let (mut image, mut piece, mut per_cell, mut appended) = (None, None, None, None);
        let mut arrays: Vec<(String, bool, Vec<Part>)> = Vec::new();
        while let Some(tag) = next_tag(&mut file)? {
            match (tag.name.as_str(), piece, per_cell) {
                ("ImageData", ..) => image = Some(tag),
                ("Piece", ..) => (piece, per_cell) = (Some(extent(&tag, "Extent")?), None),
                ("PointData" | "CellData", ..) => per_cell = Some(tag.name == "CellData"),
                ("FieldData", ..) => per_cell = None,
                ("DataArray", Some(extent), Some(per_cell)) => {
                    let name = tag.get("Name").unwrap_or_default().to_owned();
                    ensure!(tag.get("TimeStep").is_none(), "VTK arrays with time steps are not supported");
                    let part = Part { extent, tag, position: file.stream_position()? };
                    match arrays.iter_mut().find(|array| array.0 == name && array.1 == per_cell) {
                        Some(array) => array.2.push(part),
                        None => arrays.push((name, per_cell, vec![part])),
                    }
                    ensure!(arrays.len() <= MAX_ARRAYS, "it has more arrays than the limit of {MAX_ARRAYS}");
                }
                ("AppendedData", ..) => {
                    file.skip_until(b'_')?;
                    appended = Some((file.stream_position()?, tag.get("encoding") != Some("raw")));
                    break;
                }
                _ => {}
            }
        }
        let image = image.ok_or_else(|| invalid!("the file is truncated: it has no ImageData element"))?;
        Ok(Self { root, image, arrays, appended })
    }
}

fn extent(tag: &Tag, name: &str) -> Result<Extent> {
    match numbers::<i32>(name, tag.get(name).unwrap_or_default())?[..] {
        [x0, x1, y0, y1, z0, z1] if x0 <= x1 && y0 <= y1 && z0 <= z1 => {
            Ok([[x0, x1], [y0, y1], [z0, z1]].map(|range| range.map(i64::from)))
        }
        _ => bail!("the {name} is empty or not six numbers"),
    }
}
