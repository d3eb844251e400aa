//! The image under the labels, and how both are shown.

use mixgraph_image::Image;

use crate::SceneError;

/// How labels are drawn over an image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LabelStyle {
    /// Each segment tints the image.
    #[default]
    Fill,
    /// Each has a line along the inside of its edge.
    Outline,
    /// The image shows alone.
    Hidden,
}

/// How an image shows in slices and on the faces that clipping cuts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ImageLook {
    /// The values that are black and white, in either order. By default they are found from the image.
    pub window: Option<[f64; 2]>,
    /// How the labels lie over it.
    pub labels: LabelStyle,
    /// The labels' opacity, from 0 to 1. See [`label_opacity`](Self::label_opacity) for the default.
    pub opacity: Option<f32>,
}

impl ImageLook {
    /// The opacity that the labels have: by default 0.35 for a fill, and 1 for outlines.
    pub fn label_opacity(&self) -> f32 {
        match self.labels {
            LabelStyle::Fill => self.opacity.unwrap_or(0.35),
            LabelStyle::Outline => self.opacity.unwrap_or(1.0),
            LabelStyle::Hidden => 0.0,
        }
    }

    /// Refuses values that mean nothing.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), SceneError> {
        if self.window.is_some_and(|[black, white]| {
            black == white || black.abs().max(white.abs()) > 1e30 || (white - black).is_nan()
        }) {
            return Err(SceneError::Invalid(
                "the image's `window` must be two different, finite numbers".into(),
            ));
        }
        match self.opacity {
            Some(opacity) if !(0.0..=1.0).contains(&opacity) => Err(SceneError::Invalid(format!(
                "the labels' opacity over the image is {opacity}, and must be from 0 to 1"
            ))),
            _ => Ok(()),
        }
    }
}

/// An open image, as a [`View`](crate::View) has it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Underlay {
    /// It must have been opened for the volume that is drawn.
    pub image: Image,
    /// How it shows.
    pub look: ImageLook,
}

impl Underlay {
    /// `image` with this `look`.
    pub fn new(image: Image, look: ImageLook) -> Self {
        Self { image, look }
    }
}
