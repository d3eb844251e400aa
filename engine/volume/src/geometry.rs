//! Where a volume's voxels lie in the world.

use glam::{DAffine3, DMat3, DVec3};

/// A voxel grid placed as in ITK: the centre of voxel `index` is at `origin + direction * (index * spacing)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Geometry {
    /// Voxels along x, y and z; each at least 1.
    pub size: [u64; 3],
    /// Voxel edge lengths; each from 10⁻³⁰ to 10³⁰.
    pub spacing: DVec3,
    /// The centre of the first voxel.
    pub origin: DVec3,
    /// Columns are the unit world directions of the index axes. Invertible; it may mirror or shear.
    pub direction: DMat3,
    /// The unit of length as the file names it, or empty.
    pub unit: String,
    /// Whether world space is a patient's: +x left, +y posterior, +z superior.
    pub anatomical: bool,
}

impl Geometry {
    /// Unit voxels along the world's axes, starting at its origin.
    pub fn new(size: [u64; 3]) -> Self {
        Self {
            size,
            spacing: DVec3::ONE,
            origin: DVec3::ZERO,
            direction: DMat3::IDENTITY,
            unit: String::new(),
            anatomical: false,
        }
    }

    /// The number of voxels, saturating.
    pub fn voxel_count(&self) -> u64 {
        self.size.iter().fold(1, |count, &edge| count.saturating_mul(edge))
    }

    /// The size as a vector: the far corner of the volume in voxel space.
    pub fn extent(&self) -> DVec3 {
        DVec3::from_array(self.size.map(|edge| edge as f64))
    }

    /// Maps voxel space, where voxel `i` spans `i..i + 1`, to world space.
    pub fn world_from_voxel(&self) -> DAffine3 {
        let linear = self.direction * DMat3::from_diagonal(self.spacing);
        DAffine3::from_mat3_translation(linear, self.origin - linear * DVec3::splat(0.5))
    }

    /// The box of `size` voxels from `start` on, in the same place in the world.
    pub fn cut(&self, start: [u64; 3], size: [u64; 3]) -> Self {
        let shift = self.direction * (DVec3::from_array(start.map(|index| index as f64)) * self.spacing);
        Self { size, origin: self.origin + shift, ..self.clone() }
    }

    /// The physical volume of one voxel.
    pub fn voxel_volume(&self) -> f64 {
        self.spacing.element_product() * self.direction.determinant().abs()
    }
}
