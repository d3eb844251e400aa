//! Test volumes, and a renderer that fails its test on any validation message.

use std::{
    fs::File,
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use glam::{DVec3, UVec3, Vec3};
use mixgraph_graph::{BuildOptions, MixtureGraph};
use mixgraph_reference::{Caster, Difference, linear_from_srgb};
use mixgraph_render::{
    Picture, Reach, Renderer,
    interactive::{Order, Painter},
};
use mixgraph_scene::{Camera, Color, Filter, Light, Lod, Projection, Shading, View};
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};
use mixgraph_vulkan::{Device, DeviceOptions, Fetch, ValidationLog};

pub const HIDDEN: Color = Color { srgb: [0, 255, 0], alpha: 0.0 };
pub const WHITE: Color = Color::opaque([255; 3]);
pub const SIZE: [u32; 2] = [120, 90];

#[derive(Clone)]
pub struct Volume {
    pub geometry: Geometry,
    pub labels: Vec<u32>,
}

impl Volume {
    pub fn new(size: [u32; 3], mut label: impl FnMut(UVec3) -> u32) -> Self {
        let [width, height, depth] = size;
        let places = (0..depth)
            .flat_map(|z| (0..height).flat_map(move |y| (0..width).map(move |x| UVec3::new(x, y, z))));
        Self { geometry: Geometry::new(size.map(u64::from)), labels: places.map(&mut label).collect() }
    }

    /// The Voronoi cells of `count` seeded points.
    pub fn cells(size: [u32; 3], count: u32, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let points: Vec<_> =
            (0..count).map(|_| UVec3::from(size.map(|edge| random.u32(..edge))).as_ivec3()).collect();
        Self::new(size, |place| {
            (0..count).min_by_key(|&index| points[index as usize].distance_squared(place.as_ivec3())).unwrap()
        })
    }

    pub fn graph(&self, options: &BuildOptions) -> MixtureGraph {
        let mut source = MemoryVolume::new(self.geometry.clone(), SampleType::U32, &self.labels);
        MixtureGraph::build(&mut source, options, &Progress::default()).unwrap()
    }

    pub fn centre(&self) -> DVec3 {
        self.geometry.world_from_voxel().transform_point3(self.geometry.extent() / 2.0)
    }

    pub fn diagonal(&self) -> f64 {
        (self.geometry.extent() * self.geometry.spacing).length()
    }

    /// The whole volume in perspective, from the direction `side`.
    pub fn seen_from(&self, side: [f64; 3]) -> View {
        let eye = self.centre() + 1.3 * self.diagonal() * DVec3::from(side).normalize();
        plain(eye, self.centre(), Projection::Perspective { fov_degrees: 40.0 })
    }
}

/// Unlit, nearest, level 0 and one sample.
pub fn plain(eye: DVec3, target: DVec3, projection: Projection) -> View {
    let up = if (target - eye).normalize().z.abs() > 0.99 { DVec3::Y } else { DVec3::Z };
    let mut view = View::new(Camera { eye, target, up, projection });
    (view.shading, view.filter, view.lod, view.samples) = (Shading::None, Filter::Nearest, Lod::Fixed(0), 1);
    view
}

/// The same camera with the shading, filter and level that users get, and one sample.
pub fn by_default(view: &View) -> View {
    let mut view = View::new(view.camera);
    view.samples = 1;
    view
}

/// Seeded colours whose opacities repeat `alphas`.
pub fn colors(count: u32, alphas: &[f32]) -> Vec<Color> {
    let mut random = fastrand::Rng::with_seed(5);
    (0..count as usize)
        .map(|index| Color { srgb: [(); 3].map(|()| random.u8(..)), alpha: alphas[index % alphas.len()] })
        .collect()
}

struct Silence(ValidationLog);

impl Drop for Silence {
    fn drop(&mut self) {
        assert!(std::thread::panicking() || self.0.messages().is_empty(), "{:#?}", self.0.messages());
    }
}

/// The last field is dropped last, so it also hears of objects that outlive the device.
pub struct Rig {
    pub volume: Volume,
    pub graph: MixtureGraph,
    pub renderer: Renderer,
    pub device: Device,
    /// By label.
    colors: Vec<Color>,
    _silence: Silence,
}

impl Rig {
    pub fn new(volume: Volume) -> Self {
        let graph = volume.graph(&BuildOptions::default());
        Self::with(volume, graph, Reach::Bindings)
    }

    pub fn with(volume: Volume, graph: MixtureGraph, reach: Reach) -> Self {
        Self::fetching(volume, graph, reach, Fetch::Auto)
    }

    pub fn fetching(volume: Volume, graph: MixtureGraph, reach: Reach, fetch: Fetch) -> Self {
        let mut options = DeviceOptions::default();
        (options.validation, options.fetch) = (true, fetch);
        let device = Device::new(&options).unwrap_or_else(|error| panic!("{error}"));
        let renderer = Renderer::with_reach(&device, &graph, reach).unwrap();
        Self {
            volume,
            graph,
            renderer,
            colors: Vec::new(),
            _silence: Silence(device.validation_log()),
            device,
        }
    }

    /// Takes colours by label.
    pub fn recolor(&mut self, colors: &[Color]) {
        self.colors = colors.to_vec();
        self.renderer.set_colors(&self.source_colors()).unwrap();
    }

    /// Takes colours by source, and has pictures draw a line around one source.
    pub fn outline(&mut self, colors: &[Color], source: u32) {
        let mut order = Order::new(&self.device);
        (order.colors, order.outlined) = (Arc::new(colors.to_vec()), Arc::new(vec![source]));
        finish(&mut Painter::new(&self.renderer).unwrap(), &mut self.renderer, &order);
    }

    pub fn source_colors(&self) -> Vec<Color> {
        self.graph.segments().iter().map(|id| self.colors[id.0 as usize]).collect()
    }

    pub fn draw(&mut self, view: &View, size: [u32; 2]) -> Picture {
        self.renderer.render(view, size, &Progress::default()).unwrap()
    }

    pub fn reference(&self, view: &View, size: [u32; 2], rays_per_edge: u32) -> Vec<u8> {
        Caster::new(&self.volume.geometry, &self.volume.labels, &self.colors).draw(view, size, rays_per_edge)
    }

    /// Draws, and requires all but `outliers` pixels to be within `tolerance` of the reference.
    #[track_caller]
    pub fn check(&mut self, view: &View, size: [u32; 2], tolerance: u8, outliers: usize) -> Picture {
        let (picture, expected) = (self.draw(view, size), self.reference(view, size, 1));
        assert!(
            expected.chunks(4).any(|pixel| pixel[..3] != view.background.srgb),
            "the scene shows nothing"
        );
        assert_alike(&picture, &expected, tolerance, outliers);
        picture
    }
}

/// Paints until every pane has its final picture, with a clock by which no step has to wait for the panes to rest.
#[track_caller]
pub fn finish(painter: &mut Painter, renderer: &mut Renderer, order: &Order) {
    let start = Instant::now();
    let is_finished = (1..10_000).map(|seconds| start + Duration::from_secs(seconds)).any(|now| {
        painter.update(renderer, order, now).unwrap();
        painter.refine(renderer, now).unwrap();
        painter.wait(renderer).unwrap();
        painter.status().is_complete
    });
    assert!(is_finished, "the pictures never became final: {:?}", painter.status());
}

/// On failure, writes the picture, the expected one and their difference one above the other.
#[track_caller]
pub fn assert_alike(picture: &Picture, expected: &[u8], tolerance: u8, outliers: usize) {
    let difference = Difference::between(&picture.rgba, expected);
    let wrong = difference.count_above(tolerance);
    if wrong > outliers {
        let mut sheet = picture.clone();
        sheet.size[1] *= 3;
        sheet.rgba.extend(expected);
        sheet.rgba.extend(
            difference.pixels.iter().flat_map(|&step| [255 * u8::from(step > tolerance), step, step, 255]),
        );
        let name = std::thread::current().name().unwrap_or("picture").replace("::", "-");
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name + ".png");
        sheet.write_png(File::create(&path).unwrap()).unwrap();
        let most = difference.pixels.iter().max().unwrap();
        panic!("{wrong} pixels differ by more than {tolerance}, by up to {most}; see {}", path.display());
    }
}

pub fn pixel(picture: &Picture, x: u32, y: u32) -> [u8; 4] {
    picture.rgba.as_chunks().0[(y * picture.size[0] + x) as usize]
}

/// How many passes of a picture have this name.
pub fn passes_named(picture: &Picture, name: &str) -> usize {
    picture.stats.passes.iter().filter(|pass| pass.name == name).count()
}

/// The red of a pixel, in linear light.
pub fn brightness(picture: &Picture, x: u32, y: u32) -> f64 {
    linear_from_srgb(pixel(picture, x, y)[0])
}

/// Diffuse light alone.
pub fn sun(direction: Vec3) -> Light {
    let mut light = Light::default();
    (light.direction, light.ambient, light.diffuse, light.specular, light.shininess) =
        (direction, 0.0, 1.0, 0.0, 1.0);
    light
}
