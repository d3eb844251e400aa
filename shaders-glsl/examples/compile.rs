//! Writes `glsl/shared.glsl`, and compiles `spirv/` with shaderc's `glslc` and with `spirv-opt`.

use std::{error::Error, fs, process::Command};

use mixgraph_shaders::{Shader, shared, sources};
use rayon::prelude::*;

fn compile(shader: Shader) -> Result<(), String> {
    for words in sources::commands(shader) {
        let status =
            Command::new(&words[0]).current_dir(sources::root().join("glsl")).args(&words[1..]).status();
        let advice = "on Debian or Ubuntu, install glslc and spirv-tools";
        if !status.map_err(|error| format!("cannot run {} ({error}); {advice}", words[0]))?.success() {
            return Err(format!("{} did not compile", shader.name()));
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    fs::write(sources::root().join("glsl/shared.glsl"), shared::glsl())?;
    Shader::all().par_bridge().try_for_each(compile)?;
    Ok(fs::write(sources::root().join("spirv/fingerprint"), sources::fingerprint()?)?)
}
