//! Everything about a picture but its size and the segments' colours.

use glam::{DVec3, Vec3};

use crate::{Camera, Color, Underlay};

/// The most oblique planes that a [`Clip`] may have.
pub const MAX_CLIP_PLANES: usize = 8;

/// How surfaces are lit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shading {
    /// Plain colours.
    None,
    /// Opacity gradients with three rays of local ambient occlusion.
    #[default]
    Local,
    /// Light pre-filtered through the graph of normals.
    Normals,
    /// Opacity gradients with shadows and wide ambient occlusion.
    Full,
    /// Path tracing, with soft shadows, sky light and diffuse bounces. It needs many samples.
    Traced,
}

impl Shading {
    /// The samples that a picture gets with it, unless the user says how many.
    pub fn usual_samples(self) -> u32 {
        if self == Self::Traced { 64 } else { 4 }
    }
}

/// How colours are reconstructed between cell centres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// Cells are boxes of one colour.
    Nearest,
    /// Colours are interpolated trilinearly.
    #[default]
    Linear,
    /// Each segment has a smooth, sharp surface where voxels are larger than pixels. Elsewhere it is as `Linear`.
    Smooth,
}

/// Which level of the mipmap is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lod {
    /// The level whose cells match a sample's footprint.
    Auto {
        /// Added to that level; positive is coarser.
        bias: f32,
    },
    /// This level everywhere, or the coarsest if there are fewer.
    Fixed(u32),
}

/// One light at infinity, and ambient light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Towards the light, in the camera's frame: x right, y up, z towards the viewer.
    pub direction: Vec3,
    /// The strength of light from all around.
    pub ambient: f32,
    /// The strength of the diffuse reflection.
    pub diffuse: f32,
    /// The strength of highlights.
    pub specular: f32,
    /// The Blinn-Phong exponent.
    pub shininess: f32,
    /// How wide the light is in the sky, in degrees. It makes the shadows of [`Shading::Traced`] soft.
    pub spread: f32,
}

impl Default for Light {
    fn default() -> Self {
        let direction = Vec3::new(-0.45, 0.65, 0.6);
        Self { direction, ambient: 0.4, diffuse: 0.75, specular: 0.12, shininess: 40.0, spread: 10.0 }
    }
}

/// A plane in world space that removes everything on the side that its normal points to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClipPlane {
    /// A point in the plane.
    pub point: DVec3,
    /// Of any length but zero.
    pub normal: DVec3,
}

/// The part of the volume that is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// The low and high corner of the box to keep, in voxel space, where voxel `i` spans `i..i + 1`.
    pub bounds: Option<[DVec3; 2]>,
    /// At most 8.
    pub planes: Vec<ClipPlane>,
}

/// An index axis of the volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Axis {
    X,
    Y,
    Z,
}

/// One layer of voxels, drawn unlit. Glass is faint in it, and every other visible segment opaque.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slice {
    /// The axis that it lies across.
    pub axis: Axis,
    /// Its voxel index along that axis.
    pub index: u64,
}

/// How the volume is looked at.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// From where.
    pub camera: Camera,
    /// How surfaces are lit.
    pub shading: Shading,
    /// How colours are reconstructed.
    pub filter: Filter,
    /// Whether a fine line shows where two segments meet.
    pub borders: bool,
    /// Which level is drawn.
    pub lod: Lod,
    /// Rays per pixel.
    pub samples: u32,
    /// What lies behind the volume. Its alpha may be 0.
    pub background: Color,
    /// The light.
    pub light: Light,
    /// What is cut away.
    pub clip: Clip,
    /// If set, this slice is drawn instead of the volume.
    pub slice: Option<Slice>,
    /// The image that shows in the slice, or on the faces that clipping cuts.
    pub image: Option<Underlay>,
}

impl View {
    /// The default look from `camera`.
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            shading: Shading::default(),
            filter: Filter::default(),
            borders: false,
            lod: Lod::Auto { bias: 0.0 },
            samples: Shading::default().usual_samples(),
            background: Color::opaque([0x14, 0x16, 0x1c]),
            light: Light::default(),
            clip: Clip::default(),
            slice: None,
            image: None,
        }
    }
}
