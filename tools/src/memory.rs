//! The options that bound the memory of pages.

use clap::Args;
use mixgraph_render::Budgets;

const MEMORY: &str = "Memory for the pages of a large volume (sizes such as 256M or 1.5G)";

#[derive(Args, Clone, Copy, Default)]
#[group(skip)]
pub struct Memory {
    /// On the graphics device, when drawing [default: half of its memory]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true, value_parser = size, help_heading = MEMORY)]
    device_memory: Option<u64>,
    /// In the computer's own memory [default: a quarter of it when drawing, and else 128M]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true, value_parser = size, help_heading = MEMORY)]
    host_memory: Option<u64>,
}

impl Memory {
    pub fn budgets(self) -> Budgets {
        let mut budgets = Budgets::default();
        (budgets.device, budgets.host) = (self.device_memory, self.host_memory);
        budgets
    }
}

impl From<Budgets> for Memory {
    fn from(budgets: Budgets) -> Self {
        Self { device_memory: budgets.device, host_memory: budgets.host }
    }
}

/// Bytes, with K, M, G and T for powers of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_ascii_uppercase();
    let (number, unit) =
        text.split_at(text.find(|letter: char| letter.is_ascii_alphabetic()).unwrap_or(text.len()));
    let prefix = unit
        .strip_suffix("IB")
        .filter(|prefix| !prefix.is_empty())
        .or(unit.strip_suffix('B'))
        .unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == prefix);
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    match bytes {
        Some(bytes) if bytes >= 1024.0 => Ok(bytes as u64),
        Some(bytes) if bytes > 0.0 => Err("that is less than a kilobyte; add a unit, as in 256M"),
        _ => Err("give a positive size such as 256M or 1.5G"),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_are_binary_and_need_a_sane_number() {
        for (text, bytes) in
            [("256M", 256 << 20), ("1.5g", 3 << 29), ("2 GiB", 2 << 30), ("64kb", 65_536), ("4096", 4096)]
        {
            assert_eq!(super::size(text), Ok(bytes), "{text}");
        }
        for text in ["", "M", "0", "-1G", "256", "1X", "1e3M", "nan", "5iB"] {
            assert!(super::size(text).is_err(), "{text}");
        }
    }
}
