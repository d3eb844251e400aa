//! Builds an input's paged file: where the user says, or in their cache folder.

use std::{
    fs::{self, File, TryLockError},
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
    thread::sleep,
    time::Duration,
};

use anyhow::{Context, Result};
use mixgraph_formats::StoreStamp;
use mixgraph_graph::{BuildPlan, GraphError, PagedGraph, PagedOptions};
use mixgraph_volume::{Progress, VolumeInfo, VolumeSource, address::Address, folders, output, paths};

use super::{Input, Say, stamp};
use crate::console::Remark;

/// A volume of more voxels than this is paged. Up to here, building its whole graph takes a few seconds.
const MOST_WHOLE_VOXELS: u64 = 1 << 28;
/// About what a whole graph of tissue takes for each voxel, while it is built.
const WHOLE_BYTES_PER_VOXEL: u64 = 2;

/// A text that changes when an input does.
struct Stamp {
    text: String,
    /// Whether it is sure to. Without a list of a server's files, only their metadata is covered.
    is_sure: bool,
}

pub fn parts_stay(output: &Path) -> String {
    format!(
        "the finished parts stay in {}, and the same command goes on from them",
        BuildPlan::folder_for(output).display()
    )
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Input {
    /// Whether a volume is too large to be held whole.
    pub fn needs_pages(&self, info: &VolumeInfo) -> bool {
        let budgets = self.memory.budgets();
        let budget = budgets.device.into_iter().chain(budgets.host).min().unwrap_or(u64::MAX);
        !info.fractional
            && info.geometry.voxel_count() > MOST_WHOLE_VOXELS.min(budget / WHOLE_BYTES_PER_VOXEL)
    }

    /// An array in memory has none.
    fn stamp(&self, voxels: &dyn VolumeSource) -> Result<Option<Stamp>> {
        let options = self.reading.options();
        let (files, is_sure) = match (Address::of(&self.path)?, self.remote_version.get()) {
            _ if self.array.is_some() => return Ok(None),
            (None, _) => (stamp::of(&self.files().all(voxels.data_files())), true),
            (Some(_), Some(version)) => (hash_of((&self.path, version)).to_string(), version.is_known()),
            (Some(address), None) => {
                let StoreStamp { hash, covers_chunks } =
                    StoreStamp::of(&address, &options).with_context(|| self.name())?;
                (hash_of((&self.path, hash)).to_string(), covers_chunks)
            }
        };
        Ok(Some(Stamp { text: format!("{files} {options:?}"), is_sure }))
    }

    /// Plans the build of the file at `path`, and keeps the parts of an earlier try. Only a plan that `is_shared` is sure to have
    /// a folder.
    pub fn plan(
        &self,
        voxels: &dyn VolumeSource,
        path: &Path,
        is_shared: bool,
        say: Say,
    ) -> Result<BuildPlan> {
        let (mut options, folder) = (PagedOptions::default(), BuildPlan::folder_for(path));
        // One part leaves nothing to go on from, and a stamp can take many requests.
        let is_one_part = BuildPlan::count_parts(voxels.info(), &options).with_context(|| self.name())? == 1;
        let stamp = if is_one_part { None } else { self.stamp(voxels)? };
        options.input_stamp = stamp.as_ref().map(|stamp| stamp.text.clone());
        let was_begun = folder.exists();
        let plan = match is_shared {
            true => BuildPlan::new(voxels.info(), &options, &folder),
            false => BuildPlan::for_output(voxels.info(), &options, path),
        };
        let plan = plan.with_context(|| self.name())?;
        if !was_begun {
            return Ok(plan);
        }
        let done = plan.part_count() - plan.unfinished_parts().len() as u64;
        say(Remark::Note(match done {
            0 => "the earlier build left no finished part of this input, so this one starts afresh".into(),
            _ => format!("resuming an earlier build: {done} of {} parts are finished", plan.part_count()),
        }));
        if done > 0 && stamp.is_some_and(|stamp| !stamp.is_sure) {
            say(Remark::Warning(format!(
                "the server cannot say whether the voxels have changed since then; if they have, delete {} and build again",
                folder.display()
            )));
        }
        Ok(plan)
    }

    /// Builds the file at `path` from the input's `voxels`, and goes on from the parts of an earlier try.
    pub fn build_pages(
        &self,
        voxels: &mut dyn VolumeSource,
        path: &Path,
        progress: &Progress,
        say: Say,
    ) -> Result<PagedGraph> {
        self.plan(voxels, path, false, say)?.finish(voxels, path, progress).map_err(|error| {
            if BuildPlan::folder_for(path).exists() {
                say(Remark::Note(parts_stay(path)));
            }
            self.blame(error, path)
        })
    }

    /// Names the file at fault in a failed build: the input or the `output`.
    pub fn blame(&self, error: GraphError, output: &Path) -> anyhow::Error {
        let file =
            if let GraphError::Io(_) = error { crate::output::cannot_write(output) } else { self.name() };
        anyhow::Error::new(error).context(file)
    }

    /// Where the cache has this input's file, if there is a cache that can be written.
    pub(super) fn cache_path(&self) -> Option<PathBuf> {
        let folder = folders::cache()?.join("volumes");
        let real = paths::real(&self.path).unwrap_or_else(|_| self.shown_path().into());
        let hash = hash_of((&real, format!("{:?}", self.reading.options())));
        let name = real.file_name().unwrap_or_default().to_string_lossy();
        let name: String =
            name.chars().take(40).map(|letter| if letter.is_alphanumeric() { letter } else { '-' }).collect();
        let path = folder.join(format!("{name}-{hash:016x}.mxg"));
        (path.is_file() || fs::create_dir_all(folder).is_ok() && output::check(&path).is_ok()).then_some(path)
    }

    /// The file at the [`cache_path`](Self::cache_path), which is built unless it is surely of the input as that is now. A text
    /// file beside it has the input's stamp, and the warnings about its voxels.
    pub(super) fn cached(
        &self,
        voxels: &mut dyn VolumeSource,
        path: &Path,
        progress: &Progress,
        say: Say,
    ) -> Result<PagedGraph> {
        let Some(Stamp { text, .. }) = self.stamp(voxels)?.filter(|stamp| stamp.is_sure) else {
            if self.array.is_none() {
                say(Remark::Note(
                    "the server cannot say whether this volume has changed, so all of it is read each time; \
                     `mixgraph build` makes a file that opens at once"
                        .into(),
                ));
            }
            // An open file outlasts its name.
            let unnamed = tempfile::Builder::new()
                .prefix("unnamed-")
                .tempfile_in(output::folder_of(path))?
                .into_temp_path();
            let built = PagedGraph::build(voxels, &unnamed, &PagedOptions::default(), progress);
            return built.map_err(|error| self.blame(error, path));
        };
        let _lock = wait_for_lock(&path.with_extension("lock"), progress, say)?;
        let (record, stamp) = (path.with_extension("txt"), format!("{text} {:?}\n", voxels.info().geometry));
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
    let Ok(lock) = output::open_lock(path) else { return Ok(None) };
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
