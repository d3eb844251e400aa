//! From TOML to a rule.

use std::ops::RangeInclusive;

use mixgraph_formats::table::parse_color;
use mixgraph_volume::SegmentId;

use super::field::{Field, Parsed, set};
use crate::{ColorMap, Coloring, Condition, Mapping, Opacity, RegionName, Rule};

pub(super) fn rule(table: Field) -> Parsed<Rule> {
    let [title, enabled, ids, names, within, conditions, invert, color, opacity_field, glass] = table
        .fields([
            "title", "enabled", "ids", "names", "within", "where", "invert", "color", "opacity", "glass",
        ])?;
    let mut rule = Rule::default();
    set(&mut rule.title, title, Field::string)?;
    set(&mut rule.enabled, enabled, Field::boolean)?;
    rule.ids = ids.map(|ids| ids.each(id_range)).transpose()?;
    set(&mut rule.names, names, |names| {
        Some(names.each(Field::string)?)
            .filter(|patterns| !patterns.is_empty())
            .ok_or_else(|| names.expected("one name or more"))
    })?;
    set(&mut rule.within, within, |within| {
        Some(within.each(region)?)
            .filter(|regions| !regions.is_empty())
            .ok_or_else(|| within.expected("one region or more"))
    })?;
    set(&mut rule.conditions, conditions, |conditions| {
        conditions.entries()?.into_iter().map(|entry| Ok((entry.key.to_owned(), condition(entry)?))).collect()
    })?;
    set(&mut rule.invert, invert, Field::boolean)?;
    rule.color = color.map(coloring).transpose()?;
    rule.opacity = opacity_field.map(opacity).transpose()?;
    rule.glass = glass.map(Field::boolean).transpose()?;
    rule.validate().map_err(|cause| table.fault(format_args!("in this rule, {cause}")))?;
    Ok(rule)
}

fn id_range(item: Field) -> Parsed<RangeInclusive<SegmentId>> {
    let range = match item.as_str() {
        Some(text) => Rule::id_range(text),
        None => item.integer().ok().map(|id| SegmentId(id)..=SegmentId(id)),
    };
    range.ok_or_else(|| item.expected("whole numbers and ranges, such as [7, \"10..20\"]"))
}

fn region(item: Field) -> Parsed<RegionName> {
    let Some(text) = item.as_str() else {
        let id = item
            .integer()
            .map_err(|_| item.expected("the ids or names of regions, such as [315, \"Thalamus\"]"))?;
        return Ok(RegionName::Id(SegmentId(id)));
    };
    // An id beyond TOML's numbers, in either direction, is saved as text.
    let large = text.parse().ok().filter(|id: &SegmentId| i64::try_from(id.0).is_err());
    Ok(large.map_or_else(|| RegionName::Text(text.into()), RegionName::Id))
}

fn condition(entry: Field) -> Parsed<Condition> {
    if entry.is_table() {
        let [min, max] = entry.fields(["min", "max"])?;
        return Ok(Condition::Within(
            min.map_or(Ok(f64::NEG_INFINITY), Field::number)?
                ..=max.map_or(Ok(f64::INFINITY), Field::number)?,
        ));
    }
    let equal = entry.number().map(|number| Condition::Within(number..=number));
    let matches = || entry.each(Field::string).map(Condition::Matches);
    equal
        .or_else(|_| matches())
        .map_err(|_| entry.expected("a range such as { min = 1, max = 5 }, a number, or text"))
}

fn srgb(field: Field) -> Parsed<[u8; 3]> {
    match parse_color(&field.string()?).map_err(|cause| field.fault(cause))? {
        (srgb, None | Some(1.0)) => Ok(srgb),
        _ => Err(field.fault("a rule's colour has no alpha; set `opacity` beside it")),
    }
}

fn coloring(field: Field) -> Parsed<Coloring> {
    let forms = "\"#rrggbb\", \"id\", \"distinct\", \"direction\" or a map such as { by = \"volume\" }";
    match field.as_str() {
        Some("id") => Ok(Coloring::ById),
        Some("distinct") => Ok(Coloring::Distinct),
        Some("direction") => Ok(Coloring::ByDirection),
        Some(text) if parse_color(text).is_ok() => srgb(field).map(Coloring::Fixed),
        None if field.is_table() => {
            let [by, map, range, log] = field.fields(["by", "map", "range", "log"])?;
            let mut mapping = Mapping::new(field.needs(by, "by")?.string()?);
            set(&mut mapping.map, map, |map| {
                let colors = match map.as_str() {
                    Some(name) => name.parse(),
                    None => ColorMap::through(map.each(srgb)?),
                };
                colors.map_err(|cause| map.fault(cause))
            })?;
            mapping.range =
                range.map(|range| range.array("two numbers, [start, end]", Field::number)).transpose()?;
            set(&mut mapping.log, log, Field::boolean)?;
            Ok(Coloring::Mapped(mapping))
        }
        _ => Err(field.expected(forms)),
    }
}

fn opacity(field: Field) -> Parsed<Opacity> {
    if !field.is_table() {
        return field.single().map(Opacity::Fixed);
    }
    let [by, points] = field.fields(["by", "points"])?;
    let point = |point: Field| {
        point
            .array("pairs, [[value, opacity], …]", Field::number)
            .map(|[value, opacity]| (value, opacity as f32))
    };
    Ok(Opacity::Ramp {
        by: field.needs(by, "by")?.string()?,
        points: field.needs(points, "points")?.each(point)?,
    })
}
