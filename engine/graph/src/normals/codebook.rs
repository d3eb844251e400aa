//! The 9 bit vector quantizer: 511 axes spread over a hemisphere, and one code for no normal.
//!
//! Files store the codes, so what each stands for must never change.

use std::{
    f64::consts::{FRAC_PI_2, PI, TAU},
    sync::LazyLock,
};

use glam::{DVec3, Vec2, Vec3};
use mixgraph_volume::SegmentId;

/// The code of voxels without a normal.
pub(super) const NO_NORMAL: u16 = 0;

/// Axes in each ring, at equal steps from +z down to the equator, of which half is enough.
const RINGS: [u32; 15] = [1, 6, 13, 19, 25, 31, 36, 40, 45, 48, 52, 54, 56, 57, 28];

/// Cells along each edge of [`NEAREST`].
const GRID: usize = 256;

/// By code. [`NO_NORMAL`] has the zero vector.
static AXES: LazyLock<Vec<Vec3>> = LazyLock::new(|| {
    let equator = RINGS.len() - 1;
    let rings = RINGS.into_iter().enumerate().flat_map(|(ring, count)| {
        let (radius, z) = (FRAC_PI_2 * ring as f64 / equator as f64).sin_cos();
        let turn = if ring == equator { PI } else { TAU };
        (0..count).map(move |step| {
            let (y, x) = (turn * f64::from(step) / f64::from(count)).sin_cos();
            DVec3::new(radius * x, radius * y, z).as_vec3()
        })
    });
    [Vec3::ZERO].into_iter().chain(rings).collect()
});

/// The code for each cell of the upper half of an octahedron, seen from above and turned to fill a square.
static NEAREST: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let axes = &*AXES;
    let codes = (0..GRID * GRID).map(|cell| {
        let square =
            (Vec2::new((cell % GRID) as f32, (cell / GRID) as f32) + 0.5) * (2.0 / GRID as f32) - 1.0;
        let (x, y) = (0.5 * (square.x + square.y), 0.5 * (square.x - square.y));
        let direction = Vec3::new(x, y, 1.0 - x.abs() - y.abs());
        // Floats that are not negative order as their bits.
        (0..axes.len()).max_by_key(|&code| axes[code].dot(direction).abs().to_bits()).unwrap_or(0) as u16
    });
    codes.collect()
});

/// The world-space unit normal that a segment id of [`normals`](crate::MixtureGraph::normals) stands for, or
/// `None` for the id that means no normal.
///
/// A code is an axis: it stands for both signs, and the one with `z >= 0` is returned. Turn it towards the
/// viewer before lighting it.
pub fn normal_direction(id: SegmentId) -> Option<Vec3> {
    let code = usize::try_from(id.0).ok().filter(|&code| code != usize::from(NO_NORMAL))?;
    AXES.get(code).copied()
}

pub(super) fn axis(code: u16) -> Vec3 {
    AXES[usize::from(code)]
}

/// The code of the axis nearest to `direction`, which may have any length but 0.
#[inline]
pub(super) fn quantize(direction: Vec3) -> u16 {
    let Vec3 { x, y, .. } = direction / direction.abs().element_sum().copysign(direction.z);
    let [column, row] = [x + y, x - y].map(|at| (((at + 1.0) * (0.5 * GRID as f32)) as usize).min(GRID - 1));
    NEAREST[column + GRID * row]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_fill_nine_bits_and_keep_their_meaning() {
        assert_eq!(AXES.len(), 512);
        for (id, axis) in [(1, Vec3::Z), (484, Vec3::X), (498, Vec3::Y)] {
            assert!(normal_direction(SegmentId(id)).unwrap().abs_diff_eq(axis, 1e-6));
        }
        for id in [-1, 0, 512] {
            assert_eq!(normal_direction(SegmentId(id)), None);
        }
        for code in 1..512 {
            assert_eq!([quantize(axis(code)), quantize(-3.0 * axis(code))], [code; 2]);
        }
    }

    /// 511 equal hexagons on a hemisphere would give a mean of 2.4° and a maximum of 3.9°.
    #[test]
    fn every_direction_has_a_close_axis() {
        let mut random = fastrand::Rng::with_seed(1);
        let errors: Vec<f32> = (0..50_000)
            .map(|_| {
                let z = 2.0 * random.f32() - 1.0;
                let direction =
                    (Vec2::from_angle(TAU as f32 * random.f32()) * (1.0 - z * z).sqrt()).extend(z);
                axis(quantize(direction)).dot(direction).abs().min(1.0).acos().to_degrees()
            })
            .collect();
        assert!(errors.iter().sum::<f32>() / (errors.len() as f32) < 2.6);
        assert!(errors.iter().all(|&error| error < 5.1));
    }
}
