//! The Mixture Graph of a segmentation volume.

mod packed;

pub use packed::{BRICK_EDGE, Layout, Level, NodeId, PackedLevel, PackedNodes, Stage};
