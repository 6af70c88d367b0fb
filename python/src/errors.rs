//! The library's errors as `ValueError`.

use pyo3::{PyErr, exceptions::PyValueError};
use std::fmt::Display;

pub fn invalid(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

#[cold]
pub fn invalid_row(row: usize, cause: impl Display) -> PyErr {
    invalid(format_args!("row {row}: {cause}"))
}
