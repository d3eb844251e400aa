//! The boxes and planes in the 3D view, and their handles. Handles show while their panel is open.

use glam::{DVec2, DVec3};
use imgui::Ui;
use mixgraph_scene::ClipPlane;

use super::{
    settings::{Panel, Settings},
    theme::{self, Rgba, faded},
    widgets::Rect,
};
use crate::state::{
    document::Document,
    handles::{Bounds, Grip, Projector, cross_section, edges, faces_camera, push_plane, tilt_plane},
};

const REACH: f64 = 11.0;
/// The length of a plane's normal in the picture.
const NORMAL_LENGTH: f64 = 80.0;

/// Something to drag, with its value before the drag.
#[derive(Clone, Copy)]
pub enum Handle {
    Query(Grip, Bounds),
    Clip(Grip, Bounds),
    Plane(usize, ClipPlane),
    Normal(usize, ClipPlane),
}

impl Handle {
    fn all(document: &Document, settings: &Settings) -> Vec<Self> {
        let grips = |bounds: Option<Bounds>, handle: fn(Grip, Bounds) -> Self| {
            bounds.into_iter().flat_map(move |bounds| Grip::all().map(move |grip| handle(grip, bounds)))
        };
        let clip = &document.scene().clip;
        let planes = clip
            .planes
            .iter()
            .enumerate()
            .flat_map(|(index, &plane)| [Self::Plane(index, plane), Self::Normal(index, plane)]);
        match settings.panel {
            Panel::Query if settings.shows_panel && !settings.draws_box => {
                grips(document.query.bounds, Self::Query).collect()
            }
            Panel::Clip if settings.shows_panel => planes.chain(grips(clip.bounds, Self::Clip)).collect(),
            _ => Vec::new(),
        }
    }

    fn place(&self, document: &Document, projector: &Projector) -> DVec3 {
        match *self {
            Self::Query(grip, bounds) | Self::Clip(grip, bounds) => document.volume.world(grip.place(bounds)),
            Self::Plane(_, plane) => plane.point,
            Self::Normal(_, plane) => {
                plane.point + plane.normal.normalize() * NORMAL_LENGTH * projector.unit(plane.point)
            }
        }
    }

    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Query(own, _), Self::Query(other, _)) | (Self::Clip(own, _), Self::Clip(other, _)) => {
                own == other
            }
            (Self::Plane(own, _), Self::Plane(other, _)) | (Self::Normal(own, _), Self::Normal(other, _)) => {
                own == other
            }
            _ => false,
        }
    }

    pub fn drag(self, document: &mut Document, projector: &Projector, drag: [DVec2; 2]) {
        let geometry = document.volume.geometry();
        let (index, plane) = match self {
            Self::Query(grip, bounds) => {
                return document.query.bounds = Some(grip.drag(bounds, geometry, projector, drag));
            }
            Self::Clip(grip, bounds) => {
                let bounds = grip.drag(bounds, geometry, projector, drag);
                return document.edit("clip box", |scene| scene.clip.bounds = Some(bounds));
            }
            Self::Plane(index, plane) => (index, push_plane(plane, projector, drag)),
            Self::Normal(index, plane) => (index, tilt_plane(plane, projector, NORMAL_LENGTH, drag)),
        };
        document.edit("clip plane", |scene| {
            scene.clip.planes.iter_mut().skip(index).take(1).for_each(|old| *old = plane)
        });
    }
}

pub fn handle_at(
    document: &Document,
    settings: &Settings,
    projector: &Projector,
    position: DVec2,
) -> Option<Handle> {
    let distance = |handle: Handle| {
        Some((handle, projector.project(handle.place(document, projector))?.distance(position)))
    };
    let near = Handle::all(document, settings)
        .into_iter()
        .filter_map(distance)
        .filter(|(_, distance)| *distance < REACH);
    near.min_by(|first, second| first.1.total_cmp(&second.1)).map(|(handle, _)| handle)
}

pub fn draw(
    ui: &Ui,
    document: &Document,
    settings: &Settings,
    projector: &Projector,
    rect: Rect,
    hot: Option<Handle>,
) {
    let (list, geometry) = (ui.get_window_draw_list(), document.volume.geometry());
    let line = |ends: [DVec3; 2], color: Rgba| {
        if let Some([from, to]) = projector.project_line(ends).map(|ends| ends.map(|end| rect.at(end))) {
            list.add_line(from, to, [0.0, 0.0, 0.0, 0.6 * color[3]]).thickness(4.0).build();
            list.add_line(from, to, color).thickness(2.0).build();
        }
    };
    let sides = |plane: &ClipPlane| {
        let corners = cross_section(geometry, plane);
        (0..corners.len()).map(move |index| [corners[index], corners[(index + 1) % corners.len()]])
    };
    let is_clipping = settings.panel == Panel::Clip && settings.shows_panel;
    // Lines know nothing of depth, so the slices' frames show only while they matter, and only where nothing hides them.
    if settings.shows_slices && settings.shows_guides && (settings.is_in_slices || is_clipping) {
        let point = document.volume.world(glam::U64Vec3::from(document.cursor).as_dvec3() + 0.5);
        let normals = geometry.world_from_voxel().matrix3.inverse().transpose();
        for axis in 0..3 {
            sides(&ClipPlane { point, normal: normals.col(axis) })
                .filter(|[from, to]| faces_camera(geometry, projector, from.midpoint(*to)))
                .for_each(|side| line(side, faded(theme::AXES[axis], 0.55)));
        }
    }
    document
        .query
        .bounds
        .iter()
        .flat_map(|&bounds| edges(geometry, bounds))
        .for_each(|edge| line(edge, theme::AMBER));
    if is_clipping {
        let clip = &document.scene().clip;
        clip.bounds
            .iter()
            .flat_map(|&bounds| edges(geometry, bounds))
            .for_each(|edge| line(edge, theme::TEXT));
        clip.planes.iter().flat_map(sides).for_each(|side| line(side, theme::ACCENT));
    }
    let handles = Handle::all(document, settings);
    for handle in &handles {
        if let Handle::Normal(_, plane) = handle {
            line([plane.point, handle.place(document, projector)], theme::ACCENT);
        }
    }
    for handle in handles.iter().rev() {
        let Some(centre) = projector.project(handle.place(document, projector)).map(|centre| rect.at(centre))
        else {
            continue;
        };
        let color = match *handle {
            Handle::Query(Grip::Face { axis, .. }, _) | Handle::Clip(Grip::Face { axis, .. }, _) => {
                theme::AXES[axis]
            }
            Handle::Normal(..) => theme::ACCENT,
            _ => theme::TEXT,
        };
        let radius = if hot.is_some_and(|hot| hot.is(handle)) { 9.0 } else { 6.5 };
        for (extra, color) in [(3.0, theme::TEXT), (2.0, theme::WELL), (0.0, color)] {
            list.add_circle(centre, radius + extra, color).filled(true).build();
        }
    }
}
