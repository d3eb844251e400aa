//! `mixgraph view`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use mixgraph_scene::Scene;
use mixgraph_viewer::{Launch, Source};
use mixgraph_vulkan::DeviceOptions;

use crate::{
    input::background::{ReadingWords, open},
    memory::Memory,
    scene_flags::SceneFlags,
};

/// Open the viewer
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph view demo:neurons
  mixgraph view atlas.nrrd --colors atlas.csv
  mixgraph view labels.nii.gz --image scan.nii.gz
  mixgraph view labels.mxg --scene figure.toml

In the window, F1 lists the mouse and keys.")]
pub struct View {
    /// A .mxg file or a label volume, by its path or its address, or the synthetic demo:neurons, demo:fibres, demo:cells or demo:atlas
    #[arg(value_name = "INPUT", value_hint = ValueHint::AnyPath)]
    path: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadingWords,

    #[command(flatten)]
    flags: SceneFlags,
    #[command(flatten)]
    memory: Memory,
}

impl View {
    pub fn run(self, device: &DeviceOptions) -> Result<()> {
        let mut launch = Launch::new(open);
        (launch.device, launch.scene) = (device.clone(), self.flags.scene()?);
        let has_options =
            !self.reading.0.is_empty() || self.flags.scene.is_some() || launch.scene != Scene::default();
        ensure!(
            self.path.is_some() || !has_options,
            "these options say how to show a volume, so they need an INPUT"
        );
        launch.sources = Some(launch.scene.read_tables()?);
        launch.source = self.path.map(|path| Source { path, options: self.reading.0 });
        (launch.scene_path, launch.budgets) = (self.flags.scene, self.memory.budgets());
        mixgraph_viewer::run(launch)
    }
}
