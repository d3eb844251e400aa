//! A labelled scale bar for finished pictures.

use ab_glyph::{Font, FontRef, PxScale, ScaleFont, point};
use glam::Vec2;

use crate::{Color, oklab::encode};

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

        let mut unit = unit.trim();
        if let Some(of_metre) = metric_exponent(unit) {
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
}

/// The power of ten that takes `unit` to metres.
fn metric_exponent(unit: &str) -> Option<i32> {
    let name = unit.to_lowercase().replace("metre", "meter");
    Some(match name.trim_end_matches('s') {
        "m" | "meter" => 0,
        "cm" | "centimeter" => -2,
        "mm" | "millimeter" => -3,
        "um" | "µm" | "μm" | "micron" | "micrometer" => -6,
        "nm" | "nanometer" => -9,
        _ => return None,
    })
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
    let [width, height] = size.map(|edge| edge as usize);
    assert_eq!(rgba.len(), 4 * width * height, "the picture must have four bytes per pixel");
    let bar = ScaleBar::new(pixel_length, unit, width as f64 / 4.0)?;
    let text_height = (width.min(height) as f32 / 32.0).max(12.0).round();
    let ink = Coverage::of(&bar, text_height);
    let margin = text_height as usize * 3 / 4;
    let (left, top) = (width.checked_sub(ink.width + margin)?, height.checked_sub(ink.height + margin)?);
    let offset = |index: usize| 4 * ((top + index / ink.width) * width + left + index % ink.width);

    // What is transparent will most likely be put on white paper.
    let lightness = |pixel: &[u8]| {
        let luma =
            (0.3 * f32::from(pixel[0]) + 0.6 * f32::from(pixel[1]) + 0.1 * f32::from(pixel[2])) / 255.0;
        f64::from(1.0 - (1.0 - luma) * f32::from(pixel[3]) / 255.0)
    };
    let behind: Vec<f64> = (0..ink.values.len()).map(|index| lightness(&rgba[offset(index)..])).collect();
    let shade = if behind.iter().sum::<f64>() > 0.55 * behind.len() as f64 { 0.0 } else { 1.0 };
    let is_plain = behind.iter().all(|lightness| (lightness - behind[0]).abs() < 0.1);
    let rim = if is_plain { vec![0.0; behind.len()] } else { ink.widened((text_height / 14.0).max(1.0)) };
    for (index, (&ink, &rim)) in ink.values.iter().zip(&rim).enumerate() {
        let pixel = &mut rgba[offset(index)..][..4];
        blend(pixel, 1.0 - shade, 0.6 * rim);
        // In linear light, light strokes look bolder and dark ones thinner than they are.
        blend(pixel, shade, if shade == 1.0 { ink.powf(1.6) } else { 1.0 - (1.0 - ink).powf(1.6) });
    }
    Some(bar)
}

/// Puts a linear grey over a pixel.
fn blend(pixel: &mut [u8], grey: f32, coverage: f32) {
    if coverage <= 0.0 {
        return;
    }
    let below =
        Color { srgb: [pixel[0], pixel[1], pixel[2]], alpha: f32::from(pixel[3]) / 255.0 }.premultiplied();
    let alpha = coverage + below[3] * (1.0 - coverage);
    for channel in 0..3 {
        pixel[channel] = encode((grey * coverage + below[channel] * (1.0 - coverage)) / alpha);
    }
    pixel[3] = (alpha * 255.0 + 0.5) as u8;
}

/// How much of each pixel the bar and its label cover.
struct Coverage {
    width: usize,
    height: usize,
    values: Vec<f32>,
}

impl Coverage {
    fn of(bar: &ScaleBar, text_height: f32) -> Self {
        let font = FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid");
        let font = font.as_scaled(PxScale::from(text_height));
        let glyphs = || bar.label.chars().filter(|c| !c.is_control()).take(40).map(|c| font.glyph_id(c));
        let (text_width, length) =
            (glyphs().map(|glyph| font.h_advance(glyph)).sum::<f32>(), bar.pixels as f32);
        let (padding, thickness) = ((text_height / 5.0).ceil(), (text_height / 5.0).round());
        let bar_top = padding + text_height + (text_height / 8.0).round();
        let (width, height) =
            ((text_width.max(length) + 2.0 * padding).ceil(), bar_top + thickness + padding);
        let (mut pen, bar_left) = ((width - text_width) / 2.0, ((width - length) / 2.0).round());
        let (width, height) = (width as usize, height as usize);
        let mut values = vec![0.0f32; width * height];

        for row in values.chunks_mut(width).skip(bar_top as usize).take(thickness as usize) {
            for (x, value) in row.iter_mut().skip(bar_left as usize).enumerate() {
                *value = (length - x as f32).clamp(0.0, 1.0);
            }
        }
        for glyph in glyphs() {
            let placed =
                glyph.with_scale_and_position(font.scale(), point(pen, (padding + font.ascent()).round()));
            if let Some(outline) = font.outline_glyph(placed) {
                let corner = outline.px_bounds().min;
                outline.draw(|x, y, coverage| {
                    let (x, y) = ((corner.x + x as f32) as usize, (corner.y + y as f32) as usize);
                    if x < width && y < height {
                        values[y * width + x] = (values[y * width + x] + coverage).min(1.0);
                    }
                });
            }
            pen += font.h_advance(glyph);
        }
        Self { width, height, values }
    }

    /// The coverage of the shapes with their outlines moved outwards by `radius`.
    fn widened(&self, radius: f32) -> Vec<f32> {
        let steps: Vec<Vec2> = (0..24)
            .map(|step| Vec2::from_angle(step as f32 * std::f32::consts::TAU / 24.0) * radius)
            .collect();
        let at = |point: Vec2| {
            let (x, y) = (point.x.round() as usize, point.y.round() as usize);
            if x < self.width && y < self.height { self.values[y * self.width + x] } else { 0.0 }
        };
        let widened = (0..self.values.len()).map(|index| {
            let centre = Vec2::new((index % self.width) as f32, (index / self.width) as f32);
            steps.iter().map(|&step| at(centre + step)).fold(self.values[index], f32::max)
        });
        widened.collect()
    }
}
