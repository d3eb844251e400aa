//! The Mixture Graph of a segmentation volume.
//!
//! Each cell of the volume's mipmap is a *mixture* of segments. The graph factors all these mixtures into shared
//! two-way interpolations, its *nodes*, whose *sources* are the segments. A cell then is a single node id.
//!
//! A [`MixtureGraph`] is whole and in memory. A [`PagedGraph`] stays in its file, and may have any size.
//!
//! ```
//! use mixgraph_graph::{BuildOptions, MixtureGraph, NodeId};
//! use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};
//!
//! let labels: [u8; 4] = [7, 7, 7, 9];
//! let mut volume = MemoryVolume::new(Geometry::new([2, 2, 1]), SampleType::U8, &labels);
//! let graph = MixtureGraph::build(&mut volume, &BuildOptions::default(), &Progress::default())?;
//! let top = graph.levels()[1].node_at([0, 0, 0]);
//! assert_eq!(graph.mixture(top), [(NodeId(0), 0.75), (NodeId(1), 0.25)]);
//! # Ok::<(), mixgraph_graph::GraphError>(())
//! ```

mod bits;
mod brick;
mod build;
mod cache;
mod error;
mod file;
mod graph;
mod grid;
mod groups;
mod limits;
mod lru;
mod machine;
mod measures;
mod merged;
mod nodes;
mod normals;
mod open;
mod options;
mod pack;
mod packed;
mod paged;
mod palette;
mod query;
mod region;
mod segmentation;
mod statistics;
mod stored;
mod union_measures;
mod voxels;

use brick::Brick;
pub use error::GraphError;
pub use graph::MixtureGraph;
pub use groups::{Groups, Regrouping};
pub use measures::{Measure, SegmentMeasures, UnknownMeasure};
pub use merged::Merged;
pub use normals::{NormalOptions, normal_direction};
pub use open::Graph;
pub use options::{BuildOptions, Strategy};
use packed::BRICK_EDGE;
pub use packed::{Layout, Level, NodeId, PackedLevel};
pub use paged::{BuildPlan, PagedGraph, PagedOptions};
pub use query::{Histogram, SegmentCount};
pub use region::{Region, RegionError, Sphere, VoxelBox};
pub use segmentation::Segmentation;
pub use statistics::Statistics;
// For the other crates and the benchmarks.
#[doc(hidden)]
pub use {
    lru::Lru,
    machine::check_available as check_memory,
    measures::Unions,
    nodes::Node,
    options::Quantizer,
    packed::{PackedNodes, Stage},
    paged::{Blends, COUNT_LEVEL, DrawnPage, PageKey, Pyramid},
    query::{MixturePart, MixtureTable},
    stored::{Rows, Stored},
};
