//! Small pieces that the panels share.
//!
//! Users' text goes only to `Ui::text` and its kin and to `add_text`, which take no format, or through [`plain`]
//! into a label.

use std::cell::Cell;

use glam::{DVec2, DVec3, Vec2};
use imgui::{Condition, Drag, StyleColor, StyleVar, Ui, WindowFlags};
use mixgraph_render::MAX_PICTURE_EDGE;

use super::theme::{self, Font, with_font};
use crate::state::{document::Document, handles::Bounds};

const LABEL_WIDTH: f32 = 112.0;
pub const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

thread_local! {
    /// Whether the pointer has stood still for long enough to show tooltips.
    pub static IS_RESTING: Cell<bool> = const { Cell::new(false) };
}

/// A part of the window, in points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub min: Vec2,
    pub max: Vec2,
    /// Whether it shows a picture with left and right swapped. Positions within it are those in the picture.
    pub is_mirrored: bool,
}

impl Rect {
    pub fn new(min: impl Into<Vec2>, size: impl Into<Vec2>) -> Self {
        let min = min.into();
        Self { min, max: min + size.into().max(Vec2::ONE), is_mirrored: false }
    }

    pub fn size(&self) -> Vec2 {
        self.max - self.min
    }

    /// What is left beneath a bar of this height.
    pub fn below(&self, height: f32) -> Self {
        Self::new(self.min + Vec2::Y * height, self.size() - Vec2::Y * height)
    }

    fn mirror(&self, position: DVec2) -> DVec2 {
        if self.is_mirrored { position.with_x(f64::from(self.size().x) - position.x) } else { position }
    }

    /// A position within it as one in the window.
    pub fn at(&self, position: DVec2) -> [f32; 2] {
        (self.min + self.mirror(position).as_vec2().clamp(Vec2::splat(-1e6), Vec2::splat(1e6))).into()
    }

    /// The pointer's position within it.
    pub fn pointer(&self, ui: &Ui) -> DVec2 {
        self.mirror((Vec2::from(ui.io().mouse_pos) - self.min).as_dvec2())
    }

    /// The same with its edges on pixels, and its size in those.
    pub fn snapped(&self, ui: &Ui) -> (Self, [u32; 2]) {
        let scale = ui.io().display_framebuffer_scale[0];
        let pixels = (self.size() * scale).round().max(Vec2::ONE);
        (Self::new((self.min * scale).round() / scale, pixels / scale), pixels.as_uvec2().into())
    }
}

/// A fixed window without decoration.
pub fn region(ui: &Ui, name: &str, rect: Rect, padding: [f32; 2], content: impl FnOnce()) {
    let styles = [StyleVar::WindowPadding(padding), StyleVar::WindowBorderSize(0.0)]
        .map(|style| ui.push_style_var(style));
    let flags = WindowFlags::NO_DECORATION
        | WindowFlags::NO_MOVE
        | WindowFlags::NO_BACKGROUND
        | WindowFlags::NO_SCROLL_WITH_MOUSE
        | WindowFlags::NO_FOCUS_ON_APPEARING
        | WindowFlags::NO_BRING_TO_FRONT_ON_FOCUS;
    let window = ui
        .window(name)
        .position(rect.min.to_array(), Condition::Always)
        .size(rect.size().to_array(), Condition::Always);
    let token = window.flags(flags).begin();
    drop(styles);
    if token.is_some() {
        content();
    }
}

/// `text` as part of a label, where ImGui would take `##` for the start of an id.
pub fn plain(text: &str) -> String {
    text.replace(char::is_control, " ").replace('#', "#\u{200b}")
}

/// Explains the last item.
pub fn tip(ui: &Ui, text: &str) {
    let is_hovered = ui.is_item_hovered_with_flags(imgui::ItemHoveredFlags::ALLOW_WHEN_DISABLED);
    if is_hovered && IS_RESTING.get() && !text.is_empty() && !ui.is_any_mouse_down() {
        ui.tooltip(|| {
            let _wrap = ui.push_text_wrap_pos_with_pos(340.0);
            ui.text(text);
        });
    }
}

pub fn hint(ui: &Ui, text: &str) {
    let _wrap = ui.push_text_wrap_pos();
    ui.text_disabled(text);
}

pub fn heading(ui: &Ui, text: &str) {
    if ui.cursor_pos()[1] > 12.0 {
        ui.spacing();
        ui.separator();
    }
    with_font(ui, Font::Bold, || ui.text(text));
}

/// Puts `label` before the widgets that `content` adds, the first of which fills the line.
pub fn field<T>(ui: &Ui, label: &str, help: &str, content: impl FnOnce() -> T) -> T {
    // ImGui reads past the end of an empty id.
    let _id = ui.push_id(format!("field {label}"));
    let group = ui.begin_group();
    ui.align_text_to_frame_padding();
    ui.text_disabled(label);
    ui.same_line_with_pos(LABEL_WIDTH);
    ui.set_next_item_width(-1.0);
    let result = content();
    group.end();
    tip(ui, help);
    result
}

pub fn figure(ui: &Ui, label: &str, value: &str) {
    ui.text_disabled(label);
    ui.same_line_with_pos((LABEL_WIDTH + 44.0).max(ui.calc_text_size(label)[0] + 20.0));
    ui.text_wrapped(value);
}

pub fn button(ui: &Ui, label: &str, help: &str) -> bool {
    toggle(ui, label, false, help)
}

/// A button that is lit while `is_on`.
pub fn toggle(ui: &Ui, label: &str, is_on: bool, help: &str) -> bool {
    let colors = [StyleColor::Button, StyleColor::ButtonHovered];
    let lit = is_on.then(|| colors.map(|part| ui.push_style_color(part, theme::CHOSEN)));
    let is_pressed = ui.button(label);
    drop(lit);
    tip(ui, help);
    is_pressed
}

pub fn checkbox(ui: &Ui, label: &str, value: &mut bool, help: &str) -> bool {
    let has_changed = ui.checkbox(label, value);
    tip(ui, help);
    has_changed
}

/// The Command key of a Mac counts as Ctrl.
pub fn is_ctrl_down(ui: &Ui) -> bool {
    ui.io().key_ctrl || ui.io().key_super
}

/// Lets Esc close the popup that is being filled.
pub fn close_on_escape(ui: &Ui) {
    if ui.is_key_pressed_no_repeat(imgui::Key::Escape) {
        ui.close_current_popup();
    }
}

/// Opens a drop-down list that shows `current`, which must be [`plain`].
pub fn list_box<'ui>(ui: &'ui Ui, id: &str, current: &str) -> Option<imgui::ComboBoxToken<'ui>> {
    ui.begin_combo_with_flags(id, current, imgui::ComboBoxFlags::HEIGHT_LARGE)
        .inspect(|_| close_on_escape(ui))
}

/// A drop-down list.
pub fn choice<T: PartialEq + Clone>(
    ui: &Ui,
    id: &str,
    value: &mut T,
    options: &[(T, impl AsRef<str>)],
) -> bool {
    let current = options.iter().find(|(option, _)| option == value).map_or("", |(_, name)| name.as_ref());
    let Some(_list) = list_box(ui, id, &plain(current)) else {
        return false;
    };
    let mut has_changed = false;
    for (index, (option, name)) in options.iter().enumerate() {
        let _id = ui.push_id_usize(index);
        if ui.selectable_config(plain(name.as_ref())).selected(option == value).build() {
            (*value, has_changed) = (option.clone(), true);
        }
    }
    has_changed
}

/// A drop-down list of measures and columns, with `texts` those of text too.
pub fn property_choice(ui: &Ui, id: &str, property: &mut String, document: &Document, texts: bool) -> bool {
    let mut names = document.properties(texts);
    if !names.contains(property) {
        names.push(property.clone());
    }
    let options: Vec<_> = names.iter().map(|name| (name.clone(), document.property_title(name))).collect();
    choice(ui, id, property, &options)
}

pub fn slider(ui: &Ui, value: &mut f32, [least, most]: [f32; 2], format: &'static str, log: bool) -> bool {
    let mut flags = imgui::SliderFlags::ALWAYS_CLAMP;
    flags.set(imgui::SliderFlags::LOGARITHMIC, log);
    ui.slider_config("##slider", least, most).display_format(format).flags(flags).build(value)
}

pub fn color_picker(ui: &Ui, id: &str, srgb: &mut [u8; 3]) -> bool {
    let mut color = srgb.map(|channel| f32::from(channel) / 255.0);
    let has_changed = ui.color_edit3_config(id, &mut color).inputs(false).label(false).tooltip(false).build();
    if has_changed {
        *srgb = color.map(|channel| (channel * 255.0).round() as u8);
    }
    has_changed
}

/// A square of colour as high as a line of text.
pub fn swatch(ui: &Ui, srgb: [u8; 3]) {
    let rect = Rect::new(ui.cursor_screen_pos(), [ui.text_line_height(); 2]);
    ui.get_window_draw_list()
        .add_rect(rect.min.to_array(), rect.max.to_array(), theme::rgb(srgb))
        .filled(true)
        .rounding(3.0)
        .build();
    ui.dummy(rect.size().to_array());
}

pub fn right_aligned(ui: &Ui, text: &str) {
    let [x, y] = ui.cursor_pos();
    ui.set_cursor_pos([x + (ui.content_region_avail()[0] - ui.calc_text_size(text)[0]).max(0.0), y]);
    ui.text(text);
}

/// One line of `text`. If that is too wide it loses its middle, since its end may be an id.
pub fn elided(ui: &Ui, text: &str) {
    let letters: Vec<char> =
        text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    let keeping = |count: usize| -> String {
        let gap = (count < letters.len()).then_some(&'…');
        letters[..count / 2].iter().chain(gap).chain(&letters[letters.len() - count.div_ceil(2)..]).collect()
    };
    let mut lines = (0..=letters.len().min(200)).rev().map(keeping);
    ui.text(
        lines.find(|line| ui.calc_text_size(line)[0] <= ui.content_region_avail()[0]).unwrap_or_default(),
    );
}

/// Edits a box of whole voxels within `extent`.
pub fn bounds_fields(ui: &Ui, bounds: &mut Bounds, extent: DVec3) -> bool {
    let mut has_changed = false;
    for axis in 0..3 {
        let (mut ends, last) = (bounds.map(|corner| corner[axis]), extent[axis]);
        let help = "The first voxel, and the one after the last. Drag a number, or double-click it and type.";
        let drag = Drag::new("##range").range(0.0, last).speed(last as f32 / 300.0).display_format("%.0f");
        if field(ui, AXIS_NAMES[axis], help, || drag.build_array(ui, &mut ends))
            && ends.iter().all(|end| end.is_finite())
        {
            let low = ends[0].round().clamp(0.0, last - 1.0);
            (bounds[0][axis], bounds[1][axis], has_changed) =
                (low, ends[1].round().clamp(low + 1.0, last), true);
        }
    }
    has_changed
}

/// Edits a picture's width and height.
pub fn size_field(ui: &Ui, size: &mut [u32; 2]) -> bool {
    let has_changed = field(ui, "Size", "Width and height in pixels", || {
        ui.set_next_item_width(200.0);
        ui.input_scalar_n("##size", &mut size[..]).build()
    });
    *size = size.map(|edge| edge.clamp(1, MAX_PICTURE_EDGE));
    has_changed
}

/// A count with its thousands grouped.
pub fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// Whole numbers in full, and others to about four digits.
pub fn number(value: f64) -> String {
    let size = value.abs();
    if value.is_nan() {
        String::new()
    } else if size >= 1e15 || (size > 0.0 && size < 1e-4) {
        format!("{value:.2e}")
    } else if size >= 1000.0 || value.fract() == 0.0 {
        format!("{}{}", if value < 0.0 { "-" } else { "" }, grouped(size.round() as u64))
    } else {
        format!("{value:.*}", (3.0 - size.log10().floor()).min(6.0) as usize)
    }
}

/// A length to the power of `dimension`, with the unit that suits it.
pub fn quantity(document: &Document, value: f64, dimension: u32) -> String {
    let unit = document.unit_for(value, dimension);
    format!("{} {}", number(value * unit.factor), unit.symbol).trim_end().into()
}

/// A number in few characters, such as 20k.
pub fn short(value: f64) -> String {
    let size = value.abs();
    if size >= 1e15 || (size > 1e-12 && size < 1e-3) {
        return format!("{value:.1e}").replace(".0e", "e");
    }
    let step = if size < 1e4 { 0 } else { size.log10() as usize / 3 };
    let scaled = value / 1000f64.powi(step as i32);
    let digits =
        format!("{:.*}", if scaled.abs() < 10.0 { 3 } else { 1 }, (scaled * 1e3).round() / 1e3 + 0.0);
    format!("{}{}", digits.trim_end_matches('0').trim_end_matches('.'), ["", "k", "M", "G", "T"][step])
}

/// A size in binary units.
pub fn bytes(count: u64) -> String {
    let step = (count.max(1).ilog2() / 10).min(4);
    let unit = ["bytes", "KiB", "MiB", "GiB", "TiB"][step as usize];
    format!("{:.*} {unit}", usize::from(step > 0), count as f64 / 1024f64.powi(step as i32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_write_them() {
        assert_eq!(
            [1234567.0, -12.0, 0.012345, 3.25, f64::NAN].map(number),
            ["1,234,567", "-12", "0.01235", "3.250", ""]
        );
        assert_eq!(
            [0.0, -1e-17, 100.0, 0.25, 2e4, 1.5e6, 1e-5].map(short),
            ["0", "0", "100", "0.25", "20k", "1.5M", "1e-5"]
        );
    }

    #[test]
    fn a_name_cannot_cut_a_label_short() {
        let label = plain("a###b\0c");
        assert!(!label.contains("##") && label.ends_with("b c"));
    }
}
