//! The painter, driven as another program would drive it, against [`Renderer::render`].

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use glam::DVec3;
use mixgraph_graph::{Groups, PagedGraph};
use mixgraph_render::{
    Budgets, Device, Renderer,
    interactive::{Order, Painter, Pane},
};
use mixgraph_scene::{Axis, Color, Filter, LabelStyle, Projection, Shading, Slice, View};
use mixgraph_volume::{Merge, Progress, SegmentId};

use crate::{image::underlay, paging::file_of, support::*};

const SEGMENTS: u32 = 12;
/// No device meets this frame time, so a picture takes the most steps.
const TOO_SHORT_MS: f64 = 1e-9;

/// With solid, faint and hidden segments.
fn rig() -> Rig {
    let mut rig = Rig::new(Volume::cells([50, 40, 30], SEGMENTS, 1));
    rig.recolor(&colors(SEGMENTS, &[1.0, 0.003, 0.0, 0.2, 0.003]));
    rig
}

/// The look that users get.
fn default_view(rig: &Rig) -> View {
    View::new(rig.volume.seen_from([1.0, 0.6, 0.5]).camera)
}

fn order_of(rig: &Rig, views: &[&View], size: [u32; 2]) -> Order {
    let mut order = Order::new(&rig.device);
    order.colors = Arc::new(rig.source_colors());
    order.panes = views.iter().map(|&view| Some(Pane::new(view.clone(), size))).collect();
    order
}

fn pixels(painter: &Painter, pane: usize) -> Vec<u8> {
    painter.picture(pane).unwrap().read().unwrap().rgba
}

/// Paints until `is_reached`, with a clock by which the panes are always at rest.
fn paint_until(painter: &mut Painter, rig: &mut Rig, order: &Order, is_reached: impl Fn(&Painter) -> bool) {
    let start = Instant::now();
    assert!((1..1000).map(|seconds| start + Duration::from_secs(seconds)).any(|now| {
        painter.update(&mut rig.renderer, order, now).unwrap();
        painter.refine(&mut rig.renderer, now).unwrap();
        painter.wait(&mut rig.renderer).unwrap();
        is_reached(painter)
    }));
}

#[test]
fn a_loop_that_never_waits_gets_a_small_draft_and_then_the_renderers_own_picture() {
    let (mut rig, size) = (rig(), [160, 120]);
    let view = default_view(&rig);
    let (expected, order) = (rig.draw(&view, size), order_of(&rig, &[&view], size));
    let mut renderer = Renderer::new(&rig.device, &rig.graph).unwrap();
    let mut painter = Painter::new(&renderer).unwrap();
    let (start, mut first_size) = (Instant::now(), None);
    while first_size.is_none() || !painter.status().is_complete {
        assert!(start.elapsed() < Duration::from_secs(600), "the picture never became final");
        painter.update(&mut renderer, &order, Instant::now()).unwrap();
        first_size = first_size.or(painter.picture(0).map(|picture| picture.size()));
        painter.refine(&mut renderer, Instant::now()).unwrap();
        std::thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(first_size, Some([40, 30]));
    assert_alike(&painter.picture(0).unwrap().read().unwrap(), &expected.rgba, 0, 0);
    assert_eq!(painter.pane_status(0).unwrap().progress, 1.0);

    let before = painter.status();
    finish(&mut painter, &mut renderer, &order);
    assert_eq!((painter.status(), before.recolors), (before, 1), "the same order costs nothing");
    assert!(painter.take_problems().is_empty() && painter.picture(1).is_none());
    painter.close(Instant::now());
}

#[test]
fn short_steps_draw_the_same_picture_as_long_ones() {
    let mut rig = rig();
    let mut order = order_of(&rig, &[&default_view(&rig)], [400, 300]);
    order.outlined = Arc::new(vec![0]);
    let [short, long] = [TOO_SHORT_MS, 1e9].map(|target_ms| {
        let mut painter = Painter::new(&rig.renderer).unwrap();
        order.target_ms = target_ms;
        finish(&mut painter, &mut rig.renderer, &order);
        (pixels(&painter, 0), painter.status().steps)
    });
    assert!(short.0 == long.0 && short.1 > long.1, "{} and {} steps", short.1, long.1);
}

#[test]
fn other_work_of_the_renderer_leaves_no_trace_in_a_picture_under_way() {
    let (mut rig, size) = (rig(), [160, 120]);
    // Haze is drawn apart with the first view and not with the second, so they fill the same palette differently.
    let (hazy, plain) = (default_view(&rig), rig.volume.seen_from([1.0, 0.6, 0.5]));
    let (expected, mut order) = (rig.draw(&hazy, size), order_of(&rig, &[&hazy], size));
    order.target_ms = TOO_SHORT_MS;
    for recolors in [false, true] {
        let mut painter = Painter::new(&rig.renderer).unwrap();
        paint_until(&mut painter, &mut rig, &order, |painter| painter.status().steps >= 2);
        assert!(painter.pane_status(0).unwrap().progress < 0.25);
        if recolors {
            rig.renderer.set_colors(&colors(SEGMENTS, &[0.0])).unwrap();
        } else {
            rig.draw(&plain, [8, 8]);
        }
        finish(&mut painter, &mut rig.renderer, &order);
        assert_alike(&painter.picture(0).unwrap().read().unwrap(), &expected.rgba, 0, 0);
    }
}

#[test]
fn panes_of_a_paged_graph_end_with_its_groups_its_pages_and_the_image() {
    let (rig, folder, size) = (rig(), tempfile::tempdir().unwrap(), [72, 56]);
    let graph = Arc::new(PagedGraph::from_bytes(file_of(&rig.volume, 16)).unwrap());
    let merge = Merge::new((0..12).map(|label| (SegmentId(label), SegmentId(label / 3))).collect());
    let whole = rig.volume.seen_from([1.0, 0.6, 0.5]);
    let centre = rig.volume.centre();
    let mut slice = plain(centre + 50.0 * DVec3::Z, centre, Projection::Orthographic { height: 40.0 });
    (slice.slice, slice.image) =
        (Some(Slice { axis: Axis::Z, index: 9 }), underlay(&rig, &folder, LabelStyle::Outline));
    let mut order = order_of(&rig, &[&whole, &slice], size);
    order.groups = Arc::new(Groups::new(graph.segments(), &merge, &[]));
    order.colors = Arc::new(colors(4, &[1.0, 0.0, 1.0]));

    let [mut own, mut other] =
        [(); 2].map(|()| Renderer::paged(&rig.device, &graph, Budgets::default()).unwrap());
    let mut painter = Painter::new(&own).unwrap();
    finish(&mut painter, &mut own, &order);
    other.set_groups(&order.groups).unwrap();
    other.set_colors(&order.groups.spread(&order.colors)).unwrap();
    for (pane, view) in [whole, slice].iter().enumerate() {
        let expected = other.render(view, size, &Progress::default()).unwrap();
        assert_alike(&expected, &pixels(&painter, pane), 0, 0);
    }
}

#[test]
fn the_outline_is_that_of_the_last_order_with_frames_in_flight() {
    let mut rig = Rig::new(Volume::new([16, 16, 2], |place| u32::from((6..10).contains(&place.x))));
    rig.recolor(&[Color::opaque([200, 0, 0]), Color::opaque([0, 0, 200])]);
    let centre = rig.volume.centre();
    let mut view = plain(centre + DVec3::Z * 9.0, centre, Projection::Orthographic { height: 16.0 });
    view.samples = 2;
    let (mut painter, mut order) = (Painter::new(&rig.renderer).unwrap(), order_of(&rig, &[&view], [16, 16]));
    paint_until(&mut painter, &mut rig, &order, |painter| painter.status().steps == 1);
    for source in [0, 1] {
        order.outlined = Arc::new(vec![source]);
        painter.update(&mut rig.renderer, &order, Instant::now()).unwrap();
    }
    finish(&mut painter, &mut rig.renderer, &order);
    let reds: Vec<u8> = pixels(&painter, 0).into_iter().step_by(4).take(16).collect();
    let is_lined = reds[..4] == [200; 4] && reds[4] < 30 && reds[5] > 245 && reds[6] < 10 && reds[7] == 0;
    assert!(is_lined && reds.iter().eq(reds.iter().rev()), "{reds:?}");
}

#[test]
fn a_bad_order_is_refused_with_its_cause_and_the_next_is_drawn() {
    type Fault = (fn(&mut Order), &'static str);
    let mut rig = rig();
    let mut view = default_view(&rig);
    (view.shading, view.filter, view.samples) = (Shading::None, Filter::Nearest, 1);
    let (expected, good) = (rig.draw(&view, [24, 16]), order_of(&rig, &[&view], [24, 16]));
    let faults: [Fault; 6] = [
        (|order| order.colors = Arc::new(vec![WHITE]), "1 colours were given for 12 groups"),
        (|order| order.outlined = Arc::new(vec![12]), "ascending indices below 12"),
        (|order| order.outlined = Arc::new(vec![2, 1]), "ascending indices below 12"),
        (|order| order.target_ms = f64::NAN, "cannot take NaN ms"),
        (|order| order.panes[0].as_mut().unwrap().size = [0, 5], "0x5 pixels"),
        (|order| order.panes[0].as_mut().unwrap().size = [u32::MAX, 5], "4294967295x5 pixels"),
    ];
    let mut painter = Painter::new(&rig.renderer).unwrap();
    for (spoil, cause) in faults {
        let mut order = good.clone();
        spoil(&mut order);
        let message = painter.update(&mut rig.renderer, &order, Instant::now()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let mut stranger = Renderer::new(&Device::new(&Default::default()).unwrap(), &rig.graph).unwrap();
    let message = painter.update(&mut stranger, &good, Instant::now()).unwrap_err().to_string();
    assert!(message.contains("different devices"), "{message}");

    finish(&mut painter, &mut rig.renderer, &good);
    assert_eq!(pixels(&painter, 0), expected.rgba);
}
