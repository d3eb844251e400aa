//! Paged graphs with tiny pages and budgets, against the whole graph and the reference ray caster.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use mixgraph_graph::{Graph, PagedGraph, PagedOptions};
use mixgraph_render::{Budgets, Picture, RenderError, Renderer, pick, pick_in};
use mixgraph_scene::{Axis, ClipPlane, Color, Filter, Lod, Shading, Slice, View};
use mixgraph_volume::{MemoryVolume, Progress, SampleType};

use crate::support::{Rig, Volume, assert_alike, by_default, colors};

const SEGMENTS: u32 = 60;
const SIZE: [u32; 2] = [72, 56];

/// No edge is whole pages.
fn volume() -> Volume {
    Volume::cells([100, 75, 52], SEGMENTS, 3)
}

pub fn file_of(volume: &Volume, page_edge: u32) -> Vec<u8> {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), PagedOptions::default());
    options.page_edge = page_edge;
    let mut source = MemoryVolume::new(volume.geometry.clone(), SampleType::U32, &volume.labels);
    PagedGraph::build(&mut source, folder.path().join("paged.mxg"), &options, &Progress::default()).unwrap();
    std::fs::read(folder.path().join("paged.mxg")).unwrap()
}

/// The same volume in pages, on the device of a rig.
struct Paged {
    graph: Arc<PagedGraph>,
    renderer: Renderer,
}

impl Paged {
    fn new(rig: &Rig, page_edge: u32, device_kibibytes: Option<u64>) -> Self {
        Self::of(rig, file_of(&rig.volume, page_edge), [device_kibibytes, None])
    }

    fn of(rig: &Rig, file: Vec<u8>, kibibytes: [Option<u64>; 2]) -> Self {
        let (graph, mut budgets) = (Arc::new(PagedGraph::from_bytes(file).unwrap()), Budgets::default());
        [budgets.device, budgets.host] = kibibytes.map(|size| size.map(|size| size << 10));
        Self { renderer: Renderer::paged(&rig.device, &graph, budgets).unwrap(), graph }
    }

    /// Draws in the rig's colours.
    fn draw(&mut self, rig: &Rig, view: &View, size: [u32; 2]) -> Result<Picture, RenderError> {
        self.renderer.set_colors(&rig.source_colors()).unwrap();
        self.renderer.render(view, size, &Progress::default())
    }

    /// Palettes round differently, which may tip a threshold in a few pixels.
    #[track_caller]
    fn check(&mut self, rig: &mut Rig, view: &View, size: [u32; 2]) -> Picture {
        let (expected, picture) = (rig.draw(view, size), self.draw(rig, view, size).unwrap());
        assert!(
            expected.rgba.chunks(4).any(|pixel| pixel[..3] != view.background.srgb),
            "the scene shows nothing"
        );
        assert_eq!(picture.stats.coarser_by, 0);
        assert_alike(&picture, &expected.rgba, 1, 4);
        picture
    }
}

fn inside(volume: &Volume) -> View {
    let mut view = by_default(&volume.seen_from([1.0, 0.4, 0.3]));
    view.camera.eye = volume.centre() + DVec3::new(31.0, 9.0, 5.0);
    view
}

#[test]
fn every_filter_and_light_looks_as_in_the_whole_graph() {
    let mut rig = Rig::new(volume());
    let mut paged = Paged::new(&rig, 16, None);
    let outside = by_default(&rig.volume.seen_from([1.0, 0.7, 0.5]));
    for (alphas, filter, shading) in [
        (&[1.0][..], Filter::Linear, Shading::Local),
        (&[1.0, 0.0, 0.0, 0.0], Filter::Linear, Shading::Full),
        (&[0.0, 0.0, 1.0, 0.3], Filter::Nearest, Shading::Local),
        (&[1.0, 0.003, 0.0, 0.01, 0.003], Filter::Linear, Shading::Local),
        (&[0.05, 0.0], Filter::Nearest, Shading::None),
    ] {
        rig.recolor(&colors(SEGMENTS, alphas));
        // A ray that walks cells moves to a coarser level at the end of a step, and steps follow the layout.
        [rig.renderer.tuning.coarsening, paged.renderer.tuning.coarsening] = [filter == Filter::Linear; 2];
        // The small pictures reach the levels of counts, and those above the root.
        for (mut view, size) in [
            (outside.clone(), SIZE),
            (inside(&rig.volume), SIZE),
            (outside.clone(), [15, 11]),
            (outside.clone(), [3, 3]),
        ] {
            (view.filter, view.shading) = (filter, shading);
            paged.check(&mut rig, &view, size);
        }
    }
}

#[test]
fn smooth_surfaces_borders_glass_and_traced_light_do_too() {
    let mut rig = Rig::new(volume());
    let mut paged = Paged::new(&rig, 16, None);
    // Segments of one colour are told apart across pages.
    let grey = Color::opaque([180; 3]);
    let looks = [grey, grey.with_alpha(0.0), grey, Color::glass([90, 160, 250]), grey.with_alpha(0.0)];
    rig.recolor(&looks.repeat(SEGMENTS as usize / looks.len()));
    let mut view = by_default(&rig.volume.seen_from([1.0, 0.7, 0.5]));
    (view.filter, view.borders, view.lod) = (Filter::Smooth, true, Lod::Fixed(0));
    for shading in [Shading::Full, Shading::Traced] {
        view.shading = shading;
        paged.check(&mut rig, &view, [160, 120]);
    }
    view.slice = Some(Slice { axis: Axis::X, index: 47 });
    paged.check(&mut rig, &view, [160, 120]);
}

#[test]
fn slices_cuts_and_fixed_levels_do_too_with_pages_of_every_size() {
    let mut rig = Rig::new(volume());
    rig.recolor(&colors(SEGMENTS, &[1.0, 0.0, 0.5]));
    for page_edge in [32, 64] {
        let mut paged = Paged::new(&rig, page_edge, None);
        let mut view = rig.volume.seen_from([0.3, -1.0, 0.8]);
        view.clip.planes.push(ClipPlane { point: rig.volume.centre(), normal: DVec3::new(0.1, -1.0, 0.2) });
        for level in [0, 1, 2, 3, 5, 7] {
            view.lod = Lod::Fixed(level);
            paged.check(&mut rig, &view, SIZE);
        }
        let mut slice = rig.volume.seen_from([0.0, 0.0, 1.0]);
        slice.slice = Some(Slice { axis: Axis::Z, index: 32 });
        paged.check(&mut rig, &slice, SIZE);
    }
}

#[test]
fn a_view_beyond_the_budgets_is_drawn_in_tiles_without_seams() {
    let mut rig = Rig::new(volume());
    rig.recolor(&colors(SEGMENTS, &[0.0, 1.0, 0.0, 0.0, 0.2]));
    let plain = rig.volume.seen_from([1.0, 0.7, 0.5]);
    for kibibytes in [[Some(300), None], [None, Some(64)]] {
        let mut paged = Paged::of(&rig, file_of(&rig.volume, 16), kibibytes);
        let picture = paged.draw(&rig, &plain, [160, 120]).unwrap();
        assert_alike(&picture, &rig.reference(&plain, [160, 120], 1), 2, 8);
        assert!(picture.stats.tiles > 1 && picture.stats.load_ms > 0.0, "{} tiles", picture.stats.tiles);
        assert!(paged.renderer.paging().unwrap().evictions > 0);
        assert!(paged.graph.cached_bytes() <= kibibytes[1].map_or(u64::MAX, |size| size << 10));
    }
    let (before, view) = (rig.device.allocated_bytes(), View::new(plain.camera));
    let mut paged = Paged::new(&rig, 16, Some(500));
    // Beside the budget there are the requests, twice, and small tables.
    assert!(rig.device.allocated_bytes() - before <= (500 + 1024 + 8) << 10);
    assert!(paged.check(&mut rig, &view, [160, 120]).stats.tiles > 1);
}

#[test]
fn what_cannot_fit_is_coarser_and_says_so_or_is_refused_at_a_fixed_level() {
    let mut rig = Rig::new(volume());
    rig.recolor(&colors(SEGMENTS, &[0.04]));
    let (mut paged, mut view) = (Paged::new(&rig, 16, Some(70)), rig.volume.seen_from([1.0, 0.7, 0.5]));
    assert!(paged.draw(&rig, &view, SIZE).unwrap_err().to_string().contains("at this fixed level"));
    view.lod = Lod::Auto { bias: -3.0 };
    let picture = paged.draw(&rig, &view, SIZE).unwrap();
    view.lod = Lod::Auto { bias: picture.stats.coarser_by as f32 - 3.0 };
    assert!(picture.stats.coarser_by > 0);
    assert_alike(&picture, &rig.draw(&view, SIZE).rgba, 1, 4);

    let mut budgets = Budgets::default();
    budgets.device = Some(1024);
    let refusal = Renderer::paged(&rig.device, &paged.graph, budgets).err().unwrap().to_string();
    let needed: u64 = refusal.strip_suffix('K').unwrap().rsplit(' ').next().unwrap().parse().unwrap();
    budgets.device = Some(needed << 10);
    assert!(Renderer::paged(&rig.device, &paged.graph, budgets).is_ok());
}

#[test]
fn pages_with_nothing_visible_are_never_read_and_a_damaged_one_is_named_when_shown() {
    // The first page of voxels lies within segment 0, and its block starts with that one id.
    let mut rig =
        Rig::new(Volume::new([96, 48, 48], |at| if at.x < 48 { 0 } else { 1 + (at.y + at.z) / 20 % 2 }));
    let mut file = file_of(&rig.volume, 16);
    let offset = u64::from_le_bytes(file[36 + 3 * 16..][..8].try_into().unwrap());
    file[offset as usize] ^= 1;
    let (mut paged, mut view) = (Paged::of(&rig, file, [None; 2]), rig.volume.seen_from([-1.0, -0.6, -0.5]));
    rig.recolor(&colors(3, &[0.0, 1.0, 1.0]));
    for skipping in [true, false] {
        paged.renderer.tuning.skipping = skipping;
        paged.check(&mut rig, &view, SIZE);
    }
    let graph = Graph::Paged(paged.graph.clone());
    for x in 0..SIZE[0] {
        pick_in(&graph, &rig.source_colors(), &view, SIZE, DVec2::new(x.into(), 28.0)).unwrap();
    }

    rig.recolor(&colors(3, &[1.0]));
    for _ in 0..2 {
        assert!(paged.draw(&rig, &view, SIZE).unwrap_err().to_string().contains("page 0,0,0 of level 0"));
    }
    view.lod = Lod::Fixed(3);
    paged.check(&mut rig, &view, SIZE);
}

#[test]
fn a_damaged_page_behind_a_thin_opaque_sheet_is_not_needed() {
    // Coarser levels show the sheet as translucent.
    let mut rig = Rig::new(Volume::new([16, 16, 64], |at| match at.z {
        2 => 1,
        36..44 => 2,
        _ => 0,
    }));
    let mut file = file_of(&rig.volume, 16);
    let offset = u64::from_le_bytes(file[36 + (3 + 2) * 16..][..8].try_into().unwrap());
    file[offset as usize] ^= 1;
    let (mut paged, mut view) = (Paged::of(&rig, file, [None; 2]), rig.volume.seen_from([0.0, 0.0, -1.0]));
    view.camera.projection = mixgraph_scene::Projection::Orthographic { height: 30.0 };
    rig.recolor(&colors(3, &[0.0, 1.0, 1.0]));
    paged.check(&mut rig, &view, SIZE);
    rig.recolor(&colors(3, &[0.0, 0.0, 1.0]));
    assert!(paged.draw(&rig, &view, SIZE).unwrap_err().to_string().contains("page 0,0,2 of level 0"));
}

#[test]
fn picking_finds_what_it_finds_in_the_whole_graph() {
    let mut rig = Rig::new(volume());
    let graph = Graph::from(PagedGraph::from_bytes(file_of(&rig.volume, 16)).unwrap());
    let mut hits = 0;
    for alphas in [&[0.0, 0.0, 0.0, 1.0][..], &[0.02, 0.0, 0.3]] {
        rig.recolor(&colors(SEGMENTS, alphas));
        let colors: Vec<Color> = rig.source_colors();
        for (view, index) in [rig.volume.seen_from([1.0, -0.7, 0.5]), inside(&rig.volume)]
            .iter()
            .flat_map(|view| (0..200).map(move |index| (view, index)))
        {
            let position = DVec2::new(f64::from(index % 20) * 3.6 + 0.3, f64::from(index / 20) * 5.6 + 0.3);
            let [ours, theirs] = [
                pick_in(&graph, &colors, view, SIZE, position),
                pick(&rig.graph, &colors, view, SIZE, position),
            ]
            .map(Result::unwrap);
            assert_eq!(ours.map(|hit| (hit.segment, hit.voxel)), theirs.map(|hit| (hit.segment, hit.voxel)));
            hits += usize::from(ours.is_some());
        }
    }
    assert!(hits > 300);
}

#[test]
fn a_volume_of_a_few_voxels_is_drawn_too() {
    for size in [[1, 1, 1], [3, 4, 2], [8, 5, 1], [9, 2, 2]] {
        let mut rig = Rig::new(Volume::cells(size, 3, 1));
        rig.recolor(&colors(3, &[1.0, 0.5]));
        let view = rig.volume.seen_from([1.0, 0.7, 0.5]);
        Paged::new(&rig, 64, None).check(&mut rig, &view, SIZE);
    }
}
