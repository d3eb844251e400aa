//! Where a pixel's rays go.

use glam::DVec2;

/// Sample `index` of `count` in the unit square.
///
/// These are the first points of Sobol's sequence, so a picture that is shown while it refines is evenly sampled
/// all along. They are moved to the middles of their strata, which puts a single sample at the centre.
pub(crate) fn position(index: u32, count: u32) -> DVec2 {
    let mut y = 0;
    let mut column = 1u32 << 31;
    for bit in 0..u32::BITS - index.leading_zeros() {
        y ^= column * (index >> bit & 1);
        column ^= column >> 1;
    }
    DVec2::new(index.reverse_bits().into(), y.into()) / 2f64.powi(32)
        + 0.5 / f64::from(count.next_power_of_two())
}

/// The index of each sample's position if some are spared. The first then stands for the others, so it is the most central.
pub(crate) fn central_first(index: u32) -> u32 {
    if index < 2 { 1 - index } else { index }
}

/// Where along its steps the ray of sample `index` takes its samples, from 0 to 1.
pub(crate) fn jitter(index: u32) -> f32 {
    (0.5 + f64::from(index) * 0.618_033_988_749_895).fract() as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spared_samples_lie_on_the_sides_that_the_shaders_assume() {
        for count in 2..=4 {
            let side =
                |index| (position(central_first(index), count) - position(central_first(0), count)).signum();
            let sides = (1..count).map(|index| side(index).to_array());
            assert!(sides.eq([[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0]].into_iter().take(count as usize - 1)));
        }
    }

    #[test]
    fn a_square_number_of_samples_has_one_in_each_square() {
        assert_eq!(position(0, 1), DVec2::splat(0.5));
        for edge in [2, 4, 8, 16] {
            let count = edge * edge;
            let mut squares: Vec<_> = (0..count)
                .map(|index| (position(index, count) * f64::from(edge)).as_uvec2().to_array())
                .collect();
            squares.sort();
            assert_eq!(squares, (0..count).map(|index| [index / edge, index % edge]).collect::<Vec<_>>());
        }
    }
}
