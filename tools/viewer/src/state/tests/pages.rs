//! A paged volume in the viewer's state and painter.

use std::time::{Duration, Instant};

use mixgraph_graph::{Graph, PagedGraph, PagedOptions};
use mixgraph_render::{
    Budgets, Device, DeviceOptions,
    interactive::{Order, Pane},
};
use mixgraph_scene::Filter;

use super::*;
use crate::{
    paint::SharedPainter,
    state::{recent::Recent, session::Session},
};

fn file() -> Vec<u8> {
    let whole = graph_of(Geometry::new([96, 80, 64]), |[x, y, z]| {
        (1 + (x + y / 2) / 13 + (y + z / 3) / 11 * 12 + z / 17 * 150) as u32
    });
    let (folder, mut options) = (tempfile::tempdir().unwrap(), PagedOptions::default());
    options.page_edge = 16;
    PagedGraph::build(&mut whole.voxels(), folder.path().join("paged.mxg"), &options, &Progress::default())
        .unwrap();
    std::fs::read(folder.path().join("paged.mxg")).unwrap()
}

fn document(file: Vec<u8>) -> Document {
    let graph = Graph::from(PagedGraph::from_bytes(file).unwrap());
    let mut scene = Scene::default();
    (scene.samples, scene.filter) = (1, Filter::Nearest);
    let mut document =
        Document::new(Volume::new(Source::default(), crate::Opened::new(graph)), scene, None).unwrap();
    document.set_view_size(VIEW.as_uvec2().into());
    document
}

/// Paints as the window does, which waits for nothing, until the picture is final.
fn painted(document: &Document, device_bytes: Option<u64>) -> SharedPainter {
    let (mut options, mut budgets) = (DeviceOptions::default(), Budgets::default());
    (options.validation, budgets.device) = (true, device_bytes);
    let device = Device::new(&options).unwrap();
    let mut painter = SharedPainter::new(&device, &document.volume.graph, budgets).unwrap();
    let mut order = Order::new(&device);
    (order.colors, order.panes) =
        (document.colors().clone(), vec![Some(Pane::new(document.view(), [200, 150]))]);
    let (start, mut loads_at_first) = (Instant::now(), None);
    while loads_at_first.is_none() || !painter.status().is_complete {
        assert!(
            start.elapsed() < Duration::from_secs(300),
            "the picture never became final: {:?}",
            painter.status().paging
        );
        painter.update(&order, Instant::now()).unwrap();
        loads_at_first =
            loads_at_first.or(painter.picture(0).and(painter.status().paging).map(|paging| paging.loads));
        painter.refine(Instant::now()).unwrap();
        std::thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(loads_at_first, Some(1), "the first picture has the root alone");
    assert!(device.validation_log().messages().is_empty());
    painter
}

#[test]
fn the_picture_starts_coarse_and_ends_with_all_its_pages_or_as_fine_as_fits() {
    let document = document(file());
    let painter = painted(&document, None);
    let loads = painter.status().paging.unwrap().loads;
    assert!(loads > 50 && painter.status().coarser_by == 0);
    let renderer = painter.lend();
    renderer.lock().unwrap().render(&document.view(), [200, 150], &Progress::default()).unwrap();
    assert_eq!(renderer.lock().unwrap().paging().unwrap().loads, loads, "the final picture lacked no page");

    assert!(painted(&document, Some(120 << 10)).status().coarser_by > 0);
}

#[test]
fn the_picture_stays_when_another_painter_takes_over() {
    let document = document(file());
    let mut painter = painted(&document, None);
    let device = Device::new(&DeviceOptions::default()).unwrap();
    SharedPainter::new(&device, &document.volume.graph, Budgets::default()).unwrap().succeed(&mut painter);
    assert!(painter.status().steps == 0 && painter.picture(0).is_some() && painter.picture(1).is_none());
}

#[test]
fn a_damaged_page_is_reported_once_and_the_rest_is_drawn() {
    let mut file = file();
    // The last page of voxels, at the corner that faces up.
    let offset = u64::from_le_bytes(file[36 + 16 * (3 + 6 * 5 * 4 - 1)..][..8].try_into().unwrap());
    file[offset as usize] ^= 1;
    let mut document = document(file);
    document.edit("level", |scene| scene.lod = mixgraph_scene::Lod::Fixed(0));
    let painter = painted(&document, None);
    let problems = &painter.problems;
    assert!(problems.len() == 1 && problems[0].contains("page 5,4,3 of level 0"), "{problems:?}");
    assert!(painter.status().paging.unwrap().loads > 50);
}

#[test]
fn a_pick_is_answered_by_another_thread() {
    let mut document = document(file());
    let view = document.slice_view(2, VIEW.x / VIEW.y);
    let pick = std::iter::repeat_with(|| document.pick(view.clone(), VIEW, VIEW / 2.0 + 0.1))
        .find(|pick| !pick.is_pending);
    let hit = pick.unwrap().hit.unwrap();
    let [x, y, z] = hit.voxel;
    assert_eq!(
        (z, hit.segment.0),
        (32, (1 + (x + y / 2) / 13 + (y + z / 3) / 11 * 12 + z / 17 * 150).into())
    );
}

#[test]
fn a_volume_that_fits_ends_up_whole_and_one_that_does_not_stays_paged() {
    for (host_bytes, is_paged) in [(None, false), (Some(100 << 10), true)] {
        let opener = |_: &Source, _, _: &Progress| Ok(crate::Opened::new(PagedGraph::from_bytes(file())?));
        let mut session =
            Session::new(Device::new(&DeviceOptions::default()).unwrap(), opener, Recent::load(None));
        // While it opens, it is too large to be made whole at once.
        session.budgets.host = Some(100 << 10);
        session.open(Source::default(), Scene::default(), None);
        session.budgets.host = host_bytes;
        session.finish_jobs(Instant::now());
        let mut painter = session.painter.take().unwrap();
        painter.wait().unwrap();
        assert_eq!(painter.status().paging.is_some(), is_paged);
    }
}
