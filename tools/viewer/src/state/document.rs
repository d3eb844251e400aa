//! A volume with its scene, selection and history.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::Result;
use glam::DVec2;
use mixgraph_graph::Graph;
use mixgraph_scene::{
    Axis, Camera, CameraSettings, Catalog, Color, Filter, Lod, Orientation, Scene, Shading, Slice, Subject,
    View,
};
use mixgraph_volume::Progress;

use super::{
    figure::LiveLegend,
    navigation::Flight,
    picker::{Pick, Picker, Question},
    query::Query,
    volume::Volume,
};

const MOST_UNDO_STEPS: usize = 200;
pub const AXES: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];

/// What undoing `action` brings back.
struct Step {
    action: &'static str,
    scene: Scene,
    selection: Arc<Vec<u32>>,
}

pub struct Document {
    pub volume: Arc<Volume>,
    /// Its camera and, unless `has_fixed_size`, its size are out of date: see [`snapshot`](Self::snapshot).
    scene: Scene,
    catalog: Arc<Catalog>,
    colors: Arc<Vec<Color>>,
    /// Ascending indices of segments.
    selection: Arc<Vec<u32>>,
    undo: Vec<Step>,
    redo: Vec<Step>,
    /// The action that further edits of its kind continue.
    gesture: Option<&'static str>,
    saved: Scene,
    /// Counts changes to the scene.
    revision: u64,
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
    pub(super) picker: Picker,
    pub(super) legend: LiveLegend,
}

impl Document {
    pub fn new(volume: Arc<Volume>, mut scene: Scene, scene_path: Option<PathBuf>) -> Result<Self> {
        let graph = &*volume.graph;
        scene.validate_for(graph.geometry())?;
        let catalog = Catalog::new_for(graph, &scene.tables)?;
        let colors = scene.colors_for(graph, &catalog)?;
        let figure = scene.figure(graph, &catalog, &colors, &Progress::default())?;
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
            problems: catalog.warnings().to_vec(),
            catalog: Arc::new(catalog),
            selection: Arc::default(),
            undo: Vec::new(),
            redo: Vec::new(),
            gesture: None,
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
            scene,
            volume,
        })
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

    /// Changes the scene as one step of the history, or refuses and says why in `problems`. Edits of one
    /// `action` are a single step until [`end_gesture`](Self::end_gesture).
    pub fn edit(&mut self, action: &'static str, change: impl FnOnce(&mut Scene)) {
        let mut scene = self.scene.clone();
        change(&mut scene);
        if scene == self.scene {
            return;
        }
        match self.adopt(scene) {
            Ok(scene) => self.remember(Step { action, scene, selection: self.selection.clone() }),
            Err(error) => self.problems.push(format!("{error:#}")),
        }
    }

    pub fn select(&mut self, mut indices: Vec<u32>) {
        indices.sort_unstable();
        indices.dedup();
        if indices != *self.selection {
            let selection = std::mem::replace(&mut self.selection, Arc::new(indices));
            self.remember(Step { action: "selection", scene: self.scene.clone(), selection });
        }
    }

    pub fn end_gesture(&mut self) {
        self.gesture = None;
    }

    fn remember(&mut self, step: Step) {
        self.redo.clear();
        if self.gesture.replace(step.action) != Some(step.action) {
            if self.undo.len() == MOST_UNDO_STEPS {
                self.undo.remove(0);
            }
            self.undo.push(step);
        }
    }

    /// Puts `scene` in the place of the current one, which it returns, if it suits the volume.
    fn adopt(&mut self, scene: Scene) -> Result<Scene> {
        scene.validate()?;
        let (old, graph) = (&self.scene, &*self.volume.graph);
        let has_new_tables = scene.tables != old.tables;
        let catalog = if has_new_tables {
            Arc::new(Catalog::new_for(graph, &scene.tables)?)
        } else {
            self.catalog.clone()
        };
        if has_new_tables
            || (&scene.rules, scene.show_zero, scene.background)
                != (&old.rules, old.show_zero, old.background)
        {
            let colors = scene.colors_for(graph, &catalog)?;
            if colors != *self.colors {
                self.colors = Arc::new(colors);
            }
        }
        if has_new_tables {
            self.problems.extend_from_slice(catalog.warnings());
        }
        self.catalog = catalog;
        self.active_rule = self.active_rule.filter(|&index| index < scene.rules.len());
        self.revision += 1;
        let old = std::mem::replace(&mut self.scene, scene);
        self.follow_orientation(&old.orientation);
        Ok(old)
    }

    /// The actions that would be undone and redone.
    pub fn history(&self) -> [Option<&'static str>; 2] {
        [&self.undo, &self.redo].map(|steps| steps.last().map(|step| step.action))
    }

    pub fn undo(&mut self) {
        let reverse = self.undo.pop().and_then(|step| self.restore(step));
        self.redo.extend(reverse);
    }

    pub fn redo(&mut self) {
        let reverse = self.redo.pop().and_then(|step| self.restore(step));
        self.undo.extend(reverse);
    }

    fn restore(&mut self, step: Step) -> Option<Step> {
        self.gesture = None;
        let scene = self.adopt(step.scene).map_err(|error| self.problems.push(format!("{error:#}"))).ok()?;
        Some(Step {
            action: step.action,
            scene,
            selection: std::mem::replace(&mut self.selection, step.selection),
        })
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
        self.scene.view_from(self.camera)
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
        view
    }

    /// The segment at `position` in a picture of `view` that is `size` large, both in any one unit.
    pub fn pick(&mut self, view: View, size: DVec2, position: DVec2) -> Pick {
        let pixels = size.round().max(DVec2::ONE);
        let question = Question {
            colors: self.colors.clone(),
            view,
            size: pixels.as_uvec2().into(),
            position: position * pixels / size,
        };
        self.picker.pick(&self.volume.graph, question)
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
        let (id, name) =
            (self.volume.graph.segments()[index as usize], &self.catalog.names()[index as usize]);
        if name.is_empty() { format!("Segment {id}") } else { format!("{name} ({id})") }
    }
}
