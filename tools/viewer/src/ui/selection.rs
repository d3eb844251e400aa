//! What is said about one segment, and about the selection.

use imgui::{StyleVar, Ui};
use mixgraph_formats::table::Values;
use mixgraph_graph::Measure;

use super::{
    commands::Command,
    theme::{Font, with_font},
    widgets::{color_picker, elided, grouped, number, quantity, swatch, tip},
};
use crate::state::{document::Document, groups::Totals};

const SUMMARY: [Measure; 5] =
    [Measure::Voxels, Measure::Volume, Measure::SurfaceArea, Measure::Length, Measure::Sphericity];

pub fn selection_title(document: &Document) -> String {
    match document.selection()[..] {
        [] => "Nothing selected".into(),
        [index] => document.title_of(index),
        ref several => format!("{} segments selected", grouped(several.len() as u64)),
    }
}

/// A segment's id, name, chief measures and first columns.
pub fn describe(ui: &Ui, document: &Document, index: u32) {
    swatch(ui, document.colors()[index as usize].srgb);
    ui.same_line();
    with_font(ui, Font::Bold, || ui.text(document.title_of(index)));
    let measured = document.measures().map(|measures| &measures[index as usize]);
    let measures = SUMMARY.iter().filter(|&&measure| document.has_measure(measure)).filter_map(|&measure| {
        Some((
            measure.name().replace('_', " "),
            quantity(document, measured?.get(measure), measure.dimension()),
        ))
    });
    let columns = document.catalog().columns().iter().take(4).map(|column| match &column.values {
        Values::Numbers(numbers) => (column.title.clone(), number(numbers[index as usize])),
        Values::Texts(texts) => (column.title.clone(), texts[index as usize].clone()),
    });
    let mean = document.has_intensities().then(|| document.numbers("mean_intensity")).flatten();
    let intensity = mean.map(|means| ("mean intensity".into(), number(means[index as usize])));
    let rows: Vec<_> =
        measures.chain(intensity).chain(columns).filter(|(_, value)| !value.is_empty()).collect();
    let indent = rows.iter().map(|(title, _)| ui.calc_text_size(title)[0]).fold(0.0, f32::max) + 26.0;
    let _spacing = ui.push_style_var(StyleVar::ItemSpacing([6.0, 2.0]));
    for (title, value) in rows {
        ui.text_disabled(title);
        ui.same_line_with_pos(indent);
        ui.text(value);
    }
}

/// Its title, its totals and the buttons that act on it.
pub fn run(ui: &Ui, document: &mut Document, totals: Totals, commands: &mut Vec<Command>) {
    let selection = document.selection().clone();
    ui.align_text_to_frame_padding();
    if let Some(&first) = selection.first() {
        let mut srgb = document.colors()[first as usize].srgb;
        if color_picker(ui, "##colour", &mut srgb) {
            document.recolor(&selection, srgb);
        }
        tip(ui, "Recolour the selection");
        ui.same_line();
        with_font(ui, Font::Bold, || elided(ui, &selection_title(document)));
    } else {
        ui.text_disabled("Click a segment in the view or in the table.");
    }
    let is_hidden = !selection.is_empty()
        && selection.iter().all(|&index| document.colors()[index as usize].alpha == 0.0);
    for command in [Command::Hide, Command::Isolate, Command::Ghost, Command::FlyTo, Command::Copy] {
        (command != Command::Hide).then(|| ui.same_line_with_spacing(0.0, 4.0));
        command.button(
            ui,
            (command == Command::Hide && is_hidden).then_some("Show"),
            false,
            Some(document),
            commands,
        );
    }
    if totals.members > 1 {
        for command in [Command::Distinct, Command::Merge, Command::Unmerge] {
            (command != Command::Distinct).then(|| ui.same_line_with_spacing(0.0, 4.0));
            command.button(ui, None, false, Some(document), commands);
        }
        let _spacing = ui.push_style_var(StyleVar::ItemSpacing([6.0, 2.0]));
        // ImGui would wrap a line at the comma in a number.
        in_words(document, totals).chunks(2).for_each(|parts| ui.text_disabled(parts.join("; ")));
    }
}

fn in_words(document: &Document, Totals { members, voxels, mean_intensity }: Totals) -> Vec<String> {
    let geometry = document.volume.geometry();
    let mut parts = Vec::from_iter(
        (members > document.selection().len())
            .then(|| format!("{} segments merged", grouped(members as u64))),
    );
    if let Some(voxels) = voxels {
        parts.push(format!("{} voxels in all", number(voxels)));
        parts.extend(
            (geometry.voxel_volume() != 1.0 || !document.unit_of("volume").symbol.is_empty())
                .then(|| quantity(document, voxels * geometry.voxel_volume(), 3)),
        );
        parts.push(format!("{}% of the volume", number(100.0 * voxels / geometry.voxel_count() as f64)));
    }
    parts.extend(mean_intensity.map(|mean| format!("mean intensity {}", number(mean))));
    parts
}
