//! Decides which variant of the ray marcher draws a view, and brings what that reads up to date.

use glam::UVec2;
use mixgraph_scene::{Filter, Lod, Shading, View};
use mixgraph_shaders::shared::{self, Variant};
use mixgraph_vulkan::Commands;

use crate::{RenderError, Renderer, Result, Showing, Stepping, frame::Layout};

/// The footprint, in cells, from which a level fades into the next; see `lod.glsl`.
const FADE_START: f64 = 1.5;

impl Renderer {
    /// Checks the view, and records whatever it needs that is out of date.
    pub(crate) fn prepare(
        &mut self,
        commands: &mut Commands,
        view: &View,
        size: UVec2,
    ) -> Result<(Layout, Variant)> {
        let mut layout = Layout::new(&self.geometry, self.top_level, view, size)?;
        layout.frame.coarsening = self.coarsening(view);
        layout.frame.source_count = self.source_count as u32;
        let variant = self.variant(view, &layout)?;
        if variant.skipping {
            self.update_skip_grid(commands, variant.stepping != shared::STEP_CELLS)?;
        }
        if variant.slicing {
            self.update_slice_palette(commands)?;
        }
        if variant.shading == shared::SHADE_NORMALS {
            self.update_light_palette(commands, layout.basis, view.light)?;
        }
        Ok((layout, variant))
    }

    /// How many footprints wide, times the transmittance, a ray's cells may grow. The bound shrinks as segments get
    /// more opaque, so that no single cell that is merged can change a pixel by more than a few percent.
    fn coarsening(&self, view: &View) -> f32 {
        let applies = self.tuning.coarsening && matches!(view.lod, Lod::Auto { .. }) && view.slice.is_none();
        let most_alpha = self.coloring.as_ref().map_or(1.0, |coloring| coloring.most_alpha);
        if applies && most_alpha <= 0.25 { (0.03 / most_alpha).min(1.5) } else { 0.0 }
    }

    fn variant(&self, view: &View, layout: &Layout) -> Result<Variant> {
        let coloring =
            self.coloring.as_ref().ok_or_else(|| RenderError::Invalid("no colours have been set".into()))?;
        let (linear, slicing) = (view.filter == Filter::Linear, view.slice.is_some());
        let coarsening = layout.frame.coarsening > 0.0;
        let aligned_voxels = self.levels.aligned_voxels && layout.widest_footprint < FADE_START;
        Ok(Variant {
            stepping: match self.tuning.stepping {
                Stepping::Adaptive if !linear => shared::STEP_CELLS,
                Stepping::Adaptive | Stepping::Scaled => shared::STEP_SCALED,
                Stepping::Fixed => shared::STEP_FIXED,
            },
            shading: match view.shading {
                _ if slicing => shared::SHADE_NONE,
                Shading::None => shared::SHADE_NONE,
                Shading::Normals => shared::SHADE_NORMALS,
                Shading::Full => shared::SHADE_FULL,
                _ => shared::SHADE_LOCAL,
            },
            showing: match self.tuning.showing {
                Showing::Color => shared::SHOW_COLOR,
                Showing::Level => shared::SHOW_LEVEL,
                Showing::Steps => shared::SHOW_STEPS,
            },
            linear,
            skipping: self.tuning.skipping && coloring.hides_some && self.skip_grid.exists() && !slicing,
            aligned_voxels,
            flat_above: self.levels.flat_above,
            coarsening,
            cutting: !view.clip.planes.is_empty(),
            slicing,
            accumulating: view.samples > 1,
            marking: coloring.highlights_some(),
            counting: self.tuning.counting,
            ..Variant::default()
        })
    }
}
