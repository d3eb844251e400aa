//! `.mxg` files, intact and otherwise. The container is taken apart here as `docs/internals/format.md` describes it.

use std::fs;

use glam::{DMat3, DVec3};
use mixgraph_graph::{BuildOptions, GraphError, Layout, MixtureGraph, VoxelBox};
use mixgraph_volume::{SampleType, SegmentId, SegmentLabel};

use crate::{
    frozen,
    volumes::{Volume, all_slabs, options, positions},
};

type Sections = Vec<([u8; 4], Vec<u8>)>;

fn take_apart(file: &[u8]) -> Sections {
    let (mut rest, mut sections) = (&file[12..], Vec::new());
    while !rest.is_empty() {
        let stored = u32::from_le_bytes(rest[8..12].try_into().unwrap()) as usize;
        let content =
            if stored == 0 { Vec::new() } else { zstd::decode_all(&rest[12..12 + stored]).unwrap() };
        sections.push((rest[..4].try_into().unwrap(), content));
        rest = &rest[16 + stored..];
    }
    sections
}

fn put_together(sections: &Sections) -> Vec<u8> {
    let mut file = b"\x89MXG\r\n\x1a\n\x01\0\0\0".to_vec();
    for (tag, content) in sections {
        let stored = zstd::bulk::compress(content, 1).unwrap();
        let lengths = [content.len(), stored.len()].map(|length| (length as u32).to_le_bytes());
        let section = [tag.as_slice(), lengths.as_flattened(), &stored].concat();
        file.extend(&section);
        file.extend(crc32fast::hash(&section).to_le_bytes());
    }
    file
}

/// Of the first section with this tag.
fn content<'a>(sections: &'a mut Sections, tag: &[u8; 4]) -> &'a mut Vec<u8> {
    &mut sections.iter_mut().find(|(other, _)| other == tag).unwrap().1
}

fn assert_refused(sections: &Sections, cause: &str) {
    let message = MixtureGraph::from_bytes(&put_together(sections)).map(drop).expect_err(cause).to_string();
    assert!(message.contains(cause), "{message:?} does not say {cause:?}");
}

/// Two bricks of voxels with three segments and with one, small enough to damage in every way.
fn small_graph() -> MixtureGraph {
    let volume =
        Volume::labels(
            [8, 4, 4],
            SampleType::U8,
            |[x, y, _]| if x < 4 { u64::from((x + y * y) % 3) } else { 7 },
        );
    volume.build(&options(|options| options.weight_bits = 3))
}

#[test]
fn graphs_come_back_whole() {
    let mut placed = Volume::cells([150, 141, 130], 12, 0.002, 20);
    let geometry = &mut placed.info.geometry;
    (geometry.spacing, geometry.origin) = (DVec3::new(4.0, 4.5, 40.0), DVec3::new(-1.0, 0.1, 1e9));
    (geometry.direction, geometry.unit, geometry.anatomical) =
        (DMat3::from_rotation_y(0.3), "µm".into(), true);
    placed.info.labels = vec![
        SegmentLabel { id: SegmentId(-5), name: "noyau caudé".into(), color: None },
        SegmentLabel { id: SegmentId(1000), name: String::new(), color: Some([1, 2, 3]) },
    ];
    let noise = [1, 2, 3, 16, 300].map(|segments| Volume::cells([41, 30, 22], segments, 1.0, 21));
    let others = [placed, Volume::fractional([20, 9, 17], 22), Volume::cells([1; 3], 1, 0.0, 23)];
    for volume in noise.iter().chain(&others) {
        for options in [BuildOptions::default(), BuildOptions::paper()] {
            let mut graph = volume.build(&options);
            let codes =
                Volume::labels(volume.size(), SampleType::U16, |[x, y, z]| u64::from(x / 9 + y / 7 * z / 50));
            graph.set_normals(Some(codes.build(&options))).unwrap();
            let opened = MixtureGraph::from_bytes(&graph.to_bytes().unwrap()).unwrap();
            assert!(opened == graph && opened.info() == &volume.info, "{:?} with {options:?}", volume.size());
        }
    }
}

#[test]
fn saving_replaces_a_file_in_one_step() {
    let (folder, graph) = (tempfile::tempdir().unwrap(), small_graph());
    let (path, earlier) = (folder.path().join("été 1.mxg"), folder.path().join("earlier"));
    fs::write(&path, "earlier").unwrap();
    fs::hard_link(&path, &earlier).unwrap();
    graph.save(&path).unwrap();
    assert_eq!(fs::read_to_string(&earlier).unwrap(), "earlier", "the earlier file was written to");
    assert_eq!(MixtureGraph::open(&path).unwrap(), graph);
    assert!(matches!(MixtureGraph::open(&earlier), Err(GraphError::NotAGraph)));
    assert!(
        graph.save(folder.path().join("missing/graph.mxg")).is_err() && graph.save(folder.path()).is_err()
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    let [flat, fractional, normals] =
        ["flat", "fractional", "normals"].map(|name| fs::read(frozen::path(name)).unwrap());
    for mut file in [small_graph().to_bytes().unwrap(), flat, fractional, normals] {
        for length in 0..file.len() {
            assert!(MixtureGraph::from_bytes(&file[..length]).is_err(), "{length} bytes were accepted");
        }
        for bit in 0..8 * file.len() {
            file[bit / 8] ^= 1 << (bit % 8);
            assert!(MixtureGraph::from_bytes(&file).is_err(), "bit {bit} went unnoticed");
            file[bit / 8] ^= 1 << (bit % 8);
        }
        file.push(0);
        assert!(MixtureGraph::from_bytes(&file).is_err());
    }
}

#[test]
fn a_stage_is_cut_into_sections_of_131072_nodes() {
    let mut random = fastrand::Rng::with_seed(27);
    let graph =
        Volume::labels([70; 3], SampleType::U16, |_| random.u64(..1 << 15)).build(&BuildOptions::default());
    assert!(graph.nodes().stages[0].count > 131_072 && graph.nodes().stages[0].input_bits == 15);
    let file = graph.to_bytes().unwrap();
    assert_eq!(content(&mut take_apart(&file), b"NODE").len(), 131_072 * (2 + 2 + 2));
    assert!(MixtureGraph::from_bytes(&file).unwrap() == graph);
}

#[test]
fn the_last_name_of_an_id_is_the_one_that_is_saved() {
    let mut volume = Volume::cells([2; 3], 1, 0.0, 28);
    let label = |id, name: &str| SegmentLabel { id: SegmentId(id), name: name.into(), color: None };
    volume.info.labels = vec![label(0, "first"), label(5, "other"), label(0, "last")];
    let file = volume.build(&BuildOptions::default()).to_bytes().unwrap();
    assert_eq!(MixtureGraph::from_bytes(&file).unwrap().info().labels, [label(5, "other"), label(0, "last")]);
}

#[test]
fn later_releases_can_add_to_the_format() {
    let graph = small_graph();
    let mut file = graph.to_bytes().unwrap();
    let with = |tag: &[u8; 4]| {
        let mut sections = take_apart(&file);
        sections.insert(6, (*tag, vec![1, 2, 3]));
        MixtureGraph::from_bytes(&put_together(&sections))
    };
    assert_eq!(with(b"note").unwrap(), graph);
    assert!(with(b"MESH").unwrap_err().to_string().contains("upgrade"));
    file[8] = 3;
    assert!(MixtureGraph::from_bytes(&file).unwrap_err().to_string().contains("upgrade"));
}

#[test]
fn impossible_content_is_refused_despite_valid_checksums() {
    let graph = small_graph();
    let sections = take_apart(&graph.to_bytes().unwrap());
    let levels = 4 + 5 * graph.nodes().stages.len();
    for (tag, offset, bytes, cause) in [
        (b"INFO", 0, &[0; 8][..], "no voxels"),
        (b"INFO", 0, &[255; 8], "along an axis"),
        (b"INFO", 24, &f64::NAN.to_le_bytes(), "spacing"),
        (b"INFO", 24, &1e300f64.to_le_bytes(), "spacing"),
        (b"INFO", 32, &1e-300f64.to_le_bytes(), "spacing"),
        (b"INFO", 48, &f64::INFINITY.to_le_bytes(), "origin"),
        (b"INFO", 72, &1e200f64.to_le_bytes(), "unit vectors"),
        (b"INFO", 72, [0.0, 1.0].map(f64::to_le_bytes).as_flattened(), "span a volume"),
        (b"INFO", 144, &[2], "neither 0 nor 1"),
        (b"INFO", 145, &[11], "unknown sample type"),
        (b"INFO", 145, &[0], "does not fit the sample type"),
        (b"INFO", 146, &[1], "statistics are missing"),
        (b"INFO", 147, &[255; 4], "too short"),
        (b"PLAN", 0, &[0, 1], "too many stages"),
        (b"PLAN", 4, &[0; 4], "stage is empty"),
        (b"PLAN", levels + 2, &(-1f64).to_le_bytes(), "error bound"),
        (b"WGHT", 2 + 24, &[0x7f], "sigma"),
        (b"BRIK", 2, &[5], "impossible width"),
        (b"SEGS", 0, &[9], "out of order"),
        (b"SEGS", 49, &[1], "sample type"),
        (b"PLAN", 4, &[255; 4], "nodes"),
        (b"PLAN", 4, &[0, 0, 0, 1], "more nodes than"),
        (b"PLAN", 8, &[29], "impossible width"),
        (b"WGHT", 0, &[17], "impossible width"),
        (b"WGHT", 2 + 32 + 24, &[0x40], "between 0 and 1"),
        (b"NODE", 0, &[4], "depends on itself"),
        (b"NODE", 2 * graph.nodes().stages[0].count as usize, &[8], "weight code"),
        (b"BRIK", 0, &[65], "impossible length"),
        (b"BRIK", 3, &[255], "do not match its table"),
        (b"BRIK", 19, &[4], "out of range"),
        (b"BRIK", 19, &[1], "repeats a node"),
    ] {
        let mut sections = sections.clone();
        content(&mut sections, tag)[offset..][..bytes.len()].copy_from_slice(bytes);
        assert_refused(&sections, cause);
    }
}

#[test]
fn impossible_sections_are_refused_despite_valid_checksums() {
    let sections = take_apart(&small_graph().to_bytes().unwrap());
    fn with_normals(sections: &mut Sections, normals: MixtureGraph) {
        *sections.last_mut().unwrap() = (*b"NRML", Vec::new());
        sections.extend(take_apart(&normals.to_bytes().unwrap()));
    }
    fn plain(size: [u32; 3], id: u64) -> MixtureGraph {
        Volume::labels(size, SampleType::U16, |_| id).build(&BuildOptions::default())
    }
    type Change = fn(&mut Sections);
    let changes: [(Change, &str); 13] = [
        (|sections| sections.swap(0, 1), "INFO is missing"),
        (|sections| sections.retain(|(tag, _)| tag != b"NODE"), "NODE is missing"),
        (|sections| sections.insert(sections.len() - 1, (*b"BRIK", vec![1, 0])), "a section too many"),
        (|sections| content(sections, b"DONE").push(0), "must be empty"),
        (|sections| content(sections, b"SEGS").clear(), "segments are missing"),
        (|sections| content(sections, b"SEGS").resize(16 * 129, 0), "SEGS is too long"),
        (|sections| content(sections, b"INFO").resize(2 << 20, 0), "INFO is too long"),
        (|sections| content(sections, b"NAME").resize(48, 0), "named twice"),
        (
            |sections| content(sections, b"NAME").extend([[0; 20].as_slice(), &[1, 0, 0, 0, 255]].concat()),
            "not UTF-8",
        ),
        (|sections| with_normals(sections, plain([8, 4, 5], 1)), "the volume's size"),
        (|sections| with_normals(sections, plain([8, 4, 4], 512)), "codes of directions"),
        (
            |sections| (0..2).for_each(|_| with_normals(sections, plain([8, 4, 4], 511))),
            "several graphs of normals",
        ),
        (
            // Each node mixes the one before its stage with itself, so that parts double from stage to stage.
            |sections| {
                let mut before = 3;
                for (_, content) in sections.iter_mut().filter(|(tag, _)| tag == b"NODE") {
                    let count = content.len() / 3;
                    content[..2 * count].fill(before);
                    before += count as u8;
                }
                let stages = usize::from(content(sections, b"PLAN")[0]);
                (0..stages).for_each(|stage| content(sections, b"PLAN")[8 + 5 * stage] = 8);
            },
            "more parts than there are segments",
        ),
    ];
    for (change, cause) in changes {
        let mut sections = sections.clone();
        change(&mut sections);
        assert_refused(&sections, cause);
    }
}

#[test]
fn whatever_is_accepted_can_be_read_without_going_out_of_range() {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(25), 0);
    let graphs = [Layout::Bricks, Layout::Flat].map(|layout| {
        Volume::cells([19, 9, 14], 9, 0.05, 26)
            .build(&options(|options| (options.layout, options.weight_bits) = (layout, 4)))
    });
    let files = graphs.map(|graph| take_apart(&graph.to_bytes().unwrap()));
    for round in 0..3000 {
        let mut sections = files[round % 2].clone();
        let place = random.usize(..sections.len());
        let content = &mut sections[place].1;
        match random.u8(..10) {
            0 => content.truncate(random.usize(..=content.len())),
            1 => drop(sections.remove(place)),
            _ if content.is_empty() => content.push(0),
            _ => *random.choice(content.iter_mut()).unwrap() ^= 1 << random.u8(..8),
        }
        let Ok(graph) = MixtureGraph::from_bytes(&put_together(&sections)) else { continue };
        accepted += 1;
        for level in graph.levels() {
            assert!(positions(level.size).all(|cell| level.node_at(cell).0 < graph.node_count()));
        }
        assert!(graph.statistics().unwrap().max_error.is_finite() && !all_slabs(graph.voxels()).is_empty());
        let whole = VoxelBox::whole(graph.geometry().size);
        assert_eq!(graph.query(whole).unwrap().voxels, graph.estimate(whole).unwrap().voxels);
        assert!(round % 16 != 0 || graph.measures().iter().all(|measures| measures.volume.is_finite()));
    }
    assert!((100..2900).contains(&accepted));
}
