//! The grid that a DICOM segmentation's frames lie on. They come in any order, and empty ones may be left out.

use glam::{DMat3, DVec3};

use super::{dataset::Dataset, tags};
use crate::{
    binary::decimal,
    error::{Result, bail, ensure},
};

/// How far a frame may lie from its place on the grid, in voxels. Some writers round positions coarsely.
const TOLERANCE: f64 = 0.1;
/// Frames that are nearer than this many pixels are of one slice.
const SAME_SLICE: f64 = 0.05;
const MAX_SLICES: f64 = (1 << 24) as f64;

const RESAMPLE: &str = "resample it to an even grid, for instance with 3D Slicer";

pub(super) struct Grid {
    /// Each frame's slice.
    pub slices: Vec<u64>,
    pub spacing: [Option<f64>; 3],
    pub origin: DVec3,
    pub direction: DMat3,
    pub anatomical: bool,
}

impl Grid {
    pub fn new(dataset: &Dataset, frames: usize, warnings: &mut Vec<String>) -> Result<Self> {
        let orientation = common::<6>(dataset, frames, tags::ORIENTATION, "ImageOrientationPatient")?;
        let [x, y] = orientation.map_or([DVec3::X, DVec3::Y], |parts| {
            [&parts[..3], &parts[3..]].map(|part| DVec3::from_slice(part).normalize_or_zero())
        });
        // DICOM gives slices no order. This is highdicom's, in which axial ones run from the head to the feet.
        let Some(normal) = y.cross(x).try_normalize() else {
            bail!("the file's ImageOrientationPatient spans no plane");
        };
        // The distance between rows comes first.
        let pixel = common::<2>(dataset, frames, tags::PIXEL_SPACING, "PixelSpacing")?;
        let pixel_edge =
            pixel.map(|[rows, columns]| rows.min(columns)).filter(|&edge| edge > 1e-30).unwrap_or(1.0);

        let mut positions = Vec::new();
        for frame in 0..frames {
            positions.extend(
                dataset.decimals(frame, tags::POSITION, "ImagePositionPatient")?.map(DVec3::from_array),
            );
        }
        let anatomical = orientation.is_some() && !positions.is_empty();
        if positions.is_empty() {
            warnings.push("its frames have no positions, so they are taken as one slice".into());
            positions.resize(frames, DVec3::ZERO);
        } else if orientation.is_none() {
            warnings.push("the file gives no orientation, so its frames are taken as axial".into());
        }
        ensure!(positions.len() == frames, "only some of its frames have an ImagePositionPatient");
        let by_depth = |a: &DVec3, b: &DVec3| a.dot(normal).total_cmp(&b.dot(normal));
        let mut planes = positions.clone();
        planes.sort_by(by_depth);
        planes.dedup_by(|next, kept| (*next - *kept).dot(normal) <= SAME_SLICE * pixel_edge);
        let (origin, span) = (planes[0], planes[planes.len() - 1] - planes[0]);
        let depths: Vec<f64> = planes.iter().map(|&plane| (plane - origin).dot(normal)).collect();
        let distance = slice_distance(dataset, &depths, warnings)?;

        // A tilted gantry shifts each slice within its plane by the same amount.
        let is_sheared = span.reject_from_normalized(normal).length() > TOLERANCE * pixel_edge;
        let slant = if is_sheared { span / span.dot(normal) } else { normal };
        let mut slices = Vec::new();
        for position in positions {
            let depth = (position - origin).dot(normal);
            ensure!(
                position.distance(origin + slant * depth) <= TOLERANCE * pixel_edge,
                "its frames are tiles, or are shifted within their planes, and those are not read: {RESAMPLE}"
            );
            slices
                .push(distance.filter(|_| depths.len() > 1).map_or(0, |step| (depth / step).round() as u64));
        }
        let along_slant = distance.map(|step| if is_sheared { step * slant.length() } else { step });
        let spacing = [pixel.map(|edges| edges[1]), pixel.map(|edges| edges[0]), along_slant];
        Ok(Self { slices, spacing, origin, direction: DMat3::from_cols(x, y, slant), anatomical })
    }
}

/// An attribute on which all frames must agree.
fn common<const N: usize>(
    dataset: &Dataset,
    frames: usize,
    tag: tags::Tag,
    name: &str,
) -> Result<Option<[f64; N]>> {
    let first = dataset.decimals::<N>(0, tag, name)?;
    for frame in 1..frames {
        let agrees = match (first, dataset.decimals::<N>(frame, tag, name)?) {
            (Some(first), Some(own)) => {
                let largest = first.iter().fold(0.0, |largest, part| part.abs().max(largest));
                first.iter().zip(own).all(|(first, own)| (first - own).abs() <= 1e-3 * largest)
            }
            (first, own) => first == own,
        };
        ensure!(agrees, "its frames differ in their {name}, so they form no volume: {RESAMPLE}");
    }
    Ok(first)
}

/// The distance between neighbouring slices. `depths` are those of the stored ones, rising from zero.
fn slice_distance(dataset: &Dataset, depths: &[f64], warnings: &mut Vec<String>) -> Result<Option<f64>> {
    let length = |tag, name| -> Result<Option<f64>> {
        Ok(dataset.decimals(0, tag, name)?.map(|[length]| length.abs()).filter(|&length| length > 0.0))
    };
    let stated = length(tags::SPACING_BETWEEN_SLICES, "SpacingBetweenSlices")?;
    let thickness = length(tags::SLICE_THICKNESS, "SliceThickness")?;
    let gaps = || depths.windows(2).map(|pair| pair[1] - pair[0]);
    let Some(smallest) = gaps().min_by(f64::total_cmp) else { return Ok(stated.or(thickness)) };
    let largest = gaps().fold(0.0, f64::max);
    let [shown_smallest, shown_largest] = [smallest, largest].map(|gap| decimal(gap as f32));

    if let Some(step) = stated.and_then(|stated| even_step(depths, stated)) {
        if smallest > 1.5 * step && depths.len() > 2 {
            warnings.push(format!(
                "no two of its frames are nearer than {shown_smallest} mm, yet its SpacingBetweenSlices is {step} mm; \
                 the slices between them are taken as empty"
            ));
        }
        return Ok(Some(step));
    }
    let Some(step) = even_step(depths, smallest)
        .map(|step| decimal(step as f32))
        .or(thickness.and_then(|guess| even_step(depths, guess)))
    else {
        bail!("its frames are unevenly spaced, {shown_smallest} to {shown_largest} mm apart: {RESAMPLE}");
    };
    let is_regular = depths.len() > 2 && largest < 1.5 * step;
    let is_thickness = thickness.is_some_and(|thickness| (thickness - step).abs() <= 0.02 * step);
    if let Some(stated) = stated {
        warnings.push(format!(
            "its SpacingBetweenSlices of {stated} mm does not fit its frames' positions, so {step} mm is used"
        ));
    } else if !is_regular && !is_thickness {
        warnings.push(format!(
            "it gives no SpacingBetweenSlices and may leave out empty slices, so their distance is a guess: {step} \
             mm, the smallest between its frames"
        ));
    }
    Ok(Some(step))
}

/// The step near `guess` of which all depths are multiples, if there is one.
fn even_step(depths: &[f64], guess: f64) -> Option<f64> {
    let steps: f64 = depths.windows(2).map(|pair| ((pair[1] - pair[0]) / guess).round().max(1.0)).sum();
    let measured = depths.last()? / steps;
    let fits =
        |step: &f64| depths.iter().all(|depth| (depth / step - (depth / step).round()).abs() <= TOLERANCE);
    // The guess is kept where the two differ only by rounding.
    let candidates = [(guess, 1e-3), (measured, TOLERANCE)].into_iter();
    let near =
        candidates.filter(|(_, slack)| steps < MAX_SLICES && (measured - guess).abs() <= slack * guess);
    near.map(|(step, _)| step).find(fits)
}
