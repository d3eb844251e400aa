//! The columns that give colours and opacities.

use mixgraph_volume::ReadError;

use super::{
    Row, at_line,
    cells::{column_key, parse_color, triplet, unguarded},
    headings::{ALPHA, CHANNELS, COLOR, VISIBLE, is_among},
    number::{self, is_missing},
    sheet::Sheet,
    shown,
};

pub(super) const FRACTIONS: &str = "its colours are fractions, and are read as 0 to 1 instead of 0 to 255";

/// A column of opacities.
struct Alphas {
    /// From 0 to 1, or NaN.
    values: Vec<f64>,
    /// Whether only its values say that it runs to 255.
    seems_to_255: bool,
}

impl Sheet<'_> {
    pub fn looks(&mut self, rows: &mut [Row]) -> Result<(), ReadError> {
        let found = CHANNELS.map(|synonyms| !self.find(synonyms).is_empty());
        if found.iter().filter(|&&found| found).count() == 2 {
            let missing = ["r", "g", "b"][found.iter().position(|&found| !found).unwrap_or(0)];
            return Err(at_line(self.grid.header.line, format!("the colour has no column {missing}")));
        }
        let whole_colors = self.take(COLOR)?;
        if let Some(column) = whole_colors {
            self.whole_colors(column, rows)?;
        }
        if found == [true; 3]
            && let [Some(red), Some(green), Some(blue)] =
                [self.take(CHANNELS[0])?, self.take(CHANNELS[1])?, self.take(CHANNELS[2])?]
        {
            self.channels([red, green, blue], rows)?;
        }
        let visible = self.take(VISIBLE)?;
        if visible.is_some() {
            self.take_key("msh");
        }
        self.opacities(whole_colors.is_some() || found == [true; 3], rows)?;
        visible.map_or(Ok(()), |column| self.hide(column, rows))
    }

    /// Whether colours with these parts run to 1 and not to 255. `has_decimals` is how they were written.
    fn runs_to_one(&mut self, parts: impl Iterator<Item = f64>, has_decimals: bool) -> bool {
        let largest = parts.fold(0.0, f64::max);
        let to_one = has_decimals && largest > 0.0 && largest <= 1.0;
        if to_one {
            self.warnings.push(FRACTIONS.into());
        } else if largest == 1.0 {
            self.warnings.push("its colours are all but black, since r, g and b run from 0 to 255".into());
        }
        to_one
    }

    fn whole_colors(&mut self, column: usize, rows: &mut [Row]) -> Result<(), ReadError> {
        let triplets: Vec<Option<[f64; 3]>> =
            self.cells(column).map(|cell| triplet(unguarded(cell))).collect();
        let has_decimals = self.cells(column).any(|cell| cell.contains('.'));
        let to_one = self.runs_to_one(triplets.iter().flatten().flatten().copied(), has_decimals);
        let (is_hex, mut padded) = (self.title(column).to_lowercase().contains("hex"), None);
        for ((row, record), triplet) in rows.iter_mut().zip(&self.grid.records).zip(triplets) {
            if let Some([Some(red), Some(green), Some(blue)]) =
                triplet.map(|parts| parts.map(|part| byte(part, to_one)))
            {
                row.color = Some([red, green, blue]);
            } else if !is_missing(record.cell(column)) {
                // A spreadsheet takes a code such as 019399 for a number, and drops its zeros.
                let cell = unguarded(record.cell(column));
                let is_cut =
                    is_hex && (4..6).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_digit());
                let code = if is_cut { format!("{cell:0>6}") } else { cell.to_owned() };
                if is_cut && padded.is_none() {
                    padded = Some(self.fault(record, column, format!("{cell} is read as #{code}")));
                }
                let color = parse_color(&code);
                let (srgb, alpha) = color.map_err(|cause| self.fault(record, column, cause))?;
                (row.color, row.alpha) = (Some(srgb), alpha);
            }
        }
        self.warnings.extend(padded.map(|warning| warning.to_string()));
        Ok(())
    }

    fn channels(&mut self, columns: [usize; 3], rows: &mut [Row]) -> Result<(), ReadError> {
        let channels = [
            self.small_numbers(columns[0])?,
            self.small_numbers(columns[1])?,
            self.small_numbers(columns[2])?,
        ];
        let parts = || channels.iter().flatten().copied();
        let has_decimals = parts().any(|part| part.fract() > 0.0)
            || columns.iter().any(|&column| self.cells(column).any(|cell| cell.contains(['.', ','])));
        let to_one = self.runs_to_one(parts(), has_decimals);
        for (index, (row, record)) in rows.iter_mut().zip(&self.grid.records).enumerate() {
            let parts = [0, 1, 2].map(|channel| channels[channel][index]);
            if parts.iter().all(|part| part.is_nan()) {
                continue;
            }
            let channel = |channel: usize| {
                let (part, column) = (parts[channel], columns[channel]);
                byte(part, to_one).ok_or_else(|| {
                    let cause = if part.is_nan() {
                        "a part of the colour is missing".into()
                    } else {
                        format!("{} is not a whole number from 0 to 255", shown(record.cell(column)))
                    };
                    self.fault(record, column, cause)
                })
            };
            row.color = Some([channel(0)?, channel(1)?, channel(2)?]);
        }
        Ok(())
    }

    fn opacities(&mut self, has_colors: bool, rows: &mut [Row]) -> Result<(), ReadError> {
        // Beside a lone `b`, `a` is some other quantity.
        let mut columns =
            self.find(if self.find("b").is_empty() { ALPHA } else { ALPHA.trim_start_matches("a ") });
        // Angles and areas have these headings too.
        let doubtful = if has_colors { Vec::new() } else { self.find("a alpha") };
        columns.retain(|&column| !doubtful.contains(&column) || self.alphas(column).is_ok());
        let column = match columns[..] {
            [] => return Ok(()),
            [column] => column,
            [first, second, ..] => {
                return Err(self.rivals(first, second, "mean the same; remove or rename one"));
            }
        };
        let Alphas { values, seems_to_255 } = self.alphas(column)?;
        if seems_to_255 {
            self.warnings.push("its alpha reaches 255, and is read as 0 to 255 instead of 0 to 1".into());
        }
        let among_measurements = self.keys.iter().flatten().filter(|key| !key.is_empty()).count() > 1;
        if doubtful.contains(&column) && (among_measurements || seems_to_255) {
            let cause = format!(
                "{} is read both as opacity and as a measurement; call it opacity, or give it another heading",
                self.title(column)
            );
            self.warn(self.grid.header.line, cause);
        } else {
            self.keys[column] = None;
        }
        for (row, value) in rows.iter_mut().zip(values).filter(|(_, value)| !value.is_nan()) {
            row.alpha = Some(value as f32);
        }
        Ok(())
    }

    fn alphas(&self, column: usize) -> Result<Alphas, ReadError> {
        let mut values = self.small_numbers(column)?;
        let all_whole = values.iter().all(|value| value.is_nan() || value.fract() == 0.0);
        let is_slicers = column_key(self.grid.header.cell(column)) == "colora" && all_whole;
        let seems_to_255 = !is_slicers && all_whole && values.contains(&255.0) && !values.contains(&1.0);
        let full = if is_slicers || seems_to_255 { 255.0 } else { 1.0 };
        for (record, value) in self.grid.records.iter().zip(&mut values) {
            if !value.is_nan() && !(0.0..=full).contains(value) {
                let cause = format!("the alpha {} is not from 0 to {full}", shown(record.cell(column)));
                return Err(self.fault(record, column, cause));
            }
            *value /= full;
        }
        Ok(Alphas { values, seems_to_255 })
    }

    /// Hides the rows that `column` calls not visible.
    fn hide(&self, column: usize, rows: &mut [Row]) -> Result<(), ReadError> {
        for (row, record) in rows.iter_mut().zip(&self.grid.records) {
            let cell = record.cell(column).to_lowercase();
            match number::parse_either(&cell) {
                Some(0.0) => row.alpha = Some(0.0),
                None if is_among("false no n off hidden", &cell) => row.alpha = Some(0.0),
                Some(1.0) => {}
                None if is_among("true yes y on", &cell) || is_missing(&cell) => {}
                _ => return Err(self.fault(record, column, format!("{} is neither 0 nor 1", shown(&cell)))),
            }
        }
        Ok(())
    }
}

/// A part of a colour, if it is a fraction of 1 or else a whole number to 255.
pub(super) fn byte(part: f64, to_one: bool) -> Option<u8> {
    let scaled = if to_one { part * 255.0 } else { part };
    ((0.0..=255.0).contains(&scaled) && (to_one || part.fract() == 0.0)).then(|| scaled.round() as u8)
}
