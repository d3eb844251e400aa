//! Recompiles the shaders when their GLSL is saved.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::{
        Arc,
        mpsc::{self, Receiver, RecvTimeoutError, Sender},
    },
    thread,
    time::{Duration, SystemTime},
};

use mixgraph_graph::Graph;
use mixgraph_shaders::{Shader, compiler, sources};

use crate::{
    Budgets, Reach, Renderer, Result,
    pipelines::{Modules, wants_debug_info},
};

const INTERVAL: Duration = Duration::from_millis(150);

/// Recompiles the shaders whenever their GLSL is saved. It needs the feature `shaderc`, and its thread ends when it is dropped.
///
/// The names of the shaders' bindings, and the structs that they share with the host must stay as they were compiled.
pub struct ShaderReloader {
    outcomes: Receiver<std::result::Result<Modules, String>>,
    modules: Option<Arc<Modules>>,
    errors: Option<String>,
    _running: Sender<()>,
}

impl ShaderReloader {
    /// Watches `shaders-glsl/glsl` in the source tree that this program was built from. After each compilation,
    /// good or bad, its thread calls `wake`.
    pub fn new(wake: impl Fn() + Send + 'static) -> Self {
        Self::watching(sources::root().join("glsl"), wake)
    }

    /// The same for a copy of that folder.
    pub fn watching(folder: PathBuf, wake: impl Fn() + Send + 'static) -> Self {
        let ((running, stopped), (report, outcomes)) = (mpsc::channel(), mpsc::channel());
        let mut compiled = stamps(&folder);
        let errors = compiled.is_empty().then(|| format!("there are no shaders in {}", folder.display()));
        thread::spawn(move || {
            let mut seen = compiled.clone();
            while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                // Editors save in several steps, so the files must have rested for one interval.
                let before = std::mem::replace(&mut seen, stamps(&folder));
                if seen == before && seen != compiled {
                    compiled = before;
                    if report.send(compile_all(&folder)).is_ok() {
                        wake();
                    }
                }
            }
        });
        Self { outcomes, modules: None, errors, _running: running }
    }

    /// Makes `renderer` anew from `graph` and `budgets`, if shaders have compiled that it does not have yet, and returns whether it
    /// did. The new one has no colours: set them again, as a [`Painter`](crate::interactive::Painter) does by itself.
    pub fn update(&mut self, renderer: &mut Renderer, graph: &Graph, budgets: Budgets) -> Result<bool> {
        for outcome in self.outcomes.try_iter() {
            match outcome {
                Ok(modules) => (self.modules, self.errors) = (Some(Arc::new(modules)), None),
                Err(errors) => self.errors = Some(errors),
            }
        }
        let Some(modules) = self.modules.as_ref().filter(|modules| !renderer.pipelines.has(modules)) else {
            return Ok(false);
        };
        let (device, modules) = (&renderer.device, modules.clone());
        let mut fresh = match graph {
            Graph::Whole(graph) => {
                Renderer::with_shaders(device, graph, Reach::best(device.adapter(), graph), modules)
            }
            Graph::Paged(graph) => Renderer::paged_with_shaders(device, graph, budgets, modules),
        }?;
        (fresh.tuning, fresh.sheet_reader) = (renderer.tuning, renderer.sheet_reader.clone());
        fresh.colored.levels.groups = renderer.colored.levels.groups.clone();
        fresh.colored.facts.is_grouped = renderer.colored.facts.is_grouped;
        *renderer = fresh;
        Ok(true)
    }

    /// The compiler's messages, if the latest save did not compile as of the last [`update`](Self::update).
    pub fn errors(&self) -> Option<&str> {
        self.errors.as_deref()
    }
}

fn compile_all(folder: &Path) -> std::result::Result<Modules, String> {
    let compile = |shader| Ok((shader, compiler::compile(folder, shader, wants_debug_info())?));
    Shader::all().map(compile).collect()
}

/// When each source file was written, and its length.
fn stamps(folder: &Path) -> BTreeMap<PathBuf, (SystemTime, u64)> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "glsl" || extension == "comp"))
        .filter_map(|path| {
            let file = fs::metadata(&path).ok()?;
            Some((path, (file.modified().ok()?, file.len())))
        })
        .collect()
}
