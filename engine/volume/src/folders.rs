//! Where each system keeps a user's settings and caches.

use std::{env, path::PathBuf};

/// mixgraph's folder of settings. It may not exist yet.
pub fn settings() -> Option<PathBuf> {
    below(
        ["XDG_CONFIG_HOME", "APPDATA"],
        if cfg!(target_os = "macos") { "Library/Application Support" } else { ".config" },
    )
}

/// mixgraph's folder for what can be made again. It may not exist yet.
pub fn cache() -> Option<PathBuf> {
    below(
        ["XDG_CACHE_HOME", "LOCALAPPDATA"],
        if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" },
    )
}

fn below(variables: [&str; 2], in_home: &str) -> Option<PathBuf> {
    let given =
        variables.into_iter().filter_map(env::var_os).map(PathBuf::from).find(|path| path.is_absolute());
    Some(given.or_else(|| Some(env::home_dir()?.join(in_home)))?.join("mixgraph"))
}
