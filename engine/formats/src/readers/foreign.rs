//! An array that another program holds, such as one of NumPy, Zarr or Dask in Python.

use std::sync::Arc;

use mixgraph_volume::ReadError;

use crate::{
    array::{Access, Array, Encoding, Store, byte_count, unnamed_axes},
    error::{Result, ensure},
};

/// It is read as a `.npy` file of the same shape would be. All lists run from the slowest axis to the fastest.
pub trait ForeignArray: Send + Sync {
    /// Its length along each axis.
    fn shape(&self) -> Vec<u64>;

    /// NumPy's name for the type of its samples, such as `<u4`.
    fn sample_type(&self) -> String;

    /// The shape of the chunks that it is kept in, if any.
    fn chunks(&self) -> Option<Vec<u64>>;

    /// Fills `target` with a box, the last axis fastest.
    fn read(&self, start: &[u64], size: &[u64], target: &mut [u8]) -> std::result::Result<(), ReadError>;
}

struct ForeignStore {
    array: Arc<dyn ForeignArray>,
    access: Access,
}

impl Store for ForeignStore {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        let start: Vec<u64> = start.iter().rev().copied().collect();
        self.array.read(&start, &size.iter().rev().map(|&length| length as u64).collect::<Vec<_>>(), target)
    }

    fn access(&self) -> Access {
        self.access.clone()
    }
}

pub(crate) fn open(array: Arc<dyn ForeignArray>) -> Result<Array> {
    let (shape, encoding) = (array.shape(), Encoding::of_numpy(&array.sample_type())?);
    ensure!(shape.len() >= 2, "a volume needs two or three axes, and this array has {}", shape.len());
    byte_count(&shape, encoding.bytes())?;
    let chunks = array.chunks().filter(|chunks| chunks.len() == shape.len() && !chunks.contains(&0));
    let within =
        |chunks: Vec<u64>| chunks.iter().zip(&shape).rev().map(|(&edge, &length)| edge.min(length)).collect();
    let store = ForeignStore { array, access: chunks.map(within).map_or(Access::Random, Access::Chunks) };
    Ok(Array { can_hold_spacing: false, ..Array::new(unnamed_axes(&shape), encoding, store) }
        .listed_slowest_first())
}
