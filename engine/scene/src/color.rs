//! Colours as users give them.

/// An sRGB colour with an opacity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color {
    /// Red, green and blue.
    pub srgb: [u8; 3],
    /// From 0 to 1. For a segment it is the opacity per shortest voxel edge, and 0 hides it.
    pub alpha: f32,
}

/// The alpha that marks glass. It is far below any that can be seen, so it clashes with no alpha that a user
/// would set.
const GLASS_ALPHA: f32 = 1.0 / (1_u128 << 70) as f32;

/// Up to this alpha a segment is haze.
const HAZE_ALPHA: f32 = 0.03;

impl Color {
    /// An opaque colour.
    pub const fn opaque(srgb: [u8; 3]) -> Self {
        Self { srgb, alpha: 1.0 }
    }

    /// Glass of this tint. All such segments are drawn together as one see-through shell.
    pub const fn glass(srgb: [u8; 3]) -> Self {
        Self { srgb, alpha: GLASS_ALPHA }
    }

    /// Whether it is [`glass`](Self::glass).
    pub const fn is_glass(self) -> bool {
        self.alpha == GLASS_ALPHA
    }

    /// Whether it is neither hidden, nor glass or haze.
    pub(crate) fn is_solid(self) -> bool {
        self.alpha > HAZE_ALPHA
    }

    /// The same colour with another opacity.
    pub const fn with_alpha(self, alpha: f32) -> Self {
        Self { alpha, ..self }
    }

    /// Red, green and blue in linear light, each times alpha, and alpha: the form in which colours are mixed.
    #[doc(hidden)]
    pub fn premultiplied(self) -> [f32; 4] {
        let [red, green, blue] = self.srgb.map(|channel| {
            let encoded = f32::from(channel) / 255.0;
            let linear =
                if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) };
            linear * self.alpha
        });
        [red, green, blue, self.alpha]
    }
}
