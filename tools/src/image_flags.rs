//! The flags that name the image under the labels, and say how it shows.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum, ValueHint};
use mixgraph_formats::{Axes, RawLayout, VoxelSize};
use mixgraph_image::ImageSource;
use mixgraph_scene::{ImageLook, LabelStyle, Scene};

use crate::values::{index, number, positive};

const IMAGE: &str = "The image that was segmented";

#[derive(Args)]
#[group(skip)]
pub struct ImageFlags {
    /// A grey or RGB volume, which is placed by its world coordinates [default: that of an OME-Zarr with labels]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::AnyPath, help_heading = IMAGE)]
    image: Option<PathBuf>,
    /// Leave out the image of the scene or of the store
    #[arg(long, conflicts_with = "image", help_heading = IMAGE)]
    no_image: bool,
    /// Its dataset or array, where the file holds several
    #[arg(long, value_name = "NAME", help_heading = IMAGE)]
    image_dataset: Option<String>,
    /// One of its channels, from 0
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = index, help_heading = IMAGE)]
    image_channel: Option<u64>,
    /// Its time point [default: that of the labels]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = index, help_heading = IMAGE)]
    image_time: Option<u64>,
    /// What its axes mean, such as zyxc
    #[arg(long, value_name = "LETTERS", help_heading = IMAGE)]
    image_axes: Option<Axes>,
    /// Its voxel edge lengths, in place of the file's
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, help_heading = IMAGE)]
    image_spacing: Option<VoxelSize>,
    /// Read it as headerless samples, such as 512x512x256:uint8
    #[arg(long, value_name = "XxYxZ:TYPE", allow_hyphen_values = true, help_heading = IMAGE)]
    image_raw: Option<RawLayout>,
    /// Make it fill the labels' box along their axes, wherever its file puts it
    #[arg(long, conflicts_with = "image_spacing", help_heading = IMAGE)]
    image_fit: bool,
}

#[derive(Args)]
#[group(skip)]
pub struct ImageLookFlags {
    /// The values shown as black and white, such as -160:240; or a width, with --level [default: auto]
    #[arg(long, value_name = "BLACK:WHITE", allow_hyphen_values = true, value_parser = window, help_heading = IMAGE)]
    window: Option<Window>,
    /// The value at the middle of a window that is given by its width
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = number, requires = "window", help_heading = IMAGE)]
    level: Option<f64>,
    /// How the labels lie over the image [default: fill]
    #[arg(long, value_enum, help_heading = IMAGE)]
    labels: Option<StyleName>,
    /// Their opacity, from 0 to 1 [default: 0.35 for a fill, 1 for outlines]
    #[arg(long, value_name = "OPACITY", allow_hyphen_values = true, value_parser = number, help_heading = IMAGE)]
    label_opacity: Option<f64>,
}

#[derive(Clone, Copy)]
enum Window {
    Auto,
    Ends([f64; 2]),
    Width(f64),
}

fn window(text: &str) -> Result<Window, &'static str> {
    match text.split_once(':') {
        _ if text.eq_ignore_ascii_case("auto") => Ok(Window::Auto),
        Some((black, white)) => number(black).and_then(|black| Ok(Window::Ends([black, number(white)?]))),
        None => positive(text).map(Window::Width),
    }
    .map_err(|_| "expected the values of black and white such as -160:240, a width such as 400 beside --level, or auto")
}

#[derive(Clone, Copy, ValueEnum)]
enum StyleName {
    /// Each segment tints the image
    Fill,
    /// A line along each segment's edge
    Outline,
    /// The image alone
    Hidden,
}

impl ImageFlags {
    /// Overrides the scene's image.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        let earlier = self.image.as_ref().map(ImageSource::new).or(scene.image.take());
        let mut source = earlier.clone().unwrap_or_default();
        let options = &mut source.options;
        options.dataset = self.image_dataset.clone().or(options.dataset.take());
        options.axes = self.image_axes.clone().or(options.axes.take());
        (options.channel, options.time) =
            (self.image_channel.or(options.channel), self.image_time.or(options.time));
        options.raw = self.image_raw.or(options.raw);
        if let Some(size) = &self.image_spacing {
            (options.spacing, options.unit, source.fits_labels) =
                (Some(size.spacing), size.unit.clone(), false);
        }
        source.fits_labels |= self.image_fit;
        ensure!(
            source.path.is_some() || self.image_dataset.is_none() && self.image_raw.is_none(),
            "--image-dataset and --image-raw need --image"
        );
        if self.no_image {
            scene.image_look = ImageLook::default();
        }
        scene.image =
            (!self.no_image && (earlier.is_some() || source != ImageSource::default())).then_some(source);
        Ok(())
    }
}

impl ImageLookFlags {
    pub fn apply(&self, look: &mut ImageLook) -> Result<()> {
        look.window = match (self.window, self.level) {
            (None, _) => look.window,
            (Some(Window::Auto), None) => None,
            (Some(Window::Ends(ends)), None) => Some(ends),
            (Some(Window::Width(width)), Some(level)) => Some([level - width / 2.0, level + width / 2.0]),
            (Some(Window::Width(_)), None) => {
                bail!("a --window that is one number is a width, and needs --level; or give BLACK:WHITE")
            }
            (Some(_), Some(_)) => bail!("--level needs a --window that is a width, such as 400"),
        };
        look.labels = match self.labels {
            None => look.labels,
            Some(StyleName::Fill) => LabelStyle::Fill,
            Some(StyleName::Outline) => LabelStyle::Outline,
            Some(StyleName::Hidden) => LabelStyle::Hidden,
        };
        look.opacity = self.label_opacity.map(|opacity| opacity as f32).or(look.opacity);
        Ok(())
    }
}
