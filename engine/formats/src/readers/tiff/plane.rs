//! What the axes within a page stand for.

use super::page::PageFormat;
use crate::{
    Axes, ReadOptions,
    array::{Axis, Role},
};

/// tifffile saves an array whose first or last axis has 3 or 4 entries as if that
/// were colour, and any other array's last two axes as a page's height and width.
pub(super) enum Plane {
    /// x, y, and channels or colours.
    Picture,
    /// As tifffile's description names them, in the order of [`PageFormat::axes`].
    Named { roles: Vec<Role>, is_colour: bool },
    /// Nothing says what a pixel's samples are.
    Unnamed { is_3d_array: bool },
}

/// Whether red, green and blue are packed into one id. They are not with `--channel`, `--fractional`, or an `--axes`
/// that names the colour axis. `axis_count` includes that axis.
pub(super) fn colours_are_ids(options: &ReadOptions, axis_count: usize) -> bool {
    let leaves_colour_out = |axes: &Axes| axes.0.len() < axis_count && !axes.0.contains('c');
    options.channel.is_none()
        && options.fractional.is_none()
        && options.axes.as_ref().is_none_or(leaves_colour_out)
}

impl Plane {
    /// Whether the slices lie within each page.
    pub fn has_depth(&self) -> bool {
        matches!(self, Self::Named { roles, .. } if roles.contains(&Role::Space(2)))
    }

    /// The roles of a page's axes, and whether its colours are packed into ids. Pages follow each other along
    /// `stacked`.
    pub fn read(
        &self,
        format: PageFormat,
        stacked: &[Axis],
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> (Vec<Role>, bool) {
        let page = format.axes();
        let axis_count = page.iter().chain(stacked).filter(|axis| axis.length > 1).count();
        // Where the pages are channels, `--channel` picks among those.
        let has_channels = stacked.iter().any(|axis| axis.role == Role::Channel && axis.length > 1);
        let channel = options.channel.filter(|_| !has_channels || options.axes.is_some());
        let is_free = colours_are_ids(&ReadOptions { channel, ..options.clone() }, axis_count);
        let as_picture = (page.iter().map(|axis| axis.role).collect(), format.is_rgb && is_free);
        let is_3d_array = match self {
            Self::Named { roles, is_colour } => {
                return (roles.clone(), format.is_rgb && is_free && *is_colour);
            }
            Self::Unnamed { is_3d_array } if format.samples > 1 && options.axes.is_none() => *is_3d_array,
            _ => return as_picture,
        };
        let is_planar_colour = format.planar && format.is_colour && is_free;
        let is_volume = is_planar_colour || is_3d_array && (format.planar || !format.is_rgb);
        let is_one_page = page.len() == 3 && stacked.iter().all(|axis| axis.length == 1);
        if is_volume && is_one_page && options.channel.unwrap_or(0) == 0 {
            let (samples, what) = (format.samples, if format.planar { "slices" } else { "the x axis" });
            let remedy = if format.is_rgb { "yx reads them as colours" } else { "says otherwise" };
            let remedy = format!("{} {remedy}", options.flags().axes);
            warnings.push(format!("the file does not name its axes, so a pixel's {samples} samples are taken as {what}; {remedy}"));
            return ((0..3).map(Role::Space).collect(), false);
        }
        if is_planar_colour && format.is_rgb && options.wanted == crate::options::Wanted::Labels {
            let warning = "the file does not name its axes, so its planes of red, green and blue are read as ids; if \
                           they are channels or slices, name all axes with --axes";
            warnings.push(warning.into());
        }
        as_picture
    }
}
