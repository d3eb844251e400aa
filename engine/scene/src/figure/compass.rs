//! Which way is which: a marker of the axes, and the letters at the edges of a patient's slice.

use glam::{DMat3, DVec3, Vec2};
use mixgraph_volume::Geometry;

use super::marks::{Annotation, Mark, Paint, Type};
use crate::Orientation;

/// Red, green and blue that show on dark and on white.
const COLORS: [[u8; 3]; 3] = [[0xe5, 0x53, 0x4b], [0x4c, 0xae, 0x4f], [0x4a, 0x90, 0xe8]];

/// The index axes; or for a patient left, posterior and superior, and their opposites.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Compass {
    pub is_anatomical: bool,
    /// In world space.
    axes: DMat3,
}

impl Compass {
    pub fn new(geometry: &Geometry, orientation: &Orientation) -> Self {
        let is_anatomical = orientation.patient.unwrap_or(geometry.anatomical);
        let sides = orientation.stated_sides().unwrap_or(orientation.reflection(geometry));
        Self { is_anatomical, axes: if is_anatomical { sides } else { geometry.direction } }
    }

    /// Each of its axes in words, and its direction in the world.
    pub fn named_axes(&self) -> impl Iterator<Item = (&'static str, DVec3)> {
        let names = match self.is_anatomical {
            true => ["left–right", "anterior–posterior", "superior–inferior"],
            false => ["along x", "along y", "along z"],
        };
        names.into_iter().zip([self.axes.x_axis, self.axes.y_axis, self.axes.z_axis])
    }

    /// Each direction that has a letter, in the picture's frame, with its axis.
    fn arms(&self, world_from_picture: DMat3) -> Vec<(DVec3, &'static str, usize)> {
        let seen = world_from_picture.transpose() * self.axes;
        let letters: [&[&str]; 3] = if self.is_anatomical {
            [&["L", "R"], &["P", "A"], &["S", "I"]]
        } else {
            [&["x"], &["y"], &["z"]]
        };
        let ends = |axis: usize| {
            [1.0, -1.0]
                .into_iter()
                .zip(letters[axis])
                .map(move |(sign, &letter)| (seen.col(axis) * sign, letter, axis))
        };
        (0..3).flat_map(ends).collect()
    }

    /// In the lower left corner of a picture of `size`. An axis that is seen nearly end on is left out.
    pub fn marker(&self, world_from_picture: DMat3, size: Vec2, text_height: f32) -> Annotation {
        let (font, mut arms) = (Type::new(text_height), self.arms(world_from_picture));
        arms.retain(|arm| arm.0.truncate().length() > 0.3);
        arms.sort_by(|first, second| first.0.z.total_cmp(&second.0.z));
        let centre = Vec2::splat((2.8 * text_height).round());
        let (mut marks, mut letters) = (Vec::new(), Vec::new());
        for (direction, letter, axis) in arms {
            let direction = direction.truncate().as_vec2();
            let tip = centre + direction * 1.7 * text_height;
            marks.push(Mark::Line([centre, tip], text_height / 7.0, Paint::Srgb(COLORS[axis])));
            letters.push(font.centred(tip + direction.normalize() * 0.55 * text_height, letter));
        }
        marks.append(&mut letters);
        let marker = Annotation::new(2.0 * centre, text_height, marks);
        Annotation { corner: Vec2::new(0.0, size.y - marker.size.y).floor(), ..marker }
    }

    /// At the middle of each edge of `room`, the side of the patient that it faces. An oblique one has two letters.
    pub fn letters(&self, world_from_picture: DMat3, room: Vec2, text_height: f32) -> [Annotation; 4] {
        let (font, mut arms) = (Type::new(text_height), self.arms(world_from_picture));
        [Vec2::NEG_X, Vec2::X, Vec2::NEG_Y, Vec2::Y].map(|side| {
            let share = |arm: &(DVec3, &str, usize)| arm.0.truncate().as_vec2().dot(side);
            arms.sort_by(|first, second| share(second).total_cmp(&share(first)));
            let text: String = arms.iter().take(2).filter(|arm| share(arm) > 0.38).map(|arm| arm.1).collect();
            let size = Vec2::new(font.width(&text) + 0.5 * text_height, 1.2 * text_height).ceil();
            let free = room - size;
            let corner = (free / 2.0 + side * (free / 2.0 - 0.25 * text_height)).round();
            Annotation { corner, ..Annotation::new(size, text_height, vec![font.centred(size / 2.0, &text)]) }
        })
    }
}
