//! The columns of a table of segments, as the command prints it and the viewer exports it.

use mixgraph_formats::table::{Cell, Values};
use mixgraph_graph::{Measure, SegmentMeasures};
use mixgraph_image::Intensity;
use mixgraph_volume::SegmentId;

use crate::{Catalog, INTENSITY_MEASURES};

/// What the volume and the image say about one row.
#[derive(Clone, Copy)]
pub struct Measured<'a> {
    /// The segment, group or region.
    pub id: SegmentId,
    /// `None` if it has no voxels.
    pub measures: Option<&'a SegmentMeasures>,
    /// `None` unless the catalog has an image.
    pub intensity: Option<&'a Intensity>,
}

impl Catalog {
    /// The headings of [`cells`](Self::cells).
    #[doc(hidden)]
    pub fn titles(&self) -> Vec<String> {
        let intensities =
            INTENSITY_MEASURES.iter().filter(|_| self.image().is_some()).map(|measure| measure.name);
        let fixed = ["id"]
            .into_iter()
            .chain(Measure::ALL.iter().map(|measure| measure.name()))
            .chain(intensities)
            .chain(["name"]);
        fixed
            .map(String::from)
            .chain(self.columns().iter().map(|column| self.property_name(column)))
            .collect()
    }

    /// The row of the segment at `index`.
    #[doc(hidden)]
    pub fn cells<'a>(
        &'a self,
        index: usize,
        Measured { id, measures, intensity }: Measured<'a>,
    ) -> impl Iterator<Item = Cell<'a>> {
        let empty = |measure| {
            if matches!(measure, Measure::Voxels | Measure::Volume | Measure::SurfaceArea) {
                0.0
            } else {
                f64::NAN
            }
        };
        let shape = Measure::ALL
            .iter()
            .map(move |&measure| measures.map_or(empty(measure), |measures| measures.get(measure)));
        let intensities = intensity
            .into_iter()
            .flat_map(|intensity| INTENSITY_MEASURES.map(|measure| (measure.get)(intensity)));
        let columns = self.columns().iter().map(move |column| match &column.values {
            Values::Numbers(numbers) => Cell::Number(numbers[index]),
            Values::Texts(texts) => Cell::Text(&texts[index]),
        });
        [Cell::Id(id)]
            .into_iter()
            .chain(shape.chain(intensities).map(Cell::Number))
            .chain([Cell::Text(&self.names()[index])])
            .chain(columns)
    }
}
