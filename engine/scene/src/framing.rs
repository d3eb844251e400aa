//! Placing a camera so that a volume fills the picture.

use std::f64::consts::TAU;

use glam::{DMat3, DQuat, DVec2, DVec3};
use mixgraph_volume::Geometry;

use crate::{Camera, CameraError, CameraSettings, Lens, Orientation, Projection, Slice};

/// The vertical field of view, in degrees, where none is given.
pub const DEFAULT_FOV: f64 = 30.0;

/// The share of the picture's width or height that a framed subject takes.
const FILL: f64 = 0.94;

/// The lower left and upper right corner of a part of the picture, which spans -1 to 1. It holds the centre.
pub(crate) type Room = [DVec2; 2];

pub(crate) const WHOLE_PICTURE: Room = [DVec2::NEG_ONE, DVec2::ONE];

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
    /// In radians.
    roll: f64,
    room: Room,
    /// How far from the target parallel rays start at least, so that they meet what lies around the points too.
    depth: f64,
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

    /// Like [`around`](Self::around), where more than these points is drawn.
    pub(crate) fn closely_around(self, points: Vec<DVec3>) -> Self {
        let [low, high] = self.bounds();
        Self { depth: low.distance(high), ..self.around(points) }
    }

    /// The same subject as `orientation` stands it. A slice turns only by right angles to follow `up`.
    pub fn oriented(mut self, orientation: &Orientation, geometry: &Geometry) -> Self {
        let reflection = orientation.reflection(geometry);
        (self.up, self.front, self.roll) =
            (reflection * self.up, reflection * self.front, orientation.drawn_roll());
        if orientation.is_mirrored() {
            self.turn[0] = -self.turn[0];
        }
        let sides = orientation.stated_sides();
        let up = match sides {
            Some(sides) if self.is_slice => {
                // As radiologists show a sagittal, a coronal and an axial slice.
                let (front, up) = match (sides.transpose() * self.front).abs().max_position() {
                    0 => (sides.x_axis, sides.z_axis),
                    1 => (-sides.y_axis, sides.z_axis),
                    _ => (-sides.z_axis, -sides.y_axis),
                };
                self.front *= self.front.dot(front).signum();
                Some(up)
            }
            Some(sides) => {
                self.front = -sides.y_axis;
                Some(sides.z_axis)
            }
            None => orientation.up.and_then(DVec3::try_normalize),
        };
        match up {
            Some(up) if !self.is_slice => (self.front, self.up) = (self.level_front(up), up),
            Some(up) => {
                let mut sides =
                    [self.up, self.up.cross(self.front)].into_iter().flat_map(|side| [side, -side]);
                self.up = sides.find(|side| side.dot(up) > 0.7).unwrap_or(self.up);
            }
            None => {}
        }
        self
    }

    /// The same subject, framed within this part of the picture.
    pub(crate) fn within(self, room: Room) -> Self {
        Self { room, ..self }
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
        self.fit(settings, aspect, !self.orbiting).map(|(camera, _)| camera)
    }

    /// Like [`frame`](Self::frame), and also the point about which the camera circles. With `may_shift`, a
    /// target that is left open moves off that point where this lets the subject fill its room.
    pub(crate) fn fit(
        &self,
        settings: &CameraSettings,
        aspect: f64,
        may_shift: bool,
    ) -> Result<(Camera, DVec3), CameraError> {
        settings.validate()?;
        // An up that points out of a slice would show only its edge.
        let leaves_slice = |up: &DVec3| {
            self.is_slice && settings.eye.is_none() && up.normalize().dot(self.front).abs() > 0.9
        };
        let given_up = settings.up.filter(|up| !leaves_slice(up));
        let default_back = self.towards_eye(given_up.map_or(self.up, DVec3::normalize));
        let [low, high] = self.bounds();
        let centre = low.midpoint(high);
        let radius = self.points.iter().map(|point| point.distance(centre)).fold(1e-30, f64::max);
        let mut pivot = match (settings.target, settings.eye) {
            (Some(target), _) => target,
            (None, Some(eye)) if eye.distance(centre) < 1e-9 * radius => eye - default_back * radius,
            (None, _) => centre,
        };
        let back = match settings.eye {
            Some(eye) => (eye - pivot).try_normalize().ok_or(CameraError::EyeAtTarget)?,
            None => default_back,
        };
        let (mut eye, mut is_open) = (settings.eye, settings.eye.or(settings.target).is_none());
        if eye.take_if(|_| settings.frame.is_some()).is_some() {
            (pivot, is_open) = (centre, true);
        }
        // Seen from straight above or below, the subject's right stays on the right.
        let along_up = back.cross(self.up).length() < 1e-3;
        let up =
            given_up.unwrap_or(if along_up { -self.front * back.dot(self.up).signum() } else { self.up });
        let right = up.normalize().cross(back).try_normalize().ok_or(CameraError::UpAlongSight)?;
        let right = right * self.roll.cos() - back.cross(right) * self.roll.sin();
        let world_from_picture = DMat3::from_cols(right, back.cross(right), back);

        let poses = if self.orbiting { 90 } else { 1 };
        let seen = || {
            (0..poses).flat_map(|pose| {
                let spin = DQuat::from_axis_angle(up.normalize(), TAU * f64::from(pose) / f64::from(poses));
                let picture_from_world = world_from_picture.transpose() * DMat3::from_quat(spin);
                self.points.iter().map(move |point| picture_from_world * (point - pivot))
            })
        };
        let (fov_degrees, height) = match settings.lens {
            Lens::Auto if self.is_slice => (0.0, None),
            Lens::Auto => (DEFAULT_FOV, None),
            Lens::Perspective(fov) => (fov, None),
            Lens::Orthographic(height) => (0.0, height),
        };
        let slope = (fov_degrees / 2.0_f64).to_radians().tan();
        // The room's edges in halves of the picture's height.
        let [least, most] = self
            .room
            .map(|corner| self.room[0].midpoint(self.room[1]).lerp(corner, FILL) * DVec2::new(aspect, 1.0));
        let mut shift = DVec2::ZERO;
        if may_shift && is_open && (settings.frame.is_some() || self.room != WHOLE_PICTURE) {
            // Where the planes through the room's edges touch the subject, at the target's depth.
            let [from, to] = seen().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[from, to], point| {
                [
                    from.min(point.truncate() + least * slope * point.z),
                    to.max(point.truncate() + most * slope * point.z),
                ]
            });
            let half = height.map_or(((to - from) / (most - least)).max_element(), |height| height / 2.0);
            shift = from.midpoint(to) - least.midpoint(most) * half;
        }
        let target = pivot + world_from_picture * shift.extend(0.0);

        // Each point's need: half a picture height, and how far it lies towards the eye.
        let needs = seen().map(|point| {
            let aside = point.truncate() - shift;
            ((aside / most).max(aside / least).max_element().max(1e-6 * radius), point.z)
        });
        let (projection, distance) = if fov_degrees == 0.0 {
            let height = height.unwrap_or_else(|| 2.0 * needs.map(|(half, _)| half).fold(0.0, f64::max));
            (Projection::Orthographic { height }, self.depth.max(2.0 * radius) + target.distance(centre))
        } else {
            let distance = needs.map(|(half, near)| near + half / slope).fold(1e-3 * radius, f64::max);
            (Projection::Perspective { fov_degrees }, distance)
        };
        let camera = Camera { eye: eye.unwrap_or(target + back * distance), target, up, projection };
        camera.basis().map(|_| (camera, pivot)).ok_or(CameraError::UpAlongSight)
    }

    fn bounds(&self) -> [DVec3; 2] {
        [DVec3::min, DVec3::max].map(|extreme| self.points.iter().copied().fold(self.points[0], extreme))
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
        Self {
            points: corners.into(),
            up,
            front,
            turn,
            roll: 0.0,
            room: WHOLE_PICTURE,
            depth: 0.0,
            is_slice: false,
            orbiting: false,
        }
    }

    /// The front, if unit vector `up` is to point up.
    fn level_front(&self, up: DVec3) -> DVec3 {
        let level = self.front.reject_from_normalized(up);
        if level.length() > 0.1 { level } else { self.up.reject_from_normalized(up) }.normalize()
    }

    /// From the target to the default eye, if unit vector `up` is to point up.
    fn towards_eye(&self, up: DVec3) -> DVec3 {
        let front = self.level_front(up);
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
