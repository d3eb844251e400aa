//! Queries against counting the voxels one by one.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};
use mixgraph_graph::{
    BuildOptions, Histogram, Layout, MixtureGraph, MixtureTable, NodeId, Region, RegionError, Sphere,
    VoxelBox,
};
use mixgraph_volume::{Geometry, SegmentId};

use crate::shapes::{Fractions, Labels, voxels};

/// Irregular cells of a few thousand voxels, a uniform corner, and a patch of noise.
fn tissue(geometry: Geometry) -> Labels {
    let mut random = fastrand::Rng::with_seed(7);
    let extent = geometry.extent();
    let seeds: Vec<_> =
        (0..150).map(|_| DVec3::new(random.f64(), random.f64(), random.f64()) * extent).collect();
    Labels::from_indices(geometry, |[x, y, z]| {
        let at = DVec3::new(x as f64, y as f64, z as f64);
        let nearest = (0..seeds.len()).min_by_key(|&seed| seeds[seed].distance_squared(at).to_bits());
        match (x, y, z) {
            (..34, ..34, ..34) => -5,
            (40..52, 9..22, _) => random.i32(0..90),
            _ => 1000 * nearest.unwrap() as i32,
        }
    })
}

fn options(layout: Layout, weight_bits: u32) -> BuildOptions {
    let mut options = BuildOptions::default();
    (options.layout, options.weight_bits) = (layout, weight_bits);
    options
}

fn random_box(random: &mut fastrand::Rng, size: [u64; 3]) -> VoxelBox {
    let start = size.map(|edge| random.i64(-3..edge as i64));
    let end = [0, 1, 2].map(|axis| random.i64(start[axis].max(0) + 1..size[axis] as i64 + 4));
    VoxelBox::new(start, end).unwrap()
}

fn holds(voxels: VoxelBox, index: [u64; 3]) -> bool {
    (0..3).all(|axis| (voxels.start()[axis]..voxels.end()[axis]).contains(&(index[axis] as i64)))
}

fn brute_force(labels: &Labels, inside: impl Fn([u64; 3]) -> bool) -> Vec<(SegmentId, f64)> {
    let mut counts = BTreeMap::new();
    for (_, &id) in voxels(labels.geometry.size).zip(&labels.ids).filter(|(index, _)| inside(*index)) {
        *counts.entry(SegmentId(id.into())).or_insert(0.0) += 1.0;
    }
    counts.into_iter().collect()
}

fn counts(histogram: &Histogram) -> Vec<(SegmentId, f64)> {
    histogram.counts.iter().map(|count| (count.id, count.voxels)).collect()
}

#[test]
fn boxes_are_exact_for_every_layout_precision_and_size() {
    let mut random = fastrand::Rng::with_seed(1);
    for size in [[97, 70, 67], [64, 64, 64], [130, 75, 1], [1, 1, 300], [3, 2, 5], [1, 1, 1]] {
        let labels = tissue(Geometry::new(size));
        let boxes: Vec<_> =
            (0..40).map(|_| random_box(&mut random, size)).chain([VoxelBox::whole(size)]).collect();
        let regions: Vec<Region> = boxes.iter().map(|&voxels| voxels.into()).collect();
        let expected: Vec<_> =
            boxes.iter().map(|&voxels| brute_force(&labels, |at| holds(voxels, at))).collect();
        for (layout, bits) in
            [(Layout::Bricks, 16), (Layout::Bricks, 1), (Layout::Flat, 16), (Layout::Flat, 9)]
        {
            let graph = labels.build_with(&options(layout, bits));
            for ((found, expected), voxels) in
                graph.query_many(&regions).into_iter().zip(&expected).zip(&boxes)
            {
                let found = found.unwrap();
                assert_eq!(counts(&found), *expected, "{voxels} of {size:?}, {layout:?}, {bits} bits");
                assert_eq!(found.voxels as f64, expected.iter().map(|(_, count)| count).sum::<f64>());
            }
        }
    }
}

#[test]
fn spheres_are_exact_in_stretched_and_turned_grids() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut geometry = Geometry::new([97, 70, 41]);
    (geometry.spacing, geometry.origin) = (DVec3::new(0.5, 0.7, 2.0), DVec3::new(-9.0, 4.0, 100.0));
    geometry.direction = DMat3::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 0.8);
    let labels = tissue(geometry.clone());
    let graph = labels.build();
    for _ in 0..30 {
        let inside = DVec3::new(random.f64(), random.f64(), random.f64()) * geometry.extent();
        let centre = geometry.world_from_voxel().transform_point3(inside);
        let sphere = Sphere::new(centre, 1.5 + 50.0 * random.f64()).unwrap();
        let expected = brute_force(&labels, |at| labels.centre(at).distance(centre) <= sphere.radius());
        let (exact, estimate) = (graph.query(sphere).unwrap(), graph.estimate(sphere).unwrap());
        assert_eq!(counts(&exact), expected, "{sphere}");
        assert_eq!((estimate.voxels, estimate.counts.len()), (exact.voxels, expected.len()));
        for (estimate, (id, count)) in estimate.counts.iter().zip(expected) {
            assert!(
                estimate.id == id && (estimate.voxels - count).abs() < 2.0,
                "{estimate:?} against {count}"
            );
        }
    }
}

/// There are 515 lattice points within 5 of the origin, 30 of them at exactly 5.
#[test]
fn a_sphere_holds_the_voxel_centres_on_its_surface() {
    let geometry = Geometry { spacing: DVec3::splat(0.1), ..Geometry::new([20; 3]) };
    let graph = Labels::from_indices(geometry, |_| 1).build();
    let histogram = graph.query("0.7, 0.9, 1.1, 0.5".parse::<Sphere>().unwrap()).unwrap();
    assert_eq!((histogram.voxels, histogram.clipped), (515, false));
    assert_eq!(histogram.bounds.to_string(), "2:13,4:15,6:17");
    assert_eq!(graph.query(Sphere::new(DVec3::ZERO, 1e300).unwrap()).unwrap().voxels, 8000);
}

#[test]
fn counts_come_with_shares_and_physical_volumes() {
    let geometry = Geometry { spacing: DVec3::new(2.0, 3.0, 0.5), ..Geometry::new([8, 4, 2]) };
    let graph = Labels::from_indices(geometry, |[x, _, _]| if x < 2 { 7 } else { -1 }).build();
    let histogram = graph.query(VoxelBox::whole([8, 4, 2])).unwrap();
    let rows: Vec<_> =
        histogram.counts.iter().map(|row| (row.id.0, row.source, row.share, row.volume)).collect();
    assert_eq!(rows, [(-1, NodeId(0), 0.75, 144.0), (7, NodeId(1), 0.25, 48.0)]);
    assert!(!histogram.clipped);
}

#[test]
fn regions_are_clipped_or_refused() {
    let graph = Labels::from_indices(Geometry::new([10; 3]), |_| 1).build();
    let query = |text: &str| graph.query(text.parse::<VoxelBox>().unwrap());
    let histogram = query("-4:2, 8:9223372036854775807, 0:10").unwrap();
    assert_eq!((histogram.voxels, histogram.clipped), (40, true));
    assert_eq!(histogram.bounds.to_string(), "0:2,8:10,0:10");
    assert_eq!(
        query("10:12,0:1,0:1").unwrap_err().to_string(),
        "the box 10:12,0:1,0:1 holds no voxel of the volume, whose box is 0:10,0:10,0:10"
    );
    for text in ["50,5,5,3", "0.5,0.5,0.5,0.6", "0.5,0.5,0.5,0.1", "-1e300,0,0,1"] {
        let sphere: Sphere = text.parse().unwrap();
        assert!(matches!(graph.query(sphere), Err(RegionError::Outside { .. })), "{text}");
        assert!(matches!(graph.estimate(sphere), Err(RegionError::Outside { .. })), "{text}");
    }
}

#[test]
fn bad_text_names_its_fault_and_the_right_form() {
    for (text, fault) in [
        ("", "not three ranges"),
        ("0:4,0:4", "not three ranges"),
        ("0:4,0:4,0:4,0:4", "not three ranges"),
        ("0:4,0-4,0:4", "\"0-4\" is not a range"),
        ("0:4,0:4,0:4.5", "\"4.5\" is not a voxel index"),
        ("0:4:2,0:4,0:4", "\"4:2\" is not a voxel index"),
        ("0:4,3:3,0:4", "the y range 3:3 is empty"),
        ("0:4,0:4,9:2", "the z range 9:2 is reversed"),
    ] {
        let message = text.parse::<VoxelBox>().unwrap_err().to_string();
        assert!(message.contains(fault) && message.contains("x0:x1,y0:y1,z0:z1"), "{message}");
    }
    for (text, fault) in [
        ("1,2,3", "four numbers"),
        ("1,2,x,4", "\"x\""),
        ("1,2,3,0", "radius 0"),
        ("nan,2,3,4", "not finite"),
    ] {
        let message = text.parse::<Sphere>().unwrap_err().to_string();
        assert!(message.contains(fault) && message.contains("x,y,z,radius"), "{message}");
    }
}

#[test]
fn estimates_fetch_the_footprint() {
    let graph = tissue(Geometry::new([64; 3])).build();
    let fetches = |text: &str| graph.estimate(text.parse::<VoxelBox>().unwrap()).unwrap().fetches;
    assert_eq!(fetches("0:64,0:64,0:64"), 1);
    assert_eq!(fetches("16:48,32:64,0:32"), 8);
    assert_eq!(fetches("7:16,8:16,8:16"), 64 + 1);
}

#[test]
fn sigma_covers_the_error_without_dwarfing_it() {
    let mut random = fastrand::Rng::with_seed(3);
    let labels = tissue(Geometry::new([97, 70, 67]));
    let graph = labels.build_with(&BuildOptions::paper());
    let (mut errors, mut sigmas, mut uncertain, mut covered) = (0.0, 0.0, 0, 0);
    for _ in 0..60 {
        let voxels = random_box(&mut random, labels.geometry.size);
        let (estimate, expected) =
            (graph.estimate(voxels).unwrap(), brute_force(&labels, |at| holds(voxels, at)));
        let total: f64 = estimate.counts.iter().map(|count| count.voxels).sum();
        assert!((total / expected.iter().map(|(_, count)| count).sum::<f64>() - 1.0).abs() < 1e-12);
        assert_eq!(estimate.counts.len(), expected.len());
        for (estimate, (_, count)) in estimate.counts.iter().zip(expected) {
            let error = (estimate.voxels - count).abs();
            (errors, sigmas) = (errors + error, sigmas + estimate.sigma);
            uncertain += usize::from(error > 0.0);
            covered += usize::from(error > 0.0 && error <= 3.0 * estimate.sigma);
        }
    }
    assert!(uncertain > 300 && covered * 100 >= uncertain * 95, "{covered} of {uncertain} within 3 sigma");
    assert!(sigmas <= 10.0 * errors, "sigmas sum to {sigmas}, errors to {errors}");
}

#[test]
fn the_mixture_table_holds_every_node_and_estimates_alike() {
    let mut random = fastrand::Rng::with_seed(4);
    let labels = tissue(Geometry::new([70, 50, 40]));
    let graph = labels.build_with(&BuildOptions::paper());
    let table = MixtureTable::new(&graph).unwrap();
    for node in 0..graph.node_count() {
        let total: f64 = table.mixture(NodeId(node)).iter().map(|part| part.share).sum();
        assert!((total - 1.0).abs() < 1e-12, "node {node} sums to {total}");
    }
    for _ in 0..20 {
        let voxels = random_box(&mut random, labels.geometry.size);
        let (looked_up, unmixed) = (table.estimate(voxels).unwrap(), graph.estimate(voxels).unwrap());
        assert_eq!((looked_up.fetches, looked_up.counts.len()), (unmixed.fetches, unmixed.counts.len()));
        for (a, b) in looked_up.counts.iter().zip(&unmixed.counts) {
            assert!(a.id == b.id && (a.voxels - b.voxels).abs() < 1e-6, "{a:?} against {b:?}");
            assert!((a.sigma - b.sigma).abs() <= 1e-4 * b.sigma, "{a:?} against {b:?}");
        }
    }
}

#[test]
fn fractional_volumes_give_fractional_counts() {
    let mut random = fastrand::Rng::with_seed(5);
    let size = [50, 40, 37];
    let amounts = |[x, y, z]: [u64; 3]| [x as u32 % 9, (y / 3) as u32, 1 + (z * z % 5) as u32];
    let graph: MixtureGraph = Fractions::build(Geometry::new(size), amounts);
    for voxels in (0..20).map(|_| random_box(&mut random, size)).chain([VoxelBox::whole(size)]) {
        let mut expected = [0.0; 3];
        for amounts in self::voxels(size).filter(|&at| holds(voxels, at)).map(amounts) {
            let total = f64::from(amounts.iter().sum::<u32>());
            (0..3).for_each(|id| expected[id] += f64::from(amounts[id]) / total);
        }
        let histogram = graph.query(voxels).unwrap();
        assert_eq!(histogram.counts.len(), expected.iter().filter(|&&count| count > 0.0).count());
        for count in &histogram.counts {
            let error = (count.voxels - expected[count.id.0 as usize]).abs();
            assert!(error <= 2e-5 * histogram.voxels as f64, "{count:?} against {expected:?}");
        }
    }
}
