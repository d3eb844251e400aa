//! Turns one block of labels into direction codes.

use glam::{DMat3, DVec3, Mat3, Vec3};

use super::{
    NormalOptions,
    codebook::{self, NO_NORMAL},
    field::{FIT_REACH, Field, Filters},
};
use crate::{
    MixtureGraph, NodeId,
    measures::principal_axes,
    query::{Block, Finest, OUTSIDE, Unmixer, Window},
};

/// An outward vector shorter than this is mostly what is left where two sides have cancelled.
const WEAK: f32 = 0.15;

/// One thread's buffers, kept from block to block.
pub(super) struct Encoder<'a> {
    graph: &'a MixtureGraph,
    options: &'a NormalOptions,
    filters: &'a Filters,
    window: Window,
    field: Field,
    /// Whether each voxel of the window gets a normal.
    in_band: Vec<bool>,
    /// The quantization error that each voxel of the window has been handed.
    errors: Vec<Vec3>,
}

impl<'a> Encoder<'a> {
    pub fn new(graph: &'a MixtureGraph, options: &'a NormalOptions, filters: &'a Filters) -> Self {
        let (window, field) = Default::default();
        Self { graph, options, filters, window, field, in_band: Vec::new(), errors: Vec::new() }
    }

    /// The codes of `block`, x fastest, or `None` if no surface comes near it.
    pub fn encode(&mut self, block: &Block) -> Option<Vec<u16>> {
        if self.graph.only_source(block, [self.options.band as usize; 3], 3).is_some() {
            return None;
        }
        self.window.load(self.graph, block, self.filters.margin);
        if self.graph.info().fractional {
            self.keep_greatest_parts();
        }
        self.field.compute(&self.window.nodes, self.window.strides, self.filters);
        self.mark_band();
        self.errors.clear();
        self.errors.resize(if self.options.dither { self.in_band.len() } else { 0 }, Vec3::ZERO);

        let world_from_gradient = self.graph.geometry().direction.inverse().transpose().as_mat3();
        let width = block.size()[0] as usize;
        let mut codes = Vec::with_capacity(block.count() as usize);
        block.row_starts().for_each(|row| {
            let first = self.window.index(row);
            codes.extend((first..first + width).map(|at| match self.in_band[at] {
                true => self.code(at, &world_from_gradient),
                false => NO_NORMAL,
            }));
        });
        Some(codes)
    }

    /// In a fractional volume, surfaces lie where the greatest part changes.
    fn keep_greatest_parts(&mut self) {
        let mut unmixer = Unmixer::new(self.graph);
        for run in self.window.nodes.chunk_by_mut(u32::eq).filter(|run| run[0] != OUTSIDE) {
            let mut greatest = (0.0, 0);
            unmixer.for_each_part(NodeId(run[0]), |part| {
                if (part.share, part.source.0) > greatest {
                    greatest = (part.share, part.source.0);
                }
            });
            run.fill(greatest.1);
        }
    }

    fn mark_band(&mut self) {
        let Window { nodes, strides, .. } = &self.window;
        self.in_band.clear();
        self.in_band.resize(nodes.len(), false);
        for offset in (1..=self.options.band as usize).flat_map(|depth| strides.map(|stride| depth * stride))
        {
            let sides = nodes.iter().zip(&nodes[2 * offset..]);
            for ((in_band, &own), (&before, &after)) in
                self.in_band[offset..].iter_mut().zip(&nodes[offset..]).zip(sides)
            {
                *in_band |= is_other(own, before) | is_other(own, after);
            }
        }
    }

    #[inline]
    fn code(&mut self, at: usize, world_from_gradient: &Mat3) -> u16 {
        let Some(normal) = (*world_from_gradient * self.direction(at)).try_normalize() else {
            return NO_NORMAL;
        };
        if !self.options.dither {
            return codebook::quantize(normal);
        }
        let wanted = normal + self.errors[at].reject_from_normalized(normal).clamp_length_max(0.1);
        let code = codebook::quantize(wanted);
        let axis = codebook::axis(code);
        self.hand_on(at, wanted - axis * axis.dot(wanted).signum());
        code
    }

    /// The outward vector, except in a part that is one voxel thick, where those of its two sides cancel.
    #[inline]
    fn direction(&self, at: usize) -> Vec3 {
        let Window { nodes, strides, .. } = &self.window;
        let outward = self.field.outward(at);
        let cancels = |axis: usize| {
            is_other(nodes[at], nodes[at - strides[axis]])
                & is_other(nodes[at], nodes[at + strides[axis]])
                // One thick slice holds a part of some size, whose rim has directions worth keeping.
                && (self.filters.spacing[axis] < 2.0 || outward.length() < WEAK)
        };
        if (0..3).any(cancels) { self.thinnest_axis(at) } else { outward }
    }

    /// The normal of the plane that best fits the nearby voxels of the same segment.
    #[cold]
    fn thinnest_axis(&self, at: usize) -> Vec3 {
        let Window { nodes, strides, .. } = &self.window;
        let (mut count, mut sum, mut products) = (0.0, DVec3::ZERO, DMat3::ZERO);
        let first = at - FIT_REACH * strides.iter().sum::<usize>();
        Block::whole([2 * FIT_REACH as u64 + 1; 3]).for_each(|cell| {
            if nodes[first + (0..3).map(|axis| cell[axis] as usize * strides[axis]).sum::<usize>()]
                == nodes[at]
            {
                let offset = DVec3::from(cell.map(|index| f64::from(index as u32)));
                (count, sum, products) = (count + 1.0, sum + offset, products + outer_square(offset));
            }
        });
        let mut scatter = products - outer_square(sum) / count;
        // A single slice is thin across itself too, but has no surface that faces that way.
        let size = self.graph.geometry().size;
        (0..3).filter(|&axis| size[axis] == 1).for_each(|axis| scatter.col_mut(axis)[axis] = 1e6);
        principal_axes(scatter).0[2].as_vec3() / Vec3::from(self.filters.spacing)
    }

    /// 3D error diffusion: shares `error` among the neighbours on the same surface that are still to come.
    fn hand_on(&mut self, at: usize, error: Vec3) {
        let Window { nodes, strides: [_, row, slice], .. } = &self.window;
        let ahead =
            (14..27).map(|cell| at + cell % 3 + cell / 3 % 3 * row + cell / 9 * slice - (1 + row + slice));
        let takers = ahead.filter(|&other| self.in_band[other] && nodes[other] == nodes[at]);
        let share = error / takers.clone().count().max(1) as f32;
        takers.for_each(|other| self.errors[other] += share);
    }
}

#[inline]
fn is_other(own: u32, neighbour: u32) -> bool {
    (neighbour != own) & (neighbour != OUTSIDE)
}

fn outer_square(vector: DVec3) -> DMat3 {
    DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z)
}
