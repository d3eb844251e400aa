//! Colours, spacing and fonts.

use imgui::{Context, FontConfig, FontGlyphRanges, FontSource, StyleColor, Ui};

use super::clipboard::Clipboard;

pub type Rgba = [f32; 4];

pub const fn rgb([red, green, blue]: [u8; 3]) -> Rgba {
    [red as f32 / 255.0, green as f32 / 255.0, blue as f32 / 255.0, 1.0]
}

pub const fn faded([red, green, blue, _]: Rgba, alpha: f32) -> Rgba {
    [red, green, blue, alpha]
}

pub const PANEL: Rgba = rgb([0x20, 0x23, 0x2b]);
pub const WELL: Rgba = rgb([0x18, 0x1a, 0x21]);
const CONTROL: Rgba = rgb([0x31, 0x36, 0x42]);
pub const LINE: Rgba = rgb([0x3b, 0x41, 0x4f]);
pub const TEXT: Rgba = rgb([0xe4, 0xe7, 0xee]);
pub const DIM: Rgba = rgb([0x9a, 0xa2, 0xb3]);
pub const ACCENT: Rgba = rgb([0x6c, 0xb0, 0xff]);
pub const CHOSEN: Rgba = rgb([0x2f, 0x5c, 0x96]);
pub const AMBER: Rgba = rgb([0xff, 0xc2, 0x4b]);
pub const PROBLEM: Rgba = rgb([0xff, 0x8a, 0x80]);
pub const AXES: [Rgba; 3] = [rgb([0xf2, 0x6d, 0x6d]), rgb([0x7f, 0xcf, 0x6b]), rgb([0x6c, 0xa8, 0xff])];

/// Latin, Greek, Cyrillic, punctuation, arrows and mathematics.
const GLYPHS: &[u32] =
    &[0x20, 0x24f, 0x370, 0x4ff, 0x1e00, 0x1eff, 0x2000, 0x209f, 0x2100, 0x2265, 0xfffd, 0xfffd, 0];

#[derive(Clone, Copy)]
pub enum Font {
    Bold = 1,
    Title = 2,
}

pub fn with_font<T>(ui: &Ui, font: Font, content: impl FnOnce() -> T) -> T {
    let _font = ui.push_font(ui.fonts().fonts()[font as usize]);
    content()
}

/// Makes the fonts for a display with `scale` pixels per point.
pub fn load_fonts(context: &mut Context, scale: f32) {
    context.io_mut().font_global_scale = 1.0 / scale;
    let (fonts, regular, bold) = (context.fonts(), dejavu::sans::regular(), dejavu::sans::bold());
    fonts.clear();
    for (data, size, glyphs) in
        [(regular, 15.0, GLYPHS), (bold, 15.0, GLYPHS), (bold, 34.0, &[0x20, 0x7e, 0])]
    {
        let config = FontConfig {
            glyph_ranges: FontGlyphRanges::from_slice(glyphs),
            oversample_h: if scale < 1.5 { 2 } else { 1 },
            rasterizer_multiply: 1.15,
            ..FontConfig::default()
        };
        fonts.add_font(&[FontSource::TtfData {
            data,
            size_pixels: (size * scale).round(),
            config: Some(config),
        }]);
    }
}

/// A context in the viewer's style, which writes no files.
pub fn context() -> Context {
    use StyleColor::*;
    let mut context = Context::create();
    context.set_ini_filename(None);
    context.set_clipboard_backend(Clipboard::default());
    context.io_mut().config_input_text_cursor_blink = false;
    // `Input` portions the events itself. ImGui would spread a portion over further frames, and fall behind.
    context.io_mut().config_input_trickle_event_queue = false;
    let style = context.style_mut();
    (style.window_padding, style.frame_padding, style.item_spacing) = ([10.0, 8.0], [7.0, 4.0], [6.0, 6.0]);
    (style.window_rounding, style.popup_rounding, style.child_rounding) = (6.0, 5.0, 4.0);
    (style.frame_rounding, style.grab_rounding, style.tab_rounding) = (4.0, 3.0, 4.0);
    (style.scrollbar_size, style.window_min_size, style.disabled_alpha) = (12.0, [1.0; 2], 0.45);
    let (lit, popup) = (rgb([0x41, 0x49, 0x5a]), rgb([0x26, 0x2a, 0x34]));
    let colors: [(&[StyleColor], Rgba); 13] = [
        (&[Text], TEXT),
        (&[TextDisabled], DIM),
        (&[WindowBg, PopupBg], popup),
        (&[MenuBarBg], WELL),
        (&[Border, Separator, TableBorderStrong, TableBorderLight, ScrollbarGrab], LINE),
        (&[FrameBg, Button, TableHeaderBg, TitleBg, TitleBgActive], CONTROL),
        (&[FrameBgHovered, FrameBgActive, ButtonHovered, HeaderHovered, TabHovered], lit),
        (&[ButtonActive, Header, HeaderActive, TabActive, TextSelectedBg, PlotHistogram], CHOSEN),
        (&[CheckMark, SliderGrabActive, SeparatorHovered, SeparatorActive], ACCENT),
        (&[SliderGrab], faded(ACCENT, 0.55)),
        (&[Tab, ScrollbarBg], [0.0; 4]),
        (&[TableRowBgAlt], [1.0, 1.0, 1.0, 0.025]),
        (&[ModalWindowDimBg], [0.0, 0.0, 0.0, 0.45]),
    ];
    for (parts, color) in colors {
        parts.iter().for_each(|&part| style[part] = color);
    }
    context
}
