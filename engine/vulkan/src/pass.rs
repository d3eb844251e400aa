//! What a pass can record.

use std::sync::atomic::Ordering;

use ash::vk;

use crate::{
    Buffer, Commands, Image, Pipeline, Result, Texels, barrier::Work, device::c_string, image::WHOLE_IMAGE,
    module::Slot, pipeline::PUSH_BYTES,
};

const MOST_GROUPS: u32 = 65_535;

/// What a dispatch gives a shader under one name.
#[derive(Clone, Copy)]
pub enum Binding<'a> {
    /// For a uniform or storage block.
    Buffer(&'a Buffer),
    /// For either kind of texel buffer.
    Texels(&'a Texels),
    /// For an image.
    Image(&'a Image),
    /// A buffer that the shader reaches by its address.
    Address(&'a Buffer),
}

/// How many workgroups a dispatch has along x, y and z.
#[derive(Clone, Copy)]
pub enum Groups<'a> {
    /// So many.
    Known([u32; 3]),
    /// As many as three words say, which earlier passes left at this byte offset of a buffer.
    Counted(&'a Buffer, u64),
}

/// Work with one name, one barrier before it, and one time. Its commands must be all transfers or all dispatches of one
/// kind, and must not depend on each other.
pub struct Pass<'a> {
    pub(crate) commands: &'a mut Commands,
    pub(crate) has_barrier: bool,
}

impl Commands {
    /// Starts a pass, which ends when the result is dropped. Its name labels it in debuggers and in the times
    /// that [`wait`](Self::wait) returns. A submission that is still pending is awaited first.
    pub fn pass(&mut self, name: &str) -> Result<Pass<'_>> {
        self.record()?;
        let label = c_string(name);
        // SAFETY: the buffer is recording, `self` owns the timer, and `Pass` ends what begins here.
        unsafe {
            self.timer.begin(&self.device, self.raw, name)?;
            if let Some(debug_utils) = &self.device.0.debug_utils {
                debug_utils.cmd_begin_debug_utils_label(
                    self.raw,
                    &vk::DebugUtilsLabelEXT::default().label_name(&label),
                );
            }
        }
        Ok(Pass { commands: self, has_barrier: false })
    }
}

impl Pass<'_> {
    /// Runs a grid of workgroups. The shader takes the `bindings` that it names, and ignores the others.
    ///
    /// # Panics
    /// If a binding that it names is absent or of the wrong kind, `push` is too long, or there are more groups
    /// along an axis than every device allows.
    pub fn dispatch(
        &mut self,
        pipeline: &Pipeline,
        bindings: &[(&str, Binding<'_>)],
        push: &[u8],
        groups: Groups<'_>,
    ) -> Result<()> {
        assert!(push.len() <= PUSH_BYTES as usize);
        match groups {
            Groups::Known(counts) => {
                assert!(counts.iter().all(|&count| count <= MOST_GROUPS));
                self.begin(Work::COMPUTE);
            }
            Groups::Counted(buffer, offset) => {
                assert!(offset + 12 <= buffer.bytes());
                self.buffer(buffer);
                self.begin(Work::INDIRECT);
            }
        }
        let parts = &pipeline.0;
        let set = self.commands.descriptor_set(&parts.set_layout)?;
        for slot in &parts.slots {
            let given = bindings.iter().find(|(name, _)| *name == slot.name);
            self.bind(set, slot, given.unwrap_or_else(|| panic!("nothing is bound as {}", slot.name)).1);
        }
        for (_, binding) in bindings {
            if let Binding::Address(buffer) = binding {
                self.buffer(buffer);
            }
        }
        self.commands.kept.push(parts.clone());
        let (raw, commands, compute) =
            (self.commands.device.raw(), self.commands.raw, vk::PipelineBindPoint::COMPUTE);
        // SAFETY: the buffer is recording, the set has the pipeline's layout, and all that is used is kept alive.
        unsafe {
            raw.cmd_bind_pipeline(commands, compute, parts.object.raw);
            raw.cmd_bind_descriptor_sets(commands, compute, parts.layout.raw, 0, &[set], &[]);
            if !push.is_empty() {
                raw.cmd_push_constants(commands, parts.layout.raw, vk::ShaderStageFlags::COMPUTE, 0, push);
            }
            match groups {
                Groups::Known([x, y, z]) => raw.cmd_dispatch(commands, x, y, z),
                Groups::Counted(buffer, offset) => {
                    raw.cmd_dispatch_indirect(commands, buffer.0.object.raw, offset)
                }
            }
        }
        Ok(())
    }

    fn bind(&mut self, set: vk::DescriptorSet, slot: &Slot, binding: Binding<'_>) {
        use vk::DescriptorType as Kind;
        let write = vk::WriteDescriptorSet::default()
            .dst_set(set)
            .dst_binding(slot.number)
            .descriptor_type(slot.kind);
        let (buffers, views, images);
        let write = match (slot.kind, binding) {
            (Kind::UNIFORM_BUFFER | Kind::STORAGE_BUFFER, Binding::Buffer(buffer)) => {
                buffers =
                    [vk::DescriptorBufferInfo::default().buffer(self.buffer(buffer)).range(vk::WHOLE_SIZE)];
                write.buffer_info(&buffers)
            }
            (Kind::UNIFORM_TEXEL_BUFFER | Kind::STORAGE_TEXEL_BUFFER, Binding::Texels(texels)) => {
                self.commands.kept.push(texels.0.clone());
                views = [texels.0.0.raw];
                write.texel_buffer_view(&views)
            }
            (Kind::STORAGE_IMAGE, Binding::Image(image)) => {
                self.image(image, Work::COMPUTE);
                images = [vk::DescriptorImageInfo::default()
                    .image_view(image.0.view.raw)
                    .image_layout(vk::ImageLayout::GENERAL)];
                write.image_info(&images)
            }
            _ => panic!("what is bound as {} is no {:?}", slot.name, slot.kind),
        };
        // SAFETY: the set is not in use yet, and the descriptor is of its slot's kind.
        unsafe { self.commands.device.raw().update_descriptor_sets(&[write], &[]) }
    }

    /// Copies the first `bytes` of `from` to `offset` in `to`.
    ///
    /// # Panics
    /// If either buffer is too short.
    pub fn copy(&mut self, from: &Buffer, to: &Buffer, offset: u64, bytes: u64) {
        self.copy_regions(from, to, &[[0, offset, bytes]]);
    }

    /// Copies one or more regions, each given by its offsets in `from` and `to` and its length. They must not overlap in `to`.
    ///
    /// # Panics
    /// If a region is empty, or either buffer is too short.
    pub fn copy_regions(&mut self, from: &Buffer, to: &Buffer, regions: &[[u64; 3]]) {
        let checked = |&[src_offset, dst_offset, size]: &[u64; 3]| {
            assert!(size > 0 && src_offset + size <= from.bytes() && dst_offset + size <= to.bytes());
            vk::BufferCopy { src_offset, dst_offset, size }
        };
        let regions: Vec<_> = regions.iter().map(checked).collect();
        assert!(!regions.is_empty());
        self.begin(Work::TRANSFER);
        let (from, to) = (self.buffer(from), self.buffer(to));
        // SAFETY: the buffer is recording, the ranges were checked, and both buffers are kept alive.
        unsafe { self.commands.device.raw().cmd_copy_buffer(self.commands.raw, from, to, &regions) }
    }

    /// Sets all of a device buffer to zero.
    pub fn zero(&mut self, buffer: &Buffer) {
        self.begin(Work::TRANSFER);
        let buffer = self.buffer(buffer);
        // SAFETY: the buffer is recording, and the target is kept alive.
        unsafe { self.commands.device.raw().cmd_fill_buffer(self.commands.raw, buffer, 0, vk::WHOLE_SIZE, 0) }
    }

    /// Writes a small value, which travels inside the commands, to the start of a device buffer.
    ///
    /// # Panics
    /// If it is not whole words, or longer than the buffer or 64 KiB.
    pub fn update(&mut self, buffer: &Buffer, data: &[u8]) {
        assert!(data.len().is_multiple_of(4) && data.len() as u64 <= buffer.bytes().min(65_536));
        self.begin(Work::TRANSFER);
        let buffer = self.buffer(buffer);
        // SAFETY: the buffer is recording, the size was checked, and the target is kept alive.
        unsafe { self.commands.device.raw().cmd_update_buffer(self.commands.raw, buffer, 0, data) }
    }

    /// Sets every pixel.
    pub fn clear(&mut self, image: &Image, float32: [f32; 4]) {
        let (image, color) = (self.image(image, Work::TRANSFER), vk::ClearColorValue { float32 });
        let (raw, commands) = (self.commands.device.raw(), self.commands.raw);
        let (general, target) = (vk::ImageLayout::GENERAL, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
        // SAFETY: the buffer is recording, and the image is in the general layout and kept alive.
        unsafe {
            Work::TRANSFER.change_layout(raw, commands, image, [general, target]);
            raw.cmd_clear_color_image(commands, image, target, &color, &[WHOLE_IMAGE]);
            Work::TRANSFER.change_layout(raw, commands, image, [target, general]);
        }
    }

    /// Copies the top left `size` pixels of a four-byte image to `buffer`, row after row.
    ///
    /// # Panics
    /// If the image or the buffer is too small.
    pub fn read_pixels(&mut self, image: &Image, size: [u32; 2], buffer: &Buffer) {
        let [width, height] = size;
        assert!(width <= image.size()[0] && height <= image.size()[1]);
        assert!(4 * u64::from(width) * u64::from(height) <= buffer.bytes());
        let layers =
            vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let region = vk::BufferImageCopy::default().image_subresource(layers).image_extent(vk::Extent3D {
            width,
            height,
            depth: 1,
        });
        let (image, buffer) = (self.image(image, Work::TRANSFER), self.buffer(buffer));
        let (raw, commands) = (self.commands.device.raw(), self.commands.raw);
        let (general, source) = (vk::ImageLayout::GENERAL, vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
        // SAFETY: the buffer is recording, the sizes were checked, and both objects are kept alive.
        unsafe {
            Work::TRANSFER.change_layout(raw, commands, image, [general, source]);
            raw.cmd_copy_image_to_buffer(commands, image, source, buffer, &[region]);
            Work::TRANSFER.change_layout(raw, commands, image, [source, general]);
        }
    }

    /// Puts a barrier before the pass's first command.
    pub(crate) fn begin(&mut self, work: Work) {
        if !std::mem::replace(&mut self.has_barrier, true) {
            // SAFETY: the buffer is recording while a pass lives.
            unsafe { self.commands.barrier(work) }
        }
    }

    /// Keeps `buffer` alive.
    fn buffer(&mut self, buffer: &Buffer) -> vk::Buffer {
        self.commands.kept.push(buffer.0.clone());
        buffer.0.object.raw
    }

    /// Keeps `image` alive for `work`, and gives it the general layout on its first use.
    pub(crate) fn image(&mut self, image: &Image, work: Work) -> vk::Image {
        self.begin(work);
        self.commands.kept.push(image.0.clone());
        if !image.0.has_layout.swap(true, Ordering::Relaxed) {
            let layouts = [vk::ImageLayout::UNDEFINED, vk::ImageLayout::GENERAL];
            // SAFETY: the buffer is recording, and the image was just kept and has no content to lose.
            unsafe {
                work.change_layout(self.commands.device.raw(), self.commands.raw, image.0.object.raw, layouts)
            }
        }
        image.0.object.raw
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        let Commands { device, raw, timer, .. } = &*self.commands;
        // SAFETY: this ends the label and the time that `Commands::pass` began, in the same recording.
        unsafe {
            if let Some(debug_utils) = &device.0.debug_utils {
                debug_utils.cmd_end_debug_utils_label(*raw);
            }
            timer.end(device, *raw);
        }
    }
}
