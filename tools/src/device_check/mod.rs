//! `mixgraph devices --check`: draws scenes whose pictures are known, and reports on the device.

mod scenes;

use std::{
    env::consts::{ARCH, OS},
    path::PathBuf,
    time::Instant,
};

use anyhow::{Result, bail, ensure};
use mixgraph_graph::Graph;
use mixgraph_render::{Picture, Reach, Renderer};
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Adapter, Device, DeviceOptions, Fetch};

use self::scenes::{Answer, Scene};
use crate::console::{self, printable};

/// How many frames are timed after the first, which compiles the shaders.
const TIMED_FRAMES: usize = 3;

/// Checks `adapter` with each fetch that it has, or with the one in `options`. Each row is printed at once, so that a driver
/// that crashes leaves a report up to the scene at fault.
pub fn run(adapter: &Adapter, options: &DeviceOptions) -> Result<()> {
    let say = |line: String| console::print(|out| writeln!(out, "{}", printable(line.trim_end())));
    let scenes = console::with_task("working out the right pictures", scenes::all)?;
    say(format!(
        "\nmixgraph {} for {OS} on {ARCH} checks device {}.",
        env!("CARGO_PKG_VERSION"),
        adapter.index
    ))?;
    if adapter.is_cpu() {
        say("It draws on the processor, so these are not the times of a GPU.".into())?;
    }
    say(format!(
        "{:22}{:>5}{:>11}{:>10}{:>11}{:>14}  result",
        "scene", "fetch", "size", "first", "frame", "wrong pixels"
    ))?;

    let fetches =
        if options.fetch == Fetch::Auto { vec![Fetch::Bits64, Fetch::Bits32] } else { vec![options.fetch] };
    let (mut drawn, mut failed) = (0, 0);
    for fetch in fetches {
        if fetch == Fetch::Bits64 && !adapter.has_int64 {
            say("The 64 bit fetch is left out, since the device has no 64 bit integers.".into())?;
            continue;
        }
        let mut options = options.clone();
        (options.choice, options.fetch) = (Some(adapter.index.to_string()), fetch);
        for scene in &scenes {
            let start = format!(
                "{:22}{:>5}{:>11}",
                scene.name,
                fetch.to_string(),
                format!("{}x{}", scene.size[0], scene.size[1])
            );
            if scene.by_address && !adapter.has_addresses {
                say(format!("{start}{:35}  left out, since the device has none", ""))?;
                continue;
            }
            let (figures, result) = match Trial::run(scene, &options) {
                Ok(trial) => (trial.figures(), trial.verdict(&scene.answer)),
                Err(error) => (String::new(), Err(error)),
            };
            (drawn, failed) = (drawn + 1, failed + usize::from(result.is_err()));
            let result = result.map_or_else(|error| format!("FAILED: {error:#}"), |()| "ok".into());
            say(format!("{start}{figures:35}  {result}"))?;
        }
    }
    ensure!(
        failed == 0,
        "{failed} of {drawn} pictures failed; please put all of this output into a bug report"
    );
    say(format!("All {drawn} pictures are right."))
}

/// What came of drawing one scene several times.
struct Trial {
    first_seconds: f64,
    median_frame_ms: f64,
    worst: Picture,
    wrong_share: f64,
    complaints: usize,
}

impl Trial {
    /// Each scene opens the device anew, so that one which loses it does not fail the others.
    fn run(scene: &Scene, options: &DeviceOptions) -> Result<Self> {
        let device = Device::new(options)?;
        let start = Instant::now();
        let mut renderer = match &scene.graph {
            Graph::Whole(graph) if scene.by_address => {
                Renderer::with_reach(&device, graph, Reach::Addresses)?
            }
            graph => Renderer::for_graph(&device, graph, Default::default())?,
        };
        renderer.set_colors(&scene.colors)?;
        let mut draw = || renderer.render(&scene.view, scene.size, &Progress::default());
        let mut worst = draw()?;
        let first_seconds = start.elapsed().as_secs_f64();
        let (mut wrong_share, mut times) = (scene.answer.wrong_share(&worst.rgba), [0.0; TIMED_FRAMES]);
        for time in &mut times {
            let picture = draw()?;
            *time = picture.stats.frame_ms;
            let share = scene.answer.wrong_share(&picture.rgba);
            if share > wrong_share {
                (worst, wrong_share) = (picture, share);
            }
        }
        times.sort_by(f64::total_cmp);
        let complaints = device.validation_log().messages().len();
        Ok(Self { first_seconds, median_frame_ms: times[TIMED_FRAMES / 2], worst, wrong_share, complaints })
    }

    fn figures(&self) -> String {
        format!(
            "{:8.2} s{:8.2} ms{:13.2}%",
            self.first_seconds,
            self.median_frame_ms,
            100.0 * self.wrong_share
        )
    }

    fn verdict(self, answer: &Answer) -> Result<()> {
        if self.wrong_share > Answer::MOST_WRONG {
            match save(self.worst, answer) {
                Ok(path) => bail!("{} has the picture, above the right one", path.display()),
                Err(error) => bail!("the picture is wrong, and could not be saved: {error}"),
            }
        }
        ensure!(self.complaints == 0, "the validation layer has {} complaints", self.complaints);
        Ok(())
    }
}

/// Writes a temporary file that stays. The pixels whose colour is not known are transparent.
fn save(mut picture: Picture, answer: &Answer) -> Result<PathBuf> {
    picture.size[1] *= 2;
    picture.rgba.extend(answer.pixels.iter().flat_map(|pixel| pixel.unwrap_or_default()));
    let (file, path) =
        tempfile::Builder::new().prefix("mixgraph-check-").suffix(".png").tempfile()?.keep()?;
    picture.write_png(file)?;
    Ok(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_picture_fails_and_is_saved() {
        let mut scene = scenes::all().unwrap().swap_remove(0);
        scene.colors.rotate_left(1);
        let trial = Trial::run(&scene, &DeviceOptions::default()).unwrap();
        let error = trial.verdict(&scene.answer).unwrap_err().to_string();
        let (path, _) = error.split_once(" has the picture").expect(&error);
        let reader =
            png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap())).read_info().unwrap();
        std::fs::remove_file(path).unwrap();
        assert_eq!(reader.info().size(), (scene.size[0], 2 * scene.size[1]));
    }
}
