//! The one set-up in which all frames are timed: its orbit, its transfer functions and its device.

use std::fmt;

use anyhow::Result;
use glam::DVec3;
use mixgraph_graph::MixtureGraph;
use mixgraph_reference::Caster;
use mixgraph_render::{Picture, Renderer};
use mixgraph_scene::{Camera, Color, Filter, Projection, Shading, View, default_color};
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Device, DeviceOptions, Fetch};

use crate::{report::rounded, samples::Samples};

const FOV_DEGREES: f64 = 59.4;
const ELEVATION_DEGREES: f64 = 25.0;
const BLACK: Color = Color::opaque([0; 3]);

#[derive(Clone, clap::Args)]
pub struct Setting {
    /// A Vulkan device's index or part of its name
    #[arg(long)]
    pub device: Option<String>,
    /// How shaders address packed voxels
    #[arg(long, value_name = "auto|64|32", default_value_t)]
    pub fetch: Fetch,
    /// The picture's height; its width is 4/3 of that
    #[arg(long, default_value_t = 1200, value_parser = clap::value_parser!(u32).range(3..=12_288))]
    pub height: u32,
    /// Poses on the orbit
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u32).range(2..))]
    pub poses: u32,
    /// Draw through the page table, as larger volumes are; frames are timed once their pages are there. Palettes and
    /// the viewer are always timed on the whole graph
    #[arg(long)]
    pub paged: bool,
}

impl Setting {
    /// The same without `--paged`, for what is measured only on whole graphs.
    pub fn whole(&self) -> Self {
        Self { paged: false, ..self.clone() }
    }
}

/// A transfer function. Id 0 is treated like any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Opaque,
    Sparse,
    Translucent,
    Ghost,
    /// As the viewer ghosts. VTK has nothing like it.
    Glass,
}

impl Look {
    pub const ALL: [Self; 4] = [Self::Opaque, Self::Sparse, Self::Translucent, Self::Ghost];
    /// Those that have targets unlit and with the nearest filter.
    pub const UNLIT: [Self; 3] = [Self::Opaque, Self::Sparse, Self::Translucent];

    pub fn colors(self, graph: &MixtureGraph) -> Vec<Color> {
        let alpha = |index: usize| match self {
            Self::Opaque => 1.0,
            Self::Sparse => f32::from(index % 50 == 49),
            Self::Translucent => 0.02,
            Self::Ghost | Self::Glass if index % 50 == 49 => 1.0,
            Self::Ghost => 0.003,
            Self::Glass => Color::glass([0; 3]).alpha,
        };
        graph
            .segments()
            .iter()
            .enumerate()
            .map(|(index, &id)| default_color(id, BLACK).with_alpha(alpha(index)))
            .collect()
    }
}

impl fmt::Display for Look {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Opaque => "all opaque",
            Self::Sparse => "every 50th segment",
            Self::Translucent => "all at alpha 0.02",
            Self::Ghost => "ghost",
            Self::Glass => "glass",
        })
    }
}

/// Gives a view the shading and the filter that users get.
pub fn default_look(view: &mut View) {
    (view.shading, view.filter) = (Shading::default(), Filter::default());
}

pub struct Studio<'a> {
    pub graph: &'a MixtureGraph,
    pub device: Device,
    pub renderer: Renderer,
    pub size: [u32; 2],
    /// Whether the camera stands inside the volume.
    pub is_inside: bool,
    poses: u32,
    colors: Vec<Color>,
}

impl<'a> Studio<'a> {
    pub fn new(graph: &'a MixtureGraph, setting: &Setting) -> Result<Self> {
        let mut options = DeviceOptions::default();
        (options.choice, options.fetch) = (setting.device.clone(), setting.fetch);
        let device = Device::new(&options)?;
        let renderer = match setting.paged {
            true => Renderer::paged(&device, &crate::data::paged(graph)?.into(), Default::default())?,
            false => Renderer::new(&device, graph)?,
        };
        Ok(Self {
            graph,
            device,
            renderer,
            size: [setting.height * 4 / 3, setting.height],
            is_inside: false,
            poses: setting.poses,
            colors: Vec::new(),
        })
    }

    /// The picture size and the device, which every time must be quoted with.
    pub fn description(&self) -> String {
        let (adapter, [width, height]) = (self.device.adapter(), self.size);
        let fetch = self.device.fetch();
        format!(
            "{width}×{height} on {} ({}; {}), {fetch} bit fetch{}",
            adapter.name,
            adapter.kind,
            adapter.driver,
            if self.renderer.paging().is_some() { ", paged" } else { "" }
        )
    }

    pub fn set_look(&mut self, look: Look) -> Result<()> {
        self.colors = look.colors(self.graph);
        self.renderer.set_colors(&self.colors)?;
        Ok(())
    }

    /// The radius of the volume's bounding sphere.
    pub fn radius(&self) -> f64 {
        let geometry = self.graph.geometry();
        (geometry.extent() * geometry.spacing).length() / 2.0
    }

    /// One turn about z, unlit and nearest, with one sample at the automatic level. From outside, the bounding sphere just
    /// fits. From inside, the camera is a fifth of the shortest side away from the border, and looks across the centre.
    pub fn views(&self) -> Vec<View> {
        let geometry = self.graph.geometry();
        let target = geometry.world_from_voxel().transform_point3(geometry.extent() / 2.0);
        let distance = match self.is_inside {
            true => 0.3 * (geometry.extent() * geometry.spacing).min_element(),
            false => self.radius() / (FOV_DEGREES / 2.0).to_radians().sin(),
        };
        let (rise, run) = ELEVATION_DEGREES.to_radians().sin_cos();
        let projection = Projection::Perspective { fov_degrees: FOV_DEGREES };
        let camera =
            Camera { eye: target + distance * DVec3::new(run, 0.0, rise), target, up: DVec3::Z, projection };
        let view = |pose| {
            let mut view = View::new(camera.orbited(f64::from(pose) / f64::from(self.poses)));
            (view.shading, view.filter, view.samples, view.background) =
                (Shading::None, Filter::Nearest, 1, BLACK);
            view
        };
        (0..self.poses).map(view).collect()
    }

    pub fn draw(&mut self, view: &View) -> Result<Picture> {
        Ok(self.renderer.render(view, self.size, &Progress::default())?)
    }

    /// Each pose's picture, with `adjust` applied to its view.
    pub fn orbit(&mut self, adjust: impl Fn(&mut View)) -> Result<Vec<Picture>> {
        let mut views = self.views();
        views.iter_mut().for_each(adjust);
        views.iter().map(|view| self.draw(view)).collect()
    }

    /// The time of each pose from submit to finish, after one frame to warm up.
    pub fn time(&mut self, adjust: impl Fn(&mut View)) -> Result<Samples> {
        let mut first = self.views().swap_remove(0);
        adjust(&mut first);
        self.draw(&first)?;
        Ok(Samples::new(self.orbit(adjust)?.iter().map(|picture| picture.stats.frame_ms / 1e3)))
    }

    /// The same, and a text that adds the fetches.
    pub fn time_and_fetches(&mut self, adjust: impl Fn(&mut View)) -> Result<(Samples, String)> {
        let time = self.time(&adjust)?;
        let text = format!("{time}, {} fetches per ray", self.fetches_per_ray(adjust)?);
        Ok((time, text))
    }

    /// What is fetched per ray that meets the volume. It is counted in an orbit of its own, and is the same on any device.
    pub fn fetches_per_ray(&mut self, adjust: impl Fn(&mut View)) -> Result<String> {
        self.renderer.tuning.counting = true;
        let pictures = self.orbit(adjust);
        self.renderer.tuning.counting = false;
        let (fetches, rays) = pictures?
            .iter()
            .fold((0, 0), |sum, picture| (sum.0 + picture.stats.fetches, sum.1 + picture.stats.rays));
        Ok(rounded(fetches as f64 / rays as f64))
    }

    /// The reference ray caster's picture of the raw `labels`, in the current colours.
    pub fn reference(&self, labels: &[u32], view: &View, size: [u32; 2], rays_per_edge: u32) -> Vec<u8> {
        Caster::new(self.graph.geometry(), labels, &self.colors).draw(view, size, rays_per_edge)
    }
}
