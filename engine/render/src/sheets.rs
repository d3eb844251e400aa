//! The image's values on the faces of one view, on the device; `image.glsl` is the other side.
//!
//! The host reads just these, whatever the image's size and grid, and the device applies the window. So a new window or new colours
//! read nothing, and the sheets go on serving while the camera moves.

use std::sync::Arc;

use glam::DVec4;
use mixgraph_graph::PagedGraph;
use mixgraph_image::{Image, Sheet, SheetRequest};
use mixgraph_scene::{Filter, View};
use mixgraph_shaders::shared::FACE_WORDS;
use mixgraph_volume::{Geometry, Progress};
use mixgraph_vulkan::{Device, Texels, Words};

use crate::{
    Result,
    faces::{Face, faces},
};

/// A sheet may have this many texels for each pixel of the picture.
const TEXELS_PER_PIXEL: u64 = 6;
/// The least and the most that this limit can be.
const TEXELS: [u64; 2] = [1 << 16, 1 << 26];

/// Reads sheets for a renderer, on any thread.
#[derive(Clone)]
pub struct SheetReader {
    device: Device,
    geometry: Geometry,
    /// The memory for the image's tiles. A paged graph gives up as much of its cache.
    budget: u64,
    paged: Option<Arc<PagedGraph>>,
}

/// A face with its sheet, if it is seen and touches the image.
type Covered = (Face, Option<Sheet>);

/// What a view needs of its image.
#[derive(Clone, Debug, PartialEq)]
pub struct WantedSheets {
    image: Image,
    faces: Vec<Covered>,
    needs_window: bool,
}

/// What a view needs of its image, on the device.
pub struct Sheets {
    wanted: WantedSheets,
    pub(crate) words: Texels,
}

impl WantedSheets {
    /// Whether sheets that were read for `self` have all that `other` needs.
    pub(crate) fn serve(&self, other: &Self) -> bool {
        let holds = |((_, own), (_, wanted)): (&Covered, &Covered)| {
            wanted.as_ref().is_none_or(|wanted| own.as_ref().is_some_and(|own| own.holds(wanted)))
        };
        self.lie_as(other)
            && self.faces.iter().zip(&other.faces).all(holds)
            && (self.needs_window || !other.needs_window)
    }

    /// Whether both are of the same faces of the same image.
    pub(crate) fn lie_as(&self, other: &Self) -> bool {
        self.image == other.image
            && self.faces.iter().map(|face| face.0).eq(other.faces.iter().map(|face| face.0))
    }
}

impl Sheets {
    /// What they were read for.
    pub(crate) fn wanted(&self) -> &WantedSheets {
        &self.wanted
    }

    /// How many faces they have for `image`.
    pub(crate) fn count_for(&self, image: &Image) -> u32 {
        if self.wanted.image == *image { self.wanted.faces.len() as u32 } else { 0 }
    }
}

impl SheetReader {
    pub(crate) fn new(
        device: &Device,
        geometry: &Geometry,
        budget: u64,
        paged: Option<Arc<PagedGraph>>,
    ) -> Self {
        Self { device: device.clone(), geometry: geometry.clone(), budget, paged }
    }

    /// What a picture of `view` needs, if it has an image and a face for it.
    pub fn wanted(&self, view: &View, size: [u32; 2]) -> Option<WantedSheets> {
        let (underlay, faces) = (view.image.as_ref()?, faces(&self.geometry, view));
        let seen: Vec<_> = faces.iter().map(|face| face.seen(&self.geometry, view, size.into())).collect();
        let words = self.device.adapter().max_texels - u64::from(FACE_WORDS) * faces.len() as u64;
        let room = words / (underlay.image.channels() * seen.iter().flatten().count().max(1)) as u64;
        let most_texels = (TEXELS_PER_PIXEL * u64::from(size[0]) * u64::from(size[1]))
            .clamp(TEXELS[0], TEXELS[1])
            .min(room);
        let with_sheet = |(face, seen): (Face, Option<_>)| {
            let (plane, is_linear) = (face.plane + DVec4::W * face.depth, view.filter != Filter::Nearest);
            let request =
                seen.map(|(corners, pixel)| SheetRequest { plane, corners, pixel, is_linear, most_texels });
            (face, request.and_then(|request| underlay.image.plan_sheet(&request)))
        };
        (!faces.is_empty()).then(|| WantedSheets {
            image: underlay.image.clone(),
            faces: faces.into_iter().zip(seen).map(with_sheet).collect(),
            needs_window: underlay.look.window.is_none() && underlay.image.known_window().is_none(),
        })
    }

    /// Reads them, and waits until they are on the device.
    pub fn read(&self, wanted: WantedSheets, progress: &Progress) -> Result<Sheets> {
        let image = &wanted.image;
        image.set_budget(self.budget);
        self.paged.iter().for_each(|graph| graph.set_cache_bytes(self.budget));
        if wanted.needs_window {
            image.automatic_window(progress)?;
        }
        let texels = |sheet: &Sheet| sheet.size().element_product() * image.channels() as u64;
        let mut next = u64::from(FACE_WORDS) * wanted.faces.len() as u64;
        let count = next + wanted.faces.iter().flat_map(|(_, sheet)| sheet).map(texels).sum::<u64>();
        let (words, mut headers) =
            (Texels::new(&self.device, "sheets of the image", count, Words::One)?, Vec::new());
        for (face, sheet) in &wanted.faces {
            let [across, down] = sheet.as_ref().map_or([DVec4::ZERO; 2], Sheet::texel_from_label);
            headers.extend(
                [face.plane, across, down].map(|vector| vector.as_vec4().to_array().map(f32::to_bits)),
            );
            let size = sheet.as_ref().map(Sheet::size).unwrap_or_default();
            headers.push([size.x as u32, size.y as u32, next as u32, 0]);
            if let Some(sheet) = sheet {
                words.buffer().upload(4 * next, bytemuck::cast_slice(&image.read_sheet(sheet, progress)?))?;
                next += texels(sheet);
            }
        }
        words.buffer().upload(0, bytemuck::cast_slice(&headers))?;
        Ok(Sheets { wanted, words })
    }
}
