//! What makes the picture a figure: its legend, its units, and which way up it stands.

use glam::DVec3;
use mixgraph_graph::Measure;
use mixgraph_scene::{Camera, Figure, Orientation, Part};
use mixgraph_volume::units::ShownUnit;

use super::{camera::basis, document::Document};

fn stand(orientation: &mut Orientation, up: Option<DVec3>) {
    let suits = |front: &DVec3| up.is_some_and(|up| up.normalize().dot(front.normalize()).abs() < 0.7);
    (orientation.up, orientation.front) = (up, orientation.front.filter(suits));
}

impl Document {
    pub fn is_legend_due(&self) -> bool {
        self.legend.is_due(&self.scene, self.revision)
    }

    /// Takes in a legend, and asks for that of the present scene.
    pub fn update_legend(&mut self) {
        let problem = self.legend.update(&self.scene, self.revision, || {
            let (segments, catalog, colors) =
                (self.segments.clone(), self.catalog.clone(), self.colors.clone());
            let mut scene = self.scene.clone();
            scene.legend = true;
            move |progress: &_| Ok(scene.figure(&*segments, &catalog, &colors, progress)?.legend)
        });
        self.problems.extend(problem.map(|error| format!("{error:#}")));
    }

    /// What a screenshot would get.
    pub fn figure(&self) -> Figure {
        self.shown_figure(false)
    }

    /// What the 3D view has. `guides` add the axes, a scale bar, and the legend's colour bars and key of directions.
    pub fn shown_figure(&self, guides: bool) -> Figure {
        let mut figure = Figure::new(self.scene(), self.volume.geometry());
        let is_shown = |part: &&Part| self.scene().legend || (guides && !matches!(part, Part::List { .. }));
        figure.legend.parts = self.legend.latest.parts.iter().filter(is_shown).cloned().collect();
        (figure.axes_marker, figure.scale_bar) = (figure.axes_marker || guides, figure.scale_bar || guides);
        figure
    }

    /// What a slice's pane has.
    pub fn slice_figure(&self) -> Figure {
        let mut figure = Figure::new(self.scene(), self.volume.geometry());
        (figure.is_slice, figure.scale_bar, figure.axes_marker) = (true, true, true);
        figure.axes_marker = figure.has_letters();
        figure
    }

    /// The unit that suits a number of about `size`, which is a length to the power of `dimension`.
    pub fn unit_for(&self, size: f64, dimension: u32) -> ShownUnit {
        ShownUnit::fitting(size, self.scene().unit_of(self.volume.geometry()), dimension)
    }

    /// The unit in which tables and plots have a property. It suits a segment of the mean size.
    pub fn unit_of(&self, property: &str) -> ShownUnit {
        let (geometry, dimension) = (self.volume.geometry(), property.parse().map_or(0, Measure::dimension));
        let mean_volume =
            geometry.voxel_count() as f64 * geometry.voxel_volume() / self.colors().len() as f64;
        let length = if dimension == 1 { self.volume.diagonal() / 2.0 } else { mean_volume.cbrt() };
        self.unit_for(length.powi(dimension as i32), dimension)
    }

    /// Stands the volume with `up` upwards, or as its file has it. A front that no longer suits it is forgotten.
    pub fn set_up(&mut self, up: Option<DVec3>) {
        self.edit("up direction", |scene| stand(&mut scene.orientation, up));
    }

    /// Makes what points up in the picture the direction to orbit about, and leaves the picture as it is.
    pub fn set_up_as_seen(&mut self) {
        let camera = Camera { up: basis(&self.rolled_camera())[1], ..self.camera() };
        self.edit("up direction", |scene| {
            scene.orientation.roll = 0.0;
            stand(&mut scene.orientation, Some(camera.up));
        });
        self.flight = None;
        self.set_camera(camera);
    }

    /// Mirrors the volume along an index axis, or undoes that.
    pub fn flip(&mut self, axis: usize) {
        let (normal, centre) = (self.volume.geometry().direction.col(axis), self.volume.centre());
        self.edit("flip", |scene| {
            let orientation = &mut scene.orientation;
            orientation.flip[axis] ^= true;
            for side in [&mut orientation.up, &mut orientation.front].into_iter().flatten() {
                *side = side.reflect(normal) + DVec3::ZERO;
            }
            for camera in scene.animation.keyframes.iter_mut().map(|keyframe| &mut keyframe.camera) {
                for point in [&mut camera.eye, &mut camera.target].into_iter().flatten() {
                    *point = centre + (*point - centre).reflect(normal);
                }
                camera.up = camera.up.map(|up| up.reflect(normal));
            }
        });
    }

    /// Moves the camera after the orientation has changed from `old`. After a flip it is where the same view of the
    /// mirrored volume is drawn from.
    pub(super) fn follow_orientation(&mut self, old: &Orientation) {
        let (new, geometry, centre) =
            (self.scene().orientation, self.volume.geometry(), self.volume.centre());
        if new.flip != old.flip {
            let (change, camera) =
                (new.reflection(geometry) * old.reflection(geometry).transpose(), self.destination());
            let [eye, target] = [camera.eye, camera.target].map(|point| centre + change * (point - centre));
            self.set_camera(Camera { eye, target, up: change * camera.up, ..camera });
        } else if (new.up, new.front) != (old.up, old.front) {
            self.reset_camera();
        }
    }
}
