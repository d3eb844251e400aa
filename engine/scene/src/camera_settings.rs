//! What a user says about the camera.

use glam::DVec3;

use crate::{Camera, Projection};

/// A [`Projection`] whose size may be left open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Lens {
    /// Perspective at 30° for a volume, and orthographic for a slice.
    #[default]
    Auto,
    /// Perspective with this vertical field of view in degrees.
    Perspective(f64),
    /// Orthographic with this height in world units, or with the height that fits.
    Orthographic(Option<f64>),
}

/// The segments that a camera frames closely.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frame {
    /// All that are not hidden or cut away.
    Visible,
    /// The same without glass and haze, unless there is nothing else.
    Solid,
}

/// What the user has said about the camera. The rest is chosen so that the volume fills the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CameraSettings {
    /// Where it stands.
    pub eye: Option<DVec3>,
    /// The point at the picture's centre.
    pub target: Option<DVec3>,
    /// What points up in the picture.
    pub up: Option<DVec3>,
    /// How it projects.
    pub lens: Lens,
    /// If set, these segments fill the picture, and `eye` gives only the side from which they are seen.
    pub frame: Option<Frame>,
}

impl From<Camera> for CameraSettings {
    fn from(camera: Camera) -> Self {
        let lens = match camera.projection {
            Projection::Perspective { fov_degrees } => Lens::Perspective(fov_degrees),
            Projection::Orthographic { height } => Lens::Orthographic(Some(height)),
        };
        Self { eye: Some(camera.eye), target: Some(camera.target), up: Some(camera.up), lens, frame: None }
    }
}

/// Why camera settings give no picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum CameraError {
    #[error("the camera's eye, target and up must be finite numbers")]
    NotFinite,
    #[error("the camera's eye and target are the same point")]
    EyeAtTarget,
    #[error("the camera's up is zero or lies along the line from eye to target")]
    UpAlongSight,
    #[error("the camera's field of view must lie between 0 and 180 degrees")]
    FieldOfView,
    #[error("the orthographic camera's height must be a positive number")]
    Height,
}

impl CameraSettings {
    /// Refuses settings that give no picture of any subject.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), CameraError> {
        if [self.eye, self.target, self.up].iter().flatten().any(|vector| !vector.length().is_finite()) {
            return Err(CameraError::NotFinite);
        }
        match self.lens {
            Lens::Perspective(fov) if !(fov > 0.0 && fov < 180.0) => Err(CameraError::FieldOfView),
            Lens::Orthographic(Some(height)) if !(height > 0.0 && height.is_finite()) => {
                Err(CameraError::Height)
            }
            _ if self.eye.is_some() && self.eye == self.target => Err(CameraError::EyeAtTarget),
            _ if self.up.is_some_and(|up| up.try_normalize().is_none()) => Err(CameraError::UpAlongSight),
            _ if self.is_up_along_sight() => Err(CameraError::UpAlongSight),
            _ => Ok(()),
        }
    }

    fn is_up_along_sight(&self) -> bool {
        let (Some(eye), Some(target), Some(up)) = (self.eye, self.target, self.up) else { return false };
        Camera { eye, target, up, projection: Projection::Orthographic { height: 1.0 } }.basis().is_none()
    }
}
