//! The palette pass: values go up for the sources, and the device interpolates every other node.

use std::sync::Arc;

use half::f16;
use mixgraph_graph::{MixtureGraph, Stage};
use mixgraph_shaders::{
    Access, Shader,
    shared::{ENTRY_HIGHLIGHTED, ENTRY_VISIBLE, LINE_GROUP, PALETTE_SCALE, PaletteStage, Variant},
};
use mixgraph_vulkan::{Binding, Buffer, Commands, Device, Texels, Words};

use crate::{
    Result,
    levels::Storage,
    pipelines::{Pipelines, line_groups, words_of},
};

/// A value as the device stores it; `entry.glsl` is the other side.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Entry([u32; 2]);

impl Entry {
    /// Packs four values from 0 to 63, of which the last is the weight or opacity.
    pub(crate) fn new(value: [f32; 4]) -> Self {
        let [x, y, z, w] = value.map(|part| u32::from(f16::from_f32(part.abs() * PALETTE_SCALE).to_bits()));
        Self([x | y << 16, z | w << 16 | if w > 0 { ENTRY_VISIBLE } else { 0 }])
    }

    pub(crate) fn highlighted(self) -> Self {
        Self([self.0[0], self.0[1] | ENTRY_HIGHLIGHTED])
    }

    pub(crate) fn is_visible(self) -> bool {
        self.0[1] & ENTRY_VISIBLE != 0
    }

    fn value(self) -> [f32; 4] {
        let [low, high] = self.0;
        [low, low >> 16, high, high >> 16]
            .map(|bits| f16::from_bits(bits as u16 & 0x7fff).to_f32() / PALETTE_SCALE)
    }
}

/// A graph's packed nodes on the device.
struct Nodes {
    device: Device,
    access: Access,
    records: Storage,
    codebook: Texels,
    stages: Vec<Stage>,
    weight_bits: u32,
    trained: bool,
    count: u32,
}

/// One entry per node.
pub(crate) struct Palette {
    pub(crate) entries: Storage,
    name: &'static str,
    nodes: Arc<Nodes>,
}

impl Palette {
    /// Uploads the graph's nodes. The entries are undefined until the first [`record`](Self::record).
    pub(crate) fn new(
        device: &Device,
        access: Access,
        name: &'static str,
        graph: &MixtureGraph,
    ) -> Result<Self> {
        let packed = graph.nodes();
        let records =
            Storage::new(device, access, &format!("nodes of {name}"), packed.words.len() as u64, Words::One)?;
        records.buffer().upload(0, bytemuck::cast_slice(&packed.words))?;
        let codebook =
            Texels::new(device, &format!("weights of {name}"), packed.codebook.len() as u64, Words::One)?;
        codebook.buffer().upload(0, bytemuck::cast_slice(&packed.codebook))?;
        let nodes = Nodes {
            device: device.clone(),
            access,
            records,
            codebook,
            stages: packed.stages.clone(),
            weight_bits: packed.weight_bits,
            trained: !packed.codebook.is_empty(),
            count: graph.node_count(),
        };
        Self::over(Arc::new(nodes), name)
    }

    /// Another palette over the same nodes.
    pub(crate) fn sibling(&self, name: &'static str) -> Result<Self> {
        Self::over(self.nodes.clone(), name)
    }

    /// Where a shader that reads the levels by address finds the entries, even if the palette pass binds them.
    pub(crate) fn address(&self) -> u64 {
        self.entries.buffer().address()
    }

    fn over(nodes: Arc<Nodes>, name: &'static str) -> Result<Self> {
        Ok(Self {
            entries: Storage::new(&nodes.device, nodes.access, name, nodes.count.into(), Words::Two)?,
            name,
            nodes,
        })
    }

    /// Records the upload of one entry per source, and then one pass per stage of the schedule.
    pub(crate) fn record(
        &self,
        commands: &mut Commands,
        pipelines: &mut Pipelines,
        sources: &[Entry],
    ) -> Result<()> {
        let nodes = &*self.nodes;
        let bytes: &[u8] = bytemuck::cast_slice(sources);
        let staging = Buffer::staging(&nodes.device, "source values", bytes)?;
        commands.pass(&format!("{} upload", self.name))?.copy(
            &staging,
            self.entries.buffer(),
            0,
            bytes.len() as u64,
        );

        for (index, stage) in nodes.stages.iter().enumerate() {
            let wide_records = 2 * stage.input_bits + nodes.weight_bits > 64;
            let variant = Variant { trained_weights: nodes.trained, wide_records, ..Variant::default() };
            let pipeline = pipelines.get(Shader::Palette(nodes.access), variant)?;
            let push = PaletteStage {
                records: words_of(nodes.records.place()),
                palette: words_of(self.entries.place()),
                first_bit: words_of(stage.bit_offset),
                first_node: stage.first_node.0,
                count: stage.count,
                input_bits: stage.input_bits,
                weight_bits: nodes.weight_bits,
            };
            let mut pass = commands.pass(&format!("{} level {}", self.name, index + 1))?;
            let bindings = [
                Binding::Texels(&nodes.codebook),
                nodes.records.bind(&mut pass),
                self.entries.bind(&mut pass),
            ];
            pass.dispatch(
                &pipeline,
                &bindings,
                bytemuck::bytes_of(&push),
                line_groups(stage.count, LINE_GROUP),
            )?;
        }
        Ok(())
    }

    /// Every node's value.
    pub(crate) fn download(&self) -> Result<Vec<[f32; 4]>> {
        let bytes = self.entries.buffer().download()?;
        let entries = bytes.chunks_exact(size_of::<Entry>()).take(self.nodes.count as usize);
        Ok(entries.map(|entry| bytemuck::pod_read_unaligned::<Entry>(entry).value()).collect())
    }
}
