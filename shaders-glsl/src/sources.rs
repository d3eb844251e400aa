//! The GLSL in this crate's folder, and whether the SPIR-V was made from it.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::Shader;

/// The folder that holds `glsl/` and `spirv/` on the machine that built this crate.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The programs and arguments, run in `glsl/`, that compile `shader`. `glslc -O` would drop the names that the host binds
/// by and that debuggers show, so `spirv-opt` does the same work and keeps them.
pub fn commands(shader: Shader) -> [Vec<String>; 2] {
    let output = format!("../spirv/{}.spv", shader.name());
    let compile = [
        "glslc",
        "--target-env=vulkan1.2",
        "-Werror",
        "-fauto-bind-uniforms",
        &shader.source_file(),
        "-o",
        &output,
    ]
    .map(String::from);
    let defines = shader.build().defines().map(|name| format!("-D{name}"));
    let optimise = ["spirv-opt", "--target-env=vulkan1.2", "-O", &output, "-o", &output].map(String::from);
    [compile.into_iter().chain(defines).collect(), optimise.into()]
}

/// A hash (64 bit FNV-1a) of all GLSL files and compiler arguments. Compilers differ in the bytes that they make,
/// so `spirv/fingerprint` holds this to tell stale SPIR-V.
pub fn fingerprint() -> io::Result<String> {
    let mut files: Vec<PathBuf> =
        fs::read_dir(root().join("glsl"))?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "glsl" || extension == "comp"));
    files.sort();
    let mut text: String = Shader::all().flat_map(commands).flatten().collect();
    for file in files {
        text += &fs::read_to_string(file)?.replace('\r', "");
    }
    let hash = text
        .bytes()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    Ok(format!("{hash:016x}\n"))
}
