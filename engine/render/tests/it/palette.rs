//! The device's palette against the mean colours of the voxels.

use glam::{UVec3, Vec4};
use mixgraph_graph::{BuildOptions, NodeId};
use mixgraph_render::{Part, Reach, Target};
use mixgraph_scene::{Color, Projection};
use mixgraph_vulkan::{Buffer, Commands, Location};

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
fn a_highlight_outlines_its_segment_with_frames_in_flight() {
    let mut rig = Rig::new(Volume::new([16, 16, 2], |place| u32::from((6..10).contains(&place.x))));
    let colors = [Color::opaque([200, 0, 0]), Color::opaque([0, 0, 200])];
    let centre = rig.volume.centre();
    let mut view = plain(centre + glam::DVec3::Z * 9.0, centre, Projection::Orthographic { height: 16.0 });
    view.samples = 2;
    let mut target = Target::new(&rig.device, [20, 20]).unwrap();
    let mut frames = [(); 2].map(|()| Commands::new(&rig.device, "frame").unwrap());
    for (commands, source) in frames.iter_mut().zip([0, 1]) {
        rig.renderer.record_colors(commands, &colors, &[NodeId(source)]).unwrap();
        rig.renderer.begin(commands, &mut target, &view, Part::whole([16, 16])).unwrap();
        assert!(rig.renderer.refine(commands, &mut target, 50.0).unwrap());
        commands.submit().unwrap();
    }
    let [first, second] = &mut frames;
    assert!(!rig.renderer.refine(first, &mut target, 50.0).unwrap() && !target.is_complete());
    second.wait().unwrap();
    while rig.renderer.refine(first, &mut target, 50.0).unwrap() {
        first.finish().unwrap();
    }
    assert!(target.is_complete());

    let host = Buffer::new(&rig.device, "row", 64, Location::Download).unwrap();
    first.pass("read").unwrap().read_pixels(target.image(), [16, 1], &host);
    first.finish().unwrap();
    let reds: Vec<u8> = host.mapped(|bytes| bytes.iter().step_by(4).copied().collect());
    let is_lined = reds[..4] == [200; 4] && reds[4] < 30 && reds[5] > 245 && reds[6] < 10 && reds[7] == 0;
    assert!(is_lined && reds.iter().eq(reds.iter().rev()), "{reds:?}");
}

#[test]
fn a_slanted_outline_has_shades_between_its_light_and_its_dark() {
    let mut rig = Rig::new(Volume::new([64, 64, 2], |place| u32::from(5 * place.x > 128 + place.y)));
    let (centre, colors) = (rig.volume.centre(), [Color::opaque([0; 3]); 2]);
    let view = plain(centre + glam::DVec3::Z * 9.0, centre, Projection::Orthographic { height: 64.0 });
    let mut commands = Commands::new(&rig.device, "recolour").unwrap();
    rig.renderer.record_colors(&mut commands, &colors, &[NodeId(1)]).unwrap();
    commands.finish().unwrap();
    let picture = rig.draw(&view, [64, 64]);
    // Down a column, the line comes and goes over several pixels where a jagged one would jump by 242.
    let column: Vec<u8> = (0..64).map(|y| pixel(&picture, 30, y)[0]).collect();
    assert!(column.iter().any(|&red| red > 240), "{column:?}");
    assert!(column.windows(2).all(|pair| pair[0].abs_diff(pair[1]) < 150), "{column:?}");
}
