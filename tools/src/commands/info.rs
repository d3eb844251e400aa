//! `mixgraph info`

use anyhow::{Context, Result};
use clap::Args;
use glam::DVec3;
use mixgraph_graph::{Graph, GraphError, Layout, Statistics};
use mixgraph_volume::units::ShownUnit;
use serde_json::{Value, json};

use crate::{
    console::{self, bytes, grouped},
    encoding::Encoding,
    input::Input,
};

/// Up to this many voxels, checking every page takes a few seconds.
const MOST_CHECKED_VOXELS: u64 = 1 << 28;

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
    /// Check every page of a paged file, and give the figures that need them all; a small file is always checked
    #[arg(long)]
    verify: bool,

    #[command(flatten)]
    encoding: Encoding,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let graph = self.input.graph(self.encoding.options())?;
        let statistics = match &graph {
            Graph::Whole(graph) => {
                Some(console::with_task("measuring the round trip", || graph.statistics()))
            }
            Graph::Paged(graph) => {
                let verifies = self.verify || graph.geometry().voxel_count() <= MOST_CHECKED_VOXELS;
                verifies.then(|| console::with_progress(|progress| graph.verify(progress)))
            }
        };
        let facts = statistics
            .transpose()
            .and_then(|statistics| facts(&graph, statistics.as_ref()))
            .with_context(|| self.input.name())?;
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

/// Without `statistics`, the figures that need every page are unknown.
fn facts(graph: &Graph, statistics: Option<&Statistics>) -> Result<Vec<Fact>, GraphError> {
    let shown = |key, value, title, text| Fact { key, value, line: Some((title, text)) };
    let unlisted = |key, value| Fact { key, value, line: None };
    let count = |key, title, count: u64| shown(key, json!(count), title, grouped(count));
    let known = |key, title, figure: &dyn Fn(&Statistics) -> (Value, String)| {
        let (value, text) = statistics.map_or((Value::Null, "unknown without --verify".into()), figure);
        shown(key, value, title, text)
    };
    let sum =
        |key, title, of: fn(&Statistics) -> u64| known(key, title, &|all| (json!(of(all)), grouped(of(all))));
    let size =
        |key, title, of: fn(&Statistics) -> u64| known(key, title, &|all| (json!(of(all)), bytes(of(all))));
    let real = |key, title, of: fn(&Statistics) -> f64, decimals: usize| {
        known(key, title, &|all| (json!(of(all)), format!("{:.decimals$}", of(all))))
    };
    // Single precision drops the noise that normalising a direction leaves.
    let joined = |vector: DVec3, between: &str| {
        vector.to_array().map(|part| (part as f32 + 0.0).to_string()).join(between)
    };

    let (info, geometry) = (graph.info(), graph.geometry());
    let (unit, axes) = (&geometry.unit, [0, 1, 2].map(|axis| geometry.direction.col(axis)));
    // Lengths take the unit that suits the one of this `size`.
    let lengths = |vector: DVec3, size: f64, between: &str| {
        let shown = ShownUnit::fitting(size, unit, 1);
        format!("{} {}", joined(vector * shown.factor, between), shown.symbol)
    };
    let extent = geometry.extent() * geometry.spacing;
    let space = if geometry.anatomical { "in patient space (LPS)" } else { "" };
    let sample_type = format!("{:?}", info.sample_type)
        .replace('U', "uint")
        .replace('I', "int")
        .replace('F', "float")
        .to_lowercase();
    let (layout, weight_bits, normals, pages) = match graph {
        Graph::Whole(graph) => (
            if graph.levels().iter().any(|level| level.layout == Layout::Bricks) { "bricks" } else { "flat" },
            graph.nodes().weight_bits,
            graph.normals().map(|normals| (normals.node_count(), normals.resident_bytes())),
            None,
        ),
        Graph::Paged(graph) => ("bricks", 16, None, Some(graph.page_count())),
    };
    let background = match (statistics, graph) {
        (None, Graph::Paged(graph)) => graph.background()?,
        _ => statistics.map_or(0.0, |statistics| statistics.background),
    };
    let cells = (0..graph.level_count())
        .map(|level| geometry.size.map(|edge| edge.div_ceil(1 << level)).iter().product::<u64>());
    let form = pages.map_or("whole".into(), |pages| format!("paged, {} pages", grouped(pages)));
    Ok(vec![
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
            lengths(geometry.spacing, geometry.spacing.min_element(), " × "),
        ),
        shown("extent", json!(extent.to_array()), "Extent", lengths(extent, extent.max_element(), " × ")),
        unlisted("unit", json!(unit)),
        shown(
            "origin",
            json!(geometry.origin.to_array()),
            "Origin",
            lengths(geometry.origin, geometry.origin.abs().max(extent).max_element(), ", "),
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
        count("segments", "Segments", graph.segments().len() as u64),
        shown("background", json!(background), "Background (id 0)", format!("{:.2}%", 100.0 * background)),
        count("levels", "Levels", graph.level_count().into()),
        count("cells", "Cells, all levels", cells.sum()),
        real("parts_per_cell", "Segments per cell", |all| all.parts_per_cell, 3),
        size("histogram_bytes", "Histogram mipmap", |all| all.histogram_bytes),
        sum("mixtures", "Distinct mixtures", |all| all.mixtures),
        sum("pairs", "Pairs within them", |all| all.pairs),
        sum("nodes", "Nodes", |all| all.total_nodes),
        sum("depth", "Depth", |all| all.depth.into()),
        count("weight_bits", "Bits per weight", weight_bits.into()),
        shown("layout", json!(layout), "Layout", layout.into()),
        size("resident_bytes", "Resident size", |all| all.resident_bytes),
        real("bits_per_voxel", "Bits per voxel", |all| all.bits_per_voxel, 2),
        real("max_error", "Max ℓ1 error", |all| all.max_error, 7),
        real("max_bin_rmse", "Max RMSE of a bin", |all| all.max_bin_rmse, 7),
        shown(
            "normals",
            json!(normals.map(|(nodes, size)| json!({ "nodes": nodes, "resident_bytes": size }))),
            "Normals",
            normals.map_or("none".into(), |(nodes, size)| {
                format!("{} nodes, {}", grouped(nodes.into()), bytes(size))
            }),
        ),
        shown("form", json!(if pages.is_some() { "paged" } else { "whole" }), "Form", form),
        unlisted("pages", json!(pages)),
    ])
}
