//! Files that the first release wrote. Every later release must open them whole, so they are never written again.

use std::f64::consts::PI;

use glam::{DMat3, DVec3, UVec3};
use mixgraph_graph::{Layout, MixtureGraph, normal_direction};
use mixgraph_volume::{SampleType, SegmentId, SegmentLabel};

use crate::{
    building::check,
    volumes::{Volume, all_slabs, positions},
};

pub fn path(name: &str) -> String {
    format!("{}/tests/frozen/v1-{name}.mxg", env!("CARGO_MANIFEST_DIR"))
}

/// Opens a file, and compares its description and every cell of every level with `volume`.
fn open(name: &str, volume: &Volume, layout: Layout, tolerance: f64) -> MixtureGraph {
    let graph = MixtureGraph::open(path(name)).unwrap();
    assert_eq!((graph.info(), graph.levels()[0].layout), (&volume.info, layout));
    assert_eq!(graph.normals().is_some(), name == "normals");
    let error = check(volume, &graph).into_iter().fold(0.0, f64::max);
    let statistics = graph.statistics().unwrap();
    assert!(error < tolerance && (statistics.max_error - error).abs() < 1e-7, "{error} and {statistics:?}");
    assert!(statistics.max_bin_rmse > 0.0 && statistics.max_bin_rmse < tolerance);
    let background = volume.mixture(graph.levels().len() - 1, [0; 3]).get(&0).copied();
    assert!((statistics.background - background.unwrap()).abs() < 1e-7);
    assert!(volume.info.fractional || all_slabs(graph.voxels()) == volume.slices().slabs);
    graph
}

#[test]
fn both_layouts_open() {
    let labels = Volume::labels([21, 18, 9], SampleType::I16, |[x, y, z]| {
        u64::from(((x + y / 3) / 8 * 30_000 + z * y / 50) as u16)
    });
    open("bricks", &labels, Layout::Bricks, 1e-4);
    open("flat", &labels, Layout::Flat, 1e-2);
}

#[test]
fn a_level_of_several_sections_opens() {
    let dash =
        |[x, y, _]: [u32; 3]| if x < 9 && (x + y) % 60 < 2 { u64::MAX - u64::from(y / 300) } else { 0 };
    open("sections", &Volume::labels([733, 722, 1], SampleType::U64, dash), Layout::Bricks, 1e-3);
}

#[test]
fn a_fractional_volume_opens() {
    let mut fractions = Volume::labels([6, 5, 3], SampleType::U32, |_| 0);
    fractions.info.fractional = true;
    fractions.voxels =
        positions([6, 5, 3]).map(|[x, y, z]| vec![(u64::from(z), 1 + x), (7, 9), (9, 1 + y % 2)]).collect();
    open("fractional", &fractions, Layout::Flat, 1e-4);
}

/// The axes of the codes from 1, as `docs/internals/graph.md` lists them.
fn documented_axes() -> Vec<DVec3> {
    let rings = (0..).zip([1, 6, 13, 19, 25, 31, 36, 40, 45, 48, 52, 54, 56, 57, 28]);
    let axes = rings.flat_map(|(ring, count)| {
        let (tilt, turn) = (f64::from(ring) * PI / 28.0, if ring == 14 { PI } else { 2.0 * PI });
        (0..count).map(move |step| {
            DMat3::from_rotation_z(turn * f64::from(step) / f64::from(count))
                * DMat3::from_rotation_y(tilt)
                * DVec3::Z
        })
    });
    axes.collect()
}

#[test]
fn a_placed_and_named_ball_opens_with_its_normals() {
    let (size, spacing, direction) = (
        [22, 19, 15],
        DVec3::new(0.5, 0.625, 0.75),
        DMat3::from_cols(DVec3::new(0.6, 0.8, 0.0), DVec3::Z, DVec3::new(0.8, -0.6, 0.0)),
    );
    let offset = |at: [u32; 3]| direction * (UVec3::from(at).as_dvec3() * spacing - 5.3);
    let inside = |at: [u32; 3]| offset(at).length() < 4.0;
    let mut ball =
        Volume::labels(size, SampleType::F32, |at| if inside(at) { (-3f32).to_bits().into() } else { 0 });
    let geometry = &mut ball.info.geometry;
    (geometry.spacing, geometry.origin, geometry.direction) =
        (spacing, DVec3::new(-1.0, 0.1, 1e9), direction);
    (geometry.unit, geometry.anatomical) = ("µm".into(), true);
    ball.info.labels = vec![
        SegmentLabel { id: SegmentId(-3), name: "noyau caudé".into(), color: Some([1, 2, 3]) },
        SegmentLabel { id: SegmentId(1000), name: "absent".into(), color: None },
    ];
    let graph = open("normals", &ball, Layout::Bricks, 1e-4);

    let (normals, axes) = (graph.normals().unwrap(), documented_axes());
    for (code, axis) in (1..).zip(&axes) {
        assert!(
            normal_direction(SegmentId(code)).unwrap().as_dvec3().abs_diff_eq(*axis, 1e-6),
            "code {code}"
        );
    }
    let at_surface = |at: [u32; 3]| {
        let mut steps = UVec3::AXES
            .into_iter()
            .flat_map(|step| [UVec3::from(at) + step, UVec3::from(at).saturating_sub(step)]);
        steps.any(|next| inside(next.into()) != inside(at))
    };
    let codes = Volume::labels(size, SampleType::U16, |at| {
        let code = normals.segments()[normals.levels()[0].node_at(at).0 as usize].0 as usize;
        assert_eq!(code != 0, at_surface(at), "{at:?}");
        assert!(code == 0 || axes[code - 1].dot(offset(at).normalize()).abs() > 0.94, "{at:?}");
        code as u64
    });
    // Coarser cells merge directions within 20°, which moves each by up to about 10°, or 0.17 in light.
    let light =
        |code: i128, from: DVec3| if code == 0 { -1.0 } else { axes[code as usize - 1].dot(from).abs() };
    for (index, level) in normals.levels().iter().enumerate() {
        for (cell, from) in positions(level.size).flat_map(|cell| DVec3::AXES.map(|from| (cell, from))) {
            let parts = normals.mixture(level.node_at(cell)).into_iter();
            let lit: f64 = parts
                .map(|(source, share)| share * light(normals.segments()[source.0 as usize].0, from))
                .sum();
            let expected: f64 =
                codes.mixture(index, cell).iter().map(|(&code, share)| share * light(code, from)).sum();
            assert!((lit - expected).abs() < 0.17, "level {index} at {cell:?}: {lit} against {expected}");
        }
    }
    // Those bounds leave room, so what the first release decoded is pinned as well.
    let cells =
        normals.levels().iter().flat_map(|level| positions(level.size).map(|cell| level.node_at(cell)));
    let words = cells
        .flat_map(|node| normals.mixture(node))
        .flat_map(|(source, share)| [normals.segments()[source.0 as usize].0 as u32, (share * 1e4) as u32]);
    assert_eq!(crc32fast::hash(&words.flat_map(u32::to_le_bytes).collect::<Vec<_>>()), 184_170_062);
}
