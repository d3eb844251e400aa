//! TIFF and BigTIFF, with the stacks that ImageJ, OME and tifffile describe in them.
//!
//! The container is read here, over codec crates. The TIFF crates either change stored values (palettes,
//! WhiteIsZero) or bring several image codecs, and none reads part of a page.

mod calibration;
mod directory;
mod ome;
mod page;
mod series;

use std::path::{Path, PathBuf};

use self::{
    calibration::Calibration,
    directory::{TiffFile, tag},
    page::{Page, PageFormat},
};
use super::{
    choose::{self, Candidate},
    files::open_at,
    text::MAX_HEADER_BYTES,
};
use crate::{
    Axes, ReadOptions,
    array::{Array, Axis, Bytes, Role, Stack},
    error::{Result, ensure, invalid, within},
};

pub(crate) fn has_signature(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

/// Pages that form one array.
struct Series {
    name: String,
    format: PageFormat,
    /// The axes along which pages follow each other, fastest first.
    axes: Vec<Axis>,
    /// The file and the directory of each page. One page alone may stand for many that follow its samples.
    pages: Vec<(PathBuf, u64)>,
    /// Smaller copies that are pages of the file themselves.
    reduced: Vec<Vec<(PathBuf, u64)>>,
    plane: Plane,
    calibration: Calibration,
}

/// What the axes within a page are. tifffile saves an array whose first or last axis has 3 or 4 entries as if that
/// were colour, and any other array's last two axes as a page's height and width.
enum Plane {
    /// x, y, and channels or colours.
    Picture,
    /// As tifffile's description names them, in the order of [`PageFormat::axes`].
    Named { roles: Vec<Role>, is_colour: bool },
    /// Nothing says what a pixel's samples are.
    Unnamed { is_3d_array: bool },
}

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let mut file = TiffFile::open(path)?;
    let description =
        file.directory(file.first_directory).and_then(|first| file.description(&first, MAX_HEADER_BYTES))?;
    let found = match ome::series(&mut file, &description, options)? {
        Some(series) => vec![series],
        None => series::find(&mut file, &description)?,
    };
    let candidate = |series: Series| {
        let [width, height, _] = series.format.size;
        let detail = format!("{} pages of {width}x{height}", series.page_count());
        Candidate { name: series.name.clone(), detail, unlikely: false, item: series }
    };
    let mut warnings = Vec::new();
    let series = match <[Series; 1]>::try_from(found) {
        Ok([series]) if options.dataset.is_none() || series.name.is_empty() => series,
        found => {
            let found = found.map_or_else(|found| found, Vec::from);
            choose::dataset(
                found.into_iter().map(candidate).collect(),
                "series of pages",
                options,
                &mut warnings,
            )?
        }
    };
    series.open(options)
}

/// Whether a file holds more than one slice.
pub(super) fn is_stack(path: &Path) -> Result<bool> {
    let mut file = TiffFile::open(path)?;
    let first = file.directory(file.first_directory)?;
    let mut full_pages = 0;
    for offset in file.pages()? {
        let directory = file.directory(offset)?;
        full_pages += u64::from(file.number(&directory, tag::SUBFILE_TYPE, 0)? & series::NO_SLICE == 0);
    }
    let description = file.description(&first, 1 << 16)?;
    Ok(full_pages > 1 || series::find(&mut file, &description)?.first().is_some_and(Series::has_slices))
}

/// A file that is one slice of a folder, and what it says about the size of its pixels.
pub(super) fn open_slice(path: &Path, options: &ReadOptions) -> Result<(Array, Calibration)> {
    let mut file = TiffFile::open(path)?;
    let (offset, first) = (file.first_directory, file.directory(file.first_directory)?);
    let page = Page::read(&mut file, offset)?;
    let description = file.description(&first, 1 << 16)?;
    let calibration = match ome::calibration(&description) {
        Some(calibration) => calibration,
        None => Calibration::read(&mut file, &first, &description)?,
    };
    let axis_count = page.format.axes().len() + 1;
    let mut array = page.into_array(&file, colours_are_ids(options, axis_count))?;
    calibration.decode(&mut array);
    Ok((array, calibration))
}

/// Whether the options leave the colours of an array with `axis_count` axes, that of colour included, to be ids.
fn colours_are_ids(options: &ReadOptions, axis_count: usize) -> bool {
    let leaves_colour_out = |axes: &Axes| axes.0.len() < axis_count && !axes.0.contains('c');
    options.channel.is_none()
        && options.fractional.is_none()
        && options.axes.as_ref().is_none_or(leaves_colour_out)
}

impl Series {
    fn page_count(&self) -> u64 {
        self.axes.iter().fold(1, |count, axis| count.saturating_mul(axis.length))
    }

    /// Whether the file says that it holds several slices.
    fn has_slices(&self) -> bool {
        let is_named = matches!(&self.plane, Plane::Named { roles, .. } if roles.contains(&Role::Space(2)));
        self.page_count() > 1 || self.format.size[2] > 1 || is_named
    }

    /// The roles of a page's axes, and whether its colours are packed into ids.
    fn read_plane(&self, options: &ReadOptions, warnings: &mut Vec<String>) -> (Vec<Role>, bool) {
        let (format, page) = (self.format, self.format.axes());
        let axis_count = page.iter().chain(&self.axes).filter(|axis| axis.length > 1).count();
        let may_pack = format.is_rgb && colours_are_ids(options, axis_count);
        let as_picture = (page.iter().map(|axis| axis.role).collect(), may_pack);
        let is_3d_array = match &self.plane {
            Plane::Named { roles, is_colour } => return (roles.clone(), may_pack && *is_colour),
            Plane::Unnamed { is_3d_array } if format.samples > 1 => *is_3d_array,
            _ => return as_picture,
        };
        let is_planar_rgb = format.planar && may_pack;
        let is_volume = is_3d_array && (format.planar || !format.is_rgb) || is_planar_rgb;
        if options.axes.is_some() {
            as_picture
        } else if is_volume
            && axis_count == 3
            && self.page_count() == 1
            && page.len() == 3
            && options.channel.unwrap_or(0) == 0
        {
            let colours = if format.is_rgb { ", --axes yx reads colours as ids" } else { "" };
            warnings.push(format!(
                "the file does not name its axes, so a pixel's {} samples are taken as {}; --axes says otherwise{colours}",
                format.samples,
                if format.planar { "slices" } else { "the x axis" }
            ));
            ((0..3).map(Role::Space).collect(), false)
        } else {
            let warning = "the file does not name its axes, so its planes of red, green and blue are read as ids; if \
                           they are channels or slices, name all axes with --axes";
            warnings.extend(is_planar_rgb.then(|| warning.to_owned()));
            as_picture
        }
    }

    fn open(mut self, options: &ReadOptions) -> Result<Array> {
        self.pick_scale(options)?;
        let mut warnings = Vec::new();
        let (mut roles, pack_rgb) = self.read_plane(options, &mut warnings);
        // A lone page stands for one slice, unless the slices lie within it.
        self.axes.retain(|axis| axis.length > 1 || !roles.contains(&axis.role));
        let read = |(path, offset): &(PathBuf, u64)| {
            let mut file = TiffFile::open(path)?;
            Ok((Page::read(&mut file, *offset)?, file))
        };
        let (first, file) = read(&self.pages[0])?;
        let format = first.format;
        ensure!(format.axes().len() == roles.len(), "the scale's pages have other axes than the full ones");
        let mut array = if self.page_count() > self.pages.len() as u64 {
            let start = first.contiguous_start().filter(|_| self.pages.len() == 1);
            let (found, needed) = (self.pages.len(), self.page_count());
            let start = start.ok_or_else(|| {
                invalid!("pages are missing or the file is truncated: it has {found} of {needed}")
            })?;
            ensure!(
                !pack_rgb,
                "a colour stack with a single directory is not supported; pick a colour with --channel"
            );
            let (axes, bytes) =
                ([format.axes(), self.axes].concat(), Bytes::File(open_at(&file.path, start)?));
            Array::streamed(axes, format.encoding(file.big_endian)?, bytes)?.listed_slowest_first()
        } else {
            for (number, page) in self.pages.iter().enumerate() {
                let (page, _) = read(page).map_err(|error| within(format!("page {number}"), error))?;
                ensure!(page.format == format, "page {number} differs from the first in its size or type");
            }
            let first = first.into_array(&file, pack_rgb)?;
            let encoding = first.encoding;
            Stack::array(first, self.axes, encoding, move |number| {
                (
                    format!("page {number}"),
                    read(&self.pages[number]).and_then(|(page, file)| page.into_array(&file, pack_rgb)),
                )
            })?
        };
        if pack_rgb {
            roles.remove(if format.planar { roles.len() - 1 } else { 0 });
        }
        array.axes.iter_mut().zip(roles).for_each(|(axis, role)| axis.role = role);
        array.warnings = warnings;
        self.calibration.decode(&mut array);
        self.calibration.apply(&mut array, options)?;
        Ok(array)
    }

    fn pick_scale(&mut self, options: &ReadOptions) -> Result<()> {
        let smaller_copies = |(path, offset): &(PathBuf, u64)| {
            let mut file = TiffFile::open(path)?;
            file.directory(*offset).and_then(|directory| file.numbers(&directory, tag::SUB_DIRECTORIES, 64))
        };
        let nested = smaller_copies(&self.pages[0])?.len();
        let Some(level) = choose::scale(1 + nested.max(self.reduced.len()), options)?.checked_sub(1) else {
            return Ok(());
        };
        if level < nested {
            for page in &mut self.pages {
                page.1 =
                    *smaller_copies(page)?.get(level).ok_or_else(|| invalid!("a page lacks that scale"))?;
            }
        } else {
            self.pages = self.reduced.swap_remove(level);
        }
        let size = Page::read(&mut TiffFile::open(&self.pages[0].0)?, self.pages[0].1)?.format.size;
        self.calibration.coarsen([0, 1].map(|axis| self.format.size[axis] as f64 / size[axis] as f64));
        Ok(())
    }
}
