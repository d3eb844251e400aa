//! The tree of a hierarchy's regions, in which each stands for all that lies beneath it.

use std::sync::Arc;

use imgui::{
    Direction, ListClipper, MouseButton, SelectableFlags, StyleColor, StyleVar, TableColumnFlags,
    TableColumnSetup, TableFlags, Ui,
};
use mixgraph_scene::{Hierarchy, Region};

use super::{
    theme,
    widgets::{color_picker, grouped, is_ctrl_down, number, plain, right_aligned, tip},
};
use crate::state::{document::Document, tree::RegionTree};

const INDENT: f32 = 9.0;

#[derive(Default)]
pub struct Regions {
    tree: RegionTree,
    /// The selection that the tree has scrolled to.
    followed: Arc<Vec<u32>>,
}

fn title(region: &Region) -> String {
    let name = [&region.name, &region.acronym].into_iter().find(|text| !text.is_empty());
    name.map_or_else(|| format!("Region {}", region.id), |name| name.replace(char::is_control, " "))
}

impl Regions {
    /// Returns how many regions it lists.
    pub fn run(&mut self, ui: &Ui, document: &mut Document, hierarchy: &Hierarchy, search: &str) -> usize {
        let only = match document.selection()[..] {
            [only] if !Arc::ptr_eq(&self.followed, document.selection()) => {
                hierarchy.place_of(document.id_of(only))
            }
            _ => None,
        };
        only.into_iter().for_each(|place| self.tree.reveal(hierarchy, place));
        self.tree.update(document, hierarchy, search);
        let (rows, height) = (self.tree.rows().to_vec(), ui.text_line_height() + 6.0);

        let (flags, size) =
            (TableFlags::SCROLL_Y | TableFlags::ROW_BG, [0.0, -ui.frame_height_with_spacing()]);
        let Some(_table) = ui.begin_table_with_sizing("regions", 3, flags, size, 0.0) else {
            return rows.len();
        };
        let (fixed, volume) = (TableColumnFlags::WIDTH_FIXED, plain(&document.property_title("volume")));
        let widest = rows.first().map_or(0.0, |&root| ui.calc_text_size(self.volume(document, root))[0]);
        for (name, flags, init_width_or_weight) in [
            ("##shown", fixed, 38.0),
            ("region", TableColumnFlags::WIDTH_STRETCH, 1.0),
            (&volume, fixed, widest.max(ui.calc_text_size(&volume)[0] + 8.0).max(92.0)),
        ] {
            ui.table_setup_column_with(TableColumnSetup {
                flags,
                init_width_or_weight,
                ..TableColumnSetup::new(name)
            });
        }
        ui.table_setup_scroll_freeze(0, 1);
        ui.table_headers_row();
        if let Some(row) = only.and_then(|place| rows.iter().position(|&other| other == place)) {
            ui.set_scroll_y((row as f32 * height - ui.window_size()[1] / 2.0).max(0.0));
        }
        let _padding = ui.push_style_var(StyleVar::FramePadding([1.0; 2]));
        for row in ListClipper::new(rows.len() as i32).items_height(height).begin(ui).iter() {
            let _id = ui.push_id_usize(rows[row as usize] as usize);
            ui.table_next_row_with_height(imgui::TableRowFlags::empty(), height);
            self.row(ui, document, hierarchy, rows[row as usize], search.trim().is_empty());
        }
        self.followed = document.selection().clone();
        rows.len()
    }

    fn row(&mut self, ui: &Ui, document: &mut Document, hierarchy: &Hierarchy, place: u32, folds: bool) {
        let (region, sums, segments) =
            (&hierarchy.regions()[place as usize], self.tree.sums(place), hierarchy.segments_in(place));
        ui.table_next_column();
        let flags = SelectableFlags::SPAN_ALL_COLUMNS
            | SelectableFlags::ALLOW_ITEM_OVERLAP
            | SelectableFlags::ALLOW_DOUBLE_CLICK;
        let is_selected = sums.selected == sums.segments;
        if ui.selectable_config("##row").flags(flags).selected(is_selected).build() {
            let adds = is_ctrl_down(ui) || ui.io().key_shift;
            let own: std::collections::HashSet<u32> = segments.iter().copied().collect();
            let kept = document.selection().iter().filter(|index| adds && !own.contains(index));
            document
                .select(kept.chain(segments.iter().filter(|_| !(adds && is_selected))).copied().collect());
            if ui.is_mouse_double_clicked(MouseButton::Left) {
                document.fly_to_selection();
            }
        }
        let parts = if sums.segments == 1 {
            "1 segment".into()
        } else {
            format!("{} segments", grouped(sums.segments.into()))
        };
        tip(
            ui,
            &format!(
                "{}\n{}id {}, {parts}",
                title(region),
                if region.acronym.is_empty() { String::new() } else { format!("{}, ", region.acronym) },
                region.id
            ),
        );

        ui.same_line_with_spacing(0.0, 0.0);
        let mut is_shown = sums.shown == sums.segments;
        if ui.checkbox("##shown", &mut is_shown) {
            document.set_region_visible(region.id, is_shown);
        }
        // A dash marks a region of which a part is shown.
        if sums.shown > 0 && !is_shown {
            let ([left, top], [right, bottom]) = (ui.item_rect_min(), ui.item_rect_max());
            let y = (top + bottom) / 2.0;
            ui.get_window_draw_list()
                .add_line([left + 3.0, y], [right - 4.0, y], theme::ACCENT)
                .thickness(2.0)
                .build();
        }
        ui.same_line_with_spacing(0.0, 4.0);
        let (some, is_even) = sums.color.unwrap_or_default();
        let mut srgb = region.color.filter(|_| !is_even).unwrap_or(some);
        if color_picker(ui, "##colour", &mut srgb) {
            document.recolor_region(region.id, srgb);
        }

        let _color =
            ui.push_style_color(StyleColor::Text, if sums.shown > 0 { theme::TEXT } else { theme::DIM });
        ui.table_next_column();
        let [x, y] = ui.cursor_pos();
        let x = x + INDENT * region.depth.min(14) as f32;
        let has_own = segments.first().is_some_and(|&first| document.id_of(first) == region.id);
        if folds && segments.len() > usize::from(has_own) {
            let _clear = ui.push_style_color(StyleColor::Button, [0.0; 4]);
            ui.set_cursor_pos([x, y]);
            if ui.arrow_button(
                "##fold",
                if self.tree.is_open(region.id) { Direction::Down } else { Direction::Right },
            ) {
                self.tree.toggle(region.id);
            }
        }
        ui.set_cursor_pos([x + ui.frame_height() + 2.0, y]);
        ui.text(title(region));
        ui.table_next_column();
        right_aligned(ui, &self.volume(document, place));
    }

    fn volume(&self, document: &Document, place: u32) -> String {
        let volume = self.tree.sums(place).volume * document.unit_of("volume").factor;
        document.measures().map_or("…".into(), |_| number(volume))
    }
}
