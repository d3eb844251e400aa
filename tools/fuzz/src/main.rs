//! The one fuzz target. Each input says which parser it is for; `docs/architecture.md` has the rest.

#![no_main]

mod bundle;
mod graphs;
mod mutate;
mod texts;
mod volumes;

use std::{env, panic, path::PathBuf, sync::LazyLock};

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};

use crate::bundle::Bundle;

/// Where an input is unpacked. After a finding, its files are still there.
static SCRATCH: LazyLock<PathBuf> = LazyLock::new(|| {
    let parent = env::var_os("MIXGRAPH_FUZZ_SCRATCH").map_or_else(env::temp_dir, PathBuf::from);
    parent.join("mixgraph-fuzz-input")
});

fn set_up() {
    // One thread makes coverage repeatable.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    // libFuzzer aborts at any panic. One in another crate may unwind, and is a finding only if no reader catches it.
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("/registry/")) {
            abort(panic);
        }
    }));
}

fuzz_target!(init: set_up(), |input: &[u8]| -> Corpus {
    let Some(bundle) = Bundle::parse(input) else { return Corpus::Reject };
    let words: Vec<&str> = bundle.command.split_whitespace().collect();
    let [kind, name, options @ ..] = &words[..] else { return Corpus::Reject };
    let path = SCRATCH.join(name);
    match *kind {
        "sections" => graphs::seal(&bundle, name).unpack(&SCRATCH),
        "pages" => graphs::seal_pages(&bundle, name).unpack(&SCRATCH),
        _ => bundle.unpack(&SCRATCH),
    }
    match *kind {
        "volume" => volumes::read(&path, options),
        "graph" | "sections" | "pages" => graphs::open(&path),
        "table" => texts::table(&path),
        "boxes" => texts::boxes(&path),
        "scene" => texts::scene(&path),
        _ => return Corpus::Reject,
    }
    Corpus::Keep
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let Some(mut bundle) = Bundle::parse(&data[..size]) else { return size.min(max_size) };
    mutate::mutate(&mut bundle, &mut fastrand::Rng::with_seed(seed.into()));
    let bytes = bundle.to_bytes();
    let size = bytes.len().min(max_size);
    data[..size].copy_from_slice(&bytes[..size]);
    size
});
