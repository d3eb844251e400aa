//! The image's values within each segment, in one pass over the image.
//!
//! Each voxel of the labels is sampled once, or as many times along each axis as the image has voxels in it.
//! A sample takes the value of the image's voxel that it lies in. So where one grid divides the other, the
//! result is that of repeating the coarser one.

use std::{collections::HashMap, ops::Range};

use glam::{DAffine3, DVec3, U64Vec3};
use mixgraph_formats::Samples;
use mixgraph_graph::{GraphError, NodeId, Segmentation, Stored};
use mixgraph_volume::Progress;
use rayon::prelude::*;

use crate::{
    Image, ImageError,
    image::{NUDGE, index_in},
    place::bounds,
    tiles::tiles_over,
};

/// The rows of samples along y in one piece of work.
const BAND: u64 = 64;

/// Statistics of an image's values within one segment. The intensity of a colour is the mean of its red,
/// green and blue, and values that are not finite are left out. Where no value is left, all four numbers are
/// NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intensity {
    weight: f64,
    mean: f64,
    /// The sum of the squared distances from the mean.
    scatter: f64,
    min: f64,
    max: f64,
}

impl Default for Intensity {
    fn default() -> Self {
        Self { weight: 0.0, mean: f64::NAN, scatter: f64::NAN, min: f64::NAN, max: f64::NAN }
    }
}

impl Intensity {
    /// The mean value.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The least value.
    pub fn min(&self) -> f64 {
        self.min
    }

    /// The greatest value.
    pub fn max(&self) -> f64 {
        self.max
    }

    /// The standard deviation of all its values, which divides by their number.
    pub fn std(&self) -> f64 {
        (self.scatter / self.weight).sqrt()
    }

    /// Takes in the values of another segment.
    pub fn add(&mut self, other: &Self) {
        if self.weight == 0.0 {
            *self = *other;
        } else if other.weight > 0.0 {
            let (weight, gap) = (self.weight + other.weight, other.mean - self.mean);
            let share = other.weight / weight;
            *self = Self {
                weight,
                mean: self.mean + gap * share,
                scatter: self.scatter + other.scatter + gap * gap * self.weight * share,
                min: self.min.min(other.min),
                max: self.max.max(other.max),
            };
        }
    }

    /// The statistics of `values`, each with the weight `share`.
    #[inline]
    fn of(values: impl Iterator<Item = f64>, share: f64) -> Self {
        let mut values = values.filter(|value| value.is_finite());
        let Some(first) = values.next() else { return Self::default() };
        // Sums about the first value lose no digits to a large offset.
        let (mut count, mut sum, mut squares, mut min, mut max) = (1.0, 0.0, 0.0, first, first);
        for value in values {
            (count, sum, squares) =
                (count + 1.0, sum + (value - first), squares + (value - first) * (value - first));
            (min, max) = (if value < min { value } else { min }, if value > max { value } else { max });
        }
        let scatter = share * (squares - sum * sum / count).max(0.0);
        Self { weight: share * count, mean: first + sum / count, scatter, min, max }
    }
}

/// The grid of samples, which divides that of the labels.
struct Grid<'a> {
    labels: Stored<'a>,
    divisions: U64Vec3,
    size: U64Vec3,
    /// From the index of a sample to its place among the image's voxels.
    image_from_index: DAffine3,
    channels: usize,
}

impl Grid<'_> {
    /// The first sample that may lie in a box of the image, and the one after the last.
    fn around(&self, voxels: [U64Vec3; 2]) -> [U64Vec3; 2] {
        let [low, high] = bounds(self.image_from_index.inverse(), voxels.map(|corner| corner.as_dvec3()));
        [(low - 1e-3).ceil(), (high + 1e-3).floor() + 1.0].map(|corner| corner.as_u64vec3().min(self.size))
    }

    /// The samples of a row that lie in a box of the image. The row starts at `start`.
    fn stretch(&self, start: DVec3, [low, high]: [DVec3; 2]) -> Range<u64> {
        let step = self.image_from_index.matrix3.x_axis;
        let (mut first, mut end) = (0.0_f64, self.size.x as f64);
        for axis in 0..3 {
            if step[axis].abs() > 1e-12 {
                let [one, other] = [low, high].map(|corner| (corner[axis] - start[axis]) / step[axis]);
                (first, end) = (first.max(one.min(other) - 1.0), end.min(one.max(other) + 2.0));
            } else if start[axis] < low[axis] - 1e-3 || start[axis] > high[axis] + 1e-3 {
                return 0..0;
            }
        }
        // Whichever tile asks, a sample's place is the same number, so exactly one tile has it.
        let is_inside = |x: &u64| {
            let place = start + *x as f64 * step;
            (place.cmpge(low) & place.cmplt(high)).all()
        };
        let rough = first as u64..end as u64;
        rough
            .clone()
            .find(is_inside)
            .zip(rough.clone().rfind(is_inside))
            .map_or(0..0, |(first, last)| first..last + 1)
    }

    /// What some rows add to each source, as far as they lie in one tile.
    fn sum(
        &self,
        (voxels, samples): ([U64Vec3; 2], &Samples),
        ys: Range<u64>,
        zs: Range<u64>,
    ) -> Result<HashMap<NodeId, Intensity>, GraphError> {
        let (mut rows, mut sums) = (self.labels.rows(), HashMap::<NodeId, Intensity>::new());
        let (step, times) = (self.image_from_index.matrix3.x_axis, self.divisions.x);
        let at = |index: usize| match self.channels {
            1 => samples.get(index, 0),
            _ => (samples.get(index, 0) + samples.get(index, 1) + samples.get(index, 2)) / 3.0,
        };
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            let start = self.image_from_index.transform_point3(U64Vec3::new(0, y, z).as_dvec3());
            let own = self.stretch(start, voxels.map(|corner| corner.as_dvec3()));
            if own.is_empty() {
                continue;
            }
            let index = |x: u64| {
                index_in(samples, voxels[0], (start + x as i64 as f64 * step).as_i64vec3().as_u64vec3())
            };
            // Along the image's own rows, the index just counts up.
            let [first, last] = [own.start, own.end - 1].map(index);
            let is_aligned = step.abs_diff_eq(DVec3::X, 1e-9)
                && last.wrapping_sub(first) == (own.end - 1 - own.start) as usize * samples.strides[0];
            let along = (own.start / times) as u32..own.end.div_ceil(times) as u32;
            rows.read(
                along,
                [(y / self.divisions.y) as u32, (z / self.divisions.z) as u32],
                |run, source, share| {
                    let run = (u64::from(run.start) * times).max(own.start)
                        ..(u64::from(run.end) * times).min(own.end);
                    sums.entry(source).or_default().add(&match is_aligned {
                        true => Intensity::of(
                            run.map(|x| at(first + (x - own.start) as usize * samples.strides[0])),
                            share,
                        ),
                        false => Intensity::of(run.map(|x| at(index(x))), share),
                    });
                },
            )?;
        }
        Ok(sums)
    }
}

impl Image {
    /// Whether the [`intensities`](Self::intensities) are measured already, so that asking for them reads
    /// nothing.
    pub fn has_intensities(&self) -> bool {
        self.0.intensities.get().is_some()
    }

    /// The intensity of each segment of the labels that it was opened for, or of each of their groups. Only
    /// the first call reads the image, even if later calls have other groups.
    pub fn intensities(
        &self,
        labels: &dyn Segmentation,
        progress: &Progress,
    ) -> Result<Vec<Intensity>, ImageError> {
        let stored = labels.stored();
        let sources = match self.0.intensities.get() {
            Some(sources) => sources,
            None => {
                let sources = self.measure(labels.stored(), progress)?;
                self.0.intensities.get_or_init(|| sources)
            }
        };
        let mut segments = vec![Intensity::default(); labels.segments().len()];
        for (source, intensity) in (0..).map(NodeId).zip(sources) {
            segments[stored.segment_of(source).0 as usize].add(intensity);
        }
        Ok(segments)
    }

    fn measure(&self, labels: Stored<'_>, progress: &Progress) -> Result<Vec<Intensity>, ImageError> {
        let (scale, graph) = (&self.0.scales[0], labels.graph());
        let edges = DVec3::from([0, 1, 2].map(|axis| scale.image_from_label.matrix3.col(axis).length()));
        let divisions = (edges - 0.01).ceil().clamp(DVec3::ONE, DVec3::splat(1e6));
        let label_from_index =
            DAffine3::from_scale(1.0 / divisions) * DAffine3::from_translation(DVec3::splat(0.5));
        let grid = Grid {
            labels,
            divisions: divisions.as_u64vec3(),
            size: divisions.as_u64vec3() * U64Vec3::from(graph.geometry().size),
            image_from_index: DAffine3::from_translation(DVec3::splat(NUDGE))
                * scale.image_from_label
                * label_from_index,
            channels: self.channels(),
        };
        let mut tiles = tiles_over(scale.around(graph.geometry()), scale.file.tile);
        // Tiles that share pages of labels go together.
        tiles.sort_by_key(|&tile| {
            let corner = scale.tile_box(tile)[0];
            [corner.z / 64, corner.y / 256, corner.x / 256]
        });
        progress.begin("measuring the image", tiles.len() as u64);
        let mut sources = vec![Intensity::default(); graph.segments().len()];
        self.for_each_batch(0, tiles, false, progress, |batch| {
            let mut pieces = Vec::new();
            for (tile, samples) in batch {
                let [first, end] = grid.around(scale.tile_box(*tile));
                let bands = |axis: usize| {
                    (first[axis]..end[axis])
                        .step_by(BAND as usize)
                        .map(move |at| at..end[axis].min(at + BAND))
                };
                pieces.extend(bands(2).flat_map(|zs| {
                    bands(1).map(move |ys| ((scale.tile_box(*tile), &**samples), ys, zs.clone()))
                }));
            }
            // They are added in their order, so that the result does not depend on the threads.
            let sums: Vec<_> = pieces
                .into_par_iter()
                .map(|(tile, ys, zs)| grid.sum(tile, ys, zs))
                .collect::<Result<_, _>>()?;
            sums.into_iter()
                .flatten()
                .for_each(|(source, intensity)| sources[source.0 as usize].add(&intensity));
            Ok(())
        })?;
        Ok(sources)
    }
}
