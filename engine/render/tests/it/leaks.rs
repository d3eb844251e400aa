//! Nothing piles up on the device. `mixgraph-bench leaks` runs longer, and watches the host too.

use mixgraph_graph::NodeId;
use mixgraph_render::{Part, Renderer, Target};
use mixgraph_scene::{Axis, Slice};
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Commands, Device, Usage};

use crate::support::*;

const SEGMENTS: u32 = 9;

/// Recolours and draws at three sizes, as a whole and step by step, with all that is allocated on demand.
fn draw_a_round(renderer: &mut Renderer, device: &Device, commands: &mut Commands, volume: &Volume) {
    let mut view = volume.seen_from([1.0, 0.6, 0.5]);
    view.samples = 2;
    let mut slice = view.clone();
    slice.slice = Some(Slice { axis: Axis::Z, index: 3 });
    for (size, alphas) in [([24, 16], [1.0, 0.0]), ([9, 31], [0.01, 0.3]), ([40, 8], [0.5, 0.0])] {
        renderer.record_colors(commands, &colors(SEGMENTS, &alphas), &[NodeId(1)]).unwrap();
        let mut target = Target::new(device, size).unwrap();
        renderer.begin(commands, &mut target, &view, Part::whole(size)).unwrap();
        commands.finish().unwrap();
        while renderer.refine(commands, &mut target, 50.0).unwrap() {
            commands.finish().unwrap();
        }
        renderer.render(&slice, size, &Progress::default()).unwrap();
    }
}

#[test]
fn rounds_of_recolours_and_resizes_end_with_the_same_objects_and_a_dropped_renderer_leaves_none() {
    let rig = Rig::new(Volume::cells([40, 20, 20], SEGMENTS, 1));
    // The allocator keeps an empty block for later.
    let usage = || Usage { reserved_bytes: 0, ..rig.device.usage() };
    let before = usage();
    let mut renderer = Renderer::new(&rig.device, &rig.graph).unwrap();
    let mut commands = Commands::new(&rig.device, "test").unwrap();
    let rounds = [(); 5].map(|()| {
        draw_a_round(&mut renderer, &rig.device, &mut commands, &rig.volume);
        rig.device.usage()
    });
    assert_eq!(rounds, [rounds[0]; 5]);
    assert!(rounds[0].allocations > before.allocations && rounds[0].objects > before.objects);
    drop((renderer, commands));
    assert_eq!(usage(), before);
}
