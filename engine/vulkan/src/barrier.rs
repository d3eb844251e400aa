//! The kinds of work that a pass can hold, and the barriers between them.
//!
//! Passes form a chain in which each reads what the one before wrote. So a barrier waits for the stages of the work before
//! it, and hands what that wrote to the accesses of the work after it. Earlier writes are passed along the chain.

use ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Stage};

/// Some pipeline stages, and what they do to memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Work {
    stages: Stage,
    reads: Access,
    writes: Access,
}

impl Work {
    /// Copies, updates and clears.
    pub(crate) const TRANSFER: Self =
        Self { stages: Stage::TRANSFER, reads: Access::TRANSFER_READ, writes: Access::TRANSFER_WRITE };
    /// A dispatch.
    pub(crate) const COMPUTE: Self = Self {
        stages: Stage::COMPUTE_SHADER,
        reads: Access::from_raw(Access::SHADER_READ.as_raw() | Access::UNIFORM_READ.as_raw()),
        writes: Access::SHADER_WRITE,
    };
    /// A dispatch whose size the device reads from a buffer.
    pub(crate) const INDIRECT: Self =
        Self::COMPUTE.and(Self::reading(Stage::DRAW_INDIRECT, Access::INDIRECT_COMMAND_READ));
    /// The interface, which shows pictures.
    pub(crate) const SHOWING: Self = Self::reading(Stage::FRAGMENT_SHADER, Access::SHADER_READ);
    /// The host, after a fence.
    pub(crate) const HOST: Self = Self::reading(Stage::HOST, Access::HOST_READ);
    /// Whatever an earlier submission may have ended with.
    pub(crate) const EARLIER: Self = Self::TRANSFER.and(Self::INDIRECT).and(Self::SHOWING);

    const fn reading(stages: Stage, reads: Access) -> Self {
        Self { stages, reads, writes: Access::empty() }
    }

    const fn and(self, other: Self) -> Self {
        Self {
            stages: Stage::from_raw(self.stages.as_raw() | other.stages.as_raw()),
            reads: Access::from_raw(self.reads.as_raw() | other.reads.as_raw()),
            writes: Access::from_raw(self.writes.as_raw() | other.writes.as_raw()),
        }
    }

    /// The same work on a queue that may be unable to draw.
    pub(crate) fn on_queue(self, can_draw: bool) -> Self {
        Self { stages: if can_draw { self.stages } else { self.stages & !Stage::FRAGMENT_SHADER }, ..self }
    }

    /// Records a barrier between this work and `next`.
    ///
    /// # Safety
    /// `commands` must be a recording buffer of `device`.
    pub(crate) unsafe fn then(self, next: Self, device: &ash::Device, commands: vk::CommandBuffer) {
        let barrier = [vk::MemoryBarrier::default()
            .src_access_mask(self.writes)
            .dst_access_mask(next.reads | next.writes)];
        // SAFETY: the caller's promise.
        unsafe {
            device.cmd_pipeline_barrier(
                commands,
                self.stages,
                next.stages,
                Default::default(),
                &barrier,
                &[],
                &[],
            )
        }
    }

    /// Records a change of layout that lies between two commands of this kind.
    ///
    /// # Safety
    /// As for [`then`](Self::then). The image must outlive the commands, and be in the first layout unless that is
    /// undefined.
    pub(crate) unsafe fn change_layout(
        self,
        device: &ash::Device,
        commands: vk::CommandBuffer,
        image: vk::Image,
        [from, to]: [vk::ImageLayout; 2],
    ) {
        let barrier = [vk::ImageMemoryBarrier::default()
            .image(image)
            .old_layout(from)
            .new_layout(to)
            .src_access_mask(self.writes)
            .dst_access_mask(self.reads | self.writes)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .subresource_range(crate::image::WHOLE_IMAGE)];
        // SAFETY: the caller's promises.
        unsafe {
            device.cmd_pipeline_barrier(
                commands,
                self.stages,
                self.stages,
                Default::default(),
                &[],
                &[],
                &barrier,
            )
        }
    }
}
