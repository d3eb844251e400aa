//! What is written over a picture: axes, scale bar and legend.

use glam::Vec2;
use imgui::{DrawListMut, Ui};
use mixgraph_render::Showing;
use mixgraph_scene::{Camera, ColorMap, Mapping, ScaleBar};

use super::{
    Settings,
    theme::{self, Rgba, faded, rgb},
    widgets::{AXIS_NAMES, Rect, short},
};
use crate::state::{document::Document, navigation::basis, plot::Scale};

const MARGIN: f32 = 12.0;
const PLATE: Rgba = faded(theme::WELL, 0.78);

#[derive(Default)]
pub struct Overlays {
    legend: Option<(Mapping, [f64; 2])>,
    /// The scene's revision, and whether there were measures.
    legend_for: Option<(u64, bool)>,
}

fn plate(list: &DrawListMut<'_>, rect: Rect) {
    list.add_rect(rect.min.to_array(), rect.max.to_array(), PLATE).filled(true).rounding(4.0).build();
}

/// Text on a dark plate. `pivot` says which point of that lies at `position`.
pub fn caption(ui: &Ui, list: &DrawListMut<'_>, position: Vec2, pivot: [f32; 2], color: Rgba, text: &str) {
    let (padding, size) = (Vec2::new(6.0, 3.0), Vec2::from(ui.calc_text_size(text)));
    let corner = (position - (size + 2.0 * padding) * Vec2::from(pivot)).round();
    plate(list, Rect::new(corner, size + 2.0 * padding));
    list.add_text((corner + padding).to_array(), color, text);
}

pub fn gradient(list: &DrawListMut<'_>, rect: Rect, map: &ColorMap) {
    const STEPS: u16 = 24;
    let stop = |step: u16| {
        let share = f32::from(step) / f32::from(STEPS);
        (rect.min.x + share * rect.size().x, rgb(map.srgb(share.into())))
    };
    for ((left, from), (right, to)) in (0..STEPS).map(|step| (stop(step), stop(step + 1))) {
        list.add_rect_filled_multicolor([left, rect.min.y], [right, rect.max.y], from, to, to, from);
    }
}

/// In perspective it holds at the target's distance.
pub fn scale_bar(
    ui: &Ui,
    list: &DrawListMut<'_>,
    document: &Document,
    camera: &Camera,
    rect: Rect,
    margin: f32,
) {
    let (length, longest) =
        (camera.pixel_length(1) / f64::from(rect.size().y), (rect.size().x / 3.0).min(170.0));
    let Some(bar) = ScaleBar::new(length, &document.volume.geometry().unit, longest.into()) else { return };
    let (bar_width, [text_width, text_height]) = (bar.pixels as f32, ui.calc_text_size(&bar.label));
    let size = Vec2::new(bar_width.max(text_width) + 14.0, text_height + 14.0);
    let rect = Rect::new((rect.max - margin - size).round(), size);
    let middle = rect.min.x + size.x / 2.0;
    plate(list, rect);
    list.add_text([(middle - text_width / 2.0).round(), rect.min.y + 3.0], theme::TEXT, &bar.label);
    let [left, right] = [-0.5, 0.5].map(|side| middle + side * bar_width);
    list.add_rect([left, rect.max.y - 8.0], [right, rect.max.y - 5.0], theme::TEXT).filled(true).build();
}

/// The index axes; or for a patient left, posterior and superior, and their opposites.
fn axes(ui: &Ui, list: &DrawListMut<'_>, document: &Document, rect: Rect) {
    let (geometry, [right, up, forward]) = (document.volume.geometry(), basis(&document.camera()));
    let centre = Vec2::new(rect.min.x + MARGIN + 44.0, rect.max.y - MARGIN - 44.0);
    let mut arms = Vec::new();
    for axis in 0..3 {
        if geometry.anatomical {
            let (direction, names) = (glam::DVec3::AXES[axis], [["L", "R"], ["P", "A"], ["S", "I"]][axis]);
            arms.extend([(direction, names[0], axis), (-direction, names[1], axis)]);
        } else {
            arms.push((geometry.direction.col(axis), AXIS_NAMES[axis], axis));
        }
    }
    arms.sort_by(|first, second| second.0.dot(forward).total_cmp(&first.0.dot(forward)));
    list.add_circle(centre.to_array(), 44.0, faded(PLATE, 0.55)).filled(true).build();
    for (direction, name, axis) in arms {
        let tip = centre + 32.0 * Vec2::new(direction.dot(right) as f32, -direction.dot(up) as f32);
        list.add_line(centre.to_array(), tip.to_array(), theme::AXES[axis]).thickness(2.0).build();
        list.add_circle(tip.to_array(), 9.0, theme::AXES[axis]).filled(true).build();
        list.add_text(
            (tip - Vec2::from(ui.calc_text_size(name)) / 2.0 - Vec2::Y * 0.5).round().to_array(),
            theme::WELL,
            name,
        );
    }
}

fn legend(ui: &Ui, list: &DrawListMut<'_>, title: &str, mapping: &Mapping, range: [f64; 2], rect: Rect) {
    let frame = Rect::new([rect.max.x - MARGIN - 220.0, rect.min.y + MARGIN], [220.0, 62.0]);
    let bar = Rect::new(frame.min + Vec2::new(10.0, 25.0), [200.0, 12.0]);
    plate(list, frame);
    list.add_text([bar.min.x, frame.min.y + 5.0], theme::TEXT, title);
    gradient(list, bar, &mapping.map);
    for position in [0.0, 0.5, 1.0] {
        let text = short(Scale { range, log: mapping.log }.value(position.into()));
        let left = bar.min.x + position * (bar.size().x - ui.calc_text_size(&text)[0]);
        list.add_text([left.round(), bar.max.y + 4.0], theme::DIM, text);
    }
}

impl Overlays {
    pub fn draw(&mut self, ui: &Ui, document: &Document, settings: &Settings, rect: Rect) {
        let list = ui.get_window_draw_list();
        let state = Some((document.revision(), document.volume.measures().is_some()));
        if std::mem::replace(&mut self.legend_for, state) != state {
            self.legend = document.legend();
        }
        if settings.shows_guides {
            axes(ui, &list, document, rect);
            scale_bar(ui, &list, document, &document.camera(), rect, MARGIN);
        }
        if let Some((mapping, range)) = &self.legend {
            legend(ui, &list, &document.property_title(&mapping.by), mapping, *range, rect);
        }
        let banner = match settings.tuning.showing {
            _ if settings.draws_box => "Drag over the volume to draw the query box. Esc cancels.",
            Showing::Level => "Level: dark blue for 0, yellow from 5",
            Showing::Steps => "Steps per ray: dark blue for 1, yellow from 1,024",
            _ if document.colors().iter().all(|color| color.alpha == 0.0) => {
                "Every segment is hidden. U shows all."
            }
            _ => return,
        };
        caption(ui, &list, rect.min + MARGIN, [0.0; 2], theme::AMBER, banner);
    }
}
