//! The shapes and texts that annotations are made of. Positions are in pixels from the top left.

use ab_glyph::{Font, FontRef, PxScale, PxScaleFont, ScaleFont};
use glam::{DMat3, Vec2};

use crate::transfer::direction_color;

/// A mark's colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Paint {
    /// Whichever of black and white stands out.
    Ink,
    /// This colour.
    Srgb([u8; 3]),
}

/// Something to draw.
#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    /// A filled rectangle between two corners.
    Rect([Vec2; 2], Paint),
    /// A line of this width, with round ends.
    Line([Vec2; 2], f32, Paint),
    /// One line of text in ink, from its top left corner.
    Text(Vec2, String),
    /// A ball with its centre and radius, which has at each point [the colour of that direction](Self::ball_color).
    /// The columns are the world's directions of right, down and towards the viewer.
    Ball(Vec2, f32, DMat3),
}

impl Mark {
    /// A ball's colour at `offset` radii from its centre.
    pub fn ball_color(world_from_picture: &DMat3, offset: Vec2) -> [u8; 3] {
        let offset = offset.clamp_length_max(1.0).as_dvec2();
        direction_color(
            (*world_from_picture * offset.extend((1.0 - offset.length_squared()).max(0.0).sqrt())).into(),
        )
    }
}

/// Marks that belong together.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    /// Its top left corner in the picture, in whole pixels. The marks' positions start there.
    pub corner: Vec2,
    /// In whole pixels, with some space around the marks.
    pub size: Vec2,
    /// The height of a line of text.
    pub text_height: f32,
    /// From back to front.
    pub marks: Vec<Mark>,
    /// Whether it needs a plate where it covers part of the volume. Otherwise a rim does.
    pub is_dense: bool,
}

impl Annotation {
    /// Puts it into the corner of a picture of `size` that `side` names, with 0 for left or top and 1 for
    /// right or bottom.
    pub(super) fn cornered(self, size: Vec2, side: [f32; 2]) -> Self {
        let margin = super::margin(self.text_height);
        Self { corner: (margin + (size - self.size - 2.0 * margin) * Vec2::from(side)).round(), ..self }
    }

    pub(super) fn new(size: Vec2, text_height: f32, marks: Vec<Mark>) -> Self {
        Self { corner: Vec2::ZERO, size: size.ceil(), text_height, marks, is_dense: false }
    }

    pub(super) fn fits(&self, size: Vec2) -> bool {
        self.corner.cmpge(Vec2::ZERO).all() && (self.corner + self.size).cmple(size).all()
    }
}

/// The font at one size.
pub(super) struct Type(pub PxScaleFont<FontRef<'static>>);

impl Type {
    pub fn new(height: f32) -> Self {
        let font = FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid");
        Self(font.into_scaled(PxScale::from(height)))
    }

    pub fn width(&self, text: &str) -> f32 {
        text.chars().map(|letter| self.0.h_advance(self.0.glyph_id(letter))).sum()
    }

    /// `text` with its centre at `centre`.
    pub fn centred(&self, centre: Vec2, text: &str) -> Mark {
        Mark::Text(centre - Vec2::new(self.width(text), self.0.height()) / 2.0, text.into())
    }

    /// `text` as one line. If that is wider than `room` it loses its middle, since names often differ only at
    /// their ends.
    pub fn elided(&self, text: &str, room: f32) -> String {
        let letters: Vec<char> =
            text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
        let keeping = |count: usize| -> String {
            let gap = (count < letters.len()).then_some(&'…');
            letters[..count.div_ceil(2)]
                .iter()
                .chain(gap)
                .chain(&letters[letters.len() - count / 2..])
                .collect()
        };
        (0..=letters.len().min(100))
            .rev()
            .map(keeping)
            .find(|line| self.width(line) <= room)
            .unwrap_or_default()
    }
}
