//! VTK's legacy format: structured points, and rectilinear grids that are evenly spaced.

mod document;
mod samples;
mod scanner;

use std::{io::Read, path::Path};

use glam::DVec3;
use mixgraph_volume::SampleType;

use self::{document::Document, samples::Block};
use super::choose::{self, Candidate};
use crate::{
    ReadOptions,
    array::{Array, Axis, Role},
    binary::{decimal, uint},
    error::{Result, damaged, ensure},
};

const MAX_COORDINATES: u64 = (1 << 24) + 1;
/// How far a grid line may lie from its even place, in voxels. Text holds as few as six digits.
const TOLERANCE: f64 = 0.05;

pub(crate) fn has_signature(head: &[u8]) -> bool {
    head.get(..14).is_some_and(|start| start.eq_ignore_ascii_case(b"# vtk DataFile"))
}

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let document = Document::read(path)?;
    let candidates = document.attributes.iter().map(|attribute| Candidate {
        name: format!("{}/{}", if attribute.per_cell { "cell" } else { "point" }, attribute.name),
        detail: format!("{} x {:?}", attribute.components, attribute.block.sample_type).to_lowercase(),
        // Vectors, and VTK's own bookkeeping, such as vtkGhostType.
        unlikely: attribute.components > 1 || attribute.name.starts_with("vtk"),
        item: attribute,
    });
    let mut warnings = Vec::new();
    let attribute = choose::dataset(candidates.collect(), "point or cell arrays", options, &mut warnings)?;

    let mut axes = vec![Axis::new(attribute.components, Role::Channel)];
    for (which, length) in document.size(attribute.per_cell).into_iter().enumerate() {
        let points = document.points[which];
        let (first_point, spacing) = match &document.coordinates[which] {
            Some(block) => even_steps(path, block, points, ["X", "Y", "Z"][which])?,
            None => {
                let spacing = document.spacing.map(|spacing| spacing[which]);
                (f64::from(document.first[which]) * spacing.unwrap_or(1.0), spacing)
            }
        };
        let to_centre = if length < points { spacing.unwrap_or(1.0) / 2.0 } else { 0.0 };
        // Flat images often have a spacing of zero across them.
        let spacing = spacing.filter(|&edge| edge != 0.0 || length > 1);
        axes.push(Axis { spacing, offset: first_point + to_centre, ..Axis::new(length, Role::Space(which)) });
    }
    let array = Array::streamed(axes, attribute.block.encoding(), attribute.block.open(path)?)?;
    Ok(Array { origin: DVec3::from_array(document.origin), direction: document.direction, warnings, ..array })
}

/// The first of a rectilinear grid's coordinates along the axis `name`, and the step between them.
fn even_steps(path: &Path, block: &Block, points: u64, name: &str) -> Result<(f64, Option<f64>)> {
    ensure!(block.count == points && points > 0, "the header's {name}_COORDINATES do not fit its DIMENSIONS");
    ensure!(
        points <= MAX_COORDINATES,
        "{points} coordinates are beyond the limit of 2^24 voxels along an axis"
    );
    let (mut bytes, encoding) = (block.open(path)?, block.encoding());
    let mut next = || {
        let sample = &mut [0; 8][..encoding.bytes()];
        bytes.read_exact(sample).map_err(damaged)?;
        Ok(encoding.value(uint(sample, encoding.big_endian)))
    };
    let coordinates: Vec<f64> = (0..points).map(|_| next()).collect::<Result<_>>()?;
    let tidy =
        |number: f64| if block.sample_type == SampleType::F32 { decimal(number as f32) } else { number };
    let [first, .., last] = coordinates[..] else { return Ok((tidy(coordinates[0]), None)) };
    let step = (last - first) / (points - 1) as f64;
    ensure!(
        (0..)
            .zip(&coordinates)
            .all(|(index, at)| (first + f64::from(index) * step - at).abs() <= TOLERANCE * step.abs()),
        "the RECTILINEAR_GRID's {name}_COORDINATES are unevenly spaced, so its cells are no voxels: resample it, for \
         instance with ParaView's Resample To Image"
    );
    Ok((tidy(first), Some(tidy(step))))
}
