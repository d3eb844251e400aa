//! Shader variants. Each is compiled on first use, or ahead of that on a thread of its own.

use std::{
    collections::{HashMap, hash_map::Entry},
    panic::{AssertUnwindSafe, resume_unwind},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, JoinHandle},
};

use mixgraph_shaders::{Access, Build, Program, Shader, shared::Variant};
use mixgraph_vulkan::{Device, Fetch, Module, Pipeline};

use crate::{RenderError, Result};

const DEBUG_VARIABLE: &str = "MIXGRAPH_SHADER_DEBUG";

/// SPIR-V by shader.
pub(crate) type Modules = HashMap<Shader, Vec<u32>>;

/// What tells one pipeline from another.
pub(crate) type Recipe = (Program, Access, Variant);

type Compiled = HashMap<Recipe, Pipeline>;

pub(crate) struct Pipelines {
    compiler: Arc<Mutex<Compiler>>,
    #[cfg(feature = "shaderc")]
    replacements: Arc<Modules>,
    ready: Compiled,
    background: Option<AssertUnwindSafe<JoinHandle<Result<Compiled>>>>,
    is_dropped: Arc<AtomicBool>,
}

impl Pipelines {
    /// The shaders in `replacements` stand in for the checked-in SPIR-V.
    pub(crate) fn new(device: &Device, replacements: Arc<Modules>) -> Self {
        let compiler = Compiler {
            device: device.clone(),
            replacements: replacements.clone(),
            modules: HashMap::new(),
            pipelines: HashMap::new(),
        };
        Self {
            compiler: Arc::new(Mutex::new(compiler)),
            #[cfg(feature = "shaderc")]
            replacements,
            ready: HashMap::new(),
            background: None,
            is_dropped: Arc::default(),
        }
    }

    #[cfg(feature = "shaderc")]
    pub(crate) fn has(&self, replacements: &Arc<Modules>) -> bool {
        Arc::ptr_eq(&self.replacements, replacements)
    }

    pub(crate) fn get(&mut self, recipe: Recipe) -> Result<Pipeline> {
        Ok(match self.ready.entry(recipe) {
            Entry::Occupied(entry) => entry.get().clone(),
            Entry::Vacant(entry) => entry.insert(compile(&self.compiler, recipe)?).clone(),
        })
    }

    /// Tells whether [`get`](Self::get) has all these at hand, and starts compiling them if not. It never waits.
    pub(crate) fn request(&mut self, mut recipes: Vec<Recipe>) -> Result<bool> {
        if self.background.as_ref().is_some_and(|thread| thread.is_finished()) {
            self.wait()?;
        }
        recipes.retain(|recipe| !self.ready.contains_key(recipe));
        let is_ready = recipes.is_empty();
        if !is_ready && self.background.is_none() {
            let (compiler, is_dropped) = (self.compiler.clone(), self.is_dropped.clone());
            let compile_one = move |recipe| Ok((recipe, compile(&compiler, recipe)?));
            let wanted = recipes.into_iter().take_while(move |_| !is_dropped.load(Relaxed));
            self.background = Some(AssertUnwindSafe(thread::spawn(|| wanted.map(compile_one).collect())));
        }
        Ok(is_ready)
    }

    /// Waits for what was requested.
    pub(crate) fn wait(&mut self) -> Result<()> {
        if let Some(AssertUnwindSafe(thread)) = self.background.take() {
            self.ready.extend(thread.join().unwrap_or_else(|panic| resume_unwind(panic))?);
        }
        Ok(())
    }
}

impl Drop for Pipelines {
    /// A driver may crash if the process ends while it compiles, so this waits for the pipeline under way.
    fn drop(&mut self) {
        self.is_dropped.store(true, Relaxed);
        let _ = self.background.take().map(|thread| thread.0.join());
    }
}

struct Compiler {
    device: Device,
    replacements: Arc<Modules>,
    modules: HashMap<Shader, Module>,
    /// By the constants that the shader has, so variants that differ in other switches share a pipeline.
    pipelines: HashMap<(Shader, Vec<u32>), Pipeline>,
}

fn compile(compiler: &Mutex<Compiler>, (program, access, variant): Recipe) -> Result<Pipeline> {
    let Compiler { device, replacements, modules, pipelines } =
        &mut *compiler.lock().unwrap_or_else(PoisonError::into_inner);
    let shader = Shader::new(program, Build { access, int64: device.fetch() == Fetch::Bits64 });
    let module = match modules.entry(shader) {
        Entry::Occupied(entry) => entry.into_mut(),
        Entry::Vacant(entry) => entry.insert(Module::new(program.name(), spirv(shader, replacements)?)?),
    };
    Ok(match pipelines.entry((shader, module.own_constants(&variant.constants()))) {
        Entry::Occupied(entry) => entry.get().clone(),
        Entry::Vacant(entry) => {
            let pipeline = Pipeline::new(device, module, &entry.key().1)?;
            entry.insert(pipeline).clone()
        }
    })
}

fn spirv(shader: Shader, replacements: &Modules) -> Result<Vec<u32>> {
    match replacements.get(&shader) {
        Some(spirv) => Ok(spirv.clone()),
        None if wants_debug_info() => with_debug_info(shader)
            .map_err(|cause| RenderError::Invalid(format!("{DEBUG_VARIABLE} is set, but {cause}"))),
        None => Ok(shader.spirv()),
    }
}

/// Whether shaders should carry their source, for debuggers.
pub(crate) fn wants_debug_info() -> bool {
    std::env::var_os(DEBUG_VARIABLE).is_some_and(|on| on == "1")
}

#[cfg(feature = "shaderc")]
fn with_debug_info(shader: Shader) -> std::result::Result<Vec<u32>, String> {
    mixgraph_shaders::compiler::compile(&mixgraph_shaders::sources::root().join("glsl"), shader, true)
        .map_err(|messages| format!("{} did not compile: {messages}", shader.name()))
}

#[cfg(not(feature = "shaderc"))]
fn with_debug_info(_: Shader) -> std::result::Result<Vec<u32>, String> {
    Err("this program was built without `--features shaderc`".into())
}
