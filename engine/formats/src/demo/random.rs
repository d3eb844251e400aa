//! Random numbers whose sequence no dependency's update can change.

use glam::Vec3;

/// SplitMix64.
pub(super) struct Random(pub u64);

impl Random {
    /// Uniform in `low..high`.
    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + (high - low) * (bits >> 40) as f32 / (1 << 24) as f32
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.between(0.0, 1.0) < probability
    }

    /// Uniform in the box between two corners.
    pub fn in_box(&mut self, low: Vec3, high: Vec3) -> Vec3 {
        Vec3::from_array([0, 1, 2].map(|axis| self.between(low[axis], high[axis])))
    }

    /// Uniform in the unit ball.
    pub fn in_ball(&mut self) -> Vec3 {
        loop {
            let point = self.in_box(Vec3::NEG_ONE, Vec3::ONE);
            if (1e-4..1.0).contains(&point.length_squared()) {
                return point;
            }
        }
    }

    /// A unit vector at right angles to `direction`.
    pub fn across(&mut self, direction: Vec3) -> Vec3 {
        self.in_ball().cross(direction).normalize_or(Vec3::X)
    }
}
