//! What is written over a picture: axes, scale bar and legend.

use glam::Vec2;
use imgui::{DrawListMut, Ui};
use mixgraph_render::Showing;
use mixgraph_scene::{Camera, ColorMap, Figure, Mark, Paint};

use super::{
    settings::Settings,
    theme::{self, Rgba, faded, rgb},
    widgets::Rect,
};
use crate::state::document::Document;

const MARGIN: f32 = 12.0;
const PLATE: Rgba = faded(theme::WELL, 0.78);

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

/// The annotations as a saved picture has them, but in the interface's font size and each on a plate.
pub fn annotate(ui: &Ui, list: &DrawListMut<'_>, figure: &Figure, camera: &Camera, rect: Rect) {
    for annotation in figure.lay_out(rect.size(), ui.text_line_height().round(), camera).0 {
        let corner = rect.min + annotation.corner;
        plate(list, Rect::new(corner, annotation.size));
        annotation.marks.iter().for_each(|each| mark(list, each, corner));
    }
}

fn mark(list: &DrawListMut<'_>, mark: &Mark, corner: Vec2) {
    let at = |place: Vec2| (corner + place).to_array();
    let color = |paint| if let Paint::Srgb(srgb) = paint { rgb(srgb) } else { theme::TEXT };
    match *mark {
        Mark::Rect([low, high], paint) => list.add_rect(at(low), at(high), color(paint)).filled(true).build(),
        Mark::Line([from, to], width, paint) => {
            list.add_line(at(from), at(to), color(paint)).thickness(width).build()
        }
        Mark::Text(start, ref text) => list.add_text(at(start.round()), theme::TEXT, text),
        Mark::Ball(centre, radius, ref axes) => {
            // Rows one point high, each in a few gradients.
            for y in (0..2 * radius as u32).map(|row| row as f32 + 0.5 - radius) {
                let stop = |step: u8| {
                    let offset =
                        Vec2::new((f32::from(step) / 6.0 - 1.0) * (radius * radius - y * y).sqrt(), y);
                    (centre + offset, rgb(Mark::ball_color(axes, offset / radius)))
                };
                for ((left, from), (right, to)) in (0..12).map(|step| (stop(step), stop(step + 1))) {
                    list.add_rect_filled_multicolor(
                        at(left - Vec2::Y / 2.0),
                        at(right + Vec2::Y / 2.0),
                        from,
                        to,
                        to,
                        from,
                    );
                }
            }
            list.add_circle(at(centre), radius, theme::WELL).thickness(1.5).build();
        }
    }
}

/// All that is written over the 3D view.
pub fn draw(ui: &Ui, document: &Document, settings: &Settings, rect: Rect) {
    let list = ui.get_window_draw_list();
    annotate(ui, &list, &document.shown_figure(settings.shows_guides), &document.rolled_camera(), rect);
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
