//! The system's event loop around the one window, and how it ends.

use anyhow::{Context, Result, ensure};
use mixgraph_vulkan::ValidationLog;
use winit::{
    application::ApplicationHandler,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, ControlFlow, EventLoop},
    window::WindowId,
};

use crate::{Launch, window::Viewer};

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
            && let Some(note) = viewer.session().rescue()
        {
            *error = anyhow::anyhow!("{error:#}\n{note}");
        }
        if self.result.is_err() || viewer.session().has_quit {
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
        if let Some(viewer) = self.viewer.take() {
            self.logs = viewer.close();
        }
    }
}
