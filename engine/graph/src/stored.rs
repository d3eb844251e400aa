//! The graph that holds a segmentation's voxels, and reading these row by row.

use std::ops::Range;

use crate::{
    GraphError, Groups, MixtureGraph, NodeId, PagedGraph, Segmentation, paged::PageRow, query::Unmixer,
};

/// The whole or paged graph that holds a [`Segmentation`]'s voxels, with any groupings that are applied to
/// it.
pub struct Stored<'a> {
    pub(crate) form: Form<'a>,
    pub(crate) groups: Vec<&'a Groups>,
}

#[derive(Clone, Copy)]
pub(crate) enum Form<'a> {
    Whole(&'a MixtureGraph),
    Paged(&'a PagedGraph),
}

impl<'a> Stored<'a> {
    pub(crate) fn new(form: Form<'a>) -> Self {
        Self { form, groups: Vec::new() }
    }

    /// The graph itself.
    pub fn graph(&self) -> &'a dyn Segmentation {
        match self.form {
            Form::Whole(graph) => graph,
            Form::Paged(graph) => graph,
        }
    }

    /// The segmentation's segment that a source of the graph is part of.
    #[inline]
    pub fn segment_of(&self, source: NodeId) -> NodeId {
        self.groups.iter().fold(source, |source, groups| groups.of(source))
    }

    /// A reader of the graph's voxels, for one thread.
    pub fn rows(&self) -> Rows<'a> {
        Rows(match self.form {
            Form::Whole(graph) => Reader::Whole(graph, Unmixer::new(graph)),
            Form::Paged(graph) => Reader::Paged(PageRow::new(graph)),
        })
    }
}

/// Reads voxels along x. It is quickest where each row lies next to the last.
pub struct Rows<'a>(Reader<'a>);

enum Reader<'a> {
    Whole(&'a MixtureGraph, Unmixer<'a>),
    Paged(PageRow<'a>),
}

impl Rows<'_> {
    /// Visits each stretch of equal voxels in a row, with each of its sources and their share.
    ///
    /// # Panics
    /// If the row is not within the volume.
    pub fn read(
        &mut self,
        along: Range<u32>,
        [y, z]: [u32; 2],
        mut visit: impl FnMut(Range<u32>, NodeId, f64),
    ) -> Result<(), GraphError> {
        let mut runs = Runs { node: NodeId(0), stretch: along.start..along.start };
        match &mut self.0 {
            Reader::Whole(graph, unmixer) => {
                let mut end = |stretch: Range<u32>, node| {
                    unmixer.for_each_part(node, |part| visit(stretch.clone(), part.source, part.share));
                };
                graph.levels()[0]
                    .read_row([along.start, y, z], along.len() as u32, |node| runs.push(node, &mut end));
                runs.finish(&mut end);
            }
            Reader::Paged(pages) => {
                let mut end = |stretch, source| visit(stretch, source, 1.0);
                pages.read(along, [y, z], |source| runs.push(source, &mut end))?;
                runs.finish(&mut end);
            }
        }
        Ok(())
    }
}

struct Runs {
    node: NodeId,
    stretch: Range<u32>,
}

impl Runs {
    #[inline]
    fn push(&mut self, node: NodeId, end: &mut impl FnMut(Range<u32>, NodeId)) {
        if node != self.node {
            self.finish(end);
            self.node = node;
        }
        self.stretch.end += 1;
    }

    fn finish(&mut self, end: &mut impl FnMut(Range<u32>, NodeId)) {
        if !self.stretch.is_empty() {
            end(self.stretch.clone(), self.node);
        }
        self.stretch.start = self.stretch.end;
    }
}
