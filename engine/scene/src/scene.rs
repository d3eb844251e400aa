//! Everything that decides a picture of a volume.

use glam::DVec3;
use mixgraph_image::{Image, ImageSource};
use mixgraph_volume::Geometry;

use crate::{
    Animation, Camera, CameraSettings, Clip, Color, Filter, ImageLook, Light, Lod, Merging, Orientation,
    Projection, Rule, Shading, Slice, TableSource, Underlay, View,
};

/// A picture's size, camera, look and transfer function, apart from any volume.
///
/// ```
/// use mixgraph_graph::{BuildOptions, MixtureGraph};
/// use mixgraph_scene::{Opacity, Rule, Scene};
/// use mixgraph_volume::Progress;
///
/// let mut volume = mixgraph_formats::demo::open("fibres")?;
/// let graph = MixtureGraph::build(&mut *volume, &BuildOptions::default(), &Progress::default())?;
///
/// let mut hide_skin = Rule::default();
/// hide_skin.names = vec!["*skin*".into()];
/// hide_skin.opacity = Some(Opacity::Fixed(0.0));
/// let mut scene = Scene::default();
/// scene.rules.push(hide_skin);
///
/// let prepared = scene.prepare(&graph)?;
/// assert_eq!(prepared.colors.len(), graph.segments().len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The picture's width and height in pixels.
    pub size: [u32; 2],
    /// The camera. What it leaves open is chosen so that the volume fills the picture.
    pub camera: CameraSettings,
    /// Which way up the volume stands, and whether it is mirrored.
    pub orientation: Orientation,
    /// How the camera moves in a video.
    pub animation: Animation,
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
    /// What lies behind the volume.
    pub background: Color,
    /// The light.
    pub light: Light,
    /// What is cut away.
    pub clip: Clip,
    /// If set, this slice is drawn instead of the volume.
    pub slice: Option<Slice>,
    /// Whether the [`Figure`](crate::Figure) has a scale bar.
    pub scale_bar: bool,
    /// Whether the figure has a legend.
    pub legend: bool,
    /// Whether the figure has a marker of the axes, or on a patient's slice the letters of the sides.
    pub axes_marker: bool,
    /// The unit of length of a volume that has none.
    pub unit: Option<String>,
    /// Whether id 0 is shown and selected like any other.
    pub show_zero: bool,
    /// The image that was segmented. By default it is the one in the labels' own store, if that has one.
    pub image: Option<ImageSource>,
    /// How the image and the labels over it are shown.
    pub image_look: ImageLook,
    /// Which segments count as one.
    pub merging: Merging,
    /// Tables of names, colours and columns; later ones override earlier ones.
    pub tables: Vec<TableSource>,
    /// The transfer function, which starts from the tables' colours.
    pub rules: Vec<Rule>,
}

impl Default for Scene {
    fn default() -> Self {
        let projection = Projection::Orthographic { height: 1.0 };
        let View { shading, filter, borders, lod, samples, background, light, clip, slice, .. } =
            View::new(Camera { eye: DVec3::Z, target: DVec3::ZERO, up: DVec3::Y, projection });
        Self {
            size: [1600, 1200],
            camera: CameraSettings::default(),
            orientation: Orientation::default(),
            animation: Animation::default(),
            shading,
            filter,
            borders,
            lod,
            samples,
            background,
            light,
            clip,
            slice,
            scale_bar: false,
            legend: false,
            axes_marker: false,
            unit: None,
            show_zero: false,
            image: Some(ImageSource::default()),
            image_look: ImageLook::default(),
            merging: Merging::default(),
            tables: Vec::new(),
            rules: Vec::new(),
        }
    }
}

impl Scene {
    /// The volume's unit of length, or else the scene's.
    pub fn unit_of<'a>(&'a self, geometry: &'a Geometry) -> &'a str {
        self.unit.as_deref().filter(|_| geometry.unit.is_empty()).unwrap_or(&geometry.unit)
    }

    /// Changes the shading, and with it the samples if they are the [usual](Shading::usual_samples) ones.
    pub fn set_shading(&mut self, shading: Shading) {
        if self.samples == self.shading.usual_samples() {
            self.samples = shading.usual_samples();
        }
        self.shading = shading;
    }

    /// The scene's view from `camera`, with the orientation's roll applied and without an image.
    pub fn view_from(&self, camera: Camera) -> View {
        self.view_over(None, camera)
    }

    /// Like [`view_from`](Self::view_from), with `image` under the labels.
    pub fn view_over(&self, image: Option<&Image>, camera: Camera) -> View {
        let &Self { shading, filter, borders, lod, samples, background, mut light, slice, .. } = self;
        if self.orientation.is_mirrored() {
            light.direction.x = -light.direction.x;
        }
        View {
            camera: self.orientation.rolled(camera),
            shading,
            filter,
            borders,
            lod,
            samples,
            background,
            light,
            clip: self.clip.clone(),
            slice,
            image: image.map(|image| Underlay::new(image.clone(), self.image_look)),
        }
    }

    pub(crate) fn aspect(&self) -> f64 {
        f64::from(self.size[0]) / f64::from(self.size[1])
    }
}
