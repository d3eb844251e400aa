//! Measures how two pictures differ.

/// Decodes one channel.
pub fn linear_from_srgb(byte: u8) -> f64 {
    let encoded = f64::from(byte) / 255.0;
    if encoded > 0.04045 { ((encoded + 0.055) / 1.055).powf(2.4) } else { encoded / 12.92 }
}

/// Encodes one channel.
pub fn srgb_from_linear(linear: f64) -> u8 {
    let encoded = if linear > 0.003_130_8 { 1.055 * linear.powf(1.0 / 2.4) - 0.055 } else { 12.92 * linear };
    (255.0 * encoded).round() as u8
}

/// The difference between two RGBA pictures of one size.
#[derive(Clone, Debug)]
pub struct Difference {
    /// For each pixel, the largest difference of any channel.
    pub pixels: Vec<u8>,
    /// The peak signal-to-noise ratio of the colours in linear light, in decibels.
    pub psnr: f64,
}

impl Difference {
    /// Compares two pictures.
    ///
    /// # Panics
    /// If their sizes differ.
    pub fn between(first: &[u8], second: &[u8]) -> Self {
        assert_eq!(first.len(), second.len());
        let linear: Vec<f64> = (0..=255).map(linear_from_srgb).collect();
        let mut squares = 0.0;
        let pixels: Vec<u8> = (first.chunks(4).zip(second.chunks(4)))
            .map(|(a, b)| {
                squares += (0..3)
                    .map(|channel| (linear[a[channel] as usize] - linear[b[channel] as usize]).powi(2))
                    .sum::<f64>();
                (0..4).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap_or(0)
            })
            .collect();
        Self { psnr: -10.0 * (squares / (3 * pixels.len()) as f64).log10(), pixels }
    }

    /// The same for the pixels in which either picture shows something other than `background`.
    pub fn where_covered(first: &[u8], second: &[u8], background: [u8; 4]) -> Self {
        let pairs =
            first.chunks(4).zip(second.chunks(4)).filter(|&(a, b)| a != background || b != background);
        let (first, second): (Vec<_>, Vec<_>) = pairs.unzip();
        Self::between(&first.concat(), &second.concat())
    }

    /// How many pixels differ by more than `tolerance` in some channel.
    pub fn count_above(&self, tolerance: u8) -> usize {
        self.pixels.iter().filter(|&&difference| difference > tolerance).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_background_does_not_flatter_a_picture() {
        let (black, red) = ([0, 0, 0, 255], [255, 0, 0, 255]);
        let (first, second) =
            ([black, red, red, black, black].concat(), [black, black, red, red, black].concat());
        let difference = Difference::where_covered(&first, &second, black);
        assert_eq!(difference.pixels, [255, 0, 255]);
        assert!((difference.psnr + 10.0 * (2.0_f64 / 9.0).log10()).abs() < 1e-9);
    }
}
