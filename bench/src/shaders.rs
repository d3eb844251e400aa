//! What AMD's compiler makes of every pipeline. Mesa's RADV driver compiles for a GPU that is not there.

use std::{collections::HashMap, env, process::Command};

use anyhow::{Context, Result, ensure};
use glam::DVec3;
use mixgraph_graph::{BuildOptions, MixtureGraph, NodeId};
use mixgraph_image::Image;
use mixgraph_render::{Showing, Stepping, Tuning, pipelines_for};
use mixgraph_scene::{
    Axis, ClipPlane, Color, Filter, ImageLook, LabelStyle, Scene, Shading, Slice, Underlay, View,
};
use mixgraph_shaders::{Access, Build, Program, Shader};
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};
use mixgraph_vulkan::{Device, DeviceOptions, Fetch, Module, Pipeline};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::markdown;

/// The GPU on which the default look has a limit, and that limit. It leaves room for half of that GPU's waves.
const MOST_REGISTERS: (&str, u64) = ("navi21", 64);
const FAMILY_VARIABLE: &str = "RADV_FORCE_FAMILY";

#[derive(clap::Args)]
pub struct Arguments {
    /// The GPUs to compile for, as Mesa names them
    #[arg(long, value_delimiter = ',', default_value = "navi21,gfx1100,vega10")]
    gpus: Vec<String>,
    /// Print every pipeline as JSON, in place of the table of each pass's worst
    #[arg(long)]
    json: bool,
    /// This process has been started for the one GPU.
    #[arg(long, hide = true)]
    compile: bool,
}

/// All that decides which pipelines a picture needs.
struct Picture {
    view: View,
    size: [u32; 2],
    /// The segments' alphas repeat these.
    alphas: &'static [f32],
    highlighted: &'static [NodeId],
    tuning: Tuning,
    is_grouped: bool,
    /// A grey and an RGB one, for the looks that have one.
    images: [Image; 2],
}

type Look = (&'static str, fn(&mut Picture));

const GHOST: &[f32] = &[1.0, 0.003, 0.0];
/// At this size voxels are smaller than samples.
const FAR: [u32; 2] = [8, 6];

/// These keep the default shading, filter and tuning. Each changes a close view of sparse, opaque segments.
const DEFAULT_LOOKS: [Look; 11] = [
    ("sparse", |_| ()),
    ("sparse, one sample", |picture| picture.view.samples = 1),
    ("sparse, far", |picture| picture.size = FAR),
    ("sparse, not close", |picture| picture.size = [64, 48]),
    ("opaque", |picture| picture.alphas = &[1.0]),
    ("haze", |picture| picture.alphas = &[0.02]),
    ("thin", |picture| picture.alphas = &[0.1, 0.0]),
    ("ghost", |picture| picture.alphas = GHOST),
    ("ghost, inside", |picture| stand_inside(picture, GHOST)),
    ("all at once", |picture| {
        stand_inside(picture, &[0.04, 0.2, 0.003, 0.0]);
        picture.highlighted = &[NodeId(0)];
        picture.view.clip.planes.push(ClipPlane { point: DVec3::ZERO, normal: DVec3::X });
    }),
    ("slice", |picture| picture.view.slice = Some(Slice { axis: Axis::Z, index: 0 })),
];

/// Voxels are then larger than samples nearby, and smaller far away.
fn stand_inside(picture: &mut Picture, alphas: &'static [f32]) {
    (picture.view.camera.eye, picture.size, picture.alphas) = (DVec3::ONE, FAR, alphas);
}

const OTHER_LOOKS: [Look; 6] = [
    ("unlit, nearest", |picture| {
        (picture.view.shading, picture.view.filter) = (Shading::None, Filter::Nearest)
    }),
    ("nearest, far", |picture| (picture.view.filter, picture.size) = (Filter::Nearest, FAR)),
    ("full shading", |picture| picture.view.shading = Shading::Full),
    ("stored normals", |picture| picture.view.shading = Shading::Normals),
    ("fixed steps", |picture| (picture.tuning.stepping, picture.tuning.skipping) = (Stepping::Fixed, false)),
    ("steps shown", |picture| (picture.tuning.showing, picture.tuning.counting) = (Showing::Steps, true)),
];

const GLAZED: &[f32] = &[1.0, Color::glass([0; 3]).alpha, 0.0];

/// These take long to compile, so they have one sample, and only the first is compiled in every build.
const FIGURE_LOOKS: [Look; 7] = [
    ("smooth, glass", |picture| (picture.view.filter, picture.alphas) = (Filter::Smooth, GLAZED)),
    ("smooth, borders, full, inside", |picture| {
        stand_inside(picture, &[1.0, 0.5, 0.0]);
        (picture.view.filter, picture.view.borders, picture.view.shading) =
            (Filter::Smooth, true, Shading::Full);
    }),
    ("traced, glass", |picture| (picture.view.shading, picture.alphas) = (Shading::Traced, GLAZED)),
    ("smooth slice, borders", |picture| {
        (picture.view.filter, picture.view.borders) = (Filter::Smooth, true);
        picture.view.slice = Some(Slice { axis: Axis::Z, index: 0 });
    }),
    ("groups, smooth, borders", |picture| {
        (picture.view.filter, picture.view.borders, picture.is_grouped) = (Filter::Smooth, true, true);
    }),
    ("image on a cut", |picture| {
        picture.view.clip.planes.push(ClipPlane { point: DVec3::splat(9.0), normal: DVec3::X });
        picture.view.image = Some(Underlay::new(picture.images[0].clone(), ImageLook::default()));
    }),
    ("outlines of groups over RGB", |picture| {
        let mut look = ImageLook::default();
        (look.labels, picture.is_grouped) = (LabelStyle::Outline, true);
        picture.view.image = Some(Underlay::new(picture.images[1].clone(), look));
        picture.view.slice = Some(Slice { axis: Axis::Z, index: 0 });
    }),
];

pub fn run(arguments: &Arguments) -> Result<()> {
    if arguments.compile {
        return Ok(markdown::print(&format!("{}\n", Value::from(compile_all(&arguments.gpus[0])?)))?);
    }
    let mut rows: Vec<Value> = Vec::new();
    for gpu in &arguments.gpus {
        eprintln!("compiling for {gpu}");
        // The driver reads the variable when it is loaded, so each GPU takes a process.
        let mut child = Command::new(env::current_exe()?);
        child.args(["shaders", "--compile", "--gpus", gpu]).env(FAMILY_VARIABLE, gpu);
        let output = child.output()?;
        ensure!(
            output.status.success(),
            "no shaders for {gpu}: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        );
        rows.extend(serde_json::from_slice::<Vec<Value>>(&output.stdout)?);
    }
    markdown::print(&if arguments.json { format!("{:#}\n", Value::from(&rows[..])) } else { table(&rows) })?;
    let faults: Vec<String> =
        rows.iter().filter(|row| !is_within_limits(row)).map(Value::to_string).collect();
    ensure!(
        faults.is_empty(),
        "these spill, or take more than {} registers:\n  {}",
        MOST_REGISTERS.1,
        faults.join("\n  ")
    );
    Ok(())
}

fn is_within_limits(row: &Value) -> bool {
    let is_limited = row["default"] == true && row["gpu"] == MOST_REGISTERS.0;
    row["spills"] == 0
        && (!is_limited || row["registers"].as_u64().is_some_and(|count| count <= MOST_REGISTERS.1))
}

/// For each GPU and pass, the worst of its pipelines in the default look, and in the others.
fn table(rows: &[Value]) -> String {
    let mut groups: Vec<Vec<&Value>> = Vec::new();
    for row in rows {
        match groups
            .iter_mut()
            .find(|group| ["gpu", "pass", "default"].iter().all(|key| group[0][key] == row[key]))
        {
            Some(group) => group.push(row),
            None => groups.push(vec![row]),
        }
    }
    let line = |group: &Vec<&Value>| {
        let text = |key| group[0][key].as_str().unwrap_or_default().to_owned();
        let numbers = |key| group.iter().filter_map(move |row| row[key].as_u64());
        let most = |key| numbers(key).max().unwrap_or(0).to_string();
        let look = if group[0]["default"] == true { "default" } else { "other" };
        let met = if group.iter().all(|row| is_within_limits(row)) { "yes" } else { "NO" };
        let waves = numbers("waves").min().unwrap_or(0).to_string();
        [
            text("gpu"),
            text("pass"),
            look.into(),
            group.len().to_string(),
            most("registers"),
            most("spills"),
            waves,
            most("code_bytes"),
            met.into(),
        ]
    };
    let heads = ["GPU", "Pass", "Look", "Pipelines", "Registers", "Spills", "Waves", "Code bytes", "Met"];
    format!(
        "## The worst pipeline of each pass, by AMD's compiler\n\n{}\n",
        markdown::grid(heads, groups.iter().map(line))
    )
}

/// Enough segments that the coarse levels are flat, as they are in real volumes.
fn sample_graph() -> Result<MixtureGraph> {
    const EDGE: u32 = 32;
    let label = |at: u32| (at % EDGE / 5 + 7 * (at / EDGE % EDGE / 6) + 49 * (at / EDGE / EDGE / 7)) as u16;
    let labels: Vec<u16> = (0..EDGE.pow(3)).map(label).collect();
    let mut volume = MemoryVolume::new(Geometry::new([EDGE.into(); 3]), SampleType::U16, &labels);
    let mut graph = MixtureGraph::build(&mut volume, &BuildOptions::default(), &Progress::default())?;
    graph.build_normals(&Default::default(), &Progress::default())?;
    Ok(graph)
}

/// A pipeline, with the first pass and look that need it.
struct Job {
    shader: Shader,
    constants: Vec<u32>,
    pass: &'static str,
    look: &'static str,
    is_default: bool,
}

fn compile_all(gpu: &str) -> Result<Vec<Value>> {
    let adapters = mixgraph_vulkan::adapters()?;
    let radv = adapters.iter().find(|adapter| adapter.driver.starts_with("radv"));
    let radv =
        radv.context("Mesa's RADV driver is missing; on Debian or Ubuntu, install mesa-vulkan-drivers")?;
    let mut options = DeviceOptions::default();
    (options.choice, options.fetch, options.statistics) = (Some(radv.index.to_string()), Fetch::Bits64, true);
    let (device, graph) = (Device::new(&options)?, sample_graph()?);

    let folder = tempfile::tempdir()?;
    let images = [
        crate::data::blank_image(folder.path(), graph.geometry(), 1)?,
        crate::data::blank_image(folder.path(), graph.geometry(), 3)?,
    ];
    let module = |shader: Shader| Ok((shader, Module::new(&shader.name(), shader.spirv())?));
    let modules: HashMap<_, _> = Shader::all().map(module).collect::<Result<_>>()?;
    let mut jobs: Vec<Job> = Vec::new();
    let whole = DEFAULT_LOOKS.into_iter().chain(OTHER_LOOKS).map(|look| (look, None));
    let paged = DEFAULT_LOOKS.into_iter().map(|(_, change)| (("paged", change), Some(6)));
    let figures =
        [None, Some(6)].into_iter().flat_map(|page_bits| FIGURE_LOOKS.map(|look| (look, page_bits)));
    let first_figure = OTHER_LOOKS.len() + 2 * DEFAULT_LOOKS.len();
    for (index, ((look, change), page_bits)) in whole.chain(paged).chain(figures).enumerate() {
        let mut view = Scene::default().prepare(&graph)?.view;
        view.samples = if index < first_figure { view.samples } else { 1 };
        let mut picture = Picture {
            view,
            size: [1600, 1200],
            alphas: &[1.0, 0.0],
            highlighted: &[],
            tuning: Tuning::default(),
            is_grouped: false,
            images: images.clone(),
        };
        change(&mut picture);
        let Picture { view, size, alphas, highlighted, tuning, is_grouped, .. } = picture;
        let colors =
            alphas.iter().cycle().take(graph.segments().len()).map(|&alpha| Color { srgb: [200; 3], alpha });
        for (pass, program, variant) in pipelines_for(
            (&graph, page_bits, is_grouped),
            &colors.collect::<Vec<_>>(),
            highlighted,
            &view,
            size,
            tuning,
        )? {
            // Pages use no wide addresses of bits, so one fetch tells of both.
            let builds = Build::ALL
                .into_iter()
                .filter(|build| page_bits.is_none() || build.int64 || program == Program::PagePalette)
                .take(if index > first_figure { 1 } else { Build::ALL.len() });
            for shader in builds.map(|build| Shader::new(program, build)) {
                let constants = modules[&shader].own_constants(&variant.constants());
                if !jobs.iter().any(|job| job.shader == shader && job.constants == constants) {
                    jobs.push(Job { shader, constants, pass, look, is_default: index < DEFAULT_LOOKS.len() });
                }
            }
        }
    }
    let unused = Shader::all().find(|&shader| jobs.iter().all(|job| job.shader != shader));
    ensure!(unused.is_none(), "no look uses the shader {unused:?}");

    let compile = |Job { shader, constants, pass, look, is_default }| {
        let statistics: HashMap<_, _> =
            Pipeline::new(&device, &modules[&shader], &constants)?.statistics()?.into_iter().collect();
        let count = |name: &str| {
            statistics.get(name).copied().with_context(|| format!("the driver does not tell {name}"))
        };
        let Build { access, int64 } = shader.build();
        Ok(json!({
            "pass": pass,
            "gpu": gpu,
            "registers": count("VGPRs")?,
            "spills": count("Spilled VGPRs")? + count("Spilled SGPRs")? + count("Scratch size")?.div_ceil(256),
            "default": is_default,
            "waves": count("Subgroups per SIMD")?,
            "code_bytes": count("Code size")?,
            "look": look,
            "fetch": if int64 { 64 } else { 32 },
            "by_address": access == Access::Addresses,
        }))
    };
    jobs.into_par_iter().map(compile).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_spill_fails_and_so_do_too_many_registers_in_the_default_look() {
        let row = |gpu, default, registers, spills| {
            is_within_limits(
                &json!({ "gpu": gpu, "default": default, "registers": registers, "spills": spills }),
            )
        };
        assert!(row("navi21", true, 64, 0) && row("navi21", false, 96, 0) && row("vega10", true, 72, 0));
        assert!(!row("navi21", true, 65, 0) && !row("vega10", false, 8, 1));
    }
}
