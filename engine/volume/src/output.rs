//! Writing a file whole or not at all. Every output of mixgraph goes through here.

#[cfg(windows)]
mod windows;

use std::{
    fs::{self, File},
    io::{self, BufWriter, ErrorKind, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use crate::paths;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// Has `content` write a new file, which takes the place of `path` in one step once it is on the disk.
///
/// A link keeps pointing at the file, and an earlier file hands on its permissions. On Linux the new file has no
/// name while it is written, so that not even a kill leaves it behind.
pub fn replace<E: From<io::Error>>(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    replace_with(path, |file| {
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        content(&mut writer)?;
        Ok(writer.flush()?)
    })
}

/// Like [`replace`], for `content` that seeks in the file or reads it back.
pub fn replace_with<E: From<io::Error>>(
    path: &Path,
    content: impl FnOnce(&File) -> Result<(), E>,
) -> Result<(), E> {
    let path = destination(path)?;
    let draft = Draft::new(folder_of(&path))?;
    if let Ok(earlier) = fs::metadata(&path) {
        // Some file systems have no permissions to set.
        let _ = draft.file.set_permissions(earlier.permissions());
    }
    content(&draft.file)?;
    draft.file.sync_all()?;
    Ok(draft.rename(&path)?)
}

/// Fails as [`replace`] would at its start, and otherwise returns the real path of the file that it would write.
pub fn check(path: &Path) -> io::Result<PathBuf> {
    let path = destination(path)?;
    Draft::new(folder_of(&path)).map(|_| path)
}

/// Puts a finished `draft` in the place of `path`, which readers may have open.
pub fn rename(mut draft: TempPath, path: &Path) -> io::Result<()> {
    #[cfg(windows)]
    windows::rename(&draft, path)?;
    #[cfg(not(windows))]
    fs::rename(&draft, path)?;
    draft.disable_cleanup(true);
    Ok(())
}

/// Opens a file to take its lock. It is not cut short, since Windows lets nobody change a file that another process has locked.
pub fn open_lock(path: &Path) -> io::Result<File> {
    File::options().write(true).create(true).truncate(false).open(path)
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where `path` leads, if there may be an ordinary file.
fn destination(path: &Path) -> io::Result<PathBuf> {
    let is_a_folder = || io::Error::new(ErrorKind::IsADirectory, "it is a folder; give a file's name");
    match fs::metadata(path) {
        Ok(earlier) if earlier.is_dir() => return Err(is_a_folder()),
        // Renaming would put a file where a device or a pipe was.
        Ok(earlier) if !earlier.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        Ok(earlier) if earlier.permissions().readonly() => {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    #[cfg(windows)]
    windows::check(path)?;
    // Where names ignore letter case, this finds the file's own spelling, by which it is told from the inputs.
    if let Ok(real) = paths::real(path) {
        return Ok(real);
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    let name = path.file_name().filter(|_| !path.to_string_lossy().ends_with(std::path::is_separator));
    let (name, folder) = (name.ok_or_else(is_a_folder)?, folder_of(&path));
    match paths::real(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(io::Error::new(error.kind(), format!("there is no folder {}", folder.display())))
        }
        folder => Ok(folder?.join(name)),
    }
}

/// A file that vanishes unless it is renamed.
struct Draft {
    file: File,
    name: Option<TempPath>,
}

impl Draft {
    fn new(folder: &Path) -> io::Result<Self> {
        nameless::create(folder).map_or_else(|| Self::named(folder), |file| Ok(Self { file, name: None }))
    }

    fn named(folder: &Path) -> io::Result<Self> {
        let (file, name) = with_spare_name(folder, |name| File::create_new(name))?;
        Ok(Self { file, name: Some(name) })
    }

    fn rename(self, path: &Path) -> io::Result<()> {
        // A link cannot replace a file, so even a nameless one takes a spare name first.
        let name = match self.name {
            Some(name) => name,
            None => with_spare_name(folder_of(path), |name| nameless::link(&self.file, name))?.1,
        };
        rename(name, path)
    }
}

fn with_spare_name<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    Ok(tempfile::Builder::new().prefix(".mixgraph-").make_in(folder, make)?.into_parts())
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` if the file system has no such files, or there is no `/proc` to link them through.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::{fs::File, io, path::Path};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file_count(folder: &tempfile::TempDir) -> usize {
        fs::read_dir(folder).unwrap().count()
    }

    #[test]
    fn a_failure_halfway_keeps_the_earlier_file_and_leaves_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "earlier").unwrap();
        let outcome = replace(&path, |file| {
            file.write_all(&[7; 1 << 17])?;
            // This is all that a kill would leave.
            assert!(file_count(&folder) == 1 || nameless::create(folder.path()).is_none());
            Err(io::Error::from(ErrorKind::StorageFull))
        });
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::StorageFull);
        assert_eq!((fs::read(&path).unwrap(), file_count(&folder)), (b"earlier".to_vec(), 1));
    }

    #[test]
    fn a_draft_with_a_name_is_renamed_or_removed() {
        let folder = tempfile::tempdir().unwrap();
        drop(Draft::named(folder.path()).unwrap());
        assert_eq!(file_count(&folder), 0);
        let mut draft = Draft::named(folder.path()).unwrap();
        draft.file.write_all(b"new").unwrap();
        draft.rename(&folder.path().join("out")).unwrap();
        assert_eq!((fs::read(folder.path().join("out")).unwrap(), file_count(&folder)), (b"new".to_vec(), 1));
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (link, path) = (folder.path().join("link"), folder.path().join("out"));
        let write = |text: &str| replace(&link, |file| file.write_all(text.as_bytes()));
        symlink("out", &link).unwrap();
        write("first").unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        write("second").unwrap();
        assert!(link.is_symlink() && path.metadata().unwrap().permissions().mode() & 0o777 == 0o640);
        fs::set_permissions(&path, fs::Permissions::from_mode(0o440)).unwrap();
        assert_eq!(write("third").unwrap_err().to_string(), "it is read-only");
        assert_eq!(fs::read_to_string(&path).unwrap(), "second");
    }
}
