//! Builds an input's paged file: where the user says, or in their cache folder.

use std::{
    fs::{self, File, TryLockError},
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
    thread::sleep,
    time::Duration,
};

use anyhow::{Context, Result};
use mixgraph_graph::{BuildPlan, GraphError, PagedGraph, PagedOptions};
use mixgraph_volume::{Progress, VolumeInfo, VolumeSource, folders, output};

use super::{Input, Remark, stamp};

/// A volume of more voxels than this is paged. Up to here, building its whole graph takes a few seconds.
const MOST_WHOLE_VOXELS: u64 = 1 << 28;
/// About what a whole graph of tissue takes for each voxel, while it is built.
const WHOLE_BYTES_PER_VOXEL: u64 = 2;

impl Input {
    /// Whether a volume is too large to be held whole.
    pub(super) fn needs_pages(&self, info: &VolumeInfo) -> bool {
        let budgets = self.memory.budgets();
        let budget = budgets.device.into_iter().chain(budgets.host).min().unwrap_or(u64::MAX);
        !info.fractional
            && info.geometry.voxel_count() > MOST_WHOLE_VOXELS.min(budget / WHOLE_BYTES_PER_VOXEL)
    }

    fn stamp(&self, voxels: &dyn VolumeSource) -> String {
        format!("{} {:?}", stamp::of(&self.files().all(voxels.data_files())), self.reading.options())
    }

    /// Builds the file at `path` from the input's `voxels`, and goes on from the parts of an earlier try.
    pub fn build_pages(
        &self,
        voxels: &mut dyn VolumeSource,
        path: &Path,
        progress: &Progress,
        say: &mut dyn FnMut(Remark),
    ) -> Result<PagedGraph> {
        let (mut options, folder) = (PagedOptions::default(), BuildPlan::folder_for(path));
        options.input_stamp = Some(self.stamp(voxels));
        let was_begun = folder.exists();
        let plan = BuildPlan::for_output(voxels.info(), &options, path).with_context(|| self.name())?;
        if was_begun {
            say(Remark::Note(match plan.part_count() - plan.unfinished_parts().len() as u64 {
                0 => {
                    "the earlier build left no finished part of this input, so this one starts afresh".into()
                }
                done => {
                    format!("resuming an earlier build: {done} of {} parts are finished", plan.part_count())
                }
            }));
        }
        plan.finish(voxels, path, progress).map_err(|error| {
            if folder.exists() {
                say(Remark::Note(format!(
                    "the finished parts stay in {}, and the same command goes on from them",
                    folder.display()
                )));
            }
            let file =
                if let GraphError::Io(_) = error { crate::output::cannot_write(path) } else { self.name() };
            anyhow::Error::new(error).context(file)
        })
    }

    /// Where the cache has this input's file, if there is a cache that can be written.
    pub(super) fn cache_path(&self) -> Option<PathBuf> {
        let (folder, mut hasher) = (folders::cache()?.join("volumes"), DefaultHasher::new());
        let real = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        (&real, format!("{:?}", self.reading.options())).hash(&mut hasher);
        let name = real.file_name().unwrap_or_default().to_string_lossy();
        let name: String =
            name.chars().take(40).map(|letter| if letter.is_alphanumeric() { letter } else { '-' }).collect();
        let path = folder.join(format!("{name}-{:016x}.mxg", hasher.finish()));
        (path.is_file() || fs::create_dir_all(folder).is_ok() && output::check(&path).is_ok()).then_some(path)
    }

    /// The file at the [`cache_path`](Self::cache_path), which is built unless it is of the input as that is now. A text file
    /// beside it has the input's stamp, and the warnings about its voxels.
    pub(super) fn cached(
        &self,
        voxels: &mut dyn VolumeSource,
        path: &Path,
        progress: &Progress,
        say: &mut dyn FnMut(Remark),
    ) -> Result<PagedGraph> {
        let _lock = wait_for_lock(&path.with_extension("lock"), progress, say)?;
        let (record, stamp) =
            (path.with_extension("txt"), format!("{} {:?}\n", self.stamp(voxels), voxels.info().geometry));
        let earlier = fs::read_to_string(&record).unwrap_or_default();
        if let Some((warnings, Ok(graph))) =
            earlier.strip_prefix(&stamp).map(|warnings| (warnings, PagedGraph::open(path)))
        {
            say(Remark::Note(format!(
                "using {}, which was built from this volume earlier; delete it to have it built again",
                path.display()
            )));
            warnings.lines().for_each(|warning| say(Remark::Warning(format!("{}: {warning}", self.name()))));
            return Ok(graph);
        }
        say(Remark::Note(format!("building {}, which will be used next time too", path.display())));
        let write = |text: &str| crate::output::write(&record, |file| file.write_all(text.as_bytes()));
        write("")?;
        let graph = self.build_pages(voxels, path, progress, say)?;
        write(&(stamp + &voxels.warnings().join("\n"))).map(|()| graph)
    }
}

/// Whether the cache could not be written, through no fault of the input.
pub(super) fn is_of_the_disk(error: &anyhow::Error) -> bool {
    error.is::<std::io::Error>() || matches!(error.downcast_ref(), Some(GraphError::Io(_)))
}

/// Waits while another command builds the same file. Without a lock to be had, as in a folder that cannot be written, it goes on.
fn wait_for_lock(path: &Path, progress: &Progress, say: &mut dyn FnMut(Remark)) -> Result<Option<File>> {
    let Ok(lock) = File::create(path) else { return Ok(None) };
    let is_held = || matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
    if is_held() {
        say(Remark::Note("waiting for another command that is at work on this volume".into()));
        progress.begin("waiting", 0);
        while is_held() {
            progress.advance(0)?;
            sleep(Duration::from_millis(50));
        }
    }
    Ok(Some(lock))
}
