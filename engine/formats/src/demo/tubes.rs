//! Tapering tubes with round ends, and their voxels.

use glam::Vec3;

use super::{Painter, span};

#[derive(Clone, Copy)]
pub(super) struct Tube {
    pub id: u16,
    pub ends: [Vec3; 2],
    pub radii: [f32; 2],
}

impl Tube {
    pub fn thickest(&self) -> f32 {
        self.radii[0].max(self.radii[1])
    }

    /// Where along the axis, from 0 to 1, it comes closest to `point`.
    pub fn closest_share(&self, point: Vec3) -> f32 {
        let axis = self.ends[1] - self.ends[0];
        ((point - self.ends[0]).dot(axis) / axis.length_squared().max(1e-6)).clamp(0.0, 1.0)
    }

    pub fn point(&self, share: f32) -> Vec3 {
        self.ends[0].lerp(self.ends[1], share)
    }

    fn contains(&self, point: Vec3) -> bool {
        let share = self.closest_share(point);
        let radius = self.radii[0] + (self.radii[1] - self.radii[0]) * share;
        point.distance_squared(self.point(share)) <= radius * radius
    }

    /// Short pieces, whose bounding boxes are mostly full.
    fn pieces(self) -> impl Iterator<Item = Self> {
        let count = (self.ends[0].distance(self.ends[1]) / 12.0).ceil().max(1.0);
        (0..count as u32).map(move |piece| {
            let shares = [piece as f32 / count, (piece + 1) as f32 / count];
            let radii = shares.map(|share| self.radii[0] + (self.radii[1] - self.radii[0]) * share);
            Self { id: self.id, ends: shares.map(|share| self.point(share)), radii }
        })
    }

    fn bounds(&self) -> [Vec3; 2] {
        [self.ends[0].min(self.ends[1]) - self.thickest(), self.ends[0].max(self.ends[1]) + self.thickest()]
    }
}

/// Paints `tubes`; where they overlap, the earlier one wins.
pub(super) fn painter(tubes: Vec<Tube>, [width, height, depth]: [usize; 3]) -> Painter {
    let mut by_slice = vec![Vec::new(); depth];
    let pieces: Vec<Tube> = tubes.into_iter().flat_map(Tube::pieces).collect();
    for (index, piece) in pieces.iter().enumerate() {
        let [low, high] = piece.bounds();
        by_slice[span(low.z, high.z, depth)].iter_mut().for_each(|slice| slice.push(index));
    }
    Box::new(move |z, slice| {
        for piece in by_slice[z].iter().map(|&index| &pieces[index]) {
            let [low, high] = piece.bounds();
            for y in span(low.y, high.y, height) {
                for x in span(low.x, high.x, width) {
                    let voxel = &mut slice[y * width + x];
                    if *voxel == 0 && piece.contains(Vec3::new(x as f32, y as f32, z as f32)) {
                        *voxel = piece.id;
                    }
                }
            }
        }
    })
}
