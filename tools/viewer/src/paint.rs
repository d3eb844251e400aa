//! The open volume on the device: its renderer, and the painter that keeps the panes up to date with it.

use std::{
    sync::{Arc, Mutex, TryLockError},
    time::Instant,
};

use mixgraph_graph::Graph;
use mixgraph_render::{
    Budgets, Device, Renderer, Result,
    interactive::{Order, Painter, PanePicture, Status},
};

/// The 3D view, and then the slices across x, y and z.
pub const PANES: usize = 4;

/// A painter whose renderer a screenshot may borrow. Meanwhile the panes stand still.
pub struct SharedPainter {
    pub painter: Painter,
    renderer: Arc<Mutex<Renderer>>,
    /// An earlier painter's pictures, which show until this one has its own.
    inherited: [Option<PanePicture>; PANES],
    pub has_normals: bool,
    /// Why pages or the image could not be read, as far as the user has not been told.
    pub problems: Vec<String>,
}

impl SharedPainter {
    /// Uploads `graph`, or makes room for its pages.
    pub fn new(device: &Device, graph: &Graph, budgets: Budgets) -> Result<Self> {
        let renderer = Renderer::for_graph(device, graph, budgets)?;
        Ok(Self {
            painter: Painter::new(&renderer)?,
            renderer: Arc::new(Mutex::new(renderer)),
            inherited: Default::default(),
            has_normals: matches!(graph, Graph::Whole(graph) if graph.normals().is_some()),
            problems: Vec::new(),
        })
    }

    pub fn update(&mut self, order: &Order, now: Instant) -> Result<()> {
        for (pane, inherited) in self.inherited.iter_mut().enumerate() {
            inherited.take_if(|_| self.painter.picture(pane).is_some());
        }
        self.unless_lent(|painter, renderer| painter.update(renderer, order, now))
    }

    pub fn refine(&mut self, now: Instant) -> Result<()> {
        self.unless_lent(|painter, renderer| painter.refine(renderer, now))
    }

    pub fn wait(&mut self) -> Result<()> {
        self.unless_lent(Painter::wait)
    }

    fn unless_lent(&mut self, work: impl FnOnce(&mut Painter, &mut Renderer) -> Result<()>) -> Result<()> {
        let mut renderer = match self.renderer.try_lock() {
            Ok(renderer) => renderer,
            // A screenshot that ended in a panic must not freeze the panes.
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return Ok(()),
        };
        let result = work(&mut self.painter, &mut renderer);
        self.problems.extend(self.painter.take_problems());
        result
    }

    /// The renderer, for another thread to colour and draw with.
    pub fn lend(&self) -> Arc<Mutex<Renderer>> {
        self.renderer.clone()
    }

    pub fn status(&self) -> Status {
        self.painter.status()
    }

    pub fn picture(&self, pane: usize) -> Option<PanePicture> {
        self.painter.picture(pane).or_else(|| self.inherited[pane].clone())
    }

    /// Takes the place of a painter of the same volume, so that the panes do not go blank.
    pub fn succeed(mut self, earlier: &mut Self) {
        self.inherited = std::array::from_fn(|pane| earlier.picture(pane));
        *earlier = self;
    }
}
