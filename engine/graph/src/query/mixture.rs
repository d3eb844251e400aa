//! Following a node back to its sources, with the uncertainty that its weights bring.

use crate::{MixtureGraph, Node, NodeId};

/// One source's part in a mixture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MixturePart {
    /// The source.
    pub source: NodeId,
    /// Its share of the mixture.
    pub share: f64,
    /// The standard deviation of `share`, from the quantized weights between the node and the source.
    pub sigma: f32,
}

impl MixturePart {
    /// All of `source`, for certain.
    pub(super) fn whole(source: NodeId) -> Self {
        Self { source, share: 1.0, sigma: 0.0 }
    }

    /// This part after an interpolation has scaled it by `factor`.
    ///
    /// The two inputs of a node have no source in common, so the first-order variance of a share,
    /// `(1 - w)² var a + w² var b + (b - a)² var w`, has only the terms of one of them.
    #[inline]
    pub(super) fn scaled(self, factor: Factor) -> Self {
        let (carried, own) = (factor.weight as f32 * self.sigma, self.share as f32 * factor.sigma);
        Self { share: self.share * factor.weight, sigma: (carried * carried + own * own).sqrt(), ..self }
    }
}

/// How much of one of its inputs a node takes.
#[derive(Clone, Copy)]
pub(super) struct Factor {
    weight: f64,
    sigma: f32,
}

/// A node's inputs, each with its factor.
#[inline]
pub(super) fn inputs(graph: &MixtureGraph, node: Node) -> [(NodeId, Factor); 2] {
    let (weight, sigma) =
        (f64::from(graph.nodes().weight(node.code)), graph.weight_sigmas()[node.code as usize]);
    [(node.a, Factor { weight: 1.0 - weight, sigma }), (node.b, Factor { weight, sigma })]
}

/// Lists the parts of one node after another.
pub(crate) struct Unmixer<'a> {
    graph: Option<&'a MixtureGraph>,
    sources: usize,
    /// Parts whose `source` is still an interpolation.
    pending: Vec<MixturePart>,
}

impl<'a> Unmixer<'a> {
    pub fn new(graph: &'a MixtureGraph) -> Self {
        Self { graph: Some(graph), sources: graph.segments().len(), pending: Vec::new() }
    }

    /// For voxels that hold nothing but sources.
    pub fn of_plain_labels() -> Self {
        Self { graph: None, sources: usize::MAX, pending: Vec::new() }
    }

    #[inline]
    pub fn for_each_part(&mut self, node: NodeId, mut visit: impl FnMut(&MixturePart)) {
        if (node.0 as usize) < self.sources {
            visit(&MixturePart::whole(node));
        } else {
            self.unmix(node, &mut visit);
        }
    }

    #[inline(never)]
    fn unmix(&mut self, node: NodeId, visit: &mut impl FnMut(&MixturePart)) {
        let Some(graph) = self.graph else { return };
        self.pending.clear();
        self.pending.push(MixturePart::whole(node));
        // A mixture has fewer joins than there are sources.
        for next in 0..self.sources {
            let Some(&part) = self.pending.get(next) else { break };
            let Some(node) = graph.nodes().get(part.source) else { break };
            for (source, factor) in inputs(graph, node) {
                let part = MixturePart { source, ..part.scaled(factor) };
                if (source.0 as usize) < self.sources { visit(&part) } else { self.pending.push(part) }
            }
        }
    }
}
