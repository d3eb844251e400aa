//! Placing a camera so that a volume fills the picture.

use std::f64::consts::TAU;

use glam::{DMat3, DQuat, DVec3};
use mixgraph_volume::Geometry;

use crate::{Camera, Projection, Slice};

/// The vertical field of view, in degrees, where none is given.
pub const DEFAULT_FOV: f64 = 30.0;

/// The share of the picture's width or height that a framed subject takes.
const FILL: f64 = 0.94;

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
}

impl From<Camera> for CameraSettings {
    fn from(camera: Camera) -> Self {
        let lens = match camera.projection {
            Projection::Perspective { fov_degrees } => Lens::Perspective(fov_degrees),
            Projection::Orthographic { height } => Lens::Orthographic(Some(height)),
        };
        Self { eye: Some(camera.eye), target: Some(camera.target), up: Some(camera.up), lens }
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

/// Something to look at: a shape in world space, and the side that it is best seen from.
#[derive(Clone, Debug, PartialEq)]
pub struct Subject {
    /// Not empty. All that is to be seen lies in their convex hull.
    points: Vec<DVec3>,
    up: DVec3,
    /// From the subject towards a viewer who faces it squarely; at right angles to `up`.
    front: DVec3,
    /// How far the default view is turned to the right of `front`, and raised, in degrees.
    turn: [f64; 2],
    is_slice: bool,
    orbiting: bool,
}

impl Subject {
    /// A whole volume.
    pub fn volume(geometry: &Geometry) -> Self {
        Self::voxel_box(geometry, [DVec3::ZERO, geometry.extent()])
    }

    /// A box between two corners in voxel space.
    ///
    /// A patient is seen from the front left with the head up. Other volumes stand on their xy plane, except
    /// that a flat one shows its face and a long one lies across the picture.
    pub fn voxel_box(geometry: &Geometry, [low, high]: [DVec3; 2]) -> Self {
        let world_from_voxel = geometry.world_from_voxel();
        let corners = corners(low, high).map(|corner| world_from_voxel.transform_point3(corner));
        let voxels = (high - low).abs();
        if voxels.min_element() <= 1.0 && sorted(voxels)[1] > 1.0 {
            return Self::facing(corners, geometry, voxels.min_position(), [0.0, 0.0]);
        }
        let edges = voxels * geometry.spacing;
        let [shortest, middle, longest] = sorted(edges);
        if shortest < 0.2 * middle {
            Self::facing(corners, geometry, edges.min_position(), [20.0, -24.0])
        } else if longest > 3.0 * middle && !geometry.anatomical {
            let axis = |index| geometry.direction.col(index);
            let long = edges.max_position();
            let (right, up) = (axis(long), if long == 2 { axis(1) } else { axis(2) });
            Self::upright(corners, up, right.cross(up), [20.0, 24.0])
        } else if geometry.anatomical {
            Self::upright(corners, DVec3::Z, DVec3::NEG_Y, [35.0, 16.0])
        } else {
            Self::upright(corners, geometry.direction.z_axis, -geometry.direction.y_axis, [33.0, 24.0])
        }
    }

    /// The same side of the shape around `points`, if there are any.
    pub(crate) fn around(self, points: Vec<DVec3>) -> Self {
        if points.is_empty() { self } else { Self { points, ..self } }
    }

    /// A slice, seen squarely: a z slice like an image, with x to the right and y down, and a patient's slices
    /// as radiologists show them.
    pub fn slice(geometry: &Geometry, slice: Slice) -> Self {
        let axis = slice.axis as usize;
        let (mut low, mut high) = (DVec3::ZERO, geometry.extent());
        (low[axis], high[axis]) = (slice.index as f64, slice.index as f64 + 1.0);
        let corners = corners(low, high).map(|corner| geometry.world_from_voxel().transform_point3(corner));
        Self { is_slice: true, ..Self::facing(corners, geometry, axis, [0.0, 0.0]) }
    }

    /// The same subject, framed so that it stays in the picture over a full [`Camera::orbited`] turn.
    pub fn orbiting(self) -> Self {
        Self { orbiting: true, ..self }
    }

    /// The camera that `settings` describe, for a picture whose width over its height is `aspect`.
    ///
    /// A missing target is the subject's centre. A missing eye is at a three-quarter view, as close as shows
    /// the whole subject.
    pub fn frame(&self, settings: &CameraSettings, aspect: f64) -> Result<Camera, CameraError> {
        settings.validate()?;
        let default_back = self.towards_eye(settings.up.map_or(self.up, DVec3::normalize));
        let [low, high] =
            [DVec3::min, DVec3::max].map(|extreme| self.points.iter().copied().fold(self.points[0], extreme));
        let centre = low.midpoint(high);
        let radius = self.points.iter().map(|point| point.distance(centre)).fold(1e-30, f64::max);
        let target = match (settings.target, settings.eye) {
            (Some(target), _) => target,
            (None, Some(eye)) if eye.distance(centre) < 1e-9 * radius => eye - default_back * radius,
            (None, _) => centre,
        };
        let back = match settings.eye {
            Some(eye) => (eye - target).try_normalize().ok_or(CameraError::EyeAtTarget)?,
            None => default_back,
        };
        // Seen from straight above or below, the subject's right stays on the right.
        let along_up = back.cross(self.up).length() < 1e-3;
        let up =
            settings.up.unwrap_or(if along_up { -self.front * back.dot(self.up).signum() } else { self.up });
        let right = up.normalize().cross(back).try_normalize().ok_or(CameraError::UpAlongSight)?;
        let picture_from_world = DMat3::from_cols(right, back.cross(right), back).transpose();

        // Each point's need: half a picture height, and how far it lies towards the eye.
        let poses = if self.orbiting { 90 } else { 1 };
        let needs = (0..poses).flat_map(|pose| {
            let spin = DQuat::from_axis_angle(up.normalize(), TAU * f64::from(pose) / f64::from(poses));
            self.points.iter().map(move |point| {
                let seen = picture_from_world * (spin * (point - target));
                ((seen.x.abs() / aspect).max(seen.y.abs()).max(1e-6 * radius) / FILL, seen.z)
            })
        });
        let lens = match settings.lens {
            Lens::Auto if self.is_slice => Lens::Orthographic(None),
            lens => lens,
        };
        let (projection, distance) = if let Lens::Orthographic(height) = lens {
            let height = height.unwrap_or_else(|| 2.0 * needs.map(|(half, _)| half).fold(0.0, f64::max));
            (Projection::Orthographic { height }, 2.0 * radius + target.distance(centre))
        } else {
            let fov_degrees = if let Lens::Perspective(fov) = lens { fov } else { DEFAULT_FOV };
            let slope = (fov_degrees / 2.0).to_radians().tan();
            let distance = needs.map(|(half, near)| near + half / slope).fold(1e-3 * radius, f64::max);
            (Projection::Perspective { fov_degrees }, distance)
        };
        let camera = Camera { eye: settings.eye.unwrap_or(target + back * distance), target, up, projection };
        camera.basis().map(|_| camera).ok_or(CameraError::UpAlongSight)
    }

    /// Faces the plane across index axis `axis`.
    fn facing(corners: [DVec3; 8], geometry: &Geometry, axis: usize, turn: [f64; 2]) -> Self {
        let in_plane = [1, 2].map(|step| geometry.direction.col((axis + step) % 3));
        let normal = in_plane[0].cross(in_plane[1]);
        let (axes, across) = if geometry.anatomical {
            (DMat3::IDENTITY, normal.abs().max_position())
        } else {
            (geometry.direction, axis)
        };
        let (right, up) = match across {
            0 => (axes.y_axis, axes.z_axis),
            1 => (axes.x_axis, axes.z_axis),
            _ => (axes.x_axis, -axes.y_axis),
        };
        let front = normal.normalize() * normal.dot(right.cross(up)).signum();
        Self::upright(corners, up.reject_from(front), front, turn)
    }

    fn upright(corners: [DVec3; 8], up: DVec3, front: DVec3, turn: [f64; 2]) -> Self {
        let (up, front) = (up.normalize(), front.reject_from(up).normalize());
        Self { points: corners.into(), up, front, turn, is_slice: false, orbiting: false }
    }

    /// From the target to the default eye, if unit vector `up` is to point up.
    fn towards_eye(&self, up: DVec3) -> DVec3 {
        let level = self.front.reject_from_normalized(up);
        let front = if level.length() > 0.1 { level } else { self.up.reject_from_normalized(up) }.normalize();
        let [azimuth, elevation] = self.turn.map(f64::to_radians);
        (front * azimuth.cos() + up.cross(front) * azimuth.sin()) * elevation.cos() + up * elevation.sin()
    }
}

impl Camera {
    /// This camera after `turns` full turns about `up` through the target, anticlockwise seen from above.
    pub fn orbited(&self, turns: f64) -> Self {
        if turns.fract() == 0.0 {
            return *self;
        }
        let spin = DQuat::from_axis_angle(self.up.normalize_or(DVec3::Z), TAU * turns);
        Self { eye: self.target + spin * (self.eye - self.target), ..*self }
    }

    /// The world length of a pixel's edge at the target, in a picture `height` pixels high.
    pub fn pixel_length(&self, height: u32) -> f64 {
        let world_height = match self.projection {
            Projection::Orthographic { height } => height,
            Projection::Perspective { fov_degrees } => {
                2.0 * self.eye.distance(self.target) * (fov_degrees / 2.0).to_radians().tan()
            }
        };
        world_height / f64::from(height)
    }
}

pub(crate) fn corners(low: DVec3, high: DVec3) -> [DVec3; 8] {
    std::array::from_fn(|corner| {
        DVec3::from_array([0, 1, 2].map(|axis| if corner >> axis & 1 == 0 { low[axis] } else { high[axis] }))
    })
}

fn sorted(vector: DVec3) -> [f64; 3] {
    let mut values = vector.to_array();
    values.sort_by(f64::total_cmp);
    values
}
