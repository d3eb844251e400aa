//! Finds what an order changes, and shares the device's time among the panes.

use std::{sync::Arc, time::Instant};

use mixgraph_graph::{Groups, NodeId};
use mixgraph_scene::Color;
use mixgraph_vulkan::{Commands, Device, PassTime};

use super::{
    Order, Pane, PanePicture, PaneStatus, Status,
    canvas::{Canvas, Stale},
    detail::Detail,
};
use crate::{Paging, Renderer, Result, error::require, offscreen::check_size};

/// Keeps the pictures of some panes up to date. The [module](super) has an example.
///
/// It borrows a [`Renderer`] for each call, and gives it the order's groups, colours, outlines and tuning. Between calls that renderer
/// may do other work, such as a screenshot in other colours; the painter then draws its panes again. A renderer serves one painter.
///
/// Calls take the present time, `now`, by which the painter tells when the panes have come to rest.
pub struct Painter {
    device: Device,
    recolor: Commands,
    recolors: u64,
    recolor_passes: Vec<PassTime>,
    /// What the renderer was last given. There are no colours while it has not been given any.
    groups: Arc<Groups>,
    colors: Arc<Vec<Color>>,
    outlined: Arc<Vec<u32>>,
    /// The renderer's [stamp](Renderer::stamp) after that.
    stamp: Arc<()>,
    /// Whether a recolour is waiting for the device.
    is_behind: bool,
    /// What the panes were last asked to show. There is a canvas for each.
    panes: Vec<Option<Pane>>,
    canvases: Vec<Canvas>,
    target_ms: f64,
    paging: Option<Paging>,
    detail: Detail,
    /// Why pages or the image could not be read, and how many of these causes the caller has taken.
    problems: Vec<String>,
    problems_taken: usize,
}

impl Painter {
    /// A painter for `renderer`, or for any other on the same device.
    pub fn new(renderer: &Renderer) -> Result<Self> {
        Ok(Self {
            device: renderer.device.clone(),
            recolor: Commands::new(&renderer.device, "recolour")?,
            recolors: 0,
            recolor_passes: Vec::new(),
            groups: Arc::default(),
            colors: Arc::default(),
            outlined: Arc::default(),
            stamp: Arc::default(),
            is_behind: false,
            panes: Vec::new(),
            canvases: Vec::new(),
            target_ms: Order::new(&renderer.device).target_ms,
            paging: renderer.paging(),
            detail: Detail::default(),
            problems: Vec::new(),
            problems_taken: 0,
        })
    }

    /// Takes in what the device has finished, and submits the recolour and the drafts that `order` calls for. It waits for no
    /// picture: what the device has no room for is left to a later call. A pane that cannot be drawn gives its error once, keeps
    /// its old picture, and counts as complete until it changes.
    pub fn update(&mut self, renderer: &mut Renderer, order: &Order, now: Instant) -> Result<()> {
        self.check_device(renderer)?;
        require(order.target_ms > 0.0, || format!("a frame cannot take {} ms", order.target_ms))?;
        order.panes.iter().flatten().try_for_each(|pane| check_size(pane.size))?;
        self.target_ms = order.target_ms;
        self.collect(false)?;
        while self.canvases.len() < order.panes.len() {
            self.canvases.push(Canvas::new(&self.device)?);
        }

        let mut stale = self.update_colors(renderer, order)?;
        if std::mem::replace(&mut renderer.tuning, order.tuning) != order.tuning {
            stale = Stale::Everything;
        }
        self.canvases.iter_mut().for_each(|canvas| canvas.invalidate(stale));
        if stale == Stale::Everything || self.panes != order.panes {
            self.panes.clone_from(&order.panes);
            self.detail.forget_view();
            renderer.next_view();
        }
        if self.colors.is_empty() {
            return Ok(());
        }
        self.exchange_pages(renderer, false)?;
        let is_complete = stale == Stale::Nothing && self.is_complete();
        if self.paging.is_some_and(|paging| self.detail.adapt(&paging, is_complete)) {
            renderer.next_view();
        }
        for (canvas, pane) in self.canvases.iter_mut().zip(&order.panes) {
            if let Some(pane) = pane {
                canvas.update(renderer, self.detail.applied_to(pane), now)?;
            }
        }
        self.paging = renderer.paging();
        Ok(())
    }

    /// Submits one step towards a final picture, if the panes are at rest and [`update`](Self::update) found the device idle.
    /// Whatever is submitted next has to wait for that step, so leave this out while there is input to answer.
    pub fn refine(&mut self, renderer: &mut Renderer, now: Instant) -> Result<()> {
        self.check_device(renderer)?;
        if self.colors.is_empty() || !Arc::ptr_eq(&self.stamp, &renderer.stamp) {
            return Ok(());
        }
        for pane in (0..self.panes.len()).rev().filter(|&pane| self.panes[pane].is_some()) {
            if self.canvases.iter().all(Canvas::is_idle) {
                self.canvases[pane].refine(renderer, self.target_ms, now)?;
            }
        }
        self.paging = renderer.paging();
        Ok(())
    }

    /// Waits for all that is under way: submitted work, shaders, pages and the image. It suits tests and benchmarks, not a window.
    pub fn wait(&mut self, renderer: &mut Renderer) -> Result<()> {
        self.check_device(renderer)?;
        renderer.pipelines.wait()?;
        self.exchange_pages(renderer, true)?;
        self.collect(true)
    }

    /// The best picture that the order's pane of this index has so far.
    pub fn picture(&self, pane: usize) -> Option<PanePicture> {
        self.canvases.get(pane)?.picture()
    }

    /// How the drawing stands, as of the last call that was given the renderer.
    pub fn status(&self) -> Status {
        Status {
            is_complete: self.is_complete(),
            milestones: self.canvases.iter().map(|canvas| canvas.milestones).sum(),
            steps: self.canvases.iter().map(|canvas| canvas.steps).sum(),
            recolors: self.recolors,
            paging: self.paging,
            coarser_by: self.detail.coarser_by,
            image_progress: self
                .canvases
                .iter()
                .filter_map(|canvas| canvas.underlay.progress())
                .reduce(f32::min),
        }
    }

    /// The same for the order's pane of this index, with what its pictures have cost.
    pub fn pane_status(&self, pane: usize) -> Option<PaneStatus> {
        self.canvases.get(pane).map(Canvas::status)
    }

    /// The device's time for each pass of the latest recolour that has finished.
    pub fn recolor_passes(&self) -> &[PassTime] {
        &self.recolor_passes
    }

    /// Why pages or parts of the image could not be read. The pictures go without them, and each cause is given once.
    pub fn take_problems(&mut self) -> Vec<String> {
        self.problems[std::mem::replace(&mut self.problems_taken, self.problems.len())..].to_vec()
    }

    /// Drops the painter, and waits until `deadline` at most for the threads that read the image. Call it before the program
    /// ends, since a driver may crash if a thread is inside it then. Merely dropping stops these threads without waiting.
    pub fn close(mut self, deadline: Instant) {
        self.canvases.iter_mut().for_each(|canvas| canvas.underlay.stop(deadline));
    }

    fn check_device(&self, renderer: &Renderer) -> Result<()> {
        require(self.device.is(&renderer.device), || {
            "the painter and the renderer are on different devices".into()
        })
    }

    /// Submits a recolour if one is due and the device has room for it. Returns what the pictures then lack.
    fn update_colors(&mut self, renderer: &mut Renderer, order: &Order) -> Result<Stale> {
        if !Arc::ptr_eq(&self.stamp, &renderer.stamp) {
            self.colors = Arc::default();
        }
        let same_groups =
            Arc::ptr_eq(&self.groups, &order.groups) || self.groups.is_trivial() && order.groups.is_trivial();
        let same_colors = same_groups && Arc::ptr_eq(&self.colors, &order.colors);
        let is_due = !same_colors || !Arc::ptr_eq(&self.outlined, &order.outlined);
        // Colours that no draft of the main view would show are not worth a palette pass.
        self.is_behind =
            is_due && !(self.recolor.is_ready()? && self.canvases.first().is_none_or(Canvas::has_room));
        if !is_due || self.is_behind {
            return Ok(Stale::Nothing);
        }

        let Order { groups, colors, outlined, .. } = order;
        let group_count =
            if groups.is_trivial() { renderer.colored.facts.source_count } else { groups.ids(&[]).len() };
        require(colors.len() == group_count, || {
            format!("{} colours were given for {group_count} groups", colors.len())
        })?;
        require(
            outlined.is_sorted() && outlined.last().is_none_or(|&last| (last as usize) < group_count),
            || format!("the groups to outline must be ascending indices below {group_count}"),
        )?;
        if !same_groups || self.colors.is_empty() {
            renderer.set_groups(groups)?;
        }
        let visible: Vec<u32> =
            outlined.iter().copied().filter(|&index| colors[index as usize].alpha > 0.0).collect();
        let sources: Vec<NodeId> = groups.members(&visible).into_iter().map(NodeId).collect();
        let spread = (!groups.is_trivial()).then(|| groups.spread(colors));
        let recorded = renderer.record_colors(&mut self.recolor, spread.as_ref().unwrap_or(colors), &sources);
        (self.groups, self.colors, self.outlined) = (groups.clone(), colors.clone(), outlined.clone());
        self.stamp = renderer.stamp.clone();
        // The renderer counts on what it recorded even if it then failed.
        self.recolor.submit()?;
        recorded?;
        self.recolors += 1;
        Ok(if same_colors { Stale::Outline } else { Stale::Everything })
    }

    fn exchange_pages(&mut self, renderer: &mut Renderer, wait: bool) -> Result<()> {
        renderer.exchange_pages(wait)?.into_iter().for_each(|cause| self.note_problem(cause));
        self.paging = renderer.paging();
        Ok(())
    }

    fn note_problem(&mut self, cause: String) {
        if !self.problems.contains(&cause) {
            self.problems.push(cause);
        }
    }

    /// Takes in the submissions and the parts of the image that have finished, or with `wait` all of them.
    fn collect(&mut self, wait: bool) -> Result<()> {
        if wait || self.recolor.is_ready()? {
            let passes = self.recolor.wait()?;
            if !passes.is_empty() {
                self.recolor_passes = passes;
            }
        }
        let problems: Vec<_> =
            self.canvases.iter_mut().filter_map(|canvas| canvas.underlay.collect(wait)).collect();
        problems.into_iter().for_each(|cause| self.note_problem(cause));
        self.canvases.iter_mut().try_for_each(|canvas| canvas.collect(self.target_ms, wait))
    }

    fn is_complete(&self) -> bool {
        let generation = self.paging.map_or(0, |paging| paging.generation);
        let mut panes = self.canvases.iter().zip(&self.panes);
        !self.is_behind
            && !self.paging.is_some_and(|paging| paging.is_busy)
            && panes.all(|(canvas, pane)| pane.is_none() || canvas.is_complete(generation))
    }
}
