//! Switches for measuring and debugging the ray marcher.

/// How a ray advances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stepping {
    /// From cell face to cell face with the nearest filter, which is exact; like `Scaled` with the linear one,
    /// but for [haze](Tuning::coarsening).
    #[default]
    Adaptive,
    /// Samples half a voxel apart, as in the paper.
    Fixed,
    /// Samples half a cell of the drawn level apart.
    Scaled,
}

/// What a picture shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Showing {
    /// The volume.
    #[default]
    Color,
    /// The level at which each ray ended: dark blue for 0, yellow from 5.
    Level,
    /// Steps per ray on a logarithmic scale: dark blue for 1, yellow from 1,024.
    Steps,
}

/// How the ray marcher works, as opposed to what it draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tuning {
    /// How a ray advances.
    pub stepping: Stepping,
    /// Whether rays leap over hidden space. That changes the picture only by rounding.
    pub skipping: bool,
    /// Whether, at the automatic level and with no alpha above 0.25, rays move to coarser levels as they fade.
    /// With the linear filter and adaptive steps it also lets the faintest segments be drawn as haze: apart from the
    /// others, and from coarser cells. Without it, every ray keeps to the level of its footprint.
    pub coarsening: bool,
    /// Whether blocks of the picture are taken in a scattered order, so that all batches, and all threads of a device on the
    /// CPU, get a like share of the work. The picture is the same either way.
    pub interleaving: bool,
    /// Whether up to four samples of the linear filter go only to the pixels that they can change, and share their light.
    pub sparing: bool,
    /// What the picture shows.
    pub showing: Showing,
    /// Whether to count rays and fetches, which slows a frame.
    pub counting: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            stepping: Stepping::Adaptive,
            skipping: true,
            coarsening: true,
            interleaving: true,
            sparing: true,
            showing: Showing::Color,
            counting: false,
        }
    }
}
