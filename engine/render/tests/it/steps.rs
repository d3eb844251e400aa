//! Drawing in steps, as the viewer does.

use mixgraph_graph::NodeId;
use mixgraph_render::{Part, Reach, Target};
use mixgraph_scene::{Axis, Shading, Slice, View};
use mixgraph_vulkan::{Buffer, Commands, Location};

use crate::support::*;

/// Opacities, and a change to the default view.
type Look = (&'static [f32], fn(&mut View));

/// The picture's pixels, and how many steps it took.
fn draw_in_steps(rig: &mut Rig, view: &View, size: [u32; 2], ms: f64) -> (Vec<u8>, u32) {
    let mut commands = Commands::new(&rig.device, "test").unwrap();
    let (mut target, mut steps) = (Target::new(&rig.device, size).unwrap(), 0);
    rig.renderer.begin(&mut commands, &mut target, view, Part::whole(size)).unwrap();
    while rig.renderer.refine(&mut commands, &mut target, ms).unwrap() {
        commands.finish().unwrap();
        steps += 1;
    }
    let host =
        Buffer::new(&rig.device, "pixels", u64::from(4 * size[0] * size[1]), Location::Download).unwrap();
    commands.pass("read").unwrap().read_pixels(target.image(), size, &host);
    commands.finish().unwrap();
    (host.mapped(|bytes| bytes.to_vec()), steps)
}

#[test]
fn short_steps_draw_the_same_picture_as_long_ones() {
    let mut rig = Rig::new(Volume::cells([50, 40, 30], 60, 1));
    rig.recolor(&colors(60, &[1.0, 0.003, 0.0, 0.2, 0.003]));
    let view = View::new(rig.volume.seen_from([1.0, 0.6, 0.5]).camera);
    let [short, long] = [0.0, 1e9].map(|ms| draw_in_steps(&mut rig, &view, [400, 300], ms));
    assert!(short.0 == long.0 && short.1 > long.1, "{} and {} steps", short.1, long.1);
}

#[test]
fn a_picture_whose_shaders_were_compiled_ahead_compiles_nothing() {
    let volume = Volume::cells([50, 40, 30], 60, 1);
    let mut graph = volume.graph(&Default::default());
    graph.build_normals(&Default::default(), &Default::default()).unwrap();
    let mut rig = Rig::with(volume, graph, Reach::Bindings);
    let looks: [Look; 5] = [
        (&[1.0], |_| ()),
        (&[1.0, 0.0], |_| ()),
        (&[1.0, 0.003, 0.0], |_| ()),
        (&[0.3, 0.0], |view| view.shading = Shading::Normals),
        (&[0.3, 0.0], |view| view.slice = Some(Slice { axis: Axis::Y, index: 3 })),
    ];
    for (alphas, change) in looks {
        let mut commands = Commands::new(&rig.device, "test").unwrap();
        rig.renderer.record_colors(&mut commands, &colors(60, alphas), &[NodeId(0)]).unwrap();
        commands.finish().unwrap();
        let mut view = View::new(rig.volume.seen_from([1.0, 0.6, 0.5]).camera);
        change(&mut view);
        assert_eq!(rig.renderer.compiled_for(&view, Part::whole(SIZE)).unwrap(), None);
        rig.renderer.wait_for_shaders().unwrap();
        assert!(rig.renderer.compiled_for(&view, Part::whole(SIZE)).unwrap().is_some());
        let compiled = rig.device.usage().objects;
        draw_in_steps(&mut rig, &view, SIZE, 50.0);
        assert_eq!(rig.device.usage().objects, compiled, "{alphas:?}");
    }
}

#[test]
fn a_picture_that_misses_the_volume_counts_no_ray() {
    let mut rig = Rig::new(Volume::new([8; 3], |_| 0));
    rig.recolor(&colors(1, &[1.0]));
    rig.renderer.tuning.counting = true;
    let mut view = rig.volume.seen_from([1.0, 0.6, 0.5]);
    assert!(rig.draw(&view, SIZE).stats.rays > 0);
    view.camera.target = 2.0 * view.camera.eye - view.camera.target;
    assert_eq!(rig.draw(&view, SIZE).stats.rays, 0);
}
