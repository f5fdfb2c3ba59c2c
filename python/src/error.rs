//! The library's errors as the exceptions of `tetra_vm._errors`.

use pyo3::prelude::*;
use tetra::{Error, ErrorKind};

fn kind_name(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Source => "source",
        ErrorKind::Media => "media",
        ErrorKind::Usage => "usage",
        ErrorKind::Runtime => "runtime",
        ErrorKind::OutOfSteps => "out_of_steps",
        ErrorKind::Limit => "limit",
        ErrorKind::Fallback => "fallback",
        ErrorKind::Cancelled => "cancelled",
        ErrorKind::Deadline => "deadline",
        ErrorKind::System => "system",
        _ => "internal",
    }
}

fn make<'py>(py: Python<'py>, arguments: impl pyo3::call::PyCallArgs<'py>) -> PyResult<Bound<'py, PyAny>> {
    py.import("tetra_vm._errors")?.getattr("make_error")?.call1(arguments)
}

/// An exception that has not been raised, which is how warnings and pixels' errors are handed over.
pub fn to_object(py: Python, error: &Error) -> PyResult<Py<PyAny>> {
    let (kind, notes) = (kind_name(error.kind()), error.notes().to_vec());
    make(py, (error.message(), kind, error.file(), error.line(), error.column(), notes, error.report()))
        .map(Bound::unbind)
}

pub fn to_optional(py: Python, error: Option<&Error>) -> PyResult<Option<Py<PyAny>>> {
    error.map(|error| to_object(py, error)).transpose()
}

pub fn raised(py: Python, error: &Error) -> PyErr {
    to_object(py, error).map_or_else(|failure| failure, |object| PyErr::from_value(object.into_bound(py)))
}

/// An error that is not one of the library's.
pub fn own(py: Python, kind: ErrorKind, message: &str) -> PyErr {
    make(py, (message, kind_name(kind))).map_or_else(|failure| failure, PyErr::from_value)
}
