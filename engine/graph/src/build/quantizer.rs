//! Scalar quantization of the weights.
//!
//! Since (a, b, w) is the same node as (b, a, 1 - w), the lighter input always comes second. Weights then lie in
//! (0, ½], and a trained codebook spends all its entries there, which is worth one more bit.

use rayon::prelude::*;

/// Few rounds move each entry onto the weights near it. Many would widen the bins where weights are rare, and
/// with them the largest error.
const LLOYD_ROUNDS: usize = 2;

/// The weights that codes stand for.
pub(super) struct Codes {
    pub bits: u32,
    /// Ascending; empty if the steps are uniform.
    pub codebook: Vec<f32>,
    /// The weight above which each code gives way to the next.
    bounds: Vec<f64>,
    /// The first code that can be nearest, for equal steps of the weight.
    guesses: Vec<u16>,
}

impl Codes {
    pub fn uniform(bits: u32) -> Self {
        Self::with_codebook(bits, Vec::new())
    }

    /// Lloyd's algorithm, from equal steps. An entry that no weight is nearest to stays where it is.
    pub fn train(bits: u32, mut weights: Vec<f32>) -> Self {
        weights.par_sort_unstable_by_key(|weight| weight.to_bits());
        let bins = 1 << bits;
        let mut codebook: Vec<f32> =
            (0..bins).map(|bin| (bin as f32 + 0.5) / (2 * bins - 1) as f32).collect();
        for _ in 0..LLOYD_ROUNDS {
            let mut rest = weights.as_slice();
            for (bound, entry) in bounds_of(&codebook).into_iter().zip(&mut codebook) {
                let bin;
                (bin, rest) = rest.split_at(rest.partition_point(|&weight| f64::from(weight) <= bound));
                if !bin.is_empty() {
                    *entry =
                        (bin.iter().map(|&weight| f64::from(weight)).sum::<f64>() / bin.len() as f64) as f32;
                }
            }
        }
        Self::with_codebook(bits, codebook)
    }

    fn with_codebook(bits: u32, codebook: Vec<f32>) -> Self {
        let (bounds, steps) = (bounds_of(&codebook), 4 * codebook.len());
        let guess =
            |step: usize| bounds.partition_point(|&bound| bound < step as f64 / (2 * steps) as f64) as u16;
        Self { bits, guesses: (0..=steps).map(guess).collect(), bounds, codebook }
    }

    /// The code that is nearest to a weight in (0, ½], and that code's weight, which is never 0.
    #[inline]
    pub fn quantize(&self, weight: f64) -> (u16, f64) {
        if self.codebook.is_empty() {
            let code = ((weight * f64::from(1 << self.bits) + 0.5) as u32).max(1);
            return (code as u16, f64::from(code) * f64::from_bits(u64::from(1023 - self.bits) << 52));
        }
        let mut code = usize::from(self.guesses[(weight * (8 * self.codebook.len()) as f64) as usize]);
        while weight > self.bounds[code] {
            code += 1;
        }
        (code as u16, self.codebook[code].into())
    }
}

fn bounds_of(codebook: &[f32]) -> Vec<f64> {
    codebook.windows(2).map(|pair| (f64::from(pair[0]) + f64::from(pair[1])) / 2.0).chain([1.0]).collect()
}

/// Gathers how far each code's weight is from the weights that it replaces.
pub(super) struct BinErrors {
    /// The sum of squares and the count.
    bins: Vec<(f64, u64)>,
}

impl BinErrors {
    pub fn new(codes: &Codes) -> Self {
        Self { bins: vec![(0.0, 0); 1 << codes.bits] }
    }

    #[inline]
    pub fn add(&mut self, code: u16, error: f32) {
        let (squares, count) = &mut self.bins[usize::from(code)];
        *squares += f64::from(error).powi(2);
        *count += 1;
    }

    pub fn sigmas(&self) -> Vec<f32> {
        self.bins.iter().map(|&(squares, count)| (squares / count.max(1) as f64).sqrt() as f32).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_weight_gets_the_nearest_code() {
        let mut random = fastrand::Rng::with_seed(1);
        for bits in 1..=16 {
            let trained = Codes::train(bits, (0..3000).map(|_| 1.0 / random.u32(2..200) as f32).collect());
            let trained_weights: Vec<f64> = trained.codebook.iter().map(|&weight| weight.into()).collect();
            let uniform_weights = (1..1 << bits).map(|code| f64::from(code) / f64::from(1 << bits)).collect();
            for (codes, weights) in [(trained, trained_weights), (Codes::uniform(bits), uniform_weights)] {
                for weight in (0..100).map(|_| random.f64() / 2.0).chain([1e-18, 0.5]) {
                    let nearest = weights.iter().map(|other| (other - weight).abs()).fold(1.0, f64::min);
                    assert_eq!((codes.quantize(weight).1 - weight).abs(), nearest);
                }
            }
        }
    }
}
