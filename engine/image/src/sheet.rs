//! An image's values on a part of a plane.
//!
//! A sheet's texels follow two of the image's own axes, and each lies where the plane crosses a column along
//! the third. So a plane along the image's grid gets its voxels unchanged, and any other is resampled only
//! across itself.

use glam::{DMat4, DVec2, DVec3, DVec4, U64Vec2, U64Vec3};
use mixgraph_formats::Samples;
use mixgraph_volume::Progress;
use rayon::prelude::*;

use crate::{
    Image, ImageError,
    image::{NUDGE, Scale, index_in},
};

/// A sheet's corners are multiples of this many texels, so that it still serves after a small move.
const SLACK: u64 = 32;

/// What a picture needs of a plane. Positions are in the labels' voxel space.
#[derive(Clone, Debug)]
pub struct SheetRequest {
    /// A unit normal and an offset.
    pub plane: DVec4,
    /// The corners of the part that is seen.
    pub corners: Vec<DVec3>,
    /// The width of the smallest pixel on it, in the world.
    pub pixel: f64,
    /// Whether values are interpolated across the plane.
    pub is_linear: bool,
    /// The sheet is made coarser until it has no more texels than this.
    pub most_texels: u64,
}

/// Which values of an image a sheet holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    /// The number of the image's scale.
    pub scale: usize,
    /// The image's axes along the sheet's rows, along its columns and across it.
    axes: [usize; 3],
    /// The plane's coordinate across the sheet is the dot product of this with `(column, row, 1)`, in the
    /// image's voxels.
    height: DVec3,
    is_linear: bool,
    /// How many of the image's columns one texel averages, along each of the sheet's axes.
    step: U64Vec2,
    /// The first texel and the one after the last, counted from the image's corner.
    texels: [U64Vec2; 2],
    /// Two rows that take `(x, y, z, 1)` in the labels' voxel space to the nearest point of the plane, in
    /// texels.
    place: [DVec4; 2],
}

impl Sheet {
    /// Its texels each way.
    pub fn size(&self) -> U64Vec2 {
        self.texels[1] - self.texels[0]
    }

    /// Two rows that take `(x, y, z, 1)` in the labels' voxel space to a position in texels, counted from the
    /// sheet's corner.
    pub fn texel_from_label(&self) -> [DVec4; 2] {
        [0, 1].map(|axis| self.place[axis] - DVec4::W * self.texels[0][axis] as f64)
    }

    /// Whether it has all the texels of another.
    pub fn holds(&self, other: &Self) -> bool {
        (self.texels[0].cmple(other.texels[0]) & self.texels[1].cmpge(other.texels[1])).all()
            && *other == Self { texels: other.texels, ..self.clone() }
    }

    /// The first column of the image that it covers, and the one after the last.
    fn columns(&self, scale: &Scale) -> [U64Vec2; 2] {
        self.texels.map(|texel| (texel * self.step).min(self.along(scale.size())))
    }

    fn along(&self, vector: U64Vec3) -> U64Vec2 {
        U64Vec2::new(vector[self.axes[0]], vector[self.axes[1]])
    }

    fn voxel(&self, column: U64Vec2, across: u64) -> U64Vec3 {
        let mut voxel = U64Vec3::ZERO;
        (voxel[self.axes[0]], voxel[self.axes[1]], voxel[self.axes[2]]) = (column.x, column.y, across);
        voxel
    }

    /// The one or two voxels of a column that count, with their weights. `depth` is the image's size across.
    #[inline]
    fn crossing(&self, column: U64Vec2, depth: u64) -> [(u64, f32); 2] {
        let height = self.height.dot((column.as_dvec2() + 0.5).extend(1.0)) + NUDGE;
        if !(0.0..depth as f64).contains(&height) {
            return [(0, 0.0); 2];
        }
        if !self.is_linear {
            return [(height as u64, 1.0), (0, 0.0)];
        }
        let below = (height - 0.5 + 1e-3).max(0.0) as u64;
        let share = if below + 1 < depth { (height - 0.5 - below as f64) as f32 } else { 0.0 };
        let share = if share < 1e-3 { 0.0 } else { share };
        [(below, 1.0 - share), (below + 1, share)]
    }

    fn tiles(&self, scale: &Scale) -> Vec<U64Vec3> {
        let (shape, [first, end]) = (U64Vec3::from(scale.file.tile), self.columns(scale));
        let (along, across, depth) =
            (self.along(shape), shape[self.axes[2]], scale.size()[self.axes[2]] as f64);
        let reach = if self.is_linear { 0.5 - 1e-3 } else { 0.0 };
        let mut tiles = Vec::new();
        for row in first.y / along.y..end.y.div_ceil(along.y) {
            for place in (first.x / along.x..end.x.div_ceil(along.x)).map(|column| U64Vec2::new(column, row))
            {
                let [low, high] = [(place * along).max(first), ((place + 1) * along).min(end) - 1]
                    .map(|column| column.as_dvec2() + 0.5);
                let heights = [low, high, low.with_x(high.x), high.with_x(low.x)]
                    .map(|corner| self.height.dot(corner.extend(1.0)) + NUDGE);
                let (least, most) = (
                    heights.into_iter().fold(f64::MAX, f64::min),
                    heights.into_iter().fold(f64::MIN, f64::max),
                );
                if most >= 0.0 && least < depth {
                    let [least, most] = [least - reach, most + reach]
                        .map(|height| height.clamp(0.0, depth - 1.0) as u64 / across);
                    tiles.extend((least..=most).map(|layer| self.voxel(place, layer)));
                }
            }
        }
        tiles
    }

    /// What one tile adds: its first texel and their number each way, and for each the sums of the channels
    /// and of the weights.
    fn sums_of(&self, scale: &Scale, tile: U64Vec3, samples: &Samples) -> ([U64Vec2; 2], Vec<f32>) {
        let (bounds @ [corner, _], [least, most]) = (scale.tile_box(tile), self.columns(scale));
        let [first, end] = bounds.map(|corner| self.along(corner).clamp(least, most));
        let (start, channels, depth) = (first / self.step, scale.file.channels, scale.size()[self.axes[2]]);
        let (size, own) =
            ((end - 1) / self.step + 1 - start, bounds[0][self.axes[2]]..bounds[1][self.axes[2]]);
        let mut sums = vec![0.0; size.element_product() as usize * (channels + 1)];
        let shift = self.step.x.ilog2();
        sums.par_chunks_mut(size.x as usize * (channels + 1)).enumerate().with_min_len(64).for_each(
            |(row, sums)| {
                let top = (start.y + row as u64) * self.step.y;
                for y in top.max(first.y)..(top + self.step.y).min(end.y) {
                    for column in (first.x..end.x).map(|x| U64Vec2::new(x, y)) {
                        let sums = &mut sums[((column.x >> shift) - start.x) as usize * (channels + 1)..]
                            [..=channels];
                        for (across, weight) in self
                            .crossing(column, depth)
                            .into_iter()
                            .filter(|(across, weight)| *weight > 0.0 && own.contains(across))
                        {
                            let index = index_in(samples, corner, self.voxel(column, across));
                            if (0..channels).all(|channel| !samples.get(index, channel).is_nan()) {
                                (0..channels).for_each(|channel| {
                                    sums[channel] +=
                                        weight * samples.get(index, channel).clamp(-1e30, 1e30) as f32
                                });
                                sums[channels] += weight;
                            }
                        }
                    }
                }
            },
        );
        ([start, size], sums)
    }
}

impl Image {
    /// The sheet that serves a request, if that touches the image. It is of the coarsest scale whose voxels
    /// are no wider than the pixel.
    #[doc(hidden)]
    pub fn plan_sheet(&self, request: &SheetRequest) -> Option<Sheet> {
        let mut pixel = request.pixel.max(f64::MIN_POSITIVE);
        let finest = self.lay_out(0, request.plane).1;
        loop {
            let is_fine = |number: &usize| {
                let (sheet, edges) = self.lay_out(*number, request.plane);
                sheet.axes[..2].iter().all(|&axis| edges[axis] <= 1.001 * pixel.max(finest[axis]))
            };
            let (mut sheet, edges) =
                self.lay_out((1..self.0.scales.len()).rfind(is_fine).unwrap_or(0), request.plane);
            let size = sheet.along(self.0.scales[sheet.scale].size());
            let step = |axis: usize| {
                1 << ((1.001 * pixel / edges[sheet.axes[axis]]) as u64).clamp(1, 2 * size[axis]).ilog2()
            };
            (sheet.step, sheet.is_linear) = (U64Vec2::new(step(0), step(1)), request.is_linear);
            sheet.place = [0, 1].map(|axis| sheet.place[axis] / sheet.step[axis] as f64);

            let places = request
                .corners
                .iter()
                .map(|corner| DVec2::from(sheet.place.map(|row| row.dot(corner.extend(1.0)))));
            let (low, high) =
                places.fold((DVec2::MAX, DVec2::MIN), |(low, high), place| (low.min(place), high.max(place)));
            let all = (size + sheet.step - 1) / sheet.step;
            if high.min_element() <= 0.0 || low.cmpge(all.as_dvec2()).any() {
                return None;
            }
            let end = ((high + 1.0).as_u64vec2().min(all) / SLACK + 1) * SLACK;
            sheet.texels = [(low - 1.0).as_u64vec2() / SLACK * SLACK, end.min(all)];
            if sheet.size().element_product() <= request.most_texels.max(1) {
                return Some(sheet);
            }
            pixel = (2.0 * pixel).max(finest.min_element());
        }
    }

    /// A sheet without texels yet, and how long a step along each of the image's axes is in the world if it
    /// stays on the plane.
    fn lay_out(&self, number: usize, plane: DVec4) -> (Sheet, DVec3) {
        let image_from_label = self.0.scales[number].image_from_label;
        let label_from_image = image_from_label.inverse();
        let own = DMat4::from(label_from_image).transpose() * plane;
        let across = own.truncate().abs().max_position();
        let axes = [[1, 2, 0], [0, 2, 1], [0, 1, 2]][across];
        let height = -DVec3::new(own[axes[0]], own[axes[1]], own.w) / own[across];
        let world_from_image = self.0.labels.world_from_voxel().matrix3 * label_from_image.matrix3;
        let mut edges = DVec3::from([0, 1, 2].map(|axis| world_from_image.col(axis).length()));
        for along in 0..2 {
            edges[axes[along]] = (world_from_image
                * (DVec3::AXES[axes[along]] + height[along] * DVec3::AXES[across]))
                .length();
        }
        let place = [axes[0], axes[1]].map(|axis| {
            let row = DMat4::from(image_from_label).row(axis);
            row - plane * row.truncate().dot(plane.truncate())
        });
        (
            Sheet {
                scale: number,
                axes,
                height,
                is_linear: false,
                step: U64Vec2::ONE,
                texels: [U64Vec2::ZERO; 2],
                place,
            },
            edges,
        )
    }

    /// The channels of each texel of a sheet, row by row. They are NaN where the image has no value.
    #[doc(hidden)]
    pub fn read_sheet(&self, sheet: &Sheet, progress: &Progress) -> Result<Vec<f32>, ImageError> {
        let (scale, channels, width) =
            (&self.0.scales[sheet.scale], self.channels(), sheet.size().x as usize);
        let (tiles, mut sums) =
            (sheet.tiles(scale), vec![0.0_f32; sheet.size().element_product() as usize * (channels + 1)]);
        progress.begin("reading the image", tiles.len() as u64);
        self.for_each_batch(sheet.scale, tiles, true, progress, |batch| {
            for batch in batch.chunks(256) {
                let parts: Vec<_> =
                    batch.par_iter().map(|(tile, samples)| sheet.sums_of(scale, *tile, samples)).collect();
                for ([start, size], part) in parts {
                    let start = start - sheet.texels[0];
                    for (row, part) in (start.y as usize..).zip(part.chunks(size.x as usize * (channels + 1)))
                    {
                        let own = &mut sums[(row * width + start.x as usize) * (channels + 1)..];
                        own.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
                    }
                }
            }
            Ok(())
        })?;
        let means = sums
            .chunks_exact(channels + 1)
            .flat_map(|sums| sums[..channels].iter().map(|sum| sum / sums[channels]));
        Ok(means.collect())
    }
}
