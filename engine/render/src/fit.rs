//! Whether a graph fits a device, and how its shaders then reach it.

use mixgraph_graph::MixtureGraph;
use mixgraph_shaders::Access;
use mixgraph_vulkan::Adapter;

use crate::{RenderError, Result, levels::word_count, skip_grid};

/// The longest axis, in voxels, along which a float still tells a ray's place to an eighth of a voxel.
const LONGEST_AXIS: u64 = 1 << 20;

/// How the shaders reach a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// All by bindings.
    Bindings,
    /// The palette pass by bindings, and whatever reads the levels by addresses.
    LevelsByAddress,
    /// All by addresses.
    Addresses,
}

impl Reach {
    /// Bindings are the faster way, where they reach far enough.
    pub(crate) fn best(adapter: &Adapter, graph: &MixtureGraph) -> Self {
        if largest_binding(graph) <= adapter.max_texels {
            Self::Bindings
        } else if largest_palette_binding(graph) <= adapter.max_texels {
            Self::LevelsByAddress
        } else {
            Self::Addresses
        }
    }

    pub(crate) fn levels(self) -> Access {
        if self == Self::Bindings { Access::Bindings } else { Access::Addresses }
    }

    pub(crate) fn palette_pass(self) -> Access {
        if self == Self::Addresses { Access::Addresses } else { Access::Bindings }
    }
}

fn with_normals(graph: &MixtureGraph) -> impl Iterator<Item = &MixtureGraph> {
    std::iter::once(graph).chain(graph.normals())
}

/// The most texels in any one binding.
fn largest_binding(graph: &MixtureGraph) -> u64 {
    let levels = with_normals(graph).map(|graph| word_count(graph.levels()).next_multiple_of(4));
    levels.fold(largest_palette_binding(graph), u64::max)
}

fn largest_palette_binding(graph: &MixtureGraph) -> u64 {
    let bindings = |graph: &MixtureGraph| [graph.nodes().words.len() as u64, graph.node_count().into()];
    with_normals(graph).flat_map(bindings).max().unwrap_or(0).next_multiple_of(4)
}

pub(crate) fn check_fit(adapter: &Adapter, graph: &MixtureGraph, reach: Reach) -> Result<()> {
    let mib = |bytes: u64| bytes.div_ceil(1 << 20);
    let needed = with_normals(graph)
        .map(|graph| {
            4 * (word_count(graph.levels()) + graph.nodes().words.len() as u64)
                + 8 * u64::from(graph.node_count())
        })
        .sum::<u64>()
        + skip_grid::bytes(graph.levels());
    let longest = graph.geometry().size.into_iter().max().unwrap_or(0);
    let cause = if longest > LONGEST_AXIS {
        format!(
            "one axis has {longest} voxels, and at most {LONGEST_AXIS} can be drawn; --roi cuts out a part"
        )
    } else if needed > adapter.memory_bytes {
        format!(
            "it needs {} MiB, and {} has {} MiB; --roi cuts out a part",
            mib(needed),
            adapter.name,
            mib(adapter.memory_bytes)
        )
    } else if reach.levels() == Access::Addresses && !adapter.has_addresses {
        let (size, limit) = (mib(4 * largest_binding(graph)), mib(4 * adapter.max_texels));
        format!(
            "it needs {size} MiB in one buffer, and {} binds {limit} MiB and offers no buffer addresses",
            adapter.name
        )
    } else {
        return Ok(());
    };
    Err(RenderError::TooLarge(cause))
}

#[cfg(test)]
mod tests {
    use mixgraph_graph::BuildOptions;
    use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};

    use super::*;

    fn graph_of(size: [u64; 3], label: impl FnMut(u64) -> u8) -> MixtureGraph {
        let labels: Vec<u8> = (0..size.iter().product()).map(label).collect();
        let mut volume = MemoryVolume::new(Geometry::new(size), SampleType::U8, &labels);
        MixtureGraph::build(&mut volume, &BuildOptions::default(), &Progress::default()).unwrap()
    }

    fn refusal(adapter: &Adapter, graph: &MixtureGraph) -> String {
        check_fit(adapter, graph, Reach::best(adapter, graph)).unwrap_err().to_string()
    }

    #[test]
    fn what_does_not_fit_is_refused_with_both_sizes() {
        // Two million voxels of two random bits take half a mebibyte without their coarser levels.
        let mut random = fastrand::Rng::with_seed(1);
        let noise = graph_of([128; 3], |_| random.u8(..4));
        let mut adapter = mixgraph_vulkan::adapters().unwrap().remove(0);
        assert_eq!(Reach::best(&adapter, &noise), Reach::Bindings);
        check_fit(&adapter, &noise, Reach::Bindings).unwrap();

        let line = graph_of([LONGEST_AXIS + 1, 1, 1], |_| 0);
        assert!(refusal(&adapter, &line).contains("1048577 voxels, and at most 1048576"));

        (adapter.max_texels, adapter.has_addresses) = (256, true);
        assert_eq!(Reach::best(&adapter, &noise), Reach::Addresses);
        check_fit(&adapter, &noise, Reach::Addresses).unwrap();
        adapter.max_texels = 65_536;
        assert_eq!(Reach::best(&adapter, &noise), Reach::LevelsByAddress);
        check_fit(&adapter, &noise, Reach::LevelsByAddress).unwrap();
        adapter.has_addresses = false;
        assert!(refusal(&adapter, &noise).contains("binds 1 MiB and offers no buffer addresses"));

        adapter.memory_bytes = 1 << 19;
        let message = refusal(&adapter, &noise);
        assert!(message.contains("it needs ") && message.contains(" has 1 MiB"), "{message}");
    }
}
