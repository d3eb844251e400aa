//! Finds the segment under a pixel. One ray through level 0 takes microseconds on the host, once its pages have
//! been read. So picking is exact at any level of detail and never waits for the device.

use glam::{DVec2, DVec3};
use mixgraph_graph::{COUNT_LEVEL, Graph, Groups, MixtureGraph, NodeId, PagedGraph, Segmentation};
use mixgraph_scene::{Color, View};
use mixgraph_shaders::shared::Frame;
use mixgraph_volume::{Geometry, SegmentId};

use crate::{
    Result,
    error::require,
    faces::{Face, faces},
    layout::Layout,
};

/// The ray stops once less than this share of light gets through.
const FAINT: f64 = 1e-3;

/// The segment that gives a pixel most of its colour.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// Its id.
    pub segment: SegmentId,
    /// Its source, which is also its index in [`MixtureGraph::segments`].
    pub source: NodeId,
    /// Its first voxel along the ray.
    pub voxel: [u32; 3],
    /// Where the ray enters that voxel, in world space.
    pub point: DVec3,
}

/// Picks at `position`, in pixels from the top left corner of a picture of `size`; the first pixel's centre is at
/// (0.5, 0.5). `colors` is as for [`Renderer::set_colors`](crate::Renderer::set_colors).
pub fn pick(
    graph: &MixtureGraph,
    colors: &[Color],
    view: &View,
    size: [u32; 2],
    position: DVec2,
) -> Result<Option<Hit>> {
    follow(
        graph,
        &Groups::default(),
        |voxel| Ok(mixture_at(graph, voxel)),
        colors,
        Ray::new(graph.geometry(), view, size, position)?,
    )
}

/// The same in a graph of either form. In a paged one it reads the pages along the ray that have something visible.
pub fn pick_in(
    graph: &Graph,
    colors: &[Color],
    view: &View,
    size: [u32; 2],
    position: DVec2,
) -> Result<Option<Hit>> {
    pick_group(graph, &Groups::default(), colors, view, size, position)
}

/// The same among the `groups` of its segments. `colors` has one for each group, and the hit names a group and its place.
pub fn pick_group(
    graph: &Graph,
    groups: &Groups,
    colors: &[Color],
    view: &View,
    size: [u32; 2],
    position: DVec2,
) -> Result<Option<Hit>> {
    let (is_visible, mut entered) = (|source| colors[groups.of(source).0 as usize].alpha > 0.0, Vec::new());
    let find = |voxel| match graph {
        Graph::Whole(graph) => Ok(mixture_at(graph, voxel)),
        Graph::Paged(graph) => look_up(graph, is_visible, &mut entered, voxel),
    };
    follow(&**graph, groups, find, colors, Ray::new(graph.geometry(), view, size, position)?)
}

/// The point in voxel space at which a pixel shows the slice, or a cut with the view's image on it. It reads nothing.
pub fn pick_image(
    geometry: &Geometry,
    view: &View,
    size: [u32; 2],
    position: DVec2,
) -> Result<Option<DVec3>> {
    Ok(Ray::new(geometry, view, size, position)?.and_then(|ray| ray.flat).map(|(_, point)| point))
}

/// A pixel's ray through what is drawn, in voxel space.
struct Ray {
    origin: DVec3,
    direction: DVec3,
    /// Shortest voxel edges for each unit of time.
    stretch: f64,
    enter: f64,
    leave: f64,
    /// When it ends on a slice or an image, and the point that shows there.
    flat: Option<(f64, DVec3)>,
}

impl Ray {
    fn new(geometry: &Geometry, view: &View, size: [u32; 2], position: DVec2) -> Result<Option<Self>> {
        require(position.is_finite(), || "the position to pick at is not finite".into())?;
        let size = glam::UVec2::from(size);
        let frame = Layout::new(geometry, 0, view, size)?.frame;
        let offset = position - size.as_dvec2() / 2.0;
        let at_pixel = |centre: glam::Vec3, dx: glam::Vec3, dy: glam::Vec3| {
            centre.as_dvec3() + offset.x * dx.as_dvec3() + offset.y * dy.as_dvec3()
        };
        let origin = at_pixel(frame.origin, frame.origin_dx, frame.origin_dy);
        let direction = at_pixel(frame.direction, frame.direction_dx, frame.direction_dy);
        let stretch = (offset * f64::from(frame.tangent_per_pixel)).extend(1.0).length();
        let Some([enter, leave]) = clip(&frame, origin, direction) else { return Ok(None) };

        let faces =
            if view.slice.is_some() || view.image.is_some() { faces(geometry, view) } else { Vec::new() };
        let flat = faces.into_iter().find_map(|Face { plane, depth }| {
            let climb = plane.truncate().dot(direction);
            let t = -plane.dot(origin.extend(1.0)) / climb;
            // The frame's planes are rounded to single precision.
            let is_entry =
                climb < 0.0 && enter > 0.0 && ((t - enter) * climb).abs() < 1e-3 + 1e-6 * plane.w.abs();
            let is_met = if view.slice.is_some() { (enter..=leave).contains(&t) } else { is_entry };
            is_met.then(|| (t, origin + t * direction - depth * plane.truncate()))
        });
        Ok((flat.is_some() || view.slice.is_none()).then_some(Self {
            origin,
            direction,
            stretch,
            enter,
            leave,
            flat,
        }))
    }
}

fn mixture_at(graph: &MixtureGraph, voxel: [u32; 3]) -> Found {
    Found::Shares(graph.mixture(graph.levels()[0].node_at(voxel)))
}

/// What is at a voxel.
enum Found {
    Shares(Vec<(NodeId, f64)>),
    /// Nothing is visible in its cell of this level.
    Hidden(u32),
}

/// Goes down every other level of counts. `entered` has the cells that were last found to hold something visible.
fn look_up(
    graph: &PagedGraph,
    is_visible: impl Fn(NodeId) -> bool + Copy,
    entered: &mut Vec<[u32; 3]>,
    voxel: [u32; 3],
) -> Result<Found> {
    for (depth, level) in (COUNT_LEVEL..=graph.pyramid().root()).rev().step_by(2).enumerate() {
        let cell = voxel.map(|at| at >> level);
        if entered.get(depth) != Some(&cell) {
            entered.truncate(depth);
            if !graph.cell_has(level, cell, is_visible)? {
                return Ok(Found::Hidden(level));
            }
            entered.push(cell);
        }
    }
    Ok(Found::Shares(vec![(graph.source_at(voxel)?, 1.0)]))
}

fn follow(
    graph: &dyn Segmentation,
    groups: &Groups,
    mut find: impl FnMut([u32; 3]) -> Result<Found>,
    colors: &[Color],
    ray: Option<Ray>,
) -> Result<Option<Hit>> {
    let ids = groups.ids(graph.segments());
    require(colors.len() == ids.len(), || "picking needs one colour per segment".into())?;
    let Some(Ray { origin, direction, stretch, enter, leave, flat }) = ray else { return Ok(None) };

    let last = graph.geometry().extent() - 1.0;
    let hit_at = |source: NodeId, voxel: [u32; 3], t: f64| Hit {
        segment: ids[source.0 as usize],
        source,
        voxel,
        point: graph.geometry().world_from_voxel().transform_point3(origin + t * direction),
    };
    let voxel_of = |point: DVec3| point.floor().clamp(DVec3::ZERO, last).as_uvec3().to_array();
    let visible = |mut parts: Vec<(NodeId, f64)>| {
        parts.iter_mut().for_each(|(source, _)| *source = groups.of(*source));
        parts.sort_by_key(|&(source, _)| source);
        parts.dedup_by(|next, sum| (next.0 == sum.0).then(|| sum.1 += next.1).is_some());
        parts.into_iter().filter(|(source, _)| colors[source.0 as usize].alpha > 0.0)
    };

    if let Some((t, point)) = flat {
        let Found::Shares(parts) = find(voxel_of(point))? else { return Ok(None) };
        return Ok(visible(parts)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(source, _)| hit_at(source, voxel_of(point), t)));
    }

    let mut seen: Vec<(Hit, f64)> = Vec::new();
    let (mut t, mut transmittance, mut shell) = (enter, 1.0, None);
    while t < leave && transmittance > FAINT {
        let next = next_crossing(origin, direction, t).min(leave);
        let voxel = voxel_of(origin + (t + next) / 2.0 * direction);
        let parts = match find(voxel)? {
            Found::Shares(parts) => parts,
            Found::Hidden(level) => {
                let (edge, cell) = (f64::from(1 << level), glam::UVec3::from(voxel) >> level);
                let exits = (cell.as_dvec3() + DVec3::from(direction.cmpgt(DVec3::ZERO))) * edge;
                let times = DVec3::select(
                    direction.cmpeq(DVec3::ZERO),
                    DVec3::INFINITY,
                    (exits - origin) / direction,
                );
                t = times.min_element().max(next);
                continue;
            }
        };
        let parts: Vec<_> = visible(parts)
            .map(|(source, share)| (source, share * f64::from(colors[source.0 as usize].alpha)))
            .collect();
        let alpha: f64 = parts.iter().map(|part| part.1).sum();
        let absorbed = transmittance * (1.0 - (1.0 - alpha).max(0.0).powf((next - t) * stretch));
        for (source, part) in parts {
            // Glass absorbs nothing, so its first segment is picked only where the ray meets nothing else.
            if colors[source.0 as usize].is_glass() {
                shell = shell.or(Some(hit_at(source, voxel, t)));
                continue;
            }
            match seen.iter_mut().find(|(hit, _)| hit.source == source) {
                Some((_, weight)) => *weight += absorbed * part / alpha,
                None => seen.push((hit_at(source, voxel, t), absorbed * part / alpha)),
            }
        }
        transmittance -= absorbed;
        t = next;
    }
    Ok(seen.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(hit, _)| hit).or(shell))
}

/// The first time after `t` at which the ray meets a voxel's face.
fn next_crossing(origin: DVec3, direction: DVec3, t: f64) -> f64 {
    let moving = (0..3).filter(|&axis| direction[axis] != 0.0);
    let crossing = |axis: usize| {
        let (start, speed) = (origin[axis] * direction[axis].signum(), direction[axis].abs());
        ((start + t * speed + 1e-7).floor() + 1.0 - start) / speed
    };
    moving.map(crossing).fold(f64::INFINITY, f64::min).max(t.next_up())
}

/// When the ray enters and leaves what is drawn.
fn clip(frame: &Frame, origin: DVec3, direction: DVec3) -> Option<[f64; 2]> {
    let faces = (0..3).flat_map(|axis| {
        [
            glam::Vec3::AXES[axis].extend(-frame.clip_high[axis]),
            (-glam::Vec3::AXES[axis]).extend(frame.clip_low[axis]),
        ]
    });
    let (mut enter, mut leave) = (0.0_f64, f64::INFINITY);
    for plane in
        faces.chain(frame.planes.into_iter().take(frame.plane_count as usize)).map(|plane| plane.as_dvec4())
    {
        let (height, climb) = (plane.dot(origin.extend(1.0)), plane.truncate().dot(direction));
        if climb > 0.0 {
            leave = leave.min(-height / climb);
        } else if climb < 0.0 {
            enter = enter.max(-height / climb);
        } else if height > 0.0 {
            return None;
        }
    }
    (enter < leave).then_some([enter, leave])
}
