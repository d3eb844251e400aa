//! Round numbers along a scale.

/// At most `most` round values from `start` up to `end`. With `log` they are powers of ten, if the range holds several.
pub fn round_values([start, end]: [f64; 2], log: bool, most: usize) -> Vec<f64> {
    let multiples = |start: f64, end: f64, step: f64| {
        (0..most)
            .map(move |count| ((start / step - 1e-9).ceil() + count as f64) * step)
            .filter(move |value| *value <= end + 1e-9 * step)
    };
    if log && end > 20.0 * start {
        let step = ((end / start).log10() / most as f64).ceil();
        return multiples(start.log10(), end.log10(), step).map(|power| 10f64.powf(power)).collect();
    }
    let least = (end - start) / most as f64;
    let decade = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * decade >= least).unwrap_or(10.0) * decade;
    multiples(start, end, step).collect()
}

/// The ticks of a colour bar between two values in either order, each with its place from 0 to 1 and its label.
pub(super) fn ticks([start, end]: [f64; 2], log: bool) -> Vec<(f32, String)> {
    if start == end {
        return vec![(0.5, label(start, 3))];
    }
    // A round value just beyond an end, such as 0, labels that end.
    let slack = if log { 0.0 } else { 0.004 * (end - start).abs() };
    let round = round_values([start.min(end) - slack, start.max(end) + slack], log, 6);
    let scaled = |value: f64| if log { value.ln() } else { value };
    let place = |value: f64| ((scaled(value) - scaled(start)) / (scaled(end) - scaled(start))) as f32;
    let (values, digits) = if round.len() < 2 { (vec![start, end], 3) } else { (round, 12) };
    let mut ticks: Vec<_> = values.into_iter().map(|value| (place(value), label(value, digits))).collect();
    // Even steps crowd at the high end of a logarithmic scale.
    ticks.dedup_by(|next, last| (next.0 - last.0).abs() < 0.13);
    ticks
}

/// A number to at most `digits` digits.
fn label(value: f64, digits: usize) -> String {
    let value: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    let text = match value.abs() {
        0.0 => "0".into(),
        1e4..1e9 if value.fract() == 0.0 => {
            format!("{}{}", if value < 0.0 { "-" } else { "" }, grouped(value.abs() as u64))
        }
        1e-4..1e9 => value.to_string(),
        _ => format!("{value:e}"),
    };
    text.replace('-', "−")
}

/// A count with its thousands grouped.
pub(super) fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_lie_at_their_values() {
        let own = |expected: &[(f32, &str)]| -> Vec<_> {
            expected.iter().map(|&(at, text)| (at, text.to_owned())).collect()
        };
        assert_eq!(ticks([0.3, -0.1], false)[..2], own(&[(1.0, "−0.1"), (0.75, "0")]));
        assert_eq!(ticks([0.3, -0.1], false).last().unwrap().1, "0.3");
        assert_eq!(ticks([1e3, 1e5], true), own(&[(0.0, "1000"), (0.5, "10,000"), (1.0, "100,000")]));
        assert_eq!(ticks([2.345, 61.27], true), own(&[(0.0, "2.35"), (1.0, "61.3")]));
        assert_eq!(ticks([4e-5, 1510.0], false)[0].1, "0");
        assert_eq!(ticks([7.0, 7.0], false), own(&[(0.5, "7")]));
    }
}
