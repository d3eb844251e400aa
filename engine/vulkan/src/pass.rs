//! What a pass can record.

use std::sync::atomic::Ordering;

use ash::vk;

use crate::{
    Buffer, Commands, Image, Pipeline, Result, Slot, Texels, image::WHOLE_IMAGE, pipeline::PUSH_BYTES,
};

const MOST_GROUPS: u32 = 65_535;

/// What a dispatch puts into one [`Slot`].
#[derive(Clone, Copy)]
pub enum Binding<'a> {
    /// For a uniform or storage block.
    Buffer(&'a Buffer),
    /// For either kind of texel buffer.
    Texels(&'a Texels),
    /// For an image.
    Image(&'a Image),
    /// For a slot that this variant of the shader does not have.
    Unused,
}

/// Work with one name, one barrier before it, and one time. Its commands must not depend on each other.
pub struct Pass<'a> {
    pub(crate) commands: &'a mut Commands,
}

impl Pass<'_> {
    /// Runs a grid of workgroups with up to three axes.
    ///
    /// # Panics
    /// If the bindings do not match the pipeline's slots, `push` is too long, or there are more groups
    /// along an axis than every device allows.
    pub fn dispatch<const AXES: usize>(
        &mut self,
        pipeline: &Pipeline,
        bindings: &[Binding<'_>],
        push: &[u8],
        groups: [u32; AXES],
    ) -> Result<()> {
        let parts = &pipeline.0;
        assert!(bindings.len() == parts.slots.len() && push.len() <= PUSH_BYTES as usize);
        assert!(AXES <= 3 && groups.iter().all(|&count| count <= MOST_GROUPS));
        let [x, y, z] = [0, 1, 2].map(|axis| groups.get(axis).copied().unwrap_or(1));
        let set = self.commands.descriptor_set(&parts.set_layout)?;
        for (index, (&binding, &slot)) in (0..).zip(bindings.iter().zip(&parts.slots)) {
            self.bind(set, index, slot, binding);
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
            raw.cmd_dispatch(commands, x, y, z);
        }
        Ok(())
    }

    fn bind(&mut self, set: vk::DescriptorSet, index: u32, slot: Slot, binding: Binding<'_>) {
        let write = vk::WriteDescriptorSet::default()
            .dst_set(set)
            .dst_binding(index)
            .descriptor_type(slot.descriptor_type());
        let (buffers, views, images);
        let write = match (slot, binding) {
            (_, Binding::Unused) => return,
            (Slot::Uniform | Slot::Storage, Binding::Buffer(buffer)) => {
                buffers =
                    [vk::DescriptorBufferInfo::default().buffer(self.buffer(buffer)).range(vk::WHOLE_SIZE)];
                write.buffer_info(&buffers)
            }
            (Slot::ReadTexels | Slot::WriteTexels, Binding::Texels(texels)) => {
                self.commands.kept.push(texels.0.clone());
                views = [texels.0.0.raw];
                write.texel_buffer_view(&views)
            }
            (Slot::Image, Binding::Image(image)) => {
                self.image(image);
                images = [vk::DescriptorImageInfo::default()
                    .image_view(image.0.view.raw)
                    .image_layout(vk::ImageLayout::GENERAL)];
                write.image_info(&images)
            }
            _ => panic!("binding {index} does not fit a {slot:?} slot"),
        };
        // SAFETY: the set is not in use yet, and the descriptor is of its slot's kind.
        unsafe { self.commands.device.raw().update_descriptor_sets(&[write], &[]) }
    }

    /// Keeps alive a buffer that a shader reaches by its address.
    pub fn keep(&mut self, buffer: &Buffer) {
        self.commands.kept.push(buffer.0.clone());
    }

    /// Copies the first `bytes` of `from` to `offset` in `to`.
    ///
    /// # Panics
    /// If either buffer is too short.
    pub fn copy(&mut self, from: &Buffer, to: &Buffer, offset: u64, bytes: u64) {
        assert!(bytes > 0 && bytes <= from.bytes() && offset + bytes <= to.bytes());
        let region = vk::BufferCopy { src_offset: 0, dst_offset: offset, size: bytes };
        let (from, to) = (self.buffer(from), self.buffer(to));
        // SAFETY: the buffer is recording, the range was checked, and both buffers are kept alive.
        unsafe { self.commands.device.raw().cmd_copy_buffer(self.commands.raw, from, to, &[region]) }
    }

    /// Writes a small value, which travels inside the commands, to the start of a device buffer.
    ///
    /// # Panics
    /// If it is not whole words, or longer than the buffer or 64 KiB.
    pub fn update(&mut self, buffer: &Buffer, data: &[u8]) {
        assert!(data.len().is_multiple_of(4) && data.len() as u64 <= buffer.bytes().min(65_536));
        let buffer = self.buffer(buffer);
        // SAFETY: the buffer is recording, the size was checked, and the target is kept alive.
        unsafe { self.commands.device.raw().cmd_update_buffer(self.commands.raw, buffer, 0, data) }
    }

    /// Sets every pixel.
    pub fn clear(&mut self, image: &Image, float32: [f32; 4]) {
        let (image, color) = (self.image(image), vk::ClearColorValue { float32 });
        let (raw, commands) = (self.commands.device.raw(), self.commands.raw);
        let (general, target) = (vk::ImageLayout::GENERAL, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
        // SAFETY: the buffer is recording, and the image is in the general layout and kept alive.
        unsafe {
            self.change_layout(image, general, target);
            raw.cmd_clear_color_image(commands, image, target, &color, &[WHOLE_IMAGE]);
            self.change_layout(image, target, general);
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
        let (image, buffer) = (self.image(image), self.buffer(buffer));
        let (raw, commands) = (self.commands.device.raw(), self.commands.raw);
        let (general, source) = (vk::ImageLayout::GENERAL, vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
        // SAFETY: the buffer is recording, the sizes were checked, and both objects are kept alive.
        unsafe {
            self.change_layout(image, general, source);
            raw.cmd_copy_image_to_buffer(commands, image, source, buffer, &[region]);
            self.change_layout(image, source, general);
        }
    }

    fn buffer(&mut self, buffer: &Buffer) -> vk::Buffer {
        self.keep(buffer);
        buffer.0.object.raw
    }

    /// Keeps `image` alive, and gives it the general layout on its first use.
    pub(crate) fn image(&mut self, image: &Image) -> vk::Image {
        self.commands.kept.push(image.0.clone());
        if !image.0.has_layout.swap(true, Ordering::Relaxed) {
            // SAFETY: the image was just kept, and has no content to lose.
            unsafe {
                self.change_layout(image.0.object.raw, vk::ImageLayout::UNDEFINED, vk::ImageLayout::GENERAL)
            }
        }
        image.0.object.raw
    }

    /// # Safety
    /// `image` must outlive the commands, and be in the layout `from` unless that is undefined.
    pub(crate) unsafe fn change_layout(&self, image: vk::Image, from: vk::ImageLayout, to: vk::ImageLayout) {
        let barrier = vk::ImageMemoryBarrier::default()
            .image(image)
            .old_layout(from)
            .new_layout(to)
            .src_access_mask(vk::AccessFlags::MEMORY_WRITE)
            .dst_access_mask(vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .subresource_range(WHOLE_IMAGE);
        let (raw, all) = (self.commands.device.raw(), vk::PipelineStageFlags::ALL_COMMANDS);
        // SAFETY: the buffer is recording, and the caller vouches for the image.
        unsafe {
            raw.cmd_pipeline_barrier(self.commands.raw, all, all, Default::default(), &[], &[], &[barrier])
        }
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
