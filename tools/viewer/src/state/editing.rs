//! Changing a document's scene and selection, and undoing that.

use std::sync::Arc;

use anyhow::Result;
use mixgraph_graph::{Merged, NodeId};
use mixgraph_scene::{Scene, Sources};

use super::{
    document::Document,
    history::{SELECTION, Step},
    picker::Picker,
};

impl Document {
    /// Changes the scene as one step of the history, or refuses and says why in `problems`. Edits of one
    /// `action` are a single step until [`end_gesture`](Self::end_gesture).
    pub fn edit(&mut self, action: &'static str, change: impl FnOnce(&mut Scene)) {
        self.edit_with(action, None, change);
    }

    /// The same, where another thread has `read` the files of a scene like the new one.
    pub(super) fn edit_with(
        &mut self,
        action: &'static str,
        read: Option<(Scene, Sources)>,
        change: impl FnOnce(&mut Scene),
    ) {
        let mut scene = self.scene.clone();
        change(&mut scene);
        if scene == self.scene && read.is_none() {
            return;
        }
        let (like, sources) =
            read.as_ref().map_or((&self.scene, &self.sources), |(like, sources)| (like, sources));
        let sources = sources.updated([like, &scene], self.volume.geometry(), &self.volume.file);
        let step = self.step(action);
        match sources.map_err(Into::into).and_then(|sources| self.adopt(scene, sources)) {
            Ok(()) => self.history.remember(step),
            Err(error) => self.problems.push(format!("{error:#}")),
        }
    }

    pub fn select(&mut self, mut indices: Vec<u32>) {
        indices.sort_unstable();
        indices.dedup();
        if indices != *self.selection {
            self.history.remember(self.step(SELECTION));
            self.selection = Arc::new(indices);
        }
    }

    pub fn end_gesture(&mut self) {
        self.history.gesture = None;
    }

    fn step(&self, action: &'static str) -> Step {
        Step {
            action,
            scene: self.scene.clone(),
            sources: Some(self.sources.clone()),
            selection: self.selection.clone(),
        }
    }

    /// Puts `scene` in the place of the current one, if it suits the volume.
    fn adopt(&mut self, scene: Scene, sources: Sources) -> Result<()> {
        scene.validate()?;
        let (old, graph) = (&self.scene, &self.volume.graph);
        let has_new_merge = !Arc::ptr_eq(&sources.merge, &self.sources.merge);
        let regrouped = (has_new_merge || scene.merging != old.merging).then(|| {
            Arc::new(Merged::shared(graph, sources.groups(&scene, &**graph)).learning_from(&self.segments))
        });
        let segments = &**regrouped.as_ref().unwrap_or(&self.segments);
        let (has_new_tables, has_new_image) =
            (scene.tables != old.tables, sources.image != self.sources.image);
        let catalog = (regrouped.is_some() || has_new_tables || has_new_image)
            .then(|| Arc::new(sources.catalog(segments)));
        if catalog.is_some()
            || (&scene.rules, scene.show_zero, scene.background)
                != (&old.rules, old.show_zero, old.background)
        {
            let colors = scene.colors_for(segments, catalog.as_ref().unwrap_or(&self.catalog))?;
            if colors != *self.colors {
                self.colors = Arc::new(colors);
            }
        }

        if has_new_merge {
            self.problems.extend(sources.merge.warnings_for(graph.segments()));
        }
        if let Some(catalog) = catalog {
            self.problems.extend(catalog.warnings().iter().filter(|_| has_new_tables).cloned());
            self.catalog = catalog;
        }
        if scene.image != old.image {
            self.problems.extend_from_slice(sources.image_warnings());
        }
        if has_new_image {
            // The history keeps the image open, and need not keep its tiles.
            self.sources.image.iter().for_each(|image| image.set_budget(0));
            self.measuring.forget_image();
        }
        if let Some(segments) = regrouped {
            self.regroup(segments);
        }
        self.active_rule = self.active_rule.filter(|&index| index < scene.rules.len());
        (self.sources, self.revision) = (sources, self.revision + 1);
        let old = std::mem::replace(&mut self.scene, scene);
        self.follow_orientation(&old.orientation);
        Ok(())
    }

    /// Renews all that holds indices of segments. The selection keeps its voxels, and gains the rest of their groups.
    fn regroup(&mut self, segments: Arc<Merged<'static>>) {
        let members = self.segments.groups().members(&self.selection);
        let mut selection: Vec<u32> =
            members.into_iter().map(|source| segments.groups().of(NodeId(source)).0).collect();
        selection.sort_unstable();
        selection.dedup();
        (self.selection, self.segments, self.picker) = (Arc::new(selection), segments, Picker::default());
        self.query.forget_counts();
        self.measuring.forget_segments();
    }

    /// The actions that would be undone and redone.
    pub fn history(&self) -> [Option<&'static str>; 2] {
        [&self.history.undo, &self.history.redo].map(|steps| steps.last().map(|step| step.action))
    }

    pub fn undo(&mut self) {
        let reverse = self.history.undo.pop().and_then(|step| self.restore(step));
        self.history.redo.extend(reverse);
    }

    pub fn redo(&mut self) {
        let reverse = self.history.redo.pop().and_then(|step| self.restore(step));
        self.history.undo.extend(reverse);
    }

    fn restore(&mut self, Step { action, scene, sources, selection }: Step) -> Option<Step> {
        self.end_gesture();
        let reverse = self.step(action);
        let reread =
            || self.sources.updated([&self.scene, &scene], self.volume.geometry(), &self.volume.file);
        let restored = sources
            .map_or_else(reread, Ok)
            .map_err(Into::into)
            .and_then(|sources| self.adopt(scene, sources));
        restored.map_err(|error| self.problems.push(format!("{error:#}"))).ok()?;
        self.selection = selection;
        Some(reverse)
    }
}
