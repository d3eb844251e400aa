//! The image in slices and on cuts, against its formula; and groups, against a relabelled volume.

use std::sync::Arc;

use glam::{DVec2, DVec3, UVec3};
use mixgraph_graph::{BuildOptions, Graph, Groups, PagedGraph};
use mixgraph_image::{Image, ImageSource, LabelFile};
use mixgraph_render::{Budgets, Picture, Renderer, pick_group, pick_image};
use mixgraph_scene::{
    Axis, ClipPlane, Color, Filter, ImageLook, LabelStyle, Projection, Shading, Slice, Underlay, View,
};
use mixgraph_volume::{Merge, Progress, SegmentId};
use tempfile::TempDir;

use crate::{paging::file_of, support::*};

const RED: Color = Color::opaque([255, 0, 0]);

/// Two boxes that touch at x = 12, in hidden space.
fn rig() -> Rig {
    let label =
        |at: UVec3| if (4..20).contains(&at.x) && (8..24).contains(&at.y) { 1 + at.x / 12 } else { 0 };
    let mut rig = Rig::new(Volume::new([32, 32, 32], label));
    rig.recolor(&[HIDDEN, RED, RED.with_alpha(0.2)]);
    rig
}

/// It is linear, so interpolation is exact.
fn value(point: DVec3) -> f64 {
    point.dot(DVec3::new(3.0, 1.5, 2.0)) - 40.0
}

/// Floats on a grid half as fine as the labels', which ends at x = 28.
pub fn underlay(rig: &Rig, folder: &TempDir, labels: LabelStyle) -> Option<Underlay> {
    let header = "NRRD0004\ntype: float\ndimension: 3\nsizes: 14 16 16\nspace dimension: 3\n\
                  space directions: (2,0,0) (0,2,0) (0,0,2)\nspace origin: (0.5,0.5,0.5)\nendian: little\nencoding: raw\n\n";
    let centres =
        (0..14 * 16 * 16).map(|at| 2.0 * UVec3::new(at % 14, at / 14 % 16, at / 14 / 16).as_dvec3() + 1.0);
    let path = folder.path().join("image.nrrd");
    std::fs::write(
        &path,
        header.bytes().chain(centres.flat_map(|at| (value(at) as f32).to_le_bytes())).collect::<Vec<_>>(),
    )
    .unwrap();
    let mut look = ImageLook::default();
    (look.window, look.labels, look.opacity) =
        (Some([-40.0, 215.0]), labels, (labels == LabelStyle::Fill).then_some(0.5));
    Some(Underlay::new(
        Image::open(&ImageSource::new(path), &rig.volume.geometry, &LabelFile::default()).unwrap(),
        look,
    ))
}

/// From above, with 4 pixels for each voxel. Row `y` shows voxel `31 - y / 4`.
fn from_above(rig: &Rig) -> View {
    let centre = rig.volume.centre();
    plain(centre + 50.0 * DVec3::Z, centre, Projection::Orthographic { height: 32.0 })
}

#[track_caller]
fn assert_shows(picture: &Picture, place: [u32; 2], expected: [f64; 3]) {
    assert_near(picture, place, expected, 1.6);
}

#[track_caller]
fn assert_near(picture: &Picture, [x, y]: [u32; 2], expected: [f64; 3], tolerance: f64) {
    let own = pixel(picture, x, y);
    assert!(
        (0..3).all(|channel| (f64::from(own[channel]) - expected[channel]).abs() < tolerance),
        "{x}, {y}: {own:?}, not {expected:?}"
    );
}

fn tinted(grey: f64, is_labelled: bool) -> [f64; 3] {
    if is_labelled { [127.5 + grey / 2.0, grey / 2.0, grey / 2.0] } else { [grey; 3] }
}

#[test]
fn a_slice_shows_the_image_by_its_window_under_filled_labels() {
    let (mut rig, folder) = (rig(), tempfile::tempdir().unwrap());
    let mut view = from_above(&rig);
    (view.slice, view.image) =
        (Some(Slice { axis: Axis::Z, index: 9 }), underlay(&rig, &folder, LabelStyle::Fill));
    let picture = rig.draw(&view, [128; 2]);
    for [x, y] in (0..112 * 128).map(|at| [at % 112, at / 112]) {
        let voxel = UVec3::new(x / 4, 31 - y / 4, 9);
        let is_labelled = rig.volume.labels[(voxel.x + 32 * voxel.y) as usize] > 0;
        assert_shows(&picture, [x, y], tinted(value((voxel / 2 * 2).as_dvec3() + 1.0) + 40.0, is_labelled));
    }
    assert_eq!(pixel(&picture, 120, 60)[..3], view.background.srgb, "beyond the image");

    view.filter = Filter::Linear;
    let look = &mut view.image.as_mut().unwrap().look;
    (look.window, look.labels) = (Some([215.0, -40.0]), LabelStyle::Hidden);
    let picture = rig.draw(&view, [128; 2]);
    for x in 4..108 {
        assert_shows(
            &picture,
            [x, 60],
            [215.0 - value(DVec3::new((f64::from(x) + 0.5) / 4.0, 32.0 - 60.5 / 4.0, 9.5)); 3],
        );
    }
}

#[test]
fn outlines_follow_the_inside_of_each_segment_or_group() {
    let (mut rig, folder) = (rig(), tempfile::tempdir().unwrap());
    let mut view = from_above(&rig);
    (view.slice, view.image) =
        (Some(Slice { axis: Axis::Z, index: 9 }), underlay(&rig, &folder, LabelStyle::Outline));
    let lines = |rig: &mut Rig| {
        let picture = rig.draw(&view, [128; 2]);
        (0..128).filter(|&x| pixel(&picture, x, 60) == [255, 0, 0, 255]).collect::<Vec<_>>()
    };
    assert_eq!(lines(&mut rig), [16, 17, 46, 47, 48, 49, 78, 79]);
    let groups = Groups::new(rig.graph.segments(), &Merge::new(vec![(SegmentId(2), SegmentId(1))]), &[]);
    rig.renderer.set_groups(&groups).unwrap();
    assert_eq!(lines(&mut rig), [16, 17, 78, 79]);
}

#[test]
fn cuts_show_the_image_and_the_rest_is_drawn_as_without_it() {
    let (mut rig, folder) = (rig(), tempfile::tempdir().unwrap());
    let paged = Arc::new(PagedGraph::from_bytes(file_of(&rig.volume, 16)).unwrap());
    let mut pages = Renderer::paged(&rig.device, &paged, Budgets::default()).unwrap();
    pages.set_colors(&rig.source_colors()).unwrap();
    let size = [96; 2];

    let mut bare = by_default(&rig.volume.seen_from([0.5, -0.8, 1.0]));
    bare.clip.bounds = Some([DVec3::ZERO, DVec3::new(26.0, 32.0, 25.0)]);
    bare.clip.planes =
        vec![ClipPlane { point: DVec3::new(12.0, 12.0, 18.0), normal: DVec3::new(0.2, -1.0, 0.9) }];
    bare.clip.planes.push(ClipPlane { point: DVec3::splat(3.0), normal: DVec3::NEG_X });
    for samples in [1, 4] {
        bare.samples = samples;
        let mut view = bare.clone();
        view.image = underlay(&rig, &folder, LabelStyle::Fill);
        let (without, picture) = (rig.draw(&bare, size), rig.draw(&view, size));
        assert_alike(&pages.render(&view, size, &Progress::default()).unwrap(), &picture.rgba, 8, 40);

        let (mut seen, point) =
            ([0; 3], |at: DVec2| pick_image(&rig.volume.geometry, &view, size, at).unwrap());
        for [x, y] in (0..96 * 96).map(|at| [at % 96, at / 96]) {
            let centre = DVec2::new(x.into(), y.into()) + 0.5;
            let around = [DVec2::ONE, DVec2::NEG_ONE, DVec2::new(1.0, -1.0), DVec2::new(-1.0, 1.0)]
                .map(|step| centre + 1.5 * step);
            // How far outside the boxes a point is. The filter blends their edges.
            let outside =
                |point: DVec3| (point.truncate() - DVec2::new(12.0, 16.0)).abs().max_element() - 8.0;
            let is_within = |point: DVec3| {
                outside(point).abs() > 1.0
                    && point.cmpgt(DVec3::ONE).all()
                    && point.cmplt(DVec3::new(27.0, 31.0, 31.0)).all()
            };
            if around.iter().all(|&at| point(at).is_none()) {
                assert_shows(
                    &picture,
                    [x, y],
                    [0, 1, 2].map(|channel| pixel(&without, x, y)[channel].into()),
                );
                seen[2] += 1;
            } else if around.iter().all(|&at| point(at).is_some_and(is_within)) {
                let point = point(centre).unwrap();
                // Where the picture is smooth, the first of several samples stands for all, though it is off the centre.
                let (expected, tolerance) =
                    (tinted(value(point) + 40.0, outside(point) < 0.0), if samples == 1 { 1.6 } else { 3.0 });
                assert_near(&picture, [x, y], expected, tolerance);
                seen[usize::from(outside(point) < 0.0)] += 1;
            }
        }
        assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
    }
}

#[test]
fn groups_are_drawn_and_picked_as_the_relabelled_volume() {
    let (volume, size) = (Volume::cells([24, 24, 20], 12, 2), [140, 110]);
    let mut expected =
        Rig::new(Volume { labels: volume.labels.iter().map(|label| label / 3).collect(), ..volume.clone() });
    let colors = colors(4, &[1.0, 0.0, 1.0, 1.0]);
    expected.recolor(&colors);
    let mut view = by_default(&volume.seen_from([1.0, -0.7, 0.6]));
    (view.borders, view.shading) = (true, Shading::None);
    let picture = expected.draw(&view, size);

    let merge = Merge::new((0..12).map(|label| (SegmentId(label), SegmentId(label / 3))).collect());
    let paged = PagedGraph::from_bytes(file_of(&volume, 16)).unwrap();
    for graph in [Graph::from(volume.graph(&BuildOptions::default())), paged.into()] {
        let groups = Groups::new(graph.segments(), &merge, &[]);
        let mut renderer = Renderer::for_graph(&expected.device, &graph, Budgets::default()).unwrap();
        renderer.set_colors(&groups.spread(&colors)).unwrap();
        renderer.set_groups(&groups).unwrap();
        assert_alike(&renderer.render(&view, size, &Progress::default()).unwrap(), &picture.rgba, 2, 0);
        for position in (0..40).map(|at| DVec2::new(30.0 + 2.0 * f64::from(at), 55.0)) {
            let hit = mixgraph_render::pick(&expected.graph, &colors, &view, size, position).unwrap();
            assert_eq!(pick_group(&graph, &groups, &colors, &view, size, position).unwrap(), hit);
        }
    }
}
