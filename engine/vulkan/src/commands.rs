//! A command buffer with everything that lives as long as one submission.

use std::{
    any::Any,
    sync::{Arc, OnceLock},
    time::Instant,
};

use ash::vk;

use crate::{
    Device, PassTime, Result, VulkanError, barrier::Work, device::lock, module::DESCRIPTOR_TYPES,
    object::Object, timer::Timer,
};

const SETS_PER_POOL: u32 = 64;
/// The most descriptors of one kind that a set may have.
const DESCRIPTORS_PER_SET: u32 = 12;

/// Says whether some commands are known to have finished.
#[derive(Clone, Debug, Default)]
pub struct Completion(Arc<OnceLock<f64>>);

impl Completion {
    /// The milliseconds that they took, once [`Commands::wait`] has seen them finish. On a device without timestamps this
    /// is the host's time until then.
    pub fn ms(&self) -> Option<f64> {
        self.0.get().copied()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Idle,
    Recording,
    /// Since then.
    Pending(Instant),
    /// Submitting or resetting failed, so the buffer cannot be recorded into again.
    Lost,
}

/// A reusable sequence of passes: record, [`submit`](Self::submit), [`wait`](Self::wait), and again. Several of
/// them give frames in flight. Each pass sees all that earlier passes and submissions wrote.
pub struct Commands {
    pub(crate) device: Device,
    pub(crate) raw: vk::CommandBuffer,
    pub(crate) timer: Timer,
    pub(crate) kept: Vec<Arc<dyn Any + Send + Sync>>,
    /// What the next barrier must wait for.
    last_work: Work,
    pool: Object<vk::CommandPool>,
    fence: Object<vk::Fence>,
    descriptor_pools: Vec<Object<vk::DescriptorPool>>,
    sets_used: u32,
    completion: Completion,
    state: State,
}

impl Commands {
    /// Makes an empty sequence.
    pub fn new(device: &Device, name: &str) -> Result<Self> {
        let pool_info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(device.adapter().queue_family);
        // SAFETY: the objects are new, and `drop` waits for the work that uses them.
        let (pool, fence, raw) = unsafe {
            let pool = Object::new(device, name, device.raw().create_command_pool(&pool_info, None)?);
            let fence = Object::new(device, name, device.raw().create_fence(&Default::default(), None)?);
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(pool.raw).command_buffer_count(1);
            let raw = device.raw().allocate_command_buffers(&info)?[0];
            (pool, fence, raw)
        };
        device.name(raw, name);
        Ok(Self {
            device: device.clone(),
            raw,
            timer: Timer::default(),
            kept: Vec::new(),
            last_work: Work::EARLIER,
            pool,
            fence,
            descriptor_pools: Vec::new(),
            sets_used: 0,
            completion: Completion::default(),
            state: State::Idle,
        })
    }

    /// Tells later whether the passes recorded so far have finished.
    pub fn completion(&self) -> Completion {
        self.completion.clone()
    }

    /// Hands the recorded passes to the device, if there are any. If it refuses them, as a GPU may when its
    /// memory is overcommitted, all later passes fail as on a lost device.
    pub fn submit(&mut self) -> Result<()> {
        self.submit_with(vk::SubmitInfo::default())
    }

    /// Submits with the semaphores in `info`.
    pub(crate) fn submit_with(&mut self, info: vk::SubmitInfo<'_>) -> Result<()> {
        if self.state != State::Recording {
            return Ok(());
        }
        let buffers = [self.raw];
        self.state = State::Lost;
        // SAFETY: the buffer is recording and no pass borrows it. The fence is unsignalled, the queue is locked,
        // and `kept` holds what the commands use until the fence has been awaited.
        unsafe {
            self.barrier(Work::HOST);
            self.device.raw().end_command_buffer(self.raw)?;
            let queue = lock(&self.device.0.queue);
            self.device.raw().queue_submit(*queue, &[info.command_buffers(&buffers)], self.fence.raw)?;
        }
        self.state = State::Pending(Instant::now());
        Ok(())
    }

    /// Whether [`wait`](Self::wait) would return at once.
    pub fn is_ready(&self) -> Result<bool> {
        // SAFETY: the fence is alive.
        Ok(!matches!(self.state, State::Pending(_))
            || unsafe { self.device.raw().get_fence_status(self.fence.raw)? })
    }

    /// Waits for the last submission and returns its passes' times, if the device has timestamps.
    pub fn wait(&mut self) -> Result<Vec<PassTime>> {
        let State::Pending(submitted) = self.state else { return Ok(Vec::new()) };
        let raw = self.device.raw();
        // SAFETY: once the fence is signalled, the device uses none of these objects.
        let times = unsafe {
            raw.wait_for_fences(&[self.fence.raw], true, u64::MAX)?;
            self.state = State::Lost;
            raw.reset_fences(&[self.fence.raw])?;
            raw.reset_command_pool(self.pool.raw, Default::default())?;
            for pool in &self.descriptor_pools {
                raw.reset_descriptor_pool(pool.raw, Default::default())?;
            }
            self.timer.take(&self.device)?
        };
        (self.state, self.sets_used) = (State::Idle, 0);
        self.kept.clear();
        let ms = times.iter().map(|pass| pass.ms).reduce(|sum, ms| sum + ms);
        std::mem::take(&mut self.completion)
            .0
            .get_or_init(|| ms.unwrap_or(submitted.elapsed().as_secs_f64() * 1e3));
        Ok(times)
    }

    /// Submits and waits.
    pub fn finish(&mut self) -> Result<Vec<PassTime>> {
        self.submit()?;
        self.wait()
    }

    /// Has the buffer recording, after waiting for a submission that is pending.
    pub(crate) fn record(&mut self) -> Result<()> {
        self.wait()?;
        if self.state == State::Lost {
            return Err(VulkanError::DeviceLost);
        }
        if self.state == State::Idle {
            let info =
                vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
            // SAFETY: an idle buffer is new or reset.
            unsafe { self.device.raw().begin_command_buffer(self.raw, &info)? };
            (self.state, self.last_work) =
                (State::Recording, Work::EARLIER.on_queue(self.device.adapter().can_draw));
        }
        Ok(())
    }

    /// Makes `work` follow all that was recorded and submitted before.
    ///
    /// # Safety
    /// The buffer must be recording.
    pub(crate) unsafe fn barrier(&mut self, work: Work) {
        // SAFETY: the caller's promise.
        unsafe { std::mem::replace(&mut self.last_work, work).then(work, self.device.raw(), self.raw) }
    }

    /// A descriptor set that lives until the commands have finished.
    pub(crate) fn descriptor_set(
        &mut self,
        layout: &Object<vk::DescriptorSetLayout>,
    ) -> Result<vk::DescriptorSet> {
        let (device, pool) = (&self.device, (self.sets_used / SETS_PER_POOL) as usize);
        if pool == self.descriptor_pools.len() {
            let descriptor_count = SETS_PER_POOL * DESCRIPTORS_PER_SET;
            let sizes = DESCRIPTOR_TYPES.map(|ty| vk::DescriptorPoolSize { ty, descriptor_count });
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_PER_POOL).pool_sizes(&sizes);
            // SAFETY: the pool is new, and `drop` waits for the work that uses it.
            let new = unsafe {
                Object::new(device, "descriptors", device.raw().create_descriptor_pool(&info, None)?)
            };
            self.descriptor_pools.push(new);
        }
        self.sets_used += 1;
        let layouts = [layout.raw];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(self.descriptor_pools[pool].raw)
            .set_layouts(&layouts);
        // SAFETY: the pool and the layout are alive, and only `self` uses the pool.
        Ok(unsafe { device.raw().allocate_descriptor_sets(&info)? }[0])
    }
}

impl Drop for Commands {
    fn drop(&mut self) {
        // Waiting fails when the device is lost, and then it uses nothing any more.
        let _ = self.wait();
    }
}
