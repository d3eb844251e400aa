//! Parsers of options' values.

use glam::DVec3;
use mixgraph_formats::table::parse_color;
use mixgraph_scene::{
    Axis, CameraSettings, ClipPlane, Color, Coloring, Keyframe, Lod, Mapping, Rule, Slice, direction_named,
};

pub fn index(text: &str) -> Result<u64, &'static str> {
    text.trim().parse().map_err(|_| "expected a whole number from 0")
}

pub fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or("expected a number")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    number(text).ok().filter(|number| *number > 0.0).ok_or("expected a positive number")
}

pub fn angle(text: &str) -> Result<f64, &'static str> {
    positive(text).ok().filter(|degrees| *degrees < 180.0).ok_or("expected an angle between 0 and 180")
}

pub fn vector(text: &str) -> Result<DVec3, &'static str> {
    let numbers = text.split(',').map(number).collect::<Result<Vec<_>, _>>().ok();
    numbers
        .and_then(|numbers| <[f64; 3]>::try_from(numbers).ok())
        .map(DVec3::from)
        .ok_or("expected three numbers, such as 1.5,-2,0")
}

pub fn direction(text: &str) -> Result<DVec3, &'static str> {
    direction_named(text)
        .or(vector(text).ok())
        .ok_or("expected three numbers such as 0,0,1, or an axis such as -y")
}

pub fn flips(text: &str) -> Result<[bool; 3], &'static str> {
    match text.to_ascii_lowercase().replace([',', ' '], "").as_str() {
        "none" => Ok([false; 3]),
        axes if !axes.is_empty() && axes.chars().all(|axis| "xyz".contains(axis)) => {
            Ok(['x', 'y', 'z'].map(|axis| axes.contains(axis)))
        }
        _ => Err("expected axes such as x or x,z, or none"),
    }
}

pub fn keyframe(text: &str) -> Result<Keyframe, &'static str> {
    let parse = || {
        let (mut parts, mut camera) = (text.splitn(3, ':'), CameraSettings::default());
        let time = number(parts.next()?).ok()?;
        camera.eye = Some(vector(parts.next()?).ok()?);
        camera.target = parts.next().map(vector).transpose().ok()?;
        Some(Keyframe::new(time, camera))
    };
    parse().ok_or("expected seconds, an eye and perhaps a target, such as 2.5:90,-70,60:0,0,0")
}

pub fn coloring(text: &str) -> Result<Coloring, &'static str> {
    Ok(match text.trim() {
        "" => return Err("expected id, distinct, direction, name, a measure or a table's column"),
        "id" => Coloring::ById,
        "distinct" => Coloring::Distinct,
        "direction" => Coloring::ByDirection,
        property => Coloring::Mapped(Mapping::new(property)),
    })
}

/// A rule that selects an id, a range of ids, the names that match, or all.
pub fn segments(text: &str) -> Result<Rule, &'static str> {
    let (text, mut rule) = (text.trim(), Rule::default());
    match (text, Rule::id_range(text)) {
        ("", _) => return Err("expected all, an id, a range such as 10..20, or a name"),
        ("all", _) => {}
        (_, Some(range)) => rule.ids = Some(vec![range]),
        _ => rule.names = vec![text.into()],
    }
    Ok(rule)
}

pub fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let edge = |text: &str| text.trim().parse().ok().filter(|&edge| edge > 0);
    let edges =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([edge(width)?, edge(height)?]));
    edges.ok_or("expected a width and a height, such as 1600x1200")
}

pub fn color(text: &str) -> Result<Color, String> {
    parse_color(text).map(|(srgb, alpha)| Color { srgb, alpha: alpha.unwrap_or(1.0) })
}

pub fn lod(text: &str) -> Result<Lod, &'static str> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Lod::Auto { bias: 0.0 });
    }
    text.trim().parse().map(Lod::Fixed).map_err(|_| "expected auto, or a level from 0")
}

pub fn plane(text: &str) -> Result<ClipPlane, &'static str> {
    let vectors =
        text.split_once(':').and_then(|(point, normal)| Some((vector(point).ok()?, vector(normal).ok()?)));
    vectors
        .map(|(point, normal)| ClipPlane { point, normal })
        .ok_or("expected a point and a normal, such as 50,50,20:1,0,1")
}

pub fn slice(text: &str) -> Result<Slice, &'static str> {
    let parts = text.split_once(['=', ':']).and_then(|(axis, index)| {
        let axis = ["x", "y", "z"].iter().position(|name| axis.trim().eq_ignore_ascii_case(name))?;
        Some(Slice { axis: [Axis::X, Axis::Y, Axis::Z][axis], index: index.trim().parse().ok()? })
    });
    parts.ok_or("expected an axis and a voxel index from 0, such as z=40")
}
