//! The event loop. It draws only what has changed, and sleeps when nothing is left to do.

use std::{
    io::Write,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};
use imgui_winit_support::{HiDpiMode, WinitPlatform};
use mixgraph_render::RenderError;
use mixgraph_vulkan::{Capture, DeviceOptions, Screen, ValidationLog, VulkanError};
use winit::{
    application::ApplicationHandler,
    dpi::LogicalSize,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, ControlFlow, EventLoop},
    window::{Window, WindowId},
};

use crate::{
    Launch, Source,
    input::Input,
    paint::{Order, Painter, default_target_ms},
    shown::{Shown, fingerprint},
    state::{
        recent::Recent,
        session::{Intent, Session},
    },
    ui::{Interface, theme},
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

/// Opens the window, and returns when it is closed. With validation on, any message of the layer is an error.
pub fn run(launch: Launch) -> Result<()> {
    let events = EventLoop::new().map_err(|error| {
        // The system's reason comes after the place in the source where it was met.
        let text = error.to_string();
        let reason = text
            .split_once(".rs:")
            .and_then(|(_, rest)| rest.split_once(": "))
            .map_or(&*text, |parts| parts.1);
        anyhow::anyhow!("cannot open a window ({reason}); `mixgraph render` needs no display")
    })?;
    let mut app = App { launch: Some(launch), viewer: None, logs: Vec::new(), result: Ok(()) };
    events.run_app(&mut app).context("the connection to the display ended")?;
    app.result?;
    let count: usize = app.logs.iter().map(|log| log.messages().len()).sum();
    ensure!(count == 0, "the validation layer had {count} messages");
    Ok(())
}

struct App {
    launch: Option<Launch>,
    viewer: Option<Viewer>,
    logs: Vec<ValidationLog>,
    result: Result<()>,
}

impl App {
    fn attempt(&mut self, events: &ActiveEventLoop, step: impl FnOnce(&mut Viewer) -> Result<()>) {
        let Some(viewer) = self.viewer.as_mut().filter(|_| !events.exiting()) else { return };
        self.result = step(viewer).or_else(|error| viewer.recover(error));
        if let Err(error) = &mut self.result
            && let Some(note) = viewer.rescue()
        {
            *error = anyhow::anyhow!("{error:#}\n{note}");
        }
        if self.result.is_err() || viewer.session.has_quit {
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match self.launch.take().map(|launch| Viewer::new(events, launch)) {
            Some(Ok(viewer)) => self.viewer = Some(viewer),
            Some(Err(error)) => {
                self.result = Err(error);
                events.exit();
            }
            None => {}
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.attempt(events, |viewer| viewer.handle(event));
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        events.set_control_flow(ControlFlow::Poll);
        self.attempt(events, |viewer| {
            events.set_control_flow(viewer.schedule()?.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
            Ok(())
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(mut viewer) = self.viewer.take() {
            viewer.window.set_visible(false);
            self.logs = std::mem::take(&mut viewer.logs);
        }
    }
}

struct Viewer {
    session: Session,
    /// `None` only while the device is being replaced.
    screen: Option<Screen>,
    interface: Interface,
    context: imgui::Context,
    platform: WinitPlatform,
    window: Arc<Window>,
    options: DeviceOptions,
    logs: Vec<ValidationLog>,
    title: String,
    order: Option<Order>,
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
    fn new(events: &ActiveEventLoop, launch: Launch) -> Result<Self> {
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
        let screen = Screen::new(window.clone(), &launch.device, &mut context)?;
        let device = screen.device().clone();
        let mut session = Session::new(device.clone(), launch.opener, Recent::load(Recent::default_file()));
        if let Some(source) = launch.source {
            session.open(source, launch.scene, launch.scene_path);
        }
        Ok(Self {
            session,
            screen: Some(screen),
            interface: Interface::new(default_target_ms(&device)),
            context,
            platform,
            window: window.clone(),
            options: launch.device,
            logs: vec![device.validation_log()],
            title: String::new(),
            order: None,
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

    fn handle(&mut self, event: WindowEvent) -> Result<()> {
        match &event {
            WindowEvent::RedrawRequested => {
                if !self.is_redraw_asked {
                    (self.shown, self.frames_due) = (None, SETTLING_FRAMES);
                }
                self.is_redraw_asked = false;
                return self.frame();
            }
            WindowEvent::CloseRequested => {
                self.session.request(Intent::Quit);
                if self.session.pending.is_some() {
                    self.window.set_minimized(false);
                    self.window.focus_window();
                }
            }
            WindowEvent::DroppedFile(path) => self.session.open_any(Source::new(path)),
            WindowEvent::Occluded(is_hidden) => (self.is_hidden, self.shown) = (*is_hidden, None),
            WindowEvent::Resized(_) | WindowEvent::Focused(true) => {
                (self.is_hidden, self.shown) = (false, None)
            }
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                theme::load_fonts(&mut self.context, *scale_factor as f32);
                self.screen.as_mut().map(|screen| screen.update_fonts(&mut self.context)).transpose()?;
            }
            _ => {}
        }
        self.input.push(event);
        self.frames_due = SETTLING_FRAMES;
        Ok(())
    }

    /// Keeps the device fed, asks for a frame if one is due, and returns when to look again.
    fn schedule(&mut self) -> Result<Option<Instant>> {
        let (now, size) = (Instant::now(), self.window.inner_size());
        if self.is_hidden || size.width == 0 || size.height == 0 || self.is_redraw_asked {
            return Ok(None);
        }
        let is_eager = self.frames_due > 0 || self.interface.is_animating || self.shown.is_none();
        if !is_eager {
            paint(&mut self.session, self.order.as_ref(), now)?;
        }
        let (shown, painter) = (self.shown.unwrap_or_default(), self.session.painter.as_ref());
        let is_painting = self.order.is_some() && painter.is_some_and(|painter| !painter.is_complete());
        let pause = if is_eager || painter.is_some_and(|painter| painter.milestones() != shown.milestones) {
            Some(EAGER)
        } else if self.last_frame < self.last_input + LINGER || self.session.is_busy() {
            Some(LAZY)
        } else {
            painter.filter(|painter| painter.steps() != shown.steps).map(|_| REFINING)
        };
        let expiries = self.session.messages.iter().filter_map(|message| message.expires);
        let frame = pause.map(|pause| self.last_frame + pause).into_iter().chain(expiries).min();
        if frame.is_some_and(|time| time <= now) {
            self.is_redraw_asked = true;
            self.window.request_redraw();
            return Ok(None);
        }
        Ok(frame.into_iter().chain(is_painting.then_some(now + POLL)).min())
    }

    fn frame(&mut self) -> Result<()> {
        let (now, size) = (Instant::now(), self.window.inner_size());
        let Some(screen) = self.screen.as_mut().filter(|_| size.width > 0 && size.height > 0) else {
            return Ok(());
        };
        let elapsed = now - std::mem::replace(&mut self.last_frame, now);
        self.frames_due = self.frames_due.saturating_sub(1);
        let was_busy = self.session.is_busy();
        self.session.update(now);
        #[cfg(feature = "shaderc")]
        self.shaders.update(&mut self.session);
        if was_busy && !self.session.is_busy() {
            self.frames_due = SETTLING_FRAMES;
        }

        let (io, scale) = (self.context.io_mut(), self.window.scale_factor() as f32);
        if self.input.feed(io, &mut self.platform, &self.window) {
            (self.frames_due, self.last_input) = (SETTLING_FRAMES, now);
        }
        // A stall, such as a shader's first use, must not split a double click.
        io.update_delta_time(elapsed.min(Duration::from_millis(80)));
        (io.display_size, io.display_framebuffer_scale) =
            ([size.width as f32 / scale, size.height as f32 / scale], [scale; 2]);
        let ui = self.context.new_frame();
        self.interface.is_resting = now > self.last_input + LINGER / 2;
        self.order = self.interface.run(ui, &mut self.session, screen.times());
        let capture = std::mem::take(&mut self.interface.settings.wants_capture)
            .then(|| begin_capture(&mut self.session))
            .flatten();
        self.shown = self.shown.filter(|_| capture.is_none());
        let painted = paint(&mut self.session, self.order.as_ref(), now);
        let images = self.interface.place_pictures(ui, self.session.painter.as_ref());
        self.platform.prepare_render(ui, &self.window);
        let data = self.context.render();
        painted?;

        let painter = self.session.painter.as_ref();
        let current = Shown {
            interface: fingerprint(data),
            milestones: painter.map_or(0, Painter::milestones),
            steps: painter.map_or(0, Painter::steps),
        };
        let is_refinement =
            self.shown.is_some_and(|shown| Shown { steps: current.steps, ..shown } == current);
        if !is_refinement || (elapsed >= REFINING && self.shown != Some(current)) {
            screen.vsync = self.interface.settings.vsync;
            let suited =
                screen.show(data, &images, size.into(), theme::PANEL, || self.window.pre_present_notify())?;
            self.shown = suited.then_some(current);
        }

        match capture.map(Capture::finish) {
            Some(Ok(path)) => self.session.note(format!("Captured {}", path.display())),
            Some(Err(error)) => self.session.complain(error),
            None => {}
        }

        let title = self.session.document.as_ref().map_or("mixgraph".into(), |document| {
            let mark = if document.has_unsaved_changes() { "*" } else { "" };
            format!("{}{mark} - mixgraph", document.volume.source.name().replace(char::is_control, " "))
        });
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        if std::mem::take(&mut self.interface.settings.wants_restart) {
            self.last_loss = None;
            bail!(VulkanError::DeviceLost);
        }
        Ok(())
    }

    /// Makes everything on a lost device anew. Any other `error` is passed on.
    fn recover(&mut self, error: anyhow::Error) -> Result<()> {
        let is_relapse = self.last_loss.replace(Instant::now()).is_some_and(|time| time.elapsed() < RELAPSE);
        if is_relapse || !matches!(error.downcast_ref(), Some(VulkanError::DeviceLost)) {
            return Err(error);
        }
        // A window has one surface at a time.
        (self.session.painter, self.screen, self.shown) = (None, None, None);
        let screen = Screen::new(self.window.clone(), &self.options, &mut self.context).context(error)?;
        self.logs.push(screen.device().validation_log());
        self.session.replace_device(screen.device().clone());
        self.session.note("The graphics device was started again.");
        let _ = writeln!(std::io::stderr(), "warning: the Vulkan device was started again");
        self.screen = Some(screen);
        Ok(())
    }

    /// Saves a changed scene when the viewer cannot go on, and says where.
    fn rescue(&self) -> Option<String> {
        let document = self.session.document.as_ref().filter(|document| document.has_unsaved_changes())?;
        let folder = tempfile::Builder::new().prefix("mixgraph-").tempdir().ok()?.keep();
        let path = folder.join("unsaved.toml");
        document.snapshot().save(&path).ok().map(|()| format!("The unsaved scene is in {}", path.display()))
    }
}

/// Sees to it that the next painting is a palette pass and a draft.
fn begin_capture(session: &mut Session) -> Option<Capture> {
    let painter = session.painter.as_mut()?;
    painter.wait().ok()?;
    painter.forget_colors();
    Capture::begin(&session.device).map_err(|error| session.complain(error)).ok()
}

/// Only a lost device is an error; what else goes wrong becomes a message.
fn paint(session: &mut Session, order: Option<&Order>, now: Instant) -> Result<()> {
    let (Some(painter), Some(order)) = (&mut session.painter, order) else { return Ok(()) };
    match painter.advance(order, now) {
        Err(RenderError::Vulkan(VulkanError::DeviceLost)) => bail!(VulkanError::DeviceLost),
        Err(error) => session.complain(error),
        Ok(()) => {}
    }
    Ok(())
}
