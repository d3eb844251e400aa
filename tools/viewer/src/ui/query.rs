//! The query box's place and histogram.

use glam::Vec2;
use imgui::{ListClipper, SelectableFlags, TableColumnFlags, TableColumnSetup, TableFlags, Ui};
use mixgraph_graph::Histogram;

use super::{
    commands::Command,
    file_dialog::Purpose,
    settings::Settings,
    theme::{faded, rgb},
    widgets::{Rect, bounds_fields, button, grouped, hint, is_ctrl_down, number, plain, right_aligned},
};
use crate::state::document::Document;

pub fn run(ui: &Ui, document: &mut Document, settings: &Settings, commands: &mut Vec<Command>) {
    let extent = document.volume.geometry().extent();
    Command::DrawBox.button(ui, Some("Draw a box"), settings.draws_box, Some(document), commands);
    ui.same_line();
    if button(ui, "Centre box", "Put a box in the middle of the volume") {
        document.query.bounds = Some([(extent * 0.3).floor(), (extent * 0.7).ceil()]);
    }
    ui.same_line();
    Command::Ask(Purpose::ExportQuery).button(ui, Some("Export CSV…"), false, Some(document), commands);
    let Some(bounds) = &mut document.query.bounds else {
        return hint(
            ui,
            "Draw a box in the 3D view to count the voxels of every segment in it, hidden or not.",
        );
    };
    ui.same_line();
    let is_removed = button(ui, "Remove", "");
    bounds_fields(ui, bounds, extent);
    hint(ui, "Drag the box's dots to move it or its faces.");
    ui.separator();
    if is_removed {
        document.query.bounds = None;
    }
    let Some(histogram) = &document.query.histogram else { return hint(ui, "Counting…") };
    ui.text(format!(
        "{} segments in {} voxels",
        grouped(histogram.counts.len() as u64),
        grouped(histogram.voxels)
    ));
    ui.same_line_with_pos(ui.content_region_max()[0] - 92.0);
    let _padding = ui.push_style_var(imgui::StyleVar::FramePadding([7.0, 0.0]));
    let selects_all = button(ui, "Select these", "Select every segment in the box");
    let clicked = bars(ui, document, histogram);
    if selects_all {
        let indices = histogram.counts.iter().map(|count| count.source.0);
        document.select(indices.filter(|&index| Some(index as usize) != document.background()).collect());
    }
    match clicked {
        Some(index) if is_ctrl_down(ui) => document.toggle_selected(index),
        Some(index) => document.select(vec![index]),
        None => {}
    }
}

/// Returns the segment that was clicked.
fn bars(ui: &Ui, document: &Document, histogram: &Histogram) -> Option<u32> {
    let _table = ui.begin_table_with_flags("counts", 4, TableFlags::SCROLL_Y | TableFlags::RESIZABLE)?;
    let unit = document.unit_for(histogram.counts.first().map_or(0.0, |count| count.volume), 3);
    let volume = plain(&unit.title("volume"));
    for (name, weight) in [("segment", 2.6), ("voxels", 1.6), (&volume, 2.1), ("share", 1.0)] {
        ui.table_setup_column_with(TableColumnSetup {
            name,
            flags: TableColumnFlags::WIDTH_STRETCH,
            init_width_or_weight: weight,
            ..TableColumnSetup::new(name)
        });
    }
    ui.table_setup_scroll_freeze(0, 1);
    ui.table_headers_row();
    // Hidden id 0 would dwarf the other bars.
    let mut segments =
        histogram.counts.iter().filter(|count| Some(count.source.0 as usize) != document.background());
    let (most, mut clicked) = (segments.next().map_or(1.0, |count| count.voxels), None);
    for row in ListClipper::new(histogram.counts.len() as i32).begin(ui).iter() {
        let (count, _id) = (&histogram.counts[row as usize], ui.push_id_int(row));
        let index = count.source.0;
        ui.table_next_row();
        ui.table_next_column();
        let room = Vec2::new(ui.content_region_avail()[0], ui.text_line_height());
        let bar =
            Rect::new(ui.cursor_screen_pos(), room * Vec2::new((count.voxels / most).min(1.0) as f32, 1.0));
        if ui
            .selectable_config("##row")
            .flags(SelectableFlags::SPAN_ALL_COLUMNS)
            .selected(document.is_selected(index))
            .build()
        {
            clicked = Some(index);
        }
        super::widgets::tip(ui, &document.title_of(index));
        let (list, color) = (ui.get_window_draw_list(), document.colors()[index as usize]);
        let fill = faded(rgb(color.srgb), if color.alpha > 0.0 { 0.55 } else { 0.15 });
        list.add_rect(bar.min.to_array(), bar.max.to_array(), fill).filled(true).rounding(2.0).build();
        ui.same_line_with_spacing(0.0, 3.0);
        let name = &document.catalog().names()[index as usize];
        ui.text(if name.is_empty() { count.id.to_string() } else { name.replace(char::is_control, " ") });
        let volume = if histogram.counts[0].volume * unit.factor < 1e9 {
            number(count.volume * unit.factor)
        } else {
            format!("{:.3e}", count.volume * unit.factor)
        };
        for text in [number(count.voxels), volume, format!("{:.1}%", 100.0 * count.share)] {
            ui.table_next_column();
            right_aligned(ui, &text);
        }
    }
    clicked
}
