//! The folder in which a build's plan and parts wait for the join.
//!
//! Its files are lists of numbered blocks, each with its length and checksum. They are no stored format: a release that
//! does not know a plan starts the build again.

use std::{
    fs::{self, File, TryLockError},
    io::{self, ErrorKind, Write},
    path::PathBuf,
};

use tempfile::TempPath;

use crate::{GraphError, file::Cursor, paged::file::checksum};

const PLAN: &str = "plan";
const LOCK: &str = "lock";
const PART: &str = "part-";
const DRAFT: &str = "draft-";
/// The first block of a plan. It changes whenever the bytes of a part do.
const REVISION: &[u8] = b"mixgraph parts 1";

#[derive(Debug)]
pub(super) struct Folder {
    path: PathBuf,
    /// The planner holds it.
    lock: Option<File>,
    may_resume: bool,
}

/// A file that vanishes unless it is finished. It is not kept open, since a layer of slices may have thousands.
pub(super) struct Draft(TempPath);

impl Draft {
    pub fn append<'a>(&self, blocks: impl IntoIterator<Item = (u64, &'a [u8])>) -> io::Result<()> {
        let mut file = io::BufWriter::with_capacity(1 << 16, File::options().append(true).open(&self.0)?);
        for (number, bytes) in blocks {
            file.write_all(&[number, bytes.len() as u64].map(u64::to_le_bytes).concat())?;
            file.write_all(&checksum(number, bytes).to_le_bytes())?;
            file.write_all(bytes)?;
        }
        file.flush()
    }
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
        let mut folder = Self { path: path.clone(), lock: None, may_resume };
        let names = folder.names().map_err(|error| refused(error.to_string()))?;
        // A build makes its lock first and removes it last, so without one even names like its own are someone else's.
        let is_begun = names.iter().any(|name| name == LOCK);
        if let Some(name) = names.iter().find(|name| !is_begun || !is_ours(name)) {
            return Err(refused(format!("it holds {name}, which is no part")));
        }
        let lock = File::create(path.join(LOCK))?;
        // Some file systems have no locks, and a build is still worth more there than a refusal.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(refused("another build is at work there".into()));
        }
        folder.lock = Some(lock);
        let is_same = may_resume && folder.read_plan().is_some_and(|earlier| earlier == plan);
        folder.remove_files(|name| name.starts_with(DRAFT) || !is_same && name != LOCK)?;
        if !is_same {
            let draft = folder.draft()?;
            draft.append((0..).zip([REVISION].into_iter().chain(plan.iter().map(Vec::as_slice))))?;
            folder.finish(draft, PLAN)?;
        }
        Ok(folder)
    }

    /// The folder of a plan that someone else holds, and that plan.
    pub fn visit(path: PathBuf) -> Result<(Self, Vec<Vec<u8>>), GraphError> {
        let folder = Self { path, lock: None, may_resume: true };
        let plan = folder.read_plan().ok_or_else(|| folder.has_no_plan())?;
        Ok((folder, plan))
    }

    pub fn has_no_plan(&self) -> GraphError {
        GraphError::Invalid(format!("{} holds no plan of a build by this release", self.path.display()))
    }

    pub fn draft(&self) -> io::Result<Draft> {
        Ok(Draft(
            tempfile::Builder::new()
                .prefix(DRAFT)
                .make_in(&self.path, |name| File::create_new(name))?
                .into_temp_path(),
        ))
    }

    pub fn finish_part(&self, draft: Draft, part: u64) -> io::Result<()> {
        self.finish(draft, &format!("{PART}{part}"))
    }

    /// Nothing waits for the disk: a part that a power cut has damaged fails its checksums, and is built again.
    fn finish(&self, draft: Draft, name: &str) -> io::Result<()> {
        draft.0.persist(self.path.join(name)).map_err(|failure| failure.error)
    }

    pub fn read_part(&self, part: u64) -> Option<Vec<(u64, Vec<u8>)>> {
        self.read(&format!("{PART}{part}"))
    }

    fn read_plan(&self) -> Option<Vec<Vec<u8>>> {
        let mut blocks = self.read(PLAN)?.into_iter().map(|(_, bytes)| bytes);
        (blocks.next()? == REVISION).then(|| blocks.collect())
    }

    /// A file's blocks with their numbers, if all are whole.
    fn read(&self, name: &str) -> Option<Vec<(u64, Vec<u8>)>> {
        let (bytes, mut blocks) = (fs::read(self.path.join(name)).ok()?, Vec::new());
        let mut cursor = Cursor::new(&bytes, "");
        while !cursor.rest().is_empty() {
            let (number, length, expected) = (cursor.u64().ok()?, cursor.u64().ok()?, cursor.u32().ok()?);
            let block =
                cursor.take(length as usize).ok().filter(|block| checksum(number, block) == expected)?;
            blocks.push((number, block.to_vec()));
        }
        Some(blocks)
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
    let is_part = name.strip_prefix(PART).is_some_and(|number| number.parse::<u64>().is_ok());
    is_part || name == PLAN || name == LOCK || name.starts_with(DRAFT)
}
