//! Writes `glsl/shared.glsl` and compiles `spirv/` with `glslc`, shaderc's command.

use std::{error::Error, fs, process::Command};

use mixgraph_shaders::{Shader, shared, sources};

fn main() -> Result<(), Box<dyn Error>> {
    let glsl = sources::root().join("glsl");
    fs::write(glsl.join("shared.glsl"), shared::glsl())?;
    for &shader in Shader::ALL {
        let status = Command::new("glslc")
            .current_dir(&glsl)
            .args(sources::glslc_arguments(shader))
            .status()
            .map_err(|error| format!("cannot run glslc ({error}); on Debian or Ubuntu, install glslc"))?;
        if !status.success() {
            return Err(format!("{} did not compile", shader.name()).into());
        }
    }
    Ok(fs::write(sources::root().join("spirv/fingerprint"), sources::fingerprint()?)?)
}
