//! The device's palette against the mean colours of the voxels.

use glam::{UVec3, Vec4};
use mixgraph_graph::BuildOptions;
use mixgraph_render::Reach;
use mixgraph_scene::{Color, Projection};

use crate::support::*;

#[test]
fn each_cell_has_the_mean_colour_of_its_voxels() {
    let size = UVec3::new(37, 29, 23);
    let volume = Volume::cells(size.into(), 200, 1);
    let colors = colors(200, &[1.0, 0.0, 0.3, 0.002]);
    for (options, reach, tolerance) in [
        (BuildOptions::default(), Reach::Bindings, 0.002),
        (BuildOptions::default(), Reach::Addresses, 0.002),
        (BuildOptions::paper(), Reach::Bindings, 0.006),
    ] {
        let mut rig = Rig::with(volume.clone(), volume.graph(&options), reach);
        rig.recolor(&colors);
        let palette = rig.renderer.read_palette().unwrap();
        let sources: Vec<Vec4> =
            rig.source_colors().iter().map(|color| color.premultiplied().into()).collect();
        let on_host = rig.graph.palette(&sources, |a, b, weight| a.lerp(b, weight));
        assert!(on_host.iter().zip(&palette).all(|(host, &device)| host.abs_diff_eq(device.into(), 0.002)));
        for (index, level) in rig.graph.levels().iter().enumerate() {
            let mut sums = std::collections::HashMap::<UVec3, (Vec4, f32)>::new();
            for (place, &label) in (0..).zip(&volume.labels) {
                let voxel = UVec3::new(place % size.x, place / size.x % size.y, place / size.x / size.y);
                let sum = sums.entry(voxel >> index as u32).or_default();
                *sum = (sum.0 + Vec4::from(colors[label as usize].premultiplied()), sum.1 + 1.0);
            }
            for (cell, (sum, count)) in sums {
                let found = Vec4::from(palette[level.node_at(cell.into()).0 as usize]);
                assert!(
                    found.abs_diff_eq(sum / count, tolerance),
                    "level {index}, cell {cell}: {found} for {}",
                    sum / count
                );
            }
        }
    }
}

#[test]
fn a_recolour_is_one_timed_pass_per_stage() {
    let mut rig = Rig::new(Volume::cells([37, 29, 23], 50, 2));
    let times = rig.renderer.set_colors(&colors(rig.graph.segments().len() as u32, &[1.0])).unwrap();
    let levels = (1..=rig.graph.nodes().stages.len()).map(|level| format!("palette level {level}"));
    let expected: Vec<_> = ["palette upload".to_owned()].into_iter().chain(levels).collect();
    assert_eq!(times.into_iter().map(|pass| pass.name).collect::<Vec<_>>(), expected);
}

#[test]
fn a_slanted_outline_has_shades_between_its_light_and_its_dark() {
    let mut rig = Rig::new(Volume::new([64, 64, 2], |place| u32::from(5 * place.x > 128 + place.y)));
    let (centre, colors) = (rig.volume.centre(), [Color::opaque([0; 3]); 2]);
    let view = plain(centre + glam::DVec3::Z * 9.0, centre, Projection::Orthographic { height: 64.0 });
    rig.outline(&colors, 1);
    let picture = rig.draw(&view, [64, 64]);
    // Down a column, the line comes and goes over several pixels where a jagged one would jump by 242.
    let column: Vec<u8> = (0..64).map(|y| pixel(&picture, 30, y)[0]).collect();
    assert!(column.iter().any(|&red| red > 240), "{column:?}");
    assert!(column.windows(2).all(|pair| pair[0].abs_diff(pair[1]) < 150), "{column:?}");
}
