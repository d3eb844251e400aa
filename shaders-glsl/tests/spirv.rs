//! The checked-in SPIR-V against its sources and the host's structs.

use std::{collections::BTreeMap, fs};

use mixgraph_shaders::{Shader, shared, sources};

#[test]
fn the_spirv_is_fresh() {
    let advice = "run `cargo run --release -p mixgraph-shaders --example compile`";
    let read = |file| fs::read_to_string(sources::root().join(file)).unwrap().replace('\r', "");
    assert!(read("glsl/shared.glsl") == shared::glsl(), "shared.glsl is stale: {advice}");
    assert_eq!(read("spirv/fingerprint"), sources::fingerprint().unwrap(), "the SPIR-V is stale: {advice}");
}

/// The name and member offsets of each struct with a memory layout.
fn laid_out_structs(spirv: &[u32]) -> Vec<(String, Vec<usize>)> {
    const OP_NAME: u32 = 5;
    const OP_MEMBER_DECORATE: u32 = 72;
    const OFFSET: u32 = 35;
    let (mut names, mut offsets) = (BTreeMap::new(), BTreeMap::<u32, Vec<usize>>::new());
    let mut rest = &spirv[5..];
    while let Some(&first) = rest.first() {
        let (instruction, after) = rest.split_at((first >> 16) as usize);
        match (first & 0xffff, &instruction[1..]) {
            (OP_NAME, [id, text @ ..]) => {
                let bytes = text.iter().flat_map(|word| word.to_le_bytes()).take_while(|&byte| byte != 0);
                names.insert(*id, String::from_utf8(bytes.collect()).unwrap());
            }
            (OP_MEMBER_DECORATE, &[id, _, OFFSET, offset]) => {
                offsets.entry(id).or_default().push(offset as usize)
            }
            _ => {}
        }
        rest = after;
    }
    offsets.into_iter().map(|(id, offsets)| (names[&id].clone(), offsets)).collect()
}

#[test]
fn fields_lie_where_the_host_puts_them() {
    let found: Vec<_> = Shader::all().flat_map(|shader| laid_out_structs(&shader.spirv())).collect();
    for (name, host) in shared::FIELD_OFFSETS {
        let uses: Vec<_> = found.iter().filter(|(found, _)| found == name).collect();
        assert!(!uses.is_empty(), "no shader uses {name}");
        for (_, device) in uses {
            assert_eq!(device, host, "{name}");
        }
    }
    assert_eq!(size_of::<shared::LevelInfo>() % 16, 0, "uniform arrays have a stride of whole vectors");
}
