//! The scene file of a picture, and the flags that override it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use glam::DVec3;
use mixgraph_formats::Roi;
use mixgraph_scene::{
    ClipPlane, Color, Coloring, Filter, Frame, Keyframe, Lens, Lod, Rule, Scene, Shading, Slice, TableSource,
};

use crate::image_flags::{ImageFlags, ImageLookFlags};
use crate::values::{
    angle, color, coloring, direction, flips, keyframe, lod, number, plane, positive, segments, size, slice,
    vector,
};

const CAMERA: &str = "Camera, in the file's own unit of length";
const LOOK: &str = "Look";
const FIGURE: &str = "Figure";
const VIDEO: &str = "Video";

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

    /// What points up in the picture: a direction, or an axis such as -y
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = direction, help_heading = CAMERA)]
    up: Option<DVec3>,

    /// What faces the default camera. With --up, it says where a patient's anterior and superior truly are
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = direction, help_heading = CAMERA)]
    front: Option<DVec3>,

    /// Turn the picture anticlockwise about the line of sight
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = number, help_heading = CAMERA)]
    roll: Option<f64>,

    /// Mirror the volume along these of its axes, such as x or x,z; or none
    #[arg(long, value_name = "AXES", value_parser = flips, help_heading = CAMERA)]
    flip: Option<[bool; 3]>,

    /// Fill the picture with these segments, seen from the side of the eye
    #[arg(long, value_enum, help_heading = CAMERA)]
    frame: Option<FrameName>,

    /// Perspective, with this vertical field of view
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = angle, help_heading = CAMERA)]
    fov: Option<f64>,

    /// Orthographic, showing this height
    #[arg(long, value_name = "HEIGHT", allow_hyphen_values = true, value_parser = positive, conflicts_with = "fov", help_heading = CAMERA)]
    ortho: Option<f64>,

    /// A table of colours, such as CSV with id,r,g,b,a; may be repeated
    #[arg(long, visible_alias = "table", value_name = "FILE", help_heading = LOOK)]
    colors: Vec<PathBuf>,

    /// Treat segments as their groups, from a table with id,group
    #[arg(long, value_name = "FILE", help_heading = LOOK)]
    merge: Option<PathBuf>,
    /// Colour every segment by id, distinct, direction, name, a measure or a table's column
    #[arg(long, value_name = "WHAT", value_parser = coloring, help_heading = LOOK)]
    color_by: Option<Coloring>,

    /// Draw these as one see-through shell: all, or ids, ranges and names such as 7,10..20,'*cortex*'
    #[arg(long, value_name = "SEGMENTS", value_delimiter = ',', allow_negative_numbers = true, value_parser = segments, help_heading = LOOK)]
    glass: Vec<Rule>,

    /// Take these out of the glass again
    #[arg(long, value_name = "SEGMENTS", value_delimiter = ',', allow_negative_numbers = true, value_parser = segments, help_heading = LOOK)]
    solid: Vec<Rule>,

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

    #[command(flatten)]
    image: ImageFlags,
    #[command(flatten)]
    image_look: ImageLookFlags,

    /// Add a scale bar
    #[arg(long, help_heading = FIGURE)]
    scale_bar: bool,

    /// Add a legend: a colour bar, a key of directions or a list of names
    #[arg(long, help_heading = FIGURE)]
    legend: bool,

    /// Add a marker of the axes, or on a patient's slice the letters of the sides
    #[arg(long, help_heading = FIGURE)]
    axes_marker: bool,

    /// Whether the axes have a patient's letters, or x, y and z [default: as the file suggests]
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true, help_heading = FIGURE)]
    patient: Option<bool>,

    /// Move the camera once round in this time [default for a video without keyframes: 8]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = positive, help_heading = VIDEO)]
    turntable: Option<f64>,

    /// Where the camera is at a time, such as 2.5:90,-70,60:0,0,0; repeat it for a path
    #[arg(long, value_name = "SECONDS:EYE[:TARGET]", allow_hyphen_values = true, value_parser = keyframe, conflicts_with = "turntable", help_heading = VIDEO)]
    keyframe: Vec<Keyframe>,

    /// Frames per second [default: 30]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = positive, help_heading = VIDEO)]
    fps: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum FrameName {
    /// All that is not hidden or cut away
    Visible,
    /// The same without glass and haze
    Solid,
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

/// Gives the scene the groups of the table that `--merge` names, in place of its own.
pub fn set_merge(scene: &mut Scene, table: Option<&Path>) {
    if let Some(path) = table {
        (scene.merging.table, scene.merging.changes) = (Some(TableSource::new(path)), Vec::new());
    }
}

impl SceneFlags {
    /// The validated scene.
    pub fn scene(&self) -> Result<Scene> {
        let mut scene = self.scene.as_deref().map(Scene::load_as_drawn).transpose()?.unwrap_or_default();
        self.move_camera(&mut scene);
        scene.size = self.size.unwrap_or(scene.size);
        scene.tables.extend(self.colors.iter().map(TableSource::new));
        set_merge(&mut scene, self.merge.as_deref());
        self.image.apply(&mut scene)?;
        self.image_look.apply(&mut scene.image_look)?;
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
        scene.legend |= self.legend;
        scene.axes_marker |= self.axes_marker;
        if self.color_by.is_some() {
            let mut rule = Rule::default();
            rule.color.clone_from(&self.color_by);
            scene.rules.push(rule);
        }
        for (rules, is_glass) in [(&self.glass, true), (&self.solid, false)] {
            scene.rules.extend(rules.iter().cloned().map(|mut rule| {
                rule.glass = Some(is_glass);
                rule
            }));
        }
        scene.validate()?;
        Ok(scene)
    }

    fn move_camera(&self, scene: &mut Scene) {
        let Scene { camera, orientation, animation, .. } = scene;
        (camera.eye, camera.target, camera.up) =
            (self.eye.or(camera.eye), self.target.or(camera.target), self.up.or(camera.up));
        camera.frame = match self.frame {
            None => camera.frame.filter(|_| self.eye.is_none()),
            Some(FrameName::Visible) => Some(Frame::Visible),
            Some(FrameName::Solid) => Some(Frame::Solid),
        };
        camera.lens = match (self.fov, self.ortho, camera.lens) {
            (Some(fov), ..) => Lens::Perspective(fov),
            (_, Some(height), _) => Lens::Orthographic(Some(height)),
            (.., Lens::Orthographic(_)) if self.frame.is_some() => Lens::Orthographic(None),
            (.., lens) => lens,
        };
        // With a front, the scene's up is a patient's superior, which turning the camera must not change.
        if self.front.is_some() || orientation.front.is_none() {
            orientation.up = self.up.or(orientation.up);
        }
        orientation.front = self.front.or(orientation.front);
        orientation.patient = self.patient.or(orientation.patient);
        orientation.roll = self.roll.unwrap_or(orientation.roll);
        orientation.flip = self.flip.unwrap_or(orientation.flip);

        animation.fps = self.fps.unwrap_or(animation.fps);
        animation.turntable = self.turntable.or(animation.turntable);
        if self.turntable.is_some() || !self.keyframe.is_empty() {
            animation.keyframes.clone_from(&self.keyframe);
        }
    }

    /// The flag that asks for a moving camera, if one does.
    pub fn motion_flag(&self) -> Option<&'static str> {
        self.turntable.map(|_| "--turntable").or(self.keyframe.first().map(|_| "--keyframe"))
    }

    /// The files that `scene` was read from or will read.
    pub fn files<'a>(&'a self, scene: &'a Scene) -> impl Iterator<Item = &'a Path> {
        self.scene.as_deref().into_iter().chain(scene.files())
    }
}
