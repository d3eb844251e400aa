//! Groups and nested unions, against the graphs of volumes whose voxels were relabelled.

use std::collections::BTreeSet;

use glam::DVec3;
use mixgraph_graph::{
    BuildOptions, Graph, Groups, Measure, Merged, MixtureGraph, PagedGraph, Regrouping, SegmentMeasures,
    Segmentation, Unions, VoxelBox,
};
use mixgraph_volume::{Merge, MergedVolume, Progress, SampleType, SegmentId};

use crate::{
    paged::{file_of, tiny},
    volumes::{Volume, all_slabs},
};

/// Slanted blocks of every size, with some tiles that one id fills, and a few that the volume cuts.
fn id_at([x, y, z]: [u32; 3]) -> u64 {
    if x >= 36 {
        u64::from(40 + y / 70)
    } else {
        u64::from((x + z / 3) / 7 + 8 * ((y + x / 5) / 13 % 3) + z / 60)
    }
}

fn volume(group: impl Fn(u64) -> u64) -> Volume {
    let mut volume = Volume::labels([130, 101, 99], SampleType::U64, |voxel| group(id_at(voxel)));
    volume.info.geometry.spacing = DVec3::new(1.0, 1.0, 3.0);
    volume
}

fn both_forms(volume: &Volume) -> [Graph; 2] {
    [
        volume.build(&BuildOptions::default()).into(),
        PagedGraph::from_bytes(file_of(volume, &tiny(32))).unwrap().into(),
    ]
}

fn ids<const COUNT: usize>(ids: [i128; COUNT]) -> Vec<SegmentId> {
    ids.map(SegmentId).into()
}

#[test]
fn groups_are_counted_measured_and_exported_as_the_relabelled_volume() {
    let group = |id: u64| match id {
        3 | 12 => id,
        40 | 41 | 5 => 41,
        _ if id % 4 < 2 => (1 << 60) + id / 8,
        _ => id + 100,
    };
    let merge = Merge::new(
        (0..50).filter(|&id| id != 3).map(|id| (SegmentId(id.into()), SegmentId(group(id).into()))).collect(),
    );
    let (expected, progress) = (volume(group).build(&BuildOptions::default()), Progress::default());
    for graph in both_forms(&volume(|id| id)) {
        let merged = Merged::shared(&graph, Groups::new(graph.segments(), &merge, &[]));
        assert_eq!(merged.segments(), expected.segments());
        let region: VoxelBox = "3:77,10:101,5:64".parse().unwrap();
        assert_eq!(merged.query(region.into(), &progress).unwrap(), expected.query(region).unwrap());
        let centroids = merged.measure(Measure::CentroidY, &progress).unwrap();
        assert_eq!(centroids, Segmentation::measure(&expected, Measure::CentroidY, &progress).unwrap());
        assert_eq!(merged.measures(&progress).unwrap(), expected.measures());
        let exported =
            MixtureGraph::build(&mut *merged.voxels(), &BuildOptions::default(), &progress).unwrap();
        assert!(all_slabs(exported.voxels()) == all_slabs(expected.voxels()));
    }
}

#[test]
fn each_of_nested_unions_has_the_measures_of_its_own_shape() {
    // Set 0 holds all but some ids, 1 and 3 lie in it, 2 lies in 1, and 4 is empty.
    let parents = vec![Unions::NONE, 0, 1, 0, 0];
    let smallest = |id: u64| match id {
        2 | 41 => Unions::NONE,
        0..8 => 2,
        8..14 | 40 => 1,
        17 => 3,
        _ => 0,
    };
    let holds = |set: u32, id| {
        std::iter::successors(Some(smallest(id)), |&own| parents.get(own as usize).copied())
            .any(|own| own == set)
    };
    let shape =
        |set| volume(|id| holds(set, id).into()).build(&BuildOptions::default()).measures().get(1).cloned();
    let expected: Vec<Option<SegmentMeasures>> = (0..5).map(shape).collect();
    assert!(expected[3].is_some() && expected[4].is_none());
    for graph in both_forms(&volume(|id| id)) {
        let unions =
            Unions::new(graph.segments().iter().map(|id| smallest(id.0 as u64)).collect(), parents.clone());
        let mut found = unions.measure(&*graph, &ids([1; 5]), &Progress::default()).unwrap();
        // Two voxels may lie equally far along the axis, but for rounding.
        for (found, expected) in found.iter_mut().flatten().zip(expected.iter().flatten()) {
            assert!((found.length - expected.length).abs() < 1e-9, "{found:?}, {expected:?}");
            found.length = expected.length;
        }
        assert_eq!(found, expected);
    }
}

#[test]
fn the_shares_of_a_fractional_volume_add_up_in_a_group() {
    let (volume, progress) = (Volume::fractional([37, 20, 21], 4), Progress::default());
    let graph = volume.build(&BuildOptions::default());
    let merge = Merge::new(graph.segments().iter().map(|&id| (id, SegmentId(id.0 / 7))).collect());
    let summed = MixtureGraph::build(
        &mut MergedVolume::new(&merge, &mut volume.slices()),
        &BuildOptions::default(),
        &progress,
    )
    .unwrap();
    let merged = Merged::new(&graph, Groups::new(graph.segments(), &merge, &[]));
    assert!(summed.segments().len() < graph.segments().len());
    for (own, expected) in merged.measures(&progress).unwrap().iter().zip(summed.measures()) {
        for measure in [Measure::Voxels, Measure::SurfaceArea, Measure::Length] {
            assert!(
                (own.get(measure) / expected.get(measure) - 1.0).abs() < 2e-3,
                "{measure}: {own:?}, {expected:?}"
            );
        }
    }
}

#[test]
fn only_the_pages_around_changed_groups_are_read_again() {
    let [_, Graph::Paged(paged)] = both_forms(&volume(|id| id)) else { unreachable!() };
    let (progress, none) = (Progress::default(), Merge::default());
    let mut changes = vec![Regrouping::Join(ids([40, 41, 5]))];
    let merged = |changes: &[Regrouping]| Merged::new(&*paged, Groups::new(paged.segments(), &none, changes));
    let bytes_for = |merged: &Merged, measure| {
        let before = paged.bytes_read();
        merged.measure(measure, &progress).unwrap();
        paged.bytes_read() - before
    };
    let first = merged(&changes);
    let stored = bytes_for(&first, Measure::Elongation);
    assert_eq!(paged.cached_bytes(), 0);
    let all = bytes_for(&first, Measure::SurfaceArea) - stored;
    changes.push(Regrouping::Join(ids([1, 0])));
    let second = merged(&changes).learning_from(&first);
    assert!((1..all).contains(&(bytes_for(&second, Measure::Length) - stored)));
    assert_eq!(second.measures(&progress).unwrap(), merged(&changes).measures(&progress).unwrap());
    // Going back measures nothing.
    assert_eq!(bytes_for(&merged(&changes[..1]).learning_from(&second), Measure::Length), stored);
}

#[test]
fn changes_apply_in_order_and_a_split_never_joins_another_group() {
    let segments = ids([1, 2, 3, 4, 9]);
    let merge = Merge::new(
        [(1, 2), (2, 1), (3, 1), (4, 2)].map(|(id, group)| (SegmentId(id), SegmentId(group))).into(),
    );
    let after = |changes: &[Regrouping]| {
        let groups = Groups::new(&segments, &merge, changes);
        let again = Groups::new(&segments, &groups.to_merge(&segments), &[]);
        assert_eq!(again, groups, "its table gives the same groups");
        groups.spread(groups.ids(&segments)).iter().map(|id| id.0).collect::<Vec<_>>()
    };
    assert_eq!(after(&[Regrouping::Join(ids([9, 1, 77]))]), [2, 9, 9, 2, 9]);
    // Segment 2 cannot have its own id, which the other group has.
    assert_eq!(after(&[Regrouping::Split(ids([1]))]), [2, 5, 3, 2, 9]);
    assert_eq!(after(&[Regrouping::Join(ids([1, 2])), Regrouping::Split(ids([1]))]), [1, 2, 3, 4, 9]);
    let apart = after(&[Regrouping::Split(ids([1])), Regrouping::Split(ids([2]))]);
    assert_eq!(BTreeSet::from_iter(apart).len(), segments.len());
}
