//! Paged graphs with tiny pages, against the voxels and the whole graph.

use std::{collections::BTreeMap, fs, path::PathBuf};

use glam::DVec3;
use mixgraph_graph::{
    BuildOptions, GraphError, MixtureGraph, PagedGraph, PagedOptions, Region, Sphere, VoxelBox,
};
use mixgraph_volume::{Progress, SampleType, SegmentId, SegmentLabel, Voxels};

use crate::volumes::{Volume, all_slabs, positions};

pub fn tiny(page_edge: u32) -> PagedOptions {
    let mut options = PagedOptions::default();
    (options.page_edge, options.measures, options.input_stamp) =
        (page_edge, Some(true), Some("stamp".into()));
    options
}

pub fn file_of(volume: &Volume, options: &PagedOptions) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("paged.mxg");
    PagedGraph::build(&mut volume.slices(), &path, options, &Progress::default()).unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1, "the parts are gone");
    fs::read(path).unwrap()
}

fn paged(volume: &Volume, page_edge: u32) -> PagedGraph {
    PagedGraph::from_bytes(file_of(volume, &tiny(page_edge))).unwrap()
}

/// Its labels follow from a formula, so that the frozen file needs no generator.
fn frozen_volume() -> Volume {
    let id = |[x, y, z]: [u32; 3]| match x {
        ..20 => (i64::from((x * x / 30 + y / 7 * 3 + (y + z) / 6 * 5) % 11) - 3) << 40,
        // More ids than a byte can number.
        20..30 if y < 12 && z < 4 => i64::from(x + 10 * y + 120 * z),
        _ => 0,
    };
    let mut volume = Volume::labels([70, 19, 21], SampleType::I64, |voxel| id(voxel) as u64);
    (volume.info.geometry.spacing, volume.info.geometry.unit) = (DVec3::new(1.0, 1.0, 3.5), "µm".into());
    volume.info.labels =
        vec![SegmentLabel { id: SegmentId(1 << 40), name: "first".into(), color: Some([1, 2, 3]) }];
    volume
}

fn frozen_path(page_edge: u32) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(format!("tests/frozen/v2-edge-{page_edge}.mxg"))
}

fn volumes() -> Vec<(Volume, u32)> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut thick = Volume::cells([37, 50, 33], 30, 0.02, 2);
    thick.info.geometry.spacing = DVec3::new(1.0, 1.0, 7.0);
    vec![
        (Volume::cells([150, 40, 35], 40, 0.0, 1), 16),
        (thick, 32),
        (Volume::cells([70, 66, 9], 12, 0.3, 3), 64),
        (Volume::labels([65, 3, 17], SampleType::U16, |_| random.u64(..3000)), 64),
        (Volume::labels([33, 1, 1], SampleType::I8, |[x, ..]| u64::from(x as u8 * 7)), 16),
        (Volume::labels([5, 300, 2], SampleType::U64, |[_, y, _]| u64::MAX - u64::from(y / 90)), 16),
        (
            Volume::labels([9, 9, 9], SampleType::F64, |[x, ..]| {
                [-9e18f64, 0.0, 1.8e19][x as usize % 3].to_bits()
            }),
            16,
        ),
        (Volume::labels([1, 1, 1], SampleType::Bool, |_| 1), 64),
        (frozen_volume(), 16),
    ]
}

#[test]
fn every_page_together_is_the_whole_graph() {
    for (volume, page_edge) in volumes() {
        let (whole, bytes) = (volume.build(&BuildOptions::default()), file_of(&volume, &tiny(page_edge)));
        assert!(MixtureGraph::from_bytes(&bytes).unwrap() == whole, "{:?}", volume.size());
        let (graph, progress) = (PagedGraph::from_bytes(bytes).unwrap(), Progress::default());
        assert_eq!(graph.measures(&progress).unwrap(), whole.measures());

        let mut options = tiny(page_edge);
        options.measures = None;
        let bare = PagedGraph::from_bytes(file_of(&volume, &options)).unwrap();
        assert!(!bare.has_measures() && graph.has_measures());
        assert_eq!(bare.measures(&progress).unwrap(), whole.measures());

        let (ours, theirs) = (graph.verify(&progress).unwrap(), whole.statistics().unwrap());
        assert_eq!(
            (ours.cells, ours.levels, ours.segments, ours.histogram_bytes),
            (theirs.cells, theirs.levels, theirs.segments, theirs.histogram_bytes)
        );
        assert!((ours.background - theirs.background).abs() < 1e-12 && ours.max_error < 1e-3);
        assert!(
            ours.mixtures >= theirs.mixtures
                && ours.total_nodes >= u64::from(theirs.segments) + u64::from(theirs.mixtures > 0)
        );
    }
}

#[test]
fn measures_cross_the_columns_of_a_sweep() {
    let volume = Volume::labels([270, 262, 3], SampleType::U16, |[x, y, z]| {
        u64::from((x + y / 3 + z) / 37 + (y + x / 5) / 29 * 10)
    });
    assert_eq!(
        paged(&volume, 16).measures(&Progress::default()).unwrap(),
        volume.build(&BuildOptions::default()).measures()
    );
}

#[test]
fn boxes_and_spheres_are_counted_exactly_with_any_cache() {
    let mut random = fastrand::Rng::with_seed(2);
    for (volume, page_edge) in volumes() {
        let (graph, whole, size) =
            (paged(&volume, page_edge), volume.build(&BuildOptions::default()), volume.size());
        for round in 0..40 {
            graph.set_cache_bytes([0, 20_000, 1 << 30][round % 3]);
            let start = size.map(|edge| random.u32(..edge) * u32::from(round % 4 > 0));
            let extent = [0, 1, 2].map(|axis| {
                if round % 8 == 0 { size[axis] } else { random.u32(1..=size[axis] - start[axis]) }
            });
            let mut expected = BTreeMap::new();
            for offset in positions(extent) {
                let [x, y, z] = [0, 1, 2].map(|axis| start[axis] + offset[axis]);
                let bits = volume.voxels[((z * size[1] + y) * size[0] + x) as usize][0].0;
                *expected.entry(volume.info.sample_type.id_from_bits(bits)).or_insert(0.0) += 1.0;
            }
            let voxels = VoxelBox::new(
                start.map(i64::from),
                [0, 1, 2].map(|axis| i64::from(start[axis] + extent[axis])),
            )
            .unwrap();
            let histogram = graph.query(voxels, &Progress::default()).unwrap();
            assert!(histogram.counts.iter().map(|count| (count.id, count.voxels)).eq(expected), "{voxels}");
            assert!(graph.cached_bytes() <= [0, 20_000, 1 << 30][round % 3]);

            let sphere = Region::from(
                Sphere::new(
                    DVec3::from(start.map(f64::from)) * volume.info.geometry.spacing,
                    1.0 + 60.0 * random.f64(),
                )
                .unwrap(),
            );
            assert_eq!(graph.query(sphere, &Progress::default()).unwrap(), whole.query(sphere).unwrap());
        }
        assert!(matches!(
            graph.query(VoxelBox::new([-5; 3], [0; 3]).unwrap(), &Progress::default()),
            Err(GraphError::Region(_))
        ));
    }
}

#[test]
fn a_large_surface_is_shared_among_threads_and_the_inside_reads_no_voxel() {
    let volume = Volume::labels([300, 290, 18], SampleType::U8, |[x, y, z]| {
        u64::from((x / 7 + y / 5 * 3 + z / 4) % 200)
    });
    let (graph, voxels) = (paged(&volume, 16), VoxelBox::new([1, 2, 3], [299, 287, 17]).unwrap());
    let before = graph.bytes_read();
    graph.query(VoxelBox::whole([300, 290, 18]), &Progress::default()).unwrap();
    assert!(graph.bytes_read() - before < graph.file_bytes() / 20);
    assert_eq!(
        graph.query(voxels, &Progress::default()).unwrap(),
        volume.build(&BuildOptions::default()).query(voxels).unwrap()
    );
}

#[test]
fn any_box_of_voxels_comes_back_in_its_place() {
    let volume = Volume::cells([70, 50, 40], 25, 0.01, 4);
    let graph = paged(&volume, 16);
    let (start, voxels) = ([3, 17, 5], VoxelBox::new([3, 17, 5], [69, 33, 40]).unwrap());
    let source = graph.voxels_in(voxels).unwrap();
    assert_eq!(mixgraph_volume::VolumeSource::info(&source).geometry.origin, DVec3::new(3.0, 17.0, 5.0));
    let mut count = 0;
    for slab in all_slabs(source) {
        let Voxels::Bits32(samples) = &slab.voxels else { panic!("the samples have 32 bits") };
        for (offset, &sample) in positions(slab.size.map(|edge| edge as u32)).zip(samples) {
            let [x, y, z] = [0, 1, 2].map(|axis| start[axis] + slab.start[axis] as u32 + offset[axis]);
            assert_eq!(u64::from(sample), volume.voxels[((z * 50 + y) * 70 + x) as usize][0].0);
            assert_eq!(graph.segments()[graph.source_at([x, y, z]).unwrap().0 as usize].0, sample.into());
            count += 1;
        }
    }
    assert_eq!(count, 66 * 16 * 35);
    assert!(graph.voxels_in(VoxelBox::new([0; 3], [71, 1, 1]).unwrap()).is_err());
}

#[test]
fn frozen_files_open_whole() {
    let volume = frozen_volume();
    let whole = volume.build(&BuildOptions::default());
    for page_edge in [16, 64] {
        let graph = PagedGraph::open(frozen_path(page_edge)).unwrap();
        assert!(MixtureGraph::open(frozen_path(page_edge)).unwrap() == whole);
        graph.verify(&Progress::default()).unwrap();
        assert_eq!((graph.info(), graph.has_measures()), (&volume.info, page_edge == 16));
        for (stored, derived) in graph.measures(&Progress::default()).unwrap().iter().zip(whole.measures()) {
            for &measure in mixgraph_graph::Measure::ALL {
                assert!(
                    (stored.get(measure) - derived.get(measure)).abs()
                        <= 1e-6 * derived.get(measure).abs().max(1.0),
                    "{measure}"
                );
            }
        }
    }
}

fn check_all(bytes: &[u8]) -> Result<(), GraphError> {
    PagedGraph::from_bytes(bytes.to_vec())?.verify(&Progress::default()).map(drop)
}

#[test]
fn every_truncation_and_every_changed_byte_is_found() {
    let mut file = file_of(&Volume::cells([36, 17, 9], 4, 0.0, 5), &tiny(16));
    check_all(&file).unwrap();
    for at in 0..file.len() {
        assert!(PagedGraph::from_bytes(file[..at].to_vec()).is_err(), "{at} bytes were accepted");
        file[at] ^= 1 << (at % 8);
        assert!(check_all(&file).is_err(), "a change of byte {at} was accepted");
        file[at] ^= 1 << (at % 8);
    }
    file[8] = 3;
    assert!(matches!(check_all(&file), Err(GraphError::TooNew(_))));
}

/// The place and the bytes of the block with this number.
fn block(file: &[u8], number: usize) -> std::ops::Range<usize> {
    let entry = &file[36 + 16 * number..];
    let offset = u64::from_le_bytes(entry[..8].try_into().unwrap()) as usize;
    offset..offset + u32::from_le_bytes(entry[8..12].try_into().unwrap()) as usize
}

/// Gives a changed block the right checksum.
fn reseal(file: &mut [u8], number: usize) {
    let checksum = crc32fast::hash(&[&(number as u64).to_le_bytes(), &file[block(file, number)]].concat());
    file[36 + 16 * number + 12..][..4].copy_from_slice(&checksum.to_le_bytes());
}

#[test]
fn a_damaged_page_is_named_when_it_is_needed_and_only_then() {
    let mut file = file_of(&Volume::cells([64, 32, 16], 20, 0.0, 6), &tiny(16));
    let at = block(&file, 3 + 6).start;
    file[at] ^= 1;
    let graph = PagedGraph::from_bytes(file).unwrap();
    let query = |text: &str| graph.query(text.parse::<VoxelBox>().unwrap(), &Progress::default());
    assert_eq!(query("1:31,3:30,0:9").unwrap().voxels, 30 * 27 * 9);
    let expected =
        "damaged .mxg file: page 2,1,0 of level 0 (voxels 32:48,16:32,0:16): its checksum does not match";
    assert_eq!(query("40:41,20:21,0:9").unwrap_err().to_string(), expected);
    assert_eq!(graph.verify(&Progress::default()).unwrap_err().to_string(), expected);
}

#[test]
fn wrong_bytes_behind_right_checksums_never_panic() {
    let (original, mut random) = (fs::read(frozen_path(16)).unwrap(), fastrand::Rng::with_seed(7));
    let (pages, mut refused) = (PagedGraph::from_bytes(original.clone()).unwrap().page_count() as usize, 0);
    for _ in 0..300 {
        let (mut file, number) = (original.clone(), random.usize(2..3 + pages));
        let at = random.usize(block(&file, number));
        file[at] ^= random.u8(1..);
        reseal(&mut file, number);
        refused += usize::from(check_all(&file).is_err());
    }
    // The last bytes of a stream may be any within its interval.
    assert!(refused > 270, "{refused}");
}

#[test]
fn a_small_file_cannot_claim_a_huge_volume() {
    let mut file = file_of(&Volume::cells([20; 3], 3, 0.0, 8), &tiny(16));
    let mut info = zstd::decode_all(&file[block(&file, 0)][12..block(&file, 0).len() - 4]).unwrap();
    info[..24].copy_from_slice([(1u64 << 16).to_le_bytes(); 3].as_flattened());
    let stored = zstd::bulk::compress(&info, 1).unwrap();
    let mut section =
        [&b"INFO"[..], &(info.len() as u32).to_le_bytes(), &(stored.len() as u32).to_le_bytes(), &stored]
            .concat();
    section.extend(crc32fast::hash(&section).to_le_bytes());
    let entry = [&(file.len() as u64).to_le_bytes()[..], &(section.len() as u32).to_le_bytes()].concat();
    file[36..48].copy_from_slice(&entry);
    file.extend(section);
    reseal(&mut file, 0);
    let length = file.len() as u64;
    file[16..24].copy_from_slice(&length.to_le_bytes());
    let checksum = crc32fast::hash(&file[..32]);
    file[32..36].copy_from_slice(&checksum.to_le_bytes());
    assert!(
        PagedGraph::from_bytes(file)
            .unwrap_err()
            .to_string()
            .contains("too short for the pages of its volume")
    );
}
