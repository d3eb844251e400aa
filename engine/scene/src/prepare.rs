//! Applies a scene to a graph: its colours, its framed camera and its figure.

use std::sync::Arc;

use glam::DVec3;
use mixgraph_graph::{Groups, Merged, MixtureGraph, Segmentation};
use mixgraph_image::LabelFile;
use mixgraph_volume::{Geometry, Progress, SegmentId};

use crate::{
    Camera, Catalog, Color, Figure, Frame, Legend, Motion, Rule, Scene, SceneError, Slice, Sources, Subject,
    View,
    outline::{occupied_outline, tight_outline},
    transfer::Transfer,
};

/// What a renderer needs of a [`Scene`] to draw one graph.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prepared {
    /// The view, with its camera filled in.
    pub view: View,
    /// One colour per segment, in ascending id order. The segments of a group share its colour.
    pub colors: Vec<Color>,
    /// The groups, which a renderer needs to draw no line or crease within one.
    pub groups: Arc<Groups>,
    /// What the user should be told.
    pub warnings: Vec<String>,
    /// The legend, scale bar and axes to draw onto each picture.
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

impl Scene {
    /// Reads the tables, opens the image, and gives the [`view`](Self::view) and [`colors`](Self::colors) for `graph`.
    pub fn prepare(&self, graph: &MixtureGraph) -> Result<Prepared, SceneError> {
        self.prepare_for(graph)
    }

    /// Like [`prepare`](Self::prepare), for a whole, paged or merged graph.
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

    /// The legend, scale bar and axes for pictures of `graph` in these [`colors`](Self::colors). To make a
    /// legend, it counts each segment's voxels.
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

    /// The view of `graph`, with whatever the camera leaves open filled in. Only [`prepare`](Self::prepare)
    /// opens the image.
    pub fn view(&self, graph: &MixtureGraph) -> Result<View, SceneError> {
        self.view_for(graph)
    }

    /// Like [`view`](Self::view), for a whole, paged or merged graph.
    pub fn view_for(&self, graph: &dyn Segmentation) -> Result<View, SceneError> {
        self.validate_for(graph.geometry())?;
        Ok(self.view_from(self.framed_subject(graph)?.frame(&self.camera, self.aspect())?))
    }

    /// Like [`view`](Self::view)'s camera, but without the roll, and framed so that nothing leaves the
    /// picture during an orbit.
    pub fn orbit_camera(&self, graph: &MixtureGraph) -> Result<Camera, SceneError> {
        self.orbit_camera_for(graph)
    }

    /// Like [`orbit_camera`](Self::orbit_camera), for a whole, paged or merged graph.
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

    /// What the camera frames. With [`frame`](crate::CameraSettings::frame) set, that is the segments which
    /// are visible or solid in `colors`. Otherwise it is the slice, the clip box or the volume. If the camera
    /// has neither eye nor target, margins that hold only hidden id 0 are left out.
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

    /// Like [`colors`](Self::colors), for a whole or paged graph, or for the groups of a [`Merged`] one.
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
}
