//! The state and its actions, without a window.

mod camera;
mod editing;
mod figure;
mod files;
mod groups;
mod pages;

use glam::{DVec2, DVec3};
use mixgraph_graph::{BuildOptions, MixtureGraph};
use mixgraph_scene::Scene;
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};

use super::{
    document::Document,
    handles::Projector,
    volume::{Source, Volume},
};

const SIZE: [u64; 3] = [32, 32, 16];
/// Ids with their first voxel and edge: cubes of 1728, 512, 64 and 8 voxels, whose indices are 1 to 4.
const CUBES: [(u32, [u64; 3], u64); 4] =
    [(10, [2, 2, 2], 12), (11, [20, 4, 4], 8), (30, [4, 22, 6], 4), (31, [24, 24, 7], 2)];
const VIEW: DVec2 = DVec2::new(400.0, 300.0);

fn id_at(voxel: [u64; 3]) -> u32 {
    let holds = |&&(_, start, edge): &&(u32, [u64; 3], u64)| {
        (0..3).all(|axis| (start[axis]..start[axis] + edge).contains(&voxel[axis]))
    };
    CUBES.iter().find(holds).map_or(0, |cube| cube.0)
}

fn graph_of(geometry: Geometry, id_at: impl Fn([u64; 3]) -> u32) -> MixtureGraph {
    let [width, height, _] = geometry.size;
    let labels: Vec<u32> = (0..geometry.voxel_count())
        .map(|index| id_at([index % width, index / width % height, index / width / height]))
        .collect();
    let mut volume = MemoryVolume::new(geometry, SampleType::U32, &labels);
    MixtureGraph::build(&mut volume, &BuildOptions::default(), &Progress::default()).unwrap()
}

/// Its voxels are 1 × 1 × 2.
fn cubes() -> MixtureGraph {
    let spacing = DVec3::new(1.0, 1.0, 2.0);
    graph_of(Geometry { spacing, origin: DVec3::new(100.0, -50.0, 7.0), ..Geometry::new(SIZE) }, id_at)
}

fn document_of(graph: MixtureGraph) -> Document {
    let mut document =
        Document::new(Volume::new(Source::default(), crate::Opened::new(graph)), Scene::default(), None)
            .unwrap();
    measure(&mut document);
    document.set_view_size(VIEW.as_uvec2().into());
    document
}

fn measure(document: &mut Document) {
    while document.is_measuring() {
        document.update_measures();
        std::thread::yield_now();
    }
}

fn alphas(document: &Document) -> Vec<f32> {
    document.colors().iter().map(|color| color.alpha).collect()
}

fn projector(document: &Document) -> Projector {
    Projector { camera: document.rolled_camera(), size: VIEW }
}

/// Where a point in voxel space is seen.
fn seen(document: &Document, voxel: [f64; 3]) -> DVec2 {
    projector(document).project(document.volume.world(voxel.into())).unwrap()
}
