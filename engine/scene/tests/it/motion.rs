//! Camera paths and turntables.

use glam::DVec3;
use mixgraph_scene::{Motion, Projection};

use crate::{graph, load};

fn motion(text: &str) -> (Motion, u32) {
    let scene = load(text, "").0.unwrap();
    (scene.prepare(&graph([4; 3], |_| 1)).unwrap().motion(&scene).unwrap(), scene.animation.frame_count())
}

/// A path about the origin through these times and eyes.
fn path(keyframes: &[(f64, [i32; 3])]) -> (Motion, u32) {
    let keyframe = |(time, eye): &(f64, [i32; 3])| {
        format!("[[animation.keyframe]]\ntime = {time}\neye = {eye:?}\ntarget = [0, 0, 0]\n")
    };
    motion(&keyframes.iter().map(keyframe).collect::<String>())
}

#[test]
fn a_path_passes_its_keyframes_without_a_jolt() {
    let keyframes = [(0.0, [10, 0, 0]), (1.0, [0, 20, 5]), (3.5, [-30, 0, 9]), (4.0, [-20, -20, 0])];
    let (path, frames) = path(&keyframes);
    assert_eq!((frames, path.frame(120, frames).eye), (121, DVec3::new(-20.0, -20.0, 0.0)));
    for (index, (time, eye)) in keyframes.into_iter().enumerate() {
        let [before, at, after] = [-1e-6, 0.0, 1e-6].map(|step| path.camera_at(time + step).eye);
        let (arriving, leaving) = ((at - before) * 1e6, (after - at) * 1e6);
        assert!(
            at == DVec3::from(eye.map(f64::from)) && arriving.distance(leaving) < 1e-2,
            "{arriving} {leaving}"
        );
        assert_eq!(leaving.length() > 1.0, index == 1 || index == 2, "only the ends are at rest");
    }
    assert!((0..frames).all(|frame| path.frame(frame, frames).up == DVec3::Z));
}

#[test]
fn a_path_circles_its_target_zooms_evenly_and_holds_still() {
    let (path, _) = path(&[(0.0, [10, 0, 0]), (2.0, [0, 10, 0]), (3.0, [0, 10, 0]), (5.0, [0, 1000, 0])]);
    let half = 50.0_f64.sqrt();
    for (time, eye) in [(1.0, [half, half, 0.0]), (2.3, [0.0, 10.0, 0.0]), (4.0, [0.0, 100.0, 0.0])] {
        assert!(path.camera_at(time).eye.distance(eye.into()) < 1e-9, "{time}");
    }
    let (zoom, _) = motion("animation.keyframe = [{ time = 0, ortho = 2 }, { time = 2, ortho = 8 }]");
    assert!(
        matches!(zoom.camera_at(1.0).projection, Projection::Orthographic { height } if (height - 4.0).abs() < 1e-9)
    );
}

#[test]
fn a_turntable_loops_and_looks_the_same_way_round_in_a_mirror() {
    for (flip, side) in [("[]", 10.0), ("'y'", -10.0)] {
        let camera = "[camera]\neye = [10, 0, 3]\ntarget = [0, 0, 0]";
        let (turn, frames) = motion(&format!(
            "animation = {{ fps = 10, turntable = 2 }}\norientation.flip = {flip}\n{camera}"
        ));
        assert_eq!((frames, turn.frame(0, frames).eye), (20, DVec3::new(10.0, 0.0, 3.0)));
        assert!(turn.frame(5, frames).eye.distance(DVec3::new(0.0, side, 3.0)) < 1e-9);
    }
}
