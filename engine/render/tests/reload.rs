//! Shaders that are compiled while the program runs. These tests are apart from the others so that the `shaderc`
//! feature rebuilds little.
#![cfg(feature = "shaderc")]

#[allow(dead_code)]
#[path = "it/support.rs"]
mod support;

use std::{fs, path::Path, sync::mpsc, time::Duration};

use mixgraph_render::ShaderReloader;
use mixgraph_scene::Color;
use mixgraph_shaders::{Build, Program, Shader, compiler, sources};
use support::{Rig, Volume};

#[test]
fn saving_swaps_the_shaders_and_an_error_keeps_the_last_good_ones() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("reload");
    fs::create_dir_all(&folder).unwrap();
    for file in fs::read_dir(sources::root().join("glsl")).unwrap().flatten() {
        fs::copy(file.path(), folder.join(file.file_name())).unwrap();
    }
    let (wake, woken) = mpsc::channel();
    let mut reloader = ShaderReloader::watching(folder.clone(), move || wake.send(()).unwrap());
    let save = |name: &str, text: &str| {
        fs::write(folder.join(name), text).unwrap();
        woken.recv_timeout(Duration::from_secs(120)).unwrap();
    };

    let mut rig = Rig::new(Volume::new([8; 3], |_| 1));
    let mut view = rig.volume.seen_from([1.0, 0.4, 0.3]);
    view.background = Color::opaque([0, 0, 255]);
    let centre = |rig: &mut Rig| {
        rig.renderer.set_colors(&[Color::opaque([255, 0, 0])]).unwrap();
        rig.renderer.render(&view, [9, 9], &Default::default()).unwrap().rgba[4 * 40..][..3].to_vec()
    };
    let graph = rig.graph.clone().into();
    assert!(!reloader.update(&mut rig.renderer, &graph, Default::default()).unwrap());
    assert_eq!(centre(&mut rig), [255, 0, 0]);

    // A marcher that does nothing leaves the background.
    let march = fs::read_to_string(folder.join("march.glsl")).unwrap();
    save("march.glsl", &march.replace("void main() {", "void main() {\n    return;"));
    assert!(reloader.update(&mut rig.renderer, &graph, Default::default()).unwrap());
    assert!(!reloader.update(&mut rig.renderer, &graph, Default::default()).unwrap());
    assert_eq!((centre(&mut rig), reloader.errors()), (vec![0, 0, 255], None));

    let common = fs::read_to_string(folder.join("common.glsl")).unwrap();
    save("common.glsl", &format!("{common}float broken = undeclared;\n"));
    assert!(!reloader.update(&mut rig.renderer, &graph, Default::default()).unwrap());
    let (errors, place) =
        (reloader.errors().unwrap(), format!("common.glsl:{}:", common.lines().count() + 1));
    assert!(errors.contains(&place) && errors.contains("undeclared"), "{errors}");
    assert_eq!(centre(&mut rig), [0, 0, 255]);

    save("march.glsl", &march);
    save("common.glsl", &common);
    assert!(reloader.update(&mut rig.renderer, &graph, Default::default()).unwrap());
    assert_eq!((centre(&mut rig), reloader.errors()), (vec![255, 0, 0], None));
}

#[test]
fn debug_information_holds_the_source_and_is_optional() {
    let holds_source = |debug_info| {
        let spirv = compiler::compile(
            &sources::root().join("glsl"),
            Shader::new(Program::Outline, Build::ALL[0]),
            debug_info,
        )
        .unwrap();
        String::from_utf8_lossy(bytemuck::cast_slice(&spirv)).contains("void main()")
    };
    assert_eq!([false, true].map(holds_source), [false, true]);
}

#[test]
fn shaders_with_debug_information_have_readable_bindings() {
    for program in [Program::Palette, Program::Tiles, Program::March] {
        let spirv =
            compiler::compile(&sources::root().join("glsl"), Shader::new(program, Build::ALL[0]), true)
                .unwrap();
        mixgraph_vulkan::Module::new(program.name(), spirv).unwrap();
    }
}
