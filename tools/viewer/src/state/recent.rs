//! The volumes that were opened last.

use std::{fs, path::PathBuf};

use mixgraph_volume::address::{is_address, without_secrets};

use super::{paths::are_alike, task::write_file, volume::Source};

const MOST: usize = 10;

/// Its file has a line per volume, with a tab before any reading options.
pub struct Recent {
    file: Option<PathBuf>,
    pub sources: Vec<Source>,
}

impl Recent {
    /// The file in the user's folder of settings.
    pub fn default_file() -> Option<PathBuf> {
        Some(mixgraph_volume::folders::settings()?.join("recent.txt"))
    }

    pub fn load(file: Option<PathBuf>) -> Self {
        let text = file.as_ref().and_then(|file| fs::read_to_string(file).ok()).unwrap_or_default();
        let source = |line: &str| {
            let (path, options) = line.split_once('\t').unwrap_or((line, ""));
            Source { path: path.into(), options: options.into() }
        };
        Self { file, sources: text.lines().filter(|line| !line.is_empty()).take(MOST).map(source).collect() }
    }

    /// Demo volumes are always on offer, so they are left out. A list that cannot be written is merely forgotten.
    pub fn add(&mut self, source: &Source) {
        let address = is_address(&source.path).then(|| without_secrets(&source.path).into_owned());
        let file = || std::path::absolute(&source.path).ok().filter(|path| path.exists());
        let Some(path) = address.or_else(file) else { return };
        let source = Source { path, options: source.options.clone() };
        self.sources.retain(|other| !are_alike(&other.path, &source.path) || other.options != source.options);
        self.sources.insert(0, source);
        self.sources.truncate(MOST);
        let Some(file) = &self.file else { return };
        let line = |source: &Source| {
            let fields = [source.path.to_str()?, &source.options];
            fields.iter().all(|field| !field.contains(char::is_control)).then(|| fields.join("\t") + "\n")
        };
        let text: String = self.sources.iter().filter_map(line).collect();
        let _ = file.parent().map(fs::create_dir_all);
        let _ = write_file(file, |file| file.write_all(text.as_bytes()));
    }
}
