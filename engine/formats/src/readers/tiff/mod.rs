//! TIFF and BigTIFF, with the stacks that ImageJ, OME and tifffile describe in them.
//!
//! The container is read here, over codec crates. The TIFF crates either change stored values (palettes,
//! WhiteIsZero) or bring several image codecs, and none reads part of a page.

mod calibration;
mod directory;
mod ome;
mod page;
mod plane;
mod series;

use std::path::{Path, PathBuf};

use self::{
    calibration::Calibration,
    directory::{TiffFile, tag},
    page::{Page, PageFormat},
    plane::{Plane, colours_are_ids},
};
use super::{
    choose::{self, Candidate},
    files::open_at,
    text::MAX_HEADER_BYTES,
};
use crate::{
    ReadOptions,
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
    let series = match <[Series; 1]>::try_from(found) {
        Ok([series]) if options.dataset.is_none() || series.name.is_empty() => series,
        found => {
            let found = found.map_or_else(|found| found, Vec::from);
            choose::dataset(
                found.into_iter().map(candidate).collect(),
                "series of pages",
                options,
                &mut Vec::new(),
            )?
        }
    };
    series.open(options)
}

/// Whether a file holds more than one slice.
pub(super) fn is_stack(path: &Path, options: &ReadOptions) -> Result<bool> {
    let mut file = TiffFile::open(path)?;
    let first = file.directory(file.first_directory)?;
    let mut full_pages = 0;
    for offset in file.pages()? {
        let directory = file.directory(offset)?;
        full_pages += u64::from(file.number(&directory, tag::SUBFILE_TYPE, 0)? & series::NO_SLICE == 0);
    }
    let description = file.description(&first, 1 << 16)?;
    Ok(full_pages > 1
        || series::find(&mut file, &description)?.first().is_some_and(|series| series.has_slices(options)))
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

impl Series {
    fn page_count(&self) -> u64 {
        self.axes.iter().fold(1, |count, axis| count.saturating_mul(axis.length))
    }

    /// Whether the file says that it holds several slices.
    fn has_slices(&self, options: &ReadOptions) -> bool {
        let is_array = matches!(self.plane, Plane::Unnamed { is_3d_array: true })
            && self.plane.read(self.format, &self.axes, options, &mut Vec::new()).0.contains(&Role::Space(2));
        self.page_count() > 1 || self.format.size[2] > 1 || self.plane.has_depth() || is_array
    }

    fn open(mut self, options: &ReadOptions) -> Result<Array> {
        self.pick_scale(options)?;
        let mut data_files: Vec<_> = self.pages.iter().map(|(path, _)| path.clone()).collect();
        data_files.dedup();
        let mut warnings = Vec::new();
        let (mut roles, pack_rgb) = self.plane.read(self.format, &self.axes, options, &mut warnings);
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
                "a colour stack with a single directory is not supported; pick a colour with {}",
                options.flags().channel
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
        (array.warnings, array.data_files) = (warnings, data_files);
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
