//! A built or opened graph.

use mixgraph_volume::{Geometry, SegmentId, VolumeInfo};

use crate::{
    GraphError, Level, Node, NodeId, PackedLevel, PackedNodes, build::RoundTrip, cache::Cache, nodes,
    normal_direction,
};

/// A segmentation volume as packed levels of node ids, and the nodes that say what each id is a mixture of.
#[derive(Clone, Debug, PartialEq)]
pub struct MixtureGraph {
    pub(crate) info: VolumeInfo,
    pub(crate) segments: Vec<SegmentId>,
    pub(crate) levels: Vec<PackedLevel>,
    pub(crate) nodes: PackedNodes,
    pub(crate) weight_sigmas: Vec<f32>,
    pub(crate) error_bounds: Vec<f64>,
    /// Measured during the build, if the mixtures cannot be derived again from level 0.
    pub(crate) round_trip: Option<RoundTrip>,
    pub(crate) normals: Option<Box<MixtureGraph>>,
    pub(crate) cache: Cache,
}

impl MixtureGraph {
    /// The volume's geometry, sample type, names and colours.
    pub fn info(&self) -> &VolumeInfo {
        &self.info
    }

    /// The volume's size and placement.
    pub fn geometry(&self) -> &Geometry {
        &self.info.geometry
    }

    /// The ids that occur in the volume, ascending. Segment `i` is the source `NodeId(i)`.
    pub fn segments(&self) -> &[SegmentId] {
        &self.segments
    }

    /// The source of a segment, if it occurs in the volume.
    pub fn source_of(&self, segment: SegmentId) -> Option<NodeId> {
        self.segments.binary_search(&segment).ok().map(|index| NodeId(index as u32))
    }

    /// The number of nodes, sources included.
    pub fn node_count(&self) -> u32 {
        self.nodes.stages.last().map_or(self.segments.len() as u32, |stage| stage.first_node.0 + stage.count)
    }

    /// The levels, from the voxels down to a single cell. Unless the volume is fractional, level 0 holds only
    /// sources.
    pub fn levels(&self) -> &[PackedLevel] {
        &self.levels
    }

    /// The interpolations.
    #[doc(hidden)]
    pub fn nodes(&self) -> &PackedNodes {
        &self.nodes
    }

    /// For each weight code, the root mean square difference between its weight and the exact weights that it
    /// replaced. Unused codes have 0.
    #[doc(hidden)]
    pub fn weight_sigmas(&self) -> &[f32] {
        &self.weight_sigmas
    }

    /// No cell of this level is further from its exact mixture than this ℓ1 distance, and no single share
    /// further than half of it. Rounding in the caller's own arithmetic comes on top.
    ///
    /// # Panics
    /// If there is no such level.
    pub fn error_bound(&self, level: Level) -> f64 {
        self.error_bounds[level.0 as usize]
    }

    /// The size of the levels and nodes as a device holds them, without a palette or the graph of normals.
    pub fn resident_bytes(&self) -> u64 {
        let level_words: usize = self.levels.iter().map(|level| level.words.len()).sum();
        4 * (level_words + self.nodes.words.len() + self.nodes.codebook.len()) as u64
    }

    /// The sources of a node in ascending order, each with its share.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn mixture(&self, node: NodeId) -> Vec<(NodeId, f64)> {
        assert!(node.0 < self.node_count(), "the graph has no {node:?}");
        let mut shares = Vec::new();
        self.expand(node, &mut shares);
        shares
    }

    /// Overwrites `shares` with the [`mixture`](Self::mixture) of a node.
    pub(crate) fn expand(&self, node: NodeId, shares: &mut Vec<(NodeId, f64)>) {
        let inputs =
            |node| self.nodes.get(node).map(|Node { a, b, code }| ([a, b], self.nodes.weight(code).into()));
        nodes::expand(node, inputs, shares);
    }

    /// The graph of surface normals that goes with this one.
    pub fn normals(&self) -> Option<&MixtureGraph> {
        self.normals.as_deref()
    }

    /// Attaches or removes the graph of normals, which is saved with this one. It must have the same size, hold
    /// plain codes of directions, and have no normals of its own.
    #[doc(hidden)]
    pub fn set_normals(&mut self, normals: Option<MixtureGraph>) -> Result<(), GraphError> {
        let suits = |normals: &Self| {
            normals.geometry().size == self.geometry().size
                && !normals.info.fractional
                && normals.segments.iter().all(|&id| id.0 == 0 || normal_direction(id).is_some())
                && normals.normals.is_none()
        };
        if !normals.as_ref().is_none_or(suits) {
            return Err(GraphError::Invalid(
                "a graph of normals must have the volume's size, and hold nothing but codes of directions"
                    .into(),
            ));
        }
        self.normals = normals.map(Box::new);
        Ok(())
    }
}
