//! Turns floats into ids, or refuses them.

use mixgraph_volume::{SampleType, Voxels};

use crate::error::{Result, bail, ensure};

/// How far a float may lie from a whole number and still be that id, unless its format says more.
pub(crate) const ROUNDING: f64 = 1e-3;

/// Rounds the slabs of one volume, and remembers what it changed.
pub(super) struct Rounder {
    tolerance: f64,
    /// The value that was moved the farthest.
    farthest: f64,
    has_nan: bool,
    has_id: bool,
}

impl Rounder {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, farthest: 0.0, has_nan: false, has_id: false }
    }

    /// Leaves only whole numbers, and no negative zero.
    pub fn round(&mut self, sample_type: SampleType, voxels: &mut Voxels) -> Result<()> {
        match (sample_type, voxels) {
            (SampleType::F32, Voxels::Bits32(samples)) => {
                self.each(samples, |bits| f32::from_bits(bits).into(), |id| (id as f32).to_bits())
            }
            (SampleType::F64, Voxels::Bits64(samples)) => self.each(samples, f64::from_bits, f64::to_bits),
            _ => Ok(()),
        }
    }

    fn each<T: Copy + Default + PartialEq>(
        &mut self,
        samples: &mut [T],
        value: impl Fn(T) -> f64,
        bits: impl Fn(f64) -> T,
    ) -> Result<()> {
        let (mut stored, mut rounded) = (T::default(), T::default());
        for sample in samples {
            if *sample != stored {
                let number = value(*sample);
                let is_id = number != 0.0 && f64::from(number as i32) == number;
                self.has_id |= is_id;
                (stored, rounded) = (*sample, if is_id { *sample } else { bits(self.id(number)?) });
            }
            if stored != rounded {
                *sample = rounded;
            }
        }
        Ok(())
    }

    fn id(&mut self, number: f64) -> Result<f64> {
        if number.is_nan() {
            self.has_nan = true;
            return Ok(0.0);
        }
        let id = number.round() + 0.0;
        let distance = (number - id).abs();
        ensure!(
            distance <= self.tolerance,
            "it holds {number}, which is not a whole number, so this is probably an image and no segmentation: \
             labels are integers (a probability map is read with --fractional)"
        );
        if !(i64::MIN as f64..u64::MAX as f64).contains(&id) {
            bail!("it holds {number:e}, which is beyond a 64 bit integer and so cannot be an id");
        }
        if distance > (self.farthest - self.farthest.round()).abs() {
            self.farthest = number;
        }
        self.has_id |= id != 0.0;
        Ok(id)
    }

    /// Refuses a whole volume that rounding has emptied, such as a map of diffusion coefficients.
    pub fn finish(&self) -> Result<()> {
        ensure!(
            self.has_id || self.farthest == 0.0,
            "it holds only tiny values such as {:e}, and no whole number but 0, so this is probably an image and no \
             segmentation",
            self.farthest
        );
        Ok(())
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let (value, id) = (self.farthest, self.farthest.round() + 0.0);
        let rounded = (value != 0.0).then(|| {
            format!("its values are nearly whole and were rounded; the farthest was {value}, now {id}")
        });
        rounded
            .into_iter()
            .chain(self.has_nan.then(|| "it holds NaN, which is read as background (0)".to_owned()))
    }
}
