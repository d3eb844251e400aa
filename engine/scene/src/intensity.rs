//! The measures that come from an image.

use mixgraph_image::Intensity;

/// One number that an image gives each segment.
#[derive(Clone, Copy)]
pub struct IntensityMeasure {
    /// What rules and columns call it.
    pub name: &'static str,
    /// What it means, in one sentence.
    pub description: &'static str,
    /// Its value.
    pub get: fn(&Intensity) -> f64,
}

/// In the order of a table's columns.
#[rustfmt::skip]
pub const INTENSITY_MEASURES: [IntensityMeasure; 4] = [
    IntensityMeasure { name: "mean_intensity", description: "The mean of the image's values in it.", get: Intensity::mean },
    IntensityMeasure { name: "min_intensity", description: "The least of the image's values in it.", get: Intensity::min },
    IntensityMeasure { name: "max_intensity", description: "The greatest of the image's values in it.", get: Intensity::max },
    IntensityMeasure { name: "std_intensity", description: "The standard deviation of the image's values in it.", get: Intensity::std },
];

/// The place in [`INTENSITY_MEASURES`] of the one with this name.
pub(crate) fn place_of(name: &str) -> Option<usize> {
    INTENSITY_MEASURES.iter().position(|measure| measure.name == name)
}
