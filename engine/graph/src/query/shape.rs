//! A region placed in a volume's grid, and the descent through the levels that it touches.

use glam::{DMat3, DVec3, U64Vec3};
use mixgraph_volume::Geometry;

use super::{Block, scan};
use crate::{NodeId, PackedLevel, Region, RegionError, Sphere, VoxelBox};

/// The voxels of a volume that lie in a region.
pub(crate) struct Shape {
    region: Region,
    pub volume: Block,
    /// The region's bounding box, clipped to the volume.
    pub bounds: Block,
    pub clipped: bool,
    ball: Option<Ball>,
}

/// A cell of the mipmap that a shape touches.
pub(crate) struct Touched {
    pub level: u32,
    pub cell: [u64; 3],
    /// The cell's voxels within the shape's bounds.
    pub voxels: Block,
    /// Whether the shape holds all of `voxels`.
    pub filled: bool,
    /// Whether the shape holds all of the cell.
    pub whole: bool,
}

impl Shape {
    pub fn new(region: Region, geometry: &Geometry) -> Result<Self, RegionError> {
        let (wanted, ball) = match region {
            Region::Box(voxels) => (voxels, None),
            Region::Sphere(sphere) => {
                let ball = Ball::new(sphere, geometry);
                (ball.bounds(), Some(ball))
            }
        };
        let volume = Block::whole(geometry.size);
        let inside = wanted.clip(geometry.size).ok_or_else(|| outside(region, volume))?;
        let bounds = Block { start: inside.start.map(|at| at as u64), end: inside.end.map(|at| at as u64) };
        Ok(Self { region, volume, bounds, clipped: inside != wanted, ball })
    }

    /// The error for a shape that turns out to hold no voxel.
    pub fn empty(&self) -> RegionError {
        outside(self.region, self.volume)
    }

    pub fn is_box(&self) -> bool {
        self.ball.is_none()
    }

    /// Visits the touched cells of `level`, and the children of each for which `enter` returns true.
    pub fn descend(&self, level: u32, enter: &mut impl FnMut(&Touched) -> bool) {
        self.descend_in(&self.bounds, level, enter);
    }

    /// Like [`descend`](Self::descend), within `parent`, which lies in the bounds.
    pub fn descend_in(&self, parent: &Block, level: u32, enter: &mut impl FnMut(&Touched) -> bool) {
        parent.coarser(level).for_each(|cell| {
            let all = Block::below(cell, level).within(&self.volume);
            let voxels = all.within(parent);
            let Some(filled) = self.fills(&voxels) else { return };
            if enter(&Touched { level, cell, voxels, filled, whole: filled && voxels == all }) {
                self.descend_in(&voxels, level - 1, enter);
            }
        });
    }

    /// Visits the nodes of the shape's voxels in `touched`, with how many voxels each stands for. `finest` has the
    /// voxels from `origin` on.
    #[inline]
    pub fn count(
        &self,
        finest: &PackedLevel,
        origin: [u64; 3],
        touched: &Touched,
        mut visit: impl FnMut(NodeId, u32),
    ) {
        let Some(ball) = self.ball.as_ref().filter(|_| !touched.filled) else {
            return scan::count(finest, &touched.voxels.relative_to(origin), visit);
        };
        touched.voxels.coarser(scan::BRICK_LEVELS).for_each(|brick| {
            let mask = match ball.fills(&Block::below(brick, scan::BRICK_LEVELS)) {
                Some(true) => u64::MAX,
                Some(false) => ball.mask(brick),
                None => return,
            } & touched.voxels.mask(brick);
            if mask != 0 {
                scan::brick(
                    finest,
                    [0, 1, 2].map(|axis| brick[axis] - (origin[axis] >> scan::BRICK_LEVELS)),
                    mask,
                    |node, cells| visit(node, cells.count_ones()),
                );
            }
        });
    }

    fn fills(&self, voxels: &Block) -> Option<bool> {
        self.ball.as_ref().map_or(Some(true), |ball| ball.fills(voxels))
    }
}

fn outside(region: Region, volume: Block) -> RegionError {
    RegionError::Outside { region: region.to_string(), volume: volume.into() }
}

/// A sphere as seen from a voxel grid, where it is an ellipsoid.
struct Ball {
    world_from_index: DMat3,
    /// From the first voxel's centre to the sphere's, in world space.
    centre: DVec3,
    /// A hair above the sphere's, so that rounding cannot drop a voxel centre that lies on its surface.
    radius: f64,
    /// The longest diagonal of a voxel.
    diagonal: f64,
}

impl Ball {
    fn new(sphere: Sphere, geometry: &Geometry) -> Self {
        let world_from_index = geometry.world_from_voxel().matrix3;
        let diagonal = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)]
            .map(|(y, z)| (world_from_index * DVec3::new(1.0, y, z)).length());
        Self {
            world_from_index,
            centre: sphere.centre() - geometry.origin,
            radius: sphere.radius() * (1.0 + 1e-12),
            diagonal: diagonal.into_iter().fold(0.0, f64::max),
        }
    }

    fn bounds(&self) -> VoxelBox {
        let index_from_world = self.world_from_index.inverse();
        let centre = index_from_world * self.centre;
        let reach = self.radius * DVec3::from([0, 1, 2].map(|axis| index_from_world.row(axis).length()));
        VoxelBox {
            start: (centre - reach).ceil().as_i64vec3().into(),
            end: ((centre + reach).floor() + 1.0).as_i64vec3().into(),
        }
    }

    /// `None` if it surely holds none of `voxels`; otherwise whether it surely holds all.
    fn fills(&self, voxels: &Block) -> Option<bool> {
        let first = U64Vec3::from(voxels.start).as_dvec3();
        let last = U64Vec3::from(voxels.end).as_dvec3() - 1.0;
        let distance = (self.world_from_index * first.midpoint(last)).distance(self.centre);
        let reach = 0.5 * (last - first).max_element() * self.diagonal;
        (distance - reach <= self.radius).then_some(distance + reach <= self.radius)
    }

    fn mask(&self, brick: [u64; 3]) -> u64 {
        let corner = self.world_from_index * (U64Vec3::from(brick) * 4).as_dvec3() - self.centre;
        let DMat3 { x_axis, y_axis, z_axis } = self.world_from_index;
        let mut mask = 0;
        for row in 0..16 {
            let first = corner + y_axis * f64::from(row % 4) + z_axis * f64::from(row / 4);
            for x in 0..4 {
                let inside = (first + x_axis * f64::from(x)).length_squared() <= self.radius * self.radius;
                mask |= u64::from(inside) << (4 * row + x);
            }
        }
        mask
    }
}
