//! Light at the sources of the graph of normals. Light and eye are at infinity, so one value serves every voxel
//! with that normal, and the palette pass then averages light instead of normals.

use glam::Vec3;
use mixgraph_scene::Light;

use crate::palette::Entry;

/// The entry of a source with a world-space `normal`, seen by a camera with `basis` (right, up, forward).
///
/// The voxels on the two sides of a boundary have opposite normals, so each is turned towards the eye. The model
/// is `reflected_light` in `shading.glsl`.
pub(crate) fn source_entry(normal: Option<Vec3>, [right, up, forward]: [Vec3; 3], light: &Light) -> Entry {
    let Some(normal) = normal else { return Entry::new([0.0; 4]) };
    let normal = Vec3::new(normal.dot(right), normal.dot(up), -normal.dot(forward));
    let normal = normal * normal.z.signum();
    let direction = light.direction.normalize();
    let facing = normal.dot(direction).max(0.0);
    let halfway = (direction + Vec3::Z * 1.0001).normalize();
    let highlight = normal.dot(halfway).max(1e-4).powf(light.shininess) * (4.0 * facing).min(1.0);
    let diffuse = light.ambient * (0.5 + 0.5 * normal.z) + light.diffuse * facing;
    Entry::new([diffuse.min(63.0), (light.specular * highlight).min(63.0), 0.0, 1.0])
}
