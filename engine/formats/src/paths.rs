//! The names of files, which may have been written on another system.

use std::path::{Path, PathBuf};

pub(crate) use mixgraph_volume::paths::has_extension;

/// The last part of a path, as text.
pub(crate) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The file that a header calls `name`, starting from `folder`. Programs on Windows write `\` between
/// folders, so that is read as `/` unless a file has the very name.
pub(crate) fn resolve(folder: &Path, name: &str) -> PathBuf {
    let literal = folder.join(name);
    if name.contains('\\') && !literal.exists() { folder.join(name.replace('\\', "/")) } else { literal }
}

/// The same from the folder that holds `header`.
pub(crate) fn beside(header: &Path, name: &str) -> PathBuf {
    resolve(&header.with_file_name(""), name)
}

/// Whether Windows can make an ordinary file of this name. Others are refused there, or stand for a device or
/// for a hidden stream of another file.
pub(crate) fn is_windows_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let is_device = matches!(
        stem.as_bytes(),
        b"CON" | b"PRN" | b"AUX" | b"NUL" | [b'C', b'O', b'M', b'1'..=b'9'] | [b'L', b'P', b'T', b'1'..=b'9']
    );
    !is_device
        && !name.ends_with([' ', '.'])
        && !name.contains(|letter| letter < ' ' || "<>:\"|?*".contains(letter))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_has_no_files_with_the_names_of_devices_or_streams() {
        for name in ["nul", "Aux.nii.gz", "com1 .png", "scan 12:30.nrrd", "what?.tif", "slices.", ".. "] {
            assert!(!is_windows_name(name), "{name}");
        }
        for name in ["auxiliary.nii", "com10.png", "étiquettes 3D.seg.nrrd", ".zarray"] {
            assert!(is_windows_name(name), "{name}");
        }
    }
}
