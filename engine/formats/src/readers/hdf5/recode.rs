//! Arrays whose stored samples stand for other values, in ways that an [`Encoding`] cannot express.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use mixgraph_volume::SampleType;

use crate::{
    array::{Access, Array, Encoding, ROUNDING, Store, walk},
    binary::{put_uint, uint},
    error::Result,
};

struct Recoded<F> {
    inner: Box<dyn Store>,
    stored_bytes: usize,
    stored: Vec<u8>,
    convert: F,
    /// A warning, and whether `convert` has found cause for it.
    warning: Option<(String, Arc<AtomicBool>)>,
}

/// `convert` gets a box's start and size and its stored samples, and fills the last argument in `encoding`.
pub(super) fn recode(
    array: Array,
    encoding: Encoding,
    convert: impl Fn(&[u64], &[usize], &[u8], &mut [u8]) + Send + 'static,
) -> Array {
    with_warning(array, encoding, None, convert)
}

fn with_warning(
    array: Array,
    encoding: Encoding,
    warning: Option<(String, Arc<AtomicBool>)>,
    convert: impl Fn(&[u64], &[usize], &[u8], &mut [u8]) + Send + 'static,
) -> Array {
    let store = Recoded {
        inner: array.store,
        stored_bytes: array.encoding.bytes(),
        stored: Vec::new(),
        convert,
        warning,
    };
    Array { store: Box::new(store), encoding, ..array }
}

/// Replaces the samples for whose bits `notice` gives some, and gives `warning` if there are any.
pub(super) fn watch(
    array: Array,
    warning: String,
    notice: impl Fn(u64) -> Option<u64> + Send + 'static,
) -> Array {
    fn run<const WIDTH: usize>(
        samples: &mut [u8],
        big_endian: bool,
        notice: &impl Fn(u64) -> Option<u64>,
    ) -> bool {
        let mut is_any = false;
        for sample in samples.as_chunks_mut::<WIDTH>().0 {
            if let Some(bits) = notice(uint(sample, big_endian)) {
                put_uint(sample, bits, big_endian);
                is_any = true;
            }
        }
        is_any
    }
    let (encoding, is_seen) = (array.encoding, Arc::new(AtomicBool::new(false)));
    with_warning(array, encoding, Some((warning, is_seen.clone())), move |_, _, stored, target| {
        target.copy_from_slice(stored);
        let run = [run::<1>, run::<2>, run::<4>, run::<8>][encoding.bytes().ilog2() as usize];
        is_seen.fetch_or(run(target, encoding.big_endian, &notice), Relaxed);
    })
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

    fn warnings(&self) -> Vec<String> {
        let own = self
            .warning
            .iter()
            .filter(|(_, is_due)| is_due.load(Relaxed))
            .map(|(warning, _)| warning.clone());
        self.inner.warnings().into_iter().chain(own).collect()
    }
}
