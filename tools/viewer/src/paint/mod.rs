//! Keeps the panes' pictures up to date without ever waiting for the device.

mod canvas;
mod detail;
mod pacer;
mod underlay;

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex},
    time::Instant,
};

use mixgraph_graph::{Graph, Groups, NodeId};
use mixgraph_render::{Budgets, Paging, Renderer, Result, Tuning};
use mixgraph_scene::{Color, View};
use mixgraph_vulkan::{Commands, Device, Image, PassTime};

pub use self::pacer::Quality;
use self::{
    canvas::{Canvas, Stale},
    detail::Detail,
};

/// The 3D view, and then the slices across x, y and z.
pub const PANES: usize = 4;
pub(crate) const REMEMBERED_FRAMES: usize = 120;
/// The share of the pixels in a draft whose cost is not known yet.
const FIRST_EFFORT: f64 = 1.0 / 16.0;

/// One picture in the window.
#[derive(Clone, Debug, PartialEq)]
pub struct Pane {
    /// What it shows.
    pub view: View,
    /// Its size in pixels.
    pub size: [u32; 2],
}

/// All that is to be drawn. Groups, colours and outlines count as changed when they are another allocation.
#[derive(Clone, Debug)]
pub struct Order {
    /// Which of the graph's segments count as one.
    pub groups: Arc<Groups>,
    /// One per group.
    pub colors: Arc<Vec<Color>>,
    /// The ascending indices of the groups to outline.
    pub outlined: Arc<Vec<u32>>,
    /// How the ray marcher works.
    pub tuning: Tuning,
    /// The device time that one frame should take.
    pub target_ms: f64,
    /// The panes that are in sight.
    pub panes: [Option<Pane>; PANES],
}

/// What a pane's pictures have cost the device.
#[derive(Clone, Debug, Default)]
pub struct Times {
    /// The latest frames in milliseconds, each with whether it was a draft.
    pub frames: VecDeque<(f32, bool)>,
    /// The passes of the latest draft.
    pub draft: Vec<PassTime>,
    /// The passes of the final picture, summed by name.
    pub refinement: Vec<PassTime>,
    /// The final picture so far.
    pub final_ms: f64,
}

impl Times {
    fn note(&mut self, ms: f64, is_draft: bool) {
        if self.frames.len() == REMEMBERED_FRAMES {
            self.frames.pop_front();
        }
        self.frames.push_back((ms as f32, is_draft));
    }

    fn note_draft(&mut self, ms: f64, passes: Vec<PassTime>) {
        self.note(ms, true);
        self.draft = passes;
    }

    fn note_refinement(&mut self, ms: f64, passes: Vec<PassTime>) {
        self.note(ms, false);
        if self.final_ms == 0.0 {
            self.refinement.clear();
        }
        self.final_ms += ms;
        for pass in passes {
            match self.refinement.iter_mut().find(|sum| sum.name == pass.name) {
                Some(sum) => sum.ms += pass.ms,
                None => self.refinement.push(pass),
            }
        }
    }
}

/// The frame target that suits a device, in milliseconds.
pub fn default_target_ms(device: &Device) -> f64 {
    if device.adapter().is_cpu() { 33.0 } else { 12.0 }
}

/// A graph on a device, and the pictures of it.
pub struct Painter {
    /// Shared with a screenshot, during which the panes stand still.
    renderer: Arc<Mutex<Renderer>>,
    recolor: Commands,
    recolors: u64,
    groups: Arc<Groups>,
    colors: Arc<Vec<Color>>,
    outlined: Arc<Vec<u32>>,
    canvases: Vec<Canvas>,
    /// An earlier painter's pictures, which show until the canvases have their own.
    inherited: [Option<(Image, [f32; 2])>; PANES],
    in_sight: [bool; PANES],
    is_behind: bool,
    target_ms: f64,
    palette_times: Vec<PassTime>,
    has_normals: bool,
    /// What the panes were last asked to show, and how their pages stood then.
    panes: [Option<Pane>; PANES],
    paging: Option<Paging>,
    detail: Detail,
    /// Why pages or the image could not be read, and how many of these causes the user has been told.
    problems: (Vec<String>, usize),
}

impl Painter {
    /// Uploads `graph`, or makes room for its pages.
    pub fn new(device: &Device, graph: &Graph, budgets: Budgets) -> Result<Self> {
        // A slice takes one sample per ray, so only the 3D view can be slow.
        let first_effort = |pane| if pane == 0 { FIRST_EFFORT } else { 1.0 };
        let renderer = Renderer::for_graph(device, graph, budgets)?;
        Ok(Self {
            paging: renderer.paging(),
            renderer: Arc::new(Mutex::new(renderer)),
            recolor: Commands::new(device, "recolour")?,
            recolors: 0,
            groups: Arc::default(),
            colors: Arc::default(),
            outlined: Arc::default(),
            canvases: (0..PANES)
                .map(|pane| Canvas::new(device, first_effort(pane)))
                .collect::<Result<_>>()?,
            inherited: Default::default(),
            in_sight: [false; PANES],
            is_behind: false,
            target_ms: default_target_ms(device),
            palette_times: Vec::new(),
            has_normals: matches!(graph, Graph::Whole(graph) if graph.normals().is_some()),
            panes: Default::default(),
            detail: Detail::default(),
            problems: Default::default(),
        })
    }

    /// Submits the recolour and the drafts that `order` calls for, as far as they fit into the frames in flight.
    pub fn update(&mut self, order: &Order, now: Instant) -> Result<()> {
        (self.target_ms, self.in_sight) = (order.target_ms, order.panes.each_ref().map(Option::is_some));
        self.collect(false)?;
        for (inherited, canvas) in self.inherited.iter_mut().zip(&self.canvases) {
            inherited.take_if(|_| canvas.shown().is_some());
        }
        let shared = self.renderer.clone();
        let Ok(mut renderer) = shared.try_lock() else { return Ok(()) };
        let mut stale = if renderer.tuning == order.tuning { Stale::Nothing } else { Stale::Everything };
        renderer.tuning = order.tuning;

        let same_groups =
            Arc::ptr_eq(&self.groups, &order.groups) || self.groups.is_trivial() && order.groups.is_trivial();
        let same_colors = same_groups && Arc::ptr_eq(&self.colors, &order.colors);
        if !same_colors || !Arc::ptr_eq(&self.outlined, &order.outlined) {
            // Colours that no frame would show are not worth a palette pass.
            self.is_behind = !self.recolor.is_ready()? || !self.canvases[0].has_room();
            if !self.is_behind {
                if !same_groups || self.colors.is_empty() {
                    renderer.set_groups(&order.groups)?;
                }
                (self.groups, self.colors, self.outlined) =
                    (order.groups.clone(), order.colors.clone(), order.outlined.clone());
                let is_visible =
                    |&index: &u32| order.colors.get(index as usize).is_none_or(|color| color.alpha > 0.0);
                let outlined: Vec<u32> = order.outlined.iter().copied().filter(is_visible).collect();
                let outlined: Vec<NodeId> = order.groups.members(&outlined).into_iter().map(NodeId).collect();
                let spread = (!order.groups.is_trivial()).then(|| order.groups.spread(&order.colors));
                let recorded = renderer.record_colors(
                    &mut self.recolor,
                    spread.as_ref().unwrap_or(&order.colors),
                    &outlined,
                );
                // The renderer counts on what it recorded even if it then failed.
                self.recolor.submit()?;
                recorded?;
                self.recolors += 1;
                stale = stale.max(if same_colors { Stale::Outline } else { Stale::Everything });
            }
        } else {
            self.is_behind = false;
        }
        self.canvases.iter_mut().for_each(|canvas| canvas.invalidate(stale));
        if self.colors.is_empty() {
            return Ok(());
        }
        if stale == Stale::Everything || self.panes != order.panes {
            self.panes = order.panes.clone();
            self.detail.forget_view();
            renderer.next_view();
        }
        self.exchange_pages(&mut renderer, false)?;
        let is_complete = stale == Stale::Nothing && self.is_complete();
        if self.paging.is_some_and(|paging| self.detail.adapt(&paging, is_complete)) {
            renderer.next_view();
        }
        for (canvas, pane) in self.canvases.iter_mut().zip(&order.panes) {
            if let Some(pane) = pane {
                canvas.update(&mut renderer, self.detail.applied_to(pane), now)?;
            }
        }
        self.paging = renderer.paging();
        Ok(())
    }

    fn exchange_pages(&mut self, renderer: &mut Renderer, wait: bool) -> Result<()> {
        renderer.exchange_pages(wait)?.into_iter().for_each(|cause| self.note_problem(cause));
        self.paging = renderer.paging();
        Ok(())
    }

    fn note_problem(&mut self, cause: String) {
        if !self.problems.0.contains(&cause) {
            self.problems.0.push(cause);
        }
    }

    /// Submits one step towards a final picture, unless the device is at work. Whatever is shown next has to wait for it.
    pub fn refine(&mut self, now: Instant) -> Result<()> {
        let Ok(mut renderer) = self.renderer.try_lock() else { return Ok(()) };
        // The slices are quick, so they go first.
        for pane in (0..PANES).rev().filter(|&pane| self.in_sight[pane] && !self.colors.is_empty()) {
            if self.canvases.iter().all(Canvas::is_idle) {
                self.canvases[pane].refine(&mut renderer, self.target_ms, now)?;
            }
        }
        self.paging = renderer.paging();
        Ok(())
    }

    /// Waits for all that was submitted, for the shaders that are being compiled, for pages and for the image. The window never does.
    pub fn wait(&mut self) -> Result<()> {
        if let Ok(mut renderer) = self.renderer.clone().try_lock() {
            renderer.wait_for_shaders()?;
            self.exchange_pages(&mut renderer, true)?;
        }
        self.collect(true)
    }

    fn collect(&mut self, wait: bool) -> Result<()> {
        if wait || self.recolor.is_ready()? {
            let passes = self.recolor.wait()?;
            if !passes.is_empty() {
                self.palette_times = passes;
            }
        }
        let problems: Vec<_> =
            self.canvases.iter_mut().filter_map(|canvas| canvas.underlay.collect(wait)).collect();
        problems.into_iter().for_each(|cause| self.note_problem(cause));
        self.canvases.iter_mut().try_for_each(|canvas| canvas.collect(self.target_ms, wait))
    }

    /// Whether every pane in sight shows its final picture.
    pub fn is_complete(&self) -> bool {
        let generation = self.paging.map_or(0, |paging| paging.generation);
        !self.is_behind
            && !self.paging.is_some_and(|paging| paging.is_busy)
            && self
                .canvases
                .iter()
                .zip(self.in_sight)
                .all(|(canvas, seen)| !seen || canvas.is_complete(generation))
    }

    /// How the loading of pages stands, if the graph is paged.
    pub fn paging(&self) -> Option<Paging> {
        self.paging
    }

    /// The share of the image that has been read for the slowest pane, while that is under way.
    pub(crate) fn image_progress(&self) -> Option<f32> {
        self.canvases.iter().filter_map(|canvas| canvas.underlay.progress()).reduce(f32::min)
    }

    pub(crate) fn stop_reading(&mut self, deadline: Instant) {
        self.canvases.iter_mut().for_each(|canvas| canvas.underlay.stop(deadline));
    }

    /// By how many levels the panes are coarser than asked, so that their pages fit.
    pub fn coarser_by(&self) -> u32 {
        self.detail.coarser_by
    }

    pub(crate) fn has_problems(&self) -> bool {
        self.problems.1 < self.problems.0.len()
    }

    /// Why pages or the image could not be read. Each cause is given once.
    pub(crate) fn take_problems(&mut self) -> Vec<String> {
        let (causes, told) = &mut self.problems;
        causes[std::mem::replace(told, causes.len())..].to_vec()
    }

    /// The costs of the 3D view.
    pub fn times(&self) -> &Times {
        &self.canvases[0].times
    }

    /// The passes of the latest recolour.
    pub fn palette_times(&self) -> &[PassTime] {
        &self.palette_times
    }

    /// How the 3D view's next draft will be drawn.
    pub fn quality(&self) -> Quality {
        self.canvases[0].quality()
    }

    /// How many palette passes have been submitted.
    pub fn recolors(&self) -> u64 {
        self.recolors
    }

    /// How many frames have been submitted.
    pub fn steps(&self) -> u64 {
        self.canvases.iter().map(|canvas| canvas.steps).sum()
    }

    /// Changes when there is a picture that should be shown at once.
    pub(crate) fn milestones(&self) -> u64 {
        self.canvases.iter().map(|canvas| canvas.milestones).sum()
    }

    pub(crate) fn progress(&self) -> f32 {
        self.canvases[0].progress()
    }

    /// A pane's best picture, and its far corner within the image, from 0 to 1.
    pub(crate) fn shown(&self, pane: usize) -> Option<(Image, [f32; 2])> {
        self.canvases[pane].shown().or_else(|| self.inherited[pane].clone())
    }

    /// Takes the place of a painter of the same volume, so that the panes do not go blank.
    pub(crate) fn succeed(mut self, earlier: &mut Self) {
        self.inherited = std::array::from_fn(|pane| earlier.shown(pane));
        *earlier = self;
    }

    pub(crate) fn has_normals(&self) -> bool {
        self.has_normals
    }

    /// The renderer, for another thread to colour and draw with.
    pub(crate) fn lend(&self) -> Arc<Mutex<Renderer>> {
        self.renderer.clone()
    }

    /// Makes the next [`update`](Self::update) colour the graph and draw it anew.
    pub(crate) fn forget_colors(&mut self) {
        self.colors = Arc::default();
    }
}
