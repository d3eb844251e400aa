//! A spacing from the coordinates of every sample along an axis.

use crate::array::Axis;

/// How far a coordinate may lie from an even grid, in steps.
const UNEVEN: f64 = 0.01;

/// Lays an even grid from the first of `coordinates` to the last, and warns if the others lie off it.
pub(super) fn fit(axis: &mut Axis, name: &str, coordinates: &[f64], warnings: &mut Vec<String>) {
    let (Some(&first), Some(&last)) = (coordinates.first(), coordinates.last()) else { return };
    axis.offset = first;
    if coordinates.len() == 1 {
        return;
    }
    let step = (last - first) / (coordinates.len() - 1) as f64;
    let is_on_grid =
        |(at, value): (usize, &f64)| (first + step * at as f64 - value).abs() <= UNEVEN * step.abs();
    axis.spacing = Some(tidy(step));
    if !coordinates.iter().enumerate().all(is_on_grid) {
        warnings.push(format!(
            "the coordinates along {name:?} are unevenly spaced, so their mean step of {} is used",
            tidy(step)
        ));
    }
}

/// Drops the last digits of a quotient, so that 8.8 / 22 is 0.4.
pub(super) fn tidy(number: f64) -> f64 {
    format!("{number:.12e}").parse().unwrap_or(number)
}
