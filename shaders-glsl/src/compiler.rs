//! Compiles the GLSL while the program runs, with the `shaderc` crate.

use std::{fs, path::Path};

use shaderc::{CompileOptions, Compiler, EnvVersion, Error, ResolvedInclude, ShaderKind, TargetEnv};

use crate::Shader;

/// Compiles `shader` from the GLSL in `folder`, as the first of its [`commands`](crate::sources::commands) does. With
/// `debug_info` the SPIR-V also holds the source's text and line numbers. An error is the compiler's messages,
/// which name files and lines.
pub fn compile(folder: &Path, shader: Shader, debug_info: bool) -> Result<Vec<u32>, String> {
    let read = |name: &str| {
        let path = folder.join(name);
        fs::read_to_string(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))
    };
    let mut options = CompileOptions::new().map_err(messages)?;
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    options.set_warnings_as_errors();
    options.set_include_callback(|name, _, _, depth| {
        if depth > 32 {
            return Err(format!("{name} includes itself"));
        }
        Ok(ResolvedInclude { resolved_name: name.into(), content: without_nul(name, read(name)?)? })
    });
    options.set_auto_bind_uniforms(true);
    for name in shader.build().defines() {
        options.add_macro_definition(name, None);
    }
    if debug_info {
        options.set_generate_debug_info();
    }
    let name = &shader.source_file();
    let source = without_nul(name, read(name)?)?;
    let compiler = Compiler::new().map_err(messages)?;
    let spirv = compiler.compile_into_spirv(&source, ShaderKind::Compute, name, "main", Some(&options));
    Ok(spirv.map_err(messages)?.as_binary().to_vec())
}

/// The `shaderc` crate panics on text that is no C string.
fn without_nul(name: &str, text: String) -> Result<String, String> {
    if text.contains('\0') { Err(format!("{name} holds a NUL character")) } else { Ok(text) }
}

fn messages(error: Error) -> String {
    match error {
        Error::CompilationError(_, messages) => messages.trim_end().into(),
        other => other.to_string(),
    }
}
