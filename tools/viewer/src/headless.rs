//! The whole viewer but its window, worked by a program.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use glam::DVec2;
use mixgraph_vulkan::Device;

use crate::{
    Opener, Source,
    content::Content,
    state::{recent::Recent, session::Session},
    ui::theme,
};

/// How far its own clock moves per frame.
const FRAME: Duration = Duration::from_millis(50);

/// Runs the state, the widgets and the panes' drawing, and shows nothing. There can be one at a time.
///
/// The same calls give the same work on any device: each frame is awaited, and the frame target is out of reach, so
/// that drafts and steps are as small as they get.
pub struct Headless {
    /// The size of the window that is not there.
    pub size: [u32; 2],
    content: Content,
    now: Instant,
    frames: u64,
}

impl Headless {
    /// Starts empty.
    pub fn new(device: Device, opener: Opener, size: [u32; 2]) -> Self {
        let mut context = theme::context();
        theme::load_fonts(&mut context, 1.0);
        context.fonts().build_alpha8_texture();
        let mut content = Content::new(Session::new(device, opener, Recent::load(None)), context);
        content.interface.settings.target_ms = 1e-9;
        Self { size, content, now: Instant::now(), frames: 0 }
    }

    /// Sets the memory for the pages of the volumes that are opened from now on.
    pub fn set_budgets(&mut self, budgets: mixgraph_render::Budgets) {
        self.content.session.budgets = budgets;
    }

    /// How the loading of pages stands, if a paged volume is open.
    pub fn paging(&self) -> Option<mixgraph_render::Paging> {
        self.content.session.painter.as_ref()?.status().paging
    }

    /// Opens a volume, a scene or a table as if it were dropped on the window, and discards unsaved changes.
    pub fn open(&mut self, source: Source) {
        self.content.session.open_any(source);
        self.content.session.proceed();
    }

    /// Has the next frame do what keys such as `Ctrl+Z` do.
    pub fn press(&mut self, keys: &str) -> Result<()> {
        ensure!(self.content.interface.press(keys), "{keys} does nothing");
        Ok(())
    }

    /// Selects the segment at `index` in the list of segments, and gives it a colour.
    pub fn recolor(&mut self, index: u32, srgb: [u8; 3]) {
        if let Some(document) = &mut self.content.session.document {
            document.select(vec![index]);
            document.recolor(&[index], srgb);
        }
    }

    /// Turns the volume as a drag to the right does.
    pub fn orbit(&mut self, radians: f64) {
        if let Some(document) = &mut self.content.session.document {
            document.orbit(DVec2::X * radians);
        }
    }

    /// Waits for the background, runs a frame, and waits for the device.
    pub fn frame(&mut self) -> Result<()> {
        (self.now, self.frames) = (self.now + FRAME, self.frames + 1);
        self.content.session.finish_jobs(self.now);
        let io = self.content.context.io_mut();
        io.update_delta_time(FRAME);
        io.display_size = self.size.map(|edge| edge as f32);
        self.content.frame(self.now, &[], |_| ())?;
        self.content.paint(self.now)?;
        Ok(self.content.session.painter.iter_mut().try_for_each(|painter| painter.wait())?)
    }

    /// Whether the camera is at rest, and every pane has its final picture.
    pub fn is_idle(&self) -> bool {
        !self.content.is_painting() && !self.content.interface.is_animating
    }

    /// Whether the 3D view shows anything yet.
    pub fn has_picture(&self) -> bool {
        self.content.session.painter.as_ref().is_some_and(|painter| painter.picture(0).is_some())
    }

    /// How many frames have been run.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Dismisses the problems that the user would be shown, and returns them.
    pub fn take_problems(&mut self) -> Vec<String> {
        let problems = self.content.session.messages.extract_if(.., |message| message.expires.is_none());
        problems.map(|message| message.text).collect()
    }
}
