//! The paper's pre-filtered shading: estimated surface normals, quantized and stored as a second graph.

mod codebook;
mod encode;
mod field;
mod merge;
mod source;

use mixgraph_volume::{Progress, SegmentId};

pub use self::codebook::normal_direction;
use self::{field::Filters, source::CodeSource};
use crate::{BuildOptions, GraphError, Level, MixtureGraph, Quantizer, build::Part};

/// The deepest band.
const MOST_BAND: u32 = 8;

/// From here on, directions merge within half the angle: cells are few, and errors add up from level to level.
const NARROW_LEVEL: Level = Level(4);

/// How to build a graph of normals. A deeper band, dithering and a smaller angle each make it larger.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NormalOptions {
    /// How many layers of voxels on each side of a surface get a normal, 1 to 8.
    pub band: u32,
    /// Whether 3D error diffusion spreads the quantization error, which trades bands for fine grain.
    pub dither: bool,
    /// Above level 0, directions of one cell that are within this many degrees are merged, 0 to 90. From
    /// level 4 on, half the angle applies.
    pub merge_degrees: f32,
}

impl Default for NormalOptions {
    fn default() -> Self {
        Self { band: 1, dither: false, merge_degrees: 20.0 }
    }
}

impl MixtureGraph {
    /// Estimates the normals of all segments' surfaces and attaches their graph, replacing any earlier one.
    ///
    /// Afterwards [`normals`](Self::normals) is a graph of the same size whose segment ids are codes for
    /// [`normal_direction`]. On an error this graph is left as it was.
    pub fn build_normals(&mut self, options: &NormalOptions, progress: &Progress) -> Result<(), GraphError> {
        let NormalOptions { band, merge_degrees, .. } = *options;
        if !(1..=MOST_BAND).contains(&band) {
            return Err(GraphError::Invalid(format!(
                "a band of normals is 1 to {MOST_BAND} voxels, not {band}"
            )));
        }
        if !(0.0..=90.0).contains(&merge_degrees) {
            return Err(GraphError::Invalid(format!(
                "normals merge within 0 to 90 degrees, not {merge_degrees}"
            )));
        }
        let filters = Filters::new(self.geometry(), band);
        let [wide, narrow] = [1.0, 0.5].map(|scale| (scale * merge_degrees).to_radians().cos());
        let merge = |level: Level, codes: &[SegmentId], parts: &mut Vec<Part>| {
            merge::merge_close(if level < NARROW_LEVEL { wide } else { narrow }, codes, parts);
        };
        // Light needs no finer weights, and coarse ones let more nodes be shared.
        let build = BuildOptions { weight_bits: 8, quantizer: Quantizer::Uniform, ..BuildOptions::default() };
        let mut source = CodeSource::new(self, options, &filters);
        let merge = (merge_degrees > 0.0).then_some(&merge as _);
        let normals = Self::build_coarsened(&mut source, &build, merge, progress)?;
        self.set_normals(Some(normals))
    }
}
