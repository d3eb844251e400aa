//! A graph's packed levels on the device, bit for bit as the host has them.

use mixgraph_graph::{Layout, PackedLevel};
use mixgraph_shaders::{
    Access,
    shared::{FIRST_FLAT_LEVEL, FORMAT_FLAT, LevelInfo, MAX_LEVELS},
};
use mixgraph_vulkan::{Binding, Buffer, Device, Location, Pass, Texels, Words};

use crate::{Result, palette::Palette, pipelines::words_of};

/// Memory that a shader reaches in one of the two ways.
pub(crate) enum Storage {
    Bound(Texels),
    Addressed(Buffer),
}

impl Storage {
    pub(crate) fn new(device: &Device, access: Access, name: &str, count: u64, words: Words) -> Result<Self> {
        Ok(match access {
            Access::Bindings => Self::Bound(Texels::new(device, name, count, words)?),
            Access::Addresses => {
                Self::Addressed(Buffer::new(device, name, count * words.bytes(), Location::Device)?)
            }
        })
    }

    pub(crate) fn buffer(&self) -> &Buffer {
        match self {
            Self::Bound(texels) => texels.buffer(),
            Self::Addressed(buffer) => buffer,
        }
    }

    /// What the shaders' accessor calls `where`.
    pub(crate) fn place(&self) -> u64 {
        match self {
            Self::Bound(_) => 0,
            Self::Addressed(buffer) => buffer.address(),
        }
    }

    /// Makes it reachable from a dispatch in `pass`.
    pub(crate) fn bind(&self, pass: &mut Pass<'_>) -> Binding<'_> {
        match self {
            Self::Bound(texels) => Binding::Texels(texels),
            Self::Addressed(_) => self.keep(pass),
        }
    }

    /// Makes its address good for a dispatch in `pass`.
    fn keep(&self, pass: &mut Pass<'_>) -> Binding<'_> {
        pass.keep(self.buffer());
        Binding::Unused
    }
}

/// The levels of the labels and, if there is one, of the graph of normals.
pub(crate) struct Levels {
    /// How a shader that reads them reaches them, and the palettes too.
    pub(crate) access: Access,
    /// Level 0 has bricks whose fields never straddle words.
    pub(crate) aligned_voxels: bool,
    /// The levels from [`FIRST_FLAT_LEVEL`] up exist and are flat.
    pub(crate) flat_above: bool,
    table: Buffer,
    labels: Vec<Storage>,
    normals: Vec<Storage>,
}

impl Levels {
    pub(crate) fn upload(
        device: &Device,
        access: Access,
        labels: &[PackedLevel],
        normals: &[PackedLevel],
    ) -> Result<Self> {
        let aligned_voxels = labels[0].layout == Layout::Bricks && labels[0].aligned;
        let coarse = labels.get(FIRST_FLAT_LEVEL as usize..).unwrap_or_default();
        let flat_above = !coarse.is_empty() && coarse.iter().all(|level| level.layout == Layout::Flat);
        let mut infos = [LevelInfo::default(); 2 * MAX_LEVELS as usize];
        let (label_infos, normal_infos) = infos.split_at_mut(MAX_LEVELS as usize);
        let labels = upload_words(device, access, "labels", labels, label_infos)?;
        let normals = upload_words(device, access, "normals", normals, normal_infos)?;
        let table = Buffer::new(device, "level table", size_of_val(&infos) as u64, Location::Device)?;
        table.upload(0, bytemuck::cast_slice(&infos))?;
        Ok(Self { access, aligned_voxels, flat_above, table, labels, normals })
    }

    /// The bindings that `cells.glsl` declares. The labels stand in for normals that are absent and never read.
    pub(crate) fn bind<'a>(
        &'a self,
        pass: &mut Pass<'_>,
        colors: &'a Palette,
        light: Option<&'a Palette>,
    ) -> Vec<Binding<'a>> {
        let mut words =
            |storages: &'a [Storage]| storages.iter().fold(None, |_, storage| Some(storage.bind(pass)));
        let labels = words(&self.labels).unwrap_or(Binding::Unused);
        let normals = words(&self.normals).unwrap_or(labels);
        let [colors, light] = [colors, light.unwrap_or(colors)].map(|palette| match self.access {
            Access::Bindings => palette.entries.bind(pass),
            Access::Addresses => palette.entries.keep(pass),
        });
        vec![Binding::Buffer(&self.table), labels, colors, normals, light]
    }
}

pub(crate) fn word_count(levels: &[PackedLevel]) -> u64 {
    levels.iter().map(|level| level.words.len() as u64).sum()
}

/// All levels share one binding. By address each has a buffer of its own, since devices limit single allocations.
fn upload_words(
    device: &Device,
    access: Access,
    name: &str,
    levels: &[PackedLevel],
    infos: &mut [LevelInfo],
) -> Result<Vec<Storage>> {
    let mut storages = Vec::new();
    let mut offset = 0;
    for (index, (level, info)) in levels.iter().zip(infos).enumerate() {
        if access == Access::Addresses {
            let name = format!("{name} level {index}");
            storages.push(Storage::new(device, access, &name, level.words.len() as u64, Words::One)?);
            offset = 0;
        } else if index == 0 {
            storages.push(Storage::new(
                device,
                access,
                &format!("{name} levels"),
                word_count(levels),
                Words::One,
            )?);
        }
        let storage = &storages[storages.len() - 1];
        storage.buffer().upload(4 * offset, bytemuck::cast_slice(&level.words))?;
        *info = LevelInfo {
            size: level.size.into(),
            node_bits: level.node_bits,
            words: words_of(storage.place() + offset),
            first_node: level.first_node.0,
            format: if level.layout == Layout::Flat { FORMAT_FLAT } else { level.offset_shift },
        };
        offset += level.words.len() as u64;
    }
    Ok(storages)
}
