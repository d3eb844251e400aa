//! Serves an [`Array`] as an image: boxes of grey or RGB values, in any order.

use std::sync::{Mutex, MutexGuard, PoisonError};

use mixgraph_volume::{Geometry, SampleType, Voxels};
use rayon::prelude::*;

use super::{
    Access, Array, Axis, Encoding, Meaning, Role, Store,
    encoding::value,
    select::{Selection, describe_positions},
    spool::spool,
    walk,
};
use crate::{ReadOptions, error::Result, panics::without_panics};

/// A tile that is made of small chunks has about this many voxels.
const TILE_VOXELS: u64 = 1 << 17;

/// The most channels that are offered by name.
const MOST_NAMES: u64 = 256;

/// Where any box can be read, a tile has long rows.
const FREE_TILE: [u64; 3] = [256, 32, 16];

/// One resolution of an image.
pub struct ImageScale {
    /// Its size and place, as its file has them.
    pub geometry: Geometry,
    /// Whether the file gives a voxel size or a place at all.
    pub is_placed: bool,
    /// 1 for grey, and 3 for red, green and blue.
    pub channels: usize,
    /// The name of each channel in its file, which may be empty. The list is empty if there is no channel to
    /// choose.
    pub channel_names: Vec<String>,
    /// The type of its values.
    pub sample_type: SampleType,
    /// The shape of the boxes that are cheapest to read. Their grid starts at the first voxel.
    pub tile: [u64; 3],
    is_remote: bool,
    encoding: Encoding,
    /// The array's axes that are x, y and z, and that of the colours.
    spatial: [Option<usize>; 3],
    colors: Option<usize>,
    /// Where a sample is a packed colour, the first part of it that is used.
    packed: Option<usize>,
    source: Mutex<Source>,
    _unpacked: Option<tempfile::TempDir>,
}

/// A store, and the box of it that is the image. If copying a compressed stream has failed, the error
/// replaces the store, since the stream cannot be rewound.
struct Source {
    store: std::result::Result<Box<dyn Store>, String>,
    start: Vec<u64>,
    size: Vec<u64>,
}

/// A box of an image's values, in their own type.
pub struct Samples {
    values: Voxels,
    sample_type: SampleType,
    packed: Option<usize>,
    /// The distance between neighbours along x, y and z.
    pub strides: [usize; 3],
    color_stride: usize,
}

impl Samples {
    /// A channel of the voxel at `index`, which is made with the [`strides`](Self::strides).
    #[inline]
    pub fn get(&self, index: usize, channel: usize) -> f64 {
        let index = index + channel * self.color_stride;
        match &self.values {
            Voxels::Bits8(values) => value(self.sample_type, values[index].into()),
            Voxels::Bits16(values) => value(self.sample_type, values[index].into()),
            Voxels::Bits32(values) => match self.packed {
                Some(first) => (values[index] >> (16 - 8 * (first + channel)) & 255).into(),
                None => value(self.sample_type, values[index].into()),
            },
            Voxels::Bits64(values) => value(self.sample_type, values[index]),
            Voxels::Fractions { .. } => unreachable!("an image has plain samples"),
        }
    }
}

/// Names the last of four or more unnamed axes as colours if it has three or four entries, as NumPy's users
/// lay them out.
fn name_trailing_colors(array: &mut Array, options: &ReadOptions) -> Result<()> {
    let mut axes = array.listed_axes();
    let is_unnamed =
        axes.iter().all(|axis| axis.role == Role::Unknown) && axes.len() > 3 && options.axes.is_none();
    if let Some(last) = axes.last_mut().filter(|last| is_unnamed && (3..=4).contains(&last.length)) {
        last.role = Role::Channel;
        array.settle_roles(options)?;
        array.roles = super::Roles::Named;
    }
    Ok(())
}

impl ImageScale {
    /// Returns it with all warnings about it. `time` is the time point of the labels, which it follows unless
    /// the options name one.
    pub(crate) fn new(
        mut array: Array,
        options: &ReadOptions,
        time: Option<u64>,
    ) -> Result<(Self, Vec<String>)> {
        name_trailing_colors(&mut array, options)?;
        array.settle_roles(options)?;
        let (mut options, mut colors) = (options.clone(), None);
        let is_bytes = array.encoding.sample_type() == SampleType::U8;
        let time = options.time.or(time);
        let further = array.further_axes(&ReadOptions { time, ..options.clone() });
        let first = |wanted| further.iter().find(|(_, meaning)| *meaning == wanted).map(|&(index, _)| index);
        let channels = first(Meaning::Channels).map(|index| (index, &array.axes[index]));
        let offers_colors =
            array.is_packed_rgb && further.iter().all(|&(index, _)| array.axes[index].role == Role::Time);
        let mut warnings = Vec::new();
        let names = |axis: &Axis| {
            (0..axis.length.min(MOST_NAMES) as usize)
                .map(|at| axis.names.get(at).cloned().unwrap_or_default())
                .collect()
        };
        let channel_names =
            channels.map_or(vec![String::new(); if offers_colors { 3 } else { 0 }], |(_, axis)| names(axis));
        let picked = options.channel.take_if(|channel| offers_colors && *channel < 3);
        if let (Some((index, axis)), None) = (channels, options.channel) {
            options.channel = Some(0);
            match (axis.length, is_bytes, index == 0) {
                (3, true, _) | (3, _, true) | (4, true, true) => colors = Some(index),
                _ => warnings.push(format!(
                    "it holds {} channels ({}), so the first is used; pick another with {} N",
                    axis.length,
                    describe_positions(axis),
                    options.flags().channel
                )),
            }
        }
        if first(Meaning::Times).is_some() {
            options.time = time.or(Some(0));
        }

        let is_spatial = |axis: &&Axis| matches!(axis.role, Role::Space(_));
        let is_placed = array.origin != glam::DVec3::ZERO
            || array.axes.iter().filter(is_spatial).any(|axis| axis.spacing.is_some() || axis.offset != 0.0);
        // An image without a voxel size takes that of its labels.
        array.can_hold_spacing &= is_placed;
        let Selection { start, mut size, spatial, geometry, .. } = Selection::new(&mut array, &options)?;
        colors.into_iter().for_each(|axis| size[axis] = 3);
        let scale = Self {
            tile: tile_shape(&array.store.access(), spatial, geometry.size),
            geometry,
            is_placed,
            is_remote: array.store.remote_folder().is_some(),
            channel_names,
            channels: if colors.is_some() || array.is_packed_rgb && picked.is_none() { 3 } else { 1 },
            sample_type: if array.is_packed_rgb { SampleType::U8 } else { array.encoding.sample_type() },
            encoding: array.encoding,
            spatial,
            packed: array.is_packed_rgb.then_some(picked.unwrap_or(0) as usize),
            colors,
            source: Mutex::new(Source { store: Ok(array.store), start, size }),
            _unpacked: array.unpacked,
        };
        Ok((scale, [array.warnings, warnings].concat()))
    }

    /// How many boxes are best read at a time.
    pub fn parallel_reads(&self) -> usize {
        if self.is_remote { mixgraph_remote::PARALLEL_REQUESTS } else { rayon::current_num_threads() }
    }

    /// The memory that a voxel takes once it is read.
    pub fn voxel_bytes(&self) -> u64 {
        (self.encoding.sample_type().bytes() * if self.colors.is_some() { 3 } else { 1 }) as u64
    }

    /// Reads boxes, each given by its first voxel and its size, in parallel where the format allows. A file
    /// that is one compressed stream is unpacked into a temporary file first.
    ///
    /// It must not be called from a worker of rayon, which could take up another call while it holds the file.
    pub fn read(&self, boxes: &[[[u64; 3]; 2]]) -> Result<Vec<Samples>> {
        let mut source = self.seekable()?;
        let Source { store: Ok(store), start, size } = &mut *source else { unreachable!("it is seekable") };
        let (start, size) = (start.clone(), size.clone());
        let read =
            |store: &mut dyn Store, place| without_panics(|| self.read_box(store, [&start, &size], place));
        match boxes.iter().map(|_| store.fork()).collect::<Option<Vec<_>>>() {
            Some(stores) => {
                drop(source);
                if self.is_remote {
                    let stores: Vec<_> = stores.into_iter().map(Mutex::new).collect();
                    return mixgraph_remote::in_parallel(boxes.len() as u64, |index| {
                        let mut store = stores[index as usize].lock().unwrap_or_else(PoisonError::into_inner);
                        read(&mut **store, &boxes[index as usize]).map(Some)
                    });
                }
                stores.into_par_iter().zip(boxes).map(|(mut store, place)| read(&mut *store, place)).collect()
            }
            None => boxes.iter().map(|place| read(&mut **store, place)).collect(),
        }
    }

    fn seekable(&self) -> Result<MutexGuard<'_, Source>> {
        let mut source = self.source.lock().unwrap_or_else(PoisonError::into_inner);
        let Source { store, start, size } = &mut *source;
        if let Some(stream) = store.as_mut().ok().filter(|store| store.access() == Access::Forward) {
            let copy = without_panics(|| {
                let copy = spool(&mut **stream, start, size, self.encoding.bytes())?;
                stream.finish().map(|()| Box::new(copy) as Box<dyn Store>)
            });
            *store = copy.map_err(|error| error.to_string());
            start.fill(0);
        }
        match store {
            Ok(_) => Ok(source),
            Err(cause) => Err(crate::error::invalid!("{cause}")),
        }
    }

    fn read_box(
        &self,
        store: &mut dyn Store,
        [start, size]: [&[u64]; 2],
        [first, shape]: &[[u64; 3]; 2],
    ) -> Result<Samples> {
        let (mut start, mut size) = (start.to_vec(), size.to_vec());
        for (which, axis) in self.spatial.iter().enumerate() {
            if let &Some(axis) = axis {
                (start[axis], size[axis]) = (start[axis] + first[which], shape[which]);
            }
        }
        let strides = walk::strides(size.iter().copied(), 1);
        let stride = |axis: Option<usize>| axis.map_or(0, |axis| strides[axis] as usize);
        let (size, mut values): (Vec<usize>, _) =
            (size.iter().map(|&length| length as usize).collect(), Voxels::default());
        store.read(&start, &size, values.resize(self.encoding.stored, size.iter().product()))?;
        self.encoding.decode(&mut values);
        Ok(Samples {
            values,
            sample_type: self.encoding.sample_type(),
            packed: self.packed,
            strides: self.spatial.map(stride),
            color_stride: stride(self.colors),
        })
    }
}

/// Whole chunks, and several of them if they are small.
fn tile_shape(access: &Access, spatial: [Option<usize>; 3], size: [u64; 3]) -> [u64; 3] {
    let mut tile = [1; 3];
    match access {
        Access::Chunks(chunk) => tile = spatial.map(|axis| axis.map_or(1, |axis| chunk[axis])),
        _ => {
            let mut by_speed = [0, 1, 2];
            by_speed.sort_by_key(|&which| spatial[which].unwrap_or(usize::MAX));
            by_speed.into_iter().zip(FREE_TILE).for_each(|(which, edge)| tile[which] = edge);
        }
    }
    let mut tile = [0, 1, 2].map(|which| tile[which].min(size[which]));
    while let Some(shortest) =
        (0..3).filter(|&which| tile[which] < size[which]).min_by_key(|&which| tile[which])
        && 4 * tile.iter().product::<u64>() <= TILE_VOXELS
    {
        tile[shortest] = (2 * tile[shortest]).min(size[shortest]);
    }
    tile
}
