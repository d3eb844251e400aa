//! `mixgraph render`

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Instant,
};

use anyhow::{Context, Result, ensure};
use clap::{
    Args,
    builder::{PathBufValueParser, TypedValueParser},
};
use mixgraph_graph::{Graph, NormalOptions};
use mixgraph_render::{FrameStats, Picture, RenderError, Renderer};
use mixgraph_scene::{Lod, Prepared, Scene, Shading, View, draw_scale_bar};
use mixgraph_vulkan::{Capture, Device, DeviceOptions, PassTime};
use serde_json::{Value, json};

use crate::{
    console,
    input::{Input, files::InputFiles, has_extension},
    output,
    scene_flags::SceneFlags,
    trace::Trace,
};

/// Draw a picture; this needs no display
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph render demo:neurons -o neurons.png
  mixgraph render atlas.nrrd --colors atlas.csv --shading full --samples 16 -o atlas.png
  mixgraph render labels.mxg --scene figure.toml --size 4000x3000 --background transparent -o figure.png
  mixgraph render labels.mxg --orbit 120 -o 'frame-{}.png'")]
pub struct Render {
    #[command(flatten)]
    input: Input,

    /// The picture to write
    #[arg(short, long, value_name = "OUT.png", value_parser = PathBufValueParser::new().try_map(png_name))]
    output: PathBuf,

    /// Draw this many frames over one turn, numbered from 0 at {} in the output's name
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(u32).range(1..=100_000))]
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

    /// Walk through hidden space instead of leaping; slower, and the picture is the same
    #[arg(long)]
    no_skipping: bool,

    #[command(flatten)]
    flags: SceneFlags,
}

fn png_name(path: PathBuf) -> Result<PathBuf, &'static str> {
    if has_extension(&path, &["png"]) {
        Ok(path)
    } else {
        Err("pictures are written as PNG, so the name must end in .png")
    }
}

impl Render {
    pub fn run(self, options: &DeviceOptions) -> Result<()> {
        let scene = self.flags.scene()?;
        let pictures = self.picture_paths()?;
        self.check_outputs(&pictures, &scene)?;
        let tables = scene.read_tables()?;
        if self.capture {
            Capture::check()?;
        }
        let mut trace = Trace::new();
        let device = trace.span("open the device", || super::open_device(options))?;

        let (graph, budgets) =
            (trace.span("open or build the graph", || self.graph(&scene))?, self.input.memory.budgets());
        let began_loading = matches!(graph, Graph::Paged(_)).then(Instant::now);
        let graph = trace.span("read the pages of a small volume", || {
            console::with_progress(|progress| budgets.best_form(device.adapter(), graph, progress))
        })?;
        let mut load_ms = began_loading.map_or(0.0, |start| start.elapsed().as_secs_f64() * 1e3);
        let Prepared { mut view, colors, warnings, .. } =
            trace.span("apply the scene", || scene.prepare_with(&*graph, tables))?;
        warnings.iter().for_each(console::warn);
        let top_level = graph.level_count() - 1;
        if matches!(view.lod, Lod::Fixed(level) if level > top_level) {
            console::warn(format_args!("the coarsest level is {top_level}, so that is drawn"));
        }
        let start = if self.orbit.is_some() { scene.orbit_camera_for(&*graph)? } else { view.camera };

        let mut renderer = trace
            .span("upload", || Renderer::for_graph(&device, &graph, budgets))
            .with_context(|| self.input.name())?;
        renderer.tuning.skipping = !self.no_skipping;
        let mut preparation = Vec::new();
        if self.stats.is_some() || self.trace.is_some() {
            view.camera = start;
            trace
                .span("warm-up palette", || renderer.set_colors(&colors))
                .map(|passes| trace.passes(&passes))?;
            let stats = self.draw(&mut renderer, &scene, &view, "warm-up frame", &mut trace)?.stats;
            (preparation, load_ms) = (stats.preparation, load_ms + stats.load_ms);
        }
        let mut capture = self.capture.then(|| Capture::begin(&device)).transpose()?;
        let mut palette = trace.span("palette", || renderer.set_colors(&colors))?;
        trace.passes(&palette);
        palette.extend(preparation);

        let mut frames = Vec::new();
        for (index, path) in pictures.iter().enumerate() {
            view.camera = start.orbited(index as f64 / pictures.len() as f64);
            let mut picture =
                self.draw(&mut renderer, &scene, &view, &format!("frame {index}"), &mut trace)?;
            trace.span("write the picture", || write(&mut picture, &graph, &scene, &view, path))?;
            if let levels @ 1.. = picture.stats.coarser_by {
                console::warn(format_args!(
                    "{} is {levels} level{} coarser than asked, since its pages do not fit; raise --device-memory and --host-memory",
                    path.display(),
                    if levels > 1 { "s" } else { "" }
                ));
            }
            picture.stats.load_ms += std::mem::take(&mut load_ms);
            frames.push(picture.stats);
            if let Some(capture) = capture.take() {
                console::note(format_args!("wrote {}", capture.finish()?.display()));
            }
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
        let pictures = pictures.iter().map(|path| output::check(path, &["png"], &inputs));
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

    fn picture_paths(&self) -> Result<Vec<PathBuf>> {
        let Some(frames) = self.orbit else { return Ok(vec![self.output.clone()]) };
        let pattern = self.output.to_string_lossy();
        if !pattern.contains("{}") {
            ensure!(
                frames == 1,
                "--orbit needs {{}} in the output's name, where each frame's number goes: -o 'frame-{{}}.png'"
            );
            return Ok(vec![self.output.clone()]);
        }
        ensure!(self.output.to_str().is_some(), "--orbit needs an output name in Unicode");
        Ok((0..frames).map(|frame| pattern.replace("{}", &frame.to_string()).into()).collect())
    }

    fn graph(&self, scene: &Scene) -> Result<Graph> {
        let graph = self.input.checked_graph(None, |geometry| Ok(scene.validate_for(geometry)?))?;
        let mut graph = match graph {
            _ if scene.shading != Shading::Normals || scene.slice.is_some() => return Ok(graph),
            Graph::Whole(graph) if graph.normals().is_some() => return Ok(Graph::Whole(graph)),
            Graph::Whole(graph) => Arc::unwrap_or_clone(graph),
            Graph::Paged(graph) => {
                console::with_progress(|progress| graph.to_whole(progress)).with_context(|| {
                    format!("{}: --shading normals needs the whole graph in memory", self.input.name())
                })?
            }
        };
        console::note("estimating normals; `mixgraph build --normals` would keep them");
        console::with_progress(|progress| graph.build_normals(&NormalOptions::default(), progress))
            .with_context(|| self.input.name())?;
        Ok(graph.into())
    }

    fn draw(
        &self,
        renderer: &mut Renderer,
        scene: &Scene,
        view: &View,
        name: &str,
        trace: &mut Trace,
    ) -> Result<Picture> {
        let picture = console::with_progress(|progress| {
            trace.span(name, || renderer.render(view, scene.size, progress))
        });
        let picture = picture.map_err(|error| match error {
            RenderError::Page(_) => anyhow::Error::new(error).context(self.input.name()),
            other => other.into(),
        })?;
        trace.passes(picture.stats.preparation.iter().chain(&picture.stats.passes));
        Ok(picture)
    }
}

fn write(picture: &mut Picture, graph: &Graph, scene: &Scene, view: &View, path: &Path) -> Result<()> {
    if scene.scale_bar {
        let pixel_length = view.camera.pixel_length(scene.size[1]);
        if draw_scale_bar(&mut picture.rgba, scene.size, pixel_length, &graph.geometry().unit).is_none() {
            console::warn("the picture has no room for a scale bar");
        }
    }
    output::write(path, |file| picture.write_png(file))?;
    console::note(format_args!("wrote {}", path.display()));
    Ok(())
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
