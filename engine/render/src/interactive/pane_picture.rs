//! A pane's picture, on the device.

use mixgraph_vulkan::{Buffer, Commands, Device, Image, Location};

use crate::{Picture, Result};

/// A draft or a final picture, which is still on the device. The painter goes on drawing into the same image.
#[derive(Clone)]
pub struct PanePicture {
    pub(super) device: Device,
    pub(super) image: Image,
    pub(super) size: [u32; 2],
}

impl PanePicture {
    /// Its width and height. A draft may be smaller than its pane, and is meant to be stretched over it.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The image that has the picture in its top left corner, as sRGB with straight alpha. It may be larger than the picture.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// Waits for the work that has been submitted, and copies the pixels to the host. The result's `stats` are empty.
    pub fn read(&self) -> Result<Picture> {
        let Self { device, image, size } = self;
        let bytes = 4 * size[0] as usize * size[1] as usize;
        let host = Buffer::new(device, "pixels on the host", bytes as u64, Location::Download)?;
        let mut commands = Commands::new(device, "read pixels")?;
        commands.pass("read pixels")?.read_pixels(image, *size, &host);
        commands.finish()?;
        Ok(Picture { size: *size, rgba: host.mapped(|all| all[..bytes].to_vec()), stats: Default::default() })
    }
}
