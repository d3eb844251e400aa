//! Merging and unmerging, and what a selection adds up to.

use std::{path::Path, sync::Arc};

use mixgraph_graph::{NodeId, Regrouping, Segmentation, VoxelBox};
use mixgraph_image::Intensity;
use mixgraph_scene::{Catalog, Merging, TableSource};
use mixgraph_volume::Progress;

use super::{document::Document, session::Session};

impl Document {
    /// Makes one group of the selection. It has the id, and so the name and colour, of the largest. The background is left out.
    pub fn merge_selection(&mut self) {
        let mut members: Vec<u32> = self
            .selection
            .iter()
            .copied()
            .filter(|&index| Some(index as usize) != self.background())
            .collect();
        if members.len() < 2 {
            return self.problems.push("Select two segments or more to merge them.".into());
        }
        let whole = VoxelBox::whole(self.volume.geometry().size);
        let counts = match self.segments.query(whole.into(), &Progress::default()) {
            Ok(histogram) => histogram.counts,
            Err(error) => return self.problems.push(error.to_string()),
        };
        let voxels = |index: u32| {
            counts.binary_search_by_key(&index, |count| count.source.0).map_or(0.0, |at| counts[at].voxels)
        };
        members.sort_by(|&first, &second| voxels(second).total_cmp(&voxels(first)));
        let change = Regrouping::Join(members.into_iter().map(|index| self.id_of(index)).collect());
        self.edit("merge", |scene| scene.merging.changes.push(change));
    }

    /// Lets each selected group fall apart into its segments.
    pub fn unmerge_selection(&mut self) {
        let (groups, segments) = (self.segments.groups(), self.volume.graph.segments());
        let is_changed = |&source: &u32| self.id_of(groups.of(NodeId(source)).0) != segments[source as usize];
        let changed = groups.members(&self.selection).into_iter().filter(is_changed);
        let mut ids: Vec<_> = changed.map(|source| self.id_of(groups.of(NodeId(source)).0)).collect();
        ids.sort_unstable();
        ids.dedup();
        if ids.is_empty() {
            return self.notes.push("The selection holds no group.".into());
        }
        self.edit("unmerge", |scene| scene.merging.changes.push(Regrouping::Split(ids)));
    }

    pub fn has_groups(&self) -> bool {
        self.scene.merging != Merging::default()
    }
}

impl Session {
    /// Reads a table of groups in the background. They take the place of those that there are.
    pub fn set_merge_table(&mut self, path: &Path) {
        let table = Some(TableSource::new(path));
        self.attach("merge table", "Reading the groups", move |scene| {
            (scene.merging.table, scene.merging.changes) = (table.clone(), Vec::new())
        });
    }
}

/// What the selected segments have together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    /// How many of the volume's own segments they are made of.
    pub members: usize,
    /// Once they have been measured.
    pub voxels: Option<f64>,
    pub mean_intensity: Option<f64>,
}

/// The selection and the catalog, and whether there were measures and intensities.
type Basis = (Arc<Vec<u32>>, Arc<Catalog>, [bool; 2]);

/// The selection's totals, which are added up again only when what they depend on changes.
#[derive(Default)]
pub struct SelectionTotals {
    made_for: Option<Basis>,
    totals: Totals,
}

impl SelectionTotals {
    pub fn of(&mut self, document: &Document) -> Totals {
        let (selection, catalog) = (document.selection(), document.catalog());
        let has = [document.measures().is_some(), document.has_intensities()];
        let is_same = |(old, earlier, had): &Basis| {
            Arc::ptr_eq(old, selection) && Arc::ptr_eq(earlier, catalog) && *had == has
        };
        if !self.made_for.as_ref().is_some_and(is_same) {
            let image = catalog.image().filter(|_| has[1] && selection.len() > 1);
            let mut sum = Intensity::default();
            if let Some(Ok(all)) =
                image.map(|image| image.intensities(&*document.segments, &Progress::default()))
            {
                selection.iter().for_each(|&index| sum.add(&all[index as usize]));
            }
            self.totals = Totals {
                members: document.segments.groups().members(selection).len(),
                voxels: document
                    .measures()
                    .map(|all| selection.iter().map(|&index| all[index as usize].voxels).sum()),
                mean_intensity: Some(sum.mean()).filter(|mean| !mean.is_nan()),
            };
            self.made_for = Some((selection.clone(), catalog.clone(), has));
        }
        self.totals
    }
}
