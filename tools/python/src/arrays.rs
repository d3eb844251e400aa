//! Arrays on their way in and out.

use std::io;

use mixgraph::{Column, Columns};
use mixgraph_formats::ForeignArray;
use mixgraph_volume::{ReadError, SampleType, SegmentId, VolumeInfo};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::{IntoPyObjectExt, prelude::*, types::PyDict};

/// The columns that count something, unless the volume is fractional.
const COUNTS: [&str; 3] = ["voxels", "own_voxels", "box"];

/// A `mixgraph._sources.Slabs`.
#[derive(FromPyObject)]
pub struct PythonArray {
    shape: Vec<u64>,
    sample_type: String,
    chunks: Option<Vec<u64>>,
    read: Py<PyAny>,
}

impl ForeignArray for PythonArray {
    fn shape(&self) -> Vec<u64> {
        self.shape.clone()
    }

    fn sample_type(&self) -> String {
        self.sample_type.clone()
    }

    fn chunks(&self) -> Option<Vec<u64>> {
        self.chunks.clone()
    }

    fn read(&self, start: &[u64], size: &[u64], target: &mut [u8]) -> Result<(), ReadError> {
        let read = |py: Python<'_>| {
            let bytes: PyReadonlyArray1<u8> = self.read.bind(py).call1((start, size))?.extract()?;
            target.copy_from_slice(bytes.as_slice()?);
            Ok::<_, PyErr>(())
        };
        let outcome =
            Python::try_attach(read).ok_or_else(|| ReadError::Invalid("Python is shutting down".into()))?;
        outcome.map_err(|exception| io::Error::other(exception).into())
    }
}

pub fn type_name(sample_type: SampleType) -> &'static str {
    use SampleType::*;
    match sample_type {
        Bool => "bool",
        U8 => "uint8",
        I8 => "int8",
        U16 => "uint16",
        I16 => "int16",
        U32 => "uint32",
        I32 => "int32",
        U64 => "uint64",
        I64 => "int64",
        F32 => "float32",
        F64 => "float64",
    }
}

fn objects<'py>(py: Python<'py>, values: Vec<impl IntoPyObject<'py>>) -> PyResult<Bound<'py, PyAny>> {
    let objects = values.into_iter().map(|value| value.into_py_any(py)).collect::<PyResult<Vec<_>>>()?;
    Ok(objects.into_pyarray(py).into_any())
}

/// Of the volume's own sign where they fit that, and as Python's integers where neither type holds them all.
fn ids<'py>(
    py: Python<'py>,
    ids: Vec<Option<SegmentId>>,
    sample_type: SampleType,
) -> PyResult<Bound<'py, PyAny>> {
    fn all_as<T: TryFrom<i128>>(ids: &[Option<SegmentId>]) -> Option<Vec<T>> {
        ids.iter().map(|id| T::try_from(id.as_ref()?.0).ok()).collect()
    }
    let unsigned = || all_as::<u64>(&ids).map(|ids| ids.into_pyarray(py).into_any());
    let signed = || all_as::<i64>(&ids).map(|ids| ids.into_pyarray(py).into_any());
    let is_signed = type_name(sample_type).starts_with(['i', 'f']);
    let exact = if is_signed { signed().or_else(unsigned) } else { unsigned().or_else(signed) };
    exact.map_or_else(|| objects(py, ids.iter().map(|id| id.map(|id| id.0)).collect()), Ok)
}

pub fn columns_of<'py>(py: Python<'py>, columns: Columns, info: &VolumeInfo) -> PyResult<Bound<'py, PyDict>> {
    let all = PyDict::new(py);
    for (title, column) in columns {
        let array = match column {
            Column::Ids(values) => ids(py, values, info.sample_type)?,
            Column::Numbers(values)
                if COUNTS.contains(&title.as_str())
                    && !info.fractional
                    && values.iter().all(|count| count.fract() == 0.0) =>
            {
                values.into_iter().map(|count| count as i64).collect::<Vec<_>>().into_pyarray(py).into_any()
            }
            Column::Numbers(values) => values.into_pyarray(py).into_any(),
            Column::Texts(values) => objects(py, values)?,
        };
        all.set_item(title, array)?;
    }
    Ok(all)
}
