//! Properties of segments, binned so that a plot of a million costs no more to draw than one of a thousand.

use mixgraph_formats::table::Values;
use mixgraph_graph::{Measure, Segmentation};
use mixgraph_scene::{Color, INTENSITY_MEASURES, round_values};
use mixgraph_volume::SegmentId;

use super::document::Document;

const NO_CELL: u32 = u32::MAX;

impl Document {
    /// Each segment's value of a property, unless it is text or is still being measured.
    pub fn numbers(&self, property: &str) -> Option<&[f64]> {
        let is_ready = match property.parse::<Measure>() {
            Ok(measure) => self.has_measure(measure),
            Err(_) => self.has_intensities() || !self.catalog().is_intensity(property),
        };
        is_ready.then(|| self.catalog().numbers(&*self.segments, property).ok())?
    }

    /// The measures and the tables' columns: those of numbers, and with `texts` the others and the names too.
    pub fn properties(&self, texts: bool) -> Vec<String> {
        let columns = self
            .catalog()
            .columns()
            .iter()
            .filter(|column| texts || matches!(column.values, Values::Numbers(_)));
        Measure::ALL
            .iter()
            .map(|measure| measure.name().into())
            .chain(
                INTENSITY_MEASURES
                    .iter()
                    .filter(|_| self.has_intensities())
                    .map(|measure| measure.name.into()),
            )
            .chain(texts.then(|| "name".into()))
            .chain(columns.map(|column| self.catalog().property_name(column)))
            .collect()
    }

    /// A property's name with its unit.
    pub fn property_title(&self, property: &str) -> String {
        match property.parse::<Measure>() {
            Ok(_) => self.unit_of(property).title(&property.replace('_', " ")),
            Err(_) if self.catalog().is_intensity(property) => property.replace('_', " "),
            Err(_) => property.into(),
        }
    }

    /// The index of id 0 while it is no segment like the others.
    pub fn background(&self) -> Option<usize> {
        self.segments
            .source_of(SegmentId(0))
            .filter(|_| !self.scene().show_zero)
            .map(|source| source.0 as usize)
    }
}

/// What a measure means, or nothing.
pub fn description(property: &str) -> &'static str {
    let of_image = || {
        INTENSITY_MEASURES
            .iter()
            .find(|measure| measure.name == property)
            .map_or("", |measure| measure.description)
    };
    property.parse::<Measure>().map_or_else(|_| of_image(), Measure::description)
}

fn extremes(values: impl Iterator<Item = f64>, log: bool) -> Option<[f64; 2]> {
    let usable = values.filter(|value| value.is_finite() && (!log || *value > 0.0));
    usable.map(|value| [value; 2]).reduce(|[least, most], [value, _]| [least.min(value), most.max(value)])
}

/// Lays values out from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub range: [f64; 2],
    pub log: bool,
}

impl Scale {
    /// Spans `values` but the one at `skipped`. Unless told, it is logarithmic for positive values far apart.
    pub fn fit(values: &[f64], skipped: Option<usize>, log: Option<bool>) -> Self {
        let kept = || {
            values.iter().enumerate().filter(|(index, _)| Some(*index) != skipped).map(|(_, &value)| value)
        };
        let log = log.unwrap_or_else(|| {
            extremes(kept(), false).is_some_and(|[least, most]| least > 0.0 && most > 50.0 * least)
        });
        let range = match extremes(kept(), log).unwrap_or([1.0; 2]) {
            [least, most] if least < most => [least, most],
            [only, _] if log => [only / 2.0, only * 2.0],
            [only, _] => [only - only.abs().max(1.0), only + only.abs().max(1.0)],
        };
        let tight = Self { range, log };
        Self { range: [tight.value(-0.03), tight.value(1.03)], log }
    }

    pub fn position(&self, value: f64) -> f64 {
        let [start, end, value] = [self.range[0], self.range[1], value];
        if self.log {
            (value.max(0.0) / start).ln() / (end / start).ln()
        } else {
            (value - start) / (end - start)
        }
    }

    pub fn value(&self, position: f64) -> f64 {
        let [start, end] = self.range;
        if self.log { start * (end / start).powf(position) } else { start + (end - start) * position }
    }

    /// The value at `position` with no more digits than a plot tells apart. At its ends a brush is open.
    pub fn brush_value(&self, position: f64) -> f64 {
        if !(1e-3..1.0 - 1e-3).contains(&position) {
            return f64::INFINITY.copysign(position - 0.5);
        }
        let (value, next) = (self.value(position), self.value(position + 1e-3));
        let decimals = -(next - value).log10().floor() as i32;
        let power = 10f64.powi(decimals.abs());
        if decimals >= 0 { (value * power).round() / power } else { (value / power).round() * power }
    }

    /// At most `most` values within the range, which are round once multiplied by `factor`.
    pub fn ticks(&self, most: usize, factor: f64) -> Vec<f64> {
        let round = round_values(self.range.map(|end| end * factor), self.log, most);
        round.into_iter().map(|value| value / factor).collect()
    }
}

/// What lies in one cell of a plot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bin {
    pub count: u32,
    /// How many of them are not hidden or faint.
    pub visible: u32,
    /// The colour of one of those.
    pub srgb: [u8; 3],
}

/// Each segment's cell in a grid over one or two properties.
pub struct Binning {
    cells: Vec<u32>,
    count: usize,
}

impl Binning {
    /// Each axis is its values, their scale and the number of cells; the first runs fastest.
    pub fn new(axes: &[(&[f64], Scale, usize)], skipped: Option<usize>) -> Self {
        let cell = |index: usize| {
            axes.iter().rev().try_fold(0, |cell, (values, scale, count)| {
                let position = scale.position(values[index]);
                let is_inside = (0.0..=1.0).contains(&position) && Some(index) != skipped;
                is_inside.then(|| cell * count + ((position * *count as f64) as usize).min(count - 1))
            })
        };
        let cells =
            (0..axes[0].0.len()).map(|index| cell(index).map_or(NO_CELL, |cell| cell as u32)).collect();
        Self { cells, count: axes.iter().map(|axis| axis.2).product() }
    }

    pub fn bins(&self, colors: &[Color]) -> Vec<Bin> {
        let strongest = colors.iter().map(|color| color.alpha).fold(0.0, f32::max);
        let mut bins = vec![Bin::default(); self.count];
        for (&cell, color) in self.cells.iter().zip(colors).filter(|(cell, _)| **cell != NO_CELL) {
            let bin = &mut bins[cell as usize];
            bin.count += 1;
            if color.alpha > 0.11 * strongest {
                (bin.visible, bin.srgb) = (bin.visible + 1, color.srgb);
            }
        }
        bins
    }
}
