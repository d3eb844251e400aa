//! Starts less than a whole picture, for a window that must stay responsive on a slow device.

use mixgraph_scene::View;
use mixgraph_vulkan::Commands;

use crate::{Renderer, Result, Target, error::require};

impl Renderer {
    /// Like [`begin`](Self::begin), for the part of a picture of `size` that starts at the pixel `corner` and
    /// fills `target`.
    pub fn begin_part(
        &mut self,
        commands: &mut Commands,
        target: &mut Target,
        view: &View,
        size: [u32; 2],
        corner: [u32; 2],
    ) -> Result<()> {
        require(corner[0] < size[0] && corner[1] < size[1], || {
            format!("the pixel {corner:?} lies outside a picture of {size:?}")
        })?;
        let (layout, variant) = self.prepare(commands, view, size.into())?;
        self.begin_tile(commands, target, view, (&layout, variant), size.into(), corner.into())
    }

    /// Like [`begin`](Self::begin), but without the line around highlighted sources.
    pub fn begin_unoutlined(
        &mut self,
        commands: &mut Commands,
        target: &mut Target,
        view: &View,
        size: [u32; 2],
    ) -> Result<()> {
        let size = glam::UVec2::from(size);
        require(size.min_element() > 0 && size.cmple(target.size()).all(), || {
            format!("a picture of {size} does not fit a target of {}", target.size())
        })?;
        let (layout, mut variant) = self.prepare(commands, view, size)?;
        variant.marking = false;
        self.begin_tile(commands, target, view, (&layout, variant), size, glam::UVec2::ZERO)
    }
}
