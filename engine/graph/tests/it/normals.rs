//! Estimated normals against those of the shapes that were sampled.

use glam::{DMat3, DVec3, U64Vec3};
use mixgraph_graph::{GraphError, MixtureGraph, NodeId, NormalOptions, normal_direction};
use mixgraph_volume::{Geometry, Progress};

use crate::shapes::{Fractions, Labels, centred, voxels};

fn options(change: impl FnOnce(&mut NormalOptions)) -> NormalOptions {
    let mut options = NormalOptions::default();
    change(&mut options);
    options
}

fn normals_of(mut graph: MixtureGraph, options: &NormalOptions) -> MixtureGraph {
    graph.build_normals(options, &Progress::default()).unwrap();
    graph.normals().unwrap().clone()
}

fn direction(normals: &MixtureGraph, source: NodeId) -> Option<DVec3> {
    normal_direction(normals.segments()[source.0 as usize]).map(|normal| normal.as_dvec3())
}

fn normal_at(normals: &MixtureGraph, index: [u64; 3]) -> Option<DVec3> {
    direction(normals, normals.levels()[0].node_at(index.map(|at| at as u32)))
}

fn degrees_between(a: DVec3, b: DVec3) -> f64 {
    a.normalize().dot(b.normalize()).abs().min(1.0).acos().to_degrees()
}

/// The mean and the greatest error in degrees, over the voxels that have a normal.
fn errors(labels: &Labels, options: &NormalOptions, expected: impl Fn(DVec3) -> DVec3) -> (f64, f64) {
    let normals = normals_of(labels.build(), options);
    let error = |index| Some(degrees_between(normal_at(&normals, index)?, expected(labels.centre(index))));
    let errors: Vec<_> = voxels(labels.geometry.size).filter_map(error).collect();
    assert!(errors.len() > 50);
    (errors.iter().sum::<f64>() / errors.len() as f64, errors.into_iter().fold(0.0, f64::max))
}

fn ball(geometry: Geometry, radius: f64) -> Labels {
    Labels::from_world(geometry, |at| (at.length() < radius).into())
}

#[test]
fn a_sphere_of_radius_32_is_right_to_a_few_degrees() {
    let sphere = ball(centred([90.0; 3], [1.0; 3]), 32.0);
    for options in [options(|_| ()), options(|it| it.dither = true), options(|it| it.band = 6)] {
        let (mean, most) = errors(&sphere, &options, |at| at);
        assert!(mean < 4.0 && most < 15.0, "{options:?}: mean {mean}°, at most {most}°");
    }
}

#[test]
fn thick_slices_show_no_terraces() {
    for spacing in [[1.0, 1.0, 7.0], [7.0, 1.0, 1.0]] {
        let (mean, most) = errors(&ball(centred([100.0; 3], spacing), 32.0), &options(|_| ()), |at| at);
        assert!(mean < 8.0 && most < 25.0, "{spacing:?}: mean {mean}°, at most {most}°");
    }
    let slope = DVec3::new(0.5, 0.3, 1.0);
    let ramp = Labels::from_world(centred([150.0; 3], [1.0, 1.0, 7.0]), |at| (at.dot(slope) < 0.0).into());
    let (mean, _) = errors(&ramp, &options(|_| ()), |_| slope);
    assert!(mean < 5.0, "mean {mean}°");
}

#[test]
fn normals_are_in_world_space() {
    let direction = DMat3::from_cols(DVec3::new(0.6, 0.8, 0.0), DVec3::Z, DVec3::new(-0.96, 0.28, 0.0));
    let upright = centred([70.0; 3], [0.8, 1.0, 1.5]);
    let sphere = ball(Geometry { direction, origin: direction * upright.origin, ..upright }, 24.0);
    let (mean, _) = errors(&sphere, &options(|_| ()), |at| at);
    assert!(mean < 4.0, "mean {mean}°");
}

#[test]
fn a_tube_that_leaves_the_volume_has_no_caps() {
    let axis = DVec3::new(0.4, 0.2, 1.0);
    let tube = Labels::from_world(centred([70.0, 60.0, 40.0], [1.0; 3]), |at| {
        (at.reject_from(axis).length() < 12.0).into()
    });
    let (mean, most) = errors(&tube, &options(|_| ()), |at| at.reject_from(axis));
    assert!(mean < 4.0 && most < 20.0, "mean {mean}°, at most {most}°");
}

#[test]
fn thin_parts_and_single_slices_get_normals() {
    let sheet = Labels::from_indices(Geometry::new([20; 3]), |[_, y, _]| (y == 9).into());
    assert!(errors(&sheet, &options(|_| ()), |_| DVec3::Y).1 < 0.1);
    let slope = DVec3::new(0.3, 0.2, 1.0);
    for (thickness, limit) in [(1.0, 4.0), (2.0, 6.0)] {
        let oblique = Labels::from_world(centred([40.0; 3], [1.0; 3]), |at| {
            (0.0..thickness).contains(&at.dot(slope)).into()
        });
        assert!(errors(&oblique, &options(|_| ()), |_| slope).0 < limit);
    }
    let disc = ball(Geometry { origin: DVec3::new(-40.3, -40.1, 0.0), ..Geometry::new([80, 80, 1]) }, 30.0);
    assert!(errors(&disc, &options(|_| ()), |at| at).0 < 4.0);
}

#[test]
fn a_segment_is_shaded_alike_wherever_it_lies_and_whatever_surrounds_it() {
    let inside =
        |at: [u64; 3], centre: f64| U64Vec3::from(at).as_dvec3().distance(DVec3::splat(centre)) < 17.3;
    let alone = Labels::from_indices(Geometry::new([60; 3]), |at| inside(at, 30.0).into());
    // This one straddles eight blocks.
    let crowded = Labels::from_indices(Geometry::new([100; 3]), |at| match inside(at, 65.0) {
        true => -1,
        false => (at[0] / 5 + at[1] / 7 + at[2] / 3) as i32,
    });
    let [alone, crowded] = [alone, crowded].map(|labels| normals_of(labels.build(), &options(|_| ())));
    for at in voxels([60; 3]).filter(|&at| inside(at, 30.0)) {
        assert_eq!(normal_at(&alone, at), normal_at(&crowded, at.map(|index| index + 35)), "{at:?}");
    }
}

#[test]
fn only_the_band_has_normals() {
    let halves = Labels::from_indices(Geometry::new([600, 9, 70]), |[x, _, _]| (x < 512).into());
    for band in [1, 3, 8] {
        let normals = normals_of(halves.build(), &options(|it| it.band = band));
        for at in voxels(halves.geometry.size) {
            let in_band = (512 - band..512 + band).contains(&(at[0] as u32));
            let along_x = normal_at(&normals, at).map(|normal| degrees_between(normal, DVec3::X) < 0.1);
            assert_eq!(along_x, in_band.then_some(true), "{at:?}");
        }
    }
}

#[test]
fn error_diffusion_brings_the_mean_closer() {
    let slope = DVec3::new(0.04, 0.02, 1.0) + DVec3::new(1.0, 0.5, 0.0);
    let ramp = Labels::from_world(centred([60.0; 3], [1.0; 3]), |at| (at.dot(slope) < 0.0).into());
    let [plain, dithered] = [false, true].map(|dither| {
        let normals = normals_of(ramp.build(), &options(|it| it.dither = dither));
        let middle = voxels([40; 3]).filter_map(|at| normal_at(&normals, at.map(|index| index + 10)));
        degrees_between(middle.sum(), slope)
    });
    assert!(dithered < 0.5 * plain, "{dithered}° with dithering, {plain}° without");
}

#[test]
fn coarse_cells_average_light_rather_than_normals() {
    let sphere = ball(centred([64.0; 3], [1.0; 3]), 25.0);
    for (merge_degrees, tolerance) in [(0.0, 0.003), (NormalOptions::default().merge_degrees, 0.02)] {
        let normals = normals_of(sphere.build(), &options(|it| it.merge_degrees = merge_degrees));
        let top = normals.mixture(normals.levels()[6].node_at([0; 3]));
        let lit: Vec<_> =
            top.iter().filter_map(|&(source, share)| Some((direction(&normals, source)?, share))).collect();
        let weight: f64 = lit.iter().map(|(_, share)| share).sum();
        let finest: Vec<_> = voxels([64; 3]).filter_map(|at| normal_at(&normals, at)).collect();
        assert!((weight - finest.len() as f64 / 64f64.powi(3)).abs() < 0.002);
        // Over a sphere, |n·l| averages about a half for every light. One averaged normal would give 0 to 1.
        for light in [DVec3::X, DVec3::Z, DVec3::ONE.normalize()] {
            let diffuse =
                lit.iter().map(|(normal, share)| normal.dot(light).abs() * share).sum::<f64>() / weight;
            let expected =
                finest.iter().map(|normal| normal.dot(light).abs()).sum::<f64>() / finest.len() as f64;
            assert!((expected - 0.5).abs() < 0.03);
            assert!(
                (diffuse - expected).abs() < tolerance,
                "{diffuse} towards {light}, merging {merge_degrees}°"
            );
        }
    }
}

#[test]
fn fractional_volumes_get_the_normals_of_their_greatest_parts() {
    let offset = |at: [u64; 3]| U64Vec3::from(at).as_dvec3() - 20.3;
    let amount = |at| (50.5 + 10.0 * (12.0 - offset(at).length())).clamp(0.0, 101.0) as u32;
    let soft = Fractions::build(Geometry::new([41; 3]), |at| [101 - amount(at), amount(at)]);
    let hard = Labels::from_indices(Geometry::new([41; 3]), |at| (amount(at) > 50).into()).build();
    assert!(normals_of(soft, &options(|_| ())) == normals_of(hard, &options(|_| ())));
}

#[test]
fn bad_options_and_cancelling_leave_the_graph_as_it_was() {
    let mut graph = Labels::from_indices(Geometry::new([1; 3]), |_| 1).build();
    for options in
        [options(|it| it.band = 0), options(|it| it.band = 9), options(|it| it.merge_degrees = f32::NAN)]
    {
        assert!(matches!(graph.build_normals(&options, &Progress::default()), Err(GraphError::Invalid(_))));
    }
    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(graph.build_normals(&options(|_| ()), &progress), Err(GraphError::Cancelled(_))));
    assert!(graph.normals().is_none());
    assert_eq!(normal_at(&normals_of(graph, &options(|_| ())), [0; 3]), None);
}

#[test]
fn normals_survive_a_file() {
    let mut graph = ball(centred([40.0; 3], [1.0; 3]), 15.0).build();
    graph.build_normals(&NormalOptions::default(), &Progress::default()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sphere.mxg");
    graph.save(&path).unwrap();
    let opened = MixtureGraph::open(&path).unwrap();
    assert!(opened.normals().is_some() && opened == graph);
}
