//! The distances that rays leap by. They come from the visibility bits of a coarse level, so they are redone only when
//! a segment is hidden or shown, and never read a voxel. `grid.glsl` gives the layout.

use std::{collections::HashSet, sync::Arc};

use glam::UVec3;
use mixgraph_graph::{PackedLevel, PageKey};
use mixgraph_shaders::{
    Program,
    shared::{FLAT_PAGE_LEVEL, GRID_LEVEL, GridPass, LINE_GROUP},
};
use mixgraph_vulkan::{Adapter, Binding, Device, Texels, Words};

use super::{Deriver, MadeFrom, job_list, list_of};
use crate::{Result, paging::Residency};

/// Each pass's name, shader and axis.
const PASSES: [(&str, Program, u32); 5] = [
    ("occupancy", Program::Occupancy, 0),
    ("neighbours", Program::Neighbours, 0),
    ("distance x", Program::Distance, 0),
    ("distance y", Program::Distance, 1),
    ("distance z", Program::Distance, 2),
];

pub(crate) struct SkipGrid {
    /// Its cells along each axis; in a paged graph, those of each page.
    pub(crate) size: UVec3,
    pub(crate) entries: Texels,
    scratch: Texels,
    name: &'static str,
    source: MadeFrom<(Purpose, u64)>,
}

/// Which sources were visible, and whether it was for rays that take samples.
type Purpose = (Arc<[bool]>, bool);

/// The grid's cells along each axis, unless the volume is too small to gain from one or too large for the device to bind it.
pub(crate) fn size(adapter: &Adapter, levels: &[PackedLevel]) -> Option<UVec3> {
    let size = levels.get(GRID_LEVEL as usize).map(|level| UVec3::from(level.size));
    size.filter(|&size| {
        cells(Some(size)).next_multiple_of(4) <= adapter.max_texels.min(adapter.max_allocation / 4)
    })
}

/// A grid that does not exist has a stand-in of one cell.
pub(crate) fn cells(size: Option<UVec3>) -> u64 {
    size.map_or(1, |size| size.as_u64vec3().element_product())
}

impl SkipGrid {
    /// The grids of solid matter, faint matter and glass, each with so many `cells`.
    pub(crate) fn all(device: &Device, size: Option<UVec3>, cells: u64) -> Result<[Self; 3]> {
        let scratch = Texels::new(device, "skip grid scratch", cells, Words::One)?;
        let new = |name| -> Result<Self> {
            let entries = Texels::new(device, name, cells, Words::One)?;
            Ok(Self {
                size: size.unwrap_or_default(),
                entries,
                scratch: scratch.clone(),
                name,
                source: MadeFrom::NOTHING,
            })
        };
        Ok([new("skip grid")?, new("faint skip grid")?, new("glass skip grid")?])
    }

    /// Rays that take samples need the children of the next cells too. Those that walk the cells of a whole graph leap
    /// further without.
    pub(crate) fn update(
        &mut self,
        deriver: &mut Deriver<'_>,
        pages: Option<&Residency>,
        visibility: &Arc<[bool]>,
        for_samples: bool,
    ) -> Result<()> {
        let for_samples = for_samples || pages.is_some();
        self.source.catch_up(
            (visibility.clone(), for_samples),
            pages.map_or(1, |pages| pages.store.serial),
            |done| {
                let jobs = pages.map(|pages| page_jobs(pages, done));
                let list = match &jobs {
                    Some(jobs) if jobs.is_empty() => return Ok(()),
                    Some(jobs) => job_list(deriver.device, deriver.commands, self.name, jobs.as_flattened())?,
                    // The shaders do not read it.
                    None => self.entries.clone(),
                };
                let pages = jobs.map_or(1, |jobs| jobs.len() as u32);
                let passes: Vec<_> =
                    PASSES.into_iter().filter(|pass| for_samples || pass.1 != Program::Neighbours).collect();
                // Each pass reads one and writes the other, and the last must write the entries.
                let mut grids = [&self.entries, &self.scratch].map(Binding::Texels);
                grids.rotate_left(passes.len() % 2);
                for (name, program, number) in passes {
                    deriver.pass(
                        &format!("{} {name}", self.name),
                        program,
                        vec![("before", grids[0]), ("after", grids[1]), ("jobs", Binding::Texels(&list))],
                        GridPass { size: self.size, number, pages, ..GridPass::default() },
                        list_of((pages * self.size.element_product()).div_ceil(LINE_GROUP)),
                    )?;
                    grids.reverse();
                }
                Ok(())
            },
        )
    }
}

/// The jobs of `grid_pass.glsl` for the flat pages after the one numbered `done`, and for those whose grids reach into them.
fn page_jobs(pages: &Residency, done: u64) -> Vec<[u32; 8]> {
    let store = &pages.store;
    let corners: [UVec3; 8] =
        std::array::from_fn(|corner| UVec3::new(corner as u32, corner as u32 >> 1, corner as u32 >> 2) % 2);
    let new = store.placed().filter(|(key, page)| key.level.0 >= FLAT_PAGE_LEVEL && page.serial > done);
    let before = |key: PageKey| {
        corners.into_iter().filter_map(move |corner| {
            Some(PageKey { position: UVec3::from(key.position).checked_sub(corner)?.into(), ..key })
        })
    };
    let mut keys: HashSet<_> =
        new.flat_map(|(key, _)| before(key)).filter(|&key| store.get(key).is_some()).collect();
    let mut jobs = Vec::new();
    if done == 0 {
        keys.extend(
            (store.pyramid.root()..store.pyramid.level_sizes().len() as u32)
                .map(|level| PageKey::new(level, [0; 3])),
        );
        // The blank page stands for hidden neighbours.
        jobs.push([store.blank, 0, 0, 0, 0, 0, 0, 0]);
    }
    let first_word = |key: PageKey| match store.pyramid.contains(key) {
        true => store.first_word(key).unwrap_or_else(|| if pages.is_hidden(key) { store.blank } else { 0 }),
        false => store.blank,
    };
    jobs.extend(keys.into_iter().map(|key| {
        corners.map(|corner| {
            first_word(PageKey { position: (UVec3::from(key.position) + corner).into(), ..key })
        })
    }));
    jobs
}
