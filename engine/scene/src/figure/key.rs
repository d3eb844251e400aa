//! Lays a legend out as a column at the upper right of a picture. Lengths are in lines of text.

use glam::{DMat3, Vec2};

use super::{
    compass::Compass,
    legend::{Entry, Legend, Part},
    margin,
    marks::{Annotation, Mark, Paint, Type},
    ticks::{grouped, ticks},
};
use crate::{ColorMap, transfer::direction_color};

const PADDING: f32 = 0.35;
const ROW: f32 = 1.2;
const SWATCH: f32 = 0.72;
/// From a swatch's left edge to its text.
const INDENT: f32 = 1.15;
const BAR_HEIGHT: f32 = 8.0;
const BALL_RADIUS: f32 = 2.2;
/// The most of the picture's width that it takes.
const MOST_WIDTH: f32 = 0.36;

/// A legend that is filled from the top.
struct Column {
    font: Type,
    /// The height of a line of text, in pixels like the rest.
    line: f32,
    marks: Vec<Mark>,
    /// Where the next row starts.
    pen: Vec2,
    /// The right edge of the marks so far, and the corner beyond which there must be none.
    right: f32,
    limit: Vec2,
}

/// The legend's marks, or `None` if it is empty or a part of it has no room in `size`.
pub(super) fn lay_out(
    legend: &Legend,
    compass: &Compass,
    world_from_picture: DMat3,
    size: Vec2,
    line: f32,
) -> Option<Annotation> {
    let padding = (PADDING * line).round();
    let limit = Vec2::new((MOST_WIDTH * size.x).max(6.0 * line), size.y - 2.0 * margin(line)) - padding;
    let mut column = Column {
        font: Type::new(line),
        line,
        marks: Vec::new(),
        pen: Vec2::splat(padding),
        right: 0.0,
        limit,
    };
    for (index, part) in legend.parts.iter().enumerate() {
        column.pen.y += if index > 0 { (0.6 * line).round() } else { 0.0 };
        // The parts share the height that is left.
        let height = (limit.y - column.pen.y) / (legend.parts.len() - index) as f32;
        match part {
            Part::Scale { title, map, range, log } => {
                column.scale(title, map, ticks(*range, *log), height)?
            }
            Part::Directions => column.directions(compass, world_from_picture),
            Part::List { title, entries, more } => column.list(title, entries, *more, height)?,
        }
    }
    let Column { marks, pen, right, .. } = column;
    let is_there = !marks.is_empty() && pen.y <= limit.y;
    let annotation =
        Annotation { is_dense: true, ..Annotation::new(Vec2::new(right, pen.y) + padding, line, marks) };
    is_there.then(|| annotation.cornered(size, [1.0, 0.0]))
}

impl Column {
    fn row(&self) -> f32 {
        (ROW * self.line).round()
    }

    /// Text whose left edge has its middle at `start`.
    fn text(&mut self, start: Vec2, text: &str) {
        let text = self.font.elided(text, self.limit.x - start.x);
        self.right = self.right.max(start.x + self.font.width(&text));
        self.marks.push(Mark::Text(start - Vec2::Y * self.line / 2.0, text));
    }

    fn text_row(&mut self, indent: f32, text: &str) {
        self.text(self.pen + Vec2::new(indent * self.line, self.row() / 2.0), text);
        self.pen.y += self.row();
    }

    /// A rectangle's outline, on its inside.
    fn outline(&mut self, [low, high]: [Vec2; 2], width: f32, paint: Paint) {
        for (start, end) in [(low, low + width), (high - width, high)] {
            self.marks.push(Mark::Rect([low.with_y(start.y), high.with_y(end.y)], paint));
            self.marks.push(Mark::Rect([low.with_x(start.x), high.with_x(end.x)], paint));
        }
    }

    /// The swatch of context is hollow.
    fn entry(&mut self, label: &str, srgb: [u8; 3], is_context: bool) {
        let edge = (SWATCH * self.line).round();
        let corner = self.pen + Vec2::Y * ((self.row() - edge) / 2.0).round();
        match is_context {
            true => self.outline([corner, corner + edge], (edge / 7.0).round(), Paint::Srgb(srgb)),
            false => self.marks.push(Mark::Rect([corner, corner + edge], Paint::Srgb(srgb))),
        }
        if !is_context {
            // It keeps a colour like the background's from vanishing.
            self.outline([corner, corner + edge], (self.line / 32.0).round().max(1.0), Paint::Srgb([128; 3]));
        }
        self.text_row(INDENT, label);
    }

    fn list(&mut self, title: &str, entries: &[Entry], more: usize, height: f32) -> Option<()> {
        let rows = ((height / self.row()) as usize).checked_sub(usize::from(!title.is_empty()))?;
        let listed = if more == 0 && entries.len() <= rows {
            entries.len()
        } else {
            entries.len().min(rows.checked_sub(1)?)
        };
        if !title.is_empty() {
            self.text_row(0.0, title);
        }
        entries[..listed].iter().for_each(|entry| self.entry(&entry.label, entry.srgb, entry.is_context));
        if let more @ 1.. = more + entries.len() - listed {
            self.text_row(INDENT, &format!("and {} more", grouped(more as u64)));
        }
        (listed > 0).then_some(())
    }

    /// The map starts at the foot of the bar.
    fn scale(&mut self, title: &str, map: &ColorMap, ticks: Vec<(f32, String)>, height: f32) -> Option<()> {
        let (line, height) =
            (self.line, (height - self.row() - self.line - 1.0).min(BAR_HEIGHT * self.line).floor());
        if height < 2.0 * line {
            return None;
        }
        self.text_row(0.0, title);
        let low = self.pen + Vec2::Y * (0.5 * line).round();
        let (high, stroke) = (low + Vec2::new(line, height), (line / 24.0).round().max(1.0));
        for row in 0..height as u32 {
            let (top, position) = (low.y + row as f32, 1.0 - f64::from(row) / f64::from(height - 1.0));
            self.marks
                .push(Mark::Rect([low.with_y(top), high.with_y(top + 1.0)], Paint::Srgb(map.srgb(position))));
        }
        self.outline([low - stroke, high + stroke], stroke, Paint::Ink);
        let mut last = f32::INFINITY;
        for (position, label) in ticks {
            let start = Vec2::new(high.x, high.y - position * height - stroke / 2.0).round();
            if (start.y - last).abs() >= line {
                self.marks
                    .push(Mark::Rect([start, start + Vec2::new((0.3 * line).round(), stroke)], Paint::Ink));
                self.text(start + Vec2::new(0.5 * line, stroke / 2.0), &label);
                last = start.y;
            }
        }
        self.pen.y = high.y + (0.5 * line).round();
        Some(())
    }

    /// A ball as the camera sees it, and the colours of the compass's three axes.
    fn directions(&mut self, compass: &Compass, world_from_picture: DMat3) {
        self.text_row(0.0, "direction");
        let (radius, gap) = ((BALL_RADIUS * self.line).round(), (0.25 * self.line).round());
        let centre = self.pen + radius + Vec2::Y * gap;
        self.marks.push(Mark::Ball(centre, radius, world_from_picture));
        (self.right, self.pen.y) = (self.right.max(centre.x + radius), centre.y + radius + gap);
        for (label, axis) in compass.named_axes() {
            self.entry(label, direction_color(axis.into()), false);
        }
    }
}
