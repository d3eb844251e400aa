//! Plots as inline SVG.

use std::fmt::{self, Write};

use super::{findings::Plot, table::number};

const WIDTH: f64 = 410.0;
/// Told apart with any colour vision.
const COLORS: [&str; 2] = ["#0072b2", "#d55e00"];
const PAPER_BAR: &str = "#9aa1ab";

/// Shows text as it is, in an element or a quoted attribute.
pub struct Text<'a>(pub &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(formatter, "&#{};", u32::from(character)),
            _ => formatter.write_char(character),
        })
    }
}

fn is_papers(name: &str) -> bool {
    name.to_lowercase().ends_with("paper")
}

pub fn draw(page: &mut String, plot: &Plot) -> fmt::Result {
    let legend_rows = plot.series.len().div_ceil(2) as f64;
    let height = if plot.bars { 34.0 + 24.0 * plot.labels.len() as f64 } else { 222.0 + 16.0 * legend_rows };
    let title = Text(&plot.title);
    writeln!(
        page,
        r#"<svg role="img" aria-label="{title}" height="{height}" viewBox="0 0 {WIDTH} {height}">"#
    )?;
    writeln!(page, r#"<text class="title" y="14">{title}</text>"#)?;
    if plot.bars { bars(page, plot) } else { lines(page, plot) }?;
    writeln!(page, "</svg>")
}

fn text(page: &mut String, [x, y]: [f64; 2], anchor: &str, content: &str) -> fmt::Result {
    writeln!(page, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, Text(content))
}

fn bars(page: &mut String, plot: &Plot) -> fmt::Result {
    let (left, room) = (135.0, 205.0);
    let values = plot.series.iter().flat_map(|(_, values)| values.iter().copied());
    let largest = values.clone().fold(f64::MIN_POSITIVE, f64::max);
    for (row, (label, value)) in plot.labels.iter().zip(values).enumerate() {
        let (y, width) = (28.0 + 24.0 * row as f64, (room * (value / largest)).max(1.0));
        let color = if is_papers(label) { PAPER_BAR } else { COLORS[0] };
        text(page, [left - 6.0, y + 13.0], "end", label)?;
        writeln!(page, r#"<rect x="{left}" y="{y}" width="{width:.1}" height="18" fill="{color}"/>"#)?;
        text(page, [left + width + 5.0, y + 13.0], "start", &number(value))?;
    }
    Ok(())
}

/// The scale is logarithmic, so values of 0 are left out.
fn lines(page: &mut String, plot: &Plot) -> fmt::Result {
    let (left, right, top, bottom) = (66.0, WIDTH - 18.0, 28.0, 196.0);
    let exponents = plot.series.iter().flat_map(|(_, values)| values).filter(|&&value| value > 0.0);
    let exponents = exponents.map(|value| value.log10());
    let low = exponents.clone().reduce(f64::min).unwrap_or(0.0).floor();
    let high = exponents.fold(low + 1.0, f64::max).ceil();
    let x = |index: usize| left + (right - left) * (index as f64 + 0.3) / (plot.labels.len() as f64 - 0.4);
    let y = |value: f64| bottom + (top - bottom) * (value.log10() - low) / (high - low);

    let multiples: &[f64] = if high - low > 2.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
    let ticks =
        (low as i32..high as i32).flat_map(|power| multiples.iter().map(move |n| n * 10f64.powi(power)));
    for tick in ticks.chain([10f64.powf(high)]) {
        writeln!(page, r#"<path class="rule" d="M{left} {:.1}H{right}"/>"#, y(tick))?;
        text(page, [left - 6.0, y(tick) + 4.0], "end", &number(tick))?;
    }
    for (index, label) in plot.labels.iter().enumerate().step_by(plot.labels.len().div_ceil(14).max(1)) {
        text(page, [x(index), bottom + 15.0], "middle", label)?;
    }

    let mut ours = 0;
    for (place, (name, values)) in plot.series.iter().enumerate() {
        // The paper's series takes the colour of ours before it.
        ours += usize::from(!is_papers(name));
        let (color, dashes) = (COLORS[(ours + 1) % 2], if is_papers(name) { "5 4" } else { "none" });
        let stroke = format!(r#"fill="none" stroke="{color}" stroke-width="2" stroke-dasharray="{dashes}""#);
        let mut points = String::new();
        for (index, &value) in values.iter().enumerate().filter(|&(_, &value)| value > 0.0) {
            let (x, y) = (x(index), y(value));
            write!(points, "{x:.1},{y:.1} ")?;
            writeln!(page, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5" fill="{color}"/>"#)?;
        }
        writeln!(page, r#"<polyline points="{points}" {stroke}/>"#)?;
        let [x, y] = [left + 165.0 * (place % 2) as f64, bottom + 30.0 + 16.0 * (place / 2) as f64];
        writeln!(page, r#"<path d="M{x} {y}h23" {stroke}/>"#)?;
        text(page, [x + 29.0, y + 4.0], "start", name)?;
    }
    Ok(())
}
