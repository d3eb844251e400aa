//! A finished picture on the host.

use std::io::{self, Write};

use glam::UVec2;
use mixgraph_vulkan::PassTime;

/// What a picture cost.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FrameStats {
    /// The host's time from submit to finish, summed over the picture's steps. Compiling shaders, the passes in
    /// `preparation` and copying pixels to the host are apart.
    pub frame_ms: f64,
    /// The device's time for each of those steps' passes, if it has timestamps.
    pub passes: Vec<PassTime>,
    /// The same for what had to follow the colours or the light first: skip grids, masks, opacities and further palettes.
    pub preparation: Vec<PassTime>,
    /// The rays that met the volume, if [`Tuning::counting`](crate::Tuning::counting) is on.
    pub rays: u64,
    /// The cells, skip grid entries, masks and rows of opacities that they fetched.
    pub fetches: u64,
    /// For a paged graph, all the time beside `frame_ms`: finding, reading, uploading and colouring the pages. Reading an
    /// image counts too.
    pub load_ms: f64,
    /// In how many tiles the picture was drawn.
    pub tiles: u32,
    /// By how many levels the picture is coarser than its view asks, because its pages would not fit the budgets.
    pub coarser_by: u32,
}

impl FrameStats {
    /// Adds the drawing of one tile.
    pub(crate) fn add(&mut self, tile: Self) {
        (self.frame_ms, self.rays, self.fetches) =
            (self.frame_ms + tile.frame_ms, self.rays + tile.rays, self.fetches + tile.fetches);
        self.passes.extend(tile.passes);
    }
}

/// Pixels in rows from the top.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// Width and height.
    pub size: [u32; 2],
    /// Four bytes per pixel: sRGB and straight alpha.
    pub rgba: Vec<u8>,
    /// What it cost.
    pub stats: FrameStats,
}

impl Picture {
    /// Writes a PNG, which has an alpha channel only if some pixel is not opaque.
    pub fn write_png(&self, writer: impl Write) -> io::Result<()> {
        let is_opaque = self.rgba.as_chunks::<4>().0.iter().all(|pixel| pixel[3] == 255);
        let (color, channels) = if is_opaque { (png::ColorType::Rgb, 3) } else { (png::ColorType::Rgba, 4) };
        let mut encoder = png::Encoder::new(writer, self.size[0], self.size[1]);
        encoder.set_color(color);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let mut file = encoder.write_header()?;
        let mut stream = file.stream_writer()?;
        let mut line = Vec::new();
        for row in self.rgba.chunks(4 * self.size[0] as usize) {
            line.clear();
            line.extend(row.chunks(4).flat_map(|pixel| &pixel[..channels]));
            stream.write_all(&line)?;
        }
        stream.finish()?;
        Ok(file.finish()?)
    }

    /// Copies in a rectangle from the `pixels` of a larger one. Each is given by its first pixel and the one after its last.
    pub(crate) fn paste(&mut self, [first, end]: [UVec2; 2], drawn: [UVec2; 2], pixels: &[u8]) {
        let start = |corner: UVec2, width: u32, y: u32| {
            4 * ((y - corner.y) as usize * width as usize + (first.x - corner.x) as usize)
        };
        let length = 4 * (end.x - first.x) as usize;
        for y in first.y..end.y {
            let row = &pixels[start(drawn[0], drawn[1].x - drawn[0].x, y)..][..length];
            self.rgba[start(UVec2::ZERO, self.size[0], y)..][..length].copy_from_slice(row);
        }
    }
}
