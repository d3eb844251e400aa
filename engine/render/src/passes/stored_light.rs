//! Light at the sources of the graph of normals. Light and eye are at infinity, so one value serves every voxel
//! with that normal, and the palette pass then averages light instead of normals.

use glam::{DVec3, UVec2, Vec3};
use mixgraph_graph::MixtureGraph;
use mixgraph_scene::Light;
use mixgraph_vulkan::{Commands, Device};

use super::palette::{Nodes, Palette};
use crate::{
    Reach, Result, coloring::Entry, layout::halfway, levels::Levels, pipelines::Pipelines, storage::Bindings,
};

/// The graph of normals on the device.
pub(crate) struct StoredLight {
    levels: Levels,
    nodes: Nodes,
    palette: Palette,
    directions: Vec<Option<Vec3>>,
}

impl StoredLight {
    pub(crate) fn upload(
        device: &Device,
        pipelines: &mut Pipelines,
        reach: Reach,
        normals: &MixtureGraph,
    ) -> Result<Self> {
        let nodes = Nodes::upload(device, pipelines, reach.palette_pass(), "light palette", normals)?;
        Ok(Self {
            levels: Levels::upload(device, reach.levels(), "normals", normals.levels())?,
            palette: Palette::new(device, reach.palette_pass(), normals.node_count(), "light palette")?,
            nodes,
            directions: normals
                .segments()
                .iter()
                .map(|&code| mixgraph_graph::normal_direction(code))
                .collect(),
        })
    }

    /// Redoes the palette if the camera has turned or the light has changed.
    pub(crate) fn update(&mut self, commands: &mut Commands, basis: [DVec3; 3], light: &Light) -> Result<()> {
        let axes = basis.map(|axis| axis.as_vec3());
        let sources = self.directions.iter().map(|&normal| source_entry(normal, axes, light)).collect();
        self.palette.update(commands, &self.nodes, &sources)
    }

    pub(crate) fn palette_place(&self) -> UVec2 {
        self.palette.entries.place(self.levels.access, 0)
    }

    pub(crate) fn bindings(&self) -> Bindings<'_> {
        self.levels.bindings(&self.palette.entries)
    }
}

/// The entry of a source with a world-space `normal`, seen by a camera with `basis` (right, up, forward).
///
/// The voxels on the two sides of a boundary have opposite normals, so each is turned towards the eye. The model
/// is `reflected_light` in `reflection.glsl`.
fn source_entry(normal: Option<Vec3>, [right, up, forward]: [Vec3; 3], light: &Light) -> Entry {
    let Some(normal) = normal else { return Entry::default() };
    let normal = Vec3::new(normal.dot(right), normal.dot(up), -normal.dot(forward));
    let normal = normal * normal.z.signum();
    let direction = light.direction.normalize();
    let facing = normal.dot(direction).max(0.0);
    let halfway = halfway(direction);
    let highlight = normal.dot(halfway).max(1e-4).powf(light.shininess) * (4.0 * facing).min(1.0);
    let diffuse = light.ambient * (0.5 + 0.5 * normal.z) + light.diffuse * facing;
    Entry::new([diffuse.min(63.0), (light.specular * highlight).min(63.0), 0.0, 1.0])
}
