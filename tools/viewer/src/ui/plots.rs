//! A plot of one or two properties, in which dragging brushes a rule.

use std::sync::Arc;

use glam::{DVec2, Vec2};
use imgui::{DrawListMut, MouseButton, Ui};
use mixgraph_scene::{Catalog, Color};

use super::{
    press::Press,
    theme::{self, faded, rgb},
    widgets::{Rect, hint, short},
};
use crate::state::{
    actions::Effect,
    document::Document,
    plot::{Bin, Binning, Scale},
};

/// The edge of a cell of a scatter plot, and the width of a histogram's bar.
const DOT: f32 = 3.0;
const BAR: f32 = 7.0;
/// The room for labels on the left and below.
const LABELS: Vec2 = Vec2::new(42.0, 18.0);

/// A property along an axis.
#[derive(Clone, PartialEq)]
pub struct PlotAxis {
    pub property: String,
    /// Whether it is logarithmic, unless the values are to decide.
    pub log: Option<bool>,
}

impl PlotAxis {
    pub fn new(property: &str) -> Self {
        Self { property: property.into(), log: None }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Scatter,
    Histogram,
    /// Unit vectors seen from +z.
    Disc,
}

struct Binned {
    /// The axes, the grid, the skipped segment and the catalog that it was made for.
    key: (Vec<PlotAxis>, [usize; 2], Option<usize>),
    catalog: Arc<Catalog>,
    scales: Vec<Scale>,
    binning: Binning,
    colors: Arc<Vec<Color>>,
    bins: Vec<Bin>,
}

#[derive(Default)]
pub struct Plot {
    binned: Option<Binned>,
    press: Option<Press>,
    /// The brush's corners, from 0 to 1, if the press moves it.
    moved: Option<[DVec2; 2]>,
}

impl Plot {
    /// Whether an axis was logarithmic when it was last drawn.
    pub fn is_log(&self, axis: usize) -> bool {
        self.binned.as_ref().is_some_and(|binned| binned.scales[axis].log)
    }

    fn update(
        &mut self,
        document: &Document,
        axes: &[PlotAxis],
        style: Style,
        grid: [usize; 2],
    ) -> Option<()> {
        let key = (axes.to_vec(), grid, document.background());
        self.binned.take_if(|binned| binned.key != key || !Arc::ptr_eq(&binned.catalog, document.catalog()));
        if self.binned.is_none() {
            let mut columns = Vec::new();
            for (axis, cells) in axes.iter().zip(grid) {
                let values = document.numbers(&axis.property)?;
                let scale = match style {
                    Style::Disc => Scale { range: [-1.05, 1.05], log: false },
                    _ => Scale::fit(values, key.2, axis.log),
                };
                columns.push((values, scale, cells));
            }
            let (scales, binning) =
                (columns.iter().map(|column| column.1).collect(), Binning::new(&columns, key.2));
            let catalog = document.catalog().clone();
            self.binned =
                Some(Binned { key, catalog, scales, binning, colors: Arc::default(), bins: Vec::new() });
        }
        let binned = self.binned.as_mut()?;
        if !Arc::ptr_eq(&binned.colors, document.colors()) {
            (binned.colors, binned.bins) =
                (document.colors().clone(), binned.binning.bins(document.colors()));
        }
        Some(())
    }

    pub fn run(
        &mut self,
        ui: &Ui,
        document: &mut Document,
        axes: &[PlotAxis],
        style: Style,
        height: f32,
        effect: Effect,
    ) {
        let whole = Rect::new(ui.cursor_screen_pos(), [ui.content_region_avail()[0].max(100.0), height]);
        let rect = match style {
            Style::Disc => {
                Rect::new([(whole.min.x + (whole.size().x - height) / 2.0).round(), whole.min.y], [height; 2])
            }
            _ => Rect::new(whole.min + Vec2::X * LABELS.x, whole.size() - LABELS),
        };
        let grid = (rect.size() / if style == Style::Histogram { BAR } else { DOT })
            .to_array()
            .map(|cells| (cells as usize).max(1));
        if self.update(document, axes, style, grid).is_none() {
            return hint(
                ui,
                if document.is_measuring() {
                    "Measuring the segments…"
                } else if document.are_surfaces_unasked() {
                    "The areas and lengths of groups are measured on request, in the Segments panel."
                } else {
                    "There is no such property."
                },
            );
        }
        self.brush(ui, document, axes, rect, effect);
        if let Some(binned) = &self.binned {
            let list = ui.get_window_draw_list();
            list.add_rect(rect.min.to_array(), rect.max.to_array(), theme::WELL)
                .filled(true)
                .rounding(3.0)
                .build();
            match style {
                Style::Disc => rings(ui, &list, rect),
                _ => binned.scales.iter().enumerate().for_each(|(axis, scale)| {
                    ticks(ui, &list, rect, scale, axis, document.unit_of(&axes[axis].property).factor)
                }),
            }
            match style {
                Style::Histogram => bars(ui, &list, rect, &binned.bins),
                _ => dots(&list, rect, &binned.bins, grid),
            }
            if let Some(corners) = brushed(document, axes, &binned.scales) {
                let [from, to] = corners
                    .map(|corner| rect.at(DVec2::new(corner.x, 1.0 - corner.y) * rect.size().as_dvec2()));
                let (min, max) = ([from[0], to[1]], [to[0], from[1]]);
                list.add_rect(min, max, faded(theme::AMBER, 0.1)).filled(true).build();
                list.add_rect(min, max, theme::AMBER).thickness(1.5).build();
            }
        }
        ui.set_cursor_screen_pos(whole.min.to_array());
        ui.dummy(whole.size().to_array());
    }

    /// A drag draws the brush, or moves it if it starts inside. A click beside it clears it.
    fn brush(&mut self, ui: &Ui, document: &mut Document, axes: &[PlotAxis], rect: Rect, effect: Effect) {
        let is_new = Press::track(ui, rect, &mut self.press);
        let (Some(press), Some(binned)) = (self.press, &self.binned) else { return };
        let share = |position: DVec2| {
            DVec2::new(position.x, f64::from(rect.size().y) - position.y) / rect.size().as_dvec2()
        };
        let (start, end) = (share(press.start), share(press.position));
        if is_new {
            let has_all = axes.iter().all(|axis| document.brushed(&axis.property).is_some());
            let holds_start =
                |[low, high]: &[DVec2; 2]| has_all && start.cmpge(*low).all() && start.cmple(*high).all();
            self.moved = brushed(document, axes, &binned.scales).filter(holds_start);
        }
        if press.is_click(MouseButton::Right) || (press.is_click(MouseButton::Left) && self.moved.is_none()) {
            document.clear_brush(&axes.iter().map(|axis| axis.property.as_str()).collect::<Vec<_>>());
        } else if press.motion != DVec2::ZERO && press.button == MouseButton::Left {
            let corners = self.moved.map_or([start, end], |[low, high]| {
                let shift = (end - start).max(-low).min(1.0 - high);
                [low + shift, high + shift]
            });
            let range = |(index, (axis, scale)): (usize, (_, &Scale))| {
                (axis, corners.map(|corner| scale.brush_value(corner[index])))
            };
            let ranges: Vec<(&str, [f64; 2])> = axes
                .iter()
                .map(|axis| axis.property.as_str())
                .zip(&binned.scales)
                .enumerate()
                .map(range)
                .collect();
            if ranges.iter().all(|(_, [from, to])| from.is_finite() || from != to) {
                document.brush_ranges(&ranges, effect);
            }
        }
    }
}

/// The active brush's corners from 0 to 1, if it limits any of `axes`.
fn brushed(document: &Document, axes: &[PlotAxis], scales: &[Scale]) -> Option<[DVec2; 2]> {
    let mut corners = None;
    for (index, (axis, scale)) in axes.iter().zip(scales).enumerate() {
        if let Some(range) = document.brushed(&axis.property) {
            let [low, high] = corners.get_or_insert([DVec2::ZERO, DVec2::ONE]);
            [low[index], high[index]] = range.map(|value| scale.position(value).clamp(0.0, 1.0));
        }
    }
    corners
}

/// `factor` takes the values to the unit that is shown.
fn ticks(ui: &Ui, list: &DrawListMut<'_>, rect: Rect, scale: &Scale, axis: usize, factor: f64) {
    for value in scale.ticks(6, factor) {
        let (share, text) = (scale.position(value) as f32, short(value * factor));
        let [width, height] = ui.calc_text_size(&text);
        let (x, y) =
            ((rect.min.x + share * rect.size().x).round(), (rect.max.y - share * rect.size().y).round());
        let (from, to, label) = match axis {
            0 => (
                [x, rect.min.y],
                [x, rect.max.y],
                [(x - width / 2.0).min(rect.max.x - width), rect.max.y + 2.0],
            ),
            _ => (
                [rect.min.x, y],
                [rect.max.x, y],
                [rect.min.x - width - 4.0, (y - height / 2.0).max(rect.min.y)],
            ),
        };
        list.add_line(from, to, faded(theme::LINE, 0.5)).build();
        list.add_text(label.map(f32::round), theme::DIM, text);
    }
}

fn rings(ui: &Ui, list: &DrawListMut<'_>, rect: Rect) {
    let (centre, radius) = (rect.min.midpoint(rect.max), rect.size().x / 2.1);
    for degrees in [30.0_f32, 60.0, 90.0] {
        list.add_circle(centre.to_array(), radius * degrees.to_radians().sin(), theme::LINE).build();
    }
    for (axis, direction) in [Vec2::X, Vec2::NEG_Y].into_iter().enumerate() {
        list.add_line(
            (centre - radius * direction).to_array(),
            (centre + radius * direction).to_array(),
            theme::LINE,
        )
        .build();
        let name = ["+x", "+y"][axis];
        let place = centre + 0.72 * radius * direction - Vec2::new(-3.0, ui.text_line_height());
        list.add_text(place.round().to_array(), theme::AXES[axis], name);
    }
    list.add_text((centre + 3.0).round().to_array(), theme::AXES[2], "z");
}

fn dots(list: &DrawListMut<'_>, rect: Rect, bins: &[Bin], [columns, rows]: [usize; 2]) {
    let cell = rect.size() / Vec2::new(columns as f32, rows as f32);
    let size = if bins.iter().map(|bin| bin.count).sum::<u32>() < 1500 { DOT + 1.0 } else { DOT };
    for (index, bin) in bins.iter().enumerate().filter(|(_, bin)| bin.count > 0) {
        let place = Vec2::new((index % columns) as f32, (rows - 1 - index / columns) as f32) + 0.5;
        let corner = (rect.min + place * cell - size / 2.0).round();
        let color = if bin.visible > 0 { rgb(bin.srgb) } else { faded(theme::DIM, 0.3) };
        list.add_rect(corner.to_array(), (corner + size).to_array(), color).filled(true).build();
    }
}

/// Heights go by the square root, so that single segments show beside thousands.
fn bars(ui: &Ui, list: &DrawListMut<'_>, rect: Rect, bins: &[Bin]) {
    let (most, width) =
        (bins.iter().map(|bin| bin.count).max().unwrap_or(0).max(1), rect.size().x / bins.len() as f32);
    for (index, bin) in bins.iter().enumerate() {
        let [left, right] = [index, index + 1].map(|edge| (rect.min.x + edge as f32 * width).round());
        for (count, color) in [(bin.count, faded(theme::DIM, 0.3)), (bin.visible, theme::ACCENT)]
            .into_iter()
            .filter(|bar| bar.0 > 0)
        {
            let height = ((count as f32 / most as f32).sqrt() * (rect.size().y - 4.0)).max(1.0);
            list.add_rect([left, rect.max.y - height], [right - 1.0, rect.max.y], color).filled(true).build();
        }
    }
    let label = short(most.into());
    list.add_text([rect.min.x - ui.calc_text_size(&label)[0] - 4.0, rect.min.y], theme::DIM, label);
}
