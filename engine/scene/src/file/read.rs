//! From TOML to a scene.

use std::path::Path;

use glam::DVec3;
use mixgraph_formats::table::parse_color;
use mixgraph_graph::Regrouping;
use mixgraph_volume::SegmentId;
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{
    AXES, FILTERS, SHADINGS, VERSION,
    field::{Field, Parsed, line_at, set},
    read_camera::{animation, camera, orientation},
    read_image::image,
    read_rule::rule,
};
use crate::{Clip, ClipPlane, Color, Light, Lod, Merging, Scene, Slice, TableSource};

/// The paths of tables and images start at `folder`. For `keeps_pictures`, see [`Scene::load_as_drawn`].
pub(super) fn scene(text: &str, folder: &Path, keeps_pictures: bool) -> Parsed<Scene> {
    let root = DeTable::parse(text).map_err(|error| {
        let line = line_at(text, error.span().map_or(0, |span| span.start));
        let content = text.lines().nth(line - 1).unwrap_or("");
        let hint = match content {
            _ if content.contains(['“', '”', '‘', '’']) => "; use straight quotes",
            _ if content.contains('\u{a0}') => "; replace the no-break space with an ordinary one",
            _ if content.contains('\\') => "; write paths with /",
            _ if content.replace(' ', "").contains("=#") => "; put quotes around a colour",
            _ => "",
        };
        format!("line {line}: this is not valid TOML: {}{hint}", error.message())
    })?;
    let root = Spanned::new(root.span(), DeValue::Table(root.into_inner()));
    let root = Field::root(text, &root);

    // The version comes first, since a newer file may have keys that are unknown here.
    let mut scene = Scene::default();
    if let Some(version) = root.entries()?.into_iter().find(|entry| entry.key == "version") {
        match version.integer()? {
            1 | 2 if keeps_pictures => scene.image = None,
            1..=VERSION => {}
            0 => return Err(version.expected("1 or more")),
            newer => {
                return Err(format!(
                    "this scene has version {newer}, and only those up to {VERSION} are known; upgrade mixgraph"
                ));
            }
        }
    }
    #[rustfmt::skip]
    let [
        _, size, shading, filter, borders, lod, lod_bias, samples, background, background_opacity, scale_bar, legend,
        axes_marker, unit, show_zero, camera_table, orientation_table, animation_table, light_table, clip_table,
        slice_table, image_table, merge_table, tables, rules,
    ] = root.fields([
        "version", "size", "shading", "filter", "borders", "lod", "lod_bias", "samples", "background", "background_opacity",
        "scale_bar", "legend", "axes_marker", "unit", "show_zero", "camera", "orientation", "animation", "light", "clip",
        "slice", "image", "merge", "table", "rule",
    ])?;
    set(&mut scene.size, size, |size| size.array("two whole numbers, [width, height]", Field::integer))?;
    set(&mut scene.shading, shading, |shading| shading.choice(&SHADINGS))?;
    set(&mut scene.filter, filter, |filter| filter.choice(&FILTERS))?;
    set(&mut scene.borders, borders, Field::boolean)?;
    set(&mut scene.lod, lod.filter(|lod| lod.as_str() != Some("auto")), |lod| {
        lod.integer().map(Lod::Fixed).map_err(|_| lod.expected("\"auto\" or a level from 0"))
    })?;
    match (&mut scene.lod, lod_bias) {
        (Lod::Auto { bias }, _) => set(bias, lod_bias, Field::single)?,
        (_, Some(bias)) => return Err(bias.fault("`lod_bias` goes only with `lod = \"auto\"`")),
        _ => {}
    }
    scene.samples = scene.shading.usual_samples();
    set(&mut scene.samples, samples, Field::integer)?;
    set(&mut scene.background, background, |background| {
        let (srgb, alpha) = parse_color(&background.string()?).map_err(|cause| background.fault(cause))?;
        Ok(Color { srgb, alpha: alpha.unwrap_or(1.0) })
    })?;
    set(&mut scene.background.alpha, background_opacity, Field::single)?;
    set(&mut scene.scale_bar, scale_bar, Field::boolean)?;
    set(&mut scene.legend, legend, Field::boolean)?;
    set(&mut scene.axes_marker, axes_marker, Field::boolean)?;
    scene.unit = unit.map(Field::string).transpose()?;
    set(&mut scene.show_zero, show_zero, Field::boolean)?;
    set(&mut scene.camera, camera_table, camera)?;
    set(&mut scene.orientation, orientation_table, orientation)?;
    set(&mut scene.animation, animation_table, animation)?;
    set(&mut scene.light, light_table, light)?;
    set(&mut scene.clip, clip_table, clip)?;
    scene.slice = slice_table.map(slice).transpose()?;
    if let Some(table) = image_table {
        (scene.image, scene.image_look) = image(table, folder)?;
    }
    set(&mut scene.merging, merge_table, |table| merging(table, folder))?;
    set(&mut scene.tables, tables, |tables| tables.each(|entry| table(entry, folder)))?;
    set(&mut scene.rules, rules, |rules| rules.each(rule))?;
    Ok(scene)
}

fn light(table: Field) -> Parsed<Light> {
    let [direction, ambient, diffuse, specular, shininess, spread] =
        table.fields(["direction", "ambient", "diffuse", "specular", "shininess", "spread"])?;
    let mut light = Light::default();
    set(&mut light.direction, direction, |direction| Ok(direction.vector()?.as_vec3()))?;
    set(&mut light.ambient, ambient, Field::single)?;
    set(&mut light.diffuse, diffuse, Field::single)?;
    set(&mut light.specular, specular, Field::single)?;
    set(&mut light.shininess, shininess, Field::single)?;
    set(&mut light.spread, spread, Field::single)?;
    Ok(light)
}

fn clip(table: Field) -> Parsed<Clip> {
    let [bounds, planes] = table.fields(["box", "plane"])?;
    let mut clip = Clip::default();
    set(&mut clip.bounds, bounds, |bounds| {
        let form = "three ranges of voxels, [[x0, x1], [y0, y1], [z0, z1]]";
        let ranges: [[f64; 2]; 3] = bounds.array(form, |range| range.array(form, Field::number))?;
        Ok(Some([0, 1].map(|end| DVec3::from_array(ranges.map(|range| range[end])))))
    })?;
    set(&mut clip.planes, planes, |planes| {
        planes.each(|plane| {
            let [point, normal] = plane.fields(["point", "normal"])?;
            Ok(ClipPlane {
                point: plane.needs(point, "point")?.vector()?,
                normal: plane.needs(normal, "normal")?.vector()?,
            })
        })
    })?;
    Ok(clip)
}

fn slice(table: Field) -> Parsed<Slice> {
    let [axis, index] = table.fields(["axis", "index"])?;
    Ok(Slice {
        axis: table.needs(axis, "axis")?.choice(&AXES)?,
        index: table.needs(index, "index")?.integer()?,
    })
}

fn table(table: Field, folder: &Path) -> Parsed<TableSource> {
    let [file, id_column, id_offset, encoding, decimal] =
        table.fields(["file", "id_column", "id_offset", "encoding", "decimal"])?;
    table_source(table.needs(file, "file")?, [id_column, id_offset, encoding, decimal], folder)
}

fn table_source(
    file: Field,
    [id_column, id_offset, encoding, decimal]: [Option<Field>; 4],
    folder: &Path,
) -> Parsed<TableSource> {
    let mut source = TableSource::new(folder.join(file.string()?));
    source.options.id_column = id_column.map(Field::string).transpose()?;
    source.options.encoding = encoding.map(Field::string).transpose()?;
    source.options.decimal = decimal.map(|decimal| decimal.choice(&[(".", '.'), (",", ',')])).transpose()?;
    set(&mut source.id_offset, id_offset, Field::integer)?;
    Ok(source)
}

fn merging(table: Field, folder: &Path) -> Parsed<Merging> {
    if table.as_str().is_some() {
        return Ok(Merging { table: Some(table_source(table, [None; 4], folder)?), changes: Vec::new() });
    }
    let [file, changes, options @ ..] =
        table.fields(["file", "change", "id_column", "id_offset", "encoding", "decimal"])?;
    let mut merging = Merging::default();
    if file.is_some() || options.iter().any(Option::is_some) {
        merging.table = Some(table_source(table.needs(file, "file")?, options, folder)?);
    }
    set(&mut merging.changes, changes, |changes| changes.each(regrouping))?;
    Ok(merging)
}

fn regrouping(table: Field) -> Parsed<Regrouping> {
    let id = |item: Field| {
        let id = item.as_str().map_or_else(|| item.integer().ok(), |text| text.trim().parse().ok());
        id.map(SegmentId).ok_or_else(|| item.expected("a list of ids, such as [7, 12]"))
    };
    match table.fields(["join", "split"])? {
        [Some(ids), None] => ids.each(id).map(Regrouping::Join),
        [None, Some(ids)] => ids.each(id).map(Regrouping::Split),
        _ => Err(table.fault("a `change` needs either `join` or `split`")),
    }
}
