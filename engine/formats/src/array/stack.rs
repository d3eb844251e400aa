//! Arrays that are made of equal smaller ones, such as a TIFF's pages or a folder's slices.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Access, Array, Axis, Encoding, Store, byte_count, lengths, walk};
use crate::error::{Result, ensure, within};

/// Gives the plane with a number, and what to call it in messages.
type Open = dyn Fn(usize) -> (String, Result<Array>) + Send + Sync;

/// Opens planes as they are needed, and reads them in parallel.
#[derive(Clone)]
pub(crate) struct Stack {
    open: Arc<Open>,
    plane_shape: Vec<u64>,
    stack_shape: Vec<u64>,
    encoding: Encoding,
    chunk_shape: Vec<u64>,
}

impl Stack {
    /// Stacks planes like `first` along `axes`, numbered in storage order. Planes of narrower unsigned samples
    /// than `encoding` are widened.
    pub fn array(
        first: Array,
        axes: Vec<Axis>,
        encoding: Encoding,
        open: impl Fn(usize) -> (String, Result<Array>) + Send + Sync + 'static,
    ) -> Result<Array> {
        let (plane_shape, stack_shape) = (lengths(&first.axes), lengths(&axes));
        let axes = [first.axes, axes].concat();
        byte_count(&lengths(&axes), encoding.bytes())?;
        let mut chunk_shape = match first.store.access() {
            Access::Chunks(shape) => shape,
            Access::Forward => plane_shape.clone(),
            Access::Random => Vec::new(),
        };
        chunk_shape.resize(axes.len(), 1);
        let stack = Self { open: Arc::new(open), plane_shape, stack_shape, encoding, chunk_shape };
        let array = Array {
            can_hold_spacing: first.can_hold_spacing,
            is_packed_rgb: first.is_packed_rgb,
            ..Array::new(axes, encoding, stack)
        };
        Ok(array.listed_slowest_first())
    }

    fn read_plane(&self, mut plane: Array, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        let (from, to) = (plane.encoding, self.encoding);
        ensure!(
            lengths(&plane.axes) == self.plane_shape && from.bytes() <= to.bytes(),
            "it differs from the first slice"
        );
        if from.bytes() == to.bytes() && from.big_endian == to.big_endian {
            return plane.store.read(start, size, target);
        }
        let mut samples = vec![0; target.len() / to.bytes() * from.bytes()];
        plane.store.read(start, size, &mut samples)?;
        target.fill(0);
        for (wide, narrow) in target.chunks_exact_mut(to.bytes()).zip(samples.chunks_exact_mut(from.bytes()))
        {
            if from.big_endian {
                narrow.reverse();
            }
            wide[..narrow.len()].copy_from_slice(narrow);
            if to.big_endian {
                wide.reverse();
            }
        }
        Ok(())
    }
}

impl Store for Stack {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        let (plane_start, first) = start.split_at(self.plane_shape.len());
        let (plane_size, counts) = size.split_at(self.plane_shape.len());
        let plane_bytes = plane_size.iter().product::<usize>() * self.encoding.bytes();
        target.par_chunks_mut(plane_bytes).enumerate().try_for_each(|(number, target)| {
            let index = walk::nth_position(number as u64, first, &walk::widen(counts));
            let (name, plane) = (self.open)(walk::flat_index(&index, &self.stack_shape) as usize);
            plane
                .and_then(|plane| self.read_plane(plane, plane_start, plane_size, target))
                .map_err(|error| within(name, error))
        })
    }

    fn fork(&self) -> Option<Box<dyn Store>> {
        Some(Box::new(self.clone()))
    }

    fn access(&self) -> Access {
        Access::Chunks(self.chunk_shape.clone())
    }
}
