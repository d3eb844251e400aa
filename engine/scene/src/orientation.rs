//! Which way up a volume is shown, and whether it is mirrored.

use glam::{DMat3, DVec3};
use mixgraph_volume::Geometry;

use crate::Camera;

/// Corrects how a volume stands. Positions and directions elsewhere in a scene stay those of the volume's file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Orientation {
    /// The world direction that points up, unless the camera has an `up` of its own.
    pub up: Option<DVec3>,
    /// The world direction that faces the default camera. It needs `up`. If it is set, a patient's anterior
    /// is this direction and superior is `up`, whatever the file says.
    pub front: Option<DVec3>,
    /// Whether the axes have a patient's letters or x, y and z, in place of what the file suggests.
    pub patient: Option<bool>,
    /// How far the picture is turned anticlockwise about the line of sight, in degrees.
    pub roll: f64,
    /// Whether the volume is mirrored along its x, y and z index axis.
    pub flip: [bool; 3],
}

impl Orientation {
    /// Whether [`Figure::finish`](crate::Figure::finish) swaps a picture's left and right. That takes an odd
    /// number of flips, since two make a rotation.
    pub fn is_mirrored(&self) -> bool {
        self.flip[0] ^ self.flip[1] ^ self.flip[2]
    }

    /// Takes a direction of the flipped volume to the file's world.
    #[doc(hidden)]
    pub fn reflection(&self, geometry: &Geometry) -> DMat3 {
        (0..3).filter(|&axis| self.flip[axis]).fold(DMat3::IDENTITY, |all, axis| {
            let normal = geometry.direction.col(axis);
            let [x, y, z] = DVec3::AXES.map(|column| column.reflect(normal));
            all * DMat3::from_cols(x, y, z)
        })
    }

    /// A patient's left, posterior and superior in the file's world, as `front` and `up` have them. There are
    /// none without both.
    pub(crate) fn stated_sides(&self) -> Option<DMat3> {
        let superior = self.up?.try_normalize()?;
        let posterior = -self.front?.try_normalize()?.reject_from_normalized(superior);
        let left = posterior.cross(superior) * if self.is_mirrored() { -1.0 } else { 1.0 };
        (posterior.length() > 1e-6)
            .then(|| DMat3::from_cols(left.normalize(), posterior.normalize(), superior))
    }

    /// The roll of the picture that is drawn, before it is mirrored, in radians.
    #[doc(hidden)]
    pub fn drawn_roll(&self) -> f64 {
        self.roll.to_radians() * if self.is_mirrored() { -1.0 } else { 1.0 }
    }

    /// `camera` with the roll.
    #[doc(hidden)]
    pub fn rolled(&self, camera: Camera) -> Camera {
        let Some([right, up, _]) = camera.basis().filter(|_| self.roll != 0.0) else { return camera };
        let (sin, cos) = self.drawn_roll().sin_cos();
        Camera { up: up * cos + right * sin, ..camera }
    }
}

/// The world direction that a name such as `z`, `+x` or `-y` stands for.
pub fn direction_named(name: &str) -> Option<DVec3> {
    let name = name.trim().replace('−', "-");
    let (sign, letter) =
        name.strip_prefix('-').map_or((1.0, name.trim_start_matches('+')), |letter| (-1.0, letter));
    let axis = ["x", "y", "z"].iter().position(|known| known.eq_ignore_ascii_case(letter))?;
    Some(DVec3::AXES[axis] * sign + DVec3::ZERO)
}
