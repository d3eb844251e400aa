//! Redraws with the shaders' GLSL whenever it is saved.

use std::sync::Arc;

use mixgraph_render::ShaderReloader;
use mixgraph_volume::Progress;
use winit::window::Window;

use crate::state::session::Session;

pub struct Shaders {
    reloader: ShaderReloader,
    /// The compiler's messages that the window was given.
    errors: Option<String>,
}

impl Shaders {
    pub fn new(window: Arc<Window>) -> Self {
        let window = Arc::downgrade(&window);
        let wake = move || window.upgrade().iter().for_each(|window| window.request_redraw());
        Self { reloader: ShaderReloader::new(wake), errors: None }
    }

    pub fn update(&mut self, session: &mut Session) {
        match self.reload(session) {
            Ok(true) => session.note("The shaders were reloaded."),
            Ok(false) => {}
            Err(error) => session.complain(error),
        }
        if self.errors.as_deref() != self.reloader.errors() {
            session.messages.retain(|message| Some(&message.text) != self.errors.as_ref());
            self.errors = self.reloader.errors().map(String::from);
            self.errors.iter().for_each(|errors| session.complain(errors));
        }
    }

    fn reload(&mut self, session: &Session) -> anyhow::Result<bool> {
        let (Some(document), Some(painter)) = (&session.document, &session.painter) else {
            return Ok(false);
        };
        let (graph, renderer) =
            (document.volume.drawable(painter.has_normals, &Progress::default())?, painter.lend());
        let Ok(mut renderer) = renderer.try_lock() else { return Ok(false) };
        Ok(self.reloader.update(&mut renderer, graph, session.budgets)?)
    }
}
