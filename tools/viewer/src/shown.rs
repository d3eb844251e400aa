//! Tells a frame that would look like the last one, which then need not be shown.

use std::hash::{DefaultHasher, Hash, Hasher};

/// What the window shows, as far as is needed to tell whether another frame would differ.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shown {
    pub interface: u64,
    pub milestones: u64,
    pub steps: u64,
}

/// A hash of all but the first list, which holds the pictures.
pub fn fingerprint(data: &imgui::DrawData) -> u64 {
    let mut hasher = DefaultHasher::new();
    for vertex in data.draw_lists().skip(1).flat_map(|list| list.vtx_buffer()) {
        ([vertex.pos, vertex.uv].map(|pair| pair.map(f32::to_bits)), vertex.col).hash(&mut hasher);
    }
    hasher.finish()
}
