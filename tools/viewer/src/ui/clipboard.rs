//! The system's clipboard, for ImGui.

use imgui::ClipboardBackend;

/// It is opened only when it is first used.
#[derive(Default)]
pub struct Clipboard(Option<arboard::Clipboard>);

impl Clipboard {
    fn system(&mut self) -> Option<&mut arboard::Clipboard> {
        self.0 = self.0.take().or_else(|| arboard::Clipboard::new().ok());
        self.0.as_mut()
    }
}

impl ClipboardBackend for Clipboard {
    fn get(&mut self) -> Option<String> {
        Some(self.system()?.get_text().ok()?.replace('\0', ""))
    }

    fn set(&mut self, text: &str) {
        let _ = self.system().map(|clipboard| clipboard.set_text(text));
    }
}
