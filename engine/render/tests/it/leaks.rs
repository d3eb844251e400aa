//! Nothing piles up on the device. `mixgraph-bench leaks` runs longer, and watches the host too.

use std::sync::Arc;

use mixgraph_render::{
    Renderer,
    interactive::{Order, Painter, Pane},
};
use mixgraph_scene::{Axis, Slice};
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Device, Usage};

use crate::support::*;

const SEGMENTS: u32 = 9;

/// Recolours and draws at three sizes, as a whole and step by step, with all that is allocated on demand.
fn draw_a_round(renderer: &mut Renderer, device: &Device, volume: &Volume) {
    let mut view = volume.seen_from([1.0, 0.6, 0.5]);
    view.samples = 2;
    let mut slice = view.clone();
    slice.slice = Some(Slice { axis: Axis::Z, index: 3 });
    let (mut painter, mut order) = (Painter::new(renderer).unwrap(), Order::new(device));
    for (size, alphas) in [([24, 16], [1.0, 0.0]), ([9, 31], [0.01, 0.3]), ([40, 8], [0.5, 0.0])] {
        (order.colors, order.outlined) = (Arc::new(colors(SEGMENTS, &alphas)), Arc::new(vec![0]));
        order.panes = vec![Some(Pane::new(view.clone(), size))];
        finish(&mut painter, renderer, &order);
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
    let rounds = [(); 5].map(|()| {
        draw_a_round(&mut renderer, &rig.device, &rig.volume);
        rig.device.usage()
    });
    assert_eq!(rounds, [rounds[0]; 5]);
    assert!(rounds[0].allocations > before.allocations && rounds[0].objects > before.objects);
    drop(renderer);
    assert_eq!(usage(), before);
}
