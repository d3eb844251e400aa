//! The ray caster.

use glam::{DMat3, DVec3, DVec4, I64Vec3};
use mixgraph_scene::{Color, Filter, Lod, Projection, View};
use mixgraph_volume::Geometry;
use rayon::prelude::*;

use crate::{linear_from_srgb, srgb_from_linear};

/// Raw voxels with their colours.
pub struct Caster<'a> {
    geometry: &'a Geometry,
    labels: &'a [u32],
    colors: Vec<DVec4>,
}

/// A ray in voxel space whose parameter is length in the world.
struct Ray {
    start: DVec3,
    heading: DVec3,
    near: f64,
    far: f64,
}

impl<'a> Caster<'a> {
    /// `labels` has x fastest, and holds indices into `colors`.
    pub fn new(geometry: &'a Geometry, labels: &'a [u32], colors: &[Color]) -> Self {
        Self { geometry, labels, colors: colors.iter().map(premultiplied).collect() }
    }

    /// Draws RGBA pixels, unlit, at the view's fixed level or else at level 0. Each pixel is the mean of a square
    /// of `rays_per_edge` by `rays_per_edge` rays.
    pub fn draw(&self, view: &View, [width, height]: [u32; 2], rays_per_edge: u32) -> Vec<u8> {
        let cell = if let Lod::Fixed(level) = view.lod { 1 << level } else { 1 };
        let background = premultiplied(&view.background);
        let pixel = |index: u32| {
            let mut sum = DVec4::ZERO;
            for ray in 0..rays_per_edge * rays_per_edge {
                let within = |step: u32| (f64::from(step) + 0.5) / f64::from(rays_per_edge);
                let x = f64::from(index % width) + within(ray % rays_per_edge) - f64::from(width) / 2.0;
                let y = f64::from(height) / 2.0 - f64::from(index / width) - within(ray / rays_per_edge);
                let ray = self.ray(view, x / f64::from(height), y / f64::from(height));
                let color = if view.filter == Filter::Nearest {
                    self.walk(&ray, cell)
                } else {
                    self.march(&ray, cell, view)
                };
                sum += color + (1.0 - color.w) * background;
            }
            let [red, green, blue] = (sum.truncate() / sum.w.max(1e-300)).to_array().map(srgb_from_linear);
            [red, green, blue, (255.0 * sum.w / f64::from(rays_per_edge.pow(2))).round() as u8]
        };
        (0..width * height).into_par_iter().flat_map_iter(pixel).collect()
    }

    /// The ray through a point that is given in picture heights from the centre.
    fn ray(&self, view: &View, x: f64, y: f64) -> Ray {
        let camera = &view.camera;
        let forward = (camera.target - camera.eye).normalize();
        let right = forward.cross(camera.up).normalize();
        let aside = x * right + y * right.cross(forward);
        let (start, heading) = match camera.projection {
            Projection::Orthographic { height } => (camera.eye + height * aside, forward),
            Projection::Perspective { fov_degrees } => {
                (camera.eye, (forward + 2.0 * (fov_degrees / 2.0).to_radians().tan() * aside).normalize())
            }
        };
        let index_from_world =
            (self.geometry.direction * DMat3::from_diagonal(self.geometry.spacing)).inverse();
        let mut ray = Ray {
            start: index_from_world * (start - self.geometry.origin) + 0.5,
            heading: index_from_world * heading,
            near: 0.0,
            far: f64::INFINITY,
        };
        let [low, high] = view.clip.bounds.unwrap_or([DVec3::ZERO, DVec3::INFINITY]);
        for axis in 0..3 {
            ray.keep_below(low[axis].max(0.0) - ray.start[axis], -ray.heading[axis]);
            ray.keep_below(
                ray.start[axis] - high[axis].min(self.geometry.size[axis] as f64),
                ray.heading[axis],
            );
        }
        for plane in &view.clip.planes {
            ray.keep_below(plane.normal.dot(start - plane.point), plane.normal.dot(heading));
        }
        ray
    }

    /// Integrates exactly through boxes of one colour.
    fn walk(&self, ray: &Ray, cell: i64) -> DVec4 {
        let mut sum = DVec4::ZERO;
        let mut from = ray.near;
        while from < ray.far && sum.w < 1.0 - 1e-6 {
            let place = ((ray.start + (from + 1e-7) * ray.heading) / cell as f64).floor();
            let face = |axis: usize| (place[axis] + f64::from(ray.heading[axis] > 0.0)) * cell as f64;
            let moving = (0..3).filter(|&axis| ray.heading[axis].abs() > 1e-12);
            let to = moving
                .map(|axis| (face(axis) - ray.start[axis]) / ray.heading[axis])
                .fold(ray.far, f64::min)
                .max(from + 1e-7);
            self.composite(&mut sum, self.mean(place.as_i64vec3(), cell), to - from);
            from = to;
        }
        sum
    }

    /// Takes trilinear samples in the middles of steps of half a cell, among the cells that the clip box touches.
    fn march(&self, ray: &Ray, cell: i64, view: &View) -> DVec4 {
        let [low, high] = view.clip.bounds.unwrap_or([DVec3::ZERO, DVec3::splat(1e9)]);
        let kept =
            [(low / cell as f64).floor(), (high / cell as f64).ceil() - 1.0].map(|place| place.as_i64vec3());
        let step = 0.5 * cell as f64 / ray.heading.length();
        let mut sum = DVec4::ZERO;
        let mut from = ray.near;
        while from < ray.far && sum.w < 1.0 - 1e-6 {
            let to = ray.far.min(from + step);
            let place = (ray.start + (from + to) / 2.0 * ray.heading) / cell as f64 - 0.5;
            let (mut color, mut least, mut most) = (DVec4::ZERO, 1.0_f64, 0.0_f64);
            for corner in (0..8)
                .map(|bits| place.floor().as_i64vec3() + I64Vec3::new(bits & 1, bits >> 1 & 1, bits >> 2))
            {
                let value = self.mean(corner.clamp(kept[0], kept[1]), cell);
                color += (1.0 - (corner.as_dvec3() - place).abs()).element_product() * value;
                (least, most) = (least.min(value.w), most.max(value.w));
            }
            // The manual's rule for level 0: opacity changes 2.5 times as fast between voxels.
            if cell == 1 && color.w > 0.0 {
                color *= (2.5 * color.w - 0.75 * (least + most)).clamp(least, most) / color.w;
            }
            self.composite(&mut sum, color, to - from);
            from = to;
        }
        sum
    }

    fn composite(&self, sum: &mut DVec4, color: DVec4, length: f64) {
        if color.w > 0.0 {
            let opacity = 1.0 - (1.0 - color.w.min(1.0)).powf(length / self.geometry.spacing.min_element());
            *sum += (1.0 - sum.w) * opacity * color / color.w;
        }
    }

    /// The mean colour of the voxels in a cell of edge `cell`, or in the nearest one inside the volume.
    fn mean(&self, place: I64Vec3, cell: i64) -> DVec4 {
        let size = I64Vec3::from(self.geometry.size.map(|edge| edge as i64));
        let first = place.clamp(I64Vec3::ZERO, (size - 1) / cell) * cell;
        let end = (first + cell).min(size);
        let mut sum = DVec4::ZERO;
        for z in first.z..end.z {
            for y in first.y..end.y {
                for x in first.x..end.x {
                    sum += self.colors[self.labels[((z * size.y + y) * size.x + x) as usize] as usize];
                }
            }
        }
        sum / (end - first).element_product() as f64
    }
}

impl Ray {
    /// Keeps the part where `height + climb * length` is negative.
    fn keep_below(&mut self, height: f64, climb: f64) {
        if climb.abs() < 1e-12 {
            self.far = if height > 0.0 { 0.0 } else { self.far };
        } else if climb > 0.0 {
            self.far = self.far.min(-height / climb);
        } else {
            self.near = self.near.max(-height / climb);
        }
    }
}

fn premultiplied(color: &Color) -> DVec4 {
    DVec3::from(color.srgb.map(linear_from_srgb)).extend(1.0) * f64::from(color.alpha)
}
