//! Segment measures on shapes whose answers are known.

use std::f64::consts::PI;

use glam::{DMat3, DVec3, U64Vec3};
use mixgraph_graph::{BuildOptions, Layout, Measure, SegmentMeasures};
use mixgraph_volume::Geometry;

use crate::shapes::{Fractions, Labels, centred, voxels};

const SPACINGS: [[f64; 3]; 4] = [[1.0; 3], [0.8, 0.8, 1.0], [0.5, 1.5, 0.5], [0.25, 0.25, 1.75]];

/// The measures of the voxels whose centres are `inside`.
fn measure(geometry: Geometry, inside: impl Fn(DVec3) -> bool) -> SegmentMeasures {
    Labels::from_world(geometry, |at| inside(at).into()).build().measures()[1].clone()
}

#[track_caller]
fn assert_near(measures: &SegmentMeasures, measure: Measure, expected: f64, tolerance: f64) {
    let found = measures.get(measure);
    assert!(
        (found / expected - 1.0).abs() <= tolerance,
        "{measure} is {found}, not {expected}: {measures:?}"
    );
}

#[test]
fn a_sphere_has_its_closed_forms() {
    let (centre, radius) = (DVec3::new(1.0, -2.0, 0.5), 20.0);
    for spacing in SPACINGS {
        let sphere = measure(centred([48.0; 3], spacing), |at| at.distance(centre) < radius);
        assert!(sphere.centroid.distance(centre) < 0.05);
        assert_near(&sphere, Measure::Volume, 4.0 / 3.0 * PI * radius.powi(3), 0.005);
        assert_near(&sphere, Measure::SurfaceArea, 4.0 * PI * radius * radius, 0.01);
        assert_near(&sphere, Measure::EquivalentDiameter, 2.0 * radius, 0.002);
        assert_near(&sphere, Measure::Length, 2.0 * radius, 0.04);
        for ratio in [Measure::Sphericity, Measure::Elongation, Measure::Flatness] {
            assert_near(&sphere, ratio, 1.0, 0.01);
        }
    }
}

#[test]
fn oblique_cylinders_have_their_closed_forms() {
    let (length, radius) = (56.0, 7.0);
    for (spacing, area_tolerance) in SPACINGS.into_iter().zip([0.03, 0.03, 0.04, 0.06]) {
        for (azimuth, inclination) in [(30.0f64, 60.0f64), (-135.0, 54.7), (100.0, 15.0), (170.0, 85.0)] {
            let (sin, cos) = inclination.to_radians().sin_cos();
            let axis = DVec3::new(sin * azimuth.to_radians().cos(), sin * azimuth.to_radians().sin(), cos);
            let cylinder = measure(centred([64.0; 3], spacing), |at| {
                at.dot(axis).abs() < length / 2.0 && at.reject_from(axis).length() < radius
            });
            assert_near(
                &cylinder,
                Measure::SurfaceArea,
                2.0 * PI * radius * (length + radius),
                area_tolerance,
            );
            assert_near(&cylinder, Measure::Length, length, 0.035);
            assert_near(&cylinder, Measure::Diameter, 2.0 * radius, 0.025);
            assert_near(&cylinder, Measure::Elongation, length / 12f64.sqrt() / (radius / 2.0), 0.02);
            assert!((cylinder.get(Measure::Azimuth) - azimuth).abs() < 0.5, "{cylinder:?}");
            assert!((cylinder.get(Measure::Inclination) - inclination).abs() < 0.5, "{cylinder:?}");
        }
    }
}

#[test]
fn a_box_in_a_mirrored_grid_is_measured_in_world_space() {
    let geometry = Geometry {
        spacing: DVec3::new(2.0, 1.0, 3.0),
        origin: DVec3::new(100.0, 200.0, 300.0),
        direction: DMat3::from_cols(DVec3::Y, DVec3::X, DVec3::Z),
        ..Geometry::new([70, 50, 20])
    };
    let inside = |[x, y, z]: [u64; 3]| (5..65).contains(&x) && (3..43).contains(&y) && (7..17).contains(&z);
    let graph = Labels::from_indices(geometry, |index| inside(index).into()).build();
    let block = &graph.measures()[1];
    assert_eq!((block.voxels, block.volume, block.length), (24_000.0, 144_000.0, 120.0));
    assert_eq!(block.bounds.to_string(), "5:65,3:43,7:17");
    assert_eq!((block.min, block.max), (DVec3::new(102.5, 209.0, 319.5), DVec3::new(142.5, 329.0, 349.5)));
    assert_eq!(block.centroid, DVec3::new(122.5, 269.0, 334.5));
    assert_eq!(block.axes, [DVec3::Y, DVec3::X, DVec3::NEG_Z]);
    assert_near(block, Measure::Elongation, 3.0, 1e-12);
    assert_near(block, Measure::Flatness, 4.0 / 3.0, 1e-12);
    assert_near(block, Measure::SurfaceArea, 2.0 * (120.0 * 40.0 + 120.0 * 30.0 + 40.0 * 30.0), 0.12);
}

#[test]
fn the_border_closes_a_segment_as_a_neighbour_would() {
    let alone = Labels::from_indices(Geometry::new([100, 70, 67]), |_| 1).build();
    let inside = |[x, y, z]: [u64; 3]| (1..101).contains(&x) && (2..72).contains(&y) && (3..70).contains(&z);
    let wrapped = Labels::from_indices(Geometry::new([103, 75, 72]), |index| inside(index).into()).build();
    let (alone, wrapped) = (&alone.measures()[0], &wrapped.measures()[1]);
    assert_eq!(
        (alone.surface_area, alone.spread, alone.length),
        (wrapped.surface_area, wrapped.spread, 100.0)
    );
}

#[test]
fn scattered_segments_match_sums_over_their_voxels() {
    let mut random = fastrand::Rng::with_seed(1);
    let geometry = Geometry { spacing: DVec3::new(1.0, 2.0, 5.0), ..Geometry::new([75, 45, 38]) };
    let labels = Labels::from_indices(geometry, |[x, y, z]| match x {
        50.. => random.i32(0..40),
        _ => ((x + 2 * y + 3 * z) / 23) as i32,
    });
    let mut flat = BuildOptions::default();
    flat.layout = Layout::Flat;
    let graph = labels.build();
    assert_eq!(graph.measures(), labels.build_with(&flat).measures());
    assert_eq!(graph.measures().len(), 40);
    for found in graph.measures() {
        let own =
            voxels(labels.geometry.size).zip(&labels.ids).filter(|&(_, &id)| i128::from(id) == found.id.0);
        let centres: Vec<_> = own.map(|(index, _)| labels.centre(index)).collect();
        let (count, spacing) = (centres.len() as f64, labels.geometry.spacing);
        let centroid = centres.iter().sum::<DVec3>() / count;
        assert_eq!(found.voxels, count);
        assert!(found.centroid.distance(centroid) < 1e-9);
        assert_eq!(found.min, centres.iter().fold(DVec3::MAX, |min, &at| min.min(at)) - spacing / 2.0);
        assert_eq!(found.max, centres.iter().fold(DVec3::MIN, |max, &at| max.max(at)) + spacing / 2.0);
        let covariance = |a: DVec3, b: DVec3| {
            let between = centres.iter().map(|&at| (at - centroid).dot(a) * (at - centroid).dot(b));
            between.sum::<f64>() / count + (a * spacing).dot(b * spacing) / 12.0
        };
        for (rank, axis) in found.axes.into_iter().enumerate() {
            assert!((covariance(axis, axis).sqrt() - found.spread[rank]).abs() < 1e-8);
            assert!(covariance(axis, found.axes[(rank + 1) % 3]).abs() < 1e-7);
        }
        assert!(found.spread.is_sorted_by(|a, b| a >= b));
        let along = centres.iter().map(|at| at.dot(found.axes[0]));
        let reach = along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min);
        assert!((found.length - reach - (found.axes[0] * spacing).length()).abs() < 1e-9);
    }
}

#[test]
fn a_soft_sphere_is_measured_by_its_shares() {
    let (centre, radius) = (DVec3::new(24.2, 23.9, 24.4), 16.0);
    let graph = Fractions::build(Geometry::new([50; 3]), |index| {
        let depth = radius - U64Vec3::from(index).as_dvec3().distance(centre);
        let amount = (50.0 + 30.0 * depth).round().clamp(0.0, 100.0) as u32;
        [100 - amount, amount]
    });
    let [rest, sphere] = graph.measures() else { panic!("two segments") };
    assert!((rest.voxels + sphere.voxels - 125_000.0).abs() < 0.01);
    assert!(sphere.centroid.distance(centre) < 0.01);
    assert_near(sphere, Measure::Volume, 4.0 / 3.0 * PI * radius.powi(3), 0.015);
    assert_near(sphere, Measure::SurfaceArea, 4.0 * PI * radius * radius, 0.01);
    assert_near(sphere, Measure::Length, 2.0 * radius, 0.035);
}

#[test]
fn a_lone_voxel_has_finite_measures_under_stable_names() {
    let graph = Labels::from_indices(Geometry::new([1; 3]), |_| 3).build();
    for &measure in Measure::ALL {
        assert!(graph.measures()[0].get(measure).is_finite(), "{measure}");
        assert_eq!(measure.name().parse(), Ok(measure));
    }
    assert_eq!(graph.measures()[0].length, 1.0);
    let names: Vec<_> = Measure::ALL.iter().map(|measure| measure.name()).collect();
    assert!(names.join(",").starts_with(
        "voxels,volume,centroid_x,centroid_y,centroid_z,surface_area,length,diameter,equivalent_diameter,\
         elongation,flatness,sphericity,azimuth,inclination,axis_x,axis_y,axis_z,min_x,min_y,min_z,max_x,max_y,max_z"
    ));
    assert!("size".parse::<Measure>().unwrap_err().to_string().contains("surface_area"));
}
