//! Units of length.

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
pub(crate) fn unit_symbol(name: &str) -> String {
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

pub(crate) fn is_length(unit: &str) -> bool {
    metres(unit).is_some()
}

/// A length in the unit `to`, or `None` if the units differ and one of them is not known.
pub(crate) fn convert(length: f64, from: &str, to: &str) -> Option<f64> {
    if from == to {
        return Some(length);
    }
    let ((from_factor, from_power), (to_factor, to_power)) = (metres(from)?, metres(to)?);
    // Powers of ten are exact only above one, so 400 nm become 0.4 um by a division.
    let (length, scale) = (length * from_factor / to_factor, 10f64.powi((from_power - to_power).abs()));
    Some(if from_power < to_power { length / scale } else { length * scale })
}
