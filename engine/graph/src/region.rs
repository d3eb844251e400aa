//! The regions that can be queried, and their text forms.

use std::{fmt, str::FromStr};

use glam::DVec3;

/// Why a region cannot be made or queried.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegionError {
    /// A box is malformed, empty or reversed.
    #[error(
        "{0}; write a box as x0:x1,y0:y1,z0:z1 in voxel indices from 0, each end excluded and above its \
         start, such as 0:64,0:64,10:20"
    )]
    InvalidBox(String),
    /// A sphere is malformed, or its radius is not positive.
    #[error("{0}; write a sphere as x,y,z,radius in world units, such as 32,32,16,7.5")]
    InvalidSphere(String),
    /// No voxel of the volume lies in the region.
    #[error("the {region} holds no voxel of the volume, whose box is {volume}")]
    Outside {
        /// The region, in words.
        region: String,
        /// All of the volume.
        volume: VoxelBox,
    },
}

/// A box of voxels, in half-open indices. It is never empty, and may reach outside a volume.
///
/// Its text form is `x0:x1,y0:y1,z0:z1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VoxelBox {
    pub(crate) start: [i64; 3],
    pub(crate) end: [i64; 3],
}

impl VoxelBox {
    /// The voxels from `start` up to, but without, `end`. An empty or reversed range is an error.
    pub fn new(start: [i64; 3], end: [i64; 3]) -> Result<Self, RegionError> {
        for ((name, start), end) in "xyz".chars().zip(start).zip(end) {
            if end <= start {
                let fault = if end == start { "empty" } else { "reversed" };
                return Err(RegionError::InvalidBox(format!("the {name} range {start}:{end} is {fault}")));
            }
        }
        Ok(Self { start, end })
    }

    /// All of a volume of `size` voxels.
    pub fn whole(size: [u64; 3]) -> Self {
        Self { start: [0; 3], end: size.map(|edge| edge.clamp(1, i64::MAX as u64) as i64) }
    }

    /// Its first voxel.
    pub fn start(&self) -> [i64; 3] {
        self.start
    }

    /// One past its last voxel along each axis.
    pub fn end(&self) -> [i64; 3] {
        self.end
    }

    /// The part that lies in a volume of `size` voxels, if there is any.
    pub fn clip(&self, size: [u64; 3]) -> Option<Self> {
        let limit = Self::whole(size).end;
        let start = self.start.map(|start| start.max(0));
        let end = [0, 1, 2].map(|axis| self.end[axis].min(limit[axis]));
        (0..3).all(|axis| start[axis] < end[axis]).then_some(Self { start, end })
    }
}

impl fmt::Display for VoxelBox {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([x0, y0, z0], [x1, y1, z1]) = (self.start, self.end);
        write!(formatter, "{x0}:{x1},{y0}:{y1},{z0}:{z1}")
    }
}

impl FromStr for VoxelBox {
    type Err = RegionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let invalid = RegionError::InvalidBox;
        let index = |text: &str| {
            text.trim().parse().map_err(|_| invalid(format!("{:?} is not a voxel index", text.trim())))
        };
        let ranges: [&str; 3] =
            fields(text).ok_or_else(|| invalid(format!("{text:?} is not three ranges")))?;
        let (mut start, mut end) = ([0; 3], [0; 3]);
        for (axis, range) in ranges.into_iter().enumerate() {
            let (low, high) =
                range.split_once(':').ok_or_else(|| invalid(format!("{range:?} is not a range")))?;
            (start[axis], end[axis]) = (index(low)?, index(high)?);
        }
        Self::new(start, end)
    }
}

/// The voxels whose centres lie within a radius of a point, both in world space.
///
/// Its text form is `x,y,z,radius`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sphere {
    centre: DVec3,
    radius: f64,
}

impl Sphere {
    /// A sphere about a finite `centre`, with a positive and finite `radius`.
    pub fn new(centre: DVec3, radius: f64) -> Result<Self, RegionError> {
        if !centre.is_finite() {
            Err(RegionError::InvalidSphere(format!("the centre {centre} is not finite")))
        } else if !(radius.is_finite() && radius > 0.0) {
            Err(RegionError::InvalidSphere(format!("the radius {radius} is not positive and finite")))
        } else {
            Ok(Self { centre, radius })
        }
    }

    /// Its centre.
    pub fn centre(&self) -> DVec3 {
        self.centre
    }

    /// Its radius.
    pub fn radius(&self) -> f64 {
        self.radius
    }
}

impl fmt::Display for Sphere {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{},{},{},{}", self.centre.x, self.centre.y, self.centre.z, self.radius)
    }
}

impl FromStr for Sphere {
    type Err = RegionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let invalid = RegionError::InvalidSphere;
        let number = |text: &str| text.parse().map_err(|_| invalid(format!("{text:?} is not a number")));
        let [x, y, z, radius] =
            fields(text).ok_or_else(|| invalid(format!("{text:?} is not four numbers")))?;
        Self::new(DVec3::new(number(x)?, number(y)?, number(z)?), number(radius)?)
    }
}

fn fields<const COUNT: usize>(text: &str) -> Option<[&str; COUNT]> {
    text.split(',').map(str::trim).collect::<Vec<_>>().try_into().ok()
}

/// A set of voxels to count segments in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Region {
    /// A box, in voxel indices.
    Box(VoxelBox),
    /// A sphere, in world space.
    Sphere(Sphere),
}

impl From<VoxelBox> for Region {
    fn from(voxels: VoxelBox) -> Self {
        Self::Box(voxels)
    }
}

impl From<Sphere> for Region {
    fn from(sphere: Sphere) -> Self {
        Self::Sphere(sphere)
    }
}

impl fmt::Display for Region {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Box(voxels) => write!(formatter, "box {voxels}"),
            Self::Sphere(sphere) => write!(formatter, "sphere {sphere}"),
        }
    }
}
