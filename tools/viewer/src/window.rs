//! The window. It draws only what has changed, and sleeps when nothing is left to do.

use std::{
    io::Write,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail};
use imgui_winit_support::{HiDpiMode, WinitPlatform};
use mixgraph_vulkan::{Capture, DeviceOptions, Screen, ValidationLog, VulkanError};
use winit::{dpi::LogicalSize, event::WindowEvent, event_loop::ActiveEventLoop, window::Window};

use crate::{
    Launch, Source,
    content::{Content, Frame},
    input::Input,
    shown::Shown,
    state::{
        recent::Recent,
        session::{Intent, Session},
    },
    ui::theme,
};

/// How long the interface keeps running after input, for tooltips and double clicks.
const LINGER: Duration = Duration::from_millis(700);
/// The time between frames after input, while lingering, and while other threads work.
const EAGER: Duration = Duration::from_millis(4);
const LAZY: Duration = Duration::from_millis(30);
/// How often a picture that is being refined is shown. Showing costs a slow device as much as refining.
const REFINING: Duration = Duration::from_millis(150);
const POLL: Duration = Duration::from_millis(1);
/// ImGui lays some things out only in the frames after they appear.
const SETTLING_FRAMES: u32 = 3;
/// A device that is lost again this soon is given up.
const RELAPSE: Duration = Duration::from_secs(5);

pub struct Viewer {
    content: Content,
    /// `None` only while the device is being replaced.
    screen: Option<Screen>,
    platform: WinitPlatform,
    window: Arc<Window>,
    options: DeviceOptions,
    logs: Vec<ValidationLog>,
    title: String,
    /// `None` if the window must be drawn whatever it showed.
    shown: Option<Shown>,
    input: Input,
    frames_due: u32,
    is_redraw_asked: bool,
    is_hidden: bool,
    last_input: Instant,
    last_frame: Instant,
    last_loss: Option<Instant>,
    #[cfg(feature = "shaderc")]
    shaders: crate::shaders::Shaders,
}

impl Viewer {
    pub fn new(events: &ActiveEventLoop, launch: Launch) -> Result<Self> {
        let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
        let room = monitor.map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()));
        let room = room.filter(|room| room.width > 0.0).unwrap_or(LogicalSize::new(1e4, 1e4));
        let attributes = Window::default_attributes()
            .with_title("mixgraph")
            .with_theme(Some(winit::window::Theme::Dark))
            .with_inner_size(LogicalSize::new((0.9 * room.width).min(1400.0), (0.9 * room.height).min(880.0)))
            .with_min_inner_size(LogicalSize::new(640, 400));
        let window = Arc::new(events.create_window(attributes).context("cannot open a window")?);

        let mut context = theme::context();
        let mut platform = WinitPlatform::new(&mut context);
        platform.attach_window(context.io_mut(), &window, HiDpiMode::Default);
        theme::load_fonts(&mut context, window.scale_factor() as f32);
        let screen = Screen::new(window.clone(), window.inner_size().into(), &launch.device, &mut context)?;
        let device = screen.device().clone();
        let mut session = Session::new(device.clone(), launch.opener, Recent::load(Recent::default_file()));
        session.budgets = launch.budgets;
        report_failures(&mut session);
        if let Some(source) = launch.source {
            session.open_with(source, launch.scene, launch.scene_path, launch.sources);
        }
        Ok(Self {
            content: Content::new(session, context),
            screen: Some(screen),
            platform,
            window: window.clone(),
            options: launch.device,
            logs: vec![device.validation_log()],
            title: String::new(),
            shown: None,
            input: Input::default(),
            frames_due: SETTLING_FRAMES,
            is_redraw_asked: false,
            is_hidden: false,
            last_input: Instant::now(),
            last_frame: Instant::now(),
            last_loss: None,
            #[cfg(feature = "shaderc")]
            shaders: crate::shaders::Shaders::new(window.clone()),
        })
    }

    pub fn session(&self) -> &Session {
        &self.content.session
    }

    pub fn handle(&mut self, event: WindowEvent) -> Result<()> {
        match &event {
            WindowEvent::RedrawRequested => {
                if !self.is_redraw_asked {
                    (self.shown, self.frames_due) = (None, SETTLING_FRAMES);
                }
                self.is_redraw_asked = false;
                return self.frame();
            }
            WindowEvent::CloseRequested => {
                self.content.session.request(Intent::Quit);
                if self.content.session.pending.is_some() {
                    self.window.set_minimized(false);
                    self.window.focus_window();
                }
            }
            WindowEvent::DroppedFile(path) => self.content.session.open_any(Source::new(path)),
            WindowEvent::Occluded(is_hidden) => (self.is_hidden, self.shown) = (*is_hidden, None),
            WindowEvent::Resized(_) | WindowEvent::Focused(true) => {
                (self.is_hidden, self.shown) = (false, None)
            }
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                theme::load_fonts(&mut self.content.context, *scale_factor as f32);
                self.screen
                    .as_mut()
                    .map(|screen| screen.update_fonts(&mut self.content.context))
                    .transpose()?;
            }
            _ => {}
        }
        self.input.push(event);
        self.frames_due = SETTLING_FRAMES;
        Ok(())
    }

    /// Keeps the device fed, asks for a frame if one is due, and returns when to look again.
    pub fn schedule(&mut self) -> Result<Option<Instant>> {
        let (now, size) = (Instant::now(), self.window.inner_size());
        if self.is_hidden || size.width == 0 || size.height == 0 || self.is_redraw_asked {
            return Ok(None);
        }
        let is_eager = self.frames_due > 0 || self.content.interface.is_animating || self.shown.is_none();
        // Refinement yields to input.
        if !self.input.is_waiting() && !self.content.interface.is_animating {
            self.content.paint(now)?;
        }
        let (shown, painter) = (self.shown.unwrap_or_default(), self.content.session.painter.as_ref());
        let status = painter.map(|painter| painter.status());
        let pause = if is_eager || status.is_some_and(|status| status.milestones != shown.milestones) {
            Some(EAGER)
        } else if self.last_frame < self.last_input + LINGER || self.content.session.is_busy() {
            Some(LAZY)
        } else {
            status.filter(|status| status.steps != shown.steps).map(|_| REFINING)
        };
        let expiries = self.content.session.messages.iter().filter_map(|message| message.expires);
        let frame = pause.map(|pause| self.last_frame + pause).into_iter().chain(expiries).min();
        if frame.is_some_and(|time| time <= now) {
            self.is_redraw_asked = true;
            self.window.request_redraw();
            return Ok(None);
        }
        Ok(frame.into_iter().chain(self.content.is_painting().then_some(now + POLL)).min())
    }

    fn frame(&mut self) -> Result<()> {
        let (now, size) = (Instant::now(), self.window.inner_size());
        let Some(screen) = self.screen.as_mut().filter(|_| size.width > 0 && size.height > 0) else {
            return Ok(());
        };
        let elapsed = now - std::mem::replace(&mut self.last_frame, now);
        self.frames_due = self.frames_due.saturating_sub(1);
        let was_busy = self.content.session.is_busy();
        self.content.session.update(now);
        #[cfg(feature = "shaderc")]
        self.shaders.update(&mut self.content.session);
        if was_busy && !self.content.session.is_busy() {
            self.frames_due = SETTLING_FRAMES;
        }

        let (io, scale) = (self.content.context.io_mut(), self.window.scale_factor() as f32);
        // A stall, such as a shader's first use, must not split a double click.
        io.update_delta_time(elapsed.min(Duration::from_millis(80)));
        (io.display_size, io.display_framebuffer_scale) =
            ([size.width as f32 / scale, size.height as f32 / scale], [scale; 2]);
        if self.input.is_waiting() {
            (self.frames_due, self.last_input) = (SETTLING_FRAMES, now);
        }
        self.content.interface.is_resting = now > self.last_input + LINGER / 2;
        while self.input.feed(self.content.context.io_mut(), &mut self.platform, &self.window) {
            self.content.react(screen.times());
            self.content.context.io_mut().update_delta_time(Duration::from_micros(100));
        }
        let Frame { data, images, shown: current, vsync, capture } =
            self.content.frame(now, screen.times(), |ui| self.platform.prepare_render(ui, &self.window))?;

        self.shown = self.shown.filter(|_| capture.is_none());
        let is_refinement =
            self.shown.is_some_and(|shown| Shown { steps: current.steps, ..shown } == current);
        if !is_refinement || (elapsed >= REFINING && self.shown != Some(current)) {
            screen.vsync = vsync;
            let suited =
                screen.show(data, &images, size.into(), theme::PANEL, || self.window.pre_present_notify())?;
            self.shown = suited.then_some(current);
        }

        match capture.map(Capture::finish) {
            Some(Ok(path)) => self.content.session.note(format!("Captured {}", path.display())),
            Some(Err(error)) => self.content.session.complain(error),
            None => {}
        }

        let title = title(self.session());
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        if std::mem::take(&mut self.content.interface.settings.wants_restart) {
            self.last_loss = None;
            bail!(VulkanError::DeviceLost);
        }
        Ok(())
    }

    /// Makes everything on a lost device anew. Any other `error` is passed on.
    pub fn recover(&mut self, error: anyhow::Error) -> Result<()> {
        let is_relapse = self.last_loss.replace(Instant::now()).is_some_and(|time| time.elapsed() < RELAPSE);
        if is_relapse || !matches!(error.downcast_ref(), Some(VulkanError::DeviceLost)) {
            return Err(error);
        }
        // A window has one surface at a time.
        (self.content.session.painter, self.screen, self.shown) = (None, None, None);
        let screen = Screen::new(
            self.window.clone(),
            self.window.inner_size().into(),
            &self.options,
            &mut self.content.context,
        )
        .context(error)?;
        self.logs.push(screen.device().validation_log());
        self.content.session.replace_device(screen.device().clone());
        report_failures(&mut self.content.session);
        self.content.session.note("The graphics device was started again.");
        let _ = writeln!(std::io::stderr(), "warning: the Vulkan device was started again");
        self.screen = Some(screen);
        Ok(())
    }

    /// Returns the logs, which are whole only now that their devices are gone.
    pub fn close(self) -> Vec<ValidationLog> {
        self.window.set_visible(false);
        self.logs
    }
}

/// Says which better devices did not open.
fn report_failures(session: &mut Session) {
    let device = session.device.clone();
    for failure in device.failures() {
        let text = format!("{failure}, so {} draws instead", device.adapter().name);
        let _ = writeln!(std::io::stderr(), "warning: {text}");
        session.complain(text);
    }
}

fn title(session: &Session) -> String {
    session.document.as_ref().map_or("mixgraph".into(), |document| {
        let mark = if document.has_unsaved_changes() { "*" } else { "" };
        format!("{}{mark} - mixgraph", document.volume.source.name().replace(char::is_control, " "))
    })
}
