//! Everything that decides a picture of a volume.

use std::sync::Arc;

use glam::DVec3;
use mixgraph_graph::{Groups, Merged, MixtureGraph, Segmentation};
use mixgraph_image::{Image, ImageSource, LabelFile};
use mixgraph_volume::{Geometry, Progress, SegmentId};

use crate::{
    Animation, Camera, CameraSettings, Catalog, Clip, Color, Figure, Filter, Frame, ImageLook, Legend, Light,
    Lod, Merging, Motion, Orientation, Projection, Rule, SceneError, Shading, Slice, Sources, Subject,
    TableSource, Underlay, View,
    outline::{occupied_outline, tight_outline},
    transfer::Transfer,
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
    /// The camera; what it leaves open is framed.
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
    /// Whether the [`Figure`] has a scale bar.
    pub scale_bar: bool,
    /// Whether it has a legend.
    pub legend: bool,
    /// Whether it has a marker of the axes, or on a patient's slice the letters of the sides.
    pub axes_marker: bool,
    /// The unit of length of a volume that has none.
    pub unit: Option<String>,
    /// Whether id 0 is shown and selected like any other.
    pub show_zero: bool,
    /// The image that was segmented. By default it is the one in the labels' own store, if that has one.
    pub image: Option<ImageSource>,
    /// How that shows.
    pub image_look: ImageLook,
    /// Which segments count as one.
    pub merging: Merging,
    /// Tables of names, colours and columns; later ones override earlier ones.
    pub tables: Vec<TableSource>,
    /// The transfer function, which starts from the tables' colours.
    pub rules: Vec<Rule>,
}

/// What a renderer needs of a [`Scene`] to draw one graph.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prepared {
    /// The view, with its camera filled in.
    pub view: View,
    /// One per segment, in ascending id order. Each has that of its group.
    pub colors: Vec<Color>,
    /// The groups, which a renderer needs to draw no line or crease within one.
    pub groups: Arc<Groups>,
    /// What the user should be told.
    pub warnings: Vec<String>,
    /// What finishes each picture.
    pub figure: Figure,
    subject: Subject,
}

impl Prepared {
    /// How the camera of `scene`, from which this was prepared, moves: through its keyframes, or else once round.
    /// [`view_from`](Self::view_from) gives the view from each of its cameras.
    pub fn motion(&self, scene: &Scene) -> Result<Motion, SceneError> {
        scene.animation.motion(&self.subject, &scene.camera, scene.aspect(), scene.orientation.is_mirrored())
    }

    /// Like [`Scene::view_from`], with the image.
    pub fn view_from(&self, scene: &Scene, camera: Camera) -> View {
        scene.view_over(self.view.image.as_ref().map(|underlay| &underlay.image), camera)
    }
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
    /// Reads the tables, opens the image, and gives the [`view`](Self::view) and [`colors`](Self::colors) for `graph`.
    pub fn prepare(&self, graph: &MixtureGraph) -> Result<Prepared, SceneError> {
        self.prepare_for(graph)
    }

    /// The same for a graph of either form.
    pub fn prepare_for(&self, graph: &dyn Segmentation) -> Result<Prepared, SceneError> {
        let mut sources = self.read_tables()?;
        sources.open_image(self, graph.geometry(), &LabelFile::default())?;
        self.prepare_with(graph, &sources)
    }

    /// Like [`prepare`](Self::prepare), with files that have been read.
    #[doc(hidden)]
    pub fn prepare_with(&self, graph: &dyn Segmentation, sources: &Sources) -> Result<Prepared, SceneError> {
        self.validate_for(graph.geometry())?;
        let graph = &Merged::new(graph, sources.groups(self, graph));
        let catalog = sources.catalog(graph);
        let (colors, idle_rules) = Transfer { scene: self, graph, catalog: &catalog }.colors()?;
        let mut warnings = sources.warnings(graph.graph(), &catalog);
        warnings.extend(idle_rules.iter().map(|number| format!("rule {number} selects no segment")));
        if colors.iter().all(|color| color.alpha == 0.0) {
            warnings.push("every segment is hidden".into());
        }
        let figure = self.figure(graph, &catalog, &colors, &Progress::default())?;
        let subject = figure.beside(self.subject_showing(graph, &colors), self.size);
        let (view, groups) = (
            self.view_over(sources.image.as_ref(), subject.frame(&self.camera, self.aspect())?),
            graph.groups().clone(),
        );
        Ok(Prepared { view, colors: groups.spread(&colors), groups, warnings, figure, subject })
    }

    /// What finishes the pictures of `graph` that have these [`colors`](Self::colors). A legend takes a count of the
    /// segments' voxels.
    pub fn figure(
        &self,
        graph: &dyn Segmentation,
        catalog: &Catalog,
        colors: &[Color],
        progress: &Progress,
    ) -> Result<Figure, SceneError> {
        let mut figure = Figure::new(self, graph.geometry());
        if self.legend {
            let transfer = Transfer { scene: self, graph, catalog };
            figure.legend = Legend::new(&transfer, colors, self.drawn_box(graph.geometry()), progress)?;
        }
        Ok(figure)
    }

    /// The volume's unit of length, or else the scene's.
    pub fn unit_of<'a>(&'a self, geometry: &'a Geometry) -> &'a str {
        self.unit.as_deref().filter(|_| geometry.unit.is_empty()).unwrap_or(&geometry.unit)
    }

    /// The view of `graph`, with whatever the camera leaves open filled in. Only [`prepare`](Self::prepare) opens the image.
    pub fn view(&self, graph: &MixtureGraph) -> Result<View, SceneError> {
        self.view_for(graph)
    }

    /// The same for a graph of either form.
    pub fn view_for(&self, graph: &dyn Segmentation) -> Result<View, SceneError> {
        self.validate_for(graph.geometry())?;
        Ok(self.view_from(self.framed_subject(graph)?.frame(&self.camera, self.aspect())?))
    }

    /// Changes the shading, and with it the samples if they are the [usual](Shading::usual_samples) ones.
    pub fn set_shading(&mut self, shading: Shading) {
        if self.samples == self.shading.usual_samples() {
            self.samples = shading.usual_samples();
        }
        self.shading = shading;
    }

    /// The scene's look from another camera, which it rolls. It has no image.
    pub fn view_from(&self, camera: Camera) -> View {
        self.view_over(None, camera)
    }

    /// The same with an image.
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

    /// Like [`view`](Self::view)'s camera, but without the roll, and framed so that nothing leaves the picture during an
    /// orbit.
    pub fn orbit_camera(&self, graph: &MixtureGraph) -> Result<Camera, SceneError> {
        self.orbit_camera_for(graph)
    }

    /// The same for a graph of either form.
    pub fn orbit_camera_for(&self, graph: &dyn Segmentation) -> Result<Camera, SceneError> {
        self.validate()?;
        Ok(self.framed_subject(graph)?.orbiting().frame(&self.camera, self.aspect())?)
    }

    /// The subject as [`prepare`](Self::prepare) has it. The rules are applied only if it depends on them.
    fn framed_subject(&self, graph: &dyn Segmentation) -> Result<Subject, SceneError> {
        if self.legend || self.camera.frame.is_some() {
            return Ok(self.prepare_for(graph)?.subject);
        }
        Ok(Figure::new(self, graph.geometry()).beside(self.subject_showing(graph, &[]), self.size))
    }

    /// The low and high corner, in voxel space, of the slice or else the clip box or the volume.
    fn drawn_box(&self, geometry: &Geometry) -> [DVec3; 2] {
        let mut whole = [DVec3::ZERO, geometry.extent()];
        if let Some(Slice { axis, index }) = self.slice {
            (whole[0][axis as usize], whole[1][axis as usize]) = (index as f64, index as f64 + 1.0);
        }
        let clipped = self.clip.bounds.map(|corners| corners.map(|corner| corner.clamp(whole[0], whole[1])));
        clipped.filter(|[low, high]| low.cmplt(*high).all()).unwrap_or(whole)
    }

    /// What the camera frames: the segments that it asks for, which `colors` tell; or the slice; or else the clip box or
    /// the volume. If the camera has neither eye nor target, margins that hold only hidden id 0 are left out.
    #[doc(hidden)]
    pub fn subject_showing(&self, graph: &dyn Segmentation, colors: &[Color]) -> Subject {
        let (geometry, bounds) = (graph.geometry(), self.drawn_box(graph.geometry()));
        let subject = match self.slice {
            Some(slice) => Subject::slice(geometry, slice),
            None => Subject::voxel_box(geometry, bounds),
        };
        let subject = subject.oriented(&self.orientation, geometry);
        if let Some(frame) = self.camera.frame {
            let is_picky = frame == Frame::Solid && colors.iter().any(|color| color.is_solid());
            let is_wanted = |color: Color| if is_picky { color.is_solid() } else { color.alpha > 0.0 };
            let outline = tight_outline(graph, bounds, &self.clip.planes, &|source| {
                is_wanted(colors[source.0 as usize])
            });
            return subject.closely_around(outline);
        }
        let lists_zero = |rule: &Rule| rule.ids.iter().flatten().any(|range| range.contains(&SegmentId(0)));
        if self.slice.is_some()
            || self.show_zero
            || self.rules.iter().any(lists_zero)
            || self.camera.eye.or(self.camera.target).is_some()
        {
            return subject;
        }
        subject.around(occupied_outline(graph, bounds))
    }

    /// One colour per segment of `graph`, in ascending id order. `catalog` stands for the scene's tables.
    ///
    /// This is the call to repeat while rules change. It makes no groups: see [`colors_for`](Self::colors_for).
    pub fn colors(&self, graph: &MixtureGraph, catalog: &Catalog) -> Result<Vec<Color>, SceneError> {
        self.colors_for(graph, catalog)
    }

    /// The same for a graph of either form, or for the groups of a [`Merged`] one.
    pub fn colors_for(&self, graph: &dyn Segmentation, catalog: &Catalog) -> Result<Vec<Color>, SceneError> {
        Ok(Transfer { scene: self, graph, catalog }.colors()?.0)
    }

    /// The ascending indices, among the segments of `graph`, of those that `rule` would select in this scene.
    #[doc(hidden)]
    pub fn selected(
        &self,
        rule: &Rule,
        graph: &dyn Segmentation,
        catalog: &Catalog,
    ) -> Result<Vec<u32>, SceneError> {
        Transfer { scene: self, graph, catalog }.selected(rule)
    }

    fn aspect(&self) -> f64 {
        f64::from(self.size[0]) / f64::from(self.size[1])
    }
}
