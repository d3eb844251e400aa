//! The palette pass: values go up for the sources, and the device interpolates every other node.

use std::sync::Arc;

use mixgraph_graph::{MixtureGraph, PackedNodes, Stage};
use mixgraph_shaders::{
    Access, Program,
    shared::{LINE_GROUP, PaletteStage, Variant},
};
use mixgraph_vulkan::{Binding, Buffer, Commands, Device, Pipeline, Texels, Words};

use super::{MadeFrom, list_of, page_palette::PagePass};
use crate::{
    Result,
    coloring::Entry,
    paging::Store,
    pipelines::Pipelines,
    storage::{Bindings, Storage},
};

/// A graph's packed nodes on the device.
pub(crate) struct Nodes {
    device: Device,
    access: Access,
    records: Storage,
    codebook: Texels,
    stages: Vec<(Stage, Pipeline)>,
    weight_bits: u32,
    count: u32,
}

pub(crate) fn variant(nodes: &PackedNodes, stage: &Stage) -> Variant {
    let wide_records = 2 * stage.input_bits + nodes.weight_bits > 64;
    Variant { trained_weights: !nodes.codebook.is_empty(), wide_records, ..Variant::default() }
}

impl Nodes {
    pub(crate) fn upload(
        device: &Device,
        pipelines: &mut Pipelines,
        access: Access,
        name: &str,
        graph: &MixtureGraph,
    ) -> Result<Self> {
        let packed = graph.nodes();
        let records =
            Storage::new(device, access, &format!("nodes of {name}"), packed.words.len() as u64, Words::One)?;
        records.buffer.upload(0, bytemuck::cast_slice(&packed.words))?;
        let codebook =
            Texels::new(device, &format!("weights of {name}"), packed.codebook.len() as u64, Words::One)?;
        codebook.buffer().upload(0, bytemuck::cast_slice(&packed.codebook))?;
        let with_pipeline =
            |stage: &Stage| Ok((*stage, pipelines.get((Program::Palette, access, variant(packed, stage)))?));
        Ok(Self {
            device: device.clone(),
            access,
            records,
            codebook,
            stages: packed.stages.iter().map(with_pipeline).collect::<Result<_>>()?,
            weight_bits: packed.weight_bits,
            count: graph.node_count(),
        })
    }
}

fn bindings_of<'a>(entries: &'a Storage, new_entries: &'a Option<Texels>) -> Bindings<'a> {
    let written = new_entries.as_ref().map(|texels| ("new_entries", Binding::Texels(texels)));
    [("entries", entries.binding())].into_iter().chain(written).collect()
}

/// One entry per node.
pub(crate) struct Palette {
    pub(crate) entries: Storage,
    /// The same memory, as the pass writes it by a binding.
    new_entries: Option<Texels>,
    name: &'static str,
    sources: MadeFrom<(Arc<[Entry]>, u64)>,
}

impl Palette {
    /// The entries are undefined until the first [`update`](Self::update).
    pub(crate) fn new(device: &Device, access: Access, count: u32, name: &'static str) -> Result<Self> {
        let entries = Storage::new(device, access, name, count.into(), Words::Two)?;
        let new_entries = (access == Access::Bindings).then(|| entries.buffer.texels(Words::TwoInHalves));
        Ok(Self { new_entries: new_entries.transpose()?, entries, name, sources: MadeFrom::NOTHING })
    }

    /// Has the next [`update`](Self::update) run the pass, whatever its sources.
    pub(crate) fn forget(&mut self) {
        self.sources = MadeFrom::NOTHING;
    }

    /// If the sources are new, records their upload and then one pass per stage of the schedule.
    pub(crate) fn update(
        &mut self,
        commands: &mut Commands,
        nodes: &Nodes,
        sources: &Arc<[Entry]>,
    ) -> Result<()> {
        self.sources.catch_up(sources.clone(), 1, |_| {
            let bytes: &[u8] = bytemuck::cast_slice(sources);
            let staging = Buffer::staging(&nodes.device, "source values", bytes)?;
            commands.pass(&format!("{} upload", self.name))?.copy(
                &staging,
                &self.entries.buffer,
                0,
                bytes.len() as u64,
            );

            let mut bindings = bindings_of(&self.entries, &self.new_entries);
            bindings
                .extend([("codebook", Binding::Texels(&nodes.codebook)), ("words", nodes.records.binding())]);
            for (number, (stage, pipeline)) in (1..).zip(&nodes.stages) {
                let push = PaletteStage {
                    records: nodes.records.place(nodes.access, 0),
                    palette: self.entries.place(nodes.access, 0),
                    first_word: (stage.bit_offset / 32) as u32,
                    first_bit: (stage.bit_offset % 32) as u32,
                    first_node: stage.first_node.0,
                    count: stage.count,
                    input_bits: stage.input_bits,
                    weight_bits: nodes.weight_bits,
                };
                let groups = list_of(stage.count.div_ceil(LINE_GROUP));
                let mut pass = commands.pass(&format!("{} level {number}", self.name))?;
                pass.dispatch(pipeline, &bindings, bytemuck::bytes_of(&push), groups)?;
            }
            Ok(())
        })
    }

    /// The same for the pages that are new, or for all if the sources are.
    pub(crate) fn update_pages(
        &mut self,
        pass: PagePass<'_>,
        store: &Store,
        sources: &Arc<[Entry]>,
    ) -> Result<()> {
        self.sources.catch_up(sources.clone(), store.serial, |done| {
            let pages: Vec<_> = store
                .placed()
                .map(|(_, page)| page)
                .filter(|page| page.serial > done && !page.is_hidden())
                .collect();
            pass.record(
                self.name,
                &self.entries,
                bindings_of(&self.entries, &self.new_entries),
                &pages,
                sources,
            )
        })
    }

    /// Every node's value.
    pub(crate) fn download(&self, nodes: &Nodes) -> Result<Vec<[f32; 4]>> {
        let bytes = self.entries.buffer.download()?;
        let entries = bytes.chunks_exact(size_of::<Entry>()).take(nodes.count as usize);
        Ok(entries.map(|entry| bytemuck::pod_read_unaligned::<Entry>(entry).value()).collect())
    }
}
