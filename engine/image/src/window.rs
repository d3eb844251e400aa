//! The range of values that is shown from black to white, until the user sets one.

use glam::{DVec3, U64Vec3};
use mixgraph_volume::{Progress, SampleType};

use crate::{Image, ImageError, image::index_in, tiles::tiles_over};

/// This share of the values is darker than black, and as many are brighter than white.
const TAIL: f64 = 0.002;

/// The sample comes from the coarsest scale that has at least this many voxels under the labels.
const LEAST_VOXELS: u64 = 1 << 18;

/// The tiles that are sampled have about this many voxels, but there are at least a few.
const MOST_VOXELS: u64 = 1 << 22;
const LEAST_TILES: u64 = 5;

const MOST_VALUES: u64 = 1 << 19;

/// Point `number` of a sequence that starts at the unit cube's centre and fills the cube evenly.
fn spread(number: u64) -> DVec3 {
    const ROOT: f64 = 1.220_744_084_605_759;
    (0.5 + number as f64 * DVec3::new(ROOT.powi(-1), ROOT.powi(-2), ROOT.powi(-3))).fract()
}

impl Image {
    /// The window, if [`automatic_window`](Self::automatic_window) has found it.
    pub fn known_window(&self) -> Option<[f64; 2]> {
        self.0.window.get().copied()
    }

    /// The values to show as black and as white. They span a sample of the image under the labels, without
    /// its darkest and brightest 0.2%. The sample does not depend on the view. Colours of 8 bits are shown as
    /// they are.
    pub fn automatic_window(&self, progress: &Progress) -> Result<[f64; 2], ImageError> {
        let (scales, labels) = (&self.0.scales, &self.0.labels);
        if self.channels() == 3 && scales[0].file.sample_type == SampleType::U8 {
            return Ok(*self.0.window.get_or_init(|| [0.0, 255.0]));
        }
        if let Some(window) = self.known_window() {
            return Ok(window);
        }
        let count = |[first, end]: [U64Vec3; 2]| end.saturating_sub(first).element_product();
        let number =
            scales.iter().rposition(|scale| count(scale.around(labels)) >= LEAST_VOXELS).unwrap_or(0);
        let (scale, shape) = (&scales[number], U64Vec3::from(scales[number].file.tile));
        let under @ [first, end] = scale.around(labels);
        let somewhere = |[first, end]: [U64Vec3; 2], number| {
            first + (spread(number) * (end - first).as_dvec3()).as_u64vec3()
        };
        let mut tiles = match count(under) <= MOST_VOXELS {
            true => tiles_over(under, scale.file.tile),
            false => (0..(MOST_VOXELS / shape.element_product()).max(LEAST_TILES))
                .map(|number| somewhere(under, number) / shape)
                .collect(),
        };
        tiles.sort_unstable_by_key(|tile| tile.to_array());
        tiles.dedup();

        let part = |tile| scale.tile_box(tile).map(|corner| corner.clamp(first, end));
        let stride = tiles.iter().map(|&tile| count(part(tile))).sum::<u64>().div_ceil(MOST_VALUES);
        let mut values = Vec::new();
        progress.begin("reading the image", tiles.len() as u64);
        for tile in tiles {
            let read = self.for_each_batch(number, vec![tile], true, progress, |batch| {
                let (samples, corner) = (&batch[0].1, scale.tile_box(tile)[0]);
                for number in 0..count(part(tile)).div_ceil(stride) {
                    let index = index_in(samples, corner, somewhere(part(tile), number));
                    values.extend(
                        (0..self.channels())
                            .map(|channel| samples.get(index, channel))
                            .filter(|value| value.is_finite()),
                    );
                }
                Ok(())
            });
            // Damage is reported when a picture needs that part.
            if let Err(ImageError::Cancelled(cancelled)) = read {
                return Err(cancelled.into());
            }
        }
        Ok(*self.0.window.get_or_init(|| window_of(values)))
    }
}

fn window_of(mut values: Vec<f64>) -> [f64; 2] {
    values.sort_unstable_by(f64::total_cmp);
    let Some(last) = values.len().checked_sub(1) else { return [0.0, 1.0] };
    let without = |tail: usize| Some([values[tail], values[last - tail]]).filter(|[low, high]| low < high);
    let only = values[0];
    without((TAIL * last as f64) as usize)
        .or(without(0))
        .unwrap_or([only.min(0.0), if only > 0.0 { 2.0 * only } else { 1.0 - only }])
}
