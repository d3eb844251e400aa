//! Sizes batches by the time that earlier ones took. A submission then stays short on any device: a window keeps
//! answering, and Windows, which resets a GPU after two seconds, has no cause to.

use mixgraph_vulkan::Adapter;

/// A batch is at most this many times as large as the largest before it.
const GROWTH: u32 = 8;
/// A cheap batch lowers the estimate only this far, since it may have missed the costly part of the picture.
const DECAY: f64 = 0.5;

/// The size of the batches of one stage, in workgroups.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pace {
    largest: u32,
    ms_per_group: f64,
    /// Whether that was measured on another picture.
    is_doubted: bool,
}

/// The size of the first batch. Smaller ones would leave the device idle, and take no less time.
pub(crate) fn least_groups(adapter: &Adapter) -> u32 {
    if adapter.is_cpu() { 16 } else { 256 }
}

impl Pace {
    /// The size of a batch that should take `ms`.
    pub(crate) fn groups(&self, ms: f64, least: u32) -> u32 {
        let ms = if self.is_doubted { ms / f64::from(GROWTH) } else { ms };
        ((ms / self.ms_per_group) as u32).min(self.largest.saturating_mul(GROWTH)).max(least)
    }

    /// Starts a new picture with a short batch, since it may cost far more than the last.
    pub(crate) fn doubt(&mut self) {
        self.is_doubted = true;
    }

    /// Takes note that a batch took `ms`, where `wanted_ms` were allowed.
    pub(crate) fn observe(&mut self, groups: u32, ms: f64, wanted_ms: f64) {
        // The rest of a stage may be a tiny batch, whose time is mostly overhead.
        if groups >= self.groups(wanted_ms, 0) / GROWTH || ms > wanted_ms {
            // A larger batch than any before is the better witness.
            let earlier = if groups > self.largest { 0.0 } else { DECAY * self.ms_per_group };
            self.ms_per_group = (ms / f64::from(groups)).max(earlier);
            self.largest = self.largest.max(groups);
        }
        self.is_doubted = false;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times of twelve batches that should take 40 ms, on a device that takes `cost` for each group.
    fn times(pace: &mut Pace, cost: f64) -> [f64; 12] {
        [(); 12].map(|()| {
            let groups = pace.groups(40.0, 16);
            let ms = 0.2 + cost * f64::from(groups);
            pace.observe(groups, ms, 40.0);
            ms
        })
    }

    #[test]
    fn batches_start_small_and_grow_to_the_time_asked_for_without_passing_it() {
        for cost in [1e-4, 0.01, 1.0] {
            let times = times(&mut Pace::default(), cost);
            assert_eq!(times[0], 0.2 + 16.0 * cost);
            assert!(times.iter().all(|&ms| ms <= 40.5) && times[7] > 35.0, "{times:?}");
        }
    }

    #[test]
    fn a_picture_that_costs_eight_times_the_last_starts_within_the_time() {
        let mut pace = Pace::default();
        times(&mut pace, 0.01);
        pace.doubt();
        let times = times(&mut pace, 0.08);
        assert!(times.iter().all(|&ms| ms <= 40.5) && times[11] > 35.0, "{times:?}");
    }

    #[test]
    fn a_device_that_slows_down_gets_smaller_batches_at_once() {
        let mut pace = Pace::default();
        times(&mut pace, 0.01);
        assert!(times(&mut pace, 0.1)[1..].iter().all(|&ms| ms <= 40.5));
        assert!(times(&mut pace, 0.01)[11] > 35.0);
    }
}
