//! Between a pane and the world, and the geometry of dragging boxes and planes.

use glam::{BVec3, DVec2, DVec3};
use mixgraph_scene::{Camera, ClipPlane, Projection};
use mixgraph_volume::Geometry;

use super::camera::basis;

/// A camera's picture of `size`, with positions from its top left corner.
#[derive(Clone, Copy)]
pub struct Projector {
    pub camera: Camera,
    pub size: DVec2,
}

impl Projector {
    /// The world length of one unit of the picture at `depth`.
    fn unit_at(&self, depth: f64) -> f64 {
        match self.camera.projection {
            Projection::Perspective { fov_degrees } => {
                2.0 * depth * (fov_degrees / 2.0).to_radians().tan() / self.size.y
            }
            Projection::Orthographic { height } => height / self.size.y,
        }
    }

    fn depth(&self, point: DVec3) -> f64 {
        (point - self.camera.eye).dot(basis(&self.camera)[2])
    }

    /// The world length of one unit of the picture at `point`.
    pub fn unit(&self, point: DVec3) -> f64 {
        self.unit_at(self.depth(point))
    }

    /// Where `point` is seen, unless it is behind the eye.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let ([right, up, _], offset, unit) = (basis(&self.camera), point - self.camera.eye, self.unit(point));
        (unit > 0.0).then(|| self.size / 2.0 + DVec2::new(offset.dot(right), -offset.dot(up)) / unit)
    }

    /// The part of a line that lies before the eye.
    pub fn project_line(&self, ends: [DVec3; 2]) -> Option<[DVec2; 2]> {
        let near = 1e-2 * self.camera.eye.distance(self.camera.target);
        let [start, end] = ends.map(|point| self.depth(point) - near);
        let cut = ends[0].lerp(ends[1], start / (start - end));
        let seen = |point, depth: f64| self.project(if depth < 0.0 { cut } else { point });
        (start.max(end) > 0.0).then(|| Some([seen(ends[0], start)?, seen(ends[1], end)?]))?
    }

    /// The point at `position` that is as deep as `like`.
    pub fn unproject(&self, position: DVec2, like: DVec3) -> DVec3 {
        self.at_depth(position, self.depth(like))
    }

    fn at_depth(&self, position: DVec2, depth: f64) -> DVec3 {
        let ([right, up, forward], offset) =
            (basis(&self.camera), (position - self.size / 2.0) * self.unit_at(depth));
        self.camera.eye + forward * depth + right * offset.x - up * offset.y
    }

    /// The origin and direction of the ray through `position`.
    fn ray(&self, position: DVec2) -> [DVec3; 2] {
        let (origin, depth) = (self.at_depth(position, 0.0), self.camera.eye.distance(self.camera.target));
        [origin, (self.at_depth(position, depth) - origin).normalize()]
    }

    /// How many times `step` from `point` a drag between two positions amounts to; 0 if the line is seen end on.
    fn slide(&self, point: DVec3, step: DVec3, drag: [DVec2; 2]) -> f64 {
        let [from, to] = drag.map(|position| {
            let [origin, direction] = self.ray(position);
            let across = step.reject_from_normalized(direction);
            (across.length() > 0.03 * step.length())
                .then(|| (origin - point).dot(across) / across.length_squared())
        });
        from.zip(to).map_or(0.0, |(from, to)| to - from)
    }
}

/// A box's low and high corner in voxel space.
pub type Bounds = [DVec3; 2];

/// Where a box is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grip {
    /// The low (0) or high (1) face across an axis.
    Face {
        axis: usize,
        side: usize,
    },
    Centre,
}

impl Grip {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..6).map(|face| Self::Face { axis: face / 2, side: face % 2 }).chain([Self::Centre])
    }

    /// Its place in voxel space.
    pub fn place(self, bounds: Bounds) -> DVec3 {
        let mut place = bounds[0].midpoint(bounds[1]);
        if let Self::Face { axis, side } = self {
            place[axis] = bounds[side][axis];
        }
        place
    }

    /// `bounds` after a drag. It stays inside the volume, on whole voxels, and at least one thick.
    pub fn drag(
        self,
        mut bounds: Bounds,
        geometry: &Geometry,
        projector: &Projector,
        drag: [DVec2; 2],
    ) -> Bounds {
        let (world_from_voxel, extent) = (geometry.world_from_voxel(), geometry.extent());
        let place = world_from_voxel.transform_point3(self.place(bounds));
        match self {
            Self::Face { axis, side } => {
                let moved =
                    bounds[side][axis] + projector.slide(place, world_from_voxel.matrix3.col(axis), drag);
                let [least, most] = if side == 0 {
                    [0.0, bounds[1][axis] - 1.0]
                } else {
                    [bounds[0][axis] + 1.0, extent[axis]]
                };
                bounds[side][axis] = moved.round().min(most).max(least);
                bounds
            }
            Self::Centre => {
                let [from, to] = drag.map(|position| projector.unproject(position, place));
                let shift = world_from_voxel.inverse().transform_vector3(to - from).round();
                let shift = shift.min(extent - bounds[1]).max(-bounds[0]);
                bounds.map(|corner| corner + shift)
            }
        }
    }
}

/// The box drawn from the world point `start` to `position`. Its front lies in the plane of voxels that faces the
/// viewer most, and it is as deep as it is wide.
pub fn draw_box(geometry: &Geometry, projector: &Projector, start: DVec3, position: DVec2) -> Bounds {
    let (voxel_from_world, extent) = (geometry.world_from_voxel().inverse(), geometry.extent());
    let [origin, direction] = projector.ray(position);
    let (origin, direction) =
        (voxel_from_world.transform_point3(origin), voxel_from_world.transform_vector3(direction));
    let forward = voxel_from_world.transform_vector3(basis(&projector.camera)[2]);
    let axis = (forward * geometry.spacing).abs().max_position();
    let start = voxel_from_world.transform_point3(start).clamp(DVec3::ZERO, extent);
    let reach = (start[axis] - origin[axis]) / direction[axis];
    let mut end =
        if reach.is_finite() { (origin + direction * reach).clamp(DVec3::ZERO, extent) } else { start };
    let depth = ((end - start).abs() * geometry.spacing).element_sum() / 2.0 / geometry.spacing[axis];
    end[axis] = start[axis] + depth * forward[axis].signum();
    let low = start.min(end).round().clamp(DVec3::ZERO, extent - 1.0);
    [low, start.max(end).round().clamp(low + 1.0, extent)]
}

/// The twelve edges of a box, in world space.
pub fn edges(geometry: &Geometry, [low, high]: Bounds) -> impl Iterator<Item = [DVec3; 2]> {
    let world_from_voxel = geometry.world_from_voxel();
    let corner = move |bits: usize| {
        world_from_voxel.transform_point3(DVec3::select(
            BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0),
            high,
            low,
        ))
    };
    let pairs = (0..8).flat_map(|bits| [1, 2, 4].map(|axis| [bits, bits | axis]));
    pairs.filter(|[from, to]| from != to).map(move |pair| pair.map(corner))
}

/// The corners, in order, of the polygon in which `plane` cuts the volume.
pub fn cross_section(geometry: &Geometry, plane: &ClipPlane) -> Vec<DVec3> {
    let crossing = |ends: [DVec3; 2]| {
        let [start, end] = ends.map(|point| (point - plane.point).dot(plane.normal));
        ((start < 0.0) != (end < 0.0)).then(|| ends[0].lerp(ends[1], start / (start - end)))
    };
    let mut corners: Vec<DVec3> =
        edges(geometry, [DVec3::ZERO, geometry.extent()]).filter_map(crossing).collect();
    let centre = corners.iter().sum::<DVec3>() / corners.len() as f64;
    let (right, up) = plane.normal.normalize().any_orthonormal_pair();
    let angle = |corner: &DVec3| (corner - centre).dot(up).atan2((corner - centre).dot(right));
    corners.sort_by(|first, second| angle(first).total_cmp(&angle(second)));
    corners
}

/// `plane` after a drag along its normal. One that faces the viewer goes deeper when dragged up.
pub fn push_plane(plane: ClipPlane, projector: &Projector, drag: [DVec2; 2]) -> ClipPlane {
    let normal = plane.normal.normalize();
    let facing = normal.dot(projector.ray(drag[0])[1]);
    let distance = match facing.abs() > 0.95 {
        true => (drag[0].y - drag[1].y) * projector.unit(plane.point) * facing.signum(),
        false => projector.slide(plane.point, normal, drag),
    };
    ClipPlane { point: plane.point + normal * distance, ..plane }
}

/// `plane` after the tip of its normal was dragged, as on a ball of `radius` in the picture's units.
pub fn tilt_plane(plane: ClipPlane, projector: &Projector, radius: f64, drag: [DVec2; 2]) -> ClipPlane {
    let ([right, up, forward], normal) = (basis(&projector.camera), plane.normal.normalize());
    let tip =
        (DVec2::new(normal.dot(right), -normal.dot(up)) + (drag[1] - drag[0]) / radius).clamp_length_max(1.0);
    let depth = (1.0 - tip.length_squared()).max(0.0).sqrt() * normal.dot(forward).signum();
    ClipPlane { normal: right * tip.x - up * tip.y + forward * depth, ..plane }
}

/// Whether a `point` on the volume's box lies on a face that the camera sees from outside.
pub fn faces_camera(geometry: &Geometry, projector: &Projector, point: DVec3) -> bool {
    let Some(position) = projector.project(point) else { return false };
    let voxel_from_world = geometry.world_from_voxel().inverse();
    let towards_eye = -voxel_from_world.transform_vector3(projector.ray(position)[1]).normalize();
    let nearer = voxel_from_world.transform_point3(point) + 0.1 * towards_eye;
    nearer.min(geometry.extent() - nearer).min_element() < -1e-4
}
