//! The scene file of a picture, and the flags that override it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use glam::DVec3;
use mixgraph_formats::Roi;
use mixgraph_scene::{ClipPlane, Color, Filter, Lens, Lod, Scene, Shading, Slice, TableSource};

use crate::values::{angle, color, lod, number, plane, positive, size, slice, vector};

const CAMERA: &str = "Camera, in the file's own unit of length";
const LOOK: &str = "Look";

#[derive(Args)]
pub struct SceneFlags {
    /// A scene file, which the other options override
    #[arg(long, value_name = "FILE.toml")]
    pub scene: Option<PathBuf>,

    /// The picture's size, up to 16384 each way [default: 1600x1200]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true, value_parser = size)]
    size: Option<[u32; 2]>,

    /// Where the camera stands [default: where it sees everything]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = vector, help_heading = CAMERA)]
    eye: Option<DVec3>,

    /// The point at the picture's centre
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = vector, help_heading = CAMERA)]
    target: Option<DVec3>,

    /// What points up in the picture
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = vector, help_heading = CAMERA)]
    up: Option<DVec3>,

    /// Perspective, with this vertical field of view
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = angle, help_heading = CAMERA)]
    fov: Option<f64>,

    /// Orthographic, showing this height
    #[arg(long, value_name = "HEIGHT", allow_hyphen_values = true, value_parser = positive, conflicts_with = "fov", help_heading = CAMERA)]
    ortho: Option<f64>,

    /// A table of colours, such as CSV with id,r,g,b,a; may be repeated
    #[arg(long, visible_alias = "table", value_name = "FILE", help_heading = LOOK)]
    colors: Vec<PathBuf>,

    /// '#rrggbb', '#rrggbbaa' or transparent
    #[arg(long, value_name = "COLOR", value_parser = color, help_heading = LOOK)]
    background: Option<Color>,

    /// Draw id 0 like any other segment
    #[arg(long, help_heading = LOOK)]
    show_zero: bool,

    /// How surfaces are lit [default: local]
    #[arg(long, value_enum, help_heading = LOOK)]
    shading: Option<ShadingName>,

    /// How colours are reconstructed between voxels [default: linear]
    #[arg(long, value_enum, help_heading = LOOK)]
    filter: Option<FilterName>,

    /// Draw a fine line where two segments meet
    #[arg(long, help_heading = LOOK)]
    borders: bool,

    /// The level of the mipmap, from 0 [default: auto]
    #[arg(long, value_name = "auto|N", allow_negative_numbers = true, value_parser = lod, help_heading = LOOK)]
    lod: Option<Lod>,

    /// Choose levels automatically, this many coarser; negative is finer
    #[arg(long, value_name = "LEVELS", allow_hyphen_values = true, value_parser = number, help_heading = LOOK)]
    lod_bias: Option<f64>,

    /// Rays per pixel [default: 4, or 64 with --shading traced]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(u32).range(1..), help_heading = LOOK)]
    samples: Option<u32>,

    /// Draw only this half-open box of voxels
    #[arg(long, value_name = "x0:x1,y0:y1,z0:z1", allow_hyphen_values = true, help_heading = LOOK)]
    clip: Option<Roi>,

    /// Cut away the side that the normal points to; may be repeated
    #[arg(long, value_name = "POINT:NORMAL", allow_hyphen_values = true, value_parser = plane, help_heading = LOOK)]
    clip_plane: Vec<ClipPlane>,

    /// Draw one slice, such as z=40
    #[arg(long, value_name = "AXIS=INDEX", value_parser = slice, help_heading = LOOK)]
    slice: Option<Slice>,

    /// Add a scale bar
    #[arg(long, help_heading = LOOK)]
    scale_bar: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum ShadingName {
    /// Plain colours
    None,
    /// Opacity gradients with local ambient occlusion
    Local,
    /// Light pre-filtered through a graph of normals
    Normals,
    /// Shadows and wide ambient occlusion
    Full,
    /// Path tracing, for stills: soft shadows, sky light and bounces
    Traced,
}

#[derive(Clone, Copy, ValueEnum)]
enum FilterName {
    /// Voxels as boxes
    Nearest,
    /// Interpolated colours
    Linear,
    /// Smooth, sharp surfaces in close-ups; slower
    Smooth,
}

impl SceneFlags {
    /// The validated scene.
    pub fn scene(&self) -> Result<Scene> {
        let mut scene = self.scene.as_deref().map(Scene::load).transpose()?.unwrap_or_default();
        let camera = &mut scene.camera;
        (camera.eye, camera.target, camera.up) =
            (self.eye.or(camera.eye), self.target.or(camera.target), self.up.or(camera.up));
        let lens =
            self.fov.map(Lens::Perspective).or(self.ortho.map(|height| Lens::Orthographic(Some(height))));
        camera.lens = lens.unwrap_or(camera.lens);

        scene.size = self.size.unwrap_or(scene.size);
        scene.tables.extend(self.colors.iter().map(TableSource::new));
        scene.background = self.background.unwrap_or(scene.background);
        scene.show_zero |= self.show_zero;
        scene.borders |= self.borders;
        let shading = match self.shading {
            None => scene.shading,
            Some(ShadingName::None) => Shading::None,
            Some(ShadingName::Local) => Shading::Local,
            Some(ShadingName::Normals) => Shading::Normals,
            Some(ShadingName::Full) => Shading::Full,
            Some(ShadingName::Traced) => Shading::Traced,
        };
        scene.set_shading(shading);
        scene.filter = match self.filter {
            None => scene.filter,
            Some(FilterName::Nearest) => Filter::Nearest,
            Some(FilterName::Linear) => Filter::Linear,
            Some(FilterName::Smooth) => Filter::Smooth,
        };
        scene.lod = match (self.lod, self.lod_bias) {
            (Some(Lod::Fixed(_)), Some(_)) => anyhow::bail!("--lod-bias needs --lod auto"),
            (_, Some(bias)) => Lod::Auto { bias: bias as f32 },
            (lod, None) => lod.unwrap_or(scene.lod),
        };
        scene.samples = self.samples.unwrap_or(scene.samples);
        if let Some(Roi(ranges)) = &self.clip {
            let corners = [
                ranges.clone().map(|range| range.start as f64),
                ranges.clone().map(|range| range.end as f64),
            ];
            scene.clip.bounds = Some(corners.map(DVec3::from));
        }
        scene.clip.planes.extend(&self.clip_plane);
        scene.slice = self.slice.or(scene.slice);
        scene.scale_bar |= self.scale_bar;
        scene.validate()?;
        Ok(scene)
    }

    /// The files that `scene` was read from or will read.
    pub fn files<'a>(&'a self, scene: &'a Scene) -> impl Iterator<Item = &'a Path> {
        self.scene.as_deref().into_iter().chain(scene.tables.iter().map(|table| table.path.as_path()))
    }
}
