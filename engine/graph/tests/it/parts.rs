//! Building a paged file in parts.

use std::fs;

use mixgraph_graph::{BuildPlan, GraphError, MixtureGraph, PagedGraph};
use mixgraph_volume::{
    BlockOrder, Geometry, Progress, ReadError, SampleType, Slab, SliceCursor, VolumeInfo, VolumeSource,
};

use crate::{
    paged::{file_of, tiny},
    volumes::{Slabs, Volume},
};

/// Six parts of pages of 16 voxels.
fn volume() -> Volume {
    Volume::labels([260, 130, 20], SampleType::U16, |[x, y, z]| {
        u64::from((x + z) / 23 + (y + x / 4) / 17 * 20)
    })
}

/// Fails after some slabs, and leaves out those that are not wanted.
struct Flaky {
    slabs: Slabs,
    left: usize,
}

impl VolumeSource for Flaky {
    fn info(&self) -> &VolumeInfo {
        &self.slabs.info
    }

    fn prefer_order(&mut self, order: BlockOrder) {
        self.slabs.slabs.retain(|slab| order.wants(slab.start, slab.size.map(|edge| edge as u64)));
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        self.left = self.left.checked_sub(1).ok_or(ReadError::Invalid("the disk is gone".into()))?;
        self.slabs.read_slab(slab)
    }
}

#[test]
fn the_bytes_depend_on_neither_slabs_nor_threads_nor_the_order_of_parts() {
    let (volume, folder, progress) = (volume(), tempfile::tempdir().unwrap(), Progress::default());
    let (expected, path) = (file_of(&volume, &tiny(16)), folder.path().join("out.mxg"));
    for (threads, shape) in [(1, [16; 3]), (5, [48, 80, 16]), (3, [1 << 20; 3])] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| PagedGraph::build(&mut volume.slabs(shape), &path, &tiny(16), &progress)).unwrap();
        assert!(fs::read(&path).unwrap() == expected, "{shape:?}");
    }
    assert!(
        file_of(&volume, &tiny(64)) == {
            PagedGraph::build(&mut volume.slabs([48, 16, 16]), &path, &tiny(64), &progress).unwrap();
            fs::read(&path).unwrap()
        }
    );

    let plan = BuildPlan::new(&volume.info, &tiny(16), folder.path().join("parts")).unwrap();
    assert!(
        BuildPlan::new(&volume.info, &tiny(16), folder.path().join("parts"))
            .unwrap_err()
            .to_string()
            .contains("another build")
    );
    for part in [4, 0, 5, 2, 2, 1, 3] {
        assert!(plan.join(&path, &progress).unwrap_err().to_string().contains("is missing or damaged"));
        let (worker, voxels) = (BuildPlan::open(folder.path().join("parts")).unwrap(), plan.part_box(part));
        let (start, end) = (voxels.start().map(|at| at as u32), voxels.end().map(|at| at as u32));
        let own =
            Volume::labels([0, 1, 2].map(|axis| end[axis] - start[axis]), SampleType::U16, |[x, y, z]| {
                volume.voxels[(((start[2] + z) * 130 + start[1] + y) * 260 + start[0] + x) as usize][0].0
            });
        worker.build_part(part, &mut own.slices(), &progress).unwrap();
    }
    plan.join(&path, &progress).unwrap();
    assert!(plan.part_count() == 6 && fs::read(&path).unwrap() == expected);
}

#[test]
fn a_stopped_build_resumes_only_with_the_same_input() {
    let (volume, folder, progress) = (volume(), tempfile::tempdir().unwrap(), Progress::default());
    let (expected, path) = (file_of(&volume, &tiny(16)), folder.path().join("out.mxg"));
    let build = |left, stamp: &str| {
        let mut options = tiny(16);
        options.input_stamp = Some(stamp.into());
        PagedGraph::build(&mut Flaky { slabs: volume.slabs([128; 3]), left }, &path, &options, &progress)
    };
    let unfinished = || BuildPlan::open(BuildPlan::folder_for(&path)).unwrap().unfinished_parts();
    assert!(build(4, "first").is_err() && !path.exists());
    assert_eq!(unfinished(), [0, 1]);
    assert!(build(1, "second").is_err());
    assert_eq!(unfinished(), [0, 1, 2, 3, 4]);
    assert!(build(3, "second").is_err());

    let part = BuildPlan::folder_for(&path).join("part-4");
    let bytes = fs::read(&part).unwrap();
    fs::write(part, &bytes[..bytes.len() - 1]).unwrap();
    assert_eq!(unfinished(), [0, 1, 4]);
    // Three slabs, and the call that finds no more.
    build(4, "second").unwrap();
    assert!(fs::read(&path).unwrap() == expected && fs::read_dir(&folder).unwrap().count() == 1);
}

#[test]
fn a_folder_with_other_files_is_left_alone() {
    for name in ["thesis.tex", "part-00", "draft-paper.txt"] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(name), "mine").unwrap();
        let error = BuildPlan::new(&volume().info, &tiny(16), folder.path()).unwrap_err();
        assert!(error.to_string().contains(name) && fs::read_dir(&folder).unwrap().count() == 1);
    }
}

#[test]
fn slabs_that_overlap_or_leave_a_gap_are_refused() {
    let (volume, folder) = (Volume::cells([40, 32, 32], 5, 0.0, 1), tempfile::tempdir().unwrap());
    for (page_edge, doubles) in [(16, true), (64, true), (32, false)] {
        let mut source = volume.slabs([16; 3]);
        source.slabs[3] = source.slabs[4].clone();
        if !doubles {
            source.slabs.remove(3);
        }
        let error = PagedGraph::build(
            &mut source,
            folder.path().join("out.mxg"),
            &tiny(page_edge),
            &Progress::default(),
        );
        assert!(error.unwrap_err().to_string().contains("each voxel once"));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}

/// Slices in which hardly two voxels are equal.
struct Noise(VolumeInfo, SliceCursor, u64);

impl VolumeSource for Noise {
    fn info(&self) -> &VolumeInfo {
        &self.0
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        let has_more = self.1.place(slab, self.0.geometry.size);
        fastrand::Rng::with_seed(self.2).fill(slab.voxels.resize(SampleType::U8, slab.size.iter().product()));
        self.2 += 1;
        Ok(has_more)
    }
}

#[test]
fn the_limits_are_high_and_large_noise_is_refused_at_its_start() {
    let folder = tempfile::tempdir().unwrap();
    let info = |size| VolumeInfo::new(Geometry::new(size), SampleType::U8);
    let plan = |size| BuildPlan::new(&info(size), &tiny(64), folder.path().join("parts"));
    assert_eq!(plan([1 << 16; 3]).unwrap().part_count(), 1 << 21);
    assert!(matches!(plan([1 << 16, 1 << 16, (1 << 16) + 1]), Err(GraphError::Limit { what: "voxels", .. })));

    let mut noise = Noise(info([2304, 2304, 100_000]), SliceCursor::default(), 0);
    let error = PagedGraph::build(&mut noise, folder.path().join("out.mxg"), &tiny(64), &Progress::default())
        .unwrap_err();
    assert!(error.to_string().contains("is it noise or an image") && noise.2 <= 2, "{error}");
}

#[test]
fn the_tree_gives_the_measures_of_one_sweep_whoever_does_its_tasks() {
    // Three tiers. Segments recur in distant leaves, and some lie in only one.
    let mut volume = Volume::labels([530, 270, 21], SampleType::U16, |[x, y, z]| {
        u64::from(if (x / 9 + y / 7 + z / 4) % 5 == 0 {
            x / 40 + y / 50 * 16 + 100
        } else {
            (x + 2 * y + z) / 61 % 7
        })
    });
    volume.info.geometry.spacing = [4.0, 5.0, 30.0].into();
    let (folder, progress) = (tempfile::tempdir().unwrap(), Progress::default());
    let (mut options, parts, path) = (tiny(16), folder.path().join("parts"), folder.path().join("out.mxg"));
    options.measures = Some(true);
    let plan = BuildPlan::new(&volume.info, &options, &parts).unwrap();
    plan.build_rest(&mut volume.slices(), &progress).unwrap();
    assert_eq!(plan.join_stages(), [6, 2, 1, 1, 2, 6, 6, 2, 1]);
    assert!(plan.join_task(1, 0, &progress).unwrap_err().to_string().contains("missing or damaged"));
    for (stage, count) in plan.join_stages().into_iter().enumerate() {
        assert!(plan.write(&path, &progress).is_err() && !path.exists());
        for task in (0..count).rev().chain(0..count) {
            BuildPlan::open(&parts).unwrap().join_task(stage, task, &progress).unwrap();
        }
    }
    let step = parts.join("sums-6-1-0-0");
    let mut bytes = fs::read(&step).unwrap();
    bytes[30] ^= 1;
    fs::write(&step, bytes).unwrap();
    assert!(plan.write(&path, &progress).unwrap_err().to_string().contains("sums-6-1-0-0"));
    plan.join_task(0, 1, &progress).unwrap();
    plan.write(&path, &progress).unwrap();

    assert!(fs::read(&path).unwrap() == file_of(&volume, &options));
    let graph = PagedGraph::open(&path).unwrap();
    graph.verify(&progress).unwrap();
    let whole = MixtureGraph::build(&mut volume.slices(), &Default::default(), &progress).unwrap();
    assert_eq!(graph.measures(&progress).unwrap(), whole.measures());
}

#[test]
fn a_worker_that_is_still_at_an_earlier_plan_finishes_no_part_of_a_later_one() {
    let (volume, folder, progress) = (volume(), tempfile::tempdir().unwrap(), Progress::default());
    let plan = |stamp: &str| {
        let mut options = tiny(16);
        options.input_stamp = Some(stamp.into());
        BuildPlan::new(&volume.info, &options, folder.path().join("parts")).unwrap()
    };
    drop(plan("before a change"));
    let (worker, later) = (BuildPlan::open(folder.path().join("parts")).unwrap(), plan("after it"));
    worker.build_rest(&mut volume.slices(), &progress).unwrap();
    assert!(worker.unfinished_parts().is_empty() && later.unfinished_parts().len() == 6);
}
