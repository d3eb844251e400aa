//! Paths as users see and type them, on each system.

use std::{
    fs,
    path::{Path, PathBuf},
};

pub use mixgraph_volume::paths::{has_extension, real};

/// The absolute path of something that exists, without `..`.
///
/// On Windows the [`real`] path would lose a network drive's letter, and `..` needs no look at the links.
pub fn full_path(path: &Path) -> Option<PathBuf> {
    if cfg!(windows) { std::path::absolute(path).ok().filter(|path| path.exists()) } else { real(path).ok() }
}

/// Whether two absolute paths are spelt alike. Windows ignores case.
pub fn are_alike(first: &Path, second: &Path) -> bool {
    let lower = |path: &Path| PathBuf::from(path.to_string_lossy().to_lowercase());
    first == second || cfg!(windows) && lower(first) == lower(second)
}

/// The path that a name stands for when it is typed in `folder`. It may start with `~`, and be in quotes as Windows copies it.
pub fn resolve(folder: &Path, typed: &str) -> PathBuf {
    let typed = typed.trim();
    let typed = Path::new(typed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(typed));
    let path = match (typed.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => folder.join(typed),
    };
    // A bare drive such as `D:` is not absolute.
    let is_plain =
        path.is_absolute() && path.components().all(|part| part != std::path::Component::ParentDir);
    if is_plain { path } else { full_path(&path).unwrap_or(path) }
}

/// Whether file managers leave it out.
pub fn is_hidden(entry: &fs::DirEntry) -> bool {
    #[cfg(windows)]
    {
        use std::os::windows::fs::MetadataExt;
        const FILE_ATTRIBUTE_HIDDEN: u32 = 2;
        if entry.metadata().is_ok_and(|metadata| metadata.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0) {
            return true;
        }
    }
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// The roots of Windows's drives. None of them is opened, since one on a network may take long to answer.
#[cfg(windows)]
pub fn drives() -> Vec<PathBuf> {
    #[link(name = "kernel32")]
    // SAFETY: this is the function's signature in the Windows API, and it has no preconditions.
    unsafe extern "system" {
        safe fn GetLogicalDrives() -> u32;
    }
    let bits = GetLogicalDrives();
    let present = ('A'..='Z').enumerate().filter(|(index, _)| bits >> index & 1 == 1);
    present.map(|(_, letter)| format!(r"{letter}:\").into()).collect()
}

/// Other systems have a single root.
#[cfg(not(windows))]
pub fn drives() -> Vec<PathBuf> {
    Vec::new()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_names_become_paths_that_a_user_would_write() {
        let here = std::env::current_dir().unwrap();
        assert_eq!(resolve(&here, " a b.nrrd "), here.join("a b.nrrd"));
        assert_eq!(resolve(&here, ".."), here.parent().unwrap());
        assert_eq!(resolve(&here, "~/ü"), std::env::home_dir().unwrap().join("ü"));
        let elsewhere = here.parent().unwrap().join("c d.tif");
        assert_eq!(resolve(&here, &format!("\"{}\"", elsewhere.display())), elsewhere);
        assert_eq!([".", "demo:cells"].map(|name| full_path(name.as_ref())), [Some(here), None]);
    }

    #[test]
    fn only_windows_has_drives_and_ignores_case() {
        assert_eq!(are_alike(r"C:\Data\Ä.nrrd".as_ref(), "c:/data/ä.nrrd".as_ref()), cfg!(windows));
        assert!(!are_alike(r"C:\a".as_ref(), r"D:\a".as_ref()));
        assert_eq!(drives().contains(&r"C:\".into()), cfg!(windows));
        let drive = resolve(&std::env::current_dir().unwrap(), "C:");
        assert!(drive.is_absolute() && drive.starts_with(r"C:\") == cfg!(windows), "{drive:?}");
    }
}
