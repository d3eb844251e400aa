//! The colour of a segment that nobody has coloured.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};
use mixgraph_volume::SegmentId;

use crate::{
    Color,
    oklab::{linear_from_oklab, oklab_from_srgb, srgb_from_oklab},
};

/// 2⁶⁴ over the golden ratio: as a fraction of a turn, the step that keeps any run of ids farthest apart.
const GOLDEN_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// The least Oklab distance from the background.
const BACKGROUND_DISTANCE: f32 = 0.16;

/// The Oklab hue of yellow, which turns muddy unless it is light.
const YELLOW: Vec2 = Vec2::new(-0.17, 0.985);

/// Okabe and Ito's colours, which those with a colour vision deficiency tell apart too. The least alike come first.
const OKABE_ITO: [[u8; 3]; 7] = [
    [230, 159, 0],
    [86, 180, 233],
    [0, 158, 115],
    [204, 121, 167],
    [240, 228, 66],
    [0, 114, 178],
    [213, 94, 0],
];

/// Beyond this many, colours are alike however they are chosen.
const MOST_DISTINCT: usize = 32;

/// The default colour of `id`: opaque, except that id 0 is hidden.
///
/// Consecutive ids are 137.5° apart in hue, and every bit of the id varies lightness and chroma. `background`
/// changes only the few colours that would be close to it.
pub fn default_color(id: SegmentId, background: Color) -> Color {
    let srgb = DefaultColors::new(background).srgb(id);
    Color { srgb, alpha: if id.0 == 0 { 0.0 } else { 1.0 } }
}

/// Default colours in front of one background.
#[derive(Clone, Copy)]
pub(crate) struct DefaultColors {
    background: Vec3,
}

impl DefaultColors {
    pub(crate) fn new(background: Color) -> Self {
        Self { background: oklab_from_srgb(background.srgb) }
    }

    /// Colours without end, of which the first are farthest apart: Okabe and Ito's, and then each as far as it can be
    /// from all before it.
    pub(crate) fn distinct(self) -> impl Iterator<Item = [u8; 3]> {
        let stands_out =
            |srgb: &[u8; 3]| oklab_from_srgb(*srgb).distance(self.background) >= BACKGROUND_DISTANCE;
        let mut chosen: Vec<[u8; 3]> = OKABE_ITO.into_iter().filter(stands_out).collect();
        let defaults = move |first: i128| (first..).map(move |id| self.srgb(SegmentId(id)));
        let mut candidates: Vec<_> =
            defaults(1).take(512).map(|srgb| (srgb, oklab_from_srgb(srgb), f32::MAX)).collect();
        for index in 0..MOST_DISTINCT {
            if index == chosen.len() {
                chosen.extend(
                    candidates.iter().max_by(|first, second| first.2.total_cmp(&second.2)).map(|best| best.0),
                );
            }
            let taken = oklab_from_srgb(chosen[index]);
            candidates.iter_mut().for_each(|(_, oklab, gap)| *gap = gap.min(oklab.distance(taken)));
        }
        chosen.into_iter().chain(defaults(513))
    }

    pub(crate) fn srgb(self, id: SegmentId) -> [u8; 3] {
        let (low, high) = (id.0 as u64, (id.0 >> 64) as u64);
        let noise = scramble(low ^ scramble(high));
        let hue = Vec2::from_angle(TAU * fraction(low.wrapping_mul(GOLDEN_STEP) >> 48));
        let yellowness = hue.dot(YELLOW).max(0.0).powi(4);
        let lightness = 0.58 + 0.18 * yellowness + (0.24 - 0.11 * yellowness) * fraction(noise);
        let chroma = 0.105 + 0.085 * fraction(noise >> 16);

        let mut color = within_gamut(lightness, chroma, hue);
        if color.distance(self.background) < BACKGROUND_DISTANCE {
            let lighter = lightness > self.background.x && self.background.x < 0.72;
            let step = if lighter || self.background.x < 0.6 { 1.0 } else { -1.0 };
            color = within_gamut(self.background.x + step * BACKGROUND_DISTANCE, chroma, hue);
        }
        srgb_from_oklab(color)
    }
}

/// The Oklab colour of this lightness and hue, with as much of `chroma` as sRGB can show.
fn within_gamut(lightness: f32, mut chroma: f32, hue: Vec2) -> Vec3 {
    loop {
        let color = Vec3::new(lightness, chroma * hue.x, chroma * hue.y);
        let linear = linear_from_oklab(color);
        if chroma < 0.01 || (linear.min_element() >= 0.01 && linear.max_element() <= 1.0) {
            return color;
        }
        chroma *= 0.92;
    }
}

/// The low 16 bits as a number in `0..1`.
fn fraction(bits: u64) -> f32 {
    f32::from(bits as u16) / 65536.0
}

/// SplitMix64's output function: each input bit flips each output bit half of the time.
fn scramble(bits: u64) -> u64 {
    let bits = bits.wrapping_add(GOLDEN_STEP);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    const DARK: Color = Color::opaque([0x14, 0x16, 0x1c]);

    fn oklab(id: i128, background: Color) -> Vec3 {
        oklab_from_srgb(default_color(SegmentId(id), background).srgb)
    }

    #[test]
    fn neighbouring_ids_are_far_apart_at_any_magnitude() {
        for start in [-500, 1 << 24, 1 << 53, i128::from(i64::MIN), i128::from(u64::MAX) - 1002] {
            for id in start..start + 1000 {
                assert!(oklab(id, DARK).distance(oklab(id + 1, DARK)) > 0.14, "{id}");
                assert!(oklab(id, DARK).distance(oklab(id + 2, DARK)) > 0.1, "{id}");
            }
        }
    }

    #[test]
    fn every_bit_counts() {
        for bit in 0..64 {
            assert_ne!(oklab(12345, DARK), oklab(12345 ^ (1 << bit), DARK), "bit {bit}");
        }
    }

    #[test]
    fn no_colour_is_close_to_any_background() {
        for cell in 0..216 {
            let background = Color::opaque([cell % 6, cell / 6 % 6, cell / 36].map(|step| step * 51));
            for id in 1..1000 {
                let distance = oklab(id, background).distance(oklab_from_srgb(background.srgb));
                assert!(distance > 0.15, "{id} on {background:?}: {distance}");
            }
        }
    }

    #[test]
    fn only_zero_is_hidden() {
        let alphas = [0, 1, -1, u64::MAX.into()].map(|id| default_color(SegmentId(id), DARK).alpha);
        assert_eq!(alphas, [0.0, 1.0, 1.0, 1.0]);
    }
}
