//! Draws annotations into a finished picture.

use ab_glyph::{Font, ScaleFont, point};
use glam::{UVec2, Vec2};

use super::marks::{Annotation, Mark, Paint, Type};
use crate::{Color, oklab::encode};

pub(super) fn check(rgba: &[u8], [width, height]: [u32; 2]) {
    assert_eq!(
        rgba.len(),
        4 * width as usize * height as usize,
        "the picture must have four bytes per pixel"
    );
}

/// The annotation must fit. Its ink is white on dark and black on light. It gets a plate or a rim of the other where it
/// covers part of the volume, and on what is transparent, since that may be put on any paper.
pub(super) fn draw(annotation: &Annotation, rgba: &mut [u8], size: [u32; 2]) {
    let (corner, area) = (annotation.corner.as_uvec2(), annotation.size.as_uvec2());
    let (pixels, font) = (rgba.as_chunks_mut::<4>().0, Type::new(annotation.text_height));
    let place = |at: UVec2| (corner.y + at.y) as usize * size[0] as usize + (corner.x + at.x) as usize;
    let all = || within([Vec2::ZERO, annotation.size], area);

    // What is transparent will most likely be put on white paper.
    let lightness = |[red, green, blue, alpha]: [u8; 4]| {
        let luma = (0.3 * f64::from(red) + 0.6 * f64::from(green) + 0.1 * f64::from(blue)) / 255.0;
        1.0 - (1.0 - luma) * f64::from(alpha) / 255.0
    };
    let behind = || all().map(|at| lightness(pixels[place(at)]));
    let is_light = behind().sum::<f64>() > 0.55 * f64::from(area.element_product());
    let first = pixels[place(UVec2::ZERO)];
    let is_plain = behind().all(|other| (other - lightness(first)).abs() < 0.1);
    let [ink, paper] = if is_light { [[0; 3], [255; 3]] } else { [[255; 3], [0; 3]] };
    let is_bare = !is_plain || first[3] < 255;
    if is_bare && annotation.is_dense {
        all().for_each(|at| blend(&mut pixels[place(at)], paper, if is_light { 0.85 } else { 0.93 }));
    } else if is_bare {
        let rim = rim(annotation, &font);
        all().zip(rim).for_each(|(at, rim)| {
            blend(&mut pixels[place(at)], paper, if is_plain { rim } else { 0.75 * rim })
        });
    }
    for mark in &annotation.marks {
        cover(mark, &font, area, &mut |at, paint, coverage| match paint {
            Paint::Srgb(srgb) => blend(&mut pixels[place(at)], srgb, coverage),
            // In linear light, light strokes look bolder and dark ones thinner than they are.
            Paint::Ink if is_light => blend(&mut pixels[place(at)], ink, 1.0 - (1.0 - coverage).powf(1.6)),
            Paint::Ink => blend(&mut pixels[place(at)], ink, coverage.powf(1.6)),
        });
    }
}

/// The pixels of `area` that a rectangle touches, in rows.
fn within([low, high]: [Vec2; 2], area: UVec2) -> impl Iterator<Item = UVec2> {
    let (first, end) = (low.floor().as_uvec2(), high.ceil().as_uvec2().min(area));
    (first.y..end.y).flat_map(move |y| (first.x..end.x).map(move |x| UVec2::new(x, y)))
}

/// Visits the pixels of `area` that a mark may cover, with the share that it does.
fn cover(mark: &Mark, font: &Type, area: UVec2, visit: &mut dyn FnMut(UVec2, Paint, f32)) {
    let edge = |inside_by: f32| (inside_by + 0.5).clamp(0.0, 1.0);
    match *mark {
        Mark::Rect([low, high], paint) => within([low, high], area).for_each(|at| {
            let overlap = high.min(at.as_vec2() + 1.0) - low.max(at.as_vec2());
            visit(at, paint, overlap.element_product());
        }),
        Mark::Line([from, to], width, paint) => {
            for at in within([from.min(to) - width - 1.0, from.max(to) + width + 1.0], area) {
                let (offset, along) = (at.as_vec2() + 0.5 - from, to - from);
                let nearest = along * (offset.dot(along) / along.length_squared().max(1e-6)).clamp(0.0, 1.0);
                visit(at, paint, edge(width / 2.0 - offset.distance(nearest)));
            }
        }
        Mark::Ball(centre, radius, ref axes) => {
            for at in within([centre - radius - 1.0, centre + radius + 1.0], area) {
                let offset = at.as_vec2() + 0.5 - centre;
                visit(
                    at,
                    Paint::Srgb(Mark::ball_color(axes, offset / radius)),
                    edge(radius - offset.length()),
                );
            }
        }
        Mark::Text(corner, ref text) => {
            let (font, mut pen) = (&font.0, corner.x);
            for glyph in text.chars().map(|letter| font.glyph_id(letter)) {
                let placed =
                    glyph.with_scale_and_position(font.scale, point(pen, (corner.y + font.ascent()).round()));
                if let Some(outline) = font.font.outline_glyph(placed) {
                    let start = outline.px_bounds().min;
                    outline.draw(|x, y, coverage| {
                        let at = Vec2::new(start.x + x as f32, start.y + y as f32);
                        if at.min_element() >= 0.0 && at.as_uvec2().cmplt(area).all() {
                            visit(at.as_uvec2(), Paint::Ink, coverage.min(1.0));
                        }
                    });
                }
                pen += font.h_advance(glyph);
            }
        }
    }
}

/// For each pixel, how much the marks cover once their outlines are moved outwards a little.
fn rim(annotation: &Annotation, font: &Type) -> Vec<f32> {
    let (area, radius) = (annotation.size.as_uvec2(), (annotation.text_height / 14.0).max(1.0));
    let around = (0..24).map(|step| Vec2::from_angle(step as f32 * std::f32::consts::TAU / 24.0) * radius);
    let steps: Vec<_> = around.chain([Vec2::ZERO]).map(|step| step.round().as_ivec2()).collect();
    let mut rim = vec![0.0_f32; area.element_product() as usize];
    for mark in &annotation.marks {
        cover(mark, font, area, &mut |at, _, coverage| {
            let near = steps.iter().take_while(|_| coverage > 0.0).map(|&step| at.wrapping_add_signed(step));
            for near in near.filter(|near| near.cmplt(area).all()) {
                let value = &mut rim[(near.y * area.x + near.x) as usize];
                *value = value.max(coverage);
            }
        });
    }
    rim
}

/// Puts a colour over a pixel, in linear light.
fn blend(pixel: &mut [u8; 4], srgb: [u8; 3], coverage: f32) {
    if coverage <= 0.0 {
        return;
    }
    let above = Color { srgb, alpha: coverage }.premultiplied();
    let below =
        Color { srgb: [pixel[0], pixel[1], pixel[2]], alpha: f32::from(pixel[3]) / 255.0 }.premultiplied();
    let [red, green, blue, alpha] =
        [0, 1, 2, 3].map(|channel| above[channel] + below[channel] * (1.0 - coverage));
    *pixel = [encode(red / alpha), encode(green / alpha), encode(blue / alpha), (alpha * 255.0 + 0.5) as u8];
}
