//! Units of length: their names, converting between them, and the one in which a number reads well.

/// The SI prefixes: symbol, name and power of ten.
#[rustfmt::skip]
const PREFIXES: [(&str, &str, i32); 26] = [
    ("q", "quecto", -30), ("r", "ronto", -27), ("y", "yocto", -24), ("z", "zepto", -21), ("a", "atto", -18),
    ("f", "femto", -15), ("p", "pico", -12), ("n", "nano", -9), ("u", "micro", -6), ("m", "milli", -3),
    ("c", "centi", -2), ("d", "deci", -1), ("", "", 0), ("da", "deca", 1), ("da", "deka", 1), ("h", "hecto", 2),
    ("k", "kilo", 3), ("M", "mega", 6), ("G", "giga", 9), ("T", "tera", 12), ("P", "peta", 15), ("E", "exa", 18),
    ("Z", "zetta", 21), ("Y", "yotta", 24), ("R", "ronna", 27), ("Q", "quetta", 30),
];

/// The symbol for a unit's name, such as `um` for `micrometer`. Pixels are no unit, and other names are kept.
pub fn unit_symbol(name: &str) -> String {
    let name = name.trim();
    let plain = name.to_lowercase().replace("metre", "meter").replace(['µ', 'μ'], "u");
    let symbol = match plain.strip_suffix('s').filter(|word| word.len() > 2).unwrap_or(&plain) {
        "angstrom" | "ångström" | "angström" | "ångstrom" | "angstroem" | "å" | "a\u{30a}" | "a" => {
            "angstrom"
        }
        "micron" | "um" => "um",
        "pixel" | "px" | "voxel" => "",
        "nm" | "mm" | "cm" if name == name.to_uppercase() => &plain,
        word => match PREFIXES.iter().find(|prefix| word.strip_suffix("meter") == Some(prefix.1)) {
            Some((symbol, ..)) => return format!("{symbol}m"),
            None => name,
        },
    };
    symbol.to_owned()
}

/// A unit in metres, as a factor and a power of ten.
fn metres(unit: &str) -> Option<(f64, i32)> {
    match unit_symbol(unit).as_str() {
        "angstrom" => Some((1.0, -10)),
        "inch" | "inches" | "in" => Some((254.0, -4)),
        "foot" | "feet" | "ft" => Some((3048.0, -4)),
        symbol => {
            let prefix = symbol.strip_suffix('m')?;
            PREFIXES.iter().find(|known| known.0 == prefix).map(|known| (1.0, known.2))
        }
    }
}

/// Whether it is a known unit of length.
pub fn is_length(unit: &str) -> bool {
    metres(unit).is_some()
}

/// A length in the unit `to`, or `None` if the units differ and one of them is not known.
pub fn convert(length: f64, from: &str, to: &str) -> Option<f64> {
    if from == to {
        return Some(length);
    }
    let ((from_factor, from_power), (to_factor, to_power)) = (metres(from)?, metres(to)?);
    // Powers of ten are exact only above one, so 400 nm become 0.4 um by a division.
    let (length, scale) = (length * from_factor / to_factor, 10f64.powi((from_power - to_power).abs()));
    Some(if from_power < to_power { length / scale } else { length * scale })
}

/// The power of ten that takes `unit` to metres, if there is one.
pub fn metric_power(unit: &str) -> Option<i32> {
    metres(unit).filter(|&(factor, _)| factor == 1.0).map(|(_, power)| power)
}

/// The unit in which people are shown a length, an area or a volume.
#[derive(Clone, Debug, PartialEq)]
pub struct ShownUnit {
    /// What a number in the volume's own unit is multiplied by.
    pub factor: f64,
    /// Such as `µm³`, or empty.
    pub symbol: String,
}

impl ShownUnit {
    /// The unit for numbers of about `size` in `unit` to the power of `dimension`, which is from 0 to 3. A metric
    /// unit stays while they read well in it, and any other always does.
    pub fn fitting(size: f64, unit: &str, dimension: u32) -> Self {
        let (size, own, dimension) = (size.abs(), unit_symbol(unit), dimension.min(3) as usize);
        if own.is_empty() || dimension == 0 {
            return Self { factor: 1.0, symbol: String::new() };
        }
        let shown = |symbol: &str, factor: f64| {
            let symbol = match symbol {
                "um" => "µm",
                "angstrom" => "Å",
                other => other,
            };
            Self { factor, symbol: format!("{symbol}{}", ["", "²", "³"][dimension - 1]) }
        };
        let reads_well = !size.is_normal() || (0.1..[1e3, 1e5, 1e5][dimension - 1]).contains(&size);
        let Some(power) = metric_power(&own).filter(|_| !reads_well) else { return shown(&own, 1.0) };
        // Each with the least number that it is used for. Organs have their areas and volumes in centimetres.
        let least = [1.0, 0.01, 0.001][dimension - 1];
        let centimetres = if dimension == 1 { f64::INFINITY } else { 1.0 };
        let larger = [("m", 0, 10.0), ("cm", -2, centimetres), ("mm", -3, least), ("um", -6, least)];
        let factor = |to: i32| 10f64.powi((power - to) * dimension as i32);
        let fitting = larger.into_iter().find(|&(_, to, least)| size * factor(to) >= least * (1.0 - 1e-12));
        let (symbol, to, _) = fitting.unwrap_or(("nm", -9, 0.0));
        shown(symbol, factor(to))
    }

    /// `name` with the unit in brackets, if there is one.
    pub fn title(&self, name: &str) -> String {
        if self.symbol.is_empty() { name.into() } else { format!("{name} ({})", self.symbol) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_take_a_unit_in_which_they_read_well() {
        for (size, unit, dimension, number, symbol) in [
            (55_776_133_120.0, "nm", 3, 55.776_133_12, "µm³"),
            (640.0, "nanometers", 3, 640.0, "nm³"),
            (2.5e6, "nm", 2, 2.5, "µm²"),
            (-20_480.0, "nm", 1, -20.48, "µm"),
            (0.004, "micron", 1, 4.0, "nm"),
            (0.6, "um", 1, 0.6, "µm"),
            (1800.0, "mm", 1, 1800.0, "mm"),
            (2.4e6, "mm", 3, 2400.0, "cm³"),
            (4e-9, "m", 1, 4.0, "nm"),
            (3.0, "angstrom", 1, 3.0, "Å"),
            (0.0, "mm", 2, 0.0, "mm²"),
            (5e7, "inch", 3, 5e7, "inch³"),
            (5e7, "", 3, 5e7, ""),
            (5e7, "nm", 0, 5e7, ""),
        ] {
            let shown = ShownUnit::fitting(size, unit, dimension);
            let is_right = (size * shown.factor - number).abs() <= 1e-12 * f64::abs(number);
            assert!(is_right && shown.symbol == symbol, "{size} {unit}: {shown:?}");
        }
    }
}
