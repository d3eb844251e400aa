//! `mixgraph._native`: the crate `mixgraph` for Python. Every triple is x, y, z here, and the package turns them round.

mod arrays;
mod call;
mod errors;

use std::{
    ffi::OsString,
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
};

use anyhow::Context;
use mixgraph::{Origin, PartSource, Task};
use mixgraph_graph::VoxelBox;
use mixgraph_volume::SegmentId;
use numpy::{IntoPyArray, PyArray1};
use pyo3::{prelude::*, types::PyDict};

use self::{
    arrays::{PythonArray, columns_of, type_name},
    call::{call, call_alone},
};

/// On Linux, Dask tells the C library of its workers to return each large block to the system at once, which slows a build by a
/// seventh.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The first voxel, and the one after the last.
type Corners = ([i64; 3], [i64; 3]);
type Bytes<'py> = Bound<'py, PyArray1<u8>>;

#[derive(FromPyObject)]
enum Source {
    Path(PathBuf),
    Array(PythonArray),
}

impl From<Source> for Origin {
    fn from(source: Source) -> Self {
        match source {
            Source::Path(path) => Self::Path(path),
            Source::Array(array) => Self::Array(Arc::new(array)),
        }
    }
}

#[pyclass(frozen, module = "mixgraph._native")]
struct Volume(Arc<mixgraph::Volume>);

impl Volume {
    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mixgraph::Volume) -> anyhow::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let volume = self.0.clone();
        call(py, move || work(&volume))
    }
}

#[pymethods]
impl Volume {
    #[new]
    fn new(py: Python<'_>, source: Source, options: Vec<String>) -> PyResult<Self> {
        call(py, move || mixgraph::Volume::open(source.into(), &options)).map(|volume| Self(Arc::new(volume)))
    }

    #[getter]
    fn name(&self) -> String {
        self.0.name()
    }

    #[getter]
    fn size(&self) -> [u64; 3] {
        self.0.info().geometry.size
    }

    #[getter]
    fn spacing(&self) -> [f64; 3] {
        self.0.info().geometry.spacing.into()
    }

    #[getter]
    fn origin(&self) -> [f64; 3] {
        self.0.info().geometry.origin.into()
    }

    #[getter]
    fn unit(&self) -> &str {
        &self.0.info().geometry.unit
    }

    #[getter]
    fn sample_type(&self) -> &'static str {
        type_name(self.0.info().sample_type)
    }

    fn read<'py>(&self, py: Python<'py>, corners: Corners, steps: [u64; 3]) -> PyResult<Bytes<'py>> {
        Ok(self
            .call(py, move |volume| volume.read(VoxelBox::new(corners.0, corners.1)?, steps))?
            .into_pyarray(py))
    }

    fn query<'py>(
        &self,
        py: Python<'py>,
        corners: Option<Corners>,
        options: Vec<String>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let voxels = move || corners.map(|(start, end)| VoxelBox::new(start, end)).transpose();
        columns_of(py, self.call(py, move |volume| volume.query(voxels()?, &options))?, self.0.info())
    }

    fn segments<'py>(&self, py: Python<'py>, options: Vec<String>) -> PyResult<Bound<'py, PyDict>> {
        columns_of(py, self.call(py, move |volume| volume.segments(&options))?, self.0.info())
    }

    fn mask<'py>(&self, py: Python<'py>, ids: Vec<i128>) -> PyResult<(Corners, Bytes<'py>)> {
        let ids: Vec<_> = ids.into_iter().map(SegmentId).collect();
        let (voxels, mask) = self.call(py, move |volume| volume.mask(&ids))?;
        Ok(((voxels.start(), voxels.end()), mask.into_pyarray(py)))
    }

    /// The width and height, the pixels, and the same as a PNG file.
    fn render<'py>(
        &self,
        py: Python<'py>,
        options: Vec<String>,
    ) -> PyResult<([u32; 2], Bytes<'py>, Vec<u8>)> {
        let (picture, png) = self.call(py, move |volume| {
            let (picture, mut png) = (volume.render(&options)?, Vec::new());
            picture.write_png(&mut png)?;
            Ok((picture, png))
        })?;
        Ok((picture.size, picture.rgba.into_pyarray(py), png))
    }

    fn check_view(&self, py: Python<'_>, options: Vec<String>) -> PyResult<()> {
        self.call(py, move |volume| volume.check_view(&options))
    }

    fn build(&self, py: Python<'_>, output: PathBuf) -> PyResult<()> {
        self.call(py, move |volume| volume.build(&output))
    }

    fn share_build(&self, py: Python<'_>, output: PathBuf) -> PyResult<Option<SharedBuild>> {
        let plan = self.call(py, move |volume| mixgraph::SharedBuild::plan(volume, &output))?;
        Ok(plan.map(|plan| SharedBuild {
            stages: plan.stages(),
            part_edge: plan.part_edge(),
            ticket: plan.ticket(),
            plan: Mutex::new(Some(plan)),
        }))
    }
}

#[pyclass(frozen, module = "mixgraph._native")]
struct SharedBuild {
    #[pyo3(get)]
    stages: Vec<u64>,
    #[pyo3(get)]
    part_edge: u64,
    #[pyo3(get)]
    ticket: (PathBuf, u32),
    plan: Mutex<Option<mixgraph::SharedBuild>>,
}

#[pymethods]
impl SharedBuild {
    fn end(&self, py: Python<'_>, has_succeeded: bool) -> PyResult<()> {
        let plan = self.plan.lock().unwrap_or_else(PoisonError::into_inner).take();
        call(py, move || {
            let plan = plan.context("the build has ended")?;
            if has_succeeded {
                return plan.finish();
            }
            plan.abandon();
            Ok(())
        })
    }
}

/// Does one task of a shared build on one thread, and returns its warnings. A `source` without `options` holds just that part.
#[pyfunction]
fn run_task(
    py: Python<'_>,
    ticket: (PathBuf, u32),
    stage: usize,
    number: u64,
    source: Option<Source>,
    options: Option<Vec<String>>,
) -> PyResult<Vec<String>> {
    let source = source.map(|source| match options {
        Some(options) => PartSource::Whole(source.into(), options),
        None => PartSource::Part(source.into()),
    });
    call_alone(py, move || Task { output: ticket.0, fingerprint: ticket.1, stage, number }.run(source))
}

/// Runs the `mixgraph` command, and returns its exit code.
#[pyfunction]
fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| mixgraph::run(words))
}

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    mixgraph_formats::silence_caught_panics();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Volume>()?;
    module.add_class::<SharedBuild>()?;
    module.add_function(wrap_pyfunction!(run_task, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
