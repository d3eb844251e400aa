//! Paths, treated alike on every system.

use std::{
    io::{self, ErrorKind},
    path::{Path, PathBuf, absolute},
};

/// Whether the name ends in a dot and one of `extensions`, in any letter case. These are in lower case, and may hold a dot.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    extensions.iter().any(|extension| name.strip_suffix(extension).is_some_and(|stem| stem.ends_with('.')))
}

/// The absolute path of something that exists, without links and in its own spelling. Two such paths can be compared.
///
/// On Windows, some RAM disks and mounted cloud drives cannot tell that. The path is then only made absolute.
pub fn real(path: &Path) -> io::Result<PathBuf> {
    match path.canonicalize() {
        Ok(real) if cfg!(windows) => Ok(real.to_str().map_or_else(|| real.clone(), as_users_write_it)),
        Err(error) if cfg!(windows) && error.kind() != ErrorKind::NotFound && path.exists() => absolute(path),
        outcome => outcome,
    }
}

/// Without the `\\?\` that Windows puts before a real path. Rust adds it again wherever a path is too long to do without.
fn as_users_write_it(real: &str) -> PathBuf {
    match real.strip_prefix(r"\\?\") {
        Some(rest) if rest.starts_with(r"UNC\") => format!(r"\{}", &rest[3..]).into(),
        Some(rest) if rest.get(1..2) == Some(":") => rest.into(),
        _ => real.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drives_and_shares_lose_the_systems_prefix_and_nameless_volumes_keep_it() {
        for (real, written) in [
            (r"\\?\D:\my data\a.csv", r"D:\my data\a.csv"),
            (r"\\?\UNC\server\share\a.csv", r"\\server\share\a.csv"),
            (r"\\?\Volume{7}\a.csv", r"\\?\Volume{7}\a.csv"),
        ] {
            assert_eq!(as_users_write_it(real).to_str(), Some(written));
        }
    }
}
