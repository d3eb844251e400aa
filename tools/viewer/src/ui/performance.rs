//! What frames cost, and where the memory goes.

use imgui::{TableFlags, Ui};
use mixgraph_graph::Graph;
use mixgraph_render::interactive::PaneStatus;
use mixgraph_vulkan::{Device, PassTime};

use super::{
    settings::Settings,
    theme::{self, faded},
    widgets::{Rect, button, bytes, checkbox, field, figure, grouped, heading, hint, right_aligned, slider},
};
use crate::{paint::SharedPainter, state::document::Document};

fn ms(value: f64) -> String {
    format!("{value:.*} ms", if value < 10.0 { 2 } else { 1 })
}

const GRAPH_BARS: usize = 120;
const TITLES: [&str; 3] = ["level", "nodes", "last recolour"];

pub fn run(
    ui: &Ui,
    document: &Document,
    painter: Option<&SharedPainter>,
    device: &Device,
    own_times: &[PassTime],
    settings: &mut Settings,
) {
    let (graph, adapter) = (&document.volume.graph, device.adapter());
    heading(ui, "Frames");
    let help = "While things move, resolution and level adapt so that the device takes this long";
    field(ui, "Target", help, || slider(ui, &mut settings.target_ms, [4.0, 200.0], "%.0f ms", true));
    checkbox(
        ui,
        "Vsync",
        &mut settings.vsync,
        "Wait for the display. Off may tear, and shows frames sooner.",
    );
    ui.same_line_with_pos(ui.content_region_max()[0] - 136.0);
    settings.wants_restart |=
        button(ui, "Restart the device", "Make everything on it anew, as when the driver loses it");
    let status = painter.map(SharedPainter::status).unwrap_or_default();
    if let Some(times) = &painter.and_then(|shared| shared.painter.pane_status(0)) {
        frame_graph(ui, times, settings.target_ms);
        let coarser =
            if times.draft_bias > 0.05 { format!(", level +{:.1}", times.draft_bias) } else { String::new() };
        figure(ui, "Resolution in motion", &format!("{:.0}%{coarser}", 100.0 * times.draft_scale));
        let progress =
            if status.is_complete { String::new() } else { format!(" at {:.0}%", 100.0 * times.progress) };
        figure(ui, "Final picture", &(ms(times.final_ms) + &progress));
        figure(ui, "Interface", &ms(own_times.iter().map(|pass| pass.ms).sum()));

        heading(ui, "Device time per pass");
        passes(ui, times);
    }

    heading(ui, "Memory");
    if let Graph::Whole(graph) = graph {
        figure(ui, "Levels and nodes", &bytes(graph.resident_bytes()));
        figure(
            ui,
            "Bits per voxel",
            &format!("{:.2}", 8.0 * graph.resident_bytes() as f64 / graph.geometry().voxel_count() as f64),
        );
    }
    if let Some(paging) = status.paging {
        figure(
            ui,
            "Pages on the device",
            &format!("{}, {:.0}% of the budget", grouped(paging.resident as u64), 100.0 * paging.fullness),
        );
        figure(ui, "Loaded; evicted", &format!("{}; {}", grouped(paging.loads), grouped(paging.evictions)));
    }
    figure(
        ui,
        "All on the device",
        &format!("{} of {}", bytes(device.allocated_bytes()), bytes(adapter.memory_bytes)),
    );
    figure(ui, "Device", &format!("{} ({})", adapter.name, adapter.kind));

    heading(ui, "Palette");
    let palette = painter.map_or(&[][..], |shared| shared.painter.recolor_passes());
    let time_of = |name: String| {
        // Haze has a second palette.
        let times = palette.iter().filter(|pass| pass.name.ends_with(&name)).map(|pass| pass.ms);
        times.reduce(|sum, ms| sum + ms).map_or(String::new(), ms)
    };
    let sources =
        ["sources".into(), grouped(graph.segments().len() as u64), time_of("palette upload".into())];
    let total = ms(palette.iter().map(|pass| pass.ms).sum());
    let Graph::Whole(graph) = graph else {
        return table(ui, TITLES, [["all".into(), String::new(), total], sources].into_iter());
    };
    let stages = (1..).zip(&graph.nodes().stages).map(|(level, stage): (u32, _)| {
        [level.to_string(), grouped(stage.count.into()), time_of(format!("palette level {level}"))]
    });
    let all = ["all".into(), grouped(graph.node_count().into()), total];
    table(ui, TITLES, [all, sources].into_iter().chain(stages));
}

fn table(ui: &Ui, titles: [&str; 3], rows: impl Iterator<Item = [String; 3]>) {
    let Some(_table) =
        ui.begin_table_with_flags(titles[0], 3, TableFlags::ROW_BG | TableFlags::SIZING_STRETCH_PROP)
    else {
        return;
    };
    for (name, weight) in titles.into_iter().zip([1.5, 1.0, 1.0]) {
        ui.table_setup_column_with(imgui::TableColumnSetup {
            init_width_or_weight: weight,
            ..imgui::TableColumnSetup::new(name)
        });
    }
    let heads = titles.map(String::from);
    for (row, cells) in [heads].into_iter().chain(rows).enumerate() {
        let _color =
            ui.push_style_color(imgui::StyleColor::Text, if row == 0 { theme::DIM } else { theme::TEXT });
        for (column, text) in cells.iter().enumerate() {
            ui.table_next_column();
            if column == 0 { ui.text(text) } else { right_aligned(ui, text) }
        }
    }
}

fn passes(ui: &Ui, times: &PaneStatus) {
    // The levels of a palette of light or of slices count as one pass.
    let kind = |pass: &PassTime| pass.name.split(" level ").next().unwrap_or_default().to_owned();
    let mut kinds: Vec<String> = Vec::new();
    for name in times.draft_passes.iter().chain(&times.final_passes).map(kind) {
        kinds.extend((!kinds.contains(&name)).then_some(name));
    }
    if kinds.is_empty() {
        return hint(ui, "This device reports no times.");
    }
    let sum = |passes: &[PassTime], name: &str| {
        let total =
            passes.iter().filter(|pass| kind(pass) == name).map(|pass| pass.ms).reduce(|sum, ms| sum + ms);
        total.map_or(String::new(), ms)
    };
    let row = |name: String| [name.clone(), sum(&times.draft_passes, &name), sum(&times.final_passes, &name)];
    table(ui, ["pass", "in motion", "final"], kinds.into_iter().map(row));
}

/// A bar per submission, up to three times the target.
fn frame_graph(ui: &Ui, times: &PaneStatus, target_ms: f32) {
    let rect = Rect::new(ui.cursor_screen_pos(), [ui.content_region_avail()[0], 84.0]);
    ui.dummy(rect.size().to_array());
    let (list, width) = (ui.get_window_draw_list(), rect.size().x / GRAPH_BARS as f32);
    let height_of = |ms: f32| (rect.max.y - (ms / (3.0 * target_ms)).min(1.0) * rect.size().y).round();
    list.add_rect(rect.min.to_array(), rect.max.to_array(), theme::WELL).filled(true).rounding(3.0).build();
    for (age, &(ms, is_draft)) in times.frames.iter().rev().take(GRAPH_BARS).enumerate() {
        let (right, color) =
            (rect.max.x - age as f32 * width, if is_draft { theme::ACCENT } else { faded(theme::DIM, 0.5) });
        list.add_rect([right - width + 0.6, height_of(ms)], [right, rect.max.y], color).filled(true).build();
    }
    list.add_line([rect.min.x, height_of(target_ms)], [rect.max.x, height_of(target_ms)], theme::AMBER)
        .build();
    for (index, (name, color)) in
        [("in motion", theme::ACCENT), ("refining", theme::DIM), ("target", theme::AMBER)]
            .into_iter()
            .enumerate()
    {
        (index > 0).then(|| ui.same_line_with_spacing(0.0, 14.0));
        ui.text_colored(color, name);
    }
}
