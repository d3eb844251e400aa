//! The image under the labels.

use glam::{DVec2, DVec3, UVec3};
use mixgraph_image::{Image, ImageSource, Value};
use mixgraph_render::{Hit, pick_image};
use mixgraph_scene::{LabelStyle, View};

use super::{
    document::Document,
    picker::{ValueAt, in_pixels},
    session::Session,
};

impl Document {
    pub fn image(&self) -> Option<&Image> {
        self.sources.image.as_ref()
    }

    /// The values that are black and white, once they are known.
    pub fn window(&self) -> Option<[f64; 2]> {
        self.scene.image_look.window.or(self.image()?.known_window())
    }

    /// The point in voxel space at which `position` shows the image, or else the centre of the voxel that is `hit`; and the image's value
    /// there, once that has been read. The arguments are as for [`pick`](Self::pick).
    pub fn probe(
        &mut self,
        view: &View,
        [size, position]: [DVec2; 2],
        hit: Option<Hit>,
    ) -> Option<(DVec3, Option<Value>)> {
        let (image, (size, position)) = (self.image()?.clone(), in_pixels(size, position));
        let on_image = pick_image(self.volume.geometry(), view, size, position).ok().flatten();
        let point = on_image.or(hit.map(|hit| UVec3::from(hit.voxel).as_dvec3() + 0.5))?;
        Some((point, self.probe.ask(ValueAt(image, point)).0))
    }

    /// Hides the labels over the image, or brings them back in the style that they had `before`.
    pub fn toggle_labels(&mut self, before: &mut LabelStyle) {
        let own = self.scene.image_look.labels;
        let new = if own == LabelStyle::Hidden { *before } else { LabelStyle::Hidden };
        *before = if own == LabelStyle::Hidden { *before } else { own };
        self.set_labels(new);
    }

    pub fn set_labels(&mut self, style: LabelStyle) {
        self.edit("labels", |scene| scene.image_look.labels = style);
    }
}

impl Session {
    /// Opens an image in the background. Its window starts as the automatic one.
    pub fn set_image(&mut self, source: ImageSource) {
        self.attach("image", "Opening the image", move |scene| {
            (scene.image, scene.image_look.window) = (Some(source.clone()), None)
        });
    }
}
