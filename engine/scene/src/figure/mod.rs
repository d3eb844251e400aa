//! What turns a picture into a figure: a legend, a scale bar, and a marker or letters for the axes.
//!
//! `legend.rs` says what a legend holds. `key.rs`, `compass.rs` and `scale_bar.rs` lay things out as [`Mark`]s, which
//! `raster.rs` draws into a picture and the viewer draws on the screen.

mod compass;
mod key;
mod legend;
mod marks;
mod raster;
mod scale_bar;
mod ticks;

use glam::{DMat3, DVec2, Vec2};
use mixgraph_volume::Geometry;

use self::compass::Compass;
pub use self::{
    legend::{Entry, Legend, Part},
    marks::{Annotation, Mark, Paint},
    scale_bar::{ScaleBar, draw_scale_bar},
    ticks::round_values,
};
use crate::{Camera, Scene, Subject, framing::WHOLE_PICTURE};

/// The legend, scale bar, axes and mirroring that a scene's pictures get once they are rendered.
/// [`Scene::figure`] and [`Scene::prepare`] give one.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    #[doc(hidden)]
    pub legend: Legend,
    #[doc(hidden)]
    pub scale_bar: bool,
    #[doc(hidden)]
    pub axes_marker: bool,
    #[doc(hidden)]
    pub is_slice: bool,
    is_mirrored: bool,
    compass: Compass,
    unit: String,
}

/// The height of a line of text in a picture of this size, which all annotations are sized by.
fn text_height(size: Vec2) -> f32 {
    (size.min_element() / 36.0).max(12.0).round()
}

/// The gap between an annotation and the picture's edge.
fn margin(text_height: f32) -> f32 {
    (0.75 * text_height).floor()
}

impl Figure {
    /// The figure of `scene`, with an empty legend.
    #[doc(hidden)]
    pub fn new(scene: &Scene, geometry: &Geometry) -> Self {
        Self {
            legend: Legend::default(),
            scale_bar: scene.scale_bar,
            axes_marker: scene.axes_marker,
            is_slice: scene.slice.is_some(),
            is_mirrored: scene.orientation.is_mirrored(),
            compass: Compass::new(geometry, &scene.orientation),
            unit: scene.unit_of(geometry).into(),
        }
    }

    /// Mirrors a picture if the scene's flips call for it, and draws its legend, scale bar and axes into it.
    /// The picture is sRGB with straight alpha, four bytes per pixel and rows from the top, and `camera` is
    /// that of its view.
    ///
    /// Returns a warning for each thing that it has no room for.
    ///
    /// # Panics
    /// If `rgba` does not hold `size` pixels.
    pub fn finish(&self, rgba: &mut [u8], size: [u32; 2], camera: &Camera) -> Vec<String> {
        raster::check(rgba, size);
        if self.is_mirrored {
            rgba.as_chunks_mut::<4>().0.chunks_mut(size[0] as usize).for_each(<[_]>::reverse);
        }
        let area = glam::UVec2::from(size).as_vec2();
        let (annotations, left_out) = self.lay_out(area, text_height(area), camera);
        annotations.iter().for_each(|annotation| raster::draw(annotation, rgba, size));
        left_out.into_iter().map(|what| format!("the picture has no room for {what}")).collect()
    }

    /// The annotations of a picture of `size`, and the names of those that it has no room for.
    #[doc(hidden)]
    pub fn lay_out(
        &self,
        size: Vec2,
        text_height: f32,
        camera: &Camera,
    ) -> (Vec<Annotation>, Vec<&'static str>) {
        let [right, up, forward] = camera.basis().unwrap_or(glam::DVec3::AXES);
        let right = if self.is_mirrored { -right } else { right };
        let world_from_picture = DMat3::from_cols(right, -up, -forward);
        let (mut annotations, mut left_out) = (Vec::new(), Vec::new());
        let mut add = |what, annotation: Option<Annotation>| match annotation.filter(|it| it.fits(size)) {
            Some(annotation) => annotations.push(annotation),
            None if left_out.contains(&what) => {}
            None => left_out.push(what),
        };
        let key = self.key(size, text_height, world_from_picture);
        if self.has_letters() {
            let room = Vec2::new(key.as_ref().map_or(size.x, |key| key.corner.x), size.y);
            for letter in self.compass.letters(world_from_picture, room, text_height) {
                add("the letters of the sides", Some(letter));
            }
        } else if self.axes_marker {
            add("an axes marker", Some(self.compass.marker(world_from_picture, size, text_height)));
        }
        if !self.legend.parts.is_empty() {
            add("a legend", key);
        }
        if self.scale_bar {
            let pixel_length = camera.pixel_length(1) / f64::from(size.y);
            let bar = ScaleBar::for_picture(pixel_length, &self.unit, size);
            add("a scale bar", bar.map(|bar| bar.lay_out(size, text_height)));
        }
        (annotations, left_out)
    }

    /// `subject`, to be framed beside the legend and between the letters in a picture of `size`.
    #[doc(hidden)]
    pub fn beside(&self, subject: Subject, size: [u32; 2]) -> Subject {
        let size = glam::UVec2::from(size).as_vec2();
        let text_height = text_height(size);
        let key = self.key(size, text_height, DMat3::IDENTITY);
        let letters = Vec2::splat(if self.has_letters() { 1.2 * text_height } else { 0.0 });
        let taken = [letters, letters + Vec2::X * key.map_or(0.0, |key| size.x - key.corner.x)];
        let [mut low, mut high] = taken.map(|pixels| (2.0 * pixels / size).as_dvec2().min(DVec2::splat(0.9)));
        if self.is_mirrored {
            std::mem::swap(&mut low.x, &mut high.x);
        }
        subject.within([WHOLE_PICTURE[0] + low, WHOLE_PICTURE[1] - high])
    }

    /// Whether it has a patient's letters at the edges, in place of a marker.
    #[doc(hidden)]
    pub fn has_letters(&self) -> bool {
        self.axes_marker && self.is_slice && self.compass.is_anatomical
    }

    fn key(&self, size: Vec2, text_height: f32, world_from_picture: DMat3) -> Option<Annotation> {
        let below = if self.scale_bar { 2.5 * text_height } else { 0.0 };
        key::lay_out(&self.legend, &self.compass, world_from_picture, size - Vec2::Y * below, text_height)
            .filter(|key| key.fits(size))
    }
}
