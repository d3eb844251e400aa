//! Opens a `.mxg` file, and uses whatever graph is accepted.

use std::path::Path;

use mixgraph_graph::{MixtureGraph, VoxelBox};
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

pub fn open(path: &Path) {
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
