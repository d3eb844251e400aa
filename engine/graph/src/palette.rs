//! Propagates per-segment values through the graph on the CPU.

use rayon::prelude::*;

use crate::MixtureGraph;

/// The nodes that one thread evaluates at a time.
const TASK_NODES: usize = 8192;

impl MixtureGraph {
    /// The value of every node, given that of every segment. `mix(a, b, w)` returns `(1 - w) a + w b`, or whatever
    /// takes its place, such as `a | b`. Colours should be premultiplied.
    ///
    /// # Panics
    /// Unless there is one value per segment.
    pub fn palette<T: Copy + Send + Sync>(
        &self,
        segment_values: &[T],
        mix: impl Fn(T, T, f32) -> T + Sync,
    ) -> Vec<T> {
        assert_eq!(segment_values.len(), self.segments.len(), "one value per segment is needed");
        let mut palette = vec![segment_values[0]; self.node_count() as usize];
        palette[..segment_values.len()].copy_from_slice(segment_values);
        self.update_palette(&mut palette, mix);
        palette
    }

    /// Recomputes a [`palette`](Self::palette) in place from its first entries, which are the segments' values.
    ///
    /// # Panics
    /// Unless there is one entry per node.
    #[doc(hidden)]
    pub fn update_palette<T: Copy + Send + Sync>(
        &self,
        palette: &mut [T],
        mix: impl Fn(T, T, f32) -> T + Sync,
    ) {
        assert_eq!(palette.len(), self.node_count() as usize, "one entry per node is needed");
        let nodes = &self.nodes;
        // One scope keeps the stages on the pool's threads, so that no barrier has to wake the caller.
        let mix = &mix;
        rayon::scope(|_| {
            for stage in &nodes.stages {
                let (inputs, rest) = palette.split_at_mut(stage.first_node.0 as usize);
                let inputs = &*inputs;
                rest[..stage.count as usize].par_chunks_mut(TASK_NODES).enumerate().for_each(
                    |(task, values)| {
                        let first = (task * TASK_NODES) as u32;
                        for (node, value) in
                            nodes.in_stage(stage, first..first + TASK_NODES as u32).zip(values)
                        {
                            *value = mix(
                                inputs[node.a.0 as usize],
                                inputs[node.b.0 as usize],
                                nodes.weight(node.code),
                            );
                        }
                    },
                );
            }
        });
    }
}
