//! All that a window shows, and the work of one frame. It needs no window itself.

use std::{sync::Arc, time::Instant};

use anyhow::{Result, bail};
use imgui::{DrawData, Ui};
use mixgraph_render::{RenderError, interactive::Order};
use mixgraph_vulkan::{Capture, Image, PassTime, VulkanError};

use crate::{
    paint::SharedPainter,
    shown::{Shown, fingerprint},
    state::session::Session,
    ui::Interface,
};

pub struct Content {
    pub session: Session,
    pub interface: Interface,
    pub context: imgui::Context,
    /// What the last frame asked the panes to show.
    order: Option<Order>,
}

/// What is to be put on the screen.
pub struct Frame<'a> {
    pub data: &'a DrawData,
    pub images: Vec<Image>,
    pub shown: Shown,
    pub vsync: bool,
    /// To be finished once the frame has been shown.
    pub capture: Option<Capture>,
}

impl Content {
    pub fn new(session: Session, context: imgui::Context) -> Self {
        Self {
            interface: Interface::new(Order::new(&session.device).target_ms),
            session,
            context,
            order: None,
        }
    }

    /// Whether some pane still lacks its final picture.
    pub fn is_painting(&self) -> bool {
        self.order.is_some()
            && self.session.painter.as_ref().is_some_and(|painter| !painter.status().is_complete)
    }

    /// Keeps the device fed between frames.
    pub fn paint(&mut self, now: Instant) -> Result<()> {
        paint(&mut self.session, self.order.as_ref(), |painter, order| {
            painter.update(order, now).and_then(|()| painter.refine(now))
        })
    }

    /// Runs the widgets on the input that `context` was given, and shows nothing.
    pub fn react(&mut self, own_times: &[PassTime]) {
        self.order = self.interface.run(self.context.new_frame(), &mut self.session, own_times);
        self.context.render();
    }

    /// Runs the widgets on the input that `context` was given, and submits the drafts that are due. It refines nothing,
    /// since the frame would have to wait for that. `own_times` are those of showing the last frame, and `finish` gets the
    /// last word on the widgets.
    pub fn frame(
        &mut self,
        now: Instant,
        own_times: &[PassTime],
        finish: impl FnOnce(&Ui),
    ) -> Result<Frame<'_>> {
        let ui = self.context.new_frame();
        self.order = self.interface.run(ui, &mut self.session, own_times);
        let capture = std::mem::take(&mut self.interface.settings.wants_capture)
            .then(|| begin_capture(&mut self.session, self.order.as_mut()?))
            .flatten();
        let painted =
            paint(&mut self.session, self.order.as_ref(), |painter, order| painter.update(order, now));
        let painter = self.session.painter.as_ref();
        let images = self.interface.place_pictures(ui, painter);
        finish(ui);
        let data = self.context.render();
        painted?;
        let status = painter.map(SharedPainter::status).unwrap_or_default();
        let shown =
            Shown { interface: fingerprint(data), milestones: status.milestones, steps: status.steps };
        Ok(Frame { data, images, shown, vsync: self.interface.settings.vsync, capture })
    }
}

/// Gives `order` a copy of its colours, so that the capture holds a palette pass and a draft.
fn begin_capture(session: &mut Session, order: &mut Order) -> Option<Capture> {
    session.painter.as_mut()?.wait().ok()?;
    order.colors = Arc::new(order.colors.to_vec());
    Capture::begin(&session.device).map_err(|error| session.complain(error)).ok()
}

/// Only a lost device is an error; what else goes wrong becomes a message.
fn paint(
    session: &mut Session,
    order: Option<&Order>,
    work: impl FnOnce(&mut SharedPainter, &Order) -> mixgraph_render::Result<()>,
) -> Result<()> {
    let (Some(painter), Some(order)) = (&mut session.painter, order) else { return Ok(()) };
    match work(painter, order) {
        Err(RenderError::Vulkan(VulkanError::DeviceLost)) => bail!(VulkanError::DeviceLost),
        Err(error) => session.complain(error),
        Ok(()) => {}
    }
    Ok(())
}
