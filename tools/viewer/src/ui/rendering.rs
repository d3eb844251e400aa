//! How the volume is drawn.

use glam::{Vec2, Vec3};
use imgui::Ui;
use mixgraph_render::Showing;
use mixgraph_scene::{Filter, Light, Lod, Projection, Shading};

use super::{
    settings::Settings,
    theme,
    widgets::{Rect, button, checkbox, choice, color_picker, field, heading, slider},
};
use crate::state::document::Document;

const SHADINGS: [(Shading, &str); 5] = [
    (Shading::None, "None: plain colours"),
    (Shading::Local, "Local: gradients, occlusion"),
    (Shading::Normals, "Normals: pre-filtered light"),
    (Shading::Full, "Full: shadows"),
    (Shading::Traced, "Traced: for stills"),
];
const FILTERS: [(Filter, &str); 3] = [
    (Filter::Smooth, "Smooth: for close-ups"),
    (Filter::Linear, "Linear: fast"),
    (Filter::Nearest, "Nearest: voxels as boxes"),
];
const VIEWS: [(Showing, &str); 3] =
    [(Showing::Color, "The volume"), (Showing::Level, "Level"), (Showing::Steps, "Steps per ray")];

pub fn run(ui: &Ui, document: &mut Document, settings: &mut Settings) {
    let mut scene = document.scene().clone();
    heading(ui, "Look");
    let mut shading = scene.shading;
    field(ui, "Shading", "Normals are estimated first, if the file has none", || {
        choice(ui, "##shading", &mut shading, &SHADINGS)
    });
    scene.set_shading(shading);
    field(ui, "Filter", "How colours are reconstructed between voxels", || {
        choice(ui, "##filter", &mut scene.filter, &FILTERS)
    });
    field(ui, "Background", "", || color_picker(ui, "##background", &mut scene.background.srgb));
    let mut camera = document.camera();
    if let Projection::Perspective { fov_degrees } = &mut camera.projection {
        let mut degrees = *fov_degrees as f32;
        if field(ui, "Field of view", "A wide one suits flying inside", || {
            slider(ui, &mut degrees, [10.0, 110.0], "%.0f°", false)
        }) {
            *fov_degrees = degrees.into();
            document.set_camera(camera);
        }
    }
    checkbox(ui, "Borders", &mut scene.borders, "A fine line where two segments meet, in slices too");
    checkbox(ui, "Show id 0", &mut scene.show_zero, "Treat id 0 like any other segment");

    heading(ui, "Light");
    let disabled = ui.begin_disabled(scene.shading == Shading::None);
    light(ui, &mut scene.light);
    drop(disabled);

    heading(ui, "Detail");
    let mut is_fixed = matches!(scene.lod, Lod::Fixed(_));
    let levels = [(false, "Automatic: a cell per pixel"), (true, "Fixed")];
    if field(ui, "Level", "Which level of the mipmap is drawn", || {
        choice(ui, "##level", &mut is_fixed, &levels)
    }) {
        scene.lod = if is_fixed { Lod::Fixed(0) } else { Lod::Auto { bias: 0.0 } };
    }
    let top = document.volume.graph.level_count() - 1;
    match &mut scene.lod {
        Lod::Auto { bias } => field(ui, "Level bias", "Positive is coarser and faster", || {
            slider(ui, bias, [-3.0, 5.0], "%+.1f", false)
        }),
        Lod::Fixed(level) => {
            field(ui, "Fixed level", "0 is the voxels", || ui.slider("##fixed", 0, top, level))
        }
    };
    field(ui, "Samples", "Rays per pixel of the final picture", || {
        let flags = imgui::SliderFlags::LOGARITHMIC | imgui::SliderFlags::ALWAYS_CLAMP;
        ui.slider_config("##samples", 1, 1024).flags(flags).build(&mut scene.samples)
    });
    checkbox(
        ui,
        "Skip hidden space",
        &mut settings.tuning.skipping,
        "Rays leap over what is hidden. The picture is the same.",
    );
    field(ui, "Show", "Debug views of the ray marcher", || {
        choice(ui, "##showing", &mut settings.tuning.showing, &VIEWS)
    });

    if scene != *document.scene() {
        document.edit("rendering setting", |old| *old = scene);
    }
}

fn light(ui: &Ui, light: &mut Light) {
    field(ui, "Direction", "Drag the light over the ball. It moves with the camera.", || {
        let rect = Rect::new(ui.cursor_screen_pos(), [72.0; 2]);
        let (centre, radius, flip) = (rect.min.midpoint(rect.max), 34.0, Vec2::new(1.0, -1.0));
        ui.invisible_button("ball", rect.size().to_array());
        if ui.is_item_active() && ui.is_current_mouse_pos_valid() {
            let place = ((Vec2::from(ui.io().mouse_pos) - centre) / radius * flip).clamp_length_max(1.0);
            light.direction = place.extend((1.0 - place.length_squared()).max(0.0).sqrt());
        }
        let (list, spot) =
            (ui.get_window_draw_list(), light.direction.normalize_or(Vec3::Z).truncate() * flip * radius);
        for step in 0..12_u8 {
            let share = f32::from(step) / 12.0;
            let shade = 0.2 + 0.55 * share;
            list.add_circle(
                (centre + spot * share).to_array(),
                radius * (1.0 - share),
                [shade, shade, shade + 0.04],
            )
            .filled(true)
            .build();
        }
        list.add_circle((centre + spot).to_array(), 5.0, theme::AMBER).filled(true).build();
        drop(list);
        ui.same_line_with_spacing(0.0, 16.0);
        if button(ui, "Reset light", "") {
            *light = Light::default();
        }
    });
    field(ui, "Ambient", "Light from all around", || {
        slider(ui, &mut light.ambient, [0.0, 1.5], "%.2f", false)
    });
    field(ui, "Diffuse", "Light from its direction", || {
        slider(ui, &mut light.diffuse, [0.0, 1.5], "%.2f", false)
    });
    field(ui, "Specular", "The strength of highlights", || {
        slider(ui, &mut light.specular, [0.0, 1.0], "%.2f", false)
    });
    field(ui, "Shininess", "High gives small highlights", || {
        slider(ui, &mut light.shininess, [1.0, 200.0], "%.0f", true)
    });
    field(ui, "Spread", "With traced shading, a wide light casts soft shadows", || {
        slider(ui, &mut light.spread, [0.0, 90.0], "%.0f°", false)
    });
}
