//! Chooses how much a draft may cost, from what the last ones did.

/// A draft has at least this share of the picture's width. Beyond that it takes coarser levels.
const LEAST_SCALE: f64 = 1.0 / 6.0;
const MOST_BIAS: f64 = 1.0;
/// Effort changes only by more than this ratio, so that the picture does not shimmer.
const DEAD_ZONE: f64 = 1.2;
/// A single draft that takes this long lowers the effort at once.
const ALARMING_MS: f64 = 500.0;

/// How a draft is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Quality {
    /// Its share of the picture's width and height.
    pub scale: f64,
    /// Added to the level that its own, larger pixels call for.
    pub bias: f32,
}

/// *Effort* is a draft's share of one sample of the whole picture, and *cost* is milliseconds per effort.
#[derive(Debug)]
pub(super) struct Pacer {
    effort: f64,
    last_cost: Option<f64>,
}

impl Pacer {
    pub fn new(effort: f64) -> Self {
        Self { effort, last_cost: None }
    }

    /// Goes on with at most `first_effort`, since what was measured says nothing of the next draft.
    pub fn start_over(&mut self, first_effort: f64) {
        (self.effort, self.last_cost) = (self.effort.min(first_effort), None);
    }

    pub fn effort(&self) -> f64 {
        self.effort
    }

    pub fn quality(&self) -> Quality {
        let scale = self.effort.sqrt();
        Quality { scale: scale.max(LEAST_SCALE), bias: (LEAST_SCALE / scale).log2().max(0.0) as f32 }
    }

    /// Takes note that a draft of `effort` took `ms`.
    ///
    /// The cheaper of the last two counts. One slow frame is another program at work, or on lavapipe a shader being
    /// compiled. A very slow one is not risked twice, though.
    pub fn observe(&mut self, effort: f64, ms: f64, target_ms: f64) {
        let cost = ms.max(1e-3) / effort;
        let earlier = self.last_cost.replace(cost).unwrap_or(target_ms / effort);
        let earlier = if ms > ALARMING_MS { cost } else { earlier };
        let least = (LEAST_SCALE / MOST_BIAS.exp2()).powi(2);
        let wanted = (target_ms / cost.min(earlier)).min(3.0 * self.effort).clamp(least, 1.0);
        if wanted == 1.0 || !(1.0 / DEAD_ZONE..DEAD_ZONE).contains(&(wanted / self.effort)) {
            self.effort = wanted;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The last frame time of a device that takes `ms(effort)`.
    fn settle(pacer: &mut Pacer, ms: impl Fn(f64) -> f64) -> f64 {
        (0..12).for_each(|_| pacer.observe(pacer.effort(), ms(pacer.effort()), 30.0));
        ms(pacer.effort())
    }

    #[test]
    fn drafts_come_to_take_the_target_time() {
        for full_ms in [60.0, 400.0, 3000.0] {
            for exponent in [1.0, 1.5] {
                let ms = settle(&mut Pacer::new(0.1), |effort| 2.0 + full_ms * effort.powf(exponent));
                assert!((22.0..40.0).contains(&ms), "{full_ms} ms to the power {exponent} gave {ms} ms");
            }
        }
    }

    #[test]
    fn a_fast_device_draws_everything_at_once_and_a_slow_one_coarser_levels() {
        let mut pacer = Pacer::new(0.1);
        settle(&mut pacer, |effort| 3.0 * effort);
        assert_eq!(pacer.quality(), Quality { scale: 1.0, bias: 0.0 });
        pacer.start_over(0.1);
        assert_eq!(pacer.effort(), 0.1);
        settle(&mut pacer, |effort| 1e6 * effort);
        assert_eq!(pacer.quality().scale, LEAST_SCALE);
        assert!((pacer.quality().bias - 1.0).abs() < 1e-6);
    }

    #[test]
    fn one_slow_frame_changes_nothing_but_two_or_a_very_slow_one_do() {
        let mut pacer = Pacer::new(0.25);
        pacer.observe(0.25, 400.0, 30.0);
        pacer.observe(0.25, 30.0, 30.0);
        pacer.observe(0.25, 400.0, 30.0);
        assert_eq!(pacer.effort(), 0.25);
        pacer.observe(0.25, 300.0, 30.0);
        assert!((pacer.effort() - 0.025).abs() < 1e-9);
        let mut pacer = Pacer::new(1.0);
        pacer.observe(1.0, 600.0, 30.0);
        assert!((pacer.effort() - 0.05).abs() < 1e-9);
    }
}
