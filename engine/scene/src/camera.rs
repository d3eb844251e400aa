//! Cameras in world space.

use glam::DVec3;

/// How rays spread from the eye.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Projection {
    /// Rays start at the eye.
    Perspective {
        /// The vertical field of view.
        fov_degrees: f64,
    },
    /// Parallel rays start in the plane through the eye.
    Orthographic {
        /// The picture's height in world units.
        height: f64,
    },
}

/// A viewpoint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// Where it stands.
    pub eye: DVec3,
    /// The point at the picture's centre.
    pub target: DVec3,
    /// What points up in the picture. It need not be at right angles to the line of sight.
    pub up: DVec3,
    /// How it projects.
    pub projection: Projection,
}

impl Camera {
    /// The picture's right, up and forward as unit vectors, or `None` if the eye is at the target or `up` lies
    /// along the line of sight. Right is forward × up.
    #[doc(hidden)]
    pub fn basis(&self) -> Option<[DVec3; 3]> {
        let forward = (self.target - self.eye).try_normalize()?;
        let right = forward.cross(self.up.try_normalize()?);
        (right.length() > 1e-9).then(|| [right.normalize(), right.normalize().cross(forward), forward])
    }
}
