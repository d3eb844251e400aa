//! `mixgraph render`

use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use anyhow::{Result, bail, ensure};
use clap::{
    Args,
    builder::{PathBufValueParser, TypedValueParser},
};
use mixgraph_render::FrameStats;
use mixgraph_scene::Scene;
use mixgraph_volume::paths::has_extension;
use mixgraph_vulkan::{Capture, Device, DeviceOptions, PassTime};
use serde_json::{Value, json};

use crate::{
    console,
    drawing::{self, Stage},
    input::Input,
    input_files::InputFiles,
    output,
    scene_flags::SceneFlags,
    trace::Trace,
    video,
};

/// Draw a picture or a video; this needs no display
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph render demo:neurons -o neurons.png
  mixgraph render atlas.nrrd --colors atlas.csv --shading full --samples 16 -o atlas.png
  mixgraph render labels.mxg --scene figure.toml --size 4000x3000 --background transparent -o figure.png
  mixgraph render demo:fibres --color-by length --legend --scale-bar --axes-marker -o fibres.png
  mixgraph render labels.nii.gz --image scan.nii.gz --slice z=40 --labels outline -o check.png
  mixgraph render labels.mxg --turntable 10 -o turn.mp4
  mixgraph render labels.mxg --orbit 120 -o 'frame-{}.png'")]
pub struct Render {
    #[command(flatten)]
    input: Input,

    /// The picture to write, or a video named .mp4 or .webm, which needs ffmpeg
    #[arg(short, long, value_name = "OUT.png", value_parser = PathBufValueParser::new().try_map(output_name))]
    output: PathBuf,

    /// Draw this many frames over one turn: a video, or pictures numbered from 0 at {} in the output's name
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(u32).range(1..=100_000), conflicts_with_all = ["turntable", "keyframe"])]
    orbit: Option<u32>,

    /// Write each frame's time and each pass's device time
    #[arg(long, value_name = "FILE.json")]
    stats: Option<PathBuf>,

    /// Write a timeline of CPU spans and device passes, for Perfetto
    #[arg(long, value_name = "FILE.json")]
    trace: Option<PathBuf>,

    /// Capture the palette pass and the first frame; the command must run under RenderDoc
    #[arg(long)]
    capture: bool,

    /// Walk through hidden space instead of leaping; slower, and the picture differs only by rounding
    #[arg(long)]
    no_skipping: bool,

    #[command(flatten)]
    flags: SceneFlags,
}

fn output_name(path: PathBuf) -> Result<PathBuf, &'static str> {
    if has_extension(&path, &["png"]) || has_extension(&path, &video::EXTENSIONS) {
        Ok(path)
    } else {
        Err("pictures are written as PNG, so the name must end in .png, or for a video in .mp4 or .webm")
    }
}

impl Render {
    pub fn run(self, options: &DeviceOptions) -> Result<()> {
        let mut scene = self.flags.scene()?;
        if self.orbit.is_some() {
            scene.animation.keyframes.clear();
        }
        let is_video = has_extension(&self.output, &video::EXTENSIONS);
        let frame_count = self.frame_count(&scene, is_video)?;
        let outputs = self.output_paths(frame_count.filter(|_| !is_video))?;
        self.check_outputs(&outputs, &scene)?;
        let video = is_video.then(|| video::Plan::new(&self.output, &scene)).transpose()?;
        let sources = scene.read_tables()?;
        if self.capture {
            Capture::check()?;
        }
        let mut trace = Trace::new();
        let device = trace.span("open the device", || drawing::open_device(options))?;

        let mut stage = Stage::new(&self.input, &scene, sources, &device, &mut trace)?;
        stage.renderer.tuning.skipping = !self.no_skipping;
        let motion = frame_count
            .map(|count| stage.prepared.motion(&scene).map(|motion| (motion, count)))
            .transpose()?;
        let view_of = |stage: &Stage, index: u32| match &motion {
            Some((motion, count)) => stage.prepared.view_from(&scene, motion.frame(index, *count)),
            None => stage.prepared.view.clone(),
        };
        let (mut preparation, mut load_ms) = (Vec::new(), stage.load_ms);
        if self.stats.is_some() || self.trace.is_some() {
            trace
                .span("warm-up palette", || stage.renderer.set_colors(&stage.prepared.colors))
                .map(|passes| trace.passes(&passes))?;
            let stats = stage.draw(&scene, &view_of(&stage, 0), "warm-up frame", &mut trace)?.stats;
            (preparation, load_ms) = (stats.preparation, load_ms + stats.load_ms);
        }
        let mut capture = self.capture.then(|| Capture::begin(&device)).transpose()?;
        let mut palette = trace.span("palette", || stage.renderer.set_colors(&stage.prepared.colors))?;
        trace.passes(&palette);
        palette.extend(preparation);

        let (mut frames, mut video) = (Vec::new(), video.map(video::Plan::start).transpose()?);
        let (count, mut last_note) = (frame_count.unwrap_or(1), Instant::now());
        for index in 0..count {
            let (view, path) = (view_of(&stage, index), outputs.get(index as usize).unwrap_or(&self.output));
            let mut picture = stage.draw(&scene, &view, &format!("frame {index}"), &mut trace)?;
            trace.span("write the picture", || {
                let warnings = stage.prepared.figure.finish(&mut picture.rgba, scene.size, &view.camera);
                warnings.iter().filter(|_| index == 0).for_each(console::warn);
                match &mut video {
                    Some(video) => video.add(&picture.rgba),
                    None => output::write(path, |file| picture.write_png(file)).map(|()| wrote(path)),
                }
            })?;
            if is_video && last_note.elapsed().as_secs() >= 5 {
                console::note(format_args!("drew {} of {count} frames", index + 1));
                last_note = Instant::now();
            }
            drawing::warn_if_coarser(&picture, path.display());
            picture.stats.load_ms += std::mem::take(&mut load_ms);
            frames.push(picture.stats);
            if let Some(capture) = capture.take() {
                console::note(format_args!("wrote {}", capture.finish()?.display()));
            }
        }
        if let Some(video) = video {
            console::with_task("encoding", || video.finish())?;
            wrote(&self.output);
        }
        if let Some(path) = &self.stats {
            let stats = stats_json(&device, &scene, &palette, &frames);
            output::write(path, |file| writeln!(file, "{stats:#}"))?;
        }
        if let Some(path) = &self.trace {
            output::write(path, |file| writeln!(file, "{}", trace.into_json(&device.adapter().name)))?;
        }
        Ok(())
    }

    fn check_outputs(&self, pictures: &[PathBuf], scene: &Scene) -> Result<()> {
        let inputs: Vec<_> =
            self.flags.files(scene).map(InputFiles::of).chain([self.input.files()]).collect();
        let kinds: &[&str] =
            if has_extension(&self.output, &["png"]) { &["png"] } else { &video::EXTENSIONS };
        let pictures = pictures.iter().map(|path| output::check(path, kinds, &inputs));
        let pictures: Vec<PathBuf> = pictures.collect::<Result<_>>()?;
        let check_report = |flag: &str, path: &Path| {
            let real = output::check(path, &["json"], &inputs)?;
            ensure!(!pictures.contains(&real), "{flag} names one of the pictures");
            Ok(real)
        };
        let stats = self.stats.as_deref().map(|path| check_report("--stats", path)).transpose()?;
        let trace = self.trace.as_deref().map(|path| check_report("--trace", path)).transpose()?;
        ensure!(stats.is_none() || stats != trace, "--stats and --trace name the same file");
        Ok(())
    }

    /// How many frames there are, if the camera moves. With a plain picture's name, a scene's animation gives way to its
    /// camera.
    fn frame_count(&self, scene: &Scene, is_video: bool) -> Result<Option<u32>> {
        let (animation, is_numbered) = (&scene.animation, self.output.to_string_lossy().contains("{}"));
        let flag = self.orbit.filter(|&frames| frames > 1).map(|_| "--orbit").or(self.flags.motion_flag());
        if let Some(flag) = flag.filter(|_| !is_video && !is_numbered) {
            bail!(
                "{flag} needs {{}} in the output's name, where each frame's number goes: -o 'frame-{{}}.png'; \
                 or a video's name: -o video.mp4"
            );
        }
        let is_animated = animation.turntable.is_some() || !animation.keyframes.is_empty();
        Ok(self.orbit.or((is_video || is_numbered && is_animated).then(|| animation.frame_count())))
    }

    fn output_paths(&self, pictures: Option<u32>) -> Result<Vec<PathBuf>> {
        let pattern = self.output.to_string_lossy();
        let Some(count) = pictures.filter(|_| pattern.contains("{}")) else {
            return Ok(vec![self.output.clone()]);
        };
        ensure!(self.output.to_str().is_some(), "numbered frames need an output name in Unicode");
        Ok((0..count).map(|frame| pattern.replace("{}", &frame.to_string()).into()).collect())
    }
}

fn wrote(path: &Path) {
    console::note(format_args!("wrote {}", path.display()));
}

fn stats_json(device: &Device, scene: &Scene, palette: &[PassTime], frames: &[FrameStats]) -> Value {
    let passes = |passes: &[PassTime]| {
        passes.iter().map(|pass| json!({ "name": pass.name, "ms": pass.ms })).collect::<Value>()
    };
    let adapter = device.adapter();
    json!({
        "device": { "name": adapter.name, "kind": adapter.kind, "driver": adapter.driver },
        "fetch": device.fetch().to_string(),
        "size": scene.size,
        "samples": scene.samples,
        "frame_ms": frames.iter().map(|frame| frame.frame_ms).collect::<Value>(),
        "load_ms": frames.iter().map(|frame| frame.load_ms).collect::<Value>(),
        "tiles": frames.iter().map(|frame| frame.tiles).collect::<Value>(),
        "coarser_by": frames.iter().map(|frame| frame.coarser_by).collect::<Value>(),
        "frame_passes": frames.iter().map(|frame| passes(&[&frame.preparation[..], &frame.passes].concat())).collect::<Value>(),
        "palette_passes": passes(palette),
    })
}
