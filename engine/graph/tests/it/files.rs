//! `.mxg` files, intact and otherwise. The container is taken apart here as `docs/format.md` describes it.

use std::fs;

use glam::{DMat3, DVec3};
use mixgraph_graph::{BuildOptions, GraphError, Layout, MixtureGraph};
use mixgraph_volume::{SampleType, SegmentId, SegmentLabel};

use crate::{
    building::check,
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
            graph.set_normals(Some(Volume::cells(volume.size(), 3, 0.0, 24).build(&options))).unwrap();
            let opened = MixtureGraph::from_bytes(&graph.to_bytes().unwrap()).unwrap();
            assert!(opened == graph && opened.info() == &volume.info, "{:?} with {options:?}", volume.size());
        }
    }
}

#[test]
fn files_of_version_1_still_open() {
    let labels = Volume::labels([21, 18, 9], SampleType::I16, |[x, y, z]| {
        u64::from(((x + y / 3) / 8 * 30_000 + z * y / 50) as u16)
    });
    let mut fractions = Volume::labels([6, 5, 3], SampleType::U32, |_| 0);
    fractions.info.fractional = true;
    fractions.voxels =
        positions([6, 5, 3]).map(|[x, y, z]| vec![(u64::from(z), 1 + x), (7, 9), (9, 1 + y % 2)]).collect();
    for (name, volume, layout, error) in [
        ("bricks", &labels, Layout::Bricks, 1e-4),
        ("flat", &labels, Layout::Flat, 1e-2),
        ("fractional", &fractions, Layout::Flat, 1e-4),
        ("normals", &labels, Layout::Bricks, 1e-4),
    ] {
        let graph =
            MixtureGraph::open(format!("{}/tests/frozen/v1-{name}.mxg", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert_eq!((graph.info(), graph.levels()[0].layout), (&volume.info, layout), "{name}");
        assert!(check(volume, &graph).into_iter().all(|level| level < error), "{name}");
        let checksum = graph.normals().map(|normals| {
            let cells = normals
                .levels()
                .iter()
                .flat_map(|level| positions(level.size).map(|cell| level.node_at(cell)));
            let parts = cells.flat_map(|node| normals.mixture(node));
            let words = parts.flat_map(|(source, share)| {
                [normals.segments()[source.0 as usize].0 as u32, (share * 1e4) as u32]
            });
            crc32fast::hash(&words.flat_map(u32::to_le_bytes).collect::<Vec<_>>())
        });
        assert_eq!(checksum, (name == "normals").then_some(681_393_575));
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
    let mut file = small_graph().to_bytes().unwrap();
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
    file[8] = 2;
    assert!(MixtureGraph::from_bytes(&file).unwrap_err().to_string().contains("upgrade"));
}

#[test]
fn impossible_content_is_refused_despite_valid_checksums() {
    let graph = small_graph();
    let sections = take_apart(&graph.to_bytes().unwrap());
    let refusal = |tag: &[u8; 4], offset: usize, bytes: &[u8]| {
        let mut sections = sections.clone();
        let (_, content) = sections.iter_mut().find(|(other, _)| other == tag).unwrap();
        content[offset..offset + bytes.len()].copy_from_slice(bytes);
        MixtureGraph::from_bytes(&put_together(&sections)).unwrap_err().to_string()
    };
    for (tag, offset, bytes, cause) in [
        (b"INFO", 0, &[0; 8][..], "no voxels"),
        (b"INFO", 0, &[255; 8], "along an axis"),
        (b"INFO", 24, &f64::NAN.to_le_bytes(), "spacing"),
        (b"SEGS", 0, &[9], "out of order"),
        (b"SEGS", 49, &[1], "sample type"),
        (b"PLAN", 4, &[255; 4], "nodes"),
        (b"PLAN", 4, &[0, 0, 0, 1], "NODE is missing"),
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
        let message = refusal(tag, offset, bytes);
        assert!(message.contains(cause), "{message:?} does not say {cause:?}");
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
        assert!(graph.statistics().max_error.is_finite() && !all_slabs(graph.voxels()).is_empty());
    }
    assert!((100..2900).contains(&accepted));
}
