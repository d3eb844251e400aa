//! Senseless input is refused by name, and leaves the renderer usable.

use glam::{DVec3, Vec3};
use mixgraph_scene::{Axis, ClipPlane, Color, Projection, Shading, Slice, View};
use mixgraph_volume::Progress;

use crate::support::*;

#[test]
fn senseless_views_and_colours_are_refused() {
    let mut rig = Rig::new(Volume::cells([40, 9, 30], 2, 1));
    let good = rig.volume.seen_from([1.0, 0.6, 0.5]);
    let refusal = |rig: &mut Rig, view: &View, size| {
        rig.renderer.render(view, size, &Progress::default()).unwrap_err().to_string()
    };
    assert!(refusal(&mut rig, &good, SIZE).contains("no colours"));
    assert!(rig.renderer.set_colors(&[HIDDEN]).unwrap_err().to_string().contains("for 2 segments"));
    assert!(
        rig.renderer
            .set_colors(&[Color { srgb: [0; 3], alpha: f32::NAN }; 2])
            .unwrap_err()
            .to_string()
            .contains("alpha")
    );
    rig.recolor(&colors(2, &[1.0, 0.0]));

    type Spoil = fn(&mut View);
    let cases: [(Spoil, &str); 10] = [
        (|view| view.camera.eye = view.camera.target, "eye must differ"),
        (|view| view.camera.up = view.camera.eye - view.camera.target, "up must not"),
        (|view| view.camera.eye.x = f64::NAN, "no direction"),
        (|view| view.camera.projection = Projection::Perspective { fov_degrees: 180.0 }, "field of view"),
        (|view| view.camera.projection = Projection::Orthographic { height: 1e300 }, "too wide"),
        (|view| view.samples = 0, "samples"),
        (|view| view.light.direction = Vec3::ZERO, "light"),
        (|view| view.clip.planes.push(ClipPlane { point: DVec3::ZERO, normal: DVec3::ZERO }), "clip plane"),
        (|view| view.slice = Some(Slice { axis: Axis::Y, index: 9 }), "last one is 8"),
        (|view| view.shading = Shading::Normals, "--normals"),
    ];
    for (spoil, cause) in cases {
        let mut view = good.clone();
        spoil(&mut view);
        let message = refusal(&mut rig, &view, SIZE);
        assert!(message.contains(cause), "{message}");
    }
    assert!(refusal(&mut rig, &good, [16_385, 1]).contains("16384"));
    assert!(refusal(&mut rig, &good, [4, 0]).contains("4x0"));
    rig.check(&good, SIZE, 0, 2);

    // A refusal after the skip grid was recorded must not leave the old grid in use.
    let mut unlit_by_normals = good.clone();
    unlit_by_normals.shading = Shading::Normals;
    rig.recolor(&colors(2, &[0.0, 1.0]));
    refusal(&mut rig, &unlit_by_normals, SIZE);
    rig.check(&good, SIZE, 0, 2);
}

#[test]
fn dropping_a_renderer_frees_its_memory() {
    let mut rig = Rig::new(Volume::cells([20, 20, 20], 9, 1));
    rig.recolor(&colors(9, &[1.0, 0.0]));
    let before = rig.device.allocated_bytes();
    let mut second = mixgraph_render::Renderer::new(&rig.device, &rig.graph).unwrap();
    second.set_colors(&rig.source_colors()).unwrap();
    second.render(&rig.volume.seen_from([1.0, 0.6, 0.5]), SIZE, &Progress::default()).unwrap();
    assert!(rig.device.allocated_bytes() > before);
    drop(second);
    assert_eq!(rig.device.allocated_bytes(), before);
}

#[test]
fn a_renderer_can_cross_threads_and_caught_panics() {
    fn require<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}
    let mut rig = Rig::new(Volume::new([4; 3], |_| 0));
    require(&rig.renderer);
    std::thread::scope(|scope| scope.spawn(|| rig.renderer.set_colors(&[HIDDEN])).join().unwrap().unwrap());
}
