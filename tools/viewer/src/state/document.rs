//! A volume with its scene, its selection and the views of it.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::Result;
use glam::DVec2;
use mixgraph_graph::{Graph, Merged, Segmentation};
use mixgraph_scene::{
    Axis, Camera, CameraSettings, Catalog, Color, Filter, Lod, Orientation, Scene, Shading, Slice, Sources,
    Subject, Underlay, View,
};
use mixgraph_volume::{Progress, SegmentId};

use super::{
    camera::Flight,
    history::History,
    legend::LiveLegend,
    measuring::{Measuring, measure_for_rules},
    picker::{Pick, Picker, SegmentUnder, ValueAt, in_pixels},
    query::Query,
    volume::Volume,
};

pub const AXES: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];

pub struct Document {
    pub volume: Arc<Volume>,
    /// Its camera and, unless `has_fixed_size`, its size are out of date: see [`snapshot`](Self::snapshot).
    pub(super) scene: Scene,
    pub(super) sources: Sources,
    /// The volume with the scene's groups as its segments. Every index of a segment in the viewer is one of these.
    pub(super) segments: Arc<Merged<'static>>,
    pub(super) catalog: Arc<Catalog>,
    pub(super) colors: Arc<Vec<Color>>,
    /// Ascending indices of segments.
    pub(super) selection: Arc<Vec<u32>>,
    pub(super) history: History,
    saved: Scene,
    /// Counts changes to the scene.
    pub(super) revision: u64,
    camera: Camera,
    has_moved: bool,
    /// Keeps the subject framed while the view is resized, until the camera is moved.
    framing: Option<(Subject, CameraSettings)>,
    view_size: [u32; 2],
    pub(super) flight: Option<Flight>,
    pub scene_path: Option<PathBuf>,
    /// Whether pictures have the scene's size, and not the 3D view's.
    pub has_fixed_size: bool,
    /// The rule that the editor shows and brushes change.
    pub active_rule: Option<usize>,
    /// The voxel at which the three slices cross.
    pub cursor: [u64; 3],
    /// How far the slices are enlarged, and the point in voxel space at their centre.
    pub slice_zoom: (f64, glam::DVec3),
    pub query: Query,
    /// What the user has yet to be told.
    pub problems: Vec<String>,
    pub notes: Vec<String>,
    /// The problems that they were told of when it was opened.
    pub(super) first_problems: Vec<String>,
    pub(super) picker: Picker<SegmentUnder>,
    pub(super) probe: Picker<ValueAt>,
    pub(super) measuring: Measuring,
    pub(super) legend: LiveLegend,
}

impl Document {
    pub fn new(volume: Arc<Volume>, scene: Scene, scene_path: Option<PathBuf>) -> Result<Self> {
        let sources = scene.read_tables()?;
        Self::with_sources(volume, scene, scene_path, sources, &Progress::default())
    }

    /// The same with tables that have been read.
    pub fn with_sources(
        volume: Arc<Volume>,
        mut scene: Scene,
        scene_path: Option<PathBuf>,
        mut sources: Sources,
        progress: &Progress,
    ) -> Result<Self> {
        scene.validate_for(volume.geometry())?;
        sources.open_image(&scene, volume.geometry(), &volume.file)?;
        let segments = Arc::new(Merged::shared(&volume.graph, sources.groups(&scene, &*volume.graph)));
        let (graph, catalog) = (&*segments, sources.catalog(&*segments));
        measure_for_rules(&scene, &catalog, graph, progress)?;
        let colors = scene.colors_for(graph, &catalog)?;
        let figure = scene.figure(graph, &catalog, &colors, progress)?;
        let subject = figure.beside(scene.subject_showing(graph, &colors), scene.size);
        let aspect = f64::from(scene.size[0]) / f64::from(scene.size[1]);
        let camera = subject.frame(&scene.camera, aspect)?;
        // What keyframes leave open follows the scene's camera, which is about to move.
        let motion = (!scene.animation.keyframes.is_empty())
            .then(|| scene.animation.motion(&subject, &scene.camera, aspect, false));
        if let Some(motion) = motion.transpose()? {
            scene
                .animation
                .keyframes
                .iter_mut()
                .for_each(|key| key.camera = motion.camera_at(key.time).into());
        }
        Ok(Self {
            colors: Arc::new(colors),
            legend: LiveLegend::new(figure.legend),
            problems: sources.warnings(&*volume.graph, &catalog),
            first_problems: Vec::new(),
            catalog: Arc::new(catalog),
            selection: Arc::default(),
            history: History::default(),
            saved: scene.clone(),
            revision: 0,
            camera,
            has_moved: false,
            framing: Some((subject, scene.camera)),
            view_size: scene.size,
            flight: None,
            scene_path,
            has_fixed_size: scene.size != Scene::default().size,
            active_rule: None,
            cursor: graph.geometry().size.map(|edge| edge / 2),
            slice_zoom: (1.0, graph.geometry().extent() / 2.0),
            query: Query::default(),
            notes: Vec::new(),
            picker: Picker::default(),
            probe: Picker::default(),
            measuring: Measuring::default(),
            scene,
            sources,
            segments,
            volume,
        })
    }

    /// Takes the place of the document of another time point or layer, with its scene, history and view.
    pub(super) fn continue_from(&mut self, mut earlier: Self) {
        let selected: Vec<_> =
            earlier.selection.iter().map(|&index| earlier.segments.segments()[index as usize]).collect();
        self.problems.retain(|problem| !earlier.first_problems.contains(problem));
        self.notes.clear();
        self.edit("time point", |scene| *scene = earlier.scene.clone());
        self.selection =
            Arc::new(selected.into_iter().filter_map(|id| Some(self.segments.source_of(id)?.0)).collect());
        self.history = std::mem::take(&mut earlier.history).for_another_volume();
        let Self {
            saved,
            camera,
            has_moved,
            framing,
            view_size,
            flight,
            scene_path,
            has_fixed_size,
            active_rule,
            ..
        } = earlier;
        (self.saved, self.scene_path, self.has_fixed_size) = (saved, scene_path, has_fixed_size);
        (self.camera, self.has_moved, self.view_size, self.flight) = (camera, has_moved, view_size, flight);
        (self.framing, self.revision) = (framing, earlier.revision + 1);
        self.active_rule = active_rule.filter(|&index| index < self.scene.rules.len());
        if self.volume.geometry().size == earlier.volume.geometry().size {
            (self.cursor, self.slice_zoom, self.query.bounds) =
                (earlier.cursor, earlier.slice_zoom, earlier.query.bounds);
        }
    }

    /// The volume with the scene's groups as its segments.
    pub fn segments(&self) -> &Arc<Merged<'static>> {
        &self.segments
    }

    pub fn id_of(&self, index: u32) -> SegmentId {
        self.segments.segments()[index as usize]
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn catalog(&self) -> &Arc<Catalog> {
        &self.catalog
    }

    pub fn colors(&self) -> &Arc<Vec<Color>> {
        &self.colors
    }

    pub fn selection(&self) -> &Arc<Vec<u32>> {
        &self.selection
    }

    pub fn is_selected(&self, index: u32) -> bool {
        self.selection.binary_search(&index).is_ok()
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The camera without the scene's roll.
    pub fn camera(&self) -> Camera {
        self.camera
    }

    /// The camera that the 3D view is drawn from.
    pub fn rolled_camera(&self) -> Camera {
        self.scene.orientation.rolled(self.camera)
    }

    /// Whether the panes show their pictures with left and right swapped.
    pub fn is_mirrored(&self) -> bool {
        self.scene.orientation.is_mirrored()
    }

    /// The scene's orientation as the slices have it, which do not roll.
    pub(super) fn upright(&self) -> Orientation {
        let mut orientation = self.scene.orientation;
        orientation.roll = 0.0;
        orientation
    }

    /// Ends any flight. A camera that gives no picture is ignored.
    pub fn set_camera(&mut self, camera: Camera) {
        if camera != self.camera
            && camera.basis().is_some()
            && CameraSettings::from(camera).validate().is_ok()
        {
            (self.camera, self.has_moved, self.framing, self.flight) = (camera, true, None, None);
        }
    }

    pub fn aspect(&self) -> f64 {
        f64::from(self.view_size[0]) / f64::from(self.view_size[1])
    }

    pub fn view_size(&self) -> [u32; 2] {
        self.view_size
    }

    pub fn set_view_size(&mut self, size: [u32; 2]) {
        if std::mem::replace(&mut self.view_size, size) != size
            && let Some((subject, settings)) = &self.framing
        {
            self.camera = self
                .figure()
                .beside(subject.clone(), size)
                .frame(settings, self.aspect())
                .unwrap_or(self.camera);
        }
    }

    /// What the 3D view shows.
    pub fn view(&self) -> View {
        self.scene.view_over(self.image(), self.camera)
    }

    /// What the slice across `axis` shows in a pane whose width over its height is `aspect`.
    pub fn slice_view(&self, axis: usize, aspect: f64) -> View {
        let slice = Slice { axis: AXES[axis], index: self.cursor[axis] };
        let subject =
            Subject::slice(self.volume.geometry(), slice).oriented(&self.upright(), self.volume.geometry());
        let framed = subject.frame(&CameraSettings::default(), aspect);
        let mut camera = framed.unwrap_or(self.camera);
        let (zoom, mut centre) = self.slice_zoom;
        centre[axis] = slice.index as f64 + 0.5;
        let shift = self.volume.world(centre) - camera.target;
        (camera.eye, camera.target) = (camera.eye + shift, camera.target + shift);
        if let mixgraph_scene::Projection::Orthographic { height } = &mut camera.projection {
            *height /= zoom;
        }
        // All the voxels of a whole slice would be too many pages.
        let lod =
            if let Graph::Paged(_) = self.volume.graph { Lod::Auto { bias: 0.0 } } else { Lod::Fixed(0) };
        let mut view = View::new(camera);
        (view.shading, view.filter, view.lod, view.samples) = (Shading::None, Filter::Nearest, lod, 4);
        (view.background, view.borders, view.slice) =
            (self.scene.background, self.scene.borders, Some(slice));
        view.image = self.image().map(|image| Underlay::new(image.clone(), self.scene.image_look));
        view
    }

    /// The segment at `position` in a picture of `view` that is `size` large, both in any one unit.
    pub fn pick(&mut self, view: View, size: DVec2, position: DVec2) -> Pick {
        let (size, position) = in_pixels(size, position);
        let (graph, groups) = (self.volume.graph.clone(), self.segments.groups().clone());
        let (hit, is_pending) = self.picker.ask(SegmentUnder {
            graph,
            groups,
            colors: self.colors.clone(),
            view,
            size,
            position,
        });
        Pick { hit, is_pending }
    }

    /// The scene that draws what the 3D view shows.
    pub fn snapshot(&self) -> Scene {
        let mut scene = self.scene.clone();
        scene.camera = self.destination().into();
        if !self.has_fixed_size {
            scene.size = self.view_size;
        }
        scene
    }

    pub fn save(&mut self, path: &Path) -> Result<()> {
        self.snapshot().save(path)?;
        (self.saved, self.has_moved, self.scene_path) = (self.scene.clone(), false, Some(path.into()));
        Ok(())
    }

    /// Merely looking around is a change only to a scene that has a file.
    pub fn has_unsaved_changes(&self) -> bool {
        self.scene != self.saved || (self.has_moved && self.scene_path.is_some())
    }

    /// A segment's id, and its name if it has one.
    pub fn title_of(&self, index: u32) -> String {
        let (id, name) = (self.id_of(index), &self.catalog.names()[index as usize]);
        if name.is_empty() { format!("Segment {id}") } else { format!("{name} ({id})") }
    }
}
