//! The panel of segments: the selection, and under it their table or their tree.

use std::sync::Arc;

use imgui::{
    ListClipper, MouseButton, SelectableFlags, StyleVar, TableColumnFlags, TableColumnSetup, TableFlags,
    TableSortDirection, Ui,
};
use mixgraph_graph::Segmentation;
use mixgraph_scene::Catalog;

use super::{
    commands::Command,
    file_dialog::Purpose,
    regions::Regions,
    selection::{self, describe},
    theme,
    widgets::{
        button, checkbox, color_picker, grouped, is_ctrl_down, number, plain, right_aligned, tip, toggle,
    },
};
use crate::state::{
    document::Document,
    groups::SelectionTotals,
    plot::description,
    saving::Listing,
    table::{SegmentTable, SortKey},
};

const MOST_COLUMNS: usize = 32;

#[derive(Default)]
pub struct Segments {
    pub wants_focus: bool,
    table: SegmentTable,
    regions: Regions,
    /// Whether the table shows although there is a hierarchy.
    prefers_table: bool,
    totals: SelectionTotals,
    /// The properties that the user chose as columns.
    columns: Option<Vec<String>>,
    /// The catalog, and whether it has any names.
    named: Option<(Arc<Catalog>, bool)>,
    /// The selection that the table has scrolled to.
    followed: Arc<Vec<u32>>,
    /// The segment from which Shift+click selects.
    anchor: Option<u32>,
}

impl Segments {
    /// The table's rows, as they are filtered and sorted.
    pub fn listing(&mut self, document: &Document) -> Listing {
        Listing::new(document, self.table.rows(document))
    }

    pub fn run(&mut self, ui: &Ui, document: &mut Document, commands: &mut Vec<Command>) {
        let totals = self.totals.of(document);
        selection::run(ui, document, totals, commands);
        ui.separator();
        if !self.named.as_ref().is_some_and(|(catalog, _)| Arc::ptr_eq(catalog, document.catalog())) {
            self.named = Some((
                document.catalog().clone(),
                document.catalog().names().iter().any(|name| !name.is_empty()),
            ));
        }
        let is_named = self.named.as_ref().is_some_and(|named| named.1);
        let usual = if is_named { &["voxels"][..] } else { &["voxels", "length"] };
        let mut columns =
            self.columns.clone().unwrap_or_else(|| usual.iter().map(|&name| name.into()).collect());

        if document.are_surfaces_unasked()
            && button(ui, "Measure the groups' areas and lengths", "This reads the voxels around them once")
        {
            document.measure_surfaces();
        }
        if std::mem::take(&mut self.wants_focus) {
            ui.set_keyboard_focus_here();
        }
        let catalog = document.catalog().clone();
        let hierarchy = catalog.hierarchy().ok();
        ui.set_next_item_width(if hierarchy.is_some() { -126.0 } else { -78.0 });
        let search = ui
            .input_text("##search", &mut self.table.search)
            .hint("Search ids and names")
            .auto_select_all(true);
        search.build();
        let is_entered = ui.is_item_deactivated() && super::modal::is_enter_pressed(ui);
        tip(ui, "Enter selects all that is found (Ctrl+F)");
        ui.same_line();
        if let Some(hierarchy) = hierarchy {
            self.prefers_table ^= toggle(
                ui,
                "Tree",
                !self.prefers_table,
                "Regions with all that lies beneath them, or the plain table",
            );
            if !self.prefers_table {
                let count = self.regions.run(ui, document, hierarchy, &self.table.search);
                ui.align_text_to_frame_padding();
                return ui.text_disabled(format!(
                    "{} regions listed, each with all beneath it",
                    grouped(count as u64)
                ));
            }
            ui.same_line();
        }
        if button(ui, "Columns", "Choose the measures to list") {
            ui.open_popup("columns");
        }
        ui.popup("columns", || {
            super::widgets::close_on_escape(ui);
            for property in document.properties(false) {
                let mut is_listed = columns.contains(&property);
                if ui.checkbox(plain(&document.property_title(&property)), &mut is_listed) {
                    columns.retain(|other| *other != property);
                    columns.extend((is_listed && columns.len() < MOST_COLUMNS).then(|| property.clone()));
                    self.columns = Some(columns.clone());
                }
                tip(ui, description(&property));
            }
        });

        let keys = [SortKey::Id].into_iter().chain(is_named.then_some(SortKey::Name));
        self.rows(ui, document, &keys.chain(columns.into_iter().map(SortKey::Number)).collect::<Vec<_>>());
        checkbox(
            ui,
            "Only shown",
            &mut self.table.is_shown_only,
            "List only the segments that are not hidden",
        );
        ui.same_line();
        let rows = self.table.rows(document);
        ui.text_disabled(format!("{} listed", grouped(rows.len() as u64)));
        ui.same_line_with_pos(ui.content_region_max()[0] - 162.0);
        Command::Ask(Purpose::ExportSegments).button(ui, Some("Export…"), false, Some(document), commands);
        ui.same_line_with_pos(ui.content_region_max()[0] - 92.0);
        if button(ui, "Select these", "Select every row that is listed") || is_entered {
            let background = document.background().filter(|_| rows.len() > 1);
            document
                .select(rows.iter().copied().filter(|&index| Some(index as usize) != background).collect());
        }
    }

    fn rows(&mut self, ui: &Ui, document: &mut Document, keys: &[SortKey]) {
        let mut flags =
            TableFlags::SORTABLE | TableFlags::SCROLL_Y | TableFlags::ROW_BG | TableFlags::RESIZABLE;
        let is_wide = keys.len() as f32 * 90.0 > ui.content_region_avail()[0];
        flags.set(TableFlags::SCROLL_X, is_wide);
        let (id, size) = (format!("{keys:?}{is_wide}"), [0.0, -ui.frame_height_with_spacing()]);
        let Some(_table) = ui.begin_table_with_sizing(plain(&id), keys.len() + 1, flags, size, 0.0) else {
            return;
        };
        let fixed = TableColumnFlags::WIDTH_FIXED;
        let column = |name: String, flags, init_width_or_weight| {
            ui.table_setup_column_with(TableColumnSetup {
                flags,
                init_width_or_weight,
                ..TableColumnSetup::new(name)
            });
        };
        column("##shown".into(), fixed | TableColumnFlags::NO_SORT | TableColumnFlags::NO_RESIZE, 38.0);
        let ids = document.segments().segments();
        let id_width = [ids[0], ids[ids.len() - 1]]
            .map(|id| ui.calc_text_size(id.to_string())[0])
            .into_iter()
            .fold(36.0, f32::max);
        let rest = if is_wide { fixed } else { TableColumnFlags::WIDTH_STRETCH };
        let width = |weight: f32| if is_wide { 100.0 * weight } else { weight };
        for key in keys {
            match key {
                SortKey::Id => column("id".into(), fixed | TableColumnFlags::DEFAULT_SORT, id_width + 2.0),
                SortKey::Name => column("name".into(), rest, width(2.4)),
                SortKey::Number(property) => {
                    column(
                        plain(&document.property_title(property)),
                        rest | TableColumnFlags::PREFER_SORT_DESCENDING,
                        width(1.0),
                    );
                }
            }
        }
        ui.table_setup_scroll_freeze(2, 1);
        ui.table_headers_row();
        if let Some(sorting) = ui.table_sort_specs_mut()
            && let Some(spec) = sorting.specs().iter().next()
        {
            self.table.key = keys[spec.column_idx().saturating_sub(1)].clone();
            self.table.descending = spec.sort_direction() == Some(TableSortDirection::Descending);
        }

        let rows = self.table.rows(document);
        let height = ui.text_line_height() + 6.0;
        if !Arc::ptr_eq(&self.followed, document.selection())
            && let [only] = document.selection()[..]
            && let Some(row) = rows.iter().position(|&index| index == only)
        {
            ui.set_scroll_y((row as f32 * height - ui.window_size()[1] / 2.0).max(0.0));
        }
        let _padding = ui.push_style_var(StyleVar::FramePadding([1.0; 2]));
        for row in ListClipper::new(rows.len() as i32).items_height(height).begin(ui).iter() {
            let (index, _id) = (rows[row as usize], ui.push_id_int(row));
            ui.table_next_row_with_height(imgui::TableRowFlags::empty(), height);
            ui.table_next_column();
            let flags = SelectableFlags::SPAN_ALL_COLUMNS
                | SelectableFlags::ALLOW_ITEM_OVERLAP
                | SelectableFlags::ALLOW_DOUBLE_CLICK;
            if ui.selectable_config("##row").flags(flags).selected(document.is_selected(index)).build() {
                choose(ui, document, rows, row as usize, &mut self.anchor);
            }
            if ui.is_item_hovered() && super::widgets::IS_RESTING.get() {
                ui.tooltip(|| describe(ui, document, index));
            }
            ui.same_line_with_spacing(0.0, 0.0);
            cells(ui, document, index, keys);
        }
        self.followed = document.selection().clone();
    }
}

/// A click on a row.
fn choose(ui: &Ui, document: &mut Document, rows: &[u32], row: usize, anchor: &mut Option<u32>) {
    let (io, index) = (ui.io(), rows[row]);
    match rows.iter().position(|&other| io.key_shift && Some(other) == *anchor) {
        Some(start) => return document.select(rows[start.min(row)..=start.max(row)].to_vec()),
        None if is_ctrl_down(ui) => document.toggle_selected(index),
        None => document.select(vec![index]),
    }
    *anchor = Some(index);
    if ui.is_mouse_double_clicked(MouseButton::Left) {
        document.fly_to_selection();
    }
}

fn cells(ui: &Ui, document: &mut Document, index: u32, keys: &[SortKey]) {
    let color = document.colors()[index as usize];
    let (mut is_visible, mut srgb) = (color.alpha > 0.0, color.srgb);
    if ui.checkbox("##shown", &mut is_visible) {
        document.set_visible(&[index], is_visible);
    }
    ui.same_line_with_spacing(0.0, 4.0);
    if color_picker(ui, "##colour", &mut srgb) {
        document.recolor(&[index], srgb);
    }
    let _color =
        ui.push_style_color(imgui::StyleColor::Text, if is_visible { theme::TEXT } else { theme::DIM });
    for key in keys {
        ui.table_next_column();
        match key {
            SortKey::Id => right_aligned(ui, &document.id_of(index).to_string()),
            SortKey::Name => {
                ui.text(document.catalog().names()[index as usize].replace(char::is_control, " "))
            }
            SortKey::Number(property) => {
                let value = document.numbers(property).map(|values| values[index as usize]);
                right_aligned(
                    ui,
                    &value.map_or("…".into(), |value| number(value * document.unit_of(property).factor)),
                );
            }
        }
    }
}
