//! `mixgraph info`

use anyhow::{Context, Result};
use clap::Args;
use glam::DVec3;
use mixgraph_graph::{Layout, MixtureGraph, Statistics};
use serde_json::{Value, json};

use crate::{
    console::{self, bytes, grouped},
    encoding::Encoding,
    input::Input,
};

/// Describe a volume and its graph, with the error measured by a round trip
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph info demo:cells
  mixgraph info labels.nrrd --preset paper --json")]
pub struct Info {
    #[command(flatten)]
    input: Input,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    encoding: Encoding,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let graph = self.input.graph(self.encoding.options())?;
        let statistics = console::with_task("measuring the round trip", || graph.statistics())
            .with_context(|| self.input.name())?;
        let facts = facts(&graph, &statistics);
        console::print(|output| {
            if self.json {
                let members: Vec<String> =
                    facts.iter().map(|fact| format!("  \"{}\": {}", fact.key, fact.value)).collect();
                return writeln!(output, "{{\n{}\n}}", members.join(",\n"));
            }
            let mut lines = facts.iter().filter_map(|fact| fact.line.as_ref());
            lines.try_for_each(|(title, text)| {
                writeln!(output, "{title:21}{}", console::printable(text.trim_end()))
            })
        })
    }
}

/// A member of the JSON object, and perhaps a line of the table.
struct Fact {
    key: &'static str,
    value: Value,
    line: Option<(&'static str, String)>,
}

fn facts(graph: &MixtureGraph, statistics: &Statistics) -> Vec<Fact> {
    let shown = |key, value, title, text| Fact { key, value, line: Some((title, text)) };
    let unlisted = |key, value| Fact { key, value, line: None };
    let count = |key, title, count: u64| shown(key, json!(count), title, grouped(count));
    let size = |key, title, count: u64| shown(key, json!(count), title, bytes(count));
    let real = |key, title, value: f64, decimals: usize| {
        shown(key, json!(value), title, format!("{value:.decimals$}"))
    };
    // Single precision drops the noise that normalising a direction leaves.
    let joined = |vector: DVec3, between: &str| {
        vector.to_array().map(|part| (part as f32 + 0.0).to_string()).join(between)
    };

    let (info, geometry) = (graph.info(), graph.geometry());
    let (unit, axes) = (&geometry.unit, [0, 1, 2].map(|axis| geometry.direction.col(axis)));
    let space = if geometry.anatomical { "in patient space (LPS)" } else { "" };
    let sample_type = format!("{:?}", info.sample_type)
        .replace('U', "uint")
        .replace('I', "int")
        .replace('F', "float")
        .to_lowercase();
    let layout =
        if graph.levels().iter().any(|level| level.layout == Layout::Bricks) { "bricks" } else { "flat" };
    let normals = graph.normals().map(|normals| (normals.node_count(), normals.resident_bytes()));
    vec![
        shown(
            "size",
            json!(geometry.size),
            "Size",
            format!("{} voxels", geometry.size.map(|edge| edge.to_string()).join(" × ")),
        ),
        shown(
            "spacing",
            json!(geometry.spacing.to_array()),
            "Spacing",
            format!("{} {unit}", joined(geometry.spacing, " × ")),
        ),
        unlisted("unit", json!(unit)),
        shown(
            "origin",
            json!(geometry.origin.to_array()),
            "Origin",
            format!("{} {unit}", joined(geometry.origin, ", ")),
        ),
        shown(
            "axes",
            json!(axes.map(|axis| axis.to_array())),
            "Axes",
            format!("({}) {space}", axes.map(|axis| joined(axis, ", ")).join("), (")),
        ),
        unlisted("anatomical", json!(geometry.anatomical)),
        shown(
            "sample_type",
            json!(sample_type),
            "Samples",
            if info.fractional { "fractional".into() } else { sample_type.clone() },
        ),
        unlisted("fractional", json!(info.fractional)),
        count("segments", "Segments", statistics.segments.into()),
        shown(
            "background",
            json!(statistics.background),
            "Background (id 0)",
            format!("{:.2}%", 100.0 * statistics.background),
        ),
        count("levels", "Levels", statistics.levels.into()),
        count("cells", "Cells, all levels", statistics.cells),
        real("parts_per_cell", "Segments per cell", statistics.parts_per_cell, 3),
        size("histogram_bytes", "Histogram mipmap", statistics.histogram_bytes),
        count("mixtures", "Distinct mixtures", statistics.mixtures),
        count("pairs", "Pairs within them", statistics.pairs),
        count("nodes", "Nodes", statistics.nodes.into()),
        count("depth", "Depth", statistics.depth.into()),
        count("weight_bits", "Bits per weight", graph.nodes().weight_bits.into()),
        shown("layout", json!(layout), "Layout", layout.into()),
        size("resident_bytes", "Resident size", statistics.resident_bytes),
        real("bits_per_voxel", "Bits per voxel", statistics.bits_per_voxel, 2),
        real("max_error", "Max ℓ1 error", statistics.max_error, 7),
        real("max_bin_rmse", "Max RMSE of a bin", statistics.max_bin_rmse, 7),
        shown(
            "normals",
            json!(normals.map(|(nodes, size)| json!({ "nodes": nodes, "resident_bytes": size }))),
            "Normals",
            normals.map_or("none".into(), |(nodes, size)| {
                format!("{} nodes, {}", grouped(nodes.into()), bytes(size))
            }),
        ),
    ]
}
