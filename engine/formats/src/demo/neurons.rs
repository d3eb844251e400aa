//! A sparsely labelled patch of cortex: spiny pyramidal neurons and smooth stellate ones.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::{
    Model,
    random::Random,
    tubes::{Tube, painter},
};

const SIZE: [usize; 3] = [600, 440, 460];
const NEURONS: u16 = 18;
/// The length of one step of growth, in voxels.
const STEP: f32 = 3.0;
/// The radius at a branch's tip: thick enough that its voxels stay connected.
const TIP_RADIUS: f32 = 1.35;

/// A growing tip.
#[derive(Clone, Copy)]
struct Shoot {
    position: Vec3,
    direction: Vec3,
    radius: f32,
    /// The length that it has yet to grow.
    remaining: f32,
    /// Where it is drawn to, and by its length how strongly.
    pull: Vec3,
    /// The mean length between forks.
    fork_interval: f32,
    /// The chance of a spine in each step.
    spines: f32,
}

struct Garden {
    random: Random,
    extent: Vec3,
    id: u16,
    tubes: Vec<Tube>,
}

pub(super) fn model() -> Model {
    let extent = Vec3::from_array(SIZE.map(|edge| edge as f32));
    let mut garden = Garden { random: Random(11), extent, id: 0, tubes: Vec::new() };
    let (mut somata, mut kinds) = (Vec::<Vec3>::new(), Vec::new());
    while garden.id < NEURONS {
        let pyramidal = garden.id % 4 != 3;
        let [bottom, top] = if pyramidal { [0.2, 0.48] } else { [0.45, 0.72] };
        let soma = garden.random.in_box(Vec3::new(0.13, 0.17, bottom), Vec3::new(0.87, 0.83, top)) * extent;
        if somata.iter().any(|other| other.distance(soma) < 95.0) {
            continue;
        }
        somata.push(soma);
        garden.id += 1;
        if pyramidal {
            garden.pyramidal(soma);
        } else {
            garden.stellate(soma);
        }
        kinds.push(if pyramidal { "pyramidal neuron" } else { "stellate neuron" });
    }
    // Thick parts win, so that no dendrite bores through a soma.
    garden.tubes.sort_by(|first, second| second.thickest().total_cmp(&first.thickest()));
    Model { size: SIZE, spacing: 0.6, unit: "µm", kinds, paint: painter(garden.tubes, SIZE) }
}

impl Garden {
    fn pyramidal(&mut self, soma: Vec3) {
        let size = self.random.between(13.0, 17.0);
        let upwards = (Vec3::Z + self.random.in_ball() * 0.2).normalize();
        self.tube([soma; 2], [size; 2]);

        let trunk = self.root(soma, size, upwards, 5.2, 3.0);
        let height = self.extent.z - trunk.position.z - self.random.between(75.0, 130.0);
        self.apical(Shoot { remaining: height, pull: Vec3::Z * 0.08, spines: 0.3, ..trunk });

        let start = self.random.between(0.0, TAU);
        for index in 0..6 {
            let around = Vec2::from_angle(start + TAU * index as f32 / 6.0 + self.random.between(-0.3, 0.3));
            let direction = around.extend(self.random.between(-0.9, 0.05)).normalize();
            let remaining = self.random.between(70.0, 125.0);
            let root = self.root(soma, size, direction, 3.0, 1.7);
            self.grow(Shoot { remaining, spines: 0.3, ..root });
        }
        let axon = self.root(soma, size, -upwards, 1.8, 1.9);
        self.grow(Shoot { remaining: soma.z, pull: Vec3::NEG_Z * 0.06, fork_interval: 150.0, ..axon });
    }

    fn stellate(&mut self, soma: Vec3) {
        let size = self.random.between(11.0, 13.0);
        self.tube([soma; 2], [size; 2]);
        for corner in 0..8 {
            let diagonal = Vec3::from_array([0, 1, 2].map(|axis| (corner >> axis & 1) as f32 - 0.5));
            let direction = (diagonal + self.random.in_ball() * 0.5).normalize();
            let remaining = self.random.between(70.0, 130.0);
            let root = self.root(soma, size, direction, 2.7, 1.7);
            self.grow(Shoot { remaining, ..root });
        }
    }

    /// Flares a process out of a soma of radius `size`, over `reach` times that radius.
    fn root(&mut self, soma: Vec3, size: f32, direction: Vec3, radius: f32, reach: f32) -> Shoot {
        let flare = 0.31 * reach * size;
        for piece in 0..8 {
            let shares = [piece as f32 / 8.0, (piece + 1) as f32 / 8.0];
            let radii = shares.map(|share| radius + (flare - radius) * (1.0 - share * share).powi(3));
            self.tube(shares.map(|share| soma + direction * share * reach * size), radii);
        }
        let position = soma + direction * reach * size;
        Shoot {
            position,
            direction,
            radius,
            remaining: 0.0,
            pull: direction * 0.03,
            fork_interval: 42.0,
            spines: 0.0,
        }
    }

    /// The trunk, with oblique side branches and a tuft on top.
    fn apical(&mut self, mut trunk: Shoot) {
        let mut bend = Vec3::ZERO;
        while trunk.remaining > 0.0 {
            self.step(&mut trunk, &mut bend, 3.2, 0.03);
            if self.random.chance(0.075) {
                let direction = (self.random.across(trunk.direction) + trunk.direction * 0.6).normalize();
                let remaining = self.random.between(45.0, 95.0);
                self.grow(Shoot {
                    direction,
                    radius: 2.2,
                    remaining,
                    pull: direction * 0.03,
                    fork_interval: 70.0,
                    ..trunk
                });
            }
        }
        let side = self.random.across(trunk.direction);
        for side in [side, -side] {
            let direction = (trunk.direction + side * 0.6).normalize();
            let remaining = self.random.between(95.0, 135.0);
            self.grow(Shoot {
                direction,
                radius: 2.9,
                remaining,
                pull: direction * 0.03,
                fork_interval: 36.0,
                ..trunk
            });
        }
    }

    /// Grows a shoot to its end, with all its forks.
    fn grow(&mut self, mut shoot: Shoot) {
        let mut bend = Vec3::ZERO;
        let mut to_fork = shoot.fork_interval * self.random.between(0.3, 1.2);
        while shoot.remaining > 0.0 && self.inwards(shoot.position, 8.0) == Vec3::ZERO {
            self.step(&mut shoot, &mut bend, TIP_RADIUS, 0.085);
            to_fork -= STEP;
            if to_fork < 0.0 && shoot.remaining > 22.0 {
                let side = self.random.across(shoot.direction);
                for side in [side, -side] {
                    let direction = (shoot.direction + side * self.random.between(0.35, 0.8)).normalize();
                    let remaining = shoot.remaining * self.random.between(0.7, 1.05);
                    let pull = shoot.pull.lerp(direction * 0.03, 0.6);
                    let (radius, fork_interval) =
                        ((shoot.radius * 0.9).max(TIP_RADIUS), shoot.fork_interval * 1.35);
                    self.grow(Shoot { direction, radius, remaining, pull, fork_interval, ..shoot });
                }
                return;
            }
        }
    }

    /// Advances by one step. It is `bend` that wanders, so the path curves without kinks.
    fn step(&mut self, shoot: &mut Shoot, bend: &mut Vec3, tip_radius: f32, wander: f32) {
        *bend = *bend * 0.72 + self.random.in_ball() * wander * 1.5;
        let steering = *bend + shoot.pull + self.inwards(shoot.position, 40.0) * 0.008;
        shoot.direction = (shoot.direction + steering).normalize();
        let end = shoot.position + shoot.direction * STEP;
        let radius = shoot.radius + (tip_radius - shoot.radius) * (STEP / shoot.remaining).min(1.0);
        self.tube([shoot.position, end], [shoot.radius, radius]);
        if self.random.chance(shoot.spines) {
            let head = end + self.random.across(shoot.direction) * (radius + self.random.between(1.8, 3.6));
            let head_radius = self.random.between(1.3, 1.8);
            self.tube([end, head], [1.0; 2]);
            self.tube([head; 2], [head_radius; 2]);
        }
        (shoot.position, shoot.radius, shoot.remaining) = (end, radius, shoot.remaining - STEP);
    }

    /// The way back to at least `margin` from the volume's faces.
    fn inwards(&self, position: Vec3, margin: f32) -> Vec3 {
        position.clamp(Vec3::splat(margin), self.extent - margin) - position
    }

    fn tube(&mut self, ends: [Vec3; 2], radii: [f32; 2]) {
        self.tubes.push(Tube { id: self.id, ends, radii });
    }
}
