//! An open image.

use std::{
    fmt,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, MutexGuard, OnceLock, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use glam::{DAffine3, DVec3, U64Vec3};
use mixgraph_formats::{ImageFile, ImageScale, Samples};
use mixgraph_graph::Lru;
use mixgraph_volume::{
    Geometry, Progress,
    address::{ALLOWED_HOSTS, Address, is_allowed, without_secrets},
};

use crate::{ImageError, ImageSource, Intensity, LabelFile, place};

/// The memory that an image's tiles may take at first.
const DEFAULT_BUDGET: u64 = 128 << 20;

/// Added to a position in an image's voxels, so that one on a face always falls on the same side of it.
pub(crate) const NUDGE: f64 = 1e-6;

/// What one voxel of an image holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// One number.
    Grey(f64),
    /// Red, green and blue.
    Rgb([f64; 3]),
}

/// An image under one volume of labels. Clones share one open file and cache, and an image equals only its
/// own clones.
#[derive(Clone)]
pub struct Image(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    pub path: PathBuf,
    pub labels: Geometry,
    /// From the finest.
    pub scales: Vec<Scale>,
    tiles: Mutex<Tiles>,
    pub bytes_read: AtomicU64,
    pub window: OnceLock<[f64; 2]>,
    /// For each source of the labels' graph.
    pub intensities: OnceLock<Vec<Intensity>>,
    warnings: Vec<String>,
}

/// Tiles by the number of their scale and their place in its grid.
type Tiles = Lru<(usize, U64Vec3), Samples>;

pub(crate) struct Scale {
    pub file: ImageScale,
    /// From the labels' voxel space to this scale's. In both, voxel `i` spans `i..i + 1`.
    pub image_from_label: DAffine3,
}

impl Scale {
    pub fn size(&self) -> U64Vec3 {
        self.file.geometry.size.into()
    }

    /// The first voxel of a tile, and the one after its last.
    pub fn tile_box(&self, tile: U64Vec3) -> [U64Vec3; 2] {
        let shape = U64Vec3::from(self.file.tile);
        [tile * shape, ((tile + 1) * shape).min(self.size())]
    }

    /// The first voxel of the box around the labels, and the one after its last.
    pub fn around(&self, labels: &Geometry) -> [U64Vec3; 2] {
        let [low, high] = place::bounds(self.image_from_label, [DVec3::ZERO, labels.extent()]);
        [(low + NUDGE).floor(), (high - NUDGE).ceil()].map(|corner| corner.as_u64vec3().min(self.size()))
    }
}

/// The index of a voxel in a tile that starts at `first`.
#[inline]
pub(crate) fn index_in(samples: &Samples, first: U64Vec3, voxel: U64Vec3) -> usize {
    let offset = voxel - first;
    offset.x as usize * samples.strides[0]
        + offset.y as usize * samples.strides[1]
        + offset.z as usize * samples.strides[2]
}

impl Image {
    /// Reads the image's header, and places it under labels that have this `geometry` and came from `labels`.
    pub fn open(source: &ImageSource, geometry: &Geometry, labels: &LabelFile) -> Result<Self, ImageError> {
        let whole_path = source.path.as_ref().unwrap_or(&labels.path);
        let path = &without_secrets(whole_path).into_owned();
        if let Ok(Some(address)) = Address::of(whole_path)
            && source.is_from_scene
            && !is_allowed(&address.host)
            && !Address::of(&labels.path).is_ok_and(|own| own.is_some_and(|own| own.has_host_of(&address)))
        {
            let cause = format!(
                "a scene may not lead to another host unasked; if you trust {}, give this address with --image, or add the \
                 host to {ALLOWED_HOSTS}",
                address.host
            );
            return Err(ImageError::file(path, cause));
        }
        let opened = match source.path {
            Some(_) => ImageFile::open(whole_path, &source.options, labels.options.time),
            None => {
                let mut options = source.options.clone();
                options.dataset.clone_from(&labels.options.dataset);
                ImageFile::of_labels(whole_path, &options, labels.options.time)
            }
        };
        let ImageFile { scales, mut warnings } = opened.map_err(|cause| ImageError::file(path, cause))?;

        let places = place::place(&scales, source, geometry, labels, &mut warnings)
            .map_err(|cause| ImageError::file(path, cause))?;
        Ok(Self(Arc::new(Parts {
            warnings: warnings
                .iter()
                .map(|warning| format!("the image {}: {warning}", path.display()))
                .collect(),
            path: path.clone(),
            labels: geometry.clone(),
            scales: scales
                .into_iter()
                .zip(places)
                .map(|(file, image_from_label)| Scale { file, image_from_label })
                .collect(),
            tiles: Mutex::new(Lru::new(DEFAULT_BUDGET)),
            bytes_read: AtomicU64::new(0),
            window: OnceLock::new(),
            intensities: OnceLock::new(),
        })))
    }

    /// What the user should be told about it.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Its file or folder, or its address without any password or token.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The voxels along x, y and z of each of its scales, from the finest.
    pub fn sizes(&self) -> Vec<[u64; 3]> {
        self.0.scales.iter().map(|scale| scale.file.geometry.size).collect()
    }

    /// 1 for grey, and 3 for red, green and blue.
    pub fn channels(&self) -> usize {
        self.0.scales[0].file.channels
    }

    /// The name of each channel that its file offers, or an empty text where one has no name. The list is
    /// empty if there is no channel to choose.
    pub fn channel_names(&self) -> &[String] {
        &self.0.scales[0].file.channel_names
    }

    /// Sets the budget of its cache of tiles, in bytes. The default is 128 MiB. A chunk of its file is always
    /// read whole, even if it exceeds the budget.
    pub fn set_budget(&self, bytes: u64) {
        self.tiles().set_budget(bytes);
    }

    /// The bytes of decoded voxels that its cache holds now, and the bytes that it has decoded so far.
    pub fn usage(&self) -> [u64; 2] {
        [self.tiles().bytes(), self.0.bytes_read.load(Relaxed)]
    }

    pub(crate) fn tiles(&self) -> MutexGuard<'_, Tiles> {
        self.0.tiles.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value of its finest scale at a point in the labels' voxel space, unless that lies outside it.
    pub fn value_at(&self, point: DVec3) -> Result<Option<Value>, ImageError> {
        let scale = &self.0.scales[0];
        let place = (scale.image_from_label.transform_point3(point) + NUDGE).floor();
        if !(place.cmpge(DVec3::ZERO) & place.cmplt(scale.size().as_dvec3())).all() {
            return Ok(None);
        }
        let (voxel, mut value) = (place.as_u64vec3(), None);
        let tile = voxel / U64Vec3::from(scale.file.tile);
        self.for_each_batch(0, vec![tile], true, &Progress::default(), |batch| {
            let samples = &batch[0].1;
            let get = |channel| samples.get(index_in(samples, scale.tile_box(tile)[0], voxel), channel);
            value =
                Some(if self.channels() == 1 { Value::Grey(get(0)) } else { Value::Rgb([0, 1, 2].map(get)) });
            Ok(())
        })?;
        Ok(value)
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Image").field("path", &self.0.path).finish_non_exhaustive()
    }
}

// Its state is behind locks, and is whole between any two calls.
impl std::panic::UnwindSafe for Image {}
impl std::panic::RefUnwindSafe for Image {}
