//! How often a measurement is repeated.

use std::time::Instant;

use anyhow::Result;

use crate::samples::Samples;

/// By default, every measurement makes all its repetitions.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Effort {
    /// Stop repeating a measurement after this long; the report gives the repetitions made
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub budget: Option<f64>,
    /// The repetitions that are made whatever the budget
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    pub min_runs: u32,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds| (0.0..1e9).contains(seconds)).ok_or("expected 0 or more seconds")
}

impl Effort {
    /// Whether to go on after `runs` repetitions that took `seconds` in all.
    pub fn allows(&self, runs: usize, seconds: f64) -> bool {
        runs < self.min_runs as usize || self.budget.is_none_or(|budget| seconds < budget)
    }

    /// The outcomes of up to `wanted` calls, each of which gets its index.
    pub fn repeat<T>(&self, wanted: usize, mut work: impl FnMut(usize) -> Result<T>) -> Result<Vec<T>> {
        let (start, mut outcomes) = (Instant::now(), Vec::new());
        while outcomes.len() < wanted && self.allows(outcomes.len(), start.elapsed().as_secs_f64()) {
            outcomes.push(work(outcomes.len())?);
        }
        Ok(outcomes)
    }
}

/// The milliseconds that some work takes, and its outcome.
pub fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(f64, T)> {
    let start = Instant::now();
    let outcome = std::hint::black_box(work()?);
    Ok((1e3 * start.elapsed().as_secs_f64(), outcome))
}

pub fn median(values: &[f64]) -> f64 {
    Samples::new(values.iter().copied()).median()
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
