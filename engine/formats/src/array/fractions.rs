//! Turns the channels of a probability map into mixtures.

use mixgraph_volume::{SampleType, Voxels};

use super::encoding::value;
use crate::error::{Result, ensure};

/// The amount that stands for a whole voxel, where samples are not amounts already.
const WHOLE: f64 = (1 << 24) as f64;

/// Where a slab's voxels and their channels lie among its samples.
pub(super) struct Layout {
    pub size: [usize; 3],
    pub strides: [usize; 3],
    pub channels: usize,
    pub channel_stride: usize,
}

/// Channel c becomes segment c + 1, and what is short of `full_scale` segment 0.
pub(super) fn gather(
    samples: &Voxels,
    sample_type: SampleType,
    layout: &Layout,
    full_scale: f64,
    target: &mut Voxels,
) -> Result<()> {
    let (starts, parts) = match std::mem::take(target) {
        Voxels::Fractions { starts, parts } => (starts, parts),
        _ => Default::default(),
    };
    let mut mixtures = Mixtures { starts, parts, sample_type, full_scale };
    match samples {
        Voxels::Bits8(samples) => mixtures.fill(samples, layout)?,
        Voxels::Bits16(samples) => mixtures.fill(samples, layout)?,
        Voxels::Bits32(samples) => mixtures.fill(samples, layout)?,
        Voxels::Bits64(samples) => mixtures.fill(samples, layout)?,
        Voxels::Fractions { .. } => unreachable!("stores yield plain samples"),
    }
    *target = Voxels::Fractions { starts: mixtures.starts, parts: mixtures.parts };
    Ok(())
}

struct Mixtures {
    starts: Vec<u32>,
    parts: Vec<(u32, u32)>,
    sample_type: SampleType,
    full_scale: f64,
}

impl Mixtures {
    fn fill<T: Copy + Into<u64>>(&mut self, samples: &[T], layout: &Layout) -> Result<()> {
        self.parts.clear();
        self.starts.clear();
        self.starts.push(0);
        let ([width, height, depth], strides) = (layout.size, layout.strides);
        // A row is scanned one channel at a time, which is how most files lie in memory.
        let mut row = vec![Vec::new(); width];
        for first in (0..depth).flat_map(|z| (0..height).map(move |y| y * strides[1] + z * strides[2])) {
            for channel in 0..layout.channels {
                let samples = &samples[first + channel * layout.channel_stride..];
                for (x, shares) in row.iter_mut().enumerate() {
                    let bits: u64 = samples[x * strides[0]].into();
                    if bits != 0 {
                        shares.push((channel as u32 + 1, value(self.sample_type, bits)));
                    }
                }
            }
            for shares in &mut row {
                self.push(shares)?;
                shares.clear();
            }
        }
        Ok(())
    }

    fn push(&mut self, shares: &[(u32, f64)]) -> Result<()> {
        let mut sum = 0.0;
        for &(_, share) in shares {
            // Resampling leaves values a little below zero; they count as none.
            ensure!(
                share.is_finite() && share >= -1e-3 * self.full_scale,
                "it holds {share}, which is no probability: --fractional needs values from 0 up"
            );
            sum += share.max(0.0);
        }
        ensure!(sum.is_finite(), "its values are too large to be probabilities");
        let total = sum.max(self.full_scale);
        let floats = matches!(self.sample_type, SampleType::F32 | SampleType::F64);
        let exact = !floats && total <= WHOLE && self.full_scale.fract() == 0.0;
        let amount = |share: f64| if exact { share as u32 } else { (share / total * WHOLE + 0.5) as u32 };
        // Floats that are meant to sum to one miss it by their rounding, which is no shortfall.
        if total - sum > if floats { 1e-6 * total } else { 0.0 } && amount(total - sum) > 0 {
            self.parts.push((0, amount(total - sum)));
        }
        self.parts.extend(shares.iter().map(|&(id, share)| (id, amount(share))).filter(|part| part.1 > 0));
        self.starts.push(self.parts.len() as u32);
        Ok(())
    }
}
