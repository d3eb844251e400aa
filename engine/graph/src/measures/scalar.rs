//! The measures that are single numbers, and their names.

use std::{fmt, str::FromStr};

macro_rules! measures {
    ($($variant:ident, $name:literal, $dimension:literal, $description:literal;)*) => {
        /// A measure that is one number per segment: what rules select on, tables list and plots show.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Measure {
            $(#[doc = $description] $variant,)*
        }

        impl Measure {
            /// All of them, in the order of a table's columns. New ones are added at the end.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its stable snake_case name, which [`FromStr`] reads back.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The power of the volume's unit of length that it is in; 0 for counts, ratios and angles.
            pub fn dimension(self) -> u32 {
                match self {
                    $(Self::$variant => $dimension,)*
                }
            }

            /// What it means, in one sentence.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)*
                }
            }
        }
    };
}

measures! {
    Voxels, "voxels", 0, "The number of voxels.";
    Volume, "volume", 3, "The physical volume.";
    CentroidX, "centroid_x", 1, "The x coordinate of the centre of mass.";
    CentroidY, "centroid_y", 1, "The y coordinate of the centre of mass.";
    CentroidZ, "centroid_z", 1, "The z coordinate of the centre of mass.";
    SurfaceArea, "surface_area", 2, "The area of the smooth surface that the voxels sample.";
    Length, "length", 1, "The straight extent along the longest principal axis.";
    Diameter, "diameter", 1, "The diameter of a cylinder with the same length and volume.";
    EquivalentDiameter, "equivalent_diameter", 1, "The diameter of a sphere with the same volume.";
    Elongation, "elongation", 0, "The longest principal axis over the middle one: 1 or more, high for rods.";
    Flatness, "flatness", 0, "The middle principal axis over the shortest: 1 or more, high for sheets.";
    Sphericity, "sphericity", 0, "The area of a sphere with the same volume over the surface area: up to 1.";
    Azimuth, "azimuth", 0, "The longest axis's angle about z, from +x towards +y: -180 to 180 degrees.";
    Inclination, "inclination", 0, "The longest axis's angle from +z: 0 to 90 degrees.";
    AxisX, "axis_x", 0, "The x component of the longest principal axis.";
    AxisY, "axis_y", 0, "The y component of the longest principal axis.";
    AxisZ, "axis_z", 0, "The z component of the longest principal axis, which is never negative.";
    MinX, "min_x", 1, "The least x coordinate of the bounding box.";
    MinY, "min_y", 1, "The least y coordinate of the bounding box.";
    MinZ, "min_z", 1, "The least z coordinate of the bounding box.";
    MaxX, "max_x", 1, "The greatest x coordinate of the bounding box.";
    MaxY, "max_y", 1, "The greatest y coordinate of the bounding box.";
    MaxZ, "max_z", 1, "The greatest z coordinate of the bounding box.";
}

/// A name that no [`Measure`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is no measure; there are {names}", names = names())]
pub struct UnknownMeasure(String);

fn names() -> String {
    Measure::ALL.iter().map(|measure| measure.name()).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Measure {
    type Err = UnknownMeasure;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().copied().find(|measure| measure.name() == name);
        found.ok_or_else(|| UnknownMeasure(name.into()))
    }
}
