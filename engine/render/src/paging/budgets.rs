//! How much memory the pages may take, and how it is shared out.

use mixgraph_graph::{Graph, GraphError, PagedGraph};
use mixgraph_shaders::Access;
use mixgraph_volume::Progress;
use mixgraph_vulkan::Adapter;
use sysinfo::System;

/// A volume of up to this many voxels becomes a whole graph within a second or two.
const MOST_WHOLE_VOXELS: u64 = 1 << 28;
/// Pages of tissue have about four words for each entry of a palette. With four palettes, and four skip grids of an
/// eighth of the words each, that makes so many bytes.
const BYTES_PER_ENTRY: u64 = 4 * 4 + 4 * 8 + 4 * 2;
/// What a brick's header can point at.
const MOST_WORDS: u64 = 1 << 29;

/// The memory that a paged graph may take while it is drawn, in bytes.
///
/// Pictures and the colours of the segments come on top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Budgets {
    /// For pages on the device, with their palettes. The default is half of the device's own memory.
    pub device: Option<u64>,
    /// For decoded pages on the host. The default is a quarter of the machine's memory.
    pub host: Option<u64>,
}

impl Budgets {
    /// The budget on this device.
    pub fn device_bytes(&self, adapter: &Adapter) -> u64 {
        self.device.map_or(adapter.memory_bytes / 2, |bytes| bytes.min(adapter.usable_bytes))
    }

    /// The budget on this machine.
    pub fn host_bytes(&self) -> u64 {
        self.host.unwrap_or_else(|| {
            let mut system = System::new();
            system.refresh_memory();
            let allowed = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
            (system.total_memory().min(allowed) / 4).max(256 << 20)
        })
    }

    /// Whether both have room for the whole graph of a paged one. A file on a server stays paged, so that it is not downloaded.
    pub fn hold_whole(&self, adapter: &Adapter, graph: &PagedGraph) -> bool {
        graph.parallel_reads().is_none()
            && graph.whole_bytes() <= self.device_bytes(adapter).min(self.host_bytes())
    }

    /// The form in which a graph is best drawn. A small paged one that fits both budgets is made whole, since rays then need no
    /// page table. One with a damaged page stays paged, so that the rest of it can still be seen.
    pub fn best_form(&self, adapter: &Adapter, graph: Graph, progress: &Progress) -> crate::Result<Graph> {
        let Graph::Paged(paged) = &graph else { return Ok(graph) };
        if paged.geometry().voxel_count() > MOST_WHOLE_VOXELS || !self.hold_whole(adapter, paged) {
            return Ok(graph);
        }
        match paged.to_whole(progress) {
            Err(GraphError::Cancelled(cancelled)) => Err(cancelled.into()),
            whole => Ok(whole.map_or(graph, Graph::from)),
        }
    }
}

/// The sizes of the buffers that pages share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pools {
    pub access: Access,
    pub words: u32,
    pub entries: u32,
}

impl Pools {
    pub fn new(adapter: &Adapter, budgets: Budgets, graph: &PagedGraph) -> Self {
        // No tissue has more in all its pages, however thin the volume is.
        let [pages, per_page] = [graph.page_count(), 1 << (3 * graph.pyramid().page_bits)];
        let useful = 2 * pages * per_page + (1 << 18);
        let wanted = (budgets.device_bytes(adapter) / BYTES_PER_ENTRY * 4).min(useful).min(MOST_WORDS);
        let wanted = wanted.min(adapter.max_allocation / 4).min(8 * adapter.max_texels);
        // Bindings are the faster way, which is worth a little room.
        let is_bound = !adapter.has_addresses || 4 * adapter.max_texels >= 3 * wanted;
        let words = (if is_bound { wanted.min(adapter.max_texels) } else { wanted }) as u32 / 32 * 32;
        Self {
            access: if is_bound { Access::Bindings } else { Access::Addresses },
            words,
            entries: words / 4,
        }
    }

    /// The budget that gives pools of at least these sizes.
    pub fn bytes_for(words: u64, entries: u64) -> u64 {
        (words.div_ceil(4).max(entries) + 8) * BYTES_PER_ENTRY
    }
}
