//! The folder in which a build's plan and parts wait for the join.

use std::{
    fs::{self, File, TryLockError},
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind},
    path::PathBuf,
    sync::{Arc, Mutex},
};

use mixgraph_volume::output;
use tempfile::TempPath;

use super::{
    bundle::{Bundle, append_to},
    tree::STEP_NAMES,
};
use crate::GraphError;

const PLAN: &str = "plan";
const LOCK: &str = "lock";
pub(super) const PART: &str = "part-";
const DRAFT: &str = "draft-";
/// The first block of a plan. It changes whenever the bytes of a bundle do.
const REVISION: &[u8] = b"mixgraph parts 2";

#[derive(Debug)]
pub(super) struct Folder {
    path: PathBuf,
    /// The planner holds it.
    lock: Option<File>,
    may_resume: bool,
    pub fingerprint: u32,
}

impl Folder {
    /// Makes it the folder of `plan`. With `may_resume`, it keeps its parts if it was that already.
    pub fn claim(path: PathBuf, plan: &[Vec<u8>], may_resume: bool) -> Result<Self, GraphError> {
        let refused = |cause: String| {
            GraphError::Invalid(format!("cannot keep the build's parts in {}: {cause}", path.display()))
        };
        match fs::create_dir(&path) {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(refused(error.to_string())),
            _ => {}
        }
        let mut folder = Self { path: path.clone(), lock: None, may_resume, fingerprint: 0 };
        let names = folder.names().map_err(|error| refused(error.to_string()))?;
        // A build makes its lock first and removes it last, so without one even names like its own are someone else's.
        let is_begun = names.iter().any(|name| name == LOCK);
        if let Some(name) = names.iter().find(|name| !is_begun || !is_ours(name)) {
            return Err(refused(format!("it holds {name}, which is no part")));
        }
        let lock = output::open_lock(&path.join(LOCK))?;
        // Some file systems have no locks, and a build is still worth more there than a refusal.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(refused("another build is at work there".into()));
        }
        folder.lock = Some(lock);
        let earlier = folder.read_plan().filter(|(earlier, _)| may_resume && earlier == plan);
        folder.remove_files(|name| name.starts_with(DRAFT) || earlier.is_none() && name != LOCK)?;
        folder.fingerprint =
            earlier.as_ref().map_or_else(|| RandomState::new().hash_one(()) as u32, |earlier| earlier.1);
        if earlier.is_none() {
            let (draft, head) =
                (folder.draft()?, [REVISION.to_vec(), folder.fingerprint.to_le_bytes().to_vec()]);
            append_to(&draft, &(0..).zip(head.into_iter().chain(plan.iter().cloned())).collect(), 0, true)?;
            folder.finish(draft, PLAN)?;
        }
        Ok(folder)
    }

    /// The folder of a plan that someone else holds, and that plan.
    pub fn visit(path: PathBuf) -> Result<(Self, Vec<Vec<u8>>), GraphError> {
        let folder = Self { path, lock: None, may_resume: true, fingerprint: 0 };
        let (plan, fingerprint) = folder.read_plan().ok_or_else(|| folder.has_no_plan())?;
        Ok((Self { fingerprint, ..folder }, plan))
    }

    pub fn has_no_plan(&self) -> GraphError {
        GraphError::Invalid(format!("{} holds no plan of a build by this release", self.path.display()))
    }

    pub fn draft(&self) -> io::Result<TempPath> {
        Ok(tempfile::Builder::new()
            .prefix(DRAFT)
            .make_in(&self.path, |name| File::create_new(name))?
            .into_temp_path())
    }

    /// Nothing waits for the disk: a bundle that a power cut has damaged fails its checksums, and is built again.
    pub fn finish(&self, draft: TempPath, name: &str) -> io::Result<()> {
        output::rename(draft, &self.path.join(name))
    }

    pub fn open(&self, name: &str) -> Option<Arc<Mutex<File>>> {
        Some(Arc::new(Mutex::new(File::open(self.path.join(name)).ok()?)))
    }

    /// The plan and its fingerprint.
    fn read_plan(&self) -> Option<(Vec<Vec<u8>>, u32)> {
        let mut blocks =
            Bundle::open(self.open(PLAN)?, 0)?.blocks_below(u64::MAX)?.into_iter().map(|(_, bytes)| bytes);
        blocks.next().filter(|revision| revision == REVISION)?;
        let fingerprint = u32::from_le_bytes(blocks.next()?.try_into().ok()?);
        Some((blocks.collect(), fingerprint))
    }

    pub fn is_worth_keeping(&self) -> bool {
        self.may_resume && self.names().is_ok_and(|names| names.iter().any(|name| name.starts_with(PART)))
    }

    pub fn remove(mut self) -> io::Result<()> {
        self.remove_files(|name| name != LOCK)?;
        self.lock = None;
        self.remove_files(|_| true)?;
        fs::remove_dir(&self.path)
    }

    fn remove_files(&self, is_unwanted: impl Fn(&str) -> bool) -> io::Result<()> {
        let mut names = self.names()?;
        names.retain(|name| is_ours(name) && is_unwanted(name));
        names.iter().try_for_each(|name| fs::remove_file(self.path.join(name)))
    }

    fn names(&self) -> io::Result<Vec<String>> {
        fs::read_dir(&self.path)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
    }
}

fn is_ours(name: &str) -> bool {
    let is_numbered = |rest: &str| rest.split('-').all(|number| number.parse::<u64>().is_ok());
    let is_bundle =
        STEP_NAMES.iter().chain([&PART]).any(|start| name.strip_prefix(start).is_some_and(is_numbered));
    is_bundle || name == PLAN || name == LOCK || name.starts_with(DRAFT)
}
