//! Opens a `.mxg` file, and uses whatever graph is accepted.

use std::path::Path;

use mixgraph_graph::{MixtureGraph, PageKey, PagedGraph, VoxelBox};
use mixgraph_volume::Progress;

use crate::{bundle::Bundle, volumes};

/// A larger graph is only opened.
const MOST_VOXELS: u64 = 1 << 18;

/// The file `name` whose sections are the files of `bundle`, named by their tags. Its checksums hold.
pub fn seal(bundle: &Bundle, name: &str) -> Bundle {
    let mut file = b"\x89MXG\r\n\x1a\n\x01\0\0\0".to_vec();
    let mut compressor = zstd::bulk::Compressor::new(1).unwrap();
    for (tag, content) in &bundle.files {
        let stored = if content.is_empty() { Vec::new() } else { compressor.compress(content).unwrap() };
        let lengths = [content.len(), stored.len()].map(|length| (length as u32).to_le_bytes());
        let section = [tag.as_bytes(), lengths.as_flattened(), &stored].concat();
        file.extend_from_slice(&section);
        file.extend(crc32fast::hash(&section).to_le_bytes());
    }
    Bundle { command: String::new(), files: vec![(name.into(), file)] }
}

/// The paged file `name` whose blocks are the files of `bundle`. Its checksums hold. The first file is named by the page's
/// edge; the measures' files, which come last, are named `measures`.
pub fn seal_pages(bundle: &Bundle, name: &str) -> Bundle {
    let edge: u32 = bundle.files.first().and_then(|(name, _)| name.parse().ok()).unwrap_or(64);
    let pages = bundle.files.iter().take_while(|(name, _)| name != "measures").count();
    let (mut index, mut blocks) = (Vec::new(), Vec::<u8>::new());
    let start = 36 + 16 * bundle.files.len();
    for (number, (_, content)) in (0u64..).zip(&bundle.files) {
        index.extend(((start + blocks.len()) as u64).to_le_bytes());
        index.extend((content.len() as u32).to_le_bytes());
        index.extend(crc32fast::hash(&[&number.to_le_bytes(), &content[..]].concat()).to_le_bytes());
        blocks.extend(content);
    }
    let measures = if pages < bundle.files.len() { 36 + 16 * pages } else { 0 };
    let mut file = b"\x89MXG\r\n\x1a\n\x02\0\0\0".to_vec();
    file.extend(edge.to_le_bytes());
    file.extend(
        [start + blocks.len(), measures].into_iter().flat_map(|number| (number as u64).to_le_bytes()),
    );
    file.extend(crc32fast::hash(&file).to_le_bytes());
    Bundle { command: String::new(), files: vec![(name.into(), [file, index, blocks].concat())] }
}

/// Any call may fail, since a page is checked only when it is needed.
fn exercise_pages(graph: &PagedGraph) {
    let (pyramid, progress) = (graph.pyramid(), Progress::default());
    let size = graph.geometry().size.map(|edge| edge as i64);
    let _ = graph.query(VoxelBox::new(size.map(|edge| edge / 3), size).unwrap(), &progress);
    for level in 0..=pyramid.root() {
        if let Ok(page) = graph.drawn_page(PageKey::new(level, [0; 3])) {
            let inputs = page.words[page.first_record as usize..].iter().map(|word| word & 0xff_ffff);
            assert!(
                page.stages.is_empty() || inputs.max() < Some(page.entry_count()),
                "a node reads beyond its page"
            );
        }
    }
    let _ = graph.measures(&progress);
    if let Ok(statistics) = graph.verify(&progress) {
        assert!(statistics.max_error.is_finite());
        graph.to_whole(&progress).expect("what has been verified must load");
    }
}

pub fn open(path: &Path) {
    if let Ok(graph) = PagedGraph::open(path) {
        if graph.geometry().voxel_count() > MOST_VOXELS {
            return;
        }
        exercise_pages(&graph);
    }
    let Ok(graph) = MixtureGraph::open(path) else { return };
    if graph.geometry().voxel_count() <= MOST_VOXELS {
        [Some(&graph), graph.normals()].into_iter().flatten().for_each(|graph| exercise(graph, path));
        let again = MixtureGraph::from_bytes(&graph.to_bytes().unwrap()).expect("what was saved must open");
        assert_eq!(again.segments(), graph.segments());
    }
}

fn exercise(graph: &MixtureGraph, path: &Path) {
    if graph.info().fractional {
        volumes::drain(&mut graph.voxels());
    } else {
        mixgraph_formats::export(&mut graph.voxels(), &path.with_extension("npy"), &Progress::default())
            .expect("a graph's voxels must export");
    }
    let size = graph.geometry().size.map(|edge| edge as i64);
    for start in [[0; 3], size.map(|edge| edge / 3)] {
        let region = VoxelBox::new(start, size).unwrap();
        for histogram in [graph.query(region), graph.estimate(region)] {
            assert!(histogram.unwrap().counts.iter().all(|count| count.voxels.is_finite()));
        }
    }
    let palette = graph.palette(&vec![1.0; graph.segments().len()], |a, b, w| a * (1.0 - w) + b * w);
    assert!(palette.iter().all(|value: &f32| (value - 1.0).abs() < 1e-3), "mixtures of ones must be ones");
    assert_eq!(graph.measures().len(), graph.segments().len());
    assert!(graph.statistics().ok().is_none_or(|statistics| statistics.max_error.is_finite()));
}
