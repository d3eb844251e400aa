//! The OME-XML in a TIFF file's description, which maps planes to pages of this and other files.

use std::{
    collections::{HashMap, hash_map::Entry},
    path::PathBuf,
};

use mixgraph_volume::units::unit_symbol;

use super::{Plane, Series, calibration::Calibration, directory::TiffFile, page::PageFormat};
use crate::{
    ReadOptions,
    array::{Axis, Role, byte_count, lengths, walk},
    error::{Result, ensure, in_file, invalid},
    paths::beside,
    readers::{
        choose::{self, Candidate},
        xml::{Tag, next_tag},
    },
};

const MAX_PLANES: u64 = 1 << 22;

struct Image {
    name: String,
    pixels: Tag,
    channels: Vec<String>,
    /// Each `TiffData` element, with the file that it names.
    runs: Vec<(Tag, Option<String>)>,
}

fn images(description: &str) -> Result<Vec<Image>> {
    let (mut input, mut images, mut name) = (description.as_bytes(), Vec::<Image>::new(), String::new());
    if !description.contains("<OME") && !description.contains(":OME") {
        return Ok(images);
    }
    while let Some(tag) = next_tag(&mut input)? {
        match (tag.name.as_str(), images.last_mut()) {
            ("Image", _) => name = tag.get("Name").unwrap_or_default().to_owned(),
            ("Pixels", _) => {
                images.push(Image { name: name.clone(), pixels: tag, channels: Vec::new(), runs: Vec::new() })
            }
            ("Channel", Some(image)) => image.channels.push(tag.get("Name").unwrap_or_default().to_owned()),
            ("TiffData", Some(image)) => image.runs.push((tag, None)),
            ("UUID", Some(image)) => {
                image.runs.last_mut().into_iter().for_each(|run| run.1 = tag.get("FileName").map(Into::into))
            }
            _ => {}
        }
    }
    Ok(images)
}

/// The size of a voxel in the first image, if `description` is OME-XML or the start of it.
pub(super) fn calibration(description: &str) -> Option<Calibration> {
    images(&description[..=description.rfind('>')?]).ok()?.first()?.calibration().ok()
}

/// The image that `--dataset` picks, if `description` is OME-XML.
pub(super) fn series(
    file: &mut TiffFile,
    description: &str,
    options: &ReadOptions,
) -> Result<Option<Series>> {
    let images = images(description)?;
    if images.is_empty() {
        return Ok(None);
    }
    // A set of one file may have been renamed since it was written. A run that names no file lies in this one.
    let mut named = images.iter().flat_map(|image| &image.runs).map(|(_, name)| name.as_deref());
    let is_one_file = named.next().is_none_or(|first| named.all(|name| name == first));
    let candidate = |(number, image): (usize, &Image)| {
        let size = |axis: &str| image.pixels.get(axis).unwrap_or("1");
        let detail = format!("{}x{}x{} {}", size("SizeX"), size("SizeY"), size("SizeZ"), size("Type"));
        let is_by_number = image.name.is_empty() || options.dataset == Some(number.to_string());
        let name = if is_by_number { number.to_string() } else { format!("{number}/{}", image.name) };
        Candidate { name, detail, unlikely: false, item: number }
    };
    let number = choose::dataset(
        images.iter().enumerate().map(candidate).collect(),
        "images",
        options,
        &mut Vec::new(),
    )?;
    images[number].series(file, is_one_file).map(Some)
}

impl Image {
    fn calibration(&self) -> Result<Calibration> {
        let mut calibration = Calibration::default();
        for (which, letter) in ["X", "Y", "Z"].into_iter().enumerate() {
            calibration.spacing[which] = self.pixels.number(&format!("PhysicalSize{letter}"))?;
            if calibration.spacing[which].is_some() {
                calibration.units[which] =
                    unit_symbol(self.pixels.get(&format!("PhysicalSize{letter}Unit")).unwrap_or("um"));
            }
        }
        Ok(calibration)
    }

    fn series(&self, file: &mut TiffFile, is_one_file: bool) -> Result<Series> {
        let mut directories: HashMap<PathBuf, Vec<u64>> = HashMap::new();
        let mut runs = Vec::new();
        for (tag, name) in &self.runs {
            let path = name
                .as_ref()
                .filter(|_| !is_one_file)
                .map_or(file.path.clone(), |name| beside(&file.path, name));
            if let Entry::Vacant(entry) = directories.entry(path.clone()) {
                ensure!(
                    path.exists(),
                    "the file {:?} with some of its slices is missing",
                    name.as_deref().unwrap_or_default()
                );
                entry.insert(
                    TiffFile::open(&path)
                        .and_then(|mut file| file.pages())
                        .map_err(|error| in_file(&path, error))?,
                );
            }
            runs.push((Some(tag), path));
        }
        if runs.is_empty() {
            directories.insert(file.path.clone(), file.pages()?);
            runs.push((None, file.path.clone()));
        }
        let number = |tag: Option<&Tag>, name: &str| tag.map_or(Ok(None), |tag| tag.number::<u64>(name));
        let too_few =
            || invalid!("pages are missing or the file is truncated: its OME-XML names more than there are");
        let first = directories[&runs[0].1]
            .get(number(runs[0].0, "IFD")?.unwrap_or(0) as usize)
            .ok_or_else(too_few)?;
        let mut first_file = TiffFile::open(&runs[0].1)?;
        let format = first_file
            .directory(*first)
            .and_then(|directory| PageFormat::read(&mut first_file, &directory))?;

        let order = self.pixels.get("DimensionOrder").unwrap_or("XYZCT");
        let letters: Vec<String> = order.chars().skip(2).map(String::from).collect();
        ensure!(
            order.len() == 5 && ["Z", "C", "T"].iter().all(|letter| letters.contains(&letter.to_string())),
            "the OME DimensionOrder {order:?} is not valid"
        );
        let mut axes = Vec::new();
        for letter in &letters {
            let mut axis =
                Axis::new(self.pixels.number(&format!("Size{letter}"))?.unwrap_or(1), Role::named(letter));
            if axis.role == Role::Channel {
                (axis.length, axis.names) = (axis.length.div_ceil(format.samples), self.channels.clone());
            }
            axes.push(axis);
        }
        let shape = lengths(&axes);
        let count = byte_count(&shape, 1)?;
        ensure!(count <= MAX_PLANES, "its OME-XML claims {count} planes, beyond the limit of {MAX_PLANES}");

        let mut planes = vec![None; count as usize];
        for (tag, path) in &runs {
            let index = letters
                .iter()
                .map(|letter| Ok(number(*tag, &format!("First{letter}"))?.unwrap_or(0)))
                .collect::<Result<Vec<_>>>()?;
            ensure!(
                index.iter().zip(&shape).all(|(index, length)| index < length),
                "its OME-XML names a plane beyond its sizes"
            );
            let page = number(*tag, "IFD")?;
            let run = number(*tag, "PlaneCount")?
                .or(number(*tag, "NumPlanes")?)
                .filter(|&run| run > 0)
                .or(page.map(|_| 1));
            let pages =
                directories[path].iter().skip(page.unwrap_or(0) as usize).take(run.unwrap_or(count) as usize);
            planes[walk::flat_index(&index, &shape) as usize..]
                .iter_mut()
                .zip(pages)
                .for_each(|(plane, &offset)| *plane = Some((path, offset)));
        }
        let located = |(number, plane): (usize, Option<(&PathBuf, u64)>)| {
            let (path, offset) = plane.ok_or_else(|| {
                let index = walk::nth_position(number as u64, &[0; 3], &shape);
                let place: Vec<String> =
                    letters.iter().zip(index).map(|(letter, index)| format!("{letter}={index}")).collect();
                invalid!("the slice {} is missing, or the file is truncated", place.join(" "))
            })?;
            Ok((path.clone(), offset))
        };
        let pages = planes.into_iter().enumerate().map(located).collect::<Result<_>>()?;
        let calibration = self.calibration()?;
        Ok(Series {
            name: String::new(),
            format,
            axes,
            pages,
            reduced: Vec::new(),
            plane: Plane::Picture,
            calibration,
        })
    }
}
