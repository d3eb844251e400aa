//! From TOML to an image and its look.

use std::{fmt::Display, path::Path, str::FromStr};

use mixgraph_formats::Spacing;
use mixgraph_image::ImageSource;
use mixgraph_volume::address::is_address;

use super::{
    LABEL_STYLES,
    field::{Field, Parsed, set},
};
use crate::ImageLook;

/// A value in the form that its option has on the command line.
fn parsed<T: FromStr<Err: Display>>(field: Field) -> Parsed<T> {
    field.string()?.parse().map_err(|cause| field.fault(format_args!("in `{}`, {cause}", field.key)))
}

fn named(path: &str, folder: &Path) -> ImageSource {
    let mut source =
        ImageSource::new(if is_address(path.as_ref()) { path.into() } else { folder.join(path) });
    source.is_from_scene = true;
    source
}

/// A path alone stands for a table with that `file`.
pub(super) fn image(table: Field, folder: &Path) -> Parsed<(Option<ImageSource>, ImageLook)> {
    if let Some(path) = table.as_str() {
        return Ok((Some(named(path, folder)), ImageLook::default()));
    }
    #[rustfmt::skip]
    let [file, dataset, channel, time, axes, raw, spacing, unit, fit, window, labels, opacity] = table.fields([
        "file", "dataset", "channel", "time", "axes", "raw", "spacing", "unit", "fit", "window", "labels", "opacity",
    ])?;
    let mut look = ImageLook::default();
    set(&mut look.window, window.filter(|window| window.as_str() != Some("auto")), |window| {
        window.array("\"auto\" or two numbers, [black, white]", Field::number).map(Some)
    })?;
    set(&mut look.labels, labels, |labels| labels.choice(&LABEL_STYLES))?;
    look.opacity = opacity.map(Field::single).transpose()?;
    look.validate().map_err(|cause| table.fault(cause))?;

    let mut source = ImageSource::default();
    match file.map(|file| (file, file.as_str())) {
        Some((_, Some(path))) => source = named(path, folder),
        Some((file, None)) if file.boolean() == Ok(false) => return Ok((None, look)),
        Some((file, None)) => return Err(file.expected("a path in quotes, or false for no image")),
        None => {}
    }
    let options = &mut source.options;
    options.dataset = dataset.map(Field::string).transpose()?;
    (options.channel, options.time) =
        (channel.map(Field::integer).transpose()?, time.map(Field::integer).transpose()?);
    (options.axes, options.raw) = (axes.map(parsed).transpose()?, raw.map(parsed).transpose()?);
    options.unit = unit.map(parsed).transpose()?;
    set(&mut options.spacing, spacing, |spacing| match spacing.vector()?.to_array() {
        edges if edges.iter().all(|edge| edge.is_normal() && *edge > 0.0) => Ok(Some(Spacing(edges))),
        _ => Err(spacing.expected("three positive numbers")),
    })?;
    set(&mut source.fits_labels, fit, Field::boolean)?;
    Ok((Some(source), look))
}
