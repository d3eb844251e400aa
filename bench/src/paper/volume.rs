//! A volume that is measured: its voxels in memory and its graphs, each made on first use.

use std::{
    cell::OnceCell,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use mixgraph_graph::{BuildOptions, Layout, MixtureGraph};
use mixgraph_render::RenderError;
use mixgraph_volume::{Progress, ReadError, Slab, VolumeInfo, VolumeSource, Voxels};

use super::{
    cache::{Cache, digest},
    findings::Findings,
    published::{Original, Published},
};
use crate::{
    data,
    stand_in::{Recipe, StandIn},
    studio::{Setting, Studio},
};

/// The graphs that are cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preset {
    Default,
    Paper,
    /// The same nodes, for a device that cannot hold flat levels.
    PaperInBricks,
    /// Only its nodes are used, so it takes the small layout.
    PaperUndeferred,
}

impl Preset {
    pub const ALL: [Self; 4] = [Self::Default, Self::Paper, Self::PaperInBricks, Self::PaperUndeferred];

    pub fn options(self) -> BuildOptions {
        let mut options = if self == Self::Default { BuildOptions::default() } else { BuildOptions::paper() };
        if self != Self::Paper {
            options.layout = Layout::Bricks;
        }
        options.deferred_schedule = self != Self::PaperUndeferred;
        options
    }

    /// A digest of a small stand-in's graph, so that a change to the builder or the generator retires cached graphs.
    fn fingerprint(self) -> Result<u64> {
        let mut probe = StandIn::new(&Original::Hippocampus.published().recipe.shrunk(12));
        let graph = MixtureGraph::build(&mut probe, &self.options(), &Progress::default())?;
        Ok(digest((env!("CARGO_PKG_VERSION"), graph.to_bytes()?)))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Default => "default graph",
            Self::Paper => "paper's graph",
            Self::PaperInBricks => "paper's graph in bricks",
            Self::PaperUndeferred => "paper's graph without deferring",
        }
    }
}

enum Origin {
    StandIn(Recipe),
    File(PathBuf),
}

pub struct Volume<'a> {
    pub name: String,
    /// The figures that it is shown beside.
    pub paper: Option<&'static Published>,
    origin: Origin,
    /// Changes when the voxels do.
    key: String,
    cache: &'a Cache,
    labels: OnceCell<Labels>,
    graphs: [OnceCell<MixtureGraph>; 4],
}

impl<'a> Volume<'a> {
    pub fn stand_in(original: Original, divisor: u32, cache: &'a Cache) -> Self {
        let recipe = original.published().recipe.shrunk(divisor);
        let shrunk = if divisor > 1 { format!(", edges divided by {divisor}") } else { String::new() };
        let key = format!("{recipe:?}");
        Self::new(
            format!("{original:?} stand-in{shrunk}"),
            Some(original),
            Origin::StandIn(recipe),
            key,
            cache,
        )
    }

    /// A file or folder, which its owner may declare to be one of the paper's.
    pub fn file(path: &Path, original: Option<Original>, cache: &'a Cache) -> Result<Self> {
        let key = fs::canonicalize(path)
            .and_then(|path| stamp(&path))
            .with_context(|| path.display().to_string())?;
        let name = match original {
            Some(original) => format!("{} as {original:?}", data::name(path)),
            None => data::name(path),
        };
        Ok(Self::new(name, original, Origin::File(path.into()), key, cache))
    }

    fn new(name: String, original: Option<Original>, origin: Origin, key: String, cache: &'a Cache) -> Self {
        let paper = original.map(Original::published);
        Self { name, paper, origin, key, cache, labels: OnceCell::new(), graphs: Default::default() }
    }

    pub fn is_stand_in(&self) -> bool {
        matches!(self.origin, Origin::StandIn(_))
    }

    /// The cached findings of this name, or else those of `measure`.
    pub fn findings(&self, what: &str, measure: impl FnOnce() -> Result<Findings>) -> Result<Findings> {
        self.cache.findings(&format!("{}: {what}", self.name), &self.key, measure)
    }

    pub fn labels(&self) -> Result<&Labels> {
        let load = || match &self.origin {
            Origin::StandIn(recipe) => Labels::read(&mut StandIn::new(recipe)),
            Origin::File(path) if data::is_graph(path) => {
                Labels::read(&mut data::graph(path, &BuildOptions::default())?.voxels())
            }
            Origin::File(path) => Labels::read(data::open(path)?.as_mut()),
        };
        get_or_try(&self.labels, || self.cache.step(&format!("{}: voxels", self.name), load))
    }

    fn what_and_key(&self, preset: Preset) -> Result<(String, String)> {
        let key = format!("{} {preset:?} {}", self.key, preset.fingerprint()?);
        Ok((format!("{}: {}", self.name, preset.name()), key))
    }

    pub fn graph(&self, preset: Preset) -> Result<&MixtureGraph> {
        get_or_try(&self.graphs[preset as usize], || {
            let (what, key) = self.what_and_key(preset)?;
            if let Some(graph) = self.cache.graph(&what, &key) {
                return Ok(graph);
            }
            let labels = self.labels()?;
            let graph = self.cache.step(&format!("{what}: building"), || labels.build(&preset.options()))?;
            self.cache.keep_graph(&what, &key, &graph)?;
            Ok(graph)
        })
    }

    /// Keeps a graph that was built anyway, if it is one of the presets.
    pub fn offer(&self, options: &BuildOptions, graph: MixtureGraph) -> Result<()> {
        if let Some(preset) = Preset::ALL.into_iter().find(|preset| preset.options() == *options) {
            let (what, key) = self.what_and_key(preset)?;
            if !self.cache.has_graph(&key) {
                self.cache.keep_graph(&what, &key, &graph)?;
            }
            self.graphs[preset as usize].get_or_init(|| graph);
        }
        Ok(())
    }

    /// The paper's graph on the device: in bricks, and with the reason why, if flat levels do not fit.
    pub fn paper_studio(&self, setting: &Setting) -> Result<(Studio<'_>, Option<String>)> {
        match Studio::new(self.graph(Preset::Paper)?, setting) {
            Err(error) if matches!(error.downcast_ref(), Some(RenderError::TooLarge(_))) => {
                let note =
                    "The paper's flat levels do not fit this device, so its graph was drawn from bricks.";
                Ok((Studio::new(self.graph(Preset::PaperInBricks)?, setting)?, Some(note.into())))
            }
            studio => Ok((studio?, None)),
        }
    }
}

fn get_or_try<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

/// The path, size and time of a file, or of all files in a folder.
fn stamp(path: &Path) -> std::io::Result<String> {
    let metadata = fs::symlink_metadata(path)?;
    if !metadata.is_dir() {
        return Ok(format!("{path:?} {} {:?}", metadata.len(), metadata.modified().ok()));
    }
    let mut stamps = fs::read_dir(path)?.map(|entry| stamp(&entry?.path())).collect::<Result<Vec<_>, _>>()?;
    stamps.sort();
    Ok(stamps.concat())
}

/// A volume in memory, so that the time of a build leaves out generating and decoding it.
pub struct Labels {
    info: VolumeInfo,
    slabs: Vec<Slab>,
}

impl Labels {
    fn read(source: &mut dyn VolumeSource) -> Result<Self> {
        ensure!(
            !source.info().fractional,
            "only plain labels can be measured, and this volume is fractional"
        );
        let (mut slabs, mut slab) = (Vec::new(), Slab::default());
        while source.read_slab(&mut slab)? {
            slabs.push(std::mem::take(&mut slab));
        }
        Ok(Self { info: source.info().clone(), slabs })
    }

    pub fn build(&self, options: &BuildOptions) -> Result<MixtureGraph> {
        let mut replay = Replay { info: &self.info, slabs: self.slabs.iter() };
        Ok(MixtureGraph::build(&mut replay, options, &Progress::default())?)
    }
}

struct Replay<'a> {
    info: &'a VolumeInfo,
    slabs: std::slice::Iter<'a, Slab>,
}

impl VolumeSource for Replay<'_> {
    fn info(&self) -> &VolumeInfo {
        self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        let Some(next) = self.slabs.next() else { return Ok(false) };
        (slab.start, slab.size) = (next.start, next.size);
        match (&mut slab.voxels, &next.voxels) {
            (Voxels::Bits8(target), Voxels::Bits8(source)) => target.clone_from(source),
            (Voxels::Bits16(target), Voxels::Bits16(source)) => target.clone_from(source),
            (Voxels::Bits32(target), Voxels::Bits32(source)) => target.clone_from(source),
            (Voxels::Bits64(target), Voxels::Bits64(source)) => target.clone_from(source),
            (target, source) => *target = source.clone(),
        }
        Ok(true)
    }
}
