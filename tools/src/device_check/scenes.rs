//! Built-in scenes, each with an answer that no shader has computed.

use std::sync::Arc;

use anyhow::Result;
use glam::{DVec3, IVec3, Vec3};
use mixgraph_graph::{Graph, MixtureGraph, PagedGraph};
use mixgraph_reference::{Caster, srgb_from_linear};
use mixgraph_scene::{Camera, Color, Filter, Lod, Projection, Shading, View, default_color};
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType, SegmentId};

const SMALL: [u32; 2] = [320, 240];
/// The size of `render`'s pictures.
const USUAL: [u32; 2] = [1600, 1200];
/// The cells fill this many voxels, which makes several pages along each axis.
const CELLS: [i32; 3] = [150, 110, 90];
/// About how wide a cell is.
const CELL_EDGE: i32 = 14;
const BALL_RADIUS: f64 = 32.0;

/// What to draw, and what must come of it.
pub struct Scene {
    pub name: &'static str,
    pub graph: Graph,
    /// Whether shaders read the graph by buffer addresses, as they do for a very large one.
    pub by_address: bool,
    pub colors: Vec<Color>,
    pub view: View,
    pub size: [u32; 2],
    pub answer: Answer,
}

/// The right picture.
pub struct Answer {
    /// A pixel whose colour is not known is `None`.
    pub pixels: Vec<Option<[u8; 4]>>,
    /// By how many of its 255 steps a channel may be off.
    tolerance: u8,
}

impl Answer {
    /// Rays that graze a voxel's edge hit or miss it by rounding, so this share of the pixels may be wrong.
    pub const MOST_WRONG: f64 = 0.005;

    /// The share of the known pixels that `rgba` has wrong.
    pub fn wrong_share(&self, rgba: &[u8]) -> f64 {
        let pairs =
            self.pixels.iter().zip(rgba.chunks(4)).filter_map(|(right, drawn)| right.zip(Some(drawn)));
        let wrong = pairs.filter(|(right, drawn)| {
            right.iter().zip(*drawn).any(|(right, drawn)| right.abs_diff(*drawn) > self.tolerance)
        });
        wrong.count() as f64 / self.pixels.iter().flatten().count() as f64
    }
}

/// Together they use the palette, skipping, haze, pages, each filter and the shadings.
pub fn all() -> Result<Vec<Scene>> {
    let cells = Volume::new(CELLS, cell_at)?;
    let ball = Volume::new([80; 3], |voxel| u32::from((voxel.as_dvec3() - 39.5).length() < BALL_RADIUS))?;
    let every_tenth = |rest: f32| move |id: i128| if id % 10 == 3 { 1.0 } else { rest };
    let (finest, automatic) = (Lod::Fixed(0), Lod::Auto { bias: 0.0 });
    let sparse = |name| cells.unlit(name, every_tenth(0.0), Filter::Linear, finest, 6);
    Ok(vec![
        cells.unlit("opaque voxels", |_| 1.0, Filter::Nearest, finest, 1),
        cells.unlit("mixed colours", |_| 0.03, Filter::Nearest, Lod::Fixed(2), 3),
        sparse("hidden segments"),
        Scene { by_address: true, ..sparse("buffer addresses") },
        Scene { graph: Graph::Paged(cells.paged()?), ..sparse("pages") },
        cells.unlit("haze", every_tenth(0.003), Filter::Linear, automatic, 16),
        ball.lit("default look", Filter::default(), Shading::default(), USUAL),
        ball.lit("smooth, full shading", Filter::Smooth, Shading::Full, SMALL),
        ball.lit("traced light", Filter::Linear, Shading::Traced, SMALL),
    ])
}

/// Cells around the points of a jittered grid. A voxel belongs to the nearest point of the eight around it.
fn cell_at(voxel: IVec3) -> u32 {
    let corners = (0..8).map(|bits| voxel / CELL_EDGE + IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2));
    let nearest = corners.map(|corner| {
        let id = corner.dot(IVec3::new(1, 13, 169)) as u32;
        let jitter = id.wrapping_mul(0x9e37_79b1).to_be_bytes().map(|byte| i32::from(byte % 9) - 4);
        ((corner * CELL_EDGE + IVec3::from_slice(&jitter)).distance_squared(voxel), id)
    });
    nearest.min().map_or(0, |(_, id)| id)
}

struct Volume {
    geometry: Geometry,
    labels: Vec<u32>,
    graph: Arc<MixtureGraph>,
}

impl Volume {
    fn new(size: [i32; 3], label: impl Fn(IVec3) -> u32) -> Result<Self> {
        let ([width, height, depth], geometry) = (size, Geometry::new(size.map(|edge| edge as u64)));
        let voxel = |index| IVec3::new(index % width, index / width % height, index / width / height);
        let labels: Vec<u32> = (0..width * height * depth).map(voxel).map(label).collect();
        let mut source = MemoryVolume::new(geometry.clone(), SampleType::U32, &labels);
        let graph = MixtureGraph::build(&mut source, &Default::default(), &Progress::default())?;
        Ok(Self { geometry, labels, graph: graph.into() })
    }

    fn paged(&self) -> Result<Arc<PagedGraph>> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("check.mxg");
        PagedGraph::build(&mut self.graph.voxels(), &path, &Default::default(), &Progress::default())?;
        Ok(PagedGraph::from_bytes(std::fs::read(path)?)?.into())
    }

    fn centre(&self) -> DVec3 {
        self.geometry.world_from_voxel().transform_point3(self.geometry.extent() / 2.0)
    }

    fn scene(
        &self,
        name: &'static str,
        by_id: &[Color],
        view: View,
        size: [u32; 2],
        answer: Answer,
    ) -> Scene {
        let colors = self.graph.segments().iter().map(|id| by_id[id.0 as usize]).collect();
        Scene { name, graph: Graph::Whole(self.graph.clone()), by_address: false, colors, view, size, answer }
    }

    /// An oblique view with one sample. Its answer is from the ray caster on the processor, which reads the plain voxels.
    fn unlit(
        &self,
        name: &'static str,
        alpha: impl Fn(i128) -> f32,
        filter: Filter,
        lod: Lod,
        tolerance: u8,
    ) -> Scene {
        let (target, projection) = (self.centre(), Projection::Perspective { fov_degrees: 35.0 });
        let eye = target + DVec3::new(131.0, -187.0, 113.0);
        let mut view = View::new(Camera { eye, target, up: DVec3::Z, projection });
        (view.shading, view.filter, view.lod, view.samples) = (Shading::None, filter, lod, 1);
        let ids = 0..=self.graph.segments().last().map_or(0, |id| id.0);
        let colors: Vec<_> =
            ids.map(|id| default_color(SegmentId(id), view.background).with_alpha(alpha(id))).collect();
        let rgba = Caster::new(&self.geometry, &self.labels, &colors).draw(&view, SMALL, 1);
        let pixels = rgba.as_chunks().0.iter().copied().map(Some).collect();
        self.scene(name, &colors, view, SMALL, Answer { pixels, tolerance })
    }

    /// The white ball from above, in diffuse light alone. Its answer is Lambert's law, away from the ball's rim and from the edge
    /// of its dark side.
    fn lit(&self, name: &'static str, filter: Filter, shading: Shading, size: [u32; 2]) -> Scene {
        let (target, height, sun) = (self.centre(), 2.5 * BALL_RADIUS, Vec3::new(-0.5, 0.3, 0.8).normalize());
        let projection = Projection::Orthographic { height };
        let mut view = View::new(Camera { eye: target + 200.0 * DVec3::Z, target, up: DVec3::Y, projection });
        (view.filter, view.shading, view.background) = (filter, shading, Color::opaque([0, 0, 90]));
        (view.light.direction, view.light.diffuse) = (sun, 1.0);
        (view.light.ambient, view.light.specular, view.light.spread) = (0.0, 0.0, 0.0);
        let [columns, rows] = size.map(f64::from);
        let pixel = |index: u32| {
            let [column, row] = [index % size[0], index / size[0]].map(|place| f64::from(place) + 0.5);
            let [x, y] =
                [column - columns / 2.0, rows / 2.0 - row].map(|offset| offset / rows * height / BALL_RADIUS);
            let light = DVec3::new(x, y, (1.0 - x * x - y * y).sqrt()).dot(sun.as_dvec3());
            let grey = srgb_from_linear(light);
            match x.hypot(y) {
                1.05..1.1 => Some([0, 0, 90, 255]),
                ..0.9 if light > 0.5 => Some([grey, grey, grey, 255]),
                _ => None,
            }
        };
        let answer = Answer { pixels: (0..size[0] * size[1]).map(pixel).collect(), tolerance: 16 };
        let white = Color::opaque([255; 3]);
        self.scene(name, &[white.with_alpha(0.0), white], view, size, answer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_answer_refuses_an_empty_a_dim_and_a_mirrored_picture() {
        for Scene { name, view, size, answer, .. } in all().unwrap() {
            let [red, green, blue] = view.background.srgb;
            let empty = [red, green, blue, 255];
            let right: Vec<[u8; 4]> = answer.pixels.iter().map(|pixel| pixel.unwrap_or(empty)).collect();
            assert_eq!(answer.wrong_share(right.as_flattened()), 0.0, "{name}");
            let dim = right
                .iter()
                .map(|&[red, green, blue, alpha]| [red - red / 8, green - green / 8, blue, alpha]);
            let mirrored = right.chunks(size[0] as usize).flat_map(|row| row.iter().rev().copied());
            for wrong in [vec![empty; right.len()], dim.collect(), mirrored.collect()] {
                assert!(answer.wrong_share(wrong.as_flattened()) > 4.0 * Answer::MOST_WRONG, "{name}");
            }
        }
    }
}
