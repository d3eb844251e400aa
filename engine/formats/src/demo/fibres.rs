//! A fibre-reinforced plate: two skins of fibres along the flow, a core across it, and some strays.

use glam::Vec3;

use super::{
    Model,
    random::Random,
    tubes::{Tube, painter},
};

const SIZE: [usize; 3] = [420, 340, 230];
const ATTEMPTS: usize = 7000;

pub(super) fn model() -> Model {
    let mut random = Random(2);
    let extent = Vec3::from_array(SIZE.map(|edge| edge as f32 - 1.0));
    let (mut fibres, mut kinds) = (Vec::<Tube>::new(), Vec::new());
    for attempt in 0..ATTEMPTS {
        let centre = random.in_box(Vec3::ZERO, extent);
        let from_midplane = (centre.z / extent.z - 0.5).abs() + random.between(-0.04, 0.04);
        let (kind, axis, spread) = if random.chance(0.07) {
            ("oblique fibre", Vec3::new(0.35, 0.3, 1.0), 0.3)
        } else if from_midplane < 0.19 {
            ("core fibre", Vec3::new(0.12, 1.0, 0.0), 0.2)
        } else {
            ("skin fibre", Vec3::new(1.0, 0.1, 0.0), 0.2)
        };
        let direction = (axis + random.in_ball() * Vec3::new(1.0, 1.0, 0.5) * spread).normalize();

        // Long fibres go in first, while there is room for them.
        let room = 1.0 - attempt as f32 / ATTEMPTS as f32;
        let half_length = 14.0 + 190.0 * room * room * random.between(0.3, 1.0);
        let radius = random.between(3.4, 5.2);
        let (low, high) = (Vec3::splat(radius + 1.0), extent - radius - 1.0);
        if centre.clamp(low, high) != centre {
            continue;
        }
        let ends = [direction, -direction].map(|outwards| {
            let to_walls = ((low - centre) / outwards).max((high - centre) / outwards);
            centre + outwards * half_length.min(to_walls.min_element())
        });
        let fibre = Tube { id: fibres.len() as u16 + 1, ends, radii: [radius; 2] };
        if fibres.iter().all(|other| gap(&fibre, other) > 1.5) {
            fibres.push(fibre);
            kinds.push(kind);
        }
    }
    Model { size: SIZE, spacing: 1.5, unit: "µm", kinds, paint: painter(fibres, SIZE) }
}

/// The distance between two fibres' surfaces.
fn gap(first: &Tube, second: &Tube) -> f32 {
    let (along, other) = (first.ends[1] - first.ends[0], second.ends[1] - second.ends[0]);
    let normal = along.cross(other);
    let between_lines =
        (second.ends[0] - first.ends[0]).cross(other).dot(normal) / normal.length_squared().max(1e-6);
    let on_second = second.point(second.closest_share(first.point(between_lines.clamp(0.0, 1.0))));
    on_second.distance(first.point(first.closest_share(on_second))) - first.thickest() - second.thickest()
}
