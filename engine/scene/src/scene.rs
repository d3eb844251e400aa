//! Everything that decides a picture of a volume.

use glam::DVec3;
use mixgraph_graph::{MixtureGraph, Segmentation};
use mixgraph_volume::{Geometry, SegmentId};

use crate::{
    Camera, CameraSettings, Catalog, Clip, Color, Filter, Light, Lod, MAX_CLIP_PLANES, Projection, Rule,
    SceneError, Shading, Slice, Subject, TableSource, Tables, View, outline::occupied_outline,
    transfer::Transfer,
};

/// The most pixels along a picture's edge.
const MAX_EDGE: u32 = 16384;

/// The most rays per pixel.
const MAX_SAMPLES: u32 = 4096;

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
    /// Whether the picture gets [`draw_scale_bar`](crate::draw_scale_bar).
    pub scale_bar: bool,
    /// Whether id 0 is shown and selected like any other.
    pub show_zero: bool,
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
    /// One per segment, in ascending id order.
    pub colors: Vec<Color>,
    /// What the user should be told.
    pub warnings: Vec<String>,
}

impl Default for Scene {
    fn default() -> Self {
        let projection = Projection::Orthographic { height: 1.0 };
        let View { shading, filter, borders, lod, samples, background, light, clip, slice, .. } =
            View::new(Camera { eye: DVec3::Z, target: DVec3::ZERO, up: DVec3::Y, projection });
        Self {
            size: [1600, 1200],
            camera: CameraSettings::default(),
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
            show_zero: false,
            tables: Vec::new(),
            rules: Vec::new(),
        }
    }
}

impl Scene {
    /// Reads the tables, and gives the [`view`](Self::view) and [`colors`](Self::colors) for `graph`.
    pub fn prepare(&self, graph: &MixtureGraph) -> Result<Prepared, SceneError> {
        self.prepare_for(graph)
    }

    /// The same for a graph of either form.
    pub fn prepare_for(&self, graph: &dyn Segmentation) -> Result<Prepared, SceneError> {
        self.prepare_with(graph, Tables::read(&self.tables)?)
    }

    /// Reads the tables and checks the rules against them, which needs no volume.
    #[doc(hidden)]
    pub fn read_tables(&self) -> Result<Tables, SceneError> {
        let tables = Tables::read(&self.tables)?;
        if !self.rules.is_empty() {
            let catalog = Catalog::of_tables(tables.clone());
            for (number, rule) in (1..).zip(&self.rules).filter(|(_, rule)| rule.enabled) {
                catalog.check(rule).map_err(|cause| SceneError::in_rule(number, cause))?;
            }
        }
        Ok(tables)
    }

    /// Like [`prepare`](Self::prepare), with what [`read_tables`](Self::read_tables) gave.
    #[doc(hidden)]
    pub fn prepare_with(&self, graph: &dyn Segmentation, tables: Tables) -> Result<Prepared, SceneError> {
        let view = self.view_for(graph)?;
        let catalog = Catalog::with_tables(graph, tables);
        let (colors, idle_rules) = Transfer { scene: self, graph, catalog: &catalog }.colors()?;
        let mut warnings = catalog.warnings().to_vec();
        warnings.extend(idle_rules.iter().map(|number| format!("rule {number} selects no segment")));
        if colors.iter().all(|color| color.alpha == 0.0) {
            warnings.push("every segment is hidden".into());
        }
        Ok(Prepared { view, colors, warnings })
    }

    /// The view of `graph`, with whatever the camera leaves open filled in.
    pub fn view(&self, graph: &MixtureGraph) -> Result<View, SceneError> {
        self.view_for(graph)
    }

    /// The same for a graph of either form.
    pub fn view_for(&self, graph: &dyn Segmentation) -> Result<View, SceneError> {
        self.validate_for(graph.geometry())?;
        Ok(self.view_from(self.subject(graph).frame(&self.camera, self.aspect())?))
    }

    /// Changes the shading, and with it the samples if they are the [usual](Shading::usual_samples) ones.
    pub fn set_shading(&mut self, shading: Shading) {
        if self.samples == self.shading.usual_samples() {
            self.samples = shading.usual_samples();
        }
        self.shading = shading;
    }

    /// The scene's look from another camera.
    pub fn view_from(&self, camera: Camera) -> View {
        let &Self { shading, filter, borders, lod, samples, background, light, slice, .. } = self;
        View {
            camera,
            shading,
            filter,
            borders,
            lod,
            samples,
            background,
            light,
            clip: self.clip.clone(),
            slice,
        }
    }

    /// Like [`view`](Self::view)'s camera, but framed so that nothing leaves the picture during an orbit.
    pub fn orbit_camera(&self, graph: &MixtureGraph) -> Result<Camera, SceneError> {
        self.orbit_camera_for(graph)
    }

    /// The same for a graph of either form.
    pub fn orbit_camera_for(&self, graph: &dyn Segmentation) -> Result<Camera, SceneError> {
        self.validate()?;
        Ok(self.subject(graph).orbiting().frame(&self.camera, self.aspect())?)
    }

    /// What the camera frames: the slice, or else the clip box or the volume. If the camera has neither eye nor
    /// target, margins that hold only hidden id 0 are left out.
    #[doc(hidden)]
    pub fn subject(&self, graph: &dyn Segmentation) -> Subject {
        let geometry = graph.geometry();
        if let Some(slice) = self.slice {
            return Subject::slice(geometry, slice);
        }
        let whole = [DVec3::ZERO, geometry.extent()];
        let clipped = self.clip.bounds.map(|corners| corners.map(|corner| corner.clamp(whole[0], whole[1])));
        let bounds = clipped.filter(|[low, high]| low.cmplt(*high).all()).unwrap_or(whole);
        let subject = Subject::voxel_box(geometry, bounds);
        let lists_zero = |rule: &Rule| rule.ids.iter().flatten().any(|range| range.contains(&SegmentId(0)));
        if self.show_zero
            || self.rules.iter().any(lists_zero)
            || self.camera.eye.or(self.camera.target).is_some()
        {
            return subject;
        }
        subject.around(occupied_outline(graph, bounds))
    }

    /// One colour per segment of `graph`, in ascending id order. `catalog` stands for the scene's tables.
    ///
    /// This is the call to repeat while rules change.
    pub fn colors(&self, graph: &MixtureGraph, catalog: &Catalog) -> Result<Vec<Color>, SceneError> {
        self.colors_for(graph, catalog)
    }

    /// The same for a graph of either form.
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

    /// Refuses values that are wrong for any volume, so that they are found before one is built.
    pub fn validate(&self) -> Result<(), SceneError> {
        let require =
            |holds: bool, demand: &str| if holds { Ok(()) } else { Err(SceneError::Invalid(demand.into())) };
        require(
            self.size.iter().all(|edge| (1..=MAX_EDGE).contains(edge)),
            &format!("`size` must be from 1 to {MAX_EDGE} pixels each way"),
        )?;
        require(
            (1..=MAX_SAMPLES).contains(&self.samples),
            &format!("`samples` must be from 1 to {MAX_SAMPLES}"),
        )?;
        require(
            !matches!(self.lod, Lod::Auto { bias } if !bias.is_finite()),
            "`lod_bias` must be a finite number",
        )?;
        require((0.0..=1.0).contains(&self.background.alpha), "`background_opacity` must be from 0 to 1")?;
        self.camera.validate()?;

        let light = &self.light;
        require(
            light.direction.try_normalize().is_some(),
            "the light's `direction` must be finite and not zero",
        )?;
        for (name, value) in
            [("ambient", light.ambient), ("diffuse", light.diffuse), ("specular", light.specular)]
        {
            require(value >= 0.0 && value.is_finite(), &format!("the light's `{name}` must be 0 or more"))?;
        }
        require(
            light.shininess > 0.0 && light.shininess.is_finite(),
            "the light's `shininess` must be positive",
        )?;
        require((0.0..=90.0).contains(&light.spread), "the light's `spread` must be from 0 to 90 degrees")?;

        let is_box = |[low, high]: [DVec3; 2]| (high - low).is_finite() && low.cmplt(high).all();
        require(
            self.clip.bounds.is_none_or(is_box),
            "each range of the clip `box` must be finite and end above its start",
        )?;
        require(
            self.clip.planes.len() <= MAX_CLIP_PLANES,
            &format!("there may be at most {MAX_CLIP_PLANES} clip planes"),
        )?;
        let is_plane = self
            .clip
            .planes
            .iter()
            .all(|plane| plane.point.is_finite() && plane.normal.try_normalize().is_some());
        require(is_plane, "a clip plane needs a finite `point` and a `normal` that is not zero")?;
        require(
            self.tables.iter().all(|table| matches!(table.options.decimal, None | Some('.' | ','))),
            "a table's `decimal` must be \".\" or \",\"",
        )?;

        (1..).zip(&self.rules).try_for_each(|(number, rule): (usize, _)| {
            rule.validate().map_err(|cause| SceneError::in_rule(number, cause))
        })
    }

    /// Like [`validate`](Self::validate), and also refuses a slice that a volume of this size does not have.
    #[doc(hidden)]
    pub fn validate_for(&self, geometry: &Geometry) -> Result<(), SceneError> {
        self.validate()?;
        match self.slice.map(|slice| (slice.index, geometry.size[slice.axis as usize].saturating_sub(1))) {
            Some((index, last)) if index > last => Err(SceneError::Invalid(format!(
                "there is no slice {index}; along that axis they run from 0 to {last}"
            ))),
            _ => Ok(()),
        }
    }

    fn aspect(&self) -> f64 {
        f64::from(self.size[0]) / f64::from(self.size[1])
    }
}
