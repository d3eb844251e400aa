//! The palette pass of a paged graph: the host gives each page its first entries, and the device interpolates its nodes.

use glam::DVec4;
use mixgraph_graph::Blends;
use mixgraph_shaders::{
    Program,
    shared::{PAGE_GROUP, PaletteStage, Variant},
};
use mixgraph_vulkan::{Binding, Commands, Device};
use rayon::prelude::*;

use super::{job_list, list_of};
use crate::{
    Result,
    coloring::Entry,
    levels::Levels,
    paging::{Placed, Uploads},
    pipelines::Pipelines,
    storage::{Bindings, Storage},
};

/// What one run of the pass needs.
pub(crate) struct PagePass<'a> {
    pub(crate) device: &'a Device,
    pub(crate) commands: &'a mut Commands,
    pub(crate) pipelines: &'a mut Pipelines,
    pub(crate) levels: &'a Levels,
}

impl PagePass<'_> {
    /// Fills the `entries` of some pages from the values of the sources. `bindings` has those of the palette.
    pub(crate) fn record(
        self,
        name: &str,
        entries: &Storage,
        bindings: Bindings<'_>,
        pages: &[&Placed],
        sources: &[Entry],
    ) -> Result<()> {
        let Self { device, commands, pipelines, levels } = self;
        let mut uploads = Uploads::default();
        uploads.push(0, &[Entry::default()]);
        for pages in pages.chunks(1024) {
            let firsts: Vec<_> = pages.par_iter().map(|page| first_entries(&page.blends, sources)).collect();
            pages.iter().zip(firsts).for_each(|(page, firsts)| uploads.push(page.entries.start, &firsts));
        }
        uploads.record(device, commands, &format!("{name} upload"), &entries.buffer)?;

        let stages = jobs_by_stage(pages);
        if stages.is_empty() {
            return Ok(());
        }
        let jobs = job_list(device, commands, name, stages.concat().as_flattened())?;
        let bindings =
            [bindings, vec![("jobs", Binding::Texels(&jobs)), ("words", levels.pages().binding())]].concat();
        let pipeline = pipelines.get((Program::PagePalette, levels.access, Variant::default()))?;
        let (records, palette) = (levels.pages().place(levels.access, 0), entries.place(levels.access, 0));
        let mut push = PaletteStage { records, palette, ..PaletteStage::default() };
        for (number, stage) in (1..).zip(stages) {
            push.count = stage.len() as u32;
            commands.pass(&format!("{name} level {number}"))?.dispatch(
                &pipeline,
                &bindings,
                bytemuck::bytes_of(&push),
                list_of(push.count),
            )?;
            push.first_word += 4 * push.count;
        }
        Ok(())
    }
}

fn first_entries(blends: &Blends, sources: &[Entry]) -> Vec<Entry> {
    let own: Vec<Entry> = blends.sources.iter().map(|&source| sources[source as usize]).collect();
    if blends.are_voxels {
        return blends
            .sources
            .iter()
            .zip(own)
            .flat_map(|(&source, color)| [Entry::naming(source), color])
            .collect();
    }
    let Some(sums) = blends.sums() else { return own };
    let values: Vec<_> =
        own.iter().map(|entry| if entry.flags() == 0 { [0.0; 4] } else { entry.value() }).collect();
    let blend = |parts: &[(u32, f32)]| {
        let (mut sum, mut flags) = (DVec4::ZERO, 0);
        for &(place, share) in parts {
            sum += (share * glam::Vec4::from(values[place as usize])).as_dvec4();
            flags |= own[place as usize].flags();
        }
        if flags == 0 { Entry::default() } else { Entry::new(sum.as_vec4().into()).with_flags(flags) }
    };
    sums.map(blend).collect()
}

/// The jobs of `page_palette.comp`.
fn jobs_by_stage(pages: &[&Placed]) -> Vec<Vec<[u32; 4]>> {
    let mut stages = vec![Vec::new(); pages.iter().map(|page| page.stages.len()).max().unwrap_or(0)];
    for page in pages {
        let (mut done, first_node) = (0, page.entries.start + page.blends.count() as u32);
        for (jobs, &count) in stages.iter_mut().zip(&page.stages) {
            let job = |node: u32| {
                [
                    page.first_record + 2 * node,
                    page.entries.start,
                    first_node + node,
                    PAGE_GROUP.min(done + count - node),
                ]
            };
            jobs.extend((done..done + count).step_by(PAGE_GROUP as usize).map(job));
            done += count;
        }
    }
    stages
}
