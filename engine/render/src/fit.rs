//! Whether a graph fits a device, and how its shaders then reach it.

use mixgraph_graph::MixtureGraph;
use mixgraph_shaders::Access;
use mixgraph_vulkan::Adapter;

use crate::{RenderError, Result, colored, levels::word_count, opacity_grid, storage::Reach};

/// The longest axis, in voxels, along which a float still tells a ray's place to an eighth of a voxel.
const LONGEST_AXIS: u64 = 1 << 20;

impl Reach {
    /// Bindings are the faster way, where they reach far enough.
    pub(crate) fn best(adapter: &Adapter, graph: &MixtureGraph) -> Self {
        if Sizes::of(graph, true).fit_bindings(adapter) {
            Self::Bindings
        } else if Sizes::of(graph, false).fit_bindings(adapter) {
            Self::LevelsByAddress
        } else {
            Self::Addresses
        }
    }
}

fn with_normals(graph: &MixtureGraph) -> impl Iterator<Item = &MixtureGraph> {
    std::iter::once(graph).chain(graph.normals())
}

/// The most words in any one buffer of words, and the most entries in a palette.
struct Sizes {
    words: u64,
    entries: u64,
}

impl Sizes {
    /// Of the palette pass's buffers, and `with_levels` of one buffer for all levels.
    fn of(graph: &MixtureGraph, with_levels: bool) -> Self {
        let most = |size: &dyn Fn(&MixtureGraph) -> u64| {
            with_normals(graph).map(size).fold(0, u64::max).next_multiple_of(4)
        };
        let levels = if with_levels {
            most(&|graph| word_count(graph.levels()).max(opacity_grid::words(graph.levels())))
        } else {
            0
        };
        Self {
            words: most(&|graph| graph.nodes().words.len() as u64).max(levels),
            entries: most(&|graph| graph.node_count().into()),
        }
    }

    fn bytes(&self) -> u64 {
        (4 * self.words).max(8 * self.entries)
    }

    fn fit_bindings(&self, adapter: &Adapter) -> bool {
        self.words.max(self.entries) <= adapter.max_texels && self.bytes() <= adapter.max_allocation
    }
}

/// The packed graphs, with every palette and all that is derived from one.
fn needed_bytes(adapter: &Adapter, graph: &MixtureGraph) -> u64 {
    let packed = |graph: &MixtureGraph| 4 * (word_count(graph.levels()) + graph.nodes().words.len() as u64);
    let light_palette = graph.normals().map_or(0, |normals| 8 * u64::from(normals.node_count()));
    with_normals(graph).map(packed).sum::<u64>() + colored::bytes(adapter, graph) + light_palette
}

pub(crate) fn check_axes(geometry: &mixgraph_volume::Geometry) -> Result<()> {
    match geometry.size.into_iter().max().unwrap_or(0) {
        ..=LONGEST_AXIS => Ok(()),
        longest => Err(RenderError::TooLarge(format!(
            "one axis has {longest} voxels, and at most {LONGEST_AXIS} can be drawn; --roi cuts out a part"
        ))),
    }
}

pub(crate) fn check_fit(adapter: &Adapter, graph: &MixtureGraph, reach: Reach) -> Result<()> {
    let mib = |bytes: u64| bytes.div_ceil(1 << 20);
    let needed = needed_bytes(adapter, graph);
    let levels = with_normals(graph).flat_map(MixtureGraph::levels).map(|level| 4 * level.words.len() as u64);
    let largest = levels
        .chain([4 * opacity_grid::words(graph.levels())])
        .fold(Sizes::of(graph, false).bytes(), u64::max);
    check_axes(graph.geometry())?;
    let cause = if needed > adapter.usable_bytes {
        format!(
            "it needs {} MiB, and {} has {} MiB; `build --form paged` makes a file that needs less",
            mib(needed),
            adapter.name,
            mib(adapter.usable_bytes)
        )
    } else if largest > adapter.max_allocation {
        let (size, limit) = (mib(largest), mib(adapter.max_allocation));
        format!(
            "it needs {size} MiB in one piece, and {} allocates {limit} MiB; `build --form paged` makes a file that needs less",
            adapter.name
        )
    } else if reach.levels() == Access::Addresses && !adapter.has_addresses {
        let (size, limit) =
            (mib(Sizes::of(graph, true).bytes()), mib((4 * adapter.max_texels).min(adapter.max_allocation)));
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

        adapter.usable_bytes = 1 << 19;
        let message = refusal(&adapter, &noise);
        assert!(message.contains("it needs ") && message.contains(" has 1 MiB"), "{message}");
    }

    #[test]
    fn the_largest_allocation_and_every_palette_count() {
        let mut random = fastrand::Rng::with_seed(1);
        let noise = graph_of([128; 3], |_| random.u8(..4));
        let (mut adapter, levels) = (mixgraph_vulkan::adapters().unwrap().remove(0), noise.levels());
        (adapter.has_addresses, adapter.max_allocation) = (true, 4 * word_count(levels) - 16);
        assert_eq!(Reach::best(&adapter, &noise), Reach::LevelsByAddress);
        check_fit(&adapter, &noise, Reach::LevelsByAddress).unwrap();

        // What is counted is what a renderer allocates, but for small tables and padding.
        let device = mixgraph_vulkan::Device::new(&Default::default()).unwrap();
        let _renderer = crate::Renderer::new(&device, &noise).unwrap();
        adapter.usable_bytes = device.allocated_bytes();
        check_fit(&adapter, &noise, Reach::LevelsByAddress).unwrap();
        adapter.usable_bytes -= 8192;
        assert!(refusal(&adapter, &noise).contains(" has "));

        (adapter.usable_bytes, adapter.max_allocation) = (u64::MAX, 4 * levels[0].words.len() as u64 - 1);
        assert!(refusal(&adapter, &noise).contains("in one piece"));
    }
}
