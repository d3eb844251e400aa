//! A labelled scale bar for finished pictures.

use glam::{UVec2, Vec2};
use mixgraph_volume::units::{ShownUnit, metric_power};

use super::{
    marks::{Annotation, Mark, Paint, Type},
    raster,
};

/// A bar of a round length.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScaleBar {
    /// Its length in pixels.
    pub pixels: f64,
    /// Its length and unit in words, such as `20 µm`.
    pub label: String,
}

impl ScaleBar {
    /// The longest bar of 1, 2 or 5 times a power of ten that fits in `max_pixels`, where a pixel is
    /// `pixel_length` of `unit`; or `None` unless both numbers are positive and finite.
    ///
    /// A metric length takes the prefix that suits it, so 2000 nm becomes 2 µm. An empty unit is left out.
    #[doc(hidden)]
    pub fn new(pixel_length: f64, unit: &str, max_pixels: f64) -> Option<Self> {
        let longest = pixel_length * max_pixels * (1.0 + 1e-12);
        if !(longest.is_normal() && pixel_length > 0.0 && max_pixels > 0.0) {
            return None;
        }
        let mut exponent = longest.log10().floor() as i32;
        let decade = 10f64.powi(exponent);
        let digit = [5, 2].into_iter().find(|&digit| f64::from(digit) * decade <= longest).unwrap_or(1);
        let pixels = f64::from(digit) * decade / pixel_length;

        let own = ShownUnit::fitting(1.0, unit, 1).symbol;
        let mut unit = own.as_str();
        if let Some(of_metre) = metric_power(unit) {
            let step = (exponent + of_metre).div_euclid(3).clamp(-3, 0);
            (unit, exponent) = (["m", "mm", "µm", "nm"][-step as usize], exponent + of_metre - 3 * step);
        }
        let number = match exponent {
            0..=5 => format!("{digit}{}", "0".repeat(exponent as usize)),
            -4..0 => format!("0.{}{digit}", "0".repeat((-1 - exponent) as usize)),
            _ => format!("{digit}e{exponent}"),
        };
        Some(Self { pixels, label: format!("{number} {unit}").trim_end().to_owned() })
    }

    pub(super) fn for_picture(pixel_length: f64, unit: &str, size: Vec2) -> Option<Self> {
        Self::new(pixel_length, unit, f64::from(size.x) / 4.0)
    }

    /// In the lower right corner of a picture of `size`.
    pub(super) fn lay_out(&self, size: Vec2, text_height: f32) -> Annotation {
        let (font, length) = (Type::new(text_height), self.pixels as f32);
        let label = font.elided(&self.label, 20.0 * text_height);
        let (padding, thickness) = ((text_height / 5.0).ceil(), (text_height / 5.0).round());
        let width = (font.width(&label).max(length) + 2.0 * padding).ceil();
        let bar = Vec2::new((width - length) / 2.0, padding + 1.125 * text_height).round();
        let marks = vec![
            font.centred(Vec2::new(width / 2.0, padding + text_height / 2.0), &label),
            Mark::Rect([bar, bar + Vec2::new(length, thickness)], Paint::Ink),
        ];
        Annotation::new(Vec2::new(width, bar.y + thickness + padding), text_height, marks)
            .cornered(size, [1.0, 1.0])
    }
}

/// Draws a scale bar into the lower right corner of an sRGB picture with straight alpha, four bytes per pixel
/// and rows from the top. It is white on dark and black on light, with a thin rim of the other
/// where it covers part of the volume.
///
/// `pixel_length` is a pixel's edge in `unit`, as from [`Camera::pixel_length`](crate::Camera::pixel_length).
/// Returns the bar, or `None` if the picture is too small for one.
///
/// # Panics
/// If `rgba` does not hold `size` pixels.
pub fn draw_scale_bar(rgba: &mut [u8], size: [u32; 2], pixel_length: f64, unit: &str) -> Option<ScaleBar> {
    raster::check(rgba, size);
    let area = UVec2::from(size).as_vec2();
    let bar = ScaleBar::for_picture(pixel_length, unit, area)?;
    let annotation = Some(bar.lay_out(area, super::text_height(area))).filter(|bar| bar.fits(area))?;
    raster::draw(&annotation, rgba, size);
    Some(bar)
}
