//! Framing what is shown, and beside a legend.

use glam::{DVec2, DVec3, Vec2};
use mixgraph_graph::{PagedGraph, PagedOptions, Segmentation};
use mixgraph_scene::{Camera, Projection};
use mixgraph_volume::Progress;

use crate::{graph, load};

const SIZE: [u64; 3] = [200, 150, 130];

/// A small cube and a diagonal thread in a large segment.
fn id_at(voxel: [u64; 3]) -> u64 {
    match voxel {
        [125..131, 61..67, 97..103] => 2,
        [x @ 20..110, y, z] if x == y && x == z => 3,
        _ => 1,
    }
}

/// The rectangle around the corners of `voxels`, in a picture of 4 : 3 that spans -1 to 1.
fn covered(camera: &Camera, voxels: impl Iterator<Item = [u64; 3]>) -> [DVec2; 2] {
    let [right, up, forward] = camera.basis().unwrap();
    let corners = voxels.flat_map(|voxel| {
        (0..8).map(move |bits| {
            DVec3::from([0, 1, 2].map(|axis| (voxel[axis] + (bits >> axis & 1)) as f64 - 0.5))
        })
    });
    corners.fold([DVec2::MAX, DVec2::MIN], |[low, high], corner| {
        let offset = corner - camera.eye;
        let half = match camera.projection {
            Projection::Perspective { fov_degrees } => {
                offset.dot(forward) * (fov_degrees / 2.0).to_radians().tan()
            }
            Projection::Orthographic { height } => height / 2.0,
        };
        let place = DVec2::new(0.75 * offset.dot(right), offset.dot(up)) / half;
        [low.min(place), high.max(place)]
    })
}

#[test]
fn what_is_shown_fills_the_picture_in_either_form() {
    let folder = tempfile::tempdir().unwrap();
    let (whole, path) = (graph(SIZE, id_at), folder.path().join("paged.mxg"));
    let paged =
        PagedGraph::build(&mut whole.voxels(), path, &PagedOptions::default(), &Progress::default()).unwrap();
    let graphs: [&dyn Segmentation; 2] = [&whole, &paged];
    let cube: Vec<_> =
        (0..8).map(|bits| [[125, 130][bits & 1], [61, 66][bits >> 1 & 1], [97, 102][bits >> 2]]).collect();
    let thread = |end: u64| (20..end).map(|at| [at; 3]).collect::<Vec<_>>();
    let only = |id: u32, rest: &str| format!("[[rule]]\nids = {id}\ninvert = true\n{rest}\n");
    for (text, voxels) in [
        (only(2, "opacity = 0") + "[camera]\nframe = 'visible'", &cube),
        (only(2, "glass = true") + "[camera]\nframe = 'solid'\northo = 'auto'", &cube),
        (
            only(3, "opacity = 0")
                + "[camera]\nframe = 'visible'\neye = [900, 0, 0]\n[orientation]\nroll = 40",
            &thread(110),
        ),
        (
            only(3, "opacity = 0")
                + "[camera]\nframe = 'visible'\n[[clip.plane]]\npoint = [49.4, 0, 0]\nnormal = [1, 0, 0]",
            &thread(50),
        ),
    ] {
        for graph in graphs {
            let camera = load(&text, "").0.unwrap().view_for(graph).unwrap().camera;
            let [low, high] = covered(&camera, voxels.iter().copied());
            assert!(low.min_element() > -0.95 && high.max_element() < 0.95, "{text}: {low} {high}");
            assert!((high - low).max_element() > 1.8, "{text}: {low} {high}");
            // Parallel rays must start outside the glass.
            assert!(!text.contains("ortho") || camera.eye.distance(camera.target) > 280.0);
        }
    }
}

#[test]
fn the_volume_stays_clear_of_the_legend_even_on_a_turntable() {
    let (graph, table) =
        (graph([40, 40, 12], |_| 1), "id,name\n1,A name that is long enough to be in the way\n");
    for flip in ["[]", "'x'"] {
        let (scene, _folder) =
            load(&format!("legend = true\norientation.flip = {flip}\n[[table]]\nfile = 'table.csv'"), table);
        let (scene, corners) =
            (scene.unwrap(), || (0..8).map(|bits| [39 * (bits & 1), 39 * (bits >> 1 & 1), 11 * (bits >> 2)]));
        let prepared = scene.prepare(&graph).unwrap();
        let legend = &prepared.figure.lay_out(Vec2::new(1600.0, 1200.0), 33.0, &prepared.view.camera).0[0];
        let (edge, motion) = (f64::from(legend.corner.x) / 800.0 - 1.0, prepared.motion(&scene).unwrap());
        for camera in (0..16).map(|frame| motion.frame(frame, 16)).chain([prepared.view.camera]) {
            let [low, high] = covered(&camera, corners());
            let (left, right) = if flip == "[]" { (low.x, high.x) } else { (-high.x, -low.x) };
            assert!(
                left > -1.0 && right < edge && right - left > 0.6 * (1.0 + edge),
                "{left} {right} {edge}"
            );
        }
    }
}
