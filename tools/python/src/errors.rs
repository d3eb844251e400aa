//! Which of Python's exceptions an error becomes.

use std::io;

use mixgraph_graph::GraphError;
use mixgraph_render::RenderError;
use mixgraph_volume::ReadError;
use mixgraph_vulkan::VulkanError;
use pyo3::{
    exceptions::{
        PyFileNotFoundError, PyMemoryError, PyOSError, PyPermissionError, PyRuntimeError, PyTimeoutError,
        PyValueError,
    },
    prelude::*,
};

fn io_error(error: &anyhow::Error) -> Option<&io::Error> {
    match (error.downcast_ref(), error.downcast_ref()) {
        (Some(ReadError::Io(error)), _)
        | (_, Some(GraphError::Io(error) | GraphError::Read(ReadError::Io(error)))) => Some(error),
        _ => error.downcast_ref(),
    }
}

/// Its message is the command's. An exception of the user's own array stays its cause.
pub fn exception(py: Python<'_>, error: &anyhow::Error) -> PyErr {
    let message = format!("{error:#}");
    let exception = match io_error(error).map(io::Error::kind) {
        Some(io::ErrorKind::NotFound) => PyFileNotFoundError::new_err(message),
        Some(io::ErrorKind::PermissionDenied) => PyPermissionError::new_err(message),
        Some(io::ErrorKind::TimedOut) => PyTimeoutError::new_err(message),
        Some(_) => PyOSError::new_err(message),
        None if matches!(error.downcast_ref(), Some(GraphError::OutOfMemory { .. })) => {
            PyMemoryError::new_err(message)
        }
        None if error.is::<VulkanError>() || matches!(error.downcast_ref(), Some(RenderError::Vulkan(_))) => {
            PyRuntimeError::new_err(message)
        }
        None => PyValueError::new_err(message),
    };
    let cause = io_error(error).and_then(|error| error.get_ref()?.downcast_ref::<PyErr>());
    exception.set_cause(py, cause.map(|cause| cause.clone_ref(py)));
    exception
}
