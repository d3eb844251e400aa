//! Device timestamps around named passes.

use ash::vk;

use crate::{Device, Result, object::Object};

const PASSES_PER_POOL: usize = 64;

/// How long the device took for one pass.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PassTime {
    /// The pass's name.
    pub name: String,
    /// When it began, in milliseconds after its submission's first pass.
    pub start_ms: f64,
    /// Its duration in milliseconds.
    pub ms: f64,
}

/// The timestamps of one command buffer. On a queue without timestamps it records nothing.
#[derive(Default)]
pub(crate) struct Timer {
    pools: Vec<Object<vk::QueryPool>>,
    names: Vec<String>,
}

impl Timer {
    /// # Safety
    /// `commands` must be recording, and the timer must outlive their execution.
    pub(crate) unsafe fn begin(
        &mut self,
        device: &Device,
        commands: vk::CommandBuffer,
        name: &str,
    ) -> Result<()> {
        if device.adapter().timestamp_bits == 0 {
            return Ok(());
        }
        let (pool, pass) = (self.names.len() / PASSES_PER_POOL, self.names.len() % PASSES_PER_POOL);
        let count = 2 * PASSES_PER_POOL as u32;
        // SAFETY: the caller's promises; a pool is reset before its first query of each recording.
        unsafe {
            if pool == self.pools.len() {
                let info = vk::QueryPoolCreateInfo::default()
                    .query_type(vk::QueryType::TIMESTAMP)
                    .query_count(count);
                self.pools.push(Object::new(
                    device,
                    "timestamps",
                    device.raw().create_query_pool(&info, None)?,
                ));
            }
            let pool = self.pools[pool].raw;
            if pass == 0 {
                device.raw().cmd_reset_query_pool(commands, pool, 0, count);
            }
            device.raw().cmd_write_timestamp(
                commands,
                vk::PipelineStageFlags::BOTTOM_OF_PIPE,
                pool,
                2 * pass as u32,
            );
        }
        self.names.push(name.into());
        Ok(())
    }

    /// # Safety
    /// As for `begin`, which must have been called once since the last `end`.
    pub(crate) unsafe fn end(&self, device: &Device, commands: vk::CommandBuffer) {
        if let Some(last) = self.names.len().checked_sub(1) {
            let (pool, query) =
                (self.pools[last / PASSES_PER_POOL].raw, 2 * (last % PASSES_PER_POOL) as u32 + 1);
            // SAFETY: the caller's promises.
            unsafe {
                device.raw().cmd_write_timestamp(
                    commands,
                    vk::PipelineStageFlags::BOTTOM_OF_PIPE,
                    pool,
                    query,
                )
            }
        }
    }

    /// Takes the times of all passes since the last call.
    ///
    /// # Safety
    /// Their commands must have finished.
    pub(crate) unsafe fn take(&mut self, device: &Device) -> Result<Vec<PassTime>> {
        let names = std::mem::take(&mut self.names);
        let mut ticks = vec![0u64; 2 * names.len()];
        for (pool, ticks) in self.pools.iter().zip(ticks.chunks_mut(2 * PASSES_PER_POOL)) {
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
            // SAFETY: exactly these queries were written, by commands that have finished.
            unsafe { device.raw().get_query_pool_results(pool.raw, 0, ticks, flags)? };
        }
        let adapter = device.adapter();
        let ms = |from, to| {
            elapsed(from, to, adapter.timestamp_bits) as f64 * f64::from(adapter.timestamp_period) / 1e6
        };
        let times = names.into_iter().zip(ticks.chunks(2));
        Ok(times
            .map(|(name, pair)| PassTime { name, start_ms: ms(ticks[0], pair[0]), ms: ms(pair[0], pair[1]) })
            .collect())
    }
}

/// The ticks between two readings of a counter that wraps at `bits`.
fn elapsed(from: u64, to: u64, bits: u32) -> u64 {
    to.wrapping_sub(from) & (u64::MAX >> (64 - bits))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_wrapped_counter_gives_the_short_way_round() {
        assert_eq!(super::elapsed((1 << 36) - 3, 4, 36), 7);
        assert_eq!(super::elapsed(u64::MAX, 1, 64), 2);
        assert_eq!(super::elapsed(5, 9, 36), 4);
    }
}
