//! The Oklab colour space, in which distances follow perceived differences.

use glam::{Mat3, Vec3};

use crate::Color;

/// Lightness and the two opponent axes of an sRGB colour.
pub(crate) fn oklab_from_srgb(srgb: [u8; 3]) -> Vec3 {
    let cones = by_rows([
        [0.412_221_46, 0.536_332_55, 0.051_445_995],
        [0.211_903_5, 0.680_699_5, 0.107_396_96],
        [0.088_302_46, 0.281_718_85, 0.629_978_7],
    ]) * Vec3::from_slice(&Color::opaque(srgb).premultiplied());
    by_rows([
        [0.210_454_26, 0.793_617_8, -0.004_072_047],
        [1.977_998_5, -2.428_592_2, 0.450_593_7],
        [0.025_904_037, 0.782_771_77, -0.808_675_77],
    ]) * cones.map(f32::cbrt)
}

/// Linear red, green and blue, which leave `0..=1` where sRGB cannot show the colour.
pub(crate) fn linear_from_oklab(oklab: Vec3) -> Vec3 {
    let roots = by_rows([
        [1.0, 0.396_337_78, 0.215_803_76],
        [1.0, -0.105_561_346, -0.063_854_17],
        [1.0, -0.089_484_18, -1.291_485_5],
    ]) * oklab;
    by_rows([
        [4.076_741_7, -3.307_711_6, 0.230_969_94],
        [-1.268_438, 2.609_757_4, -0.341_319_38],
        [-0.004_196_086_3, -0.703_418_6, 1.707_614_7],
    ]) * (roots * roots * roots)
}

/// The sRGB colour, with each channel clamped.
pub(crate) fn srgb_from_oklab(oklab: Vec3) -> [u8; 3] {
    linear_from_oklab(oklab).to_array().map(encode)
}

/// One channel in linear light as sRGB, clamped.
pub(crate) fn encode(linear: f32) -> u8 {
    let encoded = if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
    (encoded * 255.0 + 0.5) as u8
}

fn by_rows(rows: [[f32; 3]; 3]) -> Mat3 {
    Mat3::from_cols_array_2d(&rows).transpose()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primaries_have_their_published_coordinates_and_return() {
        for (srgb, expected) in [
            ([255, 255, 255], Vec3::new(1.0, 0.0, 0.0)),
            ([255, 0, 0], Vec3::new(0.628, 0.225, 0.126)),
            ([0, 255, 0], Vec3::new(0.866, -0.234, 0.179)),
            ([0, 0, 255], Vec3::new(0.452, -0.032, -0.312)),
        ] {
            assert!(oklab_from_srgb(srgb).abs_diff_eq(expected, 1e-3), "{srgb:?}");
            assert_eq!(srgb_from_oklab(oklab_from_srgb(srgb)), srgb);
        }
    }
}
