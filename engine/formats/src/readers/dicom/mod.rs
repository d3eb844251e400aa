//! DICOM segmentations: binary, fractional and label maps.

mod charset;
mod container;
mod dataset;
mod frames;
mod grid;
mod segments;
mod store;
mod tags;

use std::path::Path;

use mixgraph_volume::{SampleType, SegmentLabel};

use self::{
    container::{Container, MAX_ITEMS},
    dataset::{Dataset, Item},
    frames::Frames,
    grid::Grid,
    store::{Meaning, Painter, Placed},
};
use super::choose::{self, Candidate};
use crate::{
    ReadOptions,
    array::{Array, Axis, Encoding, Role},
    error::{Result, bail, ensure, truncated},
};

pub(crate) fn has_signature(head: &[u8]) -> bool {
    head.get(128..132) == Some(b"DICM")
}

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let Container { dataset, pixels, file } = container::read(path)?;
    refuse_other_objects(&dataset.top, pixels.is_some())?;
    let mut warnings = Vec::new();
    let count = frame_count(&dataset, &mut warnings)?;
    let frames = Frames::new(file, pixels.ok_or_else(truncated)?, &dataset.top, count)?;
    let grid = Grid::new(&dataset, count, &mut warnings)?;
    let mut labels = segments::labels(&dataset)?;
    let only = chosen_segment(&labels, options)?;
    let meaning = meaning(&dataset.top, only, options, &mut warnings)?;
    let mut placed = place_frames(&dataset, &grid, &labels, meaning)?;

    let slices = placed.last().map_or(1, |last| last.slice + 1);
    let highest = placed.iter().map(|placed| placed.segment).max().unwrap_or(0);
    if let Some(only) = only {
        placed.retain(|placed| placed.segment == only || placed.segment == 0);
        labels.retain(|label| label.id.0 == only.into());
    }
    let lengths = [frames.columns as u64, frames.rows as u64, slices];
    let axis =
        |which: usize| Axis { spacing: grid.spacing[which], ..Axis::new(lengths[which], Role::Space(which)) };
    let channels =
        if meaning == Meaning::Shares { channel_axis(highest, &labels) } else { Axis::new(1, Role::Extra) };
    let is_wide = if matches!(meaning, Meaning::Mask { .. }) { highest > 255 } else { frames.bits > 8 };
    let encoding = Encoding::new(if is_wide { SampleType::U16 } else { SampleType::U8 }, false);
    let store = Painter::new(frames, placed, meaning, encoding.bytes());
    Ok(Array {
        origin: grid.origin,
        direction: grid.direction,
        unit: "mm".into(),
        anatomical: grid.anatomical,
        labels: labels.into_iter().map(|label| (None, label)).collect(),
        warnings,
        ..Array::new(vec![axis(0), axis(1), axis(2), channels], encoding, store)
    })
}

fn refuse_other_objects(top: &Item, has_pixels: bool) -> Result<()> {
    let (class, modality) = (top.text(tags::SOP_CLASS), top.text(tags::MODALITY));
    let kind = if modality.is_empty() { String::new() } else { format!(" of modality {modality:?}") };
    match class.strip_prefix("1.2.840.10008.5.1.4.1.1.").unwrap_or_default() {
        "481.3" => bail!(
            "a DICOM RTSTRUCT holds contours and no voxels: turn it into a label map with 3D Slicer, plastimatch or \
             dcmrtstruct2nii"
        ),
        "66.5" | "66.8" => {
            bail!(
                "a DICOM segmentation of surfaces or heights holds no voxels: export a label map in its place"
            )
        }
        "66.4" | "66.7" => {}
        _ if top.bytes(tags::SEGMENTATION_TYPE).is_some() => {}
        _ if has_pixels => bail!(
            "it is a DICOM image{kind} and no segmentation (SEG): to use it as labels or as their image, convert the series to \
             NIfTI, for instance with dcm2niix"
        ),
        _ => bail!(
            "it is a DICOM object{kind} without pixels, or it is truncated: only segmentations (SEG) are read"
        ),
    }
    ensure!(
        top.bytes(tags::TOTAL_PIXEL_MATRIX_COLUMNS).is_none(),
        "a tiled DICOM segmentation of a slide is not read: save highdicom's get_total_pixel_matrix() as TIFF"
    );
    Ok(())
}

fn frame_count(dataset: &Dataset, warnings: &mut Vec<String>) -> Result<usize> {
    let [count] = dataset.top.decimals(tags::NUMBER_OF_FRAMES, "NumberOfFrames")?.unwrap_or([1.0]);
    ensure!(
        (1.0..=MAX_ITEMS as f64).contains(&count),
        "it claims {count} frames, and the limits are 1 and 2^20"
    );
    let (count, described) = (count as usize, dataset.frames.len());
    ensure!(count <= described.max(1), "it claims {count} frames, but describes only {described}");
    if count < described {
        warnings.push(format!("it describes {described} frames, but holds only the first {count}"));
    }
    Ok(count)
}

/// The segment that `--dataset` names, by its number or its label.
fn chosen_segment(labels: &[SegmentLabel], options: &ReadOptions) -> Result<Option<u16>> {
    let Some(name) = &options.dataset else { return Ok(None) };
    if let Some(label) = labels.iter().find(|label| name.parse() == Ok(label.id.0)) {
        return Ok(Some(label.id.0 as u16));
    }
    let candidates = labels.iter().map(|label| Candidate {
        name: label.name.clone(),
        detail: format!("or {}", label.id.0),
        unlikely: false,
        item: label.id.0 as u16,
    });
    choose::dataset(candidates.collect(), "segments", options, &mut Vec::new()).map(Some)
}

fn meaning(
    top: &Item,
    only: Option<u16>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Meaning> {
    let inside = match top.text(tags::SEGMENTATION_TYPE).as_str() {
        "BINARY" => None,
        "FRACTIONAL" => Some(top.short(tags::MAXIMUM_FRACTION).unwrap_or(255)),
        "LABELMAP" => {
            ensure!(options.fractional.is_none(), "--fractional does not apply: it is a label map");
            return Ok(Meaning::Numbers { only });
        }
        other => bail!("the SegmentationType {other:?} is none of BINARY, FRACTIONAL and LABELMAP"),
    };
    let Some(full_scale) = options.fractional else { return Ok(Meaning::Mask { inside }) };
    let whole = inside.unwrap_or(1);
    if full_scale != f64::from(whole) {
        warnings
            .push(format!("the file says that {whole} is a whole voxel, but --fractional says {full_scale}"));
    }
    Ok(Meaning::Shares)
}

/// Each frame's slice and segment, sorted.
fn place_frames(
    dataset: &Dataset,
    grid: &Grid,
    labels: &[SegmentLabel],
    meaning: Meaning,
) -> Result<Vec<Placed>> {
    let mut placed = Vec::new();
    for (frame, &slice) in grid.slices.iter().enumerate() {
        let named = dataset.holder(frame, tags::REFERENCED_SEGMENT).short(tags::REFERENCED_SEGMENT);
        let segment = match (meaning, named, labels) {
            (Meaning::Numbers { .. }, ..) => 0,
            (_, Some(number @ 1..), _) => number,
            (_, None, [label]) if label.id.0 > 0 => label.id.0 as u16,
            _ => bail!("frame {} has no ReferencedSegmentNumber from 1 up", frame + 1),
        };
        placed.push(Placed { slice, segment, frame });
    }
    placed.sort_unstable();
    if let Some([one, other]) =
        placed.array_windows().find(|[a, b]| (a.slice, a.segment) == (b.slice, b.segment))
    {
        bail!(
            "its frames {} and {} lie in one place for the same segment, as in a series over time or one without \
             positions, and those are not read: split it into one file for each volume",
            one.frame + 1,
            other.frame + 1
        );
    }
    Ok(placed)
}

/// Channel c holds the shares of segment c + 1.
fn channel_axis(highest: u16, labels: &[SegmentLabel]) -> Axis {
    let mut names = vec![String::new(); highest.into()];
    for label in labels {
        if let Some(name) = (label.id.0 as usize).checked_sub(1).and_then(|channel| names.get_mut(channel)) {
            name.clone_from(&label.name);
        }
    }
    Axis { names, ..Axis::new(highest.into(), Role::Channel) }
}
