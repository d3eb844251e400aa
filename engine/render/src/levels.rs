//! A graph's packed levels on the device, bit for bit as the host has them.

use mixgraph_graph::{Layout, PackedLevel};
use mixgraph_shaders::{
    Access,
    shared::{FORMAT_FLAT, LevelInfo, MAX_LEVELS, REQUEST_SLOTS},
};
use mixgraph_vulkan::{Binding, Buffer, Device, Location, Texels, Words};

use crate::{
    Result, opacity_grid,
    storage::{Bindings, Storage},
};

pub(crate) struct Levels {
    /// How a shader that reads them reaches them, and their palette too.
    pub(crate) access: Access,
    table: Buffer,
    /// Where rays report pages. A whole graph has a stand-in.
    pub(crate) requests: Buffer,
    /// What `segments.glsl` looks groups up in. Without any, it is a stand-in.
    pub(crate) groups: Texels,
    /// All levels share one binding. By address each has a buffer of its own, since devices limit single allocations.
    storages: Vec<Storage>,
}

impl Levels {
    pub(crate) fn upload(
        device: &Device,
        access: Access,
        name: &str,
        levels: &[PackedLevel],
    ) -> Result<Self> {
        let (mut infos, mut storages) = (Vec::new(), Vec::new());
        for group in levels.chunks(if access == Access::Bindings { levels.len() } else { 1 }) {
            let name = match access {
                Access::Bindings => format!("{name} levels"),
                Access::Addresses => format!("{name} level {}", infos.len()),
            };
            let (storage, mut offset) =
                (Storage::new(device, access, &name, word_count(group), Words::One)?, 0);
            for level in group {
                storage.buffer.upload(4 * offset, bytemuck::cast_slice(&level.words))?;
                infos.push(LevelInfo {
                    size: level.size.into(),
                    node_bits: level.node_bits,
                    words: storage.place(access, offset),
                    first_node: level.first_node.0,
                    format: if level.layout == Layout::Flat { FORMAT_FLAT } else { level.offset_shift },
                    first_opacity_word: opacity_grid::words_before(levels, infos.len()) as u32,
                    ..LevelInfo::default()
                });
                offset += level.words.len() as u64;
            }
            storages.push(storage);
        }
        Self::new(device, access, infos, storages, 0)
    }

    /// Room for so many words of pages. Each level has its size, and the word at which its directory starts.
    pub(crate) fn for_pages(
        device: &Device,
        access: Access,
        word_count: u32,
        sizes: &[[u32; 3]],
        directories: &[u32],
    ) -> Result<Self> {
        let storage = Storage::new(device, access, "pages", word_count.into(), Words::One)?;
        let words = storage.place(access, 0);
        let info = |(&size, &directory): (&[u32; 3], &u32)| LevelInfo {
            size: size.into(),
            words,
            directory,
            ..LevelInfo::default()
        };
        Self::new(
            device,
            access,
            sizes.iter().zip(directories).map(info).collect(),
            vec![storage],
            2 * REQUEST_SLOTS,
        )
    }

    /// The words that all pages share.
    pub(crate) fn pages(&self) -> &Storage {
        &self.storages[0]
    }

    fn new(
        device: &Device,
        access: Access,
        mut infos: Vec<LevelInfo>,
        storages: Vec<Storage>,
        requests: u32,
    ) -> Result<Self> {
        let requests = Buffer::new(device, "requests", 4 * u64::from(requests), Location::Device)?;
        infos.resize(MAX_LEVELS as usize, LevelInfo::default());
        let table = Buffer::new(device, "level table", size_of_val(&*infos) as u64, Location::Device)?;
        table.upload(0, bytemuck::cast_slice(&infos))?;
        Ok(Self { access, table, requests, groups: Texels::new(device, "groups", 1, Words::One)?, storages })
    }

    /// What `cells.glsl` reads, with `entries` as the palette.
    pub(crate) fn bindings<'a>(&'a self, entries: &'a Storage) -> Bindings<'a> {
        let entries = match self.access {
            Access::Bindings => entries.binding(),
            Access::Addresses => Binding::Address(&entries.buffer),
        };
        let words = self.storages.iter().map(|storage| ("words", storage.binding()));
        words
            .chain([
                ("table", Binding::Buffer(&self.table)),
                ("requests", Binding::Buffer(&self.requests)),
                ("entries", entries),
                ("groups", Binding::Texels(&self.groups)),
            ])
            .collect()
    }
}

pub(crate) fn word_count(levels: &[PackedLevel]) -> u64 {
    levels.iter().map(|level| level.words.len() as u64).sum()
}
