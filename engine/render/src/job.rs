//! How far a picture has come, and the batch that it needs next.

use glam::{UVec2, UVec3, UVec4};
use mixgraph_shaders::shared::{Counters, Frame, TILE_PIXELS};

use crate::{
    passes::{blocks_over, groups_over, haze},
    plan::Plan,
    sample_pattern,
};

/// Work that covers the whole picture before the next stage starts. `frame.rs` has their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Haze,
    Sample(u32),
    Outline,
    Choose,
}

/// How many values [`Stage::kind`] has.
pub(crate) const STAGE_KINDS: usize = 5;

impl Stage {
    /// Stages of one kind cost the same for each item.
    pub(crate) fn kind(self) -> usize {
        match self {
            Self::Haze => 0,
            Self::Sample(0) => 1,
            Self::Sample(_) => 2,
            Self::Outline => 3,
            Self::Choose => 4,
        }
    }
}

/// A stretch of a stage.
#[derive(Clone, Copy)]
pub(crate) struct Batch {
    pub(crate) stage: Stage,
    pub(crate) frame: Frame,
    pub(crate) groups: u32,
    /// The rays that the last submission left waiting. If there are any, only they go on.
    pub(crate) waiting: Option<Waiting>,
}

/// Some rays in a queue.
#[derive(Clone, Copy)]
pub(crate) struct Waiting {
    pub(crate) queue: u32,
    pub(crate) count: u32,
}

/// A picture under way.
pub(crate) struct Job {
    pub(crate) plan: Plan,
    /// The renderer's count of preparations when it last prepared this picture.
    pub(crate) prepared_at: u64,
    /// The last one is under way.
    stages: Vec<Stage>,
    /// The workgroups of that stage that are done.
    groups_done: u32,
    block_stride: u32,
    chosen: UVec3,
    /// The batch that was recorded last, until all its rays are known to be done.
    pub(crate) batch: Option<Batch>,
    pub(crate) rays: u64,
    pub(crate) fetches: u64,
}

/// A stride that visits each of `count` blocks once, and spreads any run of them over the whole picture. Its products
/// with their indices stay below 2³¹, as `frame.glsl` needs.
fn scattering_stride(count: u32) -> u32 {
    let is_coprime = |&stride: &u32| {
        let (mut a, mut b) = (stride, count);
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    };
    let golden = (f64::from(count) * 0.381_966) as u32;
    (1..=golden.min(i32::MAX as u32 / (count + 1))).rev().find(is_coprime).unwrap_or(1)
}

impl Job {
    pub(crate) fn new(plan: Plan, prepared_at: u64, stages: impl DoubleEndedIterator<Item = Stage>) -> Self {
        let stages = stages.rev().collect();
        let mut job = Self {
            plan,
            prepared_at,
            stages,
            groups_done: 0,
            block_stride: 1,
            chosen: UVec3::ZERO,
            batch: None,
            rays: 0,
            fetches: 0,
        };
        job.advance(0);
        job
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.stages.is_empty()
    }

    pub(crate) fn stage(&self) -> Option<Stage> {
        self.stages.last().copied()
    }

    pub(crate) fn samples_done(&self) -> f32 {
        let share = |stage| (self.groups_done * TILE_PIXELS) as f32 / self.items(stage) as f32;
        match self.stage() {
            None => self.plan.samples as f32,
            Some(Stage::Haze) => 0.0,
            Some(stage @ Stage::Sample(index)) => index as f32 + share(stage),
            Some(Stage::Outline) => 0.999,
            Some(Stage::Choose) => 1.0,
        }
    }

    /// The pixels or haze rays along x and y.
    fn extent(&self, stage: Stage) -> UVec2 {
        let frame = &self.plan.layout.frame;
        let pixels = frame.end_pixel.saturating_sub(frame.first_pixel);
        if stage == Stage::Haze && pixels.min_element() > 0 { haze::extent(frame) } else { pixels }
    }

    fn items(&self, stage: Stage) -> u32 {
        match stage {
            Stage::Sample(index @ 1..) if self.plan.variant.sparing => self.chosen[index as usize - 1],
            Stage::Sample(1..) => self.chosen.x,
            _ => groups_over(self.extent(stage)) * TILE_PIXELS,
        }
    }

    /// Starts the next batch of `stage`, with at most `most_groups`. `scatters` is asked at the start of a stage, with
    /// the stage's workgroups.
    pub(crate) fn start_batch(
        &mut self,
        stage: Stage,
        most_groups: u32,
        scatters: impl FnOnce(u32) -> bool,
    ) -> Batch {
        let (items, blocks) = (self.items(stage), blocks_over(self.extent(stage)));
        if self.groups_done == 0 {
            let is_scattered = scatters(items.div_ceil(TILE_PIXELS));
            self.block_stride = if is_scattered { scattering_stride(blocks.element_product()) } else { 1 };
        }
        let items = (items - self.groups_done * TILE_PIXELS).min(most_groups.saturating_mul(TILE_PIXELS));
        let sample_index = if let Stage::Sample(index) = stage { index } else { 0 };
        let index = if self.plan.variant.sparing {
            sample_pattern::central_first(sample_index)
        } else {
            sample_index
        };
        let frame = Frame {
            blocks,
            block_stride: self.block_stride,
            first_group: self.groups_done,
            items,
            sample_index,
            sample_offset: sample_pattern::position(index, self.plan.samples).as_vec2(),
            jitter: sample_pattern::jitter(index),
            ..self.plan.layout.frame
        };
        *self.batch.insert(Batch { stage, frame, groups: items.div_ceil(TILE_PIXELS), waiting: None })
    }

    /// What the counters start from.
    pub(crate) fn counters(&self, batch: &Batch) -> Counters {
        let mut counters = Counters {
            queues: [UVec4::new(0, 1, 1, 0); _],
            tiles: [UVec4::new(0, 1, 1, 0); _],
            chosen: self.chosen,
            ..Counters::default()
        };
        if let Some(Waiting { queue, count }) = batch.waiting {
            counters.queues[queue as usize] = UVec4::new(count.div_ceil(TILE_PIXELS), 1, 1, count);
        }
        counters
    }

    /// Takes in what a submission has counted. Its rays ended up in `queue`.
    pub(crate) fn take_report(&mut self, report: &Counters, queue: u32) {
        // A step that only drew the background has counted nothing.
        if self.batch.is_none() {
            return;
        }
        self.rays += u64::from(report.rays);
        self.fetches += u64::from(report.fetches.x) | u64::from(report.fetches.y) << 32;
        self.chosen = report.chosen;
        let count = report.queues[queue as usize].w;
        match &mut self.batch {
            // Queues of the same parity share their memory.
            Some(batch) if count > 0 => batch.waiting = Some(Waiting { queue: queue % 2, count }),
            _ => self.end_batch(),
        }
    }

    pub(crate) fn end_batch(&mut self) {
        let groups = self.batch.take().map_or(0, |batch| batch.groups);
        self.advance(groups);
    }

    fn advance(&mut self, groups: u32) {
        self.groups_done += groups;
        while self.stage().is_some_and(|stage| self.groups_done * TILE_PIXELS >= self.items(stage)) {
            self.stages.pop();
            self.groups_done = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_scattered_order_visits_each_block_once() {
        for count in (1..300).chain([1900, 2048, 8160, 65_536]) {
            let stride = super::scattering_stride(count);
            let mut visited: Vec<_> = (0..count).map(|index| index * stride % count).collect();
            visited.sort();
            assert!(visited.into_iter().eq(0..count) && count * stride < 1 << 31);
            assert!(count < 20 || stride > 1, "{count}");
        }
    }
}
