//! Colour maps.

use std::str::FromStr;

use crate::{
    SceneError,
    error::suggestion,
    oklab::{oklab_from_srgb, srgb_from_oklab},
};

const NAMED: [(&str, colorous::Gradient); 13] = [
    ("viridis", colorous::VIRIDIS),
    ("plasma", colorous::PLASMA),
    ("inferno", colorous::INFERNO),
    ("magma", colorous::MAGMA),
    ("cividis", colorous::CIVIDIS),
    ("turbo", colorous::TURBO),
    ("spectral", colorous::SPECTRAL),
    ("red_blue", colorous::RED_BLUE),
    ("blues", colorous::BLUES),
    ("greens", colorous::GREENS),
    ("reds", colorous::REDS),
    ("greys", colorous::GREYS),
    ("cyclic", colorous::RAINBOW),
];

/// Colours for the numbers from 0 to 1. [`FromStr`] gives a named one; the default is viridis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColorMap(pub(crate) Colors);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Colors {
    /// An index into [`NAMED`].
    Named(usize),
    /// At least two.
    Stops(Vec<[u8; 3]>),
}

impl Default for ColorMap {
    fn default() -> Self {
        Self(Colors::Named(0))
    }
}

impl ColorMap {
    /// The names of the built-in maps.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|&(name, _)| name)
    }

    /// A map through at least two evenly spaced sRGB colours, blended in a perceptual space.
    pub fn through(stops: Vec<[u8; 3]>) -> Result<Self, SceneError> {
        if stops.len() < 2 {
            return Err(SceneError::Invalid("a colour map needs at least two colours".into()));
        }
        Ok(Self(Colors::Stops(stops)))
    }

    /// Its name, if it is built in.
    pub fn name(&self) -> Option<&'static str> {
        if let Colors::Named(index) = self.0 { Some(NAMED[index].0) } else { None }
    }

    /// The sRGB colour at `position`, which is clamped to `0..=1`.
    pub fn srgb(&self, position: f64) -> [u8; 3] {
        let position = if position > 0.0 { position.min(1.0) } else { 0.0 };
        match &self.0 {
            Colors::Named(index) => NAMED[*index].1.eval_continuous(position).into_array(),
            Colors::Stops(stops) => {
                let along = position * (stops.len() - 1) as f64;
                let below = (along as usize).min(stops.len() - 2);
                let [from, to] = [stops[below], stops[below + 1]].map(oklab_from_srgb);
                srgb_from_oklab(from.lerp(to, (along - below as f64) as f32))
            }
        }
    }
}

impl FromStr for ColorMap {
    type Err = SceneError;

    fn from_str(name: &str) -> Result<Self, SceneError> {
        let index = Self::names().position(|known| known.eq_ignore_ascii_case(name));
        let unknown =
            || SceneError::Invalid(format!("`{name}` is no colour map; {}", suggestion(name, Self::names())));
        index.map(|index| Self(Colors::Named(index))).ok_or_else(unknown)
    }
}
