//! Going through the time points and layers of a file.

use super::session::Session;

/// The reading options of the two, in the order of a volume's `steps`.
const OPTIONS: [&str; 2] = ["time", "channel"];

impl Session {
    /// The time point and the layer that are shown, or are being read.
    pub fn step_indices(&self) -> [u64; 2] {
        let shown =
            self.document.as_ref().map(|document| document.volume.steps.each_ref().map(|steps| steps.index));
        self.background.stepping.filter(|_| self.job.is_some()).or(shown).unwrap_or_default()
    }

    /// Opens another time point, or with `kind` 1 another layer. The scene, the camera and the slices stay as they are.
    pub fn step_to(&mut self, kind: usize, index: u64) {
        let (Some(document), mut indices) = (&self.document, self.step_indices()) else { return };
        let steps = &document.volume.steps;
        if index >= steps[kind].count || std::mem::replace(&mut indices[kind], index) == index {
            return;
        }
        let kinds = (0..2).filter(|&kind| steps[kind].count > 0);
        let source = kinds.fold(document.volume.source.clone(), |source, kind| {
            source.with_option(OPTIONS[kind], indices[kind])
        });
        let (scene, sources) = (document.scene().clone(), document.sources.clone());
        if self.background.stepping.is_some() {
            self.cancel();
        }
        self.open_with(source, scene, None, Some(sources));
        self.background.stepping = Some(indices);
    }
}
