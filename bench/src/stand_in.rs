//! Seeded stand-ins for real volumes: strands of overlapping balls, whose thickness is chosen to leave a given share of background.

use std::f32::consts::PI;

use fastrand::Rng;
use glam::Vec3;
use mixgraph_volume::{
    Geometry, ReadError, SLAB_ALIGNMENT, SampleType, Slab, SliceCursor, VolumeInfo, VolumeSource, Voxels,
};
use rayon::prelude::*;

/// The distance between a strand's balls, in radii.
const STRIDE: f32 = 0.6;
/// About how many rows of voxels the share of background is estimated from.
const SAMPLED_ROWS: u64 = 30_000;

/// What a stand-in is made of. Lengths are in voxels along x.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub size: [u64; 3],
    /// Background included.
    pub segments: u32,
    pub background: f64,
    pub shape: Shape,
}

/// The choices that the paper leaves open. They are set so that the node count comes near the paper's.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The distance between slices.
    pub slice_spacing: f32,
    /// Each segment gets one. The rest branch off from these.
    pub strands: u32,
    /// A strand's mean length.
    pub length: f32,
    /// How much a strand turns from one ball to the next, in radians. Fibres have 0.
    pub bend: f32,
    /// Radii differ from their mean by up to this share.
    pub variety: f32,
}

impl Recipe {
    /// As large as pinky40, with as many segments, and nearly full of thin strands.
    pub const DENSE: Self = Self {
        size: [512; 3],
        segments: 2524,
        background: 0.05,
        shape: Shape { slice_spacing: 1.0, strands: 3000, length: 400.0, bend: 0.25, variety: 0.7 },
    };

    /// Each edge divided by `divisor`, with fewer and shorter strands that are about as thick.
    pub fn shrunk(mut self, divisor: u32) -> Self {
        self.size = self.size.map(|edge| edge.div_ceil(divisor.into()));
        self.shape.strands = (self.shape.strands / divisor.pow(2)).max(64);
        self.shape.length /= divisor as f32;
        self.segments = self.segments.min(self.shape.strands + 1);
        self
    }

    fn extent(&self) -> Vec3 {
        Vec3::from(self.size.map(|edge| edge as f32)) * Vec3::new(1.0, 1.0, self.shape.slice_spacing)
    }

    /// Randomly placed bodies of total volume `v` leave `exp(-v)` of a unit volume empty, which gives their radius.
    fn balls(&self) -> Vec<Ball> {
        let (Shape { strands, length, bend, variety, .. }, extent) = (self.shape, self.extent());
        let filled = -self.background.ln() as f32 * extent.element_product();
        let mean_radius = (filled / (strands as f32 * length * PI)).sqrt();
        let mut random = Rng::with_seed(self.segments.into());
        let (mut balls, mut forks) = (Vec::new(), vec![Vec::new(); self.segments as usize - 1]);
        for strand in 0..strands as usize {
            let segment = strand % forks.len();
            let start = random.choice(&forks[segment]).copied();
            let start = start.unwrap_or_else(|| extent * Vec3::new(random.f32(), random.f32(), random.f32()));
            let radius = mean_radius * (1.0 + variety * (2.0 * random.f32() - 1.0));
            let steps = (length * (0.5 + random.f32()) / (2.0 * STRIDE * radius)).ceil() as u32;
            let axis = direction(&mut random);
            for mut heading in [axis, -axis] {
                let mut centre = start;
                for _ in 0..steps {
                    balls.push(Ball { centre, radius, id: segment as u16 + 1 });
                    if centre.cmpge(Vec3::ZERO).all() && centre.cmplt(extent).all() {
                        forks[segment].push(centre);
                    }
                    heading = (heading + bend * direction(&mut random)).normalize();
                    centre += STRIDE * radius * heading;
                }
            }
        }
        // Thinner strands are painted later, so that none vanishes within a thicker one.
        balls.sort_by(|a, b| b.radius.total_cmp(&a.radius));
        balls
    }
}

fn direction(random: &mut Rng) -> Vec3 {
    loop {
        let point = 2.0 * Vec3::new(random.f32(), random.f32(), random.f32()) - 1.0;
        if (0.01..1.0).contains(&point.length_squared()) {
            return point.normalize();
        }
    }
}

#[derive(Clone, Copy)]
struct Ball {
    centre: Vec3,
    radius: f32,
    id: u16,
}

/// A stand-in's voxels. Id 0 is the background.
pub struct StandIn {
    info: VolumeInfo,
    balls: Vec<Ball>,
    cursor: SliceCursor,
}

impl StandIn {
    pub fn new(recipe: &Recipe) -> Self {
        let mut geometry = Geometry::new(recipe.size);
        geometry.spacing.z = recipe.shape.slice_spacing.into();
        let mut volume = Self {
            info: VolumeInfo::new(geometry, SampleType::U16),
            balls: recipe.balls(),
            cursor: SliceCursor::default(),
        };
        for _ in 0..8 {
            let background = volume.sample_background().clamp(0.001, 0.999);
            if (background - recipe.background).abs() < 1e-4 {
                break;
            }
            let thickening = (recipe.background.ln() / background.ln()).sqrt() as f32;
            volume.balls.iter_mut().for_each(|ball| ball.radius *= thickening);
        }
        volume
    }

    fn sample_background(&self) -> f64 {
        let [width, height, depth] = self.info.geometry.size;
        let gap = (height * depth / SAMPLED_ROWS).max(1) as usize;
        let empty = |z: u64, balls: &[Ball]| {
            // Another set of rows in each slice, of which the last may lie outside.
            let first = (7 * z as usize) % gap;
            let mut rows = vec![0; width as usize * (height as usize - first).div_ceil(gap)];
            self.paint(balls, z, first, gap, &mut rows);
            [rows.iter().filter(|&&id| id == 0).count(), rows.len()]
        };
        let slab = |first: u64| {
            let balls = self.balls_in_slab(first);
            (first..depth.min(first + SLAB_ALIGNMENT)).map(move |z| empty(z, &balls))
        };
        let firsts = (0..depth.div_ceil(SLAB_ALIGNMENT)).into_par_iter().map(|slab| slab * SLAB_ALIGNMENT);
        let [empty, all] = firsts.flat_map_iter(slab).reduce(|| [0, 0], |a, b| [a[0] + b[0], a[1] + b[1]]);
        empty as f64 / all as f64
    }

    fn balls_in_slab(&self, first_slice: u64) -> Vec<Ball> {
        let [low, high] = [first_slice, first_slice + SLAB_ALIGNMENT]
            .map(|z| z as f32 * self.info.geometry.spacing.z as f32);
        let reaches = |ball: &&Ball| ball.centre.z + ball.radius >= low && ball.centre.z - ball.radius < high;
        self.balls.iter().filter(reaches).copied().collect()
    }

    /// Paints every `gap`th row of slice `z`, from row `first` on.
    fn paint(&self, balls: &[Ball], z: u64, first: usize, gap: usize, rows: &mut [u16]) {
        let width = self.info.geometry.size[0] as usize;
        let (z, row_count) = (z as f32 * self.info.geometry.spacing.z as f32, rows.len() / width);
        // The whole numbers below `end` that lie within `reach` of `middle`.
        let span = |middle: f32, reach: f32, end: usize| {
            let [low, high] = [middle - reach, middle + reach].map(|at| ((at + 1.0) as usize).min(end));
            low..high
        };
        rows.fill(0);
        for ball in balls {
            let disc = ball.radius.powi(2) - (ball.centre.z - z).powi(2);
            if disc <= 0.0 {
                continue;
            }
            for row in span((ball.centre.y - first as f32) / gap as f32, disc.sqrt() / gap as f32, row_count)
            {
                let chord = disc - (ball.centre.y - (first + row * gap) as f32).powi(2);
                rows[row * width..][span(ball.centre.x, chord.max(0.0).sqrt(), width)].fill(ball.id);
            }
        }
    }
}

impl VolumeSource for StandIn {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        if !self.cursor.place(slab, self.info.geometry.size) {
            return Ok(false);
        }
        let ([width, height, _], first) = (self.info.geometry.size, slab.start[2]);
        slab.voxels.resize(SampleType::U16, slab.size.iter().product());
        let Voxels::Bits16(labels) = &mut slab.voxels else { unreachable!("they were resized to 16 bits") };
        let balls = self.balls_in_slab(first);
        labels
            .par_chunks_mut((width * height) as usize)
            .enumerate()
            .for_each(|(index, slice)| self.paint(&balls, first + index as u64, 0, 1, slice));
        Ok(true)
    }
}
