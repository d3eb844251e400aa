//! Repeated measurements, and their median and spread.

use std::{fmt, time::Instant};

/// One or more measurements of the same thing.
#[derive(Clone, Debug)]
pub struct Samples {
    sorted: Vec<f64>,
}

impl Samples {
    /// # Panics
    /// If there are none.
    pub fn new(values: impl IntoIterator<Item = f64>) -> Self {
        let mut sorted: Vec<f64> = values.into_iter().collect();
        assert!(!sorted.is_empty(), "nothing was measured");
        sorted.sort_by(f64::total_cmp);
        Self { sorted }
    }

    /// The seconds that each of `runs` calls takes. Dropping a call's result is not counted.
    pub fn time<T>(runs: u32, mut work: impl FnMut() -> anyhow::Result<T>) -> anyhow::Result<Self> {
        let time = |_| {
            let start = Instant::now();
            let _result = std::hint::black_box(work()?);
            Ok(start.elapsed().as_secs_f64())
        };
        (0..runs.max(1)).map(time).collect::<anyhow::Result<Vec<_>>>().map(Self::new)
    }

    /// The value below which this share of the samples lies, interpolated.
    pub fn quantile(&self, share: f64) -> f64 {
        let place = share * (self.sorted.len() - 1) as f64;
        let (below, above) = (self.sorted[place.floor() as usize], self.sorted[place.ceil() as usize]);
        below + (above - below) * place.fract()
    }

    pub fn add(&mut self, more: Self) {
        *self = Self::new(self.sorted.iter().copied().chain(more.sorted));
    }

    pub fn median(&self) -> f64 {
        self.quantile(0.5)
    }
}

/// Shows seconds as milliseconds: the median, and the quartiles in brackets.
impl fmt::Display for Samples {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, median, high] = [0.25, 0.5, 0.75].map(|share| 1e3 * self.quantile(share));
        let digits = (2.0 - median.log10().floor()).clamp(0.0, 6.0) as usize;
        write!(formatter, "{median:.digits$} ms ({low:.digits$}–{high:.digits$})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_and_quartiles_interpolate() {
        assert_eq!(Samples::new([0.04, 0.01, 0.03, 0.02]).to_string(), "25.0 ms (17.5–32.5)");
    }
}
