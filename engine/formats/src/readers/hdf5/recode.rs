//! Arrays whose stored samples stand for other values, in ways that an [`Encoding`] cannot express.

use mixgraph_volume::SampleType;

use crate::{
    array::{Access, Array, Encoding, ROUNDING, Store, walk},
    binary::uint,
    error::Result,
};

struct Recoded<F> {
    inner: Box<dyn Store>,
    stored_bytes: usize,
    stored: Vec<u8>,
    convert: F,
}

/// `convert` gets a box's start and size and its stored samples, and fills the last argument in `encoding`.
pub(super) fn recode(
    array: Array,
    encoding: Encoding,
    convert: impl Fn(&[u64], &[usize], &[u8], &mut [u8]) + Send + 'static,
) -> Array {
    let store =
        Recoded { inner: array.store, stored_bytes: array.encoding.bytes(), stored: Vec::new(), convert };
    Array { store: Box::new(store), encoding, ..array }
}

/// Turns samples into doubles. `convert` gets the position of a sample and its stored value.
pub(super) fn to_doubles(array: Array, convert: impl Fn(&[u64], f64) -> f64 + Send + 'static) -> Array {
    let from = array.encoding;
    recode(array, Encoding::native(SampleType::F64), move |start, size, stored, target| {
        let (size, mut inside, mut position) = (walk::widen(size), vec![0; start.len()], start.to_vec());
        for (stored, target) in stored.chunks_exact(from.bytes()).zip(target.as_chunks_mut().0) {
            *target = convert(&position, from.value(uint(stored, from.big_endian))).to_ne_bytes();
            walk::advance(&mut inside, &size);
            for (axis, at) in position.iter_mut().enumerate() {
                *at = start[axis] + inside[axis];
            }
        }
    })
}

/// How far from itself an id lands when it is stored as the nearest multiple of `step`. From a step of 1, ids
/// cannot be told apart by rounding.
pub(super) fn rounding_for(step: f64) -> f64 {
    ROUNDING + if step.abs() < 1.0 { step.abs() / 2.0 } else { 0.0 }
}

impl<F: Fn(&[u64], &[usize], &[u8], &mut [u8]) + Send> Store for Recoded<F> {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        self.stored.resize(size.iter().product::<usize>() * self.stored_bytes, 0);
        self.inner.read(start, size, &mut self.stored)?;
        (self.convert)(start, size, &self.stored, target);
        Ok(())
    }

    fn access(&self) -> Access {
        self.inner.access()
    }

    fn expect(&mut self, start: &[u64], size: &[u64]) -> Result<()> {
        self.inner.expect(start, size)
    }

    fn is_sparse(&mut self, start: &[u64], size: &[u64]) -> Result<bool> {
        self.inner.is_sparse(start, size)
    }
}
