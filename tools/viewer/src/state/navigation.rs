//! Moving the camera.

use std::f64::consts::PI;

use glam::{DMat3, DQuat, DVec2, DVec3};
use mixgraph_scene::{Camera, CameraSettings, DEFAULT_FOV, Frame, Lens, Motion, Projection, Slice, Subject};

use super::{
    camera::{Flight, basis},
    document::{AXES, Document},
};

const FLIGHT_SECONDS: f64 = 0.35;
/// How close the line of sight may come to `up`, in radians.
const POLE: f64 = 0.01;

/// The way from target to eye after turning right and up by `angles`, in radians.
fn turned(camera: &Camera, angles: DVec2) -> DVec3 {
    let (back, up) = (camera.eye - camera.target, camera.up.normalize());
    let polar = back.angle_between(up);
    let tilt = (polar - angles.y).clamp(POLE, PI - POLE) - polar;
    DQuat::from_axis_angle(up, -angles.x) * DQuat::from_axis_angle(basis(camera)[0], tilt) * back
}

impl Document {
    /// A drag in the rolled picture as one in the upright picture.
    fn unrolled(&self, drag: DVec2) -> DVec2 {
        DVec2::from_angle(self.scene().orientation.drawn_roll()).rotate(drag)
    }

    /// Turns the volume about the target, as if dragged right and down by `angles`.
    pub fn orbit(&mut self, angles: DVec2) {
        let camera = self.camera();
        self.set_camera(Camera { eye: camera.target + turned(&camera, self.unrolled(angles)), ..camera });
    }

    /// Turns the head right and down.
    pub fn look_around(&mut self, angles: DVec2) {
        let camera = self.camera();
        self.set_camera(Camera { target: camera.eye - turned(&camera, self.unrolled(angles)), ..camera });
    }

    fn shift(&mut self, shift: DVec3) {
        let camera = self.camera();
        self.set_camera(Camera { eye: camera.eye + shift, target: camera.target + shift, ..camera });
    }

    /// Drags what lies at the target's depth right and down, by shares of the view's height.
    pub fn pan(&mut self, by: DVec2) {
        let [right, up, _] = basis(&self.rolled_camera());
        self.shift((up * by.y - right * by.x) * self.camera().pixel_length(1));
    }

    /// Flies right, up and forward for `seconds`, the faster the farther away the target is.
    pub fn fly(&mut self, direction: DVec3, seconds: f64) {
        let camera = self.rolled_camera();
        let [right, up, forward] = basis(&camera);
        let speed = (0.3 * camera.eye.distance(camera.target)).min(self.volume.diagonal());
        let speed = speed.max(8.0 * self.volume.geometry().spacing.min_element());
        self.shift(DMat3::from_cols(right, up, forward) * direction * speed * seconds);
    }

    /// Enlarges the picture by `factor`, and keeps `point` where it is in it.
    pub fn zoom(&mut self, point: DVec3, factor: f64) {
        let mut camera = self.camera();
        let (height, edge) = (camera.pixel_length(1), self.volume.geometry().spacing.min_element());
        let shrink = (1.0 / factor)
            .clamp((edge / height).min(1.0), (100.0 * self.volume.diagonal() / height).max(1.0));
        let forward = basis(&camera)[2];
        if let Projection::Orthographic { height } = &mut camera.projection {
            *height *= shrink;
            let shift = (point - camera.target).reject_from_normalized(forward) * (1.0 - shrink);
            (camera.eye, camera.target) = (camera.eye + shift, camera.target + shift);
        } else {
            (camera.eye, camera.target) = (point.lerp(camera.eye, shrink), point.lerp(camera.target, shrink));
        }
        self.set_camera(camera);
    }

    pub(super) fn fly_to(&mut self, to: Camera) {
        let motion = Motion::through(vec![(0.0, self.camera()), (FLIGHT_SECONDS, to)]);
        self.flight = Some(Flight { motion, seconds: 0.0, is_show: false });
    }

    /// Where the camera is, or will be after its flight.
    pub(super) fn destination(&self) -> Camera {
        let flight = self.flight.as_ref().filter(|flight| !flight.is_show);
        flight.map_or(self.camera(), |flight| flight.motion.camera_at(FLIGHT_SECONDS))
    }

    /// Lets `seconds` pass, and returns whether the camera is still flying.
    pub fn animate(&mut self, seconds: f64) -> bool {
        let Some(mut flight) = self.flight.take() else { return false };
        flight.seconds += seconds;
        self.set_camera(flight.motion.camera_at(flight.seconds));
        self.flight = (flight.motion.is_turn() || flight.seconds < flight.motion.seconds()).then_some(flight);
        true
    }

    /// Makes `point` the centre of the picture and of orbits, and comes closer.
    pub fn focus(&mut self, point: DVec3) {
        let mut camera = self.destination();
        let mut distance = camera.eye.distance(camera.target);
        match &mut camera.projection {
            Projection::Orthographic { height } => *height *= 0.7,
            Projection::Perspective { .. } => distance = 0.7 * camera.eye.distance(point),
        }
        let distance = distance.max(self.volume.geometry().spacing.min_element());
        self.fly_to(Camera { eye: point - basis(&camera)[2] * distance, target: point, ..camera });
    }

    /// Frames the selection from the present direction, and moves the slices to it.
    pub fn fly_to_selection(&mut self) {
        let (volume, selection) = (self.volume.clone(), self.selection().clone());
        let Some(measures) = self.measures().filter(|_| !selection.is_empty()) else { return };
        let selected = || selection.iter().map(|&index| &measures[index as usize]);
        let [low, high] = selected().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], segment| {
            [low.min(segment.min), high.max(segment.max)]
        });
        let radius = (low.distance(high) / 2.0).max(4.0 * volume.geometry().spacing.max_element());
        let (mut camera, target, first) =
            (self.destination(), low.midpoint(high), measures[selection[0] as usize].centroid);
        let half_height = radius / self.aspect().min(1.0);
        let distance = match &mut camera.projection {
            Projection::Perspective { fov_degrees } => half_height / (*fov_degrees / 2.0).to_radians().sin(),
            Projection::Orthographic { height } => {
                *height = 2.0 * half_height;
                volume.diagonal()
            }
        };
        self.fly_to(Camera { eye: target - basis(&camera)[2] * distance, target, ..camera });
        self.move_cursor(volume.geometry().world_from_voxel().inverse().transform_point3(first));
    }

    /// Moves the slices to a point in voxel space.
    pub fn move_cursor(&mut self, point: DVec3) {
        self.cursor = point.clamp(DVec3::ZERO, self.volume.geometry().extent() - 1.0).as_u64vec3().into();
    }

    /// Enlarges the slices by `factor` about `point`, after moving them by `shift`; both are in voxel space.
    pub fn zoom_slices(&mut self, point: DVec3, factor: f64, shift: DVec3) {
        let ((old, centre), extent) = (self.slice_zoom, self.volume.geometry().extent());
        let zoom = (old * factor).clamp(1.0, (extent.max_element() / 4.0).max(1.0));
        let centre = point.lerp(centre - shift, old / zoom);
        let slack = extent / 2.0 * (1.0 - 1.0 / zoom);
        self.slice_zoom = (zoom, centre.clamp(extent / 2.0 - slack, extent / 2.0 + slack));
    }

    /// The whole volume, or else what `frame` names, and a camera that leaves all but the lens open.
    fn home(&self, frame: Option<Frame>) -> (Subject, CameraSettings) {
        let mut scene = self.scene().clone();
        scene.camera = CameraSettings::default();
        scene.camera.frame = frame;
        let subject = scene.subject_showing(&*self.segments, self.colors());
        let subject = self.figure().beside(subject, self.view_size());
        scene.camera.lens = match self.destination().projection {
            Projection::Perspective { fov_degrees } => Lens::Perspective(fov_degrees),
            Projection::Orthographic { .. } => Lens::Orthographic(None),
        };
        (subject, scene.camera)
    }

    pub fn reset_camera(&mut self) {
        let (subject, settings) = self.home(None);
        if let Ok(camera) = subject.frame(&settings, self.aspect()) {
            self.fly_to(camera);
        }
    }

    /// Fills the view with these segments, from the present direction.
    pub fn frame(&mut self, frame: Frame) {
        let ((subject, mut settings), camera) = (self.home(Some(frame)), self.destination());
        (settings.eye, settings.target, settings.up) =
            (Some(camera.eye), Some(camera.target), Some(camera.up));
        if let Ok(camera) = subject.frame(&settings, self.aspect()) {
            self.fly_to(camera);
        }
    }

    /// Looks along an index axis, from the side from which its slices are seen or from `behind`.
    pub fn look_along(&mut self, axis: usize, behind: bool) {
        let slice = Subject::slice(self.volume.geometry(), Slice { axis: AXES[axis], index: 0 });
        let slice = slice.oriented(&self.upright(), self.volume.geometry());
        let Ok(facing) = slice.frame(&CameraSettings::default(), 1.0) else { return };
        let (subject, mut settings) = self.home(None);
        let Ok(home) = subject.frame(&settings, 1.0) else { return };
        let back = basis(&facing)[2] * if behind { 1.0 } else { -1.0 };
        // The height that fits from this side gives the distance for either projection.
        let (lens, depth) = (settings.lens, self.volume.diagonal());
        (settings.eye, settings.up, settings.lens) =
            (Some(home.target + back * depth), Some(facing.up), Lens::Orthographic(None));
        let Ok(mut camera) = subject.frame(&settings, self.aspect()) else { return };
        if let Lens::Perspective(fov_degrees) = lens {
            let geometry = self.volume.geometry();
            let half_depth = geometry.extent()[axis] * geometry.spacing[axis] / 2.0;
            let distance = half_depth + camera.pixel_length(2) / (fov_degrees / 2.0).to_radians().tan();
            (camera.eye, camera.projection) =
                (camera.target + back * distance, Projection::Perspective { fov_degrees });
        }
        self.fly_to(camera);
    }

    pub fn is_orthographic(&self) -> bool {
        matches!(self.camera().projection, Projection::Orthographic { .. })
    }

    /// What lies at the target's depth keeps its size.
    pub fn toggle_orthographic(&mut self) {
        let camera = self.destination();
        let height = camera.pixel_length(1);
        let (projection, distance) = if self.is_orthographic() {
            let distance = height / 2.0 / (DEFAULT_FOV / 2.0).to_radians().tan();
            (Projection::Perspective { fov_degrees: DEFAULT_FOV }, distance)
        } else {
            // Parallel rays start at the eye's plane, which must not cut the volume.
            (
                Projection::Orthographic { height },
                self.volume.diagonal() + camera.target.distance(self.volume.centre()),
            )
        };
        self.set_camera(Camera { eye: camera.target - basis(&camera)[2] * distance, projection, ..camera });
    }
}
