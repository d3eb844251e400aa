//! Amira's and Avizo's uniform lattices.

mod fields;
mod header;

use std::path::Path;

use glam::{DMat3, DMat4, DVec3};
use mixgraph_volume::{SegmentId, SegmentLabel, units::unit_symbol};

use self::{fields::Field, header::Entry};
use super::{
    choose::{self, Candidate},
    open_file,
    text::{MAX_HEADER_BYTES, numbers, read_line},
};
use crate::{
    ReadOptions,
    array::{Array, Axis, Encoding, Role, byte_count, lengths},
    binary::decimal,
    error::{Result, bail, ensure},
};

const SCAN_CONVERT: &str = "turn it into a label field in Amira or Avizo, with Scan Surface To Volume";

pub(crate) fn has_signature(head: &[u8]) -> bool {
    let name = head.strip_prefix(b"#").unwrap_or_default().trim_ascii_start();
    ["AmiraMesh ", "Avizo ", "HyperMesh ", "HyperSurface "]
        .iter()
        .any(|known| name.starts_with(known.as_bytes()))
}

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let mut file = open_file(path)?;
    let first = read_line(&mut file, &mut { MAX_HEADER_BYTES })?.unwrap_or_default();
    ensure!(has_signature(first.as_bytes()), "it does not start like an Amira file");
    ensure!(
        !first.contains("HyperSurface"),
        "an Amira surface holds triangles and no voxels: {SCAN_CONVERT}"
    );
    let is_text = first.contains("ASCII");
    ensure!(is_text || first.contains("BINARY"), "the Amira header says neither ASCII nor BINARY");
    let header = header::read(&mut file)?;
    let none = Entry::default();
    let parameters = header.child("Parameters").unwrap_or(&none);
    let sizes = lattice(&header, parameters)?;

    let fields = Field::all(&header)?;
    let on_lattice = || fields.iter().filter(|field| field.location.eq_ignore_ascii_case("Lattice"));
    let is_labels = |field: &Field| field.name.eq_ignore_ascii_case("Labels") || on_lattice().count() == 1;
    let candidates = on_lattice().map(|field| Candidate {
        name: field.name.clone(),
        detail: field.type_name.clone(),
        unlikely: !is_labels(field),
        item: field,
    });
    let mut warnings = Vec::new();
    let field = choose::dataset(candidates.collect(), "fields", options, &mut warnings)?;

    let big_endian = !is_text && !first.contains("LITTLE-ENDIAN");
    let encoding = Encoding::new(field.sample_type()?, big_endian);
    let mut axes = vec![Axis::new(field.components, Role::Channel)];
    axes.extend(spatial_axes(sizes, parameters)?);
    field.seek(&mut file, &header, &fields, is_text)?;
    let bytes = field.samples(file, byte_count(&lengths(&axes), encoding.bytes())?, is_text)?;
    let mut array = Array { warnings, ..Array::streamed(axes, encoding, bytes)? };
    let unit = parameters.child("Units").and_then(|units| units.value_of("Coordinates"));
    array.unit = unit_symbol(unit.unwrap_or_default());
    transform(&mut array, parameters)?;
    if let Some(materials) =
        parameters.child("Materials").or(header.child("Materials")).filter(|_| is_labels(field))
    {
        array.labels = labels(materials).map(|label| (None, label)).collect();
        let ids: Vec<Option<usize>> = materials
            .children()
            .iter()
            .filter(|entry| entry.children.is_some())
            .map(|entry| entry.value_of("Id")?.parse().ok())
            .collect();
        if !(0..2).any(|first| (first..).zip(&ids).all(|(count, id)| id.is_none_or(|id| id == count))) {
            let warning = "its materials are numbered by their position, as in Amira; programs that go by their Id give the ids other names";
            array.warnings.push(warning.into());
        }
    }
    if parameters.child("DREAM3DParams").is_some() {
        let warning = "DREAM.3D may have written a BoundingBox that is one voxel too long: check the spacing";
        array.warnings.push(warning.into());
    }
    Ok(array)
}

/// The lattice's size. Anything but a uniform lattice is refused.
fn lattice(header: &Entry, parameters: &Entry) -> Result<[u64; 3]> {
    let Some(sizes) = fields::sizes(header, "Lattice")? else {
        let kind = parameters.value_of("ContentType").map(|kind| format!(" ({kind:?})")).unwrap_or_default();
        bail!("it defines no lattice, so it is an Amira mesh, graph or set of points{kind}: {SCAN_CONVERT}");
    };
    ensure!((2..=3).contains(&sizes.len()), "a lattice of sizes {sizes:?} is no volume");
    let kind = parameters.value_of("CoordType").unwrap_or("uniform");
    ensure!(
        kind.eq_ignore_ascii_case("uniform"),
        "its lattice has {kind:?} coordinates, and only uniform ones are read: resample it in Amira or Avizo"
    );
    Ok([0, 1, 2].map(|which| sizes.get(which).copied().unwrap_or(1)))
}

/// The bounding box runs from the first voxel's centre to the last one's.
fn spatial_axes(sizes: [u64; 3], parameters: &Entry) -> Result<[Axis; 3]> {
    let bounds: Vec<f64> = numbers("BoundingBox", parameters.value_of("BoundingBox").unwrap_or_default())?;
    ensure!([0, 4, 6].contains(&bounds.len()), "the header's BoundingBox is not six numbers");
    Ok([0, 1, 2].map(|which| {
        let axis = Axis::new(sizes[which], Role::Space(which));
        let Some(&[first, last]) = bounds.as_chunks().0.get(which) else { return axis };
        // Across a single slice, the box is its thickness or nothing.
        let spacing = decimal(((last - first) / (sizes[which].max(2) - 1) as f64) as f32);
        Axis { spacing: Some(spacing).filter(|&edge| edge != 0.0), offset: first, ..axis }
    }))
}

/// Applies the matrix that moves the lattice in Amira's scene.
fn transform(array: &mut Array, parameters: &Entry) -> Result<()> {
    let Some(text) = parameters.value_of("TransformationMatrix") else { return Ok(()) };
    let Ok(columns) = numbers::<f64>("TransformationMatrix", text)?.try_into() else {
        bail!("the header's TransformationMatrix is not 16 numbers");
    };
    let matrix = DMat4::from_cols_array(&columns);
    (array.direction, array.origin) = (DMat3::from_mat4(matrix), matrix.w_axis.truncate());
    let scales = DVec3::from_array([0, 1, 2].map(|which| array.direction.col(which).length()));
    // A rotation's six digits are no reason to change the spacing.
    if !scales.abs_diff_eq(DVec3::ONE, 1e-4) {
        for (axis, scale) in array.axes[1..].iter_mut().zip(scales.to_array()) {
            (axis.spacing, axis.offset) = (axis.spacing.map(|edge| edge * scale), axis.offset * scale);
        }
        array.warnings.push(format!(
            "its TransformationMatrix scales the voxels by {scales:.4}, which is applied; other programs may ignore it"
        ));
    }
    Ok(())
}

/// A voxel holds its material's position in the list. The `Id` is Amira's own bookkeeping, and often differs.
fn labels(materials: &Entry) -> impl Iterator<Item = SegmentLabel> {
    let label = |(id, material): (i128, &Entry)| {
        let name = format!("{} {}", material.name, material.values);
        let parts = material.value_of("Color").and_then(|text| numbers::<f64>("Color", text).ok());
        SegmentLabel {
            id: SegmentId(id),
            name: material.value_of("Name").unwrap_or(name.trim()).to_owned(),
            color: parts
                .and_then(|parts| Some(parts.first_chunk()?.map(|part| (part * 255.0).round() as u8))),
        }
    };
    (0..).zip(materials.children().iter().filter(|entry| entry.children.is_some())).map(label)
}
