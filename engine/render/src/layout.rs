//! Turns a view into the numbers that rays are made from. The work is in doubles, and rays start just before the
//! volume, so a far camera or a far origin costs the shader's floats no precision.

use glam::{BVec3, DMat3, DVec2, DVec3, DVec4, UVec2, UVec3, Vec3, Vec4};
use mixgraph_scene::{Lod, MAX_CLIP_PLANES, Projection, View};
use mixgraph_shaders::shared::Frame;
use mixgraph_volume::Geometry;

use crate::{RenderError, Result, error::require};

/// Pixels kept around the volume's outline, for samples off a pixel's centre and for highlights.
const BORDER: f64 = 4.0;

/// With the linear filter, a thread of one voxel shows this many voxels wide.
const THINNEST: f64 = 1.4;

/// A border's line is one pixel wide in a picture of this height, and never narrower.
const LINE_PICTURE: f32 = 900.0;

/// A view of one volume at one picture size.
#[derive(Clone)]
pub(crate) struct Layout {
    /// All that does not depend on the batch, the sample or the device.
    pub(crate) frame: Frame,
    /// The camera's right, up and forward.
    pub(crate) basis: [DVec3; 3],
    /// The first pixel that the volume may cover, and the one after the last.
    pub(crate) covered: [UVec2; 2],
    /// The largest footprint of any sample, in voxels.
    pub(crate) widest_footprint: f64,
}

impl Layout {
    pub(crate) fn new(geometry: &Geometry, top_level: u32, view: &View, size: UVec2) -> Result<Self> {
        let basis @ [right, up, forward] = checked_basis(geometry, view)?;
        let world_from_voxel = geometry.world_from_voxel();
        let voxel_from_world = world_from_voxel.inverse();
        let to_voxels = |vector| voxel_from_world.transform_vector3(vector);
        let [low, high] = clip_box(geometry, view);
        let view_from_world = DMat3::from_cols(right, up, forward).transpose();
        let corners: [DVec3; 8] = std::array::from_fn(|index| {
            let corner = DVec3::select(BVec3::new(index & 1 > 0, index & 2 > 0, index & 4 > 0), high, low);
            view_from_world * (world_from_voxel.transform_point3(corner) - view.camera.eye)
        });

        let (flat, tangent) = pixel_width(view, size);
        let edge = geometry.spacing.min_element();
        let depths = corners.map(|corner| corner.z);
        let near = (depths.into_iter().fold(f64::MAX, f64::min) - edge).max(0.0);
        let far = depths.into_iter().fold(near, f64::max);
        let pixel = flat + tangent * near;

        // With uneven spacing, the shortest edge would blur the other axes and the longest would alias.
        let mean_edge = geometry.spacing.element_product().cbrt();
        let (footprint, footprint_slope) = match view.lod {
            Lod::Fixed(level) => (2f64.powi(level.min(top_level) as i32), 0.0),
            Lod::Auto { bias } => {
                let scale =
                    f64::from(bias.clamp(-40.0, 40.0)).exp2() / (mean_edge * f64::from(view.samples).sqrt());
                (pixel * scale, tangent * edge * scale)
            }
        };

        let mut planes = [Vec4::ZERO; MAX_CLIP_PLANES];
        for (packed, plane) in planes.iter_mut().zip(&view.clip.planes) {
            let normal = (world_from_voxel.matrix3.transpose() * plane.normal).normalize();
            *packed = normal.extend(-normal.dot(voxel_from_world.transform_point3(plane.point))).as_vec4();
        }
        let slice_plane = view.slice.map_or(DVec4::ZERO, |slice| {
            DVec3::AXES[slice.axis as usize].extend(-(slice.index as f64) - 0.5)
        });

        let world_from_camera = DMat3::from_cols(right, up, -forward);
        let view_from_normal = world_from_camera.transpose() * voxel_from_world.matrix3.transpose() * edge;
        let light = view.light.direction.normalize();
        let backward = to_voxels(-forward).normalize();
        let last_kept = high.ceil().max(DVec3::ONE) - 1.0;
        let (stride, reach) = lattice(geometry.spacing);
        let frame = Frame {
            origin: voxel_from_world.transform_point3(view.camera.eye + near * forward).as_vec3(),
            origin_dx: to_voxels(pixel * right).as_vec3(),
            origin_dy: to_voxels(-pixel * up).as_vec3(),
            direction: to_voxels(edge * forward).as_vec3(),
            direction_dx: to_voxels(edge * tangent * right).as_vec3(),
            direction_dy: to_voxels(-edge * tangent * up).as_vec3(),
            tangent_per_pixel: tangent as f32,
            footprint: footprint.min(1e12) as f32,
            footprint_slope: footprint_slope as f32,
            top_level,
            clip_low: low.as_vec3(),
            clip_high: high.as_vec3(),
            first_kept: low.min(last_kept).as_uvec3(),
            last_kept: last_kept.as_uvec3(),
            depth: (1.0 + (far - near) / edge) as f32,
            fine_depth: ((THINNEST - pixel / edge) / tangent.max(1e-20)) as f32,
            plane_count: view.clip.planes.len() as u32,
            planes,
            slice_plane: slice_plane.as_vec4(),
            view_from_normal: [0, 1, 2].map(|column| view_from_normal.col(column).as_vec3().extend(0.0)),
            light,
            halfway: halfway(light),
            voxels: geometry.size.map(|edge| edge as u32).into(),
            light_in_voxels: to_voxels(world_from_camera * light.as_dvec3()).normalize().as_vec3(),
            backward: backward.as_vec3(),
            sideways: to_voxels(right).reject_from(backward).normalize().as_vec3(),
            ambient: view.light.ambient,
            diffuse: view.light.diffuse,
            specular: view.light.specular,
            shininess: view.light.shininess,
            spread: (view.light.spread / 2.0).to_radians().sin(),
            stride,
            reach,
            line_width: (size.min_element() as f32 / LINE_PICTURE).max(1.0),
            pixel_width: (DVec2::new(pixel, tangent * edge) / mean_edge).as_vec2(),
            background: view.background.premultiplied().into(),
            ..Frame::default()
        };
        let vectors =
            [frame.origin, frame.origin_dx, frame.origin_dy, frame.direction_dx, frame.direction_dy];
        require(vectors.iter().all(|vector| vector.abs().cmplt(Vec3::splat(1e15)).all()), || {
            "the camera is too far from the volume, or its view too wide, to be drawn".into()
        })?;

        let is_seen = low.cmplt(high).all() && far > near;
        let covered = if is_seen { covered_pixels(&corners, flat, tangent, size) } else { [UVec2::ZERO; 2] };
        Ok(Self {
            frame,
            basis,
            covered,
            widest_footprint: footprint + footprint_slope * (far - near) / edge,
        })
    }
}

/// Returns `flat` and `tangent`: at some depth, a pixel is `flat + tangent * depth` wide in the world.
pub(crate) fn pixel_width(view: &View, size: UVec2) -> (f64, f64) {
    match view.camera.projection {
        Projection::Perspective { fov_degrees } => {
            (0.0, 2.0 * (fov_degrees.to_radians() / 2.0).tan() / f64::from(size.y))
        }
        Projection::Orthographic { height } => (height / f64::from(size.y), 0.0),
    }
}

/// The smooth filter's lattice has points up to half the longest voxel edge apart. Returns their stride in voxels, and how many
/// of them a normal is taken over each way: about equally far in the world, but across at least two.
fn lattice(spacing: DVec3) -> (UVec3, Vec3) {
    let stride = (0.5 * spacing.max_element() / spacing + 0.01).floor().clamp(DVec3::ONE, DVec3::splat(8.0));
    let apart = stride * spacing;
    (stride.as_uvec3(), (4.0 * apart.min_element() / apart).max(DVec3::splat(2.3)).as_vec3())
}

/// The unit vector between the eye and a light, which may lie straight ahead.
pub(crate) fn halfway(light: Vec3) -> Vec3 {
    (light + Vec3::Z * 1.0001).normalize()
}

pub(crate) fn clip_box(geometry: &Geometry, view: &View) -> [DVec3; 2] {
    let whole = [DVec3::ZERO, geometry.extent()];
    view.clip.bounds.unwrap_or(whole).map(|corner| corner.clamp(whole[0], whole[1]))
}

/// The rectangle around `corners`, which are given along the camera's right, up and forward.
fn covered_pixels(corners: &[DVec3; 8], flat: f64, tangent: f64, size: UVec2) -> [UVec2; 2] {
    let (mut first, mut end) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    for corner in corners {
        let pixel = flat + tangent * corner.z;
        if pixel <= 0.0 {
            return [UVec2::ZERO, size];
        }
        let position = DVec2::new(corner.x, -corner.y) / pixel + size.as_dvec2() / 2.0;
        (first, end) = (first.min(position), end.max(position));
    }
    [first - BORDER, end + BORDER].map(|corner| corner.as_uvec2().min(size))
}

/// The camera's basis, if everything in the view makes sense.
fn checked_basis(geometry: &Geometry, view: &View) -> Result<[DVec3; 3]> {
    match view.camera.projection {
        Projection::Perspective { fov_degrees } => require(fov_degrees > 0.0 && fov_degrees < 180.0, || {
            format!("the field of view is {fov_degrees}°, but must lie between 0° and 180°")
        }),
        Projection::Orthographic { height } => require(height > 0.0 && height.is_finite(), || {
            format!("the orthographic height is {height}, but must be positive")
        }),
    }?;
    require((1..=65_536).contains(&view.samples), || {
        format!("{} samples per pixel: use 1 to 65536", view.samples)
    })?;
    require(!matches!(view.lod, Lod::Auto { bias } if bias.is_nan()), || {
        "the level bias is not a number".into()
    })?;
    require((0.0..=1.0).contains(&view.background.alpha), || {
        "the background's alpha must lie between 0 and 1".into()
    })?;

    let light = &view.light;
    require(light.direction.try_normalize().is_some(), || "the light's direction has no length".into())?;
    let strengths = [light.ambient, light.diffuse, light.specular, light.shininess, light.spread];
    require(strengths.iter().all(|value| value.is_finite() && *value >= 0.0), || {
        "the light's strengths must be finite and not negative".into()
    })?;

    let planes = &view.clip.planes;
    require(planes.len() <= MAX_CLIP_PLANES, || {
        format!("{} clip planes: the most is {MAX_CLIP_PLANES}", planes.len())
    })?;
    require(
        planes.iter().all(|plane| plane.point.is_finite() && plane.normal.try_normalize().is_some()),
        || "a clip plane needs a finite point and a normal with some length".into(),
    )?;
    require(!view.clip.bounds.iter().flatten().any(|corner| corner.is_nan()), || {
        "a corner of the clip box is not a number".into()
    })?;
    if let Some(Err(error)) = view.image.as_ref().map(|underlay| underlay.look.validate()) {
        return Err(RenderError::Invalid(error.to_string()));
    }
    if let Some(slice) = view.slice {
        let count = geometry.size[slice.axis as usize];
        require(slice.index < count, || {
            format!("there is no slice {}: the last one is {}", slice.index, count - 1)
        })?;
    }
    view.camera.basis().ok_or_else(|| {
        RenderError::Invalid("the camera has no direction: the eye must differ from the target, and up must not lie along the line between them".into())
    })
}
