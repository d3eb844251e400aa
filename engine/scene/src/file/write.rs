//! From a scene to TOML, laid out as a person would write it.
//!
//! Numbers are written with `{:?}`, which is valid TOML and reads back as the same bits.

use std::{collections::HashMap, fmt::Display, ops::RangeInclusive, path::Path};

use mixgraph_graph::Regrouping;
use mixgraph_image::ImageSource;
use mixgraph_volume::SegmentId;
use toml_writer::{ToTomlKey, ToTomlValue, TomlStringBuilder};

use super::{AXES, FILTERS, FRAMES, LABEL_STYLES, SHADINGS, VERSION};
use crate::{
    CameraSettings, Coloring, Condition, ImageLook, Lens, Lod, Opacity, Orientation, RegionName, Rule, Scene,
    TableSource, color_map::Colors,
};

#[derive(Default)]
struct Document(String);

impl Document {
    fn heading(&mut self, heading: &str) {
        self.0 += &format!("\n{heading}\n");
    }

    fn key(&mut self, key: &str, value: impl Display) {
        self.0 += &format!("{key} = {value}\n");
    }

    fn optional(&mut self, key: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.key(key, value);
        }
    }
}

/// What stands in for the path of each of the scene's files.
type Paths<'a> = HashMap<&'a Path, String>;

pub(super) fn scene(scene: &Scene, paths: &Paths) -> String {
    let mut file = Document::default();
    file.key("version", VERSION);
    file.key("size", numbers(scene.size));
    file.optional("shading", word(&SHADINGS, scene.shading));
    file.optional("filter", word(&FILTERS, scene.filter));
    file.key("borders", scene.borders);
    match scene.lod {
        Lod::Fixed(level) => file.key("lod", level),
        Lod::Auto { bias } => {
            file.key("lod", text("auto"));
            file.key("lod_bias", numbers(bias));
        }
    }
    file.key("samples", scene.samples);
    file.key("background", color(&scene.background.srgb));
    file.key("background_opacity", numbers(scene.background.alpha));
    file.key("scale_bar", scene.scale_bar);
    file.key("legend", scene.legend);
    file.key("axes_marker", scene.axes_marker);
    file.optional("unit", scene.unit.as_deref().map(text));
    file.key("show_zero", scene.show_zero);

    file.heading("[camera]");
    camera(&mut file, &scene.camera);
    file.optional("frame", scene.camera.frame.and_then(|frame| word(&FRAMES, frame)));

    let Orientation { up, front, patient, roll, flip } = scene.orientation;
    file.heading("[orientation]");
    file.optional("up", up.map(|up| numbers(up.to_array())));
    file.optional("front", front.map(|front| numbers(front.to_array())));
    file.optional("patient", patient);
    file.key("roll", numbers(roll));
    file.key(
        "flip",
        list(AXES.iter().zip(flip).filter(|(_, is_flipped)| *is_flipped).map(|(axis, _)| text(axis.0))),
    );

    file.heading("[animation]");
    file.key("fps", numbers(scene.animation.fps));
    file.optional("turntable", scene.animation.turntable.map(numbers));
    for keyframe in &scene.animation.keyframes {
        file.heading("[[animation.keyframe]]");
        file.key("time", numbers(keyframe.time));
        camera(&mut file, &keyframe.camera);
    }

    let light = &scene.light;
    file.heading("[light]");
    file.key("direction", numbers(light.direction.to_array()));
    for (key, value) in [
        ("ambient", light.ambient),
        ("diffuse", light.diffuse),
        ("specular", light.specular),
        ("shininess", light.shininess),
        ("spread", light.spread),
    ] {
        file.key(key, numbers(value));
    }
    if let Some([low, high]) = scene.clip.bounds {
        file.heading("[clip]");
        file.key("box", numbers([0, 1, 2].map(|axis| [low[axis], high[axis]])));
    }
    for plane in &scene.clip.planes {
        file.heading("[[clip.plane]]");
        file.key("point", numbers(plane.point.to_array()));
        file.key("normal", numbers(plane.normal.to_array()));
    }
    if let Some(slice) = scene.slice {
        file.heading("[slice]");
        file.optional("axis", word(&AXES, slice.axis));
        file.key("index", slice.index);
    }
    if (&scene.image, scene.image_look) != (&Scene::default().image, ImageLook::default()) {
        image(&mut file, scene, paths);
    }
    if let Some(source) = &scene.merging.table {
        table(&mut file, "[merge]", source, paths);
    }
    for change in &scene.merging.changes {
        file.heading("[[merge.change]]");
        let key = if let Regrouping::Join(_) = change { "join" } else { "split" };
        file.key(key, list(change.ids().iter().map(|&id| id_range(&(id..=id)))));
    }
    scene.tables.iter().for_each(|source| table(&mut file, "[[table]]", source, paths));
    scene.rules.iter().for_each(|each| rule(&mut file, each));
    file.0
}

fn table(file: &mut Document, heading: &str, table: &TableSource, paths: &Paths) {
    file.heading(heading);
    file.key("file", text(&paths[&*table.path]));
    file.optional("id_column", table.options.id_column.as_deref().map(text));
    file.optional("id_offset", (table.id_offset != 0).then_some(table.id_offset));
    file.optional("encoding", table.options.encoding.as_deref().map(text));
    file.optional("decimal", table.options.decimal.map(|mark| text(&mark.to_string())));
}

fn image(file: &mut Document, scene: &Scene, paths: &Paths) {
    file.heading("[image]");
    match &scene.image {
        None => file.key("file", false),
        Some(ImageSource { path, options, fits_labels, .. }) => {
            file.optional("file", path.as_deref().map(|path| text(&paths[path])));
            file.optional("dataset", options.dataset.as_deref().map(text));
            file.optional("channel", options.channel);
            file.optional("time", options.time);
            file.optional("axes", options.axes.as_ref().map(|axes| text(&axes.to_string())));
            file.optional("raw", options.raw.map(|raw| text(&raw.to_string())));
            file.optional("spacing", options.spacing.map(|spacing| numbers(spacing.0)));
            file.optional("unit", options.unit.as_ref().map(|unit| text(unit.symbol())));
            file.optional("fit", fits_labels.then_some(true));
        }
    }
    let look = scene.image_look;
    file.key("window", look.window.map_or_else(|| text("auto"), numbers));
    file.optional("labels", word(&LABEL_STYLES, look.labels));
    file.optional("opacity", look.opacity.map(numbers));
}

fn camera(file: &mut Document, camera: &CameraSettings) {
    for (key, vector) in [("eye", camera.eye), ("target", camera.target), ("up", camera.up)] {
        file.optional(key, vector.map(|vector| numbers(vector.to_array())));
    }
    match camera.lens {
        Lens::Auto => {}
        Lens::Perspective(fov) => file.key("fov", numbers(fov)),
        Lens::Orthographic(height) => file.key("ortho", height.map_or_else(|| text("auto"), numbers)),
    }
}

fn rule(file: &mut Document, rule: &Rule) {
    let texts = |texts: &[String]| list(texts.iter().map(|each| text(each)));
    file.heading("[[rule]]");
    file.optional("title", (!rule.title.is_empty()).then(|| text(&rule.title)));
    file.optional("enabled", (!rule.enabled).then_some(false));
    file.optional("ids", rule.ids.as_ref().map(|ids| list(ids.iter().map(id_range))));
    file.optional("names", (!rule.names.is_empty()).then(|| texts(&rule.names)));
    let region = |region: &RegionName| match region {
        RegionName::Id(id) => id_range(&(*id..=*id)),
        RegionName::Text(name) => text(name),
    };
    file.optional("within", (!rule.within.is_empty()).then(|| list(rule.within.iter().map(region))));
    for (property, condition) in &rule.conditions {
        let value = match condition {
            Condition::Matches(patterns) => texts(patterns),
            Condition::Within(range) => inline([
                ("min", (*range.start() != f64::NEG_INFINITY).then(|| numbers(range.start()))),
                ("max", (*range.end() != f64::INFINITY).then(|| numbers(range.end()))),
            ]),
        };
        file.key(&format!("where.{}", property.to_toml_key()), value);
    }
    file.optional("invert", rule.invert.then_some(true));
    let coloring = rule.color.as_ref().map(|coloring| match coloring {
        Coloring::Fixed(srgb) => color(srgb),
        Coloring::ById => text("id"),
        Coloring::Distinct => text("distinct"),
        Coloring::ByDirection => text("direction"),
        Coloring::Mapped(mapping) => {
            let map = match &mapping.map.0 {
                Colors::Named(_) => mapping.map.name().map(text),
                Colors::Stops(stops) => Some(list(stops.iter().map(color))),
            };
            let log = mapping.log.then(|| true.to_string());
            inline([
                ("by", Some(text(&mapping.by))),
                ("map", map),
                ("range", mapping.range.map(numbers)),
                ("log", log),
            ])
        }
    });
    file.optional("color", coloring);
    let opacity = rule.opacity.as_ref().map(|opacity| match opacity {
        Opacity::Fixed(opacity) => numbers(opacity),
        Opacity::Ramp { by, points } => {
            let points = list(points.iter().map(|(value, opacity)| format!("[{value:?}, {opacity:?}]")));
            inline([("by", Some(text(by))), ("points", Some(points))])
        }
    });
    file.optional("opacity", opacity);
    file.optional("glass", rule.glass);
}

/// TOML promises only signed 64 bit integers, so larger ids are text.
fn id_range(range: &RangeInclusive<SegmentId>) -> String {
    match (range.start(), range.end()) {
        (first, last) if first != last => format!("\"{first}..{last}\""),
        (id, _) if i64::try_from(id.0).is_ok() => id.to_string(),
        (id, _) => format!("\"{id}\""),
    }
}

/// A number, or arrays of them.
fn numbers(value: impl std::fmt::Debug) -> String {
    format!("{value:?}")
}

/// Always on one line.
fn text(text: &str) -> String {
    TomlStringBuilder::new(text).as_basic().to_toml_value()
}

fn color([red, green, blue]: &[u8; 3]) -> String {
    format!("\"#{red:02x}{green:02x}{blue:02x}\"")
}

fn word<T: PartialEq>(words: &[(&str, T)], value: T) -> Option<String> {
    words.iter().find(|(_, known)| *known == value).map(|(word, _)| text(word))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn inline<const COUNT: usize>(entries: [(&str, Option<String>); COUNT]) -> String {
    let present = entries.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}", value?)));
    format!("{{ {} }}", present.collect::<Vec<_>>().join(", "))
}
