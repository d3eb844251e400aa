//! A camera that moves: along a path through keyframes, or round a turntable.

use std::f64::consts::TAU;

use glam::{DMat3, DQuat, DVec3, DVec4};

use crate::{Camera, CameraSettings, Lens, Projection, SceneError, Subject};

/// How long a turn takes where the scene does not say.
pub const DEFAULT_TURN_SECONDS: f64 = 8.0;

/// The latest time of a keyframe, and the slowest turn.
const MOST_SECONDS: f64 = 3600.0;

/// How a scene's camera moves in a video.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// Frames per second.
    pub fps: f64,
    /// The seconds that one turn about `up` takes. The camera turns only if there are no keyframes.
    pub turntable: Option<f64>,
    /// By ascending time.
    pub keyframes: Vec<Keyframe>,
}

impl Default for Animation {
    fn default() -> Self {
        Self { fps: 30.0, turntable: None, keyframes: Vec::new() }
    }
}

/// Where the camera is at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Keyframe {
    /// Seconds from the start.
    pub time: f64,
    /// The camera. A missing `up` or lens comes from the scene's camera, and a missing eye or target is
    /// chosen to fit the volume.
    pub camera: CameraSettings,
}

impl Keyframe {
    /// The camera at `time` seconds.
    pub fn new(time: f64, camera: impl Into<CameraSettings>) -> Self {
        Self { time, camera: camera.into() }
    }

    fn settings(&self, scene: &CameraSettings) -> CameraSettings {
        let lens = if self.camera.lens == Lens::Auto { scene.lens } else { self.camera.lens };
        CameraSettings { up: self.camera.up.or(scene.up), lens, ..self.camera }
    }
}

impl Animation {
    /// How many frames its video has.
    pub fn frame_count(&self) -> u32 {
        let frames = |seconds: f64| (seconds * self.fps).round() as u32;
        match self.keyframes.last() {
            Some(last) => frames(last.time).saturating_add(1),
            None => frames(self.turntable.unwrap_or(DEFAULT_TURN_SECONDS)).max(1),
        }
    }

    /// Refuses values that give no video with the scene's `camera`.
    pub(crate) fn validate(&self, camera: &CameraSettings) -> Result<(), SceneError> {
        let refuse = |cause: String| Err(SceneError::Invalid(cause));
        if !(1.0..=240.0).contains(&self.fps) {
            return refuse("`fps` must be from 1 to 240".into());
        }
        if self.turntable.is_some_and(|seconds| !(seconds > 0.0 && seconds <= MOST_SECONDS)) {
            return refuse(format!("`turntable` must be above 0 and at most {MOST_SECONDS} seconds"));
        }
        let is_parallel =
            |keyframe: &Keyframe| matches!(keyframe.settings(camera).lens, Lens::Orthographic(_));
        for (index, keyframe) in self.keyframes.iter().enumerate() {
            let cause = match (keyframe.settings(camera).validate(), self.keyframes[..index].last()) {
                (Err(error), _) => error.to_string(),
                _ if !(0.0..=MOST_SECONDS).contains(&keyframe.time) => {
                    format!("its `time` must be from 0 to {MOST_SECONDS} seconds")
                }
                (_, Some(last)) if keyframe.time <= last.time => {
                    "its `time` must be after that of the one before".into()
                }
                (_, Some(last)) if is_parallel(keyframe) != is_parallel(last) => {
                    "a path is either orthographic or in perspective throughout".into()
                }
                _ => continue,
            };
            return refuse(format!("keyframe {}: {cause}", index + 1));
        }
        Ok(())
    }

    /// The path through the keyframes, or else a turn that starts at `camera`.
    #[doc(hidden)]
    pub fn motion(
        &self,
        subject: &Subject,
        camera: &CameraSettings,
        aspect: f64,
        is_mirrored: bool,
    ) -> Result<Motion, SceneError> {
        if self.keyframes.is_empty() {
            let (start, pivot) = subject.clone().orbiting().fit(camera, aspect, true)?;
            let seconds = self.turntable.unwrap_or(DEFAULT_TURN_SECONDS);
            return Ok(Motion(Way::Turn { start, pivot, seconds, is_clockwise: is_mirrored }));
        }
        let framed = (1..).zip(&self.keyframes).map(|(number, keyframe): (usize, _)| {
            let framed = subject.frame(&keyframe.settings(camera), aspect);
            Ok((
                keyframe.time,
                framed.map_err(|cause| SceneError::Invalid(format!("keyframe {number}: {cause}")))?,
            ))
        });
        framed.collect::<Result<_, _>>().map(Motion::through)
    }
}

/// The camera at any time of an [`Animation`].
#[derive(Clone, Debug, PartialEq)]
pub struct Motion(Way);

#[derive(Clone, Debug, PartialEq)]
enum Way {
    Turn {
        start: Camera,
        pivot: DVec3,
        seconds: f64,
        is_clockwise: bool,
    },
    /// Not empty, and by ascending time.
    Path(Vec<Pose>),
}

#[derive(Clone, Debug, PartialEq)]
struct Pose {
    time: f64,
    camera: Camera,
    /// What is interpolated: the target, the attitude as a quaternion, and the logarithms of distance and lens.
    parts: [DVec4; 3],
}

impl Motion {
    /// Endless turns about the target, of `seconds` each.
    #[doc(hidden)]
    pub fn turning(start: Camera, seconds: f64, is_clockwise: bool) -> Self {
        Self(Way::Turn { start, pivot: start.target, seconds, is_clockwise })
    }

    /// A path through one camera or more, by ascending time.
    #[doc(hidden)]
    pub fn through(cameras: Vec<(f64, Camera)>) -> Self {
        let mut last = DVec4::W;
        let pose = |(time, camera): (f64, Camera)| {
            let [right, up, forward] = camera.basis().unwrap_or([DVec3::X, DVec3::Y, DVec3::NEG_Z]);
            let attitude = DVec4::from(DQuat::from_mat3(&DMat3::from_cols(right, up, -forward)));
            // Of the two quaternions of an attitude, the nearer one turns the shorter way.
            last = if attitude.dot(last) < 0.0 { -attitude } else { attitude };
            let (Projection::Perspective { fov_degrees: lens } | Projection::Orthographic { height: lens }) =
                camera.projection;
            let sizes = DVec4::new(camera.eye.distance(camera.target).ln(), lens.ln(), 0.0, 0.0);
            Pose { time, camera, parts: [camera.target.extend(0.0), last, sizes] }
        };
        Self(Way::Path(cameras.into_iter().map(pose).collect()))
    }

    /// How long it takes.
    pub fn seconds(&self) -> f64 {
        match &self.0 {
            Way::Turn { seconds, .. } => *seconds,
            Way::Path(poses) => poses[poses.len() - 1].time,
        }
    }

    /// Whether it is a turn, which ends where it starts.
    pub fn is_turn(&self) -> bool {
        matches!(self.0, Way::Turn { .. })
    }

    /// The camera of frame `index` among `count`. A path's last frame is its last keyframe, and a turn stops one frame
    /// short, so that it loops.
    pub fn frame(&self, index: u32, count: u32) -> Camera {
        let steps = count.saturating_sub(u32::from(!self.is_turn())).max(1);
        self.camera_at(self.seconds() * (f64::from(index) / f64::from(steps)))
    }

    /// The camera after `time` seconds. A path starts and ends at rest, and passes its other keyframes without a jolt.
    pub fn camera_at(&self, time: f64) -> Camera {
        match &self.0 {
            &Way::Turn { start, pivot, seconds, is_clockwise } => {
                let turns = (time / seconds).fract() * if is_clockwise { -1.0 } else { 1.0 };
                let spin = DQuat::from_axis_angle(start.up.normalize(), TAU * turns);
                let [eye, target] = [start.eye, start.target].map(|point| pivot + spin * (point - pivot));
                if turns == 0.0 { start } else { Camera { eye, target, ..start } }
            }
            Way::Path(poses) => match poses.partition_point(|pose| pose.time <= time) {
                0 => poses[0].camera,
                next if next == poses.len() || poses[next - 1].time == time => poses[next - 1].camera,
                next => between(poses, next, time),
            },
        }
    }
}

/// A cubic Hermite spline, at a `time` before the pose at `next`.
fn between(poses: &[Pose], next: usize, time: f64) -> Camera {
    let (from, to) = (&poses[next - 1], &poses[next]);
    let span = to.time - from.time;
    let (share, rest) = ((time - from.time) / span, (to.time - time) / span);
    let [target, attitude, sizes] = [0, 1, 2].map(|part| {
        let pull = velocity(poses, next - 1, part) * rest - velocity(poses, next, part) * share;
        from.parts[part].lerp(to.parts[part], share * share * (3.0 - 2.0 * share))
            + pull * span * share * rest
    });
    let (target, attitude, lens) = (target.truncate(), DQuat::from_vec4(attitude.normalize()), sizes.y.exp());
    let projection = match (from.camera.projection, to.camera.projection) {
        (Projection::Perspective { .. }, Projection::Perspective { .. }) => {
            Projection::Perspective { fov_degrees: lens.min(179.0) }
        }
        (Projection::Orthographic { .. }, Projection::Orthographic { .. }) => {
            Projection::Orthographic { height: lens }
        }
        (_, projection) => projection,
    };
    let eye = target + attitude * DVec3::Z * sizes.x.exp();
    // Where both agree on what is up, the horizon stays level.
    let level = Camera { eye, target, up: to.camera.up, projection };
    let is_level = from.camera.up == to.camera.up && level.basis().is_some();
    if is_level { level } else { Camera { up: attitude * DVec3::Y, ..level } }
}

/// How fast a part changes at a pose. The slower side limits it, so that the camera neither overshoots nor drifts
/// between two equal keyframes.
fn velocity(poses: &[Pose], index: usize, part: usize) -> DVec4 {
    let Some([before, pose, after]) = poses.get(index.wrapping_sub(1)..index + 2) else { return DVec4::ZERO };
    let slope = |from: &Pose, to: &Pose| (to.parts[part] - from.parts[part]) / (to.time - from.time);
    slope(before, after).clamp_length_max(2.0 * slope(before, pose).length().min(slope(pose, after).length()))
}
