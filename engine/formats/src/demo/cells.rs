//! A lobed spheroid of packed cells.
//!
//! Each cell has a field that fades with distance, and owns the voxels where its field outweighs all others
//! together. So cells flatten where they press on each other and stay round at their edges.

use glam::Vec3;

use super::{Model, random::Random, span};

const SIZE: [usize; 3] = [380, 330, 300];
/// The centres and radii of the balls that the cells are packed into.
const LOBES: [(Vec3, f32); 3] = [
    (Vec3::new(160.0, 165.0, 140.0), 122.0),
    (Vec3::new(275.0, 200.0, 195.0), 80.0),
    (Vec3::new(270.0, 105.0, 100.0), 72.0),
];
const CELLS: usize = 760;
/// How many radii a field reaches.
const REACH: f32 = 1.65;
/// A lone cell's field at its surface.
const SURFACE: f32 = 0.07;

struct Cell {
    centre: Vec3,
    radius: f32,
    /// Its long axis. Distances along it shrink by this vector's squared length.
    stretch: Vec3,
}

pub(super) fn model() -> Model {
    let mut random = Random(3);
    let mut cells: Vec<Cell> = (0..CELLS)
        .map(|index| {
            let (centre, lobe_radius) = LOBES[[0, 0, 1, 0, 0, 2, 0, 1, 0, 0][index % 10]];
            let radius = 10.5 + 11.0 * random.between(0.0, 1.0).powi(3);
            Cell { centre: centre + random.in_ball() * lobe_radius, radius, stretch: random.in_ball() * 0.6 }
        })
        .collect();
    (0..70).for_each(|_| relax(&mut cells));
    let paint = Box::new(move |z, slice: &mut [u16]| paint(&cells, z, slice));
    Model { size: SIZE, spacing: 0.4, unit: "µm", kinds: vec!["cell"; CELLS], paint }
}

/// Pushes overlapping cells apart, and strays back into the nearest lobe.
fn relax(cells: &mut [Cell]) {
    for index in 0..cells.len() {
        let (earlier, rest) = cells.split_at_mut(index);
        let cell = &mut rest[0];
        for other in earlier {
            let (offset, touching) = (cell.centre - other.centre, cell.radius + other.radius);
            if offset.length_squared() < touching * touching {
                let push = offset.normalize_or(Vec3::X) * (touching - offset.length()) * 0.3;
                cell.centre += push;
                other.centre -= push;
            }
        }
        let ways_back = LOBES.map(|(centre, radius)| {
            centre + (cell.centre - centre).clamp_length_max(radius + 8.0 - cell.radius) - cell.centre
        });
        let shortest =
            ways_back.into_iter().min_by(|first, second| first.length().total_cmp(&second.length()));
        cell.centre += shortest.unwrap_or_default() * 0.7;
    }
}

fn paint(cells: &[Cell], z: usize, slice: &mut [u16]) {
    let [width, height, _] = SIZE;
    let (mut sums, mut strongest) = (vec![0.0f32; slice.len()], vec![0.0f32; slice.len()]);
    for (id, cell) in (1..).zip(cells) {
        let reach = REACH * cell.radius;
        let longest_squared = reach * reach / (1.0 - cell.stretch.length_squared());
        let half_chord_squared = longest_squared - (z as f32 - cell.centre.z).powi(2);
        if half_chord_squared <= 0.0 {
            continue;
        }
        let (low, high) = (cell.centre - half_chord_squared.sqrt(), cell.centre + half_chord_squared.sqrt());
        for y in span(low.y, high.y, height) {
            for x in span(low.x, high.x, width) {
                let offset = (Vec3::new(x as f32, y as f32, z as f32) - cell.centre) / reach;
                let field =
                    (1.0 - offset.length_squared() + offset.dot(cell.stretch).powi(2)).max(0.0).powi(5);
                let voxel = y * width + x;
                sums[voxel] += field;
                if field > strongest[voxel] {
                    (strongest[voxel], slice[voxel]) = (field, id);
                }
            }
        }
    }
    for ((id, sum), own) in slice.iter_mut().zip(sums).zip(strongest) {
        if own < 0.8 * (sum - own) + SURFACE {
            *id = 0;
        }
    }
}
