//! Refusing a scene's wrong values.

use glam::DVec3;
use mixgraph_formats::Unit;
use mixgraph_volume::Geometry;

use crate::{Lod, MAX_CLIP_PLANES, Scene, SceneError};

/// The most pixels along a picture's edge.
const MAX_EDGE: u32 = 16384;

/// The most rays per pixel.
const MAX_SAMPLES: u32 = 4096;

impl Scene {
    /// Refuses values that are wrong for any volume, so that they are found before one is built.
    pub fn validate(&self) -> Result<(), SceneError> {
        let require =
            |holds: bool, demand: &str| if holds { Ok(()) } else { Err(SceneError::Invalid(demand.into())) };
        require(
            self.size.iter().all(|edge| (1..=MAX_EDGE).contains(edge)),
            &format!("`size` must be from 1 to {MAX_EDGE} pixels each way"),
        )?;
        require(
            (1..=MAX_SAMPLES).contains(&self.samples),
            &format!("`samples` must be from 1 to {MAX_SAMPLES}"),
        )?;
        require(
            !matches!(self.lod, Lod::Auto { bias } if !bias.is_finite()),
            "`lod_bias` must be a finite number",
        )?;
        require((0.0..=1.0).contains(&self.background.alpha), "`background_opacity` must be from 0 to 1")?;
        require(
            self.unit.as_ref().is_none_or(|unit| unit.parse::<Unit>().is_ok()),
            "`unit` must be a unit of length, such as nm, um or mm",
        )?;
        self.camera.validate()?;
        self.image_look.validate()?;
        let (up, front) = (self.orientation.up, self.orientation.front);
        require(
            [up, front].iter().flatten().all(|side| side.try_normalize().is_some()),
            "the orientation's `up` and `front` must be finite and not zero",
        )?;
        require(
            front.is_none_or(|front| {
                up.is_some_and(|up| up.normalize().cross(front.normalize()).length() > 1e-3)
            }),
            "the orientation's `front` needs an `up` that does not lie along it",
        )?;
        require(self.orientation.roll.is_finite(), "`roll` must be a finite number")?;
        self.animation.validate(&self.camera)?;

        let light = &self.light;
        require(
            light.direction.try_normalize().is_some(),
            "the light's `direction` must be finite and not zero",
        )?;
        for (name, value) in
            [("ambient", light.ambient), ("diffuse", light.diffuse), ("specular", light.specular)]
        {
            require(value >= 0.0 && value.is_finite(), &format!("the light's `{name}` must be 0 or more"))?;
        }
        require(
            light.shininess > 0.0 && light.shininess.is_finite(),
            "the light's `shininess` must be positive",
        )?;
        require((0.0..=90.0).contains(&light.spread), "the light's `spread` must be from 0 to 90 degrees")?;

        let is_box = |[low, high]: [DVec3; 2]| (high - low).is_finite() && low.cmplt(high).all();
        require(
            self.clip.bounds.is_none_or(is_box),
            "each range of the clip `box` must be finite and end above its start",
        )?;
        require(
            self.clip.planes.len() <= MAX_CLIP_PLANES,
            &format!("there may be at most {MAX_CLIP_PLANES} clip planes"),
        )?;
        let is_plane = self
            .clip
            .planes
            .iter()
            .all(|plane| plane.point.is_finite() && plane.normal.try_normalize().is_some());
        require(is_plane, "a clip plane needs a finite `point` and a `normal` that is not zero")?;
        require(
            self.tables
                .iter()
                .chain(&self.merging.table)
                .all(|table| matches!(table.options.decimal, None | Some('.' | ','))),
            "a table's `decimal` must be \".\" or \",\"",
        )?;

        (1..).zip(&self.rules).try_for_each(|(number, rule): (usize, _)| {
            rule.validate().map_err(|cause| SceneError::in_rule(number, cause))
        })
    }

    /// Like [`validate`](Self::validate), and also refuses a slice that a volume of this size does not have.
    #[doc(hidden)]
    pub fn validate_for(&self, geometry: &Geometry) -> Result<(), SceneError> {
        self.validate()?;
        match self.slice.map(|slice| (slice.index, geometry.size[slice.axis as usize].saturating_sub(1))) {
            Some((index, last)) if index > last => Err(SceneError::Invalid(format!(
                "there is no slice {index}; along that axis they run from 0 to {last}"
            ))),
            _ => Ok(()),
        }
    }
}
