//! The choices that a build offers.

use crate::Layout;

/// Which two parts of a mixture are joined next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The two lightest. It is the fastest, and has the smallest error.
    #[default]
    LightestFirst,
    /// The pair that occurs in the most mixtures.
    MaxOccurrence,
    /// The pair whose joining removes the most pairs from all mixtures.
    MaxReduction,
}

/// How weights become codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantizer {
    /// Uniform at 16 bits, where training gains nothing, and trained below.
    #[default]
    Auto,
    /// Equal steps, with no codebook.
    Uniform,
    /// A codebook fitted to the volume's weights.
    Trained,
}

/// How to build a graph. No choice changes the voxels of level 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildOptions {
    /// How mixtures are factored.
    pub strategy: Strategy,
    /// The width of a weight code, 1 to 16. Fractional volumes always get 16 trained bits, since their voxels
    /// are themselves made of weights.
    pub weight_bits: u32,
    /// How weights become codes.
    #[doc(hidden)]
    pub quantizer: Quantizer,
    /// The paper's τ: the greedy strategies leave mixtures of up to this many parts out of their search.
    pub cutoff: u32,
    /// With [`Layout::Bricks`], levels from 2 on are still flat, and so is a finer one where that is no larger.
    pub layout: Layout,
    /// Whether nodes with slack move to later stages, to even out the work between barriers.
    #[doc(hidden)]
    pub deferred_schedule: bool,
}

impl Default for BuildOptions {
    fn default() -> Self {
        Self {
            strategy: Strategy::LightestFirst,
            weight_bits: 16,
            quantizer: Quantizer::Auto,
            cutoff: 3,
            layout: Layout::Bricks,
            deferred_schedule: true,
        }
    }
}

impl BuildOptions {
    /// The paper's set-up: max-reduction, τ = 3, 9 bit trained weights and flat levels.
    pub fn paper() -> Self {
        Self { strategy: Strategy::MaxReduction, weight_bits: 9, layout: Layout::Flat, ..Self::default() }
    }
}
