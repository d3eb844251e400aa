//! Setting and playing the scene's camera path and turntable.

use mixgraph_scene::{DEFAULT_TURN_SECONDS, Keyframe, Motion, Subject};

use super::{camera::Flight, document::Document};

/// From the last keyframe to a new one.
const KEYFRAME_SECONDS: f64 = 2.0;

impl Document {
    /// Ends the path at the present camera.
    pub fn add_keyframe(&mut self) {
        let time = self.scene().animation.keyframes.last().map_or(0.0, |last| last.time + KEYFRAME_SECONDS);
        let keyframe = Keyframe::new(time, self.destination());
        self.edit("keyframe", |scene| scene.animation.keyframes.push(keyframe));
        self.end_gesture();
    }

    /// Gives a keyframe the present camera.
    pub fn replace_keyframe(&mut self, index: usize) {
        let camera = self.destination().into();
        self.edit("keyframe", |scene| scene.animation.keyframes[index].camera = camera);
    }

    /// Sets a keyframe's time. The later ones keep their distance from it.
    pub fn retime_keyframe(&mut self, index: usize, time: f64) {
        self.edit("keyframe's time", |scene| {
            let keyframes = &mut scene.animation.keyframes;
            let earliest = keyframes[..index].last().map_or(0.0, |before| before.time + 0.1);
            let delay = time.max(earliest) - keyframes[index].time;
            keyframes[index..]
                .iter_mut()
                .for_each(|later| later.time = ((later.time + delay) * 1e6).round() / 1e6);
        });
    }

    /// If it is the first, the next one takes its time, and the later ones move up with that.
    pub fn remove_keyframe(&mut self, index: usize) {
        self.edit("removal of a keyframe", |scene| {
            let keyframes = &mut scene.animation.keyframes;
            let removed = keyframes.remove(index);
            let gap = keyframes.first().filter(|_| index == 0).map_or(0.0, |first| first.time - removed.time);
            keyframes.iter_mut().for_each(|keyframe| keyframe.time -= gap);
        });
    }

    fn path(&self) -> Option<Motion> {
        let (scene, subject) = (self.scene(), Subject::volume(self.volume.geometry()));
        scene.animation.keyframes.first()?;
        scene.animation.motion(&subject, &scene.camera, self.aspect(), self.is_mirrored()).ok()
    }

    /// Flies to where the path is at `time`.
    pub fn go_to_time(&mut self, time: f64) {
        if let Some(path) = self.path() {
            self.fly_to(path.camera_at(time));
        }
    }

    /// Whether the turntable is playing, or else the path.
    pub fn is_playing(&self, turntable: bool) -> bool {
        self.flight.as_ref().is_some_and(|flight| flight.is_show && flight.motion.is_turn() == turntable)
    }

    /// Starts or stops the turntable, or else the path. Moving the camera stops them too.
    pub fn toggle_playing(&mut self, turntable: bool) {
        let seconds = self.scene().animation.turntable.unwrap_or(DEFAULT_TURN_SECONDS);
        let motion = match turntable {
            _ if self.is_playing(turntable) => None,
            true => Some(Motion::turning(self.destination(), seconds, self.is_mirrored())),
            false => self.path(),
        };
        self.flight = motion.map(|motion| Flight { motion, seconds: 0.0, is_show: true });
    }
}
