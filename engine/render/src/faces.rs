//! The flat faces on which an image shows: the slice, or else those that clipping cuts. All is in voxel space.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2};
use mixgraph_scene::View;
use mixgraph_shaders::shared::CUT_DEPTH;
use mixgraph_volume::Geometry;

use crate::layout::{clip_box, pixel_width};

/// Planes have a unit normal and an offset, and what lies on their positive side is cut away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Face {
    pub plane: DVec4,
    /// How far behind it the image is read. A face of the clip box shows the middle of the first voxels that it keeps.
    pub depth: f64,
}

fn unit(plane: DVec4) -> DVec4 {
    plane / plane.truncate().length()
}

/// The planes around what is drawn, each with its face if it cuts the volume.
fn walls(geometry: &Geometry, view: &View) -> Vec<(DVec4, Option<Face>)> {
    let ([low, high], voxel_from_plane) =
        (clip_box(geometry, view), DMat4::from(geometry.world_from_voxel()).transpose());
    let of_box = (0..3).flat_map(|axis| {
        [
            ((-DVec3::AXES[axis]).extend(low[axis]), low[axis] > 0.0, low[axis].floor() + 0.5 - low[axis]),
            (
                DVec3::AXES[axis].extend(-high[axis]),
                high[axis] < geometry.extent()[axis],
                high[axis] + 0.5 - high[axis].ceil(),
            ),
        ]
    });
    let planes = view
        .clip
        .planes
        .iter()
        .map(|plane| unit(voxel_from_plane * plane.normal.extend(-plane.normal.dot(plane.point))));
    let all = of_box.chain(planes.map(|plane| (plane, true, CUT_DEPTH.into())));
    all.map(|(plane, cuts, depth)| (plane, cuts.then_some(Face { plane, depth }))).collect()
}

/// All of a view's faces, seen or not.
pub(crate) fn faces(geometry: &Geometry, view: &View) -> Vec<Face> {
    match view.slice {
        Some(slice) => vec![Face {
            plane: DVec3::AXES[slice.axis as usize].extend(-(slice.index as f64) - 0.5),
            depth: 0.0,
        }],
        None => walls(geometry, view).into_iter().filter_map(|(_, face)| face).collect(),
    }
}

/// What is left of a convex polygon behind a plane.
fn cut(corners: &[DVec3], plane: DVec4) -> Vec<DVec3> {
    let (mut kept, height) = (Vec::new(), |corner: DVec3| plane.dot(corner.extend(1.0)) - 1e-9);
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        kept.extend((height(from) <= 0.0).then_some(from));
        if (height(from) <= 0.0) != (height(to) <= 0.0) {
            kept.push(from.lerp(to, height(from) / (height(from) - height(to))));
        }
    }
    kept
}

impl Face {
    /// The corners of the part of it that a picture shows, and the width in the world of the smallest pixel there.
    pub fn seen(&self, geometry: &Geometry, view: &View, size: UVec2) -> Option<(Vec<DVec3>, f64)> {
        let ([right, up, forward], world_from_voxel) = (view.camera.basis()?, geometry.world_from_voxel());
        let (flat, tangent) = pixel_width(view, size);
        let eye = if tangent > 0.0 { view.camera.eye.extend(1.0) } else { (-forward).extend(0.0) };
        if view.slice.is_none() && self.plane.dot(DMat4::from(world_from_voxel.inverse()) * eye) <= 0.0 {
            return None;
        }
        let along = |direction: DVec3| {
            DMat4::from(world_from_voxel).transpose() * direction.extend(-direction.dot(view.camera.eye))
        };
        let (depth, half) = (along(forward), size.as_dvec2() / 2.0 + DVec2::splat(2.0));
        let sides = [(right, half.x), (-right, half.x), (up, half.y), (-up, half.y)];
        let frustum = sides.map(|(side, pixels)| along(side) - pixels * (flat * DVec4::W + tangent * depth));

        let (normal, centre, radius) =
            (self.plane.truncate(), geometry.extent() / 2.0, geometry.extent().length());
        let (centre, (first, second)) =
            (centre - normal * self.plane.dot(centre.extend(1.0)), normal.any_orthonormal_pair());
        let square = [first, second, -first, -second].map(|direction| centre + radius * direction).to_vec();
        let walls =
            walls(geometry, view).into_iter().map(|(plane, _)| plane).filter(|plane| *plane != self.plane);
        let corners =
            walls.chain(frustum).chain([-depth]).fold(square, |corners, plane| cut(&corners, plane));
        let nearest = corners.iter().map(|corner| depth.dot(corner.extend(1.0))).reduce(f64::min)?;
        Some((corners, flat + tangent * nearest.max(0.0)))
    }
}
