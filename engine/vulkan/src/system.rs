//! Where each operating system keeps the Vulkan loader, and how its users get a driver.

use std::{env, path::PathBuf};

/// What to tell a user of `system`, as [`env::consts::OS`] names it, who has no working Vulkan.
pub(crate) fn advice(system: &str) -> &'static str {
    match system {
        "windows" => {
            "Install the current graphics driver from NVIDIA, AMD or Intel; it includes Vulkan. The one that comes \
             with Windows may not"
        }
        "macos" => {
            "Vulkan reaches Metal through MoltenVK: run `brew install molten-vk vulkan-loader`, or install LunarG's \
             Vulkan SDK"
        }
        _ => {
            "Install your GPU's Vulkan driver. On Debian or Ubuntu, `sudo apt install libvulkan1 \
             mesa-vulkan-drivers` covers AMD and Intel, and draws on the CPU where there is no GPU"
        }
    }
}

/// The libraries to try when the usual name is not found. macOS searches none of the folders in which the SDK, Homebrew
/// and MacPorts put the loader. MoltenVK also works without one, so it comes last.
fn other_loaders(system: &str, sdk: Option<PathBuf>) -> Vec<PathBuf> {
    if system != "macos" {
        return Vec::new();
    }
    let packages = ["/opt/homebrew", "/usr/local", "/opt/local"].map(PathBuf::from);
    let roots: Vec<_> = sdk.into_iter().chain(packages).collect();
    let in_roots = |name| roots.iter().map(move |root| root.join("lib").join(name));
    ["libvulkan.1.dylib", "libMoltenVK.dylib"].into_iter().flat_map(in_roots).collect()
}

pub(crate) fn load_vulkan() -> Result<ash::Entry, ash::LoadingError> {
    let sdk = env::var_os("VULKAN_SDK").map(PathBuf::from).filter(|path| path.is_absolute());
    // SAFETY: these load the system's Vulkan loader, which the result keeps loaded.
    unsafe {
        ash::Entry::load().or_else(|error| {
            let found =
                other_loaders(env::consts::OS, sdk).iter().find_map(|path| ash::Entry::load_from(path).ok());
            found.ok_or(error)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_gets_its_own_advice_and_macos_its_folders() {
        let mentions = |word| ["linux", "macos", "windows"].map(|system| advice(system).contains(word));
        assert_eq!(
            ["apt", "brew", "NVIDIA"].map(mentions),
            [[true, false, false], [false, true, false], [false, false, true]]
        );
        let loaders = other_loaders("macos", Some("/sdk".into()));
        assert_eq!(
            loaders[..2],
            ["/sdk/lib/libvulkan.1.dylib", "/opt/homebrew/lib/libvulkan.1.dylib"].map(PathBuf::from)
        );
        assert!(other_loaders("linux", Some("/sdk".into())).is_empty());
    }
}
