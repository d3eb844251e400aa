//! An invented atlas, loosely shaped like a rodent's brain: the nose is towards -y, and the top towards +z.
//!
//! As in real atlases, a region has one id for both sides, and a large region keeps the voxels that none of its parts
//! claims. `docs/walkthroughs.md` has the table that makes a hierarchy of these ids.

use glam::{Vec2, Vec3, vec3};

use super::Model;

const SIZE: [usize; 3] = [260, 380, 180];
/// The regions, from id 1.
const REGIONS: [&str; 15] = [
    "cerebrum",
    "olfactory bulb",
    "striatum",
    "motor cortex",
    "sensory cortex",
    "auditory cortex",
    "visual cortex",
    "field CA1",
    "field CA3",
    "dentate gyrus",
    "thalamus",
    "hypothalamus",
    "midbrain",
    "hindbrain",
    "cerebellum",
];

pub(super) fn model() -> Model {
    let paint = Box::new(|z, slice: &mut [u16]| {
        for (y, row) in slice.chunks_mut(SIZE[0]).enumerate() {
            let (left, right) = row.split_at_mut(SIZE[0] / 2);
            for (x, (left, right)) in left.iter_mut().rev().zip(right).enumerate() {
                if let Some(region) = region_at(vec3(x as f32 + 0.5, y as f32, z as f32)) {
                    let place = REGIONS.iter().position(|&name| name == region);
                    let id = place.expect("every region is listed") as u16 + 1;
                    (*left, *right) = (id, id);
                }
            }
        }
    });
    Model { size: SIZE, spacing: 0.04, unit: "mm", kinds: REGIONS.to_vec(), paint }
}

/// `point.x` is the distance from the midline.
fn region_at(point: Vec3) -> Option<&'static str> {
    // 0 at an ellipsoid's centre, and 1 on its surface.
    let depth = |centre: Vec3, radii: Vec3| ((point - centre) / radii).length();
    let is_in = |centre, radii| depth(centre, radii) < 1.0;

    // A hemisphere narrows towards the nose.
    let taper = (1.0 + (point.y - 190.0) / 420.0).clamp(0.6, 1.1);
    let hemisphere = depth(vec3(46.0 * taper, 160.0, 96.0), vec3(72.0 * taper, 108.0, 70.0 * taper));
    if hemisphere < 1.0 && hemisphere > 0.8 && point.z > 72.0 && (point.x > 14.0 || point.z > 120.0) {
        return Some(cortex_at(point));
    }
    if let Some(region) = hippocampus_at(point) {
        return Some(region);
    }
    let folds = 1.0 + 0.07 * (7.0 * Vec2::new(point.z - 84.0, point.y - 298.0).to_angle()).sin().abs();
    let solids = [
        ("striatum", is_in(vec3(42.0, 122.0, 92.0), vec3(25.0, 38.0, 30.0))),
        ("thalamus", is_in(vec3(20.0, 184.0, 82.0), vec3(29.0, 30.0, 25.0))),
        ("hypothalamus", is_in(vec3(0.0, 178.0, 42.0), vec3(32.0, 42.0, 24.0))),
        ("midbrain", is_in(vec3(8.0, 240.0, 84.0), vec3(36.0, 36.0, 46.0))),
        ("cerebrum", hemisphere < 1.0),
        ("olfactory bulb", is_in(vec3(19.0, 46.0, 88.0), vec3(21.0, 38.0, 27.0))),
        ("cerebellum", is_in(vec3(0.0, 298.0, 102.0), vec3(86.0, 40.0, 44.0) * folds)),
        ("hindbrain", is_in(vec3(0.0, 290.0, 48.0), vec3(46.0, 82.0, 32.0))),
    ];
    solids.into_iter().find_map(|(region, is_inside)| is_inside.then_some(region))
}

fn cortex_at(point: Vec3) -> &'static str {
    if point.y + 0.7 * point.x < 150.0 {
        "motor cortex"
    } else if point.distance(vec3(118.0, 200.0, 100.0)) < 42.0 {
        "auditory cortex"
    } else if point.y - 0.25 * point.x > 186.0 {
        "visual cortex"
    } else {
        "sensory cortex"
    }
}

/// A tube that arches over the thalamus, from near the midline to the side, and bends backwards on its way.
fn hippocampus_at(point: Vec3) -> Option<&'static str> {
    let from_hub = Vec2::new(point.x - 22.0, point.z - 72.0);
    let angle = from_hub.to_angle();
    let on_arch = angle.clamp(-0.1, 1.6);
    let outwards = from_hub.length() - 54.0;
    let backwards = point.y - 210.0 + 10.0 * on_arch * on_arch;
    let beyond_end = 54.0 * (angle - on_arch);
    if vec3(outwards, backwards * 0.75, beyond_end).length() > 14.0 {
        None
    } else if outwards > 4.0 {
        Some("field CA1")
    } else if backwards < 0.0 {
        Some("field CA3")
    } else {
        Some("dentate gyrus")
    }
}
