//! Graphs and findings on disk, from which an interrupted run resumes.

use std::{
    cell::RefCell,
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
    time::Instant,
};

use anyhow::{Context, Result};
use mixgraph_graph::MixtureGraph;

use super::{findings::Findings, json::Json};

pub struct Cache {
    folder: PathBuf,
    /// Stands for all that findings depend on besides their own key: the program, the hardware and the settings.
    conditions: u64,
    /// Whether what earlier runs left is ignored.
    fresh: bool,
    /// What this run wrote, which is used even then.
    written: RefCell<Vec<PathBuf>>,
    start: Instant,
}

pub fn digest(key: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish()
}

/// Replaces a file in one step, so that an interruption leaves the old one.
pub fn write_whole(path: &Path, content: &str) -> Result<()> {
    let draft = path.with_extension(format!("draft-{}", std::process::id()));
    fs::write(&draft, content)
        .and_then(|()| fs::rename(&draft, path))
        .with_context(|| path.display().to_string())
}

impl Cache {
    pub fn new(folder: PathBuf, conditions: impl Hash, fresh: bool) -> Result<Self> {
        fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
        let (conditions, start) = (digest(conditions), Instant::now());
        Ok(Self { folder, conditions, fresh, written: Default::default(), start })
    }

    /// Does some work, and reports its start and its end.
    pub fn step<T>(&self, what: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let start = Instant::now();
        self.say(what, "started");
        let outcome = work().with_context(|| what.to_owned())?;
        self.say(what, &format!("took {:.1} s", start.elapsed().as_secs_f64()));
        Ok(outcome)
    }

    fn say(&self, what: &str, state: &str) {
        let (seconds, what) = (self.start.elapsed().as_secs(), what.replace(char::is_control, " "));
        eprintln!("[{:2}:{:02}] {what}: {state}", seconds / 60, seconds % 60);
    }

    fn holds(&self, path: &Path) -> bool {
        (!self.fresh || self.written.borrow().iter().any(|written| written == path)) && path.exists()
    }

    /// The findings kept under `what` and `key`, or else those of `measure`. A damaged file is replaced.
    pub fn findings(
        &self,
        what: &str,
        key: &str,
        measure: impl FnOnce() -> Result<Findings>,
    ) -> Result<Findings> {
        let path = self.folder.join(format!("{:016x}.json", digest((self.conditions, what, key))));
        let read = || Findings::from_json(&serde_json::from_slice(&fs::read(&path).ok()?).ok()?);
        if let Some(findings) = self.holds(&path).then(read).flatten() {
            self.say(what, "cached");
            return Ok(findings);
        }
        let findings = self.step(what, measure)?;
        write_whole(&path, &findings.to_json().to_string())?;
        self.written.borrow_mut().push(path);
        Ok(findings)
    }

    /// Graphs depend on no hardware, and outlive a recompilation.
    fn graph_path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{:016x}.mxg", digest(key)))
    }

    pub fn has_graph(&self, key: &str) -> bool {
        self.holds(&self.graph_path(key))
    }

    /// The graph kept under `key`, unless there is none or it is damaged.
    pub fn graph(&self, what: &str, key: &str) -> Option<MixtureGraph> {
        let open =
            || self.step(&format!("{what}: opening"), || Ok(MixtureGraph::open(self.graph_path(key))?));
        self.has_graph(key).then(open)?.inspect_err(|error| eprintln!("{error:#}; building it again")).ok()
    }

    pub fn keep_graph(&self, what: &str, key: &str, graph: &MixtureGraph) -> Result<()> {
        let path = self.graph_path(key);
        self.step(&format!("{what}: saving"), || {
            graph.save(&path).with_context(|| path.display().to_string())
        })?;
        self.written.borrow_mut().push(path);
        Ok(())
    }
}
