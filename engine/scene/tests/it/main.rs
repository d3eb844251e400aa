//! Tests of the scene crate's public interface.

mod annotations;
mod files;
mod framing;
mod frozen;
mod legends;
mod motion;
mod placing;
mod regions;
mod rules;
mod scale_bar;

use mixgraph_graph::{BuildOptions, MixtureGraph};
use mixgraph_scene::{Scene, SceneError};
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};

fn graph(size: [u64; 3], id_at: impl Fn([u64; 3]) -> u64) -> MixtureGraph {
    graph_in(Geometry::new(size), id_at)
}

fn graph_in(geometry: Geometry, id_at: impl Fn([u64; 3]) -> u64) -> MixtureGraph {
    let [width, height, depth] = geometry.size;
    let voxels: Vec<u64> = (0..width * height * depth)
        .map(|at| id_at([at % width, at / width % height, at / width / height]))
        .collect();
    let mut volume = MemoryVolume::new(geometry, SampleType::U64, &voxels);
    MixtureGraph::build(&mut volume, &BuildOptions::default(), &Progress::default()).unwrap()
}

/// Loads `text` from a folder that lasts as long as the returned guard, with `table.csv` beside it.
fn load(text: &str, table: &str) -> (Result<Scene, SceneError>, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), text).unwrap();
    std::fs::write(folder.path().join("table.csv"), table).unwrap();
    (Scene::load(folder.path().join("scene.toml")), folder)
}
