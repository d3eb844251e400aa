//! Which device to take, and what to do when it does not open.

use crate::{Adapter, DeviceOptions, Fetch, Result, VulkanError};

/// Tries the usable devices that the options allow, the fastest kind first, until `open` succeeds. It is also given a
/// line for each device that has failed so far.
pub(crate) fn open_first<T>(
    mut adapters: Vec<Adapter>,
    options: &DeviceOptions,
    mut open: impl FnMut(Adapter, &[String]) -> Result<T>,
) -> Result<T> {
    for adapter in adapters.iter_mut().filter(|adapter| options.fetch == Fetch::Bits64 && !adapter.has_int64)
    {
        adapter.problems.push("lacks the 64 bit integers (shaderInt64) that --fetch 64 needs".into());
    }
    let choice = options.choice.as_deref();
    let is_named = |adapter: &&Adapter| match choice.map(|text| (text, text.parse::<usize>())) {
        None => true,
        Some((_, Ok(index))) if index < 16 => adapter.index == index,
        Some((text, _)) => adapter.name.to_lowercase().contains(&text.to_lowercase()),
    };
    let mut usable: Vec<_> =
        adapters.iter().filter(is_named).filter(|adapter| adapter.problems.is_empty()).cloned().collect();
    usable.sort_by_key(|adapter| adapter.rank);

    let mut failures = Vec::new();
    for adapter in usable {
        let (index, name) = (adapter.index, adapter.name.clone());
        match open(adapter, &failures) {
            Ok(opened) => return Ok(opened),
            Err(error) => {
                let problem = format!("did not open ({})", error.cause());
                failures.push(format!("{name} {problem}"));
                adapters[index].problems.push(problem);
            }
        }
    }
    let line = |adapter: &Adapter| {
        format!("  {}: {} {}", adapter.index, adapter.name, adapter.problems.join(", and "))
            .trim_end()
            .to_owned()
    };
    let listing = adapters.iter().map(line).collect::<Vec<_>>().join("\n");
    Err(match choice {
        None => VulkanError::NoUsableDevice(listing),
        Some(text) => VulkanError::BadChoice(format!(
            "no usable Vulkan device matches {text:?}; the devices are:\n{listing}"
        )),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Software, an old card, an integrated GPU without 64 bit integers, and a discrete GPU.
    fn devices() -> Vec<Adapter> {
        let real = crate::adapters().unwrap().remove(0);
        let kinds = [
            ("Soft", 4, None),
            ("Old card", 0, Some("lacks Vulkan 1.2")),
            ("Chip 780", 1, None),
            ("Card", 0, None),
        ];
        let adapter = |(index, (name, rank, problem)): (usize, (&str, usize, Option<&str>))| Adapter {
            index,
            name: name.into(),
            problems: problem.map(String::from).into_iter().collect(),
            has_int64: index != 2,
            rank,
            ..real.clone()
        };
        kinds.into_iter().enumerate().map(adapter).collect()
    }

    fn chosen(choice: Option<&str>, fetch: Fetch, broken: &[usize]) -> Result<(usize, Vec<String>)> {
        let options = DeviceOptions { choice: choice.map(String::from), fetch, ..DeviceOptions::default() };
        open_first(devices(), &options, |adapter, failures| match broken.contains(&adapter.index) {
            true => Err(VulkanError::DeviceLost),
            false => Ok((adapter.index, failures.to_vec())),
        })
    }

    #[test]
    fn the_fastest_usable_device_is_taken_unless_one_is_named() {
        for (choice, index) in [(None, 3), (Some("0"), 0), (Some("SOFT"), 0), (Some("780"), 2)] {
            assert_eq!(chosen(choice, Fetch::Auto, &[]).unwrap(), (index, Vec::new()));
        }
        assert!(
            chosen(Some("1"), Fetch::Auto, &[])
                .unwrap_err()
                .to_string()
                .contains("Old card lacks Vulkan 1.2")
        );
    }

    #[test]
    fn a_device_that_does_not_open_is_named_and_the_next_is_tried() {
        let failure = "Card did not open (the Vulkan device was lost)";
        assert_eq!(chosen(None, Fetch::Auto, &[3]).unwrap(), (2, vec![failure.into()]));
        assert!(chosen(Some("3"), Fetch::Auto, &[3]).unwrap_err().to_string().contains(failure));
        let message = chosen(None, Fetch::Auto, &[0, 2, 3]).unwrap_err().to_string();
        assert!(
            message.matches("did not open").count() == 3 && message.contains("lacks Vulkan 1.2"),
            "{message}"
        );
        assert!(message.contains(crate::system::advice(std::env::consts::OS)));
    }

    #[test]
    fn only_the_64_bit_fetch_needs_64_bit_integers() {
        assert_eq!(chosen(None, Fetch::Bits32, &[3]).unwrap().0, 2);
        assert_eq!(chosen(None, Fetch::Bits64, &[3]).unwrap().0, 0);
        assert!(chosen(Some("780"), Fetch::Bits64, &[]).unwrap_err().to_string().contains("shaderInt64"));
    }
}
