//! Where an image lies among the labels' voxels.

use glam::{BVec3, DAffine3, DVec3, U64Vec3};
use mixgraph_formats::ImageScale;
use mixgraph_volume::{Geometry, units::convert};

use crate::{ImageSource, LabelFile};

/// An image that spans less of the labels than this has more likely a wrong unit than a small field of view.
const LEAST_COVER: f64 = 0.02;

/// The low and high corner of the box around a transformed one.
pub(crate) fn bounds(transform: DAffine3, [low, high]: [DVec3; 2]) -> [DVec3; 2] {
    let corner =
        |index: u32| DVec3::select(BVec3::new(index & 1 > 0, index & 2 > 0, index & 4 > 0), high, low);
    let corners = (0..8).map(|index| transform.transform_point3(corner(index)));
    corners.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], corner| {
        [low.min(corner), high.max(corner)]
    })
}

/// For each scale, the map from the labels' voxel space to its own.
pub(crate) fn place(
    scales: &[ImageScale],
    source: &ImageSource,
    geometry: &Geometry,
    labels: &LabelFile,
    warnings: &mut Vec<String>,
) -> Result<Vec<DAffine3>, String> {
    let (stored, size) = (&scales[0].geometry, |size: [u64; 3]| U64Vec3::from(size).as_dvec3());
    let first = labels.options.roi.as_ref().map_or([0; 3], |roi| roi.0.clone().map(|range| range.start));
    let (whole_from_label, whole) =
        (DAffine3::from_translation(size(first)), labels.whole_size.unwrap_or(geometry.size));
    let mut own = stored.clone();
    source.options.resize(&mut own);

    let image_from_label = if source.fits_labels {
        DAffine3::from_scale(stored.extent() / size(whole)) * whole_from_label
    } else if !scales[0].is_placed && source.options.spacing.is_none() {
        if stored.size != whole {
            let ([x, y, z], [width, height, depth]) = (stored.size, whole);
            warnings.push(format!(
                "it gives no voxel size, so its {x} x {y} x {z} voxels are taken to be those of the labels, which have \
                 {width} x {height} x {depth}; --image-spacing sets the size, and --image-fit makes it fill their box"
            ));
        }
        whole_from_label
    } else {
        let image_from_label = by_world(&own, &as_stored(source, geometry, labels)?, warnings)?;
        let [low, high] = bounds(whole_from_label * image_from_label.inverse(), [DVec3::ZERO, own.extent()]);
        if own.size == whole && !(low.abs_diff_eq(DVec3::ZERO, 0.5) && high.abs_diff_eq(size(whole), 0.5)) {
            warnings.push(
                "it has as many voxels as the labels, but lies elsewhere; if it is on their grid, say so with --image-fit".into(),
            );
        }
        let covered = ((high.min(size(whole)) - low.max(DVec3::ZERO)) / size(whole)).max_element();
        if covered < LEAST_COVER {
            warnings.push(format!(
                "it spans only {:.2}% of the labels along any axis; if its voxel size or unit is wrong, give --image-spacing or --image-fit",
                100.0 * covered
            ));
        }
        image_from_label
    };
    let of_scale = |scale: &ImageScale| match scale.is_placed {
        true => scale.geometry.world_from_voxel().inverse() * stored.world_from_voxel() * image_from_label,
        false => DAffine3::from_scale(scale.geometry.extent() / stored.extent()) * image_from_label,
    };
    Ok([image_from_label].into_iter().chain(scales[1..].iter().map(of_scale)).collect())
}

/// The labels' geometry in the world that the image knows. If both are in one store, a correction of the
/// labels' spacing or unit holds for the image too.
fn as_stored(source: &ImageSource, geometry: &Geometry, labels: &LabelFile) -> Result<Geometry, String> {
    let is_own = source.path.as_ref().is_none_or(|path| *path == labels.path);
    let mut options = labels.options.clone();
    let is_corrected = options.spacing.take().is_some() | options.unit.take().is_some();
    if !is_own || !is_corrected || source.options.spacing.is_some() {
        return Ok(geometry.clone());
    }
    let stored = mixgraph_formats::open(&labels.path, &options).map_err(|error| error.to_string())?;
    Ok(stored.info().geometry.clone())
}

fn by_world(image: &Geometry, labels: &Geometry, warnings: &mut Vec<String>) -> Result<DAffine3, String> {
    let factor = convert(1.0, &image.unit, &labels.unit);
    if factor.is_none() && !image.unit.is_empty() && !labels.unit.is_empty() {
        warnings.push(format!(
            "its unit {:?} cannot be converted to the labels' {:?}, so they count as one",
            image.unit, labels.unit
        ));
    }
    let world_from_image =
        DAffine3::from_scale(DVec3::splat(factor.unwrap_or(1.0))) * image.world_from_voxel();
    let image_from_label = world_from_image.inverse() * labels.world_from_voxel();
    if image_from_label.is_finite() && overlap(image_from_label, labels.extent(), image.extent()) {
        return Ok(image_from_label);
    }
    let unit = if factor.is_some() { &labels.unit } else { &image.unit };
    Err(format!(
        "it does not overlap the labels: it spans {}, and they span {}; if it fills their box, say so with --image-fit",
        span(world_from_image, image.extent(), unit),
        span(labels.world_from_voxel(), labels.extent(), &labels.unit)
    ))
}

/// Whether no plane separates a box of labels from that of an image.
fn overlap(image_from_label: DAffine3, labels: DVec3, image: DVec3) -> bool {
    let edges = [0, 1, 2].map(|axis| image_from_label.matrix3.col(axis) * labels[axis]);
    let all: Vec<DVec3> = edges.into_iter().chain(DVec3::AXES).collect();
    let normals =
        all.iter().flat_map(|first| all.iter().filter_map(|second| first.cross(*second).try_normalize()));
    let apart = image_from_label.transform_point3(labels / 2.0) - image / 2.0;
    normals.into_iter().all(|normal| {
        let widths = edges.iter().map(|edge| edge.dot(normal).abs()).sum::<f64>() + image.dot(normal.abs());
        apart.dot(normal).abs() < widths / 2.0 - 1e-4
    })
}

fn span(world_from_voxel: DAffine3, extent: DVec3, unit: &str) -> String {
    let [low, high] = bounds(world_from_voxel, [DVec3::ZERO, extent]).map(|corner| corner.as_vec3());
    let along = |axis: usize| format!("{} {} to {}", ["x", "y", "z"][axis], low[axis], high[axis]);
    format!("{}, {}, {} {unit}", along(0), along(1), along(2)).trim_end().into()
}
